"""The effective stress ratios and the cell's curves, as in Kasahara's Figures 8 to 15."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from ...rules.papers import kasahara
from ...study.running.results import Record, Results
from ..report_parts import (
    Block,
    Plot,
    ReportTable,
    Summary,
    Units,
    balance_table,
    grouped,
    percent,
    swept_columns,
)

RATIOS = {
    "esr_elastic": "γ*/γ",
    "esr_yield": "σp*/σp",
    "esr_hardening": "H*/H, K*/K",
    "esr_creep": "B/B*",
}
CONSTANTS = {
    "e_ratio": ("E*/E", ""),
    "nu_eff": ("ν*", ""),
    "yield_stress_eff": ("σp*", "MPa"),
    "plastic_modulus_eff": ("H*", "MPa"),
    "coefficient_eff": ("K*", "MPa"),
    "creep_b_eff": ("B*, in MPa and h", ""),
    "esr": ("ESR of the cards", ""),
}
STRESS = "stress", "Mean stress", "MPa"
STRAIN = "strain", "Mean strain", ""
TIME = "time", "Time", "h"
PLASTIC_STRAIN = "equivalent_strain", "Equivalent plastic strain", ""
CREEP_STRAIN = "equivalent_strain", "Equivalent creep strain", ""
# The two axes of each test's two panels.
PLOTS = {
    "tension": ((STRAIN, STRESS), (PLASTIC_STRAIN, STRESS)),
    "relaxation": ((TIME, STRESS), (CREEP_STRAIN, STRESS)),
    "creep": ((TIME, STRAIN), (TIME, CREEP_STRAIN)),
}
MOST_CURVES = 10


def summary(results: Results) -> Summary:
    row = max(results.rows, key=lambda row: row["esr_spread"])
    line = (
        f"The ratios are farthest apart at h/P = {row['ligament_efficiency']:.3g}: "
        f"by {percent(row['esr_spread'])} of their mean."
    )
    return Summary(None, "Effective stress ratios. There is no limit to meet.", [line])


def present(results: Results) -> Iterator[Block]:
    units, rows = Units(results), results.rows
    labels = swept_columns(results, "pattern.ligament_efficiency") | {
        "ligament_efficiency": ("h/P", "=")
    }
    yield balance_table(results, rows, labels, **RATIOS)
    ratios = {name: (text, "") for name, text in (RATIOS | {"esr_kasahara": "Equation 9"}).items()}
    yield units.table(
        "Effective stress ratios (Table 2)",
        rows,
        labels | ratios | {"esr_spread": ("Spread", "%")},
        main=True,
    )
    yield units.table(
        "Equivalent constants (Table 1)",
        rows,
        labels | CONSTANTS,
        note="Each is fitted by itself, with the metal's exponent.",
    )
    yield Plot(
        "esr",
        "Each ratio against h/P, beside equation 9 (Figure 12).",
        partial(_draw_ratios, rows),
        (7, 4.6),
        ruled=True,
    )
    swept = list(results.study["sweep"])
    for (test,), records in grouped(results.lists.get("curves", []), ["test"]).items():
        yield _curve_table(test, records, labels, swept, units)
        paths = [record for record in results.lists["paths"] if record["test"] == test]
        caption = (
            f"{test.title()}: the cell in full lines, and the law scaled by the ESR dashed "
            "(Figures 8 to 11 and 13 to 15). The equivalent strain is by equation 8."
        )
        draw = partial(_draw_paths, paths, test, swept, units)
        yield Plot(test, caption, draw, (10.5, 4.8), ruled=len(swept) < 2)


def _curve_table(
    test: str,
    records: list[Record],
    labels: dict[str, tuple[str, str]],
    swept: list[str],
    units: Units,
) -> ReportTable:
    name, text, unit = STRAIN if test == "creep" else STRESS
    shown = []
    for record in records:
        by_cell, by_esr = record[name], record[f"{name}_esr"]
        is_comparable = by_cell and by_esr is not None
        shown.append(record | {"off": by_esr / by_cell - 1 if is_comparable else None})
    columns = {"strain": ("Strain", "=")} if test == "tension" else {"time": ("Time", "=h")}
    columns |= {
        name: (text, unit),
        f"{name}_error": ("Error", "%"),
        f"{name}_esr": ("By ESR", unit),
        "off": ("Difference", "±%"),
    }
    title = test.title()
    if len({record["stress_ratio"] for record in records}) == 1:
        title += f", σy/σx = {records[0]['stress_ratio']:g}"
    return units.table(title, shown, labels | columns, main=not swept)


def _draw_ratios(rows: list[Record], figure: Any) -> None:
    panel, efficiency = figure.subplots(), np.linspace(0, 1, 51)
    panel.plot(
        efficiency,
        list(map(kasahara.effective_stress_ratio, efficiency)),
        "k-",
        linewidth=1,
        label="equation 9",
    )
    for (name, text), marker in zip(RATIOS.items(), "os^x", strict=True):
        if known := [row for row in rows if row[name] is not None]:
            panel.plot(
                [r["ligament_efficiency"] for r in known],
                [r[name] for r in known],
                marker,
                fillstyle="none",
                label=text,
            )
    panel.set(xlabel="h/P", ylabel="ESR", xlim=(0, 1), ylim=(0, 1.05))
    panel.legend()


def _draw_paths(
    records: list[Record], test: str, swept: list[str], units: Units, figure: Any
) -> None:
    panels = figure.subplots(1, 2)
    points = list(grouped(records, swept).values())
    points = points[:: math.ceil(len(points) / MOST_CURVES)]
    for panel, ((x, x_text, x_unit), (y, y_text, y_unit)) in zip(panels, PLOTS[test], strict=True):
        for n, point in enumerate(points):
            name = units.point(point[0], swept).replace("pattern.ligament_efficiency", "h/P")
            for (model,), part in grouped(point, ["model"]).items():
                part = [record for record in part if x in record and y in record]
                if test == "relaxation":  # whose time is on a logarithmic axis
                    part = [record for record in part if record["time"] > 0]
                is_named = model == "cell" and panel is panels[0]
                panel.plot(
                    units.column(part, x, x_unit),
                    units.column(part, y, y_unit),
                    "-" if model == "cell" else "--",
                    color=f"C{n}",
                    label=(name[:70] or "cell") if is_named else None,
                )
        panel.set(xlabel=units.label(x_text, x_unit), ylabel=units.label(y_text, y_unit))
    if test == "relaxation" and any(record["time"] > 0 for record in records):
        panels[0].set_xscale("log")
    panels[1].set_visible(any("equivalent_strain" in record for record in records))
    figure.legend(loc="outside lower center", ncols=5 if len(swept) < 2 else 2)
