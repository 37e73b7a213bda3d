"""The base metal, and effective constants that the user brings from a code."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from ..errors import warn
from .table import ConflictError, Table
from .units import Number, Positive, PositiveStress

Ratio = Annotated[Number, Field(gt=0, le=1)]


class Material(Table):
    """An isotropic metal."""

    youngs_modulus: PositiveStress
    poissons_ratio: Annotated[Number, Field(ge=0, le=0.49)]

    def warn_if_implausible(self) -> None:
        if not 1e3 <= self.youngs_modulus <= 1e6:
            warn(
                f"youngs_modulus is {self.youngs_modulus:g} MPa, which no metal has. A bare number "
                'is in MPa: write 200000 or "200 GPa".'
            )

    @property
    def shear_modulus(self) -> float:
        return self.youngs_modulus / (2 * (1 + self.poissons_ratio))


class Effective(Table):
    """Constants of the equivalent plate. The unit cell gives those that are left out."""

    e_ratio: Ratio | None = None
    nu: Annotated[Number, Field(gt=-1, lt=1)] | None = None
    ez_ratio: Ratio | None = None
    gz_ratio: Ratio | None = None
    biaxiality: tuple[tuple[Number, Positive], ...] | None = None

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
