"""Mesh files as triangles in metres, north-east-down."""

import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ..files.errors import InputError, suggest
from ..files.text import require_file
from ..geometry.compiled import Floats
from ..geometry.tree import Shapes
from ..geometry.vectors import Vec
from .enclosure import encloses
from .obstacles import Obstacle
from .surface_cover import cover_surface

MAX_MESH_BYTES = 1_000_000_000
METRES_PER_UNIT = {"m": 1.0, "cm": 0.01, "mm": 0.001, "km": 1000.0, "in": 0.0254, "ft": 0.3048}
# The rows are where the file's x, y and z point, in north-east-down.
AXES = {
    "z": [[0, 1, 0], [1, 0, 0], [0, 0, -1]],
    "y": [[0, 1, 0], [0, 0, -1], [-1, 0, 0]],
    "-z": [[1, 0, 0], [0, 1, 0], [0, 0, 1]],
}


@dataclass(frozen=True, eq=False)
class Mesh(Obstacle):
    """A triangle soup. Planners see its sphere cover, or the triangles at a tolerance of 0."""

    tolerance: float | None
    _covers: dict[float, Shapes] = field(default_factory=dict, init=False, repr=False)

    def planning_shapes(self, safe_radius: float) -> Shapes:
        tolerance = safe_radius / 5 if self.tolerance is None else self.tolerance
        if tolerance == 0:
            return self.surfaces
        if tolerance not in self._covers:
            self._covers[tolerance] = Shapes(cover_surface(self.surfaces.triangles, tolerance))
        return self._covers[tolerance]

    def encloses(self, point: Vec) -> bool:
        return encloses(self.surfaces.triangles, point)


def read_mesh(file: Path, units: str | None, up: str | None) -> Floats:
    """Every triangle of every instance. `units` and `up` override what the file declares."""
    for key, value, known in (("units", units, METRES_PER_UNIT), ("up", up, AXES)):
        if value is not None and value.lower() not in known:
            raise InputError(f"{file}: {key} is '{value}'. {suggest(value, known)}")
    require_file(file, MAX_MESH_BYTES)
    import trimesh

    try:
        scene = trimesh.load_scene(file, process=False)
        triangles = np.array(scene.to_mesh().triangles, dtype=np.float64)
        declared = trimesh.units.unit_conversion(scene.units, "meters") if scene.units else 1.0
    except Exception as error:  # trimesh's readers fail with every kind of exception
        raise InputError(f"{file}: not a readable mesh ({error}). Export it again.") from None
    if not len(triangles) or not np.isfinite(triangles).all():
        raise InputError(f"{file}: no triangles, or coordinates that are not numbers.")
    metres = METRES_PER_UNIT[units.lower()] if units else declared
    return metres * triangles @ np.array(AXES[(up or _declared_up(file)).lower()], dtype=float)


def _declared_up(file: Path) -> str:
    suffix = file.suffix.lower()
    collada_y = suffix == ".dae" and re.search(rb"<up_axis>\s*Y_UP", file.read_bytes())
    return "y" if collada_y or suffix in (".glb", ".gltf") else "z"
