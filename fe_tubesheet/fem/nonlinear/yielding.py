"""The perfectly plastic parts of a structure: solid metal, and struts.

Each part turns the structure's unknowns into strains at its points, and stresses there back into
forces. Both have the shape (components, points).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from ..constraints import Unknowns
from ..solvers.assembly import Assembler
from ..space import Space
from .strength import PRESSURE, Ball, YieldSurface


class Metal:
    """A solid part, whose stress is measured along the axes of its yield surface.

    `material` picks one of the `surfaces` for each element. Its unknowns follow the `first` ones of
    a structure that has `size` in all.
    """

    def __init__(
        self,
        space: Space,
        unknowns: Unknowns,
        surfaces: Sequence[YieldSurface],
        material: np.ndarray,
        first: int = 0,
        size: int | None = None,
    ) -> None:
        self.space = space
        self.unknowns = unknowns
        self.material = material
        self.span = slice(first, first + unknowns.size)
        self.size = unknowns.size if size is None else size
        self._axes = np.array([surface.axes for surface in surfaces])
        self._keeps_volume = np.array([surface.keeps_volume for surface in surfaces])[material]
        self._element_volumes = space.volumes()
        self.volumes = self._element_volumes.ravel()
        compliances = np.array([surface.compliance for surface in surfaces])
        self._compliance = self.at_points(compliances[material]).T
        self.stiffness = 1 / np.exp(np.log(self._compliance).mean(axis=0))
        self._fit, self._spread = self._linear_fields()

    def at_points(self, of_elements: np.ndarray) -> np.ndarray:
        return np.repeat(of_elements, self._element_volumes.shape[1], axis=0)

    def by_element(self, of_points: np.ndarray) -> np.ndarray:
        """Reshapes values from (..., points) to (..., elements, at)."""
        return of_points.reshape(*of_points.shape[:-1], *self._element_volumes.shape)

    @property
    def steady(self) -> np.ndarray:
        """The departure of a single state from the mean, which is zero."""
        return np.zeros((1, 6, 1))

    def ball(self, yield_stresses: np.ndarray) -> Ball:
        """Returns the admissible stresses, from a yield stress [MPa] for each of the surfaces."""
        radius = self.at_points(yield_stresses[self.material])
        return Ball(radius, self.at_points(self._keeps_volume), self._compliance)

    def along_axes(self, stress: np.ndarray) -> np.ndarray:
        """Returns a stress (6, elements, at) along the yield surface's axes, shape (6, points)."""
        return self._turned(np.linalg.pinv(self._axes), stress, slice(None)).reshape(6, -1)

    def true_stress(self, stress: np.ndarray) -> np.ndarray:
        """Returns the stress in x, y and z. It is the inverse of `along_axes`."""
        return self._turned(self._axes, self.by_element(stress), slice(None))

    def _linear_fields(self) -> tuple[np.ndarray, np.ndarray]:
        """Returns the matrices from an element's points to their best linear fit, and back."""
        mesh = self.space.mesh
        place = mesh.interpolate(mesh.points, slice(None), mesh.gauss_points)
        place = place - place.mean(axis=1, keepdims=True)
        root = np.sqrt(self._element_volumes)[..., None]
        basis = np.linalg.qr(root * np.concatenate([np.ones_like(root), place], axis=-1))[0]
        return np.ascontiguousarray((basis * root).swapaxes(1, 2)), basis / root

    def _b_bar(self, values: np.ndarray, elements: slice) -> np.ndarray:
        """Returns the linear part of each element's volumetric values (B-bar), against locking.

        `values` has the shape (elements, at, columns).
        """
        linear = self._spread[elements] @ (self._fit[elements] @ values)
        return np.where(self._keeps_volume[elements, None, None], linear, values)

    def _turned(self, matrices: np.ndarray, values: np.ndarray, elements: slice) -> np.ndarray:
        """Returns each element's values (6, elements, at) times the matrix of its material."""
        material = self.material[elements]
        if np.ptp(material):
            return (matrices[material] @ values.swapaxes(0, 1)).swapaxes(0, 1)
        return (matrices[material[0]] @ values.reshape(6, -1)).reshape(values.shape)

    def displacement(self, values: np.ndarray) -> np.ndarray:
        return self.unknowns.expand(values[self.span])

    def strain(self, values: np.ndarray) -> np.ndarray:
        displacement = self.displacement(values)
        strain = np.empty((6, *self._element_volumes.shape))
        for elements in self.space.mesh.batches():
            true = self.space.strain(displacement, elements)
            on_axes = self._turned(self._axes.swapaxes(1, 2), true, elements)
            on_axes[PRESSURE] = self._b_bar(on_axes[PRESSURE, ..., None], elements)[..., 0]
            strain[:, elements] = on_axes
        return strain.reshape(6, -1)

    def nodal_forces(self, stress: np.ndarray) -> np.ndarray:
        """Returns the forces [N] on every degree of freedom, including those that are held."""
        forces = np.empty(self.space.element_dofs.shape)
        for elements in self.space.mesh.batches():
            on_axes = self.by_element(stress)[:, elements].copy()
            on_axes[PRESSURE] = self._b_bar(on_axes[PRESSURE, ..., None], elements)[..., 0]
            forces[elements] = self.space.forces(
                self._turned(self._axes, on_axes, elements), elements
            )
        return self.space.gather(forces)

    def on_unknowns(self, nodal_forces: np.ndarray) -> np.ndarray:
        forces = np.zeros(self.size)
        forces[self.span] = self.unknowns.reduce(nodal_forces)
        return forces

    def forces(self, stress: np.ndarray) -> np.ndarray:
        return self.on_unknowns(self.nodal_forces(stress))

    def matrix(self) -> sparse.csr_matrix:
        """Returns the upper triangle of the stiffness."""
        space = self.space
        weights = np.sqrt(self.by_element(self.stiffness * self.volumes))
        assembler = Assembler(self.unknowns, space.element_dofs)
        matrix = assembler.zeros()
        for elements in space.mesh.batches():
            axes = self._axes[self.material[elements]].swapaxes(1, 2)
            operator = axes[:, None] @ space.strain_operator(elements)
            operator[:, :, PRESSURE] = self._b_bar(operator[:, :, PRESSURE], elements)
            operator *= weights[elements, :, None, None]
            rows = operator.reshape(len(operator), -1, operator.shape[-1])
            placement = assembler.placement(space.element_dofs[elements])
            assembler.add(matrix, placement, rows.swapaxes(1, 2) @ rows)
        starts = np.pad(matrix.indptr, (self.span.start, self.size - self.span.stop), "edge")
        shape = self.size, self.size
        return sparse.csr_matrix((matrix.data, matrix.indices + self.span.start, starts), shape)


@dataclass(frozen=True)
class Struts:
    """Axial bars. Each point is a share of one bar, and its stress is the whole bar's force [N]."""

    gauge: sparse.csr_array  # from the structure's unknowns to each point's stretch
    volumes: np.ndarray  # the shares
    stiffness: np.ndarray  # of each point's whole strut

    @cached_property
    def _back(self) -> sparse.csr_array:
        return sparse.csr_array(self.gauge.T @ sparse.diags_array(self.volumes))

    def strain(self, values: np.ndarray) -> np.ndarray:
        return (self.gauge @ values)[None]

    def forces(self, stress: np.ndarray) -> np.ndarray:
        return self._back @ stress[0]

    def matrix(self) -> sparse.csr_matrix:
        whole = self._back @ sparse.diags_array(self.stiffness) @ self.gauge
        return sparse.csr_matrix(sparse.triu(whole))


PlasticPart = Metal | Struts
