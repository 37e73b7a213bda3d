"""Linearisation on rectangular planes that are parallel to z and made of cell faces.

Results are in each plane's own frame (t, n, z): t along its width and n normal to it.
"""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from ..fem.elastic import ElasticSolution
from ..fem.mesh import Mesh
from .linearise import Linearised
from .tensor import turned

TT, NN, ZZ, TN, NZ, TZ = range(6)


@dataclass(frozen=True)
class Planes:
    """Planes from z = 0 to `height`, each a whole cut through the metal, free at its edges."""

    middles: np.ndarray  # (planes, 2)
    angles: np.ndarray  # of t, from x
    width: float
    height: float

    def local(self, plane: np.ndarray, vectors: np.ndarray) -> np.ndarray:
        """Vectors (..., len(plane), 2 or 3) in their planes' frames."""
        c, s = np.cos(self.angles[plane]), np.sin(self.angles[plane])
        x, y, *rest = np.moveaxis(vectors, -1, 0)
        return np.stack([c * x + s * y, c * y - s * x, *rest], axis=-1)

    def locate(self, mesh: Mesh) -> np.ndarray:
        """The plane that each node lies on, or -1."""
        nearest = KDTree(self.middles).query(mesh.points[:, :2])[1]
        along, off = self.local(nearest, mesh.points[:, :2] - self.middles[nearest]).T
        z, slack = mesh.points[:, 2], 1e-6 * self.width
        on = (abs(off) < slack) & (abs(along) < self.width / 2 + slack)
        return np.where(on & (z >= 0) & (z <= self.height), nearest, -1)


def linearise_planes(solution: ElasticSolution, planes: Planes) -> Linearised:
    """Means over each plane, and bending from z = 0 to `height`; shape (cases, planes, 6).

    The stresses that act on a plane come from nodal forces, which are in equilibrium on any mesh.
    The others come from the strains in the plane, and Hooke's law with those stresses. Neither
    needs a slope across the plane, which is what a mesh gets least right.
    """
    mesh = solution.body.space.mesh
    plane_of = planes.locate(mesh)
    sampled, area = _sampled_moments(solution, planes, plane_of)
    carried = _force_moments(solution, planes, plane_of)
    moduli = solution.body.moduli[0]
    moments = sampled + (carried[..., 1:2] - sampled[..., NN, None]) * moduli[NN] / moduli[NN, NN]
    moments[..., [TN, NN, NZ]] = carried
    return Linearised(moments[0] / area[:, None], 3 * moments[1] / area[:, None])


def _sampled_moments(
    solution: ElasticSolution, planes: Planes, plane_of: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """∫σ dA and ∫σ ζ dA (2, cases, planes, 6), with ζ from -1 to 1, and ∫dA; summed over sides."""
    mesh = solution.body.space.mesh
    faces = mesh.faces_on(plane_of >= 0)
    face_plane = plane_of[mesh.face_nodes(faces)[:, 0]]
    moments = np.zeros((len(planes.angles), 2, len(solution.displacements), 6))
    area = np.zeros(len(planes.angles))
    for chosen, local, normals in mesh.face_rules(faces):
        cells, plane = faces.cell[chosen], face_plane[chosen]
        weight = np.linalg.norm(normals, axis=-1)
        depth = 2 * mesh.interpolate(mesh.points, cells, local)[..., 2] / planes.height - 1
        stress = turned(solution.stress(cells, local), planes.angles[plane, None])
        np.add.at(moments, plane, np.einsum("mfq,cfqs->fmcs", [weight, weight * depth], stress))
        np.add.at(area, plane, weight.sum(axis=1))
    return np.moveaxis(moments, 0, 2), area


def _force_moments(solution: ElasticSolution, planes: Planes, plane_of: np.ndarray) -> np.ndarray:
    """The same integrals of the traction (t, n, z), from the forces on the cells at each side."""
    mesh = solution.body.space.mesh
    cell, corner = np.nonzero(plane_of[mesh.cells] >= 0)
    node = mesh.cells[cell, corner]
    plane = plane_of[node]
    behind = -np.sign(planes.local(plane, mesh.centres[cell, :2] - planes.middles[plane])[:, 1])
    cases = len(solution.displacements)
    forces = solution.cell_forces.reshape(cases, len(mesh.cells), -1, 3)[:, cell, corner]
    depth = 2 * mesh.points[node, 2] / planes.height - 1
    moments = np.zeros((len(planes.angles), 2, cases, 3))
    shares = np.einsum("mf,cfs->fmcs", [behind, behind * depth], planes.local(plane, forces))
    np.add.at(moments, plane, shares)
    return np.moveaxis(moments, 0, 2)
