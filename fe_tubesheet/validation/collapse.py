"""Limit loads and shakedown factors, for a yield stress of 1.

- The cylinder has radii of 100 and 200, in plane strain.
- The thin plate is simply supported, with a radius of 40 thicknesses. M0 is Sy t²/4.
- The holed plate is a square in plane stress, with a central hole of a fifth of its side. The
  tractions on its edges vary independently from 0 to p and from 0 to r p. Its shakedown factors are
  from complex potentials. Its limit load is the literature's, to two figures, from memory.
- Bree's wall has a steady stress X, and a linear thermal stress that comes and goes, of size Y.
"""

import math
from collections.abc import Iterator

import numpy as np

from ..fem import elasticity
from ..fem.body import ElasticBody, Load
from ..fem.constraints import Constraints
from ..fem.elastic import solve_elastic
from ..fem.nonlinear.melan import MelanSearch, Problem, structure
from ..fem.nonlinear.strength import YieldSurface
from ..fem.nonlinear.yielding import Metal
from ..fem.space import Space
from ..meshing.cells.cell import mesh_mirrored_cell
from ..meshing.session import rectangle
from ..model.perforation.pattern import Pattern
from ..stress.counting import deviators, enclosing_radius
from ..stress.tensor import YY
from .checks import Comparison
from .shapes import thick_cylinder

SOLID, THIN = YieldSurface.mises(1, 0.3), YieldSurface.plane_stress(1, 0.3)


def _factor(
    constraints: Constraints,
    surface: YieldSurface,
    forces: np.ndarray,
    states: np.ndarray | None = None,
    most: float = math.inf,
) -> float:
    """Returns the limit load factor, or the shakedown factor if `states` are given.

    `states` (states, 6, elements, Gauss points) are the elastic stresses of a cycle.
    """
    space = constraints.space
    metal = Metal(
        space, constraints.eliminate(), [surface], np.zeros(len(space.mesh.elements), int)
    )
    departures = metal.steady
    if states is not None:
        departures = np.array([metal.along_axes(state) for state in states - states.mean(axis=0)])
    problem = Problem(metal.on_unknowns(forces), [metal.ball(np.ones(1))], [departures], most)
    with structure([metal]) as factorised:
        return MelanSearch(factorised, problem).bounds(0.002).factor


def _cylinder() -> float:
    constraints, pressure = thick_cylinder()
    return _factor(constraints, SOLID, pressure)


def _thin_plate() -> float:
    mesh = rectangle(np.linspace(0, 40, 21), np.linspace(0, 1, 5))
    constraints = Constraints(space := Space(mesh, "axisymmetric"))
    constraints.hold(np.flatnonzero(mesh.points[:, 0] == 0), 0)
    constraints.hold(np.flatnonzero(mesh.points[:, 0] == 40), 2)
    pressure = space.pressure(mesh.boundary(mesh.points[:, 1] == 0))
    return _factor(constraints, SOLID, space.gather(pressure)) * 40**2 * 4


def _holed_plate() -> Iterator[Comparison]:
    mesh = mesh_mirrored_cell(Pattern(layout="square", pitch=10, hole_diameter=2), False, 1.5)
    constraints = Constraints(space := Space(mesh, "plane"))
    pulls = []
    for axis, along in enumerate(mesh.points.T):
        constraints.hold(np.flatnonzero(abs(along) < 1e-6), axis)
        pulls.append(-space.pressure(mesh.boundary(abs(along - 5) < 1e-6)))
    limit = _factor(constraints, THIN, space.gather(pulls[0]))
    yield Comparison("Holed plate, limit load, r = 0", limit, 0.80, 0.02, "literature")

    body = ElasticBody.uniform(space, elasticity.plane_stress(1, 0.3))
    solved = list(solve_elastic(body, constraints, [Load(pull) for pull in pulls]))
    at_gauss = [body.stress(solution.displacement, Load(), slice(None)) for solution in solved]
    at_nodes = [solution.element_stress.reshape(-1, 6) for solution in solved]
    for ratio, expected in ((0, 0.5952), (0.5, 0.4994), (1, 0.4301)):
        corners = np.array([[0, 0], [1, 0], [0, ratio], [1, ratio]])
        peaks = deviators(np.tensordot(corners, at_nodes, 1)).swapaxes(0, 1)
        mean = space.gather(np.tensordot(corners.mean(axis=0), pulls, 1))
        states = np.tensordot(corners, at_gauss, 1)
        found = _factor(constraints, THIN, mean, states, 1 / enclosing_radius(peaks).max())
        yield Comparison(
            f"Holed plate, shakedown, r = {ratio}", found, expected, 0.02, "potentials"
        )


def _bree(steady: float, thermal: float) -> float:
    """Returns the shakedown factor of Bree's wall.

    The wall's thickness lies along x, and every fibre along y has the same strain.
    """
    mesh = rectangle(np.linspace(-1, 1, 41), np.array([0, 1.0]))
    constraints = Constraints(space := Space(mesh, "plane", (YY,)))
    constraints.hold(np.arange(len(mesh.points)), 1)
    constraints.hold(np.flatnonzero(mesh.points[:, 0] == -1), 0)
    forces = np.zeros(space.size)
    forces[space.mean_dofs] = 2 * steady
    across = mesh.interpolate(mesh.points, slice(None), mesh.gauss_points)[..., 0]
    states = np.zeros((2, 6, *across.shape))
    states[1, YY] = thermal * across
    # The thermal stress is in equilibrium with no load, so its mean may be left out.
    return _factor(constraints, THIN, forces, states)


def checks() -> Iterator[Comparison]:
    exact = 2 / math.sqrt(3) * math.log(2)
    yield Comparison("Thick cylinder, limit pressure", _cylinder(), exact, 0.002, "closed form")
    yield Comparison("Thin plate, p a²/M0", _thin_plate(), 6.52, 0.01, "Hopkins and Wang")
    yield from _holed_plate()
    for steady, thermal in ((0.9, 0.5), (0.8, 1.5), (0.5, 2), (0.2, 3)):
        exact = min(1 / (steady + thermal / 4), 2 / thermal)
        name = f"Bree's wall, shakedown factor on X = {steady}, Y = {thermal}"
        yield Comparison(name, _bree(steady, thermal), exact, 0.02, "closed form")
