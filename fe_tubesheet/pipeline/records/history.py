"""A solved history of load as the lists, fields and assumptions that are saved."""

from collections.abc import Sequence

from ...analyses.vessel.plastic.endings import Ending, HistoryStep, ModelHistory
from ...analyses.vessel.plastic.inelastic import equivalent_core
from ...assessment.life.creep_fatigue import Assessed
from ...assessment.modes.collapse import ESR_PLATE
from ..inelastic_models import deflection_error
from .creep_fatigue import add_damage, with_damage
from .outcome import Outcome, Record


def _record(step: HistoryStep) -> Record:
    return {name: value for name, value in vars(step).items() if name != "field"}


def history_records(history: ModelHistory, damage: Sequence[Assessed], is_first: bool) -> Outcome:
    """Returns the records of a history. Only the first condition's has steps and fields."""
    outcome, model, steps = Outcome(), history.model, history.first.steps
    if not is_first:
        add_damage({"model": model, "condition": history.condition}, damage, outcome, "_added")
        return outcome

    end: Record = {"model": model, "collapsed": history.first.ending is Ending.COLLAPSE}
    end |= _record(steps[-1]) if steps else {}
    end["complete"] = history.first.ending is Ending.COMPLETE
    if (error := deflection_error(history)) is not None:
        end["deflection_error"] = error
    outcome.lists["history_end"] = [end]
    outcome.lists["history"] = [{"model": model} | _record(step) for step in steps]
    add_damage({"model": model}, damage, outcome)

    times = [step.time for step in steps if step.field]
    fields = with_damage([step.field for step in steps if step.field], damage)
    for number, (time, field) in enumerate(zip(times, fields, strict=True), 1):
        labels = {"load_case": "history", "model": model, "step": number, "time": time}
        outcome.fields.append((labels, field))
    if model == ESR_PLATE:
        _, esr, source = equivalent_core(history.sheet)
        outcome.assumptions.append(
            "In a history, esp_esr is an isotropic plate whose laws are "
            f"scaled by an ESR of {esr:.4f} ({source}). "
            "That holds for equi-biaxial stress, "
            "and is too strong in shear: check it against solid_3d."
        )
    return outcome
