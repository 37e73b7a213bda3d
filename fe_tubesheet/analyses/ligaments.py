"""Pm and Pm+Pb of every ligament of a 3D sector, on its narrowest plane and on lines in it."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from ..fem.elastic import ElasticSolution
from ..fem.field import average
from ..meshing.lattice import Lattice
from ..meshing.sector import SectorMesh
from ..model.options import Linearisation
from ..stress.linearise import Linearised, linearise_quadratic
from ..stress.planes import Planes, linearise_planes
from ..stress.tensor import mirrored, turned
from .vessel import Columns

COMPONENTS = ("tt", "nn", "zz", "tn", "nz", "tz")
ALONG_WIDTH, NORMAL, AXIAL = range(3)
# Each line's direction, and its place across the other direction, from -1 to 1.
LINES = {
    "through_inner_hole": (AXIAL, -1),
    "through_middle": (AXIAL, 0),
    "through_outer_hole": (AXIAL, 1),
    "across_tube_face": (ALONG_WIDTH, -1),
    "across_mid_thickness": (ALONG_WIDTH, 0),
    "across_shell_face": (ALONG_WIDTH, 1),
}


def ligament_planes(lattice: Lattice, thickness: float) -> Planes:
    x, y = lattice.directions.T
    pattern = lattice.pattern
    return Planes(
        lattice.middles * pattern.pitch, np.arctan2(y, x), pattern.ligament_width, thickness
    )


def _symmetric(stress: np.ndarray, axis: int, where: np.ndarray) -> np.ndarray:
    """Adds the mirror image that the sector leaves out, for the ligaments that have one."""
    return np.where(where[..., None], (stress + mirrored(stress, axis)) / 2, stress)


def assess_planes(
    lattice: Lattice, planes: Planes, solution: ElasticSolution, options: Linearisation
) -> list[Columns]:
    """For each load case, a row for each ligament, from the axis outwards."""
    linear = linearise_planes(solution, planes)
    membrane, bending = (
        _symmetric(_symmetric(part, ALONG_WIDTH, lattice.halved), NORMAL, lattice.on_mirror)
        for part in (linear.membrane, linear.bending)
    )
    linear = Linearised(membrane, bending).bent(AXIAL, options.through_thickness_bending)
    pm, faces = linear.pm(options.intensity), linear.pm_pb_faces(options.intensity)
    x, y = planes.middles.T
    place = {
        "ligament": np.arange(len(x)) + 1,
        "x": x,
        "y": y,
        "radius": np.hypot(x, y),
        "angle": np.degrees(planes.angles).round(6) + 0.0,
        "copies": lattice.pattern.neighbours * np.where(lattice.halved | lattice.on_mirror, 1, 2),
    }
    return [
        place
        | {"pm": pm[i], "pm_pb": faces[:, i].max(axis=0)}
        | {"pm_pb_tube_side": faces[0, i], "pm_pb_shell_side": faces[1, i]}
        | {f"membrane_{name}": linear.membrane[i, :, k] for k, name in enumerate(COMPONENTS)}
        | {f"bending_{name}": linear.bending[i, :, k] for k, name in enumerate(COMPONENTS)}
        for i in range(len(pm))
    ]


def _plane_samples(
    sector: SectorMesh, planes: Planes, nodal_stress: np.ndarray
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """For each ligament: its nodes' places (t, 0, z) from -1 to 1, and their local stress."""
    lattice, points = sector.lattice, sector.mesh.points
    plane_of = planes.locate(sector.mesh)
    order = np.argsort(plane_of, kind="stable")
    groups = np.split(order, np.searchsorted(plane_of[order], np.arange(len(planes.angles))))[1:]
    for i, (nodes, halved, on_mirror) in enumerate(
        zip(groups, lattice.halved, lattice.on_mirror, strict=True)
    ):
        offset = points[nodes] - [*planes.middles[i], planes.height / 2]
        place = 2 * planes.local(np.array(i), offset) / [planes.width, planes.width, planes.height]
        stress = _symmetric(turned(nodal_stress[:, nodes], planes.angles[i]), NORMAL, on_mirror)
        if halved:
            on_cut = abs(place[:, 0]) < 1e-6
            stress = _symmetric(stress, ALONG_WIDTH, on_cut)
            place = np.vstack([place, place[~on_cut] * [-1, 1, 1]])
            stress = np.hstack([stress, mirrored(stress[:, ~on_cut], ALONG_WIDTH)])
        yield place, stress


def assess_lines(
    sector: SectorMesh, planes: Planes, cell_stress: np.ndarray, options: Linearisation
) -> list[Columns]:
    """For each load case, a row for each line of each ligament."""
    nodal_stress = np.array([average(sector.mesh.cells, case) for case in cell_stress])
    parts = []
    for place, stress in _plane_samples(sector, planes, nodal_stress):
        for along, position in LINES.values():
            on = np.flatnonzero(abs(place[:, 2 - along] - position) < 1e-6)
            on = on[np.argsort(place[on, along])]
            line = linearise_quadratic(place[on, along], stress[:, on])
            parts.append(line.bent(along, options.through_thickness_bending))
    lines = Linearised(
        np.stack([part.membrane for part in parts], axis=1),
        np.stack([part.bending for part in parts], axis=1),
    )
    count = len(planes.angles)
    names = {
        "ligament": np.repeat(np.arange(count) + 1, len(LINES)),
        "line": np.tile(list(LINES), count),
    }
    return [
        names | {"pm": pm, "pm_pb": pm_pb}
        for pm, pm_pb in zip(
            lines.pm(options.intensity), lines.pm_pb(options.intensity), strict=True
        )
    ]


def paint(sector: SectorMesh, planes: Planes, ligaments: Columns) -> Columns:
    """For each cell of the perforated zone, the values of its nearest ligament; elsewhere NaN."""
    centres, pattern = sector.mesh.centres, sector.lattice.pattern
    distance, nearest = KDTree(planes.middles).query(centres[:, :2])
    near = (distance < pattern.pitch / 2) & (centres[:, 2] > 0) & (centres[:, 2] < planes.height)
    shown = {"ligament": "ligament", "ligament_pm": "pm", "ligament_pm_pb": "pm_pb"}
    values = {name: np.where(near, ligaments[key][nearest], np.nan) for name, key in shown.items()}
    return values | {"perforated": near}
