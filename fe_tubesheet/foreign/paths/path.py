"""A table of stresses along a straight path."""

import re
from dataclasses import replace

import numpy as np

from ...errors import InputError
from ...files.tables import Columns
from ...model.input.table_files import in_unit
from ...stress.linearise import Linearised, linearise_path
from ...stress.tensor import COMPONENTS, in_frame, mises
from ..bounds import LARGEST, is_out_of_bounds
from ..components import (
    INVARIANT_TOLERANCE,
    Components,
    missing_component_notes,
    name_components,
    tensor,
)
from ..names import is_label, normalise_name
from ..request import Request, warning
from ..section import NOTABLE_DIFFERENCE, NOTABLE_RATIO, LinearisedSection, frame
from .geometry import PathGeometry, find_geometry
from .path_tables import ADVICE, POSITIONS, PathTable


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
    positions, length_unit = _converted(table, list(POSITIONS), "a length", "mm")
    if not positions:
        raise InputError(f"{table.path}: has no column of position. {ADVICE}")
    is_unordered = bool(listing and listing.is_unordered) or any(
        is_label(normalise_name(name)) for name in table.unused
    )
    geometry = find_geometry(table, positions, request, is_unordered)
    stress = tensor(given)
    if is_unordered and "s" not in table.values:
        _require_one_stress_at_a_node(table, geometry, stress)

    remarks = [heading for heading, cells in table.texts if _holds_only_words(cells)]
    unknown = [heading for heading in table.unused if heading not in remarks]
    notes += geometry.notes + stress_notes + missing_component_notes(request, given, unknown)
    if table.unused:
        notes.append(f"Columns not used: {', '.join(table.unused)}.")
    notes += _value_warnings(table, stress, stress_unit)
    if listing and listing.linearised:
        notes += _compare_with_report(listing.linearised, table, geometry)

    section = _section(stress, geometry, geometry.direction, request)
    if geometry.assumed:
        notes = _assumed_direction(section, stress, geometry, request) + notes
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
    """Whether a column holds remarks, and so cannot be a stress under an unknown name."""
    return all(re.match(r"$|(?!nan|inf|novalue|n/a)[^\W\d]", cell, re.I) for cell in cells)


def _section(
    stress: np.ndarray, geometry: PathGeometry, direction: np.ndarray, request: Request
) -> LinearisedSection:
    axes = frame(direction, np.eye(3)[2] if request.axisymmetric else None)
    stress = in_frame(stress[geometry.rows], axes)
    linear = linearise_path(geometry.distance, stress, geometry.radius)
    return LinearisedSection.of(
        linear, stress, stress[[0, -1], None], geometry.distance[-1], axes, request
    )


def _converted(
    table: Columns, names: list[str], what: str, unit: str
) -> tuple[dict[str, np.ndarray], str | None]:
    """Returns those of the named columns that the table has, converted to `unit`, and that unit.

    If their headings give no unit, the values are unchanged and the unit is None.
    """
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
    if (absurd := is_out_of_bounds(values)).any():
        raise InputError(
            f"{table.path}, row {table.rows[absurd.argmax()]}: the value under "
            f'"{table.headings[name]}" is above {LARGEST:g}, which is absurd in any unit.'
        )
    return values


def _stress(table: Columns, request: Request) -> tuple[Components, str | None, list[str]]:
    """Returns the table's stress components, their unit if it is stated, and notes."""
    numbers = sorted(filter(str.isdigit, table.values), key=int)
    named, unit = _converted(table, list(COMPONENTS), "a stress", "MPa")
    if named and "0" in numbers:
        raise InputError(
            f'{table.path}: has two stresses, in "{table.headings["0"]}" and in '
            f'"{table.headings[next(iter(named))]}". Choose one with --field.'
        )
    if named:
        return named, unit, _named_component_warnings(table, numbers, named, request)
    if "0" not in numbers:  # S1, S2 and S3 are principal stresses
        raise InputError(f"{table.path}: has no component of stress. {ADVICE}")
    if int(numbers[-1]) >= len(numbers):
        raise InputError(f"{table.path}: lacks some of the numbered components of its stress.")
    numbered, unit = _converted(table, numbers, "a stress", "MPa")
    values = np.column_stack(list(numbered.values()))
    given, notes = name_components(values, request.order, f"the stress in {table.path}")
    return given, unit, notes


