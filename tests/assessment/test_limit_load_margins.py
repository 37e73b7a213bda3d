"""The margins that a limit load must leave, and the elastic checks that it settles."""

from dataclasses import replace

import pytest
from judging import FLOATING, findings, study

from fe_tubesheet import load_study
from fe_tubesheet.analyses.vessel.plastic.strengths import LimitLoad
from fe_tubesheet.assessment.basis.allowables import Allowables
from fe_tubesheet.assessment.basis.flow_strengths import design_strengths
from fe_tubesheet.assessment.checks import Name, Need, Status, compared
from fe_tubesheet.assessment.modes import collapse, floating_head
from fe_tubesheet.study.kinds.tubesheet.sheet_inputs import inputs_by_sheet

COLLAPSE = Need(Name.COLLAPSE, "plate", "case")
BENDING = Need(Name.PM_PB, "plate", "case")


def against_100(value, error, need=COLLAPSE, model="solid_3d"):
    return compared(need, model, "rim", value, 100, error)


@pytest.mark.parametrize("error", [1.0, 1.5])
def test_a_factor_with_an_error_as_large_as_itself_cannot_pass(error):
    check = collapse.against_factor(COLLAPSE, "solid_3d", "rim", 1.5, 2, error)
    assert check.status == "too_close"


@pytest.mark.parametrize(
    ("value", "remedy"), [(97, "Use solid_3d."), (99.5, "Raise mesh.refinement.")]
)
def test_a_narrow_margin_names_the_error_that_it_is_within(value, remedy):
    check = collapse.with_smearing(against_100(value, 0.01), 0.05, False)
    assert (check.status, check.error) == ("too_close", pytest.approx(0.06))
    assert check.reason.endswith(remedy)


def test_an_open_or_unestimated_limit_gets_no_allowance_for_smearing():
    lacking = against_100(97, 0.01).downgraded_if("No strength.", Status.NOT_ASSESSED)
    for check in (lacking, against_100(102, None)):
        assert collapse.with_smearing(check, 0.05, False) == check


def test_a_collapse_is_placed_where_most_of_the_flow_is():
    inputs = findings(study(analysis={"limit_pressure": True})).inputs
    allowables = Allowables.of(inputs.sheet, inputs.assessed_cases[0])
    strengths = design_strengths(allowables, inputs.options.limits)
    found = LimitLoad("solid_3d", inputs.cases[0], 2, 0.01, (), {"shell": 0.2, "rim": 0.8})
    check = collapse.limit_check(inputs.sheet, found, strengths, 1.5, inputs.conditions[0])
    assert check.place == "rim"


@pytest.mark.parametrize(
    ("plastic", "elastic", "status"),
    [
        ("solid_3d", "hybrid_3d", "waived"),
        ("hybrid_3d", "hybrid_3d", "waived"),
        ("hybrid_3d", "solid_3d", "failed"),
        ("solid_3d", "uhx", "failed"),
    ],
)
def test_a_limit_analysis_settles_only_meshes_whose_geometry_it_has(plastic, elastic, status):
    passed = replace(against_100(80, 0.01, model=plastic), settles_bending=True)
    bending = against_100(120, 0.01, BENDING, elastic)
    assert collapse.with_bending_settled([passed, bending], True)[1].status == status


def floating_sheet(end):
    tables = study({"shell_side_pressure": 2}, **FLOATING)
    return inputs_by_sheet(load_study(tables).points[0].inputs)[end]


@pytest.mark.parametrize(
    ("end", "value", "status"),
    [
        ("rear", 86, "passed"),
        ("rear", 87, "too_close"),
        ("front", 87, "passed"),
        ("rear", 120, "failed"),
    ],
)
def test_an_immersed_edges_pressure_adds_to_the_error_estimate(end, value, status):
    """2 MPa on ligaments of 12 mm in 30 is 5 MPa. With a 10% error, 95 / 1.1 = 86.4 is the most."""
    inputs = floating_sheet(end)
    (case,) = inputs.cases
    elastic = floating_head.with_edge_pressure(against_100(value, 0.1, BENDING), inputs, case)
    plastic = floating_head.with_edge_pressure_at_limit(against_100(value, 0.1), inputs, case, 100)
    assert (elastic.status, plastic.status) == (status, status)
