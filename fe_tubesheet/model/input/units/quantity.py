"""Reads one typed quantity into the unit that the product works in, or refuses it."""

import math
import re
from dataclasses import dataclass
from enum import Enum, auto
from numbers import Real

from .numerals import Numeral, read_inches, read_numeral, tidied
from .spellings import UnknownUnitError, in_celsius, size_of

ATMOSPHERE = 0.101325  # MPa
INCH = 25.4
# A value this many times beyond its usual range is refused. Short of that, a study may give a tiny
# modulus for a part that is absent, or a huge one for a part that is rigid.
ABSURD = 1e16  # the precision of a float
ABSURD_LENGTH = 1e7  # the geometry has coarser tolerances
TINY = 1e-100  # the cube of anything less underflows
LONGEST = 200  # characters
# Birmingham wire gauge, in inches, as TEMA's table of tube walls has it.
BWG = {
    **{6: 0.203, 7: 0.180, 8: 0.165, 9: 0.148, 10: 0.134, 11: 0.120, 12: 0.109, 13: 0.095},
    **{14: 0.083, 15: 0.072, 16: 0.065, 17: 0.058, 18: 0.049, 19: 0.042, 20: 0.035},
    **{21: 0.032, 22: 0.028, 23: 0.025, 24: 0.022, 25: 0.020, 26: 0.018, 27: 0.016},
}
_GAUGE = re.compile(r"(?:#|no\.? ?)?(\d{1,2})[ -]?b\.?w\.?g\.?|b\.?w\.?g\.?[ #-]*(\d{1,2})", re.I)
_FULL_VACUUM = re.compile(r"f\.? ?v\.?|full vac(uum|\.)?", re.I)
_HALF_VACUUM = re.compile(r"h\.? ?v\.?|half vac(uum|\.)?", re.I)
_DATUM = re.compile(
    r"(.*(?:pa|bar|psi|2|hg|atm|torr|sq\.? ?(?:cm|in)\.?))[ ,_-]*\(?"
    r"(?:(?P<gauge>g|ga|gauge|gage|d)|(?P<absolute>a|abs|absolute))\.?\)?",
    re.I,
)
# Units that imply gauge or absolute pressure. Only absolute pressures are quoted in torr.
_WITH_DATUM = {"ata": "kgf/cm2 a", "atg": "kgf/cm2", "atü": "kgf/cm2", "torr": "torr a"}
# A comma before these units marks thousands: their users write decimal points.
_IN_THOUSANDS = re.compile(r"psi ?\(?[gd]?\)?|lb[fs]?( ?/ ?in\.?)?|(°|deg)? ?f|in\^?2", re.I)
_SHOWN = {"delta_degC": "K", "hour": "h"}


class Datum(Enum):
    """The reference from which a quantity in MPa is measured."""

    NONE = auto()  # a stress
    GAUGE = auto()  # above the atmosphere
    VACUUM = auto()  # below it


