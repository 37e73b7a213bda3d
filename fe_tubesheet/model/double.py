"""Two closely spaced tubesheets that their tubes join. Sheet 1 is on the tube side."""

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
    """One sheet of a double tubesheet.

    Attributes:
        thickness: Thickness [mm].
        material: The sheet's material.
        effective: Effective elastic constants that replace the unit cell's.
    """

    thickness: VesselWall
    material: Material
    effective: Effective = absent("The constants are the unit cell's.", Effective())


class StraightTubes(Tube):
    """Straight tubes that support a sheet as an elastic foundation.

    Attributes:
        outer_diameter: Outside diameter of a tube [mm].
        wall: Wall thickness [mm].
        buckling_chart: Points of the code's external-pressure chart, as pairs of factor A [-] and
            factor B [MPa].
        half_length: Length from the sheet to the plane midway along the exchanger [mm].
        material: The tubes' material.
    """

    half_length: TubeLength
    material: Material

    def require_fit(self, pattern: Pattern) -> None:
        """Raises a ConflictError if the tubes do not fit the pattern's holes."""
        spacing = pattern.diameter / (1 - pattern.least_efficiency)
        if not 0.5 * pattern.diameter <= self.outer_diameter < min(spacing, 1.5 * pattern.diameter):
            raise ConflictError(
                f"tubes.outer_diameter ({self.outer_diameter:g} mm) does not fit holes of "
                f"{pattern.diameter:g} mm that are {spacing:g} mm apart"
            )


class BaffledTubes(StraightTubes):
    """The tubes of a double tubesheet, which a baffle restrains on the shell side.

    Attributes:
        outer_diameter: Outside diameter of a tube [mm].
        wall: Wall thickness [mm].
        buckling_chart: Points of the code's external-pressure chart, as pairs of factor A [-] and
            factor B [MPa].
        half_length: Length from the sheet to the plane midway along the exchanger [mm].
        material: The tubes' material.
        first_span: Distance from the shell-side sheet to the first baffle [mm].
        restraint: Restraint factor Fn, from 3 if the baffle pins a tube to 4 if it clamps it [-].
    """

    first_span: Length
    restraint: Annotated[Number, Field(ge=PINNED_RESTRAINT, le=CLAMPED_RESTRAINT)] | None = worst(
        "Fn is taken as 3.5, and the tubes' stress must leave room for a clamped end's 4.",
        checks=["tube stress"],
    )

    @property
    def restraint_factor(self) -> float:
        """The factor Fn in a tube's end moment, Fn E I θ/l [-]."""
        return self.restraint or (PINNED_RESTRAINT + CLAMPED_RESTRAINT) / 2


class EdgeSprings(Table):
    """The springs that hold each sheet's rim, per unit length of the rim.

    Attributes:
        axial: Axial stiffness [N/mm per mm, which is MPa].
        radial: Radial stiffness [MPa].
        rotational: Rotational stiffness [N mm/rad per mm, which is N].
    """

    axial: PositiveStress | None = absent("The edge does not give axially.")
    radial: Annotated[Stress, Field(ge=0)] = absent("There is no such spring.", 0.0)
    rotational: RotationalStiffness = absent("There is no such spring.", 0.0)


class DoubleLoadCase(Table):
    """Pressures and temperature changes that act together on a double tubesheet.

    Attributes:
        name: The load case's name.
        tube_side_pressure: Gauge pressure in the channel and the tubes [MPa].
        gap_pressure: Gauge pressure between the sheets [MPa].
        shell_side_pressure: Gauge pressure in the shell [MPa].
        temperature_rise: Mean temperature rise of sheets 1 and 2, or one value for both [K].
        temperature_gradient: Temperature of the face towards the shell less that of the other face,
            for sheets 1 and 2, or one value for both [K].
        tube_temperature_rise: Temperature rise of the tubes [K].
    """

    name: Name
    tube_side_pressure: Pressure = absent("The case has no such load.", 0.0)
    gap_pressure: Pressure = absent("The case has no such load.", 0.0)
    shell_side_pressure: Pressure = absent("The case has no such load.", 0.0)
    temperature_rise: Rises = absent("The case has no such load.", (0.0, 0.0))
    temperature_gradient: Rises = absent("The case has no such load.", (0.0, 0.0))
    tube_temperature_rise: TemperatureRise = absent("The case has no such load.", 0.0)


class DoubleTubesheet(Table):
    """Two closely spaced tubesheets that their tubes join.

    With one sheet, it is a single tubesheet, and the gap has no effect.

    Attributes:
        radius: Radius of the sheets, which are perforated to the rim [mm].
        gap: Clear distance between the sheets [mm].
        edge: How each rim is held.
        edge_springs: The rims' springs, for `edge = "springs"`.
        pattern: The pattern of holes, which is triangular or square and has no lanes.
        tubes: The tubes.
        sheet: One or two sheets, starting on the tube side.
        tube_ends: Whether a tube's end rotates with the plate's "section", or with the "slope" of
            its deflection as in Soler (1977).
        allowable_stress: Allowable stress of the tubes [MPa].
    """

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
    allowable_stress: Strength | None = absent(
        "The tubes have no allowable but their material's design_stress."
    )

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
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
