"""What a code rule's criteria settle, and what unequal passes change."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from judging import FIXED, STEEL, WALL, study

from fe_tubesheet import LoadCase, load_study
from fe_tubesheet.assessment.basis.allowables import Allowables
from fe_tubesheet.assessment.basis.load_cases import listed_cases
from fe_tubesheet.assessment.checks import Need, compared
from fe_tubesheet.assessment.evidence.by_rule import rule_checks
from fe_tubesheet.assessment.evidence.passes import beside_passes, shell_bending, unused_passes
from fe_tubesheet.assessment.evidence.uhx_buckling import buckling_factors
from fe_tubesheet.model.vessel.corrosion import Condition
from fe_tubesheet.rules.calculation import Calculation, Criterion, Mode
from fe_tubesheet.rules.rule_set import RuleOptions

PLAIN = LoadCase(name="plain", tube_side_pressure=1)
UNEQUAL = LoadCase(name="unequal", pass_temperatures={"in": 120, "out": 60})


def sheet_of(**changes):
    return load_study(study(**changes)).points[0].inputs


def criterion(part, mode, value=50):
    return Criterion("stress", value, 100, "MPa", mode, part)


def judged(calculation, case=PLAIN, **changes):
    allowables = Allowables.of(sheet_of(**changes), listed_cases([case])[0])
    return rule_checks("uhx", calculation, allowables, Condition.NEW)


@pytest.mark.parametrize(
    ("mode", "has_growth", "shell", "value", "is_open"),
    [
        (Mode.BENDING, True, 200, 64.9, False),
        (Mode.BENDING, True, 200, 65.1, True),
        (Mode.BENDING, True, 100, 99, False),
        (Mode.BENDING, False, 200, 99, False),
        (Mode.SHEAR, True, 200, 99, False),
    ],
)
def test_unequal_radial_growth_leaves_65_percent_of_bending(
    mode, has_growth, shell, value, is_open
):
    case = LoadCase(name="hot", plate_temperature=100, shell_temperature=shell)
    made = Calculation(criteria=[criterion("plate", mode, value)], has_radial_growth=has_growth)
    (check,) = judged(made, case)
    assert (check.status, check.is_gap) == ("not_assessed" if is_open else "passed", is_open)


@pytest.mark.parametrize(
    ("fillet", "value", "is_open"),
    [({"fillet_radius": 1}, 49.9, False), ({"fillet_radius": 1}, 50.1, True), ({}, 99, False)],
)
def test_a_fillet_of_half_the_strength_leaves_half_the_limit(fillet, value, is_open):
    shell = WALL | fillet | {"material": STEEL | {"design_stress": 200}}
    (check,) = judged(Calculation(criteria=[criterion("shell", Mode.BENDING, value)]), shell=shell)
    assert (check.status, check.is_gap) == ("not_assessed" if is_open else "passed", is_open)


def test_axial_stress_stands_for_buckling_only_if_the_part_is_not_pushed():
    def covered(*modes):
        made = Calculation(criteria=[criterion("tubes", mode) for mode in modes])
        return [need.check for need in judged(made, **FIXED)[0].covers]

    assert covered(Mode.AXIAL) == ["tube stress", "tube buckling"]
    assert covered(Mode.AXIAL, Mode.BUCKLING) == ["tube stress"]


def test_a_check_that_a_rule_leaves_open_is_reported():
    (check,) = judged(Calculation(open_checks={"flange": "Give the bolts."}))
    assert (check.subject.check, check.status) == ("flange", "not_assessed")


@pytest.mark.parametrize(
    ("growth", "status"),
    [
        ({}, "failed"),
        ({"has_tube_growth": True}, "out_of_range"),
        ({"has_radial_growth": True}, "out_of_range"),
    ],
)
def test_with_unequal_passes_only_a_failure_under_pressure_stands(growth, status):
    failed = compared(Need("bending", "plate"), "uhx", None, 2, 1)
    assert beside_passes(failed, Calculation(**growth), UNEQUAL).status == status


def test_passes_need_one_case_with_their_temperatures():
    sheet = SimpleNamespace(drilling=SimpleNamespace(passes=("in", "out")))
    assert [check.place for check in unused_passes(sheet, [PLAIN])] == ["drilling.passes"]
    assert not list(unused_passes(sheet, [PLAIN, UNEQUAL]))


@pytest.mark.parametrize(("differ", "moment"), [(True, 2 * 4 * 1000 * 50), (False, 0)])
def test_a_hot_and_a_cold_pass_bend_the_shell(differ, moment):
    """Four tubes push and four pull with 1000 N each, 50 mm to either side of the axis."""
    holes = SimpleNamespace(passes=SimpleNamespace(differ=differ))
    sheet = SimpleNamespace(holes=holes, sides=sheet_of().sides)
    tubes = SimpleNamespace(copies=np.array([4, 4]), centroids=np.array([[30, 40], [-30, -40]]))
    state = SimpleNamespace(tube_loads=np.array([1000, -1000]))
    second_moment = math.pi * (280**4 - 240**4) / 64
    assert shell_bending(sheet, tubes, [state]) == pytest.approx([moment * 130 / second_moment])


def test_the_buckling_factor_is_the_highest_of_a_steady_even_case_within_range():
    def factors(cases, out_of_range=()):
        made = [
            Calculation(values={"Fs": 1.25}, out_of_range=list(out_of_range)),
            Calculation(values={"Fs": 1.75}),
        ]
        uhx = SimpleNamespace(name="uhx", options=RuleOptions(), calculations=lambda *_: made)
        return buckling_factors(uhx, sheet_of(**FIXED), listed_cases(cases))

    transient = LoadCase(name="ramp", tube_side_temperature=[[0, 20], [1, 80]], times=[1])
    assert factors([PLAIN, UNEQUAL, transient]) == {"plain": 1.75}
    assert factors([PLAIN], ["Too thin."]) == {}
