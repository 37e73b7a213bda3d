"""Effective elastic constants and stress multipliers from a periodic unit cell."""

from dataclasses import dataclass, field

import numpy as np
from pydantic import PositiveFloat, validate_call

from ...fem import elasticity
from ...fem.body import ElasticBody, Load
from ...fem.elastic import ElasticSolution, solve_elastic
from ...fem.field import Canvas, Field, average
from ...fem.space import Space
from ...meshing.cell import cell_wedge, mesh_cell
from ...model.material import Material
from ...model.options import CellState
from ...model.pattern import Pattern
from ...stress.tensor import XX, XY, XZ, YY, YZ, ZZ, tresca, turned
from ..size import require_room
from .constants import (
    PLANE_CONSTANTS,
    PlaneConstants,
    from_compliance,
    periodic,
    repeat_area,
    solve_and_check,
)

IN_PLANE = [XX, YY, XY]
# The mean stresses of the fields that are kept, in MPa.
SHOWN_LOADS = {
    "equibiaxial": [1.0, 1, 0, 0, 0, 0],
    "uniaxial_x": [1.0, 0, 0, 0, 0, 0],
    "shear": [0.0, 0, 0, 1, 0, 0],
}
CONSTANTS = (
    *PLANE_CONSTANTS,
    "ez_ratio",
    "gz_ratio",
    "gz_ratio_y",
    "scf_pitch_line",
    "scf_equibiaxial",
)


@dataclass(frozen=True, kw_only=True)
class CellResult(PlaneConstants):
    ez_ratio: float
    gz_ratio: float
    gz_ratio_y: float
    scf_pitch_line: (
        float  # hoop stress on the line to the nearest hole, per unit equi-biaxial stress
    )
    scf_equibiaxial: float  # the largest round any hole
    multipliers: dict[str, np.ndarray] = field(repr=False)
    # For each unit mean stress: the stress round the first hole (6, at, 6), in polar components;
    # and a regular pattern's mean stress on a ligament times h/P (6, 6), all in its frame.
    _edge_stress: np.ndarray = field(repr=False)
    _ligament_stress: np.ndarray | None = field(repr=False)

    def biaxiality_multiplier(self, stress_ratio: np.ndarray) -> np.ndarray:
        """K: the intensity of a ligament's mean stress at its worst orientation, over σ1/(h/P).

        `stress_ratio` is σ2/σ1, from -1 to 1. The pattern must be triangular or square.
        """
        if self._ligament_stress is None:
            raise ValueError("Only a triangular or square pattern has one kind of ligament.")
        principal = np.zeros((*np.shape(stress_ratio), 1, 6))
        principal[..., XX], principal[..., 0, YY] = 1, stress_ratio
        orientations = np.radians(np.linspace(0, 90, 181))
        in_plane = self._ligament_stress * np.isin(np.arange(6), IN_PLANE)
        return tresca(turned(principal, orientations) @ in_plane).max(axis=-1)


def require_cell_room(pattern: Pattern, refinement: float) -> tuple[int, float]:
    """Refuses a cell that is too large for the machine; returns its unknowns and its memory."""
    wedge = cell_wedge(pattern, refinement)
    unknowns = 24 * pattern.neighbours * wedge.around * wedge.outward * pattern.drilled.size
    return unknowns, require_room("The unit cell", flat=unknowns)


@validate_call
def solve_cell(
    pattern: Pattern,
    material: Material,
    state: CellState = "generalized_plane_strain",
    *,
    refinement: PositiveFloat = 1.0,
    error_estimate: bool = True,
) -> CellResult:
    """The constants of an endless perforated plate: a thin one in plane stress, or a thick one."""
    require_cell_room(pattern, refinement)
    return solve_and_check(
        pattern,
        lambda fine: _solve(pattern, material, state, fine),
        CONSTANTS,
        refinement,
        error_estimate,
    )


