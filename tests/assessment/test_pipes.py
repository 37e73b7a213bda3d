"""The tubes and the cylinders. The design stress is 100 MPa, and the yield stress 200."""

import math

import pytest
from judging import (
    FIXED,
    FLOATING,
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
)

AREA = math.pi * 16 * 2
GYRATION = math.hypot(18, 14) / 4
UNLOADED = {"tube_side_pressure": 0}
HOT = {"tube_temperature": 120, "shell_temperature": 20}
DESIGN = {"name": "design", "tube_side_pressure": 0.1}
THICK = {"inner_diameter": 240, "thickness": 60}
NO_YIELD = METAL | {"design_stress": 100, "expansion": 1e-5}
SOFTENING = STEEL | {"by_temperature": {"temperature": [20, 420], "youngs_modulus": [2e5, 1e5]}}


def assert_judged(check, limit, side):
    share, status = side
    assert (check.value, check.limit) == pytest.approx((share * limit, limit), rel=1e-5)
    assert check.status == status


@pytest.mark.parametrize("exchanger", [{}, FIXED])
def test_a_tubes_hoop_stress_is_from_the_difference_across_it(exchanger, side):
    # 25 MPa × 16 mm/(2 × 2 mm) is 100 MPa.
    for inside, outside in ((25 * side[0] + 3, 3), (1, 25 * side[0] + 1)):
        case = {"tube_side_pressure": inside, "shell_side_pressure": outside}
        assert_judged(one(judge(study(case, **exchanger)), "tube hoop stress"), 100, side)
    balanced = judge(study({"tube_side_pressure": 3, "shell_side_pressure": 3}))
    assert not checks(balanced, "tube hoop stress") + checks(balanced, "tube outside pressure")


def test_the_tube_in_the_largest_hole_governs():
    holes = [[0, 0, 18], [40, 0, 27]]
    tables = study(plate={"hole_circle_diameter": None}, drilling={"holes": holes})
    assert one(judge(tables), "tube hoop stress").value == pytest.approx(1 * 25 / 4)


def test_a_test_holds_tubes_and_cylinders_to_95_percent_of_yield(side):
    def tested(pressure, **changes):
        return judge(study(DESIGN, {"type": "test", "tube_side_pressure": pressure}, **changes))

    assert_judged(one(tested(47.5 * side[0]), "tube hoop stress", load_case="case"), 190, side)
    assert_judged(one(tested(190 / 6.5 * side[0]), "hoop stress", load_case="case"), 190, side)
    squeezed = judge(study(DESIGN, {"type": "test", "shell_side_pressure": 1}))
    as_design = judge(study({"shell_side_pressure": 1}, material=STEEL | {"design_stress": 190}))
    assert one(squeezed, "tube outside pressure").limit == pytest.approx(
        1.5 * one(as_design, "tube outside pressure").limit
    )


def squeezed_tube(pressure, wall, metal=STEEL, **keys):
    tubes = {"outer_diameter": 18, "wall": wall} | keys
    case = {"tube_side_pressure": -0.1, "shell_side_pressure": pressure - 0.1}
    return one(judge(study(case, tubes=tubes, material=metal)), "tube outside pressure")


@pytest.mark.parametrize(
    ("wall", "chart", "allowed"),
    [
        (0.18, [[1e-4, 20], [1e-2, 90]], 4 * 11 / 300),  # the elastic line: B = 1.1e-4 E/2
        (1, [[1e-4, 10], [1e-3, 60]], 4 * 60 / (3 * 18)),
        (1.8, [[1.1e-3, 40], [0.11, 90]], 4 * 60 / 30),  # A = 0.011 is midway
        (3, [[1e-4, 10], [1e-3, 60]], (2.167 / 6 - 0.0833) * 60),
        (3, [[1e-4, 10], [1e-2, 300]], 2 * 180 * (5 / 6) / 6),  # 0.9 Sy is less than 2 S
    ],
)
def test_outside_pressure_is_held_to_ug_28(wall, chart, allowed, side):
    assert_judged(squeezed_tube(side[0] * allowed, wall, buckling_chart=chart), allowed, side)
    assert not checks(judge(study()), "tube outside pressure")


