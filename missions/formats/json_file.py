"""The mission file: eelpath's own record, as JSON."""

import json
import math
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ...environments import Scene
from ...files.documents import parse_document, require_format
from ...files.errors import InputError
from ..mission import Mission
from .slow_regions import describe_slow_regions
from .waypoints import Waypoints, as_numbers, one_each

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
        **describe_slow_regions(mission),
        "follows_head": mission.follows_head,
        "score": score,
        "notes": list(mission.notes),
    }


def encode(mission: Mission, file: Path) -> bytes:
    return (json.dumps(mission_record(mission), indent=1, allow_nan=False) + "\n").encode()


def read(file: Path, scene: Scene) -> Waypoints:
    record = {key.strip().lower(): value for key, value in parse_document(file).items()}
    require_format(record, FORMAT, file)
    if "waypoints" not in record:
        raise InputError(f"{file}: expected 'waypoints', a list of [north, east, down].")
    points = as_numbers(record["waypoints"], f"{file}: waypoints", 3)
    speeds = one_each(record.get("speeds_m_s") or None, len(points), f"{file}: speeds_m_s")
    return Waypoints(points, speeds, follows_head=record.get("follows_head") is True)
