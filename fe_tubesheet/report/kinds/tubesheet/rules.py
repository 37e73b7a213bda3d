"""The report of the code rules: their results, and their calculation sheets."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from ....rules.registry import RULE_SETS, UNCHECKED
from ....study.running.results import Results
from ....tables.rows import Result
from ....tables.table import AnyColumn
from ....tables.verdict import CalculationStep, CriterionRow
from ...columns import (
    MOST_DETAILED_POINTS,
    computed,
    detailed_points,
    first_of_each,
    grouped,
    has_values,
    largest,
    shown,
)
from ...names import RULES
from ...report_parts import (
    Block,
    ReportTable,
    Units,
    number,
    swept_columns,
)

SIZES = (
    Result.required_thickness,
    Result.allowed_pressure,
    Result.allowed_tube_side_pressure,
    Result.allowed_shell_side_pressure,
)
WHAT_SIZES_HOLD = (
    "Each is for that one load case and rule, corroded, with every other size, temperature and "
    "given bolt load held. The required thickness meets the plate's own limits: a cylinder, a tube "
    "or a joint may still fail. The first allowed pressure is the higher side's, with the other "
    "side raised in proportion, so it is not either side's rating. The pressures leave out the "
    "walls' hoop stress, outside pressure and the gasket's tightness. Run the study again with a "
    "new size before you use it."
)
SUPPORT = {"two": "two", "one": "one", "memory": "none: memory", "ours": "none: ours", "input": ""}
FLANGE = (
    Result.gasket_effective_width,
    Result.bolt_load_assembly,
    Result.end_force,
    Result.gasket_force,
    Result.bolt_load_operating,
    Result.thickness_flange,
    Result.thickness_bundle,
    Result.thickness_outside,
    shown(Result.required_thickness, "Whole plate, with corrosion"),
)
CONSTANTS = (
    Result.effective_efficiency,
    shown(Result.e_ratio, "Code E*/E"),
    Result.e_ratio_cell,
    shown(Result.nu_eff, "Code ν*"),
    Result.nu_eff_cell,
)
CASES_ABREAST = 4


class _SheetRow(NamedTuple):
    """The identity of a row of a calculation sheet, which is the same in every load case."""

    symbol: str
    formula: str
    unit: str
    occurrence: int  # a symbol may be worked out more than once


def _marked_check(row: Result) -> str | None:
    return f"{row.governing_check} †" if row.utilisation_note else row.governing_check


def present(results: Results, rows: list[Result]) -> Iterator[Block]:
    units, swept = Units(results), swept_columns(results)
    models = dict.fromkeys(row.model for row in rows)
    source = " ".join([*(RULE_SETS[model].source for model in models), UNCHECKED])
    notes = list(dict.fromkeys(filter(None, (row.utilisation_note for row in rows))))
    labels = (*swept, Result.load_case, Result.model)
    governing = computed(Result.governing_check, _marked_check)
    yield units.table(
        "By formula",
        rows,
        [*labels, Result.bending_stress, Result.shear_stress, Result.utilisation, governing],
        note=" ".join(f"† {text}" for text in notes),
        source=source,
        main=True,
        text_columns=len(swept) + 2,
    )
    yield units.table(
        "Sizes by formula",
        rows,
        [*labels, *SIZES],
        note=WHAT_SIZES_HOLD,
        main=True,
        text_columns=len(swept) + 2,
    )
    if constants := [row for row in first_of_each(rows, *swept, Result.model) if row.e_ratio_cell]:
        yield units.table(
            "The code's constants beside the unit cell's",
            constants,
            [*swept, Result.model, *CONSTANTS],
            note="The cell has the same μ* and h/p.",
        )
    for point in detailed_points(rows, swept):
        if has_values(point, Result.thickness_flange):
            yield _flange(point, units, units.point(point[0], swept), main=not swept)
    yield units.table(
        "Every criterion",
        results.tables.criteria,
        [*labels, *_criterion_columns(units)],
        part="sheet",
        text_columns=len(swept) + 3,
    )
    for table in (results.tables.calculation, results.tables.calculation_added):
        sheets = grouped(table, *swept, CalculationStep.model, CalculationStep.condition)
        for steps in list(sheets.values())[: MOST_DETAILED_POINTS * len(models)]:
            title = ", ".join(filter(None, [steps[0].condition, units.point(steps[0], swept)]))
            cases = list(grouped(steps, CalculationStep.load_case).values())
            for first in range(0, len(cases), CASES_ABREAST):
                yield _sheet(cases[first : first + CASES_ABREAST], units, title)


def _criterion_columns(units: Units) -> list[AnyColumn[CriterionRow]]:
    """Returns the columns of a criterion, whose value and limit are in the row's own unit."""
    return [
        CriterionRow.check,
        computed(CriterionRow.value, lambda row: units.value(row.value, row.unit)),
        computed(CriterionRow.limit, lambda row: units.value(row.limit, row.unit)),
        computed(CriterionRow.unit, lambda row: units.name(row.unit)),
        CriterionRow.utilisation,
        CriterionRow.note,
    ]


def _flange(rows: list[Result], units: Units, point: str, main: bool) -> ReportTable:
    models = grouped([row for row in rows if row.thickness_flange is not None], Result.model)
    lines = []
    for column in FLANGE:
        values = [units.text(largest(cases, column), column.unit) for cases in models.values()]
        if any(values):
            lines.append([units.heading(column), *values])
    header = ["", *(RULES[model] for (model,) in models)]
    title = f"The plate as a flange {point}".strip()
    return ReportTable(title, header, lines, "Each is the largest over the load cases.", main)


def _sheet(cases: list[list[CalculationStep]], units: Units, point: str) -> ReportTable:
    """Returns a calculation sheet with its load cases side by side.

    A step that only some of them take keeps its place.
    """
    order: list[_SheetRow] = []
    origins: dict[_SheetRow, list[str]] = {}
    columns: list[dict[_SheetRow, str]] = []
    for steps in cases:
        seen: Counter[str] = Counter()
        values, after = {}, 0
        for step in steps:
            seen[step.symbol] += 1
            row = _SheetRow(step.symbol, step.formula, step.unit, seen[step.symbol])
            if row not in order:
                order.insert(after, row)
            after = order.index(row) + 1
            # A folder of an earlier release has neither.
            origins[row] = [step.paragraph or "", SUPPORT.get(step.sources or "", "")]
            values[row] = number(units.value(step.value, step.unit), 5)
        columns.append(values)
    lines = []
    for row in order:
        of_cases = [values.get(row, "") for values in columns]
        lines.append([row.symbol, row.formula, *origins[row], units.name(row.unit), *of_cases])
    rule = RULES[cases[0][0].model]
    names = [steps[0].load_case for steps in cases]
    header = ["Symbol", "Formula or input", "Paragraph", "Sources", "Unit", *names]
    return ReportTable(
        f"{rule}, {point}" if point else rule, header, lines, part="sheet", text_columns=5
    )
