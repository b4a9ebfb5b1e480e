"""The shortest free path: find any, pull it taut, then look for shorter ways round."""

from ...geometry import Path
from ...geometry.shortening.polyline import length_of
from ...geometry.shortening.taut import MAX_MOVES, pull_roughly, taut_pass
from ...geometry.space import as_points
from ...numerics.compiled import Floats
from ...numerics.random import new_rng
from ..effort import Budget, Effort, clock
from ..problem import Problem, Search
from .detours import Detours
from .first_path import first_path, path_among_spheres
from .floods import shorten_by_floods
from .greedy_floods import straighten_by_floods

ROUNDS_AMONG_SPHERES, ROUNDS_AFTER_FLOODS = 120, 30
FLOOD_CELLS, FLOOD_SHARE = 48_000, 0.97
POLISHING_PASSES = 3
# Of a time limit, for the caller's last steps and for detours that take longer than foreseen.
SPARE_SHARE = 0.03


def find_point_path(problem: Problem) -> Search:
    """The shortest path that can be found for a point, whatever the vehicle's limits."""
    effort, space = Effort(problem.time_limit), problem.space
    points = path_among_spheres(problem)
    if flooding := not len(points):
        search = first_path(problem)
        if search.path is None:
            return search
        points = as_points(search.path)
    if len(points) <= 2:
        return Search(Path(points))
    detours = Detours(space, new_rng(problem.seed + 2**63), problem.seed)
    if flooding:
        points = _flooded(problem, points, effort, detours)
    return Search(Path(_shorten(problem, points, effort, detours, flooding)))


def _flooded(problem: Problem, points: Floats, effort: Effort, detours: Detours) -> Floats:
    """A flood fills all that a shorter path could pass, so it starts from a short one."""
    space = problem.space
    points = detours.nearer_the_line(pull_roughly(space, points))
    budget = Budget("Flooding", FLOOD_CELLS, FLOOD_SHARE * effort.seconds_left())
    points, is_taut = straighten_by_floods(space, points, problem.seed, budget)
    return shorten_by_floods(space, points, problem.seed, budget, is_taut)


def _shorten(
    problem: Problem, points: Floats, effort: Effort, detours: Detours, flooded: bool
) -> Floats:
    space, began = problem.space, clock()
    if flooded and effort.seconds_left() < 0.1 * (problem.time_limit or 0):
        return points
    # Among spheres the first detour nearly always wins. It is a search and two passes.
    if not flooded and (detour := detours.improve(points)) is not points:
        points, pass_seconds = detour, (clock() - began) / 3
    else:
        began = clock()
        points = min(points, taut_pass(space, points.copy(), int(flooded)), key=length_of)
        pass_seconds = clock() - began
    # Leave time for one more detour, and to polish. Neither can be cut short.
    detour_seconds = 2 * pass_seconds
    reserve = min(2 * POLISHING_PASSES * pass_seconds, 0.25 * effort.seconds_left())
    reserve += SPARE_SHARE * (problem.time_limit or 0)
    for _ in effort.steps("Shortening", ROUNDS_AFTER_FLOODS if flooded else ROUNDS_AMONG_SPHERES):
        if len(points) <= 2 or effort.seconds_left() < detour_seconds + reserve:
            break
        began = clock()
        points = detours.improve(points)
        detour_seconds = max(0.9 * detour_seconds, clock() - began)
    for fineness in range(1, POLISHING_PASSES + 1):
        if effort.seconds_left() < 1.5 * pass_seconds:
            break
        began = clock()
        points = min(points, taut_pass(space, points.copy(), fineness, MAX_MOVES), key=length_of)
        pass_seconds = clock() - began
    return points
