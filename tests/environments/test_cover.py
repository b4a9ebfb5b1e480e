import numpy as np
import pytest
import trimesh
from scipy.spatial import KDTree

from eelpath.environments.surface_cover import cover_surface


def random_soup(random):
    sizes = random.choice([0.01, 0.3, 2.0], (30, 1, 1))
    soup = random.uniform(-3, 3, (30, 1, 3)) + sizes * random.normal(size=(30, 3, 3))
    soup[0, 2] = soup[0, :2].mean(axis=0)
    soup[1] = soup[1, 0]
    soup[2, 1:] = soup[2, 0] + [[40, 0, 0], [40, 1e-3, 0]]
    return np.concatenate([soup, soup[3:6, ::-1]])


@pytest.mark.parametrize("seed", range(8))
def test_both_guarantees_hold_on_triangle_soups(seed):
    random = np.random.default_rng(seed)
    soup, tolerance = random_soup(random), random.uniform(0.1, 0.6)
    spheres = cover_surface(soup, tolerance)
    # Small Dirichlet parameters crowd the samples onto edges and corners.
    weights = np.vstack([np.eye(3), random.dirichlet([0.3] * 3, 1500)])
    points = (weights @ soup).reshape(-1, 3)
    gaps, nearest = KDTree(spheres[:, :3]).query(points)
    assert np.all(gaps <= spheres[nearest, 3])

    thick = soup + random.normal(size=soup.shape) * 1e-7  # trimesh needs some area
    for centre, radius in zip(spheres[::7, :3], spheres[::7, 3]):
        closest = trimesh.triangles.closest_point(thick, np.tile(centre, (len(soup), 1)))
        assert np.nanmin(np.linalg.norm(closest - centre, axis=1)) + radius <= tolerance + 1e-3
