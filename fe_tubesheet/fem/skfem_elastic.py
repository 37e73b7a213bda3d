"""Linear elasticity by scikit-fem: assembles the weak forms, and solves K u = f directly."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
import skfem
from scipy import sparse
from skfem.helpers import mul

from . import forms
from .body import ElasticBody, Load
from .mesh import in_batches
from .skfem_space import STRAINS, SkfemSpace
from .solvers.cholesky import cholesky_solver

BATCH = {2: 4000, 3: 400}  # elements at a time, by dimension. A hexahedron's basis takes 0.15 MB


class ElasticForms:
    """The stiffness and the loads of a body, over all of its degrees of freedom."""

    def __init__(self, body: ElasticBody) -> None:
        self.body = body
        self.space = SkfemSpace.like(body.space)
        self._strain = STRAINS[self.space.kinematics]

    @cached_property
    def _whole_basis(self) -> skfem.CellBasis:
        return self.space.basis()

    def _bases(self) -> Iterator[tuple[np.ndarray, skfem.CellBasis]]:
        """Yields batches of elements with their bases."""
        mesh = self.space.mesh
        batches = in_batches(np.arange(len(mesh.elements)), BATCH[mesh.dim])
        for elements in batches:
            yield elements, self._whole_basis if len(batches) == 1 else self.space.basis(elements)

    def _at_gauss(self, nodal: np.ndarray) -> np.ndarray:
        """Interpolates values at each element's nodes to its Gauss points."""
        mesh = self.space.mesh
        return nodal @ mesh.shape(mesh.gauss_points)[0].T

    def _moduli(self, elements: np.ndarray, softening: np.ndarray | None) -> np.ndarray:
        """Returns C [MPa] at the Gauss points, shape (6, 6, elements, at)."""
        moduli = np.moveaxis(self.body.moduli[self.body.material[elements]], 0, -1)[..., None]
        points = len(self.space.mesh.gauss_points)
        if softening is None:
            return np.repeat(moduli, points, axis=-1)
        return np.ascontiguousarray(moduli) * self._at_gauss(softening[elements])

    def _mean_strains(self, basis: skfem.CellBasis) -> np.ndarray:
        """Returns the strain of each unit mean strain, shape (means, 6, elements, at)."""
        lever = basis.global_coordinates()[2] if self.space.bent else np.ones(basis.dx.shape)
        return np.eye(6)[self.space.mean_strains, :, None, None] * lever

    def _forces(self, basis: skfem.CellBasis, stress: np.ndarray) -> np.ndarray:
        """Returns the forces of a stress on the nodes, and then on the mean strains."""
        on_nodes = forms.initial_stress(self._strain).assemble(basis, stress=stress)
        on_means = np.tensordot(self._mean_strains(basis), stress * basis.dx, 3)
        return np.concatenate([on_nodes, on_means])

    def stiffness(self, softening: np.ndarray | None = None) -> sparse.csr_array:
        """Returns K [N/mm] with the springs. `softening` scales the moduli, as in a `Load`."""
        space, parts = self.space, []
        for elements, basis in self._bases():
            moduli = self._moduli(elements, softening)
            part = forms.elasticity(self._strain).assemble(basis, moduli=moduli)
            if space.mean_strains:
                strains = self._mean_strains(basis)
                border = np.array([self._forces(basis, mul(moduli, unit)) for unit in strains])
                part = sparse.vstack([sparse.hstack([part, border[:, : basis.N].T]), border])
            parts.append(sparse.csr_array(part))
        if self.body.springs:
            parts.append(self.body.springs.matrix())
        return sum(parts[1:], parts[0])

    def load(self, load: Load) -> np.ndarray:
        """Returns f [N], from the applied forces, the thermal strain and the prestress."""
        space = self.space
        forces = space.gather(np.broadcast_to(load.forces, space.element_dofs.shape))
        if load.expansion is None and load.prestress is None:
            return forces
        for elements, basis in self._bases():
            stress = np.zeros((6, *basis.dx.shape))
            if load.expansion is not None:
                moduli = self._moduli(elements, load.softening)
                stress += moduli[:, :3].sum(axis=1) * self._at_gauss(load.expansion[elements])
            if load.prestress is not None:
                stress -= load.prestress[self.body.material[elements]].T[..., None]
            forces += self._forces(basis, stress)
        return forces

    def system(
        self, ties: sparse.csr_array, loads: list[Load]
    ) -> tuple[sparse.csr_array, np.ndarray]:
        """Returns Tᵀ K T and Tᵀ f (unknowns, loads), for loads with the same softening.

        The matrix T of the `ties` gives the degrees of freedom from the unknowns.
        """
        stiffness = self.stiffness(loads[0].softening)
        forces = [
            self.load(load) - stiffness @ np.broadcast_to(load.held_at, self.space.size)
            for load in loads
        ]
        return ties.T.tocsr() @ stiffness @ ties, ties.T @ np.transpose(forces)


def stiffness_matrix(body: ElasticBody) -> sparse.csr_array:
    """Returns a body's stiffness [N/mm] by the weak forms, with its springs but no supports."""
    return ElasticForms(body).stiffness()


def solve_linear(matrix: sparse.csr_array, loads: np.ndarray) -> np.ndarray:
    """Solves a positive definite system, for one load or for a load in each column."""
    with cholesky_solver(matrix) as solver:
        solved = skfem.solve(matrix, loads, solver=solver)
        # One step of iterative refinement removes most of the rounding error of a slender body.
        return solved + skfem.solve(matrix, loads - matrix @ solved, solver=solver)
