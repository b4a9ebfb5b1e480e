"""A scene and a vehicle, with every default settled."""

import os
from dataclasses import dataclass

from ..environments import Scene, load_scene
from ..files.errors import InputError, suggest
from ..geometry import Limits
from ..guidance import Guidance
from ..guidance.rehearsal import require_dynamics
from ..vehicles import Vehicle, load_vehicle

SceneSource = Scene | str | os.PathLike[str]
VehicleSource = Vehicle | str | os.PathLike[str] | None

FOLLOWERS = ("kinematic", "dynamic")


@dataclass(frozen=True, eq=False, kw_only=True)
class Task:
    scene: Scene
    vehicle: Vehicle
    follower: str
    guidance: Guidance
    safe_radius: float
    speed: float

    @property
    def limits(self) -> Limits:
        return Limits(self.vehicle.length, self.vehicle.motion.shortest_leg)


def make_task(
    scene: SceneSource, vehicle: VehicleSource, follower: str, guidance: Guidance | None
) -> Task:
    if follower not in FOLLOWERS:
        raise InputError(f"There is no follower '{follower}'. {suggest(follower, FOLLOWERS)}")
    scene = scene if isinstance(scene, Scene) else load_scene(scene)
    vehicle = vehicle if isinstance(vehicle, Vehicle) else load_vehicle(vehicle or scene.vehicle)
    if follower == "dynamic":
        require_dynamics(vehicle)
    speed, safe_radius = scene.speed or vehicle.motion.cruise_speed, scene.safe_radius
    if vehicle.link_count and speed > vehicle.motion.max_speed:
        raise InputError(
            f"{scene.source}: speed is {speed:g} m/s, and {vehicle.name} makes "
            f"{vehicle.motion.max_speed:g} m/s at most. Lower it."
        )
    return Task(
        scene=scene,
        vehicle=vehicle,
        follower=follower,
        guidance=guidance or Guidance(),
        safe_radius=vehicle.default_safe_radius(scene.margin)
        if safe_radius is None
        else safe_radius,
        speed=speed,
    )
