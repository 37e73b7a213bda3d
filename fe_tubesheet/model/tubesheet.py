"""A tubesheet with its channel, its shell and its loads.

The axis z runs from the tube-side face (z = 0) to the shell-side face (z = thickness).
"""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from . import holes
from .material import Effective, Material
from .pattern import Pattern
from .table import ConflictError, Table
from .units import Length, Stress

MOST_PITCHES_ACROSS = 10_000
SAME_DIAMETER = 1e-6  # of the plate's diameter: closer diameters differ by a unit's rounding
LEAST_CLEARANCE = 1e-3  # of the pitch, between a hole and a bore or the edge


class Plate(Table):
    thickness: Length
    outer_diameter: Length
    hole_circle_diameter: Length


class Cylinder(Table):
    """A channel or shell that is integral with the plate. Its length is from the plate's face."""

    inner_diameter: Length
    outer_diameter: Length
    length: Length


class Support(Table):
    at: Literal["channel_end", "shell_end", "simply_supported_edge", "clamped_edge"]


class LoadCase(Table):
    """Pressures that act together. The holes are at tube-side pressure unless told otherwise."""

    name: Annotated[str, Field(min_length=1)]
    tube_side_pressure: Stress = 0.0
    shell_side_pressure: Stress = 0.0
    hole_pressure: Stress | None = None

    @property
    def pressure_in_holes(self) -> float:
        return self.tube_side_pressure if self.hole_pressure is None else self.hole_pressure


class Tubesheet(Table):
    """A round perforated plate with a solid rim, and the cylinders that are welded to it."""

    pattern: Pattern
    plate: Plate
    material: Material
    channel: Cylinder | None = None
    shell: Cylinder | None = None
    support: Support
    effective: Effective = Effective()

    @property
    def cylinders(self) -> dict[str, Cylinder]:
        named = {"channel": self.channel, "shell": self.shell}
        return {name: cylinder for name, cylinder in named.items() if cylinder}

    @property
    def holes(self) -> int:
        return holes.hole_count(self.pattern, self.plate.hole_circle_diameter)

    @property
    def drilled_radius(self) -> float:
        """The radius that the outermost holes' edges reach."""
        centre = holes.outermost_centre(self.pattern, self.plate.hole_circle_diameter)
        return centre + self.pattern.diameter / 2

    def bore_radius(self, side: Literal["channel", "shell"]) -> float:
        """The radius that a side's pressure reaches: the whole face where it has no cylinder."""
        cylinder = self.cylinders.get(side)
        return (cylinder.inner_diameter if cylinder else self.plate.outer_diameter) / 2

    @property
    def clear_radius(self) -> float:
        """The radius inside which nothing meets the plate."""
        return min(self.bore_radius("channel"), self.bore_radius("shell"))

    @property
    def equivalent_radius(self) -> float:
        """The radius of a circle with the area of the holes' cells, as far as there is room."""
        radius = math.sqrt(self.holes * self.pattern.cell_area / math.pi)
        return radius if radius < 0.9999 * self.clear_radius else self.clear_radius

    def metal_area(self, side: Literal["channel", "shell"]) -> float:
        """The area of the face that a side's pressure acts on."""
        return math.pi * self.bore_radius(side) ** 2 - self.holes * self.pattern.hole_area

    @model_validator(mode="after")
    def _cylinders_fit(self) -> Self:
        edge = self.plate.outer_diameter
        for name, cylinder in self.cylinders.items():
            if cylinder.outer_diameter - cylinder.inner_diameter < 10 * SAME_DIAMETER * edge:
                raise ConflictError(
                    f"{name}.inner_diameter ({cylinder.inner_diameter:g} mm) must be smaller than "
                    f"{name}.outer_diameter ({cylinder.outer_diameter:g} mm)"
                )
            if cylinder.outer_diameter > edge * (1 + SAME_DIAMETER):
                raise ConflictError(
                    f"{name}.outer_diameter ({cylinder.outer_diameter:g} mm) must not be larger "
                    f"than plate.outer_diameter ({edge:g} mm)"
                )
        held, _, where = self.support.at.partition("_")
        if where == "end" and held not in self.cylinders:
            raise ConflictError(
                f'support.at is "{self.support.at}", but there is no [{held}], so nothing holds '
                "the plate. Add one, or support the plate's edge"
            )
        return self

    @model_validator(mode="after")
    def _holes_fit(self) -> Self:
        circle, pitch = self.plate.hole_circle_diameter, self.pattern.pitch
        given = f"plate.hole_circle_diameter ({circle:g} mm)"
        if circle > MOST_PITCHES_ACROSS * pitch:
            raise ConflictError(
                f"{given} is more than {MOST_PITCHES_ACROSS:,} times pattern.pitch "
                f"({pitch:g} mm). Check their units"
            )
        if self.holes == 1:
            raise ConflictError(
                f"{given} takes in one hole and no ligament. It must be at least twice "
                f"pattern.pitch ({pitch:g} mm)"
            )
        limits = {"plate.outer_diameter": ("plate's edge", self.plate.outer_diameter)} | {
            f"{name}.inner_diameter": (name, cylinder.inner_diameter)
            for name, cylinder in self.cylinders.items()
        }
        for key, (part, diameter) in limits.items():
            if self.drilled_radius + LEAST_CLEARANCE * pitch > diameter / 2:
                raise ConflictError(
                    f"The outermost holes cut the {part}: with {given} their edges reach a "
                    f"diameter of {2 * self.drilled_radius:.1f} mm, and {key} is {diameter:g} mm"
                )
        return self
