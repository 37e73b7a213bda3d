"""Supernodal Cholesky factorisation: PARDISO where it is installed, or else CHOLMOD."""

import functools
import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from importlib import metadata
from typing import Any, TypeAlias

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu
from threadpoolctl import ThreadpoolController

from ...errors import AnalysisError, InputError
from ...machine import SMALLER_MODEL

SOLVER_VARIABLE = "FE_TUBESHEET_SOLVER"
_SINGULAR = "The stiffness is singular: the model is not held, or its material is unstable."
_NO_MEMORY = f"The solver ran out of memory. {SMALLER_MODEL}"
_TOO_LARGE = f"The model is too large for the solver's 32-bit indices. {SMALLER_MODEL}"
# The other errors of Intel's reference for `pardiso`. None of them is the model's fault.
_PARDISO_FAULTS = {
    -1: "its input is inconsistent",
    -3: "it could not reorder the matrix",
    -5: "an internal error",
    -6: "it could not reorder the matrix",
    -10: "it could not open its scratch files",
    -11: "it could not read or write its scratch files",
    -12: "its 64-bit routine was called in a 32-bit library",
    -13: "it was interrupted",
    -15: "an internal error in its parallel factorisation",
}

Upper: TypeAlias = sparse.csr_matrix | sparse.bsr_matrix


class SingularError(AnalysisError):
    """The matrix is not positive definite, to the precision that it was factorised in."""


def pardiso_error(code: int) -> AnalysisError:
    if code in (-4, -7):  # a pivot, or a term of the diagonal, is not positive
        return SingularError(_SINGULAR)
    if code in (-2, -9):
        return AnalysisError(_NO_MEMORY)
    if code == -8:
        return AnalysisError(_TOO_LARGE)
    cause = _PARDISO_FAULTS.get(code, "Intel's reference gives no cause for it")
    return AnalysisError(
        f"The solver PARDISO stopped with error {code}: {cause}. Set the environment variable "
        f"{SOLVER_VARIABLE} to cholmod, to use the other solver."
    )


@functools.cache
def _pypardiso() -> Any:
    try:
        # Told nothing, pypardiso searches the whole environment for MKL at every start.
        for file in metadata.files("mkl") or ():
            if "mkl_rt" in file.name and file.suffix != ".lib":
                os.environ.setdefault("PYPARDISO_MKL_RT", str(file.locate()))
    except metadata.PackageNotFoundError:
        pass
    try:
        import pypardiso
    except (ImportError, OSError):
        return None
    return pypardiso


@functools.cache
def _routine() -> Any:
    return _pypardiso().PyPardisoSolver().libmkl.pardiso


@functools.cache
def _threads_of(library: str) -> Any:
    return ThreadpoolController().select(internal_api=library)


def solver_name() -> str:
    chosen = os.environ.get(SOLVER_VARIABLE, "").lower()
    if chosen not in ("", "pardiso", "cholmod"):
        raise InputError(f'{SOLVER_VARIABLE} must be "pardiso" or "cholmod", not "{chosen}".')
    if chosen == "pardiso" and not _pypardiso():
        raise InputError(f'{SOLVER_VARIABLE} is "pardiso", but pypardiso does not load here.')
    return chosen or ("pardiso" if _pypardiso() else "cholmod")


def _same_pattern(upper: Upper, indptr: np.ndarray, indices: np.ndarray) -> bool:
    """Whether the entries are in the same places. A sparse sum drops any that is exactly zero."""
    return np.array_equal(upper.indptr, indptr) and np.array_equal(upper.indices, indices)


