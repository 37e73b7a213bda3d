"""Numbers in the wrong unit that would raise a limit or lower a load."""

import pytest
from judging import FIXED, WALL, judge, still_open, study, with_growth

from fe_tubesheet import InputError, load_study, run


def test_a_shells_compressive_allowable_in_psi_is_not_taken_for_one_in_mpa():
    def opened(**keys):
        return still_open(judge(with_growth(study(**FIXED, shell=WALL | keys))))

    assert opened(compressive_allowable="13000 psi") == set()
    assert opened(compressive_allowable=13000) == {("material property", "plate")}
    assert opened(buckling_chart=[[1e-4, "1450 psi"], [1e-2, "17000 psi"]]) == set()
    with pytest.raises(InputError, match="buckling_chart reaches B = 17000 MPa"):
        opened(buckling_chart=[[1e-4, 1450], [1e-2, 17000]])


@pytest.mark.parametrize(
    ("typed", "warns"),
    [("1.600 kPag", True), ("1600 kPa", False), ("1.600 MPa", False), ("101.325 kPa", False)],
)
def test_a_point_that_may_mark_thousands_warns(typed, warns):
    results = run(load_study(study({"tube_side_pressure": typed}, models=["tema"])))
    assert any("marks thousands" in warning for warning in results.warnings) == warns
