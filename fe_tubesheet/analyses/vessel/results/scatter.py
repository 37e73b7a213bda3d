"""Interpolation between scattered points of a plate."""

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree


def interpolation(
    known: np.ndarray, wanted: np.ndarray, reach: float, areas: np.ndarray | None = None
) -> sparse.csr_array:
    """Returns the matrix from values at the known points to those at the wanted ones.

    It fits a plane to the points within about `reach`, so that it smooths over finer detail.
    """
    if not len(wanted):
        return sparse.csr_array((0, len(known)))
    distance, near = KDTree(known).query(wanted, min(len(known), 200))
    reach_here = np.maximum(reach, 0.7 * distance[:, min(len(known) - 1, 5), None])
    root = np.exp(-((distance / reach_here) ** 2) / 2) * (
        1 if areas is None else np.sqrt(areas[near])
    )
    offset = (known[near] - wanted[:, None]) / reach
    plane = root[..., None] * np.concatenate([np.ones((*near.shape, 1)), offset], axis=2)
    weights = np.linalg.pinv(plane)[:, 0] * root
    starts = near.shape[1] * np.arange(len(near) + 1)
    return sparse.csr_array((weights.ravel(), near.ravel(), starts), (len(wanted), len(known)))
