"""The surface of a saved field, packed for the report's own 3D view."""

import base64
import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from ...fem.vtu import SavedField
from ...study.running.results import Record, Results
from ...tables.fields import FieldFile
from ...tables.rows import Result
from ..columns import (
    matching,
)
from ..figures.cut import saved_mesh
from ..report_parts import (
    Units,
    swept_columns,
)
from ..viewer.field_selection import FieldSelection, caption, choose, copies

MOST_FACES = 120_000
SHOWN = {
    "tresca": "MPa",
    "ligament_pm_pb": "MPa",
    "uz": "mm",
    "temperature": "°C",
    "plastic_strain": "",
    "creep_strain": "",
}
_HEXAHEDRON = np.array(
    [[0, 3, 2, 1], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]]
)
_QUADRILATERAL = np.array([[0, 1], [1, 2], [2, 3], [3, 0]])


@dataclass(frozen=True)
class _Surface:
    points: np.ndarray
    faces: np.ndarray  # of four points each
    owners: np.ndarray  # the saved cell behind each face


def _outer(cells: np.ndarray, sides: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Returns the faces that belong to only one cell, and those cells."""
    faces = cells[:, sides].reshape(-1, sides.shape[1]).astype(np.int64)
    keys = (faces * (cells.max() + 1) + np.roll(faces, sides.shape[1] // 2, axis=1)).min(axis=1)
    _, first, count = np.unique(keys, return_index=True, return_counts=True)
    return faces[first[count == 1]], first[count == 1] // len(sides)


def _swept(points: np.ndarray, cells: np.ndarray, places: list[np.ndarray]) -> _Surface:
    """Returns the surface that a section sweeps through its `places`, capped at both ends."""
    welded = np.unique(points.round(9), axis=0, return_inverse=True)[1].ravel()
    edges = cells[:, _QUADRILATERAL].reshape(-1, 2)
    ends = np.sort(welded[edges])
    _, first, count = np.unique(ends, axis=0, return_index=True, return_counts=True)
    on_outline = first[count == 1]
    edges, owners = edges[on_outline], on_outline // 4
    shifts = len(points) * np.arange(len(places))  # of the points' numbers at each place
    walls = [np.hstack([edges + here, edges[:, ::-1] + next_]) for here, next_ in pairwise(shifts)]
    caps = [cells[:, :4], cells[:, :4] + shifts[-1]]
    return _Surface(
        np.vstack(places),
        np.vstack([*caps, *walls]),
        np.concatenate([np.tile(np.arange(len(cells)), 2), np.tile(owners, len(walls))]),
    )


def _surface(mesh: SavedField, is_axisymmetric: bool) -> _Surface:
    """Returns a mesh's surface. A section is revolved by 270°, and a flat model given a depth."""
    points, cells = mesh.points, mesh.cells
    if is_axisymmetric:
        turns = np.linspace(0, 1.5 * np.pi, 28)
        places = [points[:, [0, 0, 2]] * [np.cos(turn), np.sin(turn), 1] for turn in turns]
        return _swept(points, cells, places)
    if mesh.cell_type == "quad9":
        sizes = np.ptp(points, axis=0)
        depth = 0.08 * sizes.max() * np.eye(3)[sizes.argmin()]
        return _swept(points, cells, [points, points + depth])
    faces, owners = _outer(cells[:, :8], _HEXAHEDRON)
    if len(faces) > MOST_FACES and "perforated" in mesh.cell_data:  # leave out the holes' walls
        is_level = np.ptp(points[faces, 2], axis=1) == 0
        kept = is_level | (mesh.cell_data["perforated"][owners] == 0)
        faces, owners = faces[kept], owners[kept]
    return _Surface(points, faces, owners)


def _packed(values: np.ndarray, kind: str) -> str:
    return base64.b64encode(values.astype(kind).tobytes()).decode()


def _shown(results: Results, sheet: str | None) -> FieldFile:
    """Returns a sheet's field in its most stressed load case, preferring one with passes."""
    first = choose(results, FieldSelection(sheet=sheet))
    with_passes = {
        case["name"] for case in results.study.get("load_case", []) if case.get("pass_temperatures")
    }
    labels = (*swept_columns(results), Result.sheet, Result.model)
    rows = [row for row in matching(results.tables.rows, first, *labels) if row.p_q_max is not None]
    fields = matching(results.tables.fields, first, FieldFile.point, *labels)
    rows.sort(key=lambda row: (row.load_case not in with_passes, -row.p_q_max))
    for row in rows:
        if steps := matching(fields, row, FieldFile.load_case):
            return steps[-1]
    return first


def solid_views(results: Results) -> list[dict[str, Any]]:
    """Returns the data of the page's 3D view of each sheet."""
    sheets = dict.fromkeys(field.sheet for field in results.tables.fields)
    return [_view(results, _shown(results, sheet)) for sheet in sheets]


def _colourings(mesh: SavedField, surface: _Surface, units: Units) -> Iterator[Record]:
    """Yields each array as shades from 0 to 254 at the faces' corners, or 255 for no value."""
    cells = mesh.cells
    at_nodes = mesh.point_data | {"uz": mesh.point_data["displacement"][:, 2]}
    zone = mesh.cell_data.get("perforated", np.ones(len(cells))) > 0
    for name, unit in SHOWN.items():
        if name in at_nodes:
            spanned = at_nodes[name]
            values = spanned[surface.faces % len(mesh.points)]
            if unit in ("MPa", "") and zone.any():  # a sharp junction would take up the whole scale
                spanned = spanned[cells[zone]]
        elif name in mesh.cell_data:
            spanned = mesh.cell_data[name]
            values = np.repeat(spanned[surface.owners, None], 4, axis=1)
        else:
            continue
        low, high = float(np.nanmin(spanned)), float(np.nanmax(spanned))
        if high > low or name == "tresca":
            shades = np.nan_to_num(254 * ((values - low) / (high - low or 1)).clip(0, 1), nan=255)
            ends = [units.text(value, unit) for value in (low, (low + high) / 2, high)]
            yield {"name": units.label(name, unit), "ends": ends, "shades": _packed(shades, "u1")}


def _view(results: Results, record: FieldFile) -> dict[str, Any]:
    mesh = saved_mesh(results, record)
    is_axisymmetric = bool(record.axisymmetric)
    surface = _surface(mesh, is_axisymmetric)
    images = copies(record)
    if is_axisymmetric or len(images) * len(surface.faces) >= 4 * MOST_FACES:
        images = np.eye(2)[None]
    used, corners = np.unique(surface.faces, return_inverse=True)
    return {
        "caption": caption(results, record, in_words=True),
        "start": math.radians(record.sector_start or 0),  # to look into the sector's cut
        "points": _packed(surface.points[used], "<f4"),
        "faces": _packed(corners, "<u4"),
        "arrays": list(_colourings(mesh, surface, Units(results))),
        "images": images.reshape(-1, 4).round(9).tolist(),
    }
