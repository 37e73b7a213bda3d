"""A solved history of load as the lists, fields and assumptions that are saved."""

from ...analyses.vessel.plastic.endings import Ending, HistoryStep
from ...analyses.vessel.plastic.inelastic import equivalent_core
from ...assessment.evidence.by_history import has_damage
from ...assessment.modes.collapse import ESR_PLATE
from ..cell_history import TEST_NAMES, CellHistory
from ..history import HistorySolution
from .cell import pattern_columns
from .creep_fatigue import add_damage, with_damage
from .outcome import Outcome, Record


def _record(step: HistoryStep) -> Record:
    return {name: value for name, value in vars(step).items() if name != "field"}


def history_records(solution: HistorySolution) -> Outcome:
    """Returns the records of a history. Only the first condition's has steps and fields."""
    history, damage, inputs = solution.solved, solution.damage, solution.inputs
    outcome, model, steps = Outcome(), history.model, history.first.steps
    if history.condition != inputs.conditions[0]:
        add_damage({"model": model, "condition": history.condition}, damage, outcome, "_added")
        return outcome

    end: Record = {"model": model, "collapsed": history.first.ending is Ending.COLLAPSE}
    end |= _record(steps[-1]) if steps else {}
    end["complete"] = history.first.ending is Ending.COMPLETE
    if (error := solution.deflection_error) is not None:
        end["deflection_error"] = error
    outcome.lists["history_end"] = [end]
    outcome.lists["history"] = [{"model": model} | _record(step) for step in steps]
    add_damage({"model": model}, damage, outcome)

    times = [step.time for step in steps if step.field]
    fields = with_damage([step.field for step in steps if step.field], damage)
    for number, (time, field) in enumerate(zip(times, fields, strict=True), 1):
        labels = {"load_case": "history", "model": model, "step": number, "time": time}
        outcome.fields.append((labels, field))
    if has_damage(inputs) and inputs.sheet.tubes and inputs.sheet.tubes.credit_wall:
        outcome.assumptions.append(
            "A tube's wall earns no credit in creep-fatigue: the history has the drilled holes."
        )
    if model == ESR_PLATE:
        _, esr, source = equivalent_core(history.sheet)
        outcome.assumptions.append(
            "In a history, esp_esr is an isotropic plate whose laws are "
            f"scaled by an ESR of {esr:.4f} ({source}). "
            "That holds for equi-biaxial stress, "
            "and is too strong in shear: check it against solid_3d."
        )
    return outcome


def add_cell_test(history: CellHistory, outcome: Outcome) -> None:
    """Adds a cell's test to the list `curves`."""
    test = history.result.test
    labels = {"test": TEST_NAMES[type(test)], "stress_ratio": test.stress_ratio}
    outcome.extend(
        "curves", pattern_columns(history.mesh.pattern) | labels, history.result.columns()
    )
