"""The parts of bathymetry files that a scene needs, in the scene's own frame."""

from collections.abc import Sequence
from contextlib import ExitStack
from typing import Any, NamedTuple

import numpy as np

from ....files.errors import InputError
from ....files.progress import log, report_progress
from ....files.text import require_file
from ....numerics.compiled import Floats, Ints
from ...coordinates.causes import LOST_AREA, is_swapped, why_far
from ...coordinates.heights import height_direction
from ...coordinates.map_frame import box_round, filling
from ...coordinates.plausibility import require_near
from ...coordinates.surroundings import Surroundings
from ...obstacles.seabed_sheets import Sheet
from ..opening import prefixed, reading
from ..tile_agreement import require_agreement
from .depths import Border, NoDataError, next_to, require_not_all_fill, require_water, to_depths
from .grid import MAX_GRID_BYTES, Grid, lines_spanning, longitudes_near, read_window, sample, turned
from .mosaic import Patch, join_patches
from .soundings import triangulate_soundings, without_gaps
from .tiles import FORMATS, OpenTile, Tile, open_tile

MAX_TILES = 500
# Fewer soundings than this are all triangulated, so that those past the region can reach into it.
FEW_SOUNDINGS = 100_000


class Bathymetry(NamedTuple):
    """Lattices of north, east and down, with a down of NaN for no data; and sheets of triangles."""

    lattices: list[Floats]
    sheets: list[Sheet]


def read_bathymetry(
    tiles: Sequence[Tile], around: Surroundings, region: Floats | None
) -> Bathymetry:
    """What spans `region`, a low and a high corner of north and east. None takes it all."""
    if len(tiles) > MAX_TILES:
        raise InputError(f"{len(tiles):,} tiles are over the limit of {MAX_TILES}. Merge them.")
    parts, faults = [], []
    with ExitStack() as files:
        opened = []
        for tile in tiles:
            require_file(tile.file, MAX_GRID_BYTES)
            with reading(tile.file, "grid", *FORMATS):
                opened.append(files.enter_context(open_tile(tile, around, region)))
        for each in _near(opened, around, region):
            try:
                with reading(each.tile.file, "grid", *FORMATS):
                    cut = _patch if isinstance(each.data, Grid) else _sheet
                    parts.append((each, cut(each, around, region)))
            except NoDataError as fault:
                faults.append(fault)
    if not parts:
        raise faults[0]
    for fault in faults:
        log.info(str(fault))
    wettest, part = max(parts, key=lambda pair: np.fmax.reduce(_depths(pair[1]), None))
    with prefixed(str(wettest.tile.file)):
        positive = height_direction(wettest.crs, wettest.data.stated, wettest.tile.keys)
        require_water(_depths(part), positive or "up")
    require_agreement(parts)
    for _, part in parts:
        _depths(part)[...] += around.surface
    patches = [part for _, part in parts if isinstance(part, Patch)]
    return Bathymetry(join_patches(patches), [part for _, part in parts if isinstance(part, Sheet)])


def _depths(part: Patch | Sheet) -> Floats:
    return part.depths if isinstance(part, Patch) else part.vertices[:, 2]


def _near(opened: list[OpenTile], around: Surroundings, region: Floats | None) -> list[OpenTile]:
    """The tiles that meet the region. One that is left out must not look misplaced."""
    if region is None:
        return opened
    near = {0}
    if len(opened) > 1:
        from rtree.index import Index

        boxes = [each.frame.box_in_scene(each.box) for each in opened]
        # A tile's sides are bent in the scene, so its box is grown a little.
        grown = (
            np.nan_to_num(b + np.outer([-0.05, 0.05], np.ptp(b, axis=0)), nan=1e12) for b in boxes
        )
        with np.errstate(invalid="ignore"):
            index = Index((row, tuple(box.ravel()), None) for row, box in enumerate(grown))
        near = set(index.intersection(tuple(region.ravel()))) or {0}
    for each in (each for row, each in enumerate(opened) if row not in near):
        away = around.distance_to(each.frame.box_in_scene(each.box))
        if away > LOST_AREA or is_swapped(each.box, each.frame, around):
            with prefixed(str(each.tile.file)):
                require_near(
                    each.tile.file.name, each.box, each.frame, each.tile.keys, around, LOST_AREA
                )
        log.info(f"{each.tile.file.name}: it lies outside the scene, and is not read.")
    return [opened[row] for row in sorted(near)]


