"""The temperature that each allowable is taken at, and the ends of the tables."""

import pytest
from judging import (
    FIXED,
    METAL,
    STEEL,
    STRAIGHT,
    WALL,
    Mesh,
    checks,
    judge,
    one,
    still_open,
    study,
    with_growth,
)

# 120 MPa at 100 °C, and 20 less for every 100 K up to 400 °C.
TABLE = {"temperature": [20, 100, 400], "design_stress": [120, 120, 60]}
TABLED = METAL | {"expansion": 1e-5, "yield_stress": 200, "by_temperature": TABLE}
PRESSURES = {"tube_side_pressure": 1, "shell_side_pressure": 1}
COLD = {"name": "cold", "tube_side_pressure": 1}


def allowable(verdict, check="Pm", part="plate", load_case="case"):
    factor = {"Pm": 1, "range of P+Q": 3}[check]
    return one(verdict, check, part=part, load_case=load_case).limit / factor


def test_design_cases_are_at_the_design_temperature():
    verdict = judge(study(COLD, material=TABLED, design=PRESSURES | {"temperature": 300}))
    assert [allowable(verdict, load_case=case) for case in ("cold", "both sides")] == [80, 80]
    assert allowable(verdict, "range of P+Q", load_case="cold") == 80
    assert verdict.status == "meets"


@pytest.mark.parametrize(
    "hot",
    [
        {"plate_temperature": [50, 300]},
        {"channel_temperature": 300},
        {"shell_temperature": 300},
        {"tube_temperature": 300, "shell_temperature": 100},
        {"shell_side_temperature": 300},
        {"tube_side_temperature": [[0, 20], [5, 300], [6, 20]], "times": [1]},
    ],
)
def test_with_none_they_are_at_the_hottest_that_the_study_gives(hot):
    verdict = judge(study(COLD, hot, material=TABLED))
    assert [allowable(verdict, load_case=case) for case in ("cold", "case")] == [80, 80]


def test_a_case_that_is_hotter_than_the_design_temperature_has_its_own():
    design = PRESSURES | {"temperature": 200}
    for kind in ({}, {"type": "design"}):
        hot = {"tube_side_pressure": 0.5, "tube_temperature": 300} | kind
        verdict = judge(study(hot, material=TABLED, design=design))
        assert (allowable(verdict), allowable(verdict, load_case="tube side")) == (80, 100)


def test_an_operating_case_has_each_parts_own_temperature():
    case = {"plate_temperature": [200, 150], "shell_temperature": 100, "tube_temperature": 350}
    design = PRESSURES | {"temperature": 400}
    untyped = judge(study(case, material=TABLED, design=design))
    typed = judge(study(case | {"type": "operating"}, material=TABLED, design=design))
    for verdict in (untyped, typed):
        # The channel's is not given, so it may be as hot as the tubes.
        parts = ("plate", "shell", "channel")
        assert [allowable(verdict, "range of P+Q", part) for part in parts] == [100, 120, 70]
    assert (allowable(untyped), allowable(typed)) == (60, 100)
    no_heat = judge(study({"type": "operating"}, material=TABLED, design=design))
    assert allowable(no_heat) == 60


def test_conduction_gives_the_temperatures_where_there_are_fluids():
    mesh = Mesh(temperatures={"plate": (150, 200), "shell": (150, 250)})
    fluids = judge(
        study({"tube_side_temperature": 150, "shell_side_temperature": 300}, material=TABLED), mesh
    )
    parts = ("plate", "shell", "channel")
    assert [allowable(fluids, "range of P+Q", part) for part in parts] == [100, 90, 80]
    metals = judge(
        study({"shell_temperature": 150, "tube_temperature": 300}, material=TABLED), mesh
    )
    assert allowable(metals, "range of P+Q") == 80


