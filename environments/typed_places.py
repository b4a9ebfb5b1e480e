"""Slips in what is given in the scene's own metres: degrees, a map's coordinates, or heights."""

import math
from collections.abc import Sequence

import numpy as np

from ..files.errors import InputError
from ..files.progress import log
from ..numerics.compiled import Floats
from .coordinates.causes import LOST_AREA, OUT_OF_SCALE, looks_like_degrees
from .coordinates.map_frame import box_round
from .coordinates.origin import Origin
from .coordinates.plausibility import is_above_the_sea, mirror_meets_stops
from .coordinates.surroundings import Surroundings
from .obstacles.zone import ZoneObstacle

# A point this near to the origin's latitude and longitude is no coincidence.
NEAR_DEGREES = 0.05
_BY_LATITUDE = "{ lat = ..., lon = ..., depth = ... }"


def require_metres(key: str, point: Sequence[float], origin: Origin | None) -> None:
    if _is_degrees(point, origin):
        raise InputError(
            f"{key} [{point[0]:.9g}, {point[1]:.9g}, ...] looks like a latitude and a longitude, "
            f"but a list is north and east in metres. Write it as {_BY_LATITUDE}."
        )


def require_stops_in_metres(stops: Floats) -> None:
    """With no origin to compare them with, degrees show as a course of millimetres."""
    if len(stops) > 1 and np.all(stops[:, :2] % 1):
        box = box_round(stops[:, :2])
        if np.ptp(box, axis=0).max() > 1e-6 and looks_like_degrees(box, None):
            raise InputError(
                "the stops look like latitudes and longitudes, but a list is north and east in "
                f"metres. Write each as {_BY_LATITUDE}."
            )


def require_plausible_outline(box: Floats, around: Surroundings, lost: float = LOST_AREA) -> None:
    """`box` is of north and east. It is refused past `lost` metres."""
    if looks_like_degrees(box, around.origin):
        raise InputError(
            "its places look like degrees, but are north and east in metres. Give a zone's as "
            "{ lat = ..., lon = ... }, or turn them into metres with Origin.to_local."
        )
    _require_in_reach(box, around, lost)


def require_plausible_centre(centre: Floats, reach: float, around: Surroundings) -> None:
    """Of a ball or a box."""
    if _is_degrees(centre.tolist(), around.origin):
        raise InputError(
            "its center looks like a latitude and a longitude, but is north and east. "
            "Give metres from the origin."
        )
    if around.stops and math.dist(centre, around.stops[0]) > LOST_AREA:
        _require_in_reach(centre[:2] + np.array([[-reach], [reach]]), around, LOST_AREA)


def require_depths(name: str, top: float, bottom: float, around: Surroundings) -> None:
    """Refuse what is in the air, and would be in the way if its downs were heights."""
    if bottom > around.surface or not is_above_the_sea(top, bottom, around):
        return
    doubt = f"{name}: down runs from {top:.4g} to {bottom:.4g} m, all above the sea."
    if around.has_surface and mirror_meets_stops(top, bottom, around.surface, around):
        raise InputError(
            f"{doubt} Under water, down is positive. If it is in the air, leave it out, "
            "or let it reach below the surface."
        )
    log.warning(doubt)


def require_zone_depths(zone: ZoneObstacle, around: Surroundings) -> None:
    """As `require_depths`, but with no surface in the scene, zero stands for it."""
    if not zone.down:
        return
    top, bottom = zone.down
    if around.has_surface:
        require_depths(zone.name, top, bottom, around)
        return
    if top >= 0 or bottom > 0 or min((stop[2] for stop in around.stops), default=0) <= 0:
        return
    # A lid over a stop cannot be meant the other way up, as it would then hold that stop.
    if any(zone.encloses((north, east, -down)) for north, east, down in around.stops):
        return
    within_bounds = -math.inf < around.bounds[0][2] < bottom
    doubt = f"{zone.name}: down runs from {top:.4g} to {bottom:.4g} m, all above the stops."
    if mirror_meets_stops(top, bottom, 0.0, around) and not within_bounds:
        raise InputError(
            f"{doubt} Under water, down is positive. If it does lie there, give bounds whose "
            "down reaches up into it."
        )
    log.warning(f"{doubt} Under water, down is positive.")


def _is_degrees(point: Sequence[float], origin: Origin | None) -> bool:
    # Whole numbers are metres, even where the origin's degrees are whole too.
    if origin is None or not (point[0] % 1 or point[1] % 1) or math.hypot(*point[:2]) < 1:
        return False
    orders = (origin.lat, origin.lon), (origin.lon, origin.lat)
    return any(math.dist(point[:2], order) < NEAR_DEGREES for order in orders)


def _require_in_reach(box: Floats, around: Surroundings, lost: float) -> None:
    away = around.distance_to(box)
    if not around.is_bare and away > max(lost, OUT_OF_SCALE * around.span()):
        raise InputError(
            f"it lies {away / 1000:,.0f} km from the scene. Give its place as metres from the "
            "scene's origin. If it belongs to another site, leave it out."
        )
