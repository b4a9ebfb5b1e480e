"""A segment against the eight child boxes of a node at once."""

from typing import Any, NamedTuple

from ...numerics.compiled import Floats, Ints, helper
from ...numerics.helpers import inlined_helper
from ...numerics.simd import (
    Lanes,
    at_most,
    first_lane,
    lane,
    least,
    load,
    minus,
    most,
    over,
    plus,
    square_root,
    times,
)
from ..bvh import HIGH, LOW, Bvh
from ..vectors import Vec, dot, row, scale, sub
from .capsules import AXIS, BASE, GIRTH, LENGTH

# Boxes are tested in single precision, which errs by under 3e-7 of the lengths involved. They are
# grown by this share of those lengths, so they hide nothing. Primitives are tested in full.
BOX_ROUNDING = 1e-6
# To test so few boxes more closely costs more than it saves.
FEW_BOXES = 4


class Ray(NamedTuple):
    origin: Vec
    span: Vec
    inverse: Vec
    inverse_squared_length: float
    from_corner: Vec  # the origin, measured as the tree's boxes are
    rounding: float


@inlined_helper
def make_ray(tree: Bvh, a: Vec, b: Vec) -> Ray:
    span, whole = sub(b, a), tree.boxes[0]
    inverse = (_reciprocal(span[0]), _reciprocal(span[1]), _reciprocal(span[2]))
    x, y, z = sub(a, row(tree.boxes, 0))
    size = whole[HIGH] - whole[0] + whole[HIGH + 1] - whole[1] + whole[HIGH + 2] - whole[2]
    lengths = size + abs(x) + abs(y) + abs(z) + abs(span[0]) + abs(span[1]) + abs(span[2])
    inverse_squared_length = 1.0 / max(dot(span, span), 1e-300)
    return Ray(a, span, inverse, inverse_squared_length, (x, y, z), BOX_ROUNDING * lengths)


@helper
def _reciprocal(value: float) -> float:
    # Huge, not infinite: zero times infinity would be NaN on a box's face.
    return 1.0 / value if abs(value) > 1e-20 else 1e20


@inlined_helper
def cross_boxes(tree: Bvh, node: int, ray: Ray, reach: float) -> tuple[int, Lanes]:
    """A mask of the child boxes, grown by `reach`, that the segment meets, and where it enters."""
    reach = reach * (1.0 + BOX_ROUNDING) + ray.rounding
    enter, leave = plus(0.0, 0.0), plus(1.0, 0.0)
    for axis in range(3):
        origin, inverse = ray.from_corner[axis], ray.inverse[axis]
        near, far, grown = (LOW, HIGH, reach) if inverse > 0.0 else (HIGH, LOW, -reach)
        to_near = minus(load(tree.child_boxes, node, near + axis), origin + grown)
        to_far = minus(load(tree.child_boxes, node, far + axis), origin - grown)
        enter, leave = most(times(to_near, inverse), enter), least(times(to_far, inverse), leave)
    # Unused children are masked by their empty boxes, so that not even NaN can lead a walk astray.
    used = at_most(load(tree.child_boxes, node, LOW), load(tree.child_boxes, node, HIGH))
    return used & at_most(enter, leave), enter


@helper
def box_gaps(tree: Bvh, node: int, ray: Ray) -> Lanes:
    """Lower bounds on the distances from the segment to the node's child boxes.

    One bound is the gap to the segment's own box, which suits large boxes. The other suits small
    ones: distance from a segment is convex, so it is above its tangent at the box's centre.
    """
    boxes, ahead = tree.child_boxes, scale(ray.span, ray.inverse_squared_length)
    apart, fraction = plus(0.0, 0.0), plus(0.0, 0.0)
    for axis in range(3):
        low, high = load(boxes, node, LOW + axis), load(boxes, node, HIGH + axis)
        a, b = ray.from_corner[axis], ray.from_corner[axis] + ray.span[axis]
        gap = most(most(minus(low, most(a, b)), minus(least(a, b), high)), 0.0)
        apart = plus(apart, times(gap, gap))
        fraction = plus(fraction, times(minus(times(plus(low, high), 0.5), a), ahead[axis]))
    fraction, squared, fall = least(most(fraction, 0.0), 1.0), plus(0.0, 0.0), plus(0.0, 0.0)
    for axis in range(3):
        low, high = load(boxes, node, LOW + axis), load(boxes, node, HIGH + axis)
        abreast = plus(times(fraction, ray.span[axis]), ray.from_corner[axis])
        offset = minus(times(plus(low, high), 0.5), abreast)
        squared = plus(squared, times(offset, offset))
        size = plus(most(offset, minus(0.0, offset)), 2.0 * ray.rounding)
        fall = plus(fall, times(size, minus(high, low)))
    by_tangent = over(minus(squared, times(fall, 0.5)), most(square_root(squared), 1e-15))
    return minus(most(by_tangent, square_root(apart)), 3.0 * ray.rounding)


