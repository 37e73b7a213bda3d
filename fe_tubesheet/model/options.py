"""The options of meshing, stress linearisation and assessment."""

from collections.abc import Sequence
from typing import Annotated, Literal, Self, TypeVar

from pydantic import Field, StrictBool, StringConstraints, model_validator

from .input.omitted import absent, worst
from .input.table import Table
from .input.units import Distance, Number
from .loading.loads import Name

Intensity = Literal["tresca", "mises"]
PartName = Literal["plate", "channel", "shell", "tubes", "joint", "gasket"]
Backend = Literal["auto", "skfem"]
CellState = Literal["plane_stress", "generalized_plane_strain"]
Entries = TypeVar("Entries", bound=Sequence[object])


def distinct(entries: Entries) -> Entries:
    """Returns the entries unchanged, and raises a ValueError if one is listed twice."""
    for position, entry in enumerate(entries):
        if entry in entries[:position]:
            raise ValueError(f"lists {entry!r} twice")
    return entries


class MeshOptions(Table):
    """The options of a mesh.

    Attributes:
        refinement: Factor on the density of the mesh. Above 1, the elements are smaller [-].
    """

    refinement: Annotated[Number, Field(ge=0.1, le=100)] = absent(
        "The mesh is neither refined nor coarsened.", 1.0
    )


class Linearisation(Table):
    """The options that turn a linearised stress tensor into Pm and Pm+Pb.

    Attributes:
        intensity: The equivalent stress, "tresca" or "mises".
        through_thickness_bending: Whether the stresses that act along a stress classification line
            have a bending part.
    """

    intensity: Intensity = worst("It is Tresca's, which is never below von Mises'.", "tresca")
    through_thickness_bending: StrictBool = absent(
        "A stress along a line has no bending part, as in ASME VIII-2.", False
    )


LimitFactor = Annotated[Number, Field(ge=0.01, le=100)]


class Limits(Table):
    """The stress limits, as multiples of the design stress S or of the yield stress Sy.

    Attributes:
        pm: Limit on the general primary membrane stress, in S.
        pm_pb: Limit on the primary membrane plus bending stress, in S.
        p_q_range: Limit on the range of the primary plus secondary stress, in S.
        range_by_yield: Whether that range is limited to 2 Sy instead, where the code allows it.
        principal_sum: Limit on the sum of the primary principal stresses, in S.
        peak: Limit on the peak stress, in S.
        test_pm: Limit on Pm in a pressure test, in Sy.
        test_pm_pb: Limit on Pm+Pb in a pressure test, in Sy.
    """

    pm: LimitFactor = absent("The study sets no limit of its own, and takes the code's.", 1.0)
    pm_pb: LimitFactor = absent("The study sets no limit of its own, and takes the code's.", 1.5)
    p_q_range: LimitFactor = absent(
        "The study sets no limit of its own, and takes the code's.", 3.0
    )
    range_by_yield: StrictBool = absent(
        "The study sets no limit of its own, and takes the code's.", False
    )
    principal_sum: LimitFactor = absent(
        "The study sets no limit of its own, and takes the code's.", 4.0
    )
    peak: LimitFactor | None = absent("The peak stress has no limit of its own.")
    test_pm: LimitFactor = absent("The study sets no limit of its own, and takes the code's.", 0.95)
    test_pm_pb: LimitFactor = absent(
        "The study sets no limit of its own, and takes the code's.", 1.43
    )


class Waiver(Table):
    """A waiver of a needed check that is made elsewhere.

    Attributes:
        check: The check's name.
        reason: The justification, which the report prints.
        part: The part for which the check is waived.
    """

    check: Name
    reason: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=2000)]
    part: PartName | None = absent("The waiver is not confined to one part.")


class Line(Table):
    """A stress classification line.

    Attributes:
        name: The line's name.
        start: One end, as [radius, z] or [x, y, z] [mm].
        end: The other end, in the same form [mm].
    """

    name: Name
    start: Annotated[tuple[Distance, ...], Field(min_length=2, max_length=3)]
    end: Annotated[tuple[Distance, ...], Field(min_length=2, max_length=3)]

    @model_validator(mode="after")
    def _check_ends(self) -> Self:
        if len(self.start) != len(self.end) or self.start == self.end:
            raise ValueError("needs two different points, both [radius, z] or both [x, y, z]")
        return self


class Assessment(Linearisation):
    """The options for linearising a tubesheet's stresses and comparing them with limits.

    Attributes:
        intensity: The equivalent stress, "tresca" or "mises".
        through_thickness_bending: Whether the stresses that act along a stress classification line
            have a bending part.
        limits: The stress limits, as multiples of the design stress or the yield stress.
        junction_bending: Whether a cylinder's bending stress at the plate is classified as
            "primary" or "secondary".
        lines: Further stress classification lines.
    """

    limits: Limits = absent("The limits are the code's.", Limits())
    junction_bending: Literal["primary", "secondary"] = worst(
        "A cylinder's bending at the plate counts as primary.", "primary"
    )
    lines: Annotated[tuple[Line, ...], Field(max_length=200)] = absent(
        "There are no lines beyond the automatic ones.", ()
    )

    @model_validator(mode="after")
    def _check_line_names(self) -> Self:
        distinct([line.name for line in self.lines])
        return self
