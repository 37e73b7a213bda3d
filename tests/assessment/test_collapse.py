import math

import pytest
from judging import FIXED, METAL, STEEL, WALL, Mesh, Stress, checks, findings, one, study

from fe_tubesheet.analyses.vessel.plastic.endings import Ending, HistoryEnd
from fe_tubesheet.analyses.vessel.plastic.strengths import LimitLoad
from fe_tubesheet.assessment.basis.allowables import Allowables
from fe_tubesheet.assessment.basis.flow_strengths import design_strengths, yield_strengths
from fe_tubesheet.assessment.modes.collapse import history_check, limit_check, with_smearing
from fe_tubesheet.model.vessel.corrosion import Condition

LAW = {"plasticity": {"law": "bilinear", "yield_stress": 200, "plastic_modulus": 0}}
CREEP = {"creep": {"law": "norton", "coefficient": 1e-17, "exponent": 5}}
HISTORY = {"history": [{"load_case": "case"}], "material": STEEL | LAW}
LIMIT = {"analysis": {"limit_pressure": True}}
CASE = {"tube_side_pressure": 2, "shell_side_pressure": -3}


def after_history(ending, out_of_range=(), **changes):
    made = findings(study(**HISTORY | changes))
    end = HistoryEnd("solid_3d", ending, out_of_range)
    made.checks.append(history_check(made.inputs.sheet, end, Condition.NEW))
    return one(made.verdict(), "collapse").status, made.verdict().status


def strengths(inputs):
    return design_strengths(
        Allowables.of(inputs.sheet, inputs.assessed_cases[0]), inputs.options.limits
    )


def limit_of(made, factor, error=0.05, out_of_range=(), model="solid_3d", flow=()):
    inputs = made.inputs
    found = LimitLoad(model, inputs.cases[0], factor, error, out_of_range, dict(flow))
    return limit_check(inputs.sheet, found, strengths(inputs), 1.5, inputs.conditions[0])


def with_limit(factor, error=0.05, out_of_range=(), flow=(), **changes):
    return limit_of(
        findings(study(CASE, **LIMIT | changes)), factor, error, out_of_range, flow=flow
    )


@pytest.mark.parametrize(
    ("ending", "statuses"),
    [
        (Ending.COMPLETE, ("passed", "meets")),
        (Ending.COLLAPSE, ("failed", "fails")),
        (Ending.SOLVER_FAILURE, ("not_assessed", "incomplete")),
        (Ending.UNCONFIRMED, ("too_close", "incomplete")),
    ],
)
def test_only_a_confirmed_collapse_fails_a_history(ending, statuses):
    assert after_history(ending) == statuses
    assert after_history(ending, ("Lopsided.",)) == ("out_of_range", "incomplete")


def test_a_collapse_fails_a_study_that_has_no_allowable():
    assert after_history(Ending.COLLAPSE, material=METAL | LAW)[1] == "fails"


@pytest.mark.parametrize(
    ("share", "status"),
    [(1.06, "passed"), (1.05, "too_close"), (0.96, "too_close"), (0.94, "failed")],
)
def test_a_design_case_must_be_carried_one_and_a_half_times(share, status):
    check = with_limit(1.5 * share)
    assert (check.value, check.limit, check.status) == (4.5, pytest.approx(4.5 * share), status)


def test_a_limit_needs_its_estimate_its_range_and_a_strength_for_every_part():
    assert with_limit(2, None).status == "not_assessed"
    assert with_limit(2, out_of_range=("Lopsided.",)).status == "out_of_range"
    assert (
        "Give shell.material.design_stress"
        in with_limit(2, shell=WALL | {"material": METAL}).reason
    )


@pytest.mark.parametrize(
    ("share", "alone", "beside"),
    [
        (1.07, "passed", "passed"),
        (1.05, "too_close", "out_of_range"),
        (0.95, "too_close", "out_of_range"),
        (0.93, "failed", "failed"),
    ],
)
def test_an_equivalent_solid_leaves_room_for_its_own_error(share, alone, beside):
    check = with_limit(1.5 * share, 0.01)
    assert [with_smearing(check, 0.05, each).status for each in (False, True)] == [alone, beside]


