"""Linear elastic solutions of many loads, by scikit-fem or by conjugate gradients.

A body on an `SkfemSpace` is assembled from the weak forms and solved directly. Any other body's
stiffness is applied element by element, and a factorisation only preconditions the iteration. So
that factor may be approximate: its moduli need not vary with temperature, nor its tiles differ.
Either way, the residual is checked with the batched kernels.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, suppress
from functools import partial
from typing import TypeVar

import numpy as np

from .. import progress
from .body import ElasticBody, Load
from .constraints import Constraints, Unknowns
from .skfem_elastic import ElasticForms, solve_linear
from .skfem_space import is_solved_by_forms
from .solution import ElasticSolution as ElasticSolution
from .solution import Superposed
from .solvers.cholesky import SingularError
from .solvers.conjugate import iterate
from .solvers.independent import Independent, by_softening, independent_loads
from .solvers.tiles import Factor, Tiles, factorised

RESIDUAL_TOLERANCE = 5e-7
MOST_TIGHTENING = 1e3  # of that tolerance, for a load whose sum with others nearly cancels
AT_ONCE = 8  # loads
SHARE_OF_SOLVING = 0.8  # of the work on a body. The rest is for reading its solutions

Found = TypeVar("Found")


def _forces(body: ElasticBody, unknowns: Unknowns, values: np.ndarray, load: Load) -> np.ndarray:
    displacement = unknowns.expand(values) + load.held_at
    return unknowns.reduce(body.space.gather(body.element_forces(displacement, load)))


def resisting_forces(
    body: ElasticBody, unknowns: Unknowns, softening: np.ndarray | None, values: np.ndarray
) -> np.ndarray:
    """Returns the stiffness times `values`, which are the unknowns' displacements."""
    return _forces(body, unknowns, values, Load(softening=softening))


def applied_forces(body: ElasticBody, unknowns: Unknowns, load: Load) -> np.ndarray:
    """Returns the load vector [N] on the unknowns."""
    if load.expansion is None and load.prestress is None and not np.any(load.held_at):
        forces = np.broadcast_to(load.forces, body.space.element_dofs.shape)
        return unknowns.reduce(body.space.gather(forces))
    return -_forces(body, unknowns, np.zeros(unknowns.size), load)


def _tolerances(applied: list[np.ndarray], shares: np.ndarray) -> np.ndarray:
    """Returns each load's residual tolerance [N], so that every combination meets its own."""
    sizes = np.array([np.linalg.norm(forces) for forces in applied])
    tightening = np.ones(len(applied))
    for row in shares:
        used = np.flatnonzero(row)
        size = np.linalg.norm(sum(row[n] * applied[n] for n in used))
        cancelling = min(abs(row) @ sizes / (size or 1), MOST_TIGHTENING)
        tightening[used] = np.maximum(tightening[used], cancelling)
    return RESIDUAL_TOLERANCE * sizes / tightening


def _solve_some(
    body: ElasticBody,
    unknowns: Unknowns,
    factor: Factor,
    loads: list[Load],
    applied: np.ndarray,
    tolerances: np.ndarray,
) -> list[ElasticSolution]:
    """Solves loads on the skeleton where that is possible, and the rest on the whole body."""
    found: dict[int, ElasticSolution] = {}
    plain = [n for n, load in enumerate(loads) if load.softening is None]
    if factor.solve and plain:
        with progress.step(0.9 * len(plain) / len(loads)):
            solved = factor.solve(applied[plain], 0.9 * tolerances[plain])
        for n, values in zip(plain, solved, strict=True):
            solution = ElasticSolution(body, unknowns, loads[n], values, applied[n])
            if solution.residual * np.linalg.norm(applied[n]) <= tolerances[n]:
                found[n] = solution
    left = [n for n in range(len(loads)) if n not in found]
    products = [partial(resisting_forces, body, unknowns, loads[n].softening) for n in left]
    with progress.step(len(left) / len(loads)):
        solved = iterate(products, factor.guess, applied[left], tolerances[left])
    for n, values in zip(left, solved, strict=True):
        found[n] = ElasticSolution(body, unknowns, loads[n], values, applied[n])
    return [found[n] for n in range(len(loads))]


