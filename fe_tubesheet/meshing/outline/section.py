"""The axisymmetric section of plate, rim, channel and shell."""

import math
from dataclasses import dataclass

import numpy as np

from ...fem.mesh import Mesh
from ...model.tubesheet import Tubesheet
from ..session import Patch, weld
from ..spacing import graded, with_middles
from ..surfaces import Surfaces, find_surfaces
from .profile import CLADDING, PLATE, Profile
from .rim import Rim, expected_rim_elements

FINENESS = 3  # a section is cheap, so it is this much finer than the 3D model's outline


@dataclass(frozen=True)
class SectionMesh:
    mesh: Mesh  # in radius and z
    surfaces: Surfaces
    core: np.ndarray  # the elements of the perforated zone, with its cladding's
    columns: np.ndarray  # the plate's regular elements, shape (outward, through the thickness)


def section_lines(
    sheet: Tubesheet, refinement: float, skin: float = math.inf, band: float = 0.0
) -> tuple[np.ndarray, np.ndarray]:
    """Returns the element ends along the radius and along z [mm].

    If `band` is given, one end is that far inside the perforated zone's edge.
    """
    profile = Profile(sheet, FINENESS * refinement, skin)
    zone, thickness = sheet.equivalent_radius, sheet.thickness
    largest = min(2 * thickness, zone / 4)
    edge = min(thickness / 8, skin)
    inner = graded(zone - band, largest / 8, edge, largest, profile.refinement)
    if band:
        inner = np.append(
            inner[:-1], zone - band + graded(band, edge, edge, largest, profile.refinement)
        )
    return np.concatenate([inner[:-1], profile.radii(zone, edge)]), profile.levels()


def expected_unknowns(sheet: Tubesheet, refinement: float, skin: float) -> int:
    radii, levels = section_lines(sheet, refinement, skin)
    in_plate = (levels >= 0) & (levels <= sheet.thickness)
    if sheet.is_shaped:
        outside = expected_rim_elements(Profile(sheet, FINENESS * refinement, skin), radii[-1])
    else:
        walls = sum(
            ((radii >= side.radii[0]) & (radii <= side.radii[1])).sum()
            for side in sheet.cylinders.values()
        )
        outside = walls * (~in_plate).sum() / max(len(sheet.cylinders), 1)
    return round(8 * (len(radii) * in_plate.sum() + outside))


def mesh_section(
    sheet: Tubesheet, refinement: float = 1.0, skin: float = math.inf, band: float = 0.0
) -> SectionMesh:
    """Returns the axisymmetric mesh. `skin` and `band` are as for `section_lines` [mm]."""
    profile = Profile(sheet, FINENESS * refinement, skin)
    radii, levels = section_lines(sheet, refinement, skin, band)
    grid = np.meshgrid(with_middles(radii), with_middles(levels), indexing="ij")
    nodes = Patch.grid(np.stack(grid, axis=-1)).nodes
    metal = nodes[profile.is_metal(*nodes[:, 8].T)]
    if sheet.is_shaped:
        rim = Rim(profile, radii[-1])
        mesh = weld([Patch(metal), *rim.patches()], profile.rounding).checked()
    else:
        mesh = weld([Patch(metal)], 1e-13 * sheet.plate.outer_diameter).checked()
    surfaces = find_surfaces(profile, mesh)
    plate = surfaces.part == PLATE
    return SectionMesh(
        profile.rounded(mesh),
        surfaces,
        core=(plate | (surfaces.part == CLADDING)) & (mesh.centres[:, 0] < sheet.equivalent_radius),
        columns=np.flatnonzero(plate[: len(metal)]).reshape(len(radii) - 1, -1),
    )
