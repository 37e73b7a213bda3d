"""Surfaces and volumes of a 3D mesh, shared out among the tube-side passes.

A partition need not follow the elements' edges. An element that one crosses is integrated at many
points, each of which goes to its own pass.
"""

import numpy as np

from ....fem.mesh import Faces
from ....fem.space import Space, Weights
from ....model.perforation.passes import PassMap

FINE = 20  # points along each edge of such an element


def face_weights(space: Space, faces: Faces, passes: PassMap) -> list[Weights]:
    """Returns the integration weights of the faces, for each pass."""
    mesh, whole = space.mesh, space.face_weights(faces)
    nodes = mesh.points[mesh.face_nodes(faces), :2]
    shared, crossed = _uncrossed(whole, nodes, passes)
    for side, normal in enumerate(mesh.reference.refdom.normals):
        elements = faces.element[crossed & (faces.side == side)]
        if len(elements):
            axis = int(np.flatnonzero(normal)[0])
            on_face, weights = _rule(FINE, FINE)
            local = np.insert(on_face, axis, max(normal[axis], 0), axis=1)
            inverse, determinant = mesh.mapping(elements, local)
            areas = np.linalg.norm(inverse[:, axis], axis=0) * determinant * weights
            _add_crossed(shared, space, elements, local, areas, passes)
    return shared


def element_weights(space: Space, elements: np.ndarray, passes: PassMap) -> list[Weights]:
    """Returns the integration weights of elements of the plate, for each pass."""
    mesh = space.mesh
    nodes = mesh.points[mesh.elements[elements], :2]
    shared, crossed = _uncrossed(space.element_weights(elements), nodes, passes)
    if crossed.any():
        local, weights = _rule(FINE, FINE, 3)
        volumes = mesh.mapping(elements[crossed], local)[1] * weights
        _add_crossed(shared, space, elements[crossed], local, volumes, passes)
    return shared


def hole_weights(walls: Weights, hole: np.ndarray, passes: PassMap) -> list[Weights]:
    """Returns the weights of the holes' walls for each pass. `hole` numbers each face's hole."""
    elements, matrices = walls
    masks = [passes.of_holes[hole] == number for number in range(len(passes.names))]
    return [(elements[mask], matrices[mask]) for mask in masks]


def _uncrossed(
    whole: Weights, nodes: np.ndarray, passes: PassMap
) -> tuple[list[Weights], np.ndarray]:
    """Returns the weights of the elements wholly in each pass, and a mask of the others."""
    elements, matrices = whole
    # Just inside the element, since a node may lie on a partition.
    at_nodes = passes.at(0.999 * nodes + 0.001 * nodes.mean(axis=1, keepdims=True))
    crossed = np.ptp(at_nodes, axis=1) > 0
    masks = [~crossed & (at_nodes[:, 0] == number) for number in range(len(passes.names))]
    return [(elements[mask], matrices[mask]) for mask in masks], crossed


def _rule(*counts: int) -> tuple[np.ndarray, np.ndarray]:
    """Returns Gauss's points and weights on the unit square or cube."""
    points, weights = zip(*map(np.polynomial.legendre.leggauss, counts), strict=True)
    local = (np.stack(np.meshgrid(*points), axis=-1).reshape(-1, len(counts)) + 1) / 2
    return local, np.prod(np.meshgrid(*weights), axis=0).ravel() / 2 ** len(counts)


def _add_crossed(
    shared: list[Weights],
    space: Space,
    elements: np.ndarray,
    local: np.ndarray,
    sizes: np.ndarray,
    passes: PassMap,
) -> None:
    mesh = space.mesh
    values = mesh.shape(local)[0]
    products = values[:, :, None] * values[:, None]
    at_points = passes.at(mesh.interpolate(mesh.points[:, :2], elements, local))
    for number, (own_elements, own_matrices) in enumerate(shared):
        matrices = np.tensordot(sizes * (at_points == number), products, 1)
        shared[number] = np.append(own_elements, elements), np.concatenate([own_matrices, matrices])
