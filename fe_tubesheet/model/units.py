"""Quantities: a bare number is in mm, N or MPa, and a string carries its own unit."""

import functools
import math
import re
from numbers import Real
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

# The number is read here because pint would read "1,5 mm" as 15 mm.
_QUANTITY = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*?)\s*")
_NAME = r"[^\W\d]+(?:(?:\^|\*\*)?-?\d)?"
_UNIT = re.compile(rf"/?\s*{_NAME}(?:\s*[/*· ]\s*{_NAME})*")


@functools.cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def _number(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise ValueError(f"must be a number, not {value!r}")
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise ValueError(f"must be a finite number, not {number}")
    return number


def _convert(value: object, what: str, unit: str) -> float:
    if not isinstance(value, str):
        return _number(value)
    import pint

    advice = f'Write a bare number in {unit}, or a number and its unit, such as "2.5 {unit}"'
    match = _QUANTITY.fullmatch(value)
    if not match or not _UNIT.fullmatch(match[2]):
        raise ValueError(f'"{value}" is not {what}. {advice}')
    given = re.sub(r"(?<=[a-zA-Z])(\d)", r"**\1", match[2])  # N/mm2
    try:
        units = _registry().Unit("1" + given if given.startswith("/") else given)
        return _number(_registry().Quantity(float(match[1]), units).m_as(unit))
    except pint.DimensionalityError:
        raise ValueError(f'"{value}" is not {what}. {advice}') from None
    except (pint.PintError, ValueError):
        raise ValueError(f'"{value}" has an unknown unit, "{match[2]}". {advice}') from None


def _measured(what: str, unit: str) -> BeforeValidator:
    return BeforeValidator(functools.partial(_convert, what=what, unit=unit))


Number = Annotated[float, BeforeValidator(_number)]
Positive = Annotated[Number, Field(gt=0)]
Length = Annotated[float, _measured("a length", "mm"), Field(gt=0)]
Stress = Annotated[float, _measured("a stress or pressure", "MPa")]
PositiveStress = Annotated[Stress, Field(gt=0)]
