"""A table of stresses along a straight path."""

import re
from dataclasses import replace

import numpy as np

from ..errors import InputError
from ..files.grids import Cell, Grid
from ..files.tables import Columns, columns_under, read_columns
from ..model.table_files import in_unit, with_title_units
from ..stress.linearise import linearise_path
from ..stress.tensor import COMPONENTS, in_frame, mises
from .bounds import LARGEST, is_absurd
from .components import AGREEMENT, Components, left_out, ordered, tensor
from .course import Course, find_course
from .listing import read_listing
from .names import is_label, simple, without_unit
from .request import Request, warning
from .section import MUCH_MORE, LinearisedSection, frame

ADVICE = (
    "Head the place s, or x, y and z, and the stresses sxx, syy, szz, sxy, syz and sxz (or SX, "
    "S11, S.S11 and so on), or say what your headings are with --rename. For a table with no "
    "headings, give --columns."
)


def linearise_table(request: Request) -> LinearisedSection:
    table, notes = _read(request)
    if "valid" in table.values and not table.values["valid"].all():
        raise InputError(
            f"{table.path}, row {table.rows[table.values['valid'].argmin()]}: "
            "the path leaves the metal."
        )
    _require_sane_values(table)
    given, stress_unit, stress_notes = _stress(table, request)
    places, length_unit = _converted(table, list("srxyz"), "a length", "mm")
    if not places:
        raise InputError(f"{table.path}: has no column of position. {ADVICE}")
    course = find_course(table, places, request)
    stress = tensor(given)
    _require_one_stress_at_a_node(table, course, stress)

    notes += course.notes + stress_notes + left_out(request, given, table.unused)
    if table.unused:
        notes.append(f"Columns not used: {', '.join(table.unused)}.")
    notes += _doubts(table, stress, stress_unit)

    section = _section(stress, course, course.direction, request)
    if course.assumed:
        notes = _assumed_direction(section, stress, course, request) + notes
    elif request.along:
        notes.insert(0, f"The table's {request.along} runs along the path.")
    elif section.notes:  # the stresses along the path vary much
        notes.append(
            warning(
                f"{table.path}: much of the bending acts along the path, and is left out. "
                "If the stresses are in other axes than the coordinates, give --along."
            )
        )
    return replace(
        section, notes=notes + section.notes, stress_unit=stress_unit, length_unit=length_unit
    )


def _require_sane_values(table: Columns) -> None:
    for name, values in table.values.items():
        if (absurd := is_absurd(values)).any():
            raise InputError(
                f"{table.path}, row {table.rows[absurd.argmax()]}: {values[absurd][0]:g} under "
                f'"{table.headings[name]}" is absurd in any unit. The limit is {LARGEST:g}.'
            )


def _section(
    stress: np.ndarray, course: Course, direction: np.ndarray, request: Request
) -> LinearisedSection:
    axes = frame(direction, np.eye(3)[2] if request.axisymmetric else None)
    stress = in_frame(stress[course.rows], axes)
    linear = linearise_path(course.distance, stress, course.radius)
    return LinearisedSection.of(
        linear, stress, stress[[0, -1], None], course.distance[-1], axes, request
    )


def _read(request: Request) -> tuple[Columns, list[str]]:
    path, meaning = request.path, request.vocabulary.meaning
    order = [name.strip() for name in request.columns.split(",")] if request.columns else []
    listing = read_listing(path, request.vocabulary)
    if listing is None or (order and not _names_two(listing.header, request)):
        table, notes = read_columns(path, meaning, ADVICE, order), []
    else:
        header = _with_distance(listing.header, request)
        table = columns_under(
            path, Grid(listing.rows, separator=" "), meaning, header, listing.rows, ()
        )
        notes = [f"From {'; '.join(listing.remarks)}."] if listing.remarks else []
    if order and table.is_headed:
        notes.append(
            warning(f"{path}: has headings, so --columns is not used. --rename changes them.")
        )
    units = {name: "mm" if name in tuple("srxyz") else "MPa" for name in table.values}
    return with_title_units(table, units), [*notes, *map(warning, table.notes)]


def _names_two(header: list[str], request: Request) -> bool:
    return sum(request.vocabulary.meaning(without_unit(name)) is not None for name in header) >= 2


def _with_distance(header: list[str], request: Request) -> list[Cell]:
    """The first column of Abaqus's XY report is headed X, and holds the distance along the path."""
    meanings = [request.vocabulary.meaning(without_unit(name)) for name in header]
    has_abaqus_names = any(re.search(r"S[123]{2}|COOR[123]", name) for name in header)
    is_abaqus = has_abaqus_names or request.path.suffix.lower() == ".rpt"
    is_alone = "Y" not in header and "Z" not in header and "s" not in meanings
    if is_abaqus and header[0] == "X" and meanings[0] == "x" and is_alone:
        return ["distance", *header[1:]]
    return [*header]


