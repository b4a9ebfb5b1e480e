"""The mission file: eelpath's own record, as JSON."""

import json
import math
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from ...environments import Scene
from ...files.atomic import write_text
from ...files.documents import parse_document, require_format
from ...files.errors import InputError
from ..mission import Mission
from .waypoints import Waypoints

FORMAT = 1


def mission_record(mission: Mission) -> dict[str, Any]:
    record: dict[str, Any] = {"format": FORMAT, "status": mission.status}
    if not mission.safe:
        record["reason"] = mission.reason
    score = mission.score and {
        # JSON has no infinity, which is the clearance of open water.
        name: None if value == math.inf else value
        for name, value in asdict(mission.score).items()
    }
    return record | {
        "scene": mission.scene.name,
        "planner": mission.planner,
        "filters": list(mission.filters),
        "seed": mission.seed,
        "vehicle": mission.vehicle.name,
        "safe_radius_m": mission.safe_radius,
        "waypoints": mission.waypoints.points.tolist() if mission.waypoints else [],
        "speeds_m_s": [] if mission.speeds is None else mission.speeds.tolist(),
        "follows_head": mission.follows_head,
        "score": score,
        "notes": list(mission.notes),
    }


def write(mission: Mission, file: Path) -> None:
    write_text(file, json.dumps(mission_record(mission), indent=1, allow_nan=False) + "\n")


def read(file: Path, scene: Scene) -> Waypoints:
    record = parse_document(file)
    require_format(record, FORMAT, file)
    try:
        points = np.array(record["waypoints"], dtype=np.float64)
        speeds = np.array(record.get("speeds_m_s", []), dtype=np.float64)
    except (KeyError, TypeError, ValueError):
        raise InputError(f"{file}: expected 'waypoints', a list of [north, east, down].") from None
    speeds = speeds if speeds.shape == points.shape[:1] else None
    return Waypoints(points, speeds, follows_head=record.get("follows_head") is True)