class Pardiso:
    """Intel's solver, called directly, because pypardiso would copy the matrix for every solve."""

    def __init__(self, single: bool) -> None:
        self._handle = np.zeros(64, np.int64)
        self._options = np.zeros(64, np.int32)
        self.single = single
        self._size = 0
        self._float = np.float32 if single else np.float64
        self._matrix = (np.zeros(1, self._float), np.zeros(1, np.int32), np.zeros(1, np.int32))
        for number, value in (
            (1, 1),  # no defaults: they add refinement steps to every solve
            (2, 2),  # METIS ordering, serial so that results repeat
            (24, 1),  # the two-level factorisation, which is the quicker one
            (28, single),
            (35, 1),  # indices count from 0
        ):
            self._options[number - 1] = value

    def _call(self, phase: int, loads: np.ndarray | None = None) -> np.ndarray:
        size, rows = self._size, len(self._matrix[1]) - 1
        loads = (
            np.zeros(size, self._float)
            if loads is None
            else np.ascontiguousarray(loads, self._float)
        )
        solved, error = np.zeros_like(loads), np.zeros(1, np.int32)
        # One factor of one positive definite matrix; no ordering of ours, and no messages.
        kind, zero, count = (
            np.array(values, np.int32)
            for values in ([[1], [1], [2], [phase], [rows]], [0], [loads.size // max(size, 1)])
        )
        arrays = (
            self._handle,
            *kind,
            *self._matrix,
            zero,
            count,
            self._options,
            zero,
            loads,
            solved,
            error,
        )
        pardiso = _routine()
        pardiso(
            *(
                array.ctypes.data_as(kind)
                for array, kind in zip(arrays, pardiso.argtypes, strict=True)
            )
        )
        if error[0]:
            raise pardiso_error(int(error[0]))
        return solved

    def _take(self, upper: Upper, values: np.ndarray) -> None:
        width = upper.blocksize[0] if upper.format == "bsr" else 1
        if upper.nnz > np.iinfo(np.int32).max:
            raise AnalysisError(_TOO_LARGE)
        indices = (part.astype(np.int32, copy=False) for part in (upper.indptr, upper.indices))
        self._matrix = values, next(indices), next(indices)
        self._size = upper.shape[0]
        self._options[37 - 1] = width if width > 1 else 0

    def prepare(self, upper: Upper, assemble: Callable[[], None]) -> None:
        """Orders the matrix on one core, from its pattern, while a second core assembles it."""
        if all(library["num_threads"] < 2 for library in _threads_of("mkl").info()):
            assemble()
            return
        self._take(upper, np.zeros(upper.nnz, self._float))
        with ThreadPoolExecutor(1) as beside:
            assembled = beside.submit(assemble)
            self._call(11)
            assembled.result()

    def factorise(self, upper: Upper) -> None:
        _, *earlier = self._matrix
        self._take(upper, upper.data.astype(self._float, copy=False))
        if not (self._handle.any() and _same_pattern(upper, *earlier)):
            self._call(11)
        self._call(22)

    def solve(self, loads: np.ndarray) -> np.ndarray:
        return self._call(33, loads).astype(float, copy=False)

    def close(self) -> None:
        if self._handle.any():
            self._call(-1)


class Cholmod:
    """SuiteSparse's solver, through cvxopt, which installs on every platform."""

    single = False

    def __init__(self) -> None:
        self._factor: Any = None
        self._pattern = np.empty(0), np.empty(0)

    def prepare(self, upper: Upper, assemble: Callable[[], None]) -> None:
        assemble()

    def factorise(self, upper: Upper) -> None:
        from cvxopt import cholmod, matrix, spmatrix

        entries = sparse.triu(upper, format="coo")
        lower = spmatrix(
            matrix(entries.data),
            matrix(entries.col.astype(int)),
            matrix(entries.row.astype(int)),
            upper.shape,
        )
        try:
            if self._factor is None or not _same_pattern(upper, *self._pattern):
                self._factor = cholmod.symbolic(lower)
                self._pattern = upper.indptr, upper.indices
            cholmod.numeric(lower, self._factor)
        except ArithmeticError:
            raise SingularError(_SINGULAR) from None
        except MemoryError:
            raise AnalysisError(_NO_MEMORY) from None

    def solve(self, loads: np.ndarray) -> np.ndarray:
        from cvxopt import cholmod, matrix

        values = matrix(np.ascontiguousarray(loads.T))
        cholmod.solve(self._factor, values)
        return np.array(values).T.reshape(loads.shape)

    def close(self) -> None:
        self._factor = None


Solver = Pardiso | Cholmod


@contextmanager
def cholesky(single: bool = False) -> Iterator[Solver]:
    """Yields a solver, and frees its memory on leaving. Only PARDISO has `single` precision.

    `factorise` takes an upper triangle, of entries or of blocks. It keeps its ordering for the next
    one with the same pattern. `solve` takes loads (unknowns,) or (cases, unknowns). `prepare` may
    come first, with that pattern and a function that fills in its values.
    """
    solver = Pardiso(single) if solver_name() == "pardiso" else Cholmod()
    try:
        # numpy's idle threads would spin on the cores that PARDISO needs.
        with _threads_of("openblas").limit(limits=1 if isinstance(solver, Pardiso) else None):
            yield solver
    finally:
        solver.close()


@contextmanager
def cholesky_solver(
    matrix: sparse.csr_array, small: int = 0
) -> Iterator[Callable[..., np.ndarray]]:
    """Factorises a matrix once, and yields a `solver` for `skfem.solve` with that matrix.

    The solver takes one load, or a load in each column. Up to `small` unknowns it is SuperLU,
    which does not check that the matrix is positive definite.
    """
    if matrix.shape[0] <= small:
        options = {"SymmetricMode": True}
        factors = splu(matrix.tocsc(), "MMD_AT_PLUS_A", 0, relax=4, panel_size=1, options=options)
        yield lambda _, loads: factors.solve(loads)
        return
    with cholesky() as factor:
        factor.factorise(sparse.triu(matrix, format="csr"))
        yield lambda _, loads: factor.solve(loads.T).T
