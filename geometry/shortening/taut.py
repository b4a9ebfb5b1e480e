"""Pulling a path taut: Newton's method on its length, with a barrier round the obstacles.

The cost is the sum of the legs' lengths, plus, for each primitive that a leg clears by a slack
s < w, the barrier  STIFFNESS w (s/w - 1 - ln(s/w)).  A leg couples only its own two ends, so the
Hessian is banded. Walks of the tree are dear, so a list of nearby triangles serves a whole step.
The points then move only as far as leaves every leg free. The width w shrinks in stages.
"""

import math
from typing import NamedTuple

import numpy as np

from ...numerics.banded import solve_banded
from ...numerics.compiled import Floats, Ints, helper, kernel, variable
from ...numerics.helpers import inlined_helper
from ..queries import contact, gather, is_clear, nearest
from ..space import FreeSpace, into_bounds
from ..vectors import Vec, along, between, norm, row, set_row, sub, unit
from .polyline import copy_rows, cut_corners, drop_needless, length_of, line_length

STIFFNESS = 0.05
# A leg with so many primitives near it heeds only the nearest two to each of its pieces.
CROWD, PIECES = 24, 3
# For each width. After those asked for, moves go on while each saves this share of the length.
FEW_MOVES, MAX_MOVES, STILL_GAINING = 3, 10, 2e-4
MAX_NEWTON_STEPS = 10
# The first barrier's width, as a share of a mean leg.
FIRST_WIDTH = 0.025
BAND = 6
ROUGH_ROUNDS, ROUGH_GAIN = 8, 0.0005
# A rival is worked on while it is shorter than these multiples of the length to beat: after a first
# pull, and after a finer one.
RIVAL_ALLOWANCES = (1.003, 1.0)
# Slack, in barrier widths, granted to a leg that touches the safe radius, to keep its cost finite.
LEAST_SLACK = 1e-3


class _Newton(NamedTuple):
    downhill: Floats  # minus the gradient, three entries a point
    hessian: Floats  # its lower band
    found: Ints  # CROWD places a leg, for the primitives near it
    counts: Ints  # how many those are


