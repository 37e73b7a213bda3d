"""A failure mode that is registered from outside is needed, is made, and can fail the verdict."""

import numpy as np
import pytest
from judging import FIXED, GASKET, WALL, Mesh, checks, judge, one, still_open, study

from fe_tubesheet.assessment.checks import FORMULA, Need, compared
from fe_tubesheet.assessment.demands import Demand
from fe_tubesheet.assessment.failure_mode import FailureMode
from fe_tubesheet.assessment.modes.registry import FAILURE_MODES

SAG = "sag"
REMEDY = "Add a model that finds the sag."


@pytest.fixture
def register():
    shipped = list(FAILURE_MODES)
    yield lambda **functions: FAILURE_MODES.append(FailureMode(**functions))
    FAILURE_MODES[:] = shipped


def sag_needs(inputs, case, part):
    if part.name == "plate":
        yield Need(SAG, part.name, remedy=REMEDY)


def sag_demands(case):
    """Limits the plate's deflection to 2 mm."""
    sag = np.array([case.solved.primary.deflection.from_bore])
    yield Demand(SAG, "plate", ["centre"], sag, np.array([2.0]), unit="mm")


def test_a_need_that_nothing_checks_keeps_the_verdict_open(register):
    assert judge(study()).status == "meets"
    register(case_needs=sag_needs)
    verdict = judge(study(plate={"corrosion_tube_side": 1}))
    assert (verdict.status, still_open(verdict)) == ("incomplete", {(SAG, "plate")})
    assert [(c.subject.load_case, c.subject.condition, c.reason) for c in checks(verdict, SAG)] == [
        ("case", "corroded", REMEDY),
        ("case", "new", REMEDY),
    ]


# The least error estimate is 0.3%, which leaves 1.994 to 2.006 mm undecided.
@pytest.mark.parametrize(
    ("sag", "of_check", "of_verdict"),
    [(1.99, "passed", "meets"), (1.999, "too_close", "incomplete"), (2.01, "failed", "fails")],
)
def test_a_mesh_makes_the_check_with_an_error_estimate(register, sag, of_check, of_verdict):
    register(case_needs=sag_needs, by_mesh=sag_demands)
    verdict = judge(study(), Mesh(deflection=sag))
    check = one(verdict, SAG)
    assert (check.model, check.value, check.limit) == ("solid_3d", sag, 2)
    assert (check.status, verdict.status) == (of_check, of_verdict)


def test_a_code_rule_does_not_settle_a_mode_that_it_does_not_know(register):
    register(case_needs=sag_needs, by_mesh=sag_demands)
    assert (SAG, "plate") in still_open(judge(study(models=["uhx"])))


@pytest.mark.parametrize(("pressure", "status"), [(1.99, "meets"), (2.01, "fails")])
def test_a_closed_form_is_always_made(register, pressure, status):
    def rating(inputs, allowables, condition):
        case = allowables.assessed_case.case
        need = Need("rating", "channel", case.name, condition)
        yield compared(need, FORMULA, "nozzle", case.tube_side_pressure, 2.0)

    register(by_formula=rating)
    assert judge(study({"tube_side_pressure": pressure})).status == status


@pytest.mark.parametrize(("count", "status"), [(1000, "passed"), (1001, "failed")])
def test_a_check_of_cycles_settles_its_need(register, count, status):
    def needs(inputs, condition):
        return [Need("wear", "tubes", None, condition)]

    def wear(inputs, model, condition):
        (need,) = needs(inputs, condition)
        yield compared(need, model.stresses.model, "baffle", inputs.cycles[0].count, 1000)

    register(cycle_needs=needs, of_cycles=wear)
    verdict = judge(study(cycle=[{"name": "start", "states": ["no load", "case"], "count": count}]))
    assert one(verdict, "wear").status == status
    assert (verdict.status == "fails") == (status == "failed")


def test_a_mode_is_asked_about_every_part(register):
    asked = []
    register(
        case_needs=lambda inputs, case, part: asked.append((type(part).__name__, part.name)) or ()
    )
    shell = WALL | {"expansion_joint": {"stiffness": 2000}}
    judge(study(**FIXED, channel=WALL | GASKET, shell=shell))
    assert list(dict.fromkeys(asked)) == [
        ("Plate", "plate"),
        ("Flange", "channel"),
        ("GasketedCylinder", "channel"),
        ("IntegralCylinder", "shell"),
        ("ExpansionJoint", "shell"),
        ("Bundle", "tubes"),
    ]
