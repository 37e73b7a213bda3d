"""Reads the number at the start of a typed quantity, in each way that people write one."""

import re
import unicodedata
from dataclasses import dataclass

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_MARKS = str.maketrans(
    {"º": "°", "˚": "°", "″": '"', "“": '"', "”": '"', "′": "'", "‘": "'", "’": "'", "⁄": "/"}
    | dict.fromkeys("−–‑‐", "-")
)
# A space groups thousands only before exactly three digits, so "12 1/K" is twelve.
_DIGITS = r"\d{1,3}(?: \d{3}(?![\d/]))+(?:[.,]\d+)?|[.,]?\d[\d.,]*"
_POWER = r"[eE]([-+]?\d+)|(?: ?[xX×*·] ?| )10(?:\^|\*\*|(?=-\d))\(?([-+]?\d+)\)?| [eE]([-+]\d+)"
_NUMERAL = re.compile(rf"([-+]?) ?({_DIGITS})(?:{_POWER})? ?(.*)")

_FEET = r"(?P<feet>\d+) ?(?:'|ft\.?|feet|foot) ?-? ?"
_FRACTION = r"(?P<top>\d+) ?/ ?(?P<bottom>\d+)"
_INCH_MARK = r"""(?:"|''|in\.?|ins\.?|inch|inches)"""
_INCHES = re.compile(
    rf"(?P<sign>[-+]?)(?:{_FEET})?"
    rf"(?:(?:(?P<whole>\d+)(?: ?- ?| ))?{_FRACTION}|(?P<decimal>\d+\.?\d*|\.\d+)) ?-?{_INCH_MARK}",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Numeral:
    """The number at the start of a text, and the text after it.

    Attributes:
        readings: Its value. If a comma may mark thousands or decimals, both values, in that order.
        rest: The text after the number.
    """

    readings: tuple[float, ...]
    rest: str


def tidied(text: str) -> str:
    """Returns the text in plain characters: m² becomes m^2, and 1½ becomes 1 1/2."""
    text = re.sub("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda m: "^" + m[0].translate(_SUPERSCRIPTS), text)
    text = re.sub("[¼-¾⅐-⅞]", r" \g<0>", text.translate(_MARKS))
    return " ".join(unicodedata.normalize("NFKC", text).translate(_MARKS).split())


def read_numeral(text: str) -> Numeral | None:
    """Returns the number at the start of `tidied` text, or None if there is none."""
    match = _NUMERAL.fullmatch(text)
    if not match:
        return None
    sign, digits, *powers, rest = match.groups()
    power = next(filter(None, powers), "0")
    readings = tuple(float(f"{sign}{plain}e{power}") for plain in _ungrouped(digits))
    return Numeral(readings, rest) if readings else None


def _ungrouped(digits: str) -> list[str]:
    """Returns each reading of the digits' separators. A single point is always a decimal point."""
    digits = digits.replace(" ", "") if re.fullmatch(r"[\d ]+([.,]\d+)?", digits) else digits
    if re.fullmatch(r"\d*\.?\d*", digits):
        return [digits]
    meanings = []
    if re.fullmatch(r"[1-9]\d{0,2}((,\d{3})+|(,\d{2})+,\d{3})(\.\d*)?", digits):
        meanings.append(digits.replace(",", ""))  # also as India groups: 2,00,000
    if re.fullmatch(r"\d*,\d+|[1-9]\d{0,2}(\.\d{3})+(,\d+)?", digits):
        meanings.append(digits.replace(".", "").replace(",", "."))
    return meanings


def read_inches(text: str) -> float | None:
    """Returns the inches in a text such as 1-3/4", 15/16 in or 16'-6", or None for other text."""
    match = _INCHES.fullmatch(text)
    if not match:
        return None
    inches = float(match["decimal"] or match["whole"] or 0)
    if match["top"]:
        top, bottom = float(match["top"]), float(match["bottom"])
        if top >= bottom:  # 13/4 is most likely 1 3/4 that has lost its space
            raise ValueError('is not a proper fraction. Write a mixed number as in "1 3/4 in"')
        inches += top / bottom
    if match["feet"]:
        inches += 12 * float(match["feet"])
    return -inches if match["sign"] == "-" else inches
