"""Which load cases are judged, in which conditions, and with what bolt load."""

import math

import pytest
from judging import (
    FACTORS,
    FLANGE,
    FLOATING,
    GASKET,
    METAL,
    STEEL,
    WALL,
    Mesh,
    Stress,
    checks,
    findings,
    judge,
    one,
    still_open,
    study,
)

from fe_tubesheet import LoadCase
from fe_tubesheet.assessment.basis.load_cases import is_bounded
from fe_tubesheet.rules.shared.gasket import bolt_load

DESIGN = {"tube_side_pressure": 2, "shell_side_pressure": 1}
SEATING = math.pi * 5 * 260 * 20  # π b G y
THRUST = math.pi * 260**2 / 4  # for each MPa
OPERATING = THRUST + 2 * math.pi * 260 * 5 * 3


def case(tube_side, shell_side, **more):
    return LoadCase(name="a", tube_side_pressure=tube_side, shell_side_pressure=shell_side, **more)


@pytest.mark.parametrize(
    ("tried", "bounded"),
    [
        (case(12, 10), True),
        (case(6, 5), True),
        (case(0, 0), True),
        (case(12.01, 10), False),
        (case(13.2, 11), False),
        (case(10, 2), False),  # lower on both sides, and four times the difference
        (case(-6, -5), False),
        (case(6, 5, hole_pressure=12), False),
    ],
)
def test_a_design_case_covers_only_the_loads_between_it_and_none(tried, bounded):
    assert is_bounded(tried, [case(12, 10)]) is bounded


def test_design_pressures_run_beside_listed_cases_whose_names_they_leave_alone():
    inputs = findings(study({"name": "tube side", "tube_side_pressure": 0.5}, design=DESIGN)).inputs
    assert [(each.name, each.tube_side_pressure) for each in inputs.cases] == [
        ("tube side", 0.5),
        ("design, tube side", 2),
        ("shell side", 0),
        ("both sides", 2),
    ]


@pytest.mark.parametrize(
    ("running", "status"),
    [
        ({"tube_side_pressure": 2, "plate_temperature": 200}, "meets"),
        ({"tube_side_pressure": 2.1, "plate_temperature": 200}, "incomplete"),
        ({"tube_side_pressure": 1, "plate_temperature": 201}, "incomplete"),
        ({"plate_temperature": 201}, "meets"),
        ({"tube_side_pressure": 2}, "meets"),
    ],
)
def test_an_operating_case_needs_a_design_case_that_covers_it(running, status):
    design = DESIGN | {"temperature": 200}
    verdict = judge(study(running | {"type": "operating"}, design=design))
    assert verdict.status == status
    assert still_open(verdict) <= {("design case", "plate")}
    assert judge(study(running, design=design)).status == "meets"  # it is then one itself


def test_neither_a_test_nor_an_operating_case_stands_for_a_design_case():
    test = {"name": "test", "type": "test", "tube_side_pressure": 1}
    running = {"type": "operating", "tube_side_pressure": 1}
    for cases in ([test], [running], [test, running], [test, {"plate_temperature": 50}]):
        assert still_open(judge(study(*cases))) == {("design case", "plate")}
    assert judge(study(test, {"tube_side_pressure": 0.7})).status == "meets"


@pytest.mark.parametrize(("factor", "is_open"), [(1, False), (0, False), (1.1, True), (-0.5, True)])
def test_a_history_that_goes_beyond_the_load_cases_is_not_assessed(factor, is_open):
    plastic = STEEL | {"plasticity": {"law": "bilinear", "yield_stress": 200, "plastic_modulus": 0}}
    history = [{"load_case": "case"}, {"load_case": "case", "factor": factor}]
    verdict = judge(study(material=plastic, history=history))
    assert [check.place for check in checks(verdict, "design case")] == ["history.2"] * is_open


def test_design_cases_that_lack_an_input_are_left_open_beside_a_listed_case():
    heated = DESIGN | {"tube_temperature": 90}
    verdict = judge(study(material=STEEL | {"expansion": None}, design=heated))
    assert (len(checks(verdict, "design case")), still_open(verdict)) == (
        4,
        {("design case", "plate")},
    )
    assert "material.expansion" in one(verdict, "design case", load_case="thermal").reason
    assert checks(verdict, "Pm", load_case="both sides")


