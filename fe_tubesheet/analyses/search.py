"""The size or the load at which a design just meets its limits."""

import warnings
from collections.abc import Callable, Iterable

from ..errors import ResultWarning


def boundary(
    utilisation: Callable[[float], float], trials: Iterable[float]
) -> tuple[float | None, bool]:
    """Where the utilisation first crosses 1 along `trials`, if it does; and if it starts within 1.

    A stiffer part may attract more load, so the trials are scanned before any bisection.
    """
    from scipy.optimize import brentq

    with warnings.catch_warnings(
        action="ignore", category=ResultWarning
    ):  # of designs that are only tried
        first, *others = trials
        passes = utilisation(first) <= 1
        for trial in others:
            if (utilisation(trial) <= 1) != passes:
                return float(
                    brentq(lambda x: utilisation(x) - 1, first, trial, rtol=1e-8, xtol=1e-12)
                ), passes
            first = trial
    return None, passes
