"""Waypoint files, a module per format. The extension picks the format."""

import os
from pathlib import Path
from types import ModuleType

from ...environments import Scene
from ...files.errors import InputError, suggest
from ..mission import Mission
from . import csv_file, json_file
from .waypoints import Waypoints

FORMATS: dict[str, ModuleType] = {".csv": csv_file, ".json": json_file}


def save_mission(mission: Mission, file: str | os.PathLike[str]) -> None:
    file = Path(file)
    module = _format_of(file)
    if not mission.safe:
        raise InputError(
            f"{file}: not written, as the mission is {mission.status}. {mission.reason}"
        )
    module.write(mission, file)


def read_waypoints(file: str | os.PathLike[str], scene: Scene) -> Waypoints:
    return _format_of(Path(file)).read(Path(file), scene)


def _format_of(file: Path) -> ModuleType:
    suffix = file.suffix.lower()
    if suffix not in FORMATS:
        raise InputError(f"{file}: '{suffix}' is not a waypoint format. {suggest(suffix, FORMATS)}")
    return FORMATS[suffix]
