"""What makes a large plate fit: sums of loads, a core's border, packed fields and the time left."""

import logging

import meshio
import numpy as np
import pytest
from samples import PRESSED, sheet

from fe_tubesheet import LoadCase, progress
from fe_tubesheet.analyses.vessel.loads.loading import Action, vessel_load
from fe_tubesheet.analyses.vessel.perforated_plate import sector_vessel
from fe_tubesheet.fem import vtu
from fe_tubesheet.fem.body import ElasticBody, Load
from fe_tubesheet.fem.constraints import Constraints
from fe_tubesheet.fem.elastic import solve_elastic
from fe_tubesheet.fem.elasticity import isotropic
from fe_tubesheet.fem.solvers import tiles
from fe_tubesheet.fem.solvers.independent import independent_loads
from fe_tubesheet.fem.space import Space
from fe_tubesheet.meshing.extrude import extrude
from fe_tubesheet.meshing.sector import SectorSizing
from fe_tubesheet.meshing.session import BILINEAR, Patch, rectangle, weld
from fe_tubesheet.meshing.untangle import untangled
from fe_tubesheet.report.output.terminal import Pace

E, NU = 200e3, 0.3
THIRDS = np.linspace(0, 1, 4)


def test_loads_that_are_sums_of_others_have_their_own_answers():
    """A cube on three mirror planes, under two pressures and heat. Its strain is uniform."""
    mesh = extrude(rectangle(THIRDS, THIRDS), np.array([0, 1.0]))
    space = Space(mesh, "solid")
    body, constraints = ElasticBody.uniform(space, isotropic(E, NU)), Constraints(space)
    for axis in range(3):
        constraints.hold(np.flatnonzero(mesh.points[:, axis] == 0), axis)
    on_x, on_y = (space.pressure(mesh.boundary(mesh.points[:, axis] == 1)) for axis in (0, 1))
    even = np.ones(mesh.elements.shape)
    # The first two nearly cancel in the third. The last two are on a softer body.
    cases = [(0, 0, 0, 1), (5, 5, 0, 1), (5, 5.001, 0, 1), (0, 1, 0, 1), (2, 0, 1e-3, 1)]
    cases += [(0, 0, 1e-3, 1), (7, -3, 2e-3, 1), (5, 5, 0, 0.5), (10, 10, 0, 0.5)]
    loads = [
        Load(x * on_x + y * on_y, heat * even if heat else None, None if soft == 1 else soft * even)
        for x, y, heat, soft in cases
    ]
    found = independent_loads(body, loads)
    assert sum(np.any(load.forces) or load.expansion is not None for load in found.loads) == 4
    assert abs(found.shares).max() < 20
    corner = mesh.points.sum(axis=1).argmax()
    solutions = solve_elastic(body, constraints, iter(loads))
    for (x, y, heat, soft), solution in zip(cases, solutions, strict=True):
        strain = np.array([NU * y - x, NU * x - y, NU * (x + y)]) / (soft * E) + heat
        assert space.nodal(solution.displacement)[corner] == pytest.approx(strain, abs=1e-12)
        stress = np.array([-x, -y, 0, 0, 0, 0])
        assert abs(solution.element_stress - stress).max() < 1e-7
        assert abs(solution.stress(np.arange(2), mesh.gauss_points) - stress).max() < 1e-7


def test_a_hybrids_border_and_halved_tiles_give_the_direct_answer(monkeypatch, caplog):
    vessel = sector_vessel(SectorSizing(sheet(), 0.3, real_rings=1))
    load, _ = vessel_load(vessel, Action(LoadCase(**PRESSED)))
    assert any(vessel.core[family].any() for family in vessel.tiles.families)
    monkeypatch.setattr(tiles, "FEWEST_ALIKE", 1)
    with caplog.at_level(logging.DEBUG, "fe_tubesheet"):
        condensed, direct = (
            next(solve_elastic(vessel.body, vessel.constraints(), [load], own)).displacement
            for own in (vessel.tiles, None)
        )
    assert caplog.text.count("condensing") == len(vessel.tiles.families) > 1
    assert abs(condensed - direct).max() < 1e-6 * abs(direct).max()


