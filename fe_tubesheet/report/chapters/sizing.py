"""The result of `size`, as a table and in words."""

from collections.abc import Iterator

from ...rules.registry import RULE_SETS
from ...study.sizing.size import Answer, Sizing
from ...study.sizing.trials import UNSOLVED, Trial
from ..names import MODEL_NAMES
from ..report_parts import ReportTable, Summary, Units

POUND = 0.45359237  # kg


def _check(trial: Trial) -> str:
    if trial.status == UNSOLVED:
        return "it cannot be solved"
    case = f' in load case "{trial.load_case}"' if trial.load_case else ""
    return f"{trial.governing_check} of the {trial.part}{case}"


def _size(sizing: Sizing, units: Units, value: float) -> str:
    unit = units.of_key(sizing.varied.key)
    return f"{units.given(value, unit)} {units.name(unit)}".strip()


def _name(answer: Answer) -> str:
    return MODEL_NAMES[answer.model] if answer.model else "The whole study"


def sizing_table(sizing: Sizing, units: Units) -> ReportTable:
    """Returns a table of the size that each model needs, and that the whole study needs."""
    rows = []
    for answer in (*sizing.by_model, sizing.whole):
        trial = answer.trial
        name = _name(answer) + ("" if answer.is_asked else " (not in the study)")
        value = "none" if answer.value is None else _size(sizing, units, answer.value)
        used = "" if trial.utilisation is None else f"{trial.utilisation:.3f}"
        rows.append([name, trial.status, _check(trial), value, used])
    seeks = "Least" if sizing.seeks_least else "Largest"
    header = ["Model", "Verdict", "Governed or prevented by", seeks, "Utilisation"]
    note = ""
    if any(answer.value is not None and not answer.trial.meets for answer in sizing.by_model):
        note = "A model whose verdict is incomplete is sized by the checks that it makes."
    title = f"{sizing.varied.key}, in steps of {_size(sizing, units, abs(sizing.varied.step))}"
    return ReportTable(title, header, rows, note, text_columns=3)


def sizing_summary(sizing: Sizing, units: Units) -> Summary:
    """Returns the size that was found, or the check that prevents any, with further remarks."""
    whole, key = sizing.whole, sizing.varied.key
    trial, at = whole.trial, _size(sizing, units, whole.trial.value)
    lines = [*_relapses(sizing, units), *_saving(sizing, units)]
    if whole.value is not None:
        seeks = "least" if sizing.seeks_least else "largest"
        headline = (
            f"The {seeks} {key} that meets its limits is {at}. It is governed by {_check(trial)}."
        )
        return Summary(True, headline, lines)
    why = f"At {at}, it is prevented by {_check(trial)}."
    if trial.reason:
        why += f" {trial.reason}"
    return Summary(False, f"No {key} that was tried meets its limits.", [why, *lines])


def _relapses(sizing: Sizing, units: Units) -> Iterator[str]:
    way, span = ("from", "up to") if sizing.seeks_least else ("at and below", "down to")
    for answer in sizing.by_model or [sizing.whole]:
        if answer.relapse and answer.relapse.status != UNSOLVED:
            at = _size(sizing, units, answer.relapse.value)
            yield f"{_name(answer)} no longer passes {way} {at}, by {_check(answer.relapse)}."
        elif answer.value is not None and answer.scanned_to and not answer.relapse:
            at = _size(sizing, units, answer.scanned_to)
            yield f"{_name(answer)} passes in every trial from there {span} {at}."
    if any(answer.scanned_to is None for answer in sizing.by_model):
        yield "A 3D model is tried only near its answer. Run the study at the size that you choose."


def _saving(sizing: Sizing, units: Units) -> Iterator[str]:
    if (saving := sizing.saving) is None:
        return
    mass = f"{abs(saving.mass):,.1f} kg"
    if units.name("mm") != "mm":
        mass = f"{abs(saving.mass) / POUND:,.1f} lb"
    thinner, saves = ("thinner", "saves") if saving.thickness >= 0 else ("thicker", "adds")
    by = _size(sizing, units, abs(round(saving.thickness, 9)))
    yield (
        f"By {MODEL_NAMES[saving.model]} the plate is {by} {thinner} than by "
        f"{RULE_SETS[saving.rule].title}. That {saves} {mass} in each drilled sheet, "
        f"at {saving.density:,.0f} kg/m³."
    )
