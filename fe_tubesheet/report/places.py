"""Reads the coordinates of a place that the analysis named, so that they can change units.

A result's `place` is either one of these or a name, which may be the user's. Its text is part of
the result format, and is the same in folders of every release.
"""

import re
from dataclasses import dataclass
from typing import Any

from ..study.running.results import Record

_COORDINATE = r"([xyr]) = (-?\d+(?:\.\d+)?(?:e[-+]\d+)?)"
_LOCATED = re.compile(
    rf"((?:tube|hole|perforated zone) at (?:[a-z' -]+, )?|)({_COORDINATE}(?:, {_COORDINATE})?) mm"
)


@dataclass(frozen=True)
class Location:
    """A place such as "tube at x = 26, y = 0 mm": the words that start it, and its coordinates."""

    words: str
    coordinates: dict[str, float]  # mm


def location(place: str) -> Location | None:
    """Returns the words and coordinates of a place, or None if it is only a name."""
    found = _LOCATED.fullmatch(place)
    if found is None:
        return None
    pairs = re.findall(_COORDINATE, found[2])
    return Location(found[1], {axis: float(value) for axis, value in pairs})


def line_names(study: Record) -> set[str]:
    """Returns the user's names that may be a place, at any point of a resolved study's sweep."""
    swept = [values for key, values in study.get("sweep", {}).items() if key.startswith("analysis")]
    return _texts([study.get("analysis", {}).get("lines", []), swept])


def _texts(holder: Any) -> set[str]:
    if isinstance(holder, dict | list):
        return set().union(*map(_texts, holder.values() if isinstance(holder, dict) else holder))
    return {holder} if isinstance(holder, str) else set()
