"""Plastic collapse: a history of load that ends early, and a limit load with too little margin."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...analyses.vessel.plastic.endings import Ending, HistoryEnd
from ...analyses.vessel.plastic.strengths import LimitLoad
from ...model.methods import MeshModel
from ...model.tubesheet import Tubesheet
from ...model.vessel.corrosion import Condition
from ..basis.assessment_inputs import AssessmentInputs
from ..basis.flow_strengths import FlowStrengths
from ..checks import NO_ESTIMATE, Check, Name, Need, Status, compared
from ..failure_mode import FailureMode

HISTORY = "history"  # the load case of a history's check
PLACE = "whole vessel"
ESR_PLATE = "esp_esr"
NOT_CONVERGED = (
    "The solver stopped before the history's end, and no limit analysis shows a collapse. "
    "Try more steps, or another mesh.refinement."
)
NEEDS_3D = "The margin is smaller than an equivalent solid's own error. Use solid_3d."
SETTLED = "The limit analysis settles it, with no need to class the stress as primary or secondary."
TRY_COLLAPSE = "A limit analysis may settle it: set analysis.limit_pressure = true."


def collapse_need(sheet: Tubesheet, load_case: str, condition: Condition) -> Need:
    remedy = "Add an equivalent plate or solid_3d to analysis.models."
    return Need(Name.COLLAPSE, "plate", load_case, condition, remedy)


def _stays_elastic(sheet: Tubesheet, parts: list[str], key: str) -> str | None:
    if not parts:
        return None
    return f"The {parts[0]} never yields. Give {sheet.material_key(parts[0])}.{key}."


def history_check(sheet: Tubesheet, end: HistoryEnd, condition: Condition) -> Check:
    """Returns the check that a history of load was followed to its end with no collapse."""
    need = collapse_need(sheet, HISTORY, condition)
    status, reason = Status.PASSED, None
    if end.ending is Ending.COLLAPSE:
        status = Status.FAILED
    elif end.ending is Ending.SOLVER_FAILURE:
        status, reason = Status.NOT_ASSESSED, NOT_CONVERGED
    elif end.ending is Ending.UNCONFIRMED:
        status = Status.TOO_CLOSE
        reason = "The second mesh does not carry it. Raise mesh.refinement."
    check = Check(need, status, end.model, PLACE, reason=reason, covers=(need,))
    # If the plate only creeps, the history is not one of yielding, and the elastic checks stand.
    elastic: list[str] = [name for name in sheet.cylinders if not sheet.metal_of(name).plasticity]
    doubt = _stays_elastic(sheet, elastic, "plasticity") if sheet.material.plasticity else None
    return check.downgraded_if(doubt, Status.NOT_ASSESSED).outside(end.out_of_range)


def against_factor(
    need: Need, model: str, place: str, required: float, factor: float, error: float | None
) -> Check:
    """Returns the check of a load factor, which may be too high by its relative `error`."""
    on_value = None if error is None else error / (1 - min(error, 0.9))
    check = compared(need, model, place, required, factor, on_value, unit="")
    return check.downgraded_if(NO_ESTIMATE if error is None else None, Status.NOT_ASSESSED)


def with_smearing(check: Check, allowance: float, beside_solid: bool) -> Check:
    """Returns an equivalent solid's check, which must clear its limit by `allowance` too.

    Where it is not, and every hole was solved as well, that model decides.
    """
    if check.status not in (Status.PASSED, Status.FAILED, Status.TOO_CLOSE) or check.error is None:
        return check
    assert check.value and check.limit
    wider = compared(check.subject, "", None, check.value, check.limit, check.error + allowance)
    if wider.status is not Status.TOO_CLOSE:
        return replace(check, error=wider.error)
    if beside_solid:
        return check.outside((NEEDS_3D,))
    reason = check.reason if check.status is Status.TOO_CLOSE else NEEDS_3D
    return replace(check, status=Status.TOO_CLOSE, error=wider.error, reason=reason)


def limit_check(
    sheet: Tubesheet,
    found: LimitLoad,
    strengths: FlowStrengths,
    required: float,
    condition: Condition,
) -> Check:
    """Returns the check of a limit load against the `required` factor on its load case.

    That factor is 1.5 at the design strengths, and 1 at the yield stress.
    """
    need = collapse_need(sheet, found.case.name, condition)
    place = max(found.flow, key=lambda part: found.flow[part], default=PLACE)
    check = against_factor(need, found.model, place, required, found.factor, found.error)
    if pressure := max(map(abs, found.case.pressures)):
        check = replace(check, value=required * pressure, limit=found.factor * pressure, unit="MPa")
    if required > 1:
        note = "The value is 1.5 times the load, and the limit is the collapse load at 1.5 S."
        check = replace(check, note=note, settles_bending=True)
    return strengths.qualified(check, found.flow).outside(found.out_of_range)


def _stands_for(collapse: str | None, elastic: str | None) -> bool:
    """Whether a limit analysis has all the geometry of that elastic model. No rule is one."""
    if elastic not in list(MeshModel):
        return False
    if collapse == MeshModel.SOLID or collapse == elastic:
        return True
    return not MeshModel(elastic).has_real_holes


def with_bending_settled(checks: Sequence[Check], has_limits: bool) -> list[Check]:
    """Returns one sheet's checks, without Pm+Pb's limit where a limit analysis passes.

    A junction's bending is then left out of the sum of the principal stresses too.
    The corroded vessel's analysis holds for the new one, for more metal never lowers a limit load.
    """
    passed = [c for c in checks if c.settles_bending and c.status is Status.PASSED]

    def settled(check: Check) -> Check:
        is_over = check.status in (Status.FAILED, Status.TOO_CLOSE)
        if not (is_over and (check.subject.check == Name.PM_PB or check.after_collapse)):
            return check
        if not has_limits:
            return replace(check, note=TRY_COLLAPSE)
        for collapse in passed:
            is_same_case = collapse.subject.load_case == check.subject.load_case
            if is_same_case and _stands_for(collapse.model, check.model):
                return check.after_collapse or replace(
                    check, status=Status.WAIVED, reason=SETTLED, settled_by=Name.COLLAPSE
                )
        return check

    return [settled(check) for check in checks]


def _needs(inputs: AssessmentInputs) -> Iterator[Need]:
    weakest = inputs.conditions[0]  # more metal never lowers a limit load
    if inputs.history:
        yield collapse_need(inputs.sheet, HISTORY, weakest)
    for assessed_case in inputs.collapse_cases:
        yield collapse_need(inputs.sheet, assessed_case.case.name, weakest)


MODE = FailureMode(study_needs=_needs)
