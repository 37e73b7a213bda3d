"""Choices about how an analysis is made."""

from collections.abc import Sequence
from typing import Annotated, Literal, TypeVar

from pydantic import Field, StrictBool

from .table import Table
from .units import Number

Intensity = Literal["tresca", "mises"]
CellState = Literal["plane_stress", "generalized_plane_strain"]
Entries = TypeVar("Entries", bound=Sequence[object])


def distinct(entries: Entries) -> Entries:
    for position, entry in enumerate(entries):
        if entry in entries[:position]:
            raise ValueError(f"lists {entry!r} twice")
    return entries


class MeshOptions(Table):
    refinement: Annotated[Number, Field(ge=0.1, le=100)] = 1.0


class Linearisation(Table):
    """How a linearised stress tensor becomes Pm and Pm+Pb."""

    intensity: Intensity = "tresca"
    through_thickness_bending: StrictBool = False
