"""Sums cell matrices into the upper triangle of the constrained stiffness."""

import numpy as np
from scipy import sparse

from .constraints import Unknowns
from .mesh import Cells
from .space import Space


def cell_stiffness(operator: np.ndarray, volumes: np.ndarray, tangent: np.ndarray) -> np.ndarray:
    """BᵀDB for a batch of cells. `tangent` broadcasts to (cells, at, 6, 6)."""
    count, dofs = operator.shape[0], operator.shape[-1]
    stress = (tangent * volumes[..., None, None]) @ operator
    return operator.reshape(count, -1, dofs).transpose(0, 2, 1) @ stress.reshape(count, -1, dofs)


class Assembler:
    """Holds the stiffness's pattern, so that no full or unconstrained matrix is ever stored."""

    def __init__(self, space: Space, unknowns: Unknowns) -> None:
        self._number = unknowns.number[space.cell_dofs].astype(np.int32)
        self._factor = unknowns.factor[space.cell_dofs]
        self._pairs = np.triu_indices(space.cell_dofs.shape[1])
        cell, column = np.nonzero(self._number >= 0)
        touches = sparse.csr_matrix(
            (np.ones(len(cell), dtype=bool), (cell, self._number[cell, column])),
            shape=(len(self._number), unknowns.size),
        )
        pattern = touches.T.tocsr() @ touches
        row = np.repeat(np.arange(unknowns.size, dtype=np.int32), np.diff(pattern.indptr))
        pattern.data = pattern.indices >= row
        pattern.eliminate_zeros()
        pattern.sort_indices()
        slots = np.arange(pattern.nnz, dtype=pattern.indices.dtype)
        self._slots = sparse.csr_matrix(
            (slots, pattern.indices.copy(), pattern.indptr), pattern.shape
        )

    def zeros(self) -> sparse.csr_matrix:
        slots = self._slots
        return sparse.csr_matrix((np.zeros(slots.nnz), slots.indices, slots.indptr), slots.shape)

    def placement(self, cells: Cells) -> tuple[np.ndarray, np.ndarray]:
        """Where the upper triangles of these cells' matrices go, and their multipliers."""
        i, j = self._pairs
        factor = self._factor[cells]
        # scipy bisects only when asked for many entries of a matrix, so ask a small one.
        rows, local = np.unique(self._number[cells].clip(0), return_inverse=True)
        local = local.reshape(factor.shape).astype(np.int32)
        first, second = local.take(i, axis=1), local.take(j, axis=1)
        multiplier = factor.take(i, axis=1) * factor.take(j, axis=1)
        multiplier[(first == second) & (i != j)] *= 2  # its twin below the diagonal lands here too
        row, column = np.minimum(first, second).ravel(), rows[np.maximum(first, second).ravel()]
        return np.asarray(self._slots[rows][row, column]).ravel(), multiplier

    def add(
        self,
        matrix: sparse.csr_matrix,
        placement: tuple[np.ndarray, np.ndarray],
        cell_matrices: np.ndarray,
    ) -> None:
        slots, multiplier = placement
        i, j = self._pairs
        count, dofs, _ = cell_matrices.shape
        upper = cell_matrices.reshape(count, -1).take(i * dofs + j, axis=1)
        np.add.at(matrix.data, slots, (upper * multiplier).ravel())
