"""Supernodal Cholesky factorisation: PARDISO where it is installed, or else CHOLMOD."""

import functools
import os
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import metadata
from typing import Any

import numpy as np
from scipy import sparse
from threadpoolctl import ThreadpoolController

from ..errors import AnalysisError, InputError

SOLVER_VARIABLE = "FE_TUBESHEET_SOLVER"
_SINGULAR = "The stiffness is singular: the model is not held, or its material is unstable."
_NO_MEMORY = "The solver ran out of memory. Lower mesh.refinement."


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
def _openblas() -> Any:
    return ThreadpoolController().select(internal_api="openblas")


def solver_name() -> str:
    chosen = os.environ.get(SOLVER_VARIABLE, "").lower()
    if chosen not in ("", "pardiso", "cholmod"):
        raise InputError(f'{SOLVER_VARIABLE} must be "pardiso" or "cholmod", not "{chosen}".')
    if chosen == "pardiso" and not _pypardiso():
        raise InputError(f'{SOLVER_VARIABLE} is "pardiso", but pypardiso does not load here.')
    return chosen or ("pardiso" if _pypardiso() else "cholmod")


class Pardiso:
    def __init__(self) -> None:
        self._solver = _pypardiso().PyPardisoSolver(mtype=2)
        self._solver.set_iparm(1, 1)  # no defaults: they add refinement steps to every solve
        self._solver.set_iparm(2, 2)  # METIS ordering, serial so that results repeat
        self._solver.set_iparm(24, 1)  # the two-level factorisation, which is the quicker one
        self._matrix: sparse.csr_matrix | None = None

    def _call(self, phase: int, loads: np.ndarray) -> np.ndarray:
        self._solver.set_phase(phase)
        try:
            # The public calls copy or hash the matrix, and cannot keep an ordering.
            return self._solver._call_pardiso(self._matrix, np.asfortranarray(loads))
        except _pypardiso().pardiso_wrapper.PyPardisoError as error:
            raise AnalysisError(_NO_MEMORY if error.value in (-2, -9) else _SINGULAR) from None

    def order(self, upper: sparse.csr_matrix) -> None:
        self._matrix = upper
        self._call(11, np.zeros(upper.shape[0]))

    def factorise(self, upper: sparse.csr_matrix) -> None:
        if self._matrix is None:
            self.order(upper)
        self._matrix = upper
        self._call(22, np.zeros(upper.shape[0]))

    def solve(self, loads: np.ndarray) -> np.ndarray:
        return self._call(33, loads.T).T

    def close(self) -> None:
        self._solver.free_memory(everything=True)


class Cholmod:
    def __init__(self) -> None:
        self._factor: Any = None

    def order(self, upper: sparse.csr_matrix) -> None:
        """cvxopt holds the interpreter's lock, so nothing is gained by ordering early."""

    def factorise(self, upper: sparse.csr_matrix) -> None:
        from cvxopt import cholmod, matrix, spmatrix

        entries = upper.tocoo()
        lower = spmatrix(
            matrix(entries.data),
            matrix(entries.col.astype(int)),
            matrix(entries.row.astype(int)),
            upper.shape,
        )
        try:
            if self._factor is None:
                self._factor = cholmod.symbolic(lower)
            cholmod.numeric(lower, self._factor)
        except ArithmeticError:
            raise AnalysisError(_SINGULAR) from None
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
def cholesky() -> Iterator[Solver]:
    """A solver that frees its memory on leaving.

    `factorise` takes an upper triangle, and keeps its ordering for the next one, which must have
    the same pattern. `order` finds that early, from the pattern alone. `solve` takes loads
    (unknowns,) or (cases, unknowns).
    """
    solver = Pardiso() if solver_name() == "pardiso" else Cholmod()
    try:
        # numpy's idle threads would spin on the cores that PARDISO needs.
        with _openblas().limit(limits=1 if isinstance(solver, Pardiso) else None):
            yield solver
    finally:
        solver.close()
