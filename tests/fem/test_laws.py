from dataclasses import replace

import numpy as np
import pytest
from samples import STUDIES

from fe_tubesheet import load_study
from fe_tubesheet.analyses.cell.specimen import CellSpecimen, holds
from fe_tubesheet.fem.nonlinear.inelastic import InelasticBody, Loading
from fe_tubesheet.fem.nonlinear.law import MANDEL, MaterialState
from fe_tubesheet.fem.nonlinear.mises import MisesLaw
from fe_tubesheet.fem.nonlinear.stepping import CollapseError, Leg, follow
from fe_tubesheet.fem.space import Space
from fe_tubesheet.meshing.extrude import extrude
from fe_tubesheet.model.materials.creep import Creep
from fe_tubesheet.model.materials.plasticity import Plasticity
from fe_tubesheet.validation.elastic import quarter_supports
from fe_tubesheet.validation.shapes import quarter_ring

E = 155000
BILINEAR = Plasticity(law="bilinear", yield_stress=120, plastic_modulus=8000)
PLASTIC = {
    "none": None,
    "bilinear": BILINEAR,
    "kinematic": BILINEAR.model_copy(update={"hardening": "kinematic"}),
    "ludwik": Plasticity(law="ludwik", yield_stress=90, coefficient=400, exponent=3),
    "table": Plasticity(law="table", curve=[[0, 100], [1e-3, 140], [0.1, 400]]),
}
BLACKBURN = load_study(STUDIES / "esr_blackburn.toml").points[0].inputs.material.creep
CREEP = {"none": None, "norton": Creep(law="norton", b=1e-3, exponent=5), "blackburn": BLACKBURN}


def bar(plasticity=None, creep=None, nu=0.3, ratio=0):
    return CellSpecimen.solid(MisesLaw(E, nu, plasticity, creep, plane_stress=True), ratio)


def ends(curve, column):
    return getattr(curve, column)[curve.reported]


@pytest.mark.parametrize("plane_stress", [False, True])
@pytest.mark.parametrize("creep", CREEP)
@pytest.mark.parametrize("plasticity", PLASTIC)
def test_tangent_equals_finite_differences(plasticity, creep, plane_stress):
    law = MisesLaw(E, 0.3, PLASTIC[plasticity], CREEP[creep], plane_stress)
    first, strain = np.random.default_rng(1).normal(0, 8e-4, (2, 20, 6))
    state = law.respond(first * MANDEL, MaterialState.virgin(20), 3).state

    def stress(strain):
        return law.respond(strain * MANDEL, state, 5).stress * MANDEL

    numeric = [(stress(strain + step) - stress(strain - step)) / 2e-8 for step in 1e-8 * np.eye(6)]
    tangent = law.tangent(law.respond(strain * MANDEL, state, 5))
    np.testing.assert_allclose(tangent, np.stack(numeric, axis=-1), atol=2e-5 * E)


@pytest.mark.parametrize("creep", CREEP)
@pytest.mark.parametrize("plasticity", PLASTIC)
@pytest.mark.parametrize("nu", [0.0, 0.45])
def test_a_solid_at_the_thickness_strain_of_plane_stress_has_its_stress(plasticity, creep, nu):
    solid = MisesLaw(E, nu, PLASTIC[plasticity], CREEP[creep], softening=((0, 1.0), (500, 0.6)))
    random, state, plane = np.random.default_rng(2), MaterialState.virgin(40), None
    for hours in (0, 3, 2000):
        strain = random.normal(0, 1, (40, 6)) * np.logspace(-5, -1, 40)[:, None]
        heat = random.uniform(0, 500, 40)
        plane = replace(solid, plane_stress=True).respond(strain, state, hours, plane, heat)
        whole = solid.respond(plane.strain, state, hours, None, heat)
        np.testing.assert_allclose(plane.stress, whole.stress, atol=1e-4)
        for name in ("plastic", "creep", "plastic_sum", "creep_sum"):
            values = getattr(whole.state, name)
            np.testing.assert_allclose(getattr(plane.state, name), values, atol=1e-9)
        assert not plane.stress[:, 2].any()
        state = plane.state


