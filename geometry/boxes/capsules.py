"""Capsules round slivers, and round bundles of them such as the side of a pipe.

A long, slanting triangle has a box that is nearly all empty, which a segment meets from far away.
"""

import numpy as np
from numpy.typing import NDArray

from ...numerics.compiled import Floats, Ints
from ...numerics.simd import WIDTH
from .nodes import HIGH, Nodes, Singles, sort_into_nodes

BASE, AXIS, LENGTH, GIRTH = 0, 3, 6, 7
NO_CAPSULES = np.empty((0, 8, WIDTH), np.float32)
# A triangle is a sliver if its box's surface is this many times its own.
WASTE = 30.0
# Capsules repay their fitting in a tree of at most so many primitives, with this share of slivers.
MOST_PRIMITIVES, LEAST_SHARE = 200_000, 0.1
# Bundles that are larger or deeper than this are seldom thin.
MOST_IN_A_BUNDLE, BUNDLE_LEVELS = 64, 3


def are_slivers(triangles: Floats) -> NDArray[np.bool_]:
    sides, box = triangles[:, 1:] - triangles[:, :1], np.ptp(triangles, axis=1)
    areas = np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1) / 2
    return np.sum(box * np.roll(box, 1, axis=1), axis=1) > WASTE * areas


def wants_capsules(triangles: Floats, primitives: int) -> bool:
    if not len(triangles) or primitives > MOST_PRIMITIVES:
        return False
    sample = triangles[:: 1 + len(triangles) // 1000]
    return bool(are_slivers(sample).mean() * len(triangles) > LEAST_SHARE * primitives)


def sort_into_bundles(
    extents: Singles, triangles: Floats, spare: int
) -> tuple[Nodes, Ints, Singles]:
    """As `sort_into_nodes`, with capsules. `triangles` has the corners in each box, or NaN."""
    # Braces that cross have the same box, but their triangles' centroids lie apart.
    centres = triangles.mean(axis=1)
    centres = np.where(np.isnan(centres), (extents[:, :HIGH] + extents[:, HIGH:]) / 2, centres)
    nodes, order = sort_into_nodes(np.hstack([extents, centres], dtype=np.float32), spare)
    return nodes, order, _fit(nodes.children[: len(nodes.children) - spare], triangles[order])


def _fit(children: NDArray[np.int32], triangles: Floats) -> Singles:
    """Per node, and side by side for its children: a BASE, a unit AXIS, a LENGTH and a GIRTH.

    A child with no capsule has an infinite girth.
    """
    fitted, firsts, counts = _bundles(children)
    starts, bundle = np.cumsum(counts) - counts, np.repeat(np.arange(len(counts)), counts)
    members = np.arange(len(bundle)) + (firsts - starts)[bundle]
    edges = np.roll(triangles, -1, axis=1) - triangles
    longest = edges[np.arange(len(edges)), np.sum(edges**2, axis=2).argmax(axis=1)][members]
    longest[np.sum(longest * longest[starts][bundle], axis=1) < 0] *= -1
    axes = np.add.reduceat(longest, starts) + 1e-30
    axes /= np.linalg.norm(axes, axis=1, keepdims=True)

    corners, starts, bundle = triangles[members].reshape(-1, 3), 3 * starts, np.repeat(bundle, 3)
    along = np.einsum("ck,ck->c", corners, axes[bundle])
    across = corners - along[:, None] * axes[bundle]
    low, high = np.minimum.reduceat(along, starts), np.maximum.reduceat(along, starts)
    middles = (np.minimum.reduceat(across, starts) + np.maximum.reduceat(across, starts)) / 2
    girths = np.maximum.reduceat(np.linalg.norm(across - middles[bundle], axis=1), starts)
    rows = np.column_stack([middles + low[:, None] * axes, axes, high - low, girths])

    capsules, known = np.zeros((children.size, 8), np.float32), np.isfinite(girths)
    capsules[:, GIRTH] = np.inf
    capsules[fitted[known]] = rows[known]
    return capsules.reshape(-1, WIDTH, 8).transpose(0, 2, 1).copy()


def _bundles(children: NDArray[np.int32]) -> tuple[Ints, Ints, Ints]:
    """The children, numbered in one row, with few primitives; the first of those; how many."""
    firsts = np.where(children < 0, ~children, 2**30)
    counts = np.select([children < 0, children > 0], [1, MOST_IN_A_BUNDLE + 1])
    nodes = children[children > 0]
    for _ in range(BUNDLE_LEVELS):
        firsts[children > 0] = firsts.min(axis=1)[nodes]
        counts[children > 0] = counts.sum(axis=1)[nodes]
    small = np.flatnonzero((counts > 0) & (counts <= MOST_IN_A_BUNDLE))
    return small, firsts.ravel()[small], counts.ravel()[small]
