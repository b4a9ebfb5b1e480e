"""How much room there is round a point, exactly only where that matters."""

import math

from ...numerics.compiled import float_stack, helper, index_stack
from ...numerics.simd import at_most, load, minus, most, plus, times
from ..bvh import HIGH, LOW, Bvh, is_sphere, triangle_of
from ..queries import contact
from ..vectors import ZERO, Vec, cross, dot, sub
from .crossing import capsule_gaps, make_ray, push_in_order

# A gap that is this near to the least found so far is not worth looking into.
NEAR_ENOUGH = 0.8


@helper
def _least_gap(point: Vec, corners: tuple[Vec, Vec, Vec]) -> float:
    """A lower bound, from the triangle's plane and edges. A slanting one's box tells little."""
    p, q, r = corners
    u, v = sub(q, p), sub(r, p)
    normal = cross(u, v)
    normal_squared, beside = dot(normal, normal), 0.0
    if normal_squared <= 1e-12 * dot(u, u) * dot(v, v):
        return 0.0
    for start, end in ((p, q), (q, r), (r, p)):
        outwards = cross(sub(end, start), normal)
        beyond = dot(sub(point, start), outwards)
        if beyond > 0.0:
            beside = max(beside, beyond * beyond / dot(outwards, outwards))
    return 0.999 * math.sqrt(beside + dot(sub(point, p), normal) ** 2 / normal_squared)


@helper
def room_round(tree: Bvh, point: Vec, exact: float, limit: float) -> tuple[float, Vec]:
    """A lower bound on the gap, up to `limit`. Under `exact` it is the gap, with its normal."""
    ray, pending, squares = make_ray(tree, point, point), index_stack(), float_stack()
    pending[0], squares[0], waiting = 0, 0.0, 1
    best, wanted, normal = limit, limit, ZERO
    while waiting > 0:
        waiting -= 1
        child, reach = pending[waiting], wanted + 3.0 * ray.rounding
        if squares[waiting] > reach * reach:
            continue
        if child >= 0:
            total = plus(0.0, 0.0)
            for axis in range(3):
                below = minus(load(tree.child_boxes, child, LOW + axis), ray.from_corner[axis])
                above = minus(ray.from_corner[axis], load(tree.child_boxes, child, HIGH + axis))
                apart = most(most(below, above), 0.0)
                total = plus(total, times(apart, apart))
            if child < len(tree.child_capsules):
                apart = most(capsule_gaps(tree, child, ray), 0.0)
                total = most(times(apart, apart), total)
            mask = at_most(total, reach * reach)
            waiting = push_in_order(tree, child, mask, total, pending, squares, waiting)
            continue
        gap, away = math.sqrt(squares[waiting]) - 3.0 * ray.rounding, ZERO
        if gap < exact and not is_sphere(tree, ~child):
            gap = _least_gap(point, triangle_of(tree, ~child))
        if gap < exact:
            gap, _, away = contact(tree, ~child, point, point)
        if gap < best:
            best, normal = gap, away
            wanted = max(NEAR_ENOUGH * gap, exact) if gap > exact else max(gap, 0.0)
    return (best if best < exact else wanted), normal
