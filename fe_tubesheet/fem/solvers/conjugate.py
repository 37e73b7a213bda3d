"""Preconditioned conjugate gradients, for several loads that share each pass of a factor."""

import logging
import math
from collections.abc import Callable, Sequence

import numpy as np

from ... import progress
from .cholesky import SingularError

MOST_ITERATIONS = 150

Operator = Callable[[np.ndarray], np.ndarray]

log = logging.getLogger(__name__)


def iterate(
    products: Sequence[Operator],
    precondition: Operator,
    applied: np.ndarray,
    tolerances: np.ndarray,
) -> np.ndarray:
    """Solves for each row of `applied`, until the norm of its residual is within its tolerance.

    Each direction is explicitly made conjugate to the last one (the flexible method), which a
    factor in single precision needs.
    """
    solved, left = np.zeros_like(applied), applied.copy()
    direction = np.zeros_like(applied)
    forces = np.zeros_like(applied)
    work = np.ones(len(applied))
    farthest = 0.0
    for iteration in range(MOST_ITERATIONS):
        sizes = np.linalg.norm(left, axis=1)
        going = np.flatnonzero(sizes > tolerances)
        if not len(going):
            return solved
        to_go = math.log((sizes[going] / tolerances[going]).max())  # it falls evenly
        farthest = max(farthest, to_go)
        progress.reach(1 - to_go / farthest if 0 < farthest < math.inf else 0)
        log.debug("iteration %d", iteration + 1)
        for i, guess in zip(going.tolist(), precondition(left[going]), strict=True):
            with np.errstate(all="ignore"):  # a loose model fails the check of its residual
                direction[i] = guess - guess @ forces[i] / work[i] * direction[i]
                forces[i] = products[i](direction[i])
                work[i] = direction[i] @ forces[i]
                length = left[i] @ direction[i] / work[i]
                solved[i] += length * direction[i]
                left[i] -= length * forces[i]
    raise SingularError(
        "The solution does not converge: the model is not held, "
        "or is too slender to solve as a solid."
    )
