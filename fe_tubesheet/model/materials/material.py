"""The base metal, and effective constants that the user brings from a code."""

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, ValidationError, model_validator

from ...errors import warn
from ..input.omitted import absent, left_open, worst
from ..input.table import ConflictError, Table
from ..input.units import (
    Conductivity,
    Density,
    Expansion,
    Modulus,
    Number,
    Positive,
    SpecificHeat,
    Strength,
    Temperature,
)
from .creep import Creep
from .creep_fatigue import CreepFatigue
from .fatigue import Fatigue
from .plasticity import Plasticity

Ratio = Annotated[Number, Field(gt=0, le=1)]


PoissonsRatio = Annotated[Number, Field(ge=0, le=0.49)]
ROOM_TEMPERATURE = 20.0
_ALWAYS_NEEDED = ("youngs_modulus", "poissons_ratio")


class ByTemperature(Table):
    """Properties at rising temperatures. They are linear in between."""

    temperature: Annotated[tuple[Temperature, ...], Field(min_length=2)]
    youngs_modulus: tuple[Modulus, ...] | None = absent("It does not vary with temperature.")
    poissons_ratio: tuple[PoissonsRatio, ...] | None = absent("It does not vary with temperature.")
    expansion: tuple[Expansion, ...] | None = absent("It does not vary with temperature.")
    design_stress: tuple[Strength, ...] | None = absent("It does not vary with temperature.")
    yield_stress: tuple[Strength, ...] | None = absent("It does not vary with temperature.")
    conductivity: tuple[Conductivity, ...] | None = absent("It does not vary with temperature.")
    density: tuple[Density, ...] | None = absent("It does not vary with temperature.")
    specific_heat: tuple[SpecificHeat, ...] | None = absent("It does not vary with temperature.")

    @model_validator(mode="after")
    def _even(self) -> Self:
        if any(first >= second for first, second in pairwise(self.temperature)):
            raise ValueError("must have rising temperatures")
        for name, values in self:
            if values is not None and len(values) != len(self.temperature):
                raise ValueError(
                    f"has {len(self.temperature)} temperatures and {len(values)} values of {name}"
                )
        return self


