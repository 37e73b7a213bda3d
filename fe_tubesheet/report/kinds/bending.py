"""A bending cell's constants, beside Soler and Hill's formula."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from ...rules import soler_hill
from ...study.results import Record, Results
from ..blocks import Block, Plot, Units, grouped, swept_columns, words

SHOWN_KEYS = ("pattern.layout", "pattern.ligament_efficiency", "plate.thickness")


def present(results: Results, rows: list[Record]) -> Iterator[Block]:
    units, others = Units(results), swept_columns(results, *SHOWN_KEYS)
    rows = [row | {"off": row["d_ratio_soler_hill"] / row["d_ratio"] - 1} for row in rows]
    place = others | {"ligament_efficiency": ("h/P", "="), "thickness_to_pitch": ("t/P", "=")}
    constants = {
        "solidity": "Solidity",
        "e_ratio": "E*/E",
        "nu_eff": "ν*",
        "d_ratio": "D*/D",
        "d_ratio_soler_hill": "Formula",
    }
    terms = {f"d{term}": f"D{term}/D" for term in ("11", "22", "12", "66", "16", "26")} | {
        "phi": "φ",
        "lambda": "λ",
    }
    for (layout,), part in grouped(rows, ["layout"]).items():
        name = f"{layout.replace('_', ' ').capitalize()} pattern, bending"
        columns = {column: (text, "") for column, text in constants.items()} | {
            "off": ("Formula's error", "±%")
        }
        yield units.table(
            name,
            part,
            place | columns,
            note="The formula is Soler and Hill's equations 4 to 6.",
            main=True,
        )
        yield units.table(
            f"{name}: the whole stiffness",
            part,
            place | {column: (text, "") for column, text in terms.items()},
        )
    families = grouped(
        rows,
        [
            "layout",
            *(key for key in others if key not in ("pattern.hole_diameter", "pattern.pitch")),
        ],
    )
    for n, (family, part) in enumerate(list(families.items())[:6], 1):
        caption = (
            f"{words(family).replace('_', ' ').capitalize()}: D*/D against h/P, "
            "as in Soler and Hill's Figures 4 to 6, and against thickness."
        )
        yield Plot(f"bending_{n}", caption, partial(_draw, part), (10.5, 4.4))


def draw_formula(panel: Any, row: Record, phis: dict[float, tuple[str, str]]) -> None:
    """For the row's layout, whose voids go as the square of the holes' size."""
    packing, efficiency = (
        (1 - row["solidity"]) / (1 - row["ligament_efficiency"]) ** 2,
        np.linspace(0.05, 1, 60),
    )
    solidity = (1 - packing * (1 - efficiency) ** 2).clip(0)
    for phi, (style, label) in phis.items():
        panel.plot(
            efficiency,
            [
                soler_hill.deflection_efficiency(*at, phi)
                for at in zip(solidity, efficiency, strict=True)
            ],
            style,
            linewidth=1,
            label=label,
        )
    panel.set(xlabel="h/P", ylabel="D*/D", xlim=(0, 1), ylim=(0, 1))


BOUNDS = {
    soler_hill.THIN: ("k-", "formula, very thin"),
    soler_hill.THICK: ("k--", "formula, very thick"),
}


def _draw(rows: list[Record], figure: Any) -> None:
    left, right = figure.subplots(1, 2)
    draw_formula(left, rows[0], BOUNDS)
    for (slenderness,), part in grouped(rows, ["thickness_to_pitch"]).items():
        left.plot(
            [r["ligament_efficiency"] for r in part],
            [r["d_ratio"] for r in part],
            "o",
            markersize=4,
            label=f"t/P = {slenderness:.3g}",
        )
    for (efficiency,), part in grouped(
        sorted(rows, key=lambda r: r["thickness_to_pitch"]), ["ligament_efficiency"]
    ).items():
        x = [r["thickness_to_pitch"] for r in part]
        (line,) = right.semilogx(
            x, [r["d_ratio"] for r in part], "o-", markersize=3, label=f"h/P = {efficiency:.3g}"
        )
        right.semilogx(
            x, [r["d_ratio_soler_hill"] for r in part], "x:", markersize=3, color=line.get_color()
        )
    right.set(xlabel="t/P", ylabel="D*/D, with the formula dotted")
    for panel in (left, right):
        if len(panel.lines) < 20:
            panel.legend()