@helper
def _dot(x: Lanes, y: Lanes, z: Lanes, v: tuple[Any, Any, Any]) -> Lanes:
    return plus(plus(times(x, v[0]), times(y, v[1])), times(z, v[2]))


@helper
def capsule_gaps(tree: Bvh, node: int, ray: Ray) -> Lanes:
    """Lower bounds on the distances from the segment to the node's child capsules.

    Each is the gap between shadows on the line through the closest points. Any line gives a bound,
    so it does no harm that single precision places those points poorly on parallel axes.
    """
    capsules, span, origin = tree.child_capsules, ray.span, ray.from_corner
    x = minus(load(capsules, node, BASE), origin[0])
    y = minus(load(capsules, node, BASE + 1), origin[1])
    z = minus(load(capsules, node, BASE + 2), origin[2])
    u, v = load(capsules, node, AXIS), load(capsules, node, AXIS + 1)
    w, length = load(capsules, node, AXIS + 2), load(capsules, node, LENGTH)
    slope, ahead, aside = _dot(u, v, w, span), _dot(x, y, z, span), _dot(x, y, z, (u, v, w))
    skew = most(minus(dot(span, span), times(slope, slope)), 1e-20)
    fraction = least(most(over(minus(ahead, times(slope, aside)), skew), 0.0), 1.0)
    on_axis = least(most(minus(times(slope, fraction), aside), 0.0), length)
    ahead = times(plus(times(slope, on_axis), ahead), min(ray.inverse_squared_length, 1e20))
    fraction = least(most(ahead, 0.0), 1.0)
    line = (
        minus(plus(x, times(u, on_axis)), times(fraction, span[0])),
        minus(plus(y, times(v, on_axis)), times(fraction, span[1])),
        minus(plus(z, times(w, on_axis)), times(fraction, span[2])),
    )
    near_end = plus(_dot(x, y, z, line), least(times(_dot(u, v, w, line), length), 0.0))
    gap = minus(near_end, most(_dot(line[0], line[1], line[2], span), 0.0))
    gap = over(gap, most(square_root(_dot(line[0], line[1], line[2], line)), 1e-15))
    return minus(gap, plus(load(capsules, node, GIRTH), 3.0 * ray.rounding))


@inlined_helper
def boxes_within(tree: Bvh, node: int, ray: Ray, reach: float) -> tuple[int, Lanes]:
    """As `cross_boxes`, whose grown boxes have square corners that take in too much fine mesh."""
    mask, enter = cross_boxes(tree, node, ray, reach)
    if mask and node < len(tree.child_capsules):
        return mask & at_most(capsule_gaps(tree, node, ray), reach * (1.0 + BOX_ROUNDING)), enter
    others = mask
    for _ in range(FEW_BOXES):
        others &= others - 1
    if others:
        mask &= at_most(box_gaps(tree, node, ray), reach * (1.0 + BOX_ROUNDING))
    return mask, enter


@helper
def push_in_order(
    tree: Bvh, node: int, mask: int, values: Lanes, pending: Ints, keys: Floats, waiting: int
) -> int:
    """Stack the masked children, the one of least value on top. Returns the stack's height."""
    floor = waiting
    while mask:
        child = first_lane(mask)
        mask &= mask - 1
        at, key = waiting, lane(values, child)
        while at > floor and keys[at - 1] < key:
            pending[at], keys[at] = pending[at - 1], keys[at - 1]
            at -= 1
        pending[at], keys[at] = tree.children[node, child], key
        waiting += 1
    return waiting
