"""A key that is given reaches each check that depends on it, and a missing one leaves it open."""

import dataclasses

import numpy as np
import pytest
from judging import (
    FACTORS,
    FIXED,
    FLOATING,
    GASKET,
    METAL,
    STEEL,
    STRAIGHT,
    WALL,
    Mesh,
    checks,
    findings,
    judge,
    model_stresses,
    one,
    still_open,
    study,
)

from fe_tubesheet import InputError, load_study
from fe_tubesheet.assessment.modes.tubes import bending_stresses
from fe_tubesheet.model.vessel.corrosion import Condition

PRESSED = {"tube_side_pressure": 0.5}
HOT = {"name": "hot", "type": "operating", "tube_temperature": 22, "shell_temperature": 20}
NO_YIELD = METAL | {"design_stress": 100, "expansion": 1e-5}


@pytest.mark.parametrize("model", ["uhx", "solid_3d"])
def test_a_table_of_strength_needs_the_design_temperature(model):
    metal = STEEL | {"by_temperature": {"temperature": [20, 400], "design_stress": [100, 60]}}
    design = {"tube_side_pressure": 0.5, "shell_side_pressure": 0}
    tables = study(models=[model], material=metal, load_case=None)
    unknown = judge(tables | {"design": design})
    assert unknown.status == "incomplete"
    assert all("design.temperature" in c.reason for c in checks(unknown, status="not_assessed"))
    assert judge(tables | {"design": design | {"temperature": 400}}).status == "meets"


@pytest.mark.parametrize(("yield_stress", "status"), [(100, "meets"), (99, "incomplete")])
def test_a_design_stress_above_the_yield_stress_cannot_carry_a_pass(yield_stress, status):
    assert judge(study(material=STEEL | {"yield_stress": yield_stress})).status == status


def test_shear_with_no_yield_stress_passes_only_as_if_that_were_the_design_stress(side):
    def check(pressure):
        case = {"tube_side_pressure": pressure}
        return one(judge(study(case, models=["uhx"], material=NO_YIELD)), "shear")

    found = check(side[0] * 53.3 / check(1).value)
    assert found.status == {"passed": "passed", "failed": "not_assessed"}[side[1]]


def test_both_sides_of_an_exchanger_must_be_described():
    assert still_open(judge(study(shell=None))) == {("junction with the plate", "shell")}
    assert judge(study(shell=None, support={"at": "clamped_edge"})).status == "meets"


def test_heat_that_is_listed_alone_acts_with_the_design_pressures_too():
    design = {"tube_side_pressure": 2, "shell_side_pressure": 3, "shell_side_vacuum": 0.1}
    heat = {"tube_temperature": 60, "shell_temperature": 30}

    def pushes(*cases, **changes):
        verdict = judge(study(*cases, models=["uhx"], **FIXED | changes))
        return sorted(check.value for check in checks(verdict, "tube buckling"))

    in_design = pushes(load_case=None, design=design | heat)
    assert pushes(heat, design=design) == pytest.approx(in_design)


@pytest.mark.parametrize(
    ("exchanger", "letters"), [("BEM", "BKM"), ("u_tube", "BEM"), (None, "BEM")]
)
def test_two_types_that_differ_are_refused(exchanger, letters):
    with pytest.raises(InputError, match="Give the type once"):
        load_study(study(exchanger=exchanger, tema_type=letters))


BOLTS = {"count": 20, "size": "M16", "design_stress": 172, "design_stress_cold": 172}
LIKE = {"gasket_diameter": 260}


def test_bolts_between_two_gaskets_need_the_factors_of_both_and_a_usual_allowable():
    def opened(shell, **bolts):
        channel = LIKE | FACTORS | {"bolts": BOLTS | bolts}
        return {name for name, _ in still_open(judge(study(channel=channel, shell=shell)))}

    assert opened(LIKE | FACTORS) == set()
    assert opened(LIKE) == {"bolt load"}
    assert opened(LIKE | FACTORS, design_stress=25000) == {"material property"}
    with pytest.raises(InputError, match="that of one M16 bolt is 144"):
        opened(LIKE, root_area=400)


@pytest.mark.parametrize(("bolts", "status"), [(None, "not_assessed"), (BOLTS, "passed")])
def test_fatigue_needs_one_bolt_load_for_all_its_states(bolts, status):
    cases = {"name": "low", "tube_side_pressure": 3}, {"name": "high", "tube_side_pressure": 4}
    tables = study(
        *cases,
        material=STEEL | {"fatigue": {"curve": "carbon_steel"}, "tensile_stress": 480},
        channel=GASKET | FACTORS | {"bolts": bolts},
        cycle=[{"name": "daily", "states": ["no load", "low"], "count": 100}],
    )
    assert one(judge(tables), "fatigue", part="plate").status == status


def test_a_model_with_no_groove_stands_beside_one_that_deducts_it():
    tables = study(
        PRESSED, HOT, models=["uhx", "esp_recovered"], plate={"groove_depth": 3}, **FIXED
    )
    verdict = judge(tables)
    assert verdict.status == "meets"
    assert one(verdict, "Pm+Pb", part="plate", load_case="case").status == "not_assessed"


def test_a_rule_holds_a_fillet_to_the_plates_weaker_metal(side):
    shell = WALL | {"fillet_radius": 3, "material": STEEL | {"design_stress": 200}}

    def check(pressure):
        case = {"shell_side_pressure": pressure}
        return one(judge(study(case, models=["uhx"], shell=shell)), "shell")

    found = check(side[0] * 150 / check(1).value)
    assert found.status == {"passed": "passed", "failed": "not_assessed"}[side[1]]


def test_a_cylinder_that_yields_needs_its_yield_stress():
    def softened(metal):
        shell = {"inner_diameter": 240, "thickness": 2, "material": metal}
        tables = study({"shell_side_pressure": 2}, models=["uhx"], shell=shell, **FIXED)
        return one(judge(tables), "bending, with yielding cylinders").status

    assert (softened(STEEL), softened(NO_YIELD)) == ("passed", "not_assessed")


@pytest.mark.parametrize(("changes", "times"), [(FLOATING, 2), (FIXED, 1)])
def test_a_floating_sheet_takes_the_tilt_of_both_sheets(changes, times):
    """Each sheet of the model tilts as a rigid body, by 0.001 about x."""
    inputs = findings(study(**changes)).inputs
    mesh = model_stresses(inputs, "solid_3d", Mesh(), Condition.NEW).mesh
    half = dataclasses.replace(mesh.tubes, mean_image=np.diag([0.0, 1.0]))
    tilted = dataclasses.replace(mesh.cases[0].primary, tube_turns=np.array([[0, 1e-3]] * 2))
    by_hand = 4 * 200000 * 9 * times * 1e-3 / (STRAIGHT["span"] / 2)
    assert bending_stresses(inputs.sheet, half, (tilted,)) == pytest.approx(by_hand)
