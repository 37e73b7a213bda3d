"""The 3D mesh of a tubesheet's smallest symmetric sector, with its channel and shell."""

import functools
import math
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from ..fem.mesh import Faces, Mesh
from ..model.perforation.holes import Holes
from ..model.perforation.pattern import Pattern
from ..model.perforation.symmetry import Symmetry
from ..model.tubesheet import Tubesheet
from ..model.vessel.pass_grooves import GrooveBand, pass_grooves
from ..model.vessel.sides import SIDES, SideName
from .extrude import extrude, with_rim
from .grooves import Grooves
from .ligament_graph import CLOSE, LigamentGraph
from .outline.profile import PLATE, Profile, fluid_section
from .outline.rim import Rim, expected_rim_elements
from .plan import Plan, mesh_plan, on_circle
from .session import weld
from .spacing import divisions, with_middles
from .surfaces import Surfaces, find_surfaces
from .wedge import Wedge


@dataclass(frozen=True)
class SectorMesh:
    """The 3D mesh of a sector, with the faces and nodes that its loads and results need."""

    mesh: Mesh
    plan: Plan
    surfaces: Surfaces
    core: np.ndarray  # marks the elements of the equivalent solid
    steps: Faces  # the floors of counterbores
    holes: Faces  # the walls of the holes
    hole: np.ndarray  # the hole that each face of `holes` belongs to
    gripped: np.ndarray  # marks the faces of `holes` that hold the tube, past any counterbore
    mirrors: list[np.ndarray]  # the nodes on each mirror plane
    tiles: list[np.ndarray]  # the plan's tiles, with all their layers
    joints: np.ndarray  # marks two columns of nodes on every ligament
    grooves: Grooves
    hole_sections: np.ndarray  # the area [mm²] of each hole, on a plane through its axis
    # The exact area [mm²] of each side's fluid on each mirror plane, without the holes.
    fluid_areas: dict[SideName, np.ndarray]


@functools.lru_cache(maxsize=4)
def _graph(
    holes: Holes,
    symmetry: Symmetry,
    widening: float,
    pattern: Pattern,
    grooves: tuple[GrooveBand, ...],
) -> LigamentGraph:
    sector, symmetric_holes = holes.symmetric(symmetry)
    images = [strip.image(image) for strip in grooves for image in sector.images()]
    return LigamentGraph.of(sector, symmetric_holes, pattern, widening, images)


def ligament_graph_of(sheet: Tubesheet, symmetry: Symmetry = "auto") -> LigamentGraph:
    """Returns the graph of the ligaments between the widest parts of the holes."""
    return _graph(
        sheet.holes, symmetry, 2 * collar_width(sheet), sheet.pattern, pass_grooves(sheet)
    )


def collar_width(sheet: Tubesheet) -> float:
    """Returns the radial width [mm] of a counterbore's step, or 0 if there is none."""
    step = sheet.drilling.counterbore
    return (step.diameter - sheet.pattern.diameter) / 2 if step else 0.0


