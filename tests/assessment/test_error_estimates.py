"""The estimates of discretisation error, against the manual's formulas worked by hand."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from judging import Mesh, Stress, findings, model_stresses, study

from fe_tubesheet import LoadCase
from fe_tubesheet.analyses.vessel.estimates import Estimator, least_of_hot_spot
from fe_tubesheet.analyses.vessel.stresses import Deflection, OutlineStudy
from fe_tubesheet.model.methods import MeshModel
from fe_tubesheet.parts.lines import Roughness, Section

SECTIONS = np.arange(7)  # three of the zone, and then the junction and the wall of each cylinder
WALL = 4  # the channel's


@cache
def inputs():
    return findings(study()).inputs


def solved(model=MeshModel.SOLID, refinement=1.0, **mesh):
    stresses = model_stresses(inputs(), model, Mesh(**mesh), "new")
    return replace(stresses, refinement=refinement)


def with_case(mesh, **changes):
    return replace(mesh, cases=(replace(mesh.cases[0], **changes),))


def floors(stresses):
    same = np.full(len(SECTIONS), 100.0)
    return Estimator.of(stresses, 0).stress_errors(same, same, SECTIONS).tolist()


def test_there_is_no_estimate_without_a_second_mesh():
    assert Estimator.of(solved(change=None), 0) is None


@pytest.mark.parametrize(("refinement", "expected"), [(1, [4, 3]), (0.5, [8, 6])])
def test_the_error_is_the_change_and_twice_that_if_the_second_mesh_is_finer(refinement, expected):
    errors = Estimator.of(solved(refinement=refinement), 0).stress_errors
    assert errors(np.array([100, -50]), np.array([104, -53])) == pytest.approx(expected)


def test_meshes_with_unlike_places_are_compared_by_their_largest_values():
    errors = Estimator.of(solved(), 0).stress_errors
    assert errors(np.array([100, 50]), np.array([110, 3, 7])) == pytest.approx([10, 5])
    assert errors(np.zeros(2), np.ones(3)).tolist() == [0, 0]


def test_a_floor_falls_with_the_refinement():
    errors, same = Estimator.of(solved(refinement=2), 0).stress_errors, np.array([-100.0])
    assert errors(same, same) == pytest.approx([0.15])
    assert errors(same, same, floor=0.02) == pytest.approx([1])


@pytest.mark.parametrize(
    ("model", "percent"),
    [(MeshModel.SOLID, [0.3, 3, 6, 8]), (MeshModel.RECOVERED_PLATE, [0.3, 1, 1, 1])],
)
def test_a_line_near_a_corner_has_a_higher_floor(model, percent):
    stresses = solved(model, refinement=2)
    lines = tuple(Section("line", roughness=roughness) for roughness in Roughness)
    stresses = replace(stresses, mesh=replace(stresses.mesh, lines=lines))
    assert floors(stresses) == pytest.approx(np.divide([0.3, 0.3, 0.3, *percent], 2))


def test_a_peak_has_a_floor_of_its_own():
    models = MeshModel.SOLID, MeshModel.RECOVERED_PLATE
    assert [least_of_hot_spot(model) for model in models] == [0.025, 0.01]


def test_no_error_is_under_a_quarter_of_the_change_in_strain_energy():
    stresses = solved()
    state = stresses.second_mesh.cases[0].primary
    state = replace(state, solution=replace(state.solution, energy=0.92))
    stresses = replace(stresses, second_mesh=with_case(stresses.second_mesh, primary=state))
    assert floors(stresses) == pytest.approx([2] * 7)


PASSES = LoadCase(name="case", pass_temperatures={"in": 100, "out": 50})
TRANSIENT = LoadCase(name="case", tube_side_temperature=[(0, 20), (1, 100)], times=[1])


def test_unequal_passes_raise_the_floor_of_lines_only():
    stresses = solved(refinement=2)
    stresses = replace(stresses, mesh=with_case(stresses.mesh, case=PASSES))
    assert floors(stresses) == pytest.approx([0.15] * 3 + [4] * 4)


def plate(deflection=0.0, **stress):
    """Returns a mesh of an outline study, with that stress on every line."""
    on_lines = {line.name: Stress(**stress) for line in solved().mesh.lines}
    return solved(deflection=deflection, stress=on_lines).mesh


def deflection_error(first, second, outline=None, refinement=1.0, case=None):
    stresses = solved(refinement=refinement)
    if outline:
        stresses = replace(stresses, outline=OutlineStudy(*map(plate, outline)))
    if case:
        stresses = replace(stresses, mesh=with_case(stresses.mesh, case=case))
    values = (Deflection(0.0, value, 0.0, {}) for value in (first, second))
    return Estimator.of(stresses, 0).deflection_error(*values, lambda found: found.from_bore)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_deflection_has_the_change_as_its_error(sign):
    assert deflection_error(10 * sign, 9 * sign) == pytest.approx(1)
    assert deflection_error(10 * sign, 9 * sign, refinement=0.5) == pytest.approx(2)
    assert deflection_error(10 * sign, 10 * sign) == pytest.approx(0.03)


@pytest.mark.parametrize("sign", [1, -1])
def test_an_outline_study_sharpens_the_error_of_a_deflection(sign):
    def error(second, outline, **options):
        return deflection_error(10 * sign, second * sign, [sign * w for w in outline], **options)

    # The plate is 0.1 mm short of the fine one, and explains 0.8 mm of the change of 1 mm.
    assert error(9, (11.2, 12, 12.1)) == pytest.approx(1.65 * 0.1 + 0.6 * 0.2)
    # If it explains everything, the floor is the change, kept between 0.1% and 0.6%.
    assert error(9, (11, 12, 12), refinement=2) == pytest.approx(0.06 / 2)
    assert error(9.96, (11.96, 12, 12)) == pytest.approx(0.04)
    assert error(10, (12, 12, 12)) == pytest.approx(0.01)
    for case in (PASSES, TRANSIENT):
        assert error(9, (11, 12, 12), case=case) == pytest.approx(1)


def shares(coarse, same, fine, change_line=None):
    stresses = solved()
    meshes = [plate(**stress) for stress in (coarse, same, fine)]
    if change_line:
        stresses, meshes = change_line(stresses, meshes)
    return Estimator.of(replace(stresses, outline=OutlineStudy(*meshes)), 0)


@pytest.mark.parametrize(("fine", "share"), [(102, 0.33), (98, 0.33), (100, 0.1), (120, 1)])
def test_a_cylinders_line_keeps_the_share_of_its_change_that_the_outline_leaves(fine, share):
    estimator = shares({"pm": 90}, {"pm": 100}, {"pm": fine})
    errors = estimator.stress_errors(np.full(7, 100), np.full(7, 80), SECTIONS)
    assert errors == pytest.approx([20] * 3 + [20 * share] * 4)


def test_a_line_keeps_its_whole_change_if_the_outline_cannot_speak_for_it():
    def as_users(stresses, meshes):
        lines = tuple(replace(line, from_user=True) for line in stresses.mesh.lines)
        changed = [replace(mesh, lines=lines) for mesh in (stresses.mesh, *meshes)]
        return replace(stresses, mesh=changed[0]), changed[1:]

    def lost_in_one(stresses, meshes):
        return stresses, [*meshes[:2], replace(meshes[2], lines=())]

    for change in (as_users, lost_in_one):
        estimator = shares({"pm": 90}, {"pm": 100}, {"pm": 100}, change)
        assert estimator.share_of_change[WALL] == 1
    assert shares({"pm": 1}, {"pm": 1}, {"pm": 1.1}).share_of_change[WALL] == 1  # nothing changed


def test_the_worse_of_the_primary_and_the_total_stress_sets_the_share():
    def heated(total):
        mesh = plate(pm=100)
        return with_case(mesh, totals=plate(pm=total).cases[0].totals)

    outline = OutlineStudy(heated(190), heated(200), heated(204))
    estimator = Estimator.of(replace(solved(), outline=outline), 0)
    assert estimator.share_of_change[WALL] == pytest.approx(1.65 * 4 / 10)
