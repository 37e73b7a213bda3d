"""The stress, buckling and joint load of 18 x 2 mm tubes, with E = 200 GPa and S = 100 MPa."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from judging import (
    FIXED,
    FLOATING,
    METAL,
    STEEL,
    STRAIGHT,
    Mesh,
    checks,
    findings,
    judge,
    one,
    study,
)

from fe_tubesheet.analyses.vessel.stresses import SectorTubes
from fe_tubesheet.assessment.basis.allowables import Allowable, Allowables
from fe_tubesheet.assessment.checks import Name, Need, Status
from fe_tubesheet.assessment.modes import joints
from fe_tubesheet.assessment.modes.tube_buckling import buckling_limits, half_buckling_stress
from fe_tubesheet.assessment.modes.tubes import (
    _bending_demand,
    axial_demand,
    bending_stresses,
    first_span,
)
from fe_tubesheet.assessment.modes.walls import Wall

AREA = math.pi * 2 * 16
GYRATION = math.hypot(18, 14) / 4
NO_SPAN = {"outer_diameter": 18, "wall": 2, "length": 3000}
HEATED = {"type": "operating", "tube_temperature": 30, "shell_temperature": 20}
TWO_TUBES = (np.array([0, 1]), np.array([[0.0, 0], [30, 0]]), np.array([1, 1]))


def fixed(tubes):
    return study(exchanger="fixed", tubes=tubes)


def sheet_of(tables):
    return findings(tables).inputs.sheet


def allowables_of(sheet):
    return SimpleNamespace(
        sheet=sheet,
        assessed_case=SimpleNamespace(needs_primary_checks=True),
        primary=lambda part: Allowable(100),
        secondary=lambda part: Allowable(100),
    )


@pytest.mark.parametrize(("length", "span"), [(3000, 200), (300, 150)])
def test_default_first_span_is_200_mm_or_half_the_tube(length, span):
    assert first_span(sheet_of(fixed(NO_SPAN | {"length": length}))) == span


@pytest.mark.parametrize(
    ("spans", "axial", "status"),
    [
        ({"span": 600}, -59, "passed"),
        ({"span": 600}, -61, "failed"),
        ({"first_span": 300}, 61, "failed"),
    ],
)
def test_bending_adds_to_the_size_of_the_axial_stress(spans, axial, status):
    # 4 E r θ/l = 4 x 200,000 x 9 x 0.01/300 = 240 MPa, and the limit is 3 S.
    verdict = judge(fixed(NO_SPAN | spans), Mesh(tube_load=axial * AREA, tube_turn=0.01))
    check = one(verdict, Name.TUBE_BENDING)
    assert (check.value, check.limit) == pytest.approx((240 + abs(axial), 300))
    assert check.status == status


@pytest.mark.parametrize(("turn", "status"), [(0.008, "passed"), (0.009, "not_assessed")])
def test_bending_cannot_fail_without_a_span(turn, status):
    # 288 and 324 MPa, with a support at 200 mm.
    assert one(judge(fixed(NO_SPAN), Mesh(tube_turn=turn)), Name.TUBE_BENDING).status == status


def test_floating_sheet_takes_the_tilt_in_the_worse_direction():
    # The mean turn is 0.001, so the worse turns are 0.004 and 0.002.
    state = SimpleNamespace(tube_turns=np.array([[0.003, 0], [-0.001, 0]]))
    tubes = SectorTubes(*TWO_TUBES, np.eye(2))
    stresses = bending_stresses(sheet_of(study(**FLOATING)), tubes, (state,))
    assert stresses[0] == pytest.approx([96, 48])


def test_axial_stress_is_timed_at_its_largest_size():
    solved = SimpleNamespace(totals=[SimpleNamespace(time=time) for time in (0, 5)])
    primary, totals = np.array([1.0]), np.array([[10.0], [-20.0]])
    demand = axial_demand(
        Name.TUBE_STRESS, "tubes", ["tube"], primary, totals, solved, allowables_of(None), (1, 2)
    )
    assert (demand.values[1], demand.times[1]) == (20, 5)


def test_weaker_metal_at_the_plate_takes_the_net_pressure():
    tubes = STRAIGHT | {"material_at_plate": STEEL | {"design_stress": 50}}
    case = {"tube_side_pressure": 5, "shell_side_pressure": 2}
    verdict = judge(study(case, exchanger="fixed", tubes=tubes))
    check = one(verdict, Name.TUBE_HOOP, place="tube at the plate", load_case="case")
    assert (check.value, check.limit) == pytest.approx((3 * 16 / 4, 50))


def test_half_the_buckling_stress_of_a_long_tube_is_half_of_eulers():
    sheet = sheet_of(fixed(NO_SPAN | {"span": 1500, "span_factor": 1}))
    euler = math.pi**2 * 200000 / (1500 / GYRATION) ** 2
    half = half_buckling_stress(SectorTubes(*TWO_TUBES), allowables_of(sheet))
    assert half == pytest.approx([euler / 2] * 2)


def test_short_tube_buckles_by_its_yield_stress():
    # Sy (1 - F/(2 C))/2, where C = π √(2 E/Sy) = 140.5.
    metal = sheet_of(study()).material
    limit, upper = buckling_limits(metal, Allowable(100), np.array([70.25]), 2)
    assert limit == pytest.approx([75], rel=1e-4)
    assert upper is None


@pytest.mark.parametrize(
    ("tubes", "material", "push", "remedy"),
    [
        # Euler's stress is 7.1 MPa over the whole length, and 28.5 MPa over 1,500 mm.
        # The pressure inside the tube adds 1.5 MPa to the push.
        (NO_SPAN, STEEL, 3, "Give tubes.span"),
        (NO_SPAN | {"span": 1500}, STEEL, 17, "Shorten tubes.span"),
        (STRAIGHT, METAL | {"design_stress": 100}, 60, "yield_stress"),
    ],
)
def test_open_buckling_check_names_the_missing_input(tubes, material, push, remedy, monkeypatch):
    # Without UHX's own factor of safety, it lies between 1.25 and 2.
    monkeypatch.setattr("fe_tubesheet.assessment.tubesheet.buckling_factors", lambda *_: {})
    tables = study(exchanger="fixed", tubes=tubes | {"span_factor": 1}, material=material)
    check = one(judge(tables, Mesh(tube_load=-push * AREA)), Name.TUBE_BUCKLING)
    assert check.status is Status.NOT_ASSESSED
    assert remedy in check.reason


@pytest.mark.parametrize(("stress", "fails"), [(-199, False), (-201, True)])
def test_joint_takes_a_thermal_push_up_to_twice_the_tubes_strength(stress, fails):
    verdict = judge(study(HEATED, **FIXED), Mesh(tube_heat=(stress * AREA,)))
    check = one(verdict, Name.JOINT, load_case="case")
    assert (check.value, check.limit) == pytest.approx((-stress * AREA, 200 * AREA))
    assert (check.status is Status.FAILED) == fails


@pytest.mark.parametrize(("stress", "fails"), [(-99, False), (-101, True)])
def test_joint_takes_a_push_from_pressure_up_to_the_tubes_strength(stress, fails):
    verdict = judge(study(HEATED, **FIXED), Mesh(tube_load=stress * AREA))
    check = one(verdict, Name.JOINT, load_case="case")
    assert (check.value, check.limit) == pytest.approx((-stress * AREA, 100 * AREA))
    assert (check.status is Status.FAILED) == fails


def test_u_tube_joint_holds_the_thrust_on_the_bend():
    (check,) = checks(judge(study()), Name.JOINT)
    assert (check.value, check.limit) == pytest.approx((math.pi * 7**2, 100 * AREA))


@pytest.mark.parametrize(("stress", "status"), [(99, "passed"), (101, "failed")])
def test_wall_is_held_to_its_allowable_by_default(stress, status):
    wall = Wall("tube wall", 16, 2, sheet_of(study()).material, Allowable(100))
    assert wall.membrane(Need(Name.TUBE_HOOP, "tubes"), stress).status == status


@pytest.mark.parametrize("doubted", ["tubes", "plate"])
def test_joint_cannot_pass_if_either_allowable_is_in_doubt(doubted, monkeypatch):
    assert one(judge(study()), Name.JOINT).status is Status.PASSED

    def primary(self, part):
        return Allowable(100, doubt="It is too hot." if part == doubted else None)

    monkeypatch.setattr(Allowables, "primary", primary)
    assert one(judge(study()), Name.JOINT).status is Status.OUT_OF_RANGE


def test_joint_names_the_metal_that_lacks_an_allowable():
    check = one(
        judge(study(tubes={"outer_diameter": 18, "wall": 2, "material": METAL})), Name.JOINT
    )
    assert check.reason == "Give tubes.material.design_stress."


def test_bending_is_taken_at_the_worst_instant():
    sheet = sheet_of(study(**FIXED))
    states = tuple(
        SimpleNamespace(time=time, tube_loads=np.full(2, load * AREA), tube_turns=np.zeros((2, 2)))
        for time, load in [(0, 10), (5, 30)]
    )
    solved, limits = SimpleNamespace(totals=states), SimpleNamespace(p_q_range=3)
    demand = _bending_demand(SectorTubes(*TWO_TUBES), solved, allowables_of(sheet), limits)
    assert demand.values == pytest.approx([30, 30])
    assert demand.times == [5, 5]


def test_joint_is_taken_at_the_worst_instant():
    tables = study(HEATED, **FIXED)
    inputs = findings(tables).inputs
    primary, *totals = (SimpleNamespace(tube_loads=np.full(2, load)) for load in (0, 100, -300))
    case = SimpleNamespace(
        mesh=SimpleNamespace(tubes=SectorTubes(*TWO_TUBES)),
        solved=SimpleNamespace(primary=primary, totals=totals),
        allowables=Allowables.of(inputs.sheet, inputs.assessed_case("case")),
        options=inputs.options,
    )
    (demand,) = joints.MODE.by_mesh(case)
    assert list(demand.values) == [0, 0, 300, 300]
