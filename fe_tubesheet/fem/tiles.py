"""A near inverse of the stiffness of a body that is mostly made of like tiles.

This is balancing domain decomposition by constraints (Dohrmann, 2003). One tile of each shape is
condensed for all. Tiles stay joined at a few nodes; only those, and the cells outside the tiles,
go to the sparse solver. With no tiles, it is the stiffness's own Cholesky factor.
"""

import logging
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse

from ..machine import threads
from .assembly import Assembler
from .body import ElasticBody
from .cholesky import Solver, cholesky
from .constraints import Unknowns
from .mesh import in_batches

FEWEST_ALIKE = 6  # fewer are quicker to factorise than to condense
MOST_SHAPES = 24

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Tiles:
    """A family's tiles have their cells in one order, and differ by a turn about z or a little."""

    families: list[np.ndarray]  # each (tiles, cells of a tile)
    joints: np.ndarray  # marks the nodes at which they stay joined


@dataclass(frozen=True)
class _Places:
    """The same nodes of several tiles, with vectors in each tile's own frame."""

    nodes: np.ndarray
    turns: np.ndarray  # (tiles, 3, 3), from the plate's frame

    @property
    def dofs(self) -> np.ndarray:
        return (3 * self.nodes[..., None] + np.arange(3)).reshape(len(self.nodes), -1)

    def take(self, vectors: np.ndarray) -> np.ndarray:
        """From (loads, nodes, 3) to (loads · tiles, dofs of a tile)."""
        taken = vectors.take(self.nodes, axis=1) @ self.turns
        return taken.reshape(len(vectors) * len(self.nodes), -1)

    def add(self, vectors: np.ndarray, values: np.ndarray) -> None:
        values = values.reshape(len(vectors), *self.nodes.shape, 3) @ self.turns.swapaxes(1, 2)
        for vector, part in zip(vectors, values, strict=True):
            np.add.at(vector.reshape(-1), self.dofs.ravel(), part.ravel())


@dataclass(frozen=True)
class _Condensed:
    """Degrees of freedom that follow the others: inner = solve(forces) − follow · outer."""

    inner: _Places
    outer: _Places
    solve: Callable[[np.ndarray], np.ndarray]
    follow: np.ndarray
    share: float  # of an inner node that is this tile's

    def down(self, forces: np.ndarray) -> np.ndarray:
        inner = self.share * self.inner.take(forces)
        self.outer.add(forces, -(inner @ self.follow))
        return self.solve(inner)

    def up(self, moved: np.ndarray, own: np.ndarray) -> None:
        self.inner.add(moved, self.share * (own - self.outer.take(moved) @ self.follow.T))


def _alike(points: np.ndarray) -> Iterator[np.ndarray]:
    """Tiles grouped by shape in their own frames. Each group starts with its most typical."""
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


def _shapes(
    body: ElasticBody, family: np.ndarray
) -> Iterator[tuple[np.ndarray, np.ndarray, _Places]]:
    """For each shape: its tiles' cells, a tile's cells by its own nodes, and those nodes."""
    mesh = body.space.mesh
    _, first, local = np.unique(mesh.cells[family[0]], return_index=True, return_inverse=True)
    nodes = mesh.cells[family].reshape(len(family), -1)[:, first]
    plan = mesh.points[
        nodes[:, np.unique(mesh.points[nodes[0], :2], axis=0, return_index=True)[1]], :2
    ]
    plan -= plan.mean(axis=1, keepdims=True)
    c, s = (plan[:, 0] / np.hypot(*plan[:, 0].T)[:, None]).T
    turns = np.moveaxis(np.array([[c, -s, 0 * c], [s, c, 0 * c], [0 * c, 0 * c, 1 + 0 * c]]), 2, 0)
    for group in _alike(plan @ turns[:, :2, :2]):
        yield family[group], local.reshape(family.shape[1], -1), _Places(nodes[group], turns[group])


def _turned(matrices: np.ndarray, turns: np.ndarray) -> np.ndarray:
    """Rᵀ K R for each node's block. Both broadcast over a first axis."""
    size = matrices.shape[-1]
    for _ in range(2):
        matrices = (
            (matrices.reshape(len(matrices), -1, 3) @ turns).reshape(-1, size, size).swapaxes(1, 2)
        )
    return matrices


def _condense(
    body: ElasticBody,
    cells: np.ndarray,
    local: np.ndarray,
    places: _Places,
    edge: np.ndarray,
    solver: Solver,
) -> tuple[_Condensed, np.ndarray]:
    """A tile's inside, and the stiffness that is left on its `edge`."""
    dofs = (3 * local[..., None] + np.arange(3)).reshape(len(local), -1)
    entries = _turned(body.cell_matrices(cells), places.turns[:1]).ravel()
    rows, columns = np.repeat(dofs, dofs.shape[1], axis=1), np.tile(dofs, dofs.shape[1])
    stiffness = sparse.csr_matrix((entries, (rows.ravel(), columns.ravel())))
    outer = np.repeat(edge, 3)
    solver.factorise(sparse.triu(stiffness[~outer][:, ~outer], format="csr"))
    coupling = stiffness[outer][:, ~outer]
    follow = np.ascontiguousarray(solver.solve(coupling.toarray()).T)
    sides = (_Places(places.nodes[:, mask], places.turns) for mask in (~edge, edge))
    inside = _Condensed(next(sides), next(sides), solver.solve, follow, 1.0)
    return inside, stiffness[outer][:, outer].toarray() - coupling @ follow