@inlined_helper
def _add_term(system: _Newton, leg: int, normal: Vec, shares: Vec, slope: float) -> None:
    """Add a cost of normal . (shares[0] start + shares[1] end) with curvature shares[2]."""
    for i in range(BAND):
        rate = shares[i // 3] * normal[i % 3]
        system.downhill[3 * leg + i] -= slope * rate
        for j in range(i + 1):
            system.hessian[3 * leg + i, i - j] += shares[2] * rate * shares[j // 3] * normal[j % 3]


@helper
def _nearest_few(space: FreeSpace, a: Vec, b: Vec, width: float, found: Ints) -> int:
    """List the primitive nearest to each piece of a leg, and the nearest on another side of it."""
    count, reach = 0, space.radius + width
    for piece in range(PIECES):
        start, end = between(a, b, piece / PIECES), between(a, b, (piece + 1) / PIECES)
        for _ in range(2):
            gap, primitive = nearest(space.tree, start, end, reach)
            if primitive < 0:
                break
            found[count], fresh = primitive, 1
            for earlier in range(count):
                fresh &= found[earlier] != primitive
            count += fresh
            # Step back until that one, and the surface that it is part of, are out of reach.
            normal, back = contact(space.tree, primitive, start, end).normal, 1.05 * (reach - gap)
            start, end = along(start, normal, back), along(end, normal, back)
    return count


@helper
def _look_round(space: FreeSpace, points: Floats, width: float, system: _Newton) -> None:
    for leg in range(len(points) - 1):
        a, b = row(points, leg), row(points, leg + 1)
        found = system.found[CROWD * leg : CROWD * (leg + 1)]
        count = gather(space.tree, a, b, space.radius + width, found)
        system.counts[leg] = count if count < CROWD else _nearest_few(space, a, b, width, found)


@helper
def _linearise(space: FreeSpace, points: Floats, width: float, system: _Newton) -> float:
    """The cost, with its derivatives left in `system`; infinity if a leg is seen to be blocked."""
    for i in range(3 * len(points)):
        system.downhill[i] = 0.0
        for k in range(BAND):
            system.hessian[i, k] = 0.0
    cost, weight = 0.0, STIFFNESS * width
    for leg in range(len(points) - 1):
        a, b = row(points, leg), row(points, leg + 1)
        length = norm(sub(b, a))
        cost += length
        # Length has no curvature along the leg; leaving a little there damps the sliding.
        bend = 1.0 / max(length, width)
        _add_term(system, leg, unit(sub(b, a)), (-1.0, 1.0, -0.98 * bend), 1.0)
        for i in range(3 * leg, 3 * leg + 3):
            system.hessian[i, 0] += bend
            system.hessian[i + 3, 0] += bend
            system.hessian[i + 3, 3] -= bend

        for index in range(CROWD * leg, CROWD * leg + system.counts[leg]):
            gap, fraction, normal = contact(space.tree, system.found[index], a, b)
            if gap <= space.radius:
                return math.inf
            slack = (gap - space.radius) / width + LEAST_SLACK
            if slack >= 1.0:
                continue
            cost += weight * (slack - 1.0 - math.log(slack))
            curvature = weight / (slack * width) ** 2
            slope = STIFFNESS * (1.0 - 1.0 / slack)
            _add_term(system, leg, normal, (1.0 - fraction, fraction, curvature), slope)
    return cost


@helper
def _pin(space: FreeSpace, points: Floats, system: _Newton) -> None:
    """Hold the two ends, and every coordinate that presses against the bounds."""
    for index in range(len(points)):
        for axis in range(3):
            i, value = 3 * index + axis, points[index, axis]
            pressing = (value <= space.low[axis] and system.downhill[i] <= 0.0) or (
                value >= space.high[axis] and system.downhill[i] >= 0.0
            )
            if pressing or index == 0 or index == len(points) - 1:
                system.downhill[i], system.hessian[i, 0] = 0.0, 1e30


@helper
def _move(space: FreeSpace, points: Floats, steps: Floats, stride: float, moved: Floats) -> None:
    copy_rows(points, moved, variable(0))
    for index in range(1, len(points) - 1):
        set_row(
            moved, index, into_bounds(space, along(row(points, index), row(steps, index), stride))
        )


@helper
def _is_mostly_spheres(space: FreeSpace) -> bool:
    """Among spheres a walk is cheap, and it pays to look round afresh at every step."""
    return len(space.tree.tags) > 2 * len(space.tree.triangles) + len(space.tree.lattice_points)


@helper
def _descend(
    space: FreeSpace, points: Floats, width: float, system: _Newton, steps: Floats, trial: Floats
) -> float:
    """A few of Newton's steps, in place, heeding the listed primitives. Returns the cost saved."""
    first = cost = _linearise(space, points, width, system)
    stride, keeps_looking = 1.0, _is_mostly_spheres(space)
    most = MAX_NEWTON_STEPS if keeps_looking else 1
    for _ in range(most if cost < math.inf else 0):
        _pin(space, points, system)
        solve_banded(system.hessian, system.downhill, 3 * len(points))
        for i in range(3 * len(points)):
            steps[i // 3, i % 3] = system.downhill[i]
        stride, trial_cost = min(1.0, 3.0 * stride) / 0.4, math.inf
        while stride > 1e-4 and not trial_cost < cost:
            stride *= 0.4
            _move(space, points, steps, stride, trial)
            if keeps_looking:
                _look_round(space, trial, width, system)
            trial_cost = _linearise(space, trial, width, system)
        if not trial_cost < cost:
            break
        copy_rows(trial, points, variable(0))
        saved, cost = cost - trial_cost, trial_cost
        if saved < 0.003 * width * stride:
            break
    return first - cost


@kernel
def relax(space: FreeSpace, points: Floats, widest: float, narrowest: float, moves: int) -> int:
    """Move the inner points, in place, to shorten a free path. The barrier narrows as given.

    Returns how many points remain once those that are no longer needed are dropped.
    """
    count = len(points)
    found, counts = np.empty(CROWD * count, np.int64), np.empty(count, np.int64)
    system = _Newton(np.empty(3 * count), np.empty((3 * count, BAND)), found, counts)
    aims, trial, steps = np.empty((count, 3)), np.empty((count, 3)), np.empty((count, 3))
    width = widest
    while width >= narrowest and width > 0.0 and count > 2:
        for move in range(MAX_MOVES):
            _look_round(space, points, width, system)
            copy_rows(points, aims, variable(0))
            saved = _descend(space, aims, width, system, steps, trial)
            if not saved > 0.0:
                break
            for index in range(count):
                set_row(steps, index, sub(row(aims, index), row(points, index)))
            # Going round from the leg that was blocked last finds the next blockage soonest.
            stride, leg, free_legs = 1.0, 0, 0
            _move(space, points, steps, stride, trial)
            while free_legs < count - 1 and stride > 1e-3:
                if is_clear(space.tree, row(trial, leg), row(trial, leg + 1), space.radius):
                    leg, free_legs = (leg + 1) % (count - 1), free_legs + 1
                else:
                    stride, free_legs = 0.4 * stride, 0
                    _move(space, points, steps, stride, trial)
            if free_legs < count - 1:
                break
            gain = line_length(points) / line_length(trial) - 1.0
            copy_rows(trial, points, variable(0))
            if move + 1 >= moves and gain < STILL_GAINING:
                break
            if saved < 0.03 * width or (stride == 1.0 and _is_mostly_spheres(space)):
                break
        width *= 0.25
    return drop_needless(space, points)


def taut_pass(space: FreeSpace, points: Floats, fineness: int, moves: int = FEW_MOVES) -> Floats:
    """A tauter free path with more corners, changing `points`. Each `fineness` is 4 times finer."""
    points = cut_corners(space, points, math.inf)
    width = FIRST_WIDTH * length_of(points) / len(points) * 0.25**fineness
    points = points[: relax(space, points, width, 0.2 * width, moves)]
    points = cut_corners(space, points, 0.01 * width)
    return points[: relax(space, points, 0.25 * width, 0.05 * width, moves)]


def pull_taut(space: FreeSpace, points: Floats, passes: int) -> Floats:
    """A shorter free path, changing `points`."""
    for fineness in range(passes):
        points = taut_pass(space, points, fineness, MAX_MOVES)
    return points


def pull_roughly(space: FreeSpace, points: Floats) -> Floats:
    """Most of a wandering path's slack taken up, at a tenth of a pass's cost. Changes `points`."""
    length = length_of(points)
    for _ in range(ROUGH_ROUNDS):
        points, before = cut_corners(space, points, ROUGH_GAIN * length), length
        length = length_of(points)
        if length > (1 - 2 * ROUGH_GAIN) * before:
            break
    return points


def taut_if_shorter(space: FreeSpace, points: Floats, length: float) -> Floats:
    """The path pulled taut if that makes it shorter than `length`, and otherwise no points."""
    for fineness, allowance in enumerate(RIVAL_ALLOWANCES):
        points = taut_pass(space, points, fineness)
        if length_of(points) >= allowance * length:
            return points[:0]
    return points
