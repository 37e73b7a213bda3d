"""A BDDC preconditioner for a body that is mostly made of identical tiles.

The interior of one tile of each shape is condensed, and that serves for all of them. What remains
is the skeleton. With no tiles, the preconditioner is the stiffness's own Cholesky factor.
"""

import logging
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ... import progress
from ..body import ElasticBody
from ..constraints import Unknowns
from .cholesky import Solver, cholesky
from .conjugate import Operator, iterate
from .skeleton import Condensed, Edges, Places, Skeleton, factorise, through, turned_blocks

FEWEST_ALIKE = 6  # fewer are quicker to factorise than to condense
MOST_SHAPES = 24
SAME_SHAPE = 1e-9  # of a tile's size

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Tiles:
    """The tiles of a mesh, in families whose elements are in the same order.

    Tiles of one family differ by a rotation about z, or by a slight distortion.
    """

    families: list[np.ndarray]  # each (tiles, elements of a tile)
    joints: np.ndarray  # marks the nodes at which they stay joined


@dataclass(frozen=True)
class Factor:
    """A preconditioner `guess`, from forces (loads, unknowns) to displacements.

    `solve` also takes each load's residual tolerance. It iterates on the skeleton alone, which is
    far faster, so it exists only where the tiles of each shape are identical.
    """

    guess: Operator
    solve: Callable[[np.ndarray, np.ndarray], np.ndarray] | None = None


@dataclass(frozen=True)
class _Shape:
    """Tiles of the same shape. The first represents them all."""

    elements: np.ndarray  # (tiles, elements of a tile)
    local: np.ndarray  # a tile's elements, by its own nodes
    places: Places
    is_exact: bool


