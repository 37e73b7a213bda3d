"""Translates a typed unit into pint's units. Pint gives their sizes, and never parses the text.

Left to itself, pint takes "deg C" for an angle times a coulomb, and "mil" for an angle.
"""

import functools
import itertools
import math
import re
from dataclasses import dataclass
from typing import Any

MOST_WORDS = 7
SCALES = {"c": "degC", "f": "degF", "k": "kelvin", "r": "degR"}
# In any letter case, each of these means one thing to an engineer.
_NAMES = {
    "inch": ("in", "ins", "inch", "inches", '"', "''"),
    "foot": ("ft", "foot", "feet", "'"),
    "thou": ("mil", "mils", "thou"),
    "microinch": ("μin", "uin", "microin"),
    "micrometer": ("μm", "um", "micron", "microns"),
    "meter": ("m", "mtr"),
    "hour": ("h", "hr", "hrs", "hour", "hours"),
    "minute": ("min", "mins"),
    "second": ("s", "sec", "secs"),
    "degree": ("°", "deg", "degs", "degree", "degrees"),
    "newton": ("n",),
    "watt": ("w",),
    "joule": ("j",),
    "kgf": ("kgf", "kp"),
    "force_metric_ton": ("tf",),
    "kip": ("kip", "kips"),
    "megapsi": ("msi", "mpsi"),
    "percent": ("%",),
    "ppm": ("ppm", "με", "microstrain"),
    "torr": ("torr",),
    "mm*newton": ("nmm",),
    "meter*kN": ("knm",),
} | {
    name: (name.lower(),)
    for name in ("mm", "cm", "Pa", "kPa", "MPa", "GPa", "psi", "ksi", "bar", "kN", "kW", "kJ")
}
_MEANINGS = {spelling: (name,) for name, spellings in _NAMES.items() for spelling in spellings} | {
    # The quantity tells a weight from a mass, as in kg/cm² and kg/m³.
    "kg": ("kilogram", "kgf"),
    "lb": ("pound", "lbf"),
    "lbs": ("pound", "lbf"),
    "lbm": ("pound",),
    "lbf": ("lbf",),
    "btu": ("Btu",),
    "kcal": ("kcal",),
    "nm": ("nanometer", "meter*newton"),
}
_SCALE_WORD = re.compile(
    r"(?:°|(?<![a-z])o|(?:delta_)?deg(?:ree)?s?[._]?) ?"
    r"(c(?:elsius|entigrade)?|f(?:ahrenheit)?|k(?:elvin)?|r(?:ankine)?)(?![a-z])"
    r"|(?<![a-z_])(celsius|centigrade|fahrenheit|kelvin|rankine)",
    re.IGNORECASE,
)
_WORD = re.compile(
    r"""(''|[%°"']|[^\W\d]+)(?:(?:\^|\*\*)?\(?(-[1-4]|[2-4])(?!\d)\)?)?"""  # and its power
    r"|(/)|[ *·⋅.()-]"
)


class UnknownUnitError(ValueError):
    """An error for text that is not a known unit."""

    pass


@dataclass(frozen=True)
class Word:
    """One factor of a unit, and each of pint's units that it may stand for."""

    meanings: tuple[str, ...]
    power: int


@functools.cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def _normalised(unit: str) -> str:
    """Returns a unit with each temperature scale as one letter, and each power after its word."""
    unit = _SCALE_WORD.sub(lambda match: f" {(match[1] or match[2])[0].upper()} ", unit)
    unit = re.sub(r"(?i)\bper\b", "/", unit)
    unit = re.sub(r"(?i)\bsq(?:uare)?[. ]*([a-z]+)", r"\1^2", unit)
    unit = re.sub(r"(?i)\bcu(?:bic)?\b[. ]*([a-z]+)", r"\1^3", unit)
    unit = re.sub(r"(?i)\b(mm|in)\.? ?hg\b", lambda match: f"{match[1].lower()}Hg", unit)
    return re.sub(r"^1 ?/| +(?=\^|\*\*)", lambda m: "/" * m[0].endswith("/"), unit.strip())


def _difference_unit(scale: str) -> str:
    """Returns the unit of a difference on a temperature scale, as a compound unit needs."""
    return f"delta_{scale}" if scale in ("degC", "degF") else scale


def _meanings(word: str) -> tuple[str, ...]:
    if word == "mPa":
        raise UnknownUnitError  # a typing error for MPa, and a thousandth of a pascal
    if word.lower() in SCALES:
        return (_difference_unit(SCALES[word.lower()]),)
    meanings = _MEANINGS.get(word.lower(), ())
    if not meanings and word.isidentifier() and word in _registry():
        meanings = (_difference_unit(_registry().get_name(word)),)
    if word[-1].lower() in "cfk" and word[:-1].lower() in _MEANINGS:  # the mK of W/mK
        difference = _difference_unit(SCALES[word[-1].lower()])
        meanings += tuple(f"{first}*{difference}" for first in _MEANINGS[word[:-1].lower()])
    if not meanings:
        raise UnknownUnitError
    return meanings


def _words(unit: str) -> list[Word]:
    """Returns a unit's factors. All after the first slash divide, so W/m K is W/(m K)."""
    text, words, sign = _normalised(unit), [], 1
    matches = list(_WORD.finditer(text))
    if "".join(match[0] for match in matches) != text or text.count("(") != text.count(")"):
        raise UnknownUnitError
    for word, power, slash in (match.groups() for match in matches):
        if slash:
            sign = -1
        elif word:
            words.append(Word(_meanings(word), sign * int(power or 1)))
    if not 0 < len(words) <= MOST_WORDS or text.rstrip(" )").endswith("/"):
        raise UnknownUnitError
    return words


@functools.cache
def _in_base_units(name: str) -> tuple[float, Any]:
    """Returns a unit's size and base units. These include the radian, so an angle has a unit."""
    return _registry().get_root_units(name)


@functools.lru_cache(maxsize=1000)
def size_of(unit: str, wanted: str, is_ratio: bool = False) -> float | None:
    """Returns the size of `unit` in pint's unit `wanted`, or None if their dimensions differ.

    The unit may include a pure number, such as %, only if the quantity `is_ratio`.
    """
    words = _words(unit)
    wanted_size, wanted_base = _in_base_units(wanted)
    none = _registry().dimensionless
    for names in itertools.product(*(word.meanings for word in words)):
        factors = [_in_base_units(name) for name in names]
        numbers = {name for name, (_, base) in zip(names, factors, strict=True) if base == none}
        if numbers - ({"percent", "ppm", "permille"} if is_ratio else set()):
            continue
        powers = [(*factor, word.power) for factor, word in zip(factors, words, strict=True)]
        if math.prod((base**power for _, base, power in powers), start=none) == wanted_base:
            return math.prod(size**power for size, _, power in powers) / wanted_size
    return None


def in_celsius(value: float, unit: str) -> float | None:
    """Returns a temperature in °C, or None if `unit` is not a temperature scale."""
    words = _words(unit)
    if len(words) > 1 or words[0].power != 1:
        return None
    difference = words[0].meanings[0]
    if difference == "delta_degC":
        return value
    if difference == "delta_degF":
        return (value - 32) / 1.8
    if difference in ("kelvin", "degR", "degree_Rankine"):
        return (value if difference == "kelvin" else value / 1.8) - 273.15
    return None
