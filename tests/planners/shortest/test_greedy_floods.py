"""Nearly straight ways, where a wide one round it all is easier to find."""

import math

import numpy as np
import pytest
import trimesh
from judges import SceneJudge

from eelpath.environments import Box, Mesh, Scene
from eelpath.geometry import Path
from eelpath.missions.pipeline.stops import planning_space
from eelpath.planners.effort import Budget
from eelpath.planners.shortest.greedy_floods import straighten_by_floods

START, GOAL, RADIUS = (-15.0, 0.0, 0.0), (15.0, 0.0, 0.0), 0.8
WIDE = np.array([START, (-14, 12, 0), (14, 12, 0), GOAL])


def straightened(obstacles, seed):
    scene = Scene(start=START, goal=GOAL, obstacles=obstacles, safe_radius=RADIUS)
    space, budget = planning_space(scene, RADIUS, covered=False), Budget("", 8000, math.inf)
    path = Path(straighten_by_floods(space, WIDE.copy(), seed, budget)[0])
    assert SceneJudge(scene).path(path) >= RADIUS - 1e-6
    assert np.array_equal(path.points[[0, -1]], [START, GOAL])
    return path


@pytest.mark.parametrize("seed", range(4))
def test_the_nearer_side_of_a_pipe_is_taken(seed):
    ends = np.array([(0, -6, -6), (0, 6, 6)]) + np.array([0, 0.3, -0.3]) * (-1) ** seed
    pipe = Mesh(trimesh.creation.cylinder(0.5, segment=ends, sections=48), up="-z")
    off_line, reach = 0.3 * math.sqrt(2), 0.5 + RADIUS
    apart = math.hypot(15, off_line)
    arc = 2 * (math.asin(reach / apart) - math.atan(off_line / 15))
    nearer_side = 2 * math.sqrt(apart**2 - reach**2) + reach * arc
    assert straightened([pipe], seed).length == pytest.approx(nearer_side, abs=0.02)


def test_braces_that_all_cross_the_line_are_threaded():
    random, braces = np.random.default_rng(1), []
    for north in np.linspace(-10, 10, 5):
        angle = random.uniform(0, math.pi)
        half = 9 * np.array([0, math.cos(angle), math.sin(angle)])
        ends = [north, 0, 0] + np.array([-half, half])
        braces.append(Mesh(trimesh.creation.cylinder(0.3, segment=ends, sections=10), up="-z"))
    assert all(straightened(braces, seed).length < 31 for seed in range(5))


def test_a_wall_leaves_the_wide_way():
    assert np.array_equal(straightened([Box((0, -40, 0), (0.02, 102, 100))], 0).points, WIDE)