class Material(Table):
    """An isotropic metal. `expansion` is the mean from the assembly temperature."""

    name: Annotated[str, Field(min_length=1, max_length=200)] | None = absent(
        "The report prints none."
    )
    youngs_modulus: Modulus
    poissons_ratio: PoissonsRatio
    design_stress: Strength | None = left_open(
        "That part's checks are open, unless by_temperature has it."
    )
    design_stress_cold: Strength | None = worst(
        "Bolt-up takes design_stress, which is never higher.", checks=["flange thickness"]
    )
    yield_stress: Strength | None = worst(
        "Shear, buckling and an expanded joint take the least that design_stress allows. A "
        "test's checks are open."
    )
    tensile_stress: Strength | None = worst("The simplified elastic-plastic rules are not used.")
    expansion: Expansion | None = left_open(
        "A mesh refuses a heated case. A rule leaves open what depends on the metal's growth."
    )
    conductivity: Conductivity | None = left_open("A mesh refuses fluid temperatures.")
    density: Density | None = left_open("A mesh refuses a transient.")
    specific_heat: SpecificHeat | None = left_open("A mesh refuses a transient.")
    by_temperature: ByTemperature | None = absent("No property varies with temperature.")
    plasticity: Plasticity | None = absent("The metal has no plastic law for a history.")
    creep: Creep | None = absent("The metal does not creep.")
    fatigue: Fatigue | None = left_open("If the study has cycles, that metal's fatigue is open.")
    creep_fatigue: CreepFatigue | None = left_open(
        "If the metal creeps in a history, its creep-fatigue is open."
    )

    @model_validator(mode="before")
    @classmethod
    def _plain_values_from_table(cls, given: Any) -> Any:
        """A load case with no temperature takes a plain value, by default the room's."""
        table = given.get("by_temperature") if isinstance(given, Mapping) else None
        if table is None:
            return given
        try:
            tabled = ByTemperature.model_validate(table)
        except ValidationError:  # which is reported in its own place
            return given
        columns = {name: getattr(tabled, name) for name in _ALWAYS_NEEDED}
        return {
            name: float(np.interp(ROOM_TEMPERATURE, tabled.temperature, values))
            for name, values in columns.items()
            if values
        } | dict(given)

    @model_validator(mode="after")
    def _fit_for_creep_fatigue(self) -> Self:
        """Without either law, the strain range would come out too small."""
        if self.creep_fatigue:
            self.require("material", "material.creep_fatigue", ["plasticity", "creep"])
            coldest = self.creep_fatigue.rupture_temperatures[0]
            if self.creep and not self.creep.acts(coldest):
                raise ConflictError(
                    f"material.creep.negligible_below is above {coldest:g} °C, where "
                    "material.creep_fatigue has the metal rupture"
                )
        return self

    @property
    def shear_modulus(self) -> float:
        return self.youngs_modulus / (2 * (1 + self.poissons_ratio))

    def varies(self, name: str) -> bool:
        return getattr(self.by_temperature, name, None) is not None

    def has(self, name: str) -> bool:
        return self.varies(name) or getattr(self, name) is not None

    def at(self, name: str, temperature: Any) -> Any:
        """A property from its table; or its plain value, with no table or no temperature."""
        if self.by_temperature is None or not self.varies(name) or temperature is None:
            return getattr(self, name)
        known = self.by_temperature.temperature
        slack = 0.02 * (known[-1] - known[0])  # a computed field overshoots a little
        if np.min(temperature) < known[0] - slack or np.max(temperature) > known[-1] + slack:
            warn(
                f"The table of {name} runs from {known[0]:g} to {known[-1]:g} °C, and the metal "
                "goes outside that. The nearest value is used."
            )
        return self.tabled(name, temperature)

    def tabled(self, name: str, temperature: Any) -> Any:
        """As `at`, with no warning outside the table."""
        if self.by_temperature is None or not self.varies(name):
            return getattr(self, name)
        return np.interp(
            temperature, self.by_temperature.temperature, getattr(self.by_temperature, name)
        )

    def without_table_of(self, name: str) -> "Material":
        if self.by_temperature is None:
            return self
        table = self.by_temperature.model_copy(update={name: None})
        return self.model_copy(update={"by_temperature": table})

    @property
    def first_yield(self) -> float | None:
        """With no temperature to look it up by."""
        return self.yield_at(None)

    def yield_at(self, temperature: float | None) -> float | None:
        """The yield stress, or else where the plasticity starts.

        With no temperature and no plain value, it is the least of its table.
        """
        if temperature is None and self.yield_stress:
            return self.yield_stress
        hottest = math.inf if temperature is None else temperature
        least = self.least_up_to("yield_stress", hottest)
        return least or (self.plasticity.yield_up_to(hottest) if self.plasticity else None)

    def least_up_to(self, name: str, temperature: float) -> float | None:
        """Of the plain value and the table, so that heat never raises a strength."""
        values = [getattr(self, name)]
        if self.by_temperature and self.varies(name):
            known = self.by_temperature.temperature
            tabled = getattr(self.by_temperature, name)
            values.append(float(self.tabled(name, temperature)))
            values += [value for at, value in zip(known, tabled, strict=True) if at < temperature]
        return min(filter(None, values), default=None)

    def thermal_strain(self, temperature: Any, assembly: float) -> Any:
        if temperature is None:
            return 0.0
        return self.at("expansion", temperature) * (temperature - assembly)


class Effective(Table):
    """Constants of the equivalent plate. The unit cell gives those that are left out."""

    e_ratio: Ratio | None = absent(
        "The study brings no value of its own, and the unit cell gives it."
    )
    nu: Annotated[Number, Field(gt=-1, lt=1)] | None = absent(
        "The study brings no value of its own, and the unit cell gives it."
    )
    ez_ratio: Ratio | None = absent(
        "The study brings no value of its own, and the unit cell gives it."
    )
    gz_ratio: Ratio | None = absent(
        "The study brings no value of its own, and the unit cell gives it."
    )
    esr: Ratio | None = absent("The study brings no value of its own, and the unit cell gives it.")
    biaxiality: tuple[tuple[Number, Positive], ...] | None = absent(
        "The study brings no value of its own, and the unit cell gives it."
    )

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if (self.e_ratio is None) != (self.nu is None):
            raise ConflictError("effective.e_ratio and effective.nu go together: give both")
        if self.biaxiality is not None:
            ratios = [ratio for ratio, _ in self.biaxiality]
            if ratios[:1] + ratios[-1:] != [-1, 1] or any(a >= b for a, b in pairwise(ratios)):
                raise ConflictError(
                    "effective.biaxiality must list pairs of [stress ratio, K], with the ratio "
                    "rising from -1 to 1"
                )
        return self
