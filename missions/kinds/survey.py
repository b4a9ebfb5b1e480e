"""The solver for a scene with [survey]: the lines, the transits between them, and repair."""

import math
import time
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from ...checks.coverage.swath import largest_part
from ...checks.finding import Finding, failures, format_point, warning
from ...geometry import Route
from ...geometry.vectors import Vec, as_vec
from ...guidance.legs import resolve_tuning
from ...numerics.compiled import Floats
from ...planners import Problem
from ...planners.effort import Effort
from ...planners.shortest.first_path import first_path
from ...planners.survey.flat.ground import as_area
from ...planners.survey.stretches import Job, Work, is_widened, legs_on, plan_stretches, rim_of
from ...planners.survey.terrain import Terrain
from ..judging import Verdict, assessed, rehearse
from ..pipeline.routing import Recipe
from ..pipeline.slowing import FINAL, repair_note, slow_until_safe
from ..task import Task
from .dives import split_into_dives
from .solution import Solution
from .survey_transits import join_stretches

WIDENINGS, WIDER_TURNS = 2, 1.25
# A torpedo is steady on its line after so many of its lookaheads.
RUN_IN_LOOKAHEADS = 1.5


class _Attempt(NamedTuple):
    """The rehearsal with its warnings, and the work that it is of."""

    verdict: Verdict
    work: Work


@dataclass(frozen=True, kw_only=True)
class SurveySolution(Solution):
    """lines: as in `Work`."""

    lines: Floats

    def at_work(self, route: Route) -> NDArray[np.bool_]:
        """Those at which a leg along a line ends."""
        return np.append(False, legs_on(self.lines, route.points))


def solve_survey(task: Task, recipe: Recipe) -> Solution:
    terrain = Terrain(task.scene, task.safe_radius, recipe.ceiling)
    _require_flyable(task, terrain)
    recipe = _with_room_for(task, recipe, terrain)
    first = latest = _attempt(task, recipe, terrain)
    for _ in range(WIDENINGS):
        kinds = {finding.kind for finding in failures(latest.verdict.findings)}
        if not kinds or latest.verdict.flight is None or kinds & FINAL:
            break
        recipe, change = _widened(task, recipe, latest.verdict)
        latest = _attempt(task, recipe, terrain)
        latest = latest._replace(
            verdict=latest.verdict.after([repair_note(first.verdict, [change])])
        )
    whole, work = latest if latest.verdict.safe else first
    if whole.safe and whole.route and (longest := terrain.survey.max_duration):
        needed = _needed_legs(task, whole.route, work.lines)
        verdict = split_into_dives(
            task, recipe, whole, longest, _corners(whole.route), _fly, needed
        )
        verdict = verdict.after(f for f in whole.findings if f.kind == "lines-left-out")
    else:
        verdict = assessed(task, whole)
    if swath := verdict.details.get("survey"):
        lost = as_area(work.out_of_reach & swath.gaps)
        verdict = verdict.after(_unreachable(terrain, recipe, lost))
    return SurveySolution(verdict, lines=work.lines)


def _needed_legs(task: Task, route: Route, lines: Floats) -> Any:
    """A mask of those on the lines, and of all as far as the last via point."""
    needed, row = legs_on(lines, route.points), 0
    for via in task.scene.via:
        row += int(np.argmax(np.linalg.norm(route.points[row:] - via, axis=1) < 1e-4))
    needed[:row] = True
    return needed


def _corners(route: Route) -> Any:
    """A mask of the waypoints at which the heading changes, so that dives keep lines whole."""
    legs = np.diff(route.points[:, :2], axis=0) @ [1, 1j]
    return np.r_[True, np.abs(np.angle(legs[1:] * legs[:-1].conj())) > 0.01, True][: len(route)]


def _require_flyable(task: Task, terrain: Terrain) -> None:
    survey, (low, high) = terrain.survey, task.scene.bounds
    if task.follows_head:
        raise terrain.refusal("a planner that bends the body cannot fly one. Use 'shortest'.")
    if survey.altitude is not None and survey.altitude <= task.safe_radius:
        raise terrain.refusal(
            f"altitude is {survey.altitude:g} m, within the safe radius of {task.safe_radius:g} m. "
            "Raise it, or lower safe_radius."
        )
    if survey.down is not None and not low[2] <= survey.down <= high[2]:
        raise terrain.refusal(f"down is {survey.down:g}, above the sea surface or out of bounds.")


