"""The vessel's outline in radius and z, shared by the axisymmetric and the 3D model."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeVar

import numpy as np

from ...fem.mesh import Mesh
from ...model.fit import SAME_DIAMETER
from ...model.tubesheet import Tubesheet
from ...model.vessel.pass_grooves import pass_grooves
from ...model.vessel.sides import SIDES, MetalPart, SideName
from ...parts.cylinder import straight_length
from ..spacing import GROWTH, graded, paired

# The stress is singular where a cylinder meets the plate, and that rules the error in deflection.
# Elements start this small there, as a share of the wall, and grow fast.
CORNER = 1 / 40
SHAPED_GROWTH = 0.8  # of elements with the distance from a fillet, whose peak is wanted
ON_TOE = 0.1  # an element's size beside a fillet, as a share of its radius
# A hemisphere ends at this latitude, in a ring that carries its membrane stress.
POLE = math.radians(80)
PLATE, CORE, CHANNEL, SHELL, CLADDING, CLAD_CORE = range(6)
# The parts that carry load; and each element's metal, as `Tubesheet.metal_of` names it.
JUDGED_PARTS: dict[int, MetalPart] = {PLATE: "plate", CHANNEL: "channel", SHELL: "shell"}
PARTS = {
    PLATE: "plate",
    CORE: "plate",
    CHANNEL: "channel",
    SHELL: "shell",
    CLADDING: "cladding",
    CLAD_CORE: "cladding",
}
Heights = TypeVar("Heights", float, np.ndarray)


def fluid_section(sheet: Tubesheet, name: SideName) -> float:
    """Returns the fluid's area beyond a face, on a half-plane through the axis [mm²]."""
    side = sheet.cylinders.get(name)
    clad = sheet.clad_thickness(name) * sheet.clad_radius(name)
    if side is None:
        return -clad
    bore = side.radii[0]
    in_head = bore**2 * POLE / 2 if side.head == "hemisphere" else 0.0
    return bore * straight_length(sheet, name) + in_head + side.junction.wetted_area - clad


