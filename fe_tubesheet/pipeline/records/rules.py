"""The records of a code rule: its rows, and its calculation sheets."""

from collections.abc import Sequence
from dataclasses import asdict

from ...analyses.vessel.effective import effective_constants
from ...assessment.basis.assessment_inputs import AssessmentInputs
from ...assessment.tubesheet import RuleSheet
from ...model.tubesheet import Tubesheet
from ...rules.calculation import Calculation
from .outcome import Outcome, Record, row_of
from .rule_rows import RuleResult, rule_result


def add_rule(
    name: str, inputs: AssessmentInputs, sheets: Sequence[RuleSheet], outcome: Outcome
) -> None:
    """Adds a row for each listed load case, when corroded, and every calculation sheet."""
    rule = inputs.rule(name)
    for assessed in inputs.assessed_cases:
        if assessed.listed:
            outcome.rows.append(_row(inputs.sheet, rule_result(rule, inputs.sheet, assessed)))
    for sheet in sheets:
        case = sheet.assessed_case.case.name
        labels = {
            "load_case": f"{case}, as a design case" if sheet.as_design else case,
            "model": name,
        }
        is_first = sheet.assessed_case.listed and sheet.condition == inputs.conditions[0]
        if is_first and not sheet.as_design:
            _add_sheet(sheet.calculation, labels, "", outcome)
        else:
            _add_sheet(
                sheet.calculation, labels | {"condition": sheet.condition}, "_added", outcome
            )


def _row(sheet: Tubesheet, result: RuleResult) -> Record:
    """Returns a rule's row, with the unit cell's constants beside the code's."""
    row = row_of(result)
    if "e_ratio" in row:
        efficiency = min(max(row["effective_efficiency"], 0.006), 0.994)
        pattern = sheet.pattern.sized(1, 1 - efficiency)
        cell = effective_constants(pattern, sheet.material, sheet.thickness / sheet.pattern.pitch)
        row |= {"e_ratio_cell": cell.e_ratio, "nu_eff_cell": cell.nu}
    return row


def _add_sheet(calculation: Calculation, labels: Record, suffix: str, outcome: Outcome) -> None:
    steps = outcome.lists.setdefault(f"calculation{suffix}", [])
    steps += [labels | asdict(step) for step in calculation.steps]
    criteria = outcome.lists.setdefault(f"criteria{suffix}", [])
    for criterion in calculation.criteria:
        criteria.append(
            labels
            | {
                "check": criterion.name,
                "value": criterion.value,
                "limit": criterion.limit,
                "unit": criterion.unit,
                "utilisation": criterion.utilisation,
                "note": criterion.note,
            }
        )
