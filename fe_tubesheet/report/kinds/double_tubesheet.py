"""The report of a `double_tubesheet` study: along its radius, and against its gap."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from ...study.running.results import Results
from ...tables.rows import Result, ResultTable
from ...tables.specimens import SheetConstants
from ...tables.table import Column, Row
from ...tables.vessel import RadialStation
from ..chapters.sweeps import sweep_plot
from ..columns import (
    Shown,
    first_of_each,
    grouped,
    has_values,
    largest,
)
from ..report_parts import (
    Block,
    Plot,
    Summary,
    Units,
    balance_table,
    swept_columns,
    words,
)

HEADLINE = (
    Result.sheet1_rim_bending_stress,
    Result.sheet1_centre_radial_stress,
    Result.tube_shear_stress,
    Result.tube_bending_stress,
)
FURTHER = (
    Result.tube_axial_stress,
    Result.sheet1_ligament_stress,
    Result.sheet2_ligament_stress,
    Result.single_sheet_rim_bending_stress,
    Result.gap_eq1,
    Result.smallest_gap,
    Result.utilisation,
)
CONSTANTS = (
    SheetConstants.sheet,
    SheetConstants.e_ratio,
    SheetConstants.nu_eff,
    SheetConstants.gz_ratio,
    SheetConstants.constants,
)
# Each panel's column for sheet 1 and for sheet 2.
ALONG_RADIUS = (
    (RadialStation.w1, RadialStation.w2),
    (RadialStation.theta1, RadialStation.theta2),
    (RadialStation.u1, RadialStation.u2),
    (RadialStation.v1, RadialStation.v2),
    (RadialStation.mr1, RadialStation.mr2),
    (RadialStation.nr1, RadialStation.nr2),
    (RadialStation.sheet1_stress, RadialStation.sheet2_stress),
)
TUBE_STRESSES = {
    "shear": RadialStation.tube_shear_stress,
    "bending": RadialStation.tube_bending_stress,
    "axial": RadialStation.tube_axial_stress,
}
# Each panel's curves, by their names in its legend.
AGAINST_GAP: dict[str, dict[str, Column[Any]]] = {
    "Sheets' rim moment": {
        "sheet 1": Result.sheet1_rim_moment,
        "sheet 2": Result.sheet2_rim_moment,
    },
    "Sheets' rim shear": {"sheet 1": Result.sheet1_rim_shear, "sheet 2": Result.sheet2_rim_shear},
    "Tube shear force": {"tubes": Result.tube_shear_force},
    "Tube moment": {"tubes": Result.tube_moment, "equation 1": Result.tube_moment_eq1},
}
GAP = Column(float, "Gap", "mm", name="gap")  # the swept key
MOST_FIGURES = 6
MOST_NAMED_CURVES = 8


def summary(results: Results) -> Summary:
    units = Units(results)
    worst = max(results.tables.rows, key=lambda row: row.tube_stress_intensity)
    line = (
        f"Tube stress at r = {units.reading(worst, Result.governing_radius)} "
        f'in load case "{worst.load_case}" is the largest: '
        f"{units.reading(worst, Result.tube_stress_intensity)}."
    )
    return Summary(None, "Not assessed: give allowable_stress.", [line])


def present(results: Results) -> Iterator[Block]:
    units, tables, swept = Units(results), results.tables, swept_columns(results)
    rows, labels = tables.rows, (*swept, Result.load_case)
    yield balance_table(results, rows, labels, HEADLINE)
    yield units.table("Stresses", rows, [*labels, *HEADLINE], main=True)
    yield units.table("Further values", rows, [*labels, *FURTHER], main=not swept)
    yield units.table("Effective constants", first_of_each(tables.sheets, *CONSTANTS), CONSTANTS)

    if GAP.name in results.study["sweep"] and has_values(rows, Result.tube_moment):
        yield from _gap_plots(rows, swept_columns(results, GAP.name), units)
    else:
        yield from sweep_plot(results, rows, HEADLINE, [Result.load_case])
    cases = list(grouped(tables.radial, *labels).values())
    for n, part in enumerate(cases[: 2 if swept else MOST_FIGURES], 1):
        caption = (
            f'Load case "{part[0].load_case}": the twelve variables, '
            f"and the stresses, along the radius. {units.point(part[0], swept)}"
        )
        yield Plot(f"radial_{n}", caption, partial(_draw_radial, part, units), (11, 7.5))


def _gap_plots(rows: ResultTable, other_keys: list[Shown[Row]], units: Units) -> Iterator[Plot]:
    cases = list(grouped(rows, Result.load_case).items())[:MOST_FIGURES]
    for n, ((case,), part) in enumerate(cases, 1):
        caption = f'Load case "{case}": resultants against the gap, as in Soler\'s Figures 5 and 6.'
        yield Plot(f"gap_{n}", caption, partial(_draw_gap, part, other_keys, units), (10, 7))


def _draw_gap(rows: list[Result], other_keys: list[Shown[Row]], units: Units, figure: Any) -> None:
    families = grouped(sorted(rows, key=GAP.of), *other_keys)
    panels = figure.subplots(2, 2).ravel()
    for panel, (text, curves) in zip(panels, AGAINST_GAP.items(), strict=True):
        for n, (values, part) in enumerate(families.items()):
            rounding = 1e-9 * (largest(part, Result.tube_moment) or 0)
            for (label, column), style in zip(curves.items(), ("o-", "s--"), strict=False):
                if (largest(part, column) or 0) <= rounding:
                    continue  # a logarithmic axis has no place for 0
                curve = *units.curve(part, GAP, column), style
                if column is not Result.tube_moment_eq1:
                    panel.loglog(*curve, color=f"C{n}", markersize=3, label=words([label, *values]))
                elif n == 0:
                    panel.loglog(*curve, color="k", markersize=3, label=label)
        panel.set(xlabel=units.heading(GAP), ylabel=units.label(text, column.unit))
        if 0 < len(panel.lines) <= MOST_NAMED_CURVES:
            panel.legend()


def _draw_radial(stations: list[RadialStation], units: Units, figure: Any) -> None:
    *of_sheets, of_tubes, for_legend = figure.subplots(3, 3).ravel()
    radius = RadialStation.radius
    for panel, columns in zip(of_sheets, ALONG_RADIUS, strict=True):
        for n, column in enumerate(columns, 1):
            if has_values(stations, column):
                panel.plot(*units.curve(stations, radius, column), label=f"sheet {n}")
        panel.set(xlabel=units.heading(radius), ylabel=units.heading(column))
    for n, (kind, column) in enumerate(TUBE_STRESSES.items(), 2):
        of_tubes.plot(*units.curve(stations, radius, column), color=f"C{n}", label=f"tubes, {kind}")
    of_tubes.set(xlabel=units.heading(radius), ylabel=units.label("Tube stress", column.unit))
    for_legend.axis("off")
    for_legend.legend(handles=[*of_sheets[-1].lines, *of_tubes.lines], loc="center")
