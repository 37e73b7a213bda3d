"""The plane mesh of a plate's sector: its tiles, the free region, and the rim's rings."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import AnalysisError
from ..fem.mesh import Mesh
from ..model.vessel.pass_grooves import GrooveBand
from .border import HALVES, fans, is_border
from .free_region import FreeRegion
from .ligament_graph import CLOSE, LigamentGraph
from .session import Patch, weld
from .spacing import with_middles
from .wedge import Wedge

# The kinds of wedge. A wedge of the equivalent core is fine if its ligament's other hole is real.
REAL, FINE_CORE, COARSE_CORE, ABSENT = range(4)


@dataclass(frozen=True)
class Plan:
    """The plane mesh of a sector [mm], which is extruded to make the 3D mesh."""

    mesh: Mesh
    graph: LigamentGraph
    core_holes: np.ndarray  # marks the holes that an equivalent solid replaces
    core: np.ndarray  # marks the elements of the equivalent solid
    collar: np.ndarray  # marks the elements that a counterbore removes over its depth
    tiles: list[np.ndarray]  # for each shape, the elements of its tiles, in matching order


def mesh_plan(
    graph: LigamentGraph,
    wedge: Wedge,
    pitch: float,
    radii: np.ndarray,
    refinement: float,
    *,
    largest: float = 1.0,
    core: np.ndarray | None = None,
    collar: float = 0.0,
    grooves: Sequence[GrooveBand] = (),
) -> Plan:
    """Returns the plane mesh of a sector.

    `radii` [mm] are the ends of the rim's rings. The `largest` element size and the `collar` width
    are in pitches.
    """
    core = np.zeros(len(graph.centres), dtype=bool) if core is None else core
    if wedge.outward % 2:
        graph = graph.without_odd_halves()
    patches, tiles = [], []
    is_core: list[np.ndarray] = []  # for each patch's elements
    for loops in graph.tiles:
        by_kind, kinds = _wedges(graph, loops, wedge, core)
        first = sum(len(elements) for elements in is_core)
        tiles += _families(kinds, [elements.shape[1] for elements in by_kind], first)
        for kind, elements in enumerate(by_kind):
            patches.append(Patch(elements.reshape(-1, 9, 2)))
            is_core.append(np.full(len(patches[-1].nodes), kind != REAL))
    strips = [strip.scaled(1 / pitch) for strip in grooves]
    free_region = FreeRegion(graph, wedge, core, radii[0] / pitch, largest, strips).mesh(refinement)
    patches += [free_region, _rings(free_region, graph, radii / pitch)]
    mesh = weld(patches, CLOSE)
    _require_no_cracks(mesh, graph, radii[-1] / pitch)
    in_core = np.concatenate([*is_core, core[graph.hole_at(free_region.nodes[:, 8])[0]]])
    plain = len(mesh.elements)
    if collar:
        mesh, tiles = _with_collars(mesh, graph, tiles, collar, math.ceil(refinement))
    return Plan(
        mesh.moved(mesh.points * pitch).checked(),
        graph,
        core,
        np.pad(in_core, (0, len(mesh.elements) - len(in_core))),
        np.arange(len(mesh.elements)) >= plain,
        tiles,
    )


def _wedges(
    graph: LigamentGraph, loops: np.ndarray, wedge: Wedge, core: np.ndarray
) -> tuple[list[np.ndarray], np.ndarray]:
    """Returns the elements (wedges, elements, 9, 2) of each kind of wedge, and the kinds."""
    holes, middles, centres = graph.wedges(loops)
    facing = core[holes[:, np.arange(holes.shape[1]) ^ 1]]  # the ligament's other hole
    kinds = np.select([~core[holes], ~facing], [REAL, FINE_CORE], COARSE_CORE)
    kinds[core[holes] & ~is_border(core, holes)[:, None]] = ABSENT
    kinds[~graph.sector.contains(graph.centres[holes] + middles + centres, 0)] = ABSENT
    at, real = graph.centres[holes], kinds == REAL
    copies = wedge.copies(at[real], graph.radii[holes[real]], middles[real], centres[real])
    elements = [copies.nodes.reshape(-1, wedge.around * wedge.outward, 9, 2)]
    for kind, along_side in (
        ((FINE_CORE, wedge.along_side), (COARSE_CORE, HALVES)) if core.any() else ()
    ):
        selected = kinds == kind
        elements.append(fans(at[selected], middles[selected], centres[selected], along_side))
    return elements, kinds


def _families(kinds: np.ndarray, sizes: list[int], first: int) -> list[np.ndarray]:
    """Returns the elements of the tiles, grouped by their sequence of kinds of wedge.

    Every tile of a group starts from the matching side. The elements are numbered from `first`,
    kind by kind. `sizes` has the number of elements in a wedge of each kind.
    """
    starts = np.zeros_like(kinds)
    for kind, size in enumerate(sizes):
        selected = kinds == kind
        starts[selected] = first + size * np.arange(selected.sum())
        first += size * selected.sum()
    count = kinds.shape[1]
    turns = (np.arange(0, count, 2)[:, None] + np.arange(count)) % count
    codes = kinds[:, turns] @ (ABSENT + 1) ** np.arange(count)
    order, codes = turns[codes.argmin(axis=1)], codes.min(axis=1)
    kinds, starts = (np.take_along_axis(table, order, axis=1) for table in (kinds, starts))
    families = []
    for code in np.unique(codes[(kinds != ABSENT).any(axis=1)]):
        selected = codes == code
        wedges = zip(kinds[selected][0], starts[selected].T, strict=True)
        elements = [at[:, None] + np.arange(sizes[kind]) for kind, at in wedges if kind != ABSENT]
        families.append(np.hstack(elements))
    return families


def on_circle(points: np.ndarray, graph: LigamentGraph, radius: float) -> np.ndarray:
    """Returns the points that lie on a circle, anticlockwise. Lengths are in pitches.

    A whole circle ends with its first point again.
    """
    outline = points[abs(np.hypot(*points.T) - radius) < CLOSE]
    turn = np.arctan2(outline[:, 1], outline[:, 0]) - graph.sector.start
    outline = outline[np.argsort((turn + CLOSE) % (2 * np.pi))]
    if not graph.sector.mirrors:
        outline = np.vstack([outline, outline[:1]])
    return outline


def _rings(free_region: Patch, graph: LigamentGraph, radii: np.ndarray) -> Patch:
    outline = on_circle(weld([free_region], CLOSE).points, graph, radii[0])
    return Patch.grid(with_middles(radii / radii[0])[:, None, None] * outline)


def _with_collars(
    mesh: Mesh, graph: LigamentGraph, tiles: list[np.ndarray], width: float, rings: int
) -> tuple[Mesh, list[np.ndarray]]:
    """Returns the mesh and the tiles, with rings of elements added inside each hole's edge.

    A new element joins the tile of the element outside that edge.
    """
    hole, gap = graph.hole_at(mesh.points)
    edges = mesh.boundary(abs(gap) < CLOSE)
    nodes = mesh.face_nodes(edges)[:, [0, 2, 1]]
    centres, radii = graph.centres[hole[nodes]], graph.radii[hole[nodes]]
    shrunk = 1 - np.linspace(0, width, 2 * rings + 1)[:, None, None] / radii
    grids = (centres + shrunk[..., None] * (mesh.points[nodes] - centres)).swapaxes(0, 1)
    collars = Patch(np.vstack([Patch.grid(grid).nodes for grid in grids]))
    added = np.full(len(mesh.elements), -1)
    added[edges.element] = len(mesh.elements) + rings * np.arange(len(edges.element))
    grown = []
    for elements in tiles:
        first = added[elements][:, added[elements[0]] >= 0]
        grown.append(np.hstack([elements, *(first + ring for ring in range(rings))]))
    return weld([Patch(mesh.points[mesh.elements]), collars], CLOSE), grown


def _require_no_cracks(mesh: Mesh, graph: LigamentGraph, edge: float) -> None:
    """Raises an AnalysisError if a free edge is not a hole, a mirror plane or the plate's edge.

    A crack would not show in the equilibrium check.
    """
    on_mirror = abs(graph.sector.depth(mesh.points)) < CLOSE
    on_edge = np.hypot(*mesh.points.T) > edge * (1 - 1e-5)
    known = (
        abs(graph.hole_at(mesh.points)[1]) < CLOSE,
        on_edge,
        *on_mirror.T[: graph.sector.mirrors],
    )
    if sum(len(mesh.boundary(marked).element) for marked in known) != len(mesh.outside.element):
        raise AnalysisError("The mesh's blocks do not join. Try another mesh.refinement.")
