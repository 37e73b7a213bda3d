"""A condenser's strip along its length."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from ...study.running.results import Record, Results
from ..chapters.sweeps import sweep_plot
from ..report_parts import (
    Block,
    Plot,
    Summary,
    Units,
    balance_table,
    detailed_points,
    grouped,
    swept_columns,
)

CURVES = {
    "deflection": ("Deflection", "mm"),
    "ligament_stress": ("Ligament stress", "MPa"),
    "tube_load": ("Tube load", "N"),
}
NEEDS = {"utilisation": ("Utilisation", ""), "required_thickness": ("Required thickness", "mm")}


def summary(results: Results) -> Summary:
    units = Units(results)
    worst = max(results.rows, key=lambda row: row["ligament_stress"])
    line = (
        f'Ligament stress in zone "{worst["governing_zone"]}" at '
        f"x = {units.quantity(worst['ligament_stress_x'], 'mm')} is the largest: "
        f"{units.quantity(worst['ligament_stress'], 'MPa')}."
    )
    return Summary(None, "Not assessed: give material.design_stress.", [line])


def present(results: Results) -> Iterator[Block]:
    units = Units(results)
    swept = swept_columns(results)
    rows = results.rows
    labels = swept | {"load_case": ("Load case", "")}
    yield balance_table(results, rows, labels, **{name: text for name, (text, _) in CURVES.items()})
    zone = {
        "zone": "Zone",
        "ligament_efficiency": "h/P",
        "solidity": "Solidity",
        "d_ratio": "D*/D used",
        "d_ratio_soler_hill": "By the formula",
    }
    yield units.table(
        "Zones",
        results.lists["zones"],
        swept | {n: (t, "") for n, t in zone.items()} | {"width": ("Width", "mm")},
        main=not swept,
    )
    yield units.table(
        "Largest values",
        rows,
        labels | CURVES | {"governing_zone": ("In zone", "")} | NEEDS,
        main=True,
    )
    yield from sweep_plot(results, rows, CURVES, ["load_case"])
    for n, records in enumerate(detailed_points(results.lists["profile"], swept), 1):
        caption = (
            "Along the strip from its edge, with the zones' ends dotted. "
            f"{units.point(records[0], swept)}"
        )
        yield Plot(f"profile_{n}", caption, partial(_draw, records, units), (10, 7))


def _draw(records: list[Record], units: Units, figure: Any) -> None:
    panels = figure.subplots(len(CURVES), sharex=True)
    for panel, (name, (text, unit)) in zip(panels, CURVES.items(), strict=True):
        for (case,), part in grouped(records, ["load_case"]).items():
            panel.plot(
                units.column(part, "x", "mm"), units.column(part, name, unit), label=f" {case}"
            )
        for part in grouped(records, ["zone"]).values():
            panel.axvline(units.value(part[-1]["x"], "mm"), color="k", linestyle=":", linewidth=0.8)
        panel.set_ylabel(units.label(text, unit))
    panels[0].legend()
    panels[-1].set_xlabel(units.label("x", "mm"))
