"""The tube joints, and a fixed shell's welds and chart, by hand, in the meshes and the rules."""

import math

import pytest
from judging import FIXED, FLOATING, METAL, STEEL, STRAIGHT, Mesh, judge, one, still_open, study

from fe_tubesheet import InputError, load_study

TUBE = math.pi * 2 * 16 * 100  # Ft, of a tube of 18 by 2 at S = 100
WELDED = {"type": "welded", "fillet_leg": 1, "groove_leg": 0.5}
WELD = math.pi * (0.55 * 1 * 18.67 + 0.85 * 0.5 * 18.335)  # for each MPa of Sw
EXPANDED = {"type": "expanded", "efficiency": 0.7}
SOFT = STEEL | {"design_stress": 80, "yield_stress": 150}
HOT = {"type": "operating", "tube_temperature": 21, "shell_temperature": 20}


def jointed(joint, *cases, expanded_length=0, **changes):
    tubes = STRAIGHT | {"joint": joint, "expanded_length": expanded_length, "material": STEEL}
    return study(*cases, **FLOATING | {"tubes": tubes} | changes)


JOINTS = [
    (jointed(WELDED), 100 * WELD),
    (jointed(WELDED, material=SOFT), 80 * WELD),
    (jointed({"type": "welded", "fillet_leg": 6}), TUBE),
    (jointed(EXPANDED, expanded_length=40), 0.7 * TUBE),
    (jointed(EXPANDED, expanded_length=9, material=SOFT), 0.7 * 0.5 * 0.75 * TUBE),
    (jointed(EXPANDED, expanded_length=40, plate={"thickness": 12}), 0.7 * 12 / 18 * TUBE),
    (jointed(WELDED | EXPANDED | {"type": "welded and expanded"}, expanded_length=40), 0.7 * TUBE),
    (jointed(WELDED | EXPANDED | {"type": "welded and expanded"}, expanded_length=9), 100 * WELD),
]


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("tables", "strength"), JOINTS)
def test_a_joint_holds_a_meshs_tube_load(tables, strength, sign, side):
    share, status = side
    check = one(judge(tables, Mesh(tube_load=sign * share * strength)), "tube joint")
    assert (check.limit, check.unit, check.status) == (pytest.approx(strength), "N", status)


@pytest.mark.parametrize(("tables", "strength"), JOINTS[:5])
def test_a_joint_holds_uhxs_tube_load(tables, strength, side):
    share, status = side

    def check(pressure):
        case = {"name": "case", "tube_side_pressure": pressure}
        changed = tables | {"analysis": {"models": ["uhx"]}, "load_case": [case]}
        verdict = judge(changed | {"effective": {"e_ratio": 0.4, "nu": 0.3}})
        return one(verdict, "tube joint"), one(verdict, "tube stress")

    joint, tube = check(1)
    assert joint.value == pytest.approx(tube.value * math.pi * 32)
    joint, _ = check(share * strength / joint.value)
    assert (joint.utilisation, joint.status) == (pytest.approx(share), status)


@pytest.mark.parametrize(
    ("joint", "limit"),
    [
        (EXPANDED, 1.4 * TUBE),
        (WELDED, 100 * WELD),  # its throat is thinner than the wall of 2 mm
        (WELDED | {"type": "welded and expanded"}, 200 * WELD),
        ({"type": "welded", "groove_leg": 1.99}, TUBE),
        ({"type": "welded", "groove_leg": 2}, 2 * TUBE),
        ({"type": "welded", "fillet_leg": 2.8}, 0.55 * math.pi * 2.8 * 19.876 * 100),
        ({"type": "welded", "fillet_leg": 2.9}, 2 * 0.55 * math.pi * 2.9 * 19.943 * 100),
    ],
)
def test_a_joint_takes_twice_as_much_with_thermal_load_unless_it_is_a_thin_weld(joint, limit, side):
    share, status = side
    tables = jointed(joint, HOT, expanded_length=40)
    check = one(judge(tables, Mesh(tube_heat=(share * limit,))), "tube joint")
    assert (check.limit, check.status) == (pytest.approx(limit), status)


def test_a_u_tubes_joint_holds_the_thrust_on_its_bend(side):
    share, status = side
    joint = {"type": "welded", "fillet_leg": 0.2}
    strength = 0.55 * math.pi * 0.2 * 18.134 * 100
    case = {"tube_side_pressure": share * strength / (math.pi * 49)}
    verdict = judge(study(case, tubes={"outer_diameter": 18, "wall": 2, "joint": joint}))
    assert one(verdict, "tube joint").status == status


