"""The nodes and shape functions of VTK's elements."""

from dataclasses import dataclass
from typing import Any

import numpy as np

# The linear element with the same corners, for VTK's types of quadratic element.
_LINEAR_TYPES = {22: 5, 34: 5, 23: 9, 28: 9, 24: 10, 25: 12, 29: 12, 26: 13, 32: 13, 27: 14}


@dataclass(frozen=True)
class ElementType:
    """One of VTK's types of cell. Its parametric coordinates run from 0 to 1."""

    number: int

    @property
    def linear(self) -> "ElementType":
        """The linear element type with the same corners."""
        return ElementType(_LINEAR_TYPES.get(self.number, self.number))

    @property
    def nodes(self) -> np.ndarray:
        """The nodes' parametric coordinates (nodes, 3). The corners come first."""
        return np.reshape(self._cell().GetParametricCoords(), (-1, 3))

    def shape_functions(self, points: np.ndarray) -> np.ndarray:
        """Returns the weights (points, nodes) at parametric coordinates (points, 3)."""
        cell = self._cell()
        weights = np.zeros((len(points), cell.GetNumberOfPoints()))
        for point, row in zip(points, weights, strict=True):
            cell.InterpolateFunctions(point.tolist(), row)
        return weights

    def connectivity(self, grid: Any) -> np.ndarray:
        """Returns the nodes (elements, nodes) of the grid's elements of this type."""
        starts = np.asarray(grid.GetCells().GetOffsetsArray())[:-1][grid.celltypes == self.number]
        return np.asarray(grid.cell_connectivity)[starts[:, None] + np.arange(len(self.nodes))]

    def _cell(self) -> Any:
        from vtkmodules.vtkCommonDataModel import vtkGenericCell

        return vtkGenericCell.InstantiateCell(self.number)
