"""A user's own material law, and scikit-fem's forms as the reference for the batched kernel."""

import re
from dataclasses import replace

import numpy as np
import pytest
from samples import ROOT

import fe_tubesheet as ft
from fe_tubesheet.analyses.cell.specimen import CellSpecimen
from fe_tubesheet.fem.nonlinear.user_law import UserLaw

E, NU, YIELD = 155_000, 0.3, 120
PAGE = (ROOT / "docs" / "material-laws.md").read_text(encoding="utf-8")
MANUAL = {}
exec(re.search(r"```python\n(.*?)\nlaw = ", PAGE, re.S)[1], MANUAL)
Chaboche, UNIT, DEVIATOR = MANUAL["Chaboche"], MANUAL["UNIT"], MANUAL["DEVIATOR"]

CHABOCHE = Chaboche(E, NU, YIELD, (60_000, 4000), (800, 20))
PRAGER = Chaboche(E, NU, YIELD, (8000,), (0,))
KINEMATIC = {
    "law": "bilinear",
    "yield_stress": YIELD,
    "plastic_modulus": 8000,
    "hardening": "kinematic",
}
METAL = ft.Material(
    youngs_modulus=E,
    poissons_ratio=NU,
    plasticity=KINEMATIC,
    creep={"law": "norton", "b": 2e-3, "exponent": 5},
)
PATTERN = ft.Pattern(pitch=30, hole_diameter=18)
SHEET = ft.Tubesheet(
    pattern=PATTERN,
    plate={"thickness": 30, "outer_diameter": 200, "hole_circle_diameter": 125},
    material=METAL,
    support={"at": "simply_supported_edge"},
)
CASES = [ft.LoadCase(name="pressure", tube_side_pressure=14)]
STAGES = [{"load_case": "pressure"}, {"load_case": "pressure", "factor": 0}]
CYCLE = {"strains": [0.003, -0.002], "stress_ratio": 0.5}
HOOKE = E / (1 + NU) * DEVIATOR + E / (3 - 6 * NU) * np.outer(UNIT, UNIT)


def on_cell(model="plane_stress", **options):
    mesh = ft.mesh(PATTERN, model, refinement=0.4)
    return ft.solve_history(mesh, error_estimate=False, **options)


def on_sheet(model="esp_anisotropic", stages=STAGES, cases=CASES, **options):
    mesh = ft.mesh(SHEET, model, refinement=0.3)
    return ft.solve_history(mesh, stages, cases, error_estimate=False, **options)


def bar(law):
    return CellSpecimen.solid(UserLaw(law, plane_stress=True), 0)


class Elastic(ft.MaterialLaw):
    modulus = E

    def respond(self, strain, state, hours, temperature):
        return strain @ HOOKE, state


class Maxwell(Elastic):
    """The deviator creeps at 1.5 s/η. The state is changed in place."""

    creep, viscosity = True, 100 * E

    def respond(self, strain, state, hours, temperature):
        state = {"creep": np.zeros_like(strain)} if state is None else state
        rate = 1.5 * hours / self.viscosity * E / (1 + NU)
        state["creep"] += rate / (1 + rate) * (strain - state["creep"]) @ DEVIATOR
        return (strain - state["creep"]) @ HOOKE, state


def test_a_bar_follows_chaboches_closed_form_out_and_back():
    c, gamma, out = np.array([60_000, 4000]), np.array([800, 20]), np.array([5e-4, 2e-3, 0.01])
    back_stress = c / gamma * (1 - np.exp(-gamma * out[:, None]))
    # On the way back to no plastic strain, each back stress tends to −C/γ.
    reversed_back = -c / gamma + (back_stress[-1] + c / gamma) * np.exp(-gamma * out[-1])
    stress = np.append(YIELD + back_stress.sum(axis=1), reversed_back.sum() - YIELD)
    curve = bar(CHABOCHE).strained(stress / E + [*out, 0], [0] * 4)
    assert curve.stress[curve.reported] == pytest.approx(stress, rel=1e-6)


def test_a_law_that_creeps_relaxes_as_maxwells_bar_does():
    curve = bar(Maxwell()).strained([1e-3] * 3, [0, 50, 50])
    assert curve.stress[curve.reported] == pytest.approx(155 * np.exp([0, -0.5, -1]), rel=0.015)
    assert curve.fields[-1].point_data["creep_strain"] == pytest.approx(1e-3 * (1 - 1 / np.e), 0.01)


@pytest.mark.parametrize("model", ["plane_stress", "generalized_plane_strain"])
def test_with_no_recovery_chaboches_cell_is_the_built_in_kinematic_one(model):
    users, built_in = (
        on_cell(model, tension=CYCLE, **k) for k in ({"law": PRAGER}, {"material": METAL})
    )
    assert users.stress[users.reported] == pytest.approx(
        built_in.stress[built_in.reported], rel=1e-5
    )
    assert users.fields["plastic_strain"] == pytest.approx(
        built_in.fields["plastic_strain"], abs=1e-6
    )
    assert built_in.fields["plastic_strain"].max() > 0.005


