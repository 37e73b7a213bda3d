"""Elastic bodies whose springs end on shared joints instead of the ground.

With the batched kernels, the joints are eliminated and conjugate gradients solve the bodies
together, preconditioned by each body's factor with its joints held. With scikit-fem, the bodies
and the joints are one sparse system.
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
from ..skfem_elastic import ElasticForms, solve_linear
from ..skfem_space import is_solved_by_forms
from .conjugate import iterate
from .independent import by_softening
from .tiles import Tiles, factorised

IDLE = 1e-11  # a motion of the joints with less than this relative stiffness stretches no spring


@dataclass(frozen=True)
class Member:
    """One of the joined bodies.

    `link` has the forces [N] on its degrees of freedom when each joint moves by 1 mm.
    """

    body: ElasticBody
    unknowns: Unknowns
    tiles: Tiles | None
    loads: Sequence[Load]  # with the joints held
    link: sparse.csr_array


def solve_joined(
    members: Sequence[Member], stiffness: np.ndarray, drift: np.ndarray, on_joints: np.ndarray
) -> tuple[np.ndarray, list[np.ndarray]]:
    """Returns the joints' displacements and each member's unknowns, with a row for each load.

    Args:
        members: The bodies.
        stiffness: The joints' stiffness [N/mm] while the bodies are held.
        drift: The joints' motion when everything moves as one rigid body. It is held, because
            nothing else stops it. So is any motion of the joints that stretches no spring.
        on_joints: The forces [N] on the joints while nothing moves, shape (loads, joints).
    """
    size = np.sqrt(np.diag(stiffness))
    scale = np.outer(*[np.where(size > 0, size, 1)] * 2)
    drift = drift / np.sqrt(drift @ stiffness @ drift)
    groups = by_softening(*(member.loads for member in members))
    if is_solved_by_forms(members[0].body.space, len(groups)):
        # The loads are in balance, so the springs that hold these motions carry nothing.
        idle = linalg.null_space(stiffness / scale, rcond=IDLE)
        held = stiffness + np.outer(stiffness @ drift, stiffness @ drift) + idle @ idle.T * scale
        return _solve_by_forms(members, groups, held, on_joints)
    flexibility = linalg.pinvh(stiffness / scale, rtol=IDLE) / scale - np.outer(drift, drift)
    return _solve_iteratively(members, flexibility, on_joints)


def _solve_by_forms(
    members: Sequence[Member], groups: list[list[int]], stiffness: np.ndarray, on_joints: np.ndarray
) -> tuple[np.ndarray, list[np.ndarray]]:
    ends = np.cumsum([member.unknowns.size for member in members])
    links = sparse.vstack([member.unknowns.matrix().T @ member.link for member in members])
    forms = [ElasticForms(member.body) for member in members]
    solved = np.empty((len(on_joints), ends[-1] + len(stiffness)))
    for group in groups:
        with progress.step(1 / len(groups)):
            systems = [
                form.system(member.unknowns.matrix(), [member.loads[n] for n in group])
                for form, member in zip(forms, members, strict=True)
            ]
            bodies, applied = zip(*systems, strict=True)
            blocks = [[sparse.block_diag(bodies), -links], [-links.T, stiffness]]
            loads = np.vstack([*applied, on_joints[group].T])
            solved[group] = solve_linear(sparse.block_array(blocks, format="csr"), loads).T
    *values, motion = np.split(solved, ends, axis=1)
    return motion, values


def _solve_iteratively(
    members: Sequence[Member], flexibility: np.ndarray, on_joints: np.ndarray
) -> tuple[np.ndarray, list[np.ndarray]]:
    ends = np.cumsum([member.unknowns.size for member in members])[:-1]

    def from_members(values: np.ndarray) -> np.ndarray:
        parts = zip(members, np.split(values, ends), strict=True)
        return np.sum(
            [member.link.T @ member.unknowns.expand(part) for member, part in parts], axis=0
        )

    def on_members(motion: np.ndarray) -> np.ndarray:
        return np.concatenate([member.unknowns.reduce(member.link @ motion) for member in members])

    def product(number: int, values: np.ndarray) -> np.ndarray:
        held = [
            resisting_forces(member.body, member.unknowns, member.loads[number].softening, part)
            for member, part in zip(members, np.split(values, ends), strict=True)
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
            for member in members:
                with progress.step(0.3 / len(members)):
                    factor = factorised(member.body, member.unknowns, member.tiles, single)
                    factors.append(stack.enter_context(factor))

            def precondition(rows: np.ndarray) -> np.ndarray:
                parts = zip(factors, np.split(rows, ends, axis=1), strict=True)
                return np.hstack(
                    [factor.guess(np.ascontiguousarray(part)) for factor, part in parts]
                )

            products: list[Callable[[np.ndarray], np.ndarray]] = [
                partial(product, number) for number in range(len(applied))
            ]
            # Each member's residual is checked against its own load, which may be the smaller.
            tolerances = RESIDUAL_TOLERANCE / 20 * np.linalg.norm(applied, axis=1)
            with progress.step(0.7):
                return iterate(products, precondition, applied, tolerances)

    solved = in_either_precision(solve, any(member.tiles for member in members))
    motion = [flexibility @ (from_members(x) + f) for x, f in zip(solved, on_joints, strict=True)]
    return np.array(motion), np.split(solved, ends, axis=1)
