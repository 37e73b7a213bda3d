"""The stresses, strengths and errors that the checks of ratcheting take from a cycle."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from judging import METAL, STEEL, Mesh, Stress, checks, judge, model_stresses, one, study

from fe_tubesheet import load_study
from fe_tubesheet.assessment.basis.allowables import Allowables
from fe_tubesheet.assessment.checks import Name
from fe_tubesheet.assessment.life.cycles import History
from fe_tubesheet.assessment.modes import ratcheting
from fe_tubesheet.model.materials.fatigue import NO_LOAD
from fe_tubesheet.model.methods import MeshModel
from fe_tubesheet.model.vessel.corrosion import Condition
from fe_tubesheet.study.kinds.tubesheet.sheet_inputs import inputs_by_sheet

COLD = {"name": "cold", "type": "operating", "plate_temperature": 20}
HOT = {"name": "hot", "type": "operating", "plate_temperature": 400}
TABLE = {"temperature": [20, 400], "design_stress": [100, 50], "yield_stress": [200, 100]}
SOFTENING = METAL | {"expansion": 1e-5, "by_temperature": TABLE}


def cycled(**changes):
    cycle = {"name": "start", "states": [NO_LOAD, "cold", "hot"], "count": 10}
    return study(COLD, HOT, cycle=[cycle], **changes)


def solved(stress, **changes):
    """Returns the inputs, and a solid model's stresses, history and allowables."""
    inputs = inputs_by_sheet(load_study(cycled(**changes)).points[0].inputs)["front"]
    stresses = model_stresses(inputs, MeshModel.SOLID, Mesh(stress), Condition.NEW)
    allowables = {
        case.case.name: Allowables.of(inputs.sheet, case) for case in inputs.assessed_cases
    }
    return inputs, stresses, History.of(stresses.mesh, inputs.cycles), allowables


def stresses_in(part, stress, **changes):
    inputs, _, history, _ = solved(stress, **changes)
    by_part = ratcheting.ratchet_stresses(history, inputs.options)
    return next(found for found in by_part if found.sections.part == part)


def test_each_section_has_the_largest_primary_stress_of_the_cycle():
    stress = {
        ("cold", "ligament 1"): Stress(pm=60, pb=10),
        ("hot", "ligament 1"): Stress(pm=20, pb=70),
        ("hot", "ligament 2"): Stress(pm=30, pb=5),
    }
    found = stresses_in("plate", stress)
    assert found.pm[:2] == pytest.approx([60, 30])
    assert found.pm_pb[:2] == pytest.approx([90, 35])


@pytest.mark.parametrize(("category", "at_junction"), [("primary", 90), ("secondary", 40)])
def test_only_a_junctions_bending_may_be_secondary(category, at_junction):
    stress = dict.fromkeys(("shell junction", "shell wall"), Stress(pm=40, pb=50))
    found = stresses_in("shell", stress, analysis={"junction_bending": category})
    assert found.pm_pb == pytest.approx([at_junction, 90])


def test_the_limits_are_those_of_the_hottest_state():
    inputs, _, history, allowables = solved({}, material=SOFTENING)
    demands = ratcheting.ratchet_demands(history, allowables, inputs.options)
    limits = {demand.check: demand.limits[0] for demand in demands if demand.part == "plate"}
    assert limits == pytest.approx({Name.RATCHET: 100, Name.EFFICIENCY: 50})


@pytest.mark.parametrize(
    ("is_transient", "needed"), [(False, 150 + 195 / 4), (True, 150 + 195 / 0.75 / 5.2)]
)
def test_a_transient_must_also_meet_the_parabolic_line(is_transient, needed):
    """At X near 0.75, the linear limit is Y = 4 (1 - X) and the parabolic one 5.2 (1 - X)."""
    inputs, _, history, allowables = solved({"ligament 1": Stress(pm=150, heat_bending=195)})
    if is_transient:
        history = replace(history, visits=(*history.visits, history.visits[-1]))
    bree = next(ratcheting.ratchet_demands(history, allowables, inputs.options))
    assert bree.values[0] == pytest.approx(needed)


# Bree's limit needs a yield stress of 148 + 200 / 4 = 198 MPa, and the steel has 200 MPa.
NEAR_LIMIT = {"ligament 1": Stress(pm=148, heat_bending=200)}


def constant_error(error):
    return SimpleNamespace(stress_errors=lambda values, *_: np.full_like(values, error))


@pytest.mark.parametrize(
    ("errors", "is_closest", "status"),
    [
        ((0.5, 1.9), True, "passed"),
        ((0.5, 1.9), False, "passed"),
        ((0.5, 2.1), True, "too_close"),
    ],
)
def test_the_largest_error_of_the_cycles_cases_counts(errors, is_closest, status):
    inputs, stresses, history, allowables = solved(NEAR_LIMIT, material=STEEL)
    model = SimpleNamespace(
        stresses=stresses,
        history=history,
        second=history,
        allowables=allowables,
        is_closest=is_closest,
        estimators=[constant_error(error) for error in errors],
    )
    bree = next(iter(ratcheting.MODE.of_cycles(inputs, model, Condition.NEW)))
    assert (bree.status, bree.error) == (status, pytest.approx(max(errors) / 198))


def test_an_equivalent_plate_alone_needs_a_margin_for_its_own_error():
    verdict = judge(cycled(models=["esp_anisotropic"]), Mesh(NEAR_LIMIT))
    check = one(verdict, Name.RATCHET, part="plate")
    assert check.status == "too_close"
    assert "equivalent plate's own error" in check.reason


@pytest.mark.parametrize("name", [Name.RATCHET, Name.EFFICIENCY])
def test_a_heated_cycle_with_no_mesh_leaves_ratcheting_open(name):
    verdict = judge(cycled(models=["uhx"]))
    assert [check.status for check in checks(verdict, name, part="plate")] == ["not_assessed"]
