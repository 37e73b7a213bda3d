"""Finds the units and scales in a table's headings, titles and cells.

This module only tells a unit from the words around it. `model.input.units` gives its size.
"""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_POWER_OF_TEN = r"(?:10 ?(?:\^|\*\*) ?[({]?[-+]?\d{1,2}[)}]?|1(?:\.0*)?e[-+]?\d{1,2}|10-\d{1,2})"
_FACTOR = rf"(?:{_POWER_OF_TEN}|1(?:[ ,.']?000)+|100?|0\.0*1)(?![\d.,])"
_SCALE_WORDS = {"hundred": 1e2, "thousand": 1e3, "million": 1e6, "billion": 1e9}
_SCALE_WORD = rf"(?:{'|'.join(_SCALE_WORDS)})s?(?: of)?"
_SCALE = re.compile(
    rf"(?:(?P<times>(?<![a-z])x|[×*·]) ?|^|(?<=in ))(?P<factor>{_FACTOR})(?:'?s\b)?"
    rf"|(?P<word>{_SCALE_WORD})|^'?000s?\b",
    re.I,
)
# The units that are recognised where no brackets set them apart. The longer come first.
_UNIT = (
    r"(?:[kM]?N|daN|kgf?|kp|lb[fs]?|kips?|tonf?s?) ?/ ?(?:sq\.? ?(?:[mc]?m|in)|(?:[mc]?m|in)\^?2)"
    r"|(?:[mμ]?m|in) ?/ ?(?:m?m|in)|[kMG]?Pa|(?:kilo|mega|giga)?pascals?|[kpmt]si|kpsi|bar"
    r"|(?:milli|centi|micro)?met(?:er|re)s?|microns?|inch(?:es)?|feet|ft|[mcμ]?m|in|mils"
    r"|per ?cent|%|microstrain|με"
)
_ALSO_A_WORD = ("in", "m", "bar", "%")
_BRACKETS = re.compile(r"(.+?)\s*(?:\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\))")
_AFTER_NAME = re.compile(
    rf"(.+?)(?:(?:\s+in\s+|[\s_/,]+)((?:{_FACTOR} ?)?(?:{_UNIT})|{_SCALE_WORD})\.?"
    rf"|(?:\s+in\s+|\s*[/,]\s*)({_FACTOR})|[\s_,]*((?:(?<=[\s_,])x|[×*]) ?{_FACTOR})|\s*(%))",
    re.I,
)
_BEFORE_NAME = re.compile(rf"({_SCALE_WORD}|{_POWER_OF_TEN}) (.+)", re.I)
_IN_TITLE = re.compile(rf"(?<![^\W\d])(?:{_UNIT})(?![\w^])", re.I)
_SCALE_IN_TITLE = re.compile(
    rf"(?<![\d\s])\s*(?:\bx|[×*]) ?(?!100?\b(?![ ,.']?0|[\^*-])){_FACTOR}"  # not "rods x 10"
    rf"|(?:\bin (?:units of )?|[\[(]|units?\s*[:=]\s*)(?:{_POWER_OF_TEN}|1[ ,.]?000)(?![\d.,])"
    rf"(?='?s\b|\s*(?:$|[\]),;]|cycles|(?:{_UNIT})\b))"
    rf"|\b(?:{'|'.join(_SCALE_WORDS)})s\b|\bin (?:{_SCALE_WORD})\b|\b(?:kilo|mega|k)cycles"
    r"|\b(?:multipl(?:y|ied)|divided?|scaled)\b.{0,30}\bby\s+\d"
    r"|\bscale factor\W*(?!1(?:\.0*)?(?![\d.]))\d",
    re.I,
)
_OTHER_QUANTITY = re.compile(
    r"\b(?:pressures?|modul(?:us|i)|E|UTS|strength|displacements?|deflections?|thickness|pitch)"
    r"\s*(?:is |are )?(?:in |units?\b)?[\s:=\[(]*$",
    re.I,
)
_DIAMETER_SIGN = r"[øØ⌀∅φΦϕ]|%%c|<MOD-DIAM>|dia\b\.?"
_TOLERANCE = r"\s*H\d{1,2}|\s*(?:±|\+/-) ?[\d.,]+|\s+\+[\d.,]+(?: ?/? ?[-+]?[\d.,]+)?"
_CALLOUT = re.compile(
    rf"(?:{_DIAMETER_SIGN})?\s*(.+?)(?:{_TOLERANCE})?\s*(?:{_DIAMETER_SIGN})?"
    r"[\s,-]*(?:(?:thru|through)(?: all)?\.?|durch)?",
    re.I,
)
_WITH_UNIT = re.compile(rf"(.*[\d.])\s*({_UNIT}|\"|''|″|cycles|reversals)\.?", re.I)
_INCH = ('"', "''", "″", "′′", "inch", "inches")


@dataclass(frozen=True)
class ScaledUnit:
    """A unit with its multiplier, such as "10^3 psi"."""

    factor: float
    unit: str
    has_times_sign: bool  # "strain × 1000" may also mean that the values have been multiplied


@dataclass(frozen=True)
class TitleUnit:
    """A unit that a title names."""

    unit: str
    # As in "E = 200 GPa" or "pressure in bar", which say nothing of the columns.
    is_of_a_value: bool


