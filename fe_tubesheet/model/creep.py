"""Creep strain against stress and time, in MPa and hours."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from .table import ConflictError, Table
from .units import Number, Positive, Temperature

GAS_CONSTANT = 8.314462618  # J/(mol K)
FromZero = Annotated[Number, Field(ge=0)]


class Rupture(Table):
    """log10(time_factor · tR) = a + b log10 σ + c (log10 σ)²."""

    a: Number
    b: Number
    c: Number = 0.0
    time_factor: Positive = 1.0

    @model_validator(mode="after")
    def _falls(self) -> Self:
        if self.b + 4 * self.c >= 0:
            raise ConflictError(
                "material.creep.rupture: the time to rupture must fall as the stress rises, and "
                "with these b and c it does not at 100 MPa"
            )
        return self

    def log_life(self, stress: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """ln tR, and its slope against ln σ.

        A parabola turns back at some stress. From a slope of -1 it goes on straight instead.
        """
        x = bent = np.log10(stress)
        if self.c:
            turn = (-1 - self.b) / (2 * self.c)
            bent = np.maximum(x, min(turn, 2)) if self.c < 0 else np.minimum(x, max(turn, 2))
        slope = self.b + 2 * self.c * bent
        life = self.a + self.b * bent + self.c * bent**2 + slope * (x - bent)
        return np.log(10) * life - np.log(self.time_factor), slope


class Secondary(Table):
    """The least creep rate: coefficient · exp(−activation_energy/RT) · tR^−exponent."""

    coefficient: Positive
    exponent: Positive
    activation_energy: FromZero = 0.0  # J/mol


class Primary(Table):
    """C (1 − exp(−r t)), with C = strain · tR^−strain_exponent and r = rate · tR^−rate_exponent."""

    strain: Positive
    rate: Positive
    rate_exponent: FromZero
    strain_exponent: FromZero = 0.0


class Creep(Table):
    """Norton's rate, coefficient · σ^exponent or (b σ)^exponent; or Blackburn's curve."""

    law: Literal["norton", "blackburn"]
    coefficient: Positive | None = None
    b: Positive | None = None
    exponent: Annotated[Number, Field(ge=1, le=50)] | None = None
    temperature: Temperature | None = None
    rupture: Rupture | None = None
    secondary: Secondary | None = None
    primary: tuple[Primary, ...] | None = None

    @model_validator(mode="after")
    def _whole(self) -> Self:
        table, reason = "material.creep", f'the law "{self.law}"'
        blackburn = ("temperature", "rupture", "secondary", "primary")
        if self.law == "blackburn":
            self.require(table, reason, blackburn, "coefficient", "b", "exponent")
        else:
            self.require(table, reason, ["exponent"], *blackburn)
            if (self.coefficient is None) == (self.b is None):
                raise ConflictError(f"{reason} needs one of {table}.coefficient and {table}.b")
        return self

    @property
    def norton(self) -> tuple[float, float]:
        """B and m of (B σ)^m."""
        assert self.exponent
        return self.b or (self.coefficient or 0) ** (1 / self.exponent), self.exponent

    def blackburn(self, stress: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The least rate (n,), and each primary term's C and r (terms, n)."""
        assert self.rupture and self.secondary and self.temperature is not None
        life, least = self.rupture.log_life(stress)[0], self.secondary
        heat = least.activation_energy / (GAS_CONSTANT * (self.temperature + 273.15))
        terms = self.primary or ()
        strains = [term.strain * np.exp(-term.strain_exponent * life) for term in terms]
        rates = [term.rate * np.exp(-term.rate_exponent * life) for term in terms]
        return (
            least.coefficient * np.exp(-heat - least.exponent * life),
            np.reshape(strains, (len(terms), *np.shape(stress))),
            np.reshape(rates, (len(terms), *np.shape(stress))),
        )

    def strain(self, stress: np.ndarray, time: np.ndarray) -> np.ndarray:
        """At constant stress."""
        stress, time = np.broadcast_arrays(stress, time)
        if self.law == "norton":
            b, exponent = self.norton
            return (b * stress) ** exponent * time
        least, strains, rates = self.blackburn(stress)
        return least * time - (strains * np.expm1(-rates * time)).sum(axis=0)

    def scaled(self, ratio: float) -> Self:
        """The law that creeps at `ratio` times the stress as this one does."""
        if self.rupture is None:
            return self.model_copy(update={"b": self.norton[0] / ratio, "coefficient": None})
        old, shift = self.rupture, float(np.log10(ratio))
        new = {"a": old.a - old.b * shift + old.c * shift**2, "b": old.b - 2 * old.c * shift}
        return self.model_copy(update={"rupture": old.model_copy(update=new)})
