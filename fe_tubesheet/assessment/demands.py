"""Stresses beside their limits at many places, and the one check that the worst place gives."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..model.methods import MeshModel
from ..model.options import PartName
from ..rules.calculation import Assurance
from .checks import Check, Need, Status, bracketed, compared, not_assessed

NEEDS_3D = "The margin is smaller than an equivalent plate's own error. Add solid_3d or hybrid_3d."
NEEDS_REAL_HOLES = (
    "The margin is smaller than the equivalent core's own error. Add solid_3d, or raise "
    "analysis.real_rings."
)
OVERSTATED = (
    "It turns on the pressure in the holes, all of which RCC-MR's rule gives to the ligaments. "
    "Add esp_recovered or solid_3d, in which the rim takes its share."
)


@dataclass(frozen=True)
class Demand:
    """The values and limits of one check at each place of one part, shape (places,), in `unit`."""

    check: str
    part: PartName
    places: Sequence[str]
    values: np.ndarray
    limits: np.ndarray | None  # None if the part has no allowable
    lacking: str = ""  # what would give it its limit
    doubt: str | None = None  # why it cannot pass
    sections: np.ndarray | None = None  # each place's number among the zone's and the lines'
    times: Sequence[float | None] | None = None  # of each place's value, in a transient
    # If the true limit is only known to be at least `limits`: the most that it can be.
    upper_limits: np.ndarray | None = None
    assurance: Assurance | None = None  # if an input would lower `limits`
    assured_places: slice | None = None  # where it would, if not everywhere
    unit: str = "MPa"
    note: str | None = None
    is_second_way: bool = False  # whether it counts only if the demand before it is not met
    is_after_collapse: bool = False  # whether it replaces that one once a limit analysis passes


def times_allowable(
    factors: np.ndarray | float, stress: float | None, count: int
) -> np.ndarray | None:
    """Returns a limit for each of `count` places [MPa], or None with no allowable stress."""
    return None if stress is None else np.full(count, factors * stress)


@dataclass(frozen=True)
class Errors:
    """The errors of a demand's values, in the values' own unit."""

    of_mesh: np.ndarray | None = None  # None if there is no estimate
    shortfall: np.ndarray | float = 0.0  # by which the model may be low besides
    excess: np.ndarray | float = 0.0  # and by which it may be high

    @property
    def highest(self) -> np.ndarray | float:
        """The most by which a value may be low."""
        return self.shortfall + (0.0 if self.of_mesh is None else self.of_mesh)


def judged(demand: Demand, errors: Errors, need: Need, model: str) -> Check:
    """Returns the check of a demand's worst place, allowing for its errors and missing inputs."""
    if demand.limits is None:
        at = int(demand.values.argmax())
        check = not_assessed(
            need, demand.lacking, model, demand.places[at], float(demand.values[at])
        )
        check = replace(check, unit=demand.unit)
    else:
        check = _with_models_error(demand, demand.limits, errors, need, model)
        highest = (demand.values + errors.highest) / demand.limits
        used = float(highest[demand.assured_places or slice(None)].max())
        check = check.assured(demand.assurance, used).downgraded_if(demand.doubt)
    if demand.upper_limits is None:
        return check
    upper = _against(demand, demand.upper_limits, errors.of_mesh, need, model)
    return bracketed(check, upper, demand.lacking)


def _with_models_error(
    demand: Demand, limits: np.ndarray, errors: Errors, need: Need, model: str
) -> Check:
    """Returns the check with the model's own error allowed for.

    A pass must leave room for the model's shortfall, and a failure must stand without its excess.
    """
    check = _against(demand, limits, errors.of_mesh, need, model)
    if check.status is Status.PASSED:
        if errors.of_mesh is None:
            return check
        check = _against(demand, limits, errors.of_mesh + errors.shortfall, need, model)
        reason = NEEDS_REAL_HOLES if model == MeshModel.HYBRID else NEEDS_3D
        return check if check.status is Status.PASSED else replace(check, reason=reason)
    least = replace(demand, values=np.maximum(demand.values - errors.excess, 0))
    if _against(least, limits, errors.of_mesh, need, model).status is not check.status:
        return check.outside((OVERSTATED,))
    return check


def _against(
    demand: Demand, limits: np.ndarray, errors: np.ndarray | None, need: Need, model: str
) -> Check:
    used = demand.values / limits
    at = int(used.argmax())
    error = None
    if errors is not None:
        # Any other place may be the worst, once its own error is added.
        highest = ((demand.values + errors) / limits).max()
        error = float(highest / used[at] - 1) if used[at] else 0.0
    value, limit = float(demand.values[at]), float(limits[at])
    check = compared(need, model, demand.places[at], value, limit, error, demand.unit)
    return replace(check, note=demand.note, time=demand.times[at] if demand.times else None)