def plain(text: str) -> str:
    """Returns the text in plain characters. 10³ becomes 10^3, and never 103."""
    text = re.sub(r"(?<=\d)[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda m: "^" + m[0].translate(_SUPERSCRIPTS), text)
    text = unicodedata.normalize("NFKC", re.sub("[¼-¾⅐-⅞]", r" \g<0>", text))
    return " ".join(text.replace("−", "-").replace("⁄", "/").split())


def name_and_unit(heading: str | float) -> tuple[str, str]:
    """Splits a heading into its name, in lower case without spaces, and all that qualifies it.

    >>> name_and_unit("Stress amplitude (×10³) [psi]")
    ('stressamplitude', '×10^3 psi')
    """
    name = plain(str(heading)).lstrip("#%").strip("#\"' \u200b\ufeff")
    parts: list[str] = []
    while len(name) < 200 and (found := _BRACKETS.fullmatch(name) or _AFTER_NAME.fullmatch(name)):
        name = found[1].rstrip(" ,")
        parts.insert(0, "".join(filter(None, found.groups()[1:])).strip())
    if found := _BEFORE_NAME.fullmatch(name):
        name, parts = found[2], [found[1], *parts]
    return re.sub(r"[\s_-]+", "", name.lower()), joined(*parts)


def joined(*units: str) -> str:
    """Joins what several places say of one column's unit. A dash or a repeat adds nothing."""
    distinct = {unit.casefold(): unit for unit in reversed(units) if unit not in ("", "-")}
    return " ".join(reversed(distinct.values())) or ("-" if "-" in units else "")


def split_scale(unit: str) -> ScaledUnit:
    """Separates a power of ten, in figures or in words, from a unit.

    >>> split_scale("thousands of psi")
    ScaledUnit(factor=1000.0, unit='psi', has_times_sign=False)
    """
    found = _SCALE.search(unit)
    if found is None:
        return ScaledUnit(1.0, unit, False)
    if found["word"]:
        factor = _SCALE_WORDS[found["word"].lower().removesuffix(" of").removesuffix("s")]
    elif power := re.fullmatch(r"10(?: ?(?:\^|\*\*) ?|(?=-))(.+)", found["factor"] or ""):
        factor = 10.0 ** int(power[1].strip("(){}"))
    else:
        factor = float(re.sub(r"(?<=\d)[ ,.'](?=000(?!\d*[1e]))", "", found["factor"] or "1000"))
    before = unit[: found.start()]
    if before.lower() == "in " and not found["times"]:  # "in thousands" is not in inches
        before = ""
    rest = f"{before} {unit[found.end() :]}"
    return ScaledUnit(factor, " ".join(rest.strip(" ,*·×").split()), bool(found["times"]))


def is_unit(text: str) -> bool:
    """Whether a cell holds a unit or a scale, and nothing else."""
    rest = split_scale(plain(text).strip("[]() ")).unit
    return bool(re.fullmatch(rf"(?:{_UNIT}|cycles|reversals|-)?", rest, re.I))


def number_and_unit(cell: str, is_diameter: bool) -> tuple[str, str]:
    """Splits a cell into its number and its unit. A diameter may be a drawing's hole callout.

    >>> number_and_unit("Ø25.00 mm THRU", is_diameter=True)
    ('25.00', 'mm')
    """
    text = plain(cell[:200].replace("″", '"'))
    if is_diameter and (callout := _CALLOUT.fullmatch(text)):
        text = callout[1]
    if found := _WITH_UNIT.fullmatch(text):
        return found[1], "in" if found[2].lower() in _INCH else found[2]
    return text, ""


def has_diameter_sign(cell: str) -> bool:
    """Whether a cell starts as a drawing's hole callout does, with Ø and a number."""
    return bool(re.match(rf"(?:{_DIAMETER_SIGN}) ?\.?\d", cell, re.I))


def units_in_title(title: str) -> list[TitleUnit]:
    """Returns each unit that a line of free text names."""
    text, units = plain(title).lstrip("#% "), []
    for found in _IN_TITLE.finditer(text):
        before, after = text[: found.start()], text[found.end() :]
        is_of_a_value = bool(
            re.search(r"(?<![^\W\d])\d[\d.,]*[ -]?$", before)
            or re.match(r"[\])]?\s*[:=,]\s*[-+]?\d", after)
            or _OTHER_QUANTITY.search(before)
        )
        is_set_apart = re.search(r"(?:[\[(:=,/]|\bin|\bunits?)\s*$", before, re.I) and re.match(
            r"\s*(?:$|[\]),;./]|and\b)", after
        )
        if is_set_apart or found[0].lower() not in _ALSO_A_WORD:
            units.append(TitleUnit(found[0], is_of_a_value))
    return units


def scale_in_title(title: str, apart_from: Sequence[str] = ()) -> str | None:
    """Returns the words with which a line of free text scales the values, if it does.

    `apart_from` are the scaled units of the headings, which a title may repeat.
    """
    text = plain(title).lstrip("#%* ")
    for unit in apart_from:
        text = text.replace(unit, "", 1)
    found = _SCALE_IN_TITLE.search(text)
    return found[0].strip(" [(") if found else None
