"""The weak forms against the batched kernels, and against scikit-fem's own elasticity."""

import numpy as np
import pytest
from skfem.models.elasticity import lame_parameters, linear_elasticity

from fe_tubesheet.fem import elasticity
from fe_tubesheet.fem.body import ElasticBody, Load
from fe_tubesheet.fem.skfem_elastic import ElasticForms, stiffness_matrix
from fe_tubesheet.fem.skfem_space import SkfemSpace, skfem_basis
from fe_tubesheet.fem.space import Space
from fe_tubesheet.fem.springs import Springs
from fe_tubesheet.meshing.extrude import extrude
from fe_tubesheet.validation.shapes import quarter_ring


def ring_space(kinematics, *options):
    mesh, _ = quarter_ring((1, 1), (2, 2), 1, 2)
    mesh = mesh.moved(mesh.points + 0.5)  # off the axis
    if kinematics == "solid":
        mesh = extrude(mesh, np.array([0, 0.3, 1]))
    return Space(mesh, kinematics, *options)


SPACES = [
    ("plane",),
    ("plane", (0, 1, 2, 3)),
    ("prismatic", (4, 5)),
    ("axisymmetric",),
    ("solid",),
    ("solid", (0, 1, 3), True),
]


@pytest.mark.parametrize("kinematics", ["plane", "solid"])
def test_the_stiffness_is_that_of_scikit_fems_own_form(kinematics):
    space = ring_space(kinematics)
    basis = skfem_basis(space)
    stock = linear_elasticity(*lame_parameters(200, 0.3)).assemble(basis)
    ours = stiffness_matrix(ElasticBody.uniform(space, elasticity.isotropic(200, 0.3)))
    assert abs(ours - stock).max() < 1e-9
    np.testing.assert_allclose(basis.doflocs.T[space.node_dofs[:, 1]], space.mesh.points)


@pytest.mark.parametrize("options", SPACES)
def test_the_forms_and_the_kernels_give_the_same_residual(options):
    space, random = ring_space(*options), np.random.default_rng(0).random
    shape = space.mesh.elements.shape
    moduli = [elasticity.isotropic(2, 0.3), elasticity.transversely_isotropic(1, 0.4, 3, 0.2, 0.7)]
    springs = Springs.summed(space, [space.face_weights(space.mesh.outside)])
    body = ElasticBody(space, np.array(moduli), np.arange(shape[0]) % 2, springs)
    load = Load(random(space.element_dofs.shape), random(shape), 1 + random(shape), random((2, 6)))
    moved, forms = random(space.size), ElasticForms(body)
    np.testing.assert_allclose(
        forms.stiffness(load.softening) @ moved - forms.load(load),
        space.gather(body.element_forces(moved, load)),
        atol=1e-10,
    )


@pytest.mark.parametrize("options", SPACES)
def test_the_forms_and_the_kernels_give_the_same_pressures_and_springs(options):
    space = ring_space(*options)
    by_forms, faces = SkfemSpace.like(space), space.mesh.outside
    for integral in (
        lambda space: space.face_pushes(faces),
        lambda space: space.face_weights(faces)[1],
        lambda space: space.element_weights(np.array([1]), 3.0)[1],
    ):
        np.testing.assert_allclose(integral(by_forms), integral(space), atol=1e-12)
