"""The description of a stress classification line, and the two ways of placing one."""

import math
from dataclasses import dataclass, field
from enum import Enum, IntEnum, auto

from ..model.tubesheet import Tubesheet
from ..model.vessel.sides import MetalPart, SideName

Point = tuple[float, ...]  # [radius, z] or [x, y, z], in mm

JUNCTION_REACH = 2.5  # in √(R t) of a cylinder, at which the junction's bending has fallen to 4%
CORNER_CLEARANCE = 0.01  # of the plate's thickness, since a sharp corner's stress has no bound


class Roughness(Enum):
    """A class of sections, by how slowly their stress converges as the mesh is refined."""

    SMOOTH = auto()
    CORNER = auto()  # it ends at a sharp corner, or may do
    # In 3D, holes that come within a pitch of a bore leave no room to grade the mesh towards it.
    CROWDED_JUNCTION = auto()  # the line across the cylinder there
    CROWDED_RIM = auto()  # and a line through the plate


@dataclass(frozen=True)
class Section:
    """A place where stress is linearised: a ligament, an equivalent plate's radius, or a line."""

    name: str
    part: MetalPart = "plate"
    at_junction: bool = False  # in a cylinder, within reach of the bending at the plate
    roughness: Roughness = Roughness.SMOOTH
    from_user: bool = False  # one of analysis.lines
    shown_only: bool = False  # a radius of the rim, where the lines stand for it
    in_core: bool = False  # a ligament that a hybrid recovers from its equivalent core
    # Of a line, once it is placed.
    length: float = field(default=0.0, compare=False)
    ends: tuple[tuple[float, ...], ...] = field(default=(), compare=False)  # x, y and z of each
    sharp_ends: tuple[bool, bool] = field(default=(False, False), compare=False)
    starts_in_groove: bool = field(default=False, compare=False)
    # Whether it crosses a cylinder of another metal, at the plate's fillet or in its hub.
    borders_plate: bool = field(default=False, compare=False)


class LineGroup(IntEnum):
    """The groups of lines, in the order in which the results list them."""

    JUNCTION = auto()
    USER = auto()
    WALL = auto()
    RIM = auto()
    OTHER = auto()


@dataclass(frozen=True)
class PlannedLine:
    """A classification line before it is placed in a mesh."""

    section: Section
    start: Point
    end: Point
    at_toe: bool = False  # whether a fillet's points may belong to it
    group: LineGroup = LineGroup.OTHER


def _is_crowded(sheet: Tubesheet) -> bool:
    """Whether the holes come within a pitch of a bore or a gasket."""
    return sheet.clear_radius - sheet.drilled_radius < sheet.pattern.pitch


def through_plate(sheet: Tubesheet, name: str, *place: float) -> PlannedLine:
    """Returns a line through the plate at a radius, or at x and y [mm].

    Every such line is near a corner or a hole, where sampled stresses converge slowly.
    """
    in_free_region = len(place) == 1 and _is_crowded(sheet) and place[0] < sheet.clear_radius
    section = Section(name, roughness=Roughness.CROWDED_RIM if in_free_region else Roughness.CORNER)
    depths = {
        name: side.junction.depth_at(math.hypot(*place)) for name, side in sheet.cylinders.items()
    }
    start = depths.get("channel", 0.0)
    end = sheet.thickness - depths.get("shell", 0.0)
    return PlannedLine(section, (*place, start), (*place, end))


def across_wall(sheet: Tubesheet, name: SideName, where: str, distance: float) -> PlannedLine:
    """Returns a line across a cylinder's wall, at a distance from the plate's face [mm]."""
    side = sheet.cylinders[name]
    inner, outer = side.junction.wall_at(distance)
    z = -distance if name == "channel" else sheet.thickness + distance
    near = distance < side.junction.height + JUNCTION_REACH * math.sqrt(outer * side.wall)
    roughness = Roughness.SMOOTH
    if near:
        roughness = Roughness.CROWDED_JUNCTION if _is_crowded(sheet) else Roughness.CORNER
    section = Section(f"{name} {where}", name, near, roughness)
    return PlannedLine(section, (inner, z), (outer, z))


def just_inside(sheet: Tubesheet, radius: float) -> float:
    """Returns a radius a little inside this one, which is clear of a corner there [mm]."""
    return radius - min(CORNER_CLEARANCE * sheet.thickness, (radius - sheet.drilled_radius) / 2)
