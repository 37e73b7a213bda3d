"""Factorises a stiffness from its elements' matrices: as a band if that is narrow, or else sparse.

The band is for the inelastic cells, which factorise a small tangent at every Newton iteration. With
the sparse solver alone, the whole `esr` study takes 1.25 times as long.
"""

import functools
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse.csgraph import reverse_cuthill_mckee
from threadpoolctl import ThreadpoolController

from ..constraints import Unknowns
from ..mesh import BATCH
from .assembly import Assembler
from .cholesky import SingularError, Solver, cholesky

MOST_BANDED = 30_000  # unknowns
WIDEST = 130  # the widest band that is faster than a sparse factor
ElementMatrices = Callable[[slice], np.ndarray]  # of some elements, shape (elements, dofs, dofs)


class Band:
    """A banded Cholesky factor, by LAPACK.

    `rank` orders the unknowns. The last `shared` are in every element, and border the band.
    """

    def __init__(
        self,
        unknowns: Unknowns,
        element_dofs: np.ndarray,
        rank: np.ndarray,
        shared: int,
        width: int,
    ) -> None:
        self._rank = rank
        self._order = np.argsort(rank)
        self._width = width
        self._inner = inner = unknowns.size - shared
        number = np.append(rank, -1)[unknowns.number[element_dofs]]
        in_band = (number >= 0) & (number < inner)

        # Each entry of the lower triangle has a slot in a column of the band, or in the border.
        self._border_start = inner * self._width
        self._size = self._border_start + shared * unknowns.size
        stride = np.where(in_band, self._width - 1, 1)
        start = np.where(in_band, number, self._border_start + (number - inner) * unknowns.size)
        column = np.where(number < 0, unknowns.size, number)[:, None]
        self._entries = np.flatnonzero(number[:, :, None] >= column)
        self._slots = (start[:, :, None] + stride[:, :, None] * column).take(self._entries)
        factor = unknowns.factor[element_dofs]
        self._multipliers = (factor[:, :, None] * factor[:, None]).take(self._entries)

    def factorise(self, matrices: ElementMatrices) -> None:
        entries = matrices(slice(None)).take(self._entries) * self._multipliers
        summed = np.bincount(self._slots, entries, self._size)
        inner = self._inner
        band = summed[: self._border_start].reshape(inner, self._width).T
        border = summed[self._border_start :].reshape(-1, len(self._rank))
        self._factor = _positive(*lapack.dpbtrf(band, lower=True, overwrite_ab=True))
        if len(border):
            self._followers = self._in_band(border[:, :inner])
            corner = border[:, inner:] - self._followers @ border[:, :inner].T
            self._corner = _positive(*lapack.dpotrf(corner, lower=True))

    def _in_band(self, loads: np.ndarray) -> np.ndarray:
        return lapack.dpbtrs(self._factor, loads.T, lower=True)[0].T if self._inner else loads

    def solve(self, loads: np.ndarray) -> np.ndarray:
        """Returns the displacements under loads of shape (unknowns,) or (cases, unknowns)."""
        ordered, inner = loads.take(self._order, axis=-1), self._inner
        found = self._in_band(ordered[..., :inner])
        if inner < len(self._rank):
            left = ordered[..., inner:] - ordered[..., :inner] @ self._followers.T
            shared = lapack.dpotrs(self._corner, left.T, lower=True)[0].T
            found = np.concatenate([found - shared @ self._followers, shared], axis=-1)
        return found.take(self._rank, axis=-1)


def _positive(factor: np.ndarray, failed_pivot: int) -> np.ndarray:
    if failed_pivot:
        raise SingularError(
            "The stiffness is singular: the model is not held, or its material is unstable."
        )
    return factor


class Sparse:
    """A sparse Cholesky factor, whose pattern and ordering serve many matrices."""

    def __init__(self, unknowns: Unknowns, element_dofs: np.ndarray, solver: Solver) -> None:
        self._solver = solver
        self._assembler = Assembler(unknowns, element_dofs)
        self._batches = [
            slice(first, first + BATCH) for first in range(0, len(element_dofs), BATCH)
        ]
        self._placements = [
            self._assembler.placement(element_dofs[elements]) for elements in self._batches
        ]

    def factorise(self, matrices: ElementMatrices) -> None:
        matrix = self._assembler.zeros()
        for elements, placement in zip(self._batches, self._placements, strict=True):
            self._assembler.add(matrix, placement, matrices(elements))
        self._solver.factorise(matrix)

    def solve(self, loads: np.ndarray) -> np.ndarray:
        return self._solver.solve(loads)


Direct = Band | Sparse


def _rank(unknowns: Unknowns, nodal_dofs: np.ndarray, inner: int) -> np.ndarray:
    """Returns each unknown's place in the reverse Cuthill-McKee order."""
    number = unknowns.number[nodal_dofs]
    element, column = np.nonzero(number >= 0)
    order = np.arange(unknowns.size)
    if inner:
        touched = sparse.csr_matrix((np.ones(len(element)), (element, number[element, column])))
        order[:inner] = reverse_cuthill_mckee((touched.T @ touched).tocsr(), True)
    return np.argsort(order)


def _width(number: np.ndarray) -> int:
    """Returns the bandwidth, from each element's unknowns in their new order."""
    last = number.max(axis=1)
    return int((last - np.where(number < 0, last[:, None], number).min(axis=1)).max()) + 1


@functools.cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")


@contextmanager
def direct_solver(
    unknowns: Unknowns, element_dofs: np.ndarray, means: int = 0, widest: int = WIDEST
) -> Iterator[Direct]:
    """Yields the faster solver for this model, with its ordering made once for many matrices.

    The last `means` degrees of freedom are mean strains, which every element has.
    """
    if unknowns.size <= MOST_BANDED:
        inner = int(unknowns.number[: len(unknowns.number) - means].max()) + 1
        nodal_dofs = element_dofs[:, : element_dofs.shape[1] - means]
        rank = _rank(unknowns, nodal_dofs, inner)
        width = _width(np.append(rank, -1)[unknowns.number[nodal_dofs]])
        if width <= widest:
            with _blas().limit(limits=1):  # threads would only wait for each other
                yield Band(unknowns, element_dofs, rank, unknowns.size - inner, width)
            return
    with cholesky() as solver:
        yield Sparse(unknowns, element_dofs, solver)
