"""A mesh as other libraries take it, against its own geometry and closed forms."""

import math

import meshio
import numpy as np
import pytest
import skfem
from samples import STEEL, sheet

import fe_tubesheet as ft

PATTERN = ft.Pattern(pitch=25, ligament_efficiency=0.3)
DISC = sheet(channel=None, shell=None, support={"at": "clamped_edge"})


def size_of(mesh):
    return skfem.Functional(lambda w: np.ones_like(w.x[0])).assemble(mesh.to_skfem())


def test_a_sectors_basis_integrates_to_the_drilled_plates_volume():
    drilled = math.pi / 4 * (330**2 - len(DISC.holes) * 18**2) * 60
    assert 12 * size_of(ft.mesh(DISC, "solid_3d", refinement=0.6)) == pytest.approx(drilled, 1e-3)


@pytest.mark.parametrize("model", ["plane_stress", "solid_3d"])
def test_the_stiffness_has_the_basis_numbering_and_the_energy_of_a_uniform_strain(model):
    is_plane = model == "plane_stress"
    mesh = ft.mesh(PATTERN, model, material=STEEL) if is_plane else ft.mesh(DISC, refinement=0.5)
    basis, stretched = mesh.to_skfem(), np.zeros(mesh.to_skfem().N)
    along_x = basis.split_indices()[0]
    stretched[along_x] = basis.doflocs[0, along_x]
    modulus = 200000 / (1 - 0.3**2) if is_plane else 200000 * 0.7 / (1.3 * 0.4)
    assert stretched @ mesh.stiffness() @ stretched == pytest.approx(modulus * size_of(mesh), 1e-6)


def test_refinement_multiplies_the_elements_along_each_direction():
    usual, fine = (ft.mesh(PATTERN, refinement=each).to_pyvista().n_cells for each in (1, 2))
    assert fine / usual == pytest.approx(4, rel=0.3)


def test_the_regions_share_out_the_elements_and_the_faces_lie_where_they_are_named():
    mesh = ft.mesh(sheet(), "hybrid_3d", real_rings=1, refinement=0.5)
    assert set(mesh.regions) == {"plate", "channel", "shell", "equivalent solid"}
    assert sorted(np.concatenate(list(mesh.regions.values()))) == list(
        range(mesh.to_pyvista().n_cells)
    )
    bore = mesh.points[mesh.faces["channel_bore"].ravel()]
    assert np.hypot(bore[:, 0], bore[:, 1]) == pytest.approx(95)


@pytest.mark.parametrize("ending", ["msh", "vtu", "vtk", "inp", "xdmf"])
@pytest.mark.parametrize("model", ["esp_anisotropic", "solid_3d"])
def test_meshio_reads_back_what_is_written(tmp_path, model, ending):
    mesh = ft.mesh(DISC, model, refinement=0.5)
    mesh.write(tmp_path / f"mesh.{ending}")
    read = meshio.read(tmp_path / f"mesh.{ending}")
    assert np.linalg.norm(read.points, axis=1).max() == pytest.approx(math.hypot(165, 60))
    assert max(map(len, read.cells)) == mesh.to_pyvista().n_cells


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: ft.mesh(DISC, "uhx"), "one of esp_isotropic"),
        (lambda: ft.mesh(PATTERN, "solid_3d"), "of a cell is one of"),
        (lambda: ft.mesh(PATTERN, "bending"), "thickness"),
        (lambda: ft.mesh(DISC, material=STEEL), "are for a cell"),
        (lambda: ft.mesh(DISC, condition="corroded"), "no corrosion allowance"),
        (lambda: ft.mesh(DISC, refinement=0.09), "greater than or equal to 0.1"),
        (lambda: ft.mesh(PATTERN).stiffness(), "needs its metal"),
        (lambda: ft.mesh(PATTERN).write("cell.unknown"), "meshio cannot write"),
        (lambda: ft.mesh(PATTERN).write("nowhere/cell.vtu"), "no folder"),
    ],
)
def test_a_bad_call_says_its_cause(call, words):
    with pytest.raises(ValueError, match=words):
        call()
