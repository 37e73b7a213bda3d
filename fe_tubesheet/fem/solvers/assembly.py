"""Sums small dense matrices into the upper triangle of a constrained sparse one."""

import functools

import numpy as np
from scipy import sparse

from ..constraints import Unknowns

Placement = tuple[np.ndarray, np.ndarray]
_upper = functools.lru_cache(maxsize=8)(np.triu_indices)


def element_stiffness(operator: np.ndarray, volumes: np.ndarray, tangent: np.ndarray) -> np.ndarray:
    """Returns ∫ BᵀDB dV of a batch of elements. D broadcasts to (elements, at, 6, 6)."""
    count, dofs = operator.shape[0], operator.shape[-1]
    stress = (tangent * volumes[..., None, None]) @ operator
    return operator.reshape(count, -1, dofs).transpose(0, 2, 1) @ stress.reshape(count, -1, dofs)


class Assembler:
    """The sparsity pattern of a constrained matrix, so that no larger matrix is ever stored.

    Each table lists degrees of freedom, with a row for each dense matrix that will be added.
    """

    def __init__(self, unknowns: Unknowns, *tables: np.ndarray) -> None:
        self._unknowns = unknowns
        touches = []
        for table in tables:
            number = unknowns.number[table].astype(np.int32)
            element, column = np.nonzero(number >= 0)
            entries = np.ones(len(element), dtype=bool), (element, number[element, column])
            touches.append(sparse.csr_matrix(entries, shape=(len(table), unknowns.size)))
        touched = sparse.vstack(touches, format="csr")
        # The pattern is symmetric, and turning it over sorts its rows in linear time.
        pattern = (touched.T.tocsr() @ touched).T.tocsr()
        row = np.repeat(np.arange(unknowns.size, dtype=np.int32), np.diff(pattern.indptr))
        pattern.data = pattern.indices >= row
        pattern.eliminate_zeros()
        slots = np.arange(pattern.nnz, dtype=pattern.indices.dtype)
        self._slots = sparse.csr_matrix(
            (slots, pattern.indices.copy(), pattern.indptr), pattern.shape
        )

    def zeros(self) -> sparse.csr_matrix:
        slots = self._slots
        return sparse.csr_matrix((np.zeros(slots.nnz), slots.indices, slots.indptr), slots.shape)

    def placement(self, dofs: np.ndarray) -> Placement:
        """Returns the slots and multipliers of the upper triangles of matrices on these dofs."""
        i, j = _upper(dofs.shape[1])
        factor = self._unknowns.factor[dofs]
        # scipy bisects only when asked for many entries of a matrix, so ask a small one.
        rows, local = np.unique(self._unknowns.number[dofs].clip(0), return_inverse=True)
        local = local.reshape(factor.shape).astype(np.int32)
        first, second = local.take(i, axis=1), local.take(j, axis=1)
        multiplier = factor.take(i, axis=1) * factor.take(j, axis=1)
        multiplier[(first == second) & (i != j)] *= 2  # its twin below the diagonal lands here too
        row = np.minimum(first, second).ravel()
        column = rows[np.maximum(first, second).ravel()]
        return np.asarray(self._slots[rows][row, column]).ravel(), multiplier

    def add(self, matrix: sparse.csr_matrix, placement: Placement, dense: np.ndarray) -> None:
        slots, multiplier = placement
        count, dofs, _ = dense.shape
        i, j = _upper(dofs)
        upper = dense.reshape(count, -1).take(i * dofs + j, axis=1)
        np.add.at(matrix.data, slots, (upper * multiplier).ravel())
