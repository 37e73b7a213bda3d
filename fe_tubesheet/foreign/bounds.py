"""Bounds that no real stress or length passes in any unit. They guard against overflow."""

import numpy as np
from numpy.typing import ArrayLike

LARGEST = 1e15  # a steel's strength is about 1e9 Pa, and a vessel's length 1e7 μm
SHORTEST = 1e-15


def is_out_of_bounds(values: ArrayLike) -> np.ndarray:
    """Returns a mask of the values that are NaN, infinite or above `LARGEST` in magnitude."""
    return ~(np.abs(values) <= LARGEST)