SEAL_WELD = 0.55 * math.pi * 1 * 18.67 * 100  # with a leg of half the wall


@pytest.mark.parametrize(
    ("length", "changes", "sure"),
    [
        (0, {}, 0.5 * 0.5 * TUBE),
        (0, {"plate": {"thickness": 9}}, 0.5 * 0.25 * TUBE),
        (4.5, {}, 0.5 * 0.25 * TUBE),
        (40, {}, SEAL_WELD),
    ],
)
def test_a_joint_that_is_not_described_is_the_weakest(length, changes, sure):
    tables = jointed(None, expanded_length=length, **changes)
    light, heavy = (judge(tables, Mesh(tube_load=share * sure)) for share in (0.99, 1.01))
    assert (light.status, still_open(heavy)) == ("meets", {("tube joint", "joint")})
    assert "Give tubes.joint" in one(light, "tube joint").note
    assert "Give tubes.joint" in one(heavy, "tube joint").reason


def with_tubes(tables, **keys):
    return tables | {"tubes": tables["tubes"] | keys}


NO_YIELD = METAL | {"design_stress": 100, "expansion": 1e-5}


@pytest.mark.parametrize(
    ("plate", "tubes", "least"), [(NO_YIELD, STEEL, 100 / 200), (SOFT, NO_YIELD, 150 / 400)]
)
def test_an_expanded_joint_with_no_yield_stress_takes_the_worst_ratio(plate, tubes, least):
    tables = with_tubes(jointed(EXPANDED, expanded_length=40, material=plate), material=tubes)
    light, heavy = (
        one(judge(tables, Mesh(tube_load=share * least * 0.7 * TUBE)), "tube joint")
        for share in (0.99, 1.01)
    )
    assert (light.status, heavy.status) == ("passed", "not_assessed")
    assert "yield_stress" in heavy.reason


@pytest.mark.parametrize(("joint", "at_100"), [(WELDED, 100 * WELD), (EXPANDED, 0.7 * TUBE)])
def test_a_joint_takes_the_tubes_allowable_at_the_plate(joint, at_100, side):
    share, status = side
    tables = jointed(joint, expanded_length=40)
    hot = with_tubes(tables, material_at_plate=STEEL | {"design_stress": 60})
    check = one(judge(hot, Mesh(tube_load=share * 0.6 * at_100)), "tube joint")
    assert (check.limit, check.status) == (pytest.approx(0.6 * at_100), status)
    unknown = one(
        judge(with_tubes(tables, material_at_plate=METAL), Mesh(tube_load=1)), "tube joint"
    )
    assert "tubes.material_at_plate.design_stress" in unknown.reason


def test_a_weld_takes_the_allowable_of_the_cladding_that_it_is_on(side):
    share, status = side

    def check(metal, face="tube"):
        plate = {"cladding": {"thickness": 5, "material": metal, "side": face}}
        verdict = judge(jointed(WELDED, plate=plate), Mesh(tube_load=share * 80 * WELD))
        return one(verdict, "tube joint")

    assert (check(SOFT).limit, check(SOFT).status) == (pytest.approx(80 * WELD), status)
    assert check(SOFT, "shell").limit == pytest.approx(100 * WELD)
    assert "plate.cladding.material.design_stress" in check(METAL).reason


@pytest.mark.parametrize(
    ("expansion", "temperature", "status"),
    [
        (1.4e-5, 220, "not_assessed"),
        (1.4e-5, 24, "passed"),  # a strain of 1.6e-5
        (1.4e-5, 26, "not_assessed"),
        (1.4e-5, -100, "passed"),
        (1.4e-5, None, "not_assessed"),
        (0.6e-5, 220, "passed"),
        (0.6e-5, -100, "not_assessed"),
        (1e-5, None, "passed"),
        (None, 220, "not_assessed"),
        (None, None, "not_assessed"),
        (None, 20, "passed"),
    ],
)
@pytest.mark.parametrize("joint", [EXPANDED, None])
def test_an_expanded_joint_is_open_if_its_hole_may_grow_away(joint, expansion, temperature, status):
    case = {"type": "design", "tube_side_pressure": 1, "plate_temperature": temperature}
    plate = STEEL | {"name": "plate", "expansion": expansion}
    verdict = judge(jointed(joint, case, expanded_length=40, material=plate), Mesh(tube_load=10))
    assert one(verdict, "tube joint").status == status


