"""Why data is not where the scene is. Boxes are a low and a high corner of a file's x and y."""

import numpy as np

from ...numerics.compiled import Floats
from .datums import LOCAL, is_map, parse_crs
from .map_frame import MapFrame
from .origin import Origin
from .placement import Anchor, Placement
from .surroundings import Surroundings

# A thing looks mis-scaled or misplaced at this many times the scene's size, or as far from it.
OUT_OF_SCALE = 20.0
# And it is lost past these distances: with nothing to place it, and on a map.
LOST_UNPLACED, LOST_ON_A_MAP, LOST_AREA = 1000.0, 20_000.0, 100_000.0
# No model lies this far from its own zero, but every map's coordinates do.
MAP_OFFSET = 100_000.0
# A cloud this many times as tall as it is wide is a rod, or has degrees for x and y.
SLENDER = 10.0
SHAPE_SAMPLES = 2000


def bulk_of(points: Floats, box: Floats) -> Floats:
    """The box; or that of most of the points, where a few strays such as rows of 0 swell it."""
    bulk = np.quantile(points[:: len(points) // 10_000 + 1], [0.05, 0.95], axis=0)
    size, own = np.ptp(box, axis=0).max(), np.ptp(bulk, axis=0).max()
    return bulk if size > 1000 * own > 0 and (size > MAP_OFFSET or own < 0.5) else box


def is_round_origin(box: Floats, origin: Origin | None) -> bool:
    """Whether x and y, as longitude and latitude, come within half a degree of the origin."""
    if origin is None or not np.all(np.abs(box) <= [360, 90]):
        return False
    turns = np.round((box[:, 0].mean() - origin.lon) / 360)
    place = [origin.lon + 360 * turns, origin.lat]
    return bool(np.abs(np.clip(place, *box) - place).max() < 0.5)


def may_be_degrees(box: Floats, origin: Origin | None) -> bool:
    """Whether x and y, in either order, could be a small part of the globe, at any origin."""
    width, offset = np.ptp(box, axis=0).max(), np.abs(box).min(axis=0)
    on_the_globe = offset.min() <= 90 and offset.max() <= 360
    apt = origin is None or is_round_origin(box, origin) or is_round_origin(box[:, ::-1], origin)
    return bool(apt and on_the_globe and width > 1e-6 and offset.max() > max(2 * width, 0.1))


def looks_like_degrees(box: Floats, origin: Origin | None, narrowest: float = 0.0) -> str | None:
    """The order of the columns, if a box of x and y is too small, and too apt, for metres.

    narrowest: the least width that a thing of its kind has in metres, even on an axis.
    """
    width, offset = np.ptp(box, axis=0).max(), np.abs(box).min(axis=0)
    for order, corners in (
        ("longitude and latitude", box),
        ("latitude and longitude", box[:, ::-1]),
    ):
        if width < 0.5 and offset.max() > 2 * width and is_round_origin(corners, origin):
            return order
    if width < narrowest and may_be_degrees(box, origin):
        return "degrees"
    needle = 0 < width < 0.02 and offset.min() > max(10 * width, 0.1)
    return "degrees" if needle and offset.min() <= 90 and offset.max() <= 360 else None


def is_squeezed_survey(points: Floats) -> bool:
    """Whether a slender cloud of x, y and a height is terrain or a wall, and no pile or rope."""
    from scipy.spatial import KDTree

    points = np.unique(points[:: len(points) // SHAPE_SAMPLES + 1], axis=0)
    if len(points) < 20 or not (relief := points[:, 2].std()):
        return False
    plan, spreads, _ = np.linalg.svd(points[:, :2] - points[:, :2].mean(axis=0), False)
    breadth = spreads[1] / max(spreads[0], 1e-300)
    beside = KDTree(plan * spreads).query(plan * spreads, 2)[1]
    roughness = np.diff(points[beside, 2]).std() / (2**0.5 * relief)
    if breadth < 0.01:
        # A wall has many heights at a place, and a leaning rope has one.
        return bool(roughness > 0.5 and np.ptp(points[:, :2], axis=0).max() < 0.1)
    # A pile is hollow, a curved rope covers no area, and a noisy one is as rough as it is broad.
    filled = np.histogram2d(*plan.T, bins=7)[0] > 0
    return bool(filled[3, 3] and filled.mean() > 0.5 and roughness < min(breadth / 2, 0.3))


def is_swapped(box: Floats, frame: MapFrame, around: Surroundings) -> bool:
    """Whether it would lie at the scene, and much nearer, with x and y the other way round."""
    return _fits_better(box[:, ::-1], box, frame, around)


def lacks_sign(box: Floats, frame: MapFrame, around: Surroundings) -> str | None:
    """The angle whose other sign would put it at the scene, as where W or S was left off."""
    if frame.is_geographic:
        for angle, signs in (("longitude", [-1, 1]), ("latitude", [1, -1])):
            if _fits_better(np.sort(box * signs, axis=0), box, frame, around):
                return angle
    return None


def _fits_better(mended: Floats, box: Floats, frame: MapFrame, around: Surroundings) -> bool:
    away, other = (around.distance_to(frame.box_in_scene(each)) for each in (box, mended))
    return other <= max(OUT_OF_SCALE * around.span(), LOST_UNPLACED) and other < away / 10


def why_far(box: Floats, frame: MapFrame, keys: Placement, around: Surroundings) -> str:
    """The likeliest cause, and its mend."""
    if is_swapped(box, frame, around):
        first = "latitude" if frame.is_geographic else "northing"
        return (
            f"Its axes look swapped: it lies at the scene if it has {first} first. Export it with "
            "x east and y north or, for a table, set columns = { north = 1, east = 2, up = 3 }, "
            "with down for depths."
        )
    if angle := lacks_sign(box, frame, around):
        return (
            f"It lies at the scene if its {angle}s have the other sign. West and south are "
            "negative: mend the file, or origin."
        )
    spans = "x runs from {:.9g} to {:.9g}, and y from {:.9g} to {:.9g}".format(*box.T.ravel())
    if is_round_origin(box[:, ::-1], around.origin):
        return (
            f"Its {spans}, which look like latitude and longitude, swapped. "
            "For a table, set columns = { lat = 1, lon = 2, up = 3 }, with down for depths."
        )
    zone = likely_zone(box, around)
    if is_map(frame.crs):
        if keys.position and (isinstance(keys.position, Anchor) or any(keys.position[:2])):
            return f"It is placed by {frame.name} and then by position too. Remove position."
        return (
            f"In {frame.name}, {spans}. Check origin, and set crs{zone}. "
            "If it belongs to another site, leave it out."
        )
    if np.abs(box).max() > MAP_OFFSET:
        return f"Its {spans}, which look like UTM or another map's coordinates. Set crs{zone}."
    if keys.position and np.abs(box).max() < LOST_UNPLACED:
        return (
            "position puts it there. Give metres from the scene's origin, or check the signs of "
            "its lat and lon."
        )
    return f'Its {spans}. Set units, position or crs; crs = "{LOCAL}" keeps it where it is.'


def likely_zone(box: Floats, around: Surroundings) -> str:
    """A clause that names the UTM zone in which the box lies at the scene, if there is one."""
    if (origin := around.origin) and np.abs(box).max() > MAP_OFFSET:
        own = int((origin.lon + 180) % 360 // 6)
        for zone in ((own + step) % 60 + 1 for step in (0, 1, -1, 2, -2, 3, -3)):
            code = f"EPSG:{(32600 if origin.lat >= 0 else 32700) + zone}"
            frame = MapFrame(parse_crs(code), origin)
            for corners, swapped in ((box, ""), (box[:, ::-1], ", with x and y swapped")):
                if around.distance_to(frame.box_in_scene(corners)) < LOST_ON_A_MAP:
                    return (
                        f': it lies at the scene in UTM zone {zone}{swapped} ("{code}" on WGS 84)'
                    )
    return ""
