"""From a plan of 9-node quadrilaterals to 20-node hexahedra."""

import numpy as np
import skfem

from ..fem.mesh import Mesh
from .spacing import with_middles


def extrude(plan: Mesh, levels: np.ndarray, metal: np.ndarray | None = None) -> Mesh:
    """`levels` are the layers' ends along z. `metal` (plan cells, layers) marks those to keep."""
    local = skfem.ElementHexS2.doflocs
    in_plan = (local[:, None, :2] == plan.element.doflocs).all(axis=2).argmax(axis=1)
    z = with_middles(levels)
    if metal is None:
        metal = np.ones((len(plan.cells), len(levels) - 1), dtype=bool)
    cell, layer = np.nonzero(metal)
    level = 2 * layer[:, None] + (2 * local[:, 2]).astype(int)
    points = np.column_stack([np.repeat(plan.points, len(z), axis=0), np.tile(z, len(plan.points))])
    return Mesh(points, plan.cells[cell][:, in_plan].astype(int) * len(z) + level)