def test_a_vessel_is_judged_corroded_and_new():
    assert {check.subject.condition for check in judge(study()).checks} == {"new"}
    for change in ({"plate": {"corrosion_shell_side": 2}}, {"channel": WALL | {"corrosion": 2}}):
        verdict = judge(study(models=["uhx", "solid_3d"], **change))
        for name in ("Pm", "bending", "tube hoop stress"):
            assert {c.subject.condition for c in checks(verdict, name)} == {"corroded", "new"}
        assert verdict.status == "meets"


def bolted(verdict_or_tables):
    inputs = findings(verdict_or_tables).inputs
    return {
        assessed_case.case.name: bolt_load(inputs.sheet, assessed_case.case)
        for assessed_case in inputs.assessed_cases
    }


def test_the_bolts_are_tightened_for_the_case_that_needs_most():
    test = {"type": "test", "tube_side_pressure": 3}
    loads = bolted(study(test, channel=GASKET | FACTORS, design=DESIGN | {"tube_temperature": 90}))
    full = 2 * OPERATING
    assert loads == pytest.approx(
        {"case": 3 * OPERATING, "tube side": full, "shell side": SEATING, "both sides": full}
        | {"thermal": SEATING, "thermal, shell side": SEATING}
        | {"thermal, tube side": full, "thermal, both sides": full}
        | {"bolt-up": full, "shell side, fully bolted": full}
    )
    assert bolted(study({"name": "bolt-up"}, channel=GASKET | FACTORS)) == pytest.approx(
        {"bolt-up": SEATING, "bolt-up (added)": SEATING}
    )


def test_a_fully_bolted_case_keeps_its_pressures_and_its_design_temperature():
    table = {"temperature": [20, 420], "design_stress": [100, 60]}
    design = DESIGN | {"temperature": 220}
    made = findings(
        study(material=STEEL | {"by_temperature": table}, channel=GASKET | FACTORS, design=design)
    )
    assert made.inputs.assessed_cases[-1].case.pressures == (0, 1, 0)
    assert [assessed_case.listed for assessed_case in made.inputs.assessed_cases] == [True] * 4 + [
        False
    ] * 3
    verdict = made.verdict()
    assert one(verdict, "Pm", part="plate", load_case="shell side, fully bolted").limit == 80
    assert one(verdict, "Pm", part="plate", load_case="bolt-up").limit == 100
    assert not checks(verdict, model="formula", load_case="shell side, fully bolted")


def test_a_wide_gasket_is_only_partly_effective_and_a_vacuum_needs_no_bolts():
    wide = GASKET | FACTORS | {"gasket_width": 32}
    loads = bolted(study({"tube_side_pressure": -5}, channel=wide))
    assert loads["case"] == pytest.approx(math.pi * 2.52 * 4 * 260 * 20)


@pytest.mark.parametrize("missing", FACTORS)
def test_a_bolt_load_needs_all_three_of_a_gaskets_factors(missing):
    verdict = judge(study(channel=GASKET | FACTORS | {missing: None}))
    assert one(verdict, "bolt load").status == "not_assessed"


def test_two_gaskets_share_the_larger_bolt_load():
    sides = {
        "channel": {"gasket_diameter": 260, "bolt_load": 2e5},
        "shell": {"gasket_diameter": 270, "bolt_load": 3e5},
    }
    assert bolted(study(**sides)) == {"case": 3e5, "bolt-up": 3e5}
    sides = {"channel": {"gasket_diameter": 260} | FACTORS, "shell": {"gasket_diameter": 300}}
    assert "bolt-up" in bolted(study(**sides))  # one gasket's factors are enough to know the load
    assert bolted(study({"shell_side_pressure": 2}, **sides))["case"] == pytest.approx(
        2 * math.pi * 150**2
    )


