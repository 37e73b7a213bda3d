"""Interpolation in temperature, for the tables of the plastic and creep laws."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from ..input.table import ConflictError, Table
from ..input.units import Temperature

KELVIN = 273.15
NOT_TABLED = "It does not vary with the temperature, and its plain value is taken."
NEEDED_BY_LAW = "A law that needs it is refused, unless by_temperature stands in for it."
# A temperature [°C] for each point, or one for all. None selects a table's hottest row.
Temperatures = np.ndarray | float | None


def shares(
    known: Sequence[float], temperature: Temperatures, arrhenius: bool = False
) -> np.ndarray:
    """Returns the interpolation weight of each row of a table, shape (rows, ...).

    The weights are linear in the temperature [°C] or, with `arrhenius`, in 1/T in kelvin. Outside
    the `known` temperatures, the nearest row has a weight of 1.
    """
    rows = np.array(known)
    at = np.asarray(known[-1] if temperature is None else temperature)
    if arrhenius:
        rows, at = -1 / (rows + KELVIN), -1 / (at + KELVIN)
    return np.array([np.interp(at, rows, unit_row) for unit_row in np.eye(len(rows))])


def blended(weights: np.ndarray, values: Sequence[Any]) -> Any:
    """Returns the weighted sum of `values`, which has a number or an array for each row."""
    return sum(weight * value for weight, value in zip(weights, values, strict=True))


def require_full_columns(table: Table, temperatures: Sequence[float]) -> None:
    """Raises a ValueError unless the temperatures rise, and each column has a value for each."""
    if any(first >= second for first, second in pairwise(temperatures)):
        raise ValueError("must have rising temperatures")
    for name, values in table:
        if values is not None and len(values) != len(temperatures):
            raise ValueError(
                f"has {len(temperatures)} temperatures and {len(values)} values of {name}"
            )


class LawTable(Table):
    """A law's constants at rising temperatures."""

    temperature: Annotated[tuple[Temperature, ...], Field(min_length=2, max_length=50)]

    @model_validator(mode="after")
    def _check_columns(self) -> Self:
        require_full_columns(self, self.temperature)
        if not self.columns:
            raise ValueError("has temperatures, and none of the law's constants")
        return self

    @property
    def columns(self) -> dict[str, Any]:
        """The tabulated constants by name, without the temperatures."""
        return {name: row for name, row in self if row is not None and name != "temperature"}


def with_first_row(law: Table, table: LawTable | None, key: str) -> Any:
    """Returns the law with its table's first row as plain keys, to check that none is missing."""
    columns = table.columns if table else {}
    for name in columns:
        if getattr(law, name) is not None:
            raise ConflictError(f"Give {key}.{name} or {key}.by_temperature.{name}, not both")
    return law.model_copy(update={name: values[0] for name, values in columns.items()})
