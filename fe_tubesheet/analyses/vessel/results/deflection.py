"""The deflection of a vessel's plate, at mid-thickness."""

import numpy as np

from ..model import Vessel
from ..stresses import Deflection


def gauge_nodes(vessel: Vessel) -> tuple[np.ndarray, np.ndarray]:
    """Returns the nodes at mid-thickness that are nearest the axis, and those on the edge."""
    middle = vessel.surfaces.middle
    slack = 1e-6 * vessel.sheet.plate.outer_diameter
    radius = np.hypot(*vessel.space.points[middle, :2].T)
    return middle[radius < radius.min() + slack], middle[radius > radius.max() - slack]


def displacement_from_support(vessel: Vessel, solved: np.ndarray) -> np.ndarray:
    """Returns the displacement [mm], shape (nodes, 3).

    With no support, it is measured from the plate's edge.
    """
    displacement = vessel.space.nodal(solved)
    if vessel.sheet.support.at == "none":
        _, edge = gauge_nodes(vessel)
        displacement[:, 2] -= displacement[edge, 2].mean()
    return displacement


def deflection(vessel: Vessel, displacement: np.ndarray) -> Deflection:
    sheet, middle = vessel.sheet, vessel.surfaces.middle
    points, axial = vessel.space.points[middle, :2], displacement[middle, 2]
    radius = np.hypot(*points.T)
    slack = 1e-6 * sheet.plate.outer_diameter
    nearest_axis, _ = gauge_nodes(vessel)
    centre = displacement[nearest_axis, 2].mean()
    bore = axial[abs(radius - sheet.bore_radius("channel")) < slack].mean()

    # A whole plate has no row of nodes on any ray, so it takes the nearest at each radius.
    whole = vessel.solid and not vessel.sector.mirrors
    ring = (radius / (sheet.pattern.pitch / 3 if whole else slack)).astype(int)
    turn = abs(np.angle((points @ [1, 1j]) * np.exp(-1j * vessel.sector.start)))
    order = np.lexsort([turn, ring])
    on_ray = order[np.diff(ring[order], prepend=-1) != 0]
    if vessel.sector.mirrors:
        on_ray = on_ray[(turn * radius)[on_ray] < slack]
    curve = {"radius": radius[on_ray], "deflection": axial[on_ray]}
    return Deflection(float(centre), float(centre - bore), float(abs(displacement).max()), curve)
