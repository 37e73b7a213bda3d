"""A strip of a rectangular tubesheet, from its edge inwards along x to a line of symmetry."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from .double import StraightTubes
from .input.omitted import absent, left_open, worst
from .input.table import ConflictError, Table
from .input.units import Length, LineLoad, LineMoment, Pressure, RotationalStiffness, Stress
from .loading.loads import Name
from .materials.material import Material, Ratio
from .perforation.pattern import Pattern


class Thickness(Table):
    """The plate of a strip.

    Attributes:
        thickness: Thickness [mm].
    """

    thickness: Length


class Zone(Table):
    """A length of the strip that is either solid or perforated with one pattern.

    Attributes:
        name: The zone's name.
        width: Extent along x [mm].
        pattern: The pattern of holes.
        d_ratio: Effective flexural rigidity over the solid plate's, D*/D, in place of the computed
            one [-].
    """

    name: Name
    width: Length
    pattern: Pattern | None = absent("The zone is solid.")
    d_ratio: Ratio | None = absent("The study brings no value of its own, and D*/D is computed.")


class Edge(Table):
    """The support of the strip's edge. A spring acts only on a motion that the support allows.

    Attributes:
        support: How the edge is held.
        stiffness: Transverse stiffness per unit length of edge [N/mm per mm, which is MPa].
        rotational_stiffness: Rotational stiffness per unit length of edge [N mm/rad per mm, which
            is N].
    """

    support: Literal["free", "pinned", "clamped"] | None = left_open(
        "The edge is solved as free, and the checks of the strip's stresses are open."
    )
    stiffness: Annotated[Stress, Field(ge=0)] = absent("There is no such spring.", 0.0)
    rotational_stiffness: RotationalStiffness = absent("There is no such spring.", 0.0)


class StripLoadCase(Table):
    """Pressures and edge loads that act together on a strip.

    Attributes:
        name: The load case's name.
        tube_side_pressure: Gauge pressure in the water box and the tubes [MPa].
        shell_side_pressure: Gauge pressure in the shell [MPa].
        edge_force: Force per unit length of edge, positive towards the shell [N/mm].
        edge_moment: Moment per unit length of edge, positive if it stretches the shell-side face [N
            mm/mm].
    """

    name: Name
    tube_side_pressure: Pressure = absent("The case has no such load.", 0.0)
    shell_side_pressure: Pressure = absent("The case has no such load.", 0.0)
    edge_force: LineLoad = absent("The case has no such load.", 0.0)
    edge_moment: LineMoment = absent("The case has no such load.", 0.0)


class SupportedTubes(StraightTubes):
    """The tubes of a strip.

    Attributes:
        outer_diameter: Outside diameter of a tube [mm].
        wall: Wall thickness [mm].
        buckling_chart: Points of the code's external-pressure chart, as pairs of factor A [-] and
            factor B [MPa].
        half_length: Length from the sheet to the plane midway along the exchanger [mm].
        material: The tubes' material.
        span: Longest unsupported span, for buckling [mm].
    """

    span: Length | None = worst(
        "A tube is taken as unsupported over its whole length.", checks=["tube buckling"]
    )


class Strip(Table):
    """A strip of a rectangular tubesheet, as a beam on the elastic foundation of its tubes.

    Attributes:
        plate: The plate, with its `thickness` [mm].
        material: The plate's material.
        tubes: The tubes.
        zone: The solid and perforated zones, from the edge inwards to the line of symmetry.
        edge: The support of the edge.
        constants: The source of D*/D: the unit "cell", or the fit of "soler_hill".
    """

    plate: Thickness
    material: Material
    tubes: SupportedTubes
    zone: Annotated[tuple[Zone, ...], Field(min_length=1, max_length=50)]
    edge: Edge = left_open("As edge.support.", Edge())
    constants: Literal["cell", "soler_hill"] = absent(
        "Soler and Hill's fit is not asked for, and the unit cell gives D*/D.", "cell"
    )

    @model_validator(mode="after")
    def _check_tubes_and_support(self) -> Self:
        patterns = [zone.pattern for zone in self.zone if zone.pattern]
        for pattern in patterns:
            self.tubes.require_fit(pattern)
        if not patterns and self.edge.support in (None, "free") and not self.edge.stiffness:
            raise ConflictError(
                "No zone has a pattern and edge.support is free, so nothing holds the strip"
            )
        return self
