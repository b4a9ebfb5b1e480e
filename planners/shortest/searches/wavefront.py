"""A best-first flood of the free space, for the short way through a narrow passage.

Random trees meet by the easiest way, however long. This search visits cells in the order of the
shortest path that could pass through them, as A* does, with legs at any angle, as Lazy Theta* does.
Cells are made as they are reached, and are larger away from the surfaces. A cell's point is pushed
clear of the surfaces, so it finds a hole as wide as a cell, however little room the radius leaves.
Many cells never have their turn, so nothing about one is asked of the tree until it does.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ....geometry.boxes.room import room_round
from ....geometry.queries import is_clear
from ....geometry.space import FreeSpace, into_bounds
from ....geometry.vectors import (
    Vec,
    along,
    cross,
    distance,
    dot,
    perpendicular,
    row,
    set_row,
    sub,
    unit,
)
from ....numerics.compiled import Floats, Ints, helper, kernel
from ....numerics.heap import Heap, heap_of_zero, pop, push
from ....numerics.reference import by_reference

TRAVELLED, ROOM, SIZE = 3, 4, 5
PARENT, OFFER, STATE = range(3)
NEIGHBOUR, EARLIER = range(2)
UNPLACED, OPEN, CLOSED = range(3)
CELLS, LAST, OFFERS = range(3)
PUSHES, LOOKS_EVERY = 4, 4
OFFERS_A_CELL, QUEUED_A_CELL = 14, 4
# Lengths that differ by less than this share of a cell are not worth telling apart.
ALIKE = 0.05
# A point keeps this share of its cell beyond the radius, where it can.
BERTH = 0.15
# A leg is given up if the cosine between it and a blocked one is over BESIDE. That can miss a tight
# hole, so it is done only by greedy floods, and those with cells over so many radii.
BESIDE, COARSE = 0.8, 3.0
# A greedy flood's cells are this much longer than wide.
STRETCH = 2.0
EMPTY = -1


@by_reference
class _Flood(NamedTuple):
    """cells: each one's point, the length TRAVELLED to it, its ROOM beyond the radius, its SIZE.
    links: its PARENT on the path, its latest OFFER, and its STATE.
    offers: the NEIGHBOUR that a cell may be reached from, and that cell's EARLIER offer.
    table: a hash table, with rows of a key and a cell.
    counts: how many CELLS there are, the LAST of the path, and how many OFFERS.
    corner, axes, stretch: the lattice, whose cells are longer by that factor on the first axis.
    """

    cells: Floats
    links: Ints
    offers: Ints
    table: Ints
    waiting: Heap
    counts: Ints
    space: FreeSpace
    corner: Vec
    axes: tuple[Vec, Vec, Vec]
    stretch: float
    size: float
    goal: Vec
    longest: float
    greed: float
    beside: float


class Wavefront:
    """A search for a path shorter than `longest`, with up to `most` cells, that runs in slices.

    size: of the smallest cells. shift: of their lattice, in cells.
    greed: the weight on the distance left. Over 1 it suits a nearly straight way and may miss the
        shortest: its cells are drawn out towards the goal, and it never steps back.
    """

    def __init__(
        self,
        space: FreeSpace,
        ends: Sequence[Vec],
        longest: float,
        size: float,
        shift: Vec,
        most: int,
        greed: float = 1.0,
    ) -> None:
        (start, goal), self.most = ends, most
        ahead, stretch = (unit(sub(goal, start)), STRETCH) if greed > 1 else ((1.0, 0.0, 0.0), 1.0)
        aside = perpendicular(ahead)
        self._flood = flood = _Flood(
            np.empty((most, 6)),
            np.empty((most, 3), np.int64),
            np.empty((OFFERS_A_CELL * most, 2), np.int64),
            np.full((2 ** math.ceil(math.log2(1.5 * most)), 2), EMPTY),
            heap_of_zero(QUEUED_A_CELL * most),
            np.array([1, EMPTY, 1]),
            space,
            along(along(start, shift, size), ahead, (stretch - 1) * size * shift[0]),
            (ahead, aside, cross(ahead, aside)),
            stretch,
            size,
            goal,
            longest,
            greed,
            BESIDE if greed > 1 or size > COARSE * space.radius else math.inf,
        )
        flood.cells[0], flood.links[0] = (*start, 0.0, 0.0, size), (0, 0, OPEN)
        flood.offers[0] = 0, EMPTY

    @property
    def cells(self) -> int:
        return int(self._flood.counts[CELLS])

    @property
    def least_length(self) -> float:
        """How far it has got: with no greed, no path yet to be found is much shorter."""
        return float(self._flood.waiting.priorities[0])

    def advance(self, cells: int) -> Floats | None:
        """Make about so many more. The path; no points if there is none; None if unknown."""
        flood = self._flood
        _flood(flood, min(self.cells + cells, self.most))
        count, last, _ = flood.counts.tolist()
        if last == EMPTY:
            return None if flood.waiting.size[0] or count == self.most else np.empty((0, 3))
        way = [last]
        while way[-1]:
            way.append(flood.links[way[-1], PARENT])
        return np.vstack([flood.cells[way[::-1], :3], flood.goal])


@kernel
def _flood(flood: _Flood, pause: int) -> None:
    cells, links, tree, radius = flood.cells, flood.links, flood.space.tree, flood.space.radius
    while flood.waiting.size[0] > 0 and flood.counts[CELLS] < pause:
        cell = pop(flood.waiting)
        if links[cell, STATE] == UNPLACED:
            links[cell, STATE] = OPEN if _place(flood, cell) else CLOSED
        neighbour = _take_offer(flood, cell) if links[cell, STATE] == OPEN else EMPTY
        if neighbour == EMPTY:
            continue
        point, parent = row(cells, cell), links[neighbour, PARENT]
        if parent != neighbour and not _sees(flood, parent, cell):
            parent = neighbour
        travelled = cells[parent, TRAVELLED] + distance(row(cells, parent), point)
        cells[cell, TRAVELLED], left = travelled, distance(point, flood.goal)
        if travelled + left < flood.longest:
            links[cell, PARENT], links[cell, STATE] = parent, CLOSED
            # Where one cell sees the goal, those that come next mostly do too.
            due = cell % LOOKS_EVERY == 0 or left < 4.0 * flood.size
            if due and is_clear(tree, point, flood.goal, radius):
                flood.counts[LAST] = cell
                return
            _spread(flood, cell)


@helper
def _take_offer(flood: _Flood, cell: int) -> int:
    """The best neighbour that sees the cell. EMPTY if there is none, or the cell must wait."""
    cells, links, offers, point = flood.cells, flood.links, flood.offers, row(flood.cells, cell)
    left, waiting = distance(point, flood.goal), flood.waiting
    while True:
        offer, best, shortest, measured = links[cell, OFFER], EMPTY, flood.longest - left, EMPTY
        while offer != EMPTY:
            parent = links[offers[offer, NEIGHBOUR], PARENT]
            if parent != measured:
                length = cells[parent, TRAVELLED] + distance(row(cells, parent), point)
                if length < shortest:
                    best, shortest = offers[offer, NEIGHBOUR], length
            offer, measured = offers[offer, EARLIER], parent
        cells[cell, TRAVELLED], priority = shortest, shortest + flood.greed * left
        if best == EMPTY:
            cells[cell, TRAVELLED] = math.inf
            return EMPTY
        if waiting.size[0] > 0 and priority > waiting.priorities[0] + ALIKE * cells[cell, SIZE]:
            push(waiting, cell, priority)
            return EMPTY
        if best == cell or _sees(flood, best, cell):
            return best
        _drop_offers(flood, cell, best)


@helper
def _drop_offers(flood: _Flood, cell: int, blocked: int) -> None:
    """That of a neighbour whose leg is blocked, and those beside it, which mostly are too."""
    links, offers, point = flood.links, flood.offers, row(flood.cells, cell)
    way, offer = unit(sub(row(flood.cells, blocked), point)), links[cell, OFFER]
    while offer != EMPTY:
        other, latest = offers[offer, NEIGHBOUR], links[cell, OFFER]
        if other == blocked or dot(unit(sub(row(flood.cells, other), point)), way) > flood.beside:
            offers[offer, NEIGHBOUR] = offers[latest, NEIGHBOUR]
            links[cell, OFFER] = offers[latest, EARLIER]
        offer = offers[offer, EARLIER]


@helper
def _sees(flood: _Flood, one: int, other: int) -> bool:
    a, b = row(flood.cells, one), row(flood.cells, other)
    if distance(a, b) < flood.cells[one, ROOM] + flood.cells[other, ROOM]:
        return True
    return is_clear(flood.space.tree, a, b, flood.space.radius)


@helper
def _spread(flood: _Flood, cell: int) -> None:
    """Offer the cells round this one a leg from its parent."""
    cells, links, level, size = flood.cells, flood.links, 0, flood.size
    while cells[cell, ROOM] > 1.9 * size:
        level, size = level + 1, 2.0 * size
    point, corner, parent = row(cells, cell), flood.corner, links[cell, PARENT]
    anchor, travelled = row(cells, parent), cells[parent, TRAVELLED]
    (ahead, aside, above), offset, step = flood.axes, sub(point, corner), flood.stretch * size
    x = math.floor(dot(offset, ahead) / step + 0.5) - 1
    y = math.floor(dot(offset, aside) / size + 0.5) - 1
    z = math.floor(dot(offset, above) / size + 0.5) - 1
    for turn in range(9 if flood.greed > 1.0 else 0, 27):
        i, j, k = x + turn // 9, y + turn // 3 % 3, z + turn % 3
        key = (((i & 0x7FFFF) << 19 | j & 0x7FFFF) << 19 | k & 0x7FFFF) << 5 | level
        slot = (key * 0x5851F42D4C957F2D >> 36) & (len(flood.table) - 1)
        while flood.table[slot, 0] != key and flood.table[slot, 0] != EMPTY:
            slot = (slot + 1) & (len(flood.table) - 1)
        if flood.table[slot, 0] == EMPTY:
            centre = along(along(along(corner, ahead, i * step), aside, j * size), above, k * size)
            least = travelled + distance(anchor, centre) + distance(centre, flood.goal)
            if least > flood.longest + size or flood.counts[CELLS] == len(cells):
                continue
            new = flood.counts[CELLS]
            flood.table[slot, 0], flood.table[slot, 1], flood.counts[CELLS] = key, new, new + 1
            set_row(cells, new, centre)
            cells[new, TRAVELLED], cells[new, SIZE] = math.inf, size
            links[new, OFFER], links[new, STATE] = EMPTY, UNPLACED
        other, offer = flood.table[slot, 1], flood.counts[OFFERS]
        if links[other, STATE] == CLOSED or offer == len(flood.offers):
            continue
        flood.offers[offer, NEIGHBOUR], flood.offers[offer, EARLIER] = cell, links[other, OFFER]
        links[other, OFFER], flood.counts[OFFERS] = offer, offer + 1
        length = travelled + distance(anchor, row(cells, other))
        if length < cells[other, TRAVELLED] - ALIKE * size:
            cells[other, TRAVELLED] = length
            push(
                flood.waiting, other, length + flood.greed * distance(row(cells, other), flood.goal)
            )


@helper
def _place(flood: _Flood, cell: int) -> bool:
    """Move a cell's point from its centre to a free place nearby. False if none is found."""
    space, centre, size = flood.space, row(flood.cells, cell), flood.cells[cell, SIZE]
    point, berth, reach = into_bounds(space, centre), BERTH * size, 2.0 * size
    for _ in range(PUSHES):
        if distance(point, centre) > size:
            break
        gap, normal = room_round(space.tree, point, space.radius + berth, space.radius + reach)
        if gap > space.radius + 0.2 * berth:
            set_row(flood.cells, cell, point)
            # Rounding must not let a leg that only touches the radius pass untested.
            flood.cells[cell, ROOM] = 0.999 * (gap - space.radius)
            return True
        point = into_bounds(space, along(point, normal, space.radius + berth - gap))
        berth, reach = 0.5 * berth, berth
    return False
