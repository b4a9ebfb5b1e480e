"""The time of the tether check on the wreck's route, from three anchors.

With the argument `jacket`: what a tether from the surface does to the jacket's inspection.
"""

import sys
from dataclasses import replace
from functools import partial

from timing import SHARED, median_seconds, report

from eelpath.checks.assessment import Flown
from eelpath.checks.tether.assess import assess_tether
from eelpath.environments import Tether, load_scene
from eelpath.missions import plan

ANCHORS = {
    "from the surface": (-30, -10, 0),
    "from the start, so that it lies over the wreck": (-30, -10, 61),
    "from one side, so that it slides along the wreck": (-30, 30, 60),
}


def main() -> None:
    mission = plan(load_scene(SHARED / "scenes" / "wreck.toml"))
    verdict = mission._verdict
    assert verdict.route is not None
    for name, anchor in ANCHORS.items():
        scene = replace(mission.scene, tether=Tether(anchor=anchor, length=150))
        flown = Flown(
            scene,
            mission.vehicle,
            mission.safe_radius,
            verdict.route,
            verdict.flight,
            mission.guidance,
        )
        report(f"The tether check, {name}", median_seconds(partial(assess_tether, flown)), "s", 0.5)


def inspect_the_jacket() -> None:
    scene = load_scene("inspect-jacket")
    for tether in (None, Tether(anchor=(-18, 0, 0), length=150)):
        mission = plan(replace(scene, tether=tether))
        assert mission.score is not None
        wrapped = any(finding.kind == "tether-wrap" for finding in mission.findings)
        print(
            f"{mission.status}: {mission.score.length_m:,.0f} m, coverage "
            f"{mission.score.coverage:.1%}, tether {mission.score.tether_length_m}, {wrapped=}"
        )


if __name__ == "__main__":
    inspect_the_jacket() if sys.argv[1:] == ["jacket"] else main()