def _solve_iteratively(
    body: ElasticBody, unknowns: Unknowns, independent: Independent, tiles: Tiles | None
) -> list[ElasticSolution]:
    """Solves the independent loads by the batched kernels and conjugate gradients."""
    loads = independent.loads
    applied = [applied_forces(body, unknowns, load) for load in loads]
    tolerances = _tolerances(applied, independent.shares)
    groups = [slice(first, first + AT_ONCE) for first in range(0, len(loads), AT_ONCE)]
    # Factorising takes about as long as solving four loads.
    factorising, *solving = progress.shares([4, *(len(loads[group]) for group in groups)])

    def solve(single: bool) -> list[ElasticSolution]:
        solutions: list[ElasticSolution] = []
        with ExitStack() as stack:
            with progress.step(factorising):
                factor = stack.enter_context(factorised(body, unknowns, tiles, single))
            for group, share in zip(groups, solving, strict=True):
                forces = np.array(applied[group])
                with progress.step(share):
                    solutions += _solve_some(
                        body, unknowns, factor, loads[group], forces, tolerances[group]
                    )
        return solutions

    return in_either_precision(solve, bool(tiles))


def _solve_by_forms(
    body: ElasticBody, unknowns: Unknowns, loads: list[Load]
) -> list[ElasticSolution]:
    """Solves the loads by scikit-fem, with one factorisation for each distinct stiffness."""
    forms, ties, groups = ElasticForms(body), unknowns.matrix(), by_softening(loads)
    solutions = {}
    for group in groups:
        with progress.step(1 / len(groups)):
            stiffness, applied = forms.system(ties, [loads[n] for n in group])
            solved = solve_linear(stiffness, applied)
        for n, values, forces in zip(group, solved.T, applied.T, strict=True):
            solutions[n] = ElasticSolution(body, unknowns, loads[n], values, forces)
    return [solutions[n] for n in range(len(loads))]


def solve_elastic(
    body: ElasticBody, constraints: Constraints, loads: Iterable[Load], tiles: Tiles | None = None
) -> Iterator[ElasticSolution]:
    """Yields the solution for each load in turn, with its residual checked.

    Most loads are linear combinations of a few, and only those few are solved. Their solutions
    stay in memory only until the last combination that needs them.
    """
    with progress.step(0.1 * SHARE_OF_SOLVING):
        unknowns = constraints.eliminate()
        independent = independent_loads(body, loads)
    with progress.step(0.9 * SHARE_OF_SOLVING):
        if is_solved_by_forms(body.space, len(by_softening(independent.loads))):
            parts = dict(enumerate(_solve_by_forms(body, unknowns, independent.loads)))
        else:
            parts = dict(enumerate(_solve_iteratively(body, unknowns, independent, tiles)))
    shares = independent.shares
    for number, row in enumerate(shares):
        used = np.flatnonzero(row).tolist() or [0]  # a zero load is 0 times the first
        if len(used) == 1 and row[used[0]] == 1:
            yield parts[used[0]].checked()
        else:
            yield Superposed([(row[n], parts[n]) for n in used]).checked()
        parts = {n: parts[n] for n in parts if n == 0 or shares[number + 1 :, n].any()}


def in_either_precision(solve: Callable[[bool], Found], is_large: bool) -> Found:
    """Calls `solve(single)` in single precision if the body is large, and else in double.

    Single precision halves the factor's memory. It fails on a slender body, which is then solved
    again in double precision.
    """
    if is_large:
        with suppress(SingularError):
            return solve(True)
    return solve(False)


def checked_solution(
    body: ElasticBody, unknowns: Unknowns, load: Load, solved: np.ndarray
) -> ElasticSolution:
    """Returns the solution with these unknowns, or raises if its residual is too large."""
    applied = applied_forces(body, unknowns, load)
    return ElasticSolution(body, unknowns, load, solved, applied).checked()
