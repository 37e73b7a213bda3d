"""Effective elastic constants and stress multipliers from a periodic unit cell."""

from dataclasses import dataclass, field, replace

import numpy as np

from ..fem import elasticity
from ..fem.constraints import Constraints
from ..fem.elastic import ElasticBody, ElasticSolution, solve_elastic
from ..fem.field import Field, average
from ..fem.space import Space
from ..meshing.cell import cell_wedge, mesh_cell
from ..model.material import Material
from ..model.options import CellState
from ..model.pattern import Pattern
from ..stress.tensor import tresca, turned
from .accuracy import check_equilibrium, relative_error, second_refinement, warn_if_inaccurate
from .size import require_room

XX, YY, ZZ, XY, YZ, XZ = range(6)
# The mean stresses of the fields that are kept, in MPa.
SHOWN_LOADS = {
    "equibiaxial": [1.0, 1, 0, 0, 0, 0],
    "uniaxial_x": [1.0, 0, 0, 0, 0, 0],
    "shear": [0.0, 0, 0, 1, 0, 0],
}
CONSTANTS = (
    "e_ratio",
    "nu_eff",
    "g_ratio",
    "e_ratio_diagonal",
    "nu_eff_diagonal",
    "g_ratio_diagonal",
    "ez_ratio",
    "gz_ratio",
    "scf_pitch_line",
    "scf_equibiaxial",
)


@dataclass(frozen=True)
class CellResult:
    """Ratios are to the base metal's E or G. `diagonal` is at 45° to the rows of holes."""

    e_ratio: float
    nu_eff: float
    g_ratio: float
    e_ratio_diagonal: float
    nu_eff_diagonal: float
    g_ratio_diagonal: float
    ez_ratio: float
    gz_ratio: float
    scf_pitch_line: float  # hoop stress on the line between holes, per unit equi-biaxial stress
    scf_equibiaxial: float  # the largest round the hole
    dofs: int
    residual: float
    equilibrium_error: float
    multipliers: dict[str, np.ndarray] = field(repr=False)
    fields: dict[str, Field] = field(repr=False)
    _ligament_stress: np.ndarray = field(repr=False)  # times h/P, for each unit mean stress
    errors: dict[str, float] = field(default_factory=dict)

    def biaxiality_multiplier(self, stress_ratio: np.ndarray) -> np.ndarray:
        """K: the intensity of a ligament's mean stress at its worst orientation, over σ1/(h/P).

        `stress_ratio` is σ2/σ1, from -1 to 1.
        """
        principal = np.zeros((*np.shape(stress_ratio), 1, 6))
        principal[..., XX], principal[..., 0, YY] = 1, stress_ratio
        orientations = np.radians(np.linspace(0, 90, 181))
        return tresca(turned(principal, orientations) @ self._ligament_stress).max(axis=-1)


def require_cell_room(pattern: Pattern, refinement: float, jobs: int = 1) -> int:
    """Refuses a cell that is too large for the machine; returns its expected unknowns."""
    wedge = cell_wedge(pattern, refinement)
    unknowns = 24 * pattern.neighbours * wedge.around * wedge.outward
    require_room("The unit cell", unknowns, solid=False, jobs=jobs)
    return unknowns


def solve_cell(
    pattern: Pattern,
    material: Material,
    state: CellState = "generalized_plane_strain",
    *,
    refinement: float = 1.0,
    error_estimate: bool = True,
) -> CellResult:
    """The constants of an endless perforated plate: a thin one in plane stress, or a thick one."""
    require_cell_room(pattern, refinement)
    result = _solve(pattern, material, state, refinement)
    what = f"The cell at h/P = {pattern.efficiency:.4g}"
    check_equilibrium(result.equilibrium_error, what)
    if not error_estimate:
        return result
    second = _solve(pattern, material, state, second_refinement(refinement))
    errors = {
        name: float(relative_error(getattr(result, name), getattr(second, name), refinement, 1e-3))
        for name in CONSTANTS
    }
    warn_if_inaccurate(errors, what)
    return replace(result, errors=errors)


