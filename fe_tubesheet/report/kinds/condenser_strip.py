"""The report of a `condenser_strip` study."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from ...study.running.results import Results
from ...tables.rows import Result
from ...tables.specimens import StripStation, StripZone
from ..chapters.sweeps import sweep_plot
from ..columns import (
    detailed_points,
    grouped,
)
from ..report_parts import (
    Block,
    Plot,
    Summary,
    Units,
    balance_table,
    swept_columns,
)

LARGEST = Result.deflection, Result.ligament_stress, Result.tube_load
CURVES = StripStation.deflection, StripStation.ligament_stress, StripStation.tube_load
ZONES = (
    StripZone.zone,
    StripZone.ligament_efficiency,
    StripZone.solidity,
    StripZone.d_ratio,
    StripZone.d_ratio_soler_hill,
    StripZone.width,
)


def summary(results: Results) -> Summary:
    units = Units(results)
    worst = max(results.tables.rows, key=lambda row: row.ligament_stress)
    line = (
        f'Ligament stress in zone "{worst.governing_zone}" at '
        f"x = {units.reading(worst, Result.ligament_stress_x)} is the largest: "
        f"{units.reading(worst, Result.ligament_stress)}."
    )
    return Summary(None, "Not assessed: give material.design_stress.", [line])


def present(results: Results) -> Iterator[Block]:
    units, tables, swept = Units(results), results.tables, swept_columns(results)
    labels = (*swept, Result.load_case)
    yield balance_table(results, tables.rows, labels, LARGEST)
    yield units.table("Zones", tables.zones, [*swept, *ZONES], main=not swept)
    governing = Result.governing_zone, Result.utilisation, Result.required_thickness
    yield units.table("Largest values", tables.rows, [*labels, *LARGEST, *governing], main=True)
    yield from sweep_plot(results, tables.rows, LARGEST, [Result.load_case])
    for n, stations in enumerate(detailed_points(tables.profile, swept), 1):
        caption = (
            "Along the strip from its edge, with the zones' ends dotted. "
            f"{units.point(stations[0], swept)}"
        )
        yield Plot(f"profile_{n}", caption, partial(_draw, stations, units), (10, 7))


def _draw(stations: list[StripStation], units: Units, figure: Any) -> None:
    panels = figure.subplots(len(CURVES), sharex=True)
    zone_ends = [zone[-1] for zone in grouped(stations, StripStation.zone).values()]
    for panel, column in zip(panels, CURVES, strict=True):
        for (case,), part in grouped(stations, StripStation.load_case).items():
            panel.plot(*units.curve(part, StripStation.x, column), label=f" {case}")
        for x in units.column(zone_ends, StripStation.x):
            panel.axvline(x, color="k", linestyle=":", linewidth=0.8)
        panel.set_ylabel(units.heading(column))
    panels[0].legend()
    panels[-1].set_xlabel(units.heading(StripStation.x))
