"""The wall of the channel or of the shell, which is integral with the plate or beyond a gasket."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ..model.fit import LEAST_CLEARANCE, SAME_DIAMETER
from ..model.loading.loads import LoadCase
from ..model.tubesheet import Tubesheet
from ..model.vessel.junction_fit import require_junction
from ..model.vessel.sides import SideName
from .lines import CORNER_CLEARANCE, LineGroup, PlannedLine, Section, across_wall, through_plate
from .part import Block, ConflictCheck, Corner, RingLoad
from .side import SidePart, end_thrust

FAR = 0.8  # of a cylinder's length, at which its line away from the plate stands


def straight_length(sheet: Tubesheet, name: SideName) -> float:
    """Returns the meshed length of an integral cylinder, without any head [mm].

    If no length is given, it is long enough for the junction's bending to die away.
    """
    side = sheet.cylinders[name]
    if side.head == "hemisphere":
        return side.length or 0.0
    length = side.length or side.junction.height + 5 * math.sqrt(side.wall * side.radii[1])
    if name == "shell" and sheet.exchanger == "fixed" and sheet.tubes and sheet.tubes.length:
        return min(length, 0.45 * sheet.tubes.length)  # springs stand for the rest
    return length


class Cylinder(SidePart):
    """A wall whose bore corrodes. A fixed exchanger's shell is also a spring beyond the mesh."""

    @property
    def corrodes(self) -> bool:
        return bool(self.sheet.bore_allowance(self.name))

    def corroded(self, sheet: Tubesheet) -> Tubesheet:
        losses = self.sheet.bore_loss(self.name), self.sheet.face_loss(self.name)
        return sheet.model_copy(update={self.name: sheet.sides[self.name].corroded(*losses)})

    def new(self, sheet: Tubesheet) -> Tubesheet:
        side = sheet.sides[self.name].model_copy(update={"corrosion": 0.0})
        return sheet.model_copy(update={self.name: side})

    @property
    def spring_length(self) -> float:
        """The length from the mesh's end to the exchanger's middle, or 0 for the channel [mm]."""
        if self.name != "shell":
            return 0.0
        assert self.sheet.tubes and self.sheet.tubes.length
        meshed = straight_length(self.sheet, self.name) if self.is_meshed else 0.0
        return self.sheet.tubes.length / 2 - meshed

    def _modulus(self, temperature: float | None) -> float:
        return float(self.sheet.metal_of(self.name).at("youngs_modulus", temperature))

    def shell_flexibility(self, temperature: float | None) -> float:
        return self.spring_length / (self._modulus(temperature) * self.side.wall_area)

    def pressure_growth(self, case: LoadCase, temperature: float | None) -> float:
        bore = math.pi * self.side.radii[0] ** 2
        # By Lamé, the sum of these two stresses is the same throughout the wall.
        hoop_and_radial = 2 * case.pressure(self.name) * bore / self.side.wall_area
        nu = self.sheet.metal_of(self.name).poissons_ratio
        return -nu * hoop_and_radial / self._modulus(temperature) * self.spring_length

    def thermal_growth(self, temperature: float) -> float:
        metal, assembly = self.sheet.metal_of(self.name), self.sheet.assembly_temperature
        return self.spring_length * float(metal.thermal_strain(temperature, assembly))


class GasketedCylinder(Cylinder):
    """A wall beyond a gasket, which no mesh has."""

    @property
    def is_present(self) -> bool:
        return super().is_present and not self.side.integral and self.side.has_wall


