import numpy as np
import pytest
from judges import fcl_distance, fcl_mesh, sphere_distance

from eelpath.geometry import FreeSpace
from eelpath.geometry.space import clearances
from eelpath.geometry.tree import Shapes, build_tree


def space_of(tree, radius):
    return FreeSpace(tree, radius, (-1e9,) * 3, (1e9,) * 3)


def random_segments(random, count):
    starts = random.uniform(-12, 12, (count, 3))
    spans = random.normal(size=(count, 3)) * random.choice([0, 0.5, 8], (count, 1))
    spans[::5] *= random.integers(0, 2, (len(spans[::5]), 3))  # along axes and in their planes
    return starts, starts + spans


@pytest.mark.parametrize("seed", range(4))
def test_distances_match_fcl_and_the_closed_form(seed):
    random = np.random.default_rng(seed)
    spheres = np.column_stack([random.uniform(-10, 10, (60, 3)), random.uniform(0, 1, 60)])
    triangles = random.uniform(-10, 10, (80, 1, 3)) + random.normal(size=(80, 3, 3)) * 1.5
    tree, mesh = build_tree([Shapes(spheres), Shapes(triangles=triangles)]), fcl_mesh(triangles)
    starts, ends = random_segments(random, 200)
    for a, b, gap, owner in zip(starts, ends, *clearances(tree, starts, ends)):
        expected = [sphere_distance(a, b, spheres), fcl_distance(a, b, mesh)]
        assert gap == pytest.approx(min(expected), abs=1e-6)
        assert owner == np.argmin(expected)
        assert not space_of(tree, max(gap, 0) + 1e-7).is_free(a, b)
        assert gap < 1e-7 or space_of(tree, gap - 1e-7).is_free(a, b)


@pytest.mark.parametrize(
    ("triangle", "start", "end", "expected"),
    [
        ([[0, 0, 0], [4, 0, 0], [2, 0, 0]], [1, -1, 3], [1, 1, 3], 3),
        ([[1, 1, 1]] * 3, [0, 1, 3], [5, 1, 3], 2),
        ([[0, 0, 0], [4, 0, 0], [0, 4, 0]], [-1, 1, 0], [5, 1, 0], 0),
        ([[0, 0, 0], [4, 0, 0], [0, 4, 0]], [-9, -2, 0], [9, -2, 0], 2),
        ([[0, 0, 0], [260, 0, 0], [130, 1e-9, 0]], [100, 0, -1], [100, 0, 1], 0),
    ],
    ids=["collinear", "a point", "coplanar", "parallel to an edge", "sliver"],
)
def test_degenerate_triangles_still_block(triangle, start, end, expected):
    tree = build_tree([Shapes(triangles=np.array([triangle], float))])
    assert space_of(tree, 0.0).clearance(start, end) == pytest.approx(expected, abs=1e-8)


def test_an_empty_tree_is_clear():
    space = space_of(build_tree([]), 5.0)
    assert space.is_free([-1, 0, 0], [1, 0, 0])
    assert space.clearance([0, 0, 0], [1, 0, 0]) == np.inf


def test_lopsided_and_repeated_spheres_fit_the_walk_stack():
    north = np.concatenate([0.5 ** np.arange(400), np.ones(500)])
    spheres = np.column_stack([north, np.zeros((900, 2)), np.full(900, 0.1)])
    gap = space_of(build_tree([Shapes(spheres)]), 0.0).clearance([-3, 0, 0], [-2, 0, 0])
    assert gap == pytest.approx(1.9)
