"""ANSYS's PRSECT listing, whose stresses are already linearised."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...errors import InputError
from ...files.numbers import read_number
from ...files.tables import Columns
from ...model.input.table_files import in_unit, with_title_units
from ...stress.linearise import Linearised
from ...stress.tensor import in_frame
from ..bounds import is_out_of_bounds
from ..components import missing_component_notes, tensor
from ..names import component
from ..request import Request, warning
from ..section import NOTABLE_DIFFERENCE, LinearisedSection, frame
from .listing import split_row
from .printed import Line, parts

_LISTING = re.compile(r"LINEARIZED STRESS LISTING")
_PART = re.compile(r"\s*\*\* ([A-Z ]+?) \*\*.*")
_SOURCE = re.compile(r"\s*(INSIDE NODE|LOAD STEP|TIME=)")
# The rows that we use: a part of the stress, at the inside (I), centre (C) or outside (O).
_NEEDED = (
    ("MEMBRANE", ""),
    *(("BENDING", place) for place in "IO"),
    *(("TOTAL", place) for place in "ICO"),
)


def linearise_prsect(lines: list[Line], request: Request) -> list[LinearisedSection]:
    """Returns a section for each PRSECT listing, or an empty list for any other kind of file."""
    starts = [at for at, (_, text) in enumerate(lines) if _LISTING.search(text)]
    # A listing that runs over a page repeats its title, but not its membrane stress.
    starts = [
        at
        for at, part in zip(starts, parts(lines, starts), strict=True)
        if at == starts[0] or any("** MEMBRANE **" in text for _, text in part)
    ]
    return [_section(part, request) for part in parts(lines, starts)]


def _section(lines: list[Line], request: Request) -> LinearisedSection:
    path, report = request.path, "\n".join(text for _, text in lines)
    is_axisymmetric = "AXISYMMETRIC OPTION" in report
    if request.axisymmetric and not is_axisymmetric:
        raise InputError(
            f"{path}: is already linearised, as for a plane wall. Leave out --axisymmetric, or "
            "give PRSECT its radius of curvature."
        )
    table = _components(path, lines)
    table = with_title_units(table, dict.fromkeys(table.values, "MPa"))
    given = {name: in_unit(table, name, "a stress", "MPa") for name in table.values}
    along = request.along or "x"
    axes = frame(np.eye(3)["xyz".index(along)], np.eye(3)[2] if is_axisymmetric else None)
    stress = in_frame(tensor(given), axes)
    linear, total = Linearised(stress[0], stress[1:3]), stress[3:]
    request = replace(request, axisymmetric=is_axisymmetric)
    section = LinearisedSection.of(linear, total, total[[0, -1], None], None, axes, request)

    source = [" ".join(text.split()) for _, text in lines if _SOURCE.match(text)]
    notes = [
        f"ANSYS has already linearised these stresses: {'; '.join(dict.fromkeys(source))}.",
        "The largest total stress is that of the two ends and the centre only.",
    ]
    notes += missing_component_notes(request, given, [])
    with_all_bending = float(linear.pm_pb(request.method.intensity))
    if not request.along and "SECTION COORDINATES" not in report:
        notes.append("The listing has no direction, so its x is taken to run along the path.")
        if with_all_bending > (1 + NOTABLE_DIFFERENCE) * section.pm_pb:
            text = (
                f"{path}: say with --along which axis runs along the path. With bending in every "
                f"component, as ANSYS lists it, Pm+Pb is {with_all_bending:.5g}."
            )
            notes.append(warning(text))
    unit = "MPa" if any(table.units.values()) else None
    return replace(section, notes=notes + section.notes, stress_unit=unit)


def _components(path: Path, lines: list[Line]) -> Columns:
    """Returns the components in the rows of `_NEEDED`, with the rest of the text as titles."""
    found: dict[tuple[str, str], tuple[int, dict[str, float]]] = {}
    part, names, titles = "", list[str | None](), []
    for number, text in lines:
        cells = split_row(text)
        place = cells.pop(0) if cells[:1] in (["I"], ["C"], ["O"]) else ""
        values = [read_number(cell, ".") for cell in cells]
        if heading := _PART.fullmatch(text):
            part, names = heading[1], []
        elif cells[:1] in (["SX"], ["S1"]):
            names = [component(cell.lower()) for cell in cells] if cells[0] == "SX" else []
        elif not (names and (part, place) in _NEEDED and (part, place) not in found and cells):
            titles.append(text)
        elif len(values) != len(names) or is_out_of_bounds(np.array(values, dtype=float)).any():
            raise InputError(f"{path}, row {number}: is not a whole row of stresses.")
        else:
            row = {name: value or 0.0 for name, value in zip(names, values, strict=True) if name}
            found[part, place] = number, row
    if missing := [part for part, place in _NEEDED if (part, place) not in found]:
        raise InputError(
            f"{path}: is already linearised, and its {missing[0]} stress is missing or cut short. "
            "List it again with PRSECT, or list the path with PRPATH."
        )
    numbers, rows = zip(*map(found.__getitem__, _NEEDED), strict=True)
    if any(row.keys() != rows[0].keys() for row in rows):
        raise InputError(f"{path}: the parts of the listing do not have the same components.")
    return Columns(
        path,
        values={name: np.array([row[name] for row in rows]) for name in rows[0]},
        units=dict.fromkeys(rows[0], ""),
        headings={name: f"S{name.upper()}" for name in rows[0]},
        unused=[],
        rows=list(numbers),
        titles=titles,
    )
