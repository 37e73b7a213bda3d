"""The history of load of a `tubesheet` study, in which the metal yields and creeps."""

import logging
from collections.abc import Sequence

from .. import progress
from ..analyses.accuracy import relative_error, warn_if_inaccurate
from ..analyses.vessel.plastic.endings import Ending, HistoryEnd
from ..analyses.vessel.plastic.inelastic import Followed, Moment
from ..assessment.basis.assessment_inputs import AssessmentInputs
from ..assessment.checks import Check, Name
from ..assessment.evidence.by_history import (
    creep_fatigue_checks,
    creep_fatigue_needs,
    has_damage,
    history_conditions,
    lacking,
    law_doubt,
    plain_creep_doubt,
)
from ..assessment.life.creep_fatigue import Assessed, as_esr_plate, with_errors
from ..assessment.life.damage import DamageCounter
from ..assessment.modes.collapse import NOT_CONVERGED, history_check
from ..assessment.tubesheet import Findings
from ..errors import warn
from ..model.materials.creep_fatigue import passages
from .inelastic_models import InelasticModel, inelastic_models, note_assumptions
from .meshed import MeshRun
from .plastic_models import mesh_shares
from .records.creep_fatigue import add_damage, with_damage
from .records.outcome import Outcome, Record

log = logging.getLogger(__name__)


def add_history(run: MeshRun, findings: Findings, outcome: Outcome) -> None:
    inputs = findings.inputs
    if not inputs.history:
        return
    needs = [need for need in creep_fatigue_needs(inputs) if need.check == Name.CREEP_FATIGUE]
    reasons = [lacking(inputs, need.part) for need in needs]
    for reason in dict.fromkeys(filter(None, reasons)):
        warn(f"Creep-fatigue is not assessed. {reason}")
    _warn_of_factors(inputs)
    if has_damage(inputs) and run.sheet.tubes and run.sheet.tubes.credit_wall:
        outcome.assumptions.append(
            "A tube's wall earns no credit in creep-fatigue: the history has the drilled holes."
        )
    models = [
        model
        for condition in history_conditions(inputs)
        for model in inelastic_models(run, inputs, condition)
    ]
    works = [20 if model.sizing else 1 for model in models]  # in 3D, or as a plate
    for model, share in zip(models, progress.shares(works), strict=True):
        with progress.step(share):
            findings.checks += _follow(model, inputs, outcome)


def _warn_of_factors(inputs: AssessmentInputs) -> None:
    cases = {case.name: case for case in inputs.cases}
    for number, stage in enumerate(inputs.history, 1):
        if cases[stage.load_case].strained and stage.factor not in (0, 1) and stage.hold:
            warn(
                f"history.{number}.factor scales the rise in temperature with the pressures. To "
                "change the pressures alone, give that stage a load case of its own."
            )


def _record(moment: Moment) -> Record:
    return {name: value for name, value in vars(moment).items() if name != "field"}


def _warn_of_ending(model: str, followed: Followed) -> None:
    reached = "nothing was in equilibrium"
    if followed.moments:
        last = followed.moments[-1]
        reached = (
            "the last state in equilibrium is saved: "
            f"in stage {last.stage}, at {last.time:g} h, with "
            f"{last.tube_side_pressure:.4g} MPa on the tube side and "
            f"{last.shell_side_pressure:.4g} MPa on the shell side"
        )
    if followed.ending is Ending.COLLAPSE:
        warn(f"{model}: the load goes past collapse, and {reached}.")
    else:
        warn(f"{model}: {reached}. {NOT_CONVERGED}")


def _follow(inelastic: InelasticModel, inputs: AssessmentInputs, outcome: Outcome) -> list[Check]:
    model, refinement = inelastic.name, inelastic.run.refinement
    log.info("%s: the history of load", model)
    condition = inelastic.condition
    is_first = condition is inputs.conditions[0]
    if is_first:
        note_assumptions(inelastic, outcome)
    named = {case.name: case for case in inputs.cases}
    stages = passages(inputs.history, inputs.repeat)
    gauged = inputs.options if has_damage(inputs) else None
    shares, second = mesh_shares(inelastic.run), None
    with progress.step(shares[0]):
        followed = inelastic.vessel().history(named, stages, gauged)
    moments, ending = followed.moments, followed.ending
    summary: Record = {"model": model, "collapsed": ending is Ending.COLLAPSE}
    summary |= _record(moments[-1]) if moments else {}
    summary["complete"] = ending is Ending.COMPLETE
    if ending is not Ending.COMPLETE:
        _warn_of_ending(model, followed)
    elif inelastic.run.error_estimate:
        with progress.step(shares[1]):
            second = inelastic.vessel(second=True).history(named, stages, gauged)
        if second.ending is not Ending.COMPLETE:
            ending = Ending.UNCONFIRMED
        else:
            floor = 0.05 * max(abs(moment.deflection) for moment in moments)
            ends = moments[-1].deflection, second.moments[-1].deflection
            summary["deflection_error"] = float(relative_error(*ends, refinement, floor))
            warn_if_inaccurate({"deflection": summary["deflection_error"]}, f"{model}, the history")
    is_estimated = second is not None and len(second.local) == len(followed.local)
    assessed = _assess(inelastic, inputs, followed, second if is_estimated else None)
    if is_first:
        _save(model, summary, moments, assessed, outcome)
    else:
        add_damage({"model": model, "condition": condition}, assessed, outcome, "_added")

    doubt = law_doubt(inputs, followed.exposures)
    if doubt:
        warn(doubt)
    end = HistoryEnd(model, ending, inelastic.out_of_range)
    doubts = [doubt, plain_creep_doubt(inputs.sheet, followed.exposures), followed.doubt]
    damage = creep_fatigue_checks(inputs, model, assessed, condition, is_estimated, doubts)
    return [
        history_check(inelastic.sheet, end, condition).downgraded_if(doubt),
        *(check.outside(inelastic.out_of_range) for check in damage),
    ]


def _assess(
    inelastic: InelasticModel, inputs: AssessmentInputs, followed: Followed, second: Followed | None
) -> list[Assessed]:
    further = inputs.repeat.count - inputs.repeat.solved if inputs.repeat else 0
    assessed = []
    for number, history in enumerate(followed.local):
        metal = inelastic.sheet.metal_of(history.part)
        other = DamageCounter(second.local[number], metal, further) if second else None
        found = with_errors(DamageCounter(history, metal, further), other, inelastic.run.refinement)
        assessed.append(found if inelastic.sizing else as_esr_plate(found, inelastic.sheet))
    return assessed


def _save(
    model: str,
    summary: Record,
    moments: Sequence[Moment],
    assessed: Sequence[Assessed],
    outcome: Outcome,
) -> None:
    outcome.lists.setdefault("history_end", []).append(summary)
    outcome.lists.setdefault("history", []).extend(
        {"model": model} | _record(moment) for moment in moments
    )
    add_damage({"model": model}, assessed, outcome)
    times = [moment.time for moment in moments if moment.field]
    fields = with_damage([moment.field for moment in moments if moment.field], assessed)
    for step, (time, field) in enumerate(zip(times, fields, strict=True), 1):
        labels = {"load_case": "history", "model": model, "step": step, "time": time}
        outcome.fields.append((labels, field))
