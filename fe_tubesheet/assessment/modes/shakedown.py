"""Shakedown: a cycle must end in elastic behaviour, with no reversed plasticity or ratcheting."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from ...analyses.vessel.plastic.shakedown import Shares
from ...calibration import HYBRID_SHAKEDOWN_MARGIN, SMEARING
from ...model.methods import MeshModel
from ...model.tubesheet import Tubesheet
from ...model.vessel.corrosion import Condition
from ...stress.counting import deviators, enclosing_radius
from ..basis.assessment_inputs import AssessmentInputs
from ..basis.flow_strengths import FlowStrengths
from ..basis.plate_error import outer_band_shortfall
from ..checks import Check, Name, Need, Status
from ..failure_mode import FailureMode
from ..life.cycles import History
from ..life.fatigue_points import Points, fatigue_points
from .collapse import against_factor

LOCAL = (
    "Reversed plasticity at a notch is local, and the codes allow it where the checks of fatigue "
    "and ratcheting pass. To rely on those, waive this check."
)


class Mechanism(StrEnum):
    REVERSED = "reversed plasticity"
    RATCHETING = "ratcheting"


@dataclass(frozen=True)
class SurfaceLimits:
    """Factors on a cycle's loads, from the total stress on every hole, fillet and line."""

    first_yield: float
    reversal: float  # at which some point's stress no longer fits inside the yield surface
    place: str | None


@dataclass(frozen=True)
class ShakedownFactor:
    model: str
    cycle: str
    factor: float
    error: float | None
    mechanism: Mechanism
    place: str
    out_of_range: tuple[str, ...] = ()
    flow: Mapping[str, float] | None = None  # of a ratcheting mechanism


def _stress(points: Points, history: History, shares: Shares) -> np.ndarray:
    """Returns deviators, shape (points, visits, 5), whose distances are von Mises stresses."""
    stress = np.zeros((len(points), len(history.visits), 6))
    for number, visit in enumerate(history.visits):
        if visit.state and visit.solved:
            total, primary = (
                points.read(s, points.rows) for s in (visit.state, visit.solved.primary)
            )
            stress[:, number] = shares.of(total, primary)
    return deviators(stress)


def surface_limits(history: History, strengths: FlowStrengths, shares: Shares) -> SurfaceLimits:
    """Returns the load factors at which a surface first yields and first yields in reverse.

    A sharp corner has its linearised stress, as in fatigue, and no factor on that.
    """
    highest, widest, place = 0.0, 0.0, None
    for points in fatigue_points(history.mesh):
        stress = _stress(points, history, shares) / strengths.strengths.yield_stress(points.part)
        highest = max(highest, float(np.linalg.norm(stress, axis=2).max()))
        radii = enclosing_radius(stress)
        if radii.max() > widest:
            widest = float(radii.max())
            place = points.places[points.place[radii.argmax()]]
    return SurfaceLimits(
        1 / highest if highest else math.inf, 1 / widest if widest else math.inf, place
    )


def smearing(sheet: Tubesheet, model: MeshModel) -> float:
    """Returns the fraction by which a model's factor may differ from that of real holes.

    An equivalent plate also misses some of the stress at the outermost holes.
    """
    return (
        HYBRID_SHAKEDOWN_MARGIN if model.has_real_holes else SMEARING + outer_band_shortfall(sheet)
    )


def shakedown_need(cycle: str, condition: Condition) -> Need:
    remedy = "Add a finite-element model to analysis.models."
    return Need(Name.SHAKEDOWN, "plate", cycle, condition, remedy)


def shakedown_check(
    found: ShakedownFactor, strengths: FlowStrengths, condition: Condition
) -> Check:
    need = shakedown_need(found.cycle, condition)
    check = against_factor(need, found.model, found.place, 1.0, found.factor, found.error)
    note = f"The limit is the factor on the cycle's loads at which {found.mechanism} begins."
    if found.mechanism is Mechanism.REVERSED and check.status is not Status.PASSED:
        note += f" {LOCAL}"
    return strengths.qualified(replace(check, note=note), found.flow or {}).outside(
        found.out_of_range
    )


def _needs(inputs: AssessmentInputs, condition: Condition) -> list[Need]:
    return [shakedown_need(cycle, condition) for cycle in inputs.shakedown_cycles]


MODE = FailureMode(cycle_needs=_needs)
