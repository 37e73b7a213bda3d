"""Displacement fields on a mesh, and the strains and forces that go with them.

Strain and stress always have six components, (xx, yy, zz, xy, yz, xz), with engineering shear
strains. An axisymmetric model lies in the plane y = 0, so x is its radius and yy its hoop.
"""

from functools import cached_property
from typing import Literal

import numpy as np
from scipy import sparse

from .mesh import BATCH, Elements, Faces, Mesh, in_batches

Kinematics = Literal["solid", "plane", "prismatic", "axisymmetric"]
Weights = tuple[np.ndarray, np.ndarray]  # elements, and the integral of Ni Nj over a part of each

# The axes of the mesh's coordinates, and those of a node's displacements.
_AXES = {
    "solid": ((0, 1, 2), (0, 1, 2)),
    "plane": ((0, 1), (0, 1)),
    "prismatic": ((0, 1), (0, 1, 2)),  # a long body whose section may warp
    "axisymmetric": ((0, 2), (0, 2)),
}
COMPONENT = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])
HOOP = 1
MOST_KEPT = 1000  # batches' mappings, which is 0.4 GB in 3D


def add_rows(total: np.ndarray, rows: np.ndarray, values: np.ndarray) -> None:
    """Adds `values` to some rows of `total`. It is faster than `np.add.at` if few rows repeat."""
    left = np.arange(len(rows))
    while len(left):
        first = np.unique(rows[left], return_index=True)[1]
        for batch in in_batches(left[first], 4 * BATCH):
            total[rows[batch]] += values[batch]
        left = np.delete(left, first)


def summed_matrix(dofs: np.ndarray, matrices: np.ndarray, size: int) -> sparse.csr_array:
    """Returns the sum of dense matrices (count, n, n) whose rows and columns are `dofs`."""
    rows, columns = np.broadcast_arrays(dofs[:, :, None], dofs[:, None])
    return sparse.csr_array((matrices.ravel(), (rows.ravel(), columns.ravel())), (size, size))


