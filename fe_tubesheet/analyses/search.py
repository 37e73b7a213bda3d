"""A search for the size or the load at which a utilisation reaches 1."""

import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from ..errors import ResultWarning


@dataclass(frozen=True)
class Crossing:
    at: float | None  # None if the utilisation stays on one side of 1
    starts_within: bool  # whether the first trial meets the limit


def first_crossing(utilisation: Callable[[float], float], trials: Iterable[float]) -> Crossing:
    """Returns where the utilisation first crosses 1 along `trials`.

    A stiffer part may attract more load, so the trials are scanned before any bisection.
    """
    from scipy.optimize import brentq

    # A design that is only tried must not warn.
    with warnings.catch_warnings(action="ignore", category=ResultWarning):
        previous, *others = trials
        starts_within = utilisation(previous) <= 1
        for trial in others:
            if (utilisation(trial) <= 1) != starts_within:
                at = brentq(lambda x: utilisation(x) - 1, previous, trial, rtol=1e-8, xtol=1e-12)
                return Crossing(float(at), starts_within)
            previous = trial
    return Crossing(None, starts_within)
