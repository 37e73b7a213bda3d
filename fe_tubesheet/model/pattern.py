"""The repeating pattern of holes."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from .table import ConflictError, Table
from .units import Length, Number

# Outside these, a ligament or a hole is too fine to mesh beside the pitch.
EFFICIENCY_LIMITS = (0.005, 0.995)


class Pattern(Table):
    """Equal holes on a triangular or square lattice, with a row of holes along x.

    Give `hole_diameter` or `ligament_efficiency`; read `diameter` and `efficiency`.
    """

    layout: Literal["triangular", "square"] = "triangular"
    pitch: Length
    hole_diameter: Length | None = None
    ligament_efficiency: Annotated[Number, Field(gt=0, lt=1)] | None = None

    @model_validator(mode="after")
    def _holes_are_apart(self) -> Self:
        if (self.hole_diameter is None) == (self.ligament_efficiency is None):
            raise ConflictError(
                "pattern needs exactly one of pattern.hole_diameter and pattern.ligament_efficiency"
            )
        if self.diameter >= self.pitch:
            raise ConflictError(
                f"pattern.hole_diameter ({self.diameter:g} mm) must be smaller than "
                f"pattern.pitch ({self.pitch:g} mm), or the holes overlap"
            )
        low, high = EFFICIENCY_LIMITS
        if not low <= round(self.efficiency, 12) <= high:
            raise ConflictError(
                f"pattern.pitch ({self.pitch:g} mm) and holes of {self.diameter:g} mm give a "
                f"ligament efficiency of {self.efficiency:.4g}; it must be from {low} to {high}"
            )
        return self

    @property
    def diameter(self) -> float:
        return self.hole_diameter or self.pitch * (1 - self.efficiency)

    @property
    def efficiency(self) -> float:
        """Ligament width over pitch, h/P."""
        return self.ligament_efficiency or 1 - self.diameter / self.pitch

    @property
    def ligament_width(self) -> float:
        return self.pitch - self.diameter

    @property
    def neighbours(self) -> int:
        """The holes one pitch away from any hole."""
        return 6 if self.layout == "triangular" else 4

    @property
    def sector_angle(self) -> float:
        """The angle between neighbouring mirror planes through a hole [rad]."""
        return math.pi / self.neighbours

    @property
    def cell_area(self) -> float:
        """The plate's area for each hole, the hole included."""
        return self.pitch**2 * math.sin(2 * self.sector_angle)

    @property
    def hole_area(self) -> float:
        return math.pi * self.diameter**2 / 4

    @property
    def solidity(self) -> float:
        """The share of the plate's area that is metal."""
        return 1 - self.hole_area / self.cell_area