def _named_component_warnings(
    table: Columns, numbers: list[str], named: Components, request: Request
) -> list[str]:
    """Returns warnings about --order and numbered columns, in a table with named components."""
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


def _require_one_stress_at_a_node(
    table: Columns, geometry: PathGeometry, stress: np.ndarray
) -> None:
    """Raises an InputError if a list of nodes has two stresses at one place.

    Nothing in such a list says which of the two comes first along the path.
    """
    twice = (np.diff(geometry.distance) == 0) & np.diff(stress[geometry.rows], axis=0).any(axis=1)
    if twice.any():
        first, second = (table.rows[at] for at in geometry.rows[twice.argmax() :][:2])
        raise InputError(
            f"{table.path}: rows {first} and {second} give two stresses at one place. Report "
            "one frame of one region, averaged at the nodes, or export a path."
        )


def _value_warnings(table: Columns, stress: np.ndarray, unit: str | None) -> list[str]:
    """Returns warnings of zero stresses, integration points, or a Mises column that disagrees."""
    found = []
    empty = abs(stress).max(axis=1) == 0
    if (filled := empty[1:] & empty[:-1]).any():
        found.append(
            f"{table.path}, row {table.rows[filled.argmax()]}: "
            "every stress is 0 here, as where a path leaves the metal."
        )
    if any(normalise_name(name) in ("intpt", "integrationpoint") for name in table.unused):
        found.append(
            f"{table.path}: is at integration points, which stop short of the surfaces, "
            "so the bending is too low. Report the stresses at the nodes."
        )
    for name in table.values:
        if name.startswith("mises") and bool(table.units[name]) == bool(unit):
            reported = _column(table, name, "a stress", "MPa")
            computed = mises(stress)
            at = int(abs(reported - computed).argmax())
            if abs(reported[at] - computed[at]) > INVARIANT_TOLERANCE * max(
                reported.max(), computed.max()
            ):
                found.append(
                    f'{table.path}, row {table.rows[at]}: "{table.headings[name]}" is '
                    f"{reported[at]:.5g}, and the components give {computed[at]:.5g}. "
                    "One of them may be missing or misnamed."
                )
    return [warning(text) for text in found]


def _compare_with_report(reported: Linearised, table: Columns, geometry: PathGeometry) -> list[str]:
    """Warns if the report's own linearised stresses, in the table's unit, are not ours."""
    stress = tensor(table.values)
    axes = frame(np.eye(3)[0], None if geometry.radius is None else np.eye(3)[2])
    computed = linearise_path(geometry.distance, in_frame(stress, axes), geometry.radius)
    reported = reported.apply(lambda part: in_frame(part, axes))
    # Programs differ in which of the stresses along the line they give a bending part.
    difference = abs(computed.bent(0, False).faces - reported.bent(0, False).faces).max()
    if difference <= NOTABLE_DIFFERENCE * abs(stress).max():
        return []
    text = (
        f"{table.path}, row {table.rows[0]}: the report's own linearised stresses differ from "
        f"these by up to {difference:.5g}."
    )
    if geometry.radius is None:
        text += " If the model is axisymmetric, give --axisymmetric."
    return [warning(text)]


def _assumed_direction(
    section: LinearisedSection, stress: np.ndarray, geometry: PathGeometry, request: Request
) -> list[str]:
    """Returns a note on the assumed direction, and a warning if another gives a higher Pm+Pb.

    The direction decides which stresses have a bending part.
    """
    note = "The table has no direction, so its x is taken to run along the path."
    if request.axisymmetric:
        return [note]
    along_y, along_z = (_section(stress, geometry, axis, request).pm_pb for axis in np.eye(3)[1:])
    if max(along_y, along_z) <= NOTABLE_RATIO * section.pm_pb:
        return [f"{note} --along gives another."]
    return [
        note,
        warning(
            f"{request.path}: say with --along which axis runs along the path. Pm+Pb is "
            f"{section.pm_pb:.5g} along x, which is assumed, {along_y:.5g} along y "
            f"and {along_z:.5g} along z."
        ),
    ]
