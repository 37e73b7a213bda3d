"""The report of an `inelastic_cell` study, as in Kasahara's Figures 8 to 15."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from ...rules.papers import kasahara
from ...study.running.results import Results
from ...tables.rows import Result, ResultTable
from ...tables.specimens import CurvePoint, PathStep, PathStepTable
from ...tables.table import Row
from ..columns import (
    Shown,
    Style,
    grouped,
    has_values,
    shown,
)
from ..report_parts import (
    Block,
    Plot,
    ReportTable,
    Summary,
    Units,
    balance_table,
    percent,
    swept_columns,
)
from .bending import EFFICIENCY

RATIOS = Result.esr_elastic, Result.esr_yield, Result.esr_hardening, Result.esr_creep
CONSTANTS = (
    Result.e_ratio,
    Result.nu_eff,
    Result.yield_stress_eff,
    Result.plastic_modulus_eff,
    Result.coefficient_eff,
    Result.creep_b_eff,
    shown(Result.esr, "ESR of the cards"),
)
STRESS, STRAIN, TIME = shown(PathStep.stress), shown(PathStep.strain), shown(PathStep.time)
PLASTIC_STRAIN = shown(PathStep.equivalent_strain, "Equivalent plastic strain")
CREEP_STRAIN = shown(PathStep.equivalent_strain, "Equivalent creep strain")
# The two axes of each test's two panels.
PLOTS = {
    "tension": ((STRAIN, STRESS), (PLASTIC_STRAIN, STRESS)),
    "relaxation": ((TIME, STRESS), (CREEP_STRAIN, STRESS)),
    "creep": ((TIME, STRAIN), (TIME, CREEP_STRAIN)),
}
MOST_CURVES = 10


def summary(results: Results) -> Summary:
    row = max(results.tables.rows, key=lambda row: row.esr_spread)
    line = (
        f"The ratios are farthest apart at h/P = {row.ligament_efficiency:.3g}: "
        f"by {percent(row.esr_spread)} of their mean."
    )
    return Summary(None, "Effective stress ratios. There is no limit to meet.", [line])


def present(results: Results) -> Iterator[Block]:
    units, tables = Units(results), results.tables
    rows, labels = tables.rows, [*swept_columns(results, "pattern.ligament_efficiency"), EFFICIENCY]
    yield balance_table(results, rows, labels, RATIOS)
    yield units.table(
        "Effective stress ratios (Table 2)",
        rows,
        [*labels, *RATIOS, Result.esr_kasahara, shown(Result.esr_spread, style=Style.PERCENT)],
        main=True,
    )
    yield units.table(
        "Equivalent constants (Table 1)",
        rows,
        [*labels, *CONSTANTS],
        note="Each is fitted by itself, with the metal's exponent.",
    )
    yield Plot(
        "esr",
        "Each ratio against h/P, beside equation 9 (Figure 12).",
        partial(_draw_ratios, rows),
        (7, 4.6),
        ruled=True,
    )
    swept = swept_columns(results)
    for (test,), points in grouped(tables.curves, CurvePoint.test).items():
        yield _curve_table(test, points, labels, units, main=not swept)
        caption = (
            f"{test.title()}: the cell in full lines, and the law scaled by the ESR dashed "
            "(Figures 8 to 11 and 13 to 15). The equivalent strain is by equation 8."
        )
        draw = partial(_draw_paths, tables.paths.where(test=test), test, swept, units)
        yield Plot(test, caption, draw, (10.5, 4.8), ruled=len(swept) < 2)


def _curve_table(
    test: str, points: list[CurvePoint], labels: list[Shown[Row]], units: Units, main: bool
) -> ReportTable:
    measured, error, by_esr = CurvePoint.stress, CurvePoint.stress_error, CurvePoint.stress_esr
    if test == "creep":
        measured, error, by_esr = CurvePoint.strain, CurvePoint.strain_error, CurvePoint.strain_esr

    def difference(point: CurvePoint) -> float | None:
        of_cell, of_solid = measured.of(point), by_esr.of(point)
        return of_solid / of_cell - 1 if of_cell and of_solid is not None else None

    given = shown(CurvePoint.strain, "Strain") if test == "tension" else CurvePoint.time
    columns = (
        shown(given, style=Style.GIVEN),
        measured,
        shown(error, "Error"),
        by_esr,
        Shown("Difference", difference, style=Style.SIGNED_PERCENT),
    )
    title = test.title()
    if len({point.stress_ratio for point in points}) == 1:
        title += f", σy/σx = {points[0].stress_ratio:g}"
    return units.table(title, points, [*labels, *columns], main=main)


def _draw_ratios(rows: ResultTable, figure: Any) -> None:
    panel, efficiency = figure.subplots(), np.linspace(0, 1, 51)
    panel.plot(
        efficiency,
        list(map(kasahara.effective_stress_ratio, efficiency)),
        "k-",
        linewidth=1,
        label="equation 9",
    )
    for ratio, marker in zip(RATIOS, "os^x", strict=True):
        if known := [row for row in rows if ratio.of(row) is not None]:
            curve = [row.ligament_efficiency for row in known], list(map(ratio.of, known))
            panel.plot(*curve, marker, fillstyle="none", label=ratio.label)
    panel.set(xlabel="h/P", ylabel="ESR", xlim=(0, 1), ylim=(0, 1.05))
    panel.legend()


def _draw_paths(
    steps: PathStepTable, test: str, swept: list[Shown[Row]], units: Units, figure: Any
) -> None:
    panels = figure.subplots(1, 2)
    points = list(grouped(steps, *swept).values())
    points = points[:: math.ceil(len(points) / MOST_CURVES)]
    for panel, (x, y) in zip(panels, PLOTS[test], strict=True):
        for n, point in enumerate(points):
            name = units.point(point[0], swept).replace("pattern.ligament_efficiency", "h/P")
            for (model,), part in grouped(point, PathStep.model).items():
                part = [step for step in part if None not in (x.of(step), y.of(step))]
                if test == "relaxation":  # whose time is on a logarithmic axis
                    part = [step for step in part if step.time > 0]
                is_named = model == "cell" and panel is panels[0]
                panel.plot(
                    *units.curve(part, x, y),
                    "-" if model == "cell" else "--",
                    color=f"C{n}",
                    label=(name[:70] or "cell") if is_named else None,
                )
        panel.set(xlabel=units.heading(x), ylabel=units.heading(y))
    if test == "relaxation" and any(step.time > 0 for step in steps):
        panels[0].set_xscale("log")
    panels[1].set_visible(has_values(steps, PathStep.equivalent_strain))
    figure.legend(loc="outside lower center", ncols=5 if len(swept) < 2 else 2)