def _solve(pattern: Pattern, material: Material, state: CellState, refinement: float) -> CellResult:
    """A load case for each unit mean stress. Their mean strains are the compliance."""
    cell = mesh_cell(pattern, refinement)
    space = Space(cell.mesh, "prismatic", mean_strains=tuple(range(6)))
    law = {
        "plane_stress": elasticity.plane_stress,
        "generalized_plane_strain": elasticity.isotropic,
    }[state]
    body = ElasticBody.uniform(space, law(material.youngs_modulus, material.poissons_ratio))
    constraints = Constraints(space)
    constraints.tie(*cell.twins)
    constraints.hold(cell.twins[0, :1], 0, 1, 2)
    loads = np.zeros((6, *space.cell_dofs.shape))
    loads[:, 0, -6:] = pattern.cell_area * np.eye(6)  # the hole's area counts in a mean stress
    solution = solve_elastic(body, constraints, loads)

    s = solution.displacements[:, space.mean_dofs] * material.youngs_modulus
    shear = 2 * (1 + material.poissons_ratio)
    diagonal = (s[XX, XX] + s[XX, YY]) / 2 + s[XY, XY] / 4
    cell_stress = solution.cell_stress()
    multipliers = _hole_multipliers(pattern, solution, cell_stress)
    ligament, equilibrium_error = _ligament_stress(pattern, solution)
    return CellResult(
        e_ratio=float(1 / s[XX, XX]),
        nu_eff=float(-s[XX, YY] / s[XX, XX]),
        g_ratio=float(shear / s[XY, XY]),
        e_ratio_diagonal=float(1 / diagonal),
        nu_eff_diagonal=float(s[XY, XY] / (2 * diagonal) - 1),
        g_ratio_diagonal=float(shear / (2 * (s[XX, XX] - s[XX, YY]))),
        ez_ratio=float(1 / s[ZZ, ZZ]),
        gz_ratio=float(shear / s[XZ, XZ]),
        scf_pitch_line=float(multipliers["equibiaxial"][0]),
        scf_equibiaxial=float(multipliers["equibiaxial"].max()),
        dofs=solution.unknowns,
        residual=float(solution.residuals.max()),
        equilibrium_error=equilibrium_error,
        multipliers=multipliers,
        fields={
            name: _field(solution, cell_stress, np.array(load))
            for name, load in SHOWN_LOADS.items()
        },
        _ligament_stress=ligament,
    )


def _hole_multipliers(
    pattern: Pattern, solution: ElasticSolution, cell_stress: np.ndarray
) -> dict[str, np.ndarray]:
    """The hoop stress at the hole's edge from 0° to 90°, per unit mean stress."""
    mesh, moduli = solution.body.space.mesh, solution.body.moduli[0]
    x, y = mesh.points.T / pattern.diameter
    edge = np.flatnonzero((np.hypot(x, y) < 0.5 + 1e-9) & (np.minimum(x, y) > -1e-9))
    edge = edge[np.argsort(y[edge])]
    angle = np.arctan2(y[edge], x[edge])
    polar = turned(np.array([average(mesh.cells, case)[edge] for case in cell_stress]), angle)
    # The edge is free, so its radial stress is all error: take its share out of the hoop stress.
    hoop = polar[..., 1] - moduli[1, 0] / moduli[0, 0] * polar[..., 0]
    return {
        "angle": np.degrees(angle).round(9) + 0.0,
        "uniaxial_x": hoop[XX],
        "uniaxial_y": hoop[YY],
        "shear": hoop[XY],
        "equibiaxial": hoop[XX] + hoop[YY],
    }


def _ligament_stress(pattern: Pattern, solution: ElasticSolution) -> tuple[np.ndarray, float]:
    """The mean in-plane stress on the ligament along x, times h/P, and the equilibrium error.

    By statics, a cut along the row of holes carries the mean stress times the pitch.
    """
    space = solution.body.space
    mesh = space.mesh
    on_cut = abs(mesh.points[:, 1]) < 1e-9 * pattern.pitch
    below = mesh.centres[:, 1] < 0
    forces = np.array(
        [space.nodal(space.gather(case * below[:, None]))[on_cut] for case in solution.cell_forces]
    )
    carried = forces.sum(axis=1) / pattern.pitch
    error = float(abs(carried - np.eye(6)[:, [XY, YY, YZ]]).max())

    faces = mesh.faces_on(on_cut)
    mean = np.zeros((6, 6))
    mean[:, [XY, YY]] = carried[:, :2]
    for chosen, local, area in mesh.face_rules(faces):
        along = solution.stress(faces.cell[chosen], local)[..., XX]
        mean[:, XX] += (along * np.linalg.norm(area, axis=-1)).sum(axis=(1, 2)) / (
            2 * pattern.pitch
        )
    return mean, error


def _field(solution: ElasticSolution, cell_stress: np.ndarray, load: np.ndarray) -> Field:
    space = solution.body.space
    dofs = load @ solution.displacements
    e = dofs[space.mean_dofs]
    uniform = np.array([[e[XX], e[XY] / 2, 0], [e[XY] / 2, e[YY], 0], [0, 0, 0]])
    displacement = space.nodal(dofs) + space.points @ uniform
    return Field.averaged(
        space.mesh,
        space.points,
        solution.body.material,
        displacement - displacement.mean(axis=0),
        np.tensordot(load, cell_stress, 1),
    )
