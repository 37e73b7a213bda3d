"""The interface problem that remains when the tiles are condensed, and its preconditioner.

This is balancing domain decomposition by constraints (BDDC; Dohrmann, 2003). Tiles stay joined at a
few nodes, and are cut loose at the others. Only the joined nodes, and the elements outside the
tiles, go to the sparse solver.
"""

import functools
import logging
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg

from ... import progress
from ..body import ElasticBody, Load
from ..constraints import Unknowns
from ..mesh import in_batches
from .blocks import BlockMatrix, as_blocks, block_width
from .cholesky import Solver
from .conjugate import Operator

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Places:
    """The same nodes of several tiles, with vectors in each tile's own frame."""

    nodes: np.ndarray
    turns: np.ndarray  # (tiles, 3, 3), from the plate's frame

    @cached_property
    def _dofs(self) -> np.ndarray:
        return (3 * self.nodes[..., None] + np.arange(3)).ravel()

    def take(self, vectors: np.ndarray) -> np.ndarray:
        """Gathers vectors (loads, nodes, 3) into the tiles' frames, as (loads · tiles, dofs)."""
        taken = vectors.take(self.nodes, axis=1) @ self.turns
        return taken.reshape(len(vectors) * len(self.nodes), -1)

    def add(self, vectors: np.ndarray, values: np.ndarray) -> None:
        values = values.reshape(len(vectors), *self.nodes.shape, 3) @ self.turns.swapaxes(1, 2)
        for vector, part in zip(vectors, values, strict=True):
            np.add.at(vector.reshape(-1), self._dofs, part.ravel())


@dataclass(frozen=True)
class Condensed:
    """Statically condensed degrees of freedom: inner = solve(forces) − follow · outer."""

    inner: Places
    outer: Places
    solve: Operator
    follow: np.ndarray
    share: float  # of an inner node that is this tile's

    def down(self, forces: np.ndarray) -> np.ndarray:
        """Moves the inner forces to the outer nodes, and returns the inner displacements so far."""
        inner = self.share * self.inner.take(forces)
        self.outer.add(forces, -(inner @ self.follow))
        return self.solve(inner)

    def up(self, moved: np.ndarray, inner: np.ndarray) -> None:
        """Adds the inner displacements, once the outer ones are known."""
        self.inner.add(moved, self.share * (inner - self.outer.take(moved) @ self.follow.T))


@dataclass(frozen=True)
class Edges:
    """Nodes on the edges of like tiles, and one tile's stiffness there in its own frame."""

    places: Places
    stiffness: np.ndarray


def through(
    steps: Sequence[Condensed],
    unknowns: Unknowns,
    forces: np.ndarray,
    solve_rest: Callable[[np.ndarray], np.ndarray],
) -> np.ndarray:
    """Returns the displacements under forces (loads, unknowns), by condensing in `steps`.

    `solve_rest` solves what is left, on arrays of shape (loads, nodes, 3).
    """
    nodal = unknowns.spread(forces).reshape(len(forces), -1, 3)
    inner = [step.down(nodal) for step in steps]
    moved = np.ascontiguousarray(solve_rest(nodal))
    for step, values in zip(steps[::-1], inner[::-1], strict=True):
        step.up(moved, values)
    return unknowns.collect(moved.reshape(len(forces), -1))


def turned_blocks(blocks: np.ndarray, turn: np.ndarray) -> np.ndarray:
    """Returns Rᵀ K R for each block K of shape (..., 3, 3)."""
    return (blocks.reshape(-1, 9) @ np.kron(turn, turn)).reshape(blocks.shape)