def _alike(points: np.ndarray) -> Iterator[np.ndarray]:
    """Yields groups of tiles with the same shape in their own frames, the most typical first."""
    places = points.reshape(len(points), -1)
    slack = 1e-3 * np.ptp(places[0])
    while True:
        left = np.arange(len(places))
        groups: list[np.ndarray] = []
        while len(left) and len(groups) < min(MOST_SHAPES, 2 + len(places) // 40):
            near = abs(places[left] - places[left[len(left) // 2]]).max(axis=1) < slack
            groups.append(left[near])
            left = left[~near]
        if len(left) <= len(places) // 50:
            break
        slack *= 1.3
    for group in groups:
        if len(group) >= FEWEST_ALIKE:
            yield group[np.argsort(abs(places[group] - places[group].mean(axis=0)).max(axis=1))]


def _shapes(body: ElasticBody, family: np.ndarray) -> Iterator[_Shape]:
    mesh = body.space.mesh
    _, first, local = np.unique(mesh.elements[family[0]], return_index=True, return_inverse=True)
    nodes = mesh.elements[family].reshape(len(family), -1)[:, first]
    plan = mesh.points[
        nodes[:, np.unique(mesh.points[nodes[0], :2], axis=0, return_index=True)[1]], :2
    ]
    plan -= plan.mean(axis=1, keepdims=True)
    c, s = (plan[:, 0] / np.hypot(*plan[:, 0].T)[:, None]).T
    turns = np.moveaxis(np.array([[c, -s, 0 * c], [s, c, 0 * c], [0 * c, 0 * c, 1 + 0 * c]]), 2, 0)
    plan = plan @ turns[:, :2, :2]
    for group in _alike(plan):
        is_exact = bool(np.ptp(plan[group], axis=0).max() < SAME_SHAPE * np.ptp(plan[0]))
        places = Places(nodes[group], turns[group])
        yield _Shape(family[group], local.reshape(family.shape[1], -1), places, is_exact)


def _condense(
    body: ElasticBody, shape: _Shape, edge: np.ndarray, solver: Solver
) -> tuple[Condensed, np.ndarray]:
    """Returns a tile's condensed interior, and its Schur complement on the `edge` nodes."""
    nodes, turns = shape.places.nodes, shape.places.turns
    blocks = turned_blocks(body.element_blocks(shape.elements[0], 3), turns[0])
    dofs = 3 * shape.local[..., None] + np.arange(3)
    rows, columns = np.broadcast_arrays(dofs[:, :, None, :, None], dofs[:, None, :, None, :])
    stiffness = sparse.csr_matrix((blocks.ravel(), (rows.ravel(), columns.ravel())))
    outer = np.repeat(edge, 3)
    solver.factorise(sparse.triu(stiffness[~outer][:, ~outer], format="csr"))
    coupling = stiffness[outer][:, ~outer]
    follow = np.ascontiguousarray(solver.solve(coupling.toarray()).T)
    sides = Places(nodes[:, ~edge], turns), Places(nodes[:, edge], turns)
    inside = Condensed(*sides, solver.solve, follow, 1.0)
    return inside, stiffness[outer][:, outer].toarray() - coupling @ follow


@contextmanager
def factorised(
    body: ElasticBody, unknowns: Unknowns, tiles: Tiles | None, single: bool
) -> Iterator[Factor]:
    """Yields the body's preconditioner, and frees its factors on leaving."""
    shapes = [
        shape for family in (tiles.families if tiles else []) for shape in _shapes(body, family)
    ]
    with ExitStack() as stack:
        solver = stack.enter_context(cholesky(single))
        if tiles and shapes:
            solvers = [stack.enter_context(cholesky()) for _ in shapes]
            yield _of_tiles(body, unknowns, tiles.joints, shapes, solvers, solver)
        else:
            yield Factor(factorise(solver, body, unknowns))


def _of_tiles(
    body: ElasticBody,
    unknowns: Unknowns,
    joints: np.ndarray,
    shapes: list[_Shape],
    solvers: list[Solver],
    coarse_solver: Solver,
) -> Factor:
    space, mesh = body.space, body.space.mesh
    rest = np.ones(len(mesh.elements), dtype=bool)
    owners = np.zeros(len(mesh.points), dtype=int)
    for shape in shapes:
        rest[shape.elements] = False
        owners += np.bincount(shape.places.nodes.ravel(), minlength=len(owners))
    joined = joints | (owners > 2) | (unknowns.factor[space.node_dofs] != 1).any(axis=1)
    joined[mesh.elements[rest]] = True

    insides, stiffnesses = [], []
    in_skeleton = joined | (owners > 1)
    for shape, solver in zip(shapes, solvers, strict=True):
        log.debug("condensing %d tiles", len(shape.elements))
        with progress.step(0.15 / len(shapes)):
            edge = in_skeleton[shape.places.nodes].any(axis=0)
            inside, stiffness = _condense(body, shape, edge, solver)
        # A node that is on the edge for the sake of other tiles has no neighbour to be cut from.
        joined[inside.outer.nodes[owners[inside.outer.nodes] != 2]] = True
        insides.append(inside)
        stiffnesses.append(stiffness)
    in_skeleton |= joined
    nodes = np.flatnonzero(in_skeleton)
    number = np.cumsum(in_skeleton) - 1
    edges = [
        Edges(Places(number[inside.outer.nodes], inside.outer.turns), stiffness)
        for inside, stiffness in zip(insides, stiffnesses, strict=True)
    ]
    on_nodes = unknowns.of_part(space.node_dofs[nodes].ravel())
    with progress.step(0.85):
        part = body.part(np.flatnonzero(rest), nodes)
        skeleton = Skeleton(part, on_nodes, edges, joined[nodes], coarse_solver)

    def whole(forces: np.ndarray, on_skeleton: Operator) -> np.ndarray:
        def solve_rest(nodal: np.ndarray) -> np.ndarray:
            found = on_skeleton(np.array([on_nodes.reduce(row[nodes].ravel()) for row in nodal]))
            moved = np.zeros_like(nodal)
            moved[:, nodes] = on_nodes.expand(found).reshape(len(nodal), -1, 3)
            return moved

        return through(insides, unknowns, forces, solve_rest)

    def guess(forces: np.ndarray) -> np.ndarray:
        return whole(forces, skeleton.guess)

    def solve(forces: np.ndarray, tolerances: np.ndarray) -> np.ndarray:
        products = [skeleton.product] * len(forces)
        return whole(forces, lambda left: iterate(products, skeleton.guess, left, tolerances))

    return Factor(guess, solve if all(shape.is_exact for shape in shapes) else None)
