"""The axisymmetric section of plate, rim, channel and shell."""

from dataclasses import dataclass

import numpy as np

from ..fem.mesh import Mesh
from ..model.tubesheet import Tubesheet
from .profile import Profile, Surfaces
from .session import Patch, weld
from .spacing import graded, with_middles

FINENESS = 3  # a section is cheap, so it is this much finer than the 3D model's outline


@dataclass(frozen=True)
class SectionMesh:
    mesh: Mesh  # in radius and z
    surfaces: Surfaces
    perforated: np.ndarray  # for each cell
    columns: np.ndarray  # the plate's cells, shape (outward, through the thickness)


def section_lines(sheet: Tubesheet, refinement: float) -> tuple[np.ndarray, np.ndarray]:
    """Element ends along the radius and along z."""
    profile = Profile(sheet, FINENESS * refinement)
    zone, thickness = sheet.equivalent_radius, sheet.plate.thickness
    largest = min(2 * thickness, zone / 4)
    inner = graded(zone, largest / 8, thickness / 8, largest, profile.refinement)
    radii = np.concatenate([inner[:-1], profile.radii(zone, thickness / 8)])
    return radii, profile.levels()


def mesh_section(sheet: Tubesheet, refinement: float = 1.0) -> SectionMesh:
    profile = Profile(sheet, refinement)
    radii, levels = section_lines(sheet, refinement)
    grid = np.meshgrid(with_middles(radii), with_middles(levels), indexing="ij")
    nodes = Patch.grid(np.stack(grid, axis=-1)).nodes
    metal = nodes[profile.is_metal(*nodes[:, 8].T)]
    mesh = weld([Patch(metal)], 1e-13 * sheet.plate.outer_diameter).checked()
    radius, z = mesh.centres.T
    plate = (z > 0) & (z < sheet.plate.thickness)
    return SectionMesh(
        mesh,
        profile.surfaces(mesh),
        perforated=plate & (radius < sheet.equivalent_radius),
        columns=np.flatnonzero(plate).reshape(len(radii) - 1, -1),
    )
