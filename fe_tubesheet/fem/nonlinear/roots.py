"""Root finding for many scalar equations at once."""

from collections.abc import Callable

import numpy as np

from ...errors import AnalysisError

Equation = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]


class NoConvergenceError(AnalysisError):
    """An iteration did not converge. A smaller step may succeed."""


def rising_root(
    equation: Equation,
    start: np.ndarray,
    tolerance: np.ndarray | float,
    low: np.ndarray | float = -np.inf,
    high: np.ndarray | float = np.inf,
) -> np.ndarray:
    """Returns the roots by Newton's method, which bisects where it would leave its bracket.

    `equation` gives an increasing function's values and derivatives. It is last called at the
    roots, where the values are within `tolerance`.
    """
    x = start
    for iteration in range(100):
        value, slope = equation(x)
        is_settled = abs(value) <= tolerance
        if is_settled.all():
            return x
        low = np.where(value < 0, x, low)
        high = np.where(value > 0, x, high)
        newton = x - value / slope
        trusted = (newton >= low) & (newton <= high) & (iteration < 12 or iteration % 2 == 0)
        if not (trusted | is_settled).all():
            if np.isnan(value).any():
                break
            with np.errstate(invalid="ignore"):
                middle = (low + high) / 2
            newton = np.where(trusted | ~np.isfinite(middle), newton, middle)
        x = np.where(is_settled, x, newton)
    raise NoConvergenceError("A material law did not converge.")
