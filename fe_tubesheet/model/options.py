"""Choices about how an analysis is made."""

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
    for position, entry in enumerate(entries):
        if entry in entries[:position]:
            raise ValueError(f"lists {entry!r} twice")
    return entries


class MeshOptions(Table):
    refinement: Annotated[Number, Field(ge=0.1, le=100)] = absent(
        "The mesh is neither refined nor coarsened.", 1.0
    )


class Linearisation(Table):
    """How a linearised stress tensor becomes Pm and Pm+Pb."""

    intensity: Intensity = worst("It is Tresca's, which is never below von Mises'.", "tresca")
    through_thickness_bending: StrictBool = absent(
        "A stress along a line has no bending part, as in ASME VIII-2.", False
    )


LimitFactor = Annotated[Number, Field(ge=0.01, le=100)]


class Limits(Table):
    """Each stress's limit: in design stresses, and for a pressure test in yield stresses."""

    pm: LimitFactor = absent("The study sets no limit of its own, and takes the code's.", 1.0)
    pm_pb: LimitFactor = absent("The study sets no limit of its own, and takes the code's.", 1.5)
    p_q_range: LimitFactor = absent(
        "The study sets no limit of its own, and takes the code's.", 3.0
    )
    # 2 Sy in place of that, where the code allows it.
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
    """Takes a check that is done elsewhere off the list: for one part, or else for all."""

    check: Name
    reason: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=2000)]
    part: PartName | None = absent("The waiver is not confined to one part.")


class Line(Table):
    """A stress classification line, between two points [radius, z] or two points [x, y, z]."""

    name: Name
    start: Annotated[tuple[Distance, ...], Field(min_length=2, max_length=3)]
    end: Annotated[tuple[Distance, ...], Field(min_length=2, max_length=3)]

    @model_validator(mode="after")
    def _has_length(self) -> Self:
        if len(self.start) != len(self.end) or self.start == self.end:
            raise ValueError("needs two different points, both [radius, z] or both [x, y, z]")
        return self


class Assessment(Linearisation):
    limits: Limits = absent("The limits are the code's.", Limits())
    # In a cylinder, at the plate.
    junction_bending: Literal["primary", "secondary"] = worst(
        "A cylinder's bending at the plate counts as primary.", "primary"
    )
    lines: Annotated[tuple[Line, ...], Field(max_length=200)] = absent(
        "There are no lines beyond the automatic ones.", ()
    )

    @model_validator(mode="after")
    def _named_apart(self) -> Self:
        distinct([line.name for line in self.lines])
        return self
