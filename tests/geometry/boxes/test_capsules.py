"""Trees of slivers, whose capsules must hide nothing."""

import numba
import numpy as np
import pytest
import trimesh
from judges import fcl_distance, fcl_mesh, sphere_distance

from eelpath.geometry import FreeSpace
from eelpath.geometry.boxes.capsules import NO_CAPSULES
from eelpath.geometry.boxes.lattice import Lattice
from eelpath.geometry.boxes.room import room_round
from eelpath.geometry.bvh import Shapes, build_bvh


def frame(random, size):
    """The ends of some pipes, and their triangles."""
    ends = random.uniform(-size, size, (12, 2, 3))
    pipes = [trimesh.creation.cylinder(0.02 * size, segment=each, sections=9) for each in ends]
    return ends, np.concatenate([pipe.triangles for pipe in pipes])


def space_of(tree, radius):
    return FreeSpace(tree, radius, (-1e9,) * 3, (1e9,) * 3)


def segments(random, ends, size):
    """Points, short and long segments, half of them along the pipes or nearly so."""
    for _ in range(400):
        a, b = ends[random.integers(len(ends))]
        start = a + random.uniform(-0.2, 1.2) * (b - a) + random.normal(size=3) * 0.05 * size
        astray = random.normal(size=3) * size * random.choice([0, 1e-7, 1e-4, 1, 1, 1])
        yield start, start + (b - a + astray) * random.choice([0, 1e-9, 0.05, -1, 3])


@pytest.mark.parametrize(("size", "offset"), [(0.1, 0), (20, 0), (3000, 0), (20, 7e6)])
def test_distances_among_pipes_match_fcl(size, offset):
    random = np.random.default_rng(0)
    ends, triangles = frame(random, size)
    tree, mesh = build_bvh([Shapes(triangles=triangles + offset)]), fcl_mesh(triangles)
    assert len(tree.child_capsules) == len(tree.children)
    boxes_only = tree._replace(child_capsules=NO_CAPSULES)
    for a, b in segments(random, ends, size):
        moved, error = (a + offset, b + offset), 1e-9 * size
        gap = space_of(tree, 0.0).clearance(*moved)
        assert gap == pytest.approx(fcl_distance(a, b, mesh), abs=1e-6)
        assert gap == pytest.approx(space_of(boxes_only, 0.0).clearance(*moved), abs=error)
        assert not space_of(tree, gap + error).is_free(*moved)
        assert gap < error or space_of(tree, gap - error).is_free(*moved)


def test_spheres_a_seabed_and_specks_share_a_tree_with_pipes():
    random = np.random.default_rng(1)
    ends, triangles = frame(random, 20)
    triangles = np.concatenate([triangles, random.uniform(-20, 20, (30, 1, 3)).repeat(3, axis=1)])
    spheres = np.column_stack([random.uniform(-20, 20, (80, 3)), random.uniform(0, 2, 80)])
    places = np.stack(np.meshgrid(*[np.linspace(-20, 20, 9)] * 2, indexing="ij"), axis=-1)
    seabed = Lattice(np.dstack([places, random.normal(8, 1, (9, 9))]))
    tree = build_bvh([seabed, Shapes(spheres), Shapes(triangles=triangles)])
    assert 0 < len(tree.child_capsules) < len(tree.children)
    mesh = fcl_mesh(np.concatenate([triangles, seabed.triangles]))
    ask = numba.njit(lambda tree, point: room_round(tree, point, 0.5, 3.0)[0])
    for a, b in segments(random, ends, 20):
        gap = min(fcl_distance(a, b, mesh), sphere_distance(a, b, spheres))
        assert space_of(tree, 0.0).clearance(a, b) == pytest.approx(gap, abs=1e-6)
        assert not space_of(tree, max(gap, 0) + 1e-6).is_free(a, b)
        gap = min(fcl_distance(a, a, mesh), sphere_distance(a, a, spheres))
        room = ask(tree, tuple(a))
        assert room == pytest.approx(gap, abs=1e-6) if gap < 0.5 else 0.5 <= room <= gap + 1e-6
