"""Springs along z that tie faces or cells to the ground."""

from dataclasses import dataclass

import numpy as np

from .mesh import Cells
from .space import Space


@dataclass(frozen=True)
class Springs:
    space: Space
    cells: np.ndarray  # rising, each once
    matrices: np.ndarray  # on the axial displacements of those cells' nodes

    @classmethod
    def summed(cls, space: Space, parts: list[tuple[np.ndarray, np.ndarray]]) -> "Springs | None":
        if not parts:
            return None
        cells, slot = np.unique(np.concatenate([part[0] for part in parts]), return_inverse=True)
        matrices = np.zeros((len(cells), *parts[0][1].shape[1:]))
        np.add.at(matrices, slot, np.concatenate([part[1] for part in parts]))
        return cls(space, cells, matrices)

    def add_forces(self, cell_forces: np.ndarray, displacement: np.ndarray) -> None:
        axial = self.space.axial
        moved = displacement[self.space.cell_dofs[self.cells, axial]]
        cell_forces[self.cells, axial] += (self.matrices @ moved[..., None])[..., 0]

    def add_stiffness(self, cell_matrices: np.ndarray, cells: Cells) -> None:
        numbers = (
            np.arange(*cells.indices(len(self.space.cell_dofs)))
            if isinstance(cells, slice)
            else cells
        )
        slot = np.searchsorted(self.cells, numbers).clip(max=len(self.cells) - 1)
        sprung, axial = np.flatnonzero(self.cells[slot] == numbers), self.space.axial
        cell_matrices[sprung, axial, axial] += self.matrices[slot[sprung]]
