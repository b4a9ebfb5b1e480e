import json
from pathlib import Path

import numpy as np
import pytest
import trimesh

BLOCKED = """
start = [0, 0, 0]
goal = [20, 0, 0]
bounds = { east = [-1, 1], down = [-1, 1] }
[[sphere]]
center = [10, 0, 0]
radius = 3
"""


def test_plan_writes_every_file_and_evaluate_agrees(eelpath):
    files = ["-o", "a.csv", "-o", "a.json", "-o", "a.png", "-o", "a.svg", "-o", "a.pdf"]
    run = eelpath("plan", "thesis-1", *files, "--trajectory", "t.csv", "--json")
    printed = json.loads(run.out)
    assert run.code == 0
    assert set(printed.pop("timing")) == {"load_s", "plan_s", "score_s"}
    assert printed == json.loads(Path("a.json").read_text())
    assert Path("a.csv").read_text().startswith("north_m,east_m,down_m,speed_m_s\n")
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")
    assert Path("a.pdf").read_bytes().startswith(b"%PDF")
    assert "SAFE: thesis-1" in Path("a.svg").read_text()
    trajectory = np.genfromtxt("t.csv", delimiter=",", names=True)
    assert trajectory.dtype.names[6:9] == ("yaw_rad", "q1_rad", "q2_rad")
    assert trajectory["north_m"][0] == pytest.approx(-1.774)
    for file in ("a.csv", "a.json"):
        score = json.loads(eelpath("evaluate", "thesis-1", file, "--json").out)["score"]
        for key in ("length_m", "path_clearance_m", "body_clearance_m", "energy_j"):
            assert score[key] == pytest.approx(printed["score"][key], rel=1e-4)


def test_a_failure_draws_a_picture_and_keeps_old_waypoints(eelpath):
    Path("blocked.toml").write_text(BLOCKED)
    Path("a.csv").write_text("old")
    run = eelpath("plan", "blocked.toml", "--planner", "apf", "-o", "a.csv", "-o", "a.png")
    assert run.code == 1
    assert run.out.startswith("STUCK")
    assert "is old" in run.err
    assert Path("a.csv").read_text() == "old"
    assert Path("a.png").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("plan gone.toml", "no such file"),
        ("plan thesis1", "Did you mean 'thesis-"),
        ("plan thesis-1 --planner rrt", "Did you mean 'rrt-star'"),
        ("plan thesis-1 --planner apf --set apf.stpe=1", "Did you mean 'apf.step'"),
        ("plan thesis-1 --planner apf --set apf.step=nan", "apf.step is nan"),
        ("plan thesis-1 --set apf.step=1", "not in use"),
        ("plan thesis-1 --set guidance.slow_regions=maybe", "true or false"),
        ("plan thesis-1 --time -1", "time limit"),
        ("plan thesis-1 -o a.xlsx", "cannot write this kind"),
        ("plan thesis-1 -o nowhere/a.csv", "does not exist"),
        ("plan thesis-1 -o a.csv --trajectory a.csv", "overwrite another output"),
        ("evaluate thesis-1 a.csv -o a.csv", "overwrite an input"),
    ],
)
def test_bad_input_gets_one_line_and_exit_2(eelpath, arguments, message):
    run = eelpath(*arguments.split())
    assert (run.code, run.out) == (2, "")
    assert message in run.err
    assert run.err.count("\n") == 1


def test_settings_reach_the_planner_and_the_guidance(eelpath):
    def score(*settings):
        return json.loads(eelpath("plan", "thesis-1", "--planner", "apf", "--json", *settings).out)[
            "score"
        ]

    plain = score()
    assert score("--set", "guidance.slow_regions=false")["duration_s"] < plain["duration_s"]
    assert score("--set", "apf.repulsion=1")["length_m"] != plain["length_m"]


def test_spheres_feed_a_scene(eelpath):
    trimesh.creation.box([2, 2, 2]).export("cube.stl")
    run = eelpath("spheres", "cube.stl", "--tolerance", 0.25, "-o", "cube.csv")
    spheres = np.loadtxt("cube.csv", delimiter=",", skiprows=1)
    assert run.out.startswith(f"{len(spheres)} spheres")
    assert "overshoot: 0.2" in run.out
    Path("s.toml").write_text(
        'start = [-9, 0, 0]\ngoal = [9, 0, 0]\n[[spheres]]\nfile = "cube.csv"'
    )
    assert json.loads(eelpath("plan", "s.toml", "--json").out)["score"]["length_m"] > 18.5


def test_a_printed_scene_is_a_scene_file(eelpath):
    assert "jacket" in eelpath("scenes").out
    Path("mine.toml").write_text(eelpath("scenes", "jacket").out)
    assert eelpath("plan", "mine.toml").code == 0
