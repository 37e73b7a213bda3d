"""The report of a tubesheet's history of load, in which it yields and creeps."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from ....study.running.results import Results
from ....tables.plastic import HistoryStep, LastStep
from ...chapters import creep_fatigue
from ...columns import (
    Shown,
    detailed_points,
    grouped,
    shown,
)
from ...names import MODELS, colour
from ...report_parts import (
    Block,
    Plot,
    Units,
    swept_columns,
)

AT_END = (
    LastStep.model,
    LastStep.collapsed,
    LastStep.stage,
    LastStep.time,
    LastStep.deflection,
    shown(LastStep.deflection_error, "Error"),
    LastStep.plastic_strain,
    LastStep.creep_strain,
)


def findings(results: Results) -> Iterator[str]:
    """Yields a line for each model that collapses."""
    for model in dict.fromkeys(end.model for end in results.tables.history_end if end.collapsed):
        yield f"{MODELS[model]}: the plate collapses under its history of load."


def present(results: Results) -> Iterator[Block]:
    units, tables, swept = Units(results), results.tables, swept_columns(results)
    if ends := tables.history_end:
        note = "The strains are the largest equivalent ones in the perforated zone."
        if ends.where(model="esp_esr"):
            note += " The ESR plate's are means, and not a hole's."
        columns = (*swept, *AT_END)
        yield units.table("At the end of the history", ends, columns, note=note, main=True)
    yield from creep_fatigue.present(results, MODELS)
    for n, steps in enumerate(detailed_points(tables.history, swept), 1):
        caption = f"The history of load. {units.point(steps[0], swept)}"
        yield Plot(f"history_{n}", caption, partial(_draw_history, steps, units), (10, 4))


def _draw_history(steps: list[HistoryStep], units: Units, figure: Any) -> None:
    loaded, held = figure.subplots(1, 2)
    pressure = Shown[HistoryStep](
        "Tube side less shell side",
        lambda step: step.tube_side_pressure - step.shell_side_pressure,
        HistoryStep.tube_side_pressure.unit,
    )
    for (model,), part in grouped(steps, HistoryStep.model).items():
        deflection = [0, *units.column(part, HistoryStep.deflection)]
        pressures = [0, *units.column(part, pressure)]
        loaded.plot(deflection, pressures, color=colour(model), label=MODELS[model])
        held.plot([0, *(step.time for step in part)], deflection, color=colour(model))
    loaded.set(xlabel=units.heading(HistoryStep.deflection), ylabel=units.heading(pressure))
    held.set(xlabel=units.heading(HistoryStep.time), ylabel=units.heading(HistoryStep.deflection))
    loaded.legend()
