"""Spheres of one radius, centred on a triangle soup, that together contain all of it.

Each triangle is tiled with small rectangles. A sphere is convex, so it contains a tile if it
contains the tile's corners. A tile that no sphere contains yet gets a new one, centred on the
triangle, which therefore stands out by no more than its radius.
"""

import math
from typing import NamedTuple

import numpy as np

from ..files.errors import InputError
from ..files.progress import report_progress
from ..geometry.compiled import Floats, Ints, helper, kernel
from ..geometry.vectors import Vec, along, between, clamp, distance, dot, row, set_row, sub, unit

MAX_SPHERES = 5_000_000
# A tile's side, in radii. Three by three tiles just fit in a sphere.
TILE = 0.47
TILES_PER_SLICE = 500_000
COUNT, TRIANGLE, COLUMN = range(3)


class _Grid(NamedTuple):
    """Sphere centres hashed by cells one diameter wide, chained through `following`."""

    radius: float
    centres: Floats
    following: Ints
    heads: Ints
    cursor: Ints


class _Face(NamedTuple):
    """A triangle in its own plane: corners at (0, 0), (base, 0) and (apex, height)."""

    origin: Vec
    x_axis: Vec
    y_axis: Vec
    base: float
    apex: float
    height: float


def cover_surface(triangles: Floats, tolerance: float) -> Floats:
    """Rows of centre and radius. Every point of every triangle is inside one of them."""
    corner = triangles.min(axis=(0, 1))
    local = (triangles - corner).reshape(-1, 3)
    edges = triangles - np.roll(triangles, 1, axis=1)
    area = np.linalg.norm(np.cross(edges[:, 0], edges[:, 1]), axis=1).sum() / 2
    if area / tolerance**2 > 2 * MAX_SPHERES:
        raise _too_many(tolerance, math.sqrt(1.5 * area / MAX_SPHERES))
    expected = min(area / tolerance**2 + len(triangles), MAX_SPHERES)
    grid = _Grid(
        float(tolerance),
        np.empty((MAX_SPHERES, 3)),
        np.empty(MAX_SPHERES, np.int64),
        np.full(2 ** math.ceil(math.log2(expected + 2**16)), -1),
        np.zeros(3, np.int64),
    )
    while grid.cursor[TRIANGLE] < len(triangles):
        report_progress("Covering the mesh", grid.cursor[TRIANGLE] / len(triangles))
        _cover_some(local, grid)
        if grid.cursor[COUNT] == MAX_SPHERES:
            raise _too_many(tolerance, 2 * tolerance)
    centres = grid.centres[: grid.cursor[COUNT]] + corner
    return np.column_stack([centres, np.full(len(centres), tolerance)])


def _too_many(tolerance: float, enough: float) -> InputError:
    return InputError(
        f"A tolerance of {tolerance:g} m needs over {MAX_SPHERES:,} spheres. "
        f"Check the mesh's units, or try a tolerance of {enough:.2g} m."
    )


@helper
def _bucket(grid: _Grid, point: Vec, shift: Vec) -> int:
    x = math.floor(0.5 * (point[0] / grid.radius + shift[0]))
    y = math.floor(0.5 * (point[1] / grid.radius + shift[1]))
    z = math.floor(0.5 * (point[2] / grid.radius + shift[2]))
    return (x * 73856093 ^ y * 19349663 ^ z * 83492791) & (len(grid.heads) - 1)


@helper
def _contains(grid: _Grid, centre: Vec, tile: tuple[Vec, Vec, Vec, Vec]) -> bool:
    # The shortfall leaves room for rounding, here and in a written file.
    reach = grid.radius * 0.999
    for corner in tile:  # noqa: SIM110
        if dot(sub(corner, centre), sub(corner, centre)) > reach * reach:
            return False
    return True