def test_an_inverted_cell_is_mended_and_the_boundary_stays():
    square = rectangle(THIRDS, THIRDS)
    corners = square.points[square.elements[:, :4]]
    corners[abs(corners - 1 / 3).max(axis=2) < 1e-9] = 0.6
    bent = weld([Patch(BILINEAR @ corners)], 1e-9)
    inside = bent.points[abs(bent.points - 0.5).max(axis=1) < 0.49]
    mended = weld([untangled(bent, inside, 1e-9)], 1e-9)
    assert bent.distortion() < 0 < 0.09 < mended.distortion()
    assert len(mended.points) == len(square.points)
    assert Space(mended, "plane").volumes().sum() == pytest.approx(1, rel=1e-12)


@pytest.mark.parametrize("block", [64, 1000, 2**22])
def test_a_field_is_read_back_as_it_was_written(tmp_path, monkeypatch, block):
    monkeypatch.setattr(vtu, "BLOCK", block)
    rng = np.random.default_rng(0)
    points, cells = rng.random((160, 3)), np.arange(160).reshape(8, 20)
    at_nodes = {"stress": rng.random((160, 6), "f"), 'a "<name>': np.zeros(160, "f")}
    path = tmp_path / "field.vtu"
    vtu.VtuMesh(points, "hexahedron20", cells).write(path, at_nodes, {"core": cells[:, 0] > 50})
    read = meshio.read(path)
    np.testing.assert_equal(
        [read.points, read.cells_dict["hexahedron20"], read.point_data, read.cell_data["core"]],
        [points, cells, at_nodes, [cells[:, 0] > 50]],
    )
    own = vtu.read_saved_field(path)
    np.testing.assert_equal(
        [own.points, own.cell_type, own.cells, own.point_data, own.cell_data],
        [points, "hexahedron20", cells, at_nodes, {"core": cells[:, 0] > 50}],
    )


def test_a_field_that_meshio_wrote_is_read_as_format_1_needs(tmp_path):
    points, cells = np.arange(27.0).reshape(9, 3), np.arange(9)[None]
    at_nodes, path = {"tresca": np.arange(9.0)}, tmp_path / "field.vtu"
    meshio.write_points_cells(path, points, [("quad9", cells)], at_nodes, {"core": [[1.0]]})
    own = vtu.read_saved_field(path)
    np.testing.assert_equal(
        [own.points, own.cell_type, own.cells, own.point_data, own.cell_data],
        [points, "quad9", cells, at_nodes, {"core": [1.0]}],
    )


def test_steps_share_out_their_stage_and_count_only_inside_one(caplog):
    with caplog.at_level(logging.DEBUG, "fe_tubesheet"), progress.plan():
        with progress.step(0.9):
            progress.reach(0.9)
        with progress.stage(0.2):
            pass
        with progress.stage(0.4):
            with progress.step(0.5):
                progress.reach(0.5)
            with progress.step(0.9):  # more than is left of the stage
                pass
    done = [record.share_done for record in caplog.records if hasattr(record, "share_done")]
    assert done == pytest.approx([0.2, 0.3, 0.4, 0.6, 0.6, 1])


def paced(*records):
    pace = Pace()
    for created, extra in records:
        pace.note(logging.makeLogRecord({"created": created} | extra))
    return pace


def test_the_time_left_follows_the_share_that_is_done():
    start = (100, {"starts_plan": True})
    pace = paced(start, (110, {"share_done": 0.25}))
    assert pace.text(110) == "25% done, about 30 s left"
    assert pace.text(141) == "25% done"
    assert paced(start, (101, {"share_done": 0.25})).text(101) == ""
    sweep = [(0, {"done": 0, "total": 10}), (100, {"done": 1, "total": 10}), start]
    assert paced(*sweep, (150, {"share_done": 0.5})).text(150) == "15% done, about 14 min left"
