"""Finds points in a curved mesh."""

from dataclasses import dataclass

import numpy as np

from .mesh import Mesh, invert

SLACK = 0.02  # of an element: its sides follow a circle only so closely
ITERATIONS = 12


@dataclass(frozen=True)
class Probe:
    """Points in a mesh: their elements, their shape functions, and whether each is inside."""

    elements: np.ndarray
    weights: np.ndarray  # of the element's nodes, for each point
    inside: np.ndarray

    def sample(self, values: np.ndarray) -> np.ndarray:
        """Interpolates values at each element's nodes (elements, nodes, n) to the points."""
        return (self.weights[:, None] @ values[self.elements])[:, 0]


class Locator:
    """A search for points in a mesh, by the elements' bounding boxes."""

    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh
        boxes = []
        for elements in mesh.batches():
            nodes = mesh.points[mesh.elements[elements].T]
            boxes.append([nodes.min(axis=0).T, nodes.max(axis=0).T])
        low, high = np.concatenate(boxes, axis=-1)
        self._low = low - 0.05 * (high - low)
        self._high = high + 0.05 * (high - low)

    def _candidates(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Returns each pair of a point and an element whose bounding box holds it."""
        is_near = np.ones(len(self.mesh.elements), dtype=bool)
        for low, high, along in zip(self._low, self._high, points.T, strict=True):
            is_near &= (low <= along.max()) & (high >= along.min())
        near = np.flatnonzero(is_near)
        low, high = self._low[:, near].T, self._high[:, near].T
        point, element = np.nonzero(
            ((low <= points[:, None]) & (high >= points[:, None])).all(axis=2)
        )
        return point, near[element]

    def _local(self, points: np.ndarray, elements: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Returns each point's local coordinates, by Newton's method, and its distance outside."""
        mesh = self.mesh
        nodes = mesh.points[mesh.elements[elements]] - points[:, None]
        local, step = np.full(points.shape, 0.5), np.zeros(points.shape)
        with np.errstate(all="ignore"):
            for iteration in range(ITERATIONS if len(points) else 0):
                values, derivatives = mesh.shape_at(local)
                inverse, _ = invert((derivatives.transpose(2, 0, 1) @ nodes).transpose(1, 2, 0))
                miss = (values[:, None] @ nodes)[:, 0]
                step = np.nan_to_num(np.einsum("jkp,pj->pk", inverse, miss), nan=1)
                local = (local - step).clip(-0.2, 1.2)
                # In a thin, curved element the first steps overshoot, though the point is inside.
                is_near = (abs(local - 0.5).max(axis=1) < 0.69) | (iteration < 3)
                if not (abs(step) > 1e-7)[is_near].any():
                    break
        return local, abs(local - 0.5).max(axis=1) - 0.5 + abs(step).max(axis=1)

    def probe(self, points: np.ndarray) -> Probe:
        """Locates points [mm] that lie near each other, such as those of a line."""
        point, element = self._candidates(points)
        local, outside = self._local(points[point], element)
        order = np.lexsort([outside, point])
        best = order[np.diff(point[order], prepend=-1) != 0]  # each point's least outside
        elements = np.zeros(len(points), int)
        elements[point[best]] = element[best]
        found = np.zeros(points.shape)
        found[point[best]] = local[best]
        inside = np.zeros(len(points), bool)
        inside[point[best]] = outside[best] < SLACK
        return Probe(elements, self.mesh.shape_at(found)[0], inside)
