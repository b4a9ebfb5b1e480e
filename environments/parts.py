"""The things in a scene, as Python gives them. Metres, radians and north-east-down."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..files.documents import MAX_MAGNITUDE
from ..files.errors import InputError, require_range
from ..geometry.bvh import Shapes
from ..geometry.flow import Flow
from ..geometry.frames import from_attitude
from ..geometry.vectors import ZERO, Vec, as_vec
from ..numerics.compiled import Floats
from .coordinates.placement import Placement, Raw, Stated
from .coordinates.surroundings import Surroundings
from .coordinates.units import metres_per
from .obstacles.obstacle import BoxObstacle, Obstacle, box_triangles
from .obstacles.placed import cloud_obstacle, mesh_obstacle
from .obstacles.seabed import flat_seabed, grid_seabed
from .obstacles.zone import make_zone, require_valid
from .typed_places import (
    require_plausible_centre,
    require_plausible_outline,
    require_zone_depths,
)


@dataclass(frozen=True, eq=False)
class Sphere:
    """A solid ball; or many, from rows of centres and one radius or one each."""

    center: ArrayLike
    radius: ArrayLike
    _: KW_ONLY
    name: str | None = None

    def _build(self, name: str, around: Surroundings) -> Obstacle:
        centres, radii = _rows("center", self.center), _numbers("radius", self.radius)
        if radii.shape not in ((), (len(centres),)) or radii.min() < 0:
            raise InputError("radius: give one of 0 or more, or one for each centre.")
        if len(centres) == 1:
            require_plausible_centre(centres[0], radii.max(), around)
        return Obstacle(name, Shapes(np.column_stack([centres, np.full(len(centres), radii)])))


@dataclass(frozen=True, eq=False)
class Box:
    """A solid box. `size` is along its own axes, and `rotation` is its roll, pitch and yaw."""

    center: ArrayLike
    size: ArrayLike
    rotation: ArrayLike = ZERO
    _: KW_ONLY
    name: str | None = None

    def _build(self, name: str, around: Surroundings) -> Obstacle:
        centre, size = np.array([as_triple("center", self.center), as_triple("size", self.size)])
        if size.min() < 0:
            raise InputError("size: give three lengths of 0 or more.")
        require_plausible_centre(centre, size.max(), around)
        placed = centre, size, _axes(self.rotation)
        return BoxObstacle(name, Shapes(triangles=box_triangles(*placed)), *placed)


@dataclass(frozen=True, eq=False)
class Mesh:
    """A `trimesh.Trimesh`, or every instance in a `trimesh.Scene`. It need not be closed.

    units: of its coordinates; by default those that it declares, or metres.
    up: its upward axis. With `z`, x is east and y north. With `-z` it is north-east-down already.
        What was loaded from glTF has `y`.
    position, rotation: where its own origin goes, after a roll, pitch and yaw about that.
    tolerance: how far the planners' spheres may stand out of it; 0 plans on its triangles.
    scale: one factor, or one for each of its own axes.
    crs: the map that its x and y are on, such as "EPSG:25833"; or "local" for none.
    water_level: the height of the sea's surface above its zero, in metres.
    positive: "down" if its heights are depths.

    One that looks misplaced is refused, as in a scene file.
    """

    mesh: Any
    _: KW_ONLY
    units: str | None = None
    up: str = "z"
    position: ArrayLike = ZERO
    rotation: ArrayLike = ZERO
    tolerance: float | None = None
    name: str | None = None
    scale: ArrayLike | None = None
    crs: str | None = None
    water_level: float | None = None
    positive: str | None = None

    def _build(self, name: str, around: Surroundings) -> Obstacle:
        import trimesh

        if not isinstance(self.mesh, trimesh.Trimesh | trimesh.Scene):
            raise InputError("give a trimesh.Trimesh or a trimesh.Scene.")
        whole = self.mesh.to_mesh() if isinstance(self.mesh, trimesh.Scene) else self.mesh
        if not len(whole.faces):
            raise InputError("it has no faces. Give a point cloud as Points.")
        metres = metres_per(self.mesh.units) if self.mesh.units and not self.units else None
        raw = Raw(_numbers("its corners", whole.triangles), Stated(None, metres, metres))
        position = as_triple("position", self.position)
        keys = Placement(
            crs=self.crs,
            positive=self.positive,
            units=self.units,
            up=None if self.up == "z" else self.up,
            scale=None if self.scale is None else as_scale(self.scale),
            rotation=as_triple("rotation", self.rotation),
            position=position if any(position) else None,
            water_level=_level(self.water_level),
        )
        return mesh_obstacle(name, name, raw, keys, around, _tolerance(self.tolerance))


@dataclass(frozen=True, eq=False)
class Points:
    """A scan, as rows of north, east and down. Each is a ball of `radius`, which should close the
    gaps between them. `tolerance`, `crs` and `water_level` are as for `Mesh`: on a map, the rows
    are northing or latitude, easting or longitude, and depth. With `positive="up"`,
    the last is height.
    """

    points: ArrayLike
    radius: float = 0.1
    _: KW_ONLY
    tolerance: float | None = None
    name: str | None = None
    crs: str | None = None
    water_level: float | None = None
    positive: str | None = None

    def _build(self, name: str, around: Surroundings) -> Obstacle:
        require_range("radius", self.radius, 0, MAX_MAGNITUDE)
        raw = Raw(
            _rows("points", self.points), Stated(up="-z", positive="down", vertical_metres=1.0)
        )
        keys = Placement(crs=self.crs, positive=self.positive, water_level=_level(self.water_level))
        return cloud_obstacle(
            name, name, raw, keys, around, _tolerance(self.tolerance), self.radius
        )


@dataclass(frozen=True, eq=False)
class Zone:
    """A place to keep out of: a shapely polygon or multipolygon whose x is north and y east.

    down: its top and bottom; by default all depths.
    """

    polygon: Any
    down: tuple[float, float] | None = None
    _: KW_ONLY
    name: str | None = None

    def _build(self, name: str, around: Surroundings) -> Obstacle:
        import shapely

        if not isinstance(self.polygon, shapely.Polygon | shapely.MultiPolygon) or not self.polygon:
            raise InputError("give a shapely Polygon or MultiPolygon that is not empty.")
        if self.down is not None and _numbers("down", self.down).shape != (2,):
            raise InputError("down: give its top and its bottom.")
        down = None if self.down is None else (float(self.down[0]), float(self.down[1]))
        polygon = require_valid(shapely.force_2d(self.polygon))
        require_plausible_outline(np.reshape(polygon.bounds, (2, 2)), around)
        zone = make_zone(name, [polygon], down, around.level)
        require_zone_depths(zone, around)
        return zone


@dataclass(frozen=True, eq=False)
class Seabed:
    """The depth below the sea surface: one number, or a grid with `depth[i, j]` at `north[i]` and
    `east[j]`. NaN, and all that lies beyond the grid, is uncharted and so blocked.
    """

    depth: ArrayLike
    north: ArrayLike | None = None
    east: ArrayLike | None = None

    def _build(self, around: Surroundings, others: list[Obstacle]) -> list[Obstacle]:
        depth = _numbers("depth", self.depth, blanks=True)
        if not depth.ndim:
            require_range("depth", float(depth), 1e-3)
            return flat_seabed(float(depth), around.region(others), around.surface)
        axes = _numbers("north", self.north), _numbers("east", self.east)
        if depth.shape != axes[0].shape + axes[1].shape or not all(map(_is_axis, axes)):
            raise InputError("give north and east in order, with a row of depths for each north.")
        if not np.any(depth > 0):
            raise InputError("none of it is under water. Give depths, which are positive down.")
        nodes = np.empty((*depth.shape, 3))
        nodes[..., 0], nodes[..., 1] = axes[0][:, None], axes[1]
        np.add(depth, around.surface, out=nodes[..., 2])
        corners = np.array([(axis.min(), axis.max()) for axis in axes]).T
        given = np.array(around.bounds)[:, :2]
        region = np.where(np.isfinite(given), given, corners)
        return grid_seabed("grid", nodes, region, around.surface)


@dataclass(frozen=True, eq=False)
class Current:
    """The water's velocity, north, east and down, in m/s: one for all depths, or a row for each of
    `down`. It is linear between those layers, and constant beyond them.
    """

    velocity: ArrayLike
    down: ArrayLike = 0.0

    def flow(self) -> Flow:
        velocities = _rows("current: velocity", self.velocity)
        downs = np.atleast_1d(_numbers("current: down", self.down))
        if downs.shape != (len(velocities),):
            raise InputError("current: give a down for each velocity.")
        order = np.argsort(downs)
        for down in downs[order][1:][np.diff(downs[order]) == 0][:1]:
            raise InputError(f"current: two layers are at down = {down:g}. Keep one.")
        return Flow(downs[order], velocities[order])


def build_parts(parts: Iterable[object], around: Surroundings) -> tuple[Obstacle, ...]:
    """Obstacles pass as they are. The seabed comes last, as it reaches round all the rest."""
    obstacles, counts = [], Counter()
    for part in sorted(parts, key=lambda part: isinstance(part, Seabed)):
        kind = type(part).__name__.lower()
        counts[kind] += 1
        name = f"{kind} {counts[kind]}"
        try:
            if isinstance(part, Obstacle):
                obstacles.append(part)
            elif isinstance(part, Seabed):
                obstacles += part._build(around, obstacles)
            elif isinstance(part, Sphere | Box | Mesh | Points | Zone):
                obstacles.append(part._build(part.name or name, around))
            else:
                raise InputError("an obstacle is a Sphere, Box, Mesh, Points, Zone or Seabed.")
        except InputError as error:
            raise InputError(f"{name}: {str(error).removeprefix(f'{name}: ')}") from None
    return tuple(obstacles)


def as_scale(values: Any) -> Vec:
    if (array := _numbers("scale", values)).shape not in ((), (3,)):
        raise InputError("scale: give one number, or three.")
    return as_vec(array * np.ones(3))


def as_triple(name: str, values: Any) -> Vec:
    if (array := _numbers(name, values)).shape != (3,):
        raise InputError(f"{name}: give three numbers.")
    return as_vec(array)


def _numbers(name: str, values: Any, blanks: bool = False) -> Floats:
    try:
        array = np.ma.filled(np.ma.array(values, dtype=np.float64), math.nan)
    except (TypeError, ValueError):
        array = np.empty(0)
    if not array.size or not np.all((np.abs(array) <= MAX_MAGNITUDE) | (blanks & np.isnan(array))):
        raise InputError(f"{name}: give finite numbers within ±{MAX_MAGNITUDE:g}.")
    return np.array(array, order="C")


def _rows(name: str, values: Any) -> Floats:
    rows = np.atleast_2d(_numbers(name, values))
    if rows.shape[1:] != (3,):
        raise InputError(f"{name}: give north, east and down, or rows of them.")
    return rows


def _axes(rotation: ArrayLike) -> Floats:
    return np.array(from_attitude(as_triple("rotation", rotation)))


def _level(water_level: float | None) -> float | None:
    if water_level is not None:
        require_range("water_level", water_level, -MAX_MAGNITUDE, MAX_MAGNITUDE)
    return water_level


def _tolerance(tolerance: float | None) -> float | None:
    if tolerance is not None:
        require_range("tolerance", tolerance, 0, MAX_MAGNITUDE)
    return tolerance


def _is_axis(places: Floats) -> bool:
    return places.ndim == 1 and len(places) > 1 and abs(np.sign(np.diff(places)).mean()) == 1
