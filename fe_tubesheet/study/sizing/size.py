"""Sizes a study by each of its models, and then as a whole."""

import math
from dataclasses import dataclass, replace
from pathlib import Path

from ...assessment.verdict import VerdictStatus
from ...errors import InputError, warn
from ...model.methods import MeshModel
from ...model.tubesheet import Tubesheet
from ...pipeline.records.outcome import Record
from ...rules.registry import RULE_SETS
from ..study import Study, blamed_on
from .search import Search
from .trials import UNSOLVED, Trial, Trials
from .varied import THICKNESS, Varied

FORMULA = "uhx"  # for comparison, in a study that names no rule
GUIDE = MeshModel.RECOVERED_PLATE.value
RULE_SCAN, MESH_SCAN = 1.05, 1.3  # ratios between the trials of a scan
STEEL_DENSITY = 7850.0  # kg/m³


@dataclass(frozen=True)
class Answer:
    """The size by one model, or by the whole study. With no value, `trial` is the nearest miss."""

    model: str | None
    value: float | None
    trial: Trial
    relapse: Trial | None = None  # the first on the safe side that no longer passes
    scanned_to: float | None = None
    is_asked: bool = True  # False for a model that only guides the search, or is for comparison
    is_open: bool = False  # True if the search ended before it found a value that does not pass

    def to_record(self) -> Record:
        def of_trial(trial: Trial) -> Record:
            names = ("status", "utilisation", "governing_check", "part", "load_case", "reason")
            return {name: getattr(trial, name) for name in names}

        relapse = self.relapse and {"value": self.relapse.value} | of_trial(self.relapse)
        record = {"value": self.value} | of_trial(self.trial)
        return record | {"tried": self.trial.value, "fails_again": relapse}


@dataclass(frozen=True)
class Saving:
    """The thickness [mm] and the mass that finite elements save on a rule, for each tubesheet."""

    rule: str
    model: str
    thickness: float
    mass: float  # kg, of the drilled plate
    density: float


@dataclass(frozen=True)
class Sizing:
    """What `size()` finds."""

    varied: Varied
    seeks_least: bool
    whole: Answer
    by_model: list[Answer]
    saving: Saving | None

    @property
    def value(self) -> float | None:
        """The leanest value that meets the limits, in `unit`, or None if no trial did."""
        return self.whole.value

    @property
    def unit(self) -> str:
        """The unit of the key that was varied, such as "mm" or "MPa"."""
        return self.varied.unit

    def to_record(self) -> Record:
        """Returns the dictionary that `size --json` prints, with each model's own answer."""
        return (
            {"key": self.varied.key}
            | self.whole.to_record()
            | {"unit": self.unit, "step": abs(self.varied.step)}
            | {"seeks": "least" if self.seeks_least else "largest"}
            | {"models": [{"model": a.model} | a.to_record() for a in self.by_model]}
            | {"mass_saved": self.saving and self.saving.mass}
        )


def size_study(study: Study, key: str, step: str | None, folder: Path) -> Sizing:
    """Sizes that key. The trials are saved in `folder`, where a later search finds them."""
    with blamed_on(study.name):
        if study.points[0].swept:
            raise InputError("size takes one point. Drop the sweep with --set 'sweep={}'.")
        tables = study.resolved
        varied = Varied.of(tables, key, step)
    study.check()
    models = tables.get("analysis", {}).get("models", ()) if tables["kind"] == "tubesheet" else ()
    trials = Trials(tables, varied.key, varied.step, folder)

    def by(*chosen: str) -> Trials:
        return replace(trials, models=chosen, made={})

    quick = [model for model in models if model in RULE_SETS or not MeshModel(model).has_real_holes]
    slow = [model for model in models if model not in quick]
    guides = [GUIDE] if slow and all(model in RULE_SETS for model in quick) else []
    if models and not any(model in RULE_SETS for model in models):
        guides.append(FORMULA)
    with blamed_on(study.name):
        first = by(*(quick + guides)[:1])
        seeks_least = _seeks_least(first, varied)

    answers = [_scanned(Search(by(m), seeks_least), varied.start) for m in quick + guides]
    answers = [
        replace(answer, is_asked=answer.model in models)
        for answer in answers
        if answer.model in models or answer.trial.status != UNSOLVED
    ]
    guess = _guess([a for a in answers if a.model not in RULE_SETS], varied, seeks_least)
    for model in sorted(slow):  # the hybrid's answer is the better guess for every hole
        answers.append(_approached(Search(by(model), seeks_least), guess))
        guess = _guess(answers[-1:], varied, seeks_least, guess)

    asked = [answer for answer in answers if answer.is_asked]
    if not models:
        whole = _scanned(Search(trials, seeks_least), varied.start)
    elif len(models) == 1:
        whole = asked[0]
    else:
        whole = _approached(Search(trials, seeks_least), _guess(asked, varied, seeks_least))
    whole = replace(whole, model=None, value=whole.value if whole.trial.meets else None)
    for text in whole.trial.warnings:
        warn(text)
    if whole.value is not None and whole.is_open:
        warn(
            f"The search went as far from the study's {varied.key} as it goes, and that value "
            f"still passes, so a {'smaller' if seeks_least else 'larger'} one may pass too. "
            "Start from it with --set."
        )
    saving = _saving(study, answers) if varied.key == THICKNESS else None
    return Sizing(varied, seeks_least, whole, answers, saving)


