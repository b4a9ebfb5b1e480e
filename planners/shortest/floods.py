"""Shorter ways round and through, found by flooding the free space with ever smaller cells."""

import math
from random import Random

import numpy as np

from ...geometry import FreeSpace
from ...geometry.path import distances_along
from ...geometry.shortening.polyline import length_of
from ...geometry.shortening.taut import pull_roughly, taut_if_shorter, taut_pass
from ...geometry.vectors import as_vec
from ...numerics.compiled import Floats
from ..effort import Budget
from .searches.race import LEAST_ROOM, Race

# The first cells are this share of the path's length, and each flood's are FINER than the last's.
FIRST_SIZE, FINER = 1 / 12, 0.6
# Cells smaller than the radius would find no hole that these do not.
LEAST_SIZE_IN_RADII = 1.0
# Coarse floods are quick and soon bettered, so their paths are not worth pulling taut.
CELLS_WORTH_A_PULL = 2000
# A flood's path is longer than the taut one by up to about this many cells.
SLACK_IN_CELLS = 0.5
STRETCH_SHARE, LONGEST_STRETCH, LEAST_EXCESS = 0.2, 0.45, 0.01
# This share of the budget is left for polishing, unless the path is over so many times the straight
# line and no flood has got through: then there is far more to gain by going on.
POLISHING_SHARE, ROUNDABOUT = 0.25, 2.0


def shorten_by_floods(
    space: FreeSpace, points: Floats, seed: int, budget: Budget, is_taut: bool
) -> Floats:
    """A taut path, no longer than `points`. `budget` counts cells.

    Where there are too few to flood the whole way finely, the most bent stretch gets the rest.
    """
    chance = Random(int(seed))
    spare = POLISHING_SHARE + STRETCH_SHARE * (budget.left() > 4 * LEAST_ROOM)
    points = _flood_between_ends(space, points, is_taut, chance, budget, spare)
    along = distances_along(points)
    lengths = along - along[:, None]
    excess = lengths - np.linalg.norm(points - points[:, None], axis=2)
    excess[lengths > LONGEST_STRETCH * along[-1]] = 0
    first, last = divmod(int(excess.argmax()), len(points))
    if excess[first, last] <= LEAST_EXCESS * along[-1] or budget.left(POLISHING_SHARE) < LEAST_ROOM:
        return points
    stretch = points[first : last + 1].copy()
    stretch = _flood_between_ends(space, stretch, True, chance, budget, POLISHING_SHARE)
    return np.concatenate([points[:first], stretch, points[last + 1 :]])


def _flood_between_ends(
    space: FreeSpace, points: Floats, is_taut: bool, chance: Random, budget: Budget, spare: float
) -> Floats:
    ends, length = (as_vec(points[0]), as_vec(points[-1])), length_of(points)
    size, race = FIRST_SIZE * length, Race(space, ends, chance, budget)
    got_through = False
    while len(points) > 2 and size > max(LEAST_SIZE_IN_RADII * space.radius, 1e-4 * length):
        hopeful = not got_through and length > ROUNDABOUT * math.dist(*ends)
        way = race.run(size, length + SLACK_IN_CELLS * size, 0.0 if hopeful else spare)
        if way is None:
            break
        size *= FINER
        if len(way):
            way, got_through = pull_roughly(space, way), True
            if pulled := race.cells > CELLS_WORTH_A_PULL:
                if not is_taut:
                    points, is_taut = taut_pass(space, points, 0), True
                way = taut_if_shorter(space, way, length := length_of(points))
            if len(way) and length_of(way) < length:
                points, length, is_taut = way, length_of(way), pulled
    return points if is_taut else taut_pass(space, points, 0)
