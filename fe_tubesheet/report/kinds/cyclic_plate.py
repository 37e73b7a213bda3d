"""The report of a `cyclic_plate` study: its loops, as in Kasahara's Figure 17."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from ...study.running.results import Results
from ...tables.rows import Result
from ...tables.specimens import LoopStep
from ..chapters import creep_fatigue
from ..columns import (
    Style,
    detailed_points,
    grouped,
    shown,
)
from ..report_parts import (
    Block,
    Plot,
    Summary,
    Units,
    balance_table,
    percent,
    swept_columns,
)

MODELS = {"full": "fully perforated", "partial": "partly perforated"}
LAST_CYCLE = (
    shown(Result.holes, "Real holes"),
    Result.strain_range,
    Result.stress_range,
    shown(Result.strain_range_difference, style=Style.SIGNED_PERCENT),
    Result.seconds,
    shown(Result.time_saved, style=Style.SIGNED_PERCENT),
)


def summary(results: Results) -> Summary:
    units = Units(results)
    row = max(results.tables.rows, key=lambda row: row.strain_range)
    apart = max(abs(row.strain_range_difference or 0) for row in results.tables.rows)
    place = f"x = {units.text(row.x, 'mm')}, y = {units.reading(row, Result.y)}"
    line = (
        f"The largest is {row.strain_range:.3%}, "
        f"at h/P = {row.ligament_efficiency:.3g}, on the outermost hole at {place}."
    )
    return Summary(
        None,
        f"The partly perforated plate's strain range is within {percent(apart)} of the full one's.",
        [line],
    )


def findings(results: Results) -> Iterator[str]:
    if results.tables.checks:  # the verdict then stands in place of the summary
        yield summary(results).headline
    else:
        yield "Creep and fatigue damage are not assessed: give material.creep_fatigue."


def present(results: Results) -> Iterator[Block]:
    units, swept = Units(results), swept_columns(results)
    labels = (*swept, Result.model)
    yield balance_table(results, results.tables.rows, labels, [Result.strain_range])
    yield units.table(
        "The last cycle, at the outermost hole",
        results.tables.rows,
        [*labels, *LAST_CYCLE],
        main=True,
    )
    for n, steps in enumerate(detailed_points(results.tables.loops, swept), 1):
        caption = (
            "Hoop stress and strain at the outermost hole, "
            f"and the stress on the rim. {units.point(steps[0], swept)}"
        )
        yield Plot(f"loops_{n}", caption, partial(_draw, steps, units), (10.5, 4.4), ruled=True)
    yield from creep_fatigue.present(results, {"full": "Fully perforated plate"})


def _draw(steps: list[LoopStep], units: Units, figure: Any) -> None:
    loop, rim = figure.subplots(1, 2)
    by_model = grouped(steps, LoopStep.model).items()
    for ((model,), part), style in zip(by_model, ("k-", "C1--"), strict=True):
        percent_strain = [100 * step.strain for step in part]
        loop.plot(percent_strain, units.column(part, LoopStep.stress), style, label=MODELS[model])
        rim.plot(*units.curve(part, LoopStep.time, LoopStep.rim_stress), style)
    loop.set(xlabel="Strain [%]", ylabel=units.heading(LoopStep.stress))
    rim.set(xlabel=units.heading(LoopStep.time), ylabel=units.heading(LoopStep.rim_stress))
    loop.legend()
