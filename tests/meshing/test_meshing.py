import math
import runpy
import sys

import meshio
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import ROOT, sheet
from scipy.spatial.distance import pdist

from fe_tubesheet import Pattern
from fe_tubesheet.fem.space import Space
from fe_tubesheet.meshing.cells.cell import mesh_cell
from fe_tubesheet.meshing.sector import SectorSizing, mesh_sector
from fe_tubesheet.model.perforation.holes import lattice

LAYOUTS = st.sampled_from(["triangular", "square"])


@settings(max_examples=25)
@given(LAYOUTS, st.floats(0.005, 0.995), st.floats(0.1, 1.5))
def test_any_cell_meshes(layout, efficiency, refinement):
    pattern = Pattern(layout=layout, pitch=25, ligament_efficiency=efficiency)
    area = Space(mesh_cell(pattern, refinement).mesh, "plane").volumes().sum()
    assert area == pytest.approx(pattern.cell_area - pattern.hole_area, rel=3e-3)


def assert_meshes(model, refinement, rings=None):
    sizing = SectorSizing(model, refinement, real_rings=rings)
    solid, plate, channel = mesh_sector(sizing), model.plate, model.channel
    step, real = model.drilling.counterbore, ~solid.plan.core_holes
    drilled = model.holes.areas[real].sum() * plate.thickness
    if step:
        drilled += (
            step.depth
            * (math.pi / 4 * model.mouths(model.holes) ** 2 - model.holes.areas)[real].sum()
        )
    whole = (
        math.pi * plate.outer_diameter**2 / 4 * plate.thickness + channel.wall_area * 80 - drilled
    )
    assert solid.mesh.distortion() > 0
    assert Space(solid.mesh, "solid").volumes().sum() * sizing.graph.sector.copies == pytest.approx(
        whole, rel=2e-3
    )


def around(reach, thickness, clearance):
    bore = 2 * reach + 40 * 10**clearance
    return {
        "plate": {"thickness": 20 * thickness, "outer_diameter": bore + 50},
        "channel": {"inner_diameter": bore, "outer_diameter": bore + 20, "length": 80},
        "shell": None,
    }


@settings(max_examples=50)
@given(
    st.sampled_from(["triangular", "square", "rotated_triangular", "rotated_square"]),
    st.sampled_from(["hole", "ligament", "between_holes"]),
    st.floats(0.03, 0.97),
    st.floats(4, 11),
    st.floats(-2.5, 1),
    st.floats(0.1, 8),
    st.sampled_from([0.5, 0.5, 1]),
    st.sampled_from(
        [{}, {}, {"lanes": [{"width": 25}]}, {"windows": [{"distance": 25}]}, "stepped"]
    ),
    st.sampled_from([None, None, 1, 2]),
)
def test_any_pattern_meshes_with_its_true_volume(
    layout, centre, efficiency, across, clearance, thickness, refinement, drilling, rings
):
    pattern = Pattern(layout=layout, pitch=20, hole_diameter=20 * (1 - efficiency))
    widest = pattern.diameter + 8 * efficiency * (drilling == "stepped")
    if drilling == "stepped":
        drilling = {"counterbore": {"diameter": widest, "depth": 6 * thickness}}
    tables = around(
        np.hypot(*lattice(pattern, 20 * across, centre).T).max() + widest / 2, thickness, clearance
    )
    tables["plate"]["hole_circle_diameter"] = 20 * across
    assert_meshes(
        sheet(pattern=pattern.model_dump(), drilling=drilling | {"centre": centre}, **tables),
        refinement,
        rings,
    )


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.integers(2, 14), st.floats(-1.5, 0.5), st.booleans())
def test_any_list_of_holes_meshes_or_is_refused_by_its_entry(seed, count, clearance, mirrored):
    random = np.random.default_rng(seed)
    holes = np.column_stack([random.uniform(-70, 70, (count, 2)), random.uniform(4, 22, count)])
    if mirrored:
        holes = np.vstack([holes[:7], holes[:7] * [1, -1, 1]])
    tables = around((np.hypot(*holes.T[:2]) + holes[:, 2] / 2).max(), 1, clearance)
    tables["plate"]["hole_circle_diameter"] = None
    distance = pdist(holes[:, :2])
    if (distance - pdist(holes[:, 2:], lambda a, b: (a + b)[0] / 2) < 0.005 * distance).any():
        with pytest.raises(ValueError, match=r"entry \d+: the hole at .* that of entry \d+"):
            sheet(drilling={"holes": holes.tolist()}, **tables)
    else:
        assert_meshes(sheet(drilling={"holes": holes.tolist()}, **tables), 0.5)


@settings(max_examples=25)
@given(st.floats(12, 78), st.floats(0.05, 0.95), st.booleans())
def test_any_diagonal_or_laned_cell_meshes(angle, efficiency, laned):
    nearest = min(1, 2 * math.sin(math.radians(angle)), 2 * math.cos(math.radians(angle)))
    lanes = {"repeat": [2, 2], "omit": [[1, 2]]} if laned else {}
    pattern = Pattern(
        layout="diagonal", angle=angle, pitch=1, hole_diameter=nearest * (1 - efficiency), **lanes
    )
    area = Space(mesh_cell(pattern, 0.5).mesh, "plane").volumes().sum()
    assert area == pytest.approx(
        (1 + 3 * laned) * math.sin(math.radians(2 * angle)) - (1 + 2 * laned) * pattern.hole_area,
        rel=1e-3,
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
