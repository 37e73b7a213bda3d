"""Finds the few loads of which all the others are linear combinations."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ..body import ElasticBody, Load

SKETCH = 4093  # numbers for each part of a load. A prime, so that no mesh repeats in step with it
SAME = 1e-11  # of a load's size: what a sum may miss by rounding
LARGEST_SHARE = 2.0  # of a load's size. Larger shares cancel, which magnifies their errors


@dataclass(frozen=True)
class Independent:
    """Linearly independent loads.

    `shares` has a row of coefficients for each given load, and a column for each of these.
    """

    loads: list[Load]
    shares: np.ndarray


class _Sketcher:
    """A random linear projection of a load to a short vector, in which any difference shows."""

    def __init__(self, body: ElasticBody) -> None:
        space = body.space
        count = max(space.element_dofs.size, space.size)
        self._weights = 1 + np.random.default_rng(0).random((count // SKETCH + 1, SKETCH), "f")
        # Each part is made a force, roughly, so that none is lost in the rounding of another.
        extent = float(np.ptp(space.mesh.points, axis=0).max())
        self._modulus = float(abs(body.moduli).max())
        self._side = extent / len(space.mesh.elements) ** (1 / space.mesh.dim)
        self._space = space

    def _folded(self, values: np.ndarray | None) -> np.ndarray:
        if values is None:
            return np.zeros(SKETCH)
        rows, more = divmod(values.size, SKETCH)
        whole, last = np.split(values.ravel(), [rows * SKETCH])
        folded = np.einsum("ij,ij->j", whole.reshape(rows, SKETCH), self._weights[:rows])
        folded[:more] += last * self._weights[rows, :more]
        return folded

    def __call__(self, load: Load) -> np.ndarray:
        space, side = self._space, self._side
        parts = (
            self._folded(np.broadcast_to(load.forces, space.element_dofs.shape)),
            self._folded(load.expansion) * self._modulus * side**2,
            self._folded(load.prestress) * side**2,
            self._folded(np.broadcast_to(load.held_at, space.size)) * self._modulus * side,
        )
        return np.concatenate(parts)


def same_softening(first: Load, second: Load) -> bool:
    """Whether two loads scale the moduli alike, and so have the same stiffness."""
    if first.softening is None or second.softening is None:
        return first.softening is second.softening
    return np.array_equal(first.softening, second.softening)


def by_softening(*bodies: Sequence[Load]) -> list[list[int]]:
    """Returns the indices of the loads, in groups that share a stiffness in every body."""
    groups: list[list[int]] = []
    for index in range(len(bodies[0])):
        for group in groups:
            if all(same_softening(loads[index], loads[group[0]]) for loads in bodies):
                group.append(index)
                break
        else:
            groups.append([index])
    return groups


def _shares(sketch: np.ndarray, others: list[np.ndarray]) -> tuple[np.ndarray, bool]:
    """Returns the least-squares coefficients of `others` in a sketch, and whether they fit it."""
    if not others:
        return np.empty(0), not sketch.any()
    columns = np.transpose(others)
    sizes = np.linalg.norm(columns, axis=0)
    shares = np.linalg.lstsq(columns / sizes, sketch, rcond=None)[0] / sizes
    shares[abs(shares) * sizes < SAME / 100 * np.linalg.norm(sketch)] = 0
    return shares, bool(np.linalg.norm(columns @ shares - sketch) <= SAME * np.linalg.norm(sketch))


def independent_loads(body: ElasticBody, loads: Iterable[Load]) -> Independent:
    """Returns the independent loads, which alone are kept in memory.

    Loads combine only if they have the same softening.
    """
    sketcher = _Sketcher(body)
    kept: list[Load] = []
    sketches: list[np.ndarray] = []
    sums: list[dict[int, float]] = []
    for load in loads:
        sketch = sketcher(load)
        alike = [
            n for n, other in enumerate(kept) if same_softening(load, other) and sketches[n].any()
        ]
        shares, is_sum = _shares(sketch, [sketches[n] for n in alike])
        if not (is_sum and kept):
            sums.append({len(kept): 1.0})
            kept.append(load)
            sketches.append(sketch)
            continue
        terms = dict(zip(alike, shares.tolist(), strict=True))
        sizes = {n: abs(share) * np.linalg.norm(sketches[n]) for n, share in terms.items()}
        largest = max(sizes, key=sizes.__getitem__, default=None)
        if largest is not None and sizes[largest] > LARGEST_SHARE * np.linalg.norm(sketch):
            kept[largest], sketches[largest] = load, sketch
            for earlier in sums:
                _exchange(earlier, largest, terms)
            terms = {largest: 1.0}
        sums.append(terms)
    table = [[terms.get(n, 0.0) for n in range(len(kept))] for terms in sums]
    return Independent(kept, np.array(table))


def _exchange(terms: dict[int, float], place: int, new: dict[int, float]) -> None:
    """Rewrites a combination after the load at `place` is replaced by the combination `new`."""
    share = terms.get(place, 0.0) / new[place]
    for n, part in new.items():
        terms[n] = share if n == place else terms.get(n, 0.0) - share * part
