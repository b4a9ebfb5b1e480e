"""Where seabed tiles overlap or meet, one whose depths are in another unit shows."""

from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np

from ...files.errors import InputError
from ...files.numbers import METRES_PER_UNIT
from ...files.progress import log
from ...numerics.compiled import Floats, Ints
from ..coordinates.heights import height_unit
from ..coordinates.map_frame import box_round
from ..obstacles.seabed_sheets import Sheet
from .grids.grid import turned
from .grids.mosaic import Patch
from .grids.tiles import OpenTile

SAMPLED_LINES = 40
FEWEST_PLACES = 4
# Tiles disagree where one is this many times as deep as another, and by this many metres.
ODD_RATIO, ODD_STEP = 2.5, 5.0
# Read as metres, these make the water too deep. A ratio is theirs to within this factor.
SMALLER_UNITS, RATIO_SLACK = ("ft", "dm", "cm", "mm"), 1.2


class _Survey:
    """The part of a tile that was read, with depths from the surface."""

    def __init__(self, tile: OpenTile, part: Patch | Sheet) -> None:
        self.tile, self.part = tile, part
        if isinstance(part, Patch):
            rows, columns = (_spread(count, SAMPLED_LINES) for count in part.depths.shape)
            x_y = np.stack(np.meshgrid(part.x[columns], part.y[rows]), axis=-1).reshape(-1, 2)
            depths = part.depths[np.ix_(rows, columns)].ravel()
            self.points = np.column_stack([part.to_scene(x_y), depths])
            self.spacing = part.spacing()
        else:
            self.points = part.vertices
            ends = part.vertices[part.faces[_spread(len(part.faces), 1000), :2], :2]
            self.spacing = float(np.median(np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1)))
        self.box = box_round(self.points[:, :2]) + [[-self.spacing], [self.spacing]]

    @cached_property
    def _tree(self) -> Any:
        from scipy.spatial import KDTree

        return KDTree(self.points[:, :2], balanced_tree=False)

    def nearest(self, places: Floats) -> Floats:
        """The north, east and depth of its nearest node or sounding."""
        if not isinstance(part := self.part, Patch):
            return self.points[self._tree.query(places)[1]]
        back = None if part.affine is None else np.linalg.inv(part.affine).astype(float)
        x, y = turned(part.frame.from_scene(places), back).T
        column, row = (
            np.searchsorted((lines[1:] + lines[:-1]) / 2, at)
            for lines, at in ((part.x, x), (part.y, y))
        )
        nodes = part.to_scene(np.column_stack([part.x[column], part.y[row]]))
        return np.column_stack([nodes, part.depths[row, column]])


def require_agreement(parts: list[tuple[OpenTile, Patch | Sheet]]) -> None:
    """Refuse a tile of no stated unit that is as much too deep as a unit would make it."""
    if len(parts) < 2:
        return
    doubts = []
    for pair in combinations([_Survey(*part) for part in parts], 2):
        depths = _side_by_side(*pair)
        if not len(depths):
            continue
        order = np.argsort(np.median(depths, axis=0))
        depths, (other, deeper) = depths[:, order], (pair[k].tile for k in order)
        shallow, deep = np.median(depths, axis=0)
        if deep <= shallow + ODD_STEP:
            continue
        found = (
            f"where two tiles overlap or meet, {deeper.tile.file.name} is {deep:.3g} m deep and "
            f"{other.tile.file.name} {shallow:.3g} m."
        )
        if unit := _likely_unit(deeper, depths):
            raise InputError(
                f'{deeper.tile.file}: {found} It states no unit. Set units = "{unit}" for it, or '
                'units = "m" if it is right.'
            )
        if deep > ODD_RATIO * shallow:
            doubts.append(found)
    for found in doubts[:1]:
        log.warning(f"seabed: {found} The finer one counts. Check their units.")


def _side_by_side(first: _Survey, second: _Survey) -> Floats:
    """Rows of the two's depths under water, at neighbouring places; none if those are too few."""
    if np.any(first.box[0] > second.box[1]) or np.any(second.box[0] > first.box[1]):
        return np.empty((0, 2))
    reach, found = 1.5 * max(first.spacing, second.spacing), [np.empty((0, 2, 3))]
    for own, other, order in ((first, second, 1), (second, first, -1)):
        low, high = other.box + [[-own.spacing], [own.spacing]]
        points = own.points[np.all((low < own.points[:, :2]) & (own.points[:, :2] < high), axis=1)]
        if len(points):
            # There and back again, so that each is the other's nearest.
            theirs = other.nearest(points[_spread(len(points), SAMPLED_LINES**2), :2])
            found.append(np.stack([own.nearest(theirs[:, :2]), theirs][::order], axis=1))
    pairs = np.unique(np.vstack(found), axis=0)
    near = np.linalg.norm(pairs[:, 0, :2] - pairs[:, 1, :2], axis=1) <= reach
    pairs = pairs[near & np.all(pairs[..., 2] > 0, axis=1)]
    places = min(len(np.unique(pairs[:, k], axis=0)) for k in (0, 1))
    return pairs[..., 2] if places >= FEWEST_PLACES else np.empty((0, 2))


def _likely_unit(deeper: OpenTile, depths: Floats) -> str | None:
    """The one that would make most of the second column agree with the first."""
    keys = deeper.tile.keys
    if height_unit(deeper.crs, deeper.data.stated, keys)[1] != "assumed":
        return None
    zero = (keys.water_level or 0.0) + (keys.position[2] if keys.position else 0.0)
    for unit in SMALLER_UNITS:
        ratios = ((depths[:, 1] - zero) * METRES_PER_UNIT[unit] + zero) / depths[:, 0]
        if np.mean((ratios > 1 / RATIO_SLACK) & (ratios < RATIO_SLACK)) >= 2 / 3:
            return unit
    return None


def _spread(count: int, most: int) -> Ints:
    """Evenly spaced indices, with the first and the last."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)
