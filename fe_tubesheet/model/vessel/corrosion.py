"""A tubesheet when it is new, and when its allowances have corroded away."""

import math
from enum import StrEnum

from ..options import Line
from ..tubesheet import Tubesheet
from .sides import SideName


class Condition(StrEnum):
    """The state of a vessel: with its corrosion allowances lost, or as built."""

    CORRODED = "corroded"
    NEW = "new"


def conditions(sheet: Tubesheet) -> list[Condition]:
    """Returns the conditions that differ, corroded first. With no allowance, a vessel stays new."""
    if any(part.corrodes for part in sheet.parts):
        return [Condition.CORRODED, Condition.NEW]
    return [Condition.NEW]


def corroded(sheet: Tubesheet) -> Tubesheet:
    """Returns the sheet with every part corroded."""
    for part in sheet.parts:
        sheet = part.corroded(sheet)
    return sheet


def new(sheet: Tubesheet) -> Tubesheet:
    """Returns the sheet with no allowance deducted from any part."""
    for part in sheet.parts:
        sheet = part.new(sheet)
    return sheet


def in_condition(sheet: Tubesheet, condition: Condition) -> Tubesheet:
    """Returns the sheet as it is when corroded, or when new."""
    return corroded(sheet) if condition is Condition.CORRODED else new(sheet)


def line_in_condition(sheet: Tubesheet, condition: Condition, line: Line) -> Line:
    """Returns a user's line with its ends moved onto the metal of that condition.

    A line is given on the corroded plate and on the new cylinders.
    """
    move = _onto_corroded_bore if condition is Condition.CORRODED else _onto_new_plate
    return line.model_copy(update={"start": move(sheet, line.start), "end": move(sheet, line.end)})


def _onto_new_plate(sheet: Tubesheet, point: tuple[float, ...]) -> tuple[float, ...]:
    """Returns a point [mm] moved from the corroded plate to the same relative depth when new."""
    *plan, z = point
    share = min(max(z / sheet.thickness, 0), 1)
    return (*plan, z + share * sheet.plate.corrosion)


def _onto_corroded_bore(sheet: Tubesheet, point: tuple[float, ...]) -> tuple[float, ...]:
    """Returns a point [mm] moved out to the corroded bore, if its metal has corroded away."""
    *plan, z = point
    name: SideName = "channel" if z < 0 else "shell"
    if 0 <= z <= sheet.thickness or name not in sheet.cylinders:
        return point
    side = sheet.cylinders[name]
    # A head's radius runs from its centre, and a cylinder's from the axis.
    centre = max(z, -(side.length or 0)) if side.head == "hemisphere" else z
    radius = math.hypot(*plan, z - centre)
    height = max(-z, z - sheet.thickness)
    when_new, _ = side.junction.wall_at(height)
    bore, _ = corroded(sheet).sides[name].junction.wall_at(height)
    if not 0.99 * when_new < radius < bore:
        return point
    return (*(x * bore / radius for x in plan), centre + (z - centre) * bore / radius)
