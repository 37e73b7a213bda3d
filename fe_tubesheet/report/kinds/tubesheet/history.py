"""A tubesheet past yield: its history of load."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from ....study.running.results import Record, Results
from ...chapters import creep_fatigue
from ...names import MODELS, colour
from ...report_parts import (
    Block,
    Plot,
    Units,
    detailed_points,
    grouped,
    swept_columns,
)

AT_END = {
    "model": ("Model", ""),
    "collapsed": ("Collapsed", ""),
    "stage": ("Stage", ""),
    "time": ("Time", "h"),
    "deflection": ("Deflection", "mm"),
    "deflection_error": ("Error", "%"),
    "plastic_strain": ("Plastic strain", ""),
    "creep_strain": ("Creep strain", ""),
}


def findings(results: Results) -> Iterator[str]:
    fallen = [end for end in results.lists.get("history_end", []) if end["collapsed"]]
    for (model,) in grouped(fallen, ["model"]):
        yield f"{MODELS[model]}: the plate collapses under its history of load."


def present(results: Results) -> Iterator[Block]:
    units = Units(results)
    swept = swept_columns(results)
    lists = results.lists
    if "history_end" in lists:
        models = {end["model"] for end in lists["history_end"]}
        note = "The strains are the largest equivalent ones in the perforated zone."
        if "esp_esr" in models:
            note += " The ESR plate's are means, and not a hole's."
        yield units.table(
            "At the end of the history", lists["history_end"], swept | AT_END, note=note, main=True
        )
    yield from creep_fatigue.present(results, MODELS)
    for n, records in enumerate(detailed_points(lists.get("history", []), swept), 1):
        caption = f"The history of load. {units.point(records[0], swept)}"
        yield Plot(f"history_{n}", caption, partial(_draw_history, records, units), (10, 4))


def _draw_history(records: list[Record], units: Units, figure: Any) -> None:
    loaded, held = figure.subplots(1, 2)
    for (model,), part in grouped(records, ["model"]).items():
        pressure = [
            0,
            *(units.value(r["tube_side_pressure"] - r["shell_side_pressure"], "MPa") for r in part),
        ]
        deflection = [0, *units.column(part, "deflection", "mm")]
        loaded.plot(deflection, pressure, color=colour(model), label=MODELS[model])
        held.plot([0, *units.column(part, "time")], deflection, color=colour(model))
    loaded.set(
        xlabel=units.label("Deflection", "mm"),
        ylabel=units.label("Tube side less shell side", "MPa"),
    )
    held.set(xlabel="Time [h]", ylabel=units.label("Deflection", "mm"))
    loaded.legend()
