"""The reference for the batched kernel: Newton's step by scikit-fem's forms and its `solve`."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from scipy import sparse

from ...errors import InputError
from .. import forms
from ..constraints import Constraints
from ..skfem_elastic import solve_linear
from ..skfem_space import skfem_basis
from .inelastic import Equilibrium, InelasticBody
from .law import MANDEL, SteppedLaw


class SkfemBody(InelasticBody):
    """A plane-stress cell that shares only its law and its stepping with `InelasticBody`."""

    def __init__(self, constraints: Constraints, laws: Sequence[SteppedLaw]) -> None:
        if not laws[0].plane_stress:
            # With εzz held, flow locks the stock element. The batched kernel has B-bar for that.
            raise InputError('backend="skfem" needs a cell whose model is "plane_stress".')
        super().__init__(constraints, laws)
        self._basis = skfem_basis(self.space)

    def _strain_of(self, displacement: np.ndarray) -> np.ndarray:
        nodal = self._basis.interpolate(displacement[: self._basis.N])
        strain = np.moveaxis(forms.plane_strain(nodal, forms.Fields()), 0, -1)
        strain[..., self.space.mean_strains] += displacement[self.space.mean_dofs]
        return strain * MANDEL

    def _element_forces(self, stress: np.ndarray, displacement: np.ndarray) -> np.ndarray:
        return self._integrated(np.moveaxis(stress * MANDEL, -1, 0))

    def _integrated(self, stress: np.ndarray) -> np.ndarray:
        """Returns each element's forces ∫ ε(v) · σ dA, from a stress of shape (6, elements, at)."""
        on_nodes = forms.initial_stress(forms.plane_strain).elemental(self._basis, stress=stress)
        on_means = (stress[self.space.mean_strains] * self._basis.dx).sum(axis=2)
        return np.hstack([on_nodes.tolocal(), on_means.T])

    def stiffness(self, state: Equilibrium) -> Any:
        """Returns the tangent stiffness ∫ ε(v) · D ε(u) dA as a sparse matrix."""
        pairs = zip(self.laws, state.responses, strict=True)
        tangent = self.by_element([law.tangent(response) for law, response in pairs])
        moduli = np.ascontiguousarray(tangent.transpose(2, 3, 0, 1))
        nodal = forms.elasticity(forms.plane_strain).assemble(self._basis, moduli=moduli)
        of_means = (self._integrated(moduli[:, mean]) for mean in self.space.mean_strains)
        border = np.array([self.space.gather(forces) for forces in of_means])
        return sparse.vstack([sparse.hstack([nodal, border[:, : self._basis.N].T]), border])

    @contextmanager
    def solver(self) -> Iterator[Any]:
        yield _SkfemSolver(self.unknowns.matrix())


class _SkfemSolver:
    """Solves Tᵀ K T x = f, where T gives the degrees of freedom from the unknowns."""

    def __init__(self, ties: sparse.csr_array) -> None:
        self._ties = ties

    def factorise(self, stiffness: sparse.csr_array) -> None:
        self._matrix = sparse.csr_array(self._ties.T @ stiffness @ self._ties)

    def solve(self, loads: np.ndarray) -> np.ndarray:
        return solve_linear(self._matrix, loads.T).T
