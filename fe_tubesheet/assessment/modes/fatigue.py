"""Fatigue under the study's cycles. The usage itself is computed in life/."""

from ...model.vessel.corrosion import Condition
from ..basis.assessment_inputs import AssessmentInputs
from ..checks import Check, Name, Need
from ..failure_mode import FailureMode, cycle_needs_of_parts
from ..life.fatigue import FatigueModel

CLADDING = (
    "Fatigue is assessed in the base metal only. Assess the cladding elsewhere, and waive this."
)


def _needs(inputs: AssessmentInputs, condition: Condition) -> list[Need]:
    return cycle_needs_of_parts(Name.FATIGUE, inputs, condition) if inputs.cycles else []


def _checks(inputs: AssessmentInputs, model: FatigueModel, condition: Condition) -> list[Check]:
    return [model.check(part, condition) for part in model.usages]


def _cladding_needs(inputs: AssessmentInputs, condition: Condition) -> list[Need]:
    if inputs.cycles and inputs.sheet.cladding:
        return [Need(Name.CLADDING_FATIGUE, "plate", None, condition, CLADDING)]
    return []


MODE = FailureMode(cycle_needs=_needs, of_cycles=_checks)
IN_CLADDING = FailureMode(cycle_needs=_cladding_needs)  # no model checks it
