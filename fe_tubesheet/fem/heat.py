"""Steady and transient conduction, with films to fluids. Units are W, mm, seconds and °C."""

import logging
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import sparse

from .. import progress
from ..errors import AnalysisError
from .constraints import Unknowns
from .solvers.assembly import Assembler
from .solvers.cholesky import cholesky
from .space import Space, Weights

BALANCE_LIMIT = 1e-6
MOST_ITERATIONS = 40
GAMMA = 1 - np.sqrt(0.5)  # of Alexander's two-stage method, which damps what a step cannot resolve
Fluids = Mapping[str, float]

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Properties:
    """Each takes the temperatures at the Gauss points (elements, at)."""

    conductivity: Callable[[np.ndarray], np.ndarray]  # along each axis, shape (elements, at, dim)
    capacity: Callable[[np.ndarray], np.ndarray]  # of a unit volume
    constant: bool


def _times(upper: sparse.csr_matrix, values: np.ndarray) -> np.ndarray:
    """The product with a symmetric matrix, of which only the upper triangle is kept."""
    return upper @ values + upper.T @ values - upper.diagonal() * values


class Conductor:
    """`films` has each fluid's surfaces or volumes, weighted by their coefficients."""

    def __init__(
        self, space: Space, properties: Properties, films: Mapping[str, list[Weights]]
    ) -> None:
        self.space, self.properties = space, properties
        mesh = space.mesh
        self.count = count = len(mesh.points)
        self._assembler = assembler = Assembler(
            Unknowns(np.arange(count), np.ones(count)), mesh.elements
        )
        self._placements = [
            assembler.placement(mesh.elements[elements]) for elements in mesh.batches()
        ]
        self._film = assembler.zeros()
        self._uptake = {fluid: np.zeros(count) for fluid in films}
        for fluid, parts in films.items():
            for elements, matrices in (part for part in parts if len(part[0])):
                assembler.add(self._film, assembler.placement(mesh.elements[elements]), matrices)
                np.add.at(self._uptake[fluid], mesh.elements[elements], matrices.sum(axis=2))

    def _at_gauss(self, temperature: np.ndarray) -> np.ndarray:
        mesh = self.space.mesh
        return temperature[mesh.elements] @ mesh.shape(mesh.gauss_points)[0].T

    def _conductance(self, temperature: np.ndarray) -> sparse.csr_matrix:
        space, matrix = self.space, self._film.copy()
        conductivity = self.properties.conductivity(self._at_gauss(temperature))
        for elements, placement in zip(space.mesh.batches(), self._placements, strict=True):
            gradient = space.gradients(elements)
            flux = (
                gradient * (conductivity[elements] * space.volumes(elements)[..., None])[..., None]
            )
            gradient, flux = (
                part.reshape(len(part), -1, part.shape[-1]) for part in (gradient, flux)
            )
            self._assembler.add(matrix, placement, gradient.swapaxes(1, 2) @ flux)
        return matrix

    def _capacity(self, temperature: np.ndarray) -> sparse.csr_matrix:
        space, matrix = self.space, self._assembler.zeros()
        capacity = self.properties.capacity(self._at_gauss(temperature))
        for elements, placement in zip(space.mesh.batches(), self._placements, strict=True):
            self._assembler.add(
                matrix, placement, space.element_weights(elements, capacity[elements])[1]
            )
        return matrix

    def _supply(self, fluids: Fluids) -> np.ndarray:
        return np.sum([uptake * fluids[fluid] for fluid, uptake in self._uptake.items()], axis=0)

    def steady(self, fluids: Fluids) -> np.ndarray:
        """A conductivity that depends on the temperature is iterated for."""
        temperature = np.full(self.count, np.mean(list(fluids.values())))
        spread = np.ptp(list(fluids.values()))
        if not spread:
            return temperature
        supply = self._supply(fluids)
        with cholesky() as solver:
            for _ in range(MOST_ITERATIONS):
                earlier, matrix = temperature, self._conductance(temperature)
                solver.factorise(matrix)
                temperature = _checked(matrix, solver.solve(supply), supply)
                if self.properties.constant or abs(temperature - earlier).max() < 1e-5 * spread:
                    return temperature
        raise AnalysisError("The steady temperatures did not converge.")

    def transient(
        self, fluids: Callable[[float], Fluids], instants: Sequence[float]
    ) -> Iterator[np.ndarray]:
        """The temperatures at each instant, from a steady state at the first."""
        temperature = self.steady(fluids(instants[0]))
        yield temperature
        rate = np.zeros(self.count)
        length = 0.0  # of the step whose matrix is factorised
        with cholesky() as solver:
            for number, (start, end) in enumerate(pairwise(instants), 1):
                log.debug("conduction: step %d of %d", number, len(instants) - 1)
                has_new_properties = number == 1 or not self.properties.constant
                if has_new_properties:
                    midway = temperature + np.clip(rate * (end - start) / 2, -20, 20)
                    conductance = self._conductance(midway)
                    capacity = self._capacity(midway)
                if has_new_properties or not np.isclose(length, end - start, 1e-9, 0):
                    length = end - start
                    matrix = conductance.copy()
                    matrix.data += capacity.data / (GAMMA * length)
                    solver.factorise(matrix)
                # Each stage is a backward Euler step. The second starts from the first's trend.
                before = stage_start = temperature
                for time in (start + GAMMA * length, end):
                    stored = _times(capacity, stage_start) / (GAMMA * length)
                    supply = self._supply(fluids(time)) + stored
                    temperature = _checked(matrix, solver.solve(supply), supply)
                    stage_start = before + (1 - GAMMA) / GAMMA * (temperature - before)
                progress.reach(number / (len(instants) - 1))
                rate = (temperature - before) / length
                yield temperature


def _checked(upper: sparse.csr_matrix, temperature: np.ndarray, supply: np.ndarray) -> np.ndarray:
    if not abs(_times(upper, temperature) - supply).sum() <= BALANCE_LIMIT * abs(supply).sum():
        raise AnalysisError("The heat does not balance. Check the films and the conductivity.")
    return temperature
