"""Each limit of the code rules, and which of the needed checks a rule settles.

The rules' stresses are held to their papers in test_rules.py and the validation cases. Here each is
taken as it comes, and the design stress is set to just above and just below what it needs.
"""

import math

import pytest
from judging import (
    FACTORS,
    FIXED,
    FLANGE,
    FLOATING,
    GASKET,
    METAL,
    STEEL,
    STRAIGHT,
    WALL,
    checks,
    findings,
    judge,
    one,
    still_open,
    study,
    with_growth,
)

from fe_tubesheet.errors import InputError
from fe_tubesheet.pipeline.records.rule_rows import apply_rules
from fe_tubesheet.study.study import load_study

PRESSED = {"tube_side_pressure": 3, "shell_side_pressure": 1}
DESIGN = {"name": "design"} | PRESSED
RUNNING = PRESSED | {"type": "operating", "tube_temperature": 40, "shell_temperature": 20}
STRONG = STEEL | {"design_stress": 1e4, "yield_stress": 2e4}
BOLTED = {"channel": GASKET | FACTORS}
ALIKE = {"channel": {"gasket_diameter": 260}, "shell": {"gasket_diameter": 260}}
WUDT = {"seating_stress": 18, "operating_stress": 5, "creep_factor": 1.5, "assembly_factor": 1.4}
WUDT |= {"flange_bore": 240, "hub_thickness": 20, "bolt_hole_diameter": 20}
WUDT |= {"untubed_circle": 100, "least_ligament_area": 140}


def steps(tables):
    """The values on the first calculation sheet, each as it last stands."""
    made = findings(tables)
    (model,) = tables["analysis"]["models"]
    first, *_ = made.add_rule(model)
    return {step.symbol: step.value for step in first.calculation.steps}


def with_allowable(tables, part, stress):
    """Every other part is far too strong to yield."""
    own = STRONG | {"design_stress": stress}
    changes = {"material": own if part == "plate" else STRONG}
    for name in ("channel", "shell", "tubes"):
        changes[name] = tables[name] | {"material": own if name == part else STRONG}
    return tables | changes


@pytest.mark.parametrize(
    ("model", "changes", "case", "name", "part", "factor"),
    [
        ("uhx", {}, PRESSED, "bending", "plate", 2),
        ("uhx", {}, RUNNING, "bending", "plate", 2),
        ("uhx", {}, PRESSED, "shear", "plate", 0.8),
        ("en13445", {}, PRESSED, "bending", "plate", 2),
        ("en13445", FLOATING, PRESSED, "shear", "plate", 0.85),
        ("uhx", {}, PRESSED, "channel", "channel", 3),
        ("uhx", {}, PRESSED, "shell", "shell", 3),
        ("uhx", FIXED, PRESSED, "bending", "plate", 1.5),
        ("uhx", FIXED, RUNNING, "bending", "plate", 3),
        ("uhx", FLOATING, PRESSED, "shear", "plate", 0.8),
        ("uhx", FIXED, RUNNING, "shear", "plate", 0.8),
        ("uhx", FIXED, PRESSED, "tube stress", "tubes", 1),
        ("uhx", FIXED, RUNNING, "tube stress", "tubes", 2),
        ("uhx", FIXED, PRESSED, "shell membrane", "shell", 1),
        ("uhx", FIXED, RUNNING, "shell membrane", "shell", 3),
        ("uhx", FIXED, PRESSED, "channel", "channel", 3),
        ("uhx", FIXED, RUNNING, "shell", "shell", 3),
        ("uhx", FIXED, RUNNING | {"tube_temperature": 200}, "tube buckling", "tubes", 1),
        ("tema", ALIKE, PRESSED, "bending", "plate", 1),
        ("tema", ALIKE, PRESSED, "shear", "plate", 0.8),
        ("wudt", BOLTED | {"wudt": WUDT}, PRESSED, "flange, assembly", "plate", 1),
        ("wudt", BOLTED | {"wudt": WUDT}, PRESSED, "flange, operation", "plate", 1),
        ("wudt", BOLTED | {"wudt": WUDT}, PRESSED, "bending outside the bundle", "plate", 1),
    ],
)
def test_a_rule_holds_a_stress_to_its_multiple_of_the_design_stress(
    model, changes, case, name, part, factor, side
):
    share, status = side
    tables = study(case, models=[model], **changes)
    tables["shell"] = tables["shell"] | {"weld_efficiency": 1}
    if name == "tube buckling":
        tables["tubes"] = STRAIGHT | {"span": 10}  # so short that the design stress governs
    stress = one(judge(with_allowable(tables, part, 1e4)), name, load_case="case").value
    verdict = judge(with_allowable(tables, part, stress / (factor * share)))
    check = one(verdict, name, part=part, load_case="case")
    assert (check.utilisation, check.status) == (pytest.approx(share), status)


