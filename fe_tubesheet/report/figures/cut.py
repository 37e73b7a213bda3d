"""A saved field on a half-plane through the axis, as polygons in radius and z."""

import functools
import math
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from ...fem.vtu import SavedField, read_saved_field
from ...study.running.results import Results
from ...tables.fields import FieldFile

_QUARTERS = np.array([[0, 4, 8, 7], [4, 1, 5, 8], [8, 5, 2, 6], [7, 8, 6, 3]])
# Three of a hexahedron's faces, each as its corners and the middles of its edges in turn.
_SIDES = np.array(
    [[0, 8, 1, 9, 2, 10, 3, 11], [0, 8, 1, 17, 5, 12, 4, 16], [0, 11, 3, 19, 7, 15, 4, 16]]
)
NUDGE = 1e-4  # radians, which keeps the plane off a sector's own side


@dataclass(frozen=True)
class Cut:
    """The polygons in which a half-plane cuts a mesh, with an array for each in every list.

    `places` and `motions` are radial and axial [mm], with shape (corners, 2). `values` are the
    field's, with shape (corners,).
    """

    places: list[np.ndarray]
    motions: list[np.ndarray]
    values: list[np.ndarray]
    outlines: list[np.ndarray]  # of the cells

    def triangles(self, scale: float = 0.0) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Returns the corners (moved by `scale` times their motion), triangles and values."""
        starts = np.cumsum([0, *map(len, self.places)])
        fans = [
            [first, corner, corner + 1]
            for first, end in pairwise(starts)
            for corner in range(first + 1, end - 1)
        ]
        corners = np.vstack(self.places) + scale * np.vstack(self.motions)
        return corners, np.array(fans), np.concatenate(self.values)


@functools.lru_cache(maxsize=1)
def _read(path: Path, written: int) -> SavedField:
    return read_saved_field(path)


def saved_mesh(results: Results, field: FieldFile) -> SavedField:
    """Returns a saved field. The last one is cached, because several figures show it."""
    path = results.folder / field.file
    return _read(path, path.stat().st_mtime_ns)


def face_outlines(results: Results, field: FieldFile) -> np.ndarray:
    """Returns the outlines in plan [mm] of a 3D model's cells near mid-thickness.

    The shape is (cells, 8, 2).
    """
    mesh = saved_mesh(results, field)
    points, cells = mesh.points, mesh.cells
    heights = points[cells[:, :8], 2]
    in_zone = heights[mesh.cell_data["perforated"] > 0]
    level = 0.47 * in_zone.min() + 0.53 * in_zone.max()
    faces = cells[(heights.min(axis=1) < level) & (heights.max(axis=1) >= level)][:, _SIDES]
    flattest = np.ptp(points[faces, 2], axis=2).argmin(axis=1)
    return points[faces[np.arange(len(faces)), flattest], :2]


def cut_field(results: Results, field: FieldFile, name: str, angle: float | None = None) -> Cut:
    """Returns the point array `name` on the half-plane at `angle` [°] to x.

    A sector is cut at that angle's mirror image, or along its first side if no angle is given.
    """
    mesh = saved_mesh(results, field)
    points, cells = mesh.points, mesh.cells
    moved, values = mesh.point_data["displacement"], mesh.point_data[name]
    if field.axisymmetric:
        table = np.column_stack([points[:, [0, 2]], moved[:, [0, 2]], values])
        outlines = list(table[cells[:, [0, 4, 1, 5, 2, 6, 3, 7]], :2])
        return _cut(list(table[cells[:, _QUARTERS].reshape(-1, 4)]), outlines)
    turn = _in_sector(field, angle)
    along = np.array([math.cos(turn), math.sin(turn), 0])
    table = np.column_stack([points @ along, points[:, 2], moved @ along, moved[:, 2], values])
    polygons = _sliced(points, cells[:, :8], table, np.array([-along[1], along[0], 0]))
    return _cut(polygons, [polygon[:, :2] for polygon in polygons])


def _cut(polygons: list[np.ndarray], outlines: list[np.ndarray]) -> Cut:
    return Cut(
        [polygon[:, :2] for polygon in polygons],
        [polygon[:, 2:4] for polygon in polygons],
        [polygon[:, 4] for polygon in polygons],
        outlines,
    )


def _in_sector(field: FieldFile, angle: float | None) -> float:
    start = field.sector_start or 0.0
    span = field.sector_angle or 360.0
    within = 0.0 if angle is None else (angle - start) % (2 * span)
    within = math.radians(min(within, 2 * span - within))
    return math.radians(start) + float(np.clip(within, NUDGE, math.radians(span) - NUDGE))


def _sliced(
    points: np.ndarray, hexahedra: np.ndarray, table: np.ndarray, normal: np.ndarray
) -> list[np.ndarray]:
    """Returns the `table`'s values at the corners of each cell's polygon in the half-plane.

    The table's first column is the distance from the axis, which is negative in the other half.
    """
    import pyvista as pv

    sides = (points @ normal)[hexahedra]
    crossed = (sides.min(axis=1) < 0) & (sides.max(axis=1) >= 0)
    crossed &= table[hexahedra, 0].mean(axis=1) > 0
    grid = pv.UnstructuredGrid({pv.CellType.HEXAHEDRON: hexahedra[crossed]}, points.astype(float))
    grid["table"] = table
    # VTK would merge the points that touch, and with them the two stresses where materials meet.
    section = grid.shrink(0.9999).slice(normal=normal, origin=(0, 0, 0))
    values = np.array(section["table"])
    return [values[face] for face in section.irregular_faces]