def test_every_part_flows_at_one_and_a_half_times_what_it_is_allowed():
    def found(*cases, **changes):
        return strengths(findings(study(*cases, **FIXED | changes)).inputs).strengths

    own = found(channel=WALL | {"material": STEEL | {"design_stress": 80}})
    assert own.yield_stresses == {"plate": 150, "channel": 120, "shell": 150, "tubes": 150}
    area, slenderness = math.pi * 32, 600 / (math.hypot(18, 14) / 4)
    buckles = 200 * (1 - slenderness / (2 * math.sqrt(2 * math.pi**2 * 1000)))
    assert own.tube_buckling == pytest.approx(1.5 * buckles / 2 * area)
    assert own.joint == pytest.approx(1.5 * 0.25 * 100 * area)  # one that is not described
    assert own.shell_pull == pytest.approx(0.6 * 150 * math.pi * 260 * 20)
    assert found(analysis={"limits": {"pm_pb": 1.2}}).yield_stress("plate") == pytest.approx(120)
    tested = found({"type": "test", "tube_side_pressure": 1})
    assert tested.yield_stress("plate") == pytest.approx(1.5 * 0.95 * 200)


def test_a_limit_pressure_is_at_the_yield_stress_or_else_at_the_design_strength():
    inputs = findings(study(shell=WALL | {"material": METAL | {"design_stress": 90}})).inputs
    given = Allowables.of(inputs.sheet, inputs.assessed_cases[0]), inputs.options.limits
    cold = dict.fromkeys(("plate", "channel", "shell"))
    stresses = yield_strengths(*given, cold, True).strengths.yield_stresses
    assert stresses == {"plate": 200, "channel": 200, "shell": 135}
    (lacking,) = yield_strengths(*given, cold, False).lacking
    assert lacking == "The shell never yields. Give shell.material.yield_stress."


def test_a_collapse_that_rests_on_an_undescribed_joint_is_not_a_sure_failure():
    assert with_limit(1, flow={"rim": 0.7, "tubes": 0.3}, **FIXED).status == "not_assessed"
    assert with_limit(1, flow={"rim": 1}, **FIXED).status == "failed"


@pytest.mark.parametrize(
    ("stress", "model", "factor", "status"),
    [
        (Stress(50, 130), "solid_3d", 1.7, "meets"),
        (Stress(50, 130), "solid_3d", 1.55, "fails"),  # too close to settle anything
        (Stress(50, 130), "esp_esr", 1.7, "fails"),  # the plate has no lanes or grooves
        (Stress(120, 60), "solid_3d", 1.7, "meets"),  # a junction's membrane stress is PL
        (Stress(153, 27), "solid_3d", 1.7, "fails"),  # which stands, at 1.5 S
        (Stress(50, 270), "solid_3d", 1.7, "fails"),  # and so does the range of P+Q
        (Stress(50, 50), "solid_3d", 1.3, "fails"),
    ],
)
def test_a_passed_collapse_settles_primary_bending_alone(stress, model, factor, status):
    tables = study(**LIMIT, plate={"corrosion_tube_side": 1})
    made = findings(tables, Mesh({"shell junction": stress}))
    made.checks.append(limit_of(made, factor, model=model))
    verdict = made.verdict()
    assert verdict.status == status
    if status == "meets":
        bending = checks(verdict, "Pm+Pb", part="shell")
        assert [(c.settled_by, c.utilisation) for c in bending] == [
            ("collapse", pytest.approx(1.2))
        ] * 2
        assert verdict.utilisation == pytest.approx(1.5 / 1.7)


@pytest.mark.parametrize(
    ("place", "stress"),
    [
        ("shell wall", lambda share: Stress(100 * share)),
        ("shell junction", lambda share: Stress(150 * share)),
        # The membrane stresses sum to 400 MPa. The bending would add 130 to that.
        ("shell junction", lambda share: Stress(40, 130, all_round=(400 * share - 40) / 3)),
    ],
    ids=["Pm", "PL", "sum of principal stresses"],
)
def test_a_passed_collapse_leaves_the_limits_on_membrane_stress(place, stress, side):
    share, status = side
    made = findings(study(**LIMIT), Mesh({place: stress(share)}))
    made.checks.append(limit_of(made, 1.7, model="solid_3d"))
    assert made.verdict().status == ("meets" if status == "passed" else "fails")


def test_a_cylinder_that_stays_elastic_in_a_yielding_history_leaves_it_open():
    elastic = {"channel": WALL | {"material": STEEL}}
    assert after_history(Ending.COMPLETE, **elastic) == ("not_assessed", "incomplete")
    assert after_history(Ending.COMPLETE, **elastic, material=STEEL | CREEP) == ("passed", "meets")


def test_a_history_or_a_limit_that_no_model_ran_is_not_assessed():
    for asking in (HISTORY, LIMIT):
        verdict = findings(
            study(models=["uhx"], plate={"corrosion_tube_side": 1}, **asking)
        ).verdict()
        assert (one(verdict, "collapse", condition="corroded").status, verdict.status) == (
            "not_assessed",
            "incomplete",
        )
