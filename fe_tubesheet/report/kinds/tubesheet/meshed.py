"""The report of a tubesheet's finite-element models, load case by load case."""

import math
from collections.abc import Iterator
from typing import Any

from ....assessment.checks import Name
from ....study.running.results import Results
from ....tables.rows import Result
from ....tables.table import Column
from ....tables.verdict import CheckRow
from ....tables.vessel import HotSpotPeak, LineStresses
from ...columns import (
    Shown,
    computed,
    detailed_points,
    first_of_each,
    grouped,
    has_values,
    largest,
    matching,
    shown,
)
from ...names import MODELS
from ...report_parts import (
    Block,
    ReportTable,
    Units,
    balance_table,
    percent,
    swept_columns,
)
from . import plots

MOST_DRAWN = 7  # load cases, over all points
ESTIMATED = Result.deflection, Result.pm, Result.pm_pb, Result.pm_pb_max, Result.peak_max
CONSTANTS = Result.e_ratio, Result.nu_eff, Result.ez_ratio, Result.gz_ratio, Result.constants
# The results that are compared between the models, each with the check that limits it.
COMPARED: dict[Column[float | None], Name | None] = {
    Result.deflection: None,
    Result.deflection_from_bore: None,
    Result.pm: Name.PM,
    Result.pm_pb: Name.PM_PB,
    Result.pm_pb_modified: Name.PM_PB,
    Result.pm_max: Name.PM,
    Result.pm_pb_max: Name.PM_PB,
    Result.p_q_max: Name.RANGE,
    Result.p_q_range_max: Name.RANGE,
    Result.peak_max: Name.PEAK,
    Result.tube_load_max: None,
    Result.tube_load_min: None,
    Result.buckling_margin: None,
    Result.utilisation: None,
}
ON_LINES = {
    LineStresses.pm: LineStresses.pm_limit,
    LineStresses.pm_pb: LineStresses.pm_pb_limit,
    LineStresses.p_q_range: LineStresses.p_q_range_limit,
}
HOT_SPOTS = (
    HotSpotPeak.place,
    HotSpotPeak.model,
    HotSpotPeak.peak,
    shown(HotSpotPeak.peak_error, "Error"),
    Shown[HotSpotPeak]("Radius", lambda spot: math.hypot(spot.x, spot.y), HotSpotPeak.x.unit),
    HotSpotPeak.z,
)


def present(results: Results, rows: list[Result], main: bool) -> Iterator[Block]:
    """Yields the tables and plots. With `main`, the terminal shows each load case's table too."""
    units, tables, swept = Units(results), results.tables, swept_columns(results)
    labels = (*swept, Result.load_case)
    yield balance_table(results, rows, [*labels, Result.model], ESTIMATED)
    if plates := [row for row in first_of_each(rows, *swept, Result.model) if row.constants]:
        yield units.table("Effective constants", plates, [*swept, Result.model, *CONSTANTS])
    drawn = 0
    for n, point in enumerate(detailed_points(rows, swept), 1):
        for k, ((case,), models) in enumerate(grouped(point, Result.load_case).items(), 1):
            title = f'Load case "{case}"'
            if swept:
                title += f" ({units.point(point[0], swept)})"
            allowables = _allowables(matching(tables.checks, models[0], *labels))
            yield _side_by_side(title, models, allowables, units, main)
            if lines := matching(tables.lines, models[0], *labels):
                yield _lines(title, lines, units)
            spots = matching(tables.hot_spots, models[0], *labels)
            if has_values(spots, HotSpotPeak.peak):
                yield _hot_spots(title, spots, units, main)
            if (drawn := drawn + 1) <= MOST_DRAWN:
                yield from plots.case_plots(results, models[0], f"{n}_{k}", title)


def _allowables(checks: list[CheckRow]) -> dict[str | None, float]:
    """Returns the plate's lowest limit [MPa] in each check of the compared stresses."""
    lowest: dict[str | None, float] = {}
    for check in checks:
        is_compared = check.part == "plate" and check.check in COMPARED.values()
        if is_compared and check.model in MODELS and check.limit:
            lowest[check.check] = min(check.limit, lowest.get(check.check, math.inf))
    return lowest


def _remark(column: Column[float | None], row: Result, solid: Result | None) -> str:
    """Returns a value's difference from the 3D model's, or else its estimated error."""
    if solid is None or row is solid:
        error = column.error.of(row) if column.error else None
        return "" if error is None else f" (±{percent(error)})"
    value = column.of(row)
    reference = solid.pm_pb if column is Result.pm_pb_modified else column.of(solid)
    if value is None or reference is None or abs(reference) <= 1e-9:
        return ""
    return f" ({percent(value / reference - 1, signed=True)})"


def _side_by_side(
    title: str, rows: list[Result], allowables: dict[str | None, float], units: Units, main: bool
) -> ReportTable:
    solid = next((row for row in rows if row.model == "solid_3d"), None)
    lines = []
    for column, check in COMPARED.items():
        if has_values(rows, column):
            cells = [
                units.text(column.of(r), column.unit) + _remark(column, r, solid) for r in rows
            ]
            allowable = [units.text(allowables.get(check), column.unit)] if allowables else []
            lines.append([units.heading(column), *cells, *allowable])
    in_brackets = []
    if has_values(rows, Result.pm_pb_error):
        in_brackets.append("± the estimated error")
    if solid and len(rows) > 1:
        in_brackets.append("the difference from 3D")
    note = f"In brackets: {', or '.join(in_brackets)}." if in_brackets else ""
    if solid:
        x, y = units.text(solid.pm_pb_max_x, "mm"), units.reading(solid, Result.pm_pb_max_y)
        note += f" Ligament {solid.governing_ligament} governs Pm+Pb, at x = {x}, y = {y}."
    header = ["", *(MODELS[row.model] for row in rows)]
    if allowables:
        header.append("Allowable")
    return ReportTable(title, header, lines, note.strip(), main)


def _lines(title: str, lines: list[LineStresses], units: Units) -> ReportTable:
    """Returns a table with a row for each line and model, which sums up that line's angles."""

    def highest(column: Column[Any]) -> Shown[list[LineStresses]]:
        return computed(column, lambda angles: largest(angles, column))

    def lowest(column: Column[Any]) -> Shown[list[LineStresses]]:
        return computed(
            column, lambda angles: min(filter(None, map(column.of, angles)), default=None)
        )

    columns = [lowest(LineStresses.line), lowest(LineStresses.model)]
    for stress, limit in ON_LINES.items():
        columns += [highest(stress), lowest(limit)]
    columns += [highest(LineStresses.pm_pb_error), highest(LineStresses.utilisation)]
    by_line = grouped(lines, LineStresses.line, LineStresses.model)
    rows = [by_line[key] for key in sorted(by_line)]
    return units.table(f"{title}: lines, at their worst angle", rows, columns, text_columns=2)


def _hot_spots(title: str, spots: list[HotSpotPeak], units: Units, main: bool) -> ReportTable:
    """Returns the table of peak stresses, with the sharp corners named in its note."""
    peaks = [spot for spot in sorted(spots, key=lambda spot: spot.place) if spot.peak is not None]
    notes = [spot.note for spot in peaks if spot.note]
    if sharp := [f"the {spot.place}" for spot in spots if spot.peak is None]:
        notes.append(f"A sharp corner has no peak: {', '.join(dict.fromkeys(sharp))}.")
    note = " ".join(dict.fromkeys(notes))
    return units.table(
        f"{title}: hot spots", peaks, HOT_SPOTS, note=note, main=main, text_columns=2
    )
