"""The batched kernels and the tile solver, against scikit-fem's forms and a direct solve."""

import numpy as np
import pytest
from samples import FILMS, STEEL, THERMAL, sheet

from fe_tubesheet import LoadCase, Pattern, solve_bending_cell
from fe_tubesheet.analyses.vessel.equivalent_plate import equivalent_plate
from fe_tubesheet.analyses.vessel.perforated_plate import perforated_plate
from fe_tubesheet.analyses.vessel.states import solve_model
from fe_tubesheet.fem import elastic, heat
from fe_tubesheet.fem.body import ElasticBody
from fe_tubesheet.fem.solvers import joined
from fe_tubesheet.fem.space import Space
from fe_tubesheet.meshing.sector import SectorSizing
from fe_tubesheet.model.methods import MeshModel
from fe_tubesheet.model.options import Assessment

WALL = {"inner_diameter": 200, "outer_diameter": 220, "length": 40}
HOT = LoadCase(
    name="hot",
    tube_side_pressure=3,
    shell_side_pressure=1,
    tube_side_temperature=120,
    shell_side_temperature=60,
)
COARSE = 0.3


def exchanger(thickness=30, **material):
    return sheet(
        exchanger="fixed",
        plate={"thickness": thickness, "outer_diameter": 220, "hole_circle_diameter": 165},
        material=THERMAL | material,
        films=FILMS,
        tubes={"outer_diameter": 18, "wall": 2, "length": 1500, "span": 300},
        channel=WALL,
        shell=WALL,
        support={"at": "none"},
    )


def sector(plate, real_rings):
    sizing = SectorSizing(plate, COARSE, real_rings=real_rings)
    assert np.degrees(sizing.graph.sector.span) == pytest.approx(30)
    assert sizing.core.any() == bool(real_rings)
    return perforated_plate(sizing, [HOT], Assessment(), False)


def forbid_the_kernels(monkeypatch):
    """Removes the kernels that build a matrix or a load, and the iterative solvers."""
    for owner, names in (
        (elastic, ["factorised", "iterate"]),
        (joined, ["factorised", "iterate"]),
        (heat, ["_Kernels"]),
        (Space, ["face_pushes", "face_weights", "element_weights"]),
        (ElasticBody, ["element_blocks", "element_matrices"]),
    ):
        for name in names:
            monkeypatch.delattr(owner, name)


def assert_backends_agree(models, monkeypatch):
    by_default = solve_model(models, COARSE, False, ["hot"])
    forbid_the_kernels(monkeypatch)
    by_forms = solve_model(models, COARSE, False, ["hot"], backend="skfem")
    for ours, reference in zip(by_default, by_forms, strict=True):
        first, second = ours.mesh.cases[0], reference.mesh.cases[0]
        for values in (
            lambda case: case.primary.deflection.centre,
            lambda case: case.primary.zone.pm_pb,
            lambda case: case.totals[-1].zone.pm_pb,
            lambda case: case.totals[-1].tube_loads,
            lambda case: case.listed[-1].field.displacement,
            lambda case: case.listed[-1].field.point_data["temperature"],
        ):
            size = np.abs(values(second)).max()
            assert np.abs(values(first) - values(second)).max() < 1e-6 * size
        assert second.totals[-1].solution.residual < 1e-9


@pytest.mark.slow
@pytest.mark.parametrize("real_rings", [None, 1], ids=["solid_3d", "hybrid_3d"])
def test_a_sector_with_pressure_heat_and_tubes_agrees(real_rings, monkeypatch):
    assert_backends_agree([sector(exchanger(), real_rings)], monkeypatch)


@pytest.mark.slow
def test_two_unlike_sheets_agree(monkeypatch):
    assert_backends_agree([sector(exchanger(t), 1) for t in (30, 20)], monkeypatch)


@pytest.mark.parametrize("thicknesses", [[70], [70, 62]], ids=["one_sheet", "two_sheets"])
def test_plates_agree_in_a_transient_whose_modulus_varies(thicknesses, monkeypatch):
    ramp = {"tube_side_temperature": [[0, 20], ["60 s", 300]], "times": ["20 s", "60 s"]}
    cases = [LoadCase(name="hot", tube_side_pressure=3, **ramp)]
    # Thermal loads are far larger than the stresses that they leave, so converge further.
    for module in (elastic, joined):
        monkeypatch.setattr(module, "RESIDUAL_TOLERANCE", 1e-9)
    table = {"temperature": [20, 400], "youngs_modulus": [2e5, 1.6e5]}
    plates = [exchanger(t, by_temperature=table) for t in thicknesses]
    models = [
        equivalent_plate(plate, cases, MeshModel("esp_recovered"), Assessment(), "auto", COARSE)
        for plate in plates
    ]
    assert_backends_agree(models, monkeypatch)


def test_a_bending_cell_agrees(monkeypatch):
    cell = Pattern(pitch=25, ligament_efficiency=0.4), STEEL, 20
    ours = solve_bending_cell(*cell, refinement=0.5, error_estimate=False)
    forbid_the_kernels(monkeypatch)
    reference = solve_bending_cell(*cell, refinement=0.5, error_estimate=False, backend="skfem")
    np.testing.assert_allclose(ours.stiffness, reference.stiffness, atol=1e-7)
