"""Results against a swept key."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...study.running.results import Record, Results
from ..labels import key_label
from ..names import MODEL_NAMES
from ..report_parts import Plot, Units, grouped, words

MOST_NAMED_CURVES = 16
MARKS = (
    ("meets", "o", "#1f8a3b", "Meets its limits"),
    ("incomplete", "s", "#d99a00", "Incomplete"),
    ("fails", "X", "#c22a1e", "Fails"),
)


def _axis_key(results: Results) -> str | None:
    """The numeric key that has the most values, if there is one."""
    sweep = results.study["sweep"]
    numeric = [key for key, values in sweep.items() if isinstance(values[0], int | float)]
    return max(numeric, key=lambda key: len(sweep[key]), default=None)


def utilisation_plot(results: Results) -> Iterator[Plot]:
    """Each model's highest, against the limit. Without a numeric key, by the point's number."""
    sweep = list(results.study["sweep"])
    units = Units(results)
    key = _axis_key(results)
    counted = [
        check
        for check in results.checks
        if check["utilisation"] is not None
        and not check["set_aside"]
        and check["status"] != "waived"
    ]
    if not (results.verdicts and counted):
        return
    others = [name for name in sweep if name != key] if key else []
    points = sorted(results.verdicts, key=lambda point: point[key or "point"])

    def place(point: Record) -> float:
        return units.value(point[key], units.of_key(key)) if key else point["point"]

    def draw(figure: Any) -> None:
        panel = figure.subplots()
        curves = grouped(counted, ["model", *others])
        for (model, *_), checks in curves.items():
            by_point = grouped(checks, sweep)
            found = [(p, by_point.get(tuple(p[name] for name in sweep))) for p in points]
            x = [place(point) for point, own in found if own]
            y = [max(check["utilisation"] for check in own) for _, own in found if own]
            name = ", ".join(filter(None, [MODEL_NAMES[model], units.point(checks[0], others)]))
            panel.plot(x, y, ".-", label=name if len(curves) <= MOST_NAMED_CURVES else None)
        for status, marker, colour, name in MARKS:
            own = [p for p in points if p["status"] == status and p["utilisation"] is not None]
            if own:
                x = [place(point) for point in own]
                y = [point["utilisation"] for point in own]
                panel.plot(x, y, marker, color=colour, fillstyle="none", markersize=10, label=name)
        panel.axhline(1, color="k", linestyle="--", linewidth=1, label="Limit")
        panel.set_xlabel(units.label(key_label(key), units.of_key(key)) if key else "Point")
        panel.set(ylabel="Highest utilisation", ylim=(0, None))
        figure.legend(loc="outside lower center", ncols=3)

    caption = "The highest utilisation of each model against the limit, with each point's verdict."
    yield Plot("sweep_utilisation", caption, draw, (9, 5), "verdict")


def sweep_plot(
    results: Results, rows: list[Record], columns: dict[str, tuple[str, str]], series: list[str]
) -> Iterator[Plot]:
    sweep, units = results.study["sweep"], Units(results)
    key = _axis_key(results)
    columns = {
        name: text
        for name, text in columns.items()
        if any(row.get(name) is not None for row in rows)
    }
    if key is None or not columns:
        return
    curves = grouped(
        sorted(rows, key=lambda row: row[key]), [*series, *(k for k in sweep if k != key)]
    )

    def draw(figure: Any) -> None:
        panels = figure.subplots(1, len(columns), squeeze=False)[0]
        for panel, (name, (text, unit)) in zip(panels, columns.items(), strict=True):
            for label, part in curves.items():
                x = units.column(part, key, units.of_key(key))
                y = units.column(part, name, unit)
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