def _with_room_for(task: Task, recipe: Recipe, terrain: Terrain) -> Recipe:
    """The search box lies round the stops and the obstacles. Here it takes in the area too."""
    space, scene, survey = recipe.space, task.scene, terrain.survey
    rim = 2 * rim_of(terrain, recipe.limits, _run_in(task), space.radius)
    downs = terrain.flight_downs(shapely.get_coordinates(terrain.area))
    box = np.column_stack([survey.extent() + [[-rim], [rim]], [downs.min(), downs.max() + 1]])
    low = np.maximum(np.minimum(space.low, box[0]), scene.bounds[0])
    high = np.minimum(np.maximum(space.high, box[1]), scene.bounds[1])
    return replace(recipe, space=space._replace(low=as_vec(low), high=as_vec(high)))


def _run_in(task: Task) -> float:
    """A vehicle that hovers needs only to make up for the corner that it cuts."""
    if not task.vehicle.link_count:
        return 0.0
    tuning = resolve_tuning(task.vehicle, task.guidance)
    hovers = task.vehicle.motion.hovers
    return tuning.acceptance_radius if hovers else RUN_IN_LOOKAHEADS * tuning.lookahead


def _corner_cost(task: Task, swath: float) -> float:
    """The way lost in slowing for a right angle and turning through it."""
    motion, tuning = task.vehicle.motion, resolve_tuning(task.vehicle, task.guidance)
    if not (task.vehicle.link_count and motion.hovers):
        return 0.1 * swath
    seconds = math.pi / 2 / motion.max_turn_rate + task.speed / motion.max_acceleration
    return task.speed * seconds + tuning.slow_radius * (tuning.max_slowdown - 1)


def _attempt(task: Task, recipe: Recipe, terrain: Terrain) -> _Attempt:
    began, start, given = time.perf_counter(), task.scene.stops[0], terrain.survey.corner_cost

    def can_reach(point: Vec) -> bool:
        problem = Problem(space=recipe.space, start=start, goal=point, seed=recipe.seed)
        return first_path(problem).path is not None

    job = Job(
        terrain=terrain,
        space=recipe.space,
        cushions=recipe.cushions,
        limits=recipe.limits,
        corner_cost=_corner_cost(task, terrain.swath) if given is None else given,
        run_in=_run_in(task),
        can_reach=can_reach,
        seed=recipe.seed,
        effort=Effort(recipe.time_limit and recipe.time_limit / 2),
    )
    work = plan_stretches(job)
    search, notes = join_stretches(task, recipe, work.stretches)
    recipe.search_seconds.append(time.perf_counter() - began)
    if search.path is None:
        return _Attempt(Verdict((Finding(search.failure, search.reason),)), work)
    return _Attempt(_fly(task, task.route_along(search.path)).after(notes), work)


def _fly(task: Task, route: Route) -> Verdict:
    verdict = rehearse(task, route)
    return verdict if verdict.safe else slow_until_safe(task, verdict)


def _widened(task: Task, recipe: Recipe, failed: Verdict) -> tuple[Recipe, str]:
    """With more room round the obstacles and in the turns, and that change in words."""
    space, limits, stops = recipe.space, recipe.limits, task.scene.stops
    lacks = [
        (finding.limit or 0.0) - finding.value
        for finding in failures(failed.findings)
        if finding.kind == "hull-clearance" and finding.value is not None
    ]
    if lacks or not limits.turning_radius:
        room = min(space.clearance(stop, stop) for stop in stops) - 1e-9
        radius = min(space.radius + max(lacks, default=0.0) + 0.1 * task.safe_radius, room)
        wider = replace(recipe, space=space._replace(radius=radius))
        return wider, f"widened the berth to {radius:.2f} m everywhere"
    radius = WIDER_TURNS * limits.turning_radius
    wider = replace(recipe, limits=limits._replace(turning_radius=radius))
    return wider, f"widened the turns to a radius of {radius:.0f} m"


def _unreachable(terrain: Terrain, recipe: Recipe, lost: Any) -> list[Finding]:
    if lost.area < min(terrain.swath**2 / 4, 0.001 * terrain.area.area):
        return []
    point, causes = largest_part(terrain, lost), "too shallow, uncharted, obstructed, out of bounds"
    if is_widened(terrain, recipe.space, recipe.cushions):
        causes = f"inside the widened berth, {causes}"
    text = (
        f"{lost.area:,.0f} m² of the area ({lost.area / terrain.area.area:.1%}) cannot be reached: "
        f"it is {causes} or cut off. The largest part is at {format_point(point)}."
    )
    return [warning("unreachable", text, point=point, value=lost.area)]