@pytest.mark.parametrize(("changes", "factor"), [({}, 2), (FIXED, 1.5)])
def test_a_cylinder_over_one_and_a_half_yields_and_the_plate_is_checked_again(
    changes, factor, side
):
    share, status = side
    tables = study(PRESSED, models=["uhx"], **changes)
    stress = one(judge(with_allowable(tables, "channel", 1e4)), "channel").value
    verdict = judge(with_allowable(tables, "channel", stress / (1.5 * share)))
    again = checks(verdict, "bending, with yielding cylinders")
    if status == "passed":
        assert (again, one(verdict, "channel").utilisation) == ([], pytest.approx(share))
    else:
        assert (again[0].limit, one(verdict, "channel").utilisation) == pytest.approx(
            (factor * 1e4, share / 2)
        )


@pytest.mark.parametrize("pressure", [{"tube_side_pressure": 3}, {"shell_side_pressure": 3}])
@pytest.mark.parametrize("over", [1.001, 2, 4])
def test_a_yielding_cylinders_modulus_falls_with_its_bending(pressure, over):
    tables = study(pressure, models=["uhx"], **FIXED)
    elastic = steps(with_allowable(tables, "channel", 1e4))
    allowed = elastic["σc"] / (1.5 * over)
    share = 1.4 - 0.4 * abs(elastic["σc,b"]) / (1.5 * allowed)
    found = steps(with_allowable(tables, "channel", allowed))["softening, channel"]
    assert found == pytest.approx(min(max(share, 0.01), 1))


@pytest.mark.parametrize(
    ("thickness", "case", "clipped"),
    [
        (15, {"shell_side_pressure": 3}, None),
        (8, {"shell_side_pressure": 3}, 1.25),
        (50, {"shell_side_pressure": 3, "tube_side_pressure": 2.99}, 2),
    ],
)
def test_uhxs_factor_of_safety_and_tube_stress_follow_the_plates_bending(thickness, case, clipped):
    sides = ALIKE | {"channel": {"gasket_diameter": 290, "bolt_load": 1e4}}
    tables = study(case, models=["uhx"], plate={"thickness": thickness}, **FLOATING | sides)
    found = steps(tables)
    safety = 3.25 - 0.25 * (found["Zd"] + found["Q3"] * found["Zv"]) * found["Xa"] ** 4
    assert found["Fs"] == pytest.approx(clipped or safety)
    assert (1.25 < safety < 2) == (clipped is None)
    stress = one(judge(tables), "tube stress", load_case="case").value
    assert stress == pytest.approx(max(abs(found["σt, least"]), abs(found["σt, largest"])))


