"""Bringing a mesh or a scan into the scene's frame, and saying how that was done."""

from typing import Any, NamedTuple

import numpy as np

from ...files.documents import MAX_MAGNITUDE
from ...files.errors import InputError
from ...files.progress import log
from ...geometry.frames import from_attitude
from ...geometry.vectors import ZERO, Vec, as_vec
from ...numerics.compiled import Floats
from .causes import LOST_ON_A_MAP, bulk_of
from .datums import is_map, metres_across
from .heights import height_direction, height_unit, water_level
from .map_frame import BLOCK, box_round, choose_crs, frame_for
from .placement import Anchor, Placement, Raw, Stated
from .plausibility import (
    NARROWEST_MESH,
    require_cloud_not_degrees,
    require_near,
    require_not_degrees,
    require_ordinary_heights,
    require_ordinary_size,
    require_under_water,
)
from .surroundings import Surroundings
from .units import axes_for, metres_per, name_of_length, same_length

COARSE_ROUNDING = 0.01
# The share of a scan's points that may be noise.
STRAYS = 0.01
NOWHERE = Surroundings((), (as_vec([-np.inf] * 3), as_vec([np.inf] * 3)), 0.0, None)


class Placed(NamedTuple):
    """In metres and north-east-down, `values + shift` is where it lies. `account` says why."""

    values: Floats
    shift: Vec
    account: str


def place(name: str, raw: Raw, keys: Placement, around: Surroundings = NOWHERE) -> Placed:
    """Scale it, turn it, project it and move it, in that order. `raw.values` is overwritten."""
    values, stated = np.ascontiguousarray(raw.values, np.float64), raw.stated
    points, crs = values.reshape(-1, 3), choose_crs(stated, keys)
    if not max(-points.min(), points.max()) <= MAX_MAGNITUDE:
        raise InputError(
            f"some coordinates are not numbers within ±{MAX_MAGNITUDE:g}. Export it again."
        )
    across, upright, known = _units(crs, stated, keys)
    axis = keys.up or stated.up or "z"
    axes = axes_for(axis)
    direction = keys.positive if keys.up else height_direction(crs, stated, keys)
    if stated.named:
        axes, direction = axes_for("z"), height_direction(crs, stated, keys)
    if direction:
        axes[:, 2] = np.abs(axes[:, 2]) * (1 if direction == "down" else -1)
    matrix = np.diag(keys.factors) @ axes * [across, across, upright]
    if crs is None and across * abs(keys.factors[0]) < 100:
        columns, few = np.abs(axes[:, 1::-1]).argmax(axis=0), points[:: len(points) // BLOCK + 1]
        x_y = bulk_of(few[:, columns], box_round(points)[:, columns])
        unstated = not stated.metres and across * abs(keys.factors[0]) <= 1
        if unstated and values.ndim == 2:
            upright_last = [*columns, np.abs(axes[:, 2]).argmax()]
            require_cloud_not_degrees(name, few[:, upright_last], x_y, around.origin)
        else:
            require_not_degrees(x_y, around.origin, NARROWEST_MESH if unstated else 0.0)
    matrix = matrix @ np.array(from_attitude(as_vec(keys.rotation)))
    for first in range(0, len(points), BLOCK):
        points[first : first + BLOCK] = points[first : first + BLOCK] @ matrix

    box = box_round(points)
    x_y = bulk_of(points[:, 1::-1], box[:, 1::-1])
    frame = frame_for(crs, x_y, 1.0, keys, around)
    frame.note_shift(name, around)
    require_near(name, x_y, frame, keys, around, LOST_ON_A_MAP)
    shift = [*(keys.position or ZERO)]
    if is_map(frame.crs) or isinstance(keys.position, Anchor):
        points[:, :2], shift[:2] = frame.to_scene(points[:, 1::-1]), (0.0, 0.0)
        box = box_round(points)
    from_surface = stated.from_surface and keys.position is None
    on_the_earth = is_map(crs) or isinstance(keys.position, Anchor) or keys.water_level is not None
    shift[2] += water_level(name, crs, stated, keys, upright)
    shift[2] += around.surface if from_surface or on_the_earth else 0.0
    box = box + shift
    if not np.abs(box).max() <= MAX_MAGNITUDE:
        raise InputError(f"some coordinates are not valid in {frame.name}. Check crs and units.")

    require_ordinary_size(name, box, known == "assumed" and not keys.scale and not crs, around)
    if known == "assumed":
        require_ordinary_heights(box, around)
    bulk = box[1, 2]
    if values.ndim == 2:
        bulk = np.quantile(points[:: len(points) // BLOCK + 1, 2], 1 - STRAYS) + shift[2]
    require_under_water(name, np.array([box[0, 2], bulk, box[1, 2]]), direction, keys, around)
    metres = 111_000.0 if frame.is_geographic else across * (metres_across(frame.crs) or 1.0)
    _warn_of_doubts(name, stated, keys, metres * max(map(abs, keys.factors)))
    source = "as given" if keys.up else "as declared" if stated.up else "assumed"
    source = "assumed" if "up" in stated.hint and not keys.up else source
    account = f"units {name_of_length(upright)} ({known}), up {axis} ({source})"
    account += f", positive {direction}" if direction else ""
    account += f", in {frame.name}" if is_map(frame.crs) else ""
    return Placed(values, as_vec(shift), f"{account}; {_measures(box)}")


def _units(crs: Any, stated: Stated, keys: Placement) -> tuple[float, float, str]:
    """The factor for x and y, the metres in a unit of height, and how that is known."""
    if is_map(crs):
        # A mesh format's own metre says nothing against a map in feet.
        silent = stated.metres == stated.vertical_metres == 1 and not stated.named
        stated = stated._replace(metres=None, vertical_metres=None) if silent else stated
        return map_factor(crs, stated), *height_unit(crs, stated, keys)
    across = stated.metres or metres_across(crs)
    if keys.units is not None:
        # Where the file gives one of the two, the key gives the other.
        given, upright = metres_per(keys.units), stated.vertical_metres
        if across and not upright:
            return across, given, "as given"
        return given, upright if upright and not across else given, "as given"
    upright, known = height_unit(crs, stated, keys)
    if not across and upright != 1 and crs is None:
        unit = name_of_length(upright)
        raise InputError(
            f"its heights are in {unit}, and it does not say what x and y are in. "
            f'Set units = "{unit}" or units = "m" for them, or set crs.'
        )
    return across or 1.0, upright, known


def map_factor(crs: Any, stated: Stated) -> float:
    """From the units that the file states for x and y to the map's, or to metres with no map."""
    unit = metres_across(crs)
    if not is_map(crs):
        return stated.metres or unit or 1.0
    return (
        stated.metres / unit
        if stated.metres and unit and not same_length(stated.metres, unit)
        else 1.0
    )


def _warn_of_doubts(name: str, stated: Stated, keys: Placement, metres: float) -> None:
    if stated.rounding * metres > COARSE_ROUNDING:
        log.warning(
            f"{name}: its coordinates are so large that single precision holds them only to "
            f"{stated.rounding * metres:.2g} m. Export it near zero and use position, "
            "or widen the margin."
        )
    if "up" in stated.hint and keys.up is None:
        log.warning(f"{name}: {stated.hint['up']}")


def _measures(box: Floats) -> str:
    north, east, tall = (f"{float(f'{side:.4g}'):,g}" for side in np.ptp(box, axis=0).round(6))
    return (
        f"{north} m north x {east} m east x {tall} m tall, "
        f"down {box[0, 2] + 0.0:.5g} to {box[1, 2] + 0.0:.5g} m"
    )
