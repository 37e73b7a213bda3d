"""COMSOL's export of data or of a line graph, as text or CSV. Its headings follow a % sign."""

import csv
import re

from ...errors import InputError
from ..names import COMSOL_PHYSICS
from ..request import Request, warning
from .headings import words
from .printed import Line, Listing, Row, whole_row

_MARK = re.compile(r"%.*(?:COMSOL|\bsolid\d*\.s)")
# A long heading leaves only one space after its unit, or after its parameters.
_GAP = re.compile(rf"\s{{2,}}|\t|(?<=\))\s(?![@(])|\s(?={COMSOL_PHYSICS})")
_STATE = re.compile(r"(.+?)\s*@\s*(.+)")
_PHYSICS = rf"{COMSOL_PHYSICS}s(?:gp)?"
# An axisymmetric model's r, z and phi, as our x, y and z.
_AXISYMMETRIC = {
    "z": "y",
    f"{_PHYSICS}rr?": "sxx",
    f"{_PHYSICS}zz?": "syy",
    f"{_PHYSICS}(?:phi){{1,2}}": "szz",
    f"{_PHYSICS}(?:rz|zr)": "sxy",
    f"{_PHYSICS}(?:rphi|phir)": "sxz",
    f"{_PHYSICS}(?:phiz|zphi)": "syz",
}


def read_comsol(lines: list[Line], request: Request) -> Listing | None:
    """Returns the file's table, or None if COMSOL did not write it."""
    filled = [(number, text.strip()) for number, text in lines if text.strip()]
    start = next((at for at, (_, text) in enumerate(filled) if text[0] != "%"), 0)
    above = [text for _, text in filled[:start]]
    if not any(map(_MARK.match, above)) or not re.match(r"[-+.\d]", filled[start][1]):
        return None
    separator = next((mark for mark in ";," if re.search(rf"\S{mark}", filled[start][1])), " ")
    header = _header(above[-1].lstrip("% "), separator, len(_cells(filled[start][1], separator)))
    if header is None:
        return None
    rows: list[Row] = []
    for number, text in filled[start:]:
        if text[0] == "%":
            raise InputError(
                f"{request.path}, row {number}: starts a second table. Export one path, with the "
                "data format Spreadsheet."
            )
        rows.append(whole_row(request.path, number, _cells(text, separator), len(header)))

    header, rows, notes = _one_state(header, rows, request)
    stated = re.search(r"^%\s*Nodes\W+(\d+)", "\n".join(above), re.M)
    if stated and int(stated[1]) != len(rows):
        text = f"states {stated[1]} nodes, and has {len(rows)} rows. It may be cut short."
        notes.append(warning(f"{request.path}: {text}"))
    if re.search(r"solid\d*\.s(?:gp)?(?:r|phi)", " ".join(header), re.I) and (
        request.vocabulary.assume(_AXISYMMETRIC)
    ):
        notes.append("The model's r, z and phi are read as x, y and z.")
        if not request.axisymmetric:
            notes.append("The model is axisymmetric. --axisymmetric weights by the radius.")
    titles = [text for text in above[:-1] if not re.match(r"%\s*Model\b", text)]
    return Listing(header, rows, titles, notes, separator, is_unordered=True, has_steps=True)


def _cells(text: str, separator: str) -> list[str]:
    if separator == " ":
        return text.split()
    return [cell.strip() for cell in next(csv.reader([text], delimiter=separator))]


def _header(text: str, separator: str, count: int) -> list[str] | None:
    """Returns the line split into `count` headings, or None if no usual way gives that many."""
    ways = [_GAP.split(text), words(text)] if separator == " " else [_cells(text, separator)]
    return next((header for header in ways if len(header) == count), None)


def _one_state(
    header: list[str], rows: list[Row], request: Request
) -> tuple[list[str], list[Row], list[str]]:
    """Keeps the columns of one time or parameter value, which a heading gives after an @ sign."""
    found = [_STATE.fullmatch(heading) for heading in header]
    states = list(dict.fromkeys(match[2] for match in found if match))
    count, step = max(len(states), 1), request.step
    if (step is None and count > 1) or not 1 <= (1 if step is None else step) <= count:
        raise InputError(
            f"{request.path}: has {count} sets of stresses. Choose one with --step, from 1"
            + (f": {'; '.join(states[:20])}." if states else ".")
        )
    if not states:
        return header, rows, []
    state = states[(step or 1) - 1]
    kept = {
        at: match[1] if match else header[at]
        for at, match in enumerate(found)
        if not match or match[2] == state
    }
    rows = [(number, [cells[at] for at in kept]) for number, cells in rows]
    return list(kept.values()), rows, [f"At {state}."]
