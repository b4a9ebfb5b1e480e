"""Exact questions about a segment and the tree. A point is a segment of no length."""

import math
from typing import NamedTuple

from .compiled import Floats, Ints, helper, index_stack, kernel
from .distances import closest_fraction, segment_to_triangle
from .tree import COUNT, FIRST, HIGH, LOW, RADIUS, TRIANGLE, Tree
from .vectors import Vec, along, between, clamp, dot, norm, row, sub, unit


class Contact(NamedTuple):
    """Where a segment comes closest to a primitive."""

    gap: float  # negative inside a sphere
    fraction: float  # along the segment
    normal: Vec  # away from the primitive


class _Ray(NamedTuple):
    origin: Vec
    span: Vec
    inverse: Vec
    inverse_squared_length: float


@helper
def _ray(a: Vec, b: Vec) -> _Ray:
    span = sub(b, a)
    inverse = (_reciprocal(span[0]), _reciprocal(span[1]), _reciprocal(span[2]))
    return _Ray(a, span, inverse, _reciprocal(dot(span, span)))


@helper
def _reciprocal(value: float) -> float:
    # Huge, not infinite: zero times infinity would be NaN on a box's face.
    return 1.0 / value if abs(value) > 1e-100 else 1e100


@helper
def _meets_box(tree: Tree, node: int, ray: _Ray, reach: float) -> bool:
    """Whether the segment meets the node's box grown by `reach` on every side."""
    enter, leave = 0.0, 1.0
    for axis in range(3):
        low = (tree.boxes[node, LOW + axis] - reach - ray.origin[axis]) * ray.inverse[axis]
        high = (tree.boxes[node, HIGH + axis] + reach - ray.origin[axis]) * ray.inverse[axis]
        near, far = (low, high) if low < high else (high, low)
        enter = near if near > enter else enter
        leave = far if far < leave else leave
    return enter <= leave


@helper
def _box_gap_squared(tree: Tree, node: int, a: Vec, b: Vec) -> float:
    """A lower bound on the squared distance from the segment to the node's box."""
    total = 0.0
    for axis in range(3):
        below = tree.boxes[node, LOW + axis] - max(a[axis], b[axis])
        above = min(a[axis], b[axis]) - tree.boxes[node, HIGH + axis]
        total += max(max(below, above), 0.0) ** 2
    return total


@helper
def _near_sphere(tree: Tree, primitive: int, ray: _Ray, reach: float) -> bool:
    to_centre = sub(row(tree.spheres, primitive), ray.origin)
    fraction = clamp(dot(to_centre, ray.span) * ray.inverse_squared_length, 0.0, 1.0)
    offset = along(to_centre, ray.span, -fraction)
    return dot(offset, offset) <= (tree.spheres[primitive, RADIUS] + reach) ** 2


@helper
def contact(tree: Tree, primitive: int, a: Vec, b: Vec) -> Contact:
    index = tree.tags[primitive, TRIANGLE]
    if index < 0:
        centre = row(tree.spheres, primitive)
        fraction = closest_fraction(a, b, centre)
        offset = sub(between(a, b, fraction), centre)
        return Contact(norm(offset) - tree.spheres[primitive, RADIUS], fraction, unit(offset))
    t = tree.triangles[index]
    corners = (t[0], t[1], t[2]), (t[3], t[4], t[5]), (t[6], t[7], t[8])
    fraction, offset = segment_to_triangle(a, b, corners)
    return Contact(norm(offset), fraction, unit(offset))


@helper
def gather(tree: Tree, a: Vec, b: Vec, reach: float, found: Ints) -> int:
    """List in `found` the primitives within `reach` of the segment. Stops when it is full."""
    ray, pending = _ray(a, b), index_stack()
    pending[0], waiting, count = 0, 1, 0
    while waiting > 0:
        waiting -= 1
        first, size = tree.nodes[pending[waiting], FIRST], tree.nodes[pending[waiting], COUNT]
        if size < 0:
            for child in range(first, first + 2):
                pending[waiting] = child
                waiting += _meets_box(tree, child, ray, reach)
        for primitive in range(first, first + size):
            if _near_sphere(tree, primitive, ray, reach) and (
                tree.tags[primitive, TRIANGLE] < 0 or contact(tree, primitive, a, b).gap <= reach
            ):
                found[count] = primitive
                count += 1
                if count == len(found):
                    return count
    return count


@helper
def is_clear(tree: Tree, a: Vec, b: Vec, radius: float) -> bool:
    """Whether the segment is more than `radius` from everything."""
    return gather(tree, a, b, radius, index_stack()[:1]) == 0


@helper
def nearest(tree: Tree, a: Vec, b: Vec, limit: float) -> tuple[float, int]:
    """The least gap to any primitive, and which; `limit` and -1 if none is closer than that."""
    ray, pending = _ray(a, b), index_stack()
    pending[0], waiting = 0, 1
    best, closest = limit, -1
    while waiting > 0:
        waiting -= 1
        node, reach = pending[waiting], max(best, 0.0)
        if _box_gap_squared(tree, node, a, b) > reach**2 or not _meets_box(tree, node, ray, reach):
            continue
        first, size = tree.nodes[node, FIRST], tree.nodes[node, COUNT]
        if size < 0:
            swap = _box_gap_squared(tree, first + 1, a, b) < _box_gap_squared(tree, first, a, b)
            pending[waiting], pending[waiting + 1] = first + 1 - swap, first + swap
            waiting += 2
        for primitive in range(first, first + size):
            if _near_sphere(tree, primitive, ray, max(best, 0.0)):
                gap = contact(tree, primitive, a, b).gap
                if gap < best:
                    best, closest = gap, primitive
    return best, closest


@kernel
def measure_segments(tree: Tree, starts: Floats, ends: Floats, gaps: Floats, closest: Ints) -> None:
    """Each segment's least gap and closest primitive: infinity and -1 in an empty tree."""
    for index in range(len(starts)):
        gaps[index], closest[index] = nearest(tree, row(starts, index), row(ends, index), math.inf)


@kernel
def count_clear(tree: Tree, starts: Floats, ends: Floats, radius: float) -> int:
    """How many of the segments are more than `radius` from everything."""
    count = 0
    for index in range(len(starts)):
        count += is_clear(tree, row(starts, index), row(ends, index), radius)
    return count
