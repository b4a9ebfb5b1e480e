"""Lengths, success rates and energies on the thesis's scenes and the others, over 20 seeds."""

import statistics

from timing import SHARED

from eelpath.environments import load_scene
from eelpath.missions import evaluate, plan

SEEDS = 20
THESIS = ("thesis-1", "thesis-2", "thesis-3")
PIPELINES = (("shortest", "tighten"), ("apf", "bpp"), ("apf", "slcl"), ("rrt-star", "none"))


def lengths(source: str, planner: str, name: str) -> None:
    scene = load_scene(source)
    missions = [plan(scene, planner=planner, filters=[name], seed=seed) for seed in range(SEEDS)]
    routes = [mission.waypoints for mission in missions if mission.safe and mission.waypoints]
    metres = [route.length for route in routes]
    print(
        f"{scene.name}, {planner} + {name}: {len(routes)} of {SEEDS} safe, median "
        f"{statistics.median(metres):,.2f} m, longest {max(metres):,.2f} m, at most "
        f"{max(map(len, routes))} waypoints"
    )


def followers_agree() -> None:
    errors = []
    for scene in (*THESIS, "jacket", "manifold"):
        for planner, name in PIPELINES:
            mission = plan(scene, planner=planner, filters=[name])
            if mission.safe and mission.waypoints:
                dynamic = evaluate(mission.scene, mission.waypoints, follower="dynamic")
                ours, theirs = (m.to_dict()["score"]["energy_j"] for m in (mission, dynamic))
                errors.append(abs(ours / theirs - 1))
    print(f"Kinematic energy is within {max(errors):.1%} of dynamic, on {len(errors)} routes")


def head_current() -> None:
    scene = load_scene(SHARED / "scenes/head-current.toml")
    short, cheap = (
        plan(scene, objective=name, follower="dynamic").to_dict()["score"]["energy_j"]
        for name in ("length", "energy")
    )
    print(f"head-current: {short:,.0f} J by length, {cheap:,.0f} J by energy: {cheap / short:.0%}")


if __name__ == "__main__":
    for source in THESIS:
        for pipeline in PIPELINES:
            lengths(source, *pipeline)
    for source in ("duct", "hatches", "valve"):
        lengths(source, "sp-rrt", "none")
    followers_agree()
    if SHARED.is_dir():
        for source in ("wreck", "sound"):
            lengths(str(SHARED / f"scenes/{source}.toml"), "shortest", "tighten")
        head_current()