def _loosen(
    stiffness: np.ndarray, edge: _Places, loose: np.ndarray
) -> Iterator[tuple[_Condensed, np.ndarray]]:
    """For tiles with the same `loose` nodes: those nodes, and the stiffness left on the rest."""
    masks = loose[edge.nodes]
    kinds = np.unique(np.packbits(masks, axis=1), axis=0, return_inverse=True)[1].ravel()
    for kind in range(kinds.max() + 1):
        mask, nodes, turns = (
            masks[kinds == kind][0],
            edge.nodes[kinds == kind],
            edge.turns[kinds == kind],
        )
        free = np.repeat(mask, 3)
        flexibility = linalg.inv(stiffness[np.ix_(free, free)]) if mask.any() else np.empty((0, 0))
        coupling = stiffness[np.ix_(free, ~free)]
        follow = flexibility @ coupling
        sides = _Places(nodes[:, mask], turns), _Places(nodes[:, ~mask], turns)
        left = stiffness[np.ix_(~free, ~free)] - coupling.T @ follow
        yield _Condensed(*sides, flexibility.__rmatmul__, follow, 0.5), left


@contextmanager
def factorised(
    body: ElasticBody, unknowns: Unknowns, tiles: Tiles | None, single: bool
) -> Iterator[Callable[[np.ndarray], np.ndarray]]:
    """A function from forces (loads, unknowns) to displacements."""
    space, mesh = body.space, body.space.mesh
    shapes = [
        shape for family in (tiles.families if tiles else []) for shape in _shapes(body, family)
    ]
    rest = np.ones(len(mesh.cells), dtype=bool)
    owners = np.zeros(len(mesh.points), dtype=int)
    for cells, _, places in shapes:
        rest[cells] = False
        owners += np.bincount(places.nodes.ravel(), minlength=len(owners))
    kept = (unknowns.factor[space.node_dofs] != 1).any(axis=1)
    kept[mesh.cells[rest]] = True
    if tiles:
        kept |= tiles.joints

    with ExitStack() as stack:
        insides = []
        edges: list[tuple[_Condensed, np.ndarray]] = []
        for cells, local, places in shapes:
            log.debug("condensing %d tiles", len(cells))
            edge = (kept | (owners > 1))[places.nodes].any(axis=0)
            inside, stiffness = _condense(
                body, cells[0], local, places, edge, stack.enter_context(cholesky())
            )
            kept[inside.outer.nodes[owners[inside.outer.nodes] != 2]] = True
            insides.append(inside)
            edges += _loosen(stiffness, inside.outer, ~kept)
        chosen = np.append(
            np.repeat(kept, len(space.axes)), np.ones(len(space.mean_dofs), dtype=bool)
        )
        coarse = unknowns.among(chosen)
        solver = stack.enter_context(cholesky(single))
        _factorise(solver, body, coarse, np.flatnonzero(rest), edges)
        steps = insides + [loose for loose, _ in edges if loose.follow.size]

        def precondition(forces: np.ndarray) -> np.ndarray:
            nodal = unknowns.spread(forces).reshape(len(forces), -1, 3)
            own = [step.down(nodal) for step in steps]
            moved = coarse.expand(solver.solve(np.array([coarse.reduce(f.ravel()) for f in nodal])))
            moved = np.ascontiguousarray(moved).reshape(nodal.shape)
            for step, values in zip(steps[::-1], own[::-1], strict=True):
                step.up(moved, values)
            return unknowns.collect(moved.reshape(len(forces), -1))

        yield precondition if steps else solver.solve


def _factorise(
    solver: Solver,
    body: ElasticBody,
    unknowns: Unknowns,
    cells: np.ndarray,
    edges: list[tuple[_Condensed, np.ndarray]],
) -> None:
    """The stiffness of these cells, and what the tiles leave on their joined nodes."""
    log.debug("assembling %s unknowns", f"{unknowns.size:,}")
    cell_dofs = body.space.cell_dofs
    assembler = Assembler(unknowns, cell_dofs[cells], *(loose.outer.dofs for loose, _ in edges))
    matrix = assembler.zeros()
    with ThreadPoolExecutor(1) as aside:  # ordering and assembly each keep one core busy
        ordering = aside.submit(solver.order, matrix)
        if threads() == 1:
            ordering.result()
        for batch in in_batches(cells):
            assembler.add(matrix, assembler.placement(cell_dofs[batch]), body.cell_matrices(batch))
        for loose, stiffness in edges:
            dofs, back = loose.outer.dofs, loose.outer.turns.swapaxes(1, 2)
            at_once = max(10**6 // stiffness.size, 1)
            for tiles in (slice(first, first + at_once) for first in range(0, len(dofs), at_once)):
                assembler.add(
                    matrix, assembler.placement(dofs[tiles]), _turned(stiffness[None], back[tiles])
                )
        ordering.result()
    del assembler, ordering
    log.debug("factorising %s unknowns", f"{unknowns.size:,}")
    solver.factorise(matrix)
