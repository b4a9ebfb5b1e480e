"""Waypoints as CSV."""

from pathlib import Path

import numpy as np

from ...environments import Scene
from ...files.atomic import write_text
from ...files.errors import InputError
from ...files.tables import format_table, read_table
from ..mission import Mission
from .waypoints import Waypoints

POSITION = ("north_m", "east_m", "down_m")


def write(mission: Mission, file: Path) -> None:
    points = np.array(mission.waypoints)
    columns = dict(zip(POSITION, points.T)) | {"speed_m_s": np.array(mission.speeds)}
    if origin := mission.scene.origin:
        columns |= zip(("lat_deg", "lon_deg", "depth_m"), origin.to_geodetic(points).T)
    write_text(file, format_table(columns, decimals=8))


def read(file: Path, scene: Scene) -> Waypoints:
    names = {name: [name.removesuffix("_m")] for name in POSITION} | {"speed_m_s": ["speed"]}
    table = read_table(file, names, POSITION)
    speeds = table.columns.get("speed_m_s")
    if speeds is not None and np.any(speeds[1:] <= 0):
        raise InputError(
            f"{file}, line {table.lines[1:][speeds[1:] <= 0][0]}: give a speed above 0."
        )
    if speeds is not None and len(speeds) > 1:
        speeds[0] = speeds[1]
    return Waypoints(np.column_stack([table.columns[name] for name in POSITION]), speeds)
