"""Limit loads and shakedown factors, by Melan's theorem, from one factorised elastic stiffness.

We seek the largest factor λ for which one stress field s, in equilibrium with λ times the mean
load, keeps s + λ d within yield for the elastic departure d of every state from that mean. A limit
load has one state and no departure.

Douglas and Rachford's splitting, which is an augmented Lagrangian, goes to and fro between the
fields that are in equilibrium and those that are within yield. The first is one elastic solution,
and the second is done point by point. Every iterate gives two bounds:

- Scaled until its worst point just yields, a field in equilibrium is a lower bound.
- What keeps the two fields apart is the strain of a mechanism, whose work is an upper bound.
"""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from ... import progress
from ..solvers.cholesky import SingularError, Solver, cholesky
from .strength import Ball, Interval
from .yielding import PlasticPart

GAP = 0.005  # between the bounds, at which the search ends
MOST_ITERATIONS = 1500
RESIDUAL_LIMIT = 1e-6
# These three set the speed of the search, and not its answer.
RELAXATION = 1.7
FLOW = 0.8  # the mechanism's strain over the elastic one, where the metal flows
MEMORY = 0.7  # of the running mean of the fields, which has lower peaks than any one of them
CURVE_PRECISION = 0.02
MOST_CURVE_POINTS = 12

Fields = list[np.ndarray]  # one for each part, of shape (states, components, points)

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Problem:
    """A limit or shakedown problem. `strengths` and `departures` have an entry for each part."""

    forces: np.ndarray  # the mean load, on the unknowns
    strengths: Sequence[Ball | Interval]
    departures: Fields
    most: float = np.inf  # a factor above which the answer is of no interest


@dataclass(frozen=True)
class Carried:
    """A state in equilibrium with `factor` times the load."""

    factor: float
    stress: Fields  # the mean over the states is s
    motion: np.ndarray  # of the unknowns
    strain: Fields


@dataclass(frozen=True)
class Bounded:
    """A load factor, between its bounds `least` and `most` on this mesh.

    `state` holds the mechanism.
    """

    factor: float
    least: float
    most: float
    carried: Fields  # in equilibrium with the lower bound, and within yield
    state: Carried
    residual: float
    iterations: int


@dataclass(frozen=True)
class Structure:
    """The plastic parts, with their factorised elastic stiffness."""

    parts: Sequence[PlasticPart]
    solver: Solver

    def product(self, first: Fields, second: Fields) -> float:
        """Returns the energy product: the work of one stress on the elastic strain of the other."""
        total = 0.0
        for part, a, b in zip(self.parts, first, second, strict=True):
            at_points = np.einsum("scp,scp->p", *np.broadcast_arrays(a, b))
            total += at_points @ (part.volumes / part.stiffness) / max(len(a), len(b))
        return float(total)

    def forces(self, stress: Fields) -> np.ndarray:
        pairs = zip(self.parts, stress, strict=True)
        return np.sum(
            [part.forces(part_stress.mean(axis=0)) for part, part_stress in pairs], axis=0
        )

    def stress(self, motion: np.ndarray) -> Fields:
        return [part.stiffness * part.strain(motion)[None] for part in self.parts]

    def balanced(self, stress: Fields, forces: np.ndarray) -> tuple[Fields, np.ndarray, float]:
        """Returns the nearest stress that balances these forces, its motion, and the residual."""
        motion, size = np.zeros_like(forces), np.linalg.norm(forces)
        for _ in range(12):
            unbalanced = forces - self.forces(stress)
            residual = float(np.linalg.norm(unbalanced) / (size or np.linalg.norm(unbalanced) or 1))
            size = size or np.linalg.norm(unbalanced)
            if residual <= RESIDUAL_LIMIT:
                return stress, motion, residual
            step = self.solver.solve(unbalanced)
            stress, motion = _plus(stress, self.stress(step)), motion + step
        raise SingularError(
            f"The limit analysis leaves {residual:.1e} of the load unbalanced. The model is not "
            "held, or is too slender to solve as a solid."
        )


@contextmanager
def structure(parts: Sequence[PlasticPart], single: bool = False) -> Iterator[Structure]:
    """Yields the structure, factorised once for any number of problems."""
    with cholesky(single) as solver:
        log.debug("factorising for the limit analysis")
        matrix = parts[0].matrix()
        for part in parts[1:]:
            matrix = matrix + part.matrix()
        solver.factorise(matrix)
        yield Structure(parts, solver)


def _plus(first: Fields, second: Fields, factor: float = 1.0) -> Fields:
    return [a + factor * b for a, b in zip(first, second, strict=True)]


def _times(factor: float, fields: Fields) -> Fields:
    return [factor * field for field in fields]


