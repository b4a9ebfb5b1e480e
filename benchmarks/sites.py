"""The scenes of the comparison. Those that are HELD_OUT took no part in tuning."""

from dataclasses import replace

from timing import SHARED
from voxels import MAPS, queries, voxel_site

from eelpath.environments import Scene, load_scene

TUNED = ("jacket", "jacket-upwards", "jacket-downwards", "manifold", "wreck", "wreck-lengthwise")
TUNED += ("Complex-0", "Complex-3", "Complex-7", "DA1-0", "DA1-1")
HELD_OUT = ("sound", "Complex-9", "DA1-7")
SPHERES = ("field-1000", "field-10000", "field-100000", "bug-trap", "narrow-gap", "thesis-3")
NEEDS_SHARED = ("wreck", "sound", *MAPS)
OTHER_ENDS = {
    "jacket-upwards": ("jacket", (16, 16, 35), (-12, -12, 5)),
    "jacket-downwards": ("jacket", (-14, 15, 6), (13, -16, 33)),
    "wreck-lengthwise": ("wreck", (8, -112, 63), (8, 92, 63)),
}


def was_tuned_on(name: str) -> bool:
    site, _, number = name.partition("-")
    return not queries(site)[int(number)].held_out if site in MAPS else name in TUNED + SPHERES


def open_scene(name: str) -> Scene:
    """`Complex-7` is query 7 of that voxel map, counting from 0."""
    site, _, number = name.partition("-")
    if site in MAPS:
        query = queries(site)[int(number)]
        return replace(voxel_site(site), start=query.start, goal=query.goal)
    if name in OTHER_ENDS:
        site, start, goal = OTHER_ENDS[name]
        return replace(open_scene(site), start=start, goal=goal)
    return load_scene(SHARED / f"scenes/{name}.toml" if name in NEEDS_SHARED else name)
