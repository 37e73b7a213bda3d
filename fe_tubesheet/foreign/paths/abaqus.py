"""Abaqus's report of a stress linearisation, whose stresses along the line are linearised again.

Abaqus gives them in the line's own axes, with 1 along the line. The distance has no heading.
"""

import re
from pathlib import Path

import numpy as np

from ...errors import InputError
from ...files.numbers import is_number, read_number
from ...stress.linearise import Linearised
from ..components import tensor
from ..names import component
from ..request import Request
from .printed import Line, Listing, Row, parts, whole_row

_LINE = re.compile(r"\s*Lineari[sz]ed Stresses for stress line\s*(.*?)\s*", re.I)
_REPORT = re.compile(r"Statically Equivalent Linear Stress", re.I)
_SOURCE = re.compile(r"\s*(ODB|Step|Frame):\s*(.*)")
_POINT = re.compile(r"\s*(?:Start|End) point.*\(\s*([^,\s]+)\s*,", re.I)
_HEADINGS = re.compile(r"(?:\s*S[123]{2})+\s*")
_RESULTS = (r"\(Average\) Stress", r"Stress, Point 1", r"Stress, Point 2")


def read_abaqus(lines: list[Line], request: Request) -> list[Listing]:
    """Returns a table for each stress line, or an empty list for any other kind of file."""
    starts = [at for at, (_, text) in enumerate(lines) if _LINE.fullmatch(text)]
    reports = [at for at, (_, text) in enumerate(lines) if _REPORT.search(text)]
    listings = []
    for at, part in zip(starts, parts(lines, starts), strict=True):
        source = {m[1]: m[2] for _, text in lines[:at] if (m := _SOURCE.fullmatch(text))}
        name = "; ".join(f"{key}: {' '.join(value.split())}" for key, value in source.items())
        listings.append(_listing(part, name, request))
    if len(reports) > len(starts):
        raise InputError(f"{request.path}: is cut short: one of its reports has no stress line.")
    return listings


def _listing(lines: list[Line], source: str, request: Request) -> Listing:
    path = request.path
    first, name = next((n, m[1]) for n, text in lines if (m := _LINE.fullmatch(text)))
    start = next((at for at, (_, text) in enumerate(lines) if _HEADINGS.fullmatch(text)), None)
    header = ["distance", *([] if start is None else lines[start][1].split())]
    rows: list[Row] = []
    for number, text in [] if start is None else lines[start + 1 :]:
        if text.strip().startswith("Membrane"):
            break
        if text.strip():
            rows.append(whole_row(path, number, text.split(), len(header)))
    if not rows:
        raise InputError(
            f"{path}, row {first}: the stresses are already linearised, and those along the line "
            "are not listed. Export the components along a path as XY data."
        )
    report = "\n".join(text for _, text in lines)
    intervals = re.search(r"Number of intervals\W+(\d+)", report)
    if intervals and len(rows) != int(intervals[1]) + 1:
        raise InputError(
            f"{path}, row {first}: the line has {intervals[1]} intervals, and so should have "
            f"{int(intervals[1]) + 1} rows of stress, not {len(rows)}."
        )
    linearised = _abaqus_result(report, header[1:])
    if request.axisymmetric:
        header, rows = [*header, "r"], _with_radius(path, lines, rows)
    taken = {number for number, _ in rows}
    titles = [
        text
        for number, text in lines
        if number not in taken and not (_SOURCE.fullmatch(text) or _LINE.fullmatch(text))
    ]
    notes = [f"The stress line {name}" + (f", from {source}." if source else ".")]
    return Listing(header, rows, titles, notes, is_along_x=True, linearised=linearised)


def _abaqus_result(report: str, headings: list[str]) -> Linearised | None:
    """Returns the membrane stress and the bending at both ends, as Abaqus lists them."""
    values = []
    for label in _RESULTS:
        found = re.search(rf"^\s*{label}(.*)", report, re.M)
        row = [read_number(cell, ".") for cell in found[1].split()] if found else []
        if len(row) != len(headings) or None in row:
            return None
        values.append(row)
    names = [str(component(heading.lower())) for heading in headings]
    stress = tensor(dict(zip(names, np.array(values).T, strict=True)))
    return Linearised(stress[0], stress[1:])


def _with_radius(path: Path, lines: list[Line], rows: list[Row]) -> list[Row]:
    """Adds a column of radii, from those of the line's two ends."""
    ends = [read_number(found[1], ".") for _, text in lines if (found := _POINT.match(text))]
    if len(ends) != 2 or None in ends or not all(is_number(cells[0]) for _, cells in rows):
        raise InputError(f"{path}: --axisymmetric needs the line's start point and end point.")
    distance = np.array([read_number(str(cells[0]), ".") for _, cells in rows], dtype=float)
    radii = np.interp(distance, distance[[0, -1]], np.array(ends, dtype=float)).tolist()
    return [(number, [*cells, r]) for (number, cells), r in zip(rows, radii, strict=True)]
