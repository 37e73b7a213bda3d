"""The strengths and the modulus that each part has in a load case, elastic and plastic."""

import math

import pytest
from judging import FIXED, METAL, STEEL, STRAIGHT, WALL, findings, study

from fe_tubesheet.analyses.vessel.plastic.strengths import Strengths
from fe_tubesheet.assessment.basis.allowables import Allowables
from fe_tubesheet.assessment.basis.flow_strengths import (
    FlowStrengths,
    design_strengths,
    yield_strengths,
)
from fe_tubesheet.assessment.basis.load_cases import listed_cases
from fe_tubesheet.assessment.basis.rating import at_design_temperature, rated
from fe_tubesheet.calibration import LOWEST_PLATEAU, USUAL_YIELD_RATIO
from fe_tubesheet.model.loading.loads import LoadCase
from fe_tubesheet.model.options import Limits

YIELD_TABLE = {"by_temperature": {"temperature": [20, 420], "yield_stress": [200, 100]}}
MODULUS_TABLE = {"by_temperature": {"temperature": [20, 520], "youngs_modulus": [2e5, 1.5e5]}}
LAW = {"law": "bilinear", "plastic_modulus": 0}
SURGES = [[0, 20], [1, 420], [2, 20], [3, 520]]
SHELL_AREA = math.pi * 260 * 20


def allowables(case=(), design_temperature=None, **changes):
    sheet = findings(study(**changes)).inputs.sheet
    load_case = LoadCase(name="case", tube_side_pressure=1, **dict(case))
    return Allowables.of(sheet, *listed_cases([load_case], design_temperature))


def at_yield(given, temperature=None, or_design=False):
    temperatures = dict.fromkeys(("plate", "channel", "shell", "tubes"), temperature)
    return yield_strengths(given, Limits(), temperatures, or_design).strengths


@pytest.mark.parametrize(("temperatures", "stress"), [({}, 200), ({"plate_temperature": 220}, 150)])
def test_a_pressure_test_is_at_its_own_temperature_or_else_as_assembled(temperatures, stress):
    given = allowables({"type": "test"} | temperatures, material=METAL | YIELD_TABLE)
    assert given.primary("plate").stress == pytest.approx(stress)


@pytest.mark.parametrize(
    ("table", "temperature", "is_doubted"),
    [(YIELD_TABLE, 420, False), (YIELD_TABLE, 450, True), (MODULUS_TABLE, 600, False)],
)
def test_a_design_temperature_past_the_yield_table_is_doubted(table, temperature, is_doubted):
    given = allowables(design_temperature=temperature, material=STEEL | table)
    for doubt in (given.primary("plate").doubt, design_strengths(given, Limits()).doubt):
        assert ("Extend the table." in doubt) if is_doubted else doubt is None


def test_a_rule_reads_the_yield_stress_at_the_design_temperature():
    sheet = allowables(material=STEEL | YIELD_TABLE).sheet
    assert at_design_temperature(sheet, 220).material.yield_stress == pytest.approx(150)


@pytest.mark.parametrize(("operating", "stress"), [({}, 50), ({"operating": True}, 75)])
def test_a_rule_takes_the_design_allowable_unless_it_asks_for_the_operating_one(operating, stress):
    table = {"by_temperature": {"temperature": [20, 420], "design_stress": [100, 50]}}
    given = allowables({"plate_temperature": 220}, 420, material=STEEL | table)
    assert rated(given, Limits(), **operating).material.design_stress == pytest.approx(stress)


@pytest.mark.parametrize(
    ("case", "modulus"),
    [
        ({"plate_temperature": [420, 20]}, 1.6e5),
        ({"tube_side_temperature": SURGES, "times": [0.5]}, 1.8e5),  # at 220 °C, half way up
        ({"tube_side_temperature": SURGES, "times": [0.5, 2]}, 1.6e5),  # at the peak between
    ],
)
def test_a_rule_reads_the_modulus_at_the_hottest_face_up_to_the_last_time(case, modulus):
    given = allowables(case, material=STEEL | MODULUS_TABLE)
    assert rated(given, Limits()).material.youngs_modulus == pytest.approx(modulus)


