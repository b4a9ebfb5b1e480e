"""The bounding-volume tree over spheres and triangles: its layout, and how it is put together."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..numerics.compiled import Floats, Ints, helper
from ..numerics.helpers import inlined_helper
from ..numerics.reference import by_reference
from ..numerics.threads import map_slices
from .boxes.capsules import NO_CAPSULES, sort_into_bundles, wants_capsules
from .boxes.lattice import Lattice
from .boxes.nodes import HIGH, Singles, sort_into_nodes
from .boxes.nodes import LOW as LOW
from .vectors import Vec, row

RADIUS = 3
TRIANGLE, OWNER = 0, 1
END, COLUMNS = 0, 2
ROWS_PER_SLICE = 50_000


class Shapes(NamedTuple):
    """The primitives of one obstacle."""

    spheres: Floats = np.empty((0, 4))
    triangles: Floats = np.empty((0, 3, 3))


Surfaces = Shapes | Lattice


@by_reference
class Bvh(NamedTuple):
    """A tree of boxes in flat arrays, with up to eight children a node. Node 0 is the root.

    boxes: one row, the LOW corner and the HIGH corner of everything.
    child_boxes: per node and for each of those six coordinates, the children's side by side. They
        are measured from that LOW corner, in single precision. An unused child's box is empty.
    children: per node, each child: another node, or ~primitive, which is negative.
    child_capsules: tighter bounds for the first nodes, measured as the boxes are; or for none.
    spheres: a centre and RADIUS in the row of each primitive that is a sphere. Empty if none is.
    tags: per stored primitive, its row in `triangles` (-1 for a sphere) and its OWNER, the
        obstacle. Each lattice has a row too.
    triangles: three corners a row.
    lattice_points: the points of the lattices. Two primitives a point follow the stored ones, so
        read a primitive through `is_sphere`, `triangle_of` and `owner_of`.
    lattices: for each, the END of its points, its OWNER and its number of COLUMNS.
    """

    boxes: Floats
    child_boxes: Singles
    children: NDArray[np.int32]
    child_capsules: Singles
    spheres: Floats
    tags: NDArray[np.int32]
    triangles: Floats
    lattice_points: Floats
    lattices: Ints


def build_bvh(obstacles: Sequence[Surfaces]) -> Bvh:
    """One tree over all the primitives. An obstacle's place in the list is its owner number."""
    lattices = {n: each for n, each in enumerate(obstacles) if isinstance(each, Lattice)}
    stored = [Shapes() if isinstance(each, Lattice) else each for each in obstacles]
    spheres = _joined([each.spheres for each in stored], 4)
    triangles = _joined([each.triangles for each in stored], 9)
    corners = np.reshape([each.box for each in lattices.values()], (-1, 3))
    counts = [len(each.spheres) for each in stored] + [len(each.triangles) for each in stored]
    owners = np.array([*range(len(stored)), *range(len(stored)), *lattices], np.int32)
    owners = np.repeat(owners, np.array(counts + [1] * len(lattices), int))

    ends = np.vstack([corners, box_round(Shapes(spheres, triangles))])
    whole = np.nan_to_num(np.r_[np.fmin.reduce(ends), np.fmax.reduce(ends)])
    # Rounding in a box test must never hide a primitive that touches the box's face.
    slack = 1e-12 * (1 + np.abs(whole).max()) * np.repeat([-1.0, 1.0], 3)
    whole += slack
    spare = sum(each.node_count() for each in lattices.values())
    shift = slack - np.tile(whole[:HIGH], 2)
    extents = _extents(spheres, triangles, corners, shift)
    if wants_capsules(triangles.reshape(-1, 3, 3), len(extents)):
        faces = np.full((len(extents), 3, 3), np.nan)
        faces[len(spheres) :][: len(triangles)] = triangles.reshape(-1, 3, 3) - whole[:HIGH]
        nodes, order, capsules = sort_into_bundles(extents, faces, spare)
    else:
        (nodes, order), capsules = sort_into_nodes(extents, spare), NO_CAPSULES
    del extents

    tags = np.empty((len(order), 2), np.int32)
    tags[:, TRIANGLE], tags[:, OWNER] = np.maximum(order - len(spheres), -1), owners[order]
    table, root, points = [], len(nodes.children) - spare, 0
    sorted_children = nodes.children[:root]
    for item, (owner, lattice) in enumerate(lattices.items(), len(order) - len(lattices)):
        sorted_children[sorted_children == ~np.flatnonzero(order == item)[0]] = root
        lattice.fill(nodes, root, len(tags) + 2 * points, whole[:HIGH])
        root, points = root + lattice.node_count(), points + lattice.points[..., 0].size
        table.append((points, owner, lattice.points.shape[1]))
    return Bvh(
        whole[None],
        *nodes,
        capsules,
        spheres.take(order, axis=0, mode="clip") if len(spheres) else spheres,
        tags,
        triangles,
        _joined([each.points for each in lattices.values()], 3),
        np.array(table, np.int64).reshape(-1, 3),
    )


