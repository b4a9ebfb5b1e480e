"""A quick choice among nearly straight ways, by floods that press on to the goal.

A coarse pilot tells which end floods more cheaply, and how fine a flood from there can be.
"""

import math
from random import Random

from ...geometry import FreeSpace
from ...geometry.shortening.polyline import length_of
from ...geometry.shortening.taut import pull_roughly, taut_pass
from ...geometry.vectors import as_vec
from ...numerics.compiled import Floats
from ..effort import Budget
from .floods import ROUNDABOUT
from .searches.race import Race

# Multiples of the straight line: the longest way that the pilot looks for, and that others follow.
PILOT_LONGEST, NEARLY_STRAIGHT = 1.25, 1.15
# A flood's cells divide the straight line so many times. Greed is its weight on the distance left.
PILOT_DIVISIONS, PILOT_GREED, PILOT_CELLS = 32, 1.08, 1200
FEWEST_DIVISIONS, MOST_DIVISIONS, GREED = 64, 128, 1.04
MOST_FLOODS, MOST_CELLS, FEWEST_CELLS = 4, 6000, 400
# A flood's cells grow as this power of its divisions. It is sized for this share of those left, as
# it may well need far more.
GROWTH, AIM = 1.5, 0.35
# A way is worked on while it is shorter than these multiples of the best: as found, and once pulled
# roughly.
RAW_ALLOWANCE, ROUGH_ALLOWANCE = 1.025, 1.004
# Of the budget, to pull the last way taut.
SPARE = 0.08


def straighten_by_floods(
    space: FreeSpace, points: Floats, seed: int, budget: Budget
) -> tuple[Floats, bool]:
    """A path no longer than `points`, and whether it is taut. `budget` counts cells."""
    ends = as_vec(points[0]), as_vec(points[-1])
    straight, length, is_taut = math.dist(*ends), length_of(points), False
    if length > ROUNDABOUT * straight or len(points) <= 2:
        return points, False
    race, divisions = Race(space, ends, Random(int(seed)), budget), PILOT_DIVISIONS
    way = race.run(straight / divisions, PILOT_LONGEST * straight, SPARE, PILOT_GREED, PILOT_CELLS)
    if way is not None and len(way):
        points = min(points, pull_roughly(space, way), key=length_of)
    end, cells, left = race.winner or 0, race.cells or PILOT_CELLS, MOST_CELLS
    for _ in range(MOST_FLOODS):
        left, length = min(left, budget.left(SPARE)), length_of(points)
        if left < FEWEST_CELLS or length > NEARLY_STRAIGHT * straight:
            break
        divisions *= (AIM * left / cells) ** (1 / GROWTH)
        divisions = min(max(divisions, FEWEST_DIVISIONS), MOST_DIVISIONS)
        way = race.run(straight / divisions, RAW_ALLOWANCE * length, SPARE, GREED, left, end)
        if way is None:
            break
        hopeful = len(way) and length_of(way := pull_roughly(space, way)) < ROUGH_ALLOWANCE * length
        if hopeful and length_of(way := taut_pass(space, way, 0)) < length:
            points, is_taut = way, True
        # The other end finds other ways, and is likely to be dearer.
        end, cells, left = 1 - end, 2 * race.cells, left - race.cells
    return points, is_taut
