"""Linearisation on planes that are parallel to z and made of element faces.

Results are in each plane's own frame (t, n, z): t along its width and n normal to it.
"""

import numpy as np
from scipy.spatial import KDTree

from ..fem.elastic import ElasticSolution
from ..fem.mesh import Mesh
from .linearise import Linearised
from .tensor import turned

TT, NN, ZZ, TN, NZ, TZ = range(6)


class Planes:
    """Classification planes, each a whole cut through the metal from z = 0 to `height` [mm].

    A plane is centred on its row of `middles` (planes, 2), and is no wider than its entry in
    `widths` [mm]. `angles` [rad] run from x to each plane's t.
    """

    def __init__(
        self, mesh: Mesh, middles: np.ndarray, angles: np.ndarray, widths: np.ndarray, height: float
    ) -> None:
        self.mesh = mesh
        self.middles = middles
        self.angles = angles
        self.height = height
        self.plane_of = self._find_planes(widths)  # for each node, or -1
        faces = mesh.faces_on(self.plane_of >= 0)
        is_in_one_plane = np.ptp(self.plane_of[mesh.face_nodes(faces)], axis=1) == 0
        self._faces = faces[is_in_one_plane]

    def _find_planes(self, widths: np.ndarray) -> np.ndarray:
        """Returns the index of the plane that each node lies on, or -1."""
        points, tree = self.mesh.points, KDTree(self.middles)
        plane_of = np.full(len(points), -1)
        unplaced = np.flatnonzero((points[:, 2] >= 0) & (points[:, 2] <= self.height))
        # Between holes of different sizes, a plane's end may be nearer another plane's middle.
        are_alike = np.ptp(widths) < 1e-6 * widths[0]
        nearest_tried = 1 if are_alike else min(len(widths), 6)
        for rank in range(1, nearest_tried + 1):
            plane = tree.query(points[unplaced, :2], [rank])[1][:, 0]
            from_middle = self.local(plane, points[unplaced, :2] - self.middles[plane])
            along, off = from_middle.T / widths[plane]
            is_on = (abs(off) < 1e-6) & (abs(along) < 0.5 + 1e-6)
            plane_of[unplaced[is_on]] = plane[is_on]
            unplaced = unplaced[~is_on]
        return plane_of

    def local(self, plane: np.ndarray, vectors: np.ndarray) -> np.ndarray:
        """Returns vectors (len(plane), 2 or 3) in the frames of their planes."""
        c, s = np.cos(self.angles[plane]), np.sin(self.angles[plane])
        x, y, *rest = vectors.T
        return np.stack([c * x + s * y, c * y - s * x, *rest], axis=-1)

    def linearise(self, solution: ElasticSolution) -> Linearised:
        """Returns the mean stress on each plane, and its bending from z = 0 to `height` [MPa].

        The stresses that act on a plane come from nodal forces, which are in equilibrium on any
        mesh. The others come from the strains in the plane, and Hooke's law with those stresses.
        Neither needs a gradient across the plane, which is the least accurate on a mesh.
        """
        sampled, section = self._sampled_moments(solution)
        from_forces = self._force_moments(solution)
        # With the strains in the plane held, a change of the normal stress changes the others too.
        moduli = solution.body.moduli[0]
        normal_change = from_forces[..., NN, None] - sampled[..., NN, None]
        moments = sampled + normal_change * moduli[NN] / moduli[NN, NN]
        moments[..., [TN, NN, NZ]] = from_forces
        return Linearised.from_moments(moments, section)

    def _sampled_moments(self, solution: ElasticSolution) -> tuple[np.ndarray, np.ndarray]:
        """Returns the moments of the stress and of the area, summed over each plane's two sides."""
        mesh, faces = self.mesh, self._faces
        face_plane = self.plane_of[mesh.face_nodes(faces)[:, 0]]
        moments = np.zeros((len(self.angles), 2, 6))
        section = np.zeros((len(self.angles), 3))
        for chosen, local, normals in mesh.face_rules(faces):
            elements, plane = faces.element[chosen], face_plane[chosen]
            depth = 2 * mesh.interpolate(mesh.points, elements, local)[..., 2] / self.height - 1
            areas = np.linalg.norm(normals, axis=-1)
            powers = areas[:, None] * depth[:, None] ** np.arange(3)[:, None]
            stress = turned(solution.stress(elements, local), self.angles[plane, None])
            np.add.at(moments, plane, powers[:, :2] @ stress)
            np.add.at(section, plane, powers.sum(axis=2))
        return moments.swapaxes(0, 1), section.T

    def _force_moments(self, solution: ElasticSolution) -> np.ndarray:
        """Returns the moments of the traction (t, n, z), from the nodal forces on both sides."""
        mesh = self.mesh
        element, corner = np.nonzero(self.plane_of[mesh.elements] >= 0)
        node = mesh.elements[element, corner]
        plane = self.plane_of[node]
        to_element = self.local(plane, mesh.centres[element, :2] - self.middles[plane])
        sign = -np.sign(to_element[:, NN])  # tension pulls an element behind the plane along n
        on_nodes = solution.element_forces.reshape(len(mesh.elements), -1, 3)[element, corner]
        forces = self.local(plane, on_nodes)
        depth = 2 * mesh.points[node, 2] / self.height - 1
        weights = np.column_stack([sign, sign * depth])
        moments = np.zeros((len(self.angles), 2, 3))
        np.add.at(moments, plane, weights[..., None] * forces[:, None])
        return moments.swapaxes(0, 1)
