"""Inputs that are valid, and may well not be what their author meant."""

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
TEMPERATURES = "degC"  # the one unit whose zero differs too
_EITHER_DATUM = re.compile(r"(atm(osphere)?s?|hg)$", re.IGNORECASE)
# Nobody gives these units to a thousandth, and much of the world groups thousands with a point.
_POINT_OR_THOUSANDS = re.compile(r"[1-9]\d?\.\d{3}\s*(k?pa|mbar|psi|kn\s*/\s*m)", re.IGNORECASE)


def doubts(inputs: Inputs, given: Record, resolved: Record) -> Iterator[str]:
    """`given` are the tables as they were typed."""
    yield from map(str, unusual_values(inputs))
    yield from inputs.doubts()
    # A resolved study is all bare numbers, and was metric from its making.
    if inputs.report_units == "us" and given != resolved:
        yield from _bare_numbers(inputs.kind, given)
    for path, value in _values(given):
        is_pressure = str(path[-1]).endswith(("_pressure", "_vacuum"))
        if is_pressure and isinstance(value, str) and _EITHER_DATUM.search(value.strip()):
            yield (
                f'{_dotted(path)} is "{value}", and is measured from the atmosphere. If it is '
                f'absolute, write "{value} abs".'
            )
        if is_pressure and isinstance(value, str) and _POINT_OR_THOUSANDS.match(value.strip()):
            yield (
                f'{_dotted(path)} is "{value}", and its point is taken as a decimal point. If it '
                "marks thousands, leave it out."
            )


def _values(holder: Any, path: KeyPath = ()) -> Iterator[tuple[KeyPath, Any]]:
    if isinstance(holder, dict | list):
        for key, value in holder.items() if isinstance(holder, dict) else enumerate(holder):
            yield from _values(value, (*path, key))
    elif holder is not None:
        yield path, holder


def _dotted(path: KeyPath) -> str:
    """A list of values is named as a whole."""
    while isinstance(path[-1], int):
        path = path[:-1]
    return ".".join(str(part + 1) if isinstance(part, int) else part for part in path)


def _is_zero(value: object) -> bool:
    try:
        return finite(value) == 0
    except ValueError:
        return False


def _bare_numbers(kind: str, given: Record) -> Iterator[str]:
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