def test_an_expanded_joint_is_held_to_its_thermal_factor(side):
    share, status = side
    joint, plate = EXPANDED | {"thermal_factor": 0.3}, STEEL | {"expansion": 1.4e-5}
    tables = jointed(joint, expanded_length=40, material=plate)
    check = one(judge(tables, Mesh(tube_load=share * 0.21 * TUBE)), "tube joint")
    assert (check.limit, check.status) == (pytest.approx(0.21 * TUBE), status)


@pytest.mark.parametrize(
    ("joint", "cause"),
    [
        ({"type": "welded"}, "needs tubes.joint.fillet_leg or"),
        ({"type": "expanded"}, "needs tubes.joint.efficiency"),
        (EXPANDED, "needs tubes.expanded_length"),
        (EXPANDED | {"fillet_leg": 2}, "fillet_leg cannot go with"),
        (WELDED | {"efficiency": 1}, "efficiency cannot go with"),
        (WELDED | {"thermal_factor": 1}, "thermal_factor cannot go with"),
    ],
)
def test_a_joint_that_is_not_whole_is_refused(joint, cause):
    with pytest.raises(InputError, match=cause):
        load_study(jointed(joint))


THIN = {"inner_diameter": 240, "thickness": 1}
FACTOR_A = 0.125 / 121


def shell_check(name, stress, shell, heat=False):
    load = -stress * math.pi * 241 / 36
    mesh = Mesh(tube_heat=(load,)) if heat else Mesh(tube_load=load)
    return one(judge(study(HOT, shell=THIN | shell, **FIXED), mesh), name)


def test_a_shells_primary_stress_is_held_to_its_welds(side):
    share, status = side
    welds = {"weld_efficiency": 0.85}
    assert shell_check("shell membrane", 85 * share, welds).status == status
    assert shell_check("shell membrane", 300 * share, welds, heat=True).status == status
    unknown = {"passed": "passed", "failed": "not_assessed"}[status]
    assert shell_check("shell membrane", 60 * share, {}).status == unknown
    assert shell_check("shell membrane", 300 * share, {}, heat=True).status == status


@pytest.mark.parametrize(
    ("shell", "limit"),
    [
        ({"compressive_allowable": 90}, 90),
        ({"compressive_allowable": 120}, FACTOR_A * 1e5),
        ({"buckling_chart": [[FACTOR_A / 2, 40], [FACTOR_A * 2, 90]]}, 60),
        ({"buckling_chart": [[1e-4, 10], [5e-4, 45]]}, 45),
        ({"buckling_chart": [[FACTOR_A * 2, 100], [0.1, 120]]}, 50),
        ({"buckling_chart": [[1e-4, 10], [5e-4, 45]], "compressive_allowable": 40}, 40),
    ],
)
def test_a_shell_in_compression_is_held_to_the_users_chart(shell, limit, side):
    share, status = side
    check = shell_check("shell buckling", -share * limit, shell, heat=True)
    assert (check.limit, check.status) == (pytest.approx(limit), status)


@pytest.mark.parametrize("model", ["uhx", "tema"])
def test_a_rule_holds_the_shell_to_its_welds_and_its_chart(model, side):
    share, status = side

    def check(name, case, **shell):
        return one(judge(study(case, models=[model], shell=THIN | shell, **FIXED)), name)

    pulled, pushed = {"tube_side_pressure": 2}, HOT | {"tube_temperature": 0}
    efficiency = check("shell membrane", pulled).value / (100 * share)
    assert check("shell membrane", pulled, weld_efficiency=efficiency).status == status
    allowable = check("shell buckling", pushed).value / share
    assert check("shell buckling", pushed, compressive_allowable=allowable).status == status


def test_a_shells_keys_are_refused_elsewhere_or_reach_the_verdict():
    with pytest.raises(InputError, match=r"channel\.weld_efficiency cannot go with"):
        load_study(study(channel=THIN | {"weld_efficiency": 0.7}))
    with pytest.raises(InputError, match="must have A rise and B not fall"):
        load_study(study(shell=THIN | {"buckling_chart": [[1e-3, 50], [1e-2, 40]]}))
    no_wall = {"gasket_diameter": 260, "weld_efficiency": 0.7}
    verdict = judge(study(shell=no_wall, channel={"gasket_diameter": 260}))
    assert still_open(verdict) == {("unused key", "shell")}


def test_a_u_tube_exchangers_shell_is_held_to_its_welds_and_its_allowable(side):
    share, status = side

    def check(name, stress, **keys):
        case = {"shell_side_pressure": stress * 241 / 120**2}  # π R² p over the wall's area
        return one(judge(study(case, shell=THIN | keys)), name)

    assert check("shell membrane", 40 * share, weld_efficiency=0.4).status == status
    assert check("shell buckling", -5 * share, compressive_allowable=5).status == status
