"""A pass on the gasket's least bolt load leaves room for the heaviest bolts that fit."""

import math

import pytest
from judging import FACTORS, GASKET, study

from fe_tubesheet import load_study
from fe_tubesheet.assessment.checks import Need, compared
from fe_tubesheet.assessment.evidence.heaviest_bolts import heaviest_bolt_load, with_room_for_bolts
from fe_tubesheet.study.kinds.tubesheet.sheet_inputs import inputs_by_sheet

SEATING = math.pi * 5 * 260 * 20  # π b G y, which is more than 0.1 MPa needs
# Bolts of diameter d on a circle C have an area of π C d 0.68 / 2.125, at 200 MPa. Here d is 30.
RATIO = (SEATING + math.pi * 320 * 30 * 0.32 * 200) / 2 / SEATING
CASES = {"tube_side_pressure": 0.1}, {"name": "hot", "type": "operating", "plate_temperature": 50}


def flanged(**changes):
    tables = study(*CASES, **{"channel": GASKET | FACTORS} | changes)
    return inputs_by_sheet(load_study(tables).points[0].inputs)["front"]


def check(case, value, limit=100, name="Pm+Pb", model="solid_3d", **more):
    return compared(Need(name, "plate", case), model, None, value, limit, **more)


@pytest.mark.parametrize(
    ("outer", "circle", "bolt"), [(360, 320, 30), (420, 320, 50), (300, 280, 16)]
)
def test_bolts_fill_the_wider_land_and_are_at_least_16_mm(outer, circle, bolt):
    channel = GASKET | FACTORS | {"bolt_circle_diameter": circle}
    sheet = flanged(channel=channel, plate={"outer_diameter": outer}).sheet
    strength = math.pi * circle * bolt * 0.32 * 200
    assert heaviest_bolt_load(sheet, 1e5) == pytest.approx((1e5 + strength) / 2)
    assert heaviest_bolt_load(sheet, 1e7) == 1e7


@pytest.mark.parametrize(("share", "status"), [(0.999, "passed"), (1.001, "not_assessed")])
@pytest.mark.parametrize(
    ("case", "unit", "gain"),
    [("case", "MPa", RATIO - 1), ("hot", "MPa", RATIO), ("case", "mm", math.sqrt(RATIO) - 1)],
)
def test_a_check_gains_a_multiple_of_bolt_ups_value(case, unit, gain, share, status):
    value = share * 100 / 1.1 - 2 * gain
    made = [check("bolt-up", 2, 150, unit=unit), check(case, value, unit=unit, error=0.1)]
    bolt_up, loaded = with_room_for_bolts(made, flanged())
    assert (loaded.status, loaded.note) == (status, None)
    assert bolt_up.status == "passed"
    assert f"{RATIO:.2f} times" in bolt_up.note


def test_an_unstressed_check_has_all_its_limit_for_the_bolts():
    made = [check("bolt-up", 2), check("case", 0)]
    assert with_room_for_bolts(made, flanged())[1].status == "passed"


def test_a_check_that_bolt_up_lacks_is_unchanged():
    made = [check("case", 99)]
    assert with_room_for_bolts(made, flanged()) == made


@pytest.mark.parametrize(
    ("model", "edition", "name", "case", "status"),
    [
        ("uhx", None, "bending", "case", "passed"),
        ("uhx", None, "bending", "hot", "not_assessed"),
        ("uhx", "2004", "bending", "case", "not_assessed"),
        ("wudt", None, "bending", "case", "passed"),
        ("tema", None, "bending", "case", "not_assessed"),
        ("tema", None, "least thickness", "case", "passed"),
    ],
)
def test_only_checks_that_take_the_design_bolt_load_need_room(model, edition, name, case, status):
    inputs = flanged(models=["uhx"], uhx={"edition": edition} if edition else None)
    made = [check("bolt-up", 2, name=name, model=model), check(case, 99, name=name, model=model)]
    assert with_room_for_bolts(made, inputs)[1].status == status


def test_bolts_that_do_not_go_through_the_plate_leave_bolt_up_open():
    channel, shell = (FACTORS | {"gasket_diameter": diameter} for diameter in (260, 240))
    made = [check("bolt-up", 2), check("case", 2)]
    found = with_room_for_bolts(made, flanged(channel=channel, shell=shell))
    assert [result.status for result in found] == ["not_assessed", "passed"]


def test_fatigue_stands_if_every_case_has_the_same_least_bolt_load():
    made = [check(None, 50, name="fatigue")]
    assert with_room_for_bolts(made, flanged()) == made