@pytest.mark.parametrize(("exchanger", "factor"), [(FLOATING, 1), ({}, 1.25)])
def test_temas_stresses_are_those_of_its_thicknesses(exchanger, factor):
    tables = study(PRESSED, models=["tema"], tema={"perimeter_diameter": 170}, **ALIKE | exchanger)
    bending = factor * 260 / 3 * math.sqrt(2 / ((1 - 0.907 * 0.36) * 100))
    shear = 0.31 * 170 * (2 / 100) / 0.4
    found = [one(judge(tables), name).utilisation for name in ("bending", "shear")]
    assert found == pytest.approx([(bending / 50) ** 2, shear / 50])


def test_uhx_checks_the_membrane_stress_of_an_integral_or_a_fixed_shell():
    gasketed = ALIKE | {"shell": WALL | ALIKE["shell"]}
    for changes, count in ((FLOATING, 1), (FIXED | gasketed, 1), (FLOATING | gasketed, 0)):
        assert len(checks(judge(study(models=["uhx"], **changes)), "shell membrane")) == count


def test_a_flange_is_as_thick_as_the_worse_of_seating_and_operation():
    metal = STEEL | {"design_stress_cold": 400}
    for pressure, load, allowed in (
        (0, math.pi * 5 * 260 * 20, 400),
        (2, math.pi * 260 * 2 * 95, 100),
    ):
        tables = study({"tube_side_pressure": pressure}, models=["uhx"], material=metal, **BOLTED)
        check = one(judge(tables), "flange thickness", load_case="case")
        assert check.value == pytest.approx(math.sqrt(1.9 * load * 30 / (260 * allowed)))


def test_in_operation_a_cylinder_has_three_design_stresses_and_does_not_soften():
    tables = study(RUNNING, models=["uhx"], **FIXED)
    stress = one(judge(with_allowable(tables, "channel", 1e4)), "channel").value
    for share in (0.4, 0.9):
        verdict = judge(with_allowable(tables, "channel", stress / (3 * share)))
        assert one(verdict, "channel").utilisation == pytest.approx(share)
        assert not checks(verdict, "bending, with yielding cylinders")


def test_uhx_divides_a_tubes_buckling_stress_by_its_factor_of_safety():
    def limit(case):
        tubes = STRAIGHT | {"span": 1500}
        return one(
            judge(
                study(case, models=["uhx"], plate={"thickness": 300}, **FLOATING | {"tubes": tubes})
            ),
            "tube buckling",
            load_case="case",
        ).limit

    euler = math.pi**2 * 200000 * (18**2 + 14**2) / 16 / 1500**2
    # On a rigid plate, (Zd + Q3 Zw) Xa⁴ is 2, so Fs would be 2.75, and stops at 2.
    # With Pe = 0 it is 1.25.
    assert limit({"shell_side_pressure": 3}) == pytest.approx(euler / 2, rel=1e-3)
    assert limit({"shell_side_pressure": 3, "tube_side_pressure": 3}) == pytest.approx(euler / 1.25)


@pytest.mark.parametrize(
    ("model", "arm_factor"),
    [("uhx", 1.9), ("en13445", 12 / math.pi / (1.3 + 0.7 * (260 / 360) ** 2))],
)
def test_a_flange_must_be_as_thick_as_its_bolts_need(model, arm_factor, side):
    share, status = side
    needed = math.sqrt(arm_factor * 9e5 * 30 / (260 * 100))
    channel = GASKET | {"bolt_load": 9e5}
    verdict = judge(study(models=[model], channel=channel, plate={"thickness": needed / share}))
    check = one(verdict, "flange thickness", load_case="case")
    assert (check.value, check.unit, check.status) == (pytest.approx(needed), "mm", status)


@pytest.mark.parametrize(("area", "needed"), [(240, 20), (60, 12)])
def test_wudt_needs_a_ligaments_area_and_twelve_millimetres(area, needed, side):
    share, status = side
    changes = BOLTED | {
        "wudt": WUDT | {"least_ligament_area": area},
        "plate": {"thickness": needed / share},
    }
    check = one(
        judge(study(models=["wudt"], **changes)), "thickness in the bundle", load_case="case"
    )
    assert (check.value, check.status) == (pytest.approx(needed), status)


