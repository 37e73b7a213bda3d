"""The report of a `tubesheet` study, with its models side by side."""

from collections.abc import Iterator
from dataclasses import replace

from ....model.vessel.sides import SIDES
from ....study.running.results import Record, Results
from ....tables.rows import Result
from ....tables.shared import ByModel
from ...chapters.sweeps import sweep_plot
from ...columns import grouped, shown
from ...figures.layout import layout_plot, resolved_study
from ...names import MODELS, RULES
from ...report_parts import Block, Plot, Summary, Units, swept_columns
from . import collapse, comparison, fatigue, governing, history, meshed, rules, section

SUMMARY = Result.deflection, Result.pm_max, Result.pm_pb_max, Result.p_q_max
BY_RULE = shown(Result.bending_stress, "Bending by rule"), Result.utilisation

BENDING_BY_RULE = "A rule's bending stress stands for Pm+Pb, or for P+Q in a load case with heat."


def summary(results: Results) -> Summary:
    units, lines = Units(results), []
    meshed_rows = [row for row in results.tables.rows if row.model in MODELS]
    for (model,), rows in grouped(meshed_rows, Result.model).items():
        row = max(rows, key=lambda row: row.pm_pb_max)
        stress = units.reading(row, Result.pm_pb_max)
        lines.append(
            f"{MODELS[model]}: Pm+Pb is largest at {units.place(row.governing_place)} "
            + (f"of the {row.sheet} sheet " if row.sheet else "")
            + f'in load case "{row.load_case}": {stress}.'
        )
    return Summary(None, "Not assessed: give material.design_stress.", lines[::-1])


def findings(results: Results) -> Iterator[str]:
    yield from dict.fromkeys(
        f"{RULES[row.model]} has not checked {row.unchecked}."
        for row in results.tables.rows
        if row.unchecked
    )
    yield from history.findings(results)
    yield from collapse.findings(results)


def present(results: Results) -> Iterator[Block]:
    """Yields the tables and plots. Each of two sheets is shown as a single one would be."""
    study = resolved_study(results)
    yield layout_plot(results, study)
    pressed = {side for side in SIDES if any(case.pressure(side) for case in study.cases)}
    for sheet in dict.fromkeys(row.sheet for row in results.tables.rows):
        of_sheet = _only(results, sheet) if sheet else results
        drawn = section.present(of_sheet, study.sheets[sheet or "front"], pressed)
        for block in (*drawn, *_sheet_blocks(of_sheet)):
            yield _headed(block, sheet) if sheet else block


def _only(results: Results, sheet: str) -> Results:
    """Returns the results with only that sheet's rows and lists."""

    def of_sheet(records: list[Record]) -> list[Record]:
        return [record for record in records if ByModel(record).sheet == sheet]

    lists = {name: of_sheet(records) for name, records in results.lists.items()}
    return replace(results, rows=of_sheet(results.rows), lists=lists)


def _headed(block: Block, sheet: str) -> Block:
    heading = f"{sheet.capitalize()} sheet."
    if isinstance(block, Plot):
        return replace(block, name=f"{block.name}_{sheet}", caption=f"{heading} {block.caption}")
    return replace(block, title=f"{heading} {block.title}")


def _sheet_blocks(results: Results) -> Iterator[Block]:
    units = Units(results)
    swept = swept_columns(results)
    rows, labels = results.tables.rows, (Result.load_case, Result.model)
    by_rule = [row for row in rows if row.model in RULES]
    by_mesh = [row for row in rows if row.model in MODELS]
    many = bool(swept) or len(grouped(rows, Result.load_case)) > 2
    if by_mesh and by_rule:
        yield from comparison.present(results)
    yield from governing.present(results)
    if by_mesh and (many or by_rule):
        note = BENDING_BY_RULE if by_rule else ""
        columns = (*swept, *labels, *SUMMARY, *BY_RULE)
        yield units.table(
            "Every model", rows, columns, note=note, main=True, text_columns=len(swept) + 2
        )
    yield from sweep_plot(results, by_mesh or rows, SUMMARY if by_mesh else BY_RULE, labels)
    if by_rule:
        yield from rules.present(results, by_rule)
    if by_mesh:
        yield from meshed.present(results, by_mesh, main=not many)
        yield from fatigue.present(results)
        yield from history.present(results)
        yield from collapse.present(results)
