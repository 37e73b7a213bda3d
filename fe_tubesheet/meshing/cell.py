"""The periodic unit cell: the hexagon or square of metal round one hole."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from ..fem.mesh import Mesh
from ..model.pattern import Pattern
from .session import Patch, weld
from .spacing import divisions
from .wedge import Wedge


@dataclass(frozen=True)
class CellMesh:
    mesh: Mesh
    twins: np.ndarray  # (2, pairs): nodes that are one pitch apart, on opposite sides


def cell_wedge(pattern: Pattern, refinement: float) -> Wedge:
    around = 60 / pattern.neighbours * (1.5 if pattern.efficiency < 0.15 else 1)
    outward = 4 + 5 * math.log(pattern.pitch / pattern.diameter)
    return Wedge(pattern, divisions(around, refinement), divisions(outward, refinement))


def mesh_cell(pattern: Pattern, refinement: float = 1.0) -> CellMesh:
    angle = 2 * pattern.sector_angle * np.arange(pattern.neighbours)
    along = np.column_stack([np.cos(angle), np.sin(angle)])
    aside = np.column_stack([-np.sin(angle), np.cos(angle)])
    wedges = cell_wedge(pattern, refinement).copies(
        np.zeros((2 * len(angle), 2)), np.vstack([along, along]), np.vstack([aside, -aside])
    )
    tolerance = 1e-9 * pattern.pitch
    mesh = weld([Patch(wedges.nodes * pattern.pitch)], tolerance).checked()

    tree = KDTree(mesh.points)
    twins = []
    for step in along[: pattern.neighbours // 2] * pattern.pitch:
        distance, twin = tree.query(mesh.points + step, distance_upper_bound=tolerance)
        twins.append([np.flatnonzero(np.isfinite(distance)), twin[np.isfinite(distance)]])
    return CellMesh(mesh, np.hstack(twins))
