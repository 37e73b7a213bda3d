"""The holes that a file lists, whether it is a table or a drawing."""

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.spatial import KDTree

from ..input.table import listed

MM_PER = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "ft": 304.8}
MOST_NAMED = 6  # marks, layers or sizes in one sentence
FARTHEST = 1e12  # mm. No coordinate or diameter is larger


@dataclass(frozen=True)
class HoleList:
    """The holes that were read from a file or a list, with lengths in mm."""

    holes: np.ndarray  # rows of x, y and diameter, which is NaN where the file gives none
    is_tie_rod: np.ndarray
    places: list[str]  # where each hole is in the file, for error messages
    notes: list[str]  # what was skipped or assumed
    doubts: list[str] = field(default_factory=list)  # signs that the plate has further holes
    plugged: int = 0  # the number of tubes that the file marks as plugged


def letters(text: str) -> str:
    """Returns only the letters of a text, in lower case."""
    return re.sub(r"[\W\d_]+", "", unicodedata.normalize("NFKC", text).casefold())


def some(names: Sequence[str]) -> str:
    """Returns the first few names as a phrase, with the number of the others."""
    more = [f"{len(names) - MOST_NAMED:,} more"] if len(names) > MOST_NAMED else []
    return listed([*names[:MOST_NAMED], *more])


def usual_spacing(centres: np.ndarray) -> float:
    """Returns the median distance to the nearest other place, or infinity if there is only one."""
    places = np.unique(centres.clip(-FARTHEST, FARTHEST), axis=0)
    return float(np.median(KDTree(places).query(places, 2)[0][:, 1]))


def fitting_unit(spacing: float, pitch: float) -> str:
    """Returns the unit in which `spacing` is nearest to `pitch` [mm]."""
    return min(MM_PER, key=lambda unit: abs(math.log(MM_PER[unit] * spacing / pitch)))
