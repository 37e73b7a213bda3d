"""Plots of results against a swept key."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ...study.running.results import Results
from ...tables.rows import Result
from ...tables.table import AnyColumn, Row
from ...tables.verdict import CheckRow, PointVerdict
from ..columns import (
    Rows,
    Shown,
    grouped,
    has_values,
    largest,
    shown,
)
from ..labels import key_label
from ..names import MODEL_NAMES
from ..report_parts import (
    Plot,
    Units,
    swept_columns,
    words,
)
from .verdict import counted_checks

MOST_NAMED_CURVES = 16
MARKS = (
    ("meets", "o", "#1f8a3b", "Meets its limits"),
    ("incomplete", "s", "#d99a00", "Incomplete"),
    ("fails", "X", "#c22a1e", "Fails"),
)


def _axis_key(results: Results) -> Shown[Row] | None:
    """Returns the numeric swept key that has the most values, if there is one."""
    sweep = results.study["sweep"]
    numeric = [key for key in swept_columns(results) if isinstance(sweep[key.name][0], int | float)]
    return max(numeric, key=lambda key: len(sweep[key.name]), default=None)


def utilisation_plot(results: Results) -> Iterator[Plot]:
    """Yields a plot of each model's highest utilisation against a key, or the point's number."""
    units, tables, swept = Units(results), results.tables, swept_columns(results)
    counted = [check for check in counted_checks(results) if check.utilisation is not None]
    if not (tables.verdicts and counted):
        return
    key = _axis_key(results)
    axis = shown(key, key_label(key.name)) if key else shown(PointVerdict.point)
    others = swept_columns(results, key.name) if key else []
    points = sorted(tables.verdicts, key=axis.of)

    def draw(figure: Any) -> None:
        panel = figure.subplots()
        curves = grouped(counted, CheckRow.model, *others)
        for (model, *_), checks in curves.items():
            by_point = grouped(checks, *swept)
            found = [(p, by_point.get(tuple(column.of(p) for column in swept))) for p in points]
            x = units.column([point for point, at_point in found if at_point], axis)
            y = [largest(at_point, CheckRow.utilisation) for _, at_point in found if at_point]
            name = ", ".join(filter(None, [MODEL_NAMES[model], units.point(checks[0], others)]))
            panel.plot(x, y, ".-", label=name if len(curves) <= MOST_NAMED_CURVES else None)
        for status, marker, colour, name in MARKS:
            if marked := [p for p in points if p.status == status and p.utilisation is not None]:
                x, y = units.curve(marked, axis, PointVerdict.utilisation)
                panel.plot(x, y, marker, color=colour, fillstyle="none", markersize=10, label=name)
        panel.axhline(1, color="k", linestyle="--", linewidth=1, label="Limit")
        panel.set_xlabel(units.heading(axis))
        panel.set(ylabel="Highest utilisation", ylim=(0, None))
        figure.legend(loc="outside lower center", ncols=3)

    caption = "The highest utilisation of each model against the limit, with each point's verdict."
    yield Plot("sweep_utilisation", caption, draw, (9, 5), "verdict")


def sweep_plot(
    results: Results,
    rows: Rows[Result],
    columns: Iterable[AnyColumn[Result]],
    series: Iterable[AnyColumn[Result]],
) -> Iterator[Plot]:
    """Yields a panel for each column against a swept key, with a curve for each of the `series`."""
    units, key = Units(results), _axis_key(results)
    filled = [column for column in columns if has_values(rows, column)]
    if key is None or not filled:
        return
    curves = grouped(sorted(rows, key=key.of), *series, *swept_columns(results, key.name))

    def draw(figure: Any) -> None:
        panels = figure.subplots(1, len(filled), squeeze=False)[0]
        for panel, column in zip(panels, filled, strict=True):
            for label, part in curves.items():
                x, y = units.curve(part, key, column)
                panel.plot(x, np.array(y, float), "o-", markersize=3, label=words(label) or None)
            panel.set(xlabel=units.heading(key), ylabel=units.heading(column))
        if 1 < len(curves) <= MOST_NAMED_CURVES:
            handles = panels[0].get_legend_handles_labels()
            figure.legend(*handles, loc="outside lower center", ncols=3)

    yield Plot("sweep", f"Results against {key.name}.", draw, (11, 4.2))
