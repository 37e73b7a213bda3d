"""The dimensioned section, with its supports, its loads and its classification lines."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ....model.tubesheet import Tubesheet
from ....model.vessel.sides import SideName
from ....study.running.results import Results
from ....tables.vessel import ClassificationLine
from ...columns import (
    Shown,
    computed,
    detailed_points,
)
from ...figures.drawing import SectionDrawing
from ...figures.outline import shown_length, z_of
from ...names import MODELS, most_detailed
from ...report_parts import (
    Block,
    Plot,
    Units,
    at_first_point,
    swept_columns,
)

PRESSURE, FORCE, LINE = "#c22a1e", "#5b3a9b", "#0b5cad"


class _NumberedLine(NamedTuple):
    """A classification line, with its number in the drawing and the radii [mm] of its ends."""

    number: int
    line: ClassificationLine
    start_radius: float
    end_radius: float


LINES: list[Shown[_NumberedLine]] = [
    Shown("", lambda row: row.number),
    computed(ClassificationLine.line, lambda row: row.line.line),
    computed(ClassificationLine.part, lambda row: row.line.part),
    Shown("From radius", lambda row: row.start_radius, "mm"),
    computed(ClassificationLine.start_z, lambda row: row.line.start_z),
    Shown("To radius", lambda row: row.end_radius, "mm"),
    computed(ClassificationLine.end_z, lambda row: row.line.end_z),
    computed(ClassificationLine.places, lambda row: row.line.places),
]


def present(results: Results, sheet: Tubesheet, pressed: set[SideName]) -> Iterator[Block]:
    """Yields the drawing and its table. `pressed` are the sides with a pressure in any case."""
    units, lines = Units(results), _lines(results)
    is_meshed = any(row.model in MODELS for row in results.tables.rows)
    caption = at_first_point("The section", results)
    caption += ". The tube side is up. Red arrows are pressures, and violet ones are forces."
    if is_meshed and sheet.support.at != "none":
        caption += " A black triangle is a support."
    if lines:
        caption += (
            " The classification lines are numbered as in the table, but for any beyond the cut."
        )
    draw = partial(_draw, sheet, pressed, lines, is_meshed, units)
    yield Plot("section", caption, draw, (9, 9), "mesh")
    if lines:
        note = (
            "z is from the corroded tube-side face. Each line is listed at its first place. "
            "Every ligament is classified too, on its narrowest section."
        )
        yield units.table(
            "Classification lines", lines, LINES, note=note, part="mesh", text_columns=3
        )


def _lines(results: Results) -> list[_NumberedLine]:
    """Returns the lines of the most detailed model, at a sweep's first point."""
    points = detailed_points(results.tables.classification_lines, swept_columns(results))
    if not points:
        return []
    model = most_detailed(line.model for line in points[0])
    lines = [line for line in points[0] if line.model == model]
    return [
        _NumberedLine(
            n, line, math.hypot(line.start_x, line.start_y), math.hypot(line.end_x, line.end_y)
        )
        for n, line in enumerate(lines, 1)
    ]


def _draw(
    sheet: Tubesheet,
    pressed: set[SideName],
    lines: list[_NumberedLine],
    is_meshed: bool,
    units: Units,
    figure: Any,
) -> None:
    figure.set_layout_engine("none")
    SectionDrawing(sheet, units.value(1.0, "mm"), units.name("mm")).draw(figure, "The section")
    half, detail = figure.axes
    half.set_position((0.01, 0.52, 0.98, 0.44))
    detail.set_position((0.01, 0.0, 0.98, 0.51))
    for name in sorted(pressed):
        _arrows(half, list(_pressure(sheet, name)), PRESSURE)
    _arrows(half, list(_forces(sheet)), FORCE)
    if is_meshed:
        _support(half, sheet)
    _classification_lines(detail, sheet, lines)


Arrow = tuple[float, float, float, float]  # its tip's radius and z, and its own size along those


def _arrow_length(sheet: Tubesheet) -> float:
    return 0.017 * sheet.plate.outer_diameter


def _outward(name: SideName) -> int:
    return -1 if name == "channel" else 1


