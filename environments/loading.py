"""From a scene file, or a built-in scene's name, to a `Scene`."""

import math
import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ..files.builtins import find_file, list_builtins
from ..files.documents import read_document
from ..files.errors import InputError
from ..geometry.compiled import Floats
from ..geometry.flow import Flow
from ..geometry.frames import from_attitude
from ..geometry.tree import Shapes
from ..geometry.vectors import Vec, as_vec
from .covering import read_spheres
from .generators import generate, is_generated
from .meshes import Mesh, read_mesh
from .obstacles import Box, Obstacle, box_triangles
from .origin import Origin
from .scene import Scene
from .schema import FORMAT, CurrentEntry, SceneFile, Triple

SITES = Path(__file__).parent / "sites"


def builtin_scenes() -> dict[str, str]:
    """The built-in scenes' names, each with a line about it."""
    return list_builtins(SITES)


def scene_file(source: str | os.PathLike[str]) -> Path:
    return find_file(source, SITES, "scene")


def load_scene(source: str | os.PathLike[str]) -> Scene:
    """Read a scene file (TOML or JSON), or a built-in scene by name. Raises `InputError`."""
    file = scene_file(source)
    entries = read_document(file, SceneFile, FORMAT)
    try:
        return _build(entries, file, os.fspath(source))
    except InputError as error:
        raise InputError(f"{os.fspath(source)}: {error}") from None


def _build(entries: SceneFile, file: Path, source: str) -> Scene:
    place = entries.origin
    origin = Origin(place.lat, place.lon, place.depth) if place else None
    vehicle_file = file.parent / entries.vehicle
    names_a_file = bool(vehicle_file.suffix) or os.path.isfile(vehicle_file)
    return Scene(
        name=entries.name or file.stem,
        source=source,
        start=entries.start,
        goal=entries.goal,
        via=tuple(entries.via),
        start_heading=_radians(entries.start_heading),
        start_pitch=_radians(entries.start_pitch),
        goal_heading=_radians(entries.goal_heading),
        goal_pitch=_radians(entries.goal_pitch),
        vehicle=str(vehicle_file.absolute()) if names_a_file else entries.vehicle,
        speed=entries.speed,
        safe_radius=entries.safe_radius,
        margin=entries.margin,
        bounds=_bounds(entries, origin),
        origin=origin,
        obstacles=tuple(_obstacles(entries, file.parent)),
        flow=_flow(entries.current),
        files=tuple(str(file.parent / entry.file) for entry in (*entries.spheres, *entries.mesh)),
    )


def _radians(degrees: float | None) -> float | None:
    return None if degrees is None else math.radians(degrees)


def _axes(rotation: Triple) -> Floats:
    return np.array(from_attitude(as_vec(np.radians(rotation))))


def _bounds(entries: SceneFile, origin: Origin | None) -> tuple[Vec, Vec]:
    surface = -origin.depth if origin else -math.inf
    ranges = []
    for axis, least in (("north", -math.inf), ("east", -math.inf), ("down", surface)):
        low, high = getattr(entries.bounds, axis) or (least, math.inf)
        if low > high:
            raise InputError(f"bounds: {axis} is [{low:g}, {high:g}]. Put the smaller one first.")
        ranges.append((max(low, least), high))
    low, high = zip(*ranges)
    return as_vec(low), as_vec(high)


def _flow(layers: list[CurrentEntry]) -> Flow:
    if not layers:
        return Flow()
    layers = sorted(layers, key=lambda layer: layer.down)
    downs = np.array([layer.down for layer in layers])
    for down in downs[1:][np.diff(downs) == 0][:1]:
        raise InputError(f"current: two layers are at down = {down:g}. Keep one.")
    return Flow(downs, np.array([layer.velocity for layer in layers]))


def _obstacles(entries: SceneFile, folder: Path) -> Iterator[Obstacle]:
    for number, sphere in enumerate(entries.sphere, 1):
        yield Obstacle(f"sphere {number}", Shapes(np.array([[*sphere.center, sphere.radius]])))
    for spheres in entries.spheres:
        name = spheres.file
        rows = generate(name).spheres if is_generated(name) else read_spheres(folder / name)
        yield Obstacle(f"spheres '{name}'", Shapes(rows))
    for number, box in enumerate(entries.box, 1):
        placed = np.array(box.center), np.array(box.size), _axes(box.rotation)
        yield Box(f"box {number}", Shapes(triangles=box_triangles(*placed)), *placed)
    for mesh in entries.mesh:
        if is_generated(mesh.file):
            triangles = generate(mesh.file).triangles
        else:
            triangles = read_mesh(folder / mesh.file, mesh.units, mesh.up)
        triangles = triangles @ _axes(mesh.rotation) + mesh.position
        yield Mesh(f"mesh '{mesh.file}'", Shapes(triangles=triangles), mesh.tolerance)
