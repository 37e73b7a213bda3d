"""Where a table's path runs: its distances, its direction and its radii."""

from dataclasses import dataclass

import numpy as np

from ...errors import InputError
from ...files.tables import Columns
from ..bounds import SHORTEST
from ..request import Request, warning

CROOKED = 0.01  # of the length


@dataclass(frozen=True)
class Course:
    rows: np.ndarray  # the table's, from 0, in their order along the path
    distance: np.ndarray
    direction: np.ndarray  # in the axes of the stresses
    assumed: bool  # neither the table nor the user gives the direction
    radius: np.ndarray | None  # only for an axisymmetric path
    notes: list[str]


def find_course(
    table: Columns, places: dict[str, np.ndarray], request: Request, is_unordered: bool
) -> Course:
    """Finds the path from the table's columns s, r, x, y and z, which `places` has in one unit.

    Rows that may be unordered, as in a list of nodes, are sorted by their coordinates.
    """
    places = _sorted_out(table, places)
    axes = [name for name in "xyz" if name in places]
    zero = np.zeros(len(table.rows))
    points = np.column_stack([places.get(name, zero) for name in "xyz"])
    rows, notes = np.arange(len(points)), []

    by_coordinates = bool(axes)
    if axes and "s" in places:
        # One coordinate beside the distance gives the direction only if the path runs along it.
        spans = float(np.linalg.norm(points[-1] - points[0])), float(np.ptp(places["s"]))
        same_length = abs(spans[0] - spans[1]) <= CROOKED * spans[1]
        by_coordinates = same_length if len(axes) == 1 else not request.along
        if by_coordinates and not same_length and len(axes) == 2:
            notes.append(
                warning(
                    f"{table.path}: the path is {spans[0]:.5g} long by its two coordinates, and "
                    f"{spans[1]:.5g} by its distances. Is the third coordinate missing?"
                )
            )
    if by_coordinates and "s" not in places and is_unordered:
        rows = _along_the_line(points)
        if (np.diff(rows) < 0).any():
            notes.append("The nodes are sorted along the line through them.")

    line = points[rows] if by_coordinates else np.column_stack([places["s"], zero, zero])
    distance = _distances(table, line, rows)
    direction = np.eye(3)["xyz".index(request.along or "x")]
    # A lone x may be Abaqus's name for the distance, whatever the path's direction.
    lone_x = axes == ["x"] and "s" not in places and "r" not in table.values
    if by_coordinates and not request.along and not lone_x:
        direction = (line[-1] - line[0]) / distance[-1]
        if len(axes) > 1:
            notes.append("The stresses are taken to be in the axes of the coordinates.")
    elif lone_x and not request.along:
        direction = direction * np.sign(line[-1, 0] - line[0, 0])
    assumed = not request.along and (lone_x or not by_coordinates)

    radius = None
    if request.axisymmetric:
        radius = _radius(table, points[rows], direction, "x" in axes, lone_x, request)
        if lone_x:
            notes.append(f'"{table.headings["x"]}" is taken as the radius.')
    return Course(rows, distance, direction, assumed, radius, notes)


def _sorted_out(table: Columns, places: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    """With the radius as x, and as s an X that stands beside Abaqus's COOR2 or COOR3."""
    has_coor = any("COOR" in table.headings.get(name, "") for name in "yz")
    if has_coor and table.headings.get("x") == "X" and "s" not in places:
        places = {"s" if name == "x" else name: values for name, values in places.items()}
    if "r" not in places:
        return places
    if "x" in places:
        raise InputError(
            f'{table.path}: "{table.headings["r"]}" and "{table.headings["x"]}" are the same '
            "column. Leave one out with --rename."
        )
    return {"x" if name == "r" else name: values for name, values in places.items()}


def _along_the_line(points: np.ndarray) -> np.ndarray:
    """A report lists nodes by their numbers. The path starts at the end nearer to the first."""
    end = points[np.linalg.norm(points - points[0], axis=1).argmax()]
    return np.argsort(-np.linalg.norm(points - end, axis=1), kind="stable")


def _distances(table: Columns, points: np.ndarray, rows: np.ndarray) -> np.ndarray:
    numbers = np.array(table.rows)[rows]
    step = points[-1] - points[0]
    length = np.linalg.norm(step)
    if length < SHORTEST:
        raise InputError(
            f"{table.path}: the path has no length: its first and last rows are at one place."
        )
    distance = (points - points[0]) @ step / length
    aside = np.linalg.norm(points - points[0] - np.outer(distance, step / length), axis=1)
    if aside.max() > CROOKED * length:
        raise InputError(
            f"{table.path}, row {numbers[aside.argmax()]}: "
            "is off the straight line from the first row to the last."
        )
    if (back := np.diff(distance) < 0).any():
        raise InputError(
            f"{table.path}, row {numbers[back.argmax() + 1]}: the path turns back here. "
            "Keep one path in a file, with its rows in order along it."
        )
    return distance


def _radius(
    table: Columns,
    points: np.ndarray,
    direction: np.ndarray,
    has_x: bool,
    lone_x: bool,
    request: Request,
) -> np.ndarray:
    radius = points[:, 0]
    if lone_x and (radius.min() == 0 or request.along not in (None, "x")):
        raise InputError(
            f'{table.path}: "{table.headings["x"]}" looks like the distance along the path, and '
            "--axisymmetric needs the radius. Add the coordinates to the table. If this column "
            f'is the radius, say so with --rename "{table.headings["x"]}=r".'
        )
    if not has_x or radius.min() < 0 or abs(direction[2]) > 1e-9:
        raise InputError(
            f"{table.path}: an axisymmetric path needs the radius as r or x, with y along the "
            "axis and z the hoop. A distance along the path is not a radius. "
            "If another column is, name it with --rename, as in X=r."
        )
    return radius
