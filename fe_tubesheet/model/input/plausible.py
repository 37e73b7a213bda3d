"""Finds values far outside the range of real metals and vessels, which suggest a wrong unit."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, get_args

from .table import Table
from .units import Measured
from .units.quantity import Quantity

STRENGTHS = ("compressive_allowable",)  # material properties outside a material's table


@dataclass(frozen=True)
class Unusual:
    """A value outside the usual range of its quantity. Its `str` is the warning."""

    key: str
    value: float
    quantity: Quantity
    of_metal: bool  # whether it is a material's property

    def __str__(self) -> str:
        assert self.quantity.usual
        (least, most), unit = self.quantity.usual, self.quantity.shown_unit
        holder = "metal" if self.of_metal else "vessel"
        span = f"{least:,g} to {most:,g}" if most < 1e6 else f"at least {least:,g}"
        bare = f" A bare number is in {unit}." if self.quantity.bare else ""
        return (
            f"{self.key} is {self.value:,g} {unit}, which no {holder} has: the usual is {span}. "
            f"Check its unit.{bare}"
        )


def _quantities(annotation: Any) -> list[Quantity]:
    if isinstance(annotation, Measured):
        return [annotation.quantity]
    return [quantity for part in get_args(annotation) for quantity in _quantities(part)]


def _numbers(value: Any, quantities: list[Quantity]) -> Iterator[tuple[float, Quantity]]:
    """Yields each number in a value with its quantity, also from rows like [time, temperature]."""
    if isinstance(value, float):
        yield value, quantities[0]
    elif isinstance(value, tuple) and all(isinstance(entry, float) for entry in value):
        yield from zip(value, quantities * len(value), strict=False)
    elif isinstance(value, tuple):
        for entry in value:
            yield from _numbers(entry, quantities)


def tables_within(table: Table, prefix: str = "") -> Iterator[tuple[str, Table]]:
    """Yields a table and every table inside it, each after the prefix of its dotted keys."""
    yield prefix, table
    for name, value in table:
        if isinstance(value, Table):
            yield from tables_within(value, f"{prefix}{name}.")
        elif isinstance(value, tuple) and value and isinstance(value[0], Table):
            for place, entry in enumerate(value, 1):
                yield from tables_within(entry, f"{prefix}{name}.{place}.")


def unusual_values(study: Table) -> Iterator[Unusual]:
    """Yields the first unusual value of each key, in this table and those inside it."""
    for prefix, table in tables_within(study):
        of_metal = any(name in prefix for name in ("material.", "material_at_plate.", "bolts."))
        for name, field in type(table).model_fields.items():
            marks = [found for part in field.metadata for found in _quantities(part)]
            quantities = marks or _quantities(field.annotation)
            if any(quantity.usual for quantity in quantities):
                for number, quantity in _numbers(getattr(table, name), quantities):
                    if not quantity.is_usual(number):
                        yield Unusual(
                            prefix + name, number, quantity, of_metal or name in STRENGTHS
                        )
                        break
