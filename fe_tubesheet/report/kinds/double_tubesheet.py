"""A double tubesheet along its radius, and against its gap."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from ...study.running.results import Record, Results
from ..chapters.sweeps import sweep_plot
from ..report_parts import (
    Block,
    Plot,
    Summary,
    Units,
    balance_table,
    grouped,
    swept_columns,
    unitless,
    words,
)

MOMENT, FORCE = "N mm/mm", "N/mm"
HEADLINE = {
    "sheet1_rim_bending_stress": ("Sheet 1, rim bending", "MPa"),
    "sheet1_centre_radial_stress": ("Sheet 1, centre radial", "MPa"),
    "tube_shear_stress": ("Tube shear", "MPa"),
    "tube_bending_stress": ("Tube bending", "MPa"),
}
MORE = {
    "tube_axial_stress": ("Tube axial", "MPa"),
    "sheet1_ligament_stress": ("Ligament, sheet 1", "MPa"),
    "sheet2_ligament_stress": ("Ligament, sheet 2", "MPa"),
    "single_sheet_rim_bending_stress": ("Rim bending, one sheet alone", "MPa"),
    "gap_eq1": ("Gap by eq. 1", "mm"),
    "smallest_gap": ("Smallest gap", "mm"),
    "utilisation": ("Utilisation", ""),
}
CONSTANTS = {
    "sheet": "Sheet",
    "e_ratio": "E*/E",
    "nu_eff": "ν*",
    "gz_ratio": "Gz*/G",
    "constants": "From",
}
# A sheet's columns in the list `radial`, with a place for its number.
ALONG_RADIUS = {
    "w{}": ("w", "mm"),
    "theta{}": ("θ", ""),
    "u{}": ("U", "mm"),
    "v{}": ("V", FORCE),
    "mr{}": ("Mr", MOMENT),
    "nr{}": ("Nr", FORCE),
    "sheet{}_stress": ("Sheet stress", "MPa"),
}
MOST_FIGURES = 6
MOST_NAMED_CURVES = 8
BY_RULE = "tube_moment_eq1"
AGAINST_GAP = (
    (
        "Sheets' rim moment",
        MOMENT,
        {"sheet1_rim_moment": "sheet 1", "sheet2_rim_moment": "sheet 2"},
    ),
    ("Sheets' rim shear", FORCE, {"sheet1_rim_shear": "sheet 1", "sheet2_rim_shear": "sheet 2"}),
    ("Tube shear force", "N", {"tube_shear_force": "tubes"}),
    ("Tube moment", "N mm", {"tube_moment": "tubes", BY_RULE: "equation 1"}),
)


def summary(results: Results) -> Summary:
    units = Units(results)
    worst = max(results.rows, key=lambda row: row["tube_stress_intensity"])
    line = (
        f"Tube stress at r = {units.quantity(worst['governing_radius'], 'mm')} "
        f'in load case "{worst["load_case"]}" is the largest: '
        f"{units.quantity(worst['tube_stress_intensity'], 'MPa')}."
    )
    return Summary(None, "Not assessed: give allowable_stress.", [line])


def present(results: Results) -> Iterator[Block]:
    units, rows = Units(results), results.rows
    swept = swept_columns(results)
    labels = swept | {"load_case": ("Load case", "")}
    estimated = {name: text for name, (text, _) in HEADLINE.items()}
    yield balance_table(results, rows, labels, **estimated)
    yield units.table("Stresses", rows, labels | HEADLINE, main=True)
    yield units.table("Further values", rows, labels | MORE, main=not swept)
    sheets = [part[0] for part in grouped(results.lists["sheets"], list(CONSTANTS)).values()]
    yield units.table("Effective constants", sheets, unitless(CONSTANTS))

    if "gap" in swept and "tube_moment" in rows[0]:
        yield from _gap_plots(rows, [key for key in swept if key != "gap"], units)
    else:
        yield from sweep_plot(results, rows, HEADLINE, ["load_case"])
    cases = list(grouped(results.lists["radial"], list(labels)).values())
    for n, part in enumerate(cases[: 2 if swept else MOST_FIGURES], 1):
        caption = (
            f'Load case "{part[0]["load_case"]}": the twelve variables, '
            f"and the stresses, along the radius. {units.point(part[0], swept)}"
        )
        yield Plot(f"radial_{n}", caption, partial(_draw_radial, part, units), (11, 7.5))


def _gap_plots(rows: list[Record], other_keys: list[str], units: Units) -> Iterator[Plot]:
    cases = list(grouped(rows, ["load_case"]).items())[:MOST_FIGURES]
    for n, ((case,), part) in enumerate(cases, 1):
        caption = f'Load case "{case}": resultants against the gap, as in Soler\'s Figures 5 and 6.'
        yield Plot(f"gap_{n}", caption, partial(_draw_gap, part, other_keys, units), (10, 7))


def _draw_gap(rows: list[Record], other_keys: list[str], units: Units, figure: Any) -> None:
    families = grouped(sorted(rows, key=lambda row: row["gap"]), other_keys)
    for panel, (text, unit, curves) in zip(figure.subplots(2, 2).ravel(), AGAINST_GAP, strict=True):
        for n, (values, part) in enumerate(families.items()):
            gaps = units.column(part, "gap", "mm")
            rounding = 1e-9 * max(row["tube_moment"] for row in part)
            for (name, label), style in zip(curves.items(), ("o-", "s--"), strict=False):
                if max(row[name] for row in part) <= rounding:
                    continue  # a logarithmic axis has no place for 0
                curve = gaps, units.column(part, name, unit), style
                if name != BY_RULE:
                    panel.loglog(*curve, color=f"C{n}", markersize=3, label=words([label, *values]))
                elif n == 0:
                    panel.loglog(*curve, color="k", markersize=3, label=label)
        panel.set(xlabel=units.label("Gap", "mm"), ylabel=units.label(text, unit))
        if 0 < len(panel.lines) <= MOST_NAMED_CURVES:
            panel.legend()


def _draw_radial(records: list[Record], units: Units, figure: Any) -> None:
    *of_sheets, of_tubes, for_legend = figure.subplots(3, 3).ravel()
    radius = units.column(records, "radius", "mm")
    numbers = (1, 2) if "w2" in records[0] else (1,)
    for panel, (name, (text, unit)) in zip(of_sheets, ALONG_RADIUS.items(), strict=True):
        for n in numbers:
            panel.plot(radius, units.column(records, name.format(n), unit), label=f"sheet {n}")
        panel.set(xlabel=units.label("Radius", "mm"), ylabel=units.label(text, unit))
    for n, kind in enumerate(("shear", "bending", "axial"), 2):
        stress = units.column(records, f"tube_{kind}_stress", "MPa")
        of_tubes.plot(radius, stress, color=f"C{n}", label=f"tubes, {kind}")
    of_tubes.set(xlabel=units.label("Radius", "mm"), ylabel=units.label("Tube stress", "MPa"))
    for_legend.axis("off")
    for_legend.legend(handles=[*of_sheets[-1].lines, *of_tubes.lines], loc="center")