def test_bolt_up_is_held_to_the_cold_allowable(side):
    share, status = side
    tables = study(channel=FLANGE, material=STEEL | {"design_stress_cold": 120})
    verdict = judge(tables, Mesh({("bolt-up", "shell junction"): Stress(0, 180 * share)}))
    check = one(verdict, "Pm+Pb", part="shell", load_case="bolt-up")
    assert (check.limit, check.status) == (180, status)


def test_bolts_with_no_lever_arm_need_no_load_and_no_bolt_up():
    alike = {"channel": {"gasket_diameter": 260}, "shell": {"gasket_diameter": 260.00001}}
    assert judge(study(**alike)).status == "meets"
    assert list(
        bolted(study(**alike | {"channel": {"gasket_diameter": 260, "bolt_load": 1e5}}))
    ) == ["case"]
    lone_gasket = judge(study(channel={"gasket_diameter": 260}, shell=None))
    assert still_open(lone_gasket) == {("junction with the plate", "shell")}  # and no bolt load
    for sides in (alike | {"shell": {"gasket_diameter": 261}}, {"channel": GASKET}):
        verdict = judge(study(**sides))
        by_mesh = {(c.subject.check, c.subject.part) for c in checks(verdict, model="solid_3d")}
        assert ("Pm+Pb", "plate") in by_mesh
        assert still_open(verdict) == {("bolt load", "gasket")} | by_mesh
        assert list(bolted(study(**sides))) == ["case"]


@pytest.mark.parametrize(
    ("load_case", "factors", "needed", "words"),
    [
        ({"tube_side_pressure": 2}, {"bolt_circle_diameter": None}, 2 * THRUST, "lifts"),
        ({"tube_side_pressure": 2}, FACTORS, 2 * OPERATING, "not held tight"),
        ({"tube_side_pressure": 0.1}, FACTORS, SEATING, "not held tight"),
        ({"tube_side_pressure": 3, "type": "test"}, FACTORS, 3 * THRUST, "lifts"),
    ],
)
def test_a_gasket_must_be_seated_and_kept_shut(load_case, factors, needed, words, side):
    share, status = side
    design = {"name": "design", "shell_side_pressure": 0.1}
    verdict = judge(
        study(load_case, design, channel=GASKET | factors | {"bolt_load": needed / share})
    )
    check = one(verdict, "bolt load", part="gasket", load_case="case")
    assert (check.value, check.utilisation) == pytest.approx((needed, share))
    if status == "passed":
        assert (check.status, verdict.status) == ("passed", "meets")
    else:
        assert (check.status, verdict.status, words in check.reason) == (
            "out_of_range",
            "incomplete",
            True,
        )


def test_bolts_that_bend_the_plate_need_more_than_the_pressures_thrust(side):
    share, status = side
    verdict = judge(study(channel=GASKET | {"bolt_load": THRUST / share}))
    check = one(verdict, "bolt load", load_case="case")
    expected = {"passed": ("not_assessed", "gasket_factor"), "failed": ("out_of_range", "lifts")}
    found, words = expected[status]
    assert (check.status, words in check.reason, verdict.status) == (found, True, "incomplete")


def test_the_gasket_that_needs_most_is_named_and_no_bolt_load_holds_nothing():
    sides = {"channel": {"gasket_diameter": 260, "bolt_load": 0}, "shell": {"gasket_diameter": 260}}
    verdict = judge(study({"shell_side_pressure": 1}, {"name": "none"}, **sides))
    check = one(verdict, "bolt load")
    assert (check.place, check.status, check.utilisation) == ("shell gasket", "out_of_range", None)


def test_tubes_need_an_exchanger_and_an_exchanger_its_tubes():
    for change, key in (({"exchanger": None}, "exchanger"), ({"tubes": None}, "[tubes]")):
        verdict = judge(study(**change))
        assert still_open(verdict) == {("tube stress", "tubes")}
        assert key in one(verdict, "tube stress").reason
    assert judge(study(exchanger=None, tubes=None)).status == "meets"
    assert not checks(judge(study(**FLOATING)), "shell buckling")
    assert judge(study(material=METAL, exchanger=None)).status == "none"
