"""The checks that an exchanger needs, and the results of those that were made."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from enum import StrEnum

from ..model.options import PartName
from ..model.vessel.corrosion import Condition
from ..rules.calculation import Assurance

FORMULA = "formula"  # the model of a check that is a closed form, and is always made
NO_ESTIMATE = "There is no error estimate. Set analysis.error_estimate = true."


class Name(StrEnum):
    """The names of the checks that a study may need. A code rule names its own checks."""

    PM = "Pm"
    PM_PB = "Pm+Pb"
    PRINCIPAL_SUM = "sum of principal stresses"
    RANGE = "range of P+Q"
    PEAK = "peak stress"
    FATIGUE = "fatigue"
    CLADDING_FATIGUE = "fatigue of the cladding"
    CREEP_FATIGUE = "creep-fatigue"
    RATCHET = "thermal ratchet"
    EFFICIENCY = "efficiency diagram"
    HOOP = "hoop stress"
    OUTSIDE_PRESSURE = "outside pressure"
    SHELL_MEMBRANE = "shell membrane"
    SHELL_BUCKLING = "shell buckling"
    CORROSION = "corrosion allowance"
    TUBE_STRESS = "tube stress"
    TUBE_BUCKLING = "tube buckling"
    TUBE_BENDING = "tube bending"
    TUBE_HOOP = "tube hoop stress"
    TUBE_OUTSIDE_PRESSURE = "tube outside pressure"
    JOINT = "tube joint"
    BOLT_LOAD = "bolt load"
    BOLT_AREA = "bolt area"
    COLLAPSE = "collapse"
    SHAKEDOWN = "shakedown"
    DESIGN_CASE = "design case"
    UNSOLVED = "unsolved load case"
    LINE = "classification line"
    UNUSED_KEY = "unused key"
    LAYOUT = "layout"
    FLOATING_SHEET = "floating tubesheet"
    SECOND_SHEET = "second tubesheet"
    JUNCTION = "junction with the plate"
    DIFFERENTIAL_EXPANSION = "differential expansion"
    MATERIAL = "material property"


# The checks of cycles of load, which belong to no one load case.
CYCLIC = (Name.FATIGUE, Name.CREEP_FATIGUE, Name.RATCHET, Name.EFFICIENCY, Name.SHAKEDOWN)


class Status(StrEnum):
    """The outcome of one check."""

    PASSED = "passed"
    FAILED = "failed"
    TOO_CLOSE = "too_close"
    NOT_ASSESSED = "not_assessed"
    OUT_OF_RANGE = "out_of_range"
    WAIVED = "waived"


@dataclass(frozen=True)
class Need:
    """A required check of one part under one load. `remedy` says what would assess it."""

    check: str
    part: PartName
    load_case: str | None = None
    condition: Condition | None = None
    remedy: str = field(default="", compare=False)
    sheet: str | None = None  # "front" or "rear", if the study describes both


@dataclass(frozen=True)
class Check:
    """The result of a check at its worst place.

    `value` and `limit` are in `unit`. `error` is relative to the value, and is None for a closed
    form.
    """

    subject: Need
    status: Status
    model: str | None = None
    place: str | None = None
    value: float | None = None
    limit: float | None = None
    unit: str = "MPa"
    error: float | None = None
    reason: str | None = None
    time: float | None = None  # of a transient
    covers: tuple[Need, ...] = ()  # the needs that it settles if it passes
    note: str | None = None  # what a reader of its utilisation must know
    is_gap: bool = False  # whether it is open only because its model falls short
    settles_bending: bool = False  # whether its pass does away with the limit on Pm+Pb
    settled_by: str | None = None  # the check that has done away with this one
    after_collapse: "Check | None" = None  # what replaces it once a limit analysis passes

    @property
    def utilisation(self) -> float | None:
        if self.value is None or self.limit is None:
            return None
        return self.value / self.limit

    def downgraded_if(self, doubt: str | None, status: Status = Status.OUT_OF_RANGE) -> "Check":
        """Turns a pass into `status` if a reason is given. A failed check stays failed."""
        if doubt and self.status in (Status.PASSED, Status.TOO_CLOSE):
            return replace(self, status=status, reason=doubt)
        return self

    def open_for_lack_of(self, equations: str | None) -> "Check":
        """Leaves the check open if its model lacks equations, for another model to settle.

        `equations` says what is lacking, or is None. A failed check stays failed.
        """
        if equations and self.status is not Status.FAILED:
            return replace(self, status=Status.NOT_ASSESSED, reason=equations, is_gap=True)
        return self

    def assured(self, assurance: Assurance | None, used: float) -> "Check":
        """Keeps a pass only if it is within the part of its limit that no missing input can lower.

        `used` is the highest that the utilisation of that limit can be.
        """
        if assurance is None or self.status not in (Status.PASSED, Status.TOO_CLOSE):
            return self
        if used <= assurance.share:
            note = f"It is within the {assurance.share:.0%} of its limit that is sure."
            return replace(self, note=f"{note} {assurance.remedy}")
        if assurance.is_gap:
            return self.open_for_lack_of(assurance.remedy)
        return replace(self, status=Status.NOT_ASSESSED, reason=assurance.remedy)

    def outside(self, reasons: tuple[str, ...]) -> "Check":
        """Marks the check out of range if there are reasons. It then neither passes nor fails."""
        if reasons:
            return replace(self, status=Status.OUT_OF_RANGE, reason=" ".join(reasons))
        return self


def compared(
    need: Need,
    model: str,
    place: str | None,
    value: float,
    limit: float,
    error: float | None = None,
    unit: str = "MPa",
) -> Check:
    """Returns the check of a value against a limit, given the value's relative error.

    It passes if the value plus its error is within the limit, and fails if the value less its error
    is over it. Otherwise it is too close to call.
    """
    spread = value * (error or 0.0)
    reason = None
    if value + spread <= limit:
        status = Status.PASSED
    elif value - spread > limit:
        status = Status.FAILED
    else:
        status = Status.TOO_CLOSE
        reason = "The margin is smaller than the error estimate. Raise mesh.refinement."
    return Check(need, status, model, place, value, limit, unit, error, reason, covers=(need,))


def estimated(
    need: Need, model: str, place: str, value: float, limit: float, error: float | None
) -> Check:
    """Returns the check of a meshed result, which cannot pass without an error estimate."""
    check = compared(need, model, place, value, limit, error)
    return check.downgraded_if(NO_ESTIMATE if error is None else None, Status.NOT_ASSESSED)


def not_assessed(
    need: Need,
    reason: str,
    model: str | None = None,
    place: str | None = None,
    value: float | None = None,
) -> Check:
    """Returns an open check, with the reason why it could not be made."""
    return Check(need, Status.NOT_ASSESSED, model, place, value, reason=reason, covers=(need,))


def worst(checks: Iterable[Check]) -> Check | None:
    """Returns the check with the highest utilisation, or None if none has one."""
    measured = [check for check in checks if check.utilisation is not None]
    return max(measured, key=lambda check: check.utilisation or 0.0, default=None)


def worst_modelled(checks: Iterable[Check]) -> Check | None:
    """Returns the worst check that is not a closed form, for a model's row of results."""
    return worst(check for check in checks if check.model != FORMULA)


def bracketed(lower: Check, upper: Check, reason: str) -> Check:
    """Returns the check of a limit that is known only to lie between two bounds.

    It fails above the upper bound, passes below the lower one, and is otherwise not assessed.
    """
    if upper.status is Status.FAILED:
        return upper
    if lower.status is Status.FAILED:
        return replace(lower, status=Status.NOT_ASSESSED, reason=reason)
    return lower
