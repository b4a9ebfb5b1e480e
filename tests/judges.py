"""Distances that owe nothing to eelpath's own geometry."""

from itertools import pairwise

import fcl
import numpy as np
from scipy.spatial.transform import Rotation

# FCL is exact between two meshes, so a segment goes in as a triangle this thin.
SLIVER = 1e-7


def fcl_mesh(triangles):
    corners = np.asarray(triangles, float).reshape(-1, 3)
    model = fcl.BVHModel()
    model.beginModel(len(corners), len(corners) // 3)
    model.addSubModel(corners, np.arange(len(corners)).reshape(-1, 3))
    model.endModel()
    return fcl.CollisionObject(model)


def fcl_distance(starts, ends, mesh):
    """From the nearest of the segments to a mesh from `fcl_mesh`."""
    starts, ends = np.reshape(starts, (-1, 3)), np.reshape(ends, (-1, 3))
    slivers = np.stack([starts, ends + [SLIVER, 0, 0], ends + [0, SLIVER, SLIVER]], axis=1)
    return max(fcl.distance(fcl_mesh(slivers), mesh), 0.0)


def sphere_distance(starts, ends, spheres):
    """From the nearest of the segments to rows of centre and radius."""
    starts, spheres = np.reshape(starts, (-1, 1, 3)), np.reshape(spheres, (-1, 4))
    spans, offsets = np.reshape(ends, (-1, 1, 3)) - starts, spheres[:, :3] - starts
    along = np.sum(offsets * spans, axis=2) / np.maximum(np.sum(spans**2, axis=2), 1e-30)
    gaps = np.linalg.norm(offsets - along.clip(0, 1)[..., None] * spans, axis=2) - spheres[:, 3]
    return gaps.min(initial=np.inf)


class SceneJudge:
    def __init__(self, scene):
        surfaces = [obstacle.surfaces for obstacle in scene.obstacles]
        self.spheres = np.concatenate([np.empty((0, 4)), *(s.spheres for s in surfaces)])
        triangles = np.concatenate([np.empty((0, 3, 3)), *(s.triangles for s in surfaces)])
        self.mesh = fcl_mesh(triangles) if len(triangles) else None

    def segments(self, starts, ends):
        to_mesh = np.inf if self.mesh is None else fcl_distance(starts, ends, self.mesh)
        return min(to_mesh, sphere_distance(starts, ends, self.spheres))

    def path(self, points):
        points = np.asarray(points)
        return self.segments(*zip(*pairwise(points))) if len(points) > 1 else np.inf


def link_ends(vehicle, positions, attitudes, joints):
    """Forward kinematics with scipy: the links' rear and front ends, by row and link."""
    chain, rotation = vehicle.chain, Rotation.from_euler("xyz", attitudes)
    origin, rears, fronts = np.array(positions), [], []
    for link, length in enumerate(chain.lengths):
        if link:
            origin = origin + rotation.apply(chain.offsets[link])
            rotation = rotation * Rotation.from_rotvec(
                np.outer(joints[:, link - 1], chain.axes[link])
            )
        rears.append(origin)
        fronts.append(origin + rotation.apply([length, 0, 0]))
    return np.stack(rears, axis=1), np.stack(fronts, axis=1)


def hull_clearance(scene, vehicle, trajectory):
    judge = SceneJudge(scene)
    rears, fronts = link_ends(vehicle, trajectory.position, trajectory.attitude, trajectory.joints)
    radii = vehicle.chain.radii
    return min(judge.segments(rears[:, k], fronts[:, k]) - radii[k] for k in range(len(radii)))
