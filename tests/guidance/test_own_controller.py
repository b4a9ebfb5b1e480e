"""The examples of docs/controllers.md, and sampling a trajectory."""

import re
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from eelpath.files import InputError
from eelpath.guidance import Trajectory

PAGE = Path(__file__).parents[2] / "docs/controllers.md"


def test_the_documented_loop_flies_the_scored_track(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for block in re.findall(r"```python\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL):
        exec(block, names)
    mission, track = names["mission"], np.array(names["track"])
    strays = np.linalg.norm(track[:, None] - mission.track, axis=2).min(axis=1)
    assert strays.max() < 0.25
    assert len(track) / 10 == pytest.approx(mission.score.duration_s, rel=0.1)
    rows = np.genfromtxt("setpoints.csv", delimiter=",", names=True)
    assert rows["time_s"][-1] == pytest.approx(mission.score.duration_s, abs=0.02)
    assert rows["north_m"][617] == pytest.approx(names["north"], abs=1e-6)


def helix(time):
    position = np.column_stack([np.cos(time / 2), np.sin(time / 2), time / 10])
    attitude = np.column_stack([0 * time, 0 * time, np.angle(np.exp(0.5j * time))])
    return Trajectory(time, position, attitude, np.sin(time)[:, None], {"speed_m_s": 2 * time})


def test_samples_match_the_closed_form_through_a_wrap_of_the_yaw():
    times = np.random.default_rng(0).uniform(0, 20, 2000)
    sampled, exact = helix(np.linspace(0, 20, 401)).at(times), helix(times)
    assert sampled.position == pytest.approx(exact.position, abs=1e-4)
    assert sampled.joints == pytest.approx(exact.joints, abs=1e-3)
    assert sampled.channels["speed_m_s"] == pytest.approx(2 * times)
    one, other = (Rotation.from_euler("xyz", each.attitude) for each in (sampled, exact))
    assert (one * other.inv()).magnitude().max() < 1e-9


def test_it_stands_still_outside_its_times():
    whole = helix(np.linspace(0, 5, 101))
    assert np.array_equal(whole.at([-3, 99]).position, whole.position[[0, -1]])


def test_no_times_give_no_rows():
    assert helix(np.linspace(0, 5, 101)).at([]).position.shape == (0, 3)


@pytest.mark.parametrize("rate", [0.3, 7, 1000])
def test_any_rate_reaches_the_end(rate):
    whole = helix(np.linspace(0, 5, 101))
    rows = whole.resample(rate)
    assert np.diff(rows.time) == pytest.approx(1 / rate)
    assert rows.time[-2] < 5 <= rows.time[-1]
    assert np.array_equal(rows.position[-1], whole.position[-1])


@pytest.mark.parametrize("bad", [np.nan, "soon", [[1, 2]]])
def test_bad_times_and_rates_are_refused(bad):
    whole = helix(np.linspace(0, 5, 101))
    for sample in (whole.at, whole.resample):
        with pytest.raises(InputError):
            sample(bad)
