"""Meshes of the periodic unit cell: the hexagons or rectangles around one repeat's holes."""

import functools
import math
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from ...fem.mesh import Mesh
from ...model.perforation.pattern import Pattern
from ..extrude import extrude
from ..session import Patch, weld
from ..spacing import divisions, graded, with_middles
from ..wedge import Wedge, angle_between

CLOSE = 1e-7  # the distance within which nodes coincide, in pitches


@dataclass(frozen=True)
class CellMesh:
    """A unit cell's mesh, with the pairs of nodes that periodicity ties."""

    mesh: Mesh
    twins: np.ndarray  # (2, pairs): nodes that are a whole repeat apart, on opposite sides


def _outline(pattern: Pattern) -> tuple[np.ndarray, np.ndarray]:
    """Returns the middles of the sides of one hole's cell, and the corner that follows each."""
    steps = pattern.neighbour_steps
    pairs = np.stack([steps, np.roll(steps, -1, axis=0)], axis=1)
    return steps / 2, np.linalg.solve(pairs, (pairs**2).sum(axis=2)[..., None] / 2)[..., 0]


@functools.lru_cache(maxsize=256)
def cell_wedge(pattern: Pattern, refinement: float, coarse: bool = False) -> Wedge:
    """Returns the wedge of a pattern's cell. `coarse` is for a cell that will be extruded."""
    middles, corners = _outline(pattern)
    widest = math.degrees(angle_between(middles, corners).max())
    around = widest / 3 * (1.5 if pattern.least_efficiency < 0.15 else 1)
    outward = 4 + 5 * math.log(2 * np.hypot(*middles.T).max() / pattern.diameter)
    density = 0.3 if coarse else 1
    return Wedge.of(
        pattern, *(divisions(density * count, refinement) for count in (around, outward))
    )


def _undrilled(wedge: Wedge, middles: np.ndarray, corners: np.ndarray) -> np.ndarray:
    """Returns the elements of a cell with no hole, as a kite at each corner."""
    s = with_middles(wedge.along_side)[:, None, None]
    t = s.transpose(1, 0, 2)
    kites = [
        Patch.grid(s * (1 - t) * first + t * (1 - s) * second + s * t * corner).nodes
        for first, corner, second in zip(
            middles, corners, np.roll(middles, -1, axis=0), strict=True
        )
    ]
    return np.vstack(kites)


def hole_cell(pattern: Pattern, wedge: Wedge) -> Patch:
    """Returns the elements of the cell around the hole at the origin."""
    middles, corners = _outline(pattern)
    count = 2 * len(middles)
    return wedge.copies(
        np.zeros((count, 2)),
        np.full(count, pattern.diameter / 2),
        np.vstack([middles, middles]),
        np.vstack([corners, np.roll(corners, 1, axis=0)]),
    )


def place_cells(pattern: Pattern, wedge: Wedge, places: np.ndarray) -> Patch:
    """Returns the cells at the lattice positions `places` (n, 2).

    A position is its index along a row and the index of its row, both from 0.
    """
    drilled = hole_cell(pattern, wedge).nodes
    has_hole = pattern.drilled[tuple((places % pattern.drilled.shape).T)]
    undrilled = drilled if has_hole.all() else _undrilled(wedge, *_outline(pattern))
    pairs = zip(has_hole, places @ pattern.steps, strict=True)
    return Patch(np.vstack([(drilled if hole else undrilled) + at for hole, at in pairs]))


def repeat_vectors(pattern: Pattern) -> np.ndarray:
    """Returns the two translations (2, 2) [mm] by which the pattern repeats, as rows."""
    return pattern.steps * np.array(pattern.drilled.shape)[:, None]


def _periodic(pattern: Pattern, mesh: Mesh) -> CellMesh:
    """Returns the mesh with its pairs of periodic nodes."""
    tree = KDTree(mesh.points)
    periods = repeat_vectors(pattern)
    counts = np.rint(pattern.neighbour_steps @ np.linalg.inv(pattern.steps))
    reach = int(abs(counts).max())
    twins = []
    for i in range(reach + 1):
        for j in range(-reach if i else 1, reach + 1):
            step = np.pad(np.array([i, j]) @ periods, (0, mesh.dim - 2))
            distance, twin = tree.query(
                mesh.points + step, distance_upper_bound=CLOSE * pattern.pitch
            )
            twins.append([np.flatnonzero(np.isfinite(distance)), twin[np.isfinite(distance)]])
    return CellMesh(mesh, np.hstack(twins))


def mesh_repeat(pattern: Pattern, wedge: Wedge) -> Mesh:
    """Returns the plane mesh of one repeat of the pattern."""
    places = np.argwhere(np.ones_like(pattern.drilled))
    return weld([place_cells(pattern, wedge, places)], CLOSE * pattern.pitch).checked()


def mesh_cell(pattern: Pattern, refinement: float = 1.0) -> CellMesh:
    """Returns the plane mesh of the pattern's periodic cell."""
    return _periodic(pattern, mesh_repeat(pattern, cell_wedge(pattern, refinement)))


def bending_sizes(
    pattern: Pattern, thickness: float, refinement: float
) -> tuple[Wedge, np.ndarray]:
    """Returns the wedge, and the ends of the layers [mm] from mid-thickness to a face.

    A thin plate has a boundary layer at the hole, and a thick one at the face.
    """
    wedge = cell_wedge(pattern, 1, coarse=True)
    ligament = pattern.least_efficiency * pattern.diameter / wedge.radius
    crowding = max(1.0, ligament / thickness)
    outward = divisions(wedge.outward + math.log(crowding), refinement)
    first = min(thickness / 6, ligament / 4, pattern.diameter / 6)
    levels = graded(thickness / 2, math.inf, first, math.inf, refinement, growth=0.8)
    return Wedge.of(pattern, divisions(wedge.around, refinement), outward, crowding), levels


def mesh_bending_cell(pattern: Pattern, thickness: float, refinement: float = 1.0) -> CellMesh:
    """Returns the 3D mesh of the half of the cell above mid-thickness, which is z = 0."""
    wedge, levels = bending_sizes(pattern, thickness, refinement)
    return _periodic(pattern, extrude(mesh_repeat(pattern, wedge), levels))


def mesh_mirrored_cell(pattern: Pattern, equibiaxial: bool, refinement: float) -> Mesh:
    """Returns the smallest part of an upright regular pattern that mirror planes bound.

    It serves for loads along x and y, and is smaller still if they are equal.
    """
    angle = math.pi / pattern.neighbours
    outward = 3 + 3 * math.log(pattern.pitch / pattern.diameter)
    wedge = Wedge.of(pattern, *(divisions(count, refinement) for count in (15 * angle, outward)))
    nodes = place_cells(pattern, wedge, np.array([[0, 0], [0, 1]])).nodes
    x, y = nodes[:, 8].T
    height = (
        x * math.tan(angle)
        if equibiaxial
        else pattern.steps[1, 1] / (1 + (pattern.neighbours == 4))
    )
    kept = (x > 0) & (x < pattern.pitch / 2) & (y > 0) & (y < height)
    return weld([Patch(nodes[kept])], CLOSE * pattern.pitch).checked()
