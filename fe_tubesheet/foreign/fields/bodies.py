"""Checks that a section has one stress at each point, as it does inside one body.

VTK gives the stress of whichever element it finds first. Here we look at all the elements that
contain a point.
"""

from typing import Any

import numpy as np

from ...errors import InputError
from ..request import warning

MOST_POINTS = 200
# A section runs along a boundary, and does not just cross it, if this fraction of it lies there.
BOUNDARY_FRACTION = 0.05
# Limits on the jump in stress across a boundary, as fractions of the section's largest stress.
WARNED_JUMP, REFUSED_JUMP = 0.02, 0.25


def check_bodies(grid: Any, points: np.ndarray, length: float, subject: str) -> list[str]:
    """Returns warnings, which start with `subject`, where the section's stress is ambiguous.

    Raises an InputError if the section lies between two very different stresses.
    """
    points = points[:: len(points) // MOST_POINTS | 1]  # an odd step reaches all of a plane
    tolerance = 1e-6 * length
    cells, stresses = _containing_cells(grid, points, tolerance)
    if not cells:
        return []
    in_cells = "stress" in grid.cell_data
    notes = []
    if in_cells:
        notes.append(
            warning(
                f"{subject} has only one stress for each element, so its bending and its peak "
                "are too low. Pure bending over n elements loses 1/n² of itself. "
                "Export the stresses at the nodes."
            )
        )
    largest = max(abs(found).max() for found in stresses)
    jumps = np.array([np.ptp(found, axis=0).max() for found in stresses])
    if np.mean(jumps > WARNED_JUMP * largest) > BOUNDARY_FRACTION:
        text = (
            f"{subject} lies where two bodies or unaveraged elements touch, and their stresses "
            f"differ by up to {jumps.max():.5g}. Move it a little into the one that you mean."
        )
        if not in_cells and np.mean(jumps > REFUSED_JUMP * largest) > BOUNDARY_FRACTION:
            raise InputError(text)
        notes.append(warning(text))
    elif _count_bodies(grid, cells) > 1:
        notes.append(
            warning(
                f"{subject} runs through parts of the mesh that share no nodes, and they are "
                "linearised as one wall. If they are separate bodies, give each its own section."
            )
        )
    return notes


def _containing_cells(
    grid: Any, points: np.ndarray, tolerance: float
) -> tuple[set[int], list[np.ndarray]]:
    """Returns the cells that contain the points, and the stresses (cells, 6) at each point.

    A point outside the mesh is left out.
    """
    from vtkmodules.vtkCommonCore import reference, vtkIdList
    from vtkmodules.vtkCommonDataModel import vtkCellLocator

    locator, near = vtkCellLocator(), vtkIdList()
    locator.SetDataSet(grid)
    locator.BuildLocator()
    in_cells = "stress" in grid.cell_data
    values = np.asarray(grid["stress"])
    cells, stresses = set(), []
    for point in points:
        box = np.column_stack([point - tolerance, point + tolerance]).ravel()
        locator.FindCellsWithinBounds(box.tolist(), near)
        found = []
        for number in map(near.GetId, range(near.GetNumberOfIds())):
            cell = grid.GetCell(number)
            bounds = cell.GetBounds()
            if any(bounds[k] > box[k + 1] or bounds[k + 1] < box[k] for k in (0, 2, 4)):
                continue
            weights = [0.0] * cell.GetNumberOfPoints()
            gap_squared: Any = reference(0.0)
            inside = cell.EvaluatePosition(
                point, [0.0] * 3, reference(0), [0.0] * 3, gap_squared, weights
            )
            if inside != 1 or float(gap_squared) > tolerance**2:
                continue
            nodes = [cell.GetPointId(k) for k in range(len(weights))]
            stress = values[number] if in_cells else np.array(weights) @ values[nodes]
            if np.isfinite(stress).all():
                cells.add(number)
                found.append(stress)
        if found:
            stresses.append(np.array(found))
    return cells, stresses


def _count_bodies(grid: Any, cells: set[int]) -> int:
    """Returns the number of bodies among the cells. Those joined near the section are one."""
    crossed = np.array(sorted(cells))
    nearby = np.union1d(grid.find_cells_within_bounds(grid.extract_cells(crossed).bounds), crossed)
    part = grid.extract_cells(nearby)
    part.clear_data()
    part.cell_data["crossed"] = np.isin(nearby, crossed).astype(np.int8)
    regions = part.connectivity().cell_data
    return len(np.unique(regions["RegionId"][regions["crossed"] == 1]))
