"""Supports, mirror planes and ties, applied by elimination."""

from functools import cached_property

import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components

from .space import Space


class Constraints:
    """Makes every degree of freedom a multiple of one unknown, or zero.

    That covers inclined mirror planes and periodic cells without penalties or multipliers, and
    keeps the stiffness positive definite.
    """

    def __init__(self, space: Space) -> None:
        self.space = space
        self._held = np.zeros(space.size, dtype=bool)
        self._factor = np.ones(space.size)
        self._ties = [np.empty((2, 0), dtype=int)]

    def hold(self, nodes: np.ndarray, *axes: int) -> None:
        """Holds nodes along the given axes: 0, 1 and 2 for x, y and z."""
        for axis in set(axes) & set(self.space.axes):
            self._held[self.space.node_dofs[nodes, self.space.axes.index(axis)]] = True

    def mirror(self, nodes: np.ndarray, angle: float) -> None:
        """Keeps nodes in a plane that is parallel to z and at `angle` [rad] to x.

        A node may be on one inclined plane only; hold those where two planes meet.
        """
        x, y = self.space.node_dofs[nodes, :2].T
        cos, sin = np.cos(angle), np.sin(angle)
        if min(abs(cos), abs(sin)) < 1e-12:
            self.hold(nodes, int(abs(sin) < abs(cos)))
        else:
            self._factor[x], self._factor[y] = cos, sin
            self._ties.append(np.array([x, y]))

    def tie(self, nodes: np.ndarray, partners: np.ndarray) -> None:
        """Makes each node move as its partner does."""
        dofs = self.space.node_dofs
        self._ties.append(np.array([dofs[nodes].ravel(), dofs[partners].ravel()]))

    def tie_mean_strains(self, first: int, second: int) -> None:
        self._ties.append(self.space.mean_dofs[[[first], [second]]])

    def eliminate(self) -> "Unknowns":
        """Returns the unknowns that the constraints leave."""
        first, second = np.hstack(self._ties)
        links = coo_array((np.ones(len(first)), (first, second)), shape=(self.space.size,) * 2)
        groups, group = connected_components(links, directed=False)
        free = np.bincount(group, self._held, groups) == 0
        number = np.where(free, np.cumsum(free) - 1, -1)
        return Unknowns(number[group], np.where(free[group], self._factor, 0.0))


class Unknowns:
    """The map from the unknowns to the degrees of freedom.

    Each degree of freedom is `factor` times the unknown `number`, which is -1 if it is held.
    """

    def __init__(self, number: np.ndarray, factor: np.ndarray) -> None:
        self.number = number
        self.factor = factor
        self.size = int(number.max()) + 1

    def matrix(self) -> csr_array:
        """Returns the sparse matrix T that gives the degrees of freedom from the unknowns."""
        free = np.flatnonzero(self.number >= 0)
        shape = len(self.number), self.size
        return csr_array((self.factor[free], (free, self.number[free])), shape)

    def reduce(self, forces: np.ndarray) -> np.ndarray:
        """Returns the forces on the unknowns, from those on the degrees of freedom."""
        return np.bincount(self.number + 1, self.factor * forces, self.size + 1)[1:]

    def expand(self, values: np.ndarray) -> np.ndarray:
        """Returns the displacements of the degrees of freedom, from those of the unknowns."""
        return values.take(self.number, axis=-1) * self.factor

    def among(self, chosen: np.ndarray) -> "Unknowns":
        """Returns the unknowns that are left if all but the chosen degrees of freedom are held."""
        number = np.where(chosen, self.number, -1)
        used = np.bincount(number + 1, minlength=self.size + 1)[1:] > 0
        return Unknowns(np.where(number < 0, -1, np.cumsum(used)[number] - 1), self.factor * chosen)

    def of_part(self, dofs: np.ndarray) -> "Unknowns":
        """Returns the unknowns of a part of the body that has only these degrees of freedom."""
        chosen = np.zeros(len(self.number), dtype=bool)
        chosen[dofs] = True
        return Unknowns(self.among(chosen).number[dofs], self.factor[dofs])

    @cached_property
    def leaders(self) -> np.ndarray:
        """A degree of freedom for each unknown."""
        leaders = np.empty(self.size + 1, dtype=int)
        leaders[self.number] = np.arange(len(self.number))
        return leaders[:-1]

    def spread(self, forces: np.ndarray) -> np.ndarray:
        """Returns forces (loads, degrees of freedom) that `reduce` to these."""
        spread = np.zeros((len(forces), len(self.number)))
        spread[:, self.leaders] = forces / self.factor[self.leaders]
        return spread

    def collect(self, displacements: np.ndarray) -> np.ndarray:
        """Returns the unknowns' displacements, which undoes `expand`."""
        return displacements.take(self.leaders, axis=-1) / self.factor[self.leaders]
