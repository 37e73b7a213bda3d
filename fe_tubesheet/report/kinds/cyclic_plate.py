"""The loops of a fully and a partly perforated plate, as in Kasahara's Figure 17."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from ...study.running.results import Record, Results
from ..chapters import creep_fatigue
from ..report_parts import (
    Block,
    Plot,
    Summary,
    Units,
    balance_table,
    detailed_points,
    grouped,
    percent,
    swept_columns,
)

MODELS = {"full": "fully perforated", "partial": "partly perforated"}
COLUMNS = {
    "holes": ("Real holes", ""),
    "strain_range": ("Strain range", ""),
    "stress_range": ("Stress range", "MPa"),
    "strain_range_difference": ("Difference", "±%"),
    "seconds": ("Seconds", ""),
    "time_saved": ("Time saved", "±%"),
}


def summary(results: Results) -> Summary:
    units = Units(results)
    row = max(results.rows, key=lambda row: row["strain_range"])
    apart = max(abs(row["strain_range_difference"] or 0) for row in results.rows)
    place = f"x = {units.text(row['x'], 'mm')}, y = {units.quantity(row['y'], 'mm')}"
    line = (
        f"The largest is {row['strain_range']:.3%}, "
        f"at h/P = {row['ligament_efficiency']:.3g}, on the outermost hole at {place}."
    )
    return Summary(
        None,
        f"The partly perforated plate's strain range is within {percent(apart)} of the full one's.",
        [line],
    )


def findings(results: Results) -> Iterator[str]:
    if results.checks:  # the verdict then stands in place of the summary
        yield summary(results).headline
    else:
        yield "Creep and fatigue damage are not assessed: give material.creep_fatigue."


def present(results: Results) -> Iterator[Block]:
    units, swept = Units(results), swept_columns(results)
    labels = swept | {"model": ("Model", "")}
    yield balance_table(results, results.rows, labels, strain_range="Strain range")
    yield units.table(
        "The last cycle, at the outermost hole", results.rows, labels | COLUMNS, main=True
    )
    for n, records in enumerate(detailed_points(results.lists["loops"], swept), 1):
        caption = (
            "Hoop stress and strain at the outermost hole, "
            f"and the stress on the rim. {units.point(records[0], swept)}"
        )
        yield Plot(f"loops_{n}", caption, partial(_draw, records, units), (10.5, 4.4), ruled=True)
    yield from creep_fatigue.present(results, {"full": "Fully perforated plate"})


def _draw(records: list[Record], units: Units, figure: Any) -> None:
    loop, rim = figure.subplots(1, 2)
    for ((model,), part), style in zip(
        grouped(records, ["model"]).items(), ("k-", "C1--"), strict=True
    ):
        loop.plot(
            [100 * r["strain"] for r in part],
            units.column(part, "stress", "MPa"),
            style,
            label=MODELS[model],
        )
        rim.plot(units.column(part, "time"), units.column(part, "rim_stress", "MPa"), style)
    loop.set(xlabel="Strain [%]", ylabel=units.label("Stress", "MPa"))
    rim.set(xlabel="Time [h]", ylabel=units.label("Radial stress on the edge", "MPa"))
    loop.legend()