def _converted(
    table: Columns, names: list[str], what: str, unit: str
) -> tuple[dict[str, np.ndarray], str | None]:
    """Those of the columns that the table has; and their unit, if their headings give one."""
    names = [name for name in names if name in table.values]
    bare = [name for name in names if table.units[name] in ("", "-")]
    if bare and len(bare) < len(names):
        raise InputError(
            f'{table.path}: the column "{table.headings[bare[0]]}" has no unit, '
            "and others like it have. Give all or none."
        )
    return {name: in_unit(table, name, what, unit) for name in names}, None if bare else unit


def _stress(table: Columns, request: Request) -> tuple[Components, str | None, list[str]]:
    numbers = sorted(filter(str.isdigit, table.values), key=int)
    named, unit = _converted(table, list(COMPONENTS), "a stress", "MPa")
    if named and "0" in numbers:
        raise InputError(
            f'{table.path}: has two stresses, in "{table.headings["0"]}" and in '
            f'"{table.headings[next(iter(named))]}". Choose one with --field.'
        )
    if named:
        return named, unit, _beside_named(table, numbers, named, request)
    if "0" not in numbers:  # S1, S2 and S3 are principal stresses
        raise InputError(f"{table.path}: has no component of stress. {ADVICE}")
    if int(numbers[-1]) >= len(numbers):
        raise InputError(f"{table.path}: lacks some of the numbered components of its stress.")
    numbered, unit = _converted(table, numbers, "a stress", "MPa")
    values = np.column_stack(list(numbered.values()))
    given, notes = ordered(values, request.order, f"the stress in {table.path}")
    return given, unit, notes


def _beside_named(
    table: Columns, numbers: list[str], named: Components, request: Request
) -> list[str]:
    notes = []
    if request.order:
        notes.append(warning(f"{table.path}: names its components, so --order is not used."))
    if numbers and not {"xx", "yy", "zz"} <= set(named):
        principal = ", ".join(table.headings[number] for number in numbers)
        notes.append(
            warning(
                f"{table.path}: a direct stress is taken as 0, and these are left out as "
                f"principal stresses: {principal}. If one is a component, name it with --rename."
            )
        )
    return notes


def _require_one_stress_at_a_node(table: Columns, course: Course, stress: np.ndarray) -> None:
    """In a list of nodes, nothing says which of two stresses at one place comes first."""
    if "s" in table.values or not any(is_label(simple(name)) for name in table.unused):
        return
    twice = (np.diff(course.distance) == 0) & np.diff(stress[course.rows], axis=0).any(axis=1)
    if twice.any():
        first, second = (table.rows[at] for at in course.rows[twice.argmax() :][:2])
        raise InputError(
            f"{table.path}: rows {first} and {second} give two stresses at one place. Report "
            "one frame of one region, averaged at the nodes, or export a path."
        )


def _doubts(table: Columns, stress: np.ndarray, unit: str | None) -> list[str]:
    """Warnings of what the table's own values show."""
    found = []
    empty = abs(stress).max(axis=1) == 0
    if (filled := empty[1:] & empty[:-1]).any():
        found.append(
            f"{table.path}, row {table.rows[filled.argmax()]}: "
            "every stress is 0 here, as where a path leaves the metal."
        )
    if any(simple(name) in ("intpt", "integrationpoint") for name in table.unused):
        found.append(
            f"{table.path}: is at integration points, which stop short of the surfaces, "
            "so the bending is too low. Report the stresses at the nodes."
        )
    for name in table.values:
        if name.startswith("mises") and bool(table.units[name]) == bool(unit):
            theirs = in_unit(table, name, "a stress", "MPa")
            ours = mises(stress)
            at = int(abs(theirs - ours).argmax())
            if abs(theirs[at] - ours[at]) > AGREEMENT * max(theirs.max(), ours.max()):
                found.append(
                    f'{table.path}, row {table.rows[at]}: "{table.headings[name]}" is '
                    f"{theirs[at]:.5g}, and the components give {ours[at]:.5g}. "
                    "One of them may be missing or misnamed."
                )
    return [warning(text) for text in found]


def _assumed_direction(
    section: LinearisedSection, stress: np.ndarray, course: Course, request: Request
) -> list[str]:
    """The direction decides which stresses have a bending part, so show what hangs on it."""
    note = "The table has no direction, so its x is taken to run along the path."
    if request.axisymmetric:
        return [note]
    along_y, along_z = (_section(stress, course, axis, request).pm_pb for axis in np.eye(3)[1:])
    if max(along_y, along_z) <= MUCH_MORE * section.pm_pb:
        return [f"{note} --along gives another."]
    return [
        note,
        warning(
            f"{request.path}: say with --along which axis runs along the path. Pm+Pb is "
            f"{section.pm_pb:.5g} along x, which is assumed, {along_y:.5g} along y "
            f"and {along_z:.5g} along z."
        ),
    ]
