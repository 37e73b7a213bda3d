"""The geometry of a table's path: its distances, its direction and its radii."""

from dataclasses import dataclass

import numpy as np

from ...errors import InputError
from ...files.tables import Columns
from ..bounds import SHORTEST
from ..request import Request, warning

STRAIGHTNESS = 0.01  # how far a path may stray from a straight line, as a fraction of its length


@dataclass(frozen=True)
class PathGeometry:
    """The order of a table's rows along its path, with their distances and its direction."""

    rows: np.ndarray  # the indices of the table's rows, in their order along the path
    distance: np.ndarray
    direction: np.ndarray  # in the axes of the stresses
    assumed: bool  # whether neither the table nor the user gives the direction
    radius: np.ndarray | None  # only for an axisymmetric path
    notes: list[str]


def find_geometry(
    table: Columns, positions: dict[str, np.ndarray], request: Request, is_unordered: bool
) -> PathGeometry:
    """Finds the path from the table's columns s, r, x, y and z, which `positions` has in one unit.

    Rows that may be unordered, as in a list of nodes, are sorted by their coordinates.
    """
    positions = _standard_positions(table, positions)
    axes = [name for name in "xyz" if name in positions]
    zero = np.zeros(len(table.rows))
    points = np.column_stack([positions.get(name, zero) for name in "xyz"])
    rows, notes = np.arange(len(points)), []

    by_coordinates = bool(axes)
    if axes and "s" in positions:
        # One coordinate beside the distance gives the direction only if the path runs along it.
        spans = float(np.linalg.norm(points[-1] - points[0])), float(np.ptp(positions["s"]))
        same_length = abs(spans[0] - spans[1]) <= STRAIGHTNESS * spans[1]
        by_coordinates = same_length if len(axes) == 1 else not request.along
        if by_coordinates and not same_length and len(axes) == 2:
            notes.append(
                warning(
                    f"{table.path}: the path is {spans[0]:.5g} long by its two coordinates, and "
                    f"{spans[1]:.5g} by its distances. Is the third coordinate missing?"
                )
            )
    if by_coordinates and "s" not in positions and is_unordered:
        rows = _along_the_line(points)
        if (np.diff(rows) < 0).any():
            notes.append("The nodes are sorted along the line through them.")

    line = points[rows] if by_coordinates else np.column_stack([positions["s"], zero, zero])
    distance = _distances(table, line, rows)
    direction = np.eye(3)["xyz".index(request.along or "x")]
    # A lone x may be Abaqus's name for the distance, whatever the path's direction.
    lone_x = axes == ["x"] and "s" not in positions and "r" not in table.values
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
    return PathGeometry(rows, distance, direction, assumed, radius, notes)


def _standard_positions(table: Columns, positions: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    """Returns the position columns with r renamed to x.

    An X that stands beside Abaqus's COOR2 or COOR3 is the distance, and is renamed to s.
    """
    has_coor = any("COOR" in table.headings.get(name, "") for name in "yz")
    if has_coor and table.headings.get("x") == "X" and "s" not in positions:
        positions = {"s" if name == "x" else name: values for name, values in positions.items()}
    if "r" not in positions:
        return positions
    if "x" in positions:
        raise InputError(
            f'{table.path}: "{table.headings["r"]}" and "{table.headings["x"]}" are the same '
            "column. Leave one out with --rename."
        )
    return {"x" if name == "r" else name: values for name, values in positions.items()}


def _along_the_line(points: np.ndarray) -> np.ndarray:
    """Returns the order of the points along their line, from the end nearer to the first.

    A report lists nodes by their numbers, and not by their positions.
    """
    end = points[np.linalg.norm(points - points[0], axis=1).argmax()]
    return np.argsort(-np.linalg.norm(points - end, axis=1), kind="stable")


def _distances(table: Columns, points: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """Returns each row's distance along the path, which must be straight and not turn back."""
    numbers = np.array(table.rows)[rows]
    step = points[-1] - points[0]
    length = np.linalg.norm(step)
    if length < SHORTEST:
        raise InputError(
            f"{table.path}: the path has no length: its first and last rows are at one place."
        )
    distance = (points - points[0]) @ step / length
    offset = np.linalg.norm(points - points[0] - np.outer(distance, step / length), axis=1)
    if offset.max() > STRAIGHTNESS * length:
        raise InputError(
            f"{table.path}, row {numbers[offset.argmax()]}: "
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