def test_a_temperature_does_not_relax_uhxs_limit():
    def limits(*cases, **changes):
        verdict = judge(study(*cases, models=["uhx"], **FLOATING | changes))
        return [
            check.limit for check in checks(verdict, "bending", load_case="case")
        ], verdict.status

    warm = PRESSED | {"plate_temperature": 20}
    assert limits(warm) == ([300, 150], "meets")
    assert limits(warm | {"type": "design"}) == ([150], "meets")
    assert limits(warm, DESIGN) == ([300], "meets")
    assert limits(warm, DESIGN | {"shell_side_pressure": 3}) == ([300, 150], "meets")
    assert limits(warm | {"type": "operating"}) == ([300], "incomplete")


def test_a_rule_takes_each_limit_at_its_own_temperature():
    metal = METAL | {"yield_stress": 200, "expansion": 0}
    metal |= {"by_temperature": {"temperature": [20, 420], "design_stress": [100, 60]}}
    case = PRESSED | {"plate_temperature": 120, "tube_temperature": 320, "shell_temperature": 120}
    design = {"tube_side_pressure": 0, "shell_side_pressure": 0, "temperature": 420}
    verdict = judge(study(case, models=["uhx"], material=metal, design=design, **FIXED))
    for name, limits in (("bending", [3 * 90, 1.5 * 60]), ("tube stress", [2 * 70, 60])):
        assert [check.limit for check in checks(verdict, name, load_case="case")] == pytest.approx(
            limits
        )
    assert (
        one(
            judge(study(case, models=["uhx"], material=metal, design=design)),
            "bending",
            load_case="case",
        ).limit
        == 120
    )
    beyond = judge(
        study(case, models=["uhx"], material=metal, design=design | {"temperature": 500}, **FIXED)
    )
    assert [check.status for check in checks(beyond, "bending", load_case="case")] == [
        "passed",
        "out_of_range",
    ]


@pytest.mark.parametrize("changes", [{}, FIXED])
def test_a_rule_holds_a_test_to_the_yield_stress(changes):
    test = PRESSED | {"type": "test"}
    verdict = judge(with_growth(study(DESIGN, test, models=["uhx"], **changes)))
    assert [
        one(verdict, name, load_case="case").limit for name in ("bending", "shear")
    ] == pytest.approx([285, 190 / math.sqrt(3)])
    assert verdict.status == "meets"
    unknown = STEEL | {"yield_stress": None}
    verdict = judge(
        study(
            DESIGN,
            test,
            models=["uhx"],
            **changes | {"material": unknown, "tubes": STRAIGHT | {"material": STEEL}},
        )
    )
    assert (verdict.status, one(verdict, "bending", load_case="case").status) == (
        "incomplete",
        "not_assessed",
    )


def test_a_rule_takes_each_cylinders_allowable_at_its_temperature():
    table = {"by_temperature": {"temperature": [20, 420], "design_stress": [100, 60]}}
    case = {
        "type": "operating",
        "plate_temperature": 120,
        "channel_temperature": 220,
        "shell_temperature": 320,
    }
    own = WALL | {"material": STEEL | table | {"design_stress": None}}
    verdict = judge(study(case, models=["uhx"], material=STEEL | table, shell=own, **FIXED))
    assert [one(verdict, name).limit for name in ("channel", "shell")] == pytest.approx(
        [3 * 80, 3 * 70]
    )


