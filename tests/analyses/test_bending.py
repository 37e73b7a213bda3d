import numpy as np
import pytest
from samples import STEEL, STUDIES, solved

from fe_tubesheet import Pattern, solve_bending_cell, solve_cell
from fe_tubesheet.analyses import accuracy
from fe_tubesheet.rules.papers import soler_hill

LANES = {"repeat": [1, 4], "omit": [[1, 1]]}


def pattern(**keys):
    return Pattern(**{"pitch": 25, "ligament_efficiency": 0.3} | keys)


def bent(**keys):
    return solve_bending_cell(pattern(**keys), STEEL, 20, error_estimate=False).stiffness


def stretched(**keys):
    return solve_cell(pattern(**keys), STEEL, refinement=0.4, error_estimate=False).stiffness


@pytest.mark.parametrize(
    ("keys", "solidity"),
    [
        ({"layout": "diagonal", "angle": 38}, soler_hill.diagonal_solidity(0.3, 38)),
        ({"layout": "rectangular", "row_pitch": 40}, soler_hill.rectangular_solidity(0.3, 1.6)),
        (LANES, 1 - 3 * np.pi * 0.7**2 / (16 * np.sin(np.pi / 3))),
    ],
)
def test_solidity_is_the_papers(keys, solidity):
    assert pattern(**keys).solidity == pytest.approx(solidity)


@pytest.mark.parametrize("stiffness", [bent, stretched])
def test_one_array_has_one_stiffness_however_it_is_described(stiffness):
    np.testing.assert_allclose(stiffness(layout="diagonal", angle=60), stiffness(), atol=1e-6)
    # Without every second place along its rows, a square array is a rectangular one.
    halved = stiffness(layout="square", repeat=[1, 2], omit=[[1, 2]])
    np.testing.assert_allclose(
        halved, stiffness(layout="rectangular", row_pitch=50), rtol=3e-3, atol=1e-6
    )


@pytest.mark.parametrize("stiffness", [bent, stretched])
def test_lanes_with_no_mirror_along_x_are_the_straight_ones_turned(stiffness):
    slanted, straight = (
        stiffness(repeat=[2, 1], omit=[[1, 1]]),
        stiffness(repeat=[1, 2], omit=[[1, 1]]),
    )
    c, s = 0.5, np.sqrt(0.75)
    turn = np.array(
        [[c * c, s * s, c * s], [s * s, c * c, -c * s], [-2 * c * s, 2 * c * s, c * c - s * s]]
    )
    assert abs(slanted[0, 2]) > 0.01
    np.testing.assert_allclose(slanted, turn.T @ straight @ turn, atol=1e-5)


def test_holes_that_touch_are_named():
    with pytest.raises(ValueError, match=r"the holes at \(0, 0\) and \(0, 12.94\) touch"):
        pattern(layout="diagonal", angle=15)


def test_bending_needs_a_thickness(command):
    status, _, err = command(
        "check", STUDIES / "bending_sweep.toml", "--set=sweep={}", "--set=pattern.hole_diameter=5"
    )
    assert (status, '"bending" needs plate.thickness' in err) == (2, True)


def test_the_undrilled_specimen_is_a_beam():
    (row,) = solved(
        "bend_tests",
        pattern={"layout": "rotated_triangular", "pitch": "1 in", "hole_diameter": "0.375 in"},
    ).rows
    rigidity = 30e6 * 0.006894757 * 25.4 * 6.35**3 / 12
    assert row["deflection_undrilled"] == pytest.approx(
        row["span"] ** 3 / (48 * rigidity), rel=2e-3
    )
    assert row["gap_anticlastic"] == pytest.approx(
        row["e_ratio"] * (1 - 0.91 / (1 - row["nu_eff"] ** 2)), abs=2e-3
    )


def test_a_strip_at_its_required_thickness_is_just_used_up():
    (first,) = solved("condenser_strip", constants="soler_hill").rows
    (second,) = solved(
        "condenser_strip", constants="soler_hill", plate__thickness=first["required_thickness"]
    ).rows
    assert second["ligament_stress"] == pytest.approx(1.5 * 12500 * 0.006894757, rel=1e-3)


def test_a_solid_strips_required_thickness_is_a_beams():
    """Pinned at both ends of twice its width, so M = p w²/2 and 6 M/t² = 1.5 S."""
    beam = {"zone": [{"name": "solid", "width": 300}], "edge": {"support": "pinned"}}
    case = {"name": "pressure", "tube_side_pressure": 0.2}
    (row,) = solved("condenser_strip", **beam, load_case=[case]).rows
    allowed = 1.5 * 12500 * 0.006894757
    assert row["required_thickness"] == pytest.approx((3 * 0.2 * 300**2 / allowed) ** 0.5, 1e-5)


def test_a_solid_rim_carries_the_edges_load_by_statics():
    case = {"name": "edge", "edge_force": 10, "edge_moment": 100, "tube_side_pressure": 0.1}
    profile = solved("condenser_strip", constants="soler_hill", edge={}, load_case=[case]).lists[
        "profile"
    ]
    x, moment = np.transpose([[r["x"], r["moment"]] for r in profile if r["zone"] == "rim"])
    np.testing.assert_allclose(moment, 100 - 10 * x - 0.1 * x**2 / 2, atol=1e-3)


def test_a_strip_warns_of_an_estimate_over_the_limit(monkeypatch):
    coarse = {"analysis__error_estimate": True, "mesh__refinement": 0.1, "constants": "soler_hill"}
    assert "estimated error" not in str(solved("condenser_strip", **coarse).warnings)
    monkeypatch.setattr(accuracy, "LARGE_ERROR", 1e-5)  # no mesh of this strip is 5% off
    assert "estimated error" in str(solved("condenser_strip", **coarse).warnings)
