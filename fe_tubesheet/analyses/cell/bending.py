"""The bending stiffness of a perforated plate of any thickness, from a periodic cell in 3D."""

from dataclasses import dataclass

import numpy as np
from pydantic import PositiveFloat

from ...errors import InputError, warn
from ...fem import elasticity
from ...fem.body import ElasticBody, Load
from ...fem.elastic import ElasticSolution, solve_elastic
from ...fem.field import Canvas, Field
from ...fem.skfem_space import SkfemSpace
from ...fem.space import Space
from ...meshing.cells.cell import bending_sizes, mesh_bending_cell
from ...model.input.table import validated
from ...model.materials.material import Material
from ...model.options import Backend
from ...model.perforation.pattern import Pattern
from ..size import require_room
from .constants import (
    PLANE_CONSTANTS,
    PlaneConstants,
    from_compliance,
    periodic,
    repeat_area,
    solve_and_check,
)
from .unit_stresses import IN_PLANE

CONSTANTS = (*PLANE_CONSTANTS, "d_ratio", "d_ratio_y")
TRIED_SLENDERNESS = (0.05, 10)
SLENDERNESS_LIMITS = (0.005, 200)


@dataclass(frozen=True, kw_only=True)
class BendingResult(PlaneConstants):
    """The constants of a solid plate that bends as a perforated one does.

    Attributes:
        d_ratio: D*/D in cylindrical bending, with curvature along x alone.
        d_ratio_y: D*/D with curvature along y alone.
        e_ratio: E*/E along x. `e_ratio_y` is along y, and `e_ratio_diagonal` at 45°.
        nu_eff: ν* under a moment along x. `nu_eff_diagonal` is at 45°.
        g_ratio: G*/G in twisting. `g_ratio_diagonal` is in axes at 45°.
        stiffness: The 3 by 3 bending stiffness for xx, yy and xy, over a solid plate's D.
        fields: The displacement [mm] and stress [MPa] under moment_x, moment_y and twist. Each
            moment would give a solid plate's face 1 MPa.
        dofs: The number of unknowns.
        residual: The unbalanced forces, relative to the load.
        equilibrium_error: The relative error in the mesh's volume.
        errors: Estimated relative errors, by the result's name. Empty without an estimate.
    """

    d_ratio: float
    d_ratio_y: float


def require_bending_room(
    pattern: Pattern, thickness: float, refinement: float
) -> tuple[int, float]:
    """Returns a cell's unknowns and memory [bytes], or raises if it cannot be solved here."""
    low, high = SLENDERNESS_LIMITS
    if not low <= thickness / pattern.pitch <= high:
        raise InputError(
            f"plate.thickness ({thickness:g} mm) must be from {low} to {high} times pattern.pitch "
            f"({pattern.pitch:g} mm) for a bending cell."
        )
    wedge, levels = bending_sizes(pattern, thickness, refinement)
    elements = 2 * pattern.neighbours * wedge.around * wedge.outward * pattern.drilled.size
    unknowns = 3 * elements * (4 * len(levels) - 2)
    return unknowns, require_room("The bending cell", solid=1.5 * unknowns)


@validated
def solve_bending_cell(
    pattern: Pattern,
    material: Material,
    thickness: PositiveFloat,
    *,
    refinement: PositiveFloat = 1.0,
    error_estimate: bool = True,
    backend: Backend = "auto",
) -> BendingResult:
    """Computes the bending constants of a perforated plate, from a periodic cell in 3D.

    It warns if the thickness is outside 0.05 to 10 pitches, the range that has been checked.

    Args:
        pattern: The layout, the pitch [mm] and the size of the holes.
        material: The base metal.
        thickness: The plate's thickness [mm].
        refinement: A factor on the number of elements along each direction.
        error_estimate: Whether to solve a second mesh, which gives the result's `errors`.
        backend: "auto" for the batched kernels, or "skfem" for scikit-fem's forms, which are slower
            and serve as their reference.

    Returns:
        The constants of a solid plate of this thickness that bends as the perforated one does.

    Raises:
        InputError: If the thickness is outside 0.005 to 200 pitches, or the cell is too large for
            this machine's memory.
        AnalysisError: If the mesh is inverted, or the solution is not in equilibrium.
    """
    require_bending_room(pattern, thickness, refinement)
    low, high = TRIED_SLENDERNESS
    if not low <= round(thickness / pattern.pitch, 9) <= high:
        warn(
            f"The bending cell is checked for t/P from {low} to {high}, "
            f"and is used at {thickness / pattern.pitch:.3g}."
        )
    return solve_and_check(
        pattern,
        lambda fine: _solve(pattern, material, thickness, fine, backend),
        CONSTANTS,
        refinement,
        error_estimate,
    )


def _solve(
    pattern: Pattern, material: Material, thickness: float, refinement: float, backend: Backend
) -> BendingResult:
    """Returns the result on one mesh. Each moment would give a solid plate's face 1 MPa."""
    cell = mesh_bending_cell(pattern, thickness, refinement)
    space = Space(cell.mesh, "solid", tuple(IN_PLANE), bent=True)
    if backend == "skfem":
        space = SkfemSpace.like(space)
    body = ElasticBody.uniform(
        space, elasticity.isotropic(material.youngs_modulus, material.poissons_ratio)
    )
    constraints = periodic(space, cell)
    constraints.hold(np.flatnonzero(cell.mesh.points[:, 2] == 0), 0, 1)  # bending is odd in z
    forces = np.zeros((3, *space.element_dofs.shape))
    forces[:, 0, -3:] = repeat_area(pattern) * thickness**2 / 12 * np.eye(3)
    solutions = list(solve_elastic(body, constraints, [Load(part) for part in forces]))
    curvatures = np.array([solution.displacement[space.mean_dofs] for solution in solutions])
    constants = from_compliance(curvatures * thickness / 2 * material.youngs_modulus, material)
    volume = repeat_area(pattern) * pattern.solidity * thickness / 2
    # The residual has the moments' balance. What is left to check is the section that carries them.
    return BendingResult(
        **constants,
        d_ratio=float(constants["stiffness"][0, 0]),
        d_ratio_y=float(constants["stiffness"][1, 1]),
        dofs=solutions[0].unknowns,
        residual=max(solution.residual for solution in solutions),
        equilibrium_error=float(abs(space.volumes().sum() / volume - 1)),
        fields={
            name: _field(solution)
            for name, solution in zip(("moment_x", "moment_y", "twist"), solutions, strict=True)
        },
    )


def _field(solution: ElasticSolution) -> Field:
    space = solution.body.space
    xx, yy, xy = solution.displacement[space.mean_dofs]
    plan, z = space.points[:, :2], space.points[:, 2:]
    slope = plan @ np.array([[xx, xy / 2], [xy / 2, yy]])
    bent = np.column_stack([z * slope, -(slope * plan).sum(axis=1) / 2])
    return Canvas(space).field(space.nodal(solution.displacement) + bent, solution.element_stress)