@pytest.mark.parametrize(
    ("metal", "plateau", "highest"), [(STEEL, 0.4 * 150, 0.75 * 200), (NO_YIELD, 0.4 * 100, 1100)]
)
def test_outside_pressure_with_no_chart_is_open_between_its_bounds(metal, plateau, highest):
    # Do/t is 10, so that A is 0.011, the elastic B is 1100 MPa, and Pa is B/7.5.
    least = 1 / (1 / 1100 + 1 / plateau)
    found = [squeezed_tube(b / 7.5, 1.8, metal) for b in (least * 0.99, least * 1.01)]
    found += [squeezed_tube(b / 7.5, 1.8, metal) for b in (highest * 0.99, highest * 1.01)]
    assert [check.status for check in found] == ["passed", "not_assessed", "not_assessed", "failed"]
    assert "tubes.buckling_chart" in found[1].reason


def test_a_tubes_wall_is_checked_where_the_plate_makes_it_weaker(side):
    hot = STEEL | {"design_stress": 60}
    tubes = {"outer_diameter": 18, "wall": 2, "material_at_plate": hot}
    verdict = judge(study({"tube_side_pressure": 15 * side[0]}, tubes=tubes))
    assert_judged(one(verdict, "tube hoop stress", place="tube at the plate"), 60, side)


def test_a_hot_tube_buckles_at_its_hot_modulus():
    tubes = {"outer_diameter": 18, "wall": 0.2}
    hot = study(
        {"shell_side_pressure": 0.1, "tube_temperature": 420}, tubes=tubes, material=SOFTENING
    )
    soft = study(
        {"shell_side_pressure": 0.1}, tubes=tubes, material=STEEL | {"youngs_modulus": 1e5}
    )
    assert (
        one(judge(hot), "tube outside pressure").limit
        == one(judge(soft), "tube outside pressure").limit
    )


def test_a_u_tube_carries_its_bends_thrust(side):
    inside = (100 * side[0] * AREA + 5 * math.pi * 81) / (math.pi * 49)
    verdict = judge(study({"tube_side_pressure": inside, "shell_side_pressure": 5}))
    assert_judged(one(verdict, "tube stress", model="formula"), 100, side)
    pushed = judge(study({"shell_side_pressure": 100 * side[0] * AREA / (math.pi * 81)}))
    assert_judged(one(pushed, "tube stress", model="formula"), 100, side)
    assert not checks(verdict, "tube buckling")


def test_a_straight_tube_is_held_to_its_design_stress_and_with_heat_to_twice_that(side):
    tables = study(HOT, **FLOATING)
    for sign in (1, -1):
        check = one(judge(tables, Mesh(tube_load=sign * 100 * side[0] * AREA)), "tube stress")
        assert_judged(check, 100, side)
        assert check.place == "tube at x = 30, y = 0 mm"
        heated = Mesh(tube_load=sign * 50 * AREA, tube_heat=(sign * (200 * side[0] - 50) * AREA,))
        assert_judged(one(judge(tables, heated), "tube stress"), 200, side)
    tested = study(DESIGN, {"type": "test"}, **FLOATING)
    assert_judged(
        one(judge(tested, Mesh(tube_load=190 * side[0] * AREA)), "tube stress", load_case="case"),
        190,
        side,
    )


def test_a_transients_worst_instant_is_found_for_tubes_and_shell():
    start_up = {"tube_side_temperature": [[0, 20], [1, 200]], "times": [1, 2, 3]}
    verdict = judge(study(start_up, **FIXED), Mesh(tube_heat=(-1000, 3000, -2000)))
    found = {
        name: one(verdict, name)
        for name in ("tube stress", "tube buckling", "shell membrane", "shell buckling")
    }
    assert [check.time for check in found.values()] == [2, 3, 2, 2]
    assert found["tube stress"].value == pytest.approx(3000 / AREA)
    assert found["tube buckling"].value == pytest.approx(2000 / AREA)


