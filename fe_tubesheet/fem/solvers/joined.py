"""Elastic bodies whose springs end on shared joints, in place of the ground.

The joints are eliminated, and conjugate gradients solve the bodies together. Each body's own
factorisation, with its joints held, guides the iteration.
"""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import linalg, sparse

from ... import progress
from ..body import ElasticBody, Load
from ..constraints import Unknowns
from ..elastic import RESIDUAL_TOLERANCE, applied_forces, in_either_precision, resisting_forces
from .conjugate import iterate
from .tiles import Tiles, factorised


@dataclass(frozen=True)
class Member:
    """`link` has the forces on its degrees of freedom when each joint moves by one unit."""

    body: ElasticBody
    unknowns: Unknowns
    tiles: Tiles | None
    loads: Sequence[Load]  # with the joints held
    link: sparse.csr_array


def joint_flexibility(stiffness: np.ndarray, drift: np.ndarray) -> np.ndarray:
    """The inverse of the joints' stiffness, with their motion along `drift` held.

    Nothing else stops all of the bodies from drifting together. Joints that no spring tells apart
    are left out.
    """
    size = np.sqrt(np.diag(stiffness))
    scale = np.outer(*[np.where(size > 0, size, 1)] * 2)
    inverse = linalg.pinvh(stiffness / scale, rtol=1e-11) / scale
    return inverse - np.outer(drift, drift) / (drift @ stiffness @ drift)


def solve_joined(
    members: Sequence[Member], flexibility: np.ndarray, on_joints: np.ndarray
) -> tuple[np.ndarray, list[np.ndarray]]:
    """The joints' motion, and each member's unknowns. Each has a row for each load.

    `on_joints` are the forces on the joints while nothing moves.
    """
    ends = np.cumsum([member.unknowns.size for member in members])[:-1]

    def from_members(values: np.ndarray) -> np.ndarray:
        parts = zip(members, np.split(values, ends), strict=True)
        return np.sum([each.link.T @ each.unknowns.expand(part) for each, part in parts], axis=0)

    def on_members(motion: np.ndarray) -> np.ndarray:
        return np.concatenate([each.unknowns.reduce(each.link @ motion) for each in members])

    def product(number: int, values: np.ndarray) -> np.ndarray:
        held = [
            resisting_forces(each.body, each.unknowns, each.loads[number].softening, part)
            for each, part in zip(members, np.split(values, ends), strict=True)
        ]
        return np.concatenate(held) - on_members(flexibility @ from_members(values))

    applied = np.array(
        [
            np.concatenate([applied_forces(m.body, m.unknowns, m.loads[number]) for m in members])
            + on_members(flexibility @ forces)
            for number, forces in enumerate(on_joints)
        ]
    )

    def solve(single: bool) -> np.ndarray:
        with ExitStack() as stack:
            factors = []
            for each in members:
                with progress.step(0.3 / len(members)):
                    factor = factorised(each.body, each.unknowns, each.tiles, single)
                    factors.append(stack.enter_context(factor))

            def precondition(rows: np.ndarray) -> np.ndarray:
                parts = zip(factors, np.split(rows, ends, axis=1), strict=True)
                return np.hstack([own.guess(np.ascontiguousarray(part)) for own, part in parts])

            products: list[Callable[[np.ndarray], np.ndarray]] = [
                partial(product, number) for number in range(len(applied))
            ]
            # Each member's residual is checked against its own load, which may be the smaller.
            aims = RESIDUAL_TOLERANCE / 20 * np.linalg.norm(applied, axis=1)
            with progress.step(0.7):
                return iterate(products, precondition, applied, aims)

    solved = in_either_precision(solve, any(member.tiles for member in members))
    motion = [flexibility @ (from_members(x) + f) for x, f in zip(solved, on_joints, strict=True)]
    return np.array(motion), np.split(solved, ends, axis=1)
