"""The report of a perfectly plastic tubesheet: limit pressures, mechanisms and shakedown."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from ....assessment.checks import Name
from ....study.running.results import Results
from ....tables.fields import FieldFile
from ....tables.plastic import BreePoint, LimitCurvePoint, LimitPressure, ShakedownRow
from ....tables.verdict import CheckRow
from ...columns import (
    Shown,
    detailed_points,
    grouped,
    largest,
    matching,
    shown,
)
from ...figures.cut import cut_field
from ...names import MODELS
from ...report_parts import (
    Block,
    Plot,
    Units,
    swept_columns,
)

LIMITS = (
    LimitPressure.load_case,
    LimitPressure.model,
    LimitPressure.mechanism,
    LimitPressure.limit_pressure,
    shown(LimitPressure.limit_pressure_error, "Error"),
    LimitPressure.limit_factor,
)
SHAKEDOWN = (
    ShakedownRow.cycle,
    ShakedownRow.model,
    ShakedownRow.condition,
    ShakedownRow.mechanism,
    ShakedownRow.place,
    ShakedownRow.first_yield,
    ShakedownRow.factor,
    shown(ShakedownRow.factor_error, "Error"),
)


def findings(results: Results) -> Iterator[str]:
    """Yields each model's least limit pressure, and its least shakedown factor."""
    for (model,), limits in grouped(results.tables.limits, LimitPressure.model).items():
        limit = min(limits, key=lambda limit: limit.limit_factor)
        pressure = Units(results).reading(limit, LimitPressure.limit_pressure)
        yield (
            f"{MODELS[model]}: the limit pressure is {pressure}, "
            f'{limit.limit_factor:.3g} times load case "{limit.load_case}".'
        )
    for (model,), rows in grouped(_shakedown(results), ShakedownRow.model).items():
        row = min(rows, key=lambda row: row.factor)
        yield (
            f'{MODELS[model]}: the cycle "{row.cycle}" shakes down up to {row.factor:.3g} '
            f"times its loads, where {row.mechanism} begins."
        )


def _shakedown(results: Results) -> list[ShakedownRow]:
    return [*results.tables.shakedown, *results.tables.shakedown_added]


def present(results: Results) -> Iterator[Block]:
    units, tables, swept = Units(results), results.tables, swept_columns(results)
    if tables.limits:
        yield units.table(
            "Limit pressures",
            tables.limits,
            [*swept, *LIMITS],
            main=True,
            text_columns=len(swept) + 3,
        )
    yield from _both_routes(results)
    for n, points in enumerate(detailed_points(tables.limit_curves, swept), 1):
        caption = f"The way to the limit pressure. {units.point(points[0], swept)}"
        yield Plot(f"limit_curves_{n}", caption, partial(_draw_curves, points, units), (10, 4))
    for n, limits in enumerate(detailed_points(tables.limits, swept), 1):
        yield from _mechanism(results, limits, n)
    if rows := _shakedown(results):
        note = "Both factors are on all of the cycle's loads."
        columns = (*swept, *SHAKEDOWN)
        yield units.table(
            "Shakedown", rows, columns, note=note, main=True, text_columns=len(swept) + 4
        )
    for n, boundary in enumerate(detailed_points(tables.bree, swept), 1):
        first = boundary[0]
        caption = f'The Bree diagram of the cycle "{first.cycle}", by {MODELS[first.model]}. '
        caption += units.point(first, swept)
        yield Plot(f"bree_{n}", caption, partial(_draw_bree, boundary), (7, 5))


def _both_routes(results: Results) -> Iterator[Block]:
    """Yields a table of the utilisations by Pm+Pb and by collapse, in each case that has both."""
    labels = (*swept_columns(results), CheckRow.load_case)
    checks = results.tables.checks

    def highest(case: CheckRow, name: Name) -> str | None:
        rows = matching(checks.where(check=name, set_aside=False), case, *labels)
        used = largest(rows, CheckRow.utilisation)
        return f"{used:.3f}" if used else None

    routes = [
        Shown("Pm+Pb, elastic", partial(highest, name=Name.PM_PB)),
        Shown("Collapse", partial(highest, name=Name.COLLAPSE)),
    ]
    collapse_cases = grouped(checks.where(check=Name.COLLAPSE), *labels)
    cases = [rows[0] for case, rows in grouped(checks, *labels).items() if case in collapse_cases]
    if cases := [case for case in cases if all(route.of(case) for route in routes)]:
        yield Units(results).table(
            "Primary bending, by both routes",
            cases,
            [*labels, *routes],
            note="Utilisations. Where the check of collapse passes, the limit on Pm+Pb need not.",
        )


def _mechanism(results: Results, limits: list[LimitPressure], number: int) -> Iterator[Plot]:
    """Yields a plot of the last model's mechanism, in the load case with the least factor."""
    units, swept = Units(results), swept_columns(results)
    worst = min(
        matching(limits, limits[-1], LimitPressure.model), key=LimitPressure.limit_factor.of
    )
    fields = results.tables.fields.where(load_case=f"{worst.load_case}, limit")
    for field in matching(fields, worst, *swept, FieldFile.sheet, FieldFile.model):
        caption = (
            f'The mechanism of collapse in load case "{worst.load_case}", by '
            f"{MODELS[worst.model]}, over the unmoved section. {units.point(worst, swept)}"
        )
        draw = partial(_draw_mechanism, results, field, units)
        yield Plot(f"mechanism_{number}", caption, draw, (8, 5.5))


def _draw_mechanism(results: Results, field: FieldFile, units: Units, figure: Any) -> None:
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


def _draw_curves(points: list[LimitCurvePoint], units: Units, figure: Any) -> None:
    panel, x, y = figure.subplots(), LimitCurvePoint.deflection, LimitCurvePoint.pressure
    curves = grouped(points, LimitCurvePoint.model, LimitCurvePoint.load_case)
    for (model, case), curve in curves.items():
        panel.plot(*units.curve(curve, x, y), "o-", markersize=3, label=f"{MODELS[model]}, {case}")
    panel.set(xlabel=units.heading(x), ylabel=units.heading(y))
    panel.legend()


def _draw_bree(points: list[BreePoint], figure: Any) -> None:
    panel = figure.subplots()
    for x, y, label, colour in (
        (BreePoint.mechanical, BreePoint.thermal, "Shakes down", "#bcd8ee"),
        (BreePoint.elastic_mechanical, BreePoint.elastic_thermal, "Elastic", "#cfe8c8"),
    ):
        region = [0, *map(x.of, points)], [0, *map(y.of, points)]
        panel.fill(*region, facecolor=colour, edgecolor="0.4", label=label)
    by_mechanism = grouped(points, BreePoint.mechanism).items()
    for marker, ((mechanism,), part) in zip("so", by_mechanism, strict=False):
        factors = [point.mechanical for point in part], [point.thermal for point in part]
        panel.plot(*factors, marker, label=f"{mechanism.capitalize()} begins", clip_on=False)
    panel.plot(1, 1, "k*", markersize=12, label="The cycle as given")
    panel.set(xlabel=BreePoint.mechanical.label, ylabel=BreePoint.thermal.label)
    panel.set(xlim=(0, None), ylim=(0, None))
    figure.legend(loc="outside lower center", ncols=3)
