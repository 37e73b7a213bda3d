"""The bolt load beside what a gasket needs, which is 77,597 N for each MPa in service."""

import pytest
from judging import FACTORS, FLANGE, GASKET, findings, judge, one, study

from fe_tubesheet.assessment.checks import Name, Status
from fe_tubesheet.assessment.modes.gasket import ONLY_THRUST, low_bolt_load

BOLTS = {"count": 20, "root_area": 200, "design_stress": 100}


def is_low(*pressures, **sides):
    cases = [{"name": f"at {p}", "tube_side_pressure": p} for p in pressures]
    inputs = findings(study(*cases, **sides)).inputs
    return low_bolt_load(inputs.sheet, inputs.assessed_cases) is not None


@pytest.mark.parametrize(("pressure", "status"), [(3.8, "passed"), (3.9, "out_of_range")])
def test_bolt_load_must_keep_the_gasket_tight(pressure, status):
    verdict = judge(study({"tube_side_pressure": pressure}, channel=FLANGE))
    check = one(verdict, Name.BOLT_LOAD)
    assert check.value == pytest.approx(77597 * pressure, rel=1e-4)
    assert (check.status, check.note) == (status, None)


def test_one_load_case_can_make_the_bolt_load_too_low():
    assert not is_low(1, 3.8, channel=FLANGE)
    assert is_low(1, 3.9, channel=FLANGE)


def test_one_gasket_can_make_the_bolt_load_too_low():
    shell = FACTORS | {"gasket_diameter": 280}
    assert not is_low(3.8, channel=FLANGE, shell=shell)
    assert is_low(3.9, channel=FLANGE, shell=shell)


def test_design_bolt_load_needs_the_cold_allowable():
    side = GASKET | FACTORS
    assert is_low(1, channel=side | {"bolts": BOLTS})
    assert not is_low(1, channel=side | {"bolts": BOLTS | {"design_stress_cold": 100}})


@pytest.mark.parametrize(("pressure", "status"), [(5.1, "passed"), (5.2, "failed")])
def test_bolts_need_enough_root_area(pressure, status):
    side = GASKET | FACTORS | {"bolts": BOLTS}
    check = one(judge(study({"tube_side_pressure": pressure}, channel=side)), Name.BOLT_AREA)
    assert (check.value, check.limit) == pytest.approx((775.97 * pressure, 4000), rel=1e-4)
    assert check.status == status


def test_too_few_bolts_are_named_as_the_cause():
    side = GASKET | FACTORS | {"bolts": BOLTS}
    check = one(judge(study({"tube_side_pressure": 6}, channel=side)), Name.BOLT_LOAD)
    assert "more bolts" in check.reason


def test_unknown_bolt_load_is_not_assessed():
    check = one(judge(study(channel=GASKET)), Name.BOLT_LOAD)
    assert check.status is Status.NOT_ASSESSED
    assert "channel.bolt_load" in check.reason


def test_gasket_without_factors_is_checked_only_for_lifting():
    side = {"gasket_diameter": 260}
    check = one(judge(study(channel=side | {"bolt_load": 3e5}, shell=side)), Name.BOLT_LOAD)
    assert check.value == pytest.approx(53093, rel=1e-4)
    assert check.note == ONLY_THRUST
