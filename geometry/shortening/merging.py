"""Trading a little of a taut path's length for fewer, longer legs."""

import math

import numpy as np

from ...numerics.compiled import Floats, helper, kernel
from ..path import Path, leg_lengths
from ..space import FreeSpace, as_points, into_bounds, leg_is_free
from ..vectors import (
    Vec,
    along,
    between,
    cross,
    distance,
    dot,
    row,
    set_row,
    sub,
    unit,
)
from .polyline import length_of
from .taut import MAX_MOVES, relax

# Relaxing wins back much of a merge's first price, so this many are tried before giving up.
CANDIDATES = 3


DEFAULT_ALLOWANCE = 0.004


def merge_corners(space: FreeSpace, taut: Path, shortest_leg: float, allowance: float) -> Path:
    """Merge neighbouring points, cheapest first, within a share `allowance` of the length.

    Legs under `shortest_leg` are merged at any price, where there is room.
    """
    points, longest = as_points(taut), taut.length * (1 + allowance)
    while True:
        fewer = _merge_once(space, points, float(shortest_leg), longest)
        if len(fewer) == len(points):
            return Path(points)
        points = fewer


@helper
def _merged_corner(space: FreeSpace, points: Floats, first: int) -> tuple[Vec, float]:
    """One free corner to stand for points `first` and `first + 1`, and the length that it adds."""
    before, a = row(points, first - 1), row(points, first)
    b, after = row(points, first + 1), row(points, first + 2)
    entering, leaving = unit(sub(a, before)), unit(sub(after, b))
    # Start where the outer legs would meet if prolonged, and back away from the obstacle.
    normal, gap = cross(entering, leaving), distance(a, b)
    squared = max(dot(normal, normal), 1e-12)
    ahead = min(max(dot(cross(sub(b, a), leaving), normal) / squared, 0.0), 2.0 * gap)
    behind = min(max(dot(cross(entering, sub(b, a)), normal) / squared, 0.0), 2.0 * gap)
    from_a, from_b = along(a, entering, ahead), along(b, leaving, -behind)
    outwards = unit(sub(entering, leaving))
    old_length = distance(before, a) + gap + distance(b, after)
    for push in (0.002, 0.01, 0.04, 0.15, 0.5, 1.5):
        for share in (0.5, 0.0, 1.0):
            corner = into_bounds(space, along(between(from_a, from_b, share), outwards, push * gap))
            if leg_is_free(space, before, corner) and leg_is_free(space, corner, after):
                return corner, distance(before, corner) + distance(corner, after) - old_length
    return a, math.inf


@kernel
def _price_merges(space: FreeSpace, points: Floats, corners: Floats, prices: Floats) -> None:
    for first in range(1, len(points) - 2):
        corner, prices[first] = _merged_corner(space, points, first)
        set_row(corners, first, corner)


def _merge_once(space: FreeSpace, points: Floats, shortest_leg: float, longest: float) -> Floats:
    """The path with its cheapest merge made, or unchanged if none is due."""
    length, legs = length_of(points), len(points) - 1
    if legs < 3:
        return points
    corners, prices = np.empty((legs, 3)), np.full(legs, math.inf)
    _price_merges(space, points, corners, prices)
    prices[leg_lengths(points) < shortest_leg] -= 1e3 * length
    for first in np.argsort(prices, kind="stable")[:CANDIDATES]:
        if prices[first] == math.inf:
            break
        fewer = np.concatenate([points[:first], corners[first, None], points[first + 2 :]])
        width = 0.005 * length / legs
        fewer = fewer[: relax(space, fewer, width, 0.05 * width, MAX_MOVES)]
        if prices[first] < -length or length_of(fewer) <= longest:
            return fewer
    return points
