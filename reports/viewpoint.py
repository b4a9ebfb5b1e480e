"""Where a page's camera starts: on the side from which the route shows best."""

from typing import NamedTuple

import numpy as np

from ..environments import Scene
from ..geometry.compiled import Floats
from ..geometry.space import clearances
from .terrain import TERRAIN

# None is square to the axes, where a box looks flat.
BEARINGS = np.radians([side + turn for side in (90, 180, 270, 0) for turn in (20, -20, 40, -40)])


class Viewpoint(NamedTuple):
    """`direction` leads from the site to the camera. `hidden` is the share of the route behind it."""

    direction: Floats
    hidden: float


def evenly_along(route: Floats, count: int) -> Floats:
    gone = np.r_[0, np.cumsum(np.linalg.norm(np.diff(route, axis=0), axis=1))]
    return np.column_stack([np.interp(np.linspace(0, gone[-1], count), gone, c) for c in route.T])


def towards(bearing: float, elevation: float) -> Floats:
    level = np.cos(elevation)
    return np.array([level * np.cos(bearing), level * np.sin(bearing), -np.sin(elevation)])


def best_viewpoint(scene: Scene, route: Floats, box: Floats, elevation: float) -> Viewpoint:
    """The most of the route in sight, across a picture that is as high as `box` looks."""
    marks, sides = evenly_along(route, 40), np.ptp(box, axis=0)
    opaque = np.array([not isinstance(each, TERRAIN) for each in scene.obstacles] + [False])
    candidates = []
    for bearing in BEARINGS:
        direction = towards(bearing, elevation)
        gaps, obstacles = clearances(scene.surface_tree, marks, marks + sides.max() * direction)
        hidden = float(np.mean((gaps <= 1e-6) & opaque[obstacles]))
        right, up = towards(bearing + np.pi / 2, 0), towards(bearing, elevation + np.pi / 2)
        size = (np.ptp(marks @ right) + 0.01 * sides.max()) / (np.abs(up) @ sides)
        candidates.append((size * (1.2 - hidden), Viewpoint(direction, hidden)))
    return max(candidates, key=lambda candidate: candidate[0])[1]
