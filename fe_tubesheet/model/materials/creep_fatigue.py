"""A metal's curves for creep-fatigue, and the part of a history that repeats."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Self

import numpy as np
from numpy.polynomial import Polynomial
from pydantic import AfterValidator, Field, model_validator

from ..input.omitted import absent, left_open, worst
from ..input.table import ConflictError, Table
from ..input.units import Count, Number, Positive, PositiveStress, Strain, Temperature, Time
from ..loading.loads import LoadCase, Stage, rising

LARGEST_STRAIN_RANGE = 0.15
HIGHEST_STRESS = 2500.0
MOST_STAGES = 1000
KEY = "material.creep_fatigue"
Factor = Annotated[Number, Field(ge=1, le=100)]
Share = Annotated[Number, Field(gt=0, le=1)]


def _require_falling(
    points: Sequence[tuple[float, float]], life: str, unit: str, may_level_off: bool = False
) -> None:
    if min(min(point) for point in points) <= 0:
        raise ValueError("must have points above 0")
    for number, ((first, level), (more, lower)) in enumerate(pairwise(sorted(points))):
        if more == first or lower > level or (lower == level and not (may_level_off and number)):
            raise ValueError(
                f"must fall as the {life} rise, and goes from {level:g}{unit} at {first:g} {life} "
                f"to {lower:g}{unit} at {more:g}"
            )


class RuptureCurve(Table):
    """A design creep-rupture curve at one temperature.

    Attributes:
        temperature: The curve's temperature [°C].
        points: Pairs of the time to rupture [h] and the stress [MPa].
    """

    temperature: Temperature
    points: Annotated[tuple[tuple[Time, PositiveStress], ...], Field(min_length=2, max_length=500)]

    @model_validator(mode="after")
    def _check_curve(self) -> Self:
        if (highest := max(stress for _, stress in self.points)) > HIGHEST_STRESS:
            raise ValueError(f"has a stress of {highest:g} MPa. Each point is [hours, stress]")
        _require_falling(self.points, "hours", " MPa")
        return self


class StrainCurve(Table):
    """A design fatigue curve at one temperature, in terms of strain range.

    Attributes:
        temperature: The curve's temperature [°C].
        points: Pairs of the allowed cycles and the total strain range [-].
    """

    temperature: Temperature
    points: Annotated[tuple[tuple[Positive, Strain], ...], Field(min_length=2, max_length=500)]

    @model_validator(mode="after")
    def _check_curve(self) -> Self:
        if (widest := max(strain for _, strain in self.points)) > LARGEST_STRAIN_RANGE:
            raise ValueError(
                f"has a strain range of {widest:.0%}. Each point is [cycles, strain range], and "
                'a bare strain is a fraction: write 0.005 or "0.5 %"'
            )
        _require_falling(self.points, "cycles", "", may_level_off=True)
        return self


class LarsonMiller(Table):
    """A Larson-Miller rupture law, T (constant + log10 tR) = Σ coefficients[i] (log10 σ)^i.

    T is in kelvin, tR in hours and σ in MPa.

    Attributes:
        constant: The Larson-Miller constant.
        coefficients: The polynomial's coefficients, starting with the constant term.
        valid_stresses: The lowest and highest stress to which it was fitted [MPa].
        valid_temperatures: The lowest and highest temperature to which it was fitted [°C].
    """

    constant: Positive
    coefficients: Annotated[tuple[Number, ...], Field(min_length=2, max_length=8)]
    valid_stresses: Annotated[tuple[PositiveStress, PositiveStress], AfterValidator(rising)]
    valid_temperatures: Annotated[tuple[Temperature, Temperature], AfterValidator(rising)]

    @model_validator(mode="after")
    def _check_curve(self) -> Self:
        stresses = np.geomspace(*self.valid_stresses, 200)
        rises = Polynomial(self.coefficients).deriv()(np.log10(stresses)) >= 0
        if rises.any():
            raise ValueError(
                f"must fall as the stress rises, and does not at {stresses[rises][0]:.3g} MPa. "
                "Its coefficients start with the constant term"
            )
        return self


class Weld(Table):
    """The creep-fatigue factors of a sharp welded corner.

    Attributes:
        strain_factor: Concentration factor on the linearised strain [-].
        stress_factor: Factor on the stress, for the weld's lower rupture strength [-].
    """

    strain_factor: Factor
    stress_factor: Factor


class CreepFatigue(Table):
    """A metal's design curves for creep-fatigue. No margin but `stress_factor` is added to them.

    Attributes:
        corner: The corner of the interaction diagram, as fatigue damage and creep damage [-].
        strain_range: The fatigue curves, by rising temperature.
        rupture: The rupture curves, by rising temperature.
        larson_miller: A Larson-Miller law, in place of `rupture`.
        stress_factor: Factor on the stress before the rupture curve is read [-].
        strain_limit: The largest strain that any point may reach over the whole life [-].
        weld: The factors of a sharp welded corner.
    """

    corner: tuple[Share, Share]
    strain_range: Annotated[tuple[StrainCurve, ...], Field(min_length=1, max_length=50)]
    rupture: Annotated[tuple[RuptureCurve, ...], Field(min_length=1, max_length=50)] | None = (
        left_open("The study is refused, unless it gives larson_miller.")
    )
    larson_miller: LarsonMiller | None = left_open("The study is refused, unless it gives rupture.")
    stress_factor: Factor = absent(
        "The rupture curve is a design curve that needs no further factor on the stress.", 1.0
    )
    strain_limit: Annotated[Strain, Field(gt=0, le=0.1)] = worst(
        "The strain at any point is held to 2% over the whole life.", 0.02
    )
    weld: Weld | None = left_open("Creep-fatigue is open in any part that has a sharp corner.")

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        if (self.rupture is None) == (self.larson_miller is None):
            raise ConflictError(f"Give one of {KEY}.rupture and {KEY}.larson_miller")
        for name in ("rupture", "strain_range"):
            known = [curve.temperature for curve in getattr(self, name) or ()]
            if any(first >= second for first, second in pairwise(known)):
                raise ConflictError(f"{KEY}.{name} must list its curves by rising temperature")
        return self

    @property
    def rupture_temperatures(self) -> tuple[float, float]:
        """The lowest and the highest temperature of the rupture data [°C]."""
        if self.larson_miller:
            return self.larson_miller.valid_temperatures
        assert self.rupture
        return self.rupture[0].temperature, self.rupture[-1].temperature


class Repeat(Table):
    """The stages of a load history that form a repeated cycle.

    Attributes:
        first_stage: Number of the stage that starts the cycle, from 1.
        last_stage: Number of the stage that ends it.
        count: Number of cycles in the vessel's life.
        computed: Number of cycles to solve.
    """

    first_stage: Count
    last_stage: Count
    count: Annotated[Count, Field(le=10**12)]
    computed: Annotated[Count, Field(le=100)] = left_open(
        "Three cycles are solved. Creep-fatigue is open if they have not settled by then.", 3
    )

    @property
    def stages(self) -> tuple[int, int]:
        return self.first_stage, self.last_stage

    @property
    def solved(self) -> int:
        """The number of cycles that are solved, which is never more than `count`."""
        return min(self.computed, self.count)


@dataclass(frozen=True)
class Passage:
    """One occurrence of a stage, in a history whose cycle has been written out."""

    stage: Stage
    number: int  # in the study's history
    cycle: int = 0  # from 1; or 0 for a stage that comes only once


def passages(history: Sequence[Stage], repeat: Repeat | None) -> list[Passage]:
    """Returns the stages in the order of solving, with each computed cycle written out."""
    once = [Passage(stage, number) for number, stage in enumerate(history, 1)]
    if repeat is None:
        return once
    first, last = repeat.stages
    cycles = [
        Passage(passage.stage, passage.number, cycle)
        for cycle in range(1, repeat.solved + 1)
        for passage in once[first - 1 : last]
    ]
    return [*once[: first - 1], *cycles, *once[last:]]


def require_stages(history: Sequence[Stage], cases: Sequence[LoadCase]) -> None:
    """Raises a `ConflictError` unless each stage names a steady load case."""
    by_name = {case.name: case for case in cases}
    for number, stage in enumerate(history, 1):
        if stage.load_case not in by_name:
            raise ConflictError(
                f'history.{number}.load_case is "{stage.load_case}", '
                f"and the load cases are {', '.join(by_name)}"
            )
        if by_name[stage.load_case].times:
            raise ConflictError(
                f"history.{number}.load_case is a transient, which a history cannot take"
            )


def require_repeat(history: Sequence[Stage], repeat: Repeat | None) -> None:
    """Raises a ConflictError if the cycle is not within the history, or makes too many stages."""
    if repeat is None:
        return
    first, last = repeat.stages
    if not first < last <= len(history):
        raise ConflictError(
            "repeat.last_stage must be a stage of the history that comes after repeat.first_stage. "
            f"They are {last} and {first}, and the history has {len(history)} stages"
        )
    if len(passages(history, repeat)) > MOST_STAGES:
        raise ConflictError(f"repeat.computed makes more than {MOST_STAGES:,} stages to solve")
