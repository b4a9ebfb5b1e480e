import json
from pathlib import Path

import numpy as np
import pytest

MOVE = ("--target", -0.3, 0.2, -0.1, "--relative")


@pytest.mark.parametrize("vehicle", ["eelume", "bluerov2-arm", "bluerov2-continuum"])
def test_a_safe_reach_writes_its_files(eelpath, vehicle):
    files = ("-o", "r.csv", "-o", "r.json", "-o", "r.png")
    run = eelpath("reach", *MOVE, "--vehicle", vehicle, "--heading", 30, *files, "--json")
    record = json.loads(run.out)
    assert run.code == 0 and record["status"] == "safe" and record.pop("timing")
    assert record == json.loads(Path("r.json").read_text())
    table = np.genfromtxt("r.csv", delimiter=",", names=True)
    assert table["yaw_rad"][0] == pytest.approx(np.radians(30), abs=1e-6)
    assert table["tool_east_m"][-1] == pytest.approx(record["target"][1], abs=0.02)
    assert Path("r.png").read_bytes().startswith(b"\x89PNG")


def test_a_miss_exits_with_1_and_writes_only_the_picture(eelpath):
    run = eelpath("reach", "thesis-1", "--target", 90, 0, 0, "--trajectory", "r.csv", "-o", "r.svg")
    assert run.code == 1 and "The nearest it came was" in run.out
    assert "r.csv was not written" in run.err
    assert [file.name for file in Path().iterdir()] == ["r.svg"]


def test_settings_reach_the_method(eelpath):
    run = eelpath("reach", *MOVE, "--set", "free-floating.thruster_damping=true", "--json")
    assert json.loads(run.out)["score"]["energy_j"] > 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--set", "free-floating.feedback=velocty"), "Did you mean 'velocity'"),
        (("--set", "free-floating.gian=1"), "Did you mean 'free-floating.gain'"),
        (("--joints", "0,x"), "give degrees"),
        (("-o", "r.plan"), "cannot write this kind"),
        (("--mission", "dive.csv"), "dive.csv"),
        (("--mission", "dive.csv", "-o", "dive.csv"), "overwrite an input"),
    ],
)
def test_bad_input_exits_with_2(eelpath, arguments, message):
    run = eelpath("reach", *MOVE, *arguments)
    assert run.code == 2 and message in run.err
