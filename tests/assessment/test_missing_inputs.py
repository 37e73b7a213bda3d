"""A key that is given reaches every check that depends on it, and one that is not leaves it open."""

import dataclasses

import numpy as np
import pytest
from judging import (
    FIXED,
    FLOATING,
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

from fe_tubesheet.assessment.tubes import bending_stresses
from fe_tubesheet.model.corrosion import Condition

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


def test_a_side_that_has_pressure_must_be_described():
    def verdict(pressure):
        return judge(study({"tube_side_pressure": 1, "shell_side_pressure": pressure}, shell=None))

    assert still_open(verdict(0.1)) == {("junction with the plate", "shell")}
    assert verdict(0).status == "meets"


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
    brief = findings(study(**changes)).brief
    mesh = model_stresses(brief, "solid_3d", Mesh(), Condition.NEW).mesh
    half = dataclasses.replace(mesh.tubes, mean_image=np.diag([0.0, 1.0]))
    tilted = dataclasses.replace(mesh.cases[0].primary, tube_turns=np.array([[0, 1e-3]] * 2))
    by_hand = 4 * 200000 * 9 * times * 1e-3 / (STRAIGHT["span"] / 2)
    assert bending_stresses(brief.sheet, half, (tilted,)) == pytest.approx(by_hand)
