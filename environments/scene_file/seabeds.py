"""From a scene file's seabed, or its tiles, to one obstacle and the walls round it."""

import numpy as np

from ...files.errors import InputError
from ...numerics.compiled import Floats
from ..coordinates.map_frame import box_round, filling
from ..obstacles.obstacle import Obstacle
from ..obstacles.seabed import flat_seabed, grid_seabed
from ..obstacles.triangulated_seabed import triangulated_seabed
from ..readers.grids.bathymetry import Bathymetry, read_bathymetry
from ..readers.grids.tiles import Tile
from ..readers.opening import prefixed
from .schema import SeabedEntry
from .setting import Setting, one_line

LEAST_RIM = 20.0


def build_seabed(
    entries: list[SeabedEntry], setting: Setting, region: Floats | None, round_all: Floats
) -> list[Obstacle]:
    """region: the part that is needed, or None for all of each file.
    round_all: a box round the scene, for a flat floor.
    """
    with prefixed("seabed"):
        tiles = [tile for entry in entries if (tile := _tile(entry, setting))]
        depths = [entry.depth for entry in entries if entry.depth is not None]
        if len(depths) > 1:
            raise InputError("give one depth at most.")
    surface = setting.around.surface
    if not tiles:
        return flat_seabed(depths[0], round_all, surface)
    # The walls round the part that is read must not keep a path from the bounds.
    rim = max(LEAST_RIM, 2 * (setting.safe_radius or 0.0)) * np.array([[-1], [1]])
    found = read_bathymetry(tiles, setting.around, None if region is None else region + rim)
    region = _whole(found) if region is None else region
    lattices = found.lattices + [_flat(region + rim, depth + surface) for depth in depths]
    name = one_line(tiles[0].file.name) + f" and {len(tiles) - 1} more" * (len(tiles) > 1)
    if len(lattices) == 1 and not found.sheets:
        return grid_seabed(name, lattices[0], region, surface)
    return triangulated_seabed(name, lattices, found.sheets, region, surface)


def _tile(entry: SeabedEntry, setting: Setting) -> Tile | None:
    if (entry.file is None) == (entry.depth is None):
        raise InputError("give either file or depth.")
    if entry.file is None:
        if entry != SeabedEntry(depth=entry.depth, name=entry.name):
            raise InputError("depth is in metres, and takes no other key. Remove the others.")
        return None
    nodata = None if entry.nodata is None else tuple(np.ravel(entry.nodata).tolist())
    return Tile(
        setting.find(entry.file), setting.placement(entry), entry.variable, nodata, entry.max_gap
    )


def _whole(found: Bathymetry) -> Floats:
    rims = [side for n in found.lattices for side in (n[0], n[-1], n[:, 0], n[:, -1])]
    return box_round(np.vstack([*rims, *(sheet.vertices for sheet in found.sheets)])[:, :2])


def _flat(box: Floats, down: float) -> Floats:
    return np.column_stack([filling(box, 2), np.full(4, down)]).reshape(2, 2, 3)
