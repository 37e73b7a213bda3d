"""The code rules' results, and their calculation sheets."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from ....rules.registry import RULE_SETS, UNCHECKED
from ....study.running.results import Record, Results
from ...names import LABELS, RULES
from ...report_parts import (
    MOST_DETAILED_POINTS,
    Block,
    ReportTable,
    Units,
    detailed_points,
    grouped,
    number,
    swept_columns,
    unitless,
)

RESULTS = {
    "bending_stress": ("Bending", "MPa"),
    "shear_stress": ("Shear", "MPa"),
    "utilisation": ("Utilisation", ""),
    "governing_check": ("Governed by", ""),
}
SIZES = {
    "required_thickness": ("Required thickness", "mm"),
    "allowed_pressure": ("Allowed pressure, both sides scaled", "MPa"),
    "allowed_tube_side_pressure": ("Tube side, shell side held", "MPa"),
    "allowed_shell_side_pressure": ("Shell side, tube side held", "MPa"),
}
WHAT_SIZES_HOLD = (
    "Each is for that one load case and rule, corroded, with every other size, temperature and "
    "given bolt load held. The required thickness meets the plate's own limits: a cylinder, a tube "
    "or a joint may still fail. The first allowed pressure is the higher side's, with the other "
    "side raised in proportion, so it is not either side's rating. The pressures leave out the "
    "walls' hoop stress, outside pressure and the gasket's tightness. Run the study again with a "
    "new size before you use it."
)
SUPPORT = {"two": "two", "one": "one", "memory": "none: memory", "ours": "none: ours", "input": ""}
FLANGE = {
    "gasket_effective_width": ("Effective gasket width", "mm"),
    "bolt_load_assembly": ("Bolt load, assembly", "N"),
    "end_force": ("End force of the pressure", "N"),
    "gasket_force": ("Gasket force", "N"),
    "bolt_load_operating": ("Bolt load, operation", "N"),
    "thickness_flange": ("Thickness at the flange", "mm"),
    "thickness_bundle": ("Thickness in the bundle", "mm"),
    "thickness_outside": ("Thickness outside the bundle", "mm"),
    "required_thickness": ("Whole plate, with corrosion", "mm"),
}
CONSTANTS = {
    "effective_efficiency": "μ*",
    "e_ratio": "Code E*/E",
    "e_ratio_cell": "Cell E*/E",
    "nu_eff": "Code ν*",
    "nu_eff_cell": "Cell ν*",
}
CRITERIA = {
    "check": "Check",
    "value": "Value",
    "limit": "Limit",
    "unit": "Unit",
    "utilisation": "Utilisation",
    "note": "Note",
}
CASES_ABREAST = 4


class _Row(NamedTuple):
    """Of a calculation sheet."""

    symbol: str
    formula: str
    unit: str
    occurrence: int  # a symbol may be worked out more than once


def present(results: Results, rows: list[Record]) -> Iterator[Block]:
    units, swept = Units(results), swept_columns(results)
    models = dict.fromkeys(row["model"] for row in rows)
    source = " ".join([*(RULE_SETS[model].source for model in models), UNCHECKED])
    notes = list(dict.fromkeys(filter(None, (row.get("utilisation_note") for row in rows))))
    marked = [
        row | {"governing_check": f"{row['governing_check']} †"}
        if row.get("utilisation_note")
        else row
        for row in rows
    ]
    yield units.table(
        "By formula",
        marked,
        swept | LABELS | RESULTS,
        note=" ".join(f"† {text}" for text in notes),
        source=source,
        main=True,
        text_columns=len(swept) + 2,
    )
    yield units.table(
        "Sizes by formula",
        rows,
        swept | LABELS | SIZES,
        note=WHAT_SIZES_HOLD,
        main=True,
        text_columns=len(swept) + 2,
    )
    first_rows = [part[0] for part in grouped(rows, [*swept, "model"]).values()]
    if constants := [row for row in first_rows if row.get("e_ratio_cell")]:
        yield units.table(
            "The code's constants beside the unit cell's",
            constants,
            swept | {"model": LABELS["model"]} | unitless(CONSTANTS),
            note="The cell has the same μ* and h/p.",
        )
    for point in detailed_points(rows, swept):
        if any(row.get("thickness_flange") is not None for row in point):
            yield _flange(point, units, units.point(point[0], swept), main=not swept)
    yield units.table(
        "Every criterion",
        [_in_units(criterion, units) for criterion in results.lists["criteria"]],
        swept | LABELS | unitless(CRITERIA),
        part="sheet",
        text_columns=len(swept) + 3,
    )
    for name in ("calculation", "calculation_added"):
        sheets = grouped(results.lists.get(name, []), [*swept, "model", "condition"])
        for steps in list(sheets.values())[: MOST_DETAILED_POINTS * len(models)]:
            title = ", ".join(
                filter(None, [steps[0].get("condition"), units.point(steps[0], swept)])
            )
            cases = list(grouped(steps, ["load_case"]).values())
            for first in range(0, len(cases), CASES_ABREAST):
                yield _sheet(cases[first : first + CASES_ABREAST], units, title)


def _in_units(criterion: Record, units: Units) -> Record:
    unit = criterion["unit"]
    return criterion | {
        "value": units.value(criterion["value"], unit),
        "limit": units.value(criterion["limit"], unit),
        "unit": units.name(unit),
    }


def _largest(rows: list[Record], name: str) -> float | None:
    return max((row[name] for row in rows if row.get(name) is not None), default=None)


def _flange(rows: list[Record], units: Units, point: str, main: bool) -> ReportTable:
    models = grouped([row for row in rows if row.get("thickness_flange") is not None], ["model"])
    lines = []
    for name, (text, unit) in FLANGE.items():
        values = [units.text(_largest(own, name), unit) for own in models.values()]
        if any(values):
            lines.append([units.label(text, unit), *values])
    header = ["", *(RULES[model] for (model,) in models)]
    title = f"The plate as a flange {point}".strip()
    return ReportTable(title, header, lines, "Each is the largest over the load cases.", main)


def _sheet(cases: list[list[Record]], units: Units, point: str) -> ReportTable:
    """The load cases side by side. A step that only some of them take keeps its place."""
    order: list[_Row] = []
    origins: dict[_Row, list[str]] = {}
    columns: list[dict[_Row, str]] = []
    for steps in cases:
        seen: Counter[str] = Counter()
        values, after = {}, 0
        for step in steps:
            seen[step["symbol"]] += 1
            row = _Row(step["symbol"], step["formula"], step["unit"], seen[step["symbol"]])
            if row not in order:
                order.insert(after, row)
            after = order.index(row) + 1
            # A folder of an earlier release has neither.
            origins[row] = [step.get("paragraph") or "", SUPPORT.get(step.get("sources", ""), "")]
            values[row] = number(units.value(step["value"], step["unit"]), 5)
        columns.append(values)
    lines = []
    for row in order:
        of_cases = [values.get(row, "") for values in columns]
        lines.append([row.symbol, row.formula, *origins[row], units.name(row.unit), *of_cases])
    rule = RULES[cases[0][0]["model"]]
    names = [steps[0]["load_case"] for steps in cases]
    header = ["Symbol", "Formula or input", "Paragraph", "Sources", "Unit", *names]
    return ReportTable(
        f"{rule}, {point}" if point else rule, header, lines, part="sheet", text_columns=5
    )
