"""An input that is missing or not taken opens the checks that rest on it, and no others."""

from dataclasses import replace

import pytest
from judging import FACTORS, FIXED, FLANGE, GASKET, GROWTH, STEEL, WALL, study

from fe_tubesheet import load_study
from fe_tubesheet.assessment.checks import FORMULA, Need, compared
from fe_tubesheet.assessment.evidence.grooves import has_groove
from fe_tubesheet.assessment.evidence.missing_inputs import undescribed_parts, with_inputs_missing
from fe_tubesheet.assessment.evidence.unused_inputs import (
    unconfirmed_layout,
    untaken_tables,
    unused_keys,
    unusual_materials,
)
from fe_tubesheet.study.kinds.tubesheet.sheet_inputs import inputs_by_sheet

PRESSED = {"tube_side_pressure": 1}
FLUIDS = {"tube_side_temperature": 80, "shell_side_temperature": 40}


def inputs_of(*cases, end="front", **changes):
    return inputs_by_sheet(load_study(study(*cases, **changes)).points[0].inputs)[end]


def opened(inputs):
    """Returns the load cases in which a model's pass is undone, and "fatigue" if that is too."""
    needs = [Need("Pm", "plate", assessed.case.name) for assessed in inputs.assessed_cases]
    made = [compared(need, "solid_3d", None, 1, 2) for need in [*needs, Need("fatigue", "plate")]]
    return {
        check.subject.load_case or check.subject.check
        for check in with_inputs_missing(made, inputs)
        if check.status == "not_assessed"
    }


def test_an_unknown_bolt_load_opens_the_models_checks_but_no_closed_form():
    inputs = inputs_of(channel=GASKET)
    assert opened(inputs) == {"case", "fatigue"}
    closed_form = [compared(Need("hoop stress", "shell", "case"), FORMULA, None, 1, 2)]
    assert with_inputs_missing(closed_form, inputs) == closed_form


def test_a_bolt_load_that_cannot_seat_the_gasket_opens_bolt_up():
    assert "bolt-up" in opened(inputs_of(channel=FLANGE | {"bolt_load": 1e4}))
    assert opened(inputs_of(channel=FLANGE)) == set()


@pytest.mark.parametrize(("letters", "names"), [("NEN", set()), ("NKN", {"case", "fatigue"})])
def test_a_fixed_kettle_cannot_pass(letters, names):
    assert opened(inputs_of(**FIXED | {"exchanger": letters})) == names


def test_a_joint_with_no_diameter_opens_the_cases_with_shell_side_pressure():
    cases = PRESSED, {"name": "shell", "shell_side_pressure": 1}
    shell = WALL | {"expansion_joint": {"stiffness": 1000}}
    assert opened(inputs_of(*cases, shell=shell, **FIXED)) == {"shell", "fatigue"}


@pytest.mark.parametrize(
    ("temperatures", "is_open"),
    [
        ({"tube_temperature": 60, "shell_temperature": 30}, False),
        ({"tube_temperature": 60}, True),
        ({"shell_temperature": 30}, True),
        (FLUIDS | {"tube_temperature": 60}, False),
        (FLUIDS, True),
        ({"tube_side_temperature": 80, "tube_temperature": 60}, True),
    ],
)
def test_a_fixed_exchanger_needs_the_temperatures_of_tubes_and_shell(temperatures, is_open):
    hot = {"name": "hot", "type": "operating"} | temperatures
    assert opened(inputs_of(PRESSED, hot, **FIXED)) == ({"hot", "fatigue"} if is_open else set())


def test_a_test_needs_no_design_temperature():
    metal = STEEL | {"by_temperature": {"temperature": [20, 400], "design_stress": [100, 60]}}
    test = PRESSED | {"name": "test", "type": "test"}
    assert opened(inputs_of(PRESSED, test, material=metal)) == {"case"}


def undescribed(*cases, **changes):
    inputs = inputs_of(*cases, **FIXED | changes)
    return [check.subject.check for check in undescribed_parts(inputs)]


def test_a_fixed_exchanger_needs_a_case_of_differential_expansion():
    assert undescribed(PRESSED) == ["differential expansion"]
    assert undescribed(PRESSED, GROWTH) == []


