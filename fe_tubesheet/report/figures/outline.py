"""A tubesheet's section as it is drawn, before corrosion: polygons in radius and z."""

import math

import numpy as np

from ...model.tubesheet import Tubesheet
from ...model.vessel.junction import Point
from ...model.vessel.sides import SIDES, SideName

ON_ARC = 24  # points


def z_of(sheet: Tubesheet, name: SideName, height: float) -> float:
    """Returns the z [mm] of a point that is `height` [mm] outside the face on one side."""
    return -height if name == "channel" else sheet.plate.thickness + height


def shown_length(sheet: Tubesheet, name: SideName) -> float:
    """Returns the drawn length [mm] of a cylinder, which is cut off beyond its junction."""
    side = sheet.cylinders[name]
    length = 1.15 * side.junction.height + max(side.wall, 0.6 * sheet.plate.thickness)
    return min(length, side.length or math.inf)


def _face(sheet: Tubesheet, name: SideName) -> list[Point]:
    """Returns a face's points from the axis to the edge, as radius and height [mm]."""
    path = [(0.0, 0.0)]
    if name in sheet.cylinders:
        side, length = sheet.cylinders[name], shown_length(sheet, name)
        junction = side.junction
        path.append((junction.inner_toe, 0.0))
        path += [point for arc in junction.inner_arcs for point in arc.points(ON_ARC)]
        if side.is_sphere:
            turns = np.linspace(0, math.asin(min(length / side.radii[1], 0.7)), ON_ARC)
            path += [(junction.bore * math.cos(t), junction.bore * math.sin(t)) for t in turns]
            path += [
                (junction.outside * math.cos(t), junction.outside * math.sin(t))
                for t in turns[::-1]
            ]
        else:
            path += [(junction.bore, length), (junction.outside, length)]
        if junction.hub:
            path.append((junction.outside, junction.hub.length))
        path += junction.outer_arc.points(ON_ARC) if junction.outer_arc else [(junction.foot, 0.0)]
    return [*path, (sheet.plate.outer_diameter / 2, 0.0)]


def metal_outline(sheet: Tubesheet) -> np.ndarray:
    """Returns the outline [mm] of the base metal and its cylinders, on one side of the axis."""
    tube_side, shell_side = (
        [(radius, z_of(sheet, name, height)) for radius, height in _face(sheet, name)]
        for name in SIDES
    )
    return np.array(tube_side + shell_side[::-1])


def band(
    sheet: Tubesheet, name: SideName, radii: tuple[float, float], heights: tuple[float, float]
) -> np.ndarray:
    """Returns a rectangle between two radii, and between two heights above a face [mm]."""
    low, high = (z_of(sheet, name, height) for height in heights)
    return np.array([(radii[0], low), (radii[1], low), (radii[1], high), (radii[0], high)])
