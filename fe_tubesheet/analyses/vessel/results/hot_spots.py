"""The points on each fillet and relief groove at which the total stress is kept."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from ....fem.field import average
from ....meshing.outline.profile import Profile
from ..model import Vessel
from ..stresses import HotSpot, PointStresses


class CurvedSurfaces:
    """The nodes of the fillets and grooves, each tied to the nearest of the lines at their toes.

    `ends` are those lines' ends, shape (lines, 2, 3), and `numbers` their places among all lines.
    """

    def __init__(self, vessel: Vessel, ends: np.ndarray, numbers: np.ndarray) -> None:
        self._vessel = vessel
        mesh = vessel.space.mesh
        self._nodes = {
            place: np.unique(mesh.face_nodes(faces), return_inverse=True)
            for place, faces in vessel.surfaces.curves.items()
        }
        nodes = [on_curve for on_curve, _ in self._nodes.values()]
        self._lines = np.empty(0, dtype=int)
        if nodes:
            points = vessel.space.points[np.concatenate(nodes)]
            self._lines = numbers[KDTree(ends.reshape(-1, 3)).query(points)[1] // 2]

    def hot_spots(self, first: int) -> Iterator[HotSpot]:
        """Yields each curved surface, with points numbered from `first`, and each sharp corner."""
        sheet = self._vessel.sheet
        for place, (nodes, _) in self._nodes.items():
            yield HotSpot(place, first + np.arange(len(nodes)), self._vessel.space.points[nodes])
            first += len(nodes)
        for name in sheet.cylinders:
            for corner, (radius, height) in sheet.sharp_corners(name).items():
                at = np.array([[radius, 0, Profile(sheet, 1).z_of(name, height)]])
                yield HotSpot(f"{name} {corner}", np.empty(0, dtype=int), at)
        solid = self._vessel.solid
        for strip in solid.grooves.strips[:1] if solid else ():
            edge = strip.at(float(np.clip(0, strip.start, strip.end)), strip.width / 2)
            at = np.array([[*edge, sheet.plate.groove]])
            yield HotSpot("pass groove's corners", np.empty(0, dtype=int), at)

    def read(self, element_stress: np.ndarray) -> PointStresses:
        """Returns the stress at the nodes in x, y and z [MPa], from the surface's elements."""
        mesh, stresses = self._vessel.space.mesh, [np.empty((0, 6))]
        for place, faces in self._vessel.surfaces.curves.items():
            on_faces = element_stress[faces.element[:, None], mesh.side_nodes[faces.side]]
            stresses.append(average(self._nodes[place][1], on_faces))
        return PointStresses(self._lines, np.vstack(stresses))
