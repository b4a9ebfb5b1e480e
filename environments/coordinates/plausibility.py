"""Whether data can really lie where it came to lie.

What is plainly lost is refused, with the cause and the key to set. A key that the user has set
settles the doubt that it bears on, and leaves at most a warning. Boxes are a low and a high corner.
"""

import numpy as np

from ...files.errors import InputError
from ...files.progress import log
from ...numerics.compiled import Floats
from .causes import (
    LOST_AREA,
    LOST_UNPLACED,
    MAP_OFFSET,
    OUT_OF_SCALE,
    SLENDER,
    is_squeezed_survey,
    is_swapped,
    lacks_sign,
    likely_zone,
    looks_like_degrees,
    may_be_degrees,
    why_far,
)
from .datums import LOCAL, is_map
from .map_frame import MapFrame
from .origin import Origin
from .placement import Placement
from .surroundings import Surroundings

SPECK = 1 / 500
ORDINARY_SIZES = (0.05, 5000.0)
TALLEST_STRUCTURE = 500.0
DEEPEST_BURIAL = 3.0
# A thing this tall, and as far below the stops, may have its heights in a smaller unit.
STRETCHED = 100.0
# The least widths, in metres, of what a whole file of each kind holds.
NARROWEST_MESH, NARROWEST_CLOUD, NARROWEST_AREA, NARROWEST_SEABED = 0.002, 0.02, 0.02, 0.5


def require_not_degrees(box: Floats, origin: Origin | None, narrowest: float = 0.0) -> None:
    if order := looks_like_degrees(box, origin, narrowest):
        swap = " and columns = { lat = 1, lon = 2, up = 3 }" * order.startswith("lat")
        raise InputError(
            f"x and y look like {order}: they lie within {np.ptp(box, axis=0).max():.2g} of "
            f'{box[0, 0]:.6g} and {box[0, 1]:.6g}. Set crs = "EPSG:4326"{swap}. '
            f'If they are lengths, set crs = "{LOCAL}".'
        )


def require_cloud_not_degrees(
    name: str, points: Floats, box: Floats, origin: Origin | None
) -> None:
    """`points` are x and y, in no stated unit, and a height. `box` is of x and y."""
    require_not_degrees(box, origin, NARROWEST_CLOUD)
    width, tall = np.ptp(box, axis=0).max(), np.ptp(points[:, 2])
    if tall > SLENDER * width and may_be_degrees(box, origin):
        within = np.all((box[0] <= points[:, :2]) & (points[:, :2] <= box[1]), axis=1)
        if is_squeezed_survey(points[within]):
            require_not_degrees(box, origin, np.inf)
        if width < NARROWEST_SEABED:
            log.warning(
                f"{name} is {tall:.3g} m tall and only {width:.2g} m wide. If x and y are degrees, "
                f'set crs = "EPSG:4326". If they are lengths, set crs = "{LOCAL}".'
            )


def require_near(
    name: str, box: Floats, frame: MapFrame, keys: Placement, around: Surroundings, lost: float
) -> None:
    """`box` is of the file's x and y. On a map, it is refused past `lost` metres."""
    on_map, reach = is_map(frame.crs), OUT_OF_SCALE * around.span()
    offset = float(
        np.abs(np.clip(0, *MapFrame(LOCAL, None, frame.factors).box_in_scene(box))).max()
    )
    if around.is_bare and not around.origin:
        return
    away = around.distance_to(frame.box_in_scene(box))
    if away <= reach:
        moved = keys.position and np.abs(keys.position[:2]).max() > MAP_OFFSET / 2
        if not on_map and keys.crs is None and offset > MAP_OFFSET and moved:
            log.warning(
                f"{name}: its coordinates look projected, and it is moved by position alone. Grid "
                "north may be degrees off true north, which shifts it by up to 10 m in every 100. "
                f"Remove position, and set crs{likely_zone(box, around)}."
            )
        return
    if on_map:
        settled = away <= lost and not (
            is_swapped(box, frame, around) or lacks_sign(box, frame, around)
        )
    elif keys.crs is not None:
        settled = True
    elif keys.position is not None and offset <= max(reach, LOST_UNPLACED):
        # Beside an origin, a position so far off is a map's northing and easting, or lacks a sign.
        settled = away <= LOST_AREA or not around.origin
    else:
        settled = away <= LOST_UNPLACED
    distance = f"{away:,.0f} m" if away < 10_000 else f"{away / 1000:,.0f} km"
    if not settled:
        where = f"lies {distance} from the scene" if np.isfinite(away) else "is not on the map"
        raise InputError(f"it {where}. {why_far(box, frame, keys, around)}")
    log.warning(f"{name} lies {distance} from the scene. Check its position, crs and units.")