TABLE_ALONE = METAL | {"by_temperature": {"temperature": [20, 420], "design_stress": [100, 60]}}
NO_EXPANSION = {"material": STEEL | {"expansion": None}}
WIDE = {"plate": {"hole_circle_diameter": 222.5}, "shell": {"inner_diameter": 300, "thickness": 9}}


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (study(models=["uhx"], material=METAL), r"uhx needs material.design_stress.$"),
        (study(models=["uhx"], material=TABLE_ALONE), "needs design.temperature"),
        (
            study(
                models=["tema"],
                tubes=None,
                material=TABLE_ALONE,
                design=PRESSED | {"temperature": 90},
            ),
            r"tubes.wall.$",
        ),
        (study(models=["uhx"], shell=WALL | {"material": METAL}), "shell.material.design_stress"),
        (
            study(models=["uhx"], tubes=STRAIGHT | {"expanded_length": 9, "material": METAL}),
            r"needs tubes.material.design_stress",
        ),
        (
            study(DESIGN, RUNNING, models=["uhx"], **FIXED, **NO_EXPANSION),
            "needs material.expansion",
        ),
        (study(models=["uhx"], **WIDE), r"outer tube limit \(240.5 mm\)"),
    ],
)
def test_a_rule_refuses_a_study_that_lacks_its_inputs(tables, words):
    with pytest.raises(InputError, match=words):
        judge(tables)


def test_a_rule_asks_for_nothing_that_it_does_not_use():
    assert one(judge(study(models=["tema"], **WIDE)), "shear").status == "passed"
    assert judge(study(models=["uhx"], plate={"hole_circle_diameter": 222})).status == "meets"
    assert checks(judge(study(RUNNING, models=["en13445"], **FIXED, **NO_EXPANSION)), "shear")


def test_an_expanded_tubes_help_is_that_of_its_metal_as_hot_as_the_plate():
    weak = STEEL | {
        "design_stress": None,
        "by_temperature": {"temperature": [20, 420], "design_stress": [100, 20]},
    }
    tubes = {"outer_diameter": 18, "wall": 2, "expanded_length": 50}
    design = PRESSED | {"temperature": 270}

    def bending(**keys):
        return one(
            judge(study(models=["uhx"], tubes=tubes | keys, design=design)),
            "bending",
            load_case="case",
        ).value

    half = bending(material=STEEL | {"design_stress": 50})
    assert (bending(material=weak), bending(material_at_plate=weak)) == pytest.approx((half, half))
    assert bending() < 0.9 * half


PRIMARY = {"Pm", "Pm+Pb", "sum of principal stresses"}
BENDING = PRIMARY - {"Pm"}


def open_in(verdict, part):
    return {name for name, its_part in still_open(verdict) if its_part == part}


@pytest.mark.parametrize(
    ("model", "changes", "plate", "shell", "tubes"),
    [
        ("uhx", {}, set(), set(), set()),
        ("uhx", {"channel": FLANGE}, set(), set(), set()),
        ("uhx", FIXED, set(), set(), set()),
        ("uhx", FLOATING, set(), set(), set()),
        ("en13445", {}, set(), set(), set()),
        ("tema", ALIKE, set(), set(), set()),
        ("tema", {}, set(), PRIMARY, set()),
        ("tema", FIXED, set(), PRIMARY, set()),
        ("tema", BOLTED, {"bending", "shear"}, PRIMARY, set()),
        ("tema", BOLTED | {"tema": {"pressure": 1}}, set(), PRIMARY, set()),
        ("tema", ALIKE | {"tema": {"pressure": 0.99}}, {"bending", "shear"}, set(), set()),
        ("tema", ALIKE | FLOATING, set(), set(), {"tube stress", "tube buckling"}),
        ("wudt", BOLTED | {"wudt": WUDT}, PRIMARY, PRIMARY, set()),
        (
            "en13445",
            FIXED,
            PRIMARY,
            PRIMARY | {"shell membrane", "shell buckling"},
            {"tube stress", "tube buckling"},
        ),
    ],
)
def test_a_rule_settles_only_what_it_checks(model, changes, plate, shell, tubes):
    verdict = judge(study(models=[model], **changes))
    if changes is FIXED:  # no model makes up for a load case that is missing
        shell = shell | {"differential expansion"}
    assert [open_in(verdict, part) for part in ("plate", "shell", "tubes")] == [plate, shell, tubes]
    assert judge(with_growth(study(models=[model, "solid_3d"], **changes))).status == "meets"


