"""Extrusion and revolution of 9-node quadrilaterals into 20-node hexahedra."""

import numpy as np
import skfem
from scipy.spatial import KDTree

from ..errors import AnalysisError
from ..fem.mesh import Mesh
from .spacing import with_middles


def extrude(plan: Mesh, levels: np.ndarray, metal: np.ndarray | None = None) -> Mesh:
    """Returns a plane mesh extruded along z, with `levels` as the ends of the layers.

    `metal` (plane elements, layers) marks the elements to keep.
    """
    local = skfem.ElementHexS2.doflocs
    in_plan = (local[:, None, :2] == plan.reference.doflocs).all(axis=2).argmax(axis=1)
    z = with_middles(levels)
    if metal is None:
        metal = np.ones((len(plan.elements), len(levels) - 1), dtype=bool)
    element, layer = np.nonzero(metal)
    level = 2 * layer[:, None] + (2 * local[:, 2]).astype(int)
    points = np.column_stack([np.repeat(plan.points, len(z), axis=0), np.tile(z, len(plan.points))])
    return Mesh(points, plan.elements[element][:, in_plan].astype(int) * len(z) + level)


def revolve(section: Mesh, directions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Returns the points and elements of a section in radius and z, revolved about z.

    `directions` are unit vectors that run anticlockwise, for the ends and the middles of the
    elements in turn.
    """
    swept = extrude(section, np.arange(0.0, len(directions), 2))
    radius, z, step = swept.points.T
    # Radius, z and a clockwise turn are right-handed.
    plan = radius[:, None] * directions[::-1][np.rint(step).astype(int)]
    return np.column_stack([plan, z]), swept.elements


def with_rim(
    plate: Mesh, section: Mesh, directions: np.ndarray, thickness: float, tolerance: float
) -> Mesh:
    """Returns the plate's mesh, followed by a section that is revolved around its edge."""
    points, elements = revolve(section, directions)
    cut = section.points[:, 0].min()
    edge = np.flatnonzero(np.hypot(*plate.points[:, :2].T) > cut - tolerance)
    # A whole turn meets itself, so each node takes the lowest number at its position.
    known = np.vstack([plate.points[edge], points])
    numbers = np.concatenate([edge, len(plate.points) + np.arange(len(points))])
    first, second = KDTree(known).query_pairs(tolerance, output_type="ndarray").T
    z = plate.points[edge, 2]
    if not np.isin(np.flatnonzero((z >= 0) & (z <= thickness)), first).all():
        raise AnalysisError("The rim does not join the plate. Try another mesh.refinement.")
    np.minimum.at(numbers, second, numbers[first])
    joined = np.vstack([plate.elements, numbers[len(edge) :][elements]])
    return Mesh(np.vstack([plate.points, points]), joined)
