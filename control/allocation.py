"""Thrust allocation by the damped pseudoinverse (Husebø 2022, eq. 6.8), for the present shape."""

from typing import NamedTuple

import numpy as np

from ..geometry.compiled import Floats, helper
from ..geometry.least_squares import damped_least_squares
from ..geometry.vectors import Vec, cross, sub
from ..vehicles.dynamics import Model, set_triple, thruster_line

# A straight snake cannot roll itself. This caps the thrust spent on trying, at 10 N per N m.
DAMPING = 0.05


class Allocator(NamedTuple):
    """Scratch space."""

    matrix: Floats
    wrench: Floats
    work: Floats


def new_allocator(thruster_count: int) -> Allocator:
    return Allocator(np.zeros((6, thruster_count)), np.zeros(6), np.zeros((6, 6)))


@helper
def allocate(
    model: Model, allocator: Allocator, wrench: tuple[Vec, Vec], about: Vec, thrusts: Floats
) -> None:
    """Thrusts, without limits, for a force and a moment about a point, in north-east-down."""
    for thruster in range(len(thrusts)):
        point, direction = thruster_line(model, thruster)
        moment = cross(sub(point, about), direction)
        for axis in range(3):
            allocator.matrix[axis, thruster] = direction[axis]
            allocator.matrix[3 + axis, thruster] = moment[axis]
    set_triple(allocator.wrench, 0, wrench[0])
    set_triple(allocator.wrench, 3, wrench[1])
    damped_least_squares(allocator.matrix, allocator.wrench, DAMPING, thrusts, allocator.work)
