"""Results at the nodes of a mesh, ready to write or to show."""

from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from .mesh import Mesh
from .space import Space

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


def vtk_cells(mesh: Mesh, elements: np.ndarray) -> tuple[str, np.ndarray]:
    """Returns meshio's name for the mesh's elements, and `elements` in its order of nodes."""
    if mesh.dim == 2:
        return "quad9", elements
    order = (_VTK_HEXAHEDRON[:, None] == mesh.reference.doflocs).all(axis=2).argmax(axis=1)
    return "hexahedron20", elements[:, order]


def average(elements: np.ndarray, values: np.ndarray, count: int = 0) -> np.ndarray:
    """Returns the mean at each node of values at each element's nodes (elements, nodes, n).

    The result has at least `count` rows. A node that is in none of the elements has zeros.
    """
    nodes = elements.ravel()
    owners = np.bincount(nodes, minlength=count).clip(1)
    entries = np.ones(len(nodes)), nodes, np.arange(len(nodes) + 1)
    gather = sparse.csc_array(entries, shape=(len(owners), len(nodes)))
    return gather @ values.reshape(len(nodes), -1) / owners[:, None]


@dataclass(frozen=True)
class Field:
    """Displacement [mm] and stress [MPa] at the nodes of a mesh.

    A node between two materials appears twice, once for each.
    """

    points: np.ndarray
    cell_type: str
    cells: np.ndarray  # the elements, by the name that a VTK file has for them
    displacement: np.ndarray
    stress: np.ndarray
    point_data: dict[str, np.ndarray] = field(default_factory=dict)
    cell_data: dict[str, np.ndarray] = field(default_factory=dict)
    # What the mesh stands for: `axisymmetric`, or a `sector_angle` from a `sector_start` [°].
    symmetry: dict[str, float] = field(default_factory=dict)


class Canvas:
    """A mesh that is split between its materials, on which element values become fields.

    Values are never averaged across materials.
    """

    def __init__(self, space: Space, material: np.ndarray | None = None, **symmetry: float) -> None:
        mesh, count = space.mesh, len(space.mesh.points)
        self.node, self.elements = np.arange(count), mesh.elements
        if material is not None and np.ptp(material):
            keys, split = np.unique(material[:, None] * count + mesh.elements, return_inverse=True)
            self.node = keys % count
            self.elements = split.reshape(mesh.elements.shape)
        self._shape = space.points[self.node], *vtk_cells(mesh, self.elements)
        self._symmetry = symmetry

    def at_nodes(self, values: np.ndarray) -> np.ndarray:
        """Averages values at each element's nodes (elements, nodes, n) within each material."""
        return average(self.elements, values)

    def field(
        self, displacement: np.ndarray, element_stress: np.ndarray, **scalars: np.ndarray
    ) -> Field:
        return self.of_nodes(displacement, self.at_nodes(element_stress), **scalars)

    def of_nodes(
        self, displacement: np.ndarray, stress: np.ndarray, **scalars: np.ndarray
    ) -> Field:
        """Returns the field of a stress that is already at this canvas's nodes."""
        return Field(
            *self._shape,
            displacement[self.node],
            stress,
            {name: self.at_nodes(values)[:, 0] for name, values in scalars.items()},
            symmetry=self._symmetry,
        )