@dataclass(frozen=True)
class SectorSizing:
    """The element sizes of a sector, which are chosen before any meshing."""

    sheet: Tubesheet
    refinement: float
    symmetry: Symmetry = "auto"
    real_rings: int | None = None  # the number of rings of real holes around an equivalent core
    skin: float = math.inf  # the depth [mm] of a transient's thermal boundary layer

    @property
    def graph(self) -> LigamentGraph:
        return ligament_graph_of(self.sheet, self.symmetry)

    @property
    def profile(self) -> Profile:
        return Profile(self.sheet, self.refinement, self.skin, steps=True)

    @property
    def grooves(self) -> Grooves:
        return Grooves.of(self.sheet, self.graph.sector)

    @property
    def wedge(self) -> Wedge:
        graph, pattern = self.graph, self.sheet.pattern
        efficiency = float(np.quantile(graph.widths / graph.spans, 0.1))
        around = 2 if efficiency > (0.25 if pattern.neighbours == 6 else 0.6) else 4
        around = divisions(around, self.refinement)
        ligament = efficiency * pattern.pitch
        # A thin plate's twisting, and a quick change of temperature, stay near the hole's edge.
        crowding = max(1.0, min(ligament / min(self.sheet.thickness, 4 * self.skin), 8))
        outward = -2.2 * math.log(1 - efficiency) + math.log(crowding)
        return Wedge(
            round(1 - efficiency, 6),
            math.pi / pattern.neighbours,
            around + (around % 2 if self.real_rings else 0),
            divisions(outward, self.refinement),
            round(crowding, 6),
        )

    @property
    def core(self) -> np.ndarray:
        """A mask of the holes that the equivalent solid replaces."""
        graph = self.graph.without_odd_halves()
        if not self.real_rings:
            return np.zeros(len(graph.centres), dtype=bool)
        pattern = self.sheet.pattern
        return graph.core(
            self.real_rings, (pattern.diameter / 2 + collar_width(self.sheet)) / pattern.pitch
        )

    @property
    def radii(self) -> np.ndarray:
        """The radii [mm] of the rim's rings. A wide free region inside lets them be coarse."""
        sheet, pitch = self.sheet, self.sheet.pattern.pitch
        room = sheet.clear_radius - sheet.drilled_radius
        first = min(pitch, sheet.thickness)
        if self.grooves.strips:
            return self.profile.radii(self.grooves.straight, first)
        if room < pitch:
            return self.profile.radii(sheet.clear_radius, first)
        widest = max(1.5 * pitch, sheet.thickness / 4)
        return self.profile.radii(sheet.drilled_radius + min(0.7 * room, widest), first)

    @property
    def largest(self) -> float:
        """The largest size of a pair of free elements, in pitches."""
        across = min(self.sheet.drilled_radius / 4, 3 * self.sheet.thickness)
        return max(
            across / self.sheet.pattern.pitch,
            min(1.0, self.sheet.drilled_radius / self.sheet.pattern.pitch / 3),
        )

    def unknowns(self) -> tuple[int, int]:
        """Returns the expected numbers of unknowns in the tiles and outside them."""
        sheet = self.sheet
        graph = self.graph
        wedge = self.wedge
        radii = self.radii
        pitch = sheet.pattern.pitch
        refinement = max(self.refinement, 0.6)
        middles = with_middles(radii)[1::2, None], with_middles(self.profile.levels())[1::2]
        layers = self.profile.is_metal(np.zeros(1), middles[1]).sum()
        real = ~self.core
        wedges = sum(real[graph.sides[tiles]].sum() for tiles in graph.tiles) / graph.sector.copies
        outward = wedge.outward + math.ceil(self.refinement) * bool(collar_width(sheet))
        # The free elements are fitted to the meshes of the shipped studies.
        size = min(self.largest, 0.3 + 1.4 * (radii[0] - sheet.drilled_radius) / pitch) / 2
        grooves = len(self.grooves.strips)
        around = (
            max(1.05 * radii[0] * graph.sector.span / pitch * refinement / size, 2) + 3 * grooves
        )
        on_edge = (8 + 3 * self.refinement + 21 * self.refinement**2) * (1.25 if grooves else 1)
        borders = self.core[graph.pairs].sum(axis=1).tolist().count(1)
        area = math.pi * (radii[0] / pitch) ** 2 - real.sum() * sheet.pattern.cell_area / pitch**2
        free = on_edge * (~graph.tiled).sum() + 5 * borders
        free = (free + 4 * refinement**2 * max(area, 0) / self.largest**2) / graph.sector.copies
        # A hexahedron has four nodes to itself; those on a surface add about three to each face.
        tiled = wedges * wedge.around * (outward * (4 * layers + 3) + 1.5 * layers + 1)
        tiled += 3 * (wedge.around + 1) * borders / graph.sector.copies * (4 * layers + 3)
        in_section = self.profile.is_metal(*middles).sum()
        if sheet.is_shaped:
            in_section += expected_rim_elements(self.profile, radii[-1])
        rest = free * (4.6 * layers + 3) + 5.2 * (around + 0.5) * in_section
        return round(3 * tiled), round(3 * rest)

    def factorised_unknowns(self) -> float:
        """Returns the expected number of unknowns that are factorised.

        They lie outside the tiles, at their joints, and in a few tiles of odd shape.
        """
        (tiled, rest), wedge = self.unknowns(), self.wedge
        return 1.1 * rest + 0.2 * tiled / (wedge.around * wedge.outward) + min(tiled, 15_000)


def _with_shaped_rim(plate: Mesh, plan: Plan, profile: Profile, cut: float) -> Mesh:
    pitch = profile.sheet.pattern.pitch
    section = weld(Rim(profile, cut).patches(), profile.rounding).checked()
    directions = on_circle(plan.mesh.points / pitch, plan.graph, cut / pitch) * pitch / cut
    return with_rim(plate, section, directions, profile.sheet.thickness, 10 * profile.rounding)


def _hole_sections(sheet: Tubesheet) -> np.ndarray:
    sections = sheet.holes.diameters * (sheet.thickness + sum(map(sheet.clad_thickness, SIDES)))
    if step := sheet.drilling.counterbore:
        clad = sheet.clad_thickness("channel" if step.side == "tube" else "shell")
        sections += 2 * collar_width(sheet) * (step.depth + clad)
    return sections


