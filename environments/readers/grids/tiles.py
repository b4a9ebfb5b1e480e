"""One bathymetry file: opening it, and finding where it lies."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ....files.errors import InputError
from ....files.text import decode_text, read_text
from ....numerics.compiled import Floats
from ...coordinates.causes import (
    OUT_OF_SCALE,
    bulk_of,
    is_round_origin,
    why_far,
)
from ...coordinates.datums import LOCAL, is_map, parse_crs
from ...coordinates.map_frame import MapFrame, box_round, choose_crs, frame_for
from ...coordinates.placement import Placement, Raw
from ...coordinates.placing import map_factor
from ...coordinates.plausibility import NARROWEST_SEABED, require_not_degrees
from ...coordinates.surroundings import Surroundings
from ..clouds.las import read_las
from ..opening import format_of, with_prj
from ..site_table import TABLES, read_site_table
from .esri import is_esri, read_esri, with_sidecar
from .grid import Grid
from .netcdf import open_netcdf
from .raster import open_raster
from .soundings import as_grid

FORMATS = ("seabed", "LAS", "LAZ", "GeoPackage", *TABLES)
# How the text grids begin that GDAL reads.
_GDAL_TEXT = ("dsaa", "north:", "#title", "#points", "!", "@", "begin_of_head", "datasetheader")


class Tile(NamedTuple):
    """A file and its keys. `nodata`, where it is given, is all that is taken for a fill."""

    file: Path
    keys: Placement = Placement()
    variable: str | int | None = None
    nodata: tuple[float, ...] | None = None
    max_gap: float | None = None


class OpenTile(NamedTuple):
    """`box` is of the file's x and y. `crs` is as declared or given; `frame` may be local."""

    tile: Tile
    data: Grid | Raw
    crs: Any
    frame: MapFrame
    box: Floats


@contextmanager
def open_tile(tile: Tile, around: Surroundings, region: Floats | None) -> Iterator[OpenTile]:
    with _open(tile) as data:
        if isinstance(data, Grid):
            if min(len(data.x), len(data.y)) < 2 or not np.isfinite(np.r_[data.x, data.y]).all():
                raise InputError("a grid needs two rows and two columns, at finite coordinates.")
            box, step = data.box(), float(np.median(np.abs(np.diff(data.x))))
        else:
            box = bulk_of(data.values[:, :2], box_round(data.values[:, :2]))
            step = np.ptp(box, axis=0).max() / len(data.values) ** 0.5
        crs, scale = choose_crs(data.stated, tile.keys), np.array(tile.keys.factors[:2])
        if crs is None:
            plain = data.stated.metres is None and np.all(scale == 1) and not tile.keys.position
            crs = _guess_degrees(box, step, around) if plain else None
        # On a map, the wrong unit shows by putting it far away.
        settled = is_map(crs) or tile.keys.crs or scale[0] != 1
        if "scale" in data.stated.hint and not settled:
            raise InputError(
                f"{data.stated.hint['scale']} Set scale = [f, f, 1], with f the metres in one, or "
                f'set crs: "EPSG:4326" for degrees, or "{LOCAL}" for metres.'
            )
        frame = frame_for(
            crs or LOCAL, box, scale * map_factor(crs, data.stated), tile.keys, around
        )
        if crs is None:
            _require_in_place(box, frame, tile.keys, around, region)
        yield OpenTile(tile, data, crs, frame, box)


@contextmanager
def _open(tile: Tile) -> Iterator[Grid | Raw]:
    file, kind = tile.file, format_of(tile.file)
    with file.open("rb") as stream:
        head = stream.read(4000)
    text = decode_text(head).rstrip("\0")
    is_text = "\0" not in text and not text.lstrip().lower().startswith(_GDAL_TEXT)
    is_table = is_text and not is_esri(text) and (kind in ("", *TABLES) or "\n" in text)
    if tile.keys.columns and not is_table:
        raise InputError("columns is for tables. For a grid's layer, set variable.")
    if kind == "VRT":
        raise InputError("a VRT file only points to others. Give each of them as a [[seabed]].")
    if (
        head.startswith((b"CDF", b"\x89HDF"))
        and kind not in ("BAG", "HDF5")
        and b"BAG_root" not in head
    ):
        with open_netcdf(file, tile.variable) as data:
            yield _with_prj(data, tile)
    elif kind in ("LAS", "LAZ") or is_table:
        soundings = read_site_table(file, tile.keys) if is_table else read_las(file)
        soundings = soundings._replace(values=soundings.values[~np.isnan(soundings.values[:, 0])])
        if len(soundings.values) < 3:
            raise InputError("there are too few soundings in it to cover an area.")
        yield (tile.max_gap is None and as_grid(soundings)) or soundings
    elif is_esri(text):
        yield _with_prj(with_sidecar(read_esri(read_text(file)), file), tile)
    else:
        with open_raster(file, tile.variable) as grid:
            yield _with_prj(grid, tile)


def _with_prj(data: Any, tile: Tile) -> Any:
    return data._replace(stated=with_prj(data.stated, tile.file, tile.keys.crs is not None))


def _guess_degrees(box: Floats, step: float, around: Surroundings) -> Any:
    """WGS 84, if that is the reading under which a file with no system is where the scene is."""
    bare = around.is_bare and not around.origin and step < 0.01 and np.all(np.abs(box) <= [360, 90])
    apart = np.abs(box).min(axis=0).max() > np.ptp(box, axis=0).max()
    if (step < 0.5 and is_round_origin(box, around.origin)) or (bare and apart):
        return parse_crs("EPSG:4326")
    if step < 0.01:
        require_not_degrees(box, around.origin, NARROWEST_SEABED)
    return None


def _require_in_place(
    box: Floats, frame: MapFrame, keys: Placement, around: Surroundings, region: Floats | None
) -> None:
    placed = frame.box_in_scene(box)
    meets = region is not None and np.all((placed[0] < region[1]) & (placed[1] > region[0]))
    near = around.distance_to(placed) <= OUT_OF_SCALE * around.span()
    if not (meets or near or (around.is_bare and not around.origin)):
        raise InputError(
            "the file does not name its coordinate system, and is not where the scene is. "
            + why_far(box, frame, keys, around)
        )
