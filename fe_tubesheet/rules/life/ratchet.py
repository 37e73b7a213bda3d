"""Limits against ratcheting: Bree's lines as ASME has them, and RCC-MR's efficiency diagram.

They are from public programs, and were not checked against the standards' own text.
"""

import numpy as np

PARABOLA_LINEARISED = 0.75  # the bending part of a parabolic profile, over its surface stress
MEMBRANE_LIMIT, BENDING_LIMIT, ELASTIC_LIMIT = 1.3, 1.95, 3.0  # in Sm


def linear_limit(x: np.ndarray) -> np.ndarray:
    """Returns Bree's limit Y on the thermal stress range, for a linear temperature profile.

    X is the primary membrane stress, from 0 to 1. Both are divided by the yield stress Sy.

    >>> linear_limit(np.array([0.25, 0.75])).tolist()
    [4.0, 1.0]
    """
    return np.where(x <= 0.5, 1 / np.maximum(x, 1e-300), 4 * (1 - x))


def parabolic_limit(x: np.ndarray) -> np.ndarray:
    """Returns ASME's limit Y on the thermal stress range, for a parabolic temperature profile.

    X is the primary membrane stress, from 0 to 1. Both are divided by the yield stress Sy.

    >>> parabolic_limit(np.array([0.0, 0.75])).round(2).tolist()
    [8.17, 1.3]
    """
    return np.where(x >= 0.615, 5.2 * (1 - x), 1 / (0.1224 + 0.9944 * x**2))


def needed_yield_stress(
    primary: np.ndarray, thermal_range: np.ndarray, is_parabolic: bool = False
) -> np.ndarray:
    """Returns the yield stress [MPa] that puts the two stresses [MPa] on the ratchet limit.

    It is found by bisection.

    >>> needed_yield_stress(np.array([100.0, 80]), np.array([400.0, 80])).round(6).tolist()
    [200.0, 100.0]
    """
    limit = parabolic_limit if is_parabolic else linear_limit
    low = np.zeros_like(primary)
    high = 2 * (primary + thermal_range) + 1e-30
    for _ in range(50):
        middle = (low + high) / 2
        is_over = thermal_range / middle > limit(primary / middle)
        low = np.where(is_over, middle, low)
        high = np.where(is_over, high, middle)
    return low


def effective_primary_stress(primary: np.ndarray, secondary_range: np.ndarray) -> np.ndarray:
    """Returns the effective primary stress σ/v [MPa] of RCC-MR's efficiency diagram.

    This is the steady stress that would cause as much strain as the primary stress and the
    secondary range [MPa] do together.

    >>> effective_primary_stress(np.array([100.0, 100, 10]), np.array([40.0, 100, 90])).round(1)
    array([100. , 116.1,  30. ])
    """
    ratio = secondary_range / np.maximum(primary, 1e-30)
    middle = 1.093 - 0.926 * (ratio / (1 + ratio)) ** 2
    efficiency = np.select([ratio <= 0.46, ratio <= 4], [1.0, middle], ratio.clip(4) ** -0.5)
    return primary / efficiency
