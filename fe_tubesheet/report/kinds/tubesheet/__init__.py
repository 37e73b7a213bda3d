"""A tubesheet's models side by side."""

from collections.abc import Iterator
from dataclasses import replace

from ....model.vessel.sides import SIDES
from ....study.running.results import Results
from ...chapters.sweeps import sweep_plot
from ...figures.layout import layout_plot, resolved_study
from ...names import COMPARED, LABELS, MODELS, RULES
from ...report_parts import Block, Plot, Summary, Units, grouped, swept_columns
from . import collapse, comparison, fatigue, governing, history, meshed, rules, section

SUMMARY = {name: COMPARED[name] for name in ("deflection", "pm_max", "pm_pb_max", "p_q_max")}
BY_RULE = {"bending_stress": ("Bending by rule", "MPa"), "utilisation": ("Utilisation", "")}

BENDING_BY_RULE = "A rule's bending stress stands for Pm+Pb, or for P+Q in a load case with heat."


def summary(results: Results) -> Summary:
    units, lines = Units(results), []
    meshed_rows = [row for row in results.rows if row["model"] in MODELS]
    for (model,), rows in grouped(meshed_rows, ["model"]).items():
        row = max(rows, key=lambda row: row["pm_pb_max"])
        stress = units.quantity(row["pm_pb_max"], "MPa")
        lines.append(
            f"{MODELS[model]}: Pm+Pb is largest at {units.place(row['governing_place'])} "
            + (f"of the {row['sheet']} sheet " if row.get("sheet") else "")
            + f'in load case "{row["load_case"]}": {stress}.'
        )
    return Summary(None, "Not assessed: give material.design_stress.", lines[::-1])


def findings(results: Results) -> Iterator[str]:
    yield from dict.fromkeys(
        f"{RULES[row['model']]} has not checked {row['unchecked']}."
        for row in results.rows
        if row.get("unchecked")
    )
    yield from history.findings(results)
    yield from collapse.findings(results)


def present(results: Results) -> Iterator[Block]:
    """With two sheets, each is shown as one alone would be."""
    study = resolved_study(results)
    yield layout_plot(results, study)
    pressed = {side for side in SIDES if any(case.pressure(side) for case in study.cases)}
    for (sheet,), rows in grouped(results.rows, ["sheet"]).items():
        lists = {
            name: [record for record in records if record.get("sheet") == sheet]
            for name, records in results.lists.items()
        }
        own = replace(results, rows=rows, lists=lists) if sheet else results
        drawn = section.present(own, study.sheets[sheet or "front"], pressed)
        for block in (*drawn, *_of_sheet(own)):
            yield _headed(block, sheet) if sheet else block


def _headed(block: Block, sheet: str) -> Block:
    heading = f"{sheet.capitalize()} sheet."
    if isinstance(block, Plot):
        return replace(block, name=f"{block.name}_{sheet}", caption=f"{heading} {block.caption}")
    return replace(block, title=f"{heading} {block.title}")


def _of_sheet(results: Results) -> Iterator[Block]:
    units = Units(results)
    swept = swept_columns(results)
    rows = results.rows
    by_rule = [row for row in rows if row["model"] in RULES]
    by_mesh = [row for row in rows if row["model"] in MODELS]
    many = bool(swept) or len(grouped(rows, ["load_case"])) > 2
    if by_mesh and by_rule:
        yield from comparison.present(results)
    yield from governing.present(results)
    if by_mesh and (many or by_rule):
        note = BENDING_BY_RULE if by_rule else ""
        columns = swept | LABELS | SUMMARY | BY_RULE
        yield units.table(
            "Every model", rows, columns, note=note, main=True, text_columns=len(swept) + 2
        )
    yield from sweep_plot(results, by_mesh or rows, SUMMARY if by_mesh else BY_RULE, list(LABELS))
    if by_rule:
        yield from rules.present(results, by_rule)
    if by_mesh:
        yield from meshed.present(results, by_mesh, main=not many)
        yield from fatigue.present(results)
        yield from history.present(results)
        yield from collapse.present(results)
