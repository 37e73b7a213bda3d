"""Solves a model along a line, such as a beam or an axisymmetric plate, that springs hold."""

import numpy as np
import skfem
from scipy import sparse
from scipy.sparse.linalg import splu

from ..errors import AnalysisError

RESIDUAL_LIMIT = 1e-6


def solve_sprung(
    stiffness: sparse.csc_array, loads: np.ndarray, springs: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Returns the displacements, the reactions and the relative residual of each row of `loads`.

    `springs` has a stiffness to ground for each degree of freedom. An infinite one is a support.
    """
    free = np.isfinite(springs)
    held = stiffness[free][:, free] + sparse.diags_array(springs[free])
    scale = 1 / np.sqrt(
        held.diagonal()
    )  # displacements and rotations differ in size by many orders
    scaled = sparse.csc_array(held * scale * scale[:, None])
    applied = loads[:, free] * scale
    try:
        found = skfem.solve(scaled, applied.T, solver=lambda matrix, f: splu(matrix).solve(f)).T
    except RuntimeError:
        raise AnalysisError("The stiffness is singular: the model is not held.") from None
    sizes = np.linalg.norm(applied, axis=1)
    residuals = np.linalg.norm(found @ scaled - applied, axis=1) / np.where(sizes > 0, sizes, 1)
    if not (residuals <= RESIDUAL_LIMIT).all():
        raise AnalysisError(
            f"The solution leaves {residuals.max():.1e} of the load unbalanced. "
            "Check the sizes and their units."
        )
    solutions = np.zeros(loads.shape)
    solutions[:, free] = found * scale
    return solutions, solutions @ stiffness - loads, residuals
