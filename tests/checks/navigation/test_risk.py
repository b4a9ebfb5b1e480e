"""The estimate of the risk, against closed forms and a simulation step by step."""

import math
from dataclasses import replace

import numpy as np
import pytest
from judges import link_ends
from scipy.stats import binom, norm

from eelpath.checks.assessment import Flown
from eelpath.checks.navigation.estimate import estimate_risk, runs_for, upper_bound
from eelpath.environments import Box, Navigation, Origin, Scene, Sphere
from eelpath.guidance import Guidance
from eelpath.missions import evaluate

MARGIN = 0.05
WALL = Box((0, 5, 0), (900, 10, 400), name="wall")


def beside_wall(gap, vehicle="point", length=20, follower="kinematic", **errors):
    scene = Scene(obstacles=[WALL], vehicle=vehicle, safe_radius=0, navigation=Navigation(**errors))
    return evaluate(scene, [[0, -gap, 5], [length, -gap, 5]], follower=follower)


def flown_of(mission):
    verdict = mission._verdict
    return Flown(
        mission.scene,
        mission.vehicle,
        mission.safe_radius,
        verdict.route,
        verdict.flight,
        mission.guidance,
    )


@pytest.mark.parametrize(("vehicle", "hull"), [("point", 0), ("bluerov2", 0.416), ("eelume", 0.09)])
@pytest.mark.parametrize("sigmas", [1, 2, 2.5, 3])
def test_beside_a_wall_it_is_the_normal_tail(vehicle, hull, sigmas):
    mission = beside_wall(0.3 * sigmas + hull + MARGIN, vehicle, length=4, position_error=0.3)
    score, exact = mission.score, norm.cdf(-sigmas)
    assert score.collision_risk == pytest.approx(exact, rel=0.03, abs=1e-4)
    assert exact < score.collision_risk_bound < exact + 0.008
    assert mission.safe == (sigmas > 2)


def test_the_bound_holds_in_95_percent_of_seeded_trials():
    """Two errors add up here, so that spreading each one evenly does not settle it."""
    mission = beside_wall(1 + MARGIN, position_error=0.3, heading_error=0.02)
    flown, exact = flown_of(mission), norm.cdf(-1 / math.hypot(0.3, 0.02 * 20))
    risks = [estimate_risk(flown, mission.scene.navigation, seed=n, runs=1000) for n in range(200)]
    assert np.mean([risk.bound >= exact for risk in risks]) >= 0.95
    assert np.mean([risk.rate for risk in risks]) == pytest.approx(exact, rel=0.05)


def test_the_bound_is_the_binomial_one_and_can_decide():
    assert binom.cdf(7, 500, upper_bound(7, 500)) == pytest.approx(0.05)
    for risk in (1e-6, 1e-4, 0.01, 0.5):
        assert upper_bound(0, runs_for(risk)) < risk / 2


def test_each_error_grows_as_it_should():
    turned = beside_wall(2 + MARGIN, length=100, heading_error=0.01)
    assert turned.score.collision_risk == pytest.approx(norm.cdf(-2), rel=0.02)
    assert beside_wall(0.2, length=5, scale_error=0.05, depth_error=1).score.collision_risk == 0

    scene = Scene(obstacles=[WALL], vehicle="point", navigation=Navigation(scale_error=0.01))
    ahead = evaluate(scene, [[0, -102 - MARGIN, 0], [0, -2 - MARGIN, 0]])
    assert ahead.score.collision_risk == pytest.approx(norm.cdf(-2), rel=0.02)

    # At v = 0.5 for T = 200, a drift w puts the vehicle w v T^2 / 2 to the side.
    scene = replace(scene, speed=0.5, navigation=Navigation(heading_drift=1e-4))
    drifted = evaluate(scene, [[0, -2 - MARGIN, 0], [100, -2 - MARGIN, 0]])
    assert drifted.score.collision_risk == pytest.approx(norm.cdf(-2), rel=0.02)


def test_errors_grow_from_the_last_fix_that_is_passed():
    gap = 1 + MARGIN
    passed = beside_wall(gap, length=100, heading_error=0.01, fixes=[(50, -gap, 5)])
    assert passed.score.collision_risk == pytest.approx(norm.cdf(-2), rel=0.02)
    missed = beside_wall(gap, length=100, heading_error=0.01, fixes=[(50, -9, 5)])
    assert missed.score.collision_risk == pytest.approx(norm.cdf(-1), rel=0.02)
    assert "fix-missed" in {finding.kind for finding in missed.findings}


def test_over_a_floor_only_depth_counts_until_a_rock_is_in_reach():
    navigation = Navigation(position_error=3, depth_error=0.5)
    floor, line = Box((0, 0, 11 + MARGIN), (900, 900, 20)), [[0, 0, 0], [40, 0, 0]]
    scene = Scene(obstacles=[floor], vehicle="point", navigation=navigation)
    assert evaluate(scene, line).score.collision_risk == pytest.approx(norm.cdf(-2), rel=0.02)
    # It is too thin to touch any of the lines along which the level is searched.
    post = Box((20, 4, 0), (0.01, 0.01, 9))
    scene = replace(scene, obstacles=[post], navigation=replace(navigation, depth_error=0))
    exact = norm.cdf((4.005 + MARGIN) / 3) - norm.cdf((3.995 - MARGIN) / 3)
    assert evaluate(scene, line).score.collision_risk == pytest.approx(exact, rel=0.05)


