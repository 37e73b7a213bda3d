"""The base metal's properties, and user-supplied effective constants of the perforated plate."""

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
from .law_tables import require_full_columns
from .plasticity import Plasticity

Ratio = Annotated[Number, Field(gt=0, le=1)]


PoissonsRatio = Annotated[Number, Field(ge=0, le=0.49)]
ROOM_TEMPERATURE = 20.0
_ALWAYS_NEEDED = ("youngs_modulus", "poissons_ratio")


class ByTemperature(Table):
    """A table of a material's properties against temperature, interpolated linearly.

    Attributes:
        temperature: The rising temperatures. Every other key has a value for each [°C].
        youngs_modulus: Young's modulus [MPa].
        poissons_ratio: Poisson's ratio [-].
        expansion: Mean coefficient of thermal expansion from the assembly temperature [1/K].
        design_stress: Allowable stress [MPa].
        yield_stress: Yield stress [MPa].
        conductivity: Thermal conductivity [W/(m K)].
        density: Density [kg/m³].
        specific_heat: Specific heat [J/(kg K)].
    """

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
    def _check_columns(self) -> Self:
        require_full_columns(self, self.temperature)
        return self


class Material(Table):
    """An isotropic metal.

    Attributes:
        name: The material's designation, such as "SA-516-70".
        youngs_modulus: Young's modulus [MPa].
        poissons_ratio: Poisson's ratio [-].
        design_stress: Allowable stress, S or Sm [MPa].
        design_stress_cold: Allowable stress at bolt-up [MPa].
        yield_stress: Yield stress, Sy [MPa].
        tensile_stress: Tensile strength, Su [MPa].
        expansion: Mean coefficient of thermal expansion from the assembly temperature [1/K].
        conductivity: Thermal conductivity [W/(m K)].
        density: Density [kg/m³].
        specific_heat: Specific heat [J/(kg K)].
        by_temperature: A table of properties against temperature. Its elastic constants at 20 °C
            stand in for plain values that are not given.
        plasticity: The plastic law.
        creep: The creep law.
        fatigue: The fatigue curve and its factors.
        creep_fatigue: The curves for a creep-fatigue assessment.
    """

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
        """Fills in missing elastic constants from the table, at room temperature.

        A load case with no temperature uses these plain values.
        """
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
    def _check_creep_fatigue(self) -> Self:
        """Requires both inelastic laws, without which the strain range would be too small."""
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
        """Whether the property `name` is tabulated against temperature."""
        return getattr(self.by_temperature, name, None) is not None

    def has(self, name: str) -> bool:
        """Whether the property `name` is given, as a plain value or in the table."""
        return self.varies(name) or getattr(self, name) is not None

    def at(self, name: str, temperature: Any) -> Any:
        """Returns a property at a temperature or an array of them [°C].

        Without a table or a temperature, it is the plain value. Outside the table it is the nearest
        value, with a warning.
        """
        if self.by_temperature is None or not self.varies(name) or temperature is None:
            return getattr(self, name)
        known = self.by_temperature.temperature
        tolerance = 0.02 * (known[-1] - known[0])  # a computed field overshoots a little
        if (
            np.min(temperature) < known[0] - tolerance
            or np.max(temperature) > known[-1] + tolerance
        ):
            warn(
                f"The table of {name} runs from {known[0]:g} to {known[-1]:g} °C, and the metal "
                "goes outside that. The nearest value is used."
            )
        return self.tabled(name, temperature)

    def tabled(self, name: str, temperature: Any) -> Any:
        """Returns a property as `at` does, but gives no warning outside the table."""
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
        """The yield stress for use when the temperature is not known [MPa]."""
        return self.yield_at(None)

    def yield_at(self, temperature: float | None) -> float | None:
        """Returns the yield stress, or else the plastic law's initial one [MPa].

        It is the least up to that temperature [°C]. With no temperature it is the plain value, or
        else the least in the table.
        """
        if temperature is None and self.yield_stress:
            return self.yield_stress
        hottest = math.inf if temperature is None else temperature
        least = self.least_up_to("yield_stress", hottest)
        return least or (self.plasticity.yield_up_to(hottest) if self.plasticity else None)

    def least_up_to(self, name: str, temperature: float) -> float | None:
        """Returns the least of a property's plain value and its table up to a temperature [°C].

        A strength that is found in this way never rises with temperature.
        """
        values = [getattr(self, name)]
        if self.by_temperature and self.varies(name):
            known = self.by_temperature.temperature
            tabled = getattr(self.by_temperature, name)
            values.append(float(self.tabled(name, temperature)))
            values += [value for at, value in zip(known, tabled, strict=True) if at < temperature]
        return min(filter(None, values), default=None)

    def thermal_strain(self, temperature: Any, assembly: float) -> Any:
        """Returns the free thermal strain from the `assembly` temperature [°C], or 0 for None."""
        if temperature is None:
            return 0.0
        return self.at("expansion", temperature) * (temperature - assembly)


class Effective(Table):
    """Effective constants of the equivalent solid plate, in place of the computed ones.

    Attributes:
        e_ratio: In-plane modulus over the base metal's, E*/E [-]. It needs `nu`.
        nu: In-plane Poisson's ratio, ν* [-].
        ez_ratio: Through-thickness modulus over the base metal's, Ez*/E [-].
        gz_ratio: Transverse shear modulus over the base metal's, Gz*/G [-].
        esr: Effective stress ratio, which scales the plastic and creep laws [-].
        biaxiality: Pairs of the stress ratio, rising from -1 to 1, and the ligament's stress
            multiplier K [-].
    """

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
    def _check_keys(self) -> Self:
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
