"""Axial forces on a tubesheet's parts, from exact sizes. Positive is towards the shell."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ....errors import InputError
from ....meshing.outline.profile import straight_length
from ....model.input.table import listed
from ....model.loading.loads import LoadCase
from ....model.rear import PackedShell
from ....model.tubesheet import Tubesheet
from ....model.vessel.sides import SIDES, SideName, TubeSection
from ....rules.lacking import lacking_wall
from ....rules.shared.gasket import bolt_load

OUTWARD = {"channel": -1, "shell": 1}


def _is_closed(sheet: Tubesheet, name: SideName) -> bool:
    side = sheet.sides[name]
    if side.end_thrust is not None:
        return side.end_thrust
    return sheet.exchanger is not None or side.head == "hemisphere" or not side.integral


def end_thrust(sheet: Tubesheet, name: SideName, case: LoadCase) -> float:
    """The pull of a side's far end, apart from any springs."""
    side, pressure = sheet.sides[name], case.pressure(name)
    area = math.pi * side.sealed_radius**2
    if name == "shell":
        if sheet.exchanger == "fixed":  # the other tubesheet closes the shell's bore
            return pressure * (area - math.pi * side.radii[0] ** 2)
        packed = math.pi * side.packing_diameter**2 / 4 if isinstance(side, PackedShell) else area
        if sheet.exchanger == "floating_externally_sealed":
            return pressure * (area - packed)
        if sheet.exchanger == "floating_internally_sealed":
            return pressure * (area - packed) + case.tube_side_pressure * packed
    return pressure * area if _is_closed(sheet, name) else 0.0


class SideForces(NamedTuple):
    """Each pulls away from the plate."""

    on_end: float  # of a cylinder, or on a gasket's seat
    of_bolts: float = 0.0  # that bear on the plate


def side_forces(sheet: Tubesheet, name: SideName, case: LoadCase) -> SideForces:
    thrust = end_thrust(sheet, name, case)
    if name in sheet.cylinders:
        return SideForces(thrust)
    bolts = bolt_load(sheet, case)
    if len(sheet.sides) == 2 and not any(side.integral for side in sheet.sides.values()):
        return SideForces(thrust - bolts)  # the bolts go from flange to flange
    if sheet.sides[name].bolt_circle_diameter:
        return SideForces(thrust - bolts, of_bolts=bolts)
    return SideForces(thrust)  # a lone gasket, with nothing to say where its bolts bear


