"""The polygons of a zone or a survey, given inline or as a file."""

from typing import Any

import numpy as np

from ...files.errors import InputError
from ...files.progress import log
from ...numerics.compiled import Floats
from ..coordinates.origin import Origin
from ..obstacles.obstacle import Obstacle
from ..obstacles.zone import fence, make_polygon, make_zone, widen
from ..typed_places import require_plausible_outline
from .keys import AreaEntry, CornerEntry, PlacedEntry, Range, StopEntry
from .setting import Setting, locate

MAX_DEPTH_RANGES = 1000


def read_area(entry: AreaEntry, setting: Setting) -> list[Any]:
    """Shapely polygons whose x is north and y east."""
    if _is_file(entry):
        from ..readers.zone_file import read_areas

        file = setting.find(entry.file or "")
        return read_areas(file, setting.placement(entry), setting.around).polygons
    if entry.polygon is None or entry.file is not None or _is_placed(entry):
        raise InputError("give either polygon, with any holes, or file, with any crs.")
    polygon = make_polygon([_ring(ring, setting.origin) for ring in (entry.polygon, *entry.holes)])
    require_plausible_outline(np.reshape(polygon.bounds, (2, 2)), setting.around)
    return [polygon]


def build_zones(
    name: str,
    entry: AreaEntry,
    center: Range | CornerEntry | None,
    radius: float | None,
    down: Range | None,
    setting: Setting,
) -> list[Obstacle]:
    """One for each range of depths."""
    import shapely

    around = setting.around
    if center is not None:
        if radius is None or entry.file or entry.polygon or entry.holes or _is_placed(entry):
            raise InputError("a circle has center and radius, and no polygon or file.")
        place = _ring([center], setting.origin)
        require_plausible_outline(place[[0, 0]], around)
        return [make_zone(name, [widen(shapely.Point(place[0]), radius)], down, around.level)]
    if not _is_file(entry):
        polygons = [widen(each, radius) if radius else each for each in read_area(entry, setting)]
        return [make_zone(name, polygons, down, around.level)]
    from ..readers.zone_file import read_areas

    file = setting.find(entry.file or "")
    areas = read_areas(file, setting.placement(entry), around, radius, True, down is None)
    level = around.surface + (entry.water_level or 0.0)
    ranges: dict[Range | None, list[Any]] = {}
    for polygon, depths in zip(areas.polygons, areas.depths):
        # One that reaches the surface still does so at a higher tide.
        own = depths and (
            depths[0] + level if depths[0] > 0 else around.surface + depths[0],
            depths[1] + level,
        )
        ranges.setdefault(down or own, []).append(polygon)
    if len(ranges) > MAX_DEPTH_RANGES:
        raise InputError(f"its shapes have over {MAX_DEPTH_RANGES:,} ranges of depth. Set down.")
    if count := sum(map(bool, areas.depths)):
        log.info(f"{file.name}: {count:,} of its shapes take their depths from their properties.")
    zones: list[Obstacle] = [
        make_zone(name, shapes, own, around.level) for own, shapes in ranges.items()
    ]
    return zones if areas.window is None else [*zones, fence(name, areas.window, around.level)]


def _is_file(entry: AreaEntry) -> bool:
    return entry.file is not None and entry.polygon is None and not entry.holes


def _is_placed(entry: PlacedEntry) -> bool:
    return any(getattr(entry, key) is not None for key in PlacedEntry.__struct_fields__)


def _ring(corners: list[Range | CornerEntry], origin: Origin | None) -> Floats:
    places = (
        locate(StopEntry(lat=c.lat, lon=c.lon, depth=0.0), origin)[:2]
        if isinstance(c, CornerEntry)
        else c
        for c in corners
    )
    return np.array(list(places)).reshape(-1, 2)
