"""The smallest symmetric sector of a tubesheet with its real holes, channel and shell."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from ..errors import AnalysisError
from ..fem.mesh import Faces, Mesh
from ..model.tubesheet import Tubesheet
from .extrude import extrude
from .fringe import mesh_fringe
from .lattice import CLOSE, Lattice, plane_distances
from .profile import Profile, Surfaces
from .session import Patch, weld
from .spacing import divisions, with_middles
from .wedge import Wedge


@dataclass(frozen=True)
class SectorMesh:
    mesh: Mesh
    lattice: Lattice
    surfaces: Surfaces
    holes: Faces
    mirrors: tuple[np.ndarray, np.ndarray]  # the nodes on the plane y = 0, and on the inclined one


@dataclass(frozen=True)
class SectorSizing:
    """Every choice of element size, made before any meshing."""

    wedge: Wedge
    radii: np.ndarray  # of the rings outside the fringe
    levels: np.ndarray

    @classmethod
    def of(cls, sheet: Tubesheet, refinement: float) -> "SectorSizing":
        pattern, profile = sheet.pattern, Profile(sheet, refinement)
        around = 2 if pattern.efficiency > (0.25 if pattern.layout == "triangular" else 0.6) else 4
        outward = 2.2 * math.log(pattern.pitch / pattern.diameter)
        wedge = Wedge(pattern, divisions(around, refinement), divisions(outward, refinement))
        fringe = sheet.drilled_radius + 0.6 * pattern.pitch
        if fringe + 0.4 * pattern.pitch > sheet.clear_radius:
            fringe = sheet.clear_radius
        radii = profile.radii(fringe, min(pattern.pitch, sheet.plate.thickness))
        return cls(wedge, radii, profile.levels())


def expected_unknowns(sheet: Tubesheet, refinement: float) -> int:
    sizing = SectorSizing.of(sheet, refinement)
    wedge, pattern = sizing.wedge, sheet.pattern
    outline = sizing.radii[0] * pattern.sector_angle / pattern.pitch
    around = 2 * max(outline * refinement, 1)
    plan = sheet.holes * wedge.around * wedge.outward + around * 14 * max(refinement, 0.7)
    middles = with_middles(sizing.radii)[1::2, None], with_middles(sizing.levels)[1::2]
    profile = Profile(sheet, refinement)
    layers = profile.is_metal(np.zeros(1), middles[1]).sum()
    # A hexahedron has four nodes to itself; those on a surface add about three to each face.
    plate = plan * (4 * layers + 3) + sheet.holes * wedge.around * (1.5 * layers + 1)
    return round(3 * (plate + 5.2 * (around + 0.5) * profile.is_metal(*middles).sum()))


def mesh_plan(sheet: Tubesheet, lattice: Lattice, sizing: SectorSizing, refinement: float) -> Mesh:
    """The sector as seen along its axis."""
    pitch, radii = sheet.pattern.pitch, sizing.radii
    fringe = mesh_fringe(lattice, sizing.wedge, radii[0] / pitch, refinement)
    inner = weld([fringe], CLOSE).points
    outline = inner[abs(np.hypot(*inner.T) - radii[0] / pitch) < CLOSE]
    outline = outline[np.argsort(outline[:, 1])]
    rings = Patch.grid(with_middles(radii / radii[0])[:, None, None] * outline)
    patches = [sizing.wedge.copies(*lattice.wedges()), fringe, rings]
    plan = weld([Patch(patch.nodes * pitch) for patch in patches], CLOSE * pitch)
    _require_no_cracks(plan, sheet, lattice)
    return plan.checked()


def mesh_sector(sheet: Tubesheet, refinement: float = 1.0) -> SectorMesh:
    pattern, profile = sheet.pattern, Profile(sheet, refinement)
    lattice = Lattice.of(pattern, sheet.plate.hole_circle_diameter)
    sizing = SectorSizing.of(sheet, refinement)
    plan = mesh_plan(sheet, lattice, sizing, refinement)
    radius = np.hypot(*plan.points[plan.cells[:, 8]].T)
    metal = profile.is_metal(radius[:, None], with_middles(sizing.levels)[1::2])
    mesh = extrude(plan, sizing.levels, metal)

    on_mirror = abs(plane_distances(mesh.points, pattern.sector_angle)) < CLOSE * pattern.pitch
    return SectorMesh(
        mesh,
        lattice,
        profile.surfaces(mesh),
        holes=mesh.boundary(_on_holes(mesh, lattice)),
        mirrors=(np.flatnonzero(on_mirror[:, 0]), np.flatnonzero(on_mirror[:, 1])),
    )


def _on_holes(mesh: Mesh, lattice: Lattice) -> np.ndarray:
    pattern = lattice.pattern
    distance, _ = KDTree(lattice.holes).query(mesh.points[:, :2] / pattern.pitch)
    return distance < (1 - pattern.efficiency) / 2 + CLOSE


def _require_no_cracks(plan: Mesh, sheet: Tubesheet, lattice: Lattice) -> None:
    """Every free edge must be a hole, a mirror plane or the plate's edge: a crack would not show
    in the equilibrium check."""
    pattern = sheet.pattern
    on_mirror = abs(plane_distances(plan.points, pattern.sector_angle)) < CLOSE * pattern.pitch
    on_edge = np.hypot(*plan.points.T) > sheet.plate.outer_diameter / 2 * (1 - 1e-5)
    known = (_on_holes(plan, lattice), on_edge, *on_mirror.T)
    found = sum(len(plan.boundary(marked).cell) for marked in known)
    if found != len(plan.skfem.boundary_facets()):
        raise AnalysisError("The mesh's blocks do not join. Try another mesh.refinement.")
