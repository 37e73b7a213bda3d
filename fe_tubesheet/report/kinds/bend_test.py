"""The report of a `bend_test` study: strips in bending, beside Soler and Hill's formula."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

from ...study.running.results import Results
from ...tables.rows import Result
from ...tables.table import AnyColumn
from ..columns import Shown, formatted, grouped, shown
from ..report_parts import Block, Plot, Summary, Units, balance_table, swept_columns
from .bending import BOUNDS, draw_formula

MOST_PANELS = 6
RATIOS = (
    shown(Result.deflection_ratio, "Strip"),
    shown(Result.e_ratio, "Cell E*/E"),
    shown(Result.d_ratio, "Cell D*/D"),
    Result.d_ratio_soler_hill,
    formatted(Result.gap, "+.4f"),
    formatted(Result.gap_anticlastic, "+.4f"),
)


def summary(results: Results) -> Summary:
    row = max(results.tables.rows, key=lambda row: abs(row.gap))
    line = (
        f"The formula is farthest from the {_name(row)} strip "
        f"with h/P = {row.ligament_efficiency:.3f}: by "
        f"{row.gap:+.3f}, of which anticlastic curvature is {row.gap_anticlastic:+.3f}."
    )
    return Summary(None, "Deflection ratios of drilled strips. There is no limit to meet.", [line])


def _name(row: Result) -> str:
    layout = row.layout.replace("_", " ")
    return f"{layout}, laned" if row.laned else layout


def present(results: Results) -> Iterator[Block]:
    rows, pattern = results.tables.rows, Shown("Pattern", _name)
    others = [key for key in swept_columns(results) if key.name.partition(".")[0] != "pattern"]
    # The first three stand for every swept key of the pattern.
    labels: list[AnyColumn[Result]] = [pattern, Result.pitch, Result.ligament_efficiency, *others]
    yield balance_table(results, rows, labels, [Result.deflection_ratio])
    yield Units(results).table(
        "Undrilled over drilled deflection",
        rows,
        [*labels, *RATIOS],
        note="Gap is the strip less the formula. Its anticlastic part is the "
        "strip less the cell's D*/D; the rest is the formula's own error.",
        main=True,
    )
    families = list(grouped(rows, pattern, Result.pitch, Result.phi).values())[:MOST_PANELS]
    yield Plot(
        "strips",
        "The strips and the cell beside the formula, as in Figures 4 and 6.",
        partial(_draw, families),
        (10, 3.6 * math.ceil(len(families) / 2)),
    )


def _draw(families: list[list[Result]], figure: Any) -> None:
    for n, rows in enumerate(families, 1):
        first = rows[0]
        title = f"{_name(first)}, t/P = {first.thickness_to_pitch:.3g}"
        panel = figure.add_subplot(math.ceil(len(families) / 2), 2, n, title=title)
        draw_formula(panel, first, BOUNDS | {first.phi: ("k:", "formula, this thickness")})
        efficiency = [row.ligament_efficiency for row in rows]
        strips = [row.deflection_ratio for row in rows]
        cells = [row.d_ratio for row in rows]
        panel.plot(efficiency, strips, "o", markersize=4, label="strip")
        panel.plot(efficiency, cells, "x", markersize=4, label="cell D*/D")
        panel.legend()