def _seeks_least(trials: Trials, varied: Varied) -> bool:
    """Whether less is leaner, as for a size and not a load. For other keys, two trials tell."""
    trial = trials.at(varied.start)
    if trial.status == VerdictStatus.NONE:
        raise InputError("size needs a study that has a verdict. Give material.design_stress.")
    if varied.key.endswith(THICKNESS) or varied.key.endswith("pressure"):
        return varied.key.endswith(THICKNESS)
    for ratio in (1.1, 0.9, 1.5, 0.6):
        steps = max(math.ceil(ratio * varied.start) if ratio > 1 else int(ratio * varied.start), 1)
        other = trials.at(steps)
        for first, second in ((trial.load, other.load), (trial.total, other.total)):
            if other.status != UNSOLVED and not math.isclose(first, second, rel_tol=1e-3):
                return (second < first) == (steps > varied.start)
    raise InputError(f"{varied.key} has no effect on any check, and so cannot be sized.")


def _model_of(search: Search) -> str | None:
    return search.trials.models[0] if search.trials.models else None


def _scanned(search: Search, start: int) -> Answer:
    """Returns the answer of a scan. If checks are open at every value, the others size it."""
    model = _model_of(search)
    search.scan(start, RULE_SCAN if model in RULE_SETS else MESH_SCAN)
    if not any(trial.meets for trial in search.trials.made.values()):
        search = replace(search, passes=lambda trial: trial.holds)
    found = search.leanest()
    if found is None:
        return Answer(model, None, search.nearest_miss(), None, search.safest_tried())
    trial, relapse = search.trials.at(found), search.first_relapse(found)
    is_open = search.is_at_its_reach(found)
    return Answer(model, trial.value, trial, relapse, search.safest_tried(), is_open=is_open)


def _approached(search: Search, guess: int) -> Answer:
    search.approach(guess)
    found = search.leanest()
    if found is None:
        return Answer(_model_of(search), None, search.nearest_miss())
    trial = search.trials.at(found)
    return Answer(_model_of(search), trial.value, trial, is_open=search.is_at_its_reach(found))


def _guess(
    answers: list[Answer], varied: Varied, seeks_least: bool, default: int | None = None
) -> int:
    """Returns the safest of the answers, in steps. One with no value gives its nearest miss."""
    solved = [answer for answer in answers if answer.trial.status != UNSOLVED]
    chosen = [answer for answer in solved if answer.value is not None] or solved
    steps = [round(answer.trial.value / varied.step) for answer in chosen]
    return (max if seeks_least else min)(steps, default=default or varied.start)


def _saving(study: Study, answers: list[Answer]) -> Saving | None:
    """Returns what the last mesh, which has the most real holes, saves on the first rule."""
    found = [answer for answer in answers if answer.value is not None]
    rule = next((answer for answer in found if answer.model in RULE_SETS), None)
    meshes = [a for a in found if a.model not in RULE_SETS and a.is_asked and a.trial.meets]
    sheet = study.points[0].inputs
    if not (rule and rule.model and meshes and isinstance(sheet, Tubesheet)):
        return None
    thickness = rule.trial.value - meshes[-1].trial.value
    area = math.pi * sheet.plate.outer_diameter**2 / 4 - float(sheet.holes.areas.sum())
    metal = sheet.material
    density = float(metal.at("density", 20)) if metal.has("density") else STEEL_DENSITY
    return Saving(
        rule.model, str(meshes[-1].model), thickness, 1e-9 * density * area * thickness, density
    )
