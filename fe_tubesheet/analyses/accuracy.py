"""Checks of a result's accuracy: its equilibrium, and its error estimated from a second mesh."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..errors import AnalysisError, warn

EQUILIBRIUM_LIMIT = 1e-4
EQUILIBRIUM_FAILURE = 1e-2
LARGE_ERROR = 0.05


def second_refinement(refinement: float) -> float:
    """Returns the second mesh's refinement: half, or 1 if the first is too coarse to halve."""
    return refinement / 2 if refinement > 0.5 else 1.0


def change_factor(refinement: float) -> float:
    """Returns the error over the change between the meshes, for first-order convergence."""
    return 1.0 if second_refinement(refinement) < refinement else 2.0


def relative_error(
    value: np.ndarray | float, second: np.ndarray | float, refinement: float, floor: float = 0.0
) -> np.ndarray:
    """Returns the estimated relative error of `value`, assuming first-order convergence.

    Smooth results converge much faster, so the estimate is on the safe side for them. It is
    relative to `floor` where the value is smaller than that.
    """
    scale = np.maximum(np.abs(value), max(floor, np.finfo(float).tiny))
    return change_factor(refinement) * np.abs(np.subtract(value, second)) / scale


def estimated_errors(
    result: Any, second: Any, floors: Mapping[str, float], refinement: float
) -> dict[str, float]:
    """Returns the relative error of each attribute that `floors` names."""
    return {
        name: float(relative_error(getattr(result, name), getattr(second, name), refinement, floor))
        for name, floor in floors.items()
    }


def check_equilibrium(error: float, what: str) -> None:
    """Warns of a small relative error in equilibrium, and raises for a large one."""
    message = f"{what}: the reactions miss the exact applied load by {error:.1e} of it."
    if not error <= EQUILIBRIUM_FAILURE:
        raise AnalysisError(message)
    if error > EQUILIBRIUM_LIMIT:
        warn(f"{message} The mesh follows the circles too coarsely: raise mesh.refinement.")


def warn_if_inaccurate(errors: Mapping[str, float], what: str) -> None:
    large = [f"{name} ({error:.0%})" for name, error in errors.items() if error > LARGE_ERROR]
    if large:
        warn(f"{what}: the estimated error is large in {', '.join(large)}. Raise mesh.refinement.")