def test_unlike_heads_need_a_rear_that_fits_the_type():
    gasketed = {"exchanger": "BEN", "channel": GASKET | FACTORS}
    assert undescribed(GROWTH, **gasketed) == ["second tubesheet"]
    for end in ("front", "rear"):
        assert undescribed(GROWTH, end=end, rear={"channel": WALL}, **gasketed) == []
    rear = {"channel": FLANGE}
    assert undescribed(GROWTH, end="rear", rear=rear, **gasketed) == ["second tubesheet"]


def test_a_groove_with_no_width_is_in_no_mesh():
    assert not has_groove("solid_3d", inputs_of(plate={"groove_depth": 3}).sheet)


@pytest.mark.parametrize(("hot", "is_open"), [(0.324, False), (0.326, True), (0.274, True)])
def test_poissons_ratio_may_vary_by_0_025(hot, is_open):
    metal = STEEL | {"by_temperature": {"temperature": [20, 400], "poissons_ratio": [0.3, hot]}}
    heated = {"plate_temperature": 400}
    inputs = inputs_of(
        heated, material=metal, shell=WALL | {"material": metal | {"expansion": 2e-5}}
    )
    parts = [check.subject.part for check in untaken_tables(inputs)]
    assert parts == (["plate", "shell"] if is_open else [])


@pytest.mark.parametrize(("hot", "is_open"), [(198.1, False), (197.9, True)])
def test_a_history_needs_a_law_within_1_percent_of_the_hot_yield_stress(hot, is_open):
    metal = STEEL | {
        "by_temperature": {"temperature": [20, 400], "yield_stress": [200, hot]},
        "plasticity": {"law": "bilinear", "yield_stress": 200, "plastic_modulus": 0},
    }
    inputs = inputs_of({"plate_temperature": 400}, material=metal, history=[{"load_case": "case"}])
    places = [check.place for check in untaken_tables(inputs)]
    assert places == ["material.by_temperature.yield_stress"] * is_open
    assert not list(untaken_tables(replace(inputs, history=())))


def test_a_law_that_softens_with_the_table_is_taken_as_it_is():
    table = {"by_temperature": {"temperature": [20, 400], "yield_stress": [200, 150]}}
    metal = STEEL | table | {"plasticity": {"law": "bilinear", "plastic_modulus": 0} | table}
    inputs = inputs_of({"plate_temperature": 400}, material=metal, history=[{"load_case": "case"}])
    assert not list(untaken_tables(inputs))
    elastic = inputs_of({"plate_temperature": 400}, material=STEEL | table)
    assert not list(untaken_tables(replace(elastic, history=inputs.history)))


def test_an_unusual_property_is_charged_to_its_own_part():
    tubes = {
        "outer_diameter": 18,
        "wall": 2,
        "material": STEEL | {"design_stress": 15000, "yield_stress": 30000},
    }
    found = unusual_materials(inputs_of(tubes=tubes).sheet)
    assert {check.subject.part for check in found} == {"tubes"}


@pytest.mark.parametrize(
    ("pressure", "has_limit", "is_open"), [(1, False, True), (1, True, False), (0, False, False)]
)
def test_a_clad_plates_history_under_pressure_needs_a_limit_analysis(pressure, has_limit, is_open):
    metal = STEEL | {"plasticity": {"law": "bilinear", "yield_stress": 200, "plastic_modulus": 0}}
    inputs = inputs_of(
        {"tube_side_pressure": pressure, "plate_temperature": 50},
        material=metal,
        plate={"cladding": {"thickness": 5, "material": metal}},
        history=[{"load_case": "case"}],
    )
    inputs = replace(inputs, limit_cases=inputs.cases if has_limit else ())
    names = [check.subject.check for check in unused_keys(inputs, ["solid_3d"])]
    assert names == ["collapse"] * is_open


@pytest.mark.parametrize(("count", "names"), [(None, ["layout"]), (5, [])])
def test_listed_holes_that_may_be_incomplete_need_their_count(count, names):
    holes = [[0, 0], [30, 0], [-30, 0], [0, 30], [0, -30]]
    sheet = inputs_of(
        drilling={"holes": holes, "hole_count": count}, plate={"hole_circle_diameter": None}
    ).sheet
    drilling = sheet.drilling.model_copy(update={"file_doubts": ("A layer was skipped.",)})
    found = unconfirmed_layout(sheet.model_copy(update={"drilling": drilling}))
    assert [check.subject.check for check in found] == names
