"""From the entries of a scene file to its obstacles."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ...files.errors import InputError
from ...geometry.bvh import Shapes
from ...numerics.compiled import Floats
from ..coordinates.causes import LOST_UNPLACED, MAP_OFFSET
from ..coordinates.map_frame import box_round
from ..coordinates.placement import Placement, Raw, Stated
from ..coordinates.plausibility import require_unburied
from ..coordinates.surroundings import Surroundings
from ..covers.mesh_cover import read_spheres
from ..generators import generate, is_generated
from ..obstacles.obstacle import Obstacle
from ..obstacles.placed import cloud_obstacle, mesh_obstacle
from ..obstacles.zone import ZoneObstacle
from ..parts import Box, Sphere, build_parts
from ..readers.opening import prefixed, with_prj
from ..typed_places import require_depths, require_plausible_outline, require_zone_depths
from .areas import build_zones
from .schema import MeshEntry, PointsEntry, SceneFile, SpheresEntry
from .setting import Setting, one_line

SAMPLED_POINTS = 2000


def build_obstacles(entries: SceneFile, setting: Setting, work: Floats | None) -> list[Obstacle]:
    """`work` is the low and the high corner, north and east, of any area to be surveyed."""
    setting = setting._replace(stops=list(setting.around.with_work(work).stops))
    around = setting.around
    spheres = (Sphere(s.center, s.radius, name=one_line(s.name)) for s in entries.sphere)
    boxes = (
        Box(b.center, b.size, np.radians(b.rotation), name=one_line(b.name)) for b in entries.box
    )
    obstacles = [
        *build_parts(spheres, around),
        *(_spheres(entry, setting) for entry in entries.spheres),
        *build_parts(boxes, around),
    ]
    if obstacles:
        # Some may be in the air, as the top of a structure is, but hardly all.
        downs = np.concatenate([each.extent()[:, 2] for each in obstacles])
        name = obstacles[0].name + f" and {len(obstacles) - 1} more" * (len(obstacles) > 1)
        require_depths(name, downs.min(), downs.max(), around)
    scans = [(entry, _scan(entry, setting)) for entry in (*entries.mesh, *entries.points)]
    obstacles += [obstacle for _, obstacle in scans]
    region = None if around.is_bare else around.region(obstacles)
    for number, entry in enumerate(entries.zone, 1):
        name = one_line(entry.name or (f"zone '{entry.file}'" if entry.file else f"zone {number}"))
        with prefixed(f"zone {number}"):
            zones = build_zones(name, entry, entry.center, entry.radius, entry.down, setting)
            if entry.down and isinstance(zones[0], ZoneObstacle):
                require_zone_depths(zones[0], around)
        obstacles += zones
    if entries.tiles:
        from .seabeds import build_seabed

        seabed = build_seabed(entries.tiles, setting, region, around.region(obstacles))
        for entry, obstacle in scans:
            require_unburied(entry.file, _cover(obstacle, seabed[0]), setting.placement(entry))
        obstacles += seabed
    return obstacles


def _spheres(entry: SpheresEntry, setting: Setting) -> Obstacle:
    name = one_line(entry.name or f"spheres '{entry.file}'")
    if is_generated(entry.file):
        return Obstacle(name, Shapes(generate(entry.file).spheres))
    spheres = read_spheres(setting.find(entry.file))
    with prefixed(entry.file):
        lost = LOST_UNPLACED + spheres[:, 3].max()
        require_plausible_outline(box_round(spheres[:, :2]), setting.around, lost)
    return Obstacle(name, Shapes(spheres))


def _scan(entry: MeshEntry, setting: Setting) -> Obstacle:
    file, around = setting.find(entry.file), setting.around
    with prefixed(entry.file if is_generated(entry.file) else str(file)):
        keys = setting.placement(entry)
        if isinstance(entry, PointsEntry):
            from ..readers.point_file import open_points

            name = one_line(entry.name or f"points '{entry.file}'")
            raw = _with_map(open_points(file, keys, entry.radius), file, keys, around)
            return cloud_obstacle(name, file.name, raw, keys, around, entry.tolerance, entry.radius)
        if entry.columns:
            raise InputError("columns is for tables, and a mesh has none. Remove it.")
        if is_generated(entry.file):
            raw = Raw(generate(entry.file).triangles.copy(), Stated(None, 1.0, 1.0, "-z"))
            keys = replace(keys, units=None, up=None)
        else:
            from ..readers.mesh_file import open_mesh

            raw = _with_map(open_mesh(file), file, keys, around)
        name = one_line(entry.name or f"mesh '{entry.file}'")
        return mesh_obstacle(name, file.name, raw, keys, around, entry.tolerance)


def _with_map(raw: Raw, file: Path, keys: Placement, around: Surroundings) -> Raw:
    """A `.prj` file may also lie beside a model that was shifted to zero, and so is off the map."""
    if not around.origin or keys.position or np.abs(raw.values[0]).max() < MAP_OFFSET:
        return raw
    return raw._replace(stated=with_prj(raw.stated, file, keys.crs is not None))


def _cover(obstacle: Obstacle, seabed: Any) -> Floats:
    """How far its highest point lies below the seabed, at places all over it."""
    spheres, triangles = obstacle.surfaces
    points = spheres[:, :3] if len(spheres) else triangles.reshape(-1, 3)
    places = points[:: len(points) // SAMPLED_POINTS + 1, :2]
    return obstacle.extent()[0, 2] - seabed.downs_at(places)
