"""First yield and reversed plasticity at a surface, and the check of a shakedown factor."""

import math

import pytest
from judging import Mesh, Stress, model_stresses, study

from fe_tubesheet import load_study
from fe_tubesheet.analyses.vessel.plastic.shakedown import Shares
from fe_tubesheet.analyses.vessel.plastic.strengths import STRUTS, Strengths
from fe_tubesheet.assessment.basis.flow_strengths import FlowStrengths
from fe_tubesheet.assessment.basis.plate_error import outer_band_shortfall
from fe_tubesheet.assessment.life.cycles import History
from fe_tubesheet.assessment.modes import shakedown
from fe_tubesheet.assessment.modes.shakedown import Mechanism, ShakedownFactor
from fe_tubesheet.model.materials.fatigue import NO_LOAD, LoadCycle
from fe_tubesheet.model.methods import MeshModel
from fe_tubesheet.model.vessel.corrosion import Condition
from fe_tubesheet.study.kinds.tubesheet.sheet_inputs import inputs_by_sheet

YIELD = Strengths({"plate": 200, "channel": 200, "shell": 100}, 1.0)


@pytest.fixture(scope="module")
def inputs():
    return inputs_by_sheet(load_study(study()).points[0].inputs)["front"]


@pytest.mark.parametrize(
    ("peaks", "first_yield", "reversal", "place"),
    [
        ({"ligament 2": 100}, 2, 4, "ligament 2"),
        ({"ligament 1": 100, "ligament 2": 40, "shell wall": 20}, 2, 4, "ligament 1"),
        ({"ligament 1": 100, "shell wall": 80}, 1.25, 2.5, "shell wall"),
        ({}, math.inf, math.inf, None),
    ],
)
def test_a_load_from_zero_reverses_at_twice_first_yield(
    inputs, peaks, first_yield, reversal, place
):
    mesh = Mesh({name: Stress(peak=peak) for name, peak in peaks.items()})
    stresses = model_stresses(inputs, MeshModel.SOLID, mesh, Condition.NEW)
    cycle = LoadCycle(name="start", states=[NO_LOAD, "case"], count=10)
    history = History.of(stresses.mesh, [cycle])
    found = shakedown.surface_limits(history, FlowStrengths(YIELD), Shares())
    assert (found.first_yield, found.reversal) == pytest.approx((first_yield, reversal), rel=1e-3)
    assert found.place == place


def test_an_equivalent_plates_margin_includes_its_outermost_holes(inputs):
    sheet = inputs.sheet
    margin = shakedown.smearing(sheet, MeshModel("esp_anisotropic"))
    assert margin == pytest.approx(0.05 + outer_band_shortfall(sheet))
    assert shakedown.smearing(sheet, MeshModel.HYBRID) == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("mechanism", "factor", "status", "may_be_waived"),
    [
        (Mechanism.REVERSED, 1.01, "passed", False),
        (Mechanism.REVERSED, 0.99, "failed", True),
        (Mechanism.RATCHETING, 1.01, "passed", False),
        (Mechanism.RATCHETING, 0.99, "failed", False),
    ],
)
def test_a_factor_of_one_is_needed_and_only_reversal_is_called_local(
    mechanism, factor, status, may_be_waived
):
    found = ShakedownFactor("solid_3d", "start", factor, 0.0, mechanism, "rim")
    check = shakedown.shakedown_check(found, FlowStrengths(YIELD), Condition.NEW)
    assert (check.status, shakedown.LOCAL in check.note) == (status, may_be_waived)


@pytest.mark.parametrize(
    ("part", "status"), [("rim", "failed"), (next(iter(STRUTS)), "not_assessed")]
)
def test_ratcheting_in_a_part_that_may_be_stronger_is_not_a_failure(part, status):
    strengths = FlowStrengths(YIELD, floors=("Give tubes.material.yield_stress.",))
    found = ShakedownFactor(
        "solid_3d", "start", 0.9, 0.0, Mechanism.RATCHETING, part, flow={part: 1.0}
    )
    assert shakedown.shakedown_check(found, strengths, Condition.NEW).status == status
