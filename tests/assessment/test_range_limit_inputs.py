"""The input that the range of P+Q asks for when it has no limit."""

import pytest
from judging import METAL, judge, one, study


@pytest.mark.parametrize(("by_yield", "key"), [(True, "yield_stress"), (False, "design_stress")])
def test_a_range_with_no_limit_names_the_strength_that_sets_it(by_yield, key):
    tables = study(
        {"type": "operating", "plate_temperature": 100},
        material=METAL | {"expansion": 1e-5},
        analysis={"limits": {"range_by_yield": by_yield}},
    )
    check = one(judge(tables), "range of P+Q", part="plate")
    assert check.status == "not_assessed"
    assert f"Give material.{key}." in check.reason
