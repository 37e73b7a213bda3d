"""The limits on ligaments and lines. The design stress is 100 MPa, and the yield stress 200."""

import numpy as np
import pytest
from judging import (
    METAL,
    STEEL,
    WALL,
    Mesh,
    Stress,
    checks,
    findings,
    judge,
    model_stresses,
    one,
    still_open,
    study,
)

from fe_tubesheet.assessment.evidence.by_mesh import section_utilisations
from fe_tubesheet.model.methods import MeshModel
from fe_tubesheet.model.vessel.corrosion import Condition

DESIGN = {"name": "design", "tube_side_pressure": 1}
HOT = {"tube_side_pressure": 1, "plate_temperature": 200}
TEST = {"type": "test", "tube_side_pressure": 1.3}
SECONDARY = {"junction_bending": "secondary"}
PLACES = [("ligament 2", "plate"), ("channel junction", "channel"), ("shell wall", "shell")]


def assert_judged(verdict, name, part, limit, side, **labels):
    share, status = side
    check = one(verdict, name, part=part, **labels)
    assert (check.value, check.limit) == pytest.approx((share * limit, limit))
    assert (check.status, verdict.status) == (status, "meets" if status == "passed" else "fails")
    return check


@pytest.mark.parametrize(("place", "part"), PLACES)
def test_pm_is_held_to_the_design_stress_and_a_junctions_pl_to_one_and_a_half(place, part, side):
    limit = 150 if "junction" in place else 100
    verdict = judge(study(), Mesh({place: Stress(-limit * side[0]), "rim": Stress(900)}))
    assert assert_judged(verdict, "Pm", part, limit, side).place == place


@pytest.mark.parametrize(("place", "part"), PLACES)
def test_pm_pb_is_held_to_one_and_a_half(place, part, side):
    verdict = judge(study(), Mesh({place: Stress(50, 150 * side[0] - 50)}))
    assert assert_judged(verdict, "Pm+Pb", part, 150, side).place == place


def test_the_larger_of_rcc_mrs_and_the_tensors_pm_pb_counts(side):
    for stress in (Stress(50, 10, by_rule=150 * side[0]), Stress(0, 150 * side[0], by_rule=60)):
        assert_judged(judge(study(), Mesh({"ligament 1": stress})), "Pm+Pb", "plate", 150, side)


def test_the_principal_stresses_add_up_to_four_at_most(side):
    mesh = Mesh({"ligament 1": Stress(30, 70, shear=20, all_round=(400 * side[0] - 100) / 3)})
    assert_judged(judge(study(), mesh), "sum of principal stresses", "plate", 400, side)
    squeezed = Mesh(dict.fromkeys(("ligament 1", "ligament 2"), Stress(all_round=-500)))
    assert one(judge(study(), squeezed), "sum of principal stresses", part="plate").value == 0


def test_heat_adds_to_the_range_and_not_to_the_primary_stress(side):
    verdict = judge(study(HOT), Mesh({"ligament 1": Stress(50, 50, heat=(300 * side[0] - 100,))}))
    assert_judged(verdict, "range of P+Q", "plate", 300, side)
    assert one(verdict, "Pm+Pb", part="plate").value == pytest.approx(100)


def test_a_range_runs_to_the_farthest_other_case(side):
    stress = {
        ("design", "shell wall"): Stress(-90),
        ("case", "shell wall"): Stress(heat=(300 * side[0] - 90,)),
    }
    verdict = judge(study(DESIGN, HOT), Mesh(stress))
    for case in ("design", "case"):
        assert_judged(verdict, "range of P+Q", "shell", 300, side, load_case=case)


def test_a_transients_range_and_peak_are_at_their_own_instants(side):
    quench = {"tube_side_temperature": [[0, 200], [0, 20]], "times": [1, 2, 3]}
    stress = Stress(heat=(0, 300 * side[0], 100), peak=-250)
    tables = study(quench, analysis={"limits": {"peak": 5}})
    verdict = judge(tables, Mesh({"ligament 2": stress}))
    assert assert_judged(verdict, "range of P+Q", "plate", 300, side).time == 2
    peak = one(verdict, "peak stress", part="plate")
    assert (peak.value, peak.time) == (pytest.approx(250), 1)


@pytest.mark.parametrize(("peak", "status"), [(487, "meets"), (489, "incomplete"), (513, "fails")])
def test_a_peak_is_limited_if_the_study_asks(peak, status):
    tables, stress = study(analysis={"limits": {"peak": 5}}), {"ligament 1": Stress(peak=peak)}
    assert judge(tables, Mesh(stress)).status == status  # its error is at least 2.5%
    assert judge(study(), Mesh(stress)).status == "meets"


def test_a_skin_that_the_mesh_cannot_see_leaves_the_peak_open():
    verdict = judge(study(analysis={"limits": {"peak": 5}}), Mesh(peak_doubt="Too thin."))
    assert {name for name, _ in still_open(verdict)} == {"peak stress"}


@pytest.mark.parametrize(
    ("key", "name"),
    [
        ("pm", "Pm"),
        ("pm_pb", "Pm+Pb"),
        ("p_q_range", "range of P+Q"),
        ("principal_sum", "sum of principal stresses"),
    ],
)
def test_the_study_can_change_each_limit(key, name, side):
    verdict = judge(
        study(analysis={"limits": {key: 0.4}}), Mesh({"ligament 1": Stress(40 * side[0])})
    )
    assert_judged(verdict, name, "plate", 40, side)