def test_temas_given_pressure_stands_for_no_test_and_its_missing_one_for_nothing():
    test = {"type": "test", "tube_side_pressure": 1}
    verdict = judge(
        study(
            {"name": "design", "tube_side_pressure": 1},
            test,
            models=["tema"],
            tema={"pressure": 2},
            **ALIKE,
        )
    )
    assert {
        (c.subject.check, c.subject.load_case) for c in checks(verdict, status="not_assessed")
    } == {("shear", "case"), ("bending", "case")}
    no_length = {"exchanger": "fixed"}
    assert one(judge(study(models=["tema"], **no_length)), "bending").status == "out_of_range"
    assert open_in(judge(study(models=["tema"], tema={"pressure": 0.5}, **FIXED)), "plate") == set()


@pytest.mark.parametrize("changes", [{}, FLOATING])
@pytest.mark.parametrize(
    ("heat", "sees_it"),
    [
        ({"plate_temperature": 200}, True),
        ({"tube_temperature": 200}, True),
        # E α ΔT is a tenth of the design stress at 5 K.
        ({"plate_temperature": [200, 204.9]}, True),
        ({"plate_temperature": [205.1, 200]}, False),
        ({"plate_temperature": 200, "shell_temperature": 194.9}, False),
        ({"plate_temperature": 200, "channel_temperature": 205.1}, False),
        ({"tube_side_temperature": 200, "shell_side_temperature": 100}, False),
        ({"tube_side_temperature": [[0, 20], [1, 200]], "times": [2]}, False),
    ],
)
def test_a_rule_has_no_thermal_stress_but_that_of_unequal_growth(changes, heat, sees_it):
    if changes and {"shell_temperature", "channel_temperature"} & heat.keys():
        sees_it = True  # UHX has the cylinders' radial growth, with straight tubes
    verdict = judge(study(DESIGN, heat, models=["uhx"], **changes))
    assert [open_in(verdict, part) for part in ("plate", "channel")] == [
        set() if sees_it else {"range of P+Q"}
    ] * 2
    assert bool(open_in(verdict, "tubes")) == (bool(changes) and "times" in heat)


def test_unlike_metals_grow_apart_and_an_unknown_expansion_is_from_titaniums_to_stainless_steels():
    def is_open(heat, **changes):
        return bool(still_open(judge(study(heat, models=["uhx"], **changes))))

    unlike = WALL | {"material": STEEL | {"expansion": 1.1e-5}}
    assert [is_open({"plate_temperature": t}, shell=unlike) for t in (69, 71)] == [False, True]
    bare = STEEL | {"expansion": None}
    assert [is_open({"plate_temperature": [100, t]}, material=bare) for t in (102.7, 102.9)] == [
        False,
        True,
    ]
    stainless = WALL | {"material": STEEL | {"expansion": 1.8e-5}}
    # Δα is the whole range, 1.8e-5 − 8e-6. So E Δα ΔT is a tenth of the design stress at 5 K.
    for changes in ({"material": bare, "shell": stainless}, {"shell": WALL | {"material": bare}}):
        assert [is_open({"plate_temperature": t}, **changes) for t in (24.9, 25.1)] == [False, True]
    assert not is_open({"plate_temperature": 300}, material=bare)


def test_only_uhx_has_the_tubes_growth_and_no_rule_a_transients():
    heated = study({"tube_temperature": 30}, models=["tema"], **ALIKE | FLOATING)
    assert open_in(judge(heated), "plate") == {"range of P+Q"}
    start_up = {"tube_side_temperature": [[0, 20], [1, 30]], "times": [2]}
    assert {"shell membrane", "shell buckling"} <= open_in(
        judge(study(start_up, models=["uhx"], **FIXED)), "shell"
    )


