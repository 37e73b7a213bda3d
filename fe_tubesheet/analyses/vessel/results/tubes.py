"""The axial load of each tube, and the rotation that the plate gives its end."""

import numpy as np
from scipy import sparse

from ....fem.solution import ElasticSolution
from ....meshing.sector import ligament_graph_of
from ..loads.loading import Action, tube_growth, unequal_passes
from ..model import Vessel
from .scatter import interpolation
from ..stresses import SectorTubes


def sector_tubes(vessel: Vessel) -> SectorTubes | None:
    sheet = vessel.sheet
    if not (sheet.exchanger and sheet.tubes):
        return None
    graph = vessel.solid.plan.graph if vessel.solid else ligament_graph_of(sheet)
    shares = graph.hole_shares
    order = np.argsort(sheet.holes.radii.round(6), kind="stable")
    holes = order[shares[order] > 0]
    copies = np.rint(shares[holes] * graph.sector.copies).astype(int)
    centres = graph.centres[holes] * sheet.pattern.pitch
    mean_image = graph.sector.images().mean(axis=0) if vessel.solid else None
    return SectorTubes(holes, centres, copies, mean_image)


def tube_loads(vessel: Vessel, tubes: SectorTubes, action: Action, ends: np.ndarray) -> np.ndarray:
    """Returns each tube's tension [N], from the axial displacement of its end [mm]."""
    stretch = -ends
    middle = vessel.sheet.thickness / 2
    if passes := unequal_passes(vessel, action.case):
        growths = [tube_growth(vessel, action, middle, n) for n in range(len(passes.names))]
        stretch -= np.array(growths)[passes.of_holes[tubes.holes]]
    else:
        stretch -= tube_growth(vessel, action, middle)
    from_pressure = vessel.bundle.tension(action.case)[tubes.holes]
    return from_pressure + vessel.tube_stiffness[tubes.holes] * stretch


class TubeEnds:
    """A reader of the displacement and the rotation of each of the sector's tube ends."""

    def __init__(self, vessel: Vessel, tubes: SectorTubes) -> None:
        self._vessel, self._tubes = vessel, tubes
        sheet, points = vessel.sheet, vessel.space.points
        self._faces = [
            np.flatnonzero(abs(points[:, 2] - level) < 1e-9 * sheet.thickness)
            for level in (0.0, sheet.thickness)
        ]
        if vessel.solid:
            self._from_walls = _wall_means(vessel)[tubes.holes]
            self._in_core = vessel.core_holes[tubes.holes]
            middle, pitch = points[vessel.surfaces.middle, :2], sheet.pattern.pitch
            self._from_middle = interpolation(middle, tubes.centres[self._in_core], pitch / 2)
            self._from_faces = [
                interpolation(points[face, :2], tubes.centres, 0.8 * pitch) for face in self._faces
            ]

    def axial(self, solution: ElasticSolution) -> np.ndarray:
        """Returns each end's axial displacement [mm].

        That is the mean over a real hole's wall, or the value at mid-thickness of an equivalent
        solid.
        """
        vessel, middle = self._vessel, self._vessel.surfaces.middle
        axial = vessel.space.nodal(solution.displacement)[:, 2]
        if not vessel.solid:
            return self._by_radius(middle, axial)
        moved = self._from_walls @ axial
        moved[self._in_core] = self._from_middle @ axial[middle]
        return moved

    def turns(self, solution: ElasticSolution) -> np.ndarray:
        """Returns the tilt of each hole's axis towards x and y [radians], shape (tubes, 2).

        A hole turns with the plate's section. In a thick plate that is less than its slope.
        """
        vessel, centres = self._vessel, self._tubes.centres
        moved = vessel.space.nodal(solution.displacement)
        if vessel.solid:
            pairs = zip(self._from_faces, self._faces, strict=True)
            first, second = (at_tubes @ moved[face, :2] for at_tubes, face in pairs)
        else:
            radii = np.hypot(*centres.T)[:, None]
            outward = centres / np.where(radii > 0, radii, 1)
            first, second = (
                outward * self._by_radius(face, moved[:, 0])[:, None] for face in self._faces
            )
        return (second - first) / vessel.sheet.thickness

    def _by_radius(self, nodes: np.ndarray, values: np.ndarray) -> np.ndarray:
        """Returns values at each tube, interpolated along a row of a section's nodes."""
        radius = self._vessel.space.points[:, 0]
        nodes = nodes[np.argsort(radius[nodes])]
        return np.interp(np.hypot(*self._tubes.centres.T), radius[nodes], values[nodes])


def _wall_means(vessel: Vessel) -> sparse.csr_array:
    """Returns the matrix from values at the nodes to their mean over each hole's wall."""
    (elements, moments), hole = vessel.tube_moments[0], vessel.gripping
    mesh = vessel.space.mesh
    weights = moments[..., 0]
    count = len(vessel.sheet.holes)
    weights = weights / np.bincount(hole, weights.sum(axis=1), count)[hole, None]
    places = np.repeat(hole, weights.shape[1]), mesh.elements[elements].ravel()
    return sparse.csr_array((weights.ravel(), places), (count, len(mesh.points)))
