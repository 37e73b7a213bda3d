"""From a value and its error to a status, and from the statuses to a verdict."""

from dataclasses import replace

import numpy as np
import pytest
from judging import Mesh, Stress, checks, judge, one, still_open, study

from fe_tubesheet.assessment.checks import Need, compared, not_assessed
from fe_tubesheet.assessment.demands import Demand, Errors, judged
from fe_tubesheet.assessment.verdict import Verdict, VerdictStatus, decide, overall

NEED = Need("Pm", "plate")
PLATE_AND_3D = ["esp_recovered", "solid_3d"]


def pressed(pm, **more):
    return Mesh({"ligament 2": Stress(pm)}, **more)


@pytest.mark.parametrize(
    ("value", "error", "status"),
    [
        (100, None, "passed"),
        (100.001, None, "failed"),
        (80, 0.25, "passed"),
        (80.001, 0.25, "too_close"),
        (200, 0.5, "too_close"),
        (200.001, 0.5, "failed"),
    ],
)
def test_a_value_passes_or_fails_only_beyond_its_error(value, error, status):
    check = compared(NEED, "solid_3d", "here", value, 100, error)
    assert (check.status, check.utilisation) == (status, value / 100)
    assert bool(check.reason) == (status == "too_close")


@pytest.mark.parametrize(
    ("pm", "status"), [(94, "meets"), (96, "incomplete"), (104, "incomplete"), (106, "fails")]
)
def test_the_second_meshs_change_is_the_error(pm, status):
    verdict = judge(study(), pressed(pm, change=0.05))
    assert (verdict.status, verdict.utilisation) == (status, pytest.approx(pm / 100))
    assert one(verdict, "Pm", part="plate").error == pytest.approx(0.05)


def test_a_lower_stress_with_a_larger_error_widens_the_estimate():
    demand = Demand("Pm", "plate", ["a", "b"], np.array([90.0, 170]), np.array([100.0, 200]))
    check = judged(demand, Errors(np.array([1.0, 37])), NEED, "solid_3d")
    assert (check.place, check.status, check.error) == ("a", "too_close", pytest.approx(0.15))
    for value, status in ((99.9, "passed"), (100.1, "failed")):  # with no error of the model's own
        exact = replace(demand, values=np.array([value, 0]))
        assert judged(exact, Errors(np.zeros(2)), NEED, "solid_3d").status == status
    unloaded = judged(replace(demand, values=np.zeros(2)), Errors(np.zeros(2)), NEED, "solid_3d")
    assert (unloaded.status, unloaded.error) == ("passed", 0)


@pytest.mark.parametrize(("pm", "status"), [(10, "incomplete"), (101, "fails")])
def test_a_mesh_with_no_estimate_can_fail_and_cannot_pass(pm, status):
    for models in (["solid_3d"], ["uhx", "solid_3d"]):
        verdict = judge(study(models=models), pressed(pm, change=None))
        assert verdict.status == status
        assert "error_estimate" in one(verdict, "Pm", part="shell").reason


def test_nothing_passes_by_being_absent():
    other = Need("Pm+Pb", "plate", remedy="Add a model.")
    verdict = decide([NEED, other], [compared(NEED, "uhx", "here", 1, 2)], [], asked=True)
    assert (verdict.status, verdict.utilisation) == ("incomplete", 0.5)
    assert (one(verdict, "Pm+Pb").status, one(verdict, "Pm+Pb").reason) == (
        "not_assessed",
        "Add a model.",
    )
    assert decide([], [], [], asked=True).status == "incomplete"
    assert decide([NEED], [not_assessed(NEED, "No allowable.")], [], asked=False).status == "none"


def test_a_model_out_of_its_range_is_set_aside_only_for_a_valid_one():
    outside = pressed(500, out_of_range=("Too few holes.",))
    alone = judge(study(models=["esp_recovered"]), outside)
    assert (alone.status, alone.utilisation) == ("incomplete", pytest.approx(5))
    assert one(alone, "Pm", part="plate").reason == "Too few holes."
    for models in (PLATE_AND_3D, ["esp_recovered", "uhx"]):
        verdict = judge(study(models=models), pressed(50), esp_recovered=outside)
        assert (verdict.status, verdict.utilisation < 1) == ("meets", True)
    assert judge(study(models=PLATE_AND_3D), pressed(102), esp_recovered=outside).status == "fails"


def test_one_model_within_its_range_is_enough_to_fail_or_to_doubt():
    both = study(models=PLATE_AND_3D)
    assert judge(both, pressed(50), esp_recovered=pressed(102)).status == "fails"
    assert judge(both, pressed(50), solid_3d=pressed(99.9)).status == "incomplete"


@pytest.mark.parametrize(
    ("deflection", "pm", "status"),
    [(25, 50, "meets"), (-25.1, 50, "incomplete"), (26, 102, "fails")],
)
def test_a_deflection_of_over_half_the_thickness_cannot_pass(deflection, pm, status):
    heated = study({"tube_side_pressure": 1, "plate_temperature": 90})
    assert judge(heated, pressed(pm, deflection=deflection)).status == status


def test_a_lost_automatic_line_is_not_assessed():
    assert still_open(judge(study(), Mesh(lost=("lane",)))) == {("classification line", "plate")}
    outside = Mesh(lost=("lane",), out_of_range=("Lopsided.",))
    assert judge(study(models=PLATE_AND_3D), esp_recovered=outside).status == "meets"


def waived(*waivers):
    return study(analysis={"waive": [{"reason": "See report 7."} | each for each in waivers]})


def test_a_waiver_takes_its_check_off_the_list_and_no_other():
    mesh = Mesh({"ligament 1": Stress(120), "shell wall": Stress(30)})
    verdict = judge(waived({"check": " pm", "part": "plate"}), mesh)
    assert (verdict.status, verdict.utilisation) == ("meets", pytest.approx(0.8))
    check = one(verdict, "Pm", part="plate")
    assert (check.status, check.reason, check.utilisation) == (
        "waived",
        "See report 7.",
        pytest.approx(1.2),
    )
    assert one(verdict, "Pm", part="shell").status == "passed"
    assert len(checks(judge(waived({"check": "Pm"}), mesh), status="waived")) == 3
    assert judge(waived({"check": "Pm", "part": "shell"}), mesh).status == "fails"


def test_a_waiver_that_names_no_check_is_a_key_with_no_effect():
    verdict = judge(waived({"check": "Pm"}, {"check": "Pm + Pb"}))
    check = one(verdict, "unused key", part="plate")
    assert (verdict.status, check.place) == ("incomplete", "analysis.waive.2")
    assert '"Pm+Pb"' in check.reason
    assert still_open(judge(waived({"check": "Pm", "part": "tubes"}))) == {("unused key", "tubes")}


def test_a_sweep_is_as_good_as_its_worst_point():
    meets, none = Verdict(VerdictStatus.MEETS, 0.9), Verdict(VerdictStatus.NONE)
    unsettled, fails = Verdict(VerdictStatus.INCOMPLETE, 1.4), Verdict(VerdictStatus.FAILS, 1.2)
    assert overall([meets, meets]) == meets
    assert overall([meets, none]) == Verdict(VerdictStatus.NONE, 0.9)
    assert overall([none, unsettled, meets]) == unsettled
    assert overall([fails, unsettled]) == Verdict(VerdictStatus.FAILS, 1.4)
