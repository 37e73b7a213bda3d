"""The third step: the verdict on a tubesheet, from its solutions and the code rules."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from pydantic import TypeAdapter

from ..analyses.vessel.stresses import ModelStresses
from ..assessment.basis.assessment_inputs import AssessmentInputs
from ..assessment.checks import Check
from ..assessment.evidence.by_limit_load import collapse_check
from ..assessment.evidence.by_mesh import CheckedCase
from ..assessment.evidence.by_shakedown import cycle_check
from ..assessment.evidence.history_checks import history_checks
from ..assessment.evidence.rule_sets import require_rule_inputs
from ..assessment.life.fatigue import PlaceUsage
from ..assessment.tubesheet import Findings, RuleSheet, verdict_of_both
from ..assessment.verdict import Verdict, VerdictStatus
from ..errors import InputError
from ..model.loading.design import Tema, Uhx, Wudt
from ..model.loading.loads import LoadCase
from ..model.options import Assessment, Waiver
from ..model.perforation.pattern import Pattern
from ..model.tubesheet import Tubesheet
from ..model.vessel.corrosion import Condition
from ..rules.registry import RuleName
from ..rules.rule_set import RuleOptions
from .arguments import Cases, StudySheet, as_list
from .cell_history import CellHistory
from .consistency import require_same_problem, with_sheet
from .history import HistorySolution
from .limits import LimitSolution
from .requirements import Cycles, assessment_inputs, with_cycles
from .shakedown import ShakedownSolution
from .solutions import CellSolution, SheetSolution, Solution

# What a verdict rests on: a code rule by its name, or an analysis.
SheetAnalysis = SheetSolution | LimitSolution | ShakedownSolution | HistorySolution
Evidence = str | SheetAnalysis


@dataclass(frozen=True, eq=False)
class CheckedModel:
    """One sheet's elastic stresses in one condition, with their checks."""

    stresses: ModelStresses
    condition: Condition
    cases: Sequence[CheckedCase]
    usages: Sequence[PlaceUsage]


@dataclass(frozen=True, eq=False)
class SheetWorking:
    """How one sheet's checks were reached, for its tables."""

    inputs: AssessmentInputs
    rules: dict[str, list[RuleSheet]] = field(default_factory=dict)
    models: dict[SheetSolution, list[CheckedModel]] = field(default_factory=dict)


@dataclass(frozen=True)
class SheetVerdict(Verdict):
    """A tubesheet's verdict, with its evidence and each sheet's working."""

    evidence: tuple[Evidence, ...] = field(default=(), repr=False, compare=False)
    working: Mapping[str, SheetWorking] = field(default_factory=dict, repr=False, compare=False)


def assess(
    sheet: Tubesheet | Pattern,
    solutions: Sequence[Solution | SheetAnalysis | CellHistory] = (),
    *,
    rules: Sequence[str] = (),
    cases: Cases = (),
    cycles: Cycles = (),
    design_temperature: float | None = None,
    assessment: Assessment | Mapping[str, Any] | None = None,
    waive: Sequence[Mapping[str, Any]] = (),
    uhx: Uhx | Mapping[str, Any] | None = None,
    tema: Tema | Mapping[str, Any] | None = None,
    wudt: Wudt | Mapping[str, Any] | None = None,
) -> Verdict:
    """Returns the verdict on a tubesheet. It solves no mesh, so what was not solved stays open.

    Args:
        sheet: The tubesheet that was meshed. Its allowables may differ, where no solution depends
            on them. A `Pattern` has no checks, and so the status "none".
        solutions: What `solve()` and its inelastic companions returned.
        rules: The code rules to apply, of "uhx", "tema", "en13445" and "wudt". A study's own are
            applied too.
        cases: Load cases besides those of the solutions, as for a verdict by rules alone.
        cycles: For fatigue. Each has a `name`, its `states` and a `count`.
        design_temperature: The temperature at which tabled allowables are read [°C].
        assessment: The limits and the classes of stress. By default they are the meshes'.
        waive: The checks that are done elsewhere. Each has a `check`, a `reason` and any `part`.
        uhx: The keys of a study's `[uhx]`.
        tema: Those of `[tema]`.
        wudt: Those of `[wudt]`.

    Returns:
        The verdict, with its `status`, `utilisation` and `checks`. It is frozen.

    Raises:
        InputError: A solution is of another tubesheet or other loads, or a rule lacks an input.
    """
    given = as_list(solutions)
    if isinstance(sheet, Pattern) and all(
        isinstance(each, CellSolution | CellHistory) for each in given
    ):
        return Verdict(VerdictStatus.NONE)
    analyses = [each for each in given if isinstance(each, SheetAnalysis)]
    if isinstance(sheet, Pattern) or len(analyses) < len(given):
        raise InputError("assess takes a tubesheet with its solutions, or a pattern with a cell's.")

    every_case = [*_cases_of(analyses), *as_list(cases)]
    inputs = with_cycles(assessment_inputs(sheet, every_case, design_temperature), cycles)
    for analysis in analyses:
        inputs = _asking_for(analysis, inputs)
    own_options = {"uhx": uhx, "tema": tema, "wudt": wudt}
    rule_options = vars(inputs.rule_options) | {k: v for k, v in own_options.items() if v}
    inputs = replace(
        inputs,
        options=Assessment.model_validate(assessment or _shared_options(sheet, analyses)),
        meshed=tuple(each.mesh.model for each in analyses if isinstance(each, SheetSolution)),
        rule_options=TypeAdapter(RuleOptions).validate_python(rule_options),
        waivers=(*inputs.waivers, *TypeAdapter(tuple[Waiver, ...]).validate_python(waive)),
    )
    names = TypeAdapter(list[RuleName]).validate_python(as_list(rules))
    of_study = sheet.rule_names() if isinstance(sheet, StudySheet) else ()
    names = list(dict.fromkeys([*of_study, *names]))
    require_rule_inputs(inputs.sheet, inputs.assessed_cases, names, inputs.rule_options)
    for analysis in analyses:
        require_same_problem(analysis, inputs)
    return judge({"front": inputs}, [*names, *analyses])


