"""The shell's pressure on the edge and the head of a floating tubesheet."""

import pytest
from judging import FLOATING, FREE_REAR, WALL, study

from fe_tubesheet import load_study
from fe_tubesheet.assessment.checks import Name, Need, compared
from fe_tubesheet.assessment.modes import floating_head
from fe_tubesheet.study.kinds.tubesheet.sheet_inputs import inputs_by_sheet


def rear_sheet(*cases, **changes):
    tables = study(*cases, **FLOATING | changes)
    return inputs_by_sheet(load_study(tables).points[0].inputs)["rear"]


@pytest.mark.parametrize("pressure", [0.1, -0.1])
@pytest.mark.parametrize(("value", "status"), [(99.7, "passed"), (99.8, "too_close")])
def test_pressure_or_vacuum_on_the_edge_adds_to_an_exact_stress(pressure, value, status):
    """0.1 MPa on ligaments of 12 mm in 30 is 0.25 MPa."""
    rear = rear_sheet({"shell_side_pressure": pressure})
    check = compared(Need(Name.PM, "plate"), "solid_3d", "rim", value, 100, 0.0)
    elastic = floating_head.with_edge_pressure(check, rear, rear.cases[0])
    plastic = floating_head.with_edge_pressure_at_limit(check, rear, rear.cases[0], 100)
    assert (elastic.status, plastic.status) == (status, status)


@pytest.mark.parametrize("need", [Need(Name.RANGE, "plate"), Need(Name.PM, "channel")])
def test_the_edges_pressure_counts_only_in_the_plates_primary_stress(need):
    rear = rear_sheet({"shell_side_pressure": 2})
    check = compared(need, "solid_3d", "rim", 99, 100, 0.0)
    assert floating_head.with_edge_pressure(check, rear, rear.cases[0]).status == "passed"


@pytest.mark.parametrize(("pressure", "places"), [(1, ["at its head"]), (0, [])])
def test_one_case_with_shell_pressure_leaves_a_welded_head_open(pressure, places):
    rear = rear_sheet(
        {"name": "tubes", "tube_side_pressure": 1},
        {"name": "both", "tube_side_pressure": 2, "shell_side_pressure": pressure},
        rear=FREE_REAR | {"channel": WALL},
    )
    assert [check.place for check in floating_head.floating_sheet_checks(rear)] == places
