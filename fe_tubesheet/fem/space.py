"""Displacement fields on a mesh, and the strains and forces that go with them.

Strain and stress always have six components, (xx, yy, zz, xy, yz, xz), with engineering shear
strains. An axisymmetric model lies in the plane y = 0, so x is its radius and yy its hoop.
"""

from typing import Literal

import numpy as np

from .mesh import Cells, Faces, Mesh

Kinematics = Literal["solid", "plane", "prismatic", "axisymmetric"]

# The axes of the mesh's coordinates, and those of a node's displacements.
_AXES = {
    "solid": ((0, 1, 2), (0, 1, 2)),
    "plane": ((0, 1), (0, 1)),
    "prismatic": ((0, 1), (0, 1, 2)),  # a long body whose section may warp
    "axisymmetric": ((0, 2), (0, 2)),
}
_COMPONENT = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])
HOOP = 1


class Space:
    """The degrees of freedom: each node's displacements, then one for each of `mean_strains`.

    A mean strain is a component that is uniform over the whole model, as in a periodic cell.
    Its force is the integral of that component of stress.
    """

    def __init__(
        self, mesh: Mesh, kinematics: Kinematics, mean_strains: tuple[int, ...] = ()
    ) -> None:
        self.mesh = mesh
        self.axisymmetric = kinematics == "axisymmetric"
        self.coordinate_axes, self.axes = map(list, _AXES[kinematics])
        self.mean_strains = list(mean_strains)
        self.node_dofs = np.arange(len(mesh.points) * len(self.axes)).reshape(-1, len(self.axes))
        self.mean_dofs = self.node_dofs.size + np.arange(len(mean_strains))
        self.size = self.node_dofs.size + len(mean_strains)
        nodal = self.node_dofs[mesh.cells].reshape(len(mesh.cells), -1)
        self._nodal = nodal.shape[1]
        self.cell_dofs = np.hstack([nodal, np.tile(self.mean_dofs, (len(nodal), 1))])
        # Which strain the slope of displacement i along coordinate j adds to.
        self._component = _COMPONENT[np.ix_(self.coordinate_axes, self.axes)]

    def in_space(self, vectors: np.ndarray, axes: list[int]) -> np.ndarray:
        full = np.zeros((len(vectors), 3))
        full[:, axes] = vectors
        return full

    @property
    def points(self) -> np.ndarray:
        """Every node's x, y and z."""
        return self.in_space(self.mesh.points, self.coordinate_axes)

    def nodal(self, vector: np.ndarray) -> np.ndarray:
        """A vector over the degrees of freedom as x, y and z at every node."""
        return self.in_space(vector[self.node_dofs], self.axes)

    def gather(self, cell_forces: np.ndarray) -> np.ndarray:
        """Sums forces (cells, dofs of a cell) into one vector."""
        return np.bincount(self.cell_dofs.ravel(), cell_forces.ravel(), self.size)

    def _radius(self, cells: Cells, local: np.ndarray) -> np.ndarray:
        return self.mesh.interpolate(self.mesh.points[:, :1], cells, local)[..., 0]

    def _sweep(self, cells: Cells, local: np.ndarray) -> np.ndarray | float:
        return 2 * np.pi * self._radius(cells, local) if self.axisymmetric else 1.0

    def volumes(self, cells: Cells = slice(None)) -> np.ndarray:
        """The volume that each Gauss point stands for, shape (cells, at)."""
        gauss = self.mesh.gauss_points
        determinant = self.mesh.mapping(cells, gauss)[1]
        return determinant * self.mesh.gauss_weights * self._sweep(cells, gauss)

    def strain_operator(self, cells: Cells, local: np.ndarray | None = None) -> np.ndarray:
        """Strain for each of a cell's degrees of freedom, shape (cells, at, 6, dofs of a cell).

        It is taken at the Gauss points unless `local` points are given.
        """
        local = self.mesh.gauss_points if local is None else local
        values, slopes = self.mesh.shape(local)
        gradient = self.mesh.mapping(cells, local)[0] @ slopes
        operator = np.zeros((*gradient.shape[:2], 6, self.cell_dofs.shape[1]))
        step = len(self.axes)
        for (j, i), component in np.ndenumerate(self._component):
            operator[:, :, component, i : self._nodal : step] = gradient[:, :, j]
        if self.axisymmetric:
            radius = self._radius(cells, local)[..., None]
            on_axis = radius <= 1e-12 * radius.max()  # where u/r tends to du/dr
            hoop = np.where(on_axis, gradient[:, :, 0], values / np.where(on_axis, 1, radius))
            operator[:, :, HOOP, : self._nodal : step] = hoop
        for column, component in enumerate(self.mean_strains, self._nodal):
            operator[:, :, component, column] = 1
        return operator

    def strain(
        self, displacements: np.ndarray, cells: Cells, local: np.ndarray | None = None
    ) -> np.ndarray:
        """From displacements (cases, dofs) to strain (cases, cells, at, 6)."""
        operator = self.strain_operator(cells, local)
        count, at, _, dofs = operator.shape
        strain = operator.reshape(count, -1, dofs) @ displacements.T[self.cell_dofs[cells]]
        return np.moveaxis(strain, -1, 0).reshape(-1, count, at, 6)

    def pressure(self, faces: Faces) -> np.ndarray:
        """The forces of a unit pressure on faces, shape (cells, dofs of a cell)."""
        forces = np.zeros(self.cell_dofs.shape)
        for chosen, local, area in self.mesh.face_rules(faces):
            cells = faces.cell[chosen]
            swept = area * np.asarray(self._sweep(cells, local))[..., None]
            push = np.zeros((len(cells), self.mesh.cells.shape[1], len(self.axes)))
            push[..., : self.mesh.dim] = -self.mesh.shape(local)[0].T @ swept
            forces[cells, : self._nodal] += push.reshape(len(cells), -1)
        return forces
