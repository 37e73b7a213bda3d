"""Load cases that a mesh was not solved for, and those of a cycle that deflect it too far."""

from dataclasses import replace

import pytest
from judging import Mesh, model_stresses, study

from fe_tubesheet import load_study
from fe_tubesheet.assessment.evidence.by_cycles import assess_cycles
from fe_tubesheet.assessment.evidence.by_mesh import LARGE_DEFLECTION
from fe_tubesheet.assessment.evidence.unsolved import unsolved_cases
from fe_tubesheet.model.materials.fatigue import LoadCycle
from fe_tubesheet.model.methods import MeshModel
from fe_tubesheet.model.vessel.corrosion import Condition
from fe_tubesheet.study.kinds.tubesheet.sheet_inputs import inputs_by_sheet

CASES = (
    {"name": "cold", "tube_side_pressure": 1},
    {"name": "hot", "type": "operating", "tube_side_pressure": 1, "plate_temperature": 200},
)


def inputs_of():
    return inputs_by_sheet(load_study(study(*CASES)).points[0].inputs)["front"]


@pytest.mark.parametrize(
    ("solutions", "missing"),
    [
        ([{"cold"}, {"cold", "hot"}], []),
        ([{"cold"}, {"hot"}], ["hot"]),
        ([], ["cold", "hot"]),
    ],
)
def test_one_solution_must_have_every_load_case(solutions, missing):
    solved = {"solid_3d": [(Condition.NEW, names) for names in solutions]}
    found = [(c.subject.load_case, c.status) for c in unsolved_cases(inputs_of(), solved)]
    assert found == [(name, "not_assessed") for name in missing]


@pytest.mark.parametrize(("deflection", "is_doubted"), [(24.9, False), (25.1, True)])
def test_one_state_that_deflects_by_over_half_the_thickness_puts_a_cycle_in_doubt(
    deflection, is_doubted
):
    cycle = LoadCycle(name="start", states=["cold", "hot"], count=10)
    inputs = replace(inputs_of(), cycles=(cycle,))
    flat, bent = (
        model_stresses(inputs, MeshModel.SOLID, Mesh(deflection=size), Condition.NEW)
        for size in (0.0, deflection)
    )
    mesh = replace(flat.mesh, cases=(flat.mesh.cases[0], bent.mesh.cases[1]))
    _, checks = assess_cycles(replace(flat, mesh=mesh), inputs, Condition.NEW)
    assert any(check.reason == LARGE_DEFLECTION for check in checks) == is_doubted
