"""The solution of an elastic body under one load, and linear combinations of solutions."""

import copy
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from ..errors import AnalysisError
from .body import ElasticBody, Load
from .constraints import Unknowns
from .mesh import in_batches

RESIDUAL_LIMIT = 1e-6
ROUNDING_LIMIT = 1e-3

Reader = Callable[["ElasticSolution"], np.ndarray]


class ElasticSolution:
    """An elastic body's response to one load.

    `solved` and `applied` are the displacements [mm] and the forces [N] of the unknowns.
    """

    def __init__(
        self,
        body: ElasticBody,
        unknowns: Unknowns,
        load: Load,
        solved: np.ndarray,
        applied: np.ndarray,
    ) -> None:
        self.body = body
        self.numbering = unknowns
        self.solved = solved
        self.applied = applied
        self._load = load
        self._readings: dict[Reader, np.ndarray] = {}

    def read(self, reader: Reader) -> np.ndarray:
        """Returns `reader(self)`, cached. The caller must not change the array.

        The reader must be linear in the solution and its load. A combination of solutions combines
        their readings, so each solution is read once.
        """
        if reader not in self._readings:
            self._readings[reader] = reader(self)
        return self._readings[reader]

    @property
    def load(self) -> Load:
        return self._load

    @property
    def unknowns(self) -> int:
        return self.numbering.size

    @property
    def strain_energy(self) -> float:
        return float(self.solved @ self.applied / 2)

    @property
    def displacement(self) -> np.ndarray:
        return self.read(_displacement)

    @property
    def element_forces(self) -> np.ndarray:
        """The forces [N] on each element from its neighbours and the supports."""
        return self.read(_element_forces)

    @property
    def reactions(self) -> np.ndarray:
        """The reactions [N], shape (nodes, 3)."""
        return self.body.space.nodal(self.read(_nodal_forces))

    @property
    def element_stress(self) -> np.ndarray:
        """The unaveraged stress [MPa] at each element's nodes, shape (elements, nodes, 6)."""
        return self.read(_element_stress)

    def stress(self, elements: np.ndarray, local: np.ndarray) -> np.ndarray:
        """Returns the stress [MPa] at local points of some elements, shape (elements, at, 6)."""
        stress = np.empty((len(elements), len(local), 6))
        displacement = self.displacement
        for rows in in_batches(np.arange(len(elements))):
            part = self.body.stress(displacement, self.load, elements[rows], local)
            stress[rows] = part.transpose(1, 2, 0)
        return stress

    def carried_by(self, marked: np.ndarray) -> "ElasticSolution":
        """Returns a copy in which only the marked elements carry any force."""
        part = copy.copy(self)
        part._readings = self._readings | {_element_forces: self.element_forces * marked[:, None]}
        return part

    @cached_property
    def _unbalanced(self) -> np.ndarray:
        return self.numbering.reduce(self.read(_nodal_forces))

    @cached_property
    def residual(self) -> float:
        """The norm of the unbalanced forces, relative to that of the load."""
        return float(np.linalg.norm(self._unbalanced) / (np.linalg.norm(self.applied) or 1))

    def checked(self) -> "ElasticSolution":
        """Returns the solution, or raises an AnalysisError if its residual is too large."""
        # A slender body's residual is rounding if it does no work on the solution.
        is_rounding = abs(self.solved @ self._unbalanced) <= RESIDUAL_LIMIT * 2 * self.strain_energy
        if not self.residual <= (ROUNDING_LIMIT if is_rounding else RESIDUAL_LIMIT):
            raise AnalysisError(
                f"The solution leaves {self.residual:.1e} of the load unbalanced (the limit is "
                f"{RESIDUAL_LIMIT:g}). The model is not held, "
                "or is too slender to solve as a solid."
            )
        return self


def _displacement(solution: ElasticSolution) -> np.ndarray:
    return solution.numbering.expand(solution.solved) + solution.load.held_at


def _element_forces(solution: ElasticSolution) -> np.ndarray:
    return solution.body.element_forces(solution.displacement, solution.load)


def _nodal_forces(solution: ElasticSolution) -> np.ndarray:
    return solution.body.space.gather(solution.element_forces)


def _element_stress(solution: ElasticSolution) -> np.ndarray:
    mesh = solution.body.space.mesh
    return solution.stress(np.arange(len(mesh.elements)), mesh.reference.doflocs)


class Superposed(ElasticSolution):
    """A linear combination of solutions of one body, which all have the same softening."""

    def __init__(self, parts: Sequence[tuple[float, ElasticSolution]]) -> None:
        self._parts, first = parts, parts[0][1]
        solved = self._sum(lambda part: part.solved)
        applied = self._sum(lambda part: part.applied)
        super().__init__(first.body, first.numbering, first.load, solved, applied)

    def _sum(self, value: Reader) -> np.ndarray:
        (share, first), *others = self._parts
        total = share * value(first)
        for share, other in others:
            total = total + share * value(other)
        return total

    def read(self, reader: Reader) -> np.ndarray:
        if reader not in self._readings:
            self._readings[reader] = self._sum(lambda part: part.read(reader))
        return self._readings[reader]

    @cached_property
    def load(self) -> Load:
        def summed(name: str) -> np.ndarray | None:
            terms = [(share, getattr(part.load, name)) for share, part in self._parts]
            given = [share * value for share, value in terms if value is not None]
            return sum(given[1:], given[0]) if given else None

        return Load(
            self._sum(lambda part: np.asarray(part.load.forces)),
            summed("expansion"),
            self._load.softening,
            summed("prestress"),
            self._sum(lambda part: np.asarray(part.load.held_at)),
        )