def _fluid_areas(
    sheet: Tubesheet, grooves: Grooves, angles: list[float]
) -> dict[SideName, np.ndarray]:
    areas = {name: np.full(len(angles), fluid_section(sheet, name)) for name in SIDES}
    depth = grooves.depth + sheet.clad_thickness("channel")
    areas["channel"] += depth * np.array([grooves.length_along(angle) for angle in angles])
    return areas


def _are_joints(points: np.ndarray, plan: Plan, wedge: Wedge) -> np.ndarray:
    """Returns a mask of the points where tiles stay joined: one on each half of every ligament."""
    graph, across = plan.graph, wedge.across
    fractions = across[[len(across) // 4, -1 - len(across) // 4], None]
    in_real = graph.ends[:, :1] + fractions * np.diff(graph.ends, axis=1)
    in_core = (graph.centres[graph.pairs] + graph.middles[:, None]) / 2
    joints = np.where(plan.core_holes[graph.pairs, None], in_core, in_real).reshape(-1, 2)
    return KDTree(joints).query(points, distance_upper_bound=CLOSE)[0] < np.inf


def mesh_sector(sizing: SectorSizing) -> SectorMesh:
    """Returns the 3D mesh of a sector, with its surfaces."""
    sheet = sizing.sheet
    profile = sizing.profile
    grooves = sizing.grooves
    pitch = sheet.pattern.pitch
    thickness = sheet.thickness
    collar = collar_width(sheet)
    plan = mesh_plan(
        sizing.graph,
        sizing.wedge,
        pitch,
        sizing.radii,
        sizing.refinement,
        largest=sizing.largest,
        core=sizing.core,
        collar=collar / pitch,
        grooves=grooves.strips,
    )
    levels, graph = profile.levels(), plan.graph
    z = with_middles(levels)[1::2]
    metal = profile.is_metal(np.hypot(*plan.mesh.points[plan.mesh.elements[:, 8]].T)[:, None], z)
    if step := sheet.drilling.counterbore:
        metal &= ~(
            plan.collar[:, None] & ((z if step.side == "tube" else thickness - z) < step.depth)
        )
    metal &= ~(grooves.covers(plan.mesh.centres)[:, None] & (z < grooves.depth))
    mesh = extrude(plan.mesh, levels, metal)
    if sheet.is_shaped:
        mesh = _with_shaped_rim(mesh, plan, profile, sizing.radii[-1])
    number = np.where(metal, np.cumsum(metal).reshape(metal.shape) - 1, -1)
    tiles = [number[elements][:, metal[elements[0]]] for elements in plan.tiles]

    in_plan, column = np.unique(mesh.points[:, :2] @ [1, 1j], return_inverse=True)
    in_plan = np.column_stack([in_plan.real, in_plan.imag])
    hole, gap = (values[column] for values in graph.hole_at(in_plan / pitch))
    near = mesh.boundary((gap < CLOSE) & ~plan.core_holes[hole])
    heights = mesh.points[mesh.face_nodes(near), 2]
    flat = np.ptp(heights, axis=1) == 0
    holes = near[np.ptp(gap[mesh.face_nodes(near)], axis=1) < CLOSE]
    nodes = mesh.face_nodes(holes)
    on_mirror = abs(graph.sector.depth(mesh.points)) < CLOSE * pitch
    in_grooves = grooves.covers(in_plan)[column] & (mesh.points[:, 2] <= grooves.depth)
    in_grooves &= mesh.points[:, 2] > -sheet.clad_thickness("channel") - profile.tolerance
    surfaces = find_surfaces(profile, mesh, in_grooves)
    return SectorMesh(
        profile.rounded(mesh),
        plan,
        surfaces,
        core=np.pad(plan.core[np.nonzero(metal)[0]], (0, len(mesh.elements) - metal.sum())),
        steps=near[flat & (heights[:, 0] > 0) & (heights[:, 0] < thickness)],
        holes=holes,
        hole=hole[nodes[:, 0]],
        gripped=(gap[nodes].max(axis=1) < CLOSE - collar / pitch)
        & (surfaces.part[holes.element] == PLATE),
        mirrors=[np.flatnonzero(side) for side in on_mirror.T],
        tiles=tiles,
        joints=_are_joints(in_plan / pitch, plan, sizing.wedge)[column],
        grooves=grooves,
        hole_sections=_hole_sections(sheet),
        fluid_areas=_fluid_areas(sheet, grooves, graph.sector.angles),
    )
