"""The part of a unit cell that is solved, with the mirror images that make up the rest.

A pattern with no lanes has mirror planes along x and y, so a quarter of a hole's cell represents
it. A pattern with lanes is kept whole, and has only one image.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from ...fem.mesh import Mesh
from ...model.perforation.pattern import Pattern
from ..session import REVERSED, Patch, weld
from .cell import CLOSE, cell_wedge, hole_cell, mesh_repeat, repeat_vectors

QUARTERS = np.array([[1, 1], [-1, 1], [1, -1], [-1, -1]])


@dataclass(frozen=True)
class FoldedCell:
    """A mesh of part of a unit cell, with its mirror images and its periodic pairs of nodes."""

    mesh: Mesh
    images: np.ndarray  # (images, 2): the signs of x and y in each image
    meetings: np.ndarray  # (3, n): a node, and an image of a node that is a whole repeat from it

    def ties(self, signs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Returns each node's master node, and the multiple of the master's value that it takes.

        The field is periodic, and has the given `signs` in the images. The multiple is 0 where the
        field must vanish.
        """
        node, image, other = self.meetings
        master = np.arange(len(self.mesh.points))
        np.minimum.at(master, node, other)
        multiple, follows = np.ones(len(master)), other == master[node]
        multiple[node[follows]] = signs[image[follows]]
        multiple[node[(node == other) & (signs[image] < 0)]] = 0
        if signs.min() > 0:  # nothing else keeps the cell from drifting
            multiple[master == 0] = 0
        return master, multiple

    @cached_property
    def whole_nodes(self) -> np.ndarray:
        """The whole cell's number for each node of each image. Nodes on a mirror are shared."""
        points = self.mesh.points
        is_moved = (self.images[:, None] < 0) & (abs(points) > CLOSE * abs(points).max())
        keys = is_moved @ [1, 2] * len(points) + np.arange(len(points))
        return (np.cumsum(np.bincount(keys.ravel()) > 0) - 1)[keys]

    @cached_property
    def sources(self) -> tuple[np.ndarray, np.ndarray]:
        """The image and the node that each node of the whole cell comes from."""
        return np.divmod(np.unique(self.whole_nodes, return_index=True)[1], len(self.mesh.points))

    @cached_property
    def whole_points(self) -> np.ndarray:
        image, node = self.sources
        return np.column_stack([self.images[image] * self.mesh.points[node], np.zeros(len(node))])

    @cached_property
    def whole_elements(self) -> np.ndarray:
        elements = self.whole_nodes[:, self.mesh.elements]
        is_mirrored = self.images.prod(axis=1) < 0
        elements[is_mirrored] = elements[is_mirrored][..., REVERSED]  # keeps them anticlockwise
        return elements.reshape(-1, 9)


def _periodic_pairs(pattern: Pattern, mesh: Mesh, images: np.ndarray) -> np.ndarray:
    """Returns the pairs (3, n) of boundary nodes that are a whole repeat apart.

    The rows are a node, an image, and the other node, which lies in that image.
    """
    edge = np.unique(mesh.face_nodes(mesh.outside))
    periods = repeat_vectors(pattern)
    box = np.hypot(*periods.T)
    fractions = (images[:, None] * mesh.points[edge]) @ np.linalg.inv(periods)
    positions = (
        (fractions + 100) % 1 * box
    )  # the remainder of a tiny negative number would round to 1
    pairs = KDTree(positions[0], boxsize=box).sparse_distance_matrix(
        KDTree(positions.reshape(-1, 2), boxsize=box), CLOSE * pattern.pitch, output_type="ndarray"
    )
    image, other = np.divmod(pairs["j"], len(edge))
    return np.array([edge[pairs["i"]], image, edge[other]])


def mesh_folded_cell(pattern: Pattern, refinement: float) -> FoldedCell:
    """Returns a quarter of the pattern's cell, or the whole repeat if the pattern has lanes."""
    wedge = cell_wedge(pattern, refinement)
    if pattern.omit:
        mesh, images = mesh_repeat(pattern, wedge), QUARTERS[:1]
        return FoldedCell(mesh, images, _periodic_pairs(pattern, mesh, images))
    nodes = hole_cell(pattern, wedge).nodes
    mesh = weld([Patch(nodes[(nodes[:, 8] > 0).all(axis=1)])], CLOSE * pattern.pitch).checked()
    return FoldedCell(mesh, QUARTERS, _periodic_pairs(pattern, mesh, QUARTERS))
