"""A table of stresses along a straight path."""

import re
from pathlib import Path

import numpy as np

from ..errors import InputError, warn
from ..files.tables import Columns, read_columns
from ..model.attached import in_unit
from ..model.options import Linearisation
from ..stress.linearise import linearise_path
from ..stress.tensor import COMPONENTS, in_frame
from .components import component, numbered, ordered, tensor
from .section import Section, frame

_PLACES = {
    "s": r"s|pos(ition)?|(true|path)?dist(ance)?(alongpath)?|(arc|path)?length|path|depth",
    "x": r"xg?|r|radius|x(coord(inate)?|location)|points?:?[0x]|(coord\.)?coord?1",
    "y": r"yg?|y(coord(inate)?|location)|points?:?[1y]|(coord\.)?coord?2",
    "z": r"zg?|z(coord(inate)?|location)|points?:?[2z]|(coord\.)?coord?3",
    "valid": r"vtkvalidpointmask",
}
ADVICE = (
    "Head the place s, or x, y and z, and the stresses sxx, "
    "syy, szz, sxy, syz and sxz (or SX, S11, "
    "S.S11 and so on). For a table with no headings, give --columns."
)
CROOKED = 0.01  # of the length


def _name(heading: str) -> str | None:
    place = next((name for name, rule in _PLACES.items() if re.fullmatch(rule, heading)), None)
    return place or component(heading) or numbered(heading)


def _converted(table: Columns, names: list[str], what: str, unit: str) -> dict[str, np.ndarray]:
    if len({bool(table.units[name]) for name in names}) > 1:
        bare = next(table.headings[name] for name in names if not table.units[name])
        raise InputError(
            f'{table.path}: the column "{bare}" has no unit, '
            "and others like it have. Give all or none."
        )
    return {name: in_unit(table, name, what, unit) for name in names}


def _stress(table: Columns, order: str | None) -> dict[str, np.ndarray]:
    named, counted = (
        [n for n in COMPONENTS if n in table.values],
        sorted(filter(str.isdigit, table.values)),
    )
    if named:
        return _converted(table, named, "a stress", "MPa")
    if counted[:1] != ["0"]:  # S1, S2 and S3 are principal stresses
        raise InputError(f"{table.path}: has no component of stress. {ADVICE}")
    values = np.column_stack(list(_converted(table, counted, "a stress", "MPa").values()))
    return ordered(values, order, f"the stress in {table.path}")


def _course(table: Columns, along: str | None) -> tuple[np.ndarray, np.ndarray, np.ndarray | None]:
    """The distances, the path's direction, and its points if the table has them."""
    axes = [name for name in "xyz" if name in table.values]
    if "s" in table.values and (len(axes) < 2 or along):
        axes = []
    if not axes and "s" not in table.values:
        raise InputError(f"{table.path}: has no column of position. {ADVICE}")
    known = _converted(table, axes or ["s"], "a length", "mm")
    points = np.column_stack(
        [known.get(name, np.zeros(len(table.rows))) for name in ("xyz" if axes else "s__")]
    )
    step = points[-1] - points[0]
    length = np.linalg.norm(step)
    if not length:
        raise InputError(
            f"{table.path}: the path has no length: its first and last rows are at one place."
        )
    distance = (points - points[0]) @ step / length
    aside = np.linalg.norm(points - points[0] - np.outer(distance, step / length), axis=1)
    if aside.max() > CROOKED * length:
        raise InputError(
            f"{table.path}, row {table.rows[aside.argmax()]}: "
            "is off the straight line from the first row to the last."
        )
    if (back := np.diff(distance) < 0).any():
        raise InputError(
            f"{table.path}, row {table.rows[back.argmax() + 1]}: "
            "the path turns back here. Sort the rows along it."
        )
    if not axes or (along and len(axes) == 1):
        return distance, np.eye(3)["xyz".index(along or "x")], points if axes else None
    return distance, step, points


def linearise_table(
    path: Path,
    options: Linearisation,
    axisymmetric: bool,
    order: str | None,
    columns: str | None,
    along: str | None,
) -> Section:
    table = read_columns(
        path, _name, ADVICE, [name.strip() for name in columns.split(",")] if columns else ()
    )
    if "valid" in table.values and not table.values["valid"].all():
        raise InputError(
            f"{path}, row {table.rows[table.values['valid'].argmin()]}: the path leaves the metal."
        )
    given, (distance, direction, points) = _stress(table, order), _course(table, along)
    stress, notes = tensor(given), []
    empty = abs(stress).max(axis=1) == 0
    if (filled := empty[1:] & empty[:-1]).any() and not empty.all():
        warn(
            f"{path}, row {table.rows[filled.argmax()]}: "
            "every stress is 0 here, as where a path leaves the metal."
        )
    if points is None:
        notes.append(
            f"The table has no direction, so its {along or 'x'} is taken to run along the path."
        )
    if missing := [name for name in COMPONENTS if name not in given]:
        notes.append(f"Taken as 0: {', '.join(missing)}.")
    if table.unused:
        notes.append(f"Columns not used: {', '.join(table.unused)}.")
    if axisymmetric and (
        points is None
        or points[:, 0].min() < 0
        or abs(direction[2]) > 1e-9 * np.linalg.norm(direction)
    ):
        raise InputError(
            f"{path}: an axisymmetric path needs the radius as x, "
            "from 0, with y along the axis and z the hoop."
        )
    stress = in_frame(stress, frame(direction, np.eye(3)[2] if axisymmetric else None))
    linear = linearise_path(
        distance, stress, points[:, 0] if axisymmetric and points is not None else None
    )
    return Section.of(linear, stress, distance[-1], options, axisymmetric, notes)
