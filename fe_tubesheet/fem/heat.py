"""Steady and transient conduction, with films to fluids. Units are W, mm, seconds and °C."""

import logging
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import skfem
from scipy import sparse

from .. import progress
from ..errors import AnalysisError
from . import forms
from .constraints import Unknowns
from .skfem_space import SkfemSpace
from .solvers.assembly import Assembler
from .solvers.cholesky import Solver, cholesky
from .space import Space, Weights, summed_matrix

BALANCE_LIMIT = 1e-6
MOST_ITERATIONS = 40
GAMMA = 1 - np.sqrt(0.5)  # of Alexander's two-stage method, which damps what a step cannot resolve
Fluids = Mapping[str, float]

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Properties:
    """Thermal properties, as functions of the temperatures at the Gauss points (elements, at)."""

    conductivity: Callable[[np.ndarray], np.ndarray]  # [W/(mm K)], shape (elements, at, dim)
    capacity: Callable[[np.ndarray], np.ndarray]  # [J/(mm³ K)]
    constant: bool  # whether neither depends on the temperature


class _Forms:
    """The matrices of conduction, assembled by scikit-fem."""

    def __init__(self, space: SkfemSpace, films: list[Weights]) -> None:
        self._basis = space.basis(scalar=True)
        count, nodes = len(space.mesh.points), space.mesh.elements
        parts = (summed_matrix(nodes[elements], matrices, count) for elements, matrices in films)
        self._film = sum(parts, sparse.csr_array((count, count)))

    def conductance(self, conductivity: np.ndarray) -> sparse.csr_matrix:
        along_axes = np.ascontiguousarray(np.moveaxis(conductivity, -1, 0))
        matrix = forms.conduction.assemble(self._basis, conductivity=along_axes)
        return sparse.triu(matrix + self._film, format="csr")

    def capacity(self, capacity: np.ndarray) -> sparse.csr_matrix:
        return sparse.triu(forms.mass.assemble(self._basis, coefficient=capacity), format="csr")


class _Kernels:
    """The same matrices by batched kernels, which are several times as fast in 3D."""

    def __init__(self, space: Space, films: list[Weights]) -> None:
        self._space, mesh = space, space.mesh
        count = len(mesh.points)
        assembler = Assembler(Unknowns(np.arange(count), np.ones(count)), mesh.elements)
        self._assembler = assembler
        self._batches = [(at, assembler.placement(mesh.elements[at])) for at in mesh.batches()]
        self._film = assembler.zeros()
        for elements, matrices in films:
            assembler.add(self._film, assembler.placement(mesh.elements[elements]), matrices)

    def conductance(self, conductivity: np.ndarray) -> sparse.csr_matrix:
        space, matrix = self._space, self._film.copy()
        for elements, placement in self._batches:
            gradient = space.gradients(elements)
            weights = conductivity[elements] * space.volumes(elements)[..., None]
            shape = len(gradient), -1, gradient.shape[-1]
            flux = (gradient * weights[..., None]).reshape(shape)
            self._assembler.add(matrix, placement, gradient.reshape(shape).swapaxes(1, 2) @ flux)
        return matrix

    def capacity(self, capacity: np.ndarray) -> sparse.csr_matrix:
        matrix = self._assembler.zeros()
        for elements, placement in self._batches:
            _, matrices = self._space.element_weights(elements, capacity[elements])
            self._assembler.add(matrix, placement, matrices)
        return matrix


class Conductor:
    """A body that conducts heat between fluids. Its matrices are kept as upper triangles.

    `films` has the surfaces or volumes that each fluid wets, weighted by their film coefficients.
    """

    def __init__(
        self, space: Space, properties: Properties, films: Mapping[str, list[Weights]]
    ) -> None:
        self.space, self.properties = space, properties
        self.count = len(space.mesh.points)
        wetted = [part for parts in films.values() for part in parts if len(part[0])]
        self._matrices = (
            _Forms(space, wetted) if isinstance(space, SkfemSpace) else _Kernels(space, wetted)
        )
        # The heat [W] that each node takes from a fluid that is 1 K hotter than the body.
        self._uptake = {fluid: np.zeros(self.count) for fluid in films}
        for fluid, parts in films.items():
            for elements, matrices in parts:
                np.add.at(self._uptake[fluid], space.mesh.elements[elements], matrices.sum(axis=2))

    def _at_gauss(self, temperature: np.ndarray) -> np.ndarray:
        mesh = self.space.mesh
        return temperature[mesh.elements] @ mesh.shape(mesh.gauss_points)[0].T

    def _conductance(self, temperature: np.ndarray) -> sparse.csr_matrix:
        return self._matrices.conductance(self.properties.conductivity(self._at_gauss(temperature)))

    def _capacity(self, temperature: np.ndarray) -> sparse.csr_matrix:
        return self._matrices.capacity(self.properties.capacity(self._at_gauss(temperature)))

    def _supply(self, fluids: Fluids) -> np.ndarray:
        return np.sum([uptake * fluids[fluid] for fluid, uptake in self._uptake.items()], axis=0)

    def steady(self, fluids: Fluids) -> np.ndarray:
        """Returns the nodes' steady temperatures, iterating if the conductivity varies."""
        temperature = np.full(self.count, np.mean(list(fluids.values())))
        spread = np.ptp(list(fluids.values()))
        if not spread:
            return temperature
        supply = self._supply(fluids)
        with cholesky() as solver:
            for _ in range(MOST_ITERATIONS):
                earlier, matrix = temperature, self._conductance(temperature)
                solver.factorise(matrix)
                temperature = _solve(matrix, supply, solver)
                if self.properties.constant or abs(temperature - earlier).max() < 1e-5 * spread:
                    return temperature
        raise AnalysisError("The steady temperatures did not converge.")

    def transient(
        self, fluids: Callable[[float], Fluids], instants: Sequence[float]
    ) -> Iterator[np.ndarray]:
        """Yields the nodes' temperatures at each instant [s], from a steady state at the first."""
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
                    matrix = conductance + capacity / (GAMMA * length)
                    solver.factorise(matrix)
                # Each stage is a backward Euler step. The second starts from the first's trend.
                before = stage_start = temperature
                for time in (start + GAMMA * length, end):
                    stored = _times(capacity, stage_start) / (GAMMA * length)
                    supply = self._supply(fluids(time)) + stored
                    temperature = _solve(matrix, supply, solver)
                    stage_start = before + (1 - GAMMA) / GAMMA * (temperature - before)
                progress.reach(number / (len(instants) - 1))
                rate = (temperature - before) / length
                yield temperature


def _times(upper: sparse.csr_matrix, values: np.ndarray) -> np.ndarray:
    """Multiplies by a symmetric matrix, of which only the upper triangle is kept."""
    return upper @ values + upper.T @ values - upper.diagonal() * values


def _solve(upper: sparse.csr_matrix, supply: np.ndarray, factor: Solver) -> np.ndarray:
    """Returns the temperatures, from the matrix's `factor`, and checks the heat balance."""
    temperature = skfem.solve(upper, supply, solver=lambda _, heat: factor.solve(heat))
    if not abs(_times(upper, temperature) - supply).sum() <= BALANCE_LIMIT * abs(supply).sum():
        raise AnalysisError("The heat does not balance. Check the films and the conductivity.")
    return temperature
