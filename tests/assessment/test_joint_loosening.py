"""An expanded joint loosens if its hole outgrows its tube by a strain of over 2e-5.

The joints are assembled at 20 °C, so a difference in expansion of 1e-5 /K allows 2 K.
"""

import pytest
from judging import METAL, STEEL, U_TUBE, findings, study

from fe_tubesheet.assessment.basis.allowables import Allowables
from fe_tubesheet.assessment.basis.load_cases import listed_cases
from fe_tubesheet.assessment.basis.loosening import loosening
from fe_tubesheet.model.loading.loads import LoadCase

FAST = STEEL | {"expansion": 2e-5}


def reason(plate=FAST, tubes=STEEL, design_temperature=None, **case):
    tables = study(material=plate, tubes=U_TUBE["tubes"] | {"material": tubes})
    (assessed,) = listed_cases([LoadCase(name="case", **case)], design_temperature)
    return loosening(Allowables.of(findings(tables).inputs.sheet, assessed))


@pytest.mark.parametrize(("hot_face", "loosens"), [(21.9, False), (22.1, True)])
@pytest.mark.parametrize("kind", ["operating", "test"])
def test_the_hotter_face_loosens_a_joint(kind, hot_face, loosens):
    assert bool(reason(type=kind, plate_temperature=[20, hot_face])) == loosens


@pytest.mark.parametrize(
    ("face", "loosens"), [(17.9, True), (18.1, False), (21.9, False), (22.1, True)]
)
def test_with_an_unknown_expansion_either_heat_or_cold_may_loosen_a_joint(face, loosens):
    assert bool(reason(tubes=METAL, type="operating", plate_temperature=[20, face])) == loosens


@pytest.mark.parametrize(
    ("case", "loosens"),
    [
        ({"type": "design", "plate_temperature": 20}, True),
        ({"type": "operating", "plate_temperature": 20}, False),
        ({"type": "operating"}, True),
        ({"type": "test"}, False),
    ],
)
def test_the_design_temperature_counts_in_design_and_in_operation_with_no_other(case, loosens):
    assert bool(reason(design_temperature=300, **case)) == loosens


def test_a_table_of_expansion_for_either_metal_needs_a_temperature():
    tabled = STEEL | {"by_temperature": {"temperature": [20, 400], "expansion": [1e-5, 2e-5]}}
    assert "Give design.temperature" in reason(tabled, STEEL)
    assert "Give design.temperature" in reason(STEEL, tabled)
    assert reason(STEEL | {"design_stress": 90}, STEEL) is None
