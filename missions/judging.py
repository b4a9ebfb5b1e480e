"""The verdict on a route: checked as geometry, then flown, and checked as motion."""

from dataclasses import replace

import numpy as np

from ..geometry import Path
from ..geometry.compiled import Floats
from ..guidance import Score
from ..guidance.dynamic import fly_dynamic
from ..guidance.flight import Flight
from ..guidance.kinematic import fly_kinematic
from ..guidance.route import build_route
from ..guidance.score import score_flight
from ..guidance.trajectory import postures_of
from ..vehicles.sweep import sweep_hull
from .checker import Finding, PathCheck, check_path, format_gap, format_point
from .mission import Mission, Status
from .task import Task

MAX_FINDINGS_NAMED = 50


def outcome(task: Task, status: Status, reason: str = "") -> Mission:
    """A mission with nothing in it yet but its verdict."""
    return Mission(
        status=status,
        reason=reason,
        scene=task.scene,
        vehicle=task.vehicle,
        guidance=task.guidance,
        safe_radius=task.safe_radius,
    )


def judge(task: Task, waypoints: Path, speeds: Floats) -> Mission:
    """Every mission that is called safe is called so here or in `judge_flight`."""
    scene, vehicle = task.scene, task.vehicle
    check = check_path(scene, waypoints, task.safe_radius)
    if not vehicle.link_count:
        score = Score(follower="none", length_m=waypoints.length, path_clearance_m=check.clearance)
        mission = _verdict(task, check.findings, "")
        return replace(mission, waypoints=waypoints, speeds=speeds, score=score)
    aims = (scene.start_heading, scene.start_pitch), (scene.goal_heading, scene.goal_pitch)
    route = build_route(waypoints, speeds, vehicle, task.guidance, aims)
    fly = fly_dynamic if task.follower == "dynamic" else fly_kinematic
    return judge_flight(task, waypoints, speeds, check, fly(route, vehicle, scene.flow))


def judge_flight(
    task: Task, waypoints: Path, speeds: Floats, check: PathCheck, flight: Flight
) -> Mission:
    scene, vehicle = task.scene, task.vehicle
    sweep = sweep_hull(scene.surface_tree, vehicle.chain, postures_of(flight.trajectory))
    score, trajectory = score_flight(waypoints, check.clearance, flight, sweep.clearances, vehicle)
    findings, step = list(check.findings), int(sweep.clearances.argmin())
    gap = sweep.clearances[step]
    if not (gap >= scene.margin and gap > 0):
        name = scene.obstacles[sweep.obstacles[step]].name
        how = f"hits {name}"
        if gap > 0:
            how = (
                f"comes within {format_gap(gap, scene.margin)} m of {name}, "
                f"inside the margin of {scene.margin:g} m,"
            )
        when = f"at {trajectory.time[step]:.1f} s, near {format_point(flight.track[step])}"
        findings.append(Finding(f"The hull {how} {when}.", flight.track[step]))
    return replace(
        _verdict(task, findings, flight.fault),
        waypoints=waypoints,
        speeds=speeds,
        score=score,
        trajectory=trajectory,
        track=flight.track,
    )


def _verdict(task: Task, findings: list[Finding], fault: str) -> Mission:
    if not findings:
        return outcome(task, "missed-waypoint" if fault else "safe", fault)
    lines = [finding.text for finding in findings[:MAX_FINDINGS_NAMED]]
    if len(findings) > MAX_FINDINGS_NAMED:
        lines.append(f"There are {len(findings) - MAX_FINDINGS_NAMED} more like these.")
    mission = outcome(task, "unsafe", "\n".join([*lines, fault]).strip())
    return replace(mission, trouble=np.array([finding.point for finding in findings]))
