"""Floods from the two ends of a path, which share a budget of cells."""

import math
from dataclasses import dataclass
from random import Random

from ....geometry import FreeSpace
from ....geometry.vectors import Vec
from ....numerics.compiled import Floats
from ...effort import Budget
from .wavefront import Wavefront

CELLS_A_TURN, LEAST_ROOM, MOST_ROOM = 60, 4000, 200_000
# The end that has ruled out more, or at first the last winner, gets this many cells to one.
FAVOUR = 4


@dataclass
class Race:
    """Floods from both ends in turns, as one often takes a hundredth of the other's cells."""

    space: FreeSpace
    ends: tuple[Vec, Vec]
    chance: Random
    budget: Budget
    winner: int | None = None
    cells: int = 0  # that the last winner took

    def run(
        self,
        size: float,
        longest: float,
        spare: float,
        greed: float = 1.0,
        cells: float = math.inf,
        only: int | None = None,
    ) -> Floats | None:
        """The path; no points if these cells find none; None if the budget, or `cells`, is spent.

        only: the one end to flood from, 0 or 1.
        """
        floods: dict[int, Wavefront] = {}
        room = max(LEAST_ROOM, 8 * self.cells) if cells == math.inf else 2 * cells
        side = (self.winner or 0) if only is None else only
        while (left := self.budget.left(spare)) > CELLS_A_TURN and room <= 4 * MOST_ROOM:
            if side not in floods:
                shift = self.chance.random(), self.chance.random(), self.chance.random()
                ends, most = self.ends[:: -1 if side else 1], int(min(room, MOST_ROOM, left + 30))
                floods[side] = Wavefront(self.space, ends, longest, size, shift, most, greed)
            flood = floods[side]
            before = flood.cells
            ahead = max(floods, key=lambda end: floods[end].least_length)
            favoured = side == (ahead if len(floods) > 1 and before > 1 else self.winner)
            turn = (CELLS_A_TURN + min(before, 20_000) // 8) * (FAVOUR if favoured else 1)
            with self.budget.spending() as spend:
                way = flood.advance(int(min(turn, left)))
                spend(flood.cells - before)
            if way is not None:
                self.winner, self.cells = side, flood.cells
                return way[::-1].copy() if side else way
            if sum(each.cells for each in floods.values()) > cells:
                return None
            if flood.cells == flood.most:
                del floods[side]
                room *= 4
            side = 1 - side if only is None else only
        return None
