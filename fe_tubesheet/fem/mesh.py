"""Curved quadratic meshes: 9-node quadrilaterals and 20-node hexahedra."""

import copy
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import skfem
from skfem.quadrature import get_quadrature

from ..errors import AnalysisError

QUADRATURE_ORDER = 5  # three Gauss points in each direction
BATCH = 192  # elements at a time, so that a batch's arrays stay in the processor's cache

Elements = np.ndarray | slice


@dataclass(repr=False)
class _MeshHex20(skfem.MeshHex1):
    elem: type = skfem.ElementHexS2


@dataclass(frozen=True)
class Faces:
    """A set of element sides: each one's element, and its side in scikit-fem's order."""

    element: np.ndarray
    side: np.ndarray

    def __getitem__(self, chosen: np.ndarray) -> "Faces":
        return Faces(self.element[chosen], self.side[chosen])


def invert(m: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Returns the inverses and determinants of matrices (2, 2, ...) or (3, 3, ...).

    These closed forms are faster than LAPACK for many small matrices.
    """
    if len(m) == 2:
        adjugate = np.array([[m[1, 1], -m[0, 1]], [-m[1, 0], m[0, 0]]])
    else:
        others = ((1, 2), (2, 0), (0, 1))
        adjugate = np.array(
            [[m[i, k] * m[j, n] - m[i, n] * m[j, k] for i, j in others] for k, n in others]
        )
    determinant = (m[0] * adjugate[:, 0]).sum(axis=0)
    return adjugate / determinant, determinant


def in_batches(elements: np.ndarray, size: int = BATCH) -> list[np.ndarray]:
    """Splits an array of element numbers into batches of at most `size`."""
    return np.split(elements, range(size, len(elements), size)) if len(elements) else []


@cache
def _reference_element(dim: int) -> skfem.Element:
    return skfem.ElementQuad2() if dim == 2 else skfem.ElementHexS2()


def _monomials(local: np.ndarray) -> np.ndarray:
    """Returns the products of each coordinate's powers up to 2, shape (at, 3 ** dim)."""
    terms = np.ones((len(local), 1))
    for coordinate in local.T:
        powers = (coordinate[:, None] - 0.5) ** np.arange(3)
        terms = (terms[:, :, None] * powers[:, None]).reshape(len(local), 3 * terms.shape[1])
    return terms


@cache
def _polynomials(dim: int) -> np.ndarray:
    """Returns the coefficients of scikit-fem's shape functions, and then of their derivatives.

    The shape is (1 + dim, monomials, nodes). They are far faster to evaluate in this form.
    """
    grid = np.indices([3] * dim).reshape(dim, -1) / 2
    reference = _reference_element(dim)
    at_grid = [np.vstack(reference.lbasis(grid, i)) for i in range(len(reference.doflocs))]
    # The coefficients are simple fractions, and rounding makes them exact.
    return np.linalg.solve(_monomials(grid.T), np.stack(at_grid, axis=-1)).round(9)


def _numbered(elements: np.ndarray, dim: int) -> np.ndarray:
    """Renumbers the nodes as scikit-fem does: corners, then edges, then centres."""
    shape = _reference_element(dim).refdom
    is_corner = np.bincount(elements[:, : shape.nnodes].ravel()) > 0
    corners = (np.cumsum(is_corner) - 1)[elements[:, : shape.nnodes]]
    count = int(is_corner.sum())
    first, second = (corners[:, ends] for ends in np.transpose(shape.edges or shape.facets))
    keys = np.minimum(first, second) * count + np.maximum(first, second)
    edges = count + np.unique(keys, return_inverse=True)[1].reshape(keys.shape)
    middles = edges.max() + 1 + np.arange(len(elements))
    return np.column_stack([corners, edges, middles][: 3 if dim == 2 else 2]).astype(np.int32)


class Mesh:
    """A mesh of quadratic elements [mm], whose geometry is evaluated in batches.

    `elements` (elements, nodes) lists nodes in the order of scikit-fem's element. The elements keep
    their order. The nodes are renumbered as scikit-fem would number them, so that this mesh and its
    `skfem` twin share every array of nodal values. Local coordinates run from 0 to 1.
    """

    def __init__(self, points: np.ndarray, elements: np.ndarray) -> None:
        self.dim: int = points.shape[1]
        self.reference = _reference_element(self.dim)
        self.elements: np.ndarray = _numbered(elements, self.dim)
        given = np.empty(self.elements.max() + 1, dtype=int)
        given[self.elements] = elements
        self.points: np.ndarray = np.asarray(points[given], dtype=float)
        gauss, self.gauss_weights = get_quadrature(self.reference.refdom, QUADRATURE_ORDER)
        self.gauss_points: np.ndarray = gauss.T
        self._shapes: dict[bytes, tuple[np.ndarray, np.ndarray]] = {}

    @cached_property
    def skfem(self) -> "skfem.Mesh":
        """The same mesh as a scikit-fem object."""
        kind = skfem.MeshQuad2 if self.dim == 2 else _MeshHex20
        return kind(np.ascontiguousarray(self.points.T), np.ascontiguousarray(self.elements.T))

    def part(self, elements: np.ndarray, nodes: np.ndarray) -> "Mesh":
        """Returns the mesh of some elements, on `nodes`, which must be in ascending order.

        A node need not be in any of the elements.
        """
        mesh = self.moved(self.points[nodes])
        mesh.elements = np.searchsorted(nodes, self.elements[elements])
        for name in ("outside", "_outside_nodes"):
            vars(mesh).pop(name, None)
        return mesh

    def batches(self) -> Iterator[slice]:
        return (slice(first, first + BATCH) for first in range(0, len(self.elements), BATCH))

    def shape_at(self, local: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Returns the shape functions (at, nodes) and their local derivatives (dim, nodes, at)."""
        found = _monomials(local) @ _polynomials(self.dim)
        return found[0], np.ascontiguousarray(found[1:].swapaxes(1, 2))

    def shape(self, local: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Returns `shape_at(local)`, cached for points that are used again."""
        key = local.tobytes()
        if key not in self._shapes:
            self._shapes[key] = self.shape_at(local)
        return self._shapes[key]

    def interpolate(self, nodal: np.ndarray, elements: Elements, local: np.ndarray) -> np.ndarray:
        """Interpolates nodal values (nodes, n) to local points, shape (elements, at, n)."""
        return self.shape(local)[0] @ nodal[self.elements[elements]]

    def reference_gradients(self, values: np.ndarray, local: np.ndarray) -> np.ndarray:
        """Returns local derivatives (dim, n, elements, at) of values (elements, nodes, n)."""
        count, nodes, n = values.shape
        derivatives = values.transpose(2, 0, 1).reshape(-1, nodes) @ self.shape(local)[1]
        return derivatives.reshape(self.dim, n, count, len(local))

    def to_nodes(self, values: np.ndarray) -> np.ndarray:
        """Extrapolates values at the Gauss points (elements, at, n) to each element's nodes."""
        return np.linalg.pinv(self.shape(self.gauss_points)[0]) @ values

    def mapping(self, elements: Elements, local: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Returns the inverse Jacobians (dim, dim, elements, at) and the Jacobian determinants."""
        nodes = self.points[self.elements[elements]]
        # Measuring from an element's first node keeps precision far from the origin.
        return invert(self.reference_gradients(nodes - nodes[:, :1], local))

    def distortion(self) -> float:
        """Returns the lowest ratio of an element's least Jacobian determinant to its greatest.

        It is negative if an element is inverted.
        """
        local = np.vstack([self.reference.doflocs, self.gauss_points])
        with np.errstate(divide="ignore", invalid="ignore"):
            jacobians = np.vstack([self.mapping(elements, local)[1] for elements in self.batches()])
        return float((jacobians.min(axis=1) / np.abs(jacobians).max(axis=1)).min())

    def checked(self) -> "Mesh":
        """Returns the mesh, or raises an AnalysisError if an element is inverted."""
        if not self.distortion() > 0:
            raise AnalysisError("The mesh has an inverted cell. Try another mesh.refinement.")
        return self

    def moved(self, points: np.ndarray) -> "Mesh":
        """Returns a mesh with the same elements and numbering, and its nodes at `points`."""
        mesh = copy.copy(self)
        mesh.points = points
        for name in ("centres", "skfem"):
            vars(mesh).pop(name, None)
        return mesh

    @cached_property
    def centres(self) -> np.ndarray:
        return self.interpolate(self.points, slice(None), np.full((1, self.dim), 0.5))[:, 0]

    @cached_property
    def side_nodes(self) -> np.ndarray:
        """The local nodes of each side, shape (sides, nodes on a side)."""
        height = self.reference.refdom.normals @ (self.reference.doflocs - 0.5).T
        return np.array([np.flatnonzero(row == 0.5) for row in height])

    def face_nodes(self, faces: Faces) -> np.ndarray:
        return self.elements[faces.element[:, None], self.side_nodes[faces.side]]

    def faces_on(self, marked: np.ndarray) -> Faces:
        """Returns the sides whose nodes are all marked. An inner side comes once per element."""
        return Faces(*np.nonzero(marked[self.elements][:, self.side_nodes].all(axis=2)))

    @cached_property
    def outside(self) -> Faces:
        """The sides that belong to only one element. Two opposite corners identify a side."""
        corners = self.elements[:, self.side_nodes[:, : 2 ** (self.dim - 1)]].astype(np.int64)
        local = self.reference.doflocs[self.side_nodes[:, : corners.shape[2]]]
        opposite = abs(local[:, :, None] - local[:, None]).sum(axis=3).argmax(axis=2)
        keys = corners * len(self.points) + corners[:, np.arange(len(opposite))[:, None], opposite]
        _, which, count = np.unique(keys.min(axis=2), return_inverse=True, return_counts=True)
        return Faces(*np.nonzero(count[which].reshape(len(corners), -1) == 1))

    @cached_property
    def _outside_nodes(self) -> np.ndarray:
        return self.face_nodes(self.outside)

    def boundary(self, marked: np.ndarray) -> Faces:
        """Returns the outside faces whose nodes are all marked."""
        return self.outside[marked[self._outside_nodes].all(axis=1)]

    def side_quadratures(
        self, faces: Faces
    ) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]]:
        """Yields the Gauss rule on each side of the reference element that some faces lie on.

        Each item has the indices of those faces, the side's outward normal in local coordinates,
        the local Gauss points (at, dim) and their weights.
        """
        on_side, weights = get_quadrature(self.reference.refdom.brefdom, QUADRATURE_ORDER)
        for side, normal in enumerate(self.reference.refdom.normals):
            chosen = np.flatnonzero(faces.side == side)
            if len(chosen):
                axis = int(np.flatnonzero(normal)[0])
                local = np.insert(on_side.T, axis, max(normal[axis], 0), axis=1)
                yield chosen, normal, local, weights

    def face_rules(self, faces: Faces) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """Yields, for each side: the faces on it, its local Gauss points, and their vector areas.

        A vector area [mm²] is the outward normal times the area, shape (faces, at, dim).
        """
        for chosen, normal, local, weights in self.side_quadratures(faces):
            inverse, determinant = self.mapping(faces.element[chosen], local)
            area = np.tensordot(normal, inverse, (0, 1)) * determinant * weights
            yield chosen, local, np.moveaxis(area, 0, -1)