def column(span, modulus=200000, strength=200):
    slenderness, turn = span / GYRATION, math.sqrt(2 * math.pi**2 * modulus / strength)
    if slenderness >= turn:
        return math.pi**2 * modulus / slenderness**2
    return strength * (1 - slenderness / (2 * turn))


@pytest.mark.parametrize(
    ("keys", "length"),
    [
        ({"span": 700}, 700),
        ({"span": 1500}, 1500),
        ({"span": 1500, "span_factor": 0.8}, 1200),
    ],
)
@pytest.mark.parametrize(("case", "safety"), [(UNLOADED, 1.25), ({"shell_side_pressure": 1e-6}, 2)])
def test_a_tube_has_uhxs_factor_against_buckling(keys, length, case, safety, side):
    """Fs is 1.25 with no effective pressure. With any, a rigid plate's 2.75 stops at 2."""
    tables = study(case, plate={"thickness": 300}, **FLOATING | {"tubes": STRAIGHT | keys})
    limit = column(length) / safety
    check = one(judge(tables, Mesh(tube_load=-limit * side[0] * AREA)), "tube buckling")
    assert_judged(check, limit, side)


def test_a_short_tubes_push_is_held_to_its_design_stress(side):
    tables = study(UNLOADED, **FLOATING | {"tubes": STRAIGHT | {"span": 300}})
    assert column(300) / 1.25 > 120
    check = one(judge(tables, Mesh(tube_load=-100 * side[0] * AREA)), "tube buckling")
    assert_judged(check, 100, side)


@pytest.mark.parametrize(
    ("changes", "length"),
    [
        ({"tubes": STRAIGHT | {"span": None}}, 3000),
        ({"tubes": STRAIGHT | {"span": 1500}, "drilling": {"windows": [{"distance": 60}]}}, 1500),
    ],
    ids=["UHX lacks the span", "UHX is out of range"],
)
def test_without_uhxs_factor_buckling_is_open_between_its_two_ends(changes, length):
    tables = study(UNLOADED, **FLOATING | changes)
    for share, safety, status in (
        (0.98, 2, "passed"),
        (1.02, 2, "not_assessed"),
        (0.98, 1.25, "not_assessed"),
        (1.02, 1.25, "failed"),
    ):
        stress = share * column(length) / safety
        check = one(judge(tables, Mesh(tube_load=-stress * AREA)), "tube buckling")
        assert (check.value, check.status) == (pytest.approx(stress), status)


def test_pressure_inside_a_tube_pushes_it_towards_buckling():
    verdict = judge(study({"tube_side_pressure": 10, "shell_side_pressure": 2}, **FLOATING))
    assert one(verdict, "tube buckling").value == pytest.approx(math.pi * (490 - 162) / AREA)


def test_heat_cannot_relieve_a_design_cases_push():
    mesh = Mesh(tube_load=-50 * AREA, tube_heat=(40 * AREA,))
    pressed = HOT | {"shell_side_pressure": 1}
    assert one(judge(study(pressed, **FLOATING), mesh), "tube buckling").value == pytest.approx(50)
    assert one(judge(study(HOT, **FLOATING), mesh), "tube buckling").value == pytest.approx(10)


def test_a_tube_buckles_at_the_modulus_of_its_own_or_the_design_temperature():
    changes = FLOATING | {"material": SOFTENING, "tubes": STRAIGHT | {"span": 1500}}
    design = {"tube_side_pressure": 1, "shell_side_pressure": 0, "temperature": 420}
    uncovered = {"name": "high", "tube_side_pressure": 2, "tube_temperature": 220}
    verdict = judge(study({"tube_temperature": 220}, uncovered, design=design, **changes))
    limits = [
        one(verdict, "tube buckling", load_case=case).limit
        for case in ("case", "high", "tube side")
    ]
    # UHX's Fs is 1.25 in the first case, which has no pressure.
    expected = [column(1500, 1.5e5) / 1.25, column(1500, 1e5) / 2, column(1500, 1e5) / 2]
    assert limits == pytest.approx(expected)


