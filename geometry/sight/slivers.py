"""Cutting long, thin triangles for rays. A slanting one has a box that is nearly all empty."""

import numpy as np

from ...numerics.compiled import Floats
from ..boxes.capsules import are_slivers

# The slices' boxes are this share of the whole mesh's size.
SLICE_SIZE = 1 / 32
MOST_TRIANGLES = 60_000


def cut_slivers(triangles: Floats) -> Floats:
    """The same surface, with slivers sliced along their length, as far as there is room."""
    if not 0 < len(triangles) < MOST_TRIANGLES:
        return triangles
    edges, box = np.roll(triangles, -1, axis=1) - triangles, np.ptp(triangles, axis=1)
    size = SLICE_SIZE * np.ptp(triangles.reshape(-1, 3), axis=0).max()
    cuts = np.where(are_slivers(triangles), np.median(box, axis=1), 0.0) / max(size, 1e-9)
    room = (MOST_TRIANGLES - len(triangles)) / 2
    cuts = (cuts * min(room / max(cuts.sum(), 1.0), 1.0)).astype(int)
    from_base = (np.linalg.norm(edges, axis=2).argmin(axis=1)[:, None] + range(3)) % 3
    slivers = np.take_along_axis(triangles, from_base[..., None], axis=1)[cuts > 0]
    return np.concatenate([triangles[cuts == 0], _sliced(slivers, cuts[cuts > 0] + 1)])


def _sliced(slivers: Floats, counts: np.ndarray) -> Floats:
    """Each has its tip last. A slice is two triangles, and the one at the tip is one."""
    left, right, tip = np.repeat(slivers, counts, axis=0).transpose(1, 0, 2)
    number = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
    shares = np.array([number, number + 1])[..., None] / np.repeat(counts, counts)[:, None]
    (a, b), (d, c) = tip + shares * (left - tip), tip + shares * (right - tip)
    return np.concatenate([np.stack([a, b, c], axis=1), np.stack([a, c, d], axis=1)[number > 0]])
