"""The assessment inputs and the mesh settings of each sheet of a `tubesheet` study."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial

from ....analyses.vessel.loads.forces import require_vessel
from ....analyses.vessel.loads.heating import require_thermal
from ....assessment.basis.assessment_inputs import AssessmentInputs
from ....assessment.basis.load_cases import AssessedLoadCase, hottest, listed_cases
from ....assessment.evidence.rule_sets import require_rule_inputs
from ....errors import InputError
from ....model.input.table import all_of
from ....model.loading.loads import LoadCase
from ....model.loading.pass_loads import as_loaded
from ....model.materials.fatigue import occurrences
from ....model.rear import at_front, at_rear, difference
from ....model.tubesheet import Tubesheet
from ....pipeline.mesh_settings import MeshSettings
from ....rules.rule_set import RuleOptions
from ....rules.shared.gasket import with_sized_bolts
from .keys import TubesheetKeys


def _cases_at(study: TubesheetKeys, end: str) -> list[LoadCase]:
    return [at_rear(case) if end == "rear" else at_front(case) for case in study.cases]


def _unsolvable(study: TubesheetKeys) -> dict[str, str]:
    """Returns why each load case of [design] that lacks an input cannot be solved, by its name.

    The listed cases can then still run. A case is not excused in this way if the study lists none,
    or if a history or a cycle uses it.
    """
    reasons = {}
    staged = {stage.load_case for stage in study.history} | occurrences(study.cycle).keys()
    for assessed_case in listed_cases(study.cases, _design_temperature(study))[
        len(study.load_case) :
    ]:
        if not study.load_case or assessed_case.case.name in staged:
            continue
        try:
            for sheet in study.sheets.values():
                require_inputs(study, sheet, [assessed_case])
        except InputError as error:
            reasons[assessed_case.case.name] = " ".join(str(error).splitlines())
    return reasons


def require_inputs(
    study: TubesheetKeys, sheet: Tubesheet, assessed_cases: Sequence[AssessedLoadCase]
) -> None:
    """Raises an InputError that names every input which any of the study's models lacks."""
    cases = [assessed_case.case for assessed_case in assessed_cases]
    rules = study.analysis.rules
    checks = [partial(require_rule_inputs, sheet, assessed_cases, rules, _rule_options(study))]
    if study.analysis.meshed:
        checks += [
            partial(require_vessel, sheet, cases),
            partial(require_thermal, sheet, cases),
        ]
    all_of(checks, InputError)


def _rule_options(study: TubesheetKeys) -> RuleOptions:
    return RuleOptions(study.uhx, study.tema, study.wudt)


def _design_temperature(study: TubesheetKeys) -> float | None:
    """Returns design.temperature, or else the hottest temperature of any load case [°C]."""
    given = study.design.temperature if study.design else None
    return hottest([*study.cases, *_cases_at(study, "rear")]) if given is None else given


def _added_cases(study: TubesheetKeys, end: str, unsolved: Collection[str]) -> tuple[LoadCase, ...]:
    """Returns the further load combinations that the codes require. They have no result rows.

    They are vacuum on both sides and, in a fixed exchanger, each design case combined with each
    listed thermal case that has no pressure of its own.
    """
    if study.design is None:
        return ()
    listed, design_cases = len(study.load_case), study.cases[len(study.load_case) :]
    lacking = {case.thermal for case in design_cases if case.name in unsolved}
    added = [case for case in study.design.least_pressures() if case.thermal not in lacking]
    pressure_cases = [
        c for c in (*design_cases, *added) if not c.thermal and c.name not in unsolved
    ]
    for thermal_case in _cases_at(study, end)[:listed] if study.exchanger == "fixed" else ():
        if thermal_case.strained and not (any(thermal_case.pressures) or thermal_case.times):
            added += [thermal_case.with_pressures_of(case) for case in pressure_cases]
    return tuple(added)


def inputs_by_sheet(study: TubesheetKeys) -> dict[str, AssessmentInputs]:
    """Returns the assessment inputs of each sheet. The user's lines apply to the front alone."""
    analysis, unsolved = study.analysis, _unsolvable(study)
    by_sheet = {
        end: AssessmentInputs(
            with_sized_bolts(sheet, study.cases),
            tuple(case for case in _cases_at(study, end) if case.name not in unsolved),
            unsolved=unsolved,
            design_temperature=_design_temperature(study),
            has_design_temperature=bool(study.design and study.design.temperature is not None),
            options=analysis if end == "front" else analysis.model_copy(update={"lines": ()}),
            meshed=tuple(analysis.meshed),
            rule_options=_rule_options(study),
            added_cases=_added_cases(study, end, unsolved),
            cycles=study.cycle,
            history=study.history,
            repeat=study.repeat,
            limit_cases=tuple(study.limit_cases) if analysis.limit_pressure else (),
            shakedown=analysis.shakedown,
            waivers=analysis.waive,
        )
        for end, sheet in study.sheets.items()
    }
    if study.rear is None:
        return by_sheet
    front, rear = by_sheet.values()
    unlike = difference(front.sheet, rear.sheet, is_hotter=front.cases != rear.cases)
    return {
        "front": replace(front, other_end=rear, unlike=unlike),
        "rear": replace(rear, other_end=front, is_rear=True, unlike=unlike),
    }


def mesh_settings(study: TubesheetKeys, inputs: AssessmentInputs) -> MeshSettings:
    """Returns the settings with which one of the study's sheets is meshed."""
    analysis = study.analysis
    return MeshSettings(
        # Two sheets share one sector, so its symmetry must suit the loads at both ends.
        as_loaded(inputs.sheet, [*_cases_at(study, "front"), *_cases_at(study, "rear")]),
        inputs.options,
        analysis.symmetry,
        study.mesh.refinement,
        analysis.error_estimate,
        analysis.real_rings,
    )
