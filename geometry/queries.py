"""Exact questions about a segment and the tree. A point is a segment of no length."""

import math
from typing import NamedTuple

from ..numerics.compiled import Floats, Ints, float_stack, helper, index_stack, kernel, variable
from ..numerics.helpers import inlined_helper
from ..numerics.simd import (
    at_most,
    first_lane,
    most,
)
from .boxes.crossing import (
    Ray,
    box_gaps,
    boxes_within,
    capsule_gaps,
    cross_boxes,
    make_ray,
    push_in_order,
)
from .bvh import RADIUS, Bvh, is_sphere, triangle_of
from .distances import closest_fraction, segment_to_triangle, surely_apart
from .vectors import Vec, along, between, clamp, dot, norm, row, sub, unit


class Contact(NamedTuple):
    """Where a segment comes closest to a primitive."""

    gap: float  # negative inside a sphere
    fraction: float  # along the segment
    normal: Vec  # away from the primitive


@helper
def _may_be_near_triangle(tree: Bvh, primitive: int, a: Vec, b: Vec, reach: float) -> bool:
    return not surely_apart(a, b, triangle_of(tree, primitive), reach)


@inlined_helper
def _may_be_near(tree: Bvh, primitive: int, ray: Ray, reach: float) -> bool:
    """Exact for a sphere. For a triangle, false only if it is surely out of reach."""
    if not is_sphere(tree, primitive):
        end = along(ray.origin, ray.span, 1.0)
        return _may_be_near_triangle(tree, primitive, ray.origin, end, reach)
    to_centre = sub(row(tree.spheres, primitive), ray.origin)
    fraction = clamp(dot(to_centre, ray.span) * ray.inverse_squared_length, 0.0, 1.0)
    offset = along(to_centre, ray.span, -fraction)
    reach += tree.spheres[primitive, RADIUS]
    return dot(offset, offset) <= reach * reach


@helper
def _entry(tree: Bvh, primitive: int, ray: Ray, reach: float) -> float:
    """The fraction at which a segment that is near a sphere comes within `reach` of it."""
    to_centre = sub(row(tree.spheres, primitive), ray.origin)
    abreast = dot(to_centre, ray.span) * ray.inverse_squared_length
    offset = along(to_centre, ray.span, -abreast)
    reach += tree.spheres[primitive, RADIUS]
    inside = max(reach * reach - dot(offset, offset), 0.0)
    return clamp(abreast - math.sqrt(inside * ray.inverse_squared_length), 0.0, 1.0)


@helper
def contact(tree: Bvh, primitive: int, a: Vec, b: Vec) -> Contact:
    if is_sphere(tree, primitive):
        centre = row(tree.spheres, primitive)
        fraction = closest_fraction(a, b, centre)
        offset = sub(between(a, b, fraction), centre)
        return Contact(norm(offset) - tree.spheres[primitive, RADIUS], fraction, unit(offset))
    fraction, offset = segment_to_triangle(a, b, triangle_of(tree, primitive))
    return Contact(norm(offset), fraction, unit(offset))


@helper
def gather(tree: Bvh, a: Vec, b: Vec, reach: float, found: Ints) -> int:
    """List in `found` the primitives within `reach` of the segment. Stops when it is full."""
    ray, pending = make_ray(tree, a, b), index_stack()
    pending[0], waiting, count = 0, 1, 0
    while waiting > 0:
        waiting -= 1
        node = pending[waiting]
        mask = boxes_within(tree, node, ray, reach)[0]
        while mask:
            child = variable(tree.children[node, first_lane(mask)])
            mask &= mask - 1
            if child >= 0:
                pending[waiting] = child
                waiting += 1
            elif _may_be_near(tree, ~child, ray, reach) and (
                is_sphere(tree, ~child) or contact(tree, ~child, a, b).gap <= reach
            ):
                found[count] = ~child
                count += 1
                if count == len(found):
                    return count
    return count


@helper
def is_clear(tree: Bvh, a: Vec, b: Vec, radius: float) -> bool:
    """Whether the segment is more than `radius` from everything."""
    return gather(tree, a, b, radius, index_stack()[:1]) == 0


@helper
def first_hit(tree: Bvh, a: Vec, b: Vec, radius: float) -> int:
    """The first primitive within `radius` on the way from `a` to `b`, or -1 if it is clear.

    A triangle is placed in that order by where the segment comes closest to it.
    """
    ray, pending, entries = make_ray(tree, a, b), index_stack(), float_stack()
    pending[0], entries[0], waiting = 0, 0.0, 1
    earliest, first = 2.0, -1
    while waiting > 0:
        waiting -= 1
        node = pending[waiting]
        if entries[waiting] >= earliest:
            continue
        mask, enter = boxes_within(tree, node, ray, radius)
        mask, nodes_met = mask & at_most(enter, earliest), 0
        while mask:
            child, bit = variable(tree.children[node, first_lane(mask)]), mask & -mask
            mask ^= bit
            if child >= 0:
                nodes_met |= bit
            elif _may_be_near(tree, ~child, ray, radius):
                if is_sphere(tree, ~child):
                    entry = _entry(tree, ~child, ray, radius)
                else:
                    gap, entry, _ = contact(tree, ~child, a, b)
                    entry = entry if gap <= radius else math.inf
                if entry < earliest:
                    earliest, first = entry, ~child
        waiting = push_in_order(tree, node, nodes_met, enter, pending, entries, waiting)
    return first


@helper
def nearest(tree: Bvh, a: Vec, b: Vec, limit: float) -> tuple[float, int]:
    """The least gap to any primitive, and which; `limit` and -1 if none is closer than that."""
    ray, pending, bounds = make_ray(tree, a, b), index_stack(), float_stack()
    pending[0], bounds[0], waiting = 0, 0.0, 1
    best, closest = limit, -1
    while waiting > 0:
        waiting -= 1
        child, reach = pending[waiting], max(best, 0.0)
        if bounds[waiting] > reach:
            continue
        if child >= 0:
            gaps = box_gaps(tree, child, ray)
            if child < len(tree.child_capsules):
                gaps = most(capsule_gaps(tree, child, ray), gaps)
            mask = cross_boxes(tree, child, ray, reach)[0] & at_most(gaps, reach)
            waiting = push_in_order(tree, child, mask, gaps, pending, bounds, waiting)
        elif _may_be_near(tree, ~child, ray, reach):
            gap = contact(tree, ~child, a, b).gap
            if gap < best:
                best, closest = gap, ~child
    return best, closest


@kernel
def measure_segments(tree: Bvh, starts: Floats, ends: Floats, gaps: Floats, closest: Ints) -> None:
    """Each segment's least gap and closest primitive: infinity and -1 in an empty tree."""
    for index in range(len(starts)):
        gaps[index], closest[index] = nearest(tree, row(starts, index), row(ends, index), math.inf)


@kernel
def count_clear(tree: Bvh, starts: Floats, ends: Floats, radius: float) -> int:
    """How many of the segments are more than `radius` from everything."""
    count = 0
    for index in range(len(starts)):
        count += is_clear(tree, row(starts, index), row(ends, index), radius)
    return count