@pytest.mark.parametrize(
    ("stress", "status"),
    [
        (0.99 * column(600, strength=100) / 2, "passed"),
        (1.01 * column(600, strength=100) / 2, "not_assessed"),
        (0.99 * column(600, strength=1e9) / 1.25, "not_assessed"),
        (1.01 * column(600, strength=1e9) / 1.25, "failed"),
    ],
)
def test_a_tube_with_no_yield_stress_passes_only_if_its_design_stress_would_do(stress, status):
    verdict = judge(study(UNLOADED, material=NO_YIELD, **FLOATING), Mesh(tube_load=-stress * AREA))
    assert one(verdict, "tube buckling").status == status


def test_tubes_with_no_allowable_are_not_assessed_unless_they_buckle():
    tables = study(
        {"shell_side_pressure": 1}, **FLOATING | {"tubes": STRAIGHT | {"material": METAL}}
    )
    names = ["tube stress", "tube buckling", "tube bending"]
    names += ["tube hoop stress", "tube outside pressure"]
    assert still_open(judge(tables)) == {(name, "tubes") for name in names} | {
        ("tube joint", "joint")
    }
    bare = study(UNLOADED, material=METAL, **FLOATING)
    # Euler's 178.2 MPa, over the least factor of 1.25, is 142.6.
    assert [judge(bare, Mesh(tube_load=-stress * AREA)).status for stress in (140, 145)] == [
        "none",
        "fails",
    ]


@pytest.mark.parametrize(
    ("name", "key"), [("channel", "tube_side_pressure"), ("shell", "shell_side_pressure")]
)
def test_a_cylinders_hoop_stress_is_held_to_its_design_stress(name, key, side):
    # p × 260 mm/(2 × 20 mm)
    verdict = judge(study({key: 100 / 6.5 * side[0]}, models=["uhx"]))
    assert_judged(one(verdict, "hoop stress", part=name), 100, side)
    assert len(checks(verdict, "hoop stress")) == 1
    assert not checks(verdict, "outside pressure")
    stricter = judge(study({key: 50 / 6.5 * side[0]}, analysis={"limits": {"pm": 0.5}}))
    assert_judged(one(stricter, "hoop stress"), 50, side)


def test_a_head_on_the_plate_has_half_a_cylinders_stress():
    heads = [WALL | {"head": "hemisphere"}, WALL | {"head": "hemisphere", "length": 5}]
    assert [one(judge(study(channel=head)), "hoop stress").value for head in heads] == [3.25, 6.5]


def test_a_cylinder_corrodes_by_its_own_allowance_or_else_by_its_faces():
    plate, case = (
        {"corrosion_tube_side": 4, "corrosion_shell_side": 2},
        {"tube_side_pressure": 1, "shell_side_pressure": 1},
    )

    def hoop(part, condition="corroded", **changes):
        return one(
            judge(study(case, plate=plate, **changes)),
            "hoop stress",
            part=part,
            condition=condition,
        ).value

    assert (hoop("channel"), hoop("shell"), hoop("shell", "new")) == pytest.approx(
        (264 / 32, 262 / 36, 6.5)
    )
    assert hoop("channel", channel=WALL | {"corrosion": 0}) == 6.5
    assert (
        hoop("shell", shell={"inner_diameter": 240, "thickness": 20, "corrosion": 10}) == 270 / 20
    )


