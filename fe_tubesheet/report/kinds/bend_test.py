"""Strips in three-point bending, beside Soler and Hill's formula."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

from ...study.running.results import Record, Results
from ..report_parts import (
    Block,
    Plot,
    Summary,
    Units,
    balance_table,
    grouped,
    swept_columns,
    unitless,
)
from .bending import BOUNDS, draw_formula

MOST_PANELS = 6
RATIOS = {
    "deflection_ratio": "Strip",
    "e_ratio": "Cell E*/E",
    "d_ratio": "Cell D*/D",
    "d_ratio_soler_hill": "Formula",
    "gap": "Gap",
    "gap_anticlastic": "Anticlastic",
}


def summary(results: Results) -> Summary:
    row = max(results.rows, key=lambda row: abs(row["gap"]))
    line = (
        f"The formula is farthest from the {_name(row)} strip "
        f"with h/P = {row['ligament_efficiency']:.3f}: by "
        f"{row['gap']:+.3f}, of which anticlastic curvature is {row['gap_anticlastic']:+.3f}."
    )
    return Summary(None, "Deflection ratios of drilled strips. There is no limit to meet.", [line])


def _name(row: Record) -> str:
    layout = row["layout"].replace("_", " ")
    return f"{layout}, laned" if row["laned"] else layout


def present(results: Results) -> Iterator[Block]:
    rows = [row | {"name": _name(row)} for row in results.rows]
    # These three stand for every swept key of the pattern.
    labels = {"name": ("Pattern", ""), "pitch": ("Pitch", "mm"), "ligament_efficiency": ("h/P", "")}
    for key, heading in swept_columns(results).items():
        if key.partition(".")[0] != "pattern":
            labels[key] = heading
    yield balance_table(results, rows, labels, deflection_ratio="Deflection ratio")
    for row in rows:
        row |= {name: f"{row[name]:+.4f}" for name in ("gap", "gap_anticlastic")}
    yield Units(results).table(
        "Undrilled over drilled deflection",
        rows,
        labels | unitless(RATIOS),
        note="Gap is the strip less the formula. Its anticlastic part is the "
        "strip less the cell's D*/D; the rest is the formula's own error.",
        main=True,
    )
    families = list(grouped(rows, ["name", "pitch", "phi"]).values())[:MOST_PANELS]
    yield Plot(
        "strips",
        "The strips and the cell beside the formula, as in Figures 4 and 6.",
        partial(_draw, families),
        (10, 3.6 * math.ceil(len(families) / 2)),
    )


def _draw(families: list[list[Record]], figure: Any) -> None:
    for n, rows in enumerate(families, 1):
        first = rows[0]
        title = f"{first['name']}, t/P = {first['thickness_to_pitch']:.3g}"
        panel = figure.add_subplot(math.ceil(len(families) / 2), 2, n, title=title)
        draw_formula(panel, first, BOUNDS | {first["phi"]: ("k:", "formula, this thickness")})
        efficiency = [row["ligament_efficiency"] for row in rows]
        strips = [row["deflection_ratio"] for row in rows]
        cells = [row["d_ratio"] for row in rows]
        panel.plot(efficiency, strips, "o", markersize=4, label="strip")
        panel.plot(efficiency, cells, "x", markersize=4, label="cell D*/D")
        panel.legend()