@pytest.mark.parametrize(
    ("name", "stress", "plastic"),
    [("bilinear", 160, 5e-3), ("ludwik", 170, 8e-3), ("table", 120, 5e-4)],
)
def test_a_bar_follows_its_curve(name, stress, plastic):
    curve = bar(PLASTIC[name]).strained([stress / E + plastic], [0])
    assert curve.stress[-1] == pytest.approx(stress, rel=1e-6)


@pytest.mark.parametrize(("name", "reversed_stress"), [("kinematic", -120), ("bilinear", -200)])
def test_reversed_yield_follows_the_hardening_rule(name, reversed_stress):
    # Out to a plastic strain of 0.005, and back to none.
    curve = bar(PLASTIC[name]).strained([160 / E + 5e-3, reversed_stress / E], [0, 0])
    assert ends(curve, "stress") == pytest.approx([160, reversed_stress], rel=1e-6)


def test_plane_stress_takes_a_poissons_ratio_over_a_half():
    curve = bar(BILINEAR, nu=0.7, ratio=1).strained([0.3 * 160 / E + 2.5e-3], [0])
    assert curve.stress[-1] == pytest.approx(160, rel=1e-6)


def blackburn_by_hand(stress, hours):
    life = 10 ** (15 - 2 * np.log10(stress) - 1.3 * np.log10(stress) ** 2)
    least = 60 * np.exp(-41000 / (8.314462618 * 823.15)) * life**-1.1
    first = 0.01 * life**-0.12 * (1 - np.exp(-100 * life**-0.73 * hours))
    return first + 0.006 * life**-0.05 * (1 - np.exp(-17 * life**-0.87 * hours)) + least * hours


@pytest.mark.parametrize("esr", [1, 0.4])
def test_blackburn_creep_at_constant_stress_is_equation_10(esr):
    times = np.array([10, 1000, 20000])
    first, *later = ends(
        bar(creep=BLACKBURN.scaled(esr)).stressed(150 * esr, holds(times)), "strain"
    )
    assert later - first == pytest.approx(blackburn_by_hand(150, times), rel=0.01)


def test_blackburn_creep_hardens_with_strain_and_not_with_time():
    specimen = bar(creep=BLACKBURN)
    low, high = (Loading(np.append(np.zeros(18), [stress, 0])) for stress in (120, 170))
    *_, last = follow(
        specimen.body, [Leg(low), Leg(low, 3000), Leg(high), Leg(high, 200)], tolerance=1e-3
    )
    ages = np.linspace(0, 3000, 300001)
    age = np.interp(blackburn_by_hand(120, 3000), blackburn_by_hand(170, ages), ages)
    assert last.state.responses[0].state.creep_sum[0] == pytest.approx(
        blackburn_by_hand(170, age + 200), rel=0.005
    )


def test_plasticity_and_creep_add_up():
    curve = bar(PLASTIC["kinematic"], CREEP["norton"]).stressed(160, [0, 10])
    assert curve.strain[-1] == pytest.approx(160 / E + 5e-3 + 0.16**5 * 10, rel=1e-4)


def thick_ring(solid):
    mesh, _ = quarter_ring((1, 1), (2, 2), 3, 4)
    mesh = extrude(mesh, np.array([0, 0.5])) if solid else mesh
    space = Space(mesh, "solid" if solid else "plane")
    constraints = quarter_supports(space)
    constraints.hold(np.arange(len(mesh.points)), 2)
    body = InelasticBody(constraints, [replace(MisesLaw(E, 0.3), plasticity=Plasticity.level(120))])
    return body, space.gather(
        space.pressure(mesh.boundary(np.hypot(*space.points.T[:2]) < 1 + 1e-9))
    )


LIMIT = 2 / np.sqrt(3) * 120 * np.log(2)


@pytest.mark.parametrize("solid", [False, True])
def test_a_load_past_collapse_stops_at_the_limit_and_a_coarse_cylinder_does_not_lock(solid):
    (body, pressure), steps = thick_ring(solid), []
    with pytest.raises(CollapseError):
        steps.extend(follow(body, [Leg(Loading(1.5 * LIMIT * pressure))]))
    assert 1.5 * steps[-1].share == pytest.approx(1, rel=0.01)
