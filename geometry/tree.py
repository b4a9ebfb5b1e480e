"""The bounding-volume tree over spheres and triangles: its layout, and how it is built."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .compiled import Floats, Ints, helper, kernel

LEAF_SIZE = 4
# Deeper than this, nodes split by count, so that no walk can outgrow its stack.
MAX_SPATIAL_DEPTH = 64

LOW, HIGH = 0, 3
FIRST, COUNT = 0, 1
RADIUS = 3
TRIANGLE, OWNER = 0, 1


class Shapes(NamedTuple):
    """The primitives of one obstacle."""

    spheres: Floats = np.empty((0, 4))
    triangles: Floats = np.empty((0, 3, 3))


class Tree(NamedTuple):
    """A binary tree of boxes in flat arrays. Node 0 is the root.

    boxes: per node, the LOW corner and the HIGH corner.
    nodes: per node, FIRST and COUNT. A leaf holds COUNT primitives from FIRST on. An inner node
        has a COUNT of -1, and its children are FIRST and FIRST + 1.
    spheres: per primitive, a centre and RADIUS: the sphere itself, or one round the triangle.
    tags: per primitive, its row in `triangles` (-1 for a sphere) and its OWNER, the obstacle.
    triangles: three corners a row.
    """

    boxes: Floats
    nodes: NDArray[np.int32]
    spheres: Floats
    tags: NDArray[np.int32]
    triangles: Floats


def build_tree(obstacles: Sequence[Shapes]) -> Tree:
    """One tree over all the primitives. An obstacle's place in the list is its owner number."""
    spheres = np.concatenate([np.empty((0, 4)), *(shapes.spheres for shapes in obstacles)])
    triangles = np.concatenate([np.empty((0, 3, 3)), *(shapes.triangles for shapes in obstacles)])
    numbers = np.arange(len(obstacles))
    tags = np.full((len(spheres) + len(triangles), 2), -1, np.int32)
    tags[: len(spheres), OWNER] = np.repeat(numbers, [len(s.spheres) for s in obstacles] or 0)
    tags[len(spheres) :, OWNER] = np.repeat(numbers, [len(s.triangles) for s in obstacles] or 0)
    tags[len(spheres) :, TRIANGLE] = np.arange(len(triangles))

    centres, radii = spheres[:, :RADIUS], spheres[:, RADIUS:]
    low, high = triangles.min(axis=1), triangles.max(axis=1)
    middle = (low + high) / 2
    reach = np.linalg.norm(triangles - middle[:, None], axis=2).max(axis=1)
    round_triangles = np.column_stack([middle, reach + 1e-8])
    extents = np.block([[centres - radii, centres + radii], [low, high]])

    most_nodes = 2 * len(tags) + 1
    boxes, nodes = np.zeros((most_nodes, 6)), np.zeros((most_nodes, 2), np.int32)
    order = np.arange(len(tags))
    used = _split_nodes(extents, order, boxes, nodes, np.zeros(most_nodes, np.int64))
    # Rounding in a box test must never hide a primitive that touches the box's face.
    padding = 1e-12 * (1 + np.abs(boxes[0]).max()) * np.repeat([-1.0, 1.0], 3)
    return Tree(
        boxes[:used] + padding,
        nodes[:used].copy(),
        np.concatenate([spheres, round_triangles])[order],
        tags[order],
        triangles.reshape(-1, 9),
    )


@kernel
def _split_nodes(
    extents: Floats, order: Ints, boxes: Floats, nodes: NDArray[np.int32], depths: Ints
) -> int:
    """Fill `boxes` and `nodes`, sorting `extents` and `order` to match. Returns the node count."""
    nodes[0, COUNT] = len(order)
    node, used = 0, 1
    while node < used and len(order) > 0:
        first, count = int(nodes[node, FIRST]), int(nodes[node, COUNT])
        axis, middle = _fit_box(extents, first, count, boxes, node)
        if count > LEAF_SIZE:
            below = _partition(extents, order, first, count, axis, middle)
            if below == 0 or below == count or depths[node] >= MAX_SPATIAL_DEPTH:
                below = count // 2
            nodes[used, FIRST], nodes[used, COUNT] = first, below
            nodes[used + 1, FIRST], nodes[used + 1, COUNT] = first + below, count - below
            depths[used] = depths[used + 1] = depths[node] + 1
            nodes[node, FIRST], nodes[node, COUNT] = used, -1
            used += 2
        node += 1
    return used


@helper
def _fit_box(
    extents: Floats, first: int, count: int, boxes: Floats, node: int
) -> tuple[int, float]:
    """Set the node's box. Returns the axis on which the centres spread most, and their middle."""
    widest_axis, widest, middle = 0, -1.0, 0.0
    for axis in range(3):
        low, high, least, most = np.inf, -np.inf, np.inf, -np.inf
        for item in range(first, first + count):
            item_low, item_high = extents[item, LOW + axis], extents[item, HIGH + axis]
            centre = 0.5 * (item_low + item_high)
            low, high = min(low, item_low), max(high, item_high)
            least, most = min(least, centre), max(most, centre)
        boxes[node, LOW + axis], boxes[node, HIGH + axis] = low, high
        if most - least > widest:
            widest_axis, widest, middle = axis, most - least, 0.5 * (least + most)
    return widest_axis, middle


@helper
def _partition(
    extents: Floats, order: Ints, first: int, count: int, axis: int, middle: float
) -> int:
    """Move the items whose centres lie below `middle` to the front, and count them."""
    free = first
    for item in range(first, first + count):
        if extents[item, LOW + axis] + extents[item, HIGH + axis] < 2.0 * middle:
            order[item], order[free] = order[free], order[item]
            for k in range(6):
                extents[item, k], extents[free, k] = extents[free, k], extents[item, k]
            free += 1
    return free - first
