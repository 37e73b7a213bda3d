"""The checks of shakedown: the states and strengths that its analysis takes, and its margins."""

from collections.abc import Sequence
from dataclasses import replace

from ...calibration import MIN_SHAKEDOWN_PEAK_ERROR
from ...model.loading.loads import LoadCase
from ...model.materials.fatigue import NO_LOAD, occurrences
from ...model.methods import MeshModel
from ...model.tubesheet import Tubesheet
from ...model.vessel.corrosion import Condition
from ..basis.allowables import Allowables
from ..basis.assessment_inputs import AssessmentInputs
from ..basis.flow_strengths import FlowStrengths, yield_strengths, yielding_parts
from ..checks import Check
from ..life.cycles import History
from ..modes.collapse import with_smearing
from ..modes.shakedown import Mechanism, ShakedownFactor, shakedown_check, smearing
from .by_limit_load import factor_error


def cycle_cases(inputs: AssessmentInputs) -> list[LoadCase]:
    """Returns the load cases of the cycles, and bolt-up if it stands for their state of no load."""
    named = occurrences(inputs.cycles)
    return [
        assessed.case
        for assessed in inputs.assessed_cases
        if assessed.case.name in named
        or (NO_LOAD in named and not (assessed.listed or any(assessed.case.pressures)))
    ]


def cycle_strengths(inputs: AssessmentInputs, sheet: Tubesheet, history: History) -> FlowStrengths:
    """Returns each part's yield stress at its hottest in a cycle.

    The tubes' and the shell's limits are those of the hottest case in service.
    """
    by_case = [
        Allowables.of(sheet, inputs.assessed_case(solved.case.name), solved.temperatures)
        for solved in history.cases
    ]
    hottest = {
        part: max(
            filter(None, (case.secondary(part).temperature for case in by_case)), default=None
        )
        for part in yielding_parts(sheet)
    }

    def rank(allowables: Allowables) -> tuple[bool, float]:
        assessed = allowables.assessed_case
        return assessed.case.type != "test", assessed.design_temperature or 0

    found = yield_strengths(max(by_case, key=rank), inputs.options.limits, hottest, False)
    doubts = [case.doubt for case in by_case] + [solved.peak_doubt for solved in history.cases]
    return replace(found, doubt=next(filter(None, doubts), None))


def shakedown_error(
    factors: Sequence[float], lower_bound: float, refinement: float, mechanism: Mechanism
) -> float | None:
    """Returns `factor_error`, with the higher floor of a factor that a peak stress sets."""
    error = factor_error(factors, lower_bound, refinement)
    if error is not None and mechanism is Mechanism.REVERSED:
        return max(error, MIN_SHAKEDOWN_PEAK_ERROR)
    return error


def cycle_check(
    inputs: AssessmentInputs,
    model: MeshModel,
    sheet: Tubesheet,
    factor: ShakedownFactor,
    strengths: Sequence[FlowStrengths],
    condition: Condition,
) -> Check:
    """Returns the check of a factor that was found on that model's mesh of `sheet`."""
    check = shakedown_check(factor, FlowStrengths.together(strengths), condition)
    if model is MeshModel.SOLID:
        return check
    return with_smearing(check, smearing(sheet, model), MeshModel.SOLID in inputs.meshed)
