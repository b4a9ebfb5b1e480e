"""The clearance of the whole hull over a motion, between its steps as well as at them.

Between two steps the base moves in a line and turns about one axis, and the joints move evenly.
If no point of the hull travels more than m, and the clearances at the steps are c0 and c1, the
clearance in between is at least (c0 + c1 - m) / 2.
"""

import math
from typing import NamedTuple

import numpy as np

from ..files.progress import report_progress
from ..geometry.compiled import Floats, Ints, helper, kernel
from ..geometry.frames import from_attitude, turn_between
from ..geometry.queries import nearest
from ..geometry.tree import OWNER, Tree
from ..geometry.vectors import distance, norm, row
from .chain import Chain
from .kinematics import forward_kinematics, link_origin, link_tip

STEPS_PER_SLICE = 5000


class Postures(NamedTuple):
    """A row per step: the base link's position and roll-pitch-yaw, and the joint angles."""

    positions: Floats
    attitudes: Floats
    joints: Floats


class Sweep(NamedTuple):
    """Per step: a lower bound on the clearance since the step before, and to which obstacle."""

    clearances: Floats
    obstacles: Ints


def sweep_hull(tree: Tree, chain: Chain, postures: Postures) -> Sweep:
    steps = len(postures.positions)
    sweep = Sweep(np.full(steps, math.inf), np.full(steps, -1))
    for first in range(0, steps if len(tree.tags) else 0, STEPS_PER_SLICE):
        report_progress("Checking the hull", first / steps)
        _sweep_steps(tree, chain, postures, sweep, first, min(first + STEPS_PER_SLICE, steps))
    return sweep


@helper
def hull_travel(chain: Chain, postures: Postures, before: int, after: int) -> float:
    """An upper bound on how far any point of any link's axis travels between two steps."""
    travel, reach = 0.0, 0.0
    for link in range(len(chain.lengths) - 1, -1, -1):
        reach = max(reach, chain.lengths[link])
        if link > 0:
            travel += reach * abs(
                postures.joints[after, link - 1] - postures.joints[before, link - 1]
            )
            reach += norm(row(chain.offsets, link))
    _, angle = turn_between(
        from_attitude(row(postures.attitudes, before)),
        from_attitude(row(postures.attitudes, after)),
    )
    shift = distance(row(postures.positions, before), row(postures.positions, after))
    return travel + reach * angle + shift


@kernel
def _sweep_steps(
    tree: Tree, chain: Chain, postures: Postures, sweep: Sweep, first: int, end: int
) -> None:
    links = len(chain.lengths)
    poses = np.empty((links, 4, 3))
    # Bounds on each link's clearance, carried from step to step, spare most of the queries.
    floors, ceilings = np.empty(links), np.empty(links)
    for link in range(links):
        floors[link], ceilings[link] = -math.inf, math.inf
    leader, before, begin = 0, math.inf, max(first - 1, 0)
    for step in range(begin, end):
        rotation = from_attitude(row(postures.attitudes, step))
        position = row(postures.positions, step)
        forward_kinematics(chain, position, rotation, postures.joints[step], poses)
        travel = hull_travel(chain, postures, max(step - 1, 0), step)
        least, obstacle, first_tried = math.inf, -1, leader
        for turn in range(links):
            link = (first_tried + turn) % links
            floors[link] -= travel
            ceilings[link] += travel + 1e-6
            if floors[link] < least:
                tail, tip = link_origin(poses, link), link_tip(chain, poses, link)
                gap, primitive = nearest(tree, tail, tip, ceilings[link] + chain.radii[link])
                floors[link] = ceilings[link] = gap - chain.radii[link]
                if floors[link] < least:
                    least, leader, obstacle = floors[link], link, tree.tags[primitive, OWNER]
        if step >= first:
            sweep.clearances[step] = min(least, 0.5 * (before + least - travel))
            sweep.obstacles[step] = obstacle
        before = least
