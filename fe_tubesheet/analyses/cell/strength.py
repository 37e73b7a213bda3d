"""The mean stresses at which a perforated plate flows, from limit analyses of its unit cell."""

import functools
from dataclasses import dataclass

import numpy as np

from ...fem.nonlinear.melan import MelanSearch, Problem, structure
from ...fem.nonlinear.strength import YieldSurface
from ...fem.nonlinear.yielding import Metal
from ...fem.space import Space
from ...meshing.cells.cell import mesh_cell
from ...model.perforation.pattern import Pattern
from ...stress.tensor import XX, XY, XZ, YY, YZ, ZZ
from .constants import periodic, repeat_area

REFINEMENT = 0.35
HALFWAY = 2.0  # the thickness, in pitches, at which 3D plates are halfway from thin to thick


@dataclass(frozen=True)
class CellStrengths:
    """The mean stresses at collapse, over the metal's yield stress. A row of holes is along x."""

    equibiaxial: float
    shear_diagonal: float  # σxx = −σyy
    shear: float  # σxy
    transverse: float  # the mean of σxz and σyz
    axial: float

    def form(self) -> np.ndarray:
        """Returns the matrix of the ellipsoid through these points: flow is at σᵀ form σ = 1."""
        mean, half_difference = np.zeros((2, 6))
        mean[[XX, YY]], half_difference[[XX, YY]] = (0.5, 0.5), (0.5, -0.5)
        # Under axial stress the holes shrink with the metal, so the plate keeps its volume.
        axial = np.eye(6)[ZZ] - mean
        form = np.outer(axial, axial) / self.axial**2
        form += np.outer(mean, mean) * (1 / self.equibiaxial**2 - 1 / self.axial**2)
        form += np.outer(half_difference, half_difference) / self.shear_diagonal**2
        form[XY, XY] = 1 / self.shear**2
        form[XZ, XZ] = form[YZ, YZ] = 1 / self.transverse**2
        return form

    def averaged(self) -> "CellStrengths":
        """Returns the strengths made equal in every direction of the plane."""
        shear = (self.shear + self.shear_diagonal) / 2
        return CellStrengths(self.equibiaxial, shear, shear, self.transverse, self.axial)


def _limits(pattern: Pattern, surface: YieldSurface, stresses: list[list[float]]) -> list[float]:
    cell = mesh_cell(pattern, REFINEMENT)
    if surface.keeps_volume:
        space = Space(cell.mesh, "prismatic", mean_strains=tuple(range(6)))
    else:
        space = Space(cell.mesh, "plane", mean_strains=(XX, YY, XY))
    metal = Metal(
        space, periodic(space, cell).eliminate(), [surface], np.zeros(len(cell.mesh.elements), int)
    )
    found = []
    with structure([metal]) as factorised:
        for stress in stresses:
            forces = np.zeros(space.size)
            forces[space.mean_dofs] = repeat_area(pattern) * np.take(stress, space.mean_strains)
            problem = Problem(metal.on_unknowns(forces), [metal.ball(np.ones(1))], [metal.steady])
            found.append(MelanSearch(factorised, problem).bounds().factor)
    return found


@functools.lru_cache(maxsize=8)
def _thick_and_thin(pattern: Pattern) -> tuple[list[float], list[float]]:
    """Returns the strengths in generalized plane strain, and in plane stress."""
    in_plane: list[list[float]] = [[1, 1, 0, 0, 0, 0], [1, -1, 0, 0, 0, 0], [0, 0, 0, 1, 0, 0]]
    across: list[list[float]] = [[0, 0, 0, 0, 1, 0], [0, 0, 0, 0, 0, 1]]
    thick = _limits(pattern, YieldSurface.mises(1, 0.3), in_plane + across)
    return thick, _limits(pattern, YieldSurface.plane_stress(1, 0.3), in_plane) + thick[3:]


def cell_strengths(pattern: Pattern, thickness: float) -> CellStrengths:
    """Returns the strengths of a plate of this thickness [mm], with an upright pattern.

    They lie between those in plane stress, as at the faces, and those of a thick plate's middle.
    """
    thick, thin = _thick_and_thin(pattern)
    share = thickness / (thickness + HALFWAY * pattern.pitch)
    found = (share * np.array(thick) + (1 - share) * np.array(thin)).tolist()
    transverse = (found[3] + found[4]) / 2
    return CellStrengths(found[0], found[1], found[2], transverse, pattern.solidity)
