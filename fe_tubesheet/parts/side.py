"""The base of the parts that belong to the channel or to the shell."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ..model.fit import SAME_DIAMETER
from ..model.input.table import ConflictError
from ..model.loading.loads import LoadCase
from ..model.rear import PackedShell
from ..model.tubesheet import Tubesheet
from ..model.vessel.sides import Side, SideName
from .lines import LineGroup, PlannedLine, just_inside, through_plate
from .part import Part


@dataclass(frozen=True)
class SidePart(Part):
    """A part whose keys are in the table [channel] or [shell]."""

    side_name: SideName

    @property
    def name(self) -> SideName:
        return self.side_name

    @property
    def side(self) -> Side:
        """The table of its keys."""
        return getattr(self.sheet, self.name)

    @property
    def is_present(self) -> bool:
        return self.side is not None

    def require_within_plate(self, key: str, diameter: float | None) -> None:
        """Raises a ConflictError if the diameter that `key` gives is larger than the plate's."""
        edge = self.sheet.plate.outer_diameter
        if (diameter or 0) > edge * (1 + SAME_DIAMETER):
            raise ConflictError(
                f"{self.name}.{key} ({diameter:g} mm) must not be larger than "
                f"plate.outer_diameter ({edge:g} mm)"
            )

    def line_inside(self) -> Iterator[PlannedLine]:
        """Yields the line through the plate just inside the bore, the gasket or a fillet's toe."""
        sheet, side = self.sheet, self.side
        radius = just_inside(sheet, side.sealed_radius)
        if side.fillet_radius:
            radius = side.junction.inner_toe
        # A toe may bound the equivalent solid, and its line must be in the solid metal.
        if side.fillet_radius or radius > sheet.equivalent_radius:
            radius = max(radius, sheet.equivalent_radius * (1 + 1e-6))
            line = through_plate(sheet, f"plate at the {self.name}", radius)
            yield replace(line, at_toe=True, group=LineGroup.JUNCTION)


def _is_closed(sheet: Tubesheet, name: SideName) -> bool:
    side = sheet.sides[name]
    if side.end_thrust is not None:
        return side.end_thrust
    return sheet.exchanger is not None or side.head == "hemisphere" or not side.integral


def end_thrust(sheet: Tubesheet, name: SideName, case: LoadCase) -> float:
    """Returns the pull of a side's far end away from the plate, apart from any springs [N]."""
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
