"""Tracking a whole-body motion: computed thrust for the base, and servos for the joints."""

from typing import NamedTuple

import numpy as np

from ..geometry.compiled import Floats, helper
from ..geometry.frames import turn_between, unrotate
from ..geometry.vectors import add, along, cross, scale, sub
from ..vehicles import Vehicle
from ..vehicles.dynamics import Model, apply_thrust, inverse_dynamics, set_triple, triple
from ..vehicles.kinematics import (
    BASE_FREEDOMS,
    guidance_point,
    link_origin,
    link_rotation,
    point_velocity,
)
from ..vehicles.simulation import Servos, State, update_poses
from .allocation import Allocator, allocate, base_wrench, limit_thrusts, new_allocator

# Of the critically damped correction to the guidance link's pose, in radians a second.
BANDWIDTH = 1.0


class Tracker(NamedTuple):
    """The caller fills `wanted` and `acceleration`. `ghost` is the model at the wanted state."""

    wanted: State
    acceleration: Floats
    ghost: Model
    forces: Floats
    allocator: Allocator


def new_tracker(vehicle: Vehicle, wanted: State, ghost: Model) -> Tracker:
    acceleration, forces = np.zeros((2, len(wanted.velocity)))
    return Tracker(wanted, acceleration, ghost, forces, new_allocator(len(vehicle.thrusters.links)))


@helper
def track(model: Model, state: State, tracker: Tracker, servos: Servos, thrusts: Floats) -> None:
    """Fill `thrusts`, within their limits, and the servos' commands."""
    chain, wanted, ghost = model.chain, tracker.wanted, tracker.ghost
    update_poses(ghost, wanted)
    link, base = chain.guidance_link, link_rotation(model.poses, 0)
    point, target = guidance_point(chain, model.poses), guidance_point(chain, ghost.poses)
    v, w = point_velocity(chain, model.poses, state.velocity, link, point)
    wanted_v, wanted_w = point_velocity(chain, ghost.poses, wanted.velocity, link, target)
    axis, angle = turn_between(link_rotation(model.poses, link), link_rotation(ghost.poses, link))
    push = along(scale(sub(target, point), BANDWIDTH**2), sub(wanted_v, v), 2.0 * BANDWIDTH)
    twist = along(scale(axis, angle * BANDWIDTH**2), sub(wanted_w, w), 2.0 * BANDWIDTH)
    push = add(push, cross(twist, sub(link_origin(model.poses, 0), point)))

    acceleration, forces = tracker.acceleration, tracker.forces
    set_triple(acceleration, 0, add(triple(acceleration, 0), unrotate(base, push)))
    set_triple(acceleration, 3, add(triple(acceleration, 3), unrotate(base, twist)))
    inverse_dynamics(model, wanted.velocity, acceleration, forces)
    allocate(model, tracker.allocator, base_wrench(model, forces, point), point, thrusts)
    limit_thrusts(model.thrusters, thrusts)

    for freedom in range(len(forces)):
        forces[freedom] = -forces[freedom]
    apply_thrust(model, thrusts, state.velocity, forces)
    for joint in range(len(state.joints)):
        servos.angles[joint] = wanted.joints[joint]
        servos.rates[joint] = wanted.velocity[BASE_FREEDOMS + joint]
        servos.feed_forward[joint] = -forces[BASE_FREEDOMS + joint]
