"""The load cases, cycles and conditions that an assessment draws from its inputs."""

import math
from dataclasses import replace

import pytest
from judging import FLANGE, GASKET, METAL, WALL, findings, study

from fe_tubesheet.assessment.basis.assessment_inputs import ALL_CYCLES, AssessmentInputs
from fe_tubesheet.assessment.basis.both_ends import borrowed_cases
from fe_tubesheet.assessment.basis.load_cases import design_bolt_load, listed_cases
from fe_tubesheet.model.loading.loads import BoltedCase, LoadCase
from fe_tubesheet.model.materials.fatigue import LoadCycle
from fe_tubesheet.model.vessel.corrosion import Condition

TUBE_SIDE = LoadCase(name="tube side", tube_side_pressure=1)
SHELL_SIDE = LoadCase(name="shell side", shell_side_pressure=2)
HOT = LoadCase(name="hot", plate_temperature=300)
PRESSURISING = LoadCycle(name="pressurising", states=("no load", "tube side"), count=10)
HEATING = LoadCycle(name="heating", states=("no load", "hot"), count=10)


def sheet(**changes):
    return findings(study(**changes)).inputs.sheet


def names(assessed_cases):
    return [assessed.case.name for assessed in assessed_cases]


def test_a_bare_sheet_has_no_design_temperature_of_its_own():
    inputs = AssessmentInputs(sheet(), (TUBE_SIDE,))
    assert (inputs.has_design_temperature, inputs.hottest) == (False, None)


@pytest.mark.parametrize(("design_temperature", "hottest"), [(250, 300), (350, 350)])
def test_the_hottest_is_the_design_temperature_or_a_hotter_case(design_temperature, hottest):
    inputs = AssessmentInputs(sheet(), (TUBE_SIDE, HOT), design_temperature=design_temperature)
    assert inputs.hottest == hottest


def test_both_sheets_are_assessed_corroded_if_either_corrodes():
    plain = AssessmentInputs(sheet(), (TUBE_SIDE,))
    corroding = replace(plain, sheet=sheet(plate={"corrosion_tube_side": 1}))
    both = [Condition.CORRODED, Condition.NEW]
    assert replace(plain, other_end=corroding).conditions == both
    assert replace(corroding, other_end=plain).conditions == both
    assert replace(plain, other_end=plain).conditions == [Condition.NEW]


@pytest.mark.parametrize(
    ("channel", "expected"),
    [
        (WALL, ["tube side", "vacuum"]),
        (GASKET, ["tube side", "vacuum"]),  # whose bolt load is not known
        (FLANGE, ["tube side", "shell side", "bolt-up", "vacuum", "idle"]),
    ],
)
def test_collapse_takes_in_added_pressures_and_every_case_that_bolts_bend(channel, expected):
    added = (LoadCase(name="vacuum", tube_side_pressure=-0.1), LoadCase(name="idle"))
    inputs = AssessmentInputs(sheet(channel=channel), (TUBE_SIDE, SHELL_SIDE), added_cases=added)
    assert names(inputs.listed_cases) == ["tube side", "shell side"]
    assert inputs.collapse_cases == []
    assert names(replace(inputs, limit_cases=(TUBE_SIDE,)).collapse_cases) == expected


def test_two_cycles_must_shake_down_together_as_well_as_apart():
    inputs = AssessmentInputs(sheet(), (TUBE_SIDE, HOT), cycles=(PRESSURISING, HEATING))
    assert inputs.shakedown_cycles == {}
    assert replace(inputs, shakedown=True).shakedown_cycles == {
        "pressurising": (PRESSURISING,),
        "heating": (HEATING,),
        ALL_CYCLES: (PRESSURISING, HEATING),
    }
    alone = replace(inputs, shakedown=True, cycles=(HEATING,))
    assert alone.shakedown_cycles == {"heating": (HEATING,)}


def test_cycles_are_heated_if_any_of_their_states_is():
    inputs = AssessmentInputs(sheet(), (TUBE_SIDE, HOT), cycles=(PRESSURISING,))
    assert not inputs.cycles_are_heated
    assert replace(inputs, cycles=(PRESSURISING, HEATING)).cycles_are_heated


def test_cycles_or_one_metals_creep_fatigue_curves_ask_for_a_verdict():
    inputs = AssessmentInputs(sheet(material=METAL), (TUBE_SIDE,))
    assert not inputs.asks_for_verdict
    assert replace(inputs, cycles=(PRESSURISING,)).asks_for_verdict
    creeping = METAL | {
        "plasticity": {"law": "bilinear", "yield_stress": 120, "plastic_modulus": 0},
        "creep": {"law": "norton", "coefficient": 1e-16, "exponent": 5},
        "creep_fatigue": {
            "corner": [0.3, 0.3],
            "rupture": [{"temperature": 600, "points": [[1e3, 300], [1e6, 50]]}],
            "strain_range": [{"temperature": 600, "points": [[100, 0.02], [1e6, 0.0002]]}],
        },
    }
    shell = inputs.sheet.shell.model_validate(WALL | {"material": creeping})
    with_curves = inputs.sheet.model_copy(update={"shell": shell})
    assert replace(inputs, sheet=with_curves).asks_for_verdict


@pytest.mark.parametrize(("channel", "load"), [(WALL, 0), (GASKET, 0), (FLANGE, 3e5)])
def test_a_design_bolt_load_that_is_not_known_is_zero(channel, load):
    assert design_bolt_load(sheet(channel=channel), listed_cases([TUBE_SIDE])) == load


@pytest.mark.parametrize(
    ("channel", "load"),
    [(WALL, 0), (GASKET, 2 * math.pi * 130**2), (FLANGE, 3e5)],
    ids=["no bolts", "the pressure's thrust", "given"],
)
def test_a_sheet_borrows_the_bolted_cases_that_it_lacks_with_its_own_bolt_load(channel, load):
    shared = BoltedCase(name="bolt-up", bolt_load=9e5)
    lacking = BoltedCase(name="fully bolted", tube_side_pressure=2, bolt_load=9e5)
    cases = listed_cases([TUBE_SIDE, LoadCase(name="bolt-up")])
    others = listed_cases([TUBE_SIDE, SHELL_SIDE, shared, lacking])
    (borrowed,) = borrowed_cases(sheet(channel=channel), cases, others)
    assert (borrowed.case.name, borrowed.case.pressures) == ("fully bolted", (2, 0, 2))
    assert borrowed.case.bolt_load == pytest.approx(load)
