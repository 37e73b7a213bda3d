"""Elasticity and linearisation.

The NAFEMS values are as FeenoX's examples give them. The pipe has radii of 140.4 and 161.9 and a
pressure of 10, in plane strain, with no weighting by radius.
"""

from collections.abc import Iterator

import numpy as np

from ..analyses.cell.in_plane import solve_cell
from ..fem import elasticity
from ..fem.body import ElasticBody, Load
from ..fem.constraints import Constraints
from ..fem.elastic import ElasticSolution, solve_elastic
from ..fem.field import average
from ..fem.space import Space
from ..meshing.extrude import extrude
from ..meshing.session import Patch, weld
from ..model.materials.material import Material
from ..model.options import Intensity
from ..model.perforation.pattern import Pattern
from ..stress.linearise import linearise_path, linearise_quadratic
from .checks import Comparison
from .shapes import quarter_ring, ring_edges

ELLIPSES = (2000.0, 1000.0), (3250.0, 2750.0)
PIPE: dict[Intensity, tuple[float, ...]] = {
    "tresca": (69.947, 74.927, 79.906),
    "mises": (61.779, 66.515, 70.256),
}


def quarter_supports(space: Space) -> Constraints:
    constraints = Constraints(space)
    for axis in (0, 1):
        constraints.hold(np.flatnonzero(space.points[:, axis] == 0), axis)
    return constraints


def solve_one(body: ElasticBody, constraints: Constraints, load: Load) -> ElasticSolution:
    return next(solve_elastic(body, constraints, [load]))


def nodal_stress(solution: ElasticSolution) -> np.ndarray:
    return average(solution.body.space.mesh.elements, solution.element_stress)


def _yy_at(solution: ElasticSolution, point: list[float]) -> float:
    node = np.linalg.norm(solution.body.space.points - point, axis=1).argmin()
    return float(nodal_stress(solution)[node, 1])


def _le1() -> float:
    mesh, (_, outer) = quarter_ring(*ELLIPSES, 16, 32, bias=1.5)
    space = Space(mesh, "plane")
    body = ElasticBody.uniform(space, elasticity.plane_stress(210000, 0.3))
    loads = -10 * space.pressure(mesh.boundary(outer))
    return _yy_at(solve_one(body, quarter_supports(space), Load(loads)), [2000, 0, 0])


def _le10() -> float:
    plan, _ = quarter_ring(*ELLIPSES, 16, 24, bias=1.5)
    mesh = extrude(plan, np.linspace(0, 600, 13))
    space, z = Space(mesh, "solid"), mesh.points[:, 2]
    outer = ring_edges(mesh, ELLIPSES[1])[0]
    constraints = quarter_supports(space)
    constraints.hold(np.flatnonzero(outer), 0, 1)
    constraints.hold(np.flatnonzero(outer & (z == 300)), 2)
    body = ElasticBody.uniform(space, elasticity.isotropic(210000, 0.3))
    loads = space.pressure(mesh.boundary(z == 600))
    return _yy_at(solve_one(body, constraints, Load(loads)), [2000, 0, 600])


def _le11() -> float:
    """Returns σzz [MPa] at point A of NAFEMS LE11.

    The body is a sphere that tapers into a cylinder, in metres, with a temperature of r + z.
    """
    fraction, root = np.linspace(0, 1, 25)[:, None], np.sqrt(0.5)

    def side(radius: float, top: float) -> np.ndarray:
        angle = fraction * np.arcsin(root / radius)
        arc = radius * np.hstack([np.cos(angle), np.sin(angle)])
        waist = np.array([top, root + 0.69])
        end = np.array([top, root + 1.09])
        return np.vstack(
            [
                arc,
                (arc[-1] + fraction * (waist - arc[-1]))[1:],
                (waist + fraction * (end - waist))[1:],
            ]
        )

    inner, outer = side(1, root), side(1.4, 1)
    mesh = weld([Patch.grid(inner + np.linspace(0, 1, 33)[:, None, None] * (outer - inner))], 1e-9)
    space, z = Space(mesh, "axisymmetric"), mesh.points[:, 1]
    constraints = Constraints(space)
    constraints.hold(np.flatnonzero((z < 1e-9) | (z > z.max() - 1e-9)), 2)
    heat = Load(expansion=2.3e-4 * mesh.points.sum(axis=1)[mesh.elements])
    solution = solve_one(
        ElasticBody.uniform(space, elasticity.isotropic(210000, 0.3)), constraints, heat
    )
    return float(nodal_stress(solution)[np.hypot(*(mesh.points - [1, 0]).T).argmin(), 2])


def _pipe() -> Iterator[Comparison]:
    mesh, (bore, _) = quarter_ring((140.4, 140.4), (161.9, 161.9), 8, 48)
    space = Space(mesh, "plane")
    body = ElasticBody.uniform(space, elasticity.isotropic(200000, 0.3))
    loads = 10 * space.pressure(mesh.boundary(bore))
    stress = nodal_stress(solve_one(body, quarter_supports(space), Load(loads)))
    line = np.flatnonzero(mesh.points[:, 1] == 0)
    line = line[np.argsort(mesh.points[line, 0])]
    linear = linearise_quadratic(mesh.points[line, 0], stress[line])
    names = ("Pm", "Pm+Pb", "Pm+Pb, radial stress bent too")
    for kind, exact in PIPE.items():
        found = linear.pm(kind), linear.bent(0, False).pm_pb(kind), linear.pm_pb(kind)
        for name, result, reference in zip(names, found, exact, strict=True):
            yield Comparison(f"Pipe, {kind.title()} {name}", float(result), reference, 1e-3, "Lamé")


def checks() -> Iterator[Comparison]:
    yield Comparison("LE1, σyy at D", _le1(), 92.7, 0.01, "NAFEMS")
    yield Comparison("LE10, σyy at D", _le10(), -5.38, 0.01, "NAFEMS")
    yield Comparison("LE11, σzz at A", _le11(), -105, 0.01, "NAFEMS")
    yield from _pipe()
    linear = linearise_path(np.arange(3.0), np.outer([100, -50, -150], np.eye(6)[1]))
    found = linear.pm(), *linear.pm_pb_faces()
    names = {"Pm": 37.5, "Pm+Pb at the start": 87.5, "Pm+Pb at the end": 162.5}
    for (name, reference), result in zip(names.items(), found, strict=True):
        yield Comparison(f"RCCM01, {name}", float(result), reference, 1e-9, "Code_Aster")
    lone = Pattern(pitch=100, hole_diameter=1)
    cell = solve_cell(lone, Material(youngs_modulus=2e5, poissons_ratio=0.3), error_estimate=False)
    peak = cell.multipliers["uniaxial_x"].max()
    yield Comparison("A lone hole in tension, peak stress", peak, 3, 0.005, "Kirsch")
