"""A table of stresses along a straight path."""

import re
from dataclasses import replace

import numpy as np

from ...errors import InputError
from ...files.tables import Columns
from ...model.input.table_files import in_unit
from ...stress.linearise import Linearised, linearise_path
from ...stress.tensor import COMPONENTS, in_frame, mises
from ..bounds import LARGEST, is_absurd
from ..components import AGREEMENT, Components, left_out, ordered, tensor
from ..names import is_label, simple
from ..request import Request, warning
from ..section import DIFFERENT, MUCH_MORE, LinearisedSection, frame
from .course import Course, find_course
from .path_tables import ADVICE, PLACES, PathTable


def linearise_table(path_table: PathTable, request: Request) -> LinearisedSection:
    """Linearises one path. The result is in mm and MPa where the table states its units."""
    table, notes, listing = path_table.columns, list(path_table.notes), path_table.listing
    if listing and listing.is_along_x and not request.along:
        request = replace(request, along="x")
    if "valid" in table.values and not table.values["valid"].all():
        raise InputError(
            f"{table.path}, row {table.rows[table.values['valid'].argmin()]}: "
            "the path leaves the metal."
        )
    given, stress_unit, stress_notes = _stress(table, request)
    places, length_unit = _converted(table, list(PLACES), "a length", "mm")
    if not places:
        raise InputError(f"{table.path}: has no column of position. {ADVICE}")
    is_unordered = bool(listing and listing.is_unordered) or any(
        is_label(simple(name)) for name in table.unused
    )
    course = find_course(table, places, request, is_unordered)
    stress = tensor(given)
    if is_unordered and "s" not in table.values:
        _require_one_stress_at_a_node(table, course, stress)

    remarks = [heading for heading, cells in table.texts if _holds_only_words(cells)]
    unknown = [heading for heading in table.unused if heading not in remarks]
    notes += course.notes + stress_notes + left_out(request, given, unknown)
    if table.unused:
        notes.append(f"Columns not used: {', '.join(table.unused)}.")
    notes += _doubts(table, stress, stress_unit)
    if listing and listing.linearised:
        notes += _compared(listing.linearised, table, course)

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


def _holds_only_words(cells: list[str]) -> bool:
    """Whether a column is of remarks, and so cannot be a stress under an unknown name."""
    return all(re.match(r"$|(?!nan|inf|novalue|n/a)[^\W\d]", cell, re.I) for cell in cells)


def _section(
    stress: np.ndarray, course: Course, direction: np.ndarray, request: Request
) -> LinearisedSection:
    axes = frame(direction, np.eye(3)[2] if request.axisymmetric else None)
    stress = in_frame(stress[course.rows], axes)
    linear = linearise_path(course.distance, stress, course.radius)
    return LinearisedSection.of(
        linear, stress, stress[[0, -1], None], course.distance[-1], axes, request
    )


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
    return {name: _column(table, name, what, unit) for name in names}, None if bare else unit


def _column(table: Columns, name: str, what: str, unit: str) -> np.ndarray:
    """Returns a column in `unit`. A value that could overflow later is refused."""
    with np.errstate(over="ignore"):
        values = in_unit(table, name, what, unit)
    if (absurd := is_absurd(values)).any():
        raise InputError(
            f"{table.path}, row {table.rows[absurd.argmax()]}: the value under "
            f'"{table.headings[name]}" is above {LARGEST:g}, which is absurd in any unit.'
        )
    return values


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
            theirs = _column(table, name, "a stress", "MPa")
            ours = mises(stress)
            at = int(abs(theirs - ours).argmax())
            if abs(theirs[at] - ours[at]) > AGREEMENT * max(theirs.max(), ours.max()):
                found.append(
                    f'{table.path}, row {table.rows[at]}: "{table.headings[name]}" is '
                    f"{theirs[at]:.5g}, and the components give {ours[at]:.5g}. "
                    "One of them may be missing or misnamed."
                )
    return [warning(text) for text in found]


def _compared(theirs: Linearised, table: Columns, course: Course) -> list[str]:
    """Warns if the report's own linearised stresses, in the table's unit, are not ours."""
    stress = tensor(table.values)
    axes = frame(np.eye(3)[0], None if course.radius is None else np.eye(3)[2])
    ours = linearise_path(course.distance, in_frame(stress, axes), course.radius)
    theirs = theirs.apply(lambda part: in_frame(part, axes))
    # Programs differ in which of the stresses along the line they bend.
    difference = abs(ours.bent(0, False).faces - theirs.bent(0, False).faces).max()
    if difference <= DIFFERENT * abs(stress).max():
        return []
    text = (
        f"{table.path}, row {table.rows[0]}: the report's own linearised stresses differ from "
        f"these by up to {difference:.5g}."
    )
    if course.radius is None:
        text += " If the model is axisymmetric, give --axisymmetric."
    return [warning(text)]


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
