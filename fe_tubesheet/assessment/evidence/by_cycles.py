"""The checks that a finite-element model makes of a study's cycles: fatigue and ratcheting."""

from collections.abc import Iterator

import numpy as np

from ...analyses.vessel.stresses import ModelStresses
from ...model.vessel.corrosion import Condition
from ..basis.allowables import Allowables
from ..basis.assessment_inputs import AssessmentInputs
from ..basis.plate_error import excess, is_closest, shortfall
from ..checks import NO_ESTIMATE, Check, Need, Status
from ..demands import Errors, judged
from ..life.cycles import History
from ..life.fatigue import FatigueModel, PlaceUsage
from ..life.unmeshed import unmeshed_groove, unstrained_temperatures
from ..modes.ratcheting import ratchet_demands
from .by_mesh import LARGE_DEFLECTION, deflects_too_far


def assess_cycles(
    stresses: ModelStresses, inputs: AssessmentInputs, condition: Condition
) -> tuple[list[PlaceUsage], list[Check]]:
    history = History.of(stresses.mesh, inputs.cycles)
    second = History.of(stresses.second_mesh, inputs.cycles) if stresses.second_mesh else None
    allowables = {
        assessed_case.case.name: Allowables.of(stresses.sheet, assessed_case, solved.temperatures)
        for assessed_case, solved in zip(inputs.assessed_cases, stresses.mesh.cases, strict=True)
    }
    closest = is_closest(stresses.model, inputs.meshed)
    fatigue = FatigueModel(stresses, history, second, allowables, inputs.options.limits, closest)
    usages, checks = fatigue.assess(condition)
    if inputs.cycles_are_heated:
        checks += _ratchet_checks(fatigue, inputs, condition)
    doubts = [allowables[solved.case.name].doubt for solved in history.cases]
    doubts.append(unstrained_temperatures(solved.case for solved in history.cases))
    if any(deflects_too_far(stresses.sheet, solved) for solved in history.cases):
        doubts.append(LARGE_DEFLECTION)
    doubt = next(filter(None, doubts), None)
    return usages, [check.downgraded_if(doubt).outside(stresses.out_of_range) for check in checks]


def _ratchet_checks(
    model: FatigueModel, inputs: AssessmentInputs, condition: Condition
) -> Iterator[Check]:
    stresses = model.stresses
    demands = list(ratchet_demands(model.history, model.allowables, inputs.options))
    others = model.second and list(ratchet_demands(model.second, model.allowables, inputs.options))
    for number, demand in enumerate(demands):
        of_mesh = None
        if others:
            arguments = demand.values, others[number].values, demand.sections
            of_mesh = np.max([each.stress_errors(*arguments) for each in model.estimators], axis=0)
        low_by = shortfall(stresses, demand) if model.is_closest else 0.0
        need = Need(demand.check, demand.part, None, condition)
        check = judged(
            demand, Errors(of_mesh, low_by, excess(stresses, demand)), need, stresses.model
        )
        if demand.part == "plate":
            check = check.downgraded_if(unmeshed_groove(stresses.sheet, model.history.has_groove))
        yield check.downgraded_if(None if others else NO_ESTIMATE, Status.NOT_ASSESSED)
