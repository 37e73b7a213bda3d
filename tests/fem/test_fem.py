import numpy as np
import pytest
import skfem
from samples import STEEL
from skfem.models.elasticity import lame_parameters, linear_elasticity

from fe_tubesheet import AnalysisError
from fe_tubesheet.fem import elasticity
from fe_tubesheet.fem.body import ElasticBody, Load
from fe_tubesheet.fem.constraints import Constraints
from fe_tubesheet.fem.mesh import Mesh
from fe_tubesheet.fem.solvers.assembly import Assembler
from fe_tubesheet.fem.solvers.cholesky import SOLVER_VARIABLE
from fe_tubesheet.fem.space import Space
from fe_tubesheet.meshing.extrude import extrude
from fe_tubesheet.meshing.session import rectangle
from fe_tubesheet.stress.tensor import tresca
from fe_tubesheet.validation.elastic import nodal_stress, quarter_supports, solve_one
from fe_tubesheet.validation.shapes import quarter_ring

E, NU = STEEL.youngs_modulus, STEEL.poissons_ratio
MODULI = elasticity.isotropic(E, NU)


def ring(count, solid=False):
    mesh, _ = quarter_ring((1, 1), (2, 2), count, 2 * count)
    return extrude(mesh, np.array([0, 0.3, 1])) if solid else mesh


def lame(radius):
    """Radial displacement and hoop stress of that ring in plane strain, at unit pressure."""
    return (1 + NU) / (3 * E) * ((1 - 2 * NU) * radius + 4 / radius), (1 + 4 / radius**2) / 3


def pressurised(mesh, kinematics="plane"):
    space = Space(mesh, kinematics)
    constraints = quarter_supports(space)
    constraints.hold(np.arange(len(mesh.points)), 2)
    bore = mesh.boundary(np.hypot(*space.points.T[:2]) < 1 + 1e-9)
    return solve_one(ElasticBody.uniform(space, MODULI), constraints, Load(space.pressure(bore)))


@pytest.mark.parametrize("solid", [False, True])
def test_batched_stiffness_equals_scikit_fems_own(solid):
    mesh = ring(1, solid)
    space = Space(mesh, "solid" if solid else "plane")
    body, assembler = (
        ElasticBody.uniform(space, MODULI),
        Assembler(Constraints(space).eliminate(), space.element_dofs),
    )
    ours = assembler.zeros()
    assembler.add(
        ours,
        assembler.placement(space.element_dofs),
        body.element_matrices(np.arange(len(mesh.elements))),
    )
    mapping = skfem.MappingIsoparametric(mesh.skfem, mesh.reference)
    basis = skfem.Basis(mesh.skfem, skfem.ElementVector(mesh.reference), mapping, intorder=5)
    stock = linear_elasticity(*lame_parameters(E, NU)).assemble(basis).toarray()
    np.testing.assert_allclose(ours.toarray(), np.triu(stock), atol=1e-10 * E)
    moved = np.random.default_rng(0).random(space.size)
    np.testing.assert_allclose(
        space.gather(body.element_forces(moved, Load())), stock @ moved, atol=1e-10 * E
    )


@pytest.mark.parametrize("kinematics", ["plane", "axisymmetric", "solid"])
def test_distorted_patch_carries_a_uniform_stress(kinematics):
    square = rectangle(np.linspace(0, 1, 4), np.linspace(0, 1, 4))
    x, y = square.points.T
    bulge = np.outer(np.sin(np.pi * x) * np.sin(np.pi * y), [0.09, -0.06])
    mesh = Mesh(square.points + bulge.round(12), square.elements)
    if kinematics == "solid":
        mesh = extrude(mesh, np.array([0, 0.2, 1]))
    space = Space(mesh, kinematics)
    constraints, loads = Constraints(space), 0
    for column, axis in enumerate(space.axes):
        constraints.hold(np.flatnonzero(mesh.points[:, column] == 0), axis)
        loads = loads - (axis + 1) * space.pressure(mesh.boundary(mesh.points[:, column] == 1))
    solution = solve_one(ElasticBody.uniform(space, MODULI), constraints, Load(loads))
    normal = {"plane": [1, 2, 3 * NU], "axisymmetric": [1, 1, 3], "solid": [1, 2, 3]}[kinematics]
    assert abs(solution.element_stress - [*normal, 0, 0, 0]).max() < 1e-9


@pytest.mark.parametrize("kinematics", ["plane", "axisymmetric", "solid"])
def test_quadratic_elements_converge_at_their_rates(kinematics):
    errors = []
    for count in (4, 8):
        if kinematics == "axisymmetric":
            mesh = rectangle(np.linspace(1, 2, count + 1), np.array([0, 1.0]))
            space = Space(mesh, kinematics)
            constraints = Constraints(space)
            constraints.hold(np.arange(len(mesh.points)), 2)
            loads = space.pressure(mesh.boundary(mesh.points[:, 0] == 1))
            solution = solve_one(ElasticBody.uniform(space, MODULI), constraints, Load(loads))
        else:
            solution = pressurised(ring(count, kinematics == "solid"), kinematics)
        space = solution.body.space
        line = space.points[:, 1] == 0
        moved, hoop = lame(space.points[line, 0])
        errors.append(
            [
                abs(space.nodal(solution.displacement)[line, 0] - moved).max(),
                abs(nodal_stress(solution)[line, 1] - hoop).max(),
            ]
        )
    displacement_rate, stress_rate = np.log2(np.divide(*errors))
    assert displacement_rate > 3
    assert stress_rate > 1.7


@pytest.mark.parametrize("angle", [0.3, 1.0, 2.5, -2.0])
def test_turning_a_model_and_its_mirror_planes_changes_nothing(angle):
    upright = ring(3)
    c, s = np.cos(angle), np.sin(angle)
    mesh = Mesh(upright.points @ [[c, s], [-s, c]], upright.elements)
    space = Space(mesh, "plane")
    constraints = Constraints(space)
    for plane in (angle, angle + np.pi / 2):
        off = mesh.points @ [-np.sin(plane), np.cos(plane)]
        constraints.mirror(np.flatnonzero(abs(off) < 1e-9), plane)
    loads = space.pressure(mesh.boundary(np.hypot(*mesh.points.T) < 1 + 1e-9))
    turned = solve_one(ElasticBody.uniform(space, MODULI), constraints, Load(loads))
    expected = tresca(pressurised(upright).element_stress)
    np.testing.assert_allclose(tresca(turned.element_stress), expected, rtol=1e-9)


def test_the_portable_solver_gives_lames_answer(monkeypatch):
    monkeypatch.setenv(SOLVER_VARIABLE, "cholmod")
    solution = pressurised(ring(8))
    assert solution.displacement.max() == pytest.approx(lame(1)[0], rel=1e-4)


@pytest.mark.parametrize("solver", ["", "cholmod"])
def test_a_model_that_nothing_holds_is_never_answered(monkeypatch, solver):
    monkeypatch.setenv(SOLVER_VARIABLE, solver)
    mesh = ring(2)
    space = Space(mesh, "plane")
    loads = space.pressure(mesh.boundary(mesh.points[:, 0] == 0))
    with pytest.raises(AnalysisError, match="not held"):
        solve_one(ElasticBody.uniform(space, MODULI), Constraints(space), Load(loads))


def test_an_inverted_element_is_refused():
    mesh = ring(1)
    with pytest.raises(AnalysisError, match="inverted"):
        Mesh(mesh.points * [1, -1], mesh.elements).checked()