class IntegralCylinder(Cylinder):
    """A wall that is welded to the plate, with any hub, fillets, relief groove and hemisphere."""

    is_meshed = True

    @property
    def is_present(self) -> bool:
        return super().is_present and self.side.integral

    def conflicts(self) -> list[ConflictCheck]:
        return [partial(self.side.check, self.name), self._require_on_plate]

    def _require_on_plate(self) -> None:
        if self.side.has_wall:  # or else the side's own check says what it lacks
            key = "outer_diameter" if self.side.outer_diameter else "inner_diameter plus two walls"
            self.require_within_plate(key, 2 * self.side.radii[1])

    def detail_conflicts(self) -> list[ConflictCheck]:
        return [self._require_junction]

    def _require_junction(self) -> None:
        if self.side.is_shaped:
            clearance = LEAST_CLEARANCE * self.sheet.pattern.pitch
            slack = SAME_DIAMETER * self.sheet.plate.outer_diameter / 2
            require_junction(self.sheet, self.name, clearance, slack)

    def blocks(self) -> Iterator[Block]:
        ends = (-math.inf, 0.0) if self.name == "channel" else (self.sheet.thickness, math.inf)
        yield Block(*self.side.radii, *ends)

    def corners(self) -> list[Corner]:
        return [Corner(radius, self.side.wall) for radius in self.side.radii]

    def ring_loads(self, case: LoadCase) -> Iterator[RingLoad]:
        yield RingLoad(self.name, end_thrust(self.sheet, self.name, case))

    def lines(self) -> Iterator[PlannedLine]:
        in_plate = self._at_relief_groove() if self.side.relief_groove else self.line_inside()
        for line in (*self._across_junction(), *in_plate):
            yield replace(line, at_toe=True, group=LineGroup.JUNCTION)
        for line in self._away_from_plate():
            yield replace(line, group=LineGroup.WALL)
        for line in self._outside_wall():
            yield replace(line, at_toe=True, group=LineGroup.RIM)

    def _across_junction(self) -> Iterator[PlannedLine]:
        """Yields the lines across the wall at the plate, at each toe and at the end of a hub."""
        side, across = self.side, partial(across_wall, self.sheet, self.name)
        junction, beyond = side.junction, 1e-6 * side.wall
        yield across("at the plate", junction.rise + beyond)
        for which, rise in (("inner", junction.inner_rise), ("outer", junction.outer_rise)):
            if 0 < rise < junction.rise - CORNER_CLEARANCE * side.wall:
                yield across(f"at its {which} toe", rise)
        if side.hub and side.hub.length > junction.rise:
            yield across("at the hub's end", side.hub.length + beyond)

    def _at_relief_groove(self) -> Iterator[PlannedLine]:
        """Yields the lines from each end of the groove's floor, and across a thin outer wall."""
        sheet, name, junction = self.sheet, self.name, self.side.junction
        edge = sheet.plate.outer_diameter / 2
        inner, outer = (arc.centre[0] for arc in junction.inner_arcs)
        yield through_plate(sheet, f"plate at the {name}'s relief groove", outer)
        if outer - inner > CORNER_CLEARANCE * sheet.thickness:
            yield through_plate(sheet, f"plate at the inside of the {name}'s relief groove", inner)
        is_outermost = all(side.radii[0] <= junction.bore for side in sheet.cylinders.values())
        if junction.inner_rise < 0 and edge - junction.bore < sheet.thickness and is_outermost:
            line = across_wall(sheet, name, "beside its relief groove", 0.0)
            z = -junction.inner_rise if name == "channel" else sheet.thickness + junction.inner_rise
            yield PlannedLine(line.section, (junction.bore, z), (edge, z))

    def _away_from_plate(self) -> Iterator[PlannedLine]:
        """Yields a line clear of the plate and of the far end, and one halfway round a head."""
        side, length = self.side, straight_length(self.sheet, self.name)
        if length:
            distance = FAR * length + (1 - FAR) * side.junction.height
            yield across_wall(self.sheet, self.name, "away from the plate", distance)
        if side.head == "hemisphere":
            start, end = ((r * math.sqrt(0.5), -length - r * math.sqrt(0.5)) for r in side.radii)
            yield PlannedLine(Section("channel's head", self.name), start, end)

    def _outside_wall(self) -> Iterator[PlannedLine]:
        """Yields the line through the rim just outside the wall, if the rim reaches that far."""
        clearance = CORNER_CLEARANCE * self.sheet.thickness
        radius = self.side.junction.outer_toe
        if not self.side.outer_fillet_radius:
            radius += clearance
        if radius < self.sheet.plate.outer_diameter / 2 - clearance:
            yield through_plate(self.sheet, f"rim outside the {self.name}", radius)