@helper
def _is_covered(grid: _Grid, tile: tuple[Vec, Vec, Vec, Vec]) -> bool:
    newest = int(grid.cursor[COUNT]) - 1
    if newest >= 0 and _contains(grid, row(grid.centres, newest), tile):
        return True
    for octant in range(8):
        shift = (2.0 * (octant & 1) - 1.0, (octant & 2) - 1.0, 0.5 * (octant & 4) - 1.0)
        sphere = int(grid.heads[_bucket(grid, tile[0], shift)])
        while sphere >= 0:
            if _contains(grid, row(grid.centres, sphere), tile):
                return True
            sphere = int(grid.following[sphere])
    return False


@helper
def _add_sphere(grid: _Grid, centre: Vec) -> None:
    new, bucket = grid.cursor[COUNT], _bucket(grid, centre, (0.0, 0.0, 0.0))
    if new < len(grid.centres):
        set_row(grid.centres, new, centre)
        grid.following[new], grid.heads[bucket] = grid.heads[bucket], new
        grid.cursor[COUNT] += 1


@helper
def _flatten(a: Vec, b: Vec, c: Vec) -> _Face:
    """With the longest edge as its base, a sliver takes a single row of tiles."""
    if distance(b, c) > max(distance(a, b), distance(c, a)):
        a, b, c = b, c, a
    elif distance(c, a) > distance(a, b):
        a, b, c = c, a, b
    x_axis = unit(sub(b, a))
    apex = dot(sub(c, a), x_axis)
    foot = along(a, x_axis, apex)
    return _Face(a, x_axis, unit(sub(c, foot)), distance(a, b), apex, distance(c, foot))


@helper
def _height_at(face: _Face, x: float) -> float:
    if x < face.apex:
        return face.height * x / face.apex
    return face.height * (1.0 - (x - face.apex) / max(face.base - face.apex, 1e-12))


@helper
def _in_plane(face: _Face, x: float, y: float) -> Vec:
    return along(along(face.origin, face.x_axis, x), face.y_axis, y)


@helper
def _on_face(face: _Face, x: float, y: float) -> Vec:
    x = clamp(x, 0.0, face.base)
    return _in_plane(face, x, clamp(y, 0.0, _height_at(face, x)))


@helper
def _cover_column(grid: _Grid, face: _Face, left: float, side: float) -> int:
    right = min(left + side, face.base)
    tallest = clamp(face.apex, left, right)
    height = _height_at(face, tallest)
    tiles = max(1, math.ceil(height / side))
    for index in range(tiles):
        low, high = index * side, min((index + 1) * side, height)
        tile = (
            _in_plane(face, left, low),
            _in_plane(face, right, low),
            _in_plane(face, left, high),
            _in_plane(face, right, high),
        )
        if not _is_covered(grid, tile):
            # Placed ahead, the sphere also takes the tiles that come next.
            centre = _on_face(face, left + 1.5 * side, low + 1.5 * side)
            if not _contains(grid, centre, tile):
                centre = _on_face(face, tallest, 0.5 * (low + high))
            _add_sphere(grid, centre)
    return tiles


@kernel
def _cover_some(corners: Floats, grid: _Grid) -> None:
    """Cover one slice's worth of tiles, from where the cursor stands."""
    cursor, side, tiles = grid.cursor, TILE * grid.radius, 0
    while tiles < TILES_PER_SLICE and 3 * cursor[TRIANGLE] < len(corners):
        first = 3 * cursor[TRIANGLE]
        a, b, c = row(corners, first), row(corners, first + 1), row(corners, first + 2)
        face = _flatten(a, b, c)
        if face.base > side:
            tiles += _cover_column(grid, face, cursor[COLUMN] * side, side)
        elif not _is_covered(grid, (a, b, c, c)):
            _add_sphere(grid, between(a, between(b, c, 0.5), 2.0 / 3.0))
        tiles += 1
        cursor[COLUMN] += 1
        if cursor[COLUMN] * side >= face.base:
            cursor[TRIANGLE], cursor[COLUMN] = cursor[TRIANGLE] + 1, 0
