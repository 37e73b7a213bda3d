"""A drilled and an undrilled strip in three-point bending, as Soler and Hill tested them."""

from dataclasses import dataclass, field, replace

import numpy as np

from ..fem import elasticity
from ..fem.body import ElasticBody, Load
from ..fem.constraints import Constraints
from ..fem.elastic import ElasticSolution, solve_elastic
from ..fem.field import Canvas, Field
from ..fem.mesh import Mesh
from ..fem.space import Space
from ..meshing.cells.specimen import mesh_specimen, mesh_undrilled
from ..model.materials.material import Material
from ..model.perforation.pattern import Pattern
from .accuracy import check_equilibrium, estimated_errors, second_refinement, warn_if_inaccurate


@dataclass(frozen=True)
class BendTest:
    """The span [mm] of a strip, and its deflections [mm] under 1 N at mid-span."""

    span: float
    deflection: float
    deflection_undrilled: float
    deflection_ratio: float  # undrilled over drilled
    dofs: int
    residual: float
    equilibrium_error: float
    picture: Field = field(repr=False)
    errors: dict[str, float] = field(default_factory=dict)


def _bend(mesh: Mesh, material: Material) -> tuple[ElasticSolution, float]:
    """Solves an eighth of a strip, and returns the solution and its equilibrium error.

    The load and the support's force are each spread over their section.
    """
    space, (x, y, z) = Space(mesh, "solid"), mesh.points.T
    slack = 1e-7 * y.max()
    constraints = Constraints(space)
    end = np.flatnonzero(x > x.max() - slack)
    constraints.hold(np.flatnonzero(x < slack), 0)
    constraints.hold(np.flatnonzero(y < slack), 1)
    constraints.hold(np.flatnonzero(z == 0), 0, 1)  # bending is odd in z
    constraints.hold(end[:1], 2)
    forces = np.zeros(space.element_dofs.shape)
    elements, weights = space.face_weights(mesh.boundary(x < slack))
    forces[elements, space.axial] = weights.sum(axis=2) / (8 * weights.sum())
    elements, weights = space.face_weights(mesh.boundary(x > x.max() - slack))
    forces[elements, space.axial] -= weights.sum(axis=2) / (8 * weights.sum())
    body = ElasticBody.uniform(
        space, elasticity.isotropic(material.youngs_modulus, material.poissons_ratio)
    )
    (solution,) = solve_elastic(body, constraints, [Load(forces)])
    # The middle section must carry the eighth's share of the moment.
    moment = (solution.reactions[:, 0] * z).sum()
    return solution, abs(abs(moment) * 8 / x.max() - 1)


def solve_bend_test(
    pattern: Pattern,
    material: Material,
    width: float,
    thickness: float,
    span: float,
    refinement: float,
    error_estimate: bool,
) -> BendTest:
    def solve(refinement: float) -> BendTest:
        mesh = mesh_specimen(pattern, width, thickness, span, refinement)
        (drilled, error), (plain, other) = (
            _bend(strip, material) for strip in (mesh, mesh_undrilled(mesh, refinement))
        )
        space = drilled.body.space
        return BendTest(
            2 * float(mesh.points[:, 0].max()),
            16 * drilled.strain_energy,
            16 * plain.strain_energy,
            plain.strain_energy / drilled.strain_energy,
            drilled.unknowns,
            max(drilled.residual, plain.residual),
            float(max(error, other)),
            Canvas(space).field(space.nodal(drilled.displacement), drilled.element_stress),
        )

    result = solve(refinement)
    check_equilibrium(result.equilibrium_error, "The specimen")
    if not error_estimate:
        return result
    second = solve(second_refinement(refinement))
    errors = estimated_errors(result, second, {"deflection_ratio": 0.0}, refinement)
    warn_if_inaccurate(errors, "The specimen")
    return replace(result, errors=errors)
