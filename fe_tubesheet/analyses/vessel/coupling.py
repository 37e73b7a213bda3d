"""Two unlike tubesheets, coupled by their tubes and a fixed exchanger's shell.

One sheet alone has springs to the plane midway along the exchanger, which symmetry holds still.
With two, each spring ends on a joint in that plane, which moves until both halves of the tube or
the shell carry the same force:

    front sheet |--/\\/\\--o--/\\/\\--| rear sheet

Each sheet keeps its own axis z, which points at the other. So a joint that moves by m for the
front sheet moves by −m for the rear one.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.polynomial import legendre
from scipy import sparse

from ...fem.body import Load
from ...fem.elastic import ElasticSolution, checked_solution
from ...fem.solvers.joined import Member, solve_joined
from ...fem.space import Weights, summed_matrix
from .loads.loading import Action, axial_pull, spring_forces, vessel_load
from .model import Vessel
from .results.tubes import sector_tubes

MOST_DEGREE = 10  # of the polynomials by which the joints move under an equivalent solid

# From places in plan to each shape's value there, shape (places, shapes).
Shapes = Callable[[np.ndarray], np.ndarray]


@dataclass(frozen=True)
class Solved:
    """The solution of one sheet in one state."""

    solution: ElasticSolution
    axial: np.ndarray  # the forces on the whole vessel that its springs must meet
    tube_ends: np.ndarray | float = 0.0  # how far the midpoints of the sector's tubes have moved


def _core_shapes(vessels: Sequence[Vessel]) -> tuple[Shapes, np.ndarray]:
    """Returns shape functions for the joints under an equivalent solid.

    The second result has the coefficients of the combination that is 1 everywhere. The joints'
    motion is the difference of the two sheets' deflections, and so is smooth. Both meshes must
    resolve each shape, or they would give the two halves of a tube different forces.
    """
    if not vessels[0].core.any():
        return lambda plan: np.empty((len(plan), 0)), np.empty(0)
    if not vessels[0].solid:
        columns = min(len(np.unique(v.space.mesh.centres[v.core, 0].round(6))) for v in vessels)
        reach = max(vessel.sheet.equivalent_radius for vessel in vessels)
        in_radius = min(max(columns // 3, 2), 2 * MOST_DEGREE)

        def even(plan: np.ndarray) -> np.ndarray:
            share = np.hypot(*plan.T).clip(max=reach) / reach
            return legendre.legvander(2 * share**2 - 1, in_radius)

        return even, np.eye(in_radius + 1)[0]

    plans = [
        np.unique(v.space.points[v.space.mesh.elements[v.core], :2].reshape(-1, 2), axis=0)
        for v in vessels
    ]
    low, high = plans[0].min(axis=0), plans[0].max(axis=0)
    degree = min(MOST_DEGREE, int(np.sqrt(min(map(len, plans))) / 3))
    kept = np.add.outer(*[np.arange(degree + 1)] * 2).ravel() <= degree

    def polynomials(plan: np.ndarray) -> np.ndarray:
        x, y = ((2 * plan - low - high) / (high - low)).T
        return legendre.legvander2d(x, y, [degree, degree])[:, kept]

    return polynomials, np.eye(kept.sum())[0]


@dataclass(frozen=True)
class _Half:
    """A sheet with its springs. The joints are the real holes', the core's, and the shell's."""

    vessel: Vessel
    sign: int
    core_shapes: Shapes

    @cached_property
    def _tubes(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The sector's holes, their centres, and whether each is a real hole."""
        tubes = sector_tubes(self.vessel)
        assert tubes
        return tubes.holes, tubes.centres, ~self.vessel.core_holes[tubes.holes]

    @cached_property
    def at_tubes(self) -> np.ndarray:
        """The displacement of each tube's midpoint per unit motion of each joint."""
        _, centres, real = self._tubes
        smooth = self.core_shapes(centres) * ~real[:, None]
        return np.hstack([np.eye(len(real))[:, real], smooth, np.zeros((len(real), 1))])

    @property
    def real_holes(self) -> int:
        return int(self._tubes[2].sum())

    @cached_property
    def springs(self) -> list[tuple[list[Weights], sparse.csr_array]]:
        """The tubes' springs and the shell's, each with the matrix from the joints to its nodes."""
        vessel, (holes, _, real) = self.vessel, self._tubes
        mesh, count = vessel.space.mesh, self.at_tubes.shape[1]
        of_tubes = sparse.lil_array((len(mesh.points), count))
        if vessel.solid:
            joint = np.zeros(len(vessel.sheet.holes), dtype=int)
            joint[holes[real]] = np.arange(real.sum())
            walls = mesh.face_nodes(vessel.solid.holes)
            of_tubes[walls, np.broadcast_to(joint[vessel.solid.hole, None], walls.shape)] = 1
        if len(core := np.unique(mesh.elements[vessel.core])):
            of_tubes[core, real.sum() : count - 1] = self.core_shapes(vessel.space.points[core, :2])
        springs = [(vessel.at_tubes(vessel.tube_stiffness), of_tubes.tocsr())]
        if vessel.sheet.exchanger == "fixed":
            of_shell = sparse.lil_array(of_tubes.shape)
            of_shell[:, count - 1] = 1
            springs.append(([vessel.shell_spring], of_shell.tocsr()))
        return springs

    def _assembled(self, parts: list[Weights]) -> sparse.csr_array:
        mesh = self.vessel.space.mesh
        count = len(mesh.points)
        matrices = (summed_matrix(mesh.elements[at], values, count) for at, values in parts)
        return sum(matrices, sparse.csr_array((count, count)))

    def link_and_stiffness(self) -> tuple[sparse.csr_array, np.ndarray]:
        """Returns the forces [N] on the sheet and on the joints when each joint moves by 1 mm."""
        space = self.vessel.space
        pulls = [self._assembled(parts) @ moves for parts, moves in self.springs]
        stiffness = sum(
            moves.T @ pull for (_, moves), pull in zip(self.springs, pulls, strict=True)
        )
        nodal = sparse.coo_array(sum(pulls))
        dofs = space.node_dofs[nodal.row, -1]
        link = sparse.csr_array(
            (self.sign * nodal.data, (dofs, nodal.col)), (space.size, nodal.shape[1])
        )
        return link, sparse.csr_array(stiffness).toarray()

    def on_joints(self, action: Action) -> np.ndarray:
        """Returns the forces [N] on the held joints from the free growth of the tubes and shell."""
        space = self.vessel.space
        forces = spring_forces(self.vessel, action)
        nodal = [space.nodal(space.gather(part))[:, 2] for part in forces]
        pairs = zip(self.springs, nodal, strict=True)
        return -self.sign * np.sum([moves.T @ force for (_, moves), force in pairs], axis=0)

    def moved(self, load: Load, axial: np.ndarray, motion: np.ndarray) -> tuple[Load, np.ndarray]:
        """Returns the load and its axial forces, with the pull of the joints' motion added."""
        pulls = [
            axial_pull(self.vessel, parts, self.sign * (moves @ motion))
            for parts, moves in self.springs
        ]
        forces = np.sum(pulls, axis=0)
        # Pushes and pulls apart, for they may be the sheet's only load, and add up to nothing.
        totals = np.array([forces.clip(min=0).sum(), forces.clip(max=0).sum()])
        on_vessel = np.append(axial, totals * self.vessel.sector.copies)
        return replace(load, forces=load.forces + forces), on_vessel


def joint_motions(vessels: Sequence[Vessel]) -> list[list[sparse.csr_array]]:
    """Returns the matrices from the joints to the nodes, for each sheet's tubes and shell."""
    shapes, _ = _core_shapes(vessels)
    halves = [_Half(vessel, sign, shapes) for vessel, sign in zip(vessels, (1, -1), strict=True)]
    return [[half.sign * moves for _, moves in half.springs] for half in halves]


def real_joints(vessel: Vessel) -> np.ndarray:
    """Returns the joint of each node's spring, if every hole is real. The shell's joint is last."""
    half = _Half(vessel, 1, _core_shapes([vessel])[0])
    _, of_tubes = half.springs[0]
    joints = of_tubes.argmax(axis=1)
    if vessel.sheet.exchanger == "fixed":
        joints[vessel.space.mesh.face_nodes(vessel.surfaces.ends["shell"])] = half.real_holes
    return joints


def real_joint_forces(vessel: Vessel, action: Action) -> np.ndarray:
    """Returns the forces [N] on the held `real_joints`, along the sheet's own axis z."""
    return _Half(vessel, 1, _core_shapes([vessel])[0]).on_joints(action)


def solve_pair(
    vessels: Sequence[Vessel], actions: Sequence[Sequence[Action]]
) -> list[list[Solved]]:
    """Returns the solutions of the front sheet and of the rear one. Their actions go in pairs."""
    shapes, level = _core_shapes(vessels)
    halves = [_Half(vessel, sign, shapes) for vessel, sign in zip(vessels, (1, -1), strict=True)]
    loads = [
        [vessel_load(vessel, action) for action in sheet_actions]
        for vessel, sheet_actions in zip(vessels, actions, strict=True)
    ]
    links, stiffnesses = zip(*(half.link_and_stiffness() for half in halves), strict=True)
    members = [
        Member(v.body, v.constraints().eliminate(), v.tiles, [load for load, _ in pairs], link)
        for v, pairs, link in zip(vessels, loads, links, strict=True)
    ]
    on_joints = np.sum(
        [
            [half.on_joints(a) for a in sheet_actions]
            for half, sheet_actions in zip(halves, actions, strict=True)
        ],
        axis=0,
    )
    drift = np.concatenate([np.ones(halves[0].real_holes), level, [1.0]])
    motions, values = solve_joined(members, np.sum(stiffnesses, axis=0), drift, on_joints)

    states: list[list[Solved]] = [[], []]
    for half, member, sheet_loads, sheet_values, solutions in zip(
        halves, members, loads, values, states, strict=True
    ):
        for (held, held_axial), motion, solved in zip(
            sheet_loads, motions, sheet_values, strict=True
        ):
            load, axial = half.moved(held, held_axial, motion)
            solution = checked_solution(member.body, member.unknowns, load, solved)
            solutions.append(Solved(solution, axial, half.sign * half.at_tubes @ motion))
    return states
