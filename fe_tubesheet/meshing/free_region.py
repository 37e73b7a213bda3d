"""The unstructured mesh of the metal around the holes that is not in tiles.

The region ends at a circle, and its lengths are in pitches. gmsh meshes it at twice the size and
splits every element into quadrilaterals, which works for any shape. Ligaments are element edges,
divided as the wedges beside them are.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from ..errors import AnalysisError
from ..model.vessel.pass_grooves import GrooveBand
from .border import inner_edge
from .free_sizes import FreeSizes
from .ligament_graph import CLOSE, LigamentGraph
from .session import BILINEAR, Patch, gmsh_model, weld
from .untangle import untangled
from .wedge import Wedge

LEAST_DISTORTION = 0.03
SPLIT_ELEMENTS: dict[str, float] = {
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.MinimumCirclePoints": 3,
    "Mesh.MinimumCurvePoints": 2,
    "Mesh.LcIntegrationPrecision": 1e-4,
    "Mesh.RecombinationAlgorithm": 0,
    "Mesh.SubdivisionAlgorithm": 1,
    "Mesh.Smoothing": 10,
}
# How many times the elements are made finer, and whether gmsh pairs its triangles.
ATTEMPTS = [(0, 1), (1, 1), (0, 0), (1, 0), (2, 1), (2, 0), (3, 1), (3, 0)]


@dataclass(frozen=True)
class FreeRegion:
    """The part of a sector that gmsh meshes freely, out to `radius`.

    `core` marks the holes that an equivalent solid replaces.
    """

    graph: LigamentGraph
    wedge: Wedge
    core: np.ndarray
    radius: float
    largest: float  # the largest element size, before the elements are split
    grooves: Sequence[GrooveBand] = ()  # whose edges are element edges

    def mesh(self, refinement: float) -> Patch:
        """Returns the elements, from the first of `ATTEMPTS` in which none is badly distorted."""
        border = inner_edge(self.graph, self.core)
        lines, best = [*self._free_ligaments(), *border], None
        sizes = FreeSizes(
            self.graph,
            self._cut_holes(),
            border.reshape(-1, 2),
            self.radius,
            self.largest,
            self.grooves,
        )
        for finer, is_paired in ATTEMPTS:
            with gmsh_model(SPLIT_ELEMENTS | {"Mesh.RecombineAll": is_paired}) as model:
                self._draw(model, lines)
                model.mesh.setSizeCallback(sizes.callback(0.7**finer / refinement))
                model.mesh.generate(2)
                model.mesh.setOrder(2)
                patch = matched(Patch.from_gmsh(model), lines)
                movable = model.mesh.getNodes(2)[1].reshape(-1, 3)[:, :2]
            mesh = weld([patch], CLOSE)
            if not (distortion := mesh.distortion()) > LEAST_DISTORTION:
                patch = untangled(mesh, movable, CLOSE)
                distortion = weld([patch], CLOSE).distortion()
            if distortion > LEAST_DISTORTION / (1 + finer):
                return patch
            best = best or (patch if distortion > 0 else None)
        if best is None:
            raise AnalysisError("gmsh could not mesh round the holes. Try another mesh.refinement.")
        return best

    def _free_ligaments(self) -> np.ndarray:
        """Returns the element ends on the ligaments that have no tile on at least one side."""
        graph = self.graph
        free = graph.ends[graph.shown[~graph.tiled[graph.shown].all(axis=1)]]
        return free[:, :1] + self.wedge.across[:, None] * np.diff(free, axis=1)

    def _cut_holes(self) -> np.ndarray:
        return np.flatnonzero(self.graph.exposed & (self.graph.hole_shares > 0))

    def _outline(self, occ: Any) -> int:
        sector = self.graph.sector
        angles = np.linspace(0, sector.span, math.ceil(sector.span / 2) + 1) + sector.start
        axis = occ.addPoint(0, 0, 0)
        ends = [
            occ.addPoint(self.radius * math.cos(a), self.radius * math.sin(a), 0)
            for a in angles[: len(angles) - (not sector.mirrors)]
        ]
        if not sector.mirrors:
            ends.append(ends[0])
        curves = [occ.addCircleArc(first, axis, last) for first, last in pairwise(ends)]
        if sector.mirrors:
            curves += [occ.addLine(ends[-1], axis), occ.addLine(axis, ends[0])]
        return occ.addPlaneSurface([occ.addCurveLoop(curves)])

    def _split_at_grooves(self, occ: Any, metal: list[tuple[int, int]]) -> list[tuple[int, int]]:
        strips = []
        for strip in self.grooves:
            corners = [occ.addPoint(*corner, 0) for corner in strip.corners]
            edges = [occ.addLine(*pair) for pair in pairwise([*corners, corners[0]])]
            strips.append((2, occ.addPlaneSurface([occ.addCurveLoop(edges)])))
        if len(strips) > 1:
            strips, _ = occ.fuse(strips[:1], strips[1:])
        in_sector, _ = occ.intersect(strips, [(2, self._outline(occ))])
        return occ.fragment(metal, in_sector)[0] if in_sector else metal

    def _draw(self, model: Any, lines: list[np.ndarray]) -> None:
        occ, graph = model.occ, self.graph
        # A circle has a vertex where it starts, so it starts on one of its ligaments.
        seams = np.zeros_like(graph.centres)
        for chosen in (
            np.arange(len(graph.pairs)),
            graph.shown[~graph.tiled[graph.shown].all(axis=1)],
        ):
            seams[graph.pairs[chosen]] = graph.directions[chosen, None] * [[1], [-1]]
        disks = [
            (
                2,
                occ.addDisk(
                    *graph.centres[i],
                    0,
                    graph.radii[i],
                    graph.radii[i],
                    zAxis=[0, 0, 1],
                    xAxis=[*seams[i], 0],
                ),
            )
            for i in self._cut_holes()
        ]
        metal, _ = occ.cut([(2, self._outline(occ))], disks)
        if self.grooves:
            metal = self._split_at_grooves(occ, metal)
        curves: list[tuple[int, int]] = []
        for line in lines:
            tags = [occ.addPoint(*point, 0) for point in line[::2]]
            curves += [(1, occ.addLine(*pair)) for pair in pairwise(tags)]
        pieces = occ.fragment(metal, curves)[1][len(metal) :] if curves else []
        occ.synchronize()

        probes, tiled = self._points_in_tiles(), []
        for face in model.getEntities(2):
            low, high = np.reshape(model.getBoundingBox(*face), (2, 3))[:, :2]
            near = probes[((probes > low) & (probes < high)).all(axis=1)]
            if any(model.isInside(*face, [*point, 0]) for point in near):
                tiled.append(face)
        model.removeEntities(tiled, recursive=True)
        for _, curve in {piece for line in pieces for piece in line} & set(model.getEntities(1)):
            model.mesh.setTransfiniteCurve(curve, 2)

    def _points_in_tiles(self) -> np.ndarray:
        """Returns one point in each connected group of wedges."""
        graph, links, found = self.graph, [], []
        for tiles in graph.tiles:
            holes, middles, centres = graph.wedges(tiles)
            # A wedge's number is twice its side's, plus one at the side's end.
            wedges = (2 * tiles[..., None] + [0, 1]).reshape(holes.shape)
            edge = (middles + centres) / 2 - graph.centres[holes]
            inside = (
                graph.centres[holes]
                + edge * (1 + graph.radii[holes] / np.linalg.norm(edge, axis=2))[..., None] / 2
            )
            kept = graph.sector.contains(inside, 0) & ~self.core[holes]
            found.append(np.column_stack([wedges[kept], inside[kept]]))
            links += [
                np.stack([wedges, np.roll(wedges, 1, axis=1)]).reshape(2, -1),
                np.stack([wedges, wedges ^ 3]).reshape(2, -1),
            ]
        numbers = np.vstack(found)[:, 0].astype(int)
        points = np.vstack(found)[:, 1:]
        first, second = np.hstack(links)
        real = np.isin(first, numbers) & np.isin(second, numbers)
        links = coo_array(
            (np.ones(real.sum()), (first[real], second[real])), shape=(2 * len(graph.sides),) * 2
        )
        group = connected_components(links, directed=False)[1][numbers]
        return points[np.unique(group, return_index=True)[1]]


def matched(patch: Patch, lines: list[np.ndarray]) -> Patch:
    """Returns the patch with its nodes on the lines moved to the lines' own element ends.

    gmsh splits each edge at its middle, while the wedges beside a line are graded.
    """
    if not lines:
        return patch
    halves = np.vstack([(line[:-2:2] + line[2::2]) / 2 for line in lines])
    wanted = np.vstack([line[1::2] for line in lines])
    distance, nearest = KDTree(halves).query(patch.nodes[:, :4])
    shift = np.where((distance < CLOSE)[..., None], (wanted - halves)[nearest], 0)
    return Patch(patch.nodes + BILINEAR @ shift)