def test_secondary_bending_at_a_junction_is_held_to_the_range_alone(side):
    tables = study(analysis=SECONDARY)
    verdict = judge(tables, Mesh({"shell junction": Stress(20, 300 * side[0] - 20, all_round=100)}))
    assert_judged(verdict, "range of P+Q", "shell", 300, side)
    assert one(verdict, "sum of principal stresses", part="shell").value == pytest.approx(320)
    assert_judged(
        judge(tables, Mesh({"shell junction": Stress(150 * side[0])})), "Pm", "shell", 150, side
    )
    assert_judged(
        judge(tables, Mesh({"shell wall": Stress(100 * side[0])})), "Pm", "shell", 100, side
    )
    assert_judged(
        judge(tables, Mesh({"shell wall": Stress(0, 150 * side[0])})), "Pm+Pb", "shell", 150, side
    )


def in_test(stress, place="ligament 1", **options):
    return judge(study(DESIGN, TEST, analysis=options), Mesh({("case", place): stress}))


def test_a_tests_pm_is_held_to_95_percent_of_yield(side):
    verdict = in_test(Stress(190 * side[0]))
    assert_judged(verdict, "Pm", "plate", 190, side, load_case="case")
    assert {check.subject.check for check in checks(verdict, part="plate", load_case="case")} == {
        "Pm",
        "Pm+Pb",
    }
    assert one(verdict, "range of P+Q", part="plate").value == 0  # a test is no cycle
    changed = in_test(Stress(160 * side[0]), limits={"test_pm": 0.8})
    assert_judged(changed, "Pm", "plate", 160, side, load_case="case")


@pytest.mark.parametrize(("pm", "limit"), [(0, 286), (133.9, 286), (135, 283.5), (180, 216)])
def test_a_tests_pm_pb_falls_as_its_pm_rises(pm, limit, side):
    verdict = in_test(Stress(pm, limit * side[0] - pm))
    assert_judged(verdict, "Pm+Pb", "plate", limit, side, load_case="case")


def test_a_tests_pm_pb_keeps_a_limit_when_its_pm_is_far_over():
    assert one(
        in_test(Stress(900)), "Pm+Pb", part="plate", load_case="case"
    ).limit == pytest.approx(201)
    low = in_test(Stress(180), limits={"test_pm_pb": 1.0})
    assert one(low, "Pm+Pb", part="plate", load_case="case").limit == pytest.approx(190)


def test_a_tests_secondary_junction_has_the_limit_of_pm_pb(side):
    verdict = in_test(Stress(286 * side[0], 500), "shell junction", **SECONDARY)
    assert_judged(verdict, "Pm", "shell", 286, side, load_case="case")


def test_a_test_needs_a_yield_stress():
    verdict = judge(study(DESIGN, TEST, material=METAL | {"design_stress": 100}))
    assert {check.subject.load_case for check in checks(verdict, status="not_assessed")} == {"case"}
    assert "material.yield_stress" in one(verdict, "Pm", part="shell", load_case="case").reason


def test_each_part_has_its_own_allowable(side):
    tables = study(shell=WALL | {"material": STEEL | {"design_stress": 60}})
    verdict = judge(tables, Mesh({"shell wall": Stress(60 * side[0]), "channel wall": Stress(90)}))
    assert_judged(verdict, "Pm", "shell", 60, side)


def test_a_part_with_no_allowable_is_not_assessed():
    verdict = judge(study(channel=WALL | {"material": METAL}), Mesh({"channel wall": Stress(7)}))
    check = one(verdict, "Pm", part="channel")
    assert (verdict.status, {part for _, part in still_open(verdict)}) == (
        "incomplete",
        {"channel"},
    )
    assert (check.value, check.place, check.reason) == (
        pytest.approx(7),
        "channel wall",
        "Give channel.material.design_stress.",
    )


def test_a_study_with_no_allowable_at_all_asks_for_no_verdict():
    assert (judge(study(material=METAL)).status, judge(study(material=METAL)).utilisation) == (
        "none",
        None,
    )
    with_yield = METAL | {"yield_stress": 200}
    assert judge(study(material=with_yield)).status == "none"
    waiver = {"waive": [{"check": "Pm", "reason": "Elsewhere."}]}
    for asking in (
        study(material=METAL, tubes={"outer_diameter": 18, "wall": 2, "material": STEEL}),
        study(material=METAL | {"design_stress_cold": 100}),
        study(DESIGN, TEST, material=with_yield),
        study(material=METAL, analysis=waiver),
    ):
        assert judge(asking).status == "incomplete"
    assert judge(study(DESIGN, TEST, material=METAL)).status == "none"


def test_a_section_is_listed_with_its_highest_utilisation():
    made = findings(study(channel=WALL | {"material": METAL}))
    mesh = Mesh({"ligament 1": Stress(80), "ligament 2": Stress(0, 60), "shell wall": Stress(10)})
    stresses = model_stresses(made.inputs, MeshModel.SOLID, mesh, Condition.NEW)
    (assessed,) = made.add_mesh(stresses, Condition.NEW)
    np.testing.assert_allclose(
        section_utilisations(assessed), [0.8, 0.4, np.nan, np.nan, np.nan, 0, 0.1]
    )
