"""Figures from Husebø 2022, chapter 7."""

import numpy as np
import pytest

from eelpath.missions import plan


def test_apf_matches_the_paper_and_bpp_costs_less_than_slcl():
    bpp, slcl = (plan("thesis-1", planner="apf", filters=[name]) for name in ("bpp", "slcl"))
    assert bpp.safe and slcl.safe
    assert bpp.score.length_m == pytest.approx(22.9, abs=0.2)
    assert slcl.score.length_m == pytest.approx(23.6, abs=0.2)
    assert bpp.score.energy_j < slcl.score.energy_j
    assert slcl.waypoints.leg_lengths[:-1] == pytest.approx(1.65)
    assert slcl.waypoints.leg_lengths[-1] >= slcl.vehicle.motion.shortest_leg


@pytest.mark.parametrize("scene", ["thesis-2", "thesis-3"])
def test_random_walks_leave_the_traps(scene):
    assert sum(plan(scene, planner="apf", seed=seed).safe for seed in range(20)) >= 18


@pytest.mark.parametrize(
    ("scene", "paper"), [("thesis-1", 26.2), ("thesis-2", 25.6), ("thesis-3", None)]
)
def test_rrt_star_keeps_its_limits(scene, paper):
    missions = [plan(scene, planner="rrt-star", seed=seed) for seed in range(10)]
    for mission in missions:
        assert mission.safe, mission.reason
        assert mission.waypoints.leg_lengths[:-1].min() >= 6.8
        assert mission.waypoints.leg_lengths.max() <= 15
        assert np.degrees(mission.waypoints.turns.max()) <= 60 + 1e-9
    assert paper is None or np.median([m.score.length_m for m in missions]) <= paper


@pytest.mark.parametrize(
    ("scene", "most"), [("thesis-1", 21.95), ("thesis-2", 16.23), ("thesis-3", 22.22)]
)
def test_the_default_is_within_a_percent_of_the_shortest_known(scene, most):
    for seed in range(5):
        mission = plan(scene, seed=seed)
        assert mission.safe
        assert mission.score.length_m <= most
        assert len(mission.waypoints) <= 8