class Space:
    """The degrees of freedom: each node's displacements, then one for each of `mean_strains`.

    A mean strain is a component that is uniform over the whole model, as in a periodic cell. If the
    space is `bent`, it is z times a uniform curvature. Its force is the matching integral of
    stress. The methods are the batched kernels, which evaluate many elements in one array
    operation.
    """

    def __init__(
        self,
        mesh: Mesh,
        kinematics: Kinematics,
        mean_strains: tuple[int, ...] = (),
        bent: bool = False,
    ) -> None:
        self.mesh = mesh
        self.kinematics = kinematics
        self.axisymmetric = kinematics == "axisymmetric"
        self.coordinate_axes, self.axes = map(list, _AXES[kinematics])
        self.mean_strains, self.bent = list(mean_strains), bent
        self.node_dofs = np.arange(len(mesh.points) * len(self.axes)).reshape(-1, len(self.axes))
        self.mean_dofs = self.node_dofs.size + np.arange(len(mean_strains))
        self.size = self.node_dofs.size + len(mean_strains)
        self._nodal = mesh.elements.shape[1] * len(self.axes)
        nodal = self.node_dofs[mesh.elements].reshape(-1, self._nodal)
        self.element_dofs = nodal
        if mean_strains:
            self.element_dofs = np.hstack([nodal, np.tile(self.mean_dofs, (len(nodal), 1))])
        self.axial = slice(len(self.axes) - 1, self._nodal, len(self.axes))  # of an element's dofs
        # Which strain the derivative of displacement i along coordinate j adds to.
        self._component = COMPONENT[np.ix_(self.coordinate_axes, self.axes)]
        self._to_strain = (self._component.ravel() == np.arange(6)[:, None]).astype(float)
        self._kept: dict[tuple[int, int], tuple[np.ndarray, np.ndarray]] = {}

    def in_space(self, vectors: np.ndarray, axes: list[int]) -> np.ndarray:
        """Returns vectors (count, 3) from their components along `axes`."""
        full = np.zeros((len(vectors), 3))
        full[:, axes] = vectors
        return full

    @cached_property
    def points(self) -> np.ndarray:
        """The x, y and z of every node [mm]."""
        return self.in_space(self.mesh.points, self.coordinate_axes)

    def nodal(self, vector: np.ndarray) -> np.ndarray:
        """Returns a vector over the degrees of freedom as x, y and z at every node."""
        return self.in_space(vector[self.node_dofs], self.axes)

    def gather(self, element_forces: np.ndarray) -> np.ndarray:
        """Sums forces (elements, dofs of an element) into one vector."""
        return np.bincount(self.element_dofs.ravel(), element_forces.ravel(), self.size).astype(
            float,
            copy=False,  # with no elements, the sums would be integers
        )

    def _coordinate(self, axis: int, elements: Elements, local: np.ndarray) -> np.ndarray:
        return self.mesh.points[self.mesh.elements[elements], axis] @ self.mesh.shape(local)[0].T

    def _circumference(self, elements: Elements, local: np.ndarray) -> np.ndarray | float:
        return 2 * np.pi * self._coordinate(0, elements, local) if self.axisymmetric else 1.0

    def _lever(self, elements: Elements, local: np.ndarray) -> np.ndarray | float:
        return self._coordinate(2, elements, local) if self.bent else 1.0

    def _at_gauss(self, elements: Elements) -> tuple[np.ndarray, np.ndarray]:
        """Returns the inverse Jacobians and the volumes, cached for the mesh's own batches."""
        key = (elements.start, elements.stop) if isinstance(elements, slice) else None
        if key in self._kept:
            return self._kept[key]
        gauss = self.mesh.gauss_points
        inverse, determinant = self.mesh.mapping(elements, gauss)
        found = (
            inverse,
            determinant * self.mesh.gauss_weights * self._circumference(elements, gauss),
        )
        if key:
            if len(self._kept) > MOST_KEPT:
                self._kept.popitem()  # the latest is always kept, for it is used twice running
            self._kept[key] = found
        return found

    def _mapping(
        self, elements: Elements, local: np.ndarray | None
    ) -> tuple[np.ndarray, np.ndarray]:
        if local is None:
            return self.mesh.gauss_points, self._at_gauss(elements)[0]
        return local, self.mesh.mapping(elements, local)[0]

    def volumes(self, elements: Elements | None = None) -> np.ndarray:
        """Returns the volume [mm³] that each Gauss point stands for, shape (elements, at)."""
        if elements is None:
            return np.vstack([self._at_gauss(batch)[1] for batch in self.mesh.batches()])
        return self._at_gauss(elements)[1]

    def gradients(self, elements: Elements) -> np.ndarray:
        """Returns the shape functions' gradients [1/mm], shape (elements, at, dim, nodes)."""
        gauss, inverse = self._mapping(elements, None)
        derivatives = self.mesh.shape(gauss)[1].transpose(2, 0, 1)
        return np.ascontiguousarray(inverse.transpose(2, 3, 0, 1)) @ np.ascontiguousarray(
            derivatives
        )

    def strain_operator(self, elements: Elements) -> np.ndarray:
        """Returns the matrix B at the Gauss points, shape (elements, at, 6, dofs of an element)."""
        gauss = self.mesh.gauss_points
        gradient = self.gradients(elements)
        step = len(self.axes)
        operator = np.zeros((*gradient.shape[:2], 6, self.element_dofs.shape[1]))
        for (j, i), component in np.ndenumerate(self._component):
            operator[:, :, component, i : self._nodal : step] = gradient[:, :, j]
        if self.axisymmetric:
            hoop = self.mesh.shape(gauss)[0] / self._coordinate(0, elements, gauss)[..., None]
            operator[:, :, HOOP, : self._nodal : step] = hoop
        for column, component in enumerate(self.mean_strains, self._nodal):
            operator[:, :, component, column] = self._lever(elements, gauss)
        return operator

    def strain(
        self, displacement: np.ndarray, elements: Elements, local: np.ndarray | None = None
    ) -> np.ndarray:
        """Returns the strain at the Gauss points or at `local` points, shape (6, elements, at)."""
        local, inverse = self._mapping(elements, local)
        moved = displacement[self.element_dofs[elements, : self._nodal]]
        moved = moved.reshape(len(moved), -1, len(self.axes))
        gradient = np.einsum(
            "jkcq,kicq->jicq", inverse, self.mesh.reference_gradients(moved, local)
        )
        strain = self._to_strain @ gradient.reshape(self._component.size, -1)
        strain = strain.reshape(6, len(moved), -1)
        if self.axisymmetric:
            radius = self._coordinate(0, elements, local)
            on_axis = radius <= 1e-12 * radius.max()  # where u/r tends to du/dr
            radial = moved[..., 0] @ self.mesh.shape(local)[0].T
            strain[HOOP] = np.where(on_axis, strain[0], radial / np.where(on_axis, 1, radius))
        for component, dof in zip(self.mean_strains, self.mean_dofs, strict=True):
            strain[component] += displacement[dof] * self._lever(elements, local)
        return strain

    def forces(self, stress: np.ndarray, elements: Elements) -> np.ndarray:
        """Returns the nodal forces [N] of a stress at the Gauss points (6, elements, at).

        The shape is (elements, dofs of an element).
        """
        gauss = self.mesh.gauss_points
        inverse, volumes = self._at_gauss(elements)
        values, derivatives = self.mesh.shape(gauss)
        stress = stress * volumes
        local = np.einsum("jkcq,jicq->kicq", inverse, stress[self._component])
        nodal = local.reshape(self.mesh.dim, -1, len(gauss)) @ derivatives.transpose(0, 2, 1)
        nodal = nodal.sum(axis=0).reshape(len(self.axes), len(volumes), -1)
        if self.axisymmetric:
            nodal[0] += (stress[HOOP] / self._coordinate(0, elements, gauss)) @ values
        forces = nodal.transpose(1, 2, 0).reshape(len(volumes), -1)
        if not self.mean_strains:
            return forces
        return np.hstack(
            [forces, (stress[self.mean_strains] * self._lever(elements, gauss)).sum(axis=2).T]
        )

    def face_pushes(self, faces: Faces) -> np.ndarray:
        """Returns the forces [N] of 1 MPa on each face, shape (faces, dofs of an element)."""
        forces = np.zeros((len(faces.element), self.element_dofs.shape[1]))
        for chosen, local, area in self.mesh.face_rules(faces):
            swept = area * np.asarray(self._circumference(faces.element[chosen], local))[..., None]
            push = np.zeros((len(chosen), self.mesh.elements.shape[1], len(self.axes)))
            push[..., : self.mesh.dim] = -self.mesh.shape(local)[0].T @ swept
            forces[chosen, : self._nodal] = push.reshape(len(chosen), -1)
        return forces

    def pressure(self, faces: Faces) -> np.ndarray:
        """Returns the forces [N] of 1 MPa on the faces, shape (elements, dofs of an element)."""
        forces = np.zeros(self.element_dofs.shape)
        add_rows(forces, faces.element, self.face_pushes(faces))
        return forces

    def _products(self, local: np.ndarray, sizes: np.ndarray) -> np.ndarray:
        values = self.mesh.shape(local)[0]
        return np.tensordot(sizes, values[:, :, None] * values[:, None], 1)

    def face_weights(self, faces: Faces) -> Weights:
        """Returns each face's element and its matrix ∫ Ni Nj dA [mm²], in the faces' order."""
        matrices = np.zeros((len(faces.element), *[self.mesh.elements.shape[1]] * 2))
        for chosen, local, area in self.mesh.face_rules(faces):
            sizes = np.linalg.norm(area, axis=-1) * self._circumference(
                faces.element[chosen], local
            )
            matrices[chosen] = self._products(local, sizes)
        return faces.element, matrices

    def element_weights(self, elements: Elements, density: np.ndarray | float = 1.0) -> Weights:
        """Returns the elements' numbers and their matrices ∫ density Ni Nj dV."""
        numbers = np.arange(len(self.element_dofs))[elements]
        return numbers, self._products(self.mesh.gauss_points, self.volumes(elements) * density)
