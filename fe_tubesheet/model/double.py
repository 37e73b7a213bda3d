"""Two tubesheets close together, joined by their tubes. Sheet 1 is on the tube side."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from .input.omitted import absent, left_open, worst
from .input.table import ConflictError, Table
from .input.units import (
    Length,
    Number,
    PositiveStress,
    Pressure,
    RotationalStiffness,
    Strength,
    Stress,
    TemperatureRise,
    TubeLength,
    VesselWall,
)
from .loading.loads import Name, both
from .materials.material import Effective, Material
from .perforation.pattern import Pattern
from .vessel.sides import Tube

Rises: Any = both(TemperatureRise)
PINNED_RESTRAINT, CLAMPED_RESTRAINT = 3, 4  # Fn, by how the first baffle holds a tube


class Sheet(Table):
    thickness: VesselWall
    material: Material
    effective: Effective = absent("The constants are the unit cell's.", Effective())


class StraightTubes(Tube):
    """`half_length` is to the plane midway along the exchanger."""

    half_length: TubeLength
    material: Material

    def require_fit(self, pattern: Pattern) -> None:
        spacing = pattern.diameter / (1 - pattern.least_efficiency)
        if not 0.5 * pattern.diameter <= self.outer_diameter < min(spacing, 1.5 * pattern.diameter):
            raise ConflictError(
                f"tubes.outer_diameter ({self.outer_diameter:g} mm) does not fit holes of "
                f"{pattern.diameter:g} mm that are {spacing:g} mm apart"
            )


class BaffledTubes(StraightTubes):
    first_span: Length
    restraint: Annotated[Number, Field(ge=PINNED_RESTRAINT, le=CLAMPED_RESTRAINT)] | None = worst(
        "Fn is taken as 3.5, and the tubes' stress must leave room for a clamped end's 4.",
        checks=["tube stress"],
    )

    @property
    def restraint_factor(self) -> float:
        """Fn, of a tube's end moment Fn E I θ/l."""
        return self.restraint or (PINNED_RESTRAINT + CLAMPED_RESTRAINT) / 2


class EdgeSprings(Table):
    """For a unit length of edge. One that is left out is rigid if axial, and otherwise absent."""

    # N/mm for each mm.
    axial: PositiveStress | None = absent("The edge does not give axially.")
    radial: Annotated[Stress, Field(ge=0)] = absent("There is no such spring.", 0.0)
    rotational: RotationalStiffness = absent("There is no such spring.", 0.0)


class DoubleLoadCase(Table):
    """A pair is for sheets 1 and 2. A gradient is the face towards the shell, less the other."""

    name: Name
    tube_side_pressure: Pressure = absent("The case has no such load.", 0.0)
    gap_pressure: Pressure = absent("The case has no such load.", 0.0)
    shell_side_pressure: Pressure = absent("The case has no such load.", 0.0)
    temperature_rise: Rises = absent("The case has no such load.", (0.0, 0.0))
    temperature_gradient: Rises = absent("The case has no such load.", (0.0, 0.0))
    tube_temperature_rise: TemperatureRise = absent("The case has no such load.", 0.0)


class DoubleTubesheet(Table):
    """With one sheet, it is a single tubesheet, and the gap has no effect."""

    radius: Length
    gap: Length
    edge: Literal["clamped", "pinned", "springs"] | None = left_open(
        "The sheets are solved as clamped, and the checks of their stresses are open."
    )
    edge_springs: EdgeSprings | None = left_open('edge = "springs" is refused.')
    pattern: Pattern
    tubes: BaffledTubes
    sheet: Annotated[tuple[Sheet, ...], Field(min_length=1, max_length=2)]
    tube_ends: Literal["section", "slope"] = absent(
        "The paper's simplification is not asked for: a tube turns with the plate's section.",
        "section",
    )
    # Of the tubes.
    allowable_stress: Strength | None = absent(
        "The tubes have no allowable but their material's design_stress."
    )

    @model_validator(mode="after")
    def _whole(self) -> Self:
        edge = f'edge = "{self.edge}"' if self.edge else "a study with no edge"
        if self.edge == "springs":
            self.require("", edge, ["edge_springs"])
        else:
            self.require("", edge, [], "edge_springs")
        self.tubes.require_fit(self.pattern)
        if not self.pattern.regular:
            raise ConflictError("pattern.layout must be triangular or square, with no pattern.omit")
        if self.radius < self.pattern.pitch:
            raise ConflictError(f"radius ({self.radius:g} mm) must be more than pattern.pitch")
        return self
