"""Planning on a tether: the route is found without it, and then led round where it must be."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...checks import Finding
from ...checks.finding import failures, format_point, warning
from ...checks.tether.assess import Tethering
from ...checks.tether.laying import free_anchor, shortest_lay
from ...environments import Scene
from ...files.errors import InputError
from ...geometry import Route
from ...geometry.vectors import as_vec
from ..judging import Verdict, assessed, rehearse
from ..pipeline.routing import Recipe
from ..pipeline.slowing import slow_until_safe
from ..pipeline.stops import stop_names
from ..remedies.tethered_routes import returns, tethered_via, tethered_work
from ..remedies.unwinding import Unwinder
from ..task import Task
from .dives import duration_of
from .joining import join_dives
from .solution import Solution, Solver

# Metres of tether that are kept back, for a file's rounding, and for a flight that runs wide.
SPARE, SPARE_IN_FLIGHT = 0.02, 0.25
# For each try: the share of that spare, the room that detours get, and the share of their speed.
TRIES = ((1.0, 1.0, 1.0), (3.0, 3.0, 0.5), (0.0, 1.0, 0.5))
SHORTER_DIVES = 5
# What a reroute need not mend, as it comes of the route and not of the tether.
_LEFT_TO_OTHERS = {"collision-risk"}


def solve_tethered(solve: Solver, task: Task, recipe: Recipe) -> Solution:
    _require_reach(task.scene)
    if task.scene.inspect or task.scene.survey:
        return _solve_work(solve, task, recipe)
    solution = solve(task, recipe)
    verdict, route = solution.verdict, solution.verdict.route
    if route is None or not _needs_rerouting(task, verdict):
        return solution
    for unwinder, _ in _unwinders(task, recipe, route):
        if (via := tethered_via(task, route, unwinder)) not in (None, task.scene.via):
            led = solve(replace(task, scene=replace(task.scene, via=via)), recipe)
            if _obeys(task, led.verdict):
                wrapped = _is_left_wrapped(task, verdict)
                purpose = "come back unwrapped" if wrapped else "stay within the tether's length"
                return replace(
                    led, verdict=led.verdict.after([_note(purpose, verdict, led.verdict)])
                )
    return replace(solution, verdict=_given_up(task, verdict))


def _require_reach(scene: Scene) -> None:
    assert scene.tether is not None
    free_anchor(scene, scene.stops[0])
    for name, stop in zip(stop_names(scene), scene.stops):
        if (distance := math.dist(stop, scene.tether.anchor)) > scene.tether.length:
            raise InputError(
                f"{scene.source}: {name} {format_point(stop)} is {distance:,.2f} m from the "
                f"tether's anchor, and the tether is {scene.tether.length:g} m long. "
                "Move one of them, or give a longer tether."
            )


def _solve_work(solve: Solver, task: Task, recipe: Recipe) -> Solution:
    """Unwinding takes time, so dives that it makes too long are split again, shorter."""
    name = "inspect" if task.scene.inspect else "survey"
    work = getattr(task.scene, name)
    limit, solution = work.max_duration, None
    longest, too_short, last_split = 0.0, 0.0, 0.0
    for _ in range(SHORTER_DIVES):
        # The first route may wind up kilometres of tether, which would be slow to follow.
        scene = replace(task.scene, tether=None, navigation=None, **{name: work})
        untethered = solve(replace(task, scene=scene), recipe)
        if untethered.verdict.route:
            solution = replace(untethered, verdict=_unwound(task, recipe, untethered))
            if limit is None or (longest := _longest_dive(solution.verdict)) <= limit:
                return solution
            last_split = _longest_dive(untethered.verdict)
        elif solution is None:
            return untethered
        else:
            too_short = work.max_duration
        shorter = 0.95 * last_split * limit / longest
        shorter = shorter if shorter > too_short else (too_short + last_split) / 2
        work = replace(work, max_duration=max(shorter, 1))
    assert solution is not None
    text = f"With the tether unwound, a dive takes {longest:,.0f} s. Raise max_duration."
    too_long = Finding("dive-duration", text, value=longest, limit=limit)
    return replace(solution, verdict=solution.verdict.after([too_long]))


def _longest_dive(verdict: Verdict) -> float:
    return max(map(duration_of, verdict.dives or [verdict]))


def _unwound(task: Task, recipe: Recipe, solution: Solution) -> Verdict:
    verdict = solution.verdict
    routes = [dive.route for dive in verdict.dives or [verdict] if dive.route]
    dives = [
        _unwound_dive(task, recipe, route, _work_end(solution, route)) if verdict.safe else None
        for route in routes
    ]
    joined = join_dives(task, [dive or rehearse(task, route) for dive, route in zip(dives, routes)])
    # What the solver had to say of the work itself, which no rehearsal finds again.
    kinds = {finding.kind for finding in joined.findings}
    joined = joined.after(finding for finding in verdict.findings if finding.kind not in kinds)
    if not all(dives):
        return _given_up(task, joined)
    changed = abs(_added(verdict, joined)) > 0.05
    return joined.after([_note("keep the tether short and unwrapped", verdict, joined)] * changed)


def _work_end(solution: Solution, route: Route) -> int:
    """The waypoint of the last view, or at the end of the last line; else the last but one."""
    return int(max(np.flatnonzero(solution.at_work(route)[:-1]), default=max(len(route) - 2, 0)))


def _unwound_dive(task: Task, recipe: Recipe, route: Route, work_end: int) -> Verdict | None:
    """Rehearsed, and not yet assessed."""
    bare = replace(task.scene, inspect=None, survey=None, camera=None, navigation=None)
    for unwinder, speed in _unwinders(task, recipe, route):
        if (result := tethered_work(task, route, unwinder, speed, work_end)) is None:
            continue
        # Without one of its ends, a survey would lose a whole line.
        if (dropped := result[1]) and (task.scene.survey or len(dropped) >= len(route) - 1):
            return None
        flown = rehearse(task, result[0])
        flown = flown if flown.safe else slow_until_safe(task, flown)
        if flown.safe and _obeys(task, assessed(replace(task, scene=bare), flown)):
            if not dropped:
                return flown
            point = as_vec(route.points[dropped[0]])
            text = (
                f"The tether does not reach {len(dropped):,} of the waypoints, the first at "
                f"{format_point(point)}. They are left out, and coverage is less for it."
            )
            return flown.after([warning("tether-reach", text, point=point, value=len(dropped))])
    return None


def _spare(task: Task) -> float:
    return SPARE_IN_FLIGHT if task.vehicle.link_count else SPARE


def _unwinders(task: Task, recipe: Recipe, route: Route) -> Iterator[tuple[Unwinder, float]]:
    scene, start = task.scene, as_vec(route.points[0])
    assert scene.tether is not None
    if (first := shortest_lay(scene, free_anchor(scene, start), start)) is not None:
        for spare, room, speed in TRIES:
            allowance = scene.tether.length - spare * _spare(task)
            yield Unwinder(task, recipe, route, first, allowance, room), speed * task.speed


def _needs_rerouting(task: Task, verdict: Verdict) -> bool:
    detail: Tethering | None = verdict.details.get("tether")
    if detail is None or not detail.lay.whole:
        return False
    assert task.scene.tether is not None
    return detail.needed > task.scene.tether.length - SPARE or _is_left_wrapped(task, verdict)


def _is_left_wrapped(task: Task, verdict: Verdict) -> bool:
    """A route that ends at a goal elsewhere may have to leave the tether round something."""
    route, detail = verdict.route, verdict.details.get("tether")
    return bool(route and detail and detail.wrap and (returns(task, route) or not task.scene.goal))


def _obeys(task: Task, verdict: Verdict) -> bool:
    kinds = {finding.kind for finding in failures(verdict.findings)}
    return kinds <= _LEFT_TO_OTHERS and not _is_left_wrapped(task, verdict)


def _added(before: Verdict, after: Verdict) -> float:
    assert before.route is not None and after.route is not None
    return after.route.path.length - before.route.path.length


def _note(purpose: str, before: Verdict, after: Verdict) -> Finding:
    added = _added(before, after)
    change = f"{abs(added):,.1f} m {'longer' if added > 0 else 'shorter'}"
    return warning("tether-detour", f"To {purpose}, eelpath made the route {change}.", value=added)


def _given_up(task: Task, verdict: Verdict) -> Verdict:
    """A planned route that would come back wrapped is not handed over as safe."""
    text = "No route was found that the tether allows. Move the anchor, or give a longer tether."
    if not any(finding.kind == "tether-length" for finding in verdict.findings):
        if not any(_is_left_wrapped(task, dive) for dive in verdict.dives or (verdict,)):
            return verdict
        text = "No route was found that leaves the tether unwrapped."
    return replace(verdict, findings=(*verdict.findings, Finding("tether-no-route", text)))