def require_ordinary_size(
    name: str, box: Floats, assumed: bool, around: Surroundings | None
) -> None:
    """`box` is in the scene. `assumed` is whether nothing gave its units."""
    (least, most), scene, size = ORDINARY_SIZES, "", np.ptp(box, axis=0)
    if around and not around.is_bare:
        span = around.span()
        least, most = max(least, min(SPECK * span, 0.5)), OUT_OF_SCALE * span
        scene = f" for a scene of {span:,.0f} m"
    if size.max() > most or 0 < size.max() < least:
        looks = f"{size.max():,.6g} m across, which looks too "
        looks += f"{'large' if size.max() > most else 'small'}{scene}"
        if scene and assumed and (size[2] > TALLEST_STRUCTURE or size.max() < ORDINARY_SIZES[0]):
            raise InputError(f'it is {looks}. Set units, such as "mm", or "m" if that is right.')
        log.warning(f"{name} is {looks}. Check its units.")


def require_ordinary_heights(box: Floats, around: Surroundings) -> None:
    """Of a thing whose heights have no stated unit."""
    size, below = np.ptp(box, axis=0), box[0, 2] - max(s[2] for s in around.stops or box)
    if min(size[2], below) > STRETCHED and size[2] > 5 * size[:2].max():
        raise InputError(
            f"it is {size[2]:,.0f} m tall and {size[:2].max():.3g} m wide, and begins {below:,.0f} "
            'm below the stops. Set units, or scale = [1, 1, 0.01] for heights in cm; units = "m" '
            "leaves it as it is."
        )


def mirror_meets_stops(top: float, bottom: float, zero: float, around: Surroundings) -> bool:
    """Whether it would lie at the stops' depths if it were flipped about the down `zero`."""
    downs = [stop[2] for stop in around.stops]
    return bool(downs) and 2 * zero - bottom - 1 <= max(downs) and min(downs) <= 2 * zero - top + 1


def is_above_the_sea(top: float, bottom: float, around: Surroundings) -> bool:
    """Whether all of it is. With no surface in the scene, its mirror image must meet the stops."""
    height, draught = around.surface - top, bottom - around.surface
    if height <= 0.01 or draught > 0.03 * height:
        return False
    return around.has_surface or (
        mirror_meets_stops(top, bottom, 0.0, around)
        and min(stop[2] for stop in around.stops) > 1
        and bottom < -1
        and np.isinf(around.bounds[0][2])
    )


def require_under_water(
    name: str, downs: Floats, direction: str | None, keys: Placement, around: Surroundings
) -> None:
    """`downs` are of its top, of the bottom of all but a few stray points, and of its bottom."""
    top, bulk, bottom = downs
    mirrored = mirror_meets_stops(top, bottom, around.surface + (keys.water_level or 0.0), around)
    lifted = keys.position is not None and keys.position[2] < 0
    # A tide does not say which way z points.
    levelled = keys.water_level is not None and not (keys.water_level and mirrored)
    settled = keys.up or keys.positive or levelled or lifted
    doubted = mirrored and not (settled or direction)
    other = ("height", "up") if direction == "down" else ("depth", "down")
    flip = f'If its z is {other[0]}, set positive = "{other[1]}".'
    lowest = bulk if doubted else bottom
    heights = f"from {around.surface - lowest + 0.0:.4g} to {around.surface - top:.4g} m up"
    if is_above_the_sea(top, lowest, around):
        if not settled:
            raise InputError(
                f"all of it{' but a few points' * bool(bottom > around.surface > lowest)} is above "
                f"the sea, {heights}. {flip} If it is a model, set position. If its heights are "
                f'from another level, set water_level. positive = "{direction or "up"}" leaves it '
                "where it is."
            )
        log.warning(f"{name} is all above the sea, {heights}.")
    elif doubted and around.has_surface and bottom - around.surface < (around.surface - top) / 3:
        log.warning(f"{name} is mostly above the sea. {flip}")


def require_unburied(name: str, cover: Floats, keys: Placement) -> None:
    """`cover` is how far below the seabed points of it lie, or NaN where that is not known."""
    if not np.all(cover > DEEPEST_BURIAL):
        return
    buried = f"all of it lies {cover.min():.3g} m or more below the seabed"
    if keys.units is None and keys.water_level is None and keys.position is None:
        raise InputError(
            f"{name}: {buried}. Set units if its heights are not in metres, or water_level if they "
            "are from another level; water_level = 0 leaves it where it is."
        )
    log.warning(f"{name}: {buried}.")
