"""A meshed stress, with its errors, must stay within the share of its limit that is sure."""

import numpy as np
import pytest
from judging import Mesh, Stress, findings, model_stresses, one, study
from test_other_kinds import double

from fe_tubesheet.assessment.checks import Need
from fe_tubesheet.assessment.demands import Demand, Errors, judged
from fe_tubesheet.assessment.evidence.by_mesh import assess_model
from fe_tubesheet.model.methods import MeshModel
from fe_tubesheet.model.vessel.corrosion import Condition
from fe_tubesheet.rules.calculation import Assurance


@pytest.mark.parametrize(("highest", "status"), [(79.9, "passed"), (80.1, "not_assessed")])
@pytest.mark.parametrize(("of_mesh", "total"), [(np.array([5.0]), 8), (None, 3)])
@pytest.mark.parametrize("is_gap", [False, True])
def test_both_errors_count_against_the_share(is_gap, of_mesh, total, highest, status):
    sure = Assurance(0.8, "Give more.", is_gap)
    values, limits = np.array([highest - total]), np.array([100.0])
    demand = Demand("Pm", "plate", ["rim"], values, limits, assurance=sure)
    check = judged(demand, Errors(of_mesh, 3.0), Need("Pm", "plate"), "solid_3d")
    assert (check.status, check.is_gap) == (status, is_gap and status != "passed")


@pytest.mark.parametrize(("stress", "status"), [(87.4, "passed"), (87.6, "not_assessed")])
def test_tubes_of_unknown_restraint_leave_room_for_a_clamped_end(stress, status):
    """Fn is taken as 3.5 and may be 4, so 87.5 of the 100 MPa are sure."""
    verdict, _ = double({"tube_stress_intensity": stress}, tubes={"restraint": None})
    assert one(verdict, "tube stress").status == status


def checked_case(is_closest):
    inputs = findings(study()).inputs
    mesh = Mesh({"ligament 1": Stress(pm=50, pb=50)})
    stresses = model_stresses(inputs, MeshModel.SOLID, mesh, Condition.NEW)
    return assess_model(stresses, inputs.assessed_cases, Condition.NEW, inputs.options, is_closest)[
        0
    ]


def test_a_model_with_every_hole_has_no_shortfall_whether_or_not_it_is_the_closest():
    assert checked_case(False).checks == checked_case(True).checks


def test_each_check_keeps_its_own_demand_beside_its_form_after_collapse():
    case = checked_case(True)
    assert any(check.after_collapse for check in case.checks)
    subjects = [(check.subject.check, check.subject.part) for check in case.checks]
    assert [(demand.check, demand.part) for demand in case.demands] == subjects
