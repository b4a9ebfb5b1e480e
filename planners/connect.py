"""Bidirectional search for any free path, with no step size to tune."""

from typing import NamedTuple

import numpy as np

from ..geometry.chance import Dice, in_ball, pick, uniform
from ..geometry.compiled import Floats, Ints, helper, kernel
from ..geometry.space import FreeSpace, into_bounds, leg_is_free
from ..geometry.vectors import Vec, along, between, distance, row
from .nodes import (
    NONE,
    Nodes,
    add_node,
    branch_size,
    is_full,
    nearest_node,
    new_nodes,
    write_branch,
)
from .sampling import informed_sample

# Share of samples taken near a node of the tree, which is what finds the way out of a narrow place.
LOCAL_SHARE = 0.3
# The sampled region starts close round the straight line, and doubles its excess length this often.
WIDENING_ITERATIONS = 60.0
NEAR_ENOUGH = 1.1


class Trees(NamedTuple):
    """The state of a search between slices."""

    from_start: Nodes
    from_goal: Nodes
    iterations: Ints
    step: Floats


def new_trees(capacity: int) -> Trees:
    return Trees(new_nodes(capacity), new_nodes(capacity), np.zeros(1, np.int64), np.zeros(1))


@helper
def plant(trees: Trees, start: Vec, goal: Vec) -> None:
    trees.from_start.size[0] = trees.from_goal.size[0] = trees.iterations[0] = 0
    add_node(trees.from_start, start, NONE)
    add_node(trees.from_goal, goal, NONE)
    trees.step[0] = 0.25 * distance(start, goal)


@helper
def _extend(space: FreeSpace, nodes: Nodes, near: int, target: Vec, step: float) -> int:
    """Grow from `near` up to `step` towards `target`, or a third of it. NONE if blocked."""
    origin = row(nodes.points, near)
    gap = distance(origin, target)
    if gap < 1e-9 or is_full(nodes):
        return NONE
    for share in (1.0, 0.3):
        point = into_bounds(space, between(origin, target, share * min(1.0, step / gap)))
        if leg_is_free(space, origin, point):
            return add_node(nodes, point, near)
    return NONE


@helper
def _reach_for(space: FreeSpace, nodes: Nodes, target: Vec, step: float) -> int:
    """Grow straight towards `target`. Returns a node that sees it, or NONE."""
    near = nearest_node(nodes, target, NEAR_ENOUGH)
    if leg_is_free(space, row(nodes.points, near), target):
        return near
    for _ in range(8):
        near = _extend(space, nodes, near, target, step)
        if near == NONE:
            break
    return NONE


@kernel
def connect(space: FreeSpace, trees: Trees, dice: Dice, longest: float, iterations: int) -> Floats:
    """Grow the planted trees, sampling where a path up to `longest` could pass.

    Returns the path once they meet, and no points until then.
    """
    start, goal = row(trees.from_start.points, 0), row(trees.from_goal.points, 0)
    straight = distance(start, goal)
    for _ in range(iterations):
        trees.iterations[0] += 1
        done, step = trees.iterations[0], trees.step[0]
        # The smaller tree is the one that is hemmed in, so it gets three turns in four.
        forwards = (trees.from_start.size[0] <= trees.from_goal.size[0]) != (done % 4 == 0)
        grown = trees.from_start if forwards else trees.from_goal
        other = trees.from_goal if forwards else trees.from_start

        if uniform(dice) < LOCAL_SHARE:
            anchor = row(grown.points, pick(dice, grown.size[0]))
            target = into_bounds(space, along(anchor, in_ball(dice), 2.0 * step))
        else:
            widening = min(done / WIDENING_ITERATIONS, 24.0)
            if done % 2 == 0:
                widening *= uniform(dice)
            length = min(longest, straight * (1.0 + 0.03 * 2.0**widening))
            target = informed_sample(dice, space, start, goal, length)

        new = _extend(space, grown, nearest_node(grown, target, NEAR_ENOUGH), target, step)
        # The step settles where about half of the extensions succeed.
        step *= 0.93 if new == NONE else 1.07
        trees.step[0] = min(max(step, 0.004 * straight), distance(space.low, space.high))
        if new == NONE:
            continue
        met = _reach_for(space, other, row(grown.points, new), step)
        if met != NONE:
            last, first = (new, met) if forwards else (met, new)
            head = branch_size(trees.from_start, last)
            points = np.empty((head + branch_size(trees.from_goal, first), 3))
            write_branch(trees.from_start, last, points, head - 1, -1)
            write_branch(trees.from_goal, first, points, head, 1)
            return points
    return np.empty((0, 3))
