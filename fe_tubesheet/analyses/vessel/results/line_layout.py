"""Where a vessel's stress classification lines stand, whether or not the study asks for any."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ....meshing.grooves import Grooves
from ....meshing.ligament_graph import CLOSE, LigamentGraph
from ....meshing.neighbours import wide_gaps
from ....meshing.outline.profile import straight_length
from ....model.perforation.holes import along
from ....model.vessel.sides import SideName
from ....model.tubesheet import Tubesheet
from ..stresses import Roughness, Section

Point = tuple[float, ...]  # [radius, z], or [x, y, z]

JUNCTION_REACH = 2.5  # in √(R t) of a cylinder, at which the junction's bending has fallen to 4%
FAR = 0.8  # of a cylinder's length
CORNER_CLEARANCE = 0.01  # of the plate's thickness, since a sharp corner's stress has no bound
MOST_IN_GAPS = 40
MOST_IN_OPEN = 12
MOST_IN_GROOVE = 12  # between its ends


@dataclass(frozen=True)
class PlannedLine:
    section: Section
    start: Point
    end: Point
    at_toe: bool = False  # a fillet's points may belong to it


def _is_crowded(sheet: Tubesheet) -> bool:
    return sheet.clear_radius - sheet.drilled_radius < sheet.pattern.pitch


def _through_plate(sheet: Tubesheet, name: str, *place: float) -> PlannedLine:
    """Each is near a corner or a hole, where sampled stresses settle slowly."""
    in_free_region = len(place) == 1 and _is_crowded(sheet) and place[0] < sheet.clear_radius
    section = Section(name, roughness=Roughness.CROWDED_RIM if in_free_region else Roughness.CORNER)
    depths = {
        name: side.junction.depth_at(math.hypot(*place)) for name, side in sheet.cylinders.items()
    }
    start = depths.get("channel", 0.0)
    end = sheet.thickness - depths.get("shell", 0.0)
    return PlannedLine(section, (*place, start), (*place, end))


def _across_wall(sheet: Tubesheet, name: SideName, where: str, distance: float) -> PlannedLine:
    side = sheet.cylinders[name]
    inner, outer = side.junction.wall_at(distance)
    z = -distance if name == "channel" else sheet.thickness + distance
    near = distance < side.junction.height + JUNCTION_REACH * math.sqrt(outer * side.wall)
    roughness = Roughness.SMOOTH
    if near:
        roughness = Roughness.CROWDED_JUNCTION if _is_crowded(sheet) else Roughness.CORNER
    section = Section(f"{name} {where}", name, near, roughness)
    return PlannedLine(section, (inner, z), (outer, z))


def _just_inside(sheet: Tubesheet, radius: float) -> float:
    return radius - min(CORNER_CLEARANCE * sheet.thickness, (radius - sheet.drilled_radius) / 2)


def junction_lines(sheet: Tubesheet) -> Iterator[PlannedLine]:
    """Across each cylinder where it meets the plate, and through the plate just inside it.

    Where there is a fillet, they stand at its toes.
    """
    for name, side in sheet.sides.items():
        if side.integral:
            yield from (replace(line, at_toe=True) for line in _across_junction(sheet, name))
        if side.relief_groove:
            yield from (replace(line, at_toe=True) for line in _at_relief_groove(sheet, name))
            continue
        radius = _just_inside(sheet, side.sealed_radius)
        if side.fillet_radius:
            radius = side.junction.inner_toe
        # A toe may bound the equivalent solid, and its line must be in the solid metal.
        if side.fillet_radius or radius > sheet.equivalent_radius:
            radius = max(radius, sheet.equivalent_radius * (1 + 1e-6))
            yield replace(_through_plate(sheet, f"plate at the {name}", radius), at_toe=True)


def _across_junction(sheet: Tubesheet, name: SideName) -> Iterator[PlannedLine]:
    side = sheet.cylinders[name]
    junction, beyond = side.junction, 1e-6 * side.wall
    yield _across_wall(sheet, name, "at the plate", junction.rise + beyond)
    for which, rise in (("inner", junction.inner_rise), ("outer", junction.outer_rise)):
        if 0 < rise < junction.rise - CORNER_CLEARANCE * side.wall:
            yield _across_wall(sheet, name, f"at its {which} toe", rise)
    if side.hub and side.hub.length > junction.rise:
        yield _across_wall(sheet, name, "at the hub's end", side.hub.length + beyond)


def _at_relief_groove(sheet: Tubesheet, name: SideName) -> Iterator[PlannedLine]:
    """From each end of its floor through the plate, and through its outer wall if that is thin."""
    side = sheet.cylinders[name]
    edge = sheet.plate.outer_diameter / 2
    junction = side.junction
    inner, outer = (arc.centre[0] for arc in junction.inner_arcs)
    yield _through_plate(sheet, f"plate at the {name}'s relief groove", outer)
    if outer - inner > CORNER_CLEARANCE * sheet.thickness:
        yield _through_plate(sheet, f"plate at the inside of the {name}'s relief groove", inner)
    is_alone = all(each.radii[0] <= junction.bore for each in sheet.cylinders.values())
    if junction.inner_rise < 0 and edge - junction.bore < sheet.thickness and is_alone:
        line = _across_wall(sheet, name, "beside its relief groove", 0.0)
        z = -junction.inner_rise if name == "channel" else sheet.thickness + junction.inner_rise
        yield PlannedLine(line.section, (junction.bore, z), (edge, z))


def cylinder_lines(sheet: Tubesheet) -> Iterator[PlannedLine]:
    """Away from the plate and from the far end, and halfway round a hemisphere."""
    for name, side in sheet.cylinders.items():
        length = straight_length(sheet, name)
        if length:
            distance = FAR * length + (1 - FAR) * side.junction.height
            yield _across_wall(sheet, name, "away from the plate", distance)
        if side.head == "hemisphere":
            start, end = ((r * math.sqrt(0.5), -length - r * math.sqrt(0.5)) for r in side.radii)
            yield PlannedLine(Section("channel's head", name), start, end)


def rim_lines(sheet: Tubesheet) -> Iterator[PlannedLine]:
    """Beside the holes, halfway across, outside each cylinder, and at a supported edge."""
    pitch = sheet.pattern.pitch
    edge = sheet.plate.outer_diameter / 2
    inner = max(sheet.drilled_radius, sheet.equivalent_radius)
    width = sheet.clear_radius - inner
    if width > pitch:
        yield _through_plate(sheet, "rim beside the holes", inner + pitch / 4)
    if width > pitch / 10:
        yield _through_plate(sheet, "middle of the rim", inner + width / 2)
    for name, side in sheet.cylinders.items():
        radius = side.junction.outer_toe
        if not side.outer_fillet_radius:
            radius += CORNER_CLEARANCE * sheet.thickness
        if radius < edge - CORNER_CLEARANCE * sheet.thickness:
            yield replace(_through_plate(sheet, f"rim outside the {name}", radius), at_toe=True)
    if sheet.support.on_edge:
        yield _through_plate(sheet, "supported edge", _just_inside(sheet, edge))


def untubed_lines(
    sheet: Tubesheet, graph: LigamentGraph, grooves: Grooves
) -> Iterator[PlannedLine]:
    """Through the solid metal among the holes of a sector: lanes, windows and a solid centre."""
    if not (sheet.drilling.lanes or sheet.drilling.windows or sheet.drilling.holes):
        return
    places = np.vstack([_in_wide_gaps(graph), _in_open_metal(sheet, graph)]) * sheet.pattern.pitch
    for place in np.unique(places.round(6), axis=0):
        yield _under_any_groove(sheet, grooves, _name_of(sheet, graph, place), place)


def _under_any_groove(
    sheet: Tubesheet, grooves: Grooves, name: str, place: np.ndarray
) -> PlannedLine:
    line = _through_plate(sheet, name, *place)
    return replace(line, start=(*place, grooves.depth)) if grooves.covers(place[None])[0] else line


def groove_lines(sheet: Tubesheet, graph: LigamentGraph, grooves: Grooves) -> Iterator[PlannedLine]:
    """From the floor of each pass groove: along its middle, at each end, and nearest the axis."""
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
    """Unequal passes stress the channel along its whole length, and not only at the plate."""
    if "channel" in sheet.cylinders and sheet.holes.passes and sheet.holes.passes.differ:
        length = straight_length(sheet, "channel")
        for share in (0.1, 0.25, 0.5) if length else ():
            yield _across_wall(sheet, "channel", f"at {share:.0%} of its length", share * length)


def _in_wide_gaps(graph: LigamentGraph) -> np.ndarray:
    """In pitches. Where there are too many, the narrowest are kept, and others evenly by radius."""
    middles, widths = wide_gaps(graph.centres, graph.radii, graph.pairs)
    inside = graph.sector.contains(middles, CLOSE)
    middles, widths = middles[inside], widths[inside]
    if len(middles) <= MOST_IN_GAPS:
        return middles
    narrowest = np.argsort(widths.round(6), kind="stable")[: MOST_IN_GAPS // 4]
    evenly = np.linspace(0, len(middles) - 1, MOST_IN_GAPS - len(narrowest)).round().astype(int)
    return middles[np.union1d(narrowest, np.argsort(np.hypot(*middles.T))[evenly])]


def _in_open_metal(sheet: Tubesheet, graph: LigamentGraph) -> np.ndarray:
    """In pitches: the axis, each window's middle, and places that are far from every hole."""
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
    """After the lane or the window that holds the place, or any of its mirror images."""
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
