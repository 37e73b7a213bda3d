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
from ..loading.loads import Stage, rising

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
    """`points` are pairs of the hours to rupture and the stress."""

    temperature: Temperature
    points: Annotated[tuple[tuple[Time, PositiveStress], ...], Field(min_length=2, max_length=500)]

    @model_validator(mode="after")
    def _falls(self) -> Self:
        if (highest := max(stress for _, stress in self.points)) > HIGHEST_STRESS:
            raise ValueError(f"has a stress of {highest:g} MPa. Each point is [hours, stress]")
        _require_falling(self.points, "hours", " MPa")
        return self


class StrainCurve(Table):
    """`points` are pairs of the allowed cycles and the total strain range."""

    temperature: Temperature
    points: Annotated[tuple[tuple[Positive, Strain], ...], Field(min_length=2, max_length=500)]

    @model_validator(mode="after")
    def _falls(self) -> Self:
        if (widest := max(strain for _, strain in self.points)) > LARGEST_STRAIN_RANGE:
            raise ValueError(
                f"has a strain range of {widest:.0%}. Each point is [cycles, strain range], and "
                'a bare strain is a fraction: write 0.005 or "0.5 %"'
            )
        _require_falling(self.points, "cycles", "", may_level_off=True)
        return self


class LarsonMiller(Table):
    """T (constant + log10 tR) = Σ coefficients[i] (log10 σ)^i, in kelvin, hours and MPa.

    `valid_stresses` and `valid_temperatures` are the ends of the range that it was fitted to.
    """

    constant: Positive
    coefficients: Annotated[tuple[Number, ...], Field(min_length=2, max_length=8)]
    valid_stresses: Annotated[tuple[PositiveStress, PositiveStress], AfterValidator(rising)]
    valid_temperatures: Annotated[tuple[Temperature, Temperature], AfterValidator(rising)]

    @model_validator(mode="after")
    def _falls(self) -> Self:
        stresses = np.geomspace(*self.valid_stresses, 200)
        rises = Polynomial(self.coefficients).deriv()(np.log10(stresses)) >= 0
        if rises.any():
            raise ValueError(
                f"must fall as the stress rises, and does not at {stresses[rises][0]:.3g} MPa. "
                "Its coefficients start with the constant term"
            )
        return self


class Weld(Table):
    """What a sharp corner does to the linearised strain, and a weld to the rupture strength."""

    strain_factor: Factor
    stress_factor: Factor


class CreepFatigue(Table):
    """The curves are design curves: no margin is added to them, but for `stress_factor`."""

    corner: tuple[Share, Share]  # of the interaction diagram: fatigue damage, and creep damage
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
    def _whole(self) -> Self:
        if (self.rupture is None) == (self.larson_miller is None):
            raise ConflictError(f"Give one of {KEY}.rupture and {KEY}.larson_miller")
        for name in ("rupture", "strain_range"):
            known = [curve.temperature for curve in getattr(self, name) or ()]
            if any(first >= second for first, second in pairwise(known)):
                raise ConflictError(f"{KEY}.{name} must list its curves by rising temperature")
        return self

    @property
    def rupture_temperatures(self) -> tuple[float, float]:
        """The coldest and the hottest."""
        if self.larson_miller:
            return self.larson_miller.valid_temperatures
        assert self.rupture
        return self.rupture[0].temperature, self.rupture[-1].temperature


class Repeat(Table):
    """A history's stages, from the first to the last, are one cycle that comes `count` times."""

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
        return min(self.computed, self.count)


@dataclass(frozen=True)
class Passage:
    """One stage, in the order in which they are solved."""

    stage: Stage
    number: int  # in the study's history
    cycle: int = 0  # from 1; or 0 for a stage that comes only once


def passages(history: Sequence[Stage], repeat: Repeat | None) -> list[Passage]:
    """With the cycle written out as often as it is computed."""
    once = [Passage(stage, number) for number, stage in enumerate(history, 1)]
    if repeat is None:
        return once
    first, last = repeat.stages
    cycles = [
        Passage(each.stage, each.number, cycle)
        for cycle in range(1, repeat.solved + 1)
        for each in once[first - 1 : last]
    ]
    return [*once[: first - 1], *cycles, *once[last:]]


def require_repeat(history: Sequence[Stage], repeat: Repeat | None) -> None:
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