def _assemble(
    matrix: BlockMatrix, body: ElasticBody, elements: np.ndarray, width: int, edges: Sequence[Edges]
) -> None:
    for batch in in_batches(np.arange(len(elements))):
        matrix.add(elements[batch], body.element_blocks(batch, width))
    for edge in edges:
        blocks = np.ascontiguousarray(as_blocks(edge.stiffness[None], 3)[0])
        for tiles in in_batches(np.arange(len(edge.places.nodes)), 10**6 // blocks.size + 1):
            turned = [turned_blocks(blocks, turn.T) for turn in edge.places.turns[tiles]]
            matrix.add(edge.places.nodes[tiles], np.array(turned))


def factorise(
    solver: Solver, body: ElasticBody, unknowns: Unknowns, edges: Sequence[Edges] = ()
) -> Operator:
    """Factorises the elements' and the edges' stiffness; returns a solver for rows of forces."""
    log.debug("assembling %s unknowns", f"{unknowns.size:,}")
    space = body.space
    width = 1 if space.mean_strains else block_width(unknowns, len(space.axes))
    elements = space.element_dofs[:, ::width] // width
    matrix = BlockMatrix(unknowns, width, [elements, *(edge.places.nodes for edge in edges)])
    with progress.step(0.4):
        assemble = functools.partial(_assemble, matrix, body, elements, width, edges)
        solver.prepare(matrix.upper(single=False), assemble)
    upper = matrix.upper(solver.single)
    places = matrix.places
    size = matrix.size
    del matrix, assemble
    log.debug("factorising %s unknowns", f"{unknowns.size:,}")
    with progress.step(0.6):
        solver.factorise(upper)

    def solve(forces: np.ndarray) -> np.ndarray:
        padded = np.zeros((len(forces), size))
        padded[:, places] = forces
        return solver.solve(padded).take(places, axis=1)

    return solve


def _loosen(edges: Edges, loose: np.ndarray) -> Iterator[tuple[Condensed, Edges]]:
    """Yields the condensed `loose` nodes and the remaining edges, for each kind of tile."""
    masks, stiffness = loose[edges.places.nodes], edges.stiffness
    kinds = np.unique(np.packbits(masks, axis=1), axis=0, return_inverse=True)[1].ravel()
    for kind in range(kinds.max() + 1):
        tiles = kinds == kind
        mask = masks[tiles][0]
        nodes = edges.places.nodes[tiles]
        turns = edges.places.turns[tiles]
        free = np.repeat(mask, 3)
        flexibility = linalg.inv(stiffness[np.ix_(free, free)]) if mask.any() else np.empty((0, 0))
        coupling = stiffness[np.ix_(free, ~free)]
        follow = flexibility @ coupling
        inner = Places(nodes[:, mask], turns)
        outer = Places(nodes[:, ~mask], turns)
        left = stiffness[np.ix_(~free, ~free)] - coupling.T @ follow
        yield Condensed(inner, outer, flexibility.__rmatmul__, follow, 0.5), Edges(outer, left)


class Skeleton:
    """The elements outside the tiles, with the tiles' edges. `body` has the nodes of both.

    A node that is not `joined` is on the edges of just two tiles.
    """

    def __init__(
        self,
        body: ElasticBody,
        unknowns: Unknowns,
        edges: list[Edges],
        joined: np.ndarray,
        solver: Solver,
    ) -> None:
        self._body = body
        self.unknowns = unknowns
        self._edges = edges
        loosened = [pair for edge in edges for pair in _loosen(edge, ~joined)]
        self._steps = [step for step, _ in loosened if step.follow.size]
        self._coarse = unknowns.among(np.repeat(joined, 3))
        self._solve = factorise(solver, body, self._coarse, [left for _, left in loosened])

    def product(self, values: np.ndarray) -> np.ndarray:
        """Returns the stiffness times `values`."""
        moved = self.unknowns.expand(values)
        forces = self._body.space.gather(self._body.element_forces(moved, Load()))
        for edge in self._edges:
            on_edge = edge.places.take(moved.reshape(1, -1, 3))
            edge.places.add(forces.reshape(1, -1, 3), on_edge @ edge.stiffness)
        return self.unknowns.reduce(forces)

    def guess(self, forces: np.ndarray) -> np.ndarray:
        """Applies the preconditioner to forces of shape (loads, unknowns)."""

        def solve_coarse(nodal: np.ndarray) -> np.ndarray:
            on_joined = np.array([self._coarse.reduce(row.ravel()) for row in nodal])
            return self._coarse.expand(self._solve(on_joined)).reshape(nodal.shape)

        return through(self._steps, self.unknowns, forces, solve_coarse)
