"""The shortest free path: find any, pull it taut, then look for shorter ways round."""

import math

import numpy as np

from ..geometry import FreeSpace, Path
from ..geometry.chance import Dice, new_dice, pick, uniform
from ..geometry.compiled import Floats, kernel, variable
from ..geometry.polyline import copy_rows, drop_needless, line_length
from ..geometry.taut import pull_taut
from ..geometry.vectors import distance, row
from .connect import Trees, connect, new_trees, plant
from .effort import Effort
from .problem import Problem, Search

SEARCH_ITERATIONS = 300_000
MAX_NODES = 1_000_000
DETOUR_ROUNDS = 120
DETOUR_ITERATIONS = 400


def find_geodesic(problem: Problem) -> Search:
    """The shortest path that can be found for a point, whatever the vehicle's limits."""
    space, start, goal = problem.space, problem.start, problem.goal
    effort = Effort(problem.time_limit)
    if space.is_free(start, goal):
        return Search(Path([start, goal]))
    trees, dice = new_trees(MAX_NODES), new_dice(problem.seed)
    plant(trees, start, goal)
    for iterations in effort.slices("Searching", SEARCH_ITERATIONS, first=1000):
        points = connect(space, trees, dice, math.inf, iterations)
        if len(points):
            break
    else:
        spent = effort.describe(SEARCH_ITERATIONS)
        return Search(reason=f"The searches from both ends did not meet in {spent}.")

    points = pull_taut(space, points, 2)
    for rounds in effort.slices("Shortening", DETOUR_ROUNDS, first=1):
        points = _try_detours(space, points, trees, dice, rounds)
    return Search(Path(pull_taut(space, points, 3)))


@kernel
def _try_detours(space: FreeSpace, points: Floats, trees: Trees, dice: Dice, rounds: int) -> Floats:
    """Plan random stretches afresh, and keep each new way that is shorter once it is taut."""
    for _ in range(rounds):
        if len(points) <= 2:
            break
        legs = len(points) - 1
        span = legs if uniform(dice) < 0.3 else 2 + int((legs - 1) * uniform(dice) ** 2)
        first = pick(dice, legs - span + 1)
        last = first + span
        old_length = line_length(points[first : last + 1])
        if old_length < 1.0005 * distance(row(points, first), row(points, last)):
            continue
        plant(trees, row(points, first), row(points, last))
        # A raw path is longer than its taut form, so look somewhat beyond the informed set.
        detour = connect(space, trees, dice, 1.1 * old_length, variable(DETOUR_ITERATIONS))
        if len(detour) == 0:
            continue
        detour = pull_taut(space, detour, variable(1))
        if line_length(detour) > 1.02 * old_length:
            continue
        detour = pull_taut(space, detour, variable(2))
        if line_length(detour) < old_length:
            joined = np.empty((first + len(detour) + legs - last, 3))
            at = copy_rows(detour, joined, copy_rows(points[:first], joined, 0))
            copy_rows(points[last + 1 :], joined, at)
            points = joined[: drop_needless(space, joined)]
    return points