def _solve(pattern: Pattern, material: Material, state: CellState, refinement: float) -> CellResult:
    """A load case for each unit mean stress. Their mean strains are the compliance."""
    cell = mesh_cell(pattern, refinement)
    space = Space(cell.mesh, "prismatic", mean_strains=tuple(range(6)))
    law = {
        "plane_stress": elasticity.plane_stress,
        "generalized_plane_strain": elasticity.isotropic,
    }[state]
    body = ElasticBody.uniform(space, law(material.youngs_modulus, material.poissons_ratio))
    forces = np.zeros((6, *space.cell_dofs.shape))
    forces[:, 0, -6:] = repeat_area(pattern) * np.eye(6)  # the holes' area counts in a mean stress
    solutions = list(solve_elastic(body, periodic(space, cell), [Load(part) for part in forces]))

    s = (
        np.array([each.displacement[space.mean_dofs] for each in solutions])
        * material.youngs_modulus
    )
    shear = 2 * (1 + material.poissons_ratio)
    angle, edge, first = _hole_edges(pattern, solutions)
    hoop, equibiaxial = edge[:, first, YY], edge[XX, :, YY] + edge[YY, :, YY]
    x, y = pattern.neighbour_steps[np.hypot(*pattern.neighbour_steps.T).round(9).argmin()]
    pitch_line = first[np.cos(angle[first] - np.arctan2(y, x)).argmax()]
    shown = angle[first] < (np.pi / 2 if pattern.regular else 2 * np.pi) + 1e-9
    ligament, error = None, abs(s[ZZ, ZZ] * pattern.solidity - 1)
    if pattern.regular:
        ligament, error = _ligament_stress(pattern, solutions, float(np.arctan2(y, x)))
    return CellResult(
        **from_compliance(s[np.ix_(IN_PLANE, IN_PLANE)], material),
        ez_ratio=float(1 / s[ZZ, ZZ]),
        gz_ratio=float(shear / s[XZ, XZ]),
        gz_ratio_y=float(shear / s[YZ, YZ]),
        scf_pitch_line=float(equibiaxial[pitch_line]),
        scf_equibiaxial=float(equibiaxial.max()),
        dofs=solutions[0].unknowns,
        residual=max(each.residual for each in solutions),
        equilibrium_error=float(error),
        multipliers={
            "angle": np.degrees(angle[first][shown]).round(9) + 0.0,
            "uniaxial_x": hoop[XX, shown],
            "uniaxial_y": hoop[YY, shown],
            "shear": hoop[XY, shown],
            "equibiaxial": equibiaxial[first][shown],
        },
        fields={name: _field(solutions, np.array(load)) for name, load in SHOWN_LOADS.items()},
        _edge_stress=edge[:, first],
        _ligament_stress=ligament,
    )


def _hole_edges(
    pattern: Pattern, solutions: list[ElasticSolution]
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The angle and polar stress (6, at, 6) at each hole's edge; and the first hole's, in order."""
    mesh, moduli = solutions[0].body.space.mesh, solutions[0].body.moduli[0]
    offset = mesh.points[:, None] - np.argwhere(pattern.drilled) @ pattern.steps
    node, hole = np.nonzero(np.linalg.norm(offset, axis=2) < pattern.diameter * (0.5 + 1e-7))
    angle = (np.arctan2(offset[node, hole, 1], offset[node, hole, 0]) + 1e-12) % (2 * np.pi)
    polar = turned(
        np.array([average(mesh.cells, each.cell_stress)[node] for each in solutions]), angle
    )
    # The edge is free, so its radial stress is all error: take its share out of the others.
    polar -= polar[..., :1] * moduli[0] / moduli[0, 0]
    polar[..., [XY, XZ]] = 0
    first = np.flatnonzero(hole == 0)
    return angle, polar, first[np.argsort(angle[first])]


def _ligament_stress(
    pattern: Pattern, solutions: list[ElasticSolution], angle: float
) -> tuple[np.ndarray, float]:
    """The mean stress on the ligament at `angle`, times h/P, and the equilibrium error.

    By statics, a cut along the row of holes carries the mean stress times the pitch.
    """
    space, moduli = solutions[0].body.space, solutions[0].body.moduli[0]
    mesh, (c, s) = space.mesh, (np.cos(angle), np.sin(angle))
    on_cut, below = abs(mesh.points @ [-s, c]) < 1e-7 * pattern.pitch, mesh.centres @ [-s, c] < 0
    faces, mean, carried = mesh.faces_on(on_cut), np.zeros((6, 6)), np.zeros((6, 3))
    for i, solution in enumerate(solutions):
        forces = space.nodal(space.gather(solution.cell_forces * below[:, None]))[on_cut].sum(
            axis=0
        )
        carried[i] = forces @ [[c, -s, 0], [s, c, 0], [0, 0, 1]] / pattern.pitch
        for chosen, local, area in mesh.face_rules(faces):
            weights = np.linalg.norm(area, axis=-1) / (2 * pattern.pitch)
            mean[i] += np.tensordot(weights, solution.stress(faces.cell[chosen], local), 2)
    mean = turned(mean, angle)
    mean += (carried[:, 1:2] - mean[:, YY, None]) * moduli[YY] / moduli[YY, YY]
    mean[:, [XY, YY, YZ]] = carried
    mean = turned(np.eye(6), -angle) @ mean
    return mean, float(abs(mean - np.eye(6))[:, [XY, YY, YZ]].max())


def _field(solutions: list[ElasticSolution], load: np.ndarray) -> Field:
    space = solutions[0].body.space
    dofs = load @ [each.displacement for each in solutions]
    e = dofs[space.mean_dofs]
    uniform = np.array([[e[XX], e[XY] / 2, 0], [e[XY] / 2, e[YY], 0], [0, 0, 0]])
    displacement = space.nodal(dofs) + space.points @ uniform
    stress = np.tensordot(load, [each.cell_stress for each in solutions], 1)
    return Canvas(space).field(displacement - displacement.mean(axis=0), stress)
