"""A table that Code_Aster prints with FORMAT='ASTER', whose headings have their types below."""

import re
from itertools import pairwise
from pathlib import Path

from ...errors import InputError
from .printed import Line, Listing, Row, commented_rows, whole_row

_TYPES = re.compile(r"[\s,;|]*(?:(?:K\d+|[IRC])(?:[\s,;|]+|$)){2,}")


def read_aster(path: Path, lines: list[Line]) -> Listing | None:
    """Returns the file's table, or None if it has no row of types."""
    filled = [line for line in lines if line[1].strip() and not _is_comment(line[1])]
    headings = [above for above, (_, text) in pairwise(filled) if _TYPES.fullmatch(text)]
    if not headings:
        return None
    if len(headings) > 1:
        raise InputError(
            f"{path}, row {headings[1][0]}: starts a second table. Keep one path in a file."
        )
    start = filled.index(headings[0])
    separator = next((mark for mark in ";,|\t" if mark in filled[start + 1][1]), " ")
    header = _cells(filled[start][1], separator)
    rows: list[Row] = []
    for number, text in filled[start + 2 :]:
        cells = _cells(text, separator)
        title = re.split(r"\s{2,}", text.strip())[0]
        if separator == " " and header[0] == "INTITULE" and len(cells) > len(header):
            cells = [title, *cells[len(title.split()) :]]  # a title may have several words
        rows.append(whole_row(path, number, cells, len(header)))
    comments = [line for line in lines if _is_comment(line[1])]
    below = [line for line in comments if line[0] > headings[0][0]]
    titles = [text for _, text in [*comments, *filled[:start]]]
    return Listing(header, rows, titles, commented_rows(path, below, 2), separator)


def _is_comment(text: str) -> bool:
    return text.lstrip().startswith("#")


def _cells(text: str, separator: str) -> list[str]:
    return text.split() if separator == " " else [cell.strip() for cell in text.split(separator)]
