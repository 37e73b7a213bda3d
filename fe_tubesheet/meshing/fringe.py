"""The metal between the outermost whole tiles and a circle round the holes, in pitches.

gmsh meshes it at twice the size and splits every cell into quadrilaterals, which works for any
shape. Ligaments are cell edges, divided as the wedges beside them are.
"""

import math
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from ..errors import AnalysisError
from .lattice import CLOSE, Lattice, in_sector
from .session import Patch, gmsh_model, weld
from .wedge import Wedge

LEAST_DISTORTION = 0.03
_OPTIONS: dict[str, float] = {
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.MinimumCirclePoints": 3,
    "Mesh.MinimumCurvePoints": 2,
    "Mesh.LcIntegrationPrecision": 1e-4,
    "Mesh.RecombinationAlgorithm": 0,
    "Mesh.SubdivisionAlgorithm": 1,
    "Mesh.Smoothing": 10,
}
# The nodes of a 9-node cell, from its corners.
_BILINEAR = np.vstack([np.eye(4), (np.eye(4) + np.roll(np.eye(4), 1, axis=1)) / 2, [[0.25] * 4]])


def mesh_fringe(lattice: Lattice, wedge: Wedge, radius: float, refinement: float) -> Patch:
    """Tries coarse and paired cells first, then finer ones, until none is badly distorted."""
    for attempt in range(8):
        options = _OPTIONS | {"Mesh.RecombineAll": 1 - attempt % 2}
        with gmsh_model(options) as model:
            _draw(model, lattice, wedge, radius)
            _set_sizes(model, lattice, wedge, radius, 0.7 ** (attempt // 2) / refinement)
            model.mesh.generate(2)
            model.mesh.setOrder(2)
            patch = _match_wedges(Patch.from_gmsh(model), lattice, wedge)
        if weld([patch], CLOSE).distortion() > LEAST_DISTORTION:
            return patch
    raise AnalysisError("gmsh could not mesh round the outer holes. Try another mesh.refinement.")


def _outer_ligaments(lattice: Lattice) -> np.ndarray:
    return ~lattice.tiled.min(axis=1)


def _outer_holes(lattice: Lattice) -> np.ndarray:
    holes = lattice.holes
    ends = lattice.ends[_outer_ligaments(lattice)].reshape(-1, 2)
    # A hole on the outline may have no outer ligament inside the sector.
    outermost = np.hypot(*holes.T) > np.hypot(*holes.T).max() - 1
    if not len(ends):
        return holes[outermost]
    return holes[outermost | (KDTree(ends).query(holes)[0] < CLOSE)]


def _ligament_points(lattice: Lattice, distances: np.ndarray) -> np.ndarray:
    """Points at these distances along each outer ligament, shape (ligaments, at, 2)."""
    outer = _outer_ligaments(lattice)
    return lattice.ends[outer, :1] + distances[:, None] * lattice.directions[outer, None]


def _draw(model: Any, lattice: Lattice, wedge: Wedge, radius: float) -> None:
    occ, angle = model.occ, lattice.pattern.sector_angle
    axis = occ.addPoint(0, 0, 0)
    start, end = (occ.addPoint(radius * math.cos(a), radius * math.sin(a), 0) for a in (0, angle))
    outline = [occ.addLine(axis, start), occ.addCircleArc(start, axis, end), occ.addLine(end, axis)]
    sector = occ.addPlaneSurface([occ.addCurveLoop(outline)])
    disks = [(2, occ.addDisk(*c, 0, wedge.radius, wedge.radius)) for c in _outer_holes(lattice)]
    metal, _ = occ.cut([(2, sector)], disks)
    lines: list[tuple[int, int]] = []
    for points in _ligament_points(lattice, wedge.ligament_ends[::2]):
        tags = [occ.addPoint(*point, 0) for point in points]
        lines += [(1, occ.addLine(*pair)) for pair in pairwise(tags)]
    _, pieces = occ.fragment(metal, lines)
    occ.synchronize()

    hole, along, aside = lattice.wedges()
    within = (wedge.radius + 0.5) / 2
    in_tiles = hole + within * (math.cos(angle / 2) * along + math.sin(angle / 2) * aside)
    outer_tiles = in_tiles[np.hypot(*in_tiles.T) > np.hypot(*lattice.holes.T).max() - 3]
    tiled = [
        (dim, tag)
        for dim, tag in model.getEntities(2)
        if any(model.isInside(2, tag, [*point, 0]) for point in outer_tiles)
    ]
    model.removeEntities(tiled, recursive=True)
    for _, curve in {piece for line in pieces[len(metal) :] for piece in line}:
        if (1, curve) in model.getEntities(1):
            model.mesh.setTransfiniteCurve(curve, 2)


def _set_sizes(model: Any, lattice: Lattice, wedge: Wedge, radius: float, scale: float) -> None:
    holes = _outer_holes(lattice)
    at_hole = wedge.radius * 0.8

    def size(_dim: int, _tag: int, x: float, y: float, _z: float, _default: float) -> float:
        gaps = np.hypot(holes[:, 0] - x, holes[:, 1] - y) - wedge.radius
        nearest, second = np.sort(np.append(gaps, radius - math.hypot(x, y)).clip(0))[:2]
        # In a narrow gap, a long cell's curved side would cross its other side.
        in_gap = 1.2 * math.sqrt((nearest + second) * max(wedge.radius, nearest + second))
        return scale * min(1.0, at_hole + 1.5 * max(gaps.min(), 0), in_gap)

    model.mesh.setSizeCallback(size)


def _match_wedges(patch: Patch, lattice: Lattice, wedge: Wedge) -> Patch:
    """Splitting halves each edge on a ligament; moves that node to where the wedge has its own."""
    ends = wedge.ligament_ends
    halves = _ligament_points(lattice, (ends[:-2:2] + ends[2::2]) / 2).reshape(-1, 2)
    wanted = _ligament_points(lattice, ends[1::2]).reshape(-1, 2)
    if not in_sector(halves, lattice.pattern.sector_angle).any():
        return patch
    distance, nearest = KDTree(halves).query(patch.nodes[:, :4])
    shift = np.where((distance < CLOSE)[..., None], (wanted - halves)[nearest], 0)
    return Patch(patch.nodes + _BILINEAR @ shift)
