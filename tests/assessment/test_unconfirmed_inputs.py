"""A doubtful layout, strength or cladding opens a check of its own."""

from dataclasses import replace

import pytest
from judging import FIXED, STEEL
from test_open_for_inputs import PRESSED, inputs_of

from fe_tubesheet.assessment.evidence.unused_inputs import (
    unconfirmed_layout,
    unused_keys,
    unusual_materials,
)

IDLE = {"name": "idle"}
HOT = {"name": "hot", "type": "operating", "plate_temperature": 100}


def clad(material=STEEL):
    return {"cladding": {"thickness": 5, "material": material}}


@pytest.mark.parametrize(("allowed", "parts"), [(200, []), (201, ["tubes"])])
def test_a_design_stress_above_yield_is_charged_to_its_own_part(allowed, parts):
    tubes = {"outer_diameter": 18, "wall": 2, "material": STEEL | {"design_stress": allowed}}
    found = unusual_materials(inputs_of(tubes=tubes).sheet)
    assert [check.subject.part for check in found] == parts


@pytest.mark.parametrize(("shift", "is_open"), [(0, False), (10, True)])
def test_holes_that_are_left_off_the_axis_need_their_origin(shift, is_open):
    holes = [[x + shift, y] for x in (-30, 0, 30) for y in (-30, 0, 30)]
    sheet = inputs_of(drilling={"holes": holes}, plate={"hole_circle_diameter": None}).sheet
    reasons = [check.reason for check in unconfirmed_layout(sheet)]
    assert any("Confirm the axis" in reason for reason in reasons) == is_open


@pytest.mark.parametrize(("changes", "names"), [(FIXED, ["layout"]), ({}, [])])
def test_plugged_tubes_matter_only_if_they_stay_the_plate(changes, names):
    sheet = inputs_of(**changes).sheet
    drilling = sheet.drilling.model_copy(update={"file_plugged": 2})
    found = unconfirmed_layout(sheet.model_copy(update={"drilling": drilling}))
    assert [check.subject.check for check in found] == names


@pytest.mark.parametrize(("hottest", "is_open"), [(200, False), (201, True)])
def test_the_claddings_table_must_reach_every_temperature(hottest, is_open):
    table = {"by_temperature": {"temperature": [20, 200], "youngs_modulus": [2e5, 1.9e5]}}
    hotter = HOT | {"name": "hotter", "plate_temperature": hottest}
    inputs = inputs_of(HOT, hotter, plate=clad(STEEL | table))
    places = [check.place for check in unused_keys(inputs, ["solid_3d"])]
    assert places == ["plate.cladding.material.by_temperature"] * is_open


@pytest.mark.parametrize(("cases", "is_open"), [([PRESSED], False), ([PRESSED, HOT], True)])
def test_one_heated_case_makes_the_cladding_need_a_mesh(cases, is_open):
    places = [check.place for check in unused_keys(inputs_of(*cases, plate=clad()), ["uhx"])]
    assert ("plate.cladding" in places) == is_open


def test_one_stage_under_pressure_makes_a_clad_plate_need_a_limit_analysis():
    metal = STEEL | {"plasticity": {"law": "bilinear", "yield_stress": 200, "plastic_modulus": 0}}
    history = [{"load_case": "idle"}, {"load_case": "case"}]
    inputs = inputs_of(PRESSED, IDLE, material=metal, plate=clad(metal), history=history)
    found = unused_keys(replace(inputs, limit_cases=()), ["solid_3d"])
    assert [check.subject.check for check in found] == ["collapse"]
