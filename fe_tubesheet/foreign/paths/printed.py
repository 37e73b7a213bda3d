"""The lines of a printed report, and the table that a program's reader finds in them."""

import re
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

from ...errors import InputError
from ...files.grids import LARGEST_FILE, MOST_ROWS, Cell
from ...files.numbers import is_number
from ...files.text import decode, read_bytes
from ...stress.linearise import Linearised
from ..request import warning

Line = tuple[int, str]  # with its number from 1
Row = tuple[int, list[Cell]]


@dataclass(frozen=True)
class Listing:
    """The table of one path, with what the rest of the report says about it."""

    header: list[str]
    rows: list[Row]
    titles: list[str]  # the free text, which may state a unit or a scale
    notes: list[str] = field(default_factory=list)
    separator: str = " "
    is_along_x: bool = False  # the program has rotated the stresses so that x is along the path
    is_unordered: bool = False  # the rows may be in any order along the path
    has_steps: bool = False  # --step applies
    linearised: Linearised | None = None  # the program's own result, in the table's unit


def read_lines(path: Path) -> list[Line]:
    """Returns a text file's lines. A workbook, or a file that is too long to read, has none."""
    data = read_bytes(path, LARGEST_FILE)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return []
    lines = list(enumerate(decode(path, data).replace("\f", "").split("\n"), 1))
    return lines if len(lines) <= MOST_ROWS else []


def whole_row(path: Path, number: int, cells: list[str], count: int) -> Row:
    """Returns a row, which must have a cell for each of `count` columns."""
    if len(cells) != count:
        raise InputError(
            f"{path}, row {number}: has {len(cells)} values, and the table has {count} columns."
        )
    return number, [*cells]


def commented_rows(path: Path, free_text: list[Line], least: int) -> list[str]:
    """Warns of the comments that hold `least` numbers or more, and so may be rows."""
    skipped = [
        str(number)
        for number, text in free_text
        if text.lstrip()[:1] in ("#", "%")
        and sum(map(is_number, re.split(r"[\s;,|#%]+", text))) >= least
    ]
    if not skipped:
        return []
    rows = ", ".join(skipped[:10]) + (" and more" if len(skipped) > 10 else "")
    text = f"these rows hold numbers but start with # or %, and were skipped as comments: {rows}."
    return [warning(f"{path}: {text}")]


def parts(lines: list[Line], starts: list[int]) -> list[list[Line]]:
    """Splits the lines at the given positions. Those before the first go with the first part."""
    edges = [0, *starts[1:], len(lines)] if starts else []
    return [lines[start:end] for start, end in pairwise(edges)]
