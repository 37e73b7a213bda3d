"""A floating tubesheet has no shell to hold it, and may have the shell's pressure all round."""

import pytest
from judging import (
    FACTORS,
    FIXED,
    STRAIGHT,
    WALL,
    Mesh,
    Stress,
    checks,
    judge,
    model_stresses,
    one,
    study,
    with_growth,
)

from fe_tubesheet import load_study, run
from fe_tubesheet.assessment.tubesheet import Findings
from fe_tubesheet.report.contents import summary
from fe_tubesheet.study.kinds.tubesheet.sheet_inputs import inputs_by_sheet

FLOATING = {"exchanger": "floating", "tubes": STRAIGHT}
SEAT = {"gasket_diameter": 260}
BOLTED = SEAT | FACTORS | {"bolt_circle_diameter": 260, "bolt_load": 1e6}
ON_SHELL = {"shell_side_pressure": 2}


def rear_verdict(tables, mesh=None):
    inputs = inputs_by_sheet(load_study(tables).points[0].inputs)["rear"]
    made, (model,), (condition,) = Findings(inputs), inputs.meshed, inputs.conditions
    made.add_mesh(model_stresses(inputs, model, mesh or Mesh(), condition), condition)
    return made.verdict()


def places(verdict):
    found = [check.place for check in checks(verdict, "floating tubesheet")]
    assert verdict.status == ("incomplete" if found else "meets")
    return found


@pytest.mark.parametrize("exchanger", ["AES", "AEP", "AEW"])
def test_a_floating_sheet_is_not_welded_to_the_shell(exchanger):
    tables = study(**FLOATING | {"exchanger": exchanger})
    assert places(judge(tables)) == ["at the shell"]
    assert places(rear_verdict(tables | {"rear": {}})) == ["at the shell"]
    described = tables | {"rear": {"shell": SEAT, "channel": SEAT}}
    assert places(judge(described)) == places(rear_verdict(described)) == []
    fixed = with_growth(study(**FIXED))
    assert places(judge(tables | {"shell": BOLTED})) == places(judge(fixed)) == []


def test_an_immersed_head_has_the_shells_pressure_outside_it():
    rear = {"shell": BOLTED, "channel": WALL}
    verdict = rear_verdict(study(ON_SHELL | {"tube_side_pressure": 0.5}, **FLOATING, rear=rear))
    assert places(verdict) == ["at its head"]
    assert one(verdict, "outside pressure", part="channel").value == pytest.approx(1.5)
    assert one(verdict, "hoop stress", part="channel").value == pytest.approx(1.5 * 260 / 40)
    packed = study(ON_SHELL, **FLOATING | {"exchanger": "AEP"}, rear=rear)
    assert places(rear_verdict(packed)) == places(rear_verdict(study(**FLOATING, rear=rear))) == []


@pytest.mark.parametrize(("ring", "found"), [(259, ["at its backing ring"]), (261, [])])
def test_a_backing_ring_inside_the_gasket_would_shorten_the_span(ring, found):
    rear = {
        "channel": SEAT | FACTORS,
        "shell": {"gasket_diameter": ring, "bolt_load": 1e6},
    }
    assert places(rear_verdict(study(ON_SHELL, **FLOATING, rear=rear))) == found


@pytest.mark.parametrize(("stress", "status"), [(144, "passed"), (146, "too_close")])
def test_an_immersed_sheet_leaves_room_for_the_pressure_on_its_edge(stress, status):
    """2 MPa on ligaments of 12 mm in 30 is 5 MPa, and the limit is 150."""
    tables = study(ON_SHELL, **FLOATING, rear={"channel": SEAT, "shell": SEAT})
    mesh = Mesh({"ligament 1": Stress(pb=stress)})
    assert one(rear_verdict(tables, mesh), "Pm+Pb", part="plate").status == status
    assert one(judge(tables, mesh), "Pm+Pb", part="plate").status == "passed"


def test_a_pass_says_that_it_is_of_one_sheet_unless_both_are_described():
    tables = with_growth(study(models=["uhx"], **FIXED))
    assert "a second tubesheet" in summary(run(tables)).lines[-1]
    last = summary(run(tables | {"rear": {}})).lines[-1]
    assert last.startswith("The verdict does not cover fatigue")
