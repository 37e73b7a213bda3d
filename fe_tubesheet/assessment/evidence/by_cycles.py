"""The checks that a finite-element model makes of a study's cycles: fatigue and ratcheting."""

from ...analyses.vessel.stresses import ModelStresses
from ...model.vessel.corrosion import Condition
from ..basis.allowables import Allowables
from ..basis.assessment_inputs import AssessmentInputs
from ..basis.plate_error import is_closest
from ..checks import Check
from ..life.cycles import History
from ..life.fatigue import FatigueModel, PlaceUsage
from ..life.unmeshed import unstrained_temperatures
from ..modes.registry import FAILURE_MODES
from .by_mesh import LARGE_DEFLECTION, deflects_too_far


def assess_cycles(
    stresses: ModelStresses, inputs: AssessmentInputs, condition: Condition
) -> tuple[list[PlaceUsage], list[Check]]:
    """Returns one model's fatigue usage at each place, and its checks of the cycles."""
    history = History.of(stresses.mesh, inputs.cycles)
    second = History.of(stresses.second_mesh, inputs.cycles) if stresses.second_mesh else None
    allowables = {
        assessed_case.case.name: Allowables.of(stresses.sheet, assessed_case, solved.temperatures)
        for assessed_case, solved in zip(inputs.assessed_cases, stresses.mesh.cases, strict=True)
    }
    closest = is_closest(stresses.model, inputs.meshed)
    fatigue = FatigueModel(stresses, history, second, allowables, inputs.options.limits, closest)
    usages = [usage for in_part in fatigue.usages.values() for usage in in_part]
    checks = [
        check for mode in FAILURE_MODES for check in mode.of_cycles(inputs, fatigue, condition)
    ]
    doubts = [allowables[solved.case.name].doubt for solved in history.cases]
    doubts.append(unstrained_temperatures(solved.case for solved in history.cases))
    if any(deflects_too_far(stresses.sheet, solved) for solved in history.cases):
        doubts.append(LARGE_DEFLECTION)
    doubt = next(filter(None, doubts), None)
    return usages, [check.downgraded_if(doubt).outside(stresses.out_of_range) for check in checks]
