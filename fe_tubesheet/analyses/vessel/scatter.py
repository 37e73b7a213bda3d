"""Interpolation between scattered points of a plate."""

import numpy as np
from scipy.spatial import KDTree


def interpolate(
    known: np.ndarray,
    values: np.ndarray,
    wanted: np.ndarray,
    reach: float,
    areas: np.ndarray | None = None,
) -> np.ndarray:
    """A plane fitted to the points within about `reach`, so that it smooths over finer detail.

    `values` has the known points along its first axis.
    """
    if not len(wanted):
        return np.empty((0, *values.shape[1:]))
    distance, near = KDTree(known).query(wanted, min(len(known), 200))
    reach_here = np.maximum(reach, 0.7 * distance[:, min(len(known) - 1, 5), None])
    root = np.exp(-((distance / reach_here) ** 2) / 2) * (
        1 if areas is None else np.sqrt(areas[near])
    )
    offset = (known[near] - wanted[:, None]) / reach
    plane = root[..., None] * np.concatenate([np.ones((*near.shape, 1)), offset], axis=2)
    return np.einsum("wk,wk...->w...", np.linalg.pinv(plane)[:, 0] * root, values[near])