def box_round(surfaces: Surfaces) -> Floats:
    """The low and the high corner; NaN if there is nothing."""
    if isinstance(surfaces, Lattice):
        return surfaces.box
    centres, radii = surfaces.spheres[:, :RADIUS], surfaces.spheres[:, RADIUS:]
    corners = [np.full((1, 3), np.nan)]
    for points in (centres - radii, centres + radii, surfaces.triangles.reshape(-1, 3)):

        def of_rows(rows: slice, points: Floats = points) -> Floats:
            axes = points[rows].T.copy()
            return np.array([axes.min(axis=1), axes.max(axis=1)])

        corners += map_slices(of_rows, len(points), 3 * ROWS_PER_SLICE)
    return np.array([np.fmin.reduce(np.vstack(corners)), np.fmax.reduce(np.vstack(corners))])


def _joined(arrays: Sequence[Floats], width: int) -> Floats:
    """As rows, in the one layout that kernels are compiled for. A lone array is not copied."""
    rows = [array.reshape(-1, width) for array in arrays if len(array)] or [np.empty((0, width))]
    return np.require(
        rows[0] if len(rows) == 1 else np.concatenate(rows), np.float64, ("C", "A", "W")
    )


def _extents(spheres: Floats, triangles: Floats, corners: Floats, shift: Floats) -> Singles:
    """The box of each sphere, each triangle and each pair of corners, plus `shift`."""
    extents = np.empty((len(spheres) + len(triangles) + len(corners) // 2, 6), np.float32)
    of_spheres, of_triangles, rest = np.split(extents, np.cumsum([len(spheres), len(triangles)]))
    centres, radii = spheres[:, :RADIUS], spheres[:, RADIUS:]
    of_spheres[:] = np.hstack([centres - radii, centres + radii]) + shift
    rest[:] = corners.reshape(-1, 6) + shift

    def fill(rows: slice) -> None:
        a, b, c = triangles[rows].T.copy().reshape(3, 3, -1)
        sides = np.vstack([np.minimum(np.minimum(a, b), c), np.maximum(np.maximum(a, b), c)])
        of_triangles[rows] = (sides + shift[:, None]).T

    map_slices(fill, len(triangles), ROWS_PER_SLICE // 5)
    return extents


def owners_of(tree: Bvh, primitives: Ints) -> Ints:
    owners, points = np.empty(len(primitives), np.int64), (primitives - len(tree.tags)) // 2
    owners[points < 0] = tree.tags[primitives[points < 0], OWNER]
    lattices = np.searchsorted(tree.lattices[:, END], points[points >= 0], "right")
    owners[points >= 0] = tree.lattices[lattices, OWNER]
    return owners


@helper
def is_sphere(tree: Bvh, primitive: int) -> bool:
    return primitive < len(tree.spheres) and tree.tags[primitive, TRIANGLE] < 0


@helper
def _lattice_of(tree: Bvh, primitive: int) -> int:
    lattice = 0
    while primitive - len(tree.tags) >= 2 * tree.lattices[lattice, END]:
        lattice += 1
    return lattice


@helper
def owner_of(tree: Bvh, primitive: int) -> int:
    if primitive < len(tree.tags):
        return int(tree.tags[primitive, OWNER])
    return tree.lattices[_lattice_of(tree, primitive), OWNER]


@inlined_helper
def triangle_of(tree: Bvh, primitive: int) -> tuple[Vec, Vec, Vec]:
    """The corners of a primitive that is not a sphere."""
    if primitive < len(tree.tags):
        t = tree.triangles[tree.tags[primitive, TRIANGLE]]
        return (t[0], t[1], t[2]), (t[3], t[4], t[5]), (t[6], t[7], t[8])
    points, number = tree.lattice_points, primitive - len(tree.tags)
    first, second_half = number >> 1, number & 1
    below = first + tree.lattices[_lattice_of(tree, primitive), COLUMNS]
    a, b, c, d = (
        row(points, first),
        row(points, below),
        row(points, below + 1),
        row(points, first + 1),
    )
    if a[2] + c[2] > b[2] + d[2]:
        a, b, c, d = d, a, b, c
    return (a, c, d) if second_half else (a, b, c)
