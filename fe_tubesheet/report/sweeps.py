"""Results against a swept key."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..study.results import Record, Results
from .blocks import Plot, Units, grouped, words

MOST_NAMED_CURVES = 16


def sweep_plot(
    results: Results, rows: list[Record], columns: dict[str, tuple[str, str]], series: list[str]
) -> Iterator[Plot]:
    """Against the numeric key that has the most values, if there is one."""
    sweep, units = results.study["sweep"], Units(results)
    numeric = [key for key, values in sweep.items() if isinstance(values[0], int | float)]
    columns = {
        name: text
        for name, text in columns.items()
        if any(row.get(name) is not None for row in rows)
    }
    if not (numeric and columns):
        return
    key = max(numeric, key=lambda key: len(sweep[key]))
    curves = grouped(
        sorted(rows, key=lambda row: row[key]), [*series, *(k for k in sweep if k != key)]
    )

    def draw(figure: Any) -> None:
        panels = figure.subplots(1, len(columns), squeeze=False)[0]
        for panel, (name, (text, unit)) in zip(panels, columns.items(), strict=True):
            for label, part in curves.items():
                x, y = units.column(part, key, units.of_key(key)), units.column(part, name, unit)
                panel.plot(
                    x,
                    [np.nan if v is None else v for v in y],
                    "o-",
                    markersize=3,
                    label=words(label) or None,
                )
            panel.set(xlabel=units.label(key, units.of_key(key)), ylabel=units.label(text, unit))
        if 1 < len(curves) <= MOST_NAMED_CURVES:
            handles = panels[0].get_legend_handles_labels()
            figure.legend(*handles, loc="outside lower center", ncols=3)

    yield Plot("sweep", f"Results against {key}.", draw, (11, 4.2))
