"""The code rules of a `tubesheet` study: applied in each condition, assessed and recorded."""

from dataclasses import asdict

from ..analyses.vessel.effective import effective_constants
from ..assessment.tubesheet import Findings
from ..model.tubesheet import Tubesheet
from ..rules.calculation import Calculation
from .records.outcome import Outcome, Record, row_of
from .records.rule_rows import RuleResult, rule_result


def add_rule(model: str, findings: Findings, outcome: Outcome) -> None:
    """The rows are those of the first condition, and of the study's own cases."""
    inputs = findings.inputs
    rule = inputs.rule(model)
    for assessed_case in inputs.assessed_cases:
        if assessed_case.listed:
            outcome.rows.append(_row(inputs.sheet, rule_result(rule, inputs.sheet, assessed_case)))
    for each in findings.add_rule(model):
        name = each.assessed_case.case.name
        labels = {
            "load_case": f"{name}, as a design case" if each.as_design else name,
            "model": rule.name,
        }
        if (
            each.as_design
            or not each.assessed_case.listed
            or each.condition != inputs.conditions[0]
        ):
            _add_sheet(each.calculation, labels | {"condition": each.condition}, "_added", outcome)
        else:
            _add_sheet(each.calculation, labels, "", outcome)


def _row(sheet: Tubesheet, result: RuleResult) -> Record:
    """With the unit cell's constants beside the code's."""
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