@dataclass(frozen=True)
class Profile:
    """The element sizes and positions along the vessel's outline [mm].

    `skin` is the depth that the quickest change of temperature reaches.
    """

    sheet: Tubesheet
    refinement: float
    skin: float = math.inf
    steps: bool = False  # whether counterbores and pass grooves are meshed

    @property
    def tolerance(self) -> float:
        return SAME_DIAMETER * self.sheet.plate.outer_diameter * 0.6

    @property
    def rounding(self) -> float:
        """The distance within which two points are taken as one [mm]."""
        return 1e-10 * self.sheet.plate.outer_diameter

    def z_of(self, name: SideName, height: Heights) -> Heights:
        """Returns z at a height above a side's face [mm]."""
        return 0.0 - height if name == "channel" else self.sheet.thickness + height

    @property
    def gauge_level(self) -> float:
        """The z at which the rim's deflection is read: mid-thickness, unless a groove is near."""
        tube_side, shell_side = self.sheet.relief_depths
        if max(tube_side, shell_side) < 0.4 * self.sheet.thickness:
            return self.sheet.thickness / 2
        return (tube_side + self.sheet.thickness - shell_side) / 2

    def marks(self, name: SideName) -> list[float]:
        """Returns the radii on a face at which a gasket or a bolt circle needs nodes [mm]."""
        seats = [seat for part in self.sheet.parts for seat in part.seats()]
        return [radius for seat in seats if seat.face == name for radius in seat.radii]

    def corner_size(self, wall: float) -> float:
        """Returns the size of the first element where a wall this thick meets the plate [mm]."""
        return min(CORNER * min(wall, self.sheet.thickness), self.skin)

    def _toe_size(self, name: SideName) -> float:
        """Returns the length of a shaped wall's first element beyond the toes [mm]."""
        side = self.sheet.cylinders[name]
        junction, sizes = side.junction, [side.wall / 6]
        for arc in junction.arcs:
            top = max(arc.first[1], arc.last[1])
            sizes.append(ON_TOE * arc.radius + (junction.rise - top) / 3)
        if any(height == 0 for _, height in self.sheet.sharp_corners(name).values()):
            sizes.append(self.corner_size(side.wall) + junction.rise / 3)
        return min(sizes)

    def radii(self, start: float, first_size: float) -> np.ndarray:
        """Returns the element ends from `start` to the edge, with one at each wall and seat [mm].

        A shaped rim is meshed freely, and they stop a little short of it.
        """
        sheet, thickness = self.sheet, self.sheet.thickness
        edge = sheet.plate.outer_diameter / 2
        largest = min(2 * thickness, edge / 4)
        if sheet.is_shaped:
            # A cladding and a pass groove lie in the regular elements, so then those go all the
            # way.
            short_by = (
                0.0 if sheet.cladding or (self.steps and pass_grooves(sheet)) else thickness / 2
            )
            room = sheet.clear_radius - short_by - start
            if room < max(short_by / 2, self.tolerance):
                return np.array([start])
            return start + graded(room, first_size, thickness / 3, largest, self.refinement)
        stations = [(start, first_size), (edge, thickness / 2)]
        if sheet.support.at == "clamped_edge":
            stations.append((edge, CORNER * thickness))
        for part in sheet.parts:
            stations += [(radius, self.corner_size(wall)) for radius, wall in part.corners()]
            stations += [(radius, thickness / 4) for seat in part.seats() for radius in seat.radii]
        merged = [stations[0]]
        for radius, size in sorted(stations):
            if radius - merged[-1][0] < self.tolerance:
                merged[-1] = (merged[-1][0], min(size, merged[-1][1]))
            else:
                merged.append((radius, size))
        spans = [
            inner + graded(outer - inner, first, last, largest, self.refinement)[1:]
            for (inner, first), (outer, last) in pairwise(merged)
        ]
        return np.concatenate([[start], *spans])

    def along(self, name: SideName) -> np.ndarray:
        """Returns the element ends from a face, through any cladding and any cylinder [mm]."""
        clad = self.sheet.clad_thickness(name)
        ends = self._along_cylinder(name)
        if not clad:
            return ends
        side = self.sheet.cylinders.get(name)
        first = self.corner_size(side.wall) if side and not side.junction.rise else clad
        # A cladding seldom conducts as well as its base metal, so its heated skin is thinner.
        layers = graded(clad, first, min(clad, self.skin / 2), math.inf, self.refinement)
        kept = [ends[-1]]
        if side:
            kept += [side.junction.rise, side.hub.length if side.hub else 0.0]
        for height in kept:
            layers[abs(layers - height) < self.tolerance] = height
        return np.union1d(layers, np.append(ends[ends > 1.2 * clad], kept))

    def _along_cylinder(self, name: SideName) -> np.ndarray:
        """Returns a cylinder's element ends. A hemisphere's are along its unrolled middle."""
        if name not in self.sheet.cylinders:
            return np.zeros(1)
        side = self.sheet.cylinders[name]
        length = straight_length(self.sheet, name)
        decay = math.sqrt(side.wall * side.radii[1])  # of a cylinder's edge bending
        first, middle = self.corner_size(side.wall), sum(side.radii) / 2
        ends = np.zeros(1)
        if length:
            rise, hub = side.junction.rise, side.hub
            stations = [(rise, self._toe_size(name) if side.is_shaped else first), (length, decay)]
            if hub and hub.length > rise + self.tolerance:
                stations.insert(1, (hub.length, side.wall / 8))
            ends = np.unique([0.0, rise])
            largest = math.inf
            growth = 0.9
            if side.is_shaped:
                largest, growth = max(decay, length / 20), SHAPED_GROWTH
            for (start, size), (end, last) in pairwise(stations):
                span = graded(end - start, size, last, largest, self.refinement, growth)
                ends = np.concatenate([ends, start + span[1:-1], [end]])
        if side.head == "hemisphere":
            first = min(first + 0.9 * length, decay / 2)
            arc = graded(POLE * middle, first, middle / 10, middle / 6, self.refinement, growth=0.9)
            ends = np.concatenate([ends, length + arc[1:]])
        return ends

    def _half_levels(self, name: SideName) -> np.ndarray:
        """Returns the element ends from a face to mid-thickness [mm].

        A fillet that is close to the holes needs more layers.
        """
        sheet = self.sheet
        first, growth = min(CORNER * sheet.thickness, self.skin), GROWTH
        if name in sheet.cylinders and (arcs := sheet.cylinders[name].junction.inner_arcs):
            room = sheet.flat_radius(name) - max(sheet.drilled_radius, sheet.equivalent_radius)
            # About the distance from the last layers to the fillet's middle.
            distance = arcs[0].radius / 2 + max(room - sheet.pattern.pitch, 0) / 2
            if distance < sheet.thickness / 4:
                first, growth = min(first, distance / 3), SHAPED_GROWTH
        return graded(sheet.thickness / 2, first, math.inf, math.inf, self.refinement, growth)

    def plate_levels(self) -> np.ndarray:
        """Returns the element ends through the plate, with one at its middle and at any step."""
        sheet, thickness = self.sheet, self.sheet.thickness
        step = sheet.drilling.counterbore
        half, other = map(self._half_levels, SIDES)
        plate = np.concatenate([half, thickness - other[-2::-1]])
        floors = [step.depth if step.side == "tube" else thickness - step.depth] if step else []
        floors += [sheet.plate.groove] if pass_grooves(sheet) else []
        fixed = [0.0, half[-1], thickness]
        for at in floors if self.steps else ():
            nearest = abs(plate - at).argmin()
            if plate[nearest] not in fixed or abs(plate[nearest] - at) < 1e-9 * at:
                plate[nearest] = at
            plate = np.union1d(plate, [at])
            fixed.append(at)
        return paired(plate) if sheet.is_shaped else plate

    def levels(self) -> np.ndarray:
        """Returns the element ends along z, in the channel, the plate and the shell [mm]."""
        channel, shell = (self.z_of(name, self.along(name)[1:]) for name in SIDES)
        return np.concatenate([channel[::-1], self.plate_levels(), shell])

    def is_metal(self, radius: np.ndarray, z: np.ndarray) -> np.ndarray:
        """Returns whether the elements with these centres are in the metal, ignoring the holes."""
        metal = np.zeros(np.broadcast(radius, z).shape, dtype=bool)
        for part in self.sheet.parts:
            for inner, outer, bottom, top in part.blocks():
                metal |= (inner < radius) & (radius < outer) & (bottom < z) & (z < top)
        return metal

    def rounded(self, mesh: Mesh) -> Mesh:
        """Returns the mesh with the channel's unrolled head bent into its hemisphere."""
        channel = self.sheet.cylinders.get("channel")
        if channel is None or channel.head != "hemisphere":
            return mesh
        points, straight = mesh.points.copy(), channel.length or 0.0
        latitude = np.maximum(-points[:, -1] - straight, 0) / (sum(channel.radii) / 2)
        radius = np.linalg.norm(points[:, :-1], axis=1)
        points[:, -1] = np.where(latitude > 0, -straight - radius * np.sin(latitude), points[:, -1])
        points[:, :-1] *= np.cos(latitude)[:, None]
        return mesh.moved(points).checked()
