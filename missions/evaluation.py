"""Checking and scoring waypoints that were made elsewhere."""

import os
import time
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ..files.errors import InputError
from ..geometry import Path
from ..geometry.path import distinct_rows
from ..guidance import Guidance
from .formats import read_waypoints
from .formats.waypoints import Waypoints
from .judging import judge
from .mission import Mission
from .task import SceneSource, VehicleSource, make_task


def evaluate(
    scene: SceneSource,
    waypoints: Path | ArrayLike | str | os.PathLike[str],
    *,
    vehicle: VehicleSource = None,
    follower: str = "kinematic",
    guidance: Guidance | None = None,
) -> Mission:
    """Check and score waypoints, from a file or as rows of north, east and down."""
    began = time.perf_counter()
    task = make_task(scene, vehicle, follower, guidance)
    if isinstance(waypoints, str | os.PathLike):
        source, given = os.fspath(waypoints), read_waypoints(waypoints, task.scene)
    else:
        source, given = "waypoints", Waypoints(np.array(waypoints), None)
    try:
        path = Path(given.points)
    except ValueError as error:
        raise InputError(f"{source}: {error}") from None
    if len(path) < 2:
        raise InputError(
            f"{source}: a route needs at least two different points, and this has one."
        )
    speeds = np.full(len(path), task.speed)
    if given.speeds is not None:
        speeds = given.speeds[distinct_rows(given.points)]
    loaded = time.perf_counter()
    mission = judge(task, path, speeds)
    timing = {"load_s": loaded - began, "plan_s": 0.0, "score_s": time.perf_counter() - loaded}
    return replace(mission, timing=timing)
