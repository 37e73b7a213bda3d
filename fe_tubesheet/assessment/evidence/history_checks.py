"""The checks that a solved history of load gives: collapse, and creep-fatigue."""

from collections.abc import Sequence

from ...analyses.vessel.plastic.endings import Ending, HistoryEnd, MeshHistory, ModelHistory
from ...model.methods import MeshModel
from ..basis.assessment_inputs import AssessmentInputs
from ..checks import Check, not_assessed
from ..life.creep_fatigue import Assessed, as_esr_plate, with_errors
from ..life.damage import DamageCounter
from ..modes.collapse import HISTORY, collapse_need, history_check
from .by_history import creep_fatigue_checks, creep_fatigue_needs, law_doubt, plain_creep_doubt

USER_LAW = (
    "The history was solved with the law {}, whose strength and range are not known to the "
    "assessment. Judge it yourself, or solve it with material.plasticity and material.creep."
)


def _second_mesh(history: ModelHistory) -> MeshHistory | None:
    """Returns the second mesh's history, if it has the same parts to estimate the errors from."""
    second = history.second
    return second if second and len(second.local) == len(history.first.local) else None


def count_damage(history: ModelHistory) -> list[Assessed]:
    """Returns the creep and fatigue damage of each recorded part, with its errors."""
    second, further, damage = _second_mesh(history), history.further_cycles, []
    for number, local in enumerate(history.first.local):
        metal = history.sheet.metal_of(local.part)
        other = DamageCounter(second.local[number], metal, further) if second else None
        found = with_errors(DamageCounter(local, metal, further), other, history.refinement)
        has_real_holes = history.model == MeshModel.SOLID
        damage.append(found if has_real_holes else as_esr_plate(found, history.sheet))
    return damage


def history_checks(
    history: ModelHistory, damage: Sequence[Assessed], inputs: AssessmentInputs
) -> list[Check]:
    """Returns the check of collapse, and those of creep-fatigue from `count_damage`'s result."""
    model, condition, first = history.model, history.condition, history.first
    if history.user_law:
        needs = [collapse_need(history.sheet, HISTORY, condition), *creep_fatigue_needs(inputs)]
        reason = USER_LAW.format(history.user_law)
        return [not_assessed(need, reason, model) for need in needs if need.condition == condition]
    ending = first.ending
    if history.second and history.second.ending is not Ending.COMPLETE:
        ending = Ending.UNCONFIRMED
    end = HistoryEnd(model, ending, history.out_of_range)
    doubt = law_doubt(inputs, first.exposures)
    doubts = [doubt, plain_creep_doubt(inputs.sheet, first.exposures), first.doubt]
    is_estimated = _second_mesh(history) is not None
    of_damage = creep_fatigue_checks(inputs, model, damage, condition, is_estimated, doubts)
    return [
        history_check(history.sheet, end, condition).downgraded_if(doubt),
        *(check.outside(history.out_of_range) for check in of_damage),
    ]
