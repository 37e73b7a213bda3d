"""No model assesses a cladding's fatigue, so a clad plate under cycles is left open."""

from types import SimpleNamespace

import pytest
from judging import STEEL, findings, study

from fe_tubesheet.assessment.modes.fatigue import IN_CLADDING
from fe_tubesheet.model.vessel.corrosion import Condition


@pytest.mark.parametrize("is_clad", [True, False])
@pytest.mark.parametrize("cycles", [("start-up",), ()])
def test_a_cladding_needs_a_fatigue_check_only_under_cycles(cycles, is_clad):
    plate = {"cladding": {"thickness": 3, "material": STEEL}} if is_clad else {}
    inputs = SimpleNamespace(sheet=findings(study(plate=plate)).inputs.sheet, cycles=cycles)
    needs = [need.check for need in IN_CLADDING.cycle_needs(inputs, Condition.NEW)]
    assert needs == (["fatigue of the cladding"] if cycles and is_clad else [])