@dataclass(frozen=True)
class Bundle:
    """The tubes, one in each hole, and the length of a fixed exchanger's shell beside them."""

    sheet: Tubesheet

    @cached_property
    def section(self) -> TubeSection:
        return self.sheet.tube_section

    @property
    def half_length(self) -> float:
        assert self.sheet.tubes and self.sheet.tubes.length
        return self.sheet.tubes.length / 2

    def _modulus(self, part: str, temperature: float | None) -> float:
        return float(self.sheet.metal_of(part).at("youngs_modulus", temperature))

    def stiffness(self, temperature: float | None = None) -> np.ndarray:
        """Against the plane midway between the tubesheets."""
        if not self.sheet.has_straight_tubes:
            return np.zeros(len(self.sheet.holes))
        return self._modulus("tubes", temperature) * self.section.area / self.half_length

    def tension(self, case: LoadCase) -> np.ndarray:
        """From pressure, while the plate stands still: a U-bend's thrust, or Poisson's effect."""
        if self.sheet.exchanger is None:
            return np.zeros(len(self.sheet.holes))
        thrust = self.section.thrust(case.tube_side_pressure, case.shell_side_pressure)
        if self.sheet.has_straight_tubes:
            return 2 * self.sheet.metal_of("tubes").poissons_ratio * thrust
        return thrust

    def pull(self, case: LoadCase) -> np.ndarray:
        """That tension, and the pressures on the ring of tube and weld inside the hole."""
        if self.sheet.exchanger is None:
            return self.tension(case)
        on_holes = (case.tube_side_pressure - case.shell_side_pressure) * self.sheet.holes.areas
        on_tubes = self.section.thrust(case.tube_side_pressure, case.shell_side_pressure)
        return self.tension(case) + on_holes - on_tubes

    @property
    def shell_beyond(self) -> float:
        """The length of a fixed exchanger's shell that a spring stands for."""
        meshed = straight_length(self.sheet, "shell") if "shell" in self.sheet.cylinders else 0.0
        return self.half_length - meshed

    def shell_stiffness(self, temperature: float | None = None) -> float:
        shell = self.sheet.sides["shell"]
        flexibility = self.shell_beyond / (self._modulus("shell", temperature) * shell.wall_area)
        if shell.expansion_joint:  # half of it is on this side of the middle
            flexibility += 0.5 / shell.expansion_joint.stiffness
        return 1 / flexibility

    def shell_growth(self, case: LoadCase, temperature: float | None = None) -> float:
        """How much longer its pressure makes that length, and half the joint."""
        shell, pressure = self.sheet.sides["shell"], case.shell_side_pressure
        bore = math.pi * shell.radii[0] ** 2
        joint = shell.expansion_joint
        hoop_and_radial = 2 * pressure * bore / shell.wall_area  # their sum, by Lamé
        nu = self.sheet.metal_of("shell").poissons_ratio
        growth = -nu * hoop_and_radial / self._modulus("shell", temperature) * self.shell_beyond
        if joint and joint.diameter:
            growth += pressure * (math.pi * joint.diameter**2 / 4 - bore) / (4 * joint.stiffness)
        return growth


def axial_loads(sheet: Tubesheet, case: LoadCase) -> np.ndarray:
    """Every force on the whole vessel but those of the support and the springs."""
    forces = []
    for name in SIDES:
        face = math.pi * sheet.bore_radius(name) ** 2 - sheet.holes.areas.sum()
        forces.append(-OUTWARD[name] * case.pressure(name) * face)
    for name in sheet.sides:
        forces += [OUTWARD[name] * force for force in side_forces(sheet, name, case)]
    forces.append(Bundle(sheet).pull(case).sum())
    return np.array(forces)


def _missing_keys(sheet: Tubesheet) -> Iterator[str]:
    if sheet.has_straight_tubes:
        if not sheet.tubes:
            yield from ("tubes.outer_diameter", "tubes.wall")
        if not (sheet.tubes and sheet.tubes.length):
            yield "tubes.length"
        if sheet.exchanger == "fixed":
            yield from lacking_wall(sheet, "shell")
        elif not sheet.shell:
            yield "shell"
        if not sheet.channel:
            yield "channel"
    if sheet.cylinders:
        for name, side in sheet.sides.items():
            if not side.integral and side.bolt_circle_diameter is None:
                yield f"{name}.bolt_circle_diameter"


def _require_balance(sheet: Tubesheet, case: LoadCase) -> None:
    loads = axial_loads(sheet, case)
    if abs(loads.sum()) > 1e-9 * abs(loads).sum():
        raise InputError(
            f'Load case "{case.name}" is out of balance by {loads.sum():,.0f} N, and nothing holds '
            "the plate. Give support.at; or close the vessel with exchanger, a channel and a shell."
        )


def require_vessel(sheet: Tubesheet, cases: list[LoadCase]) -> None:
    """Refuses what the finite-element models cannot hold or load."""
    is_supported = sheet.support.at != "none"
    faults = []
    if sheet.has_straight_tubes and is_supported:
        faults.append(
            f"The tubes hold the plate of a {sheet.exchanger} exchanger, "
            f'so support.at must be "none", not "{sheet.support.at}".'
        )
    if missing := list(_missing_keys(sheet)):
        faults.append(f"A finite-element model of this vessel needs {listed(missing)}.")
    if faults:
        raise InputError(" ".join(faults))
    if not (is_supported or sheet.has_straight_tubes):
        for case in cases:
            _require_balance(sheet, case)