@dataclass(frozen=True)
class Quantity:
    """A physical quantity, with the rules for reading a value of it.

    Attributes:
        what: Its name in messages, such as "a length".
        unit: The working unit, as pint spells it.
        bare: Whether a number may come without its unit.
        usual: The range in `unit` outside which no real metal or vessel lies.
        datum: The reference of a pressure.
        per_angle: Whether it is per radian, which the input may leave unsaid.
    """

    what: str
    unit: str
    bare: bool = True
    usual: tuple[float, float] | None = None
    datum: Datum = Datum.NONE
    per_angle: bool = False

    @property
    def shown_unit(self) -> str:
        return _SHOWN.get(self.unit, self.unit).removeprefix("1")

    @property
    def advice(self) -> str:
        with_unit = f'a number and its unit, such as "2.5 {self.shown_unit}"'
        if self.bare:
            return f"Write a bare number in {self.shown_unit}, or {with_unit}"
        return f"Write {with_unit}"

    def is_usual(self, value: float) -> bool:
        return self.usual is None or value == 0 or self.usual[0] <= value <= self.usual[1]

    def _is_absurd(self, value: float) -> bool:
        if self.usual is None:
            return False
        least, most = self.usual
        factor = ABSURD_LENGTH if self.unit == "mm" else ABSURD
        return abs(value) > factor * most or 0 < value < least / factor

    def read(self, value: object) -> float:
        """Returns a number, or a text with its unit, in the working unit, or raises an error."""
        if is_bare(value) and not self.bare:
            raise ValueError(f"needs its unit. {self.advice}")
        if isinstance(value, str):
            if len(value) > LONGEST:
                raise ValueError(f"is too long to be {self.what}")
            text = value
            try:
                value = self._read_text(tidied(text))
            except ValueError as error:
                raise ValueError(f'"{text}" {error}') from None
        may_be_zero = self.usual is not None and self.usual[0] <= 0
        if may_be_zero and isinstance(value, float) and 0 < abs(value) < TINY:
            return 0.0
        number = finite(value)
        if self._is_absurd(number):
            raise ValueError(
                f"is {number:g} {self.shown_unit}, which is millions of times beyond any real "
                "value. Check its unit"
            )
        return abs(number) if self.datum is Datum.VACUUM else number

    def _read_text(self, text: str) -> float:
        named = self._read_special_form(text)
        if named is not None:
            return named
        numeral = read_numeral(text)
        if numeral is None:
            raise ValueError(f"is not {self.what}. {self.advice}")
        if re.match(r"/ ?\d|[ -]*\d+ ?/ ?\d", numeral.rest):
            raise ValueError(
                f'is not {self.what}. Only inches take a fraction, as in "1 3/4 in", and a key '
                "takes one value"
            )
        try:
            values = [self._converted(number, numeral.rest) for number in numeral.readings]
        except UnknownUnitError:
            raise ValueError(f'has an unknown unit, "{numeral.rest}". {self.advice}') from None
        return self._resolve_comma(numeral, values)

    def _read_special_form(self, text: str) -> float | None:
        """Returns the value of a named vacuum, a wire gauge or a length in inches, or None."""
        if self.datum is not Datum.NONE:
            if _FULL_VACUUM.fullmatch(text):
                return -ATMOSPHERE
            if _HALF_VACUUM.fullmatch(text):
                return -ATMOSPHERE / 2
        if self.unit != "mm":
            return None
        if gauge := _GAUGE.fullmatch(text):
            number = int(gauge[1] or gauge[2])
            if number not in BWG:
                raise ValueError(f"is not a tube's gauge, which is from {min(BWG)} to {max(BWG)}")
            return BWG[number] * INCH
        inches = read_inches(text)
        return None if inches is None else inches * INCH

    def _resolve_comma(self, numeral: Numeral, values: list[float]) -> float:
        """Returns the one plausible reading of a number like "1,250", or raises a ValueError."""
        if len(values) == 1:
            return values[0]
        usual = [value for value in values if self.is_usual(value)]
        if len(usual) == 1:
            return usual[0]
        if _IN_THOUSANDS.fullmatch(numeral.rest):
            return values[0]
        raise ValueError(two_meanings(numeral))

    def _converted(self, number: float, unit: str) -> float:
        if unit in ("", self.unit):
            return number
        if (unit, self.unit) == ("GPa", "MPa"):  # loading pint takes longer than many a solve
            return 1000 * number
        if self.datum is not Datum.NONE:
            return self._gauge_pressure(number, unit)
        if self.unit == "MPa" and _DATUM.fullmatch(unit):
            raise ValueError("is a fluid's pressure, and this key takes a stress")
        value = in_celsius(number, unit) if self.unit == "degC" else self._scaled(number, unit)
        if value is None:
            raise ValueError(f"is not {self.what}. {self.advice}")
        return value

    def _scaled(self, number: float, unit: str) -> float | None:
        is_ratio = self.unit in ("mm/mm", "1/K")
        size = size_of(unit, self.unit, is_ratio)
        if size is None and self.per_angle:
            size = size_of(unit, f"{self.unit}/radian")
        return None if size is None else number * size

    def _gauge_pressure(self, number: float, unit: str) -> float:
        unit = _WITH_DATUM.get(unit.lower(), unit)
        marked = _DATUM.fullmatch(unit)
        pressure = self._scaled(number, marked[1] if marked else unit)
        if pressure is None:
            raise ValueError(f"is not {self.what}. {self.advice}")
        if not (marked and marked["absolute"]):
            return pressure
        if pressure < 0:
            raise ValueError("is below absolute zero pressure")
        if self.datum is Datum.VACUUM and pressure > 1.002 * ATMOSPHERE:
            raise ValueError("is above the atmosphere, and so is no vacuum")
        return pressure - ATMOSPHERE


def is_bare(value: object) -> bool:
    """Whether a value has no unit, be it a number or a text."""
    if not isinstance(value, str):
        return True
    numeral = read_numeral(tidied(value[:LONGEST]))
    return numeral is not None and not numeral.rest


def two_meanings(numeral: Numeral) -> str:
    """Returns the error message for a comma that may mark thousands or decimals."""
    thousands, decimals = numeral.readings
    return f"may mean {thousands:g} or {decimals:g}. Write it without the comma"


def finite(value: object) -> float:
    """Returns a dimensionless number, which may be given as text, and refuses an unusable one."""
    if isinstance(value, str) and is_bare(value) and (numeral := read_numeral(tidied(value))):
        if len(numeral.readings) > 1:
            raise ValueError(f'"{value}" {two_meanings(numeral)}')
        value = numeral.readings[0]
    if isinstance(value, bool) or not isinstance(value, Real):
        raise ValueError(f"must be a number, not {value!r}")
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise ValueError(f"must be a finite number, not {number}")
    if abs(number) > 1e30:
        raise ValueError(f"must be smaller than 1e30, not {number:g}")
    if 0 < abs(number) < TINY:
        raise ValueError(f"is {number:g}, which is too small to calculate with")
    return number


def convert(value: object, what: str, unit: str) -> float:
    """Returns a value in `unit`, for a quantity that is not a key of a study."""
    return Quantity(what, unit).read(value)