def _patch(tile: OpenTile, around: Surroundings, region: Floats | None) -> Patch:
    grid, frame = tile.data, tile.frame
    assert isinstance(grid, Grid)
    x, y, wanted = grid.x, grid.y, np.array([[-np.inf] * 2, [np.inf] * 2])
    if grid.affine is None and frame.is_geographic and frame.origin:
        x = longitudes_near(x, frame.origin.lon)
    if region is not None:
        places = frame.from_scene(filling(region, 41))
        places = places[np.isfinite(places).all(axis=1)]
        if not len(places):
            raise _outside(tile, around)
        back: Any = None if grid.affine is None else np.linalg.inv(grid.affine)
        wanted = box_round(turned(places, back))
    columns, rows = lines_spanning(x, *wanted[:, 0]), lines_spanning(y, *wanted[:, 1])
    if min(len(rows), len(columns)) < 2:
        raise _outside(tile, around)
    patch = Patch(x[columns], y[rows], read_window(grid, rows, columns), frame, grid.affine)
    if tile.tile.nodata is None:
        require_not_all_fill(patch.depths, lambda: sample(grid))
    size = f"{len(rows):,} x {len(columns):,} cells"
    _to_depths(tile, patch.depths, grid.blanks, (next_to, patch.spacing()), size, around)
    return patch


def _sheet(tile: OpenTile, around: Surroundings, region: Floats | None) -> Sheet:
    assert not isinstance(tile.data, Grid)
    rows, everywhere = tile.data.values, tile.data.values[:, 2]
    places = tile.frame.to_scene(rows[:, :2])
    if not np.isfinite(places).all() or (
        region is not None and not _meet(box_round(places), region)
    ):
        raise _outside(tile, around)
    if region is not None and len(rows) > FEW_SOUNDINGS:
        room = max(tile.tile.max_gap or 0.0, 0.05 * np.ptp(region, axis=0).max())
        inside = np.all((places >= region[0] - room) & (places <= region[1] + room), axis=1)
        places, rows = places[inside], rows[inside]
    if tile.tile.nodata is None and len(rows):
        require_not_all_fill(rows[:, 2], lambda: everywhere)
    report_progress(f"Joining the soundings of {tile.tile.file.name}", 0.0)
    faces, twins = triangulate_soundings(places)
    faces, gap = without_gaps(places, faces, tile.tile.max_gap)
    depths, size = (
        rows[:, 2].copy(),
        f"{len(rows):,} scattered soundings, joined up to {gap:.3g} m apart,",
    )
    _to_depths(tile, depths, (), (_joined_to(faces, twins), gap / 3), size, around)
    # Of soundings in one place, the shallowest counts.
    np.fmin.at(depths, twins, depths.copy())
    faces = faces[np.isfinite(depths[faces]).all(axis=1)]
    if not len(faces):
        raise InputError(f"no three soundings lie within {gap:.3g} m of each other. Set max_gap.")
    return Sheet(np.column_stack([places, depths]), faces)


def _joined_to(faces: Ints, twins: Ints) -> Border:
    def border(mask: np.ndarray) -> np.ndarray:
        found = np.zeros(len(twins), bool)
        found[faces[mask[faces].any(axis=1)]] = True
        return found & ~mask

    return border


def _to_depths(
    opened: OpenTile,
    values: Floats,
    blanks: tuple[float, ...],
    spacing: tuple[Border, float],
    size: str,
    around: Surroundings,
) -> None:
    tile, name, frame = opened.tile, opened.tile.file.name, opened.frame
    blanks += tile.nodata or ()
    guessing = spacing if tile.nodata is None else None
    account = to_depths(name, values, opened.crs, opened.data.stated, tile.keys, blanks, guessing)
    frame.note_shift(name, around)
    if tile.keys.position:
        require_near(name, opened.box, frame, tile.keys, around, np.inf)
    log.info(
        f"{name}: read {size} in {frame.name}, {account}; depths from "
        f"{np.fmin.reduce(values, None) + 0.0:.4g} to {np.fmax.reduce(values, None):.5g} m."
    )


def _meet(first: Floats, second: Floats) -> bool:
    return bool(np.all((first[0] < second[1]) & (first[1] > second[0])))


def _outside(tile: OpenTile, around: Surroundings) -> InputError:
    cause = why_far(tile.box, tile.frame, tile.tile.keys, around)
    return NoDataError(f"the grid lies outside the scene. {cause}")
