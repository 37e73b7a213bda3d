"""The function `linearize`, which picks the reader for its input and cuts the sections."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Protocol

from ..errors import InputError
from ..model.options import Intensity, Linearisation
from .bounds import LARGEST, is_out_of_bounds
from .fields.field import StressField, read_field
from .fields.meshes import FORMATS, copy_mesh
from .names import Vocabulary
from .paths.ansys import linearise_prsect
from .paths.path import linearise_table
from .paths.path_tables import read_path_tables
from .paths.printed import read_lines
from .request import Request, warning
from .section import LinearisedSection
from .units import in_units

if TYPE_CHECKING:
    import meshio
    import pyvista


class HasGrid(Protocol):
    """An object that can give its field as a PyVista grid."""

    def to_pyvista(self) -> Any: ...


def linearize(
    file: "str | os.PathLike[str] | pyvista.DataObject | meshio.Mesh | HasGrid",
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
    """Splits the stress on classification lines and planes into membrane, bending and peak parts.

    Args:
        file: A path table or a result file. It may also be a field in memory: a PyVista grid, a
            meshio mesh, or an object with `to_pyvista()`, such as the solution of one load case.
            The object is not changed.
        lines: Lines through a field. A line is the coordinates of its two ends, as four or six
            numbers in the field's unit of length.
        planes: Planes through a field. A plane is nine coordinates: a corner, the next corner
            across the thickness, and the next across the width.
        axisymmetric: Whether to weight the stresses by the radius, which is x. A grid whose field
            data says that it is axisymmetric is always weighted.
        intensity: The equivalent stress, "tresca" or "mises".
        through_thickness_bending: Whether the stresses that act along the section have a bending
            part. Otherwise all of their variation is peak stress.
        order: The order of components that have no names, such as "xx,yy,zz,xy,yz,xz".
        field: The stress to read if there are several: an array's name, or the start of its
            components' names.
        step: The step to read, counted from 1. A field's default is its last.
        columns: The headings of a table that has none, such as "s,sxx,syy".
        along: The axis of the stresses that runs along a table's path.
        rename: The meanings of the file's own names, such as {"hoop": "szz"}.
        file_units: The units of length and stress of a file that states none, such as "in,psi".
        units: The units of the result: "si" for mm and MPa, or "us" for inches and psi.

    Returns:
        One section for each line and then each plane, or for each path of a table.

    Raises:
        InputError: If the stresses cannot be read or identified, or a section leaves the metal.
    """
    if along not in (None, "x", "y", "z"):
        raise InputError(f'--along must be x, y or z, not "{along}".')
    in_memory = not isinstance(file, str | os.PathLike)
    request = Request(
        path=Path(file if isinstance(file, str | os.PathLike) else "The mesh"),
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
    inapplicable: dict[str, object]
    suffix = request.path.suffix.lower()
    # Tecplot's .dat is also a common name for a table.
    if in_memory or (suffix in (".frd", *FORMATS) and (lines or planes or suffix != ".dat")):
        _require_sections(request, lines, planes)
        stress = StressField(request, copy_mesh(file) if in_memory else read_field(request))
        sections = [stress.section(coordinates) for coordinates in (*lines, *planes)]
        inapplicable = {"columns": columns, "along": along}
        if suffix == ".frd":
            inapplicable |= {"order": order, "field": field, "rename": rename or None}
        if not stress.has_steps:
            inapplicable["step"] = step
    elif lines or planes:
        raise InputError(
            f"{request.path} is read as a path table. --line and --plane are for a result file "
            f"with a mesh: .frd, {', '.join(FORMATS)}. Export any other as one of those."
        )
    else:
        text = read_lines(request.path)
        sections = linearise_prsect(text, request)
        inapplicable = {"step": step, "order": order, "field": field, "columns": columns}
        if not sections:
            tables, inapplicable = read_path_tables(text, request), {}
            sections = [linearise_table(table, request) for table in tables]
    if suffix != ".frd":
        request.vocabulary.require_all_found(str(request.path))
    notes = [
        warning(f"{request.path}: --{name} does not apply to this kind of file, and is not used.")
        for name, value in inapplicable.items()
        if value is not None
    ]
    return [
        in_units(replace(section, notes=section.notes + notes), file_units, units)
        for section in sections
    ]


def _require_sections(
    request: Request, lines: Sequence[Sequence[float]], planes: Sequence[Sequence[float]]
) -> None:
    if not (lines or planes):
        raise InputError(f"{request.path} is a field. Say where to cut it, with --line or --plane.")
    for name, given, counts in (("line", lines, (4, 6)), ("plane", planes, (9,))):
        if any(
            len(coordinates) not in counts or is_out_of_bounds(coordinates).any()
            for coordinates in given
        ):
            raise InputError(
                f"--{name} takes {' or '.join(map(str, counts))} finite numbers, under "
                f"{LARGEST:g}: its points' coordinates."
            )
