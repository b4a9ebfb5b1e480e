"""From a scene file, or a built-in scene's name, to a `Scene`."""

import math
import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ..files.builtins import find_file, list_builtins
from ..files.documents import read_document
from ..files.errors import InputError
from ..files.progress import log
from ..geometry.compiled import Floats
from ..geometry.flow import Flow
from ..geometry.frames import from_attitude
from ..geometry.tree import Shapes
from ..geometry.vectors import Vec, as_vec
from .bathymetry import read_bathymetry
from .covering import read_spheres
from .generators import generate, is_generated
from .meshes import Mesh, read_mesh
from .obstacles import Box, Obstacle, box_triangles
from .origin import Origin
from .scene import Scene
from .schema import FORMAT, CurrentEntry, SceneFile, SeabedEntry, StopEntry, Triple
from .seabed import flat_seabed, grid_seabed

SITES = Path(__file__).parent / "sites"
MAX_RANGE = 1_000_000.0
LEAST_ROOM = 50.0
LEAST_RIM = 20.0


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
    origin = _origin(entries)
    stops = [_locate(stop, origin) for stop in (entries.start, *entries.via, entries.goal)]
    surface = 0.0 - origin.depth if origin else 0.0 if entries.seabed else -math.inf
    bounds = _bounds(entries, surface)
    obstacles = list(_obstacles(entries, file.parent))
    if entries.seabed:
        region = _region(bounds, stops, obstacles)
        obstacles += _seabed(entries.seabed, file.parent, origin, region, entries.safe_radius)
    named = (*entries.spheres, *entries.mesh, entries.seabed)
    vehicle_file = file.parent / entries.vehicle
    names_a_file = bool(vehicle_file.suffix) or os.path.isfile(vehicle_file)
    return Scene(
        name=entries.name or file.stem,
        source=source,
        start=stops[0],
        goal=stops[-1],
        via=tuple(stops[1:-1]),
        start_heading=_radians(entries.start_heading),
        start_pitch=_radians(entries.start_pitch),
        goal_heading=_radians(entries.goal_heading),
        goal_pitch=_radians(entries.goal_pitch),
        vehicle=str(vehicle_file.absolute()) if names_a_file else entries.vehicle,
        speed=entries.speed,
        safe_radius=entries.safe_radius,
        margin=entries.margin,
        bounds=bounds,
        origin=origin,
        obstacles=tuple(obstacles),
        flow=_flow(entries.current),
        files=tuple(str(file.parent / entry.file) for entry in named if entry and entry.file),
    )


def _origin(entries: SceneFile) -> Origin | None:
    if place := entries.origin:
        return Origin(place.lat, place.lon, place.depth)
    if isinstance(start := entries.start, StopEntry):
        log.info("The scene gives no origin, so [0, 0, 0] is the sea surface above the start.")
        return Origin(start.lat, start.lon)
    return None


def _locate(stop: Triple | StopEntry, origin: Origin | None) -> Vec:
    if not isinstance(stop, StopEntry):
        return stop
    if origin is None:
        raise InputError(
            "a point is given by lat and lon, but the scene has no origin. "
            "Add origin = { lat = ..., lon = ... }."
        )
    point = origin.to_local([stop.lat, stop.lon, stop.depth])[0]
    if (distance := math.hypot(point[0], point[1])) > MAX_RANGE:
        raise InputError(
            f"lat = {stop.lat:g}, lon = {stop.lon:g} is {distance / 1000:,.0f} km from the origin, "
            f"over the limit of {MAX_RANGE / 1000:,.0f} km. Are lat and lon swapped?"
        )
    return as_vec(point)


def _region(bounds: tuple[Vec, Vec], stops: list[Vec], obstacles: list[Obstacle]) -> Floats:
    """The corners, north and east, of the bounds, or else of a generous box round the scene."""
    points = np.vstack([stops, *(obstacle.extent() for obstacle in obstacles)])[:, :2]
    room = max(LEAST_ROOM, np.ptp(points, axis=0).max())
    generous = [points.min(axis=0) - room, points.max(axis=0) + room]
    given = np.array(bounds)[:, :2]
    return np.where(np.isfinite(given), given, generous)


def _seabed(
    entry: SeabedEntry, folder: Path, origin: Origin | None, region: Floats, radius: float | None
) -> list[Obstacle]:
    surface = -origin.depth if origin else 0.0
    if entry.file is None and entry.depth is not None:
        if any((entry.crs, entry.positive, entry.units, entry.variable)):
            raise InputError(
                "seabed: depth is in metres, and takes no other key. Remove the others."
            )
        return [flat_seabed(surface + entry.depth)]
    if entry.file is None or entry.depth is not None:
        raise InputError("seabed: give either file or depth.")
    # The walls round the part that is read must not keep a path from the bounds.
    rim = max(LEAST_RIM, 2 * (radius or 0.0))
    nodes = read_bathymetry(folder / entry.file, entry, origin, region + [[-rim], [rim]])
    return grid_seabed(entry.file, nodes + [0, 0, surface], region, surface)


def _radians(degrees: float | None) -> float | None:
    return None if degrees is None else math.radians(degrees)


def _axes(rotation: Triple) -> Floats:
    return np.array(from_attitude(as_vec(np.radians(rotation))))


def _bounds(entries: SceneFile, surface: float) -> tuple[Vec, Vec]:
    ranges = []
    for axis, least in (("north", -math.inf), ("east", -math.inf), ("down", surface)):
        low, high = getattr(entries.bounds, axis) or (least, math.inf)
        if low > high:
            raise InputError(f"bounds: {axis} is [{low:g}, {high:g}]. Put the smaller one first.")
        if high < least:
            raise InputError(f"bounds: down is [{low:g}, {high:g}], all above the sea surface.")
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
