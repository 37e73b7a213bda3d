"""A constrained stiffness as the upper triangle of a block matrix, with a block for each node.

In 3D there are nine times fewer blocks than entries to place, and for the solver to order.
"""

import numpy as np
from scipy import sparse

from ..constraints import Unknowns


def as_blocks(matrices: np.ndarray, width: int) -> np.ndarray:
    """Reshapes matrices from (count, dofs, dofs) to (count, nodes, nodes, width, width)."""
    nodes = matrices.shape[1] // width
    return matrices.reshape(len(matrices), nodes, width, nodes, width).swapaxes(2, 3)


def block_width(unknowns: Unknowns, per_node: int) -> int:
    """Returns `per_node` if each node's unknowns all belong to a single node, and else 1."""
    if len(unknowns.number) % per_node:
        return 1
    node = np.append(unknowns.leaders // per_node, -1)[unknowns.number].reshape(-1, per_node)
    together = (node == node.max(axis=1, keepdims=True)) | (node < 0)
    return per_node if together.all() else 1


class BlockMatrix:
    """A symmetric sparse matrix with a block for each pair of nodes.

    Each table lists nodes, with a row for each dense matrix that will be added. A block has room
    for all of a node's degrees of freedom. One that is held or tied has 1 on the diagonal and
    nothing else. `places` are the rows of the unknowns.
    """

    def __init__(self, unknowns: Unknowns, width: int, tables: list[np.ndarray]) -> None:
        used, block = np.unique(unknowns.leaders // width, return_inverse=True)
        self.places = width * block + unknowns.leaders % width
        self.size = width * len(used)
        place = np.append(self.places, -1)[unknowns.number].reshape(-1, width)
        self._block = (place.max(axis=1) // width).astype(np.int32)  # -1 if the node is held
        # How each node's degrees of freedom follow its block's places.
        self._follows = np.eye(width)[place % width] * unknowns.factor.reshape(-1, width, 1)
        self._is_plain = (self._follows == np.eye(width)).all(axis=(1, 2))
        self._slots = self._pattern(tables, len(used))
        self._values = np.zeros((self._slots.nnz, width, width))
        empty = np.setdiff1d(np.arange(self.size), self.places, assume_unique=True)
        self._values[self._slots.indptr[empty // width], empty % width, empty % width] = 1

    def _pattern(self, tables: list[np.ndarray], count: int) -> sparse.csr_matrix:
        """Returns a sparse matrix that holds the index of each block of the upper triangle."""
        touches = [sparse.identity(count, dtype=bool, format="csr")]
        for table in tables:
            block = self._block[table]
            row, column = np.nonzero(block >= 0)
            entries = np.ones(len(row), dtype=bool), (row, block[row, column])
            touches.append(sparse.csr_matrix(entries, shape=(len(table), count)))
        touched = sparse.vstack(touches, format="csr")
        # The pattern is symmetric, and turning it over sorts its rows in linear time.
        pattern = (touched.T.tocsr() @ touched).T.tocsr()
        row = np.repeat(np.arange(count, dtype=np.int32), np.diff(pattern.indptr))
        pattern.data = pattern.indices >= row
        pattern.eliminate_zeros()
        slots = np.arange(pattern.nnz, dtype=pattern.indices.dtype)
        return sparse.csr_matrix((slots, pattern.indices.copy(), pattern.indptr), pattern.shape)

    def add(self, nodes: np.ndarray, blocks: np.ndarray) -> None:
        """Adds dense matrices, given as `blocks` of shape (count, nodes, nodes, width, width)."""
        block = self._block[nodes]
        upper = (block[:, :, None] <= block[:, None]) & (block[:, :, None] >= 0)
        entry = np.flatnonzero(upper)
        if not len(entry):
            return
        values = blocks.reshape(-1, *blocks.shape[3:]).take(entry, axis=0)
        # The places in `nodes` of each block's row and column. `take` is the quickest look-up.
        count = nodes.shape[1]
        i = entry // count
        j = entry // count**2 * count + entry % count
        first, second = nodes.take(i), nodes.take(j)
        tied = np.flatnonzero(~(self._is_plain[first] & self._is_plain[second]))
        values[tied] = (
            self._follows[first[tied]].swapaxes(1, 2) @ values[tied] @ self._follows[second[tied]]
        )
        # scipy bisects only when asked for many entries of a matrix, so ask a small one.
        rows, local = np.unique(block.clip(0), return_inverse=True)
        slots = self._slots[rows][local.take(i), block.take(j)]
        entries = values[0].size * np.asarray(slots, dtype=int).reshape(-1, 1)
        np.add.at(
            self._values.ravel(), (entries + np.arange(values[0].size)).ravel(), values.ravel()
        )

    def upper(self, single: bool) -> sparse.bsr_matrix:
        """Returns the upper triangle of blocks. The blocks on the diagonal are whole."""
        values = self._values.astype(np.float32) if single else self._values
        parts = values, self._slots.indices, self._slots.indptr
        return sparse.bsr_matrix(parts, shape=(self.size, self.size))
