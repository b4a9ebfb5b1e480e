"""Shorter ways round, found by planning random stretches of a taut path afresh."""

import math
from random import Random

import numpy as np

from ...geometry import FreeSpace
from ...geometry.shortening.polyline import length_of
from ...geometry.shortening.taut import pull_roughly, taut_if_shorter
from ...geometry.vectors import Vec, as_vec
from ...numerics.compiled import Floats
from ...numerics.random import Rng
from .searches.rrt_connect import new_trees, rrt_connect
from .searches.sphere_tangents import sphere_tangents

WHOLE_PATH_SHARE = 0.3
CONNECT_ITERATIONS = 400
NEARER_TRIES, NEARER_ITERATIONS, NEAR_THE_LINE = 3, 50, 1.02
TANGENT_WAYS, MAX_TANGENT_STEPS = 6, 20_000
# The first detour replaces a greedy path, and so is worth seeing through.
FIRST_STEPS_A_LEG, STEPS_A_LEG = 120, 30
# A detour is worked on while it is shorter than these multiples of the stretch that it would
# replace: as found, and once pulled roughly.
RAW_ALLOWANCE, ROUGH_ALLOWANCE = 1.1, 1.03


class Detours:
    """Each call to `improve` tries one detour. What it tries depends on the seed, not the clock."""

    def __init__(self, space: FreeSpace, rng: Rng, seed: int) -> None:
        self._space, self._rng, self._chance = space, rng, Random(int(seed)).random
        self._trees = new_trees(CONNECT_ITERATIONS)
        self._tried = 0
        self._tangent_share = 0.5

    def nearer_the_line(self, points: Floats) -> Floats:
        """The shortest of a path that goes wide and a few that keep closer, pulled roughly."""
        space = self._space
        start, goal, length = as_vec(points[0]), as_vec(points[-1]), length_of(points)
        straight = math.dist(start, goal)
        for _ in range(NEARER_TRIES):
            if length < NEAR_THE_LINE * straight:
                break
            self._trees.iterations[0], longest = 0, straight + 0.3 * (length - straight)
            found = rrt_connect(
                space, self._trees, start, goal, self._rng, longest, NEARER_ITERATIONS
            )
            if len(found) and length_of(found := pull_roughly(space, found)) < length:
                points, length = found, length_of(found)
        return points

    def improve(self, points: Floats) -> Floats:
        """A path no longer than `points`, which must have a corner."""
        self._tried += 1
        legs = len(points) - 1
        whole = self._tried == 1 or self._chance() < WHOLE_PATH_SHARE
        span = legs if whole else 2 + int((legs - 1) * self._chance() ** 2)
        first = int(self._chance() * (legs - span + 1))
        last = first + span
        start, goal = as_vec(points[first]), as_vec(points[last])
        old_length = length_of(points[first : last + 1])
        if old_length < 1.0005 * math.dist(start, goal):
            return points
        detour = self._find(start, goal, old_length, span)
        if not len(detour) or not len(detour := taut_if_shorter(self._space, detour, old_length)):
            return points
        return np.concatenate([points[:first], detour, points[last + 1 :]])

    def _find(self, start: Vec, goal: Vec, length: float, legs: int) -> Floats:
        """By tangents or by trees. Tangents get more turns in scenes where they work."""
        space, rng, longest = self._space, self._rng, RAW_ALLOWANCE * length
        if not len(space.tree.spheres) or (
            self._tried > 1 and self._chance() >= self._tangent_share
        ):
            self._trees.iterations[0] = 0
            found = rrt_connect(space, self._trees, start, goal, rng, longest, CONNECT_ITERATIONS)
            found = pull_roughly(space, found) if len(found) else found
            return found if length_of(found) < ROUGH_ALLOWANCE * length else found[:0]
        greed = 1.0 + 0.1 * self._chance() ** 2 if self._tried > 1 else 1.05
        a_leg = FIRST_STEPS_A_LEG if self._tried == 1 else STEPS_A_LEG + self._tried // 4
        steps = min(legs * a_leg, MAX_TANGENT_STEPS)
        found = sphere_tangents(space, start, goal, rng, greed, TANGENT_WAYS, longest, steps)
        self._tangent_share += 0.3 * ((0.8 if len(found) else 0.05) - self._tangent_share)
        return found
