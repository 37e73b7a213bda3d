"""Repair of the few distorted elements of a free mesh, by moving their corners.

gmsh smooths the elements while their sides are straight, and then curves those on a hole's edge. In
a coarse mesh, that inverts some of them.
"""

import numpy as np
from scipy.spatial import KDTree

from ..fem.mesh import Mesh
from .session import BILINEAR, Patch

TARGET_QUALITY = 0.1  # an element is repaired if its `Mesh.distortion` is below this
SWEEPS = 12
_ANGLES = np.arange(12) * np.pi / 6
# The trial moves, as fractions of the size of the elements around a corner. The first is no move.
_MOVES = np.vstack(
    [
        [0, 0],
        *(
            size * np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
            for size in (0.02, 0.08, 0.25)
        ),
    ]
)


def _quality(nodes: np.ndarray, gradients: np.ndarray) -> np.ndarray:
    """Returns the ratio of the least to the largest Jacobian of elements (..., 9, 2).

    An inverted element gets its least Jacobian instead, which rises as the element is repaired.
    """
    along, across = (nodes.swapaxes(-1, -2) @ gradient for gradient in gradients)
    jacobians = along[..., 0, :] * across[..., 1, :] - along[..., 1, :] * across[..., 0, :]
    least = jacobians.min(axis=-1)
    return np.where(least > 0, least / abs(jacobians).max(axis=-1), least)


def untangled(mesh: Mesh, movable: np.ndarray, tolerance: float) -> Patch:
    """Returns the mesh's elements, with the corners of the distorted ones moved.

    `movable` has the positions of the nodes that are on no boundary or line.
    """
    nodes, corners = mesh.points[mesh.elements], mesh.elements[:, :4]
    gradients = mesh.shape(np.vstack([mesh.reference.doflocs, mesh.gauss_points]))[1]
    is_movable = KDTree(movable).query(mesh.points, distance_upper_bound=tolerance)[0] < np.inf
    for _ in range(SWEEPS):
        near = np.unique(corners[_quality(nodes, gradients) < TARGET_QUALITY])
        for node in near[is_movable[near]]:
            elements, corner = np.nonzero(corners == node)
            size = np.linalg.norm(nodes[elements, 8] - nodes[elements, corner], axis=1).mean()
            shifts = 2 * size * BILINEAR.T[corner, :, None] * _MOVES[:, None, None]
            best = _quality(nodes[elements] + shifts, gradients).min(axis=1).argmax()
            nodes[elements] += shifts[best]
    return Patch(nodes)
