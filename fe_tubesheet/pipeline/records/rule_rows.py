"""One load case by one code rule, as a row, with its required thickness and allowed pressure."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from pydantic import validate_call

from ...analyses.search import first_crossing
from ...assessment.basis.load_cases import AssessedLoadCase, design_bolt_load, listed_cases
from ...assessment.evidence.by_rule import layout_out_of_range
from ...assessment.evidence.passes import rules_lack_passes
from ...assessment.evidence.rule_sets import Rule, require_rule_inputs
from ...errors import warn
from ...model.loading.design import Tema, Uhx, Wudt
from ...model.loading.loads import LoadCase
from ...model.tubesheet import Tubesheet
from ...model.vessel.corrosion import corroded
from ...rules.calculation import Calculation, Criterion, Mode
from ...rules.registry import RuleName
from ...rules.rule_set import RuleOptions
from ...rules.shared.gasket import with_sized_bolts


@dataclass(frozen=True)
class RuleResult:
    """Stresses are sizes, in MPa. `columns` has the rule's further values."""

    load_case: str
    model: str
    bending_stress: float | None
    shear_stress: float | None
    utilisation: float
    governing_check: str
    required_thickness: float | None  # with the corrosion allowances
    allowed_pressure: float | None  # of the side with the higher one, the other in proportion
    unchecked: str | None
    columns: dict[str, float]
    allowed_tube_side_pressure: float | None = None  # with the shell side's held
    allowed_shell_side_pressure: float | None = None  # with the tube side's held
    utilisation_note: str | None = None  # where a limit has switched


@validate_call
def apply_rules(
    sheet: Tubesheet,
    cases: Sequence[LoadCase],
    model: RuleName,
    *,
    tema: Tema | None = None,
    wudt: Wudt | None = None,
    uhx: Uhx | None = None,
) -> list[RuleResult]:
    """A result for each load case. The equations were not checked against the standards."""
    options = RuleOptions(uhx or Uhx(), tema or Tema(), wudt or Wudt())
    sheet, assessed_cases = with_sized_bolts(sheet, cases), listed_cases(cases)
    require_rule_inputs(sheet, assessed_cases, [model], options)
    rule = Rule(model, options, design_bolt_load(sheet, assessed_cases))
    return [rule_result(rule, sheet, assessed_case) for assessed_case in assessed_cases]


def _criteria(calculations: Sequence[Calculation]) -> list[Criterion]:
    return [criterion for calculation in calculations for criterion in calculation.criteria]


def _governing(calculations: Sequence[Calculation]) -> Criterion:
    return max(_criteria(calculations), key=lambda criterion: criterion.utilisation)


def rule_result(rule: Rule, sheet: Tubesheet, assessed_case: AssessedLoadCase) -> RuleResult:
    """In the corroded condition."""
    sheet = corroded(sheet)
    case = assessed_case.case
    model = rule.name
    calculations = rule.calculations(sheet, assessed_case)
    plate = sheet.plate
    found, governing = calculations[0], _governing(calculations)
    for reason in layout_out_of_range(sheet):
        warn(reason)
    if lacking := rules_lack_passes(case):
        warn(lacking)
    if found.unchecked == "bending":
        warn(
            f"en13445 checks a {sheet.exchanger} exchanger's plate for shear alone. "
            "Its method for bending is not included: use uhx."
        )

    def at_depth(depth: float, flange: bool) -> float:
        changed = plate.model_copy(update={"thickness": depth + plate.corrosion + plate.groove})
        criteria = _criteria(
            rule.calculations(sheet.model_copy(update={"plate": changed}), assessed_case)
        )
        return max(
            criterion.utilisation
            for criterion in criteria
            if criterion.part == "plate" and (flange or criterion.mode is not Mode.FLANGE)
        )

    def thickness(flange: bool) -> float | None:
        depths = plate.outer_diameter * np.geomspace(2, 1e-4, 45)
        crossing = first_crossing(partial(at_depth, flange=flange), depths)
        if not crossing.starts_within:
            return None
        return (crossing.at or 0.0) + plate.groove

    columns, required = dict(found.columns), thickness(True)
    if required is None:
        warn(f'{model}, load case "{case.name}": no thickness meets the limits.')
    if (
        model == "en13445"
        and "thickness_flange" in columns
        and (inner := thickness(False)) is not None
    ):
        columns |= {"thickness_bundle": inner, "thickness_outside": inner}
    return RuleResult(
        case.name,
        model,
        columns.pop("bending_stress", None),
        columns.pop("shear_stress", None),
        governing.utilisation,
        governing.name,
        None if required is None else required + plate.corrosion,
        _allowed_pressure(rule, sheet, assessed_case, governing.utilisation),
        found.unchecked,
        columns,
        _allowed_on_side(rule, sheet, assessed_case, "tube_side_pressure"),
        _allowed_on_side(rule, sheet, assessed_case, "shell_side_pressure"),
        next(filter(None, (criterion.note for criterion in _criteria(calculations))), None),
    )


def _utilisation(
    rule: Rule, sheet: Tubesheet, assessed_case: AssessedLoadCase, case: LoadCase
) -> float:
    return _governing(rule.calculations(sheet, replace(assessed_case, case=case))).utilisation


def _follows_pressure(rule: Rule) -> bool:
    return not (rule.name == "tema" and rule.options.tema.pressure)


def _allowed_pressure(
    rule: Rule, sheet: Tubesheet, assessed_case: AssessedLoadCase, utilisation: float
) -> float | None:
    """It is sought from the case's own pressure: up if that passes, and down if it fails."""
    case = assessed_case.case
    pressure = max(abs(case.tube_side_pressure), abs(case.shell_side_pressure))
    if not (pressure and _follows_pressure(rule)):
        return None

    def at_factor(factor: float) -> float:
        return _utilisation(rule, sheet, assessed_case, case.pressures_times(factor))

    factors = np.geomspace(1, 1e5 if utilisation <= 1 else 1e-4, 50)
    crossing = first_crossing(at_factor, factors)
    if crossing.at:
        return crossing.at * pressure
    if crossing.starts_within:
        return None  # no pressure makes it fail
    return 0.0  # it fails without any


def _allowed_on_side(
    rule: Rule, sheet: Tubesheet, assessed_case: AssessedLoadCase, key: str
) -> float | None:
    """The other side keeps its pressure. None if no pressure up to this side's own passes."""
    if not _follows_pressure(rule):
        return None

    def at_pressure(pressure: float) -> float:
        return _utilisation(
            rule, sheet, assessed_case, assessed_case.case.model_copy(update={key: pressure})
        )

    own = max(getattr(assessed_case.case, key), 0.0)
    if at_pressure(own) <= 1:
        trials = own + np.append(0, np.geomspace(0.1, 2000, 30))
    else:
        trials = np.linspace(own, 0, 21 if own else 1)
    return first_crossing(at_pressure, trials).at
