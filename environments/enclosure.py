"""Whether a point lies inside a closed part of a triangle soup."""

import numpy as np

from ..geometry.compiled import Floats, Ints
from ..geometry.vectors import Vec

# Skew directions, so that a ray does not run along the edges of a drawn model.
_RAYS = np.array([[0.5377, 0.8339, 0.1247], [-0.7588, 0.3188, -0.5677], [0.3426, -0.5784, 0.7403]])


def encloses(triangles: Floats, point: Vec) -> bool:
    """Whether rays from the point cross some closed part an odd number of times.

    Parity needs no consistent winding, and each part is judged alone, so parts may overlap.
    """
    relative = triangles - np.array(point)
    hits = [_crossed(relative, ray) for ray in _RAYS]
    if not all(hit.any() for hit in hits):
        return False
    faces, parts, closed = _closed_parts(triangles)
    odd = sum(np.bincount(parts[hit[faces]], minlength=len(closed)) % 2 for hit in hits)
    return bool(np.any(closed & (odd >= 2)))


def _crossed(relative: Floats, ray: Floats) -> np.ndarray:
    a, b, c = relative.transpose(1, 0, 2)
    across = np.cross(a, b)
    sides = np.array([across @ ray, np.cross(b, c) @ ray, np.cross(c, a) @ ray])
    return np.all(sides * np.sum(across * c, axis=1) > 0, axis=0)


def _closed_parts(triangles: Floats) -> tuple[Ints, Ints, np.ndarray]:
    """The distinct faces, the part that each is in, and which parts have no free edge."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    corners = triangles.reshape(-1, 3)
    welded = np.round((corners - corners.min(axis=0)) * 1e6).astype(np.int64)
    vertices = np.sort(np.unique(welded, axis=0, return_inverse=True)[1].reshape(-1, 3), axis=1)
    vertices, faces = np.unique(vertices, axis=0, return_index=True)
    proper = np.all(np.diff(vertices, axis=1) > 0, axis=1)
    vertices, faces = vertices[proper], faces[proper]
    keys = vertices[:, [0, 1, 0]] * len(corners) + vertices[:, [1, 2, 2]]
    _, edges, uses = np.unique(keys.ravel(), return_inverse=True, return_counts=True)
    owners, size = np.repeat(np.arange(len(faces)), 3), len(faces) + len(uses)
    touching = coo_array((np.ones(len(edges)), (owners, len(faces) + edges)), shape=(size, size))
    count, labels = connected_components(touching, directed=False)
    closed = np.bincount(labels[len(faces) :][uses % 2 == 1], minlength=count) == 0
    return faces, labels[: len(faces)], closed
