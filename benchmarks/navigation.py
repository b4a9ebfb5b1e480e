"""The time of 1,000 runs of the wreck's route. With a count, planning within a risk instead:

python benchmarks/navigation.py 100 [FIRST_SEED]

plans that many random scenes, simulates each route with code that owes nothing to eelpath's, and
compares its length with that from the least uniform safe radius that meets the same risk.
"""

import math
import sys
from dataclasses import replace

import numpy as np
from timing import SHARED, median_seconds, report

from eelpath.checks.assessment import Flown
from eelpath.checks.navigation.estimate import estimate_risk
from eelpath.environments import Box, Navigation, Scene, Sphere, load_scene
from eelpath.missions import Mission, evaluate, plan

RISK, SIMULATED_RUNS = 0.01, 2000


def time_the_wreck() -> None:
    mission = plan(load_scene(SHARED / "scenes" / "wreck.toml"))
    verdict = mission._verdict
    assert verdict.route is not None
    flown = Flown(
        mission.scene,
        mission.vehicle,
        mission.safe_radius,
        verdict.route,
        verdict.flight,
        mission.guidance,
    )
    dvl = Navigation(
        position_error=0.3,
        depth_error=0.05,
        scale_error=0.01,
        heading_error=math.radians(1),
        heading_drift=math.radians(0.2) / 60,
    )
    # Large errors leave few runs to be settled by bounds alone.
    for name, navigation in (
        ("a DVL", dvl),
        ("2 m off", Navigation(position_error=2, depth_error=2)),
    ):
        seconds = median_seconds(lambda given=navigation: estimate_risk(flown, given, runs=1000))
        report(f"1,000 runs of the wreck's route, {name}", seconds, "s", 2)


def random_scene(seed: int) -> tuple[Scene, np.ndarray]:
    """Rocks and piles on a 100 m transit. Each row is a centre, half sides, and a rounding."""
    random = np.random.default_rng(seed)
    rows, parts = [], []
    for number in range(14):
        centre = random.uniform([14, -14, -3], [84, 14, 3])
        if number % 2:
            radius = random.uniform(2, 5)
            rows.append([*centre, 0, 0, 0, radius])
            parts.append(Sphere(centre, radius))
        else:
            size = np.array([*random.uniform(1, 6, 2), 60])
            rows.append([*centre, *size / 2, 0])
            parts.append(Box(centre, size))
    navigation = Navigation(
        position_error=random.uniform(0.05, 0.3),
        depth_error=0.05,
        scale_error=random.uniform(0.002, 0.01),
        heading_error=math.radians(random.uniform(0.3, 1.2)),
        heading_drift=math.radians(random.uniform(0, 0.2)) / 60,
        risk=RISK,
    )
    scene = Scene(
        start=(0, 0, 0),
        goal=(100, 0, 0),
        obstacles=parts,
        bounds=((-5, -40, -4), (105, 40, 4)),
        vehicle="bluerov2",
        navigation=navigation,
    )
    return scene, np.array(rows)


def simulated_rate(mission: Mission, rows: np.ndarray, seed: int) -> float:
    """Dead reckoning step by step, and the hull's sphere against each obstacle's closed form."""
    given, flown = mission.scene.navigation, mission.trajectory
    assert given is not None and flown is not None
    track, times = flown.position[::8], flown.time[::8]
    draws = np.random.default_rng([seed, 1]).standard_normal((6, SIMULATED_RUNS, 1))
    turns = given.heading_error * draws[0] + given.heading_drift * draws[1] * times[1:]
    steps = np.diff(track[:, 0] + 1j * track[:, 1]) * (1 + given.scale_error * draws[2])
    level = np.cumsum(steps * np.exp(1j * turns), axis=1) + complex(*track[0, :2])
    level += given.position_error * (draws[3] + 1j * draws[4])
    truly = np.stack([level.real, level.imag, track[1:, 2] + given.depth_error * draws[5]], axis=2)
    lost, berth = np.zeros(SIMULATED_RUNS, bool), mission.vehicle.radius + mission.scene.margin
    strayed = np.linalg.norm(truly - track[1:], axis=2).max(axis=0)
    for row in rows:
        near = _distance(track[1:], row) < berth + strayed
        lost |= (_distance(truly[:, near], row) < berth).any(axis=1)
    return float(lost.mean())


def _distance(points: np.ndarray, row: np.ndarray) -> np.ndarray:
    return np.linalg.norm(np.maximum(np.abs(points - row[:3]) - row[3:6], 0), axis=-1) - row[6]


def uniform_length(scene: Scene, least: float) -> float:
    """By bisection on the safe radius, with the shortest safe route that is met on the way."""
    low, high, best = least, 6.0, math.inf
    for _ in range(7):
        radius = (low + high) / 2
        route = plan(replace(scene, navigation=None, safe_radius=radius)).route
        safe = route is not None and evaluate(scene, route).safe
        best = min(best, route.path.length) if safe and route else best
        low, high = (low, radius) if safe or route is None else (radius, high)
    return best


def compare(count: int, first: int = 0) -> None:
    rates, pairs = [], []
    for seed in range(first, first + count):
        scene, rows = random_scene(seed)
        mission = plan(scene)
        if not mission.safe or mission.score is None:
            print(f"scene {seed}: {mission.status}")
            continue
        rates.append(simulated_rate(mission, rows, seed))
        pairs.append((mission.score.length_m, uniform_length(scene, mission.safe_radius)))
        print(
            f"scene {seed}: rate {rates[-1]:.4f}, {pairs[-1][0]:.2f} m against {pairs[-1][1]:.2f}"
        )
    ours, uniform = np.array([pair for pair in pairs if pair[1] < math.inf]).T
    print(f"{len(rates)} of {count} are safe; a uniform radius meets the risk in {len(ours)}.")
    report("Mean simulated rate", float(np.mean(rates)), "", RISK)
    report("Length over that with a uniform radius", ours.sum() / uniform.sum(), "", 1)
    report("The same, past the straight line", (ours - 100).sum() / (uniform - 100).sum(), "", 1)
    longer = ours > uniform + 0.005
    print(f"Longer in {longer.sum()}, by {(ours - uniform).max(initial=0):.2f} m at most.")


if __name__ == "__main__":
    compare(*map(int, sys.argv[1:])) if sys.argv[1:] else time_the_wreck()
