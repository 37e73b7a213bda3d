"""Creep strain against stress and time, in MPa and hours."""

from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ..input.omitted import absent, left_open, worst
from ..input.table import ConflictError, Table
from ..input.units import Number, Positive, Temperature
from .law_tables import (
    KELVIN,
    NEEDED_BY_LAW,
    NOT_TABLED,
    LawTable,
    Temperatures,
    blended,
    shares,
    with_first_row,
)

GAS_CONSTANT = 8.314462618  # J/(mol K)
FromZero = Annotated[Number, Field(ge=0)]
Exponent = Annotated[Number, Field(ge=1, le=50)]


class Rupture(Table):
    """A creep-rupture curve, log10(time_factor · tR) = a + b log10 σ + c (log10 σ)².

    The time to rupture tR is in hours, and the stress σ in MPa.

    Attributes:
        a: The constant term.
        b: Coefficient of the linear term.
        c: Coefficient of the quadratic term.
        time_factor: Factor on the time to rupture [-].
    """

    a: Number
    b: Number
    c: Number = absent("The rupture curve has no quadratic term.", 0.0)
    time_factor: Positive = absent("The time to rupture is not scaled.", 1.0)

    @model_validator(mode="after")
    def _check_slope(self) -> Self:
        if self.b + 4 * self.c >= 0:
            raise ConflictError(
                "material.creep.rupture: the time to rupture must fall as the stress rises, and "
                "with these b and c it does not at 100 MPa"
            )
        return self

    def log_life(self, stress: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Returns ln tR at each stress [MPa], and its derivative with respect to ln σ.

        A parabola would turn back at some stress, so the curve is extended as a straight line from
        where its slope is -1.
        """
        x = clipped = np.log10(stress)
        if self.c:
            turn = (-1 - self.b) / (2 * self.c)
            clipped = np.maximum(x, min(turn, 2)) if self.c < 0 else np.minimum(x, max(turn, 2))
        slope = self.b + 2 * self.c * clipped
        life = self.a + self.b * clipped + self.c * clipped**2 + slope * (x - clipped)
        return np.log(10) * life - np.log(self.time_factor), slope

    def scaled(self, ratio: float) -> Self:
        """Returns the curve that gives the same life at `ratio` times the stress."""
        shift = float(np.log10(ratio))
        a = self.a - self.b * shift + self.c * shift**2
        b = self.b - 2 * self.c * shift
        return self.model_copy(update={"a": a, "b": b})


class Secondary(Table):
    """Blackburn's minimum creep rate, coefficient · exp(−activation_energy/RT) · tR^−exponent.

    The rate is per hour, and the time to rupture tR is in hours.

    Attributes:
        coefficient: The rate's coefficient.
        exponent: Exponent of the time to rupture [-].
        activation_energy: Activation energy [J/mol].
    """

    coefficient: Positive
    exponent: Positive
    activation_energy: FromZero = absent("The rate has no Arrhenius term.", 0.0)


class Primary(Table):
    """One term of Blackburn's primary creep strain, C (1 − exp(−r t)), with times in hours.

    Attributes:
        strain: The coefficient in C = strain · tR^−strain_exponent.
        rate: The coefficient in r = rate · tR^−rate_exponent.
        rate_exponent: Exponent of the time to rupture tR in r [-].
        strain_exponent: Exponent of the time to rupture tR in C [-].
    """

    strain: Positive
    rate: Positive
    rate_exponent: FromZero
    strain_exponent: FromZero = absent("The primary strain does not depend on the life.", 0.0)


class CreepTable(LawTable):
    """A creep law's constants against temperature.

    The logarithm of Norton's rate, or of Blackburn's time to rupture, is linear in 1/T.

    Attributes:
        temperature: The rising temperatures. Every other key has a value for each [°C].
        coefficient: A in Norton's rate A σ^m, for MPa and hours.
        b: B in Norton's rate (B σ)^m, for MPa and hours.
        exponent: Norton's exponent, m [-].
        rupture: The rupture curve of Blackburn's law.
    """

    coefficient: tuple[Positive, ...] | None = absent(NOT_TABLED)
    b: tuple[Positive, ...] | None = absent(NOT_TABLED)
    exponent: tuple[Exponent, ...] | None = absent(NOT_TABLED)
    rupture: tuple[Rupture, ...] | None = absent(NOT_TABLED)


class Creep(Table):
    """A creep law, by Norton or by Blackburn, with stresses in MPa and times in hours.

    Attributes:
        law: "norton" or "blackburn".
        coefficient: A in Norton's rate A σ^m.
        b: B in Norton's rate (B σ)^m, in place of `coefficient`.
        exponent: Norton's exponent, m [-].
        temperature: The temperature of Blackburn's law [°C].
        rupture: The rupture curve of Blackburn's law.
        secondary: The minimum creep rate of Blackburn's law.
        primary: The primary creep terms of Blackburn's law.
        by_temperature: The law's constants against temperature.
        negligible_below: The temperature below which the metal does not creep [°C].
    """

    law: Literal["norton", "blackburn"]
    coefficient: Positive | None = left_open("Norton's law is refused, unless it has b.")
    b: Positive | None = left_open("Norton's law is refused, unless it has coefficient.")
    exponent: Exponent | None = left_open(NEEDED_BY_LAW)
    temperature: Temperature | None = left_open(NEEDED_BY_LAW)
    rupture: Rupture | None = left_open(NEEDED_BY_LAW)
    secondary: Secondary | None = left_open(NEEDED_BY_LAW)
    primary: tuple[Primary, ...] | None = left_open(NEEDED_BY_LAW)
    by_temperature: CreepTable | None = left_open(
        "The law is for one temperature. Creep-fatigue is open if it acts over more than 10 K."
    )
    negligible_below: Temperature | None = worst(
        "The metal creeps, and takes creep damage, at every temperature.",
        checks=["creep-fatigue"],
    )

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        table, reason = "material.creep", f'the law "{self.law}"'
        blackburn = ("temperature", "rupture", "secondary", "primary")
        merged = with_first_row(self, self.by_temperature, table)
        if self.law == "blackburn":
            needed = blackburn[1:] if self.by_temperature else blackburn
            merged.require(table, reason, needed, "coefficient", "b", "exponent")
            if self.by_temperature:
                self.require(table, f"{table}.by_temperature", [], "temperature")
        else:
            merged.require(table, reason, ["exponent"], *blackburn)
            if (merged.coefficient is None) == (merged.b is None):
                raise ConflictError(f"{reason} needs one of {table}.coefficient and {table}.b")
        given = self.by_temperature.temperature[0] if self.by_temperature else self.temperature
        if given is not None and (self.negligible_below or -KELVIN) > given:
            raise ConflictError(
                f"{table}.negligible_below is above {given:g} °C, where the law is given"
            )
        return self

    @property
    def depends_on_temperature(self) -> bool:
        return self.by_temperature is not None or self.negligible_below is not None

    def acts(self, temperature: Temperatures) -> Any:
        """Whether the metal is hot enough to creep."""
        if temperature is None or self.negligible_below is None:
            return True
        return temperature > self.negligible_below - 1e-3

    def _rows(self, name: str) -> tuple[Any, ...]:
        """Returns a constant at each temperature of the table, repeating one that is not in it."""
        table = self.by_temperature
        count = len(table.temperature) if table else 1
        return getattr(table, name, None) or (getattr(self, name),) * count

    def _interpolate(self, values: Any, temperature: Temperatures) -> Any:
        if self.by_temperature is None:
            return values[0]
        return blended(shares(self.by_temperature.temperature, temperature, True), values)

    @property
    def _b_rows(self) -> tuple[float, ...]:
        rows = zip(*map(self._rows, ("b", "coefficient", "exponent")), strict=True)
        return tuple(b or coefficient ** (1 / exponent) for b, coefficient, exponent in rows)

    @property
    def norton(self) -> tuple[float, float]:
        """The constants B and m of Norton's rate (B σ)^m, at the hottest row of any table."""
        return self.norton_at(None)

    def norton_at(self, temperature: Temperatures) -> tuple[Any, Any]:
        """Returns the constants B and m of Norton's rate (B σ)^m at a temperature [°C]."""
        exponents = self._rows("exponent")
        if self.by_temperature is None:
            return self._b_rows[0], exponents[0]
        exponent = self._interpolate(exponents, temperature)
        log_coefficient = self._interpolate(np.log(self._b_rows) * exponents, temperature)
        return np.exp(log_coefficient / exponent), exponent

    def log_life(
        self, stress: np.ndarray, temperature: Temperatures
    ) -> tuple[np.ndarray, np.ndarray]:
        """Returns Blackburn's ln tR, and its derivative with respect to ln σ."""
        lives, slopes = zip(*(row.log_life(stress) for row in self._rows("rupture")), strict=True)
        return self._interpolate(lives, temperature), self._interpolate(slopes, temperature)

    def blackburn(
        self, stress: np.ndarray, temperature: Temperatures = None
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Returns the minimum creep rate [1/h], shape (n,), and the primary C and r, (terms, n)."""
        assert self.secondary
        life = self.log_life(stress, temperature)[0]
        secondary = self.secondary
        known: Any = self.by_temperature.temperature if self.by_temperature else [self.temperature]
        inverse_temperature = self._interpolate(1 / (np.array(known) + KELVIN), temperature)
        arrhenius = secondary.activation_energy / GAS_CONSTANT * inverse_temperature
        terms = self.primary or ()
        strains = [term.strain * np.exp(-term.strain_exponent * life) for term in terms]
        rates = [term.rate * np.exp(-term.rate_exponent * life) for term in terms]
        return (
            secondary.coefficient * np.exp(-arrhenius - secondary.exponent * life),
            np.reshape(strains, (len(terms), *np.shape(stress))),
            np.reshape(rates, (len(terms), *np.shape(stress))),
        )

    def strain(self, stress: np.ndarray, time: np.ndarray) -> np.ndarray:
        """Returns the creep strain after a time [h] at a constant stress [MPa]."""
        stress, time = np.broadcast_arrays(stress, time)
        if self.law == "norton":
            b, exponent = self.norton
            return (b * stress) ** exponent * time
        minimum_rate, strains, rates = self.blackburn(stress)
        return minimum_rate * time - (strains * np.expm1(-rates * time)).sum(axis=0)

    def scaled(self, ratio: float) -> Self:
        """Returns the law that creeps at `ratio` times the stress as this one does."""
        changed: dict[str, Any]
        if self.law == "norton":
            changed = {"b": tuple(b / ratio for b in self._b_rows), "coefficient": None}
        else:
            changed = {"rupture": tuple(row.scaled(ratio) for row in self._rows("rupture"))}
        if self.by_temperature is None:
            return self.model_copy(update={name: row and row[0] for name, row in changed.items()})
        table = self.by_temperature.model_copy(update=changed)
        return self.model_copy(update=dict.fromkeys(changed) | {"by_temperature": table})

    def at(self, temperature: float | None) -> "Creep":
        """Returns Norton's law at one temperature [°C], with no table. Blackburn's is unchanged."""
        if self.law != "norton" or self.by_temperature is None:
            return self
        b, exponent = map(float, self.norton_at(temperature))
        return Creep(law="norton", b=b, exponent=min(max(exponent, 1), 50))
