"""A perfectly plastic tubesheet: its limit pressures and mechanisms, and its shakedown."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from ....assessment.checks import Name
from ....study.running.results import Record, Results
from ...figures.cut import cut_field
from ...names import LABELS, MODELS
from ...report_parts import Block, Plot, Units, detailed_points, grouped, matching, swept_columns

LIMITS = {
    "mechanism": ("Plastic work of the mechanism", ""),
    "limit_pressure": ("Limit pressure", "MPa"),
    "limit_pressure_error": ("Error", "%"),
    "limit_factor": ("Times the load case", ""),
}
SHAKEDOWN = {
    "cycle": ("Cycle", ""),
    "model": ("Model", ""),
    "condition": ("Condition", ""),
    "mechanism": ("Ended by", ""),
    "place": ("Place", ""),
    "first_yield": ("First yield", ""),
    "factor": ("Shakedown factor", ""),
    "factor_error": ("Error", "%"),
}
ROUTES = {
    "bending": ("Pm+Pb, elastic", ""),
    "collapse": ("Collapse", ""),
}


def findings(results: Results) -> Iterator[str]:
    for (model,), rows in grouped(results.lists.get("limits", []), ["model"]).items():
        row = min(rows, key=lambda row: row["limit_factor"])
        pressure = Units(results).quantity(row["limit_pressure"], "MPa")
        yield (
            f"{MODELS[model]}: the limit pressure is {pressure}, "
            f'{row["limit_factor"]:.3g} times load case "{row["load_case"]}".'
        )
    for (model,), rows in grouped(_shakedown(results), ["model"]).items():
        row = min(rows, key=lambda row: row["factor"])
        yield (
            f'{MODELS[model]}: the cycle "{row["cycle"]}" shakes down up to {row["factor"]:.3g} '
            f"times its loads, where {row['mechanism']} begins."
        )


def _shakedown(results: Results) -> list[Record]:
    return [*results.lists.get("shakedown", []), *results.lists.get("shakedown_added", [])]


def present(results: Results) -> Iterator[Block]:
    units = Units(results)
    swept = swept_columns(results)
    lists = results.lists
    if limits := lists.get("limits"):
        columns = swept | LABELS | LIMITS
        yield units.table(
            "Limit pressures", limits, columns, main=True, text_columns=len(swept) + 3
        )
    yield from _both_routes(results)
    for n, records in enumerate(detailed_points(lists.get("limit_curves", []), swept), 1):
        caption = f"The way to the limit pressure. {units.point(records[0], swept)}"
        yield Plot(f"limit_curves_{n}", caption, partial(_draw_curves, records, units), (10, 4))
    for n, records in enumerate(detailed_points(lists.get("limits", []), swept), 1):
        yield from _mechanism(results, records, n)
    if records := _shakedown(results):
        note = "Both factors are on all of the cycle's loads."
        columns = swept | SHAKEDOWN
        yield units.table(
            "Shakedown", records, columns, note=note, main=True, text_columns=len(swept) + 4
        )
    for n, records in enumerate(detailed_points(lists.get("bree", []), swept), 1):
        first = records[0]
        caption = f'The Bree diagram of the cycle "{first["cycle"]}", by {MODELS[first["model"]]}. '
        caption += units.point(first, swept)
        yield Plot(f"bree_{n}", caption, partial(_draw_bree, records), (7, 5))


def _both_routes(results: Results) -> Iterator[Block]:
    """The highest utilisation by each, for every load case that has a check of collapse."""
    swept, records = swept_columns(results), []
    for checks in grouped(results.checks, [*swept, "load_case"]).values():
        highest = {
            route: max(
                (
                    c["utilisation"] or 0
                    for c in checks
                    if c["check"] == name and not c["set_aside"]
                ),
                default=0,
            )
            for route, name in zip(ROUTES, (Name.PM_PB, Name.COLLAPSE), strict=True)
        }
        if all(highest.values()):
            records.append(checks[0] | {route: f"{used:.3f}" for route, used in highest.items()})
    if records:
        yield Units(results).table(
            "Primary bending, by both routes",
            records,
            swept | {"load_case": ("Load case", "")} | ROUTES,
            note="Utilisations. Where the check of collapse passes, the limit on Pm+Pb need not.",
        )


def _mechanism(results: Results, limits: list[Record], number: int) -> Iterator[Plot]:
    """Of the load case with the least factor, by the last of the models."""
    units, swept = Units(results), list(swept_columns(results))
    own = matching(limits, limits[-1], ["model"])
    worst = min(own, key=lambda row: row["limit_factor"])
    like = worst | {"load_case": f"{worst['load_case']}, limit"}
    for field in matching(results.fields, like, [*swept, "sheet", "model", "load_case"]):
        caption = (
            f'The mechanism of collapse in load case "{worst["load_case"]}", by '
            f"{MODELS[worst['model']]}, over the unmoved section. {units.point(worst, swept)}"
        )
        draw = partial(_draw_mechanism, results, field, units)
        yield Plot(f"mechanism_{number}", caption, draw, (8, 5.5))


def _draw_mechanism(results: Results, field: Record, units: Units, figure: Any) -> None:
    panel = figure.subplots()
    cut = cut_field(results, field, "plastic_strain")
    still, triangles, flow = cut.triangles()
    scale = 0.07 * np.ptp(still, axis=0).max() / abs(np.vstack(cut.motions)).max()
    moved = units.value(cut.triangles(scale)[0], "mm")
    panel.tripcolor(*units.value(still, "mm").T, triangles, 0 * flow, cmap="Greys", vmin=-1, vmax=4)
    share = flow / (np.quantile(flow, 0.98) or 1)
    shown = panel.tripcolor(*moved.T, triangles, share, shading="gouraud", vmin=0, vmax=1)
    figure.colorbar(shown, label="Rate of plastic strain, relative", extend="max")
    panel.set(aspect="equal", xlabel=units.label("Radius", "mm"), ylabel=units.label("z", "mm"))
    panel.invert_yaxis()
    panel.grid(False)


def _draw_curves(records: list[Record], units: Units, figure: Any) -> None:
    panel = figure.subplots()
    for (model, case), part in grouped(records, ["model", "load_case"]).items():
        panel.plot(
            units.column(part, "deflection", "mm"),
            units.column(part, "pressure", "MPa"),
            "o-",
            markersize=3,
            label=f"{MODELS[model]}, {case}",
        )
    panel.set(xlabel=units.label("Deflection", "mm"), ylabel=units.label("Pressure", "MPa"))
    panel.legend()


def _draw_bree(records: list[Record], figure: Any) -> None:
    panel = figure.subplots()
    for prefix, label, colour in (
        ("", "Shakes down", "#bcd8ee"),
        ("elastic_", "Elastic", "#cfe8c8"),
    ):
        x, y = ([0, *(r[prefix + name] for r in records)] for name in ("mechanical", "thermal"))
        panel.fill(x, y, facecolor=colour, edgecolor="0.4", label=label)
    for marker, ((mechanism,), part) in zip(
        "so", grouped(records, ["mechanism"]).items(), strict=False
    ):
        x, y = ([r[name] for r in part] for name in ("mechanical", "thermal"))
        panel.plot(x, y, marker, label=f"{mechanism.capitalize()} begins", clip_on=False)
    panel.plot(1, 1, "k*", markersize=12, label="The cycle as given")
    panel.set(xlabel="Factor on the pressures and bolt load", ylabel="Factor on the thermal load")
    panel.set(xlim=(0, None), ylim=(0, None))
    figure.legend(loc="outside lower center", ncols=3)
