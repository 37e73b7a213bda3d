"""Stresses at the midside nodes of quadratic elements, where a program wrote only the corners'."""

from pathlib import Path
from typing import Any

import numpy as np

from ..request import warning
from .elements import ElementType

PLACEHOLDER = 1e29  # some programs write a value above this for "no result"
NEGLIGIBLE = 1e-3  # of the largest stress
# VTK's linear and quadratic pyramids have different parametric coordinates.
_QUADRATIC_PYRAMID = 27
_PYRAMID_EDGES = np.eye(5)[[[0, 1, 2, 3, 0, 1, 2, 3], [1, 2, 3, 0, 4, 4, 4, 4]]].mean(axis=0)


def fill_midside_nodes(grid: Any, path: Path) -> list[str]:
    """Interpolates the missing nodal stresses of `grid` from the corners, and returns notes.

    A node has no stress if it holds NaN or a huge placeholder. It may also hold one value, such
    as 0, in all six components. A real stress can do that too, so such a node is filled only
    where most of its element's midside nodes are alike.
    """
    stress = np.array(grid.point_data["stress"])
    absent: np.ndarray = ~np.all(abs(stress) < PLACEHOLDER, axis=1)
    stress[absent] = np.nan
    is_blank = absent | (np.ptp(stress, axis=1) == 0)
    tolerance = NEGLIGIBLE * abs(stress[~absent]).max(initial=0)
    filled, doubtful = np.zeros((2, len(stress)), dtype=bool)

    for element in map(ElementType, np.unique(grid.celltypes).tolist()):
        if element.linear == element:
            continue
        count = len(element.linear.nodes)
        corners, midside = np.split(element.connectivity(grid), [count], axis=1)
        weights = element.linear.shape_functions(element.nodes[count:])
        if element.number == _QUADRATIC_PYRAMID:
            weights = _PYRAMID_EDGES
        incomplete = is_blank[midside].any(axis=1) & ~absent[corners].any(axis=1)
        corners, midside = corners[incomplete], midside[incomplete]
        interpolated = weights @ stress[corners]
        differs = is_blank[midside] & ~(abs(interpolated - stress[midside]) <= tolerance).all(
            axis=-1
        )
        mostly_blank = is_blank[midside].mean(axis=1, keepdims=True) > 0.5
        missing = is_blank[midside] & (absent[midside] | mostly_blank)
        stress[midside[missing]] = interpolated[missing]
        filled[midside[missing & differs]] = True
        doubtful[midside[differs]] = True

    grid.point_data["stress"] = stress
    notes = []
    if filled.any():
        notes.append(
            f"The file has no stress at {filled.sum()} midside nodes, so it is interpolated "
            "from the corners there."
        )
    if count := int((doubtful & ~filled).sum()):
        notes.append(
            warning(
                f"{path}: {count} nodes between corners have a stress of 0, or one value in every "
                "component, unlike those corners. If the program wrote no stress there, the "
                "result is wrong. Export the stresses at all nodes, or at the corners only."
            )
        )
    return notes
