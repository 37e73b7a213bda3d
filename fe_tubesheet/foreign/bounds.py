"""Refuses numbers that no stress or length has, in any unit, before they overflow."""

import numpy as np
from numpy.typing import ArrayLike

LARGEST = 1e15  # a steel's strength is about 1e9 Pa, and a vessel's length 1e7 μm
SHORTEST = 1e-15


def is_absurd(values: ArrayLike) -> np.ndarray:
    """Marks the values that are NaN, infinite or above `LARGEST` in size."""
    return ~(np.abs(values) <= LARGEST)
