"""Linear elastic solutions of many load cases from one factorisation."""

import logging
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..errors import AnalysisError
from .assembly import Assembler, cell_stiffness
from .cholesky import cholesky
from .constraints import Constraints, Unknowns
from .mesh import BATCH, Cells
from .space import Space

RESIDUAL_LIMIT = 1e-6

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class ElasticBody:
    """`moduli` has shape (materials, 6, 6), and `material` picks one for each cell."""

    space: Space
    moduli: np.ndarray
    material: np.ndarray

    @classmethod
    def uniform(cls, space: Space, moduli: np.ndarray) -> "ElasticBody":
        return cls(space, moduli[None], np.zeros(len(space.mesh.cells), dtype=int))

    def cell_moduli(self, cells: Cells) -> np.ndarray:
        return self.moduli[self.material[cells]]

    def stiffness(self, unknowns: Unknowns) -> sparse.csr_matrix:
        """The upper triangle."""
        space = self.space
        assembler = Assembler(space, unknowns)
        matrix = assembler.zeros()
        for cells in space.mesh.batches():
            local = cell_stiffness(
                space.strain_operator(cells), space.volumes(cells), self.cell_moduli(cells)[:, None]
            )
            assembler.add(matrix, assembler.placement(cells), local)
        return matrix

    def internal_forces(self, displacements: np.ndarray) -> np.ndarray:
        """Each cell's nodal forces, shape (cases, cells, dofs of a cell)."""
        space = self.space
        forces = np.empty((len(displacements), *space.cell_dofs.shape))
        for cells in space.mesh.batches():
            operator = space.strain_operator(cells)
            flat = operator.reshape(len(operator), -1, operator.shape[-1])
            strain = flat @ displacements.T[space.cell_dofs[cells]]
            stress = self.cell_moduli(cells)[:, None] @ strain.reshape(*operator.shape[:3], -1)
            stress *= space.volumes(cells)[..., None, None]
            summed = flat.transpose(0, 2, 1) @ stress.reshape(strain.shape)
            forces[:, cells] = np.moveaxis(summed, -1, 0)
        return forces


@dataclass(frozen=True)
class ElasticSolution:
    """Arrays have the load cases along their first axis."""

    body: ElasticBody
    unknowns: int
    displacements: np.ndarray
    cell_forces: np.ndarray  # on each cell, from its neighbours and the supports
    residuals: np.ndarray
    strain_energy: np.ndarray

    @property
    def reactions(self) -> np.ndarray:
        """Shape (cases, nodes, 3)."""
        space = self.body.space
        return np.array([space.nodal(space.gather(forces)) for forces in self.cell_forces])

    def stress(self, cells: np.ndarray, local: np.ndarray) -> np.ndarray:
        """At local points of the given cells, shape (cases, cells, at, 6)."""
        batches = np.split(cells, range(BATCH, len(cells), BATCH))
        body = self.body
        return np.concatenate(
            [
                body.space.strain(self.displacements, b, local) @ body.cell_moduli(b)
                for b in batches
            ],
            axis=1,
        )

    def cell_stress(self) -> np.ndarray:
        """At every cell's own nodes, unaveraged, shape (cases, cells, nodes of a cell, 6)."""
        mesh = self.body.space.mesh
        return self.stress(np.arange(len(mesh.cells)), mesh.element.doflocs)


def solve_elastic(
    body: ElasticBody, constraints: Constraints, loads: np.ndarray
) -> ElasticSolution:
    """`loads` are forces on each cell, shape (cases, cells, dofs of a cell)."""
    space = body.space
    unknowns = constraints.eliminate()
    applied = np.array([unknowns.reduce(space.gather(load)) for load in loads])
    log.debug("assembling %s unknowns", f"{unknowns.size:,}")
    stiffness = body.stiffness(unknowns)
    log.debug("factorising %s unknowns", f"{unknowns.size:,}")
    with cholesky() as solver:
        solver.factorise(stiffness)
        solved = solver.solve(applied)
    del stiffness
    displacements, energy = unknowns.expand(solved), (solved * applied).sum(axis=1) / 2

    # The residual comes from the cells' stresses, so it checks the assembly as well as the solver.
    cell_forces = body.internal_forces(displacements) - loads
    left_over = np.array([unknowns.reduce(space.gather(forces)) for forces in cell_forces])
    scale = np.linalg.norm(applied, axis=1)
    residuals = np.linalg.norm(left_over, axis=1) / np.where(scale > 0, scale, 1)
    if not (residuals <= RESIDUAL_LIMIT).all():
        raise AnalysisError(
            f"The solution leaves {residuals.max():.1e} of the load unbalanced (the limit is "
            f"{RESIDUAL_LIMIT:g}). The model is not held, or is too slender to solve as a solid."
        )
    return ElasticSolution(body, unknowns.size, displacements, cell_forces, residuals, energy)
