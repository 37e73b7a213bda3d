"""A solution's fields, on the model and on the whole plate."""

import dataclasses
import math

import numpy as np
import pytest
from samples import COOLED, PRESSURE, STEEL, TRANSIENT, sheet

import fe_tubesheet as ft

DISC = sheet(channel=None, shell=None, support={"at": "clamped_edge"})


def solved(model, subject=DISC, cases=(PRESSURE,)):
    return ft.solve(ft.mesh(subject, model, refinement=0.6), cases, error_estimate=False)


@pytest.mark.parametrize("model", ["solid_3d", "esp_anisotropic"])
def test_the_whole_plate_has_its_volume_and_turns_its_stresses(model):
    grid = solved(model).to_pyvista(whole=True)
    holes = len(DISC.holes) * 18**2 if model == "solid_3d" else 0
    volumes = grid.compute_cell_sizes()["Volume"]
    assert volumes.min() > 0
    assert volumes.sum() == pytest.approx(math.pi / 4 * (330**2 - holes) * 60, rel=0.01)

    # Far from the holes the plate is axisymmetric: it moves along the radius, with no hoop shear.
    x, y, _ = grid.points.T
    rim = (np.hypot(x, y) > 130) & (np.hypot(x, y) < 150)
    angle, (xx, yy, _, xy, _, _) = np.arctan2(y, x)[rim], grid["stress"][rim].T
    hoop_shear = (yy - xx) / 2 * np.sin(2 * angle) + xy * np.cos(2 * angle)
    assert abs(hoop_shear).max() < 0.02 * abs(xx).max()
    along_x, along_y, _ = grid["displacement"][rim].T
    assert abs(along_y * np.cos(angle) - along_x * np.sin(angle)).max() < 0.02 * abs(along_x).max()


def test_a_solution_cannot_be_changed_through_its_fields_or_its_grid():
    solution = solved("esp_anisotropic")
    before = solution["pressure"].fields["stress"].copy()
    solution.to_pyvista()["stress"][:] = 0
    with pytest.raises(ValueError, match="read-only"):
        solution["pressure"].fields["stress"][:] = 0
    with pytest.raises(dataclasses.FrozenInstanceError):
        solution.mesh = None
    assert (solution.fields["pressure"]["stress"] == before).all()
    assert before.any()


def test_a_transient_has_a_field_at_each_listed_time():
    cooled = solved("esp_anisotropic", sheet(**TRANSIENT), [ft.LoadCase(**COOLED)])["cooled"]
    assert cooled.times == pytest.approx([20 / 3600, 60 / 3600])
    early, late = (cooled.at(time).fields["temperature"].mean() for time in cooled.times)
    assert 20 < late < early < 120
    with pytest.raises(ft.InputError, match="has the times"):
        cooled.at(1)


def test_a_solution_is_linearised_as_its_grid_is():
    solution, line = solved("solid_3d"), (140, 0, 0, 140, 0, 60)
    (section,) = ft.linearize(solution, lines=[line])
    (turned,) = ft.linearize(solution.to_pyvista(whole=True), lines=[(-140, 0, 0, -140, 0, 60)])
    assert turned.pm_pb == pytest.approx(section.pm_pb, rel=1e-3)


def test_a_cell_gives_its_constants_and_its_table():
    pattern = ft.Pattern(layout="square", pitch=25, ligament_efficiency=0.5)
    cell = ft.solve(ft.mesh(pattern), STEEL)
    assert cell.e_ratio == ft.solve_cell(pattern, STEEL).e_ratio
    assert ft.tabulate([cell]).rows.e_ratio == pytest.approx([cell.e_ratio])
    assert ft.assess(pattern, [cell]).status == "none"
    assert all(cell[name].to_pyvista()["tresca"].max() > 1 for name in cell)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: ft.solve(ft.mesh(DISC)), "one LoadCase or more"),
        (lambda: ft.solve(ft.mesh(DISC), [PRESSURE], backend="ccx"), "backend"),
        (lambda: ft.solve(DISC, [PRESSURE]), "what mesh"),
        (lambda: ft.solve(ft.mesh(DISC.pattern), [PRESSURE]), "unit loads"),
        (lambda: solved("solid_3d", cases=[PRESSURE, ft.LoadCase(name="pressure")]), "both named"),
    ],
)
def test_a_bad_call_says_its_cause(call, words):
    with pytest.raises(ft.InputError, match=words):
        call()