def test_an_offset_cannot_hop_over_a_thin_wall():
    plate = Box((0, 0.001, 0), (900, 0.002, 400))
    scene = Scene(obstacles=[plate], vehicle="point", navigation=Navigation(position_error=2))
    mission = evaluate(scene, [[0, -2 - MARGIN, 0], [5, -2 - MARGIN, 0]])
    assert mission.score.collision_risk == pytest.approx(norm.cdf(-1), rel=0.02)


def test_an_autopilots_allowance_is_kept():
    navigation = Navigation(position_error=0.3)
    scene = Scene(obstacles=[WALL], vehicle="bluerov2", navigation=navigation, origin=Origin(60, 5))
    score = evaluate(scene, [[0, -1.2, 5], [8, -1.2, 5]], follower="ardusub").score
    assert score.body_clearance_m < 1.2 - 0.416 - 0.05
    exact = norm.cdf((MARGIN - score.body_clearance_m) / 0.3)
    assert exact <= score.collision_risk < 1.3 * exact


@pytest.fixture(scope="module")
def winding_snake():
    navigation = Navigation(
        position_error=0.2,
        depth_error=0.2,
        scale_error=0.02,
        heading_error=0.04,
        heading_drift=4e-4,
    )
    rocks = [Sphere((6, 2.2, 0), 1, name="first"), Sphere((13.9, 7, 1), 1, name="second")]
    scene = Scene(obstacles=rocks, safe_radius=0.5, navigation=navigation)
    return evaluate(scene, [[0, 0, 0], [12, 0, 0], [12, 10, 1]])


def test_a_snakes_whole_hull_agrees_with_dead_reckoning_step_by_step(winding_snake):
    mission, runs = winding_snake, 1500
    given, flown, track = mission.scene.navigation, mission.trajectory, mission.track[::10]
    ends = link_ends(
        mission.vehicle, flown.position[::10], flown.attitude[::10], flown.joints[::10]
    )
    tail, head = ends[0][:, 0] - track, ends[1][:, -1] - track
    draws = np.random.default_rng(5).standard_normal((6, runs, 1))
    turn = np.exp(
        1j * (given.heading_error * draws[0] + given.heading_drift * draws[1] * flown.time[::10])
    )
    steps = np.diff(track @ [1, 1j, 0], prepend=track[0] @ [1, 1j, 0])
    level = np.cumsum(steps * turn * (1 + given.scale_error * draws[2]), axis=1)
    level += given.position_error * (draws[3] + 1j * draws[4])

    def truly(end):
        plan, down = level + turn * (end @ [1, 1j, 0]), (track + end)[:, 2] + 0.2 * draws[5]
        return np.stack([plan.real, plan.imag, down], axis=2)

    rear, span, lost = truly(tail), truly(head) - truly(tail), np.zeros(runs, bool)
    for centre in ([6, 2.2, 0], [13.9, 7, 1]):
        shares = np.clip(np.sum((centre - rear) * span, axis=2) / np.sum(span**2, axis=2), 0, 1)
        gaps = np.linalg.norm(rear + shares[..., None] * span - centre, axis=2) - 1 - 0.09
        lost |= gaps.min(axis=1) < MARGIN
    rate = mission.score.collision_risk
    assert rate > 0.03
    assert abs(lost.mean() - rate) < 3 * math.sqrt(rate / runs)


def test_it_says_where_the_risk_lies(winding_snake):
    (finding,) = [each for each in winding_snake.findings if each.kind == "collision-risk"]
    assert (finding.severity, finding.obstacle, finding.leg) == ("failure", "second", 2)
    assert (finding.value, finding.limit) == (winding_snake.score.collision_risk_bound, 0.01)
    so_far = winding_snake.trajectory.channels["collision_risk"]
    assert so_far[0] == 0 and so_far[-1] == winding_snake.score.collision_risk


def test_any_number_of_cores_gives_the_same(winding_snake, monkeypatch):
    losses = []
    for threads in "13":
        monkeypatch.setenv("EELPATH_THREADS", threads)
        navigation = winding_snake.scene.navigation
        losses.append(estimate_risk(flown_of(winding_snake), navigation, runs=2000).losses.tolist())
    assert losses[0] == losses[1] != []


def test_open_water_and_no_errors_have_no_risk():
    errors = Navigation(position_error=5, heading_drift=0.01)
    assert evaluate(Scene(navigation=errors), [[0, 0, 0], [9, 0, 0]]).score.collision_risk == 0
    assert beside_wall(MARGIN + 1e-4).safe


def test_a_longer_lookahead_is_slower_to_recover_after_a_fix():
    navigation = Navigation(heading_error=0.02, fixes=[(30, 0, 5)])
    post = Box((38, 1.4, 5), (0.5, 1, 9))
    scene = Scene(obstacles=[post], vehicle="bluerov2", safe_radius=0, navigation=navigation)
    near, far = (
        evaluate(scene, [[0, 0, 5], [45, 0, 5]], guidance=Guidance(lookahead=metres)).score
        for metres in (1, 20)
    )
    assert near.collision_risk < 0.02 and far.collision_risk > 0.1
