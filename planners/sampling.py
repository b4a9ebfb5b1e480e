"""Samples from the region through which a path of a given length could pass."""

import math

from ..geometry.chance import Dice, in_ball, in_box
from ..geometry.compiled import helper
from ..geometry.space import FreeSpace, in_bounds, into_bounds
from ..geometry.vectors import Vec, along, between, distance, dot, sub, unit


@helper
def informed_sample(dice: Dice, space: FreeSpace, start: Vec, goal: Vec, length: float) -> Vec:
    """A point in bounds whose distances to `start` and `goal` add up to at most `length`."""
    if length > 2.0 * distance(space.low, space.high):
        return in_box(dice, space.low, space.high)
    axis, centre = unit(sub(goal, start)), between(start, goal, 0.5)
    major = 0.5 * length
    minor = math.sqrt(max(major**2 - 0.25 * distance(start, goal) ** 2, 0.0))
    point = centre
    for _ in range(3):
        ball = in_ball(dice)
        point = along(along(centre, ball, minor), axis, (major - minor) * dot(ball, axis))
        if in_bounds(space, point):
            return point
        # In thin bounds, rejecting from the box succeeds far more often.
        boxed = in_box(dice, space.low, space.high)
        if distance(start, boxed) + distance(boxed, goal) <= length:
            return boxed
    return into_bounds(space, point)