@pytest.mark.parametrize(("allowance", "status"), [(18, "meets"), (18.1, "fails"), (30, "fails")])
def test_an_allowance_that_takes_a_whole_wall_fails(allowance, status):
    verdict = judge(study({"shell_side_pressure": 1}, plate={"corrosion_tube_side": allowance}))
    assert verdict.status == status
    assert still_open(verdict) <= {("corrosion allowance", "channel")}


def test_a_vacuum_that_a_long_cylinder_cannot_stand_is_left_open():
    def verdict(wall):
        return judge(
            study({"shell_side_pressure": -0.1}, shell={"inner_diameter": 240, "thickness": wall})
        )

    # 2 E (t/D)³/(3 (1 − ν²)) is 0.1 MPa at a wall of 2.13 mm.
    assert (verdict(2.4).status, one(verdict(2.4), "outside pressure").value) == ("meets", 0.1)
    assert (verdict(2.1).status, still_open(verdict(2.1))) == (
        "incomplete",
        {("outside pressure", "shell")},
    )


THIN = {"inner_diameter": 240, "thickness": 1}
THIN_AREA = math.pi * 241


def in_shell(stress):
    """The 36 loaded tubes carry the opposite of the shell's force."""
    return -stress * THIN_AREA / 36


def test_a_fixed_shell_carries_what_the_tubes_do_not():
    case = {"tube_side_pressure": 2, "shell_side_pressure": 0.5}
    verdict = judge(study(case, shell=THIN, **FIXED), Mesh(tube_load=100))
    thrust = 2 * 37 * math.pi * 49 + 0.5 * math.pi * (120**2 - 37 * 81)
    assert one(verdict, "shell membrane").value == pytest.approx((thrust - 3600) / THIN_AREA)
    assert one(verdict, "shell buckling").value == 0


def test_a_fixed_shell_is_held_to_its_design_stress_and_with_heat_to_three_times_that(side):
    tables = study(HOT, shell=THIN | {"weld_efficiency": 1}, **FIXED)
    assert_judged(
        one(judge(tables, Mesh(tube_load=in_shell(100 * side[0]))), "shell membrane"), 100, side
    )
    heated = Mesh(tube_load=in_shell(60), tube_heat=(in_shell(300 * side[0] - 60),))
    assert_judged(one(judge(tables, heated), "shell membrane"), 300, side)


ELASTIC = 0.125 / 121 * 200000 / 2  # 103 MPa


@pytest.mark.parametrize(
    ("metal", "plateau"),
    [(STEEL | {"yield_stress": 120}, 48), (STEEL | {"yield_stress": 300}, 60), (NO_YIELD, 40)],
)
def test_a_shell_in_compression_passes_fails_or_needs_its_chart(metal, plateau):
    safe = ELASTIC * plateau / (ELASTIC + plateau)
    tables = study(HOT, shell=THIN, material=metal, **FIXED)
    for stress, status in (
        (0.99 * safe, "passed"),
        (1.01 * safe, "not_assessed"),
        (0.99 * ELASTIC, "not_assessed"),
        (1.01 * ELASTIC, "failed"),
    ):
        check = one(judge(tables, Mesh(tube_heat=(in_shell(-stress),))), "shell buckling")
        assert (check.value, check.status) == (pytest.approx(stress), status)


def test_a_thicker_shell_has_a_higher_elastic_limit():
    tables = study(HOT, shell={"inner_diameter": 240, "thickness": 2}, **FIXED)
    check = one(judge(tables, Mesh(tube_heat=(1e6,))), "shell buckling")
    assert (check.status, check.limit) == ("failed", pytest.approx(0.0625 * 200000 * 2 / 122))


def test_a_shell_with_no_allowable_is_not_assessed():
    metal = METAL | {"yield_stress": 200}
    verdict = judge(
        study({"shell_side_pressure": -0.1}, shell=THICK | {"material": metal}, **FIXED)
    )
    for name in ("shell buckling", "shell membrane", "hoop stress", "outside pressure"):
        assert one(verdict, name).reason == "Give shell.material.design_stress."