def _arrows(panel: Any, arrows: list[Arrow], colour: str) -> None:
    if arrows:
        style = {"angles": "xy", "scale_units": "xy", "scale": 1, "pivot": "tip", "width": 0.002}
        panel.quiver(*np.transpose(arrows), color=colour, headwidth=4, zorder=4, **style)


def _pressure(sheet: Tubesheet, name: SideName) -> Iterator[Arrow]:
    size = _arrow_length(sheet)
    bore = sheet.sides[name].sealed_radius if name in sheet.sides else 0
    reach = bore - 1.3 * size if bore else sheet.plate.outer_diameter / 2
    for radius in np.linspace(0.03, 0.98, 14) * reach:
        yield radius, z_of(sheet, name, sheet.clad_thickness(name)), 0, -_outward(name) * size
    if name in sheet.cylinders:
        length = shown_length(sheet, name)
        for height in np.linspace(length, 0, max(int(length / size), 1), endpoint=False):
            yield bore, z_of(sheet, name, height), size, 0


def _forces(sheet: Tubesheet) -> Iterator[Arrow]:
    """Yields arrows for the cylinders' end loads, the gaskets and their bolts, and the tubes."""
    size = 1.6 * _arrow_length(sheet)
    for name, side in sheet.sides.items():
        outward = _outward(name)
        if not side.integral:
            yield (
                side.sealed_radius,
                z_of(sheet, name, sheet.plate.thickness / 12),
                0,
                -outward * size,
            )
            if side.bolt_circle_diameter:
                yield side.bolt_circle_diameter / 2, z_of(sheet, name, size), 0, outward * size
        elif sheet.exchanger or side.end_thrust or side.head == "hemisphere":
            z = z_of(sheet, name, shown_length(sheet, name) + size)
            yield sum(side.radii) / 2, z, 0, outward * size
    for share in (0.25, 0.55, 0.85) if sheet.exchanger else ():
        yield share * sheet.drilled_radius, z_of(sheet, "shell", size), 0, size


def _support(panel: Any, sheet: Tubesheet) -> None:
    support, size = sheet.support, _arrow_length(sheet) / 2
    if support.on_edge:
        place = (sheet.plate.outer_diameter / 2 + size, sheet.plate.thickness / 2)
        marker = "<"
    elif name := support.side:
        side = sheet.sides[name]
        height = shown_length(sheet, name) if side.integral else sheet.plate.thickness / 12
        radius = sum(side.radii) / 2 if side.integral else side.sealed_radius
        place = (radius, z_of(sheet, name, height + size))
        marker = "v^"[name == "shell"]
    else:
        return
    panel.plot(*place, marker, color="k", markersize=9, zorder=5)


def _classification_lines(panel: Any, sheet: Tubesheet, lines: list[_NumberedLine]) -> None:
    """Draws the lines in the detail, or else in the half section. Their numbers are staggered."""
    reaches = {
        name: shown_length(sheet, name) if name in sheet.cylinders else 0.0
        for name in ("channel", "shell")
    }
    left = sheet.drilled_radius - sheet.plate.thickness / 2
    box = {"boxstyle": "circle,pad=0.15", "facecolor": "w", "edgecolor": LINE, "linewidth": 0.6}
    for index, line, *radii in lines:
        radius = np.array(radii)
        z = np.array([line.start_z, line.end_z]) + sheet.plate.corrosion_tube_side
        is_shown = -reaches["channel"] <= z.mean() <= sheet.plate.thickness + reaches["shell"]
        if is_shown:
            drawn_in = panel if radius.min() > left else panel.figure.axes[0]
            drawn_in.plot(radius, z, color=LINE, linewidth=1.3, zorder=3)
            share = 0.5 if line.part != "plate" else 0.12 + 0.125 * (3 * index % 7)
            at = [(1 - share) * ends[0] + share * ends[1] for ends in (radius, z)]
            style = {"color": LINE, "fontsize": 7, "ha": "center", "va": "center", "zorder": 6}
            drawn_in.text(*at, str(index), bbox=box, **style)
