"""A tubesheet when it is new, and when its allowances have corroded away."""

import math
from enum import StrEnum

from ..options import Line
from ..tubesheet import Tubesheet
from .sides import Side, SideName


class Condition(StrEnum):
    CORRODED = "corroded"
    NEW = "new"


def conditions(sheet: Tubesheet) -> list[Condition]:
    """Those that differ, the corroded one first. With no allowance, a vessel stays new."""
    joint = sheet.shell.expansion_joint if sheet.shell else None
    joint_corrodes = joint and joint.stiffness_corroded not in (None, joint.stiffness)
    if sheet.plate.corrosion or joint_corrodes or any(map(sheet.bore_allowance, sheet.walls)):
        return [Condition.CORRODED, Condition.NEW]
    return [Condition.NEW]


def _corroded_side(sheet: Tubesheet, name: SideName) -> Side:
    return sheet.sides[name].corroded(sheet.bore_loss(name), sheet.face_loss(name))


def corroded(sheet: Tubesheet) -> Tubesheet:
    """With wider bores. The plate keeps its allowances, which `Tubesheet.thickness` deducts."""
    sides: dict[str, Side] = {name: _corroded_side(sheet, name) for name in sheet.walls}
    return sheet.model_copy(update=sides)


def new(sheet: Tubesheet) -> Tubesheet:
    """With no allowance taken off. A groove's floor stays where it is."""
    plate = sheet.plate
    groove = plate.groove_depth + plate.corrosion_tube_side if plate.groove_depth else 0.0
    whole = {"corrosion_tube_side": 0.0, "corrosion_shell_side": 0.0, "groove_depth": groove}
    sides: dict[str, Side] = {
        name: side.model_copy(update={"corrosion": 0.0}) for name, side in sheet.walls.items()
    }
    return sheet.model_copy(update={"plate": plate.model_copy(update=whole), **sides})


def in_condition(sheet: Tubesheet, condition: Condition) -> Tubesheet:
    return corroded(sheet) if condition is Condition.CORRODED else new(sheet)


def line_in_condition(sheet: Tubesheet, condition: Condition, line: Line) -> Line:
    """A line is given on the corroded plate and the new cylinders. Its ends follow the metal."""
    move = _onto_corroded_bore if condition is Condition.CORRODED else _onto_new_plate
    return line.model_copy(update={"start": move(sheet, line.start), "end": move(sheet, line.end)})


def _onto_new_plate(sheet: Tubesheet, point: tuple[float, ...]) -> tuple[float, ...]:
    *plan, z = point
    share = min(max(z / sheet.thickness, 0), 1)
    return (*plan, z + share * sheet.plate.corrosion)


def _onto_corroded_bore(sheet: Tubesheet, point: tuple[float, ...]) -> tuple[float, ...]:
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
    bore, _ = _corroded_side(sheet, name).junction.wall_at(height)
    if not 0.99 * when_new < radius < bore:
        return point
    return (*(x * bore / radius for x in plan), centre + (z - centre) * bore / radius)