def test_uhxs_shell_is_checked_for_buckling():
    thin = {"shell": {"inner_diameter": 240, "thickness": 1}}
    verdict = judge(
        study({"shell_temperature": 120, "tube_temperature": 20}, models=["uhx"], **FIXED | thin)
    )
    buckling = one(verdict, "shell buckling")
    assert (buckling.value, buckling.status) == (one(verdict, "shell membrane").value, "failed")
    assert not checks(judge(study(models=["uhx"], **FLOATING)), "shell buckling")


def listed(*holes):
    return {"plate": {"hole_circle_diameter": None}, "drilling": {"holes": list(holes)}}


def ring(diameter=18, pitch=30):
    turns = [math.pi * n / 3 for n in range(6)]
    return listed(
        [0, 0, diameter], *([pitch * math.cos(a), pitch * math.sin(a), diameter] for a in turns)
    )


def tubed(hole, tube):
    return {
        "pattern": {"pitch": 1.5 * hole, "hole_diameter": hole},
        "tubes": {"outer_diameter": tube, "wall": 2},
        "plate": {"hole_circle_diameter": 150},
    }


@pytest.mark.parametrize(
    ("changes", "within"),
    [
        (ring(), True),
        (ring(18.17), True),
        (ring(18.19), False),
        (ring(pitch=29.41), True),
        (ring(pitch=29.39), False),
        (listed(*ring()["drilling"]["holes"][:4]), False),
        ({"drilling": {"lanes": [{"width": 20, "offset": 26}]}}, True),
        ({"drilling": {"windows": [{"distance": 60}]}}, False),
        ({"drilling": {"counterbore": {"diameter": 20, "depth": 5}}}, False),
        (tubed(16.49, 16), True),
        (tubed(16.51, 16), False),
        (tubed(40.99, 40), True),
        (tubed(41.01, 40), False),
        ({"pattern": {"pitch": 45, "hole_diameter": 18}}, True),  # μ* = 0.6
        ({"pattern": {"pitch": 45.1, "hole_diameter": 18}}, False),
        ({"pattern": {"pitch": 20, "hole_diameter": 18}}, True),  # μ* = 0.1
        ({"pattern": {"pitch": 19.9, "hole_diameter": 18}}, False),
        ({"shell": WALL | {"length": 125}}, True),  # 1.8 √(D t) is 124.7 mm
        ({"shell": WALL | {"length": 124}}, False),
        ({"channel": WALL | {"head": "hemisphere"}}, True),
        ({"channel": WALL | {"head": "hemisphere", "length": 124}}, False),
    ],
)
def test_a_rule_is_out_of_range_on_a_plate_that_it_does_not_describe(changes, within):
    verdict = judge(study(models=["uhx"], **changes))
    assert one(verdict, "bending").status == ("passed" if within else "out_of_range")
    assert verdict.status == ("meets" if within else "incomplete")


def test_a_rules_row_has_the_design_limit_and_the_corroded_cylinders():
    def row(case, model="uhx", **changes):
        inputs = load_study(study(case, models=[model], **changes)).points[0].inputs
        return apply_rules(inputs, inputs.cases, model)[0]

    thin = FLOATING | ALIKE | {"plate": {"thickness": 6}}
    cold, warm = row(PRESSED, **thin), row(PRESSED | {"plate_temperature": 20}, **thin)
    assert (cold.utilisation, cold.governing_check) == (
        pytest.approx(cold.bending_stress / 150),
        "bending",
    )
    assert (warm.utilisation, warm.required_thickness, warm.allowed_pressure) == pytest.approx(
        (cold.utilisation, cold.required_thickness, cold.allowed_pressure)
    )
    corroded = row(PRESSED, channel=WALL | {"corrosion": 5})
    assert corroded.columns == row(PRESSED, channel=WALL | {"inner_diameter": 250}).columns