def test_a_temperature_never_raises_an_allowable():
    warm = {"plate_temperature": 100}
    assert allowable(judge(study(warm, material=TABLED | {"design_stress": 90}))) == 90
    assert allowable(judge(study(warm, material=TABLED | {"design_stress": 130}))) == 120
    rising = TABLED | {"by_temperature": TABLE | {"design_stress": [70, 120, 60]}}
    assert allowable(judge(study(warm, material=rising))) == 70


def test_with_no_temperature_a_table_needs_a_plain_value_beside_it():
    assert allowable(judge(study(material=TABLED | {"design_stress": 90}))) == 90
    verdict = judge(study(material=TABLED))
    assert (verdict.status, "design.temperature" in one(verdict, "Pm", part="plate").reason) == (
        "incomplete",
        True,
    )
    moduli = STEEL | {"by_temperature": {"temperature": [20, 400], "youngs_modulus": [2e5, 1e5]}}
    assert allowable(judge(study({"plate_temperature": 300}, material=moduli))) == 100


@pytest.mark.parametrize("models", [["solid_3d"], ["uhx"]])
@pytest.mark.parametrize(
    ("first", "temperature", "status"),
    [
        (20, 400.5, "meets"),
        (20, 400.6, "incomplete"),
        (40, -30.5, "meets"),
        (40, -30.6, "incomplete"),
        (-100, -100, "meets"),
        (41, 40.5, "meets"),
        (41, 40.4, "incomplete"),
    ],
)
def test_a_temperature_past_a_table_is_out_of_range(models, first, temperature, status):
    metal = TABLED | {"by_temperature": TABLE | {"temperature": [first, 100, 400]}}
    design = PRESSURES | {"temperature": temperature}
    verdict = judge(study(models=models, material=metal, design=design))
    assert verdict.status == status
    assert bool(checks(verdict, part="plate", status="out_of_range")) == (status == "incomplete")


@pytest.mark.parametrize("models", [["solid_3d"], ["uhx"]])
@pytest.mark.parametrize(
    ("hot", "cold", "status"),
    [(400, -30, "meets"), (401, 20, "incomplete"), (400, -31, "incomplete")],
)
def test_any_parts_table_of_any_property_must_reach_its_temperature(models, hot, cold, status):
    metal = STEEL | {"by_temperature": {"temperature": [20, 400], "expansion": [1e-6, 1e-6]}}
    case = {"type": "design", "tube_side_pressure": 0.1, "plate_temperature": [hot, cold]}
    tubes = STRAIGHT | {"material": metal, "joint": {"type": "welded", "fillet_leg": 2}}
    verdict = judge(with_growth(study(case, models=models, **FIXED | {"tubes": tubes})))
    assert verdict.status == status
    assert all(
        "tubes.material.by_temperature" in c.reason for c in checks(verdict, status="out_of_range")
    )


@pytest.mark.parametrize("part", ["tubes", "shell"])
def test_a_part_that_only_a_closed_form_checks_is_held_to_its_table_too(part):
    table = (
        {"outer_diameter": 18, "wall": 2} if part == "tubes" else WALL | {"gasket_diameter": 260}
    )
    sides = {"channel": {"gasket_diameter": 260}, "shell": {"gasket_diameter": 260}}
    changes = sides | {part: table | {"material": TABLED}}
    verdict = judge(study(models=["uhx"], design=PRESSURES | {"temperature": 450}, **changes))
    assert {part for _, part in still_open(verdict)} - {"joint"} == {part}


def test_a_tube_that_runs_within_its_table_is_still_held_to_it_at_the_design_temperature():
    tubes = {"tubes": STRAIGHT | {"material": TABLED}}
    design = PRESSURES | {"temperature": 450}
    verdict = judge(study({"tube_temperature": 300}, design=design, **FIXED | tubes))
    assert one(verdict, "tube stress", load_case="case").status == "out_of_range"


def test_a_failure_past_a_table_stands():
    tables = study({"tube_side_pressure": 20, "plate_temperature": 500}, material=TABLED)
    assert judge(tables).status == "fails"
