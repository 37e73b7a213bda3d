"""The automatic classification lines that only a 3D model has: in lanes, grooves and passes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ....meshing.grooves import Grooves
from ....meshing.ligament_graph import CLOSE, LigamentGraph
from ....meshing.neighbours import wide_gaps
from ....parts.cylinder import straight_length
from ....model.perforation.holes import along
from ....model.vessel.sides import SideName
from ....model.tubesheet import Tubesheet
from ....parts.lines import PlannedLine, across_wall, through_plate


MOST_IN_GAPS = 40
MOST_IN_OPEN = 12
MOST_IN_GROOVE = 12  # between its ends






















def untubed_lines(
    sheet: Tubesheet, graph: LigamentGraph, grooves: Grooves
) -> Iterator[PlannedLine]:
    """Yields lines through the solid metal among the holes: lanes, windows and the centre."""
    if not (sheet.drilling.lanes or sheet.drilling.windows or sheet.drilling.holes):
        return
    places = np.vstack([_in_wide_gaps(graph), _in_open_metal(sheet, graph)]) * sheet.pattern.pitch
    for place in np.unique(places.round(6), axis=0):
        yield _under_any_groove(sheet, grooves, _name_of(sheet, graph, place), place)


def _under_any_groove(
    sheet: Tubesheet, grooves: Grooves, name: str, place: np.ndarray
) -> PlannedLine:
    line = through_plate(sheet, name, *place)
    return replace(line, start=(*place, grooves.depth)) if grooves.covers(place[None])[0] else line


def groove_lines(sheet: Tubesheet, graph: LigamentGraph, grooves: Grooves) -> Iterator[PlannedLine]:
    """Yields lines from each pass groove's floor: along its middle, and at each end."""
    placed = set()
    for strip in grooves.strips:
        half = math.sqrt(max(grooves.straight**2 - (abs(strip.offset) + strip.width / 2) ** 2, 0))
        # A groove's end is a sharp corner, and the lines keep half its width away.
        first = max(strip.start, -half) + strip.width / 2
        last = min(strip.end, half) - strip.width / 2
        step = max(sheet.pattern.pitch, (last - first) / (2 * MOST_IN_GROOVE))
        between = step * np.arange(math.ceil(first / step), math.floor(last / step) + 1)
        places = strip.at(np.concatenate([[first], between, [last]])).round(6) + 0.0
        name = "pass groove" if len(sheet.drilling.lanes) == 1 else f"pass groove {strip.lane}"
        for place in places[graph.sector.contains(places, 1e-5) & grooves.covers(places)]:
            if tuple(place) not in placed:
                placed.add(tuple(place))
                yield _under_any_groove(sheet, grooves, name, place)


def lines_along_partitions(sheet: Tubesheet) -> Iterator[PlannedLine]:
    """Yields lines along the channel, whose whole length unequal passes stress."""
    if "channel" in sheet.cylinders and sheet.holes.passes and sheet.holes.passes.differ:
        length = straight_length(sheet, "channel")
        for share in (0.1, 0.25, 0.5) if length else ():
            yield across_wall(sheet, "channel", f"at {share:.0%} of its length", share * length)


def _in_wide_gaps(graph: LigamentGraph) -> np.ndarray:
    """Returns the middles of the wide gaps between holes [pitches], shape (gaps, 2).

    Where there are too many, the narrowest are kept, and others evenly by radius.
    """
    middles, widths = wide_gaps(graph.centres, graph.radii, graph.pairs)
    inside = graph.sector.contains(middles, CLOSE)
    middles, widths = middles[inside], widths[inside]
    if len(middles) <= MOST_IN_GAPS:
        return middles
    narrowest = np.argsort(widths.round(6), kind="stable")[: MOST_IN_GAPS // 4]
    evenly = np.linspace(0, len(middles) - 1, MOST_IN_GAPS - len(narrowest)).round().astype(int)
    return middles[np.union1d(narrowest, np.argsort(np.hypot(*middles.T))[evenly])]


def _in_open_metal(sheet: Tubesheet, graph: LigamentGraph) -> np.ndarray:
    """Returns the axis, each window's middle, and places far from every hole [pitches]."""
    pitch = sheet.pattern.pitch
    reach = sheet.drilled_radius / sheet.pattern.pitch
    chosen = []
    axis = np.zeros((1, 2))
    if graph.hole_at(axis)[1][0] > 0.75 - graph.radii.min():  # more than any even pattern leaves
        chosen.append(axis[0])
    for window in sheet.drilling.windows:
        last_row = (along(graph.centres, window.angle) + graph.radii).max()
        middle = (last_row + sheet.clear_radius / pitch) / 2
        angle = math.radians(window.angle)
        chosen.append(middle * np.array([math.cos(angle), math.sin(angle)]))

    steps = np.linspace(-reach, reach, 81)
    grid = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
    grid = grid[(np.hypot(*grid.T) < reach) & graph.sector.contains(grid, CLOSE)]
    clearance = graph.hole_at(grid)[1]
    for _ in range(MOST_IN_OPEN):
        if not len(grid) or clearance.max() < 1:
            break
        place = grid[clearance.argmax()]
        chosen.append(place)
        clearance = np.minimum(clearance, np.hypot(*(grid - place).T))
    return np.reshape(chosen, (-1, 2))


def _name_of(sheet: Tubesheet, graph: LigamentGraph, place: np.ndarray) -> str:
    """Returns a line's name, after the lane or window that holds it or one of its mirror images."""
    images = place @ graph.sector.images()
    centres = sheet.holes.centres
    lanes = sheet.drilling.lanes
    windows = sheet.drilling.windows
    for number, lane in enumerate(lanes, 1):
        aside = abs(along(images, lane.angle + 90) - lane.offset)
        if aside.min() < abs(along(centres, lane.angle + 90) - lane.offset).min():
            return "lane" if len(lanes) == 1 else f"lane {number}"
    for number, window in enumerate(windows, 1):
        if along(images, window.angle).max() > along(centres, window.angle).max():
            return "window" if len(windows) == 1 else f"window {number}"
    return "solid centre" if math.hypot(*place) < sheet.holes.radii.min() / 2 else "untubed area"
