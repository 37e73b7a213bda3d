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
    thickness: Length


class Zone(Table):
    """With no pattern it is solid. `d_ratio` replaces the computed D*/D."""

    name: Name
    width: Length
    pattern: Pattern | None = absent("The zone is solid.")
    d_ratio: Ratio | None = absent("The study brings no value of its own, and D*/D is computed.")


class Edge(Table):
    """Springs are for a unit length of edge, and act where the support leaves it free."""

    support: Literal["free", "pinned", "clamped"] | None = left_open(
        "The edge is solved as free, and the checks of the strip's stresses are open."
    )
    # N/mm for each mm.
    stiffness: Annotated[Stress, Field(ge=0)] = absent("There is no such spring.", 0.0)
    rotational_stiffness: RotationalStiffness = absent("There is no such spring.", 0.0)


class StripLoadCase(Table):
    """The edge's force is towards the shell. Its moment stretches the shell-side face."""

    name: Name
    tube_side_pressure: Pressure = absent("The case has no such load.", 0.0)
    shell_side_pressure: Pressure = absent("The case has no such load.", 0.0)
    edge_force: LineLoad = absent("The case has no such load.", 0.0)
    edge_moment: LineMoment = absent("The case has no such load.", 0.0)


class SupportedTubes(StraightTubes):
    # The longest between supports, for buckling.
    span: Length | None = worst(
        "A tube is taken as unsupported over its whole length.", checks=["tube buckling"]
    )


class Strip(Table):
    plate: Thickness
    material: Material
    tubes: SupportedTubes
    zone: Annotated[tuple[Zone, ...], Field(min_length=1, max_length=50)]
    edge: Edge = left_open("As edge.support.", Edge())
    constants: Literal["cell", "soler_hill"] = absent(
        "Soler and Hill's fit is not asked for, and the unit cell gives D*/D.", "cell"
    )

    @model_validator(mode="after")
    def _held(self) -> Self:
        patterns = [zone.pattern for zone in self.zone if zone.pattern]
        for pattern in patterns:
            self.tubes.require_fit(pattern)
        if not patterns and self.edge.support in (None, "free") and not self.edge.stiffness:
            raise ConflictError(
                "No zone has a pattern and edge.support is free, so nothing holds the strip"
            )
        return self
