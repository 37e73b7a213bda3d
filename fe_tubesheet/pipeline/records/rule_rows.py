"""The result of one load case by one code rule, with its required thickness and pressures."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...analyses.search import first_crossing
from ...assessment.basis.load_cases import AssessedLoadCase, design_bolt_load, listed_cases
from ...assessment.evidence.by_rule import layout_out_of_range
from ...assessment.evidence.passes import rules_lack_passes
from ...assessment.evidence.rule_sets import Rule, require_rule_inputs
from ...errors import warn
from ...model.input.table import validated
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
    """The result of one load case by one code rule.

    Attributes:
        load_case: The load case's name.
        model: The rule's name.
        bending_stress: The magnitude of the plate's bending stress [MPa].
        shear_stress: The magnitude of the plate's shear stress [MPa].
        utilisation: The highest ratio of a value to its limit, over all the rule's checks [-].
        governing_check: The name of the check with that ratio.
        required_thickness: The thickness above which the plate's own checks pass, including the
            corrosion allowances [mm]. It is None if no thickness passes.
        allowed_pressure: The larger pressure, when both are scaled to a utilisation of 1 [MPa].
        unchecked: What the rule leaves unchecked, if that includes the plate's strength.
        columns: The rule's further values, by the names of their result columns.
        allowed_tube_side_pressure: The tube side's limit, with the shell side's held [MPa].
        allowed_shell_side_pressure: The shell side's limit, with the tube side's held [MPa].
        utilisation_note: A note, if a check has switched to another limit.
    """

    load_case: str
    model: str
    bending_stress: float | None
    shear_stress: float | None
    utilisation: float
    governing_check: str
    required_thickness: float | None
    allowed_pressure: float | None
    unchecked: str | None
    columns: dict[str, float]
    allowed_tube_side_pressure: float | None = None
    allowed_shell_side_pressure: float | None = None
    utilisation_note: str | None = None


@validated
def apply_rules(
    sheet: Tubesheet,
    cases: Sequence[LoadCase],
    model: RuleName,
    *,
    tema: Tema | None = None,
    wudt: Wudt | None = None,
    uhx: Uhx | None = None,
) -> list[RuleResult]:
    """Applies a design code's rules to the corroded tubesheet, for each load case.

    The equations are not verified against the standards themselves.

    Args:
        sheet: The tubesheet.
        cases: Its load cases, with pressures in MPa and temperatures in °C.
        model: The rules: "en13445", "wudt", "uhx" or "tema".
        tema: The options of TEMA's rules, as in a study's [tema] table.
        wudt: The options of the WUDT rules, as in a study's [wudt] table.
        uhx: The options of ASME UHX, as in a study's [uhx] table.

    Returns:
        A `RuleResult` for each load case, with its stresses and allowed pressures [MPa], its
        required thickness [mm] and its utilisation [-]. The utilisation is not a verdict.

    Raises:
        InputError: The rules need an input that is not given. The message names each such key.
        pydantic.ValidationError: An argument has the wrong type, or `model` names no rules.
    """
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
    """Returns a rule's result for one load case, in the corroded condition."""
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
    """Whether the rule uses the load case's pressures, which tema.pressure would replace."""
    return not (rule.name == "tema" and rule.options.tema.pressure)


def _allowed_pressure(
    rule: Rule, sheet: Tubesheet, assessed_case: AssessedLoadCase, utilisation: float
) -> float | None:
    """Returns the larger of the two pressures [MPa] when both are scaled to a utilisation of 1.

    The search starts from the load case's pressures, and goes up if they pass or down if they fail.
    """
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
        return None  # it passes at every pressure
    return 0.0  # it fails even with no pressure


def _allowed_on_side(
    rule: Rule, sheet: Tubesheet, assessed_case: AssessedLoadCase, key: str
) -> float | None:
    """Returns the allowed pressure on one side [MPa], with the other side's held constant.

    It is None if no pressure up to the load case's own passes, or if no limit is found.
    """
    if not _follows_pressure(rule):
        return None

    def at_pressure(pressure: float) -> float:
        return _utilisation(
            rule, sheet, assessed_case, assessed_case.case.model_copy(update={key: pressure})
        )

    given = max(getattr(assessed_case.case, key), 0.0)
    if at_pressure(given) <= 1:
        trials = given + np.append(0, np.geomspace(0.1, 2000, 30))
    else:
        trials = np.linspace(given, 0, 21 if given else 1)
    return first_crossing(at_pressure, trials).at
