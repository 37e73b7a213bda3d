import math
import runpy
import sys

import meshio
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import ROOT, sheet

from fe_tubesheet import Pattern
from fe_tubesheet.fem.space import Space
from fe_tubesheet.meshing.cell import mesh_cell
from fe_tubesheet.meshing.sector import mesh_sector
from fe_tubesheet.model.holes import outermost_centre

LAYOUTS = st.sampled_from(["triangular", "square"])


@settings(max_examples=25)
@given(LAYOUTS, st.floats(0.005, 0.995), st.floats(0.1, 1.5))
def test_any_cell_meshes(layout, efficiency, refinement):
    pattern = Pattern(layout=layout, pitch=25, ligament_efficiency=efficiency)
    area = Space(mesh_cell(pattern, refinement).mesh, "plane").volumes().sum()
    assert area == pytest.approx(pattern.cell_area - pattern.hole_area, rel=3e-3)


@settings(max_examples=40)
@given(
    LAYOUTS,
    st.floats(0.03, 0.97),
    st.floats(2, 14),
    st.floats(-2.5, 1),
    st.floats(0.1, 8),
    st.sampled_from([0.5, 1]),
)
def test_any_sector_meshes_with_its_true_volume(
    layout, efficiency, across, clearance, thickness, refinement
):
    pattern = Pattern(layout=layout, pitch=20, hole_diameter=20 * (1 - efficiency))
    bore = 2 * outermost_centre(pattern, 20 * across) + pattern.diameter + 40 * 10**clearance
    model = sheet(
        pattern=pattern.model_dump(),
        plate={
            "thickness": 20 * thickness,
            "outer_diameter": bore + 50,
            "hole_circle_diameter": 20 * across,
        },
        channel={"inner_diameter": bore, "outer_diameter": bore + 20, "length": 80},
        shell=None,
    )
    mesh = mesh_sector(model, refinement).mesh
    plate = (math.pi * (bore + 50) ** 2 / 4 - model.holes * pattern.hole_area) * 20 * thickness
    whole = plate + math.pi * (bore + 10) * 10 * 80
    assert mesh.distortion() > 0
    assert Space(mesh, "solid").volumes().sum() * 2 * pattern.neighbours == pytest.approx(
        whole, rel=2e-3
    )


@pytest.mark.parametrize(
    ("script", "kind", "group"), [("cell", "quad9", "hole"), ("sector", "hexahedron20", "holes")]
)
def test_scripts_write_a_mesh_with_named_groups(script, kind, group, tmp_path, monkeypatch):
    out = tmp_path / "out.msh"
    monkeypatch.setattr(sys, "argv", [script, "--refinement", "0.5", "--out", str(out)])
    runpy.run_path(str(ROOT / "meshes" / f"{script}.py"))
    mesh = meshio.read(out, "gmsh")
    assert kind in mesh.cells_dict
    assert {"metal", group} <= mesh.field_data.keys()
