"""The report of a cell in bending: its constants, beside Soler and Hill's formula."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from ...rules.papers import soler_hill
from ...study.running.results import Results
from ...tables.rows import Result
from ..columns import (
    Shown,
    Style,
    grouped,
    shown,
)
from ..report_parts import (
    Block,
    Plot,
    Units,
    swept_columns,
    words,
)

SHOWN_KEYS = ("pattern.layout", "pattern.ligament_efficiency", "plate.thickness")
MOST_FIGURES = 6
MOST_NAMED_CURVES = 19
CONSTANTS = (
    Result.solidity,
    Result.e_ratio,
    Result.nu_eff,
    Result.d_ratio,
    Result.d_ratio_soler_hill,
)
TERMS = Result.d11, Result.d22, Result.d12, Result.d66, Result.d16, Result.d26
EFFICIENCY = shown(Result.ligament_efficiency, style=Style.GIVEN)
# The line style and the label of the formula's curve for each φ.
BOUNDS = {
    soler_hill.THIN: ("k-", "formula, very thin"),
    soler_hill.THICK: ("k--", "formula, very thick"),
}


def _formula_error(row: Result) -> float:
    return row.d_ratio_soler_hill / row.d_ratio - 1


def present(results: Results, rows: list[Result]) -> Iterator[Block]:
    units = Units(results)
    others = swept_columns(results, *SHOWN_KEYS)
    labels = [*others, EFFICIENCY, shown(Result.thickness_to_pitch, style=Style.GIVEN)]
    error = Shown("Formula's error", _formula_error, style=Style.SIGNED_PERCENT)
    for (layout,), part in grouped(rows, Result.layout).items():
        name = f"{layout.replace('_', ' ').capitalize()} pattern, bending"
        note = "The formula is Soler and Hill's equations 4 to 6."
        yield units.table(name, part, [*labels, *CONSTANTS, error], note=note, main=True)
        yield units.table(
            f"{name}: the whole stiffness", part, [*labels, *TERMS, Result.phi, Result.lambda_]
        )
    # Keys that only change h/P or t/P vary within a figure.
    apart = [key for key in others if key.name not in ("pattern.hole_diameter", "pattern.pitch")]
    families = list(grouped(rows, Result.layout, *apart).items())[:MOST_FIGURES]
    for n, (family, part) in enumerate(families, 1):
        caption = (
            f"{words(family).replace('_', ' ').capitalize()}: D*/D against h/P, "
            "as in Soler and Hill's Figures 4 to 6, and against thickness."
        )
        yield Plot(f"bending_{n}", caption, partial(_draw, part), (10.5, 4.4))


def draw_formula(panel: Any, row: Result, phis: dict[float, tuple[str, str]]) -> None:
    """Draws the formula against h/P for the row's layout, with a curve for each φ."""
    # The holes' area goes as the square of their size.
    packing = (1 - row.solidity) / (1 - row.ligament_efficiency) ** 2
    efficiency = np.linspace(0.05, 1, 60)
    solidity = (1 - packing * (1 - efficiency) ** 2).clip(0)
    for phi, (style, label) in phis.items():
        patterns = zip(solidity, efficiency, strict=True)
        ratios = [soler_hill.deflection_efficiency(*pattern, phi) for pattern in patterns]
        panel.plot(efficiency, ratios, style, linewidth=1, label=label)
    panel.set(xlabel="h/P", ylabel="D*/D", xlim=(0, 1), ylim=(0, 1))


def _against_efficiency(rows: list[Result], panel: Any) -> None:
    draw_formula(panel, rows[0], BOUNDS)
    for (slenderness,), part in grouped(rows, Result.thickness_to_pitch).items():
        efficiency = [row.ligament_efficiency for row in part]
        ratios = [row.d_ratio for row in part]
        panel.plot(efficiency, ratios, "o", markersize=4, label=f"t/P = {slenderness:.3g}")


def _against_thickness(rows: list[Result], panel: Any) -> None:
    rows = sorted(rows, key=lambda row: row.thickness_to_pitch)
    for (efficiency,), part in grouped(rows, Result.ligament_efficiency).items():
        slenderness = [row.thickness_to_pitch for row in part]
        by_cell = [row.d_ratio for row in part]
        by_formula = [row.d_ratio_soler_hill for row in part]
        label = f"h/P = {efficiency:.3g}"
        (line,) = panel.semilogx(slenderness, by_cell, "o-", markersize=3, label=label)
        panel.semilogx(slenderness, by_formula, "x:", markersize=3, color=line.get_color())
    panel.set(xlabel="t/P", ylabel="D*/D, with the formula dotted")


def _draw(rows: list[Result], figure: Any) -> None:
    left, right = figure.subplots(1, 2)
    _against_efficiency(rows, left)
    _against_thickness(rows, right)
    for panel in (left, right):
        if len(panel.lines) <= MOST_NAMED_CURVES:
            panel.legend()