class MelanSearch:
    """The iteration for one problem. `curve` may go before `bounds`, and gives it a start."""

    def __init__(self, structure: Structure, problem: Problem) -> None:
        self._structure, self._strengths = structure, problem.strengths
        pairs = zip(structure.parts, problem.departures, strict=True)
        means = [
            np.ones(len(part.volumes)) * departure.mean(axis=0, keepdims=True)
            for part, departure in pairs
        ]
        self._forces = problem.forces + structure.forces(means)
        self._departures = _plus(problem.departures, means, -1)
        mean_stress, _, _ = structure.balanced(_times(0, means), self._forces)
        self._elastic = _plus(mean_stress, self._departures)
        self._energy = structure.product(self._elastic, self._elastic)

        used = np.concatenate(self._used(self._elastic))
        # A few points at a sharp corner yield long before the rest.
        self._first_yield = 1 / max(np.quantile(used, 0.97), used.max() / 10, 1e-30)
        self._most = min(problem.most, 1e3 * self._first_yield)
        self._factor = min(self._first_yield, self._most)
        self._push = 0.5 * self._factor  # what each step adds to the factor, before yield takes it
        self._stress = _times(self._factor, self._elastic)
        self._target = self._stress  # the point whose nearest field in equilibrium is `_stress`
        self._next_target = self._target
        self._motion = np.zeros_like(self._forces)

    def _used(self, stress: Fields) -> list[np.ndarray]:
        return [
            strength.used(part_stress)
            for strength, part_stress in zip(self._strengths, stress, strict=True)
        ]

    def _step(self, softness: float = 0.0) -> None:
        """Makes one iteration: a projection onto equilibrium, and then one onto the yield set."""
        structure, target = self._structure, self._next_target
        factor = min(
            self._push + structure.product(self._elastic, target) / self._energy, self._most
        )
        # Only the change is solved for, so the factorisation's rounding does not build up.
        changed = zip(self._stress, target, self._target, strict=True)
        mean = [(stress + new - old).mean(axis=0, keepdims=True) for stress, new, old in changed]
        step = structure.solver.solve(factor * self._forces - structure.forces(mean))
        stress = _plus(_plus(mean, structure.stress(step)), self._departures, factor)
        self._factor = factor
        self._stress = stress
        self._target = target
        self._motion = self._motion + step

        self._next_target = []
        for part, strength, part_stress, at in zip(
            structure.parts, self._strengths, stress, target, strict=True
        ):
            allowed = strength.nearest(
                2 * part_stress - at, softness * part.stiffness if softness else None
            )
            self._next_target.append(at + RELAXATION * (allowed - part_stress))

    def _flow(self) -> Fields:
        """Returns the mechanism's strain, as the elastic stress that it would cause."""
        return _plus(self._stress, self._target, -1)

    def _state(self, scale: float = 1.0) -> Carried:
        pairs = zip(self._structure.parts, self._flow(), strict=True)
        strain = [scale * flow / part.stiffness for part, flow in pairs]
        return Carried(self._factor, self._stress, scale * self._motion, strain)

    def _rescale(self, ratio: float) -> None:
        """Scales the mechanism by `ratio`, which does not change the load factor."""
        self._next_target = _plus(self._next_target, self._flow(), 1 - ratio)
        self._push *= ratio

    def curve(self) -> Iterator[Carried]:
        """Yields elastic, perfectly plastic states, each at twice the last one's deflection.

        Each is solved in one step of load, which is Hencky's deformation theory.
        """
        travel, before = self._first_yield, 0.0
        self._rescale(travel / self._push)
        for _ in range(MOST_CURVE_POINTS):
            softness = self._push / travel
            for _ in range(60):
                self._step(softness)
                apart = _plus(self._next_target, self._target, -1)
                size = self._structure.product(self._stress, self._stress)
                if self._structure.product(apart, apart) < CURVE_PRECISION**2 * size:
                    break
            yield self._state(1 / softness)
            if self._factor < 1.05 * before:
                return
            travel, before = 2 * travel, self._factor

    def bounds(self, gap: float = GAP) -> Bounded:
        """Iterates until the bounds are within the relative `gap`, and returns them."""
        mean, mean_factor = self._stress, self._factor
        carried, least = mean, 0.0
        for iteration in range(1, MOST_ITERATIONS + 1):
            self._step()
            mean = _plus(_times(MEMORY, mean), self._stress, 1 - MEMORY)
            mean_factor = MEMORY * mean_factor + (1 - MEMORY) * self._factor
            if iteration % 4:
                continue
            if (worst := self._worst(mean)) * least < mean_factor:
                carried, least = _times(1 / worst, mean), mean_factor / worst
            flow = self._flow()
            work = self._structure.product(flow, self._stress)
            most = self._most
            if work > 0:
                most = min(self._factor * self._dissipation(flow) / work, most)
            log.debug("iteration %d: the factor is between %.4g and %.4g", iteration, least, most)
            if least >= (1 - gap) * most:
                break
            progress.reach(gap / (1 - least / most))  # the bounds close about as 1/iterations
            if iteration % 8 == 0 and work > 0 and self._factor < self._most:
                size = self._structure.product(flow, flow) / work
                if not 2 / 3 < size / FLOW < 3 / 2:
                    self._rescale(FLOW / size)
        # The lower bound stands only if its field is in equilibrium.
        carried, _, residual = self._structure.balanced(carried, least * self._forces)
        share = min(1 / self._worst(carried), self._most / least)
        least, most = share * least, max(most, share * least)
        # Bounds that have not met give no estimate between them.
        factor = np.clip(mean_factor, least, most) if least >= (1 - 2 * gap) * most else least
        return Bounded(
            float(factor), least, most, _times(share, carried), self._state(), residual, iteration
        )

    def _worst(self, stress: Fields) -> float:
        return max(float(used.max()) for used in self._used(stress)) or 1e-30

    def _dissipation(self, flow: Fields) -> float:
        by_part = zip(self._structure.parts, self._strengths, flow, self._stress, strict=True)
        return sum(
            float(strength.dissipation(rate, stress) @ (part.volumes / part.stiffness))
            for part, strength, rate, stress in by_part
        )
