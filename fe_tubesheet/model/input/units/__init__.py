"""The types of quantities. A bare number is in mm, N, MPa, °C or hours, and text has a unit."""

from collections.abc import Iterator
from typing import Annotated

from annotated_types import GroupedMetadata
from pydantic import BeforeValidator, Field, PlainSerializer, StrictInt, WithJsonSchema

from .quantity import Datum, Quantity, finite
from .quantity import convert as convert


class Measured(GroupedMetadata):
    """An annotation that converts a float's input to the working unit.

    A quantity that cannot be given as a bare number is also saved with its unit.
    """

    def __init__(self, quantity: Quantity) -> None:
        self.quantity = quantity

    def __iter__(self) -> Iterator[object]:
        quantity = self.quantity
        bare = f"a number in {quantity.shown_unit}, or " if quantity.bare else ""
        yield BeforeValidator(lambda value: quantity.read(value))
        yield WithJsonSchema(
            {
                "type": ["number", "string"] if quantity.bare else "string",
                "description": f"{quantity.what.capitalize()}: {bare}text with its unit",
                "unit": quantity.unit,
            }
        )
        yield PlainSerializer(lambda value: value if bare else f"{value!r} {quantity.unit}")


def _length(least: float, most: float) -> Measured:
    return Measured(Quantity("a length", "mm", usual=(least, most)))


def _stress(least: float, most: float) -> Measured:
    return Measured(Quantity("a stress", "MPa", usual=(least, most)))


def _thermal(what: str, unit: str, least: float, most: float) -> Measured:
    """Returns a quantity that needs its unit, since nobody quotes it in mm and hours."""
    return Measured(Quantity(what, unit, bare=False, usual=(least, most)))


_ABOVE_ZERO, _FROM_ZERO = Field(gt=0), Field(ge=0)

Number = Annotated[float, BeforeValidator(finite)]
Positive = Annotated[Number, _ABOVE_ZERO]
Count = Annotated[StrictInt, Field(ge=1)]

Distance = Annotated[float, Measured(Quantity("a length", "mm"))]
Length = Annotated[Distance, _ABOVE_ZERO]
Allowance = Annotated[Distance, _FROM_ZERO]
Corrosion = Annotated[float, _length(0, 25), _FROM_ZERO]
TubeWall = Annotated[float, _length(0.2, 30), _ABOVE_ZERO]
TubeDiameter = Annotated[float, _length(2, 300), _ABOVE_ZERO]
TubeLength = Annotated[float, _length(50, 40_000), _ABOVE_ZERO]
VesselWall = Annotated[float, _length(1, 1500), _ABOVE_ZERO]
VesselDiameter = Annotated[float, _length(40, 15_000), _ABOVE_ZERO]
Area = Annotated[float, Measured(Quantity("an area", "mm^2")), _FROM_ZERO]
Angle = Annotated[float, Measured(Quantity("an angle", "degree"))]
Strain = Annotated[float, Measured(Quantity("a strain", "mm/mm"))]

Stress = Annotated[float, Measured(Quantity("a stress", "MPa"))]
PositiveStress = Annotated[Stress, _ABOVE_ZERO]
Modulus = Annotated[float, _stress(10_000, 700_000), _ABOVE_ZERO]
Strength = Annotated[float, _stress(2, 2500), _ABOVE_ZERO]
SeatingStress = Annotated[float, _stress(0.5, 500), _ABOVE_ZERO]
Pressure = Annotated[
    float, Measured(Quantity("a pressure", "MPa", usual=(-400, 400), datum=Datum.GAUGE))
]
Vacuum = Annotated[
    float, Measured(Quantity("a vacuum", "MPa", usual=(0, 0.11), datum=Datum.VACUUM))
]

Force = Annotated[float, Measured(Quantity("a force", "N")), _FROM_ZERO]
BoltLoad = Annotated[float, Measured(Quantity("a force", "N", usual=(1000, 1e9))), _FROM_ZERO]
LineLoad = Annotated[float, Measured(Quantity("a force per length", "N/mm"))]
LineMoment = Annotated[float, Measured(Quantity("a moment per length", "N mm/mm"))]
# N mm for each radian and each mm of edge.
RotationalStiffness = Annotated[
    float, Measured(Quantity("a moment per radian and length", "N", per_angle=True)), _FROM_ZERO
]
Time = Annotated[float, Measured(Quantity("a time", "hour")), _FROM_ZERO]

Temperature = Annotated[
    float, Measured(Quantity("a temperature", "degC", usual=(-273, 1200))), Field(gt=-273.15)
]
TemperatureRise = Annotated[
    float, Measured(Quantity("a temperature difference", "delta_degC", usual=(-1200, 1200)))
]
Expansion = Annotated[
    float,
    Measured(Quantity("an expansion coefficient", "1/K", usual=(5e-7, 4e-5))),
    Field(ge=0, lt=1e-3),
]
Conductivity = Annotated[float, _thermal("a conductivity", "W/(m K)", 3, 500), _ABOVE_ZERO]
Film = Annotated[float, _thermal("a film coefficient", "W/(m^2 K)", 0, 500_000), _FROM_ZERO]
Density = Annotated[float, _thermal("a density", "kg/m^3", 1500, 23_000), _ABOVE_ZERO]
SpecificHeat = Annotated[float, _thermal("a specific heat", "J/(kg K)", 100, 2000), _ABOVE_ZERO]
