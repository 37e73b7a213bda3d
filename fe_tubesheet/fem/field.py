"""Results at the nodes of a mesh, ready to write or to show."""

from dataclasses import dataclass, field

import meshio
import numpy as np

from .mesh import Mesh

_CORNERS = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
_SIDES = (_CORNERS + np.roll(_CORNERS, -1, axis=0)) / 2
# The local positions of the nodes of VTK's quadratic hexahedron.
_VTK_HEXAHEDRON = np.array(
    [
        [*point, z]
        for ring, z in ((_CORNERS, 0), (_CORNERS, 1), (_SIDES, 0), (_SIDES, 1), (_CORNERS, 0.5))
        for point in ring
    ]
)


def vtk_cells(mesh: Mesh, cells: np.ndarray) -> tuple[str, np.ndarray]:
    """meshio's name for the mesh's cells, and `cells` with their nodes in its order."""
    if mesh.dim == 2:
        return "quad9", cells
    order = (_VTK_HEXAHEDRON[:, None] == mesh.element.doflocs).all(axis=2).argmax(axis=1)
    return "hexahedron20", cells[:, order]


def average(cells: np.ndarray, values: np.ndarray) -> np.ndarray:
    """From values at each cell's nodes (cells, nodes of a cell, n) to their mean at each node."""
    nodes = cells.ravel()
    sums = [np.bincount(nodes, column) for column in values.reshape(len(nodes), -1).T]
    return np.column_stack(sums) / np.bincount(nodes)[:, None]


@dataclass(frozen=True)
class Field:
    """Displacement and stress. A node between two materials stands twice, once for each."""

    points: np.ndarray
    cell_type: str
    cells: np.ndarray
    displacement: np.ndarray
    stress: np.ndarray
    cell_data: dict[str, np.ndarray] = field(default_factory=dict)
    # What the mesh stands for: `axisymmetric`, or a `sector_angle` in degrees between two mirrors.
    symmetry: dict[str, float] = field(default_factory=dict)

    @classmethod
    def averaged(
        cls,
        mesh: Mesh,
        points: np.ndarray,
        material: np.ndarray,
        displacement: np.ndarray,
        cell_stress: np.ndarray,
        cell_data: dict[str, np.ndarray] | None = None,
        **symmetry: float,
    ) -> "Field":
        keys, split = np.unique(material[:, None] * len(points) + mesh.cells, return_inverse=True)
        node, cells = keys % len(points), split.reshape(mesh.cells.shape)
        stress = average(cells, cell_stress)
        shape = vtk_cells(mesh, cells)
        return cls(points[node], *shape, displacement[node], stress, cell_data or {}, symmetry)

    def to_meshio(self, **more_point_data: np.ndarray) -> meshio.Mesh:
        point_data = {"displacement": self.displacement, "stress": self.stress} | more_point_data
        return meshio.Mesh(
            self.points,
            [(self.cell_type, self.cells.astype(np.int32))],
            point_data={name: values.astype(np.float32) for name, values in point_data.items()},
            cell_data={name: [data.astype(np.float32)] for name, data in self.cell_data.items()},
        )