def test_a_lower_limit_on_bending_in_a_pressure_test_lowers_the_flow_stress():
    found = design_strengths(allowables({"type": "test"}), Limits(test_pm_pb=1.2))
    assert found.strengths.yield_stress("plate") == pytest.approx(1.2 * 200)


@pytest.mark.parametrize(("temperature", "stress"), [(20, 200), (220, 150), (None, 100)])
def test_a_plastic_law_yields_at_its_temperature_or_else_at_its_least(temperature, stress):
    given = allowables(material=METAL | {"plasticity": LAW | YIELD_TABLE})
    assert at_yield(given, temperature).yield_stress("plate") == pytest.approx(stress)


@pytest.mark.parametrize(("temperature", "stress"), [(20, 180), (220, 150)])
def test_a_part_yields_at_the_lower_of_its_law_and_its_table(temperature, stress):
    metal = METAL | YIELD_TABLE | {"plasticity": LAW | {"yield_stress": 180}}
    found = at_yield(allowables(material=metal), temperature)
    assert found.yield_stress("plate") == pytest.approx(stress)


@pytest.mark.parametrize(("or_design", "factor"), [(True, 1.5), (False, 1)])
def test_the_hoop_stress_of_tubes_is_factored_only_against_design_strengths(or_design, factor):
    assert at_yield(allowables(), or_design=or_design).factor == factor


def test_two_sheets_have_the_strengths_of_the_front_and_the_doubts_of_both():
    front = FlowStrengths(Strengths({"plate": 150}), floors=("Give the joint.",))
    rear = FlowStrengths(Strengths({"plate": 300}), ("No shell.",), doubt="Too hot.")
    assert FlowStrengths.together([front, rear]) == FlowStrengths(
        front.strengths, ("No shell.",), ("Give the joint.",), "Too hot."
    )


@pytest.mark.parametrize(
    ("metal", "is_floor"), [(STEEL, False), (METAL | {"design_stress": 100}, True)]
)
def test_tubes_with_no_yield_stress_may_buckle_later_than_assumed(metal, is_floor):
    given = allowables(**FIXED | {"tubes": STRAIGHT | {"material": metal}})
    floors = design_strengths(given, Limits()).floors
    assert ("Give tubes.material.yield_stress." in floors) == is_floor


@pytest.mark.parametrize(("plate", "tubes"), [(STEEL, METAL), (METAL, STEEL)])
def test_a_joint_has_no_strength_without_both_design_stresses(plate, tubes):
    given = allowables(**FIXED | {"material": plate, "tubes": STRAIGHT | {"material": tubes}})
    found = design_strengths(given, Limits())
    assert "A tube's joint needs the tubes' and the plate's design_stress." in found.lacking
    assert found.strengths.joint == math.inf


def test_a_fixed_shell_carries_one_and_a_half_times_its_allowable_forces():
    shell = WALL | {"weld_efficiency": 0.85, "compressive_allowable": 80}
    found = design_strengths(allowables(**FIXED, shell=shell), Limits()).strengths
    assert found.shell_pull == pytest.approx(1.5 * 0.85 * 100 * SHELL_AREA)
    assert found.shell_push == pytest.approx(1.5 * 80 * SHELL_AREA)


def test_a_shell_with_no_buckling_chart_carries_the_least_that_a_chart_could_give():
    # Its elastic limit, 0.125 (20/140) E/2 = 1786 MPa, is only an upper bound.
    found = design_strengths(allowables(**FIXED), Limits()).strengths
    plateau = LOWEST_PLATEAU * min(200, USUAL_YIELD_RATIO * 100)
    assert found.shell_push / SHELL_AREA == pytest.approx(1.5 / (1 / 1786 + 1 / plateau), 1e-4)
