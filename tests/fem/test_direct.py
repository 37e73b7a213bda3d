import numpy as np
import pytest

from fe_tubesheet.fem import elasticity
from fe_tubesheet.fem.body import ElasticBody
from fe_tubesheet.fem.constraints import Constraints
from fe_tubesheet.fem.solvers.cholesky import SingularError
from fe_tubesheet.fem.solvers.direct import Band, direct_solver
from fe_tubesheet.fem.space import Space
from fe_tubesheet.validation.shapes import quarter_ring


def ring(means):
    """With held, tied and inclined degrees of freedom."""
    mesh, _ = quarter_ring((1, 1), (2, 2), 2, 3)
    space = Space(mesh, "plane", means)
    constraints, radius = Constraints(space), np.hypot(*mesh.points.T)
    constraints.hold(np.flatnonzero(radius > 2 - 1e-9), 0, 1)
    constraints.mirror(np.flatnonzero(radius < 1 + 1e-9), 0.4)
    if means:
        constraints.tie_mean_strains(0, 1)
    body = ElasticBody.uniform(space, elasticity.plane_stress(1, 0.3))
    return space, constraints.eliminate(), body.element_matrices(np.arange(len(mesh.elements)))


@pytest.mark.parametrize("means", [(), (0, 1, 3)])
@pytest.mark.parametrize("widest", [0, 1000])
def test_a_band_and_a_sparse_factor_solve_as_a_dense_matrix_does(means, widest):
    space, unknowns, matrices = ring(means)
    dense = np.zeros((space.size, space.size))
    np.add.at(dense, (space.element_dofs[:, :, None], space.element_dofs[:, None]), matrices)
    shapes = unknowns.expand(np.eye(unknowns.size))
    loads = np.random.default_rng(0).normal(size=(2, unknowns.size))
    expected = np.linalg.solve(shapes @ dense @ shapes.T, loads.T).T
    with direct_solver(unknowns, space.element_dofs, len(means), widest=widest) as solver:
        solver.factorise(lambda elements: matrices[elements])
        assert isinstance(solver, Band) == bool(widest)
        np.testing.assert_allclose(solver.solve(loads), expected, atol=1e-9)
        np.testing.assert_allclose(solver.solve(loads[1]), expected[1], atol=1e-9)


def test_a_band_refuses_an_unstable_material():
    space, unknowns, matrices = ring(())
    with direct_solver(unknowns, space.element_dofs) as solver, pytest.raises(SingularError):
        solver.factorise(lambda elements: -matrices[elements])