@pytest.mark.parametrize(
    "model", ["esp_anisotropic", pytest.param("solid_3d", marks=pytest.mark.slow)]
)
def test_with_no_recovery_chaboches_plate_is_the_built_in_kinematic_one(model):
    users, built_in = on_sheet(model, law=PRAGER), on_sheet(model)
    assert built_in.deflection[-1] / built_in.deflection[abs(built_in.deflection).argmax()] > 0.2
    assert users.deflection[-1] == pytest.approx(built_in.deflection[-1], rel=1e-4)
    assert users.plastic_strain[-1] == pytest.approx(built_in.plastic_strain[-1], rel=1e-4)


def test_a_law_in_plane_stress_with_its_own_tangent_gives_the_elastic_cell():
    moduli = np.linalg.inv(HOOKE)
    moduli[2], moduli[:, 2] = 0, 0
    moduli = np.linalg.pinv(moduli)

    class Thin:  # a law need not be a subclass
        modulus, plane_stress = E, True

        def respond(self, strain, state, hours, temperature):
            return strain @ moduli, None

        def tangent(self, strain, state, hours, temperature):
            return np.tile(moduli, (len(strain), 1, 1))

    found = on_cell(tension={"strains": [1e-3], "stress_ratio": 0}, law=Thin())
    cell = ft.solve_cell(PATTERN, METAL, "plane_stress")
    assert found.stress[-1] == pytest.approx(1e-3 * E * cell.e_ratio, rel=0.01)
    assert not found.fields["plastic_strain"].any()
    with pytest.raises(ft.InputError, match="this model is not in plane stress"):
        on_sheet(law=Thin())


def broken(**members):
    return type("Broken", (Elastic,), members)()


def counting(self, strain, state, hours, temperature):
    self.calls = getattr(self, "calls", 0) + 1
    return strain @ HOOKE * (1 + 0.01 * self.calls), state


VOIGT = np.array([1, 1, 1, 0.5, 0.5, 0.5])
BROKEN = {
    "Give an instance": Elastic,
    "needs a method respond": object(),
    "modulus must be Young's modulus": broken(modulus=None),
    "elasticity does not fit": broken(modulus=155),
    "respond must take": broken(respond=lambda self, strain, state: (strain, state)),
    "must return a pair": broken(respond=lambda self, strain, *rest: strain @ HOOKE),
    r"shape \(points, 6\)": broken(respond=lambda self, strain, *rest: (strain.T, None)),
    "not finite": broken(respond=lambda self, strain, *rest: (strain * np.nan, None)),
    "no stress for no strain": broken(respond=lambda self, e, *rest: (e @ HOOKE + UNIT, None)),
    "two stresses for the same": broken(respond=counting),
    "Mandel's notation": broken(respond=lambda self, e, *rest: (e @ HOOKE * VOIGT, None)),
    "creep = True": broken(respond=Maxwell.respond, viscosity=E),
    r"shape \(points, 6, 6\)": broken(tangent=lambda self, *rest: HOOKE),
    "not the derivative": broken(
        tangent=lambda s, e, *rest: np.tile(HOOKE * VOIGT, (len(e), 1, 1))
    ),
}


@pytest.mark.parametrize("message", BROKEN)
def test_a_law_that_breaks_the_protocol_is_refused_by_its_fault(message):
    with pytest.raises(ft.InputError, match=message):
        on_cell(tension=CYCLE, law=BROKEN[message])


def test_a_plate_that_a_users_law_cannot_carry_is_incomplete_and_not_called_a_collapse():
    heavy = [ft.LoadCase(name="pressure", tube_side_pressure=40)]
    with pytest.warns(ft.ResultWarning, match="or the law does not converge"):
        history = on_sheet(cases=heavy, law=replace(PRAGER, c=(0,)))
    assert (history.complete, history.collapsed) == (False, False)


@pytest.mark.parametrize(
    "test",
    [
        {"tension": {"strains": [0.002], "stress_ratio": 0.5}},
        {"relaxation": {"strain": 1e-3, "times": [100]}},
        {"creep": {"stress": 20, "times": [100]}},
    ],
    ids=["bilinear", "relaxation", "creep"],
)
def test_stock_forms_give_the_batched_kernels_cell(test):
    batched, forms = (on_cell(material=METAL, backend=name, **test) for name in ("auto", "skfem"))
    assert forms.stress == pytest.approx(batched.stress, rel=1e-6)
    assert forms.strain == pytest.approx(batched.strain, rel=1e-6)
    assert forms.fields["stress"] == pytest.approx(batched.fields["stress"], abs=1e-3)
    assert max(forms.fields[name].max() for name in ("plastic_strain", "creep_strain")) > 1e-4
