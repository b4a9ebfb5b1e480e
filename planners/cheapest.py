"""The path of least energy: Dijkstra on a random roadmap whose legs are priced, then polishing."""

import math

import numpy as np

from ..files.progress import report_progress
from ..geometry import FreeSpace, Path
from ..geometry.chance import Dice, new_dice, uniform
from ..geometry.compiled import Floats, Ints, kernel
from ..geometry.frames import pitch_of
from ..geometry.polish import Taste, polish
from ..geometry.prices import Prices, leg_price, path_price, turn_price
from ..geometry.space import leg_is_free
from ..geometry.vectors import distance, row, set_row, sub
from .problem import Problem
from .sampling import informed_sample

ROADMAP_SAMPLES = 600
MOVES_PER_POINT = 3000
# A waypoint must save this share of the whole price to be worth having.
CORNER_SHARE = 0.002


def find_cheapest(problem: Problem, prices: Prices, shortest: Path) -> Path:
    """A path that keeps the limits and is priced no higher than `shortest`, which keeps them."""
    space, limits, dice = problem.space, problem.limits, new_dice(problem.seed)
    taste = Taste(prices, corner=CORNER_SHARE * float(path_price(prices, shortest.points)))
    points = np.vstack([shortest.points, np.empty((ROADMAP_SAMPLES, 3))])
    _scatter(space, points, len(shortest), shortest.length, dice)
    report_progress("Pricing legs", 0.0)
    rules = limits.max_pitch, limits.shortest_leg, taste.corner
    parents, route = np.zeros(len(points), np.int64), [len(shortest) - 1]
    candidates = [shortest]
    if _price_roadmap(space, prices, rules, points, parents, route[0]):
        while route[-1]:
            route.append(parents[route[-1]])
        candidates += filter(limits.allow, [Path(points[route[::-1]])])

    polished = (polish(space, limits, taste, path, dice, MOVES_PER_POINT) for path in candidates)
    return min(
        polished, key=lambda path: path_price(prices, path.points) + taste.corner * len(path)
    )


@kernel
def _scatter(space: FreeSpace, points: Floats, known: int, length: float, dice: Dice) -> None:
    """Sample the rows after the `known` path, for detours of up to twice its length."""
    start, goal = row(points, 0), row(points, known - 1)
    for index in range(known, len(points)):
        longest = length * (1.0 + uniform(dice) ** 2)
        set_row(points, index, informed_sample(dice, space, start, goal, longest))


@kernel
def _price_roadmap(
    space: FreeSpace,
    prices: Prices,
    rules: tuple[float, float, float],
    points: Floats,
    parents: Ints,
    goal: int,
) -> bool:
    """Fill `parents` with the cheapest ways from row 0. Returns whether one reaches `goal`."""
    max_pitch, shortest_leg, corner = rules
    costs, settled = np.full(len(points), math.inf), np.zeros(len(points), np.bool_)
    costs[0], at = 0.0, 0
    while at not in (goal, -1):
        settled[at], here, following = True, row(points, at), -1
        for other in range(len(points)):
            if settled[other]:
                continue
            there = row(points, other)
            if (
                distance(here, there) >= shortest_leg
                and abs(pitch_of(sub(there, here))) <= max_pitch
            ):
                cost = costs[at] + leg_price(prices, here, there) + corner
                if cost < costs[other]:
                    cost += turn_price(prices, row(points, parents[at]), here, there)
                if cost < min(costs[other], costs[goal]) and leg_is_free(space, here, there):
                    costs[other], parents[other] = cost, at
            if costs[other] < (costs[following] if following >= 0 else math.inf):
                following = other
        at = following
    return at == goal
