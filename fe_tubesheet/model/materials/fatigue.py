"""A metal's fatigue curve, and the cycles that a vessel goes through."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, ValidationInfo, model_validator

from ..input.omitted import absent, left_open, worst
from ..input.table import ConflictError, Table
from ..input.units import Modulus, Number, Positive, PositiveStress, Temperature
from ..input.words import squeezed
from ..loading.loads import LoadCase, Name
from .fatigue_file import read_fatigue_curve

NO_LOAD = "no load"
WET_ENVIRONMENT = 4.0  # the master curve's fE, unless less is justified
CurveName = Literal["carbon_steel", "high_strength_steel", "austenitic"]
CURVE_NAMES = ("carbon_steel", "high_strength_steel", "austenitic")
Steel = Literal["carbon", "low_alloy", "austenitic"]
Factor = Annotated[Number, Field(ge=1, le=1000)]
_CURVE = CurveName | str | list[tuple[float, float | str]]
_KEY = "material.fatigue.curve"


def _written_as(forms: Any) -> BeforeValidator:
    """Returns a validator that only tells the JSON Schema which forms of input are accepted."""
    return BeforeValidator(lambda given: given, json_schema_input_type=forms)


class Fatigue(Table):
    """A metal's design fatigue curve, and the factors that go with it.

    Attributes:
        curve: The name of a built-in smooth-bar design curve. A study may also give its own
            `points` here, or the name of a file of them.
        points: The user's design curve, as pairs of cycles and stress amplitude [MPa].
        modulus: The Young's modulus to which the amplitudes of `points` refer [MPa].
        steel: The class of steel, which sets Ke and the highest temperature.
        highest_temperature: The highest temperature at which `points` are valid [°C].
        strength_factor: Fatigue strength reduction factor Kf of smooth surfaces [-].
        groove_factor: Kf at the sharp corners of a pass groove [-].
        weld_factor: Kf at a sharp welded junction [-].
        master_curve: Whether sharp junctions are assessed by the master curve for welds. A number
            selects it too, and is the least divisor on their life. True stands for 1.
        environment_factor: The factor fE, which divides the life on the master curve [-].
    """

    curve: Annotated[CurveName, _written_as(_CURVE)] | None = left_open(
        "The study is refused, unless it gives points."
    )
    points: Annotated[tuple[tuple[Positive, PositiveStress], ...], Field(max_length=500)] | None = (
        left_open("The study is refused, unless it gives a curve.")
    )
    modulus: Modulus | None = left_open("A curve of your own is refused.")
    steel: Steel | None = left_open(
        "A curve of your own is refused. With the carbon_steel curve, fatigue is open if it would "
        "not pass with a low-alloy steel's Ke."
    )
    highest_temperature: Temperature | None = absent(
        "The curve has no limit but its steel's: 371 °C if ferritic, and 427 °C if austenitic."
    )
    strength_factor: Factor = absent(
        "A smooth surface has no notch but those that are meshed, so Kf is 1.", 1.0
    )
    groove_factor: Factor = worst("Kf is 5 at the sharp corners of a pass groove.", 5.0)
    weld_factor: Factor | None = worst(
        "Kf is 4 at a sharp welded junction, as for a weld that is not examined."
    )
    master_curve: Annotated[Factor, _written_as(bool | float)] | None = absent(
        "Welds are assessed on the smooth-bar curve, with weld_factor."
    )
    environment_factor: Factor | None = worst(
        "The master curve's fE is 4, as for any fluid but dry air."
    )

    @model_validator(mode="before")
    @classmethod
    def _points_from_curve(cls, given: Any, info: ValidationInfo) -> Any:
        if not isinstance(given, Mapping):
            return given
        given, curve = dict(given), given.get("curve")
        if isinstance(given.get("master_curve"), bool):
            given["master_curve"] = 1.0 if given["master_curve"] else None
        if given.get("master_curve") and given.get("environment_factor") is None:
            given["environment_factor"] = WET_ENVIRONMENT
        if isinstance(curve, str) and curve.lower().endswith((".csv", ".xlsx", ".txt")):
            curve = read_fatigue_curve(_KEY, curve, info)
        if isinstance(curve, list | tuple):
            given |= {"curve": None, "points": curve}
        return given

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        if (self.curve is None) == (self.points is None):
            raise ConflictError(
                f"{_KEY} must be one of {', '.join(CURVE_NAMES)}, or a list of [cycles, amplitude]"
            )
        if self.points is None:
            self.require(
                "material.fatigue", "a built-in curve", [], "modulus", "highest_temperature"
            )
        else:
            self.require("material.fatigue", "your own fatigue curve", ["modulus", "steel"])
            _require_falling(self.points)
            _require_plausible_amplitude(self.points, self.modulus or math.inf)
        if self.weld_factor and self.master_curve:
            raise ConflictError("Give material.fatigue.weld_factor or its master_curve, not both")
        if self.environment_factor and not self.master_curve:
            raise ConflictError(
                "material.fatigue.environment_factor is for the master_curve alone. On a "
                "smooth-bar curve, allow for the fluid in strength_factor, or in your own curve"
            )
        return self


def _require_falling(points: Sequence[tuple[float, float]]) -> None:
    if len(points) < 2:
        raise ConflictError(f"{_KEY} needs at least two points")
    is_level = len({amplitude for _, amplitude in points}) == 1
    for (cycles, amplitude), (more, lower) in pairwise(sorted(points)):
        if more == cycles or lower > amplitude or is_level:
            raise ConflictError(
                f"{_KEY} must fall as the cycles rise, and it goes from {amplitude:g} MPa at "
                f"{cycles:g} cycles to {lower:g} MPa at {more:g}"
            )


def _require_plausible_amplitude(points: Sequence[tuple[float, float]], modulus: float) -> None:
    """Refuses amplitudes in psi that were read as MPa, which would let any stress pass."""
    cycles, amplitude = max(points)
    # Over ten times the strain that the austenitic design curve allows, at any life.
    if amplitude / modulus > 1 / math.sqrt(cycles) + 0.01:
        raise ConflictError(
            f"{_KEY} has {amplitude:g} MPa at {cycles:g} cycles, which with its modulus is a "
            f"strain of {amplitude / modulus:.1%}. No metal lasts so long: give the unit of "
            'each, as in "20 ksi" or the heading "Sa [psi]"'
        )


def _no_load(given: Any) -> Any:
    return NO_LOAD if isinstance(given, str) and squeezed(given) == squeezed(NO_LOAD) else given


class LoadCycle(Table):
    """A cycle of load that the vessel goes through repeatedly.

    Attributes:
        name: The cycle's name.
        states: The names of the load cases in one cycle. "no load" is also a state.
        count: Number of cycles in the vessel's life.
    """

    name: Name
    states: Annotated[
        tuple[Annotated[Name, BeforeValidator(_no_load)], ...], Field(min_length=1, max_length=200)
    ]
    count: Annotated[Number, Field(gt=0, le=1e12)]


def require_cycles(cycles: Sequence[LoadCycle], cases: Sequence[LoadCase]) -> None:
    """Raises a ConflictError if a cycle names an unknown load case, or its load never changes."""
    named, faults = {case.name: case for case in cases}, []
    for number, cycle in enumerate(cycles, 1):
        key = f'cycle.{number} ("{cycle.name}")'
        if unknown := [state for state in cycle.states if state not in (*named, NO_LOAD)]:
            known = ", ".join(f'"{name}"' for name in (*named, NO_LOAD))
            faults.append(f'{key} has the state "{unknown[0]}", and the load cases are {known}')
        elif len(set(cycle.states)) == 1 and not getattr(named.get(cycle.states[0]), "times", None):
            faults.append(f'{key} has one steady state. Add the other, such as "{NO_LOAD}"')
    if faults:
        raise ConflictError("\n".join(faults))


def occurrences(cycles: Sequence[LoadCycle]) -> dict[str, float]:
    """Returns the number of times that each state is reached, over all the cycles."""
    counts: dict[str, float] = {}
    for cycle in cycles:
        for state, times in Counter(cycle.states).items():
            counts[state] = counts.get(state, 0.0) + times * cycle.count
    return counts
