"""Picks the reader for a file, and linearises its sections."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Literal

from ..errors import InputError
from ..model.options import Intensity, Linearisation
from .bounds import LARGEST, is_absurd
from .fields.field import StressField
from .fields.meshes import FORMATS
from .names import Vocabulary
from .paths.ansys import linearise_prsect
from .paths.path import linearise_table
from .paths.path_tables import read_path_tables
from .paths.printed import read_lines
from .request import Request, warning
from .section import LinearisedSection
from .units import in_units


def linearize(
    file: str | os.PathLike[str],
    *,
    lines: Sequence[Sequence[float]] = (),
    planes: Sequence[Sequence[float]] = (),
    axisymmetric: bool = False,
    intensity: Intensity = "tresca",
    through_thickness_bending: bool = False,
    order: str | None = None,
    field: str | None = None,
    step: int | None = None,
    columns: str | None = None,
    along: Literal["x", "y", "z"] | None = None,
    rename: Mapping[str, str] | None = None,
    file_units: str | None = None,
    units: Literal["si", "us"] | None = None,
) -> list[LinearisedSection]:
    """Linearises a path table, or a result file's stress on each line and then each plane.

    A line is the coordinates of its two ends. A plane is those of a corner, of the corner across
    the thickness from it, and of the one across the width. `rename` says what the file's names
    stand for, as in {"hoop": "szz"}. `file_units`, such as "in,psi", are those of a file that
    states none, and `units` are those of the result.
    """
    if along not in (None, "x", "y", "z"):
        raise InputError(f'--along must be x, y or z, not "{along}".')
    request = Request(
        path=Path(file),
        method=Linearisation(
            intensity=intensity, through_thickness_bending=through_thickness_bending
        ),
        vocabulary=Vocabulary(field, rename or {}),
        axisymmetric=axisymmetric,
        order=order,
        field=field,
        step=step,
        columns=columns,
        along=along,
    )
    idle: dict[str, object]
    suffix = request.path.suffix.lower()
    # Tecplot's .dat is also a common name for a table.
    if suffix in (".frd", *FORMATS) and (lines or planes or suffix != ".dat"):
        _require_places(request, lines, planes)
        stress = StressField(request)
        sections = [stress.section(coordinates) for coordinates in (*lines, *planes)]
        idle = {"columns": columns, "along": along}
        if suffix == ".frd":
            idle |= {"order": order, "field": field, "rename": rename or None}
        if not stress.has_steps:
            idle["step"] = step
    elif lines or planes:
        raise InputError(
            f"{request.path} is read as a path table. --line and --plane are for a result file "
            f"with a mesh: .frd, {', '.join(FORMATS)}. Export any other as one of those."
        )
    else:
        text = read_lines(request.path)
        sections = linearise_prsect(text, request)
        idle = {"step": step, "order": order, "field": field, "columns": columns}
        if not sections:
            tables, idle = read_path_tables(text, request), {}
            sections = [linearise_table(table, request) for table in tables]
    if suffix != ".frd":
        request.vocabulary.require_all_found(str(request.path))
    notes = [
        warning(f"{request.path}: --{name} does not apply to this kind of file, and is not used.")
        for name, value in idle.items()
        if value is not None
    ]
    return [
        in_units(replace(section, notes=section.notes + notes), file_units, units)
        for section in sections
    ]


def _require_places(
    request: Request, lines: Sequence[Sequence[float]], planes: Sequence[Sequence[float]]
) -> None:
    if not (lines or planes):
        raise InputError(f"{request.path} is a field. Say where to cut it, with --line or --plane.")
    for name, given, counts in (("line", lines, (4, 6)), ("plane", planes, (9,))):
        if any(len(place) not in counts or is_absurd(place).any() for place in given):
            raise InputError(
                f"--{name} takes {' or '.join(map(str, counts))} finite numbers, under "
                f"{LARGEST:g}: its points' coordinates."
            )
