"""The range in which an equivalent plate stands for the real one, from both sides of each bound."""

import math
from types import SimpleNamespace

import pytest
from judging import FIXED, STEEL, findings, study

from fe_tubesheet.analyses.vessel.validity import plate_out_of_range
from fe_tubesheet.model.methods import MeshModel


def reasons(e_ratio=0.4, model=MeshModel.RECOVERED_PLATE, cases=(), **changes):
    sheet = findings(study(*cases, models=["esp_recovered"], **changes)).inputs.sheet
    return " ".join(plate_out_of_range(sheet, SimpleNamespace(e_ratio=e_ratio, nu=0.3), model))


def listed(count, diameter=18):
    """Returns the keys of that many of the 19 holes nearest the axis."""
    grid = [(30 * i + 15 * j, 15 * math.sqrt(3) * j) for i in range(-2, 3) for j in range(-2, 3)]
    holes = sorted(grid, key=lambda centre: math.hypot(*centre))[19 - count : 19]
    drilling = {"holes": [[*centre, diameter] for centre in holes]}
    return {"drilling": drilling, "plate": {"hole_circle_diameter": None}}


def test_an_even_triangular_pattern_is_within_range():
    assert reasons() == reasons(**FIXED) == ""


def test_nineteen_holes_are_the_fewest():
    assert "too few" not in reasons(**listed(19))
    assert "18 holes are too few" in reasons(**listed(18))


def test_holes_of_another_size_or_with_a_step_are_out_of_range():
    assert "nominal pattern, but the holes are 19 mm" in reasons(**listed(19, diameter=19))
    assert "plain holes" in reasons(drilling={"counterbore": {"diameter": 20, "depth": 5}})


def test_a_square_pattern_is_out_of_range_and_more_so_for_rcc_mr():
    square = {"pattern": {"layout": "square", "pitch": 30, "hole_diameter": 18}}
    assert reasons(**square).startswith("The equivalent plate averages a square")
    assert reasons(model=MeshModel.ISOTROPIC_PLATE, **square).startswith("The RCC-MR rule is not")


def test_a_hollow_layout_is_out_of_range_although_it_is_not_lopsided():
    assert "lopsided by 0%, 5% untubed" in reasons(**listed(18))  # one cell of 19 is empty


def test_a_wide_lane_and_unequal_passes_are_out_of_range():
    lanes = {"lanes": [{"width": 60}]}
    assert "far from axisymmetric" in reasons(drilling=lanes)
    assert "passes" not in reasons(drilling=lanes)
    passes = [{"name": "in", "contains": [0, 50]}, {"name": "out", "contains": [0, -50]}]
    films = dict.fromkeys(["tube_face", "shell_face", "holes"], "1000 W/(m^2 K)")
    steel = STEEL | {"conductivity": "40 W/(m K)"}
    case = {"pass_temperatures": {"in": 100, "out": 50}}
    found = reasons(cases=[case], drilling=lanes | {"passes": passes}, films=films, material=steel)
    assert "passes at different temperatures" in found


@pytest.mark.parametrize(("pitches", "is_within"), [(2.01, True), (1.99, False)])
def test_the_bending_of_a_plate_on_its_tubes_must_die_away_over_two_pitches(pitches, is_within):
    # A tube has 32 π mm² of metal and a half length of 1500 mm, in a cell of 450 √3 mm².
    foundation = 200000 * 32 * math.pi / 1500 / (450 * math.sqrt(3))
    rigidity = foundation * (30 * pitches) ** 4 / 4
    e_ratio = rigidity * 12 * (1 - 0.3**2) / 50**3 / 200000
    assert ("dies away" not in reasons(e_ratio, **FIXED)) == is_within
