"""Springs along z that tie faces or elements to the ground."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from .mesh import Elements
from .space import Space, add_rows, summed_matrix


@dataclass(frozen=True)
class Springs:
    """Distributed springs [N/mm], as a matrix on each element that has any."""

    space: Space
    elements: np.ndarray  # rising, each once
    matrices: np.ndarray  # on the axial displacements of those elements' nodes

    @classmethod
    def summed(cls, space: Space, parts: list[tuple[np.ndarray, np.ndarray]]) -> "Springs | None":
        if not parts:
            return None
        elements = np.unique(np.concatenate([part[0] for part in parts]))
        matrices = np.zeros((len(elements), *parts[0][1].shape[1:]))
        for sprung, values in parts:
            add_rows(matrices, np.searchsorted(elements, sprung), values)
        return cls(space, elements, matrices)

    def matrix(self) -> sparse.csr_array:
        """Returns the springs' stiffness [N/mm] over all of the degrees of freedom."""
        dofs = self.space.element_dofs[self.elements, self.space.axial]
        return summed_matrix(dofs, self.matrices, self.space.size)

    def add_forces(self, element_forces: np.ndarray, displacement: np.ndarray) -> None:
        axial = self.space.axial
        moved = displacement[self.space.element_dofs[self.elements, axial]]
        element_forces[self.elements, axial] += (self.matrices @ moved[..., None])[..., 0]

    @cached_property
    def _of_nodes(self) -> np.ndarray:
        return self.matrices.sum(axis=1)

    def total_force(self, displacement: np.ndarray) -> float:
        moved = displacement[self.space.element_dofs[self.elements, self.space.axial]]
        return float(np.vdot(self._of_nodes, moved))

    def among(self, elements: Elements) -> tuple[np.ndarray, np.ndarray]:
        """Returns the indices among these elements of those with springs, and their matrices."""
        numbers = (
            np.arange(*elements.indices(len(self.space.element_dofs)))
            if isinstance(elements, slice)
            else elements
        )
        slot = np.searchsorted(self.elements, numbers).clip(max=len(self.elements) - 1)
        sprung = np.flatnonzero(self.elements[slot] == numbers)
        return sprung, self.matrices[slot[sprung]]

    def add_stiffness(self, element_matrices: np.ndarray, elements: Elements) -> None:
        sprung, matrices = self.among(elements)
        axial = self.space.axial
        element_matrices[sprung, axial, axial] += matrices
