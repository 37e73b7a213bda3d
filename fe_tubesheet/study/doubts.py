"""Warnings about inputs that are valid, but may not be what their author meant."""

import re
from collections.abc import Iterator
from typing import Any

from ..model.input.plausible import unusual_values
from ..model.input.table import listed
from ..model.input.units.quantity import finite, is_bare
from ..pipeline.records.outcome import Record
from .inputs import Inputs
from .schema import unit_of

KeyPath = tuple[str | int, ...]
SAME_IN_US = ("", "degree", "hour", "mm/mm")
TEMPERATURES = "degC"  # the only unit in which zero is another value in US units
_GAUGE_OR_ABSOLUTE = re.compile(r"(atm(osphere)?s?|hg)$", re.IGNORECASE)
# Nobody gives these units to three decimals, and many countries group thousands with a point.
_POINT_OR_THOUSANDS = re.compile(r"[1-9]\d?\.\d{3}\s*(k?pa|mbar|psi|kn\s*/\s*m)", re.IGNORECASE)


def doubts(inputs: Inputs, given: Record, resolved: Record) -> Iterator[str]:
    """Yields a warning for each input that is unusual, or whose unit is ambiguous.

    `given` holds the tables as they were typed, and `resolved` holds them after validation.
    """
    yield from map(str, unusual_values(inputs))
    yield from inputs.doubts()
    # A resolved study has only bare numbers, which are known to be metric.
    if inputs.report_units == "us" and given != resolved:
        yield from _bare_numbers(inputs.kind, given)
    for path, value in _values(given):
        is_pressure = str(path[-1]).endswith(("_pressure", "_vacuum"))
        if is_pressure and isinstance(value, str) and _GAUGE_OR_ABSOLUTE.search(value.strip()):
            yield (
                f'{_dotted(path)} is "{value}", and is measured from the atmosphere. If it is '
                f'absolute, write "{value} abs".'
            )
        if is_pressure and isinstance(value, str) and _POINT_OR_THOUSANDS.match(value.strip()):
            yield (
                f'{_dotted(path)} is "{value}", and its point is taken as a decimal point. If it '
                "marks thousands, leave it out."
            )


def _values(container: Any, path: KeyPath = ()) -> Iterator[tuple[KeyPath, Any]]:
    """Yields the path and the value of every entry in nested tables and lists."""
    if isinstance(container, dict | list):
        for key, value in (
            container.items() if isinstance(container, dict) else enumerate(container)
        ):
            yield from _values(value, (*path, key))
    elif container is not None:
        yield path, container


def _dotted(path: KeyPath) -> str:
    """Returns a path as a dotted key, counting from 1. A list of values is named as a whole."""
    while isinstance(path[-1], int):
        path = path[:-1]
    return ".".join(str(part + 1) if isinstance(part, int) else part for part in path)


def _is_zero(value: object) -> bool:
    try:
        return finite(value) == 0
    except ValueError:
        return False


def _bare_numbers(kind: str, given: Record) -> Iterator[str]:
    """Yields a warning that names the keys given with no unit, if US units would change them."""
    units: dict[str, str] = {}
    for path, value in _values(given):
        if is_bare(value) and (unit := unit_of(kind, path)) not in SAME_IN_US:  # noqa: SIM102
            if unit == TEMPERATURES or not _is_zero(value):
                units[_dotted(path)] = {"degC": "°C", "delta_degC": "K"}.get(unit, unit)
    if units:
        keys = listed([f"{key} ({unit})" for key, unit in units.items()])
        yield (
            f"The report is in US units, but a bare number is metric, and so is that of {keys}. "
            'If that is not meant, give the unit, as in "70 degF".'
        )
