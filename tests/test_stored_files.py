"""Files as released versions stored them must go on opening, whole. Never edit `stored/`."""

import json
from pathlib import Path

import numpy as np
import pytest

from eelpath.environments import load_scene
from eelpath.files import InputError
from eelpath.missions import evaluate
from eelpath.vehicles import load_vehicle

FORMAT_1 = Path(__file__).parent / "stored" / "format-1"


def test_the_scene_is_read_whole():
    scene = load_scene(FORMAT_1 / "site.toml")
    assert (scene.name, scene.speed, scene.safe_radius, scene.margin) == (
        "Stored site",
        0.25,
        1.2,
        0.1,
    )
    assert np.allclose(scene.stops, [[0, 0, 10], [20, 6, 8], [44.59, 0, 12]], atol=0.01)
    aims = scene.start_heading, scene.start_pitch, scene.goal_heading, scene.goal_pitch
    assert np.allclose(np.degrees(aims), [10, 5, -20, -5])
    assert scene.bounds == ((-10, -20, 1), (60, 20, 25))
    assert scene.flow.velocities.tolist() == [[-0.05, 0.02, 0], [0, 0, 0]]
    space = scene.free_space(0)
    on_obstacles = [
        [8, 2, 9],
        [15, -2, 14],
        [31, 3.5, 10],
        [36, 0, 11.9],
        [14.4, -5, 10],
        [0, 14, 5],
        [20, 0, 29],
    ]
    for point in on_obstacles:
        assert space.clearance(point, point) < 0.2, point


@pytest.mark.parametrize(
    ("name", "links", "thrusters"), [("snake", 9, 7), ("torpedo", 1, 1), ("arm", 7, 8)]
)
def test_the_vehicles_open(name, links, thrusters):
    vehicle = load_vehicle(FORMAT_1 / f"{name}.toml")
    assert (vehicle.link_count, len(vehicle.thrusters.links)) == (links, thrusters)


def test_the_continuum_arm_opens():
    assert load_vehicle(FORMAT_1 / "continuum.toml").continuum is not None


@pytest.mark.parametrize("name", ["mission.json", "mission.csv"])
def test_the_mission_opens_and_is_still_safe(name):
    stored = json.loads((FORMAT_1 / "mission.json").read_text())
    mission = evaluate(FORMAT_1 / "site.toml", FORMAT_1 / name)
    assert mission.safe
    assert np.allclose(mission.waypoints, stored["waypoints"])
    assert np.allclose(mission.speeds, stored["speeds_m_s"])
    assert mission.score.path_clearance_m == pytest.approx(stored["score"]["path_clearance_m"])


def test_a_newer_mission_is_refused(tmp_path):
    (tmp_path / "m.json").write_text('{"format": 99, "waypoints": [[0, 0, 0], [1, 0, 0]]}')
    with pytest.raises(InputError, match="format 99 is newer"):
        evaluate("thesis-1", tmp_path / "m.json")
