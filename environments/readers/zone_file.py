"""Areas from a file of shapes, in the scene's north and east."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...files.documents import MAX_MAGNITUDE
from ...files.errors import InputError
from ...files.progress import log
from ...files.text import require_file
from ...numerics.compiled import Floats
from ..coordinates.causes import LOST_AREA, is_swapped, why_far
from ..coordinates.datums import LOCAL, metres_across
from ..coordinates.map_frame import MapFrame, box_round, choose_crs, filling, frame_for
from ..coordinates.placement import Placement, Stated
from ..coordinates.placing import map_factor
from ..coordinates.plausibility import NARROWEST_AREA, require_near, require_not_degrees
from ..coordinates.surroundings import Surroundings
from ..obstacles.zone import make_polygon
from .opening import format_of, prefixed, reading
from .site_table import TABLES, read_radii, read_site_table
from .zones.features import Feature, depths_of, radius_of, require_known
from .zones.geojson import read_geojson
from .zones.layers import LAYERED, MAX_SHAPE_BYTES, read_layers
from .zones.outlines import place_features

# Of a file that covers a whole coast, the shapes this near the scene are kept.
LEAST_REACH = 20_000.0


class Areas(NamedTuple):
    """polygons: shapely's, whose x is north and y east.
    depths: each one's top and bottom, where its properties give them.
    window: if shapes were left out, the corners of the box within which none was.
    """

    polygons: list[Any]
    depths: list[tuple[float, float] | None]
    window: Floats | None = None


def read_areas(
    file: Path,
    keys: Placement,
    around: Surroundings,
    radius: float | None = None,
    near: bool = False,
    depths: bool = False,
) -> Areas:
    """radius: how far round every point, line and polygon the area reaches.
    near: keep only the shapes near the scene. depths: read theirs from their properties.
    """
    require_file(file, MAX_SHAPE_BYTES)
    with reading(file, "file of areas", "GeoJSON", *LAYERED, *TABLES):
        features, stated, columns = _open(file, keys, radius)
        if not features:
            raise InputError("there are no polygons in it.")
        features, frame, boxes = _framed(file.name, features, stated, keys, around)
        window = None
        if near and not around.is_bare:
            features, window = _near(file.name, features, boxes, frame, around, columns)
        polygons = place_features(features, frame, columns, radius)
        kept = [(f, polygon) for f, polygon in zip(features, polygons) if polygon is not None]
        ranges, in_feet = [], (metres_across(choose_crs(stated, keys)) or 1) < 1
        for feature, _ in kept:
            with prefixed(feature.place):
                ranges.append(depths_of(feature, columns, in_feet) if depths else None)
    return Areas([polygon for _, polygon in kept], ranges, window)


def _open(
    file: Path, keys: Placement, radius: float | None
) -> tuple[list[Feature], Stated, dict[str, Any]]:
    if (kind := format_of(file)) in TABLES or (not kind and file.suffix.lower() == ".txt"):
        return *_from_table(file, keys, radius), {}
    features, crs = read_layers(file) if kind in LAYERED else read_geojson(file)
    columns = {role.strip().lower(): name for role, name in (keys.columns or {}).items()}
    require_known(features, columns)
    return features, Stated(crs), columns


def _from_table(file: Path, keys: Placement, radius: float | None) -> tuple[list[Feature], Stated]:
    """The corners of one outline; or circles, if it has their radii or too few rows for that."""
    import shapely

    places, stated = read_site_table(file, keys, level=True)
    given = np.flatnonzero(~np.isnan(places[:, 0]))
    radii = read_radii(file)
    if radii is None and not (radius and len(given) < 3):
        return [Feature("the outline", make_polygon([places[given]]))], stated
    radii = np.full(len(places), radius) if radii is None else radii
    circles = [
        Feature(f"row {row + 1}", shapely.Point(places[row]), {"radius": radii[row]})
        for row in given.tolist()
    ]
    return circles, stated


def _framed(
    name: str, features: list[Feature], stated: Stated, keys: Placement, around: Surroundings
) -> tuple[list[Feature], MapFrame, Floats]:
    """The shapes, with longitudes that run on past 180 degrees; their frame; their boxes."""
    import shapely

    crs, shapes = choose_crs(stated, keys), [feature.geometry for feature in features]
    box = box_round(shapely.get_coordinates(shapes))
    if not np.abs(box).max() <= MAX_MAGNITUDE:
        raise InputError(
            f"some corners are not numbers within ±{MAX_MAGNITUDE:g}. Export it again."
        )
    if crs is None:
        require_not_degrees(box, around.origin, 0.0 if stated.metres else NARROWEST_AREA)
    factors = map_factor(crs, stated) * np.array(keys.factors[:2])
    frame = frame_for(crs or LOCAL, box, factors, keys, around)
    frame.note_shift(name, around)
    if frame.is_geographic and frame.origin and np.all(np.abs(box) <= [360, 90]):
        shapes = [_turned(shape, frame.origin.lon) for shape in shapes]
        features = [feature._replace(geometry=shape) for feature, shape in zip(features, shapes)]
    boxes = shapely.bounds(shapes).reshape(-1, 2, 2)
    middle = around.box().mean(axis=0)[None, :2]
    closest = frame.to_scene(np.clip(frame.from_scene(middle), boxes[:, 0], boxes[:, 1]))
    nearest = np.nan_to_num(np.abs(closest - middle).max(axis=1), nan=np.inf).argmin()
    require_near(name, boxes[nearest], frame, keys, around, LOST_AREA)
    if frame.is_geographic and not np.all(np.abs(box * factors) <= [360, 90]):
        raise InputError(f"some corners are not valid in {frame.name}. Set crs.")
    return features, frame, boxes


def _turned(shape: Any, longitude: float) -> Any:
    import shapely

    def turn(corners: Floats) -> Floats:
        x = np.unwrap(corners[:, 0], period=360)
        turns = np.round((x - corners[:, 0]) / 360) + np.round((longitude - x.mean()) / 360)
        return corners + np.outer(turns, [360, 0])

    west, _, east, _ = shape.bounds
    return (
        shape
        if longitude - 180 < west and east < longitude + 180
        else shapely.transform(shape, turn)
    )


def _near(
    name: str,
    features: list[Feature],
    boxes: Floats,
    frame: MapFrame,
    around: Surroundings,
    columns: dict[str, Any],
) -> tuple[list[Feature], Floats | None]:
    from rtree.index import Index

    reach = max(LEAST_REACH, 2 * around.span())
    window = around.box()[:, :2] + [[-reach], [reach]]
    wanted = box_round(frame.from_scene(filling(window + [[-0.1 * reach], [0.1 * reach]], 21)))
    index = Index((row, tuple(box.ravel()), None) for row, box in enumerate(boxes))
    near = set(index.intersection(tuple(wanted.ravel()))) if np.isfinite(wanted).all() else set()
    # A circle reaches past its own box.
    near |= {
        row
        for row, feature in enumerate(features)
        if feature.geometry.geom_type != "Polygon"
        and (radius_of(feature, columns) or 0) > 0.1 * reach
    }
    if len(near) in (0, len(features)):
        return features, None
    here = box_round(frame.from_scene(filling(around.box()[:, :2] + [[-2000], [2000]], 5)))
    for row in set(index.intersection(tuple(here[:, ::-1].ravel()))) - near:
        if is_swapped(boxes[row], frame, around):
            cause = why_far(boxes[row], frame, Placement(), around)
            raise InputError(f"{features[row].place} lies far from the scene. {cause}")
    log.info(f"{name}: {len(near):,} of its {len(features):,} shapes are near the scene.")
    return [features[row] for row in sorted(near)], window