def _cases_of(analyses: Sequence[SheetAnalysis]) -> list[LoadCase]:
    """Returns the solved load cases, and those that a mesh was made for but not solved in."""
    solved = [case for analysis in analyses for case in analysis.mesh.cases]
    names = {case.name for case in solved}
    meshed = [case for analysis in analyses for case in analysis.mesh.given_cases]
    return solved + [case for case in meshed if case.name not in names]


def _shared_options(sheet: Tubesheet, analyses: Sequence[SheetAnalysis]) -> Assessment:
    """Returns the limits and the classes of stress of the study and the meshes, if they agree."""
    options = [analysis.mesh.settings.options for analysis in analyses]
    if isinstance(sheet, StudySheet):
        options.append(sheet.assessment_options())
    if any(other != options[0] for other in options):
        raise InputError(
            "The meshes, or the study, differ in their assessment. Give assess the one to use."
        )
    return options[0] if options else Assessment()


def _asking_for(analysis: SheetAnalysis, inputs: AssessmentInputs) -> AssessmentInputs:
    """Returns the inputs, with the checks that an inelastic analysis was made for."""
    if isinstance(analysis, LimitSolution):
        return replace(inputs, limit_cases=(*inputs.limit_cases, *analysis.inputs.limit_cases))
    if isinstance(analysis, ShakedownSolution):
        return replace(with_cycles(inputs, analysis.inputs.cycles), shakedown=True)
    if isinstance(analysis, HistorySolution) and not inputs.history:
        return replace(inputs, history=analysis.inputs.history, repeat=analysis.inputs.repeat)
    return inputs


def judge(by_sheet: Mapping[str, AssessmentInputs], evidence: Sequence[Evidence]) -> SheetVerdict:
    """Returns one verdict on the front sheet and any rear one. Its checks are in that order."""
    findings = {name: Findings(inputs) for name, inputs in by_sheet.items()}
    working = {name: SheetWorking(inputs) for name, inputs in by_sheet.items()}
    for item in evidence:
        for number, name in enumerate(by_sheet):
            if isinstance(item, str):
                working[name].rules[item] = findings[name].add_rule(item)
            elif isinstance(item, SheetSolution):
                working[name].models[item] = list(_checked(item, number, findings[name]))
            else:
                findings[name].checks += _inelastic_checks(item, list(by_sheet.values()))
    verdict = verdict_of_both(findings) if len(findings) > 1 else findings["front"].verdict()
    return SheetVerdict(**vars(verdict), evidence=tuple(evidence), working=working)


def _checked(solution: SheetSolution, sheet: int, findings: Findings) -> Iterator[CheckedModel]:
    """Adds the checks of one of a solution's sheets to its findings, and yields their working."""
    for condition, by_sheet in solution.stresses.items():
        stresses = by_sheet[sheet]
        if len(by_sheet) == 1:
            stresses = with_sheet(stresses, findings.inputs.sheet, solution.mesh, condition)
        cases = findings.add_mesh(stresses, condition)
        yield CheckedModel(stresses, condition, cases, findings.add_cycles(stresses, condition))


def _inelastic_checks(
    solution: LimitSolution | ShakedownSolution | HistorySolution,
    by_sheet: Sequence[AssessmentInputs],
) -> list[Check]:
    model = solution.mesh.model
    if isinstance(solution, HistorySolution):
        return history_checks(solution.solved, solution.damage, by_sheet[0])
    if isinstance(solution, LimitSolution):
        checks = (collapse_check(by_sheet, model, c.problem, c.load) for c in solution.limits)
        return list(filter(None, checks))
    return [
        cycle_check(by_sheet[0], model, cycle.sheet, cycle.found, cycle.strengths, cycle.condition)
        for cycle in solution.cycles
    ]
