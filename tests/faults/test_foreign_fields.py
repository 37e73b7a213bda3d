"""Result files that were misread or refused.

Unless a test says otherwise, the wall runs from x = 0 to 10, with syy = 160 - 12 x and szz = 40.
By hand, Pm is 100 and Pm+Pb is 160.
"""

import itertools
import json
from pathlib import Path

import h5py
import meshio
import numpy as np
import pytest
import pyvista as pv

from fe_tubesheet import InputError, ResultWarning, linearize

FILES = Path(__file__).parent / "files"
LINE = [0, 5, 5, 10, 5, 5]
ABAQUS_ORDER = "xx,yy,zz,xy,xz,yz"
PROBE = 3e-4  # VTK finds a point within a quadratic element only to about this
WALL = pytest.approx((100, 160), rel=PROBE)
pytestmark = pytest.mark.filterwarnings("error::fe_tubesheet.errors.ResultWarning")


def cut(file, line=LINE, **options):
    (section,) = linearize(file, lines=[line], **options)
    return section


def headline(file, line=LINE, **options):
    section = cut(file, line, **options)
    return section.pm, section.pm_pb


def wall_stress(points):
    stress = np.zeros((*points.shape[:-1], 6))
    stress[..., 1], stress[..., 2] = 160 - 12 * points[..., 0], 40
    return stress


def block(cell_type=pv.CellType.HEXAHEDRON, divisions=(2, 2, 2)):
    """A cube of side 10, or a square, meshed with one type of element."""
    from vtkmodules.vtkFiltersSources import vtkCellTypeSource

    source = vtkCellTypeSource()
    source.SetCellType(cell_type)
    source.SetBlocksDimensions(*divisions)
    source.Update()
    grid = pv.wrap(source.GetOutput())
    grid.clear_data()
    grid.points = grid.points.astype(float) * 10 / divisions
    return grid


def saved(grid, tmp_path, name="f.vtu", **options):
    grid.save(tmp_path / name, **options)
    return tmp_path / name


@pytest.mark.parametrize(
    ("name", "line", "options"),
    [
        ("legacy.vtk", LINE, {}),
        ("midside_nan.vtu", LINE, {}),
        ("midside_zero.vtu", LINE, {}),
        ("midside_zero.vtu", [0, 0, 0, 10, 0, 0], {}),
        ("gauss_points.vtu", LINE, {"field": "S_IntegrationPoints"}),
        ("gauss_unnamed.vtu", LINE, {"order": ABAQUS_ORDER}),
    ],
)
def test_each_field_gives_the_wall(name, line, options):
    assert headline(FILES / name, line, **options) == WALL


def test_a_buckling_mode_is_not_the_default():
    file, line = FILES / "buckle.frd", [0, 25, 5, 10, 25, 5]
    section = cut(file, line)
    assert section.pm == pytest.approx(50, rel=1e-3)
    assert "passed over" in " ".join(section.notes)
    for step in (2, 3):
        with pytest.warns(ResultWarning, match="buckling analysis"):
            cut(file, line, step=step)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("     0    1           1", "     4    1           1", "buckling analysis"),
        ("     0    1           1", "     210001           1", "vibration analysis"),
        (" -4  ERROR  ", " -4  STRESSI", "real part"),
        (" 9999\n", "", "stopped before"),
    ],
)
def test_a_frd_that_is_not_the_whole_load_is_warned_of(tmp_path, old, new, message):
    (tmp_path / "f.frd").write_text((FILES / "buckle.frd").read_text().replace(old, new))
    with pytest.warns(ResultWarning, match=message):
        cut(tmp_path / "f.frd", [0, 25, 5, 10, 25, 5], step=1)


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize("name", ["f.vtk", "F.VTK", "f.vtr", "f.vts", "f.vtm"])
def test_vtks_other_formats(tmp_path, name, binary):
    grid = pv.RectilinearGrid([0, 4, 10], [0, 10], [0, 10])
    grid["T"], grid["S"] = grid.points[:, 0], wall_stress(grid.points)
    data = {"f.vts": grid.cast_to_structured_grid(), "f.vtm": pv.MultiBlock([grid])}.get(name, grid)
    file = saved(data, tmp_path, name.lower(), binary=binary).rename(tmp_path / name)
    assert headline(file) == WALL


def as_meshio(grid, factor=1):
    stress = factor * wall_stress(grid.points)
    arrays = {"SXX": stress[:, 0], "SYY": stress[:, 1], "SZZ": stress[:, 2]}
    return meshio.Mesh(grid.points, pv.to_meshio(grid).cells, arrays)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("f.vtk", {"file_format": "vtk42", "binary": False}),
        ("f.vtk", {"binary": True}),
        ("f.xdmf", {"data_format": "XML"}),
        ("f.xdmf", {}),
        ("f.med", {}),
        ("f.dat", {}),
        ("f.avs", {}),
        ("f.msh", {"file_format": "gmsh22"}),
        ("f.msh", {"file_format": "gmsh"}),
    ],
)
def test_the_formats_that_meshio_writes(tmp_path, name, options):
    as_meshio(block()).write(tmp_path / name, **options)
    assert headline(tmp_path / name) == WALL


@pytest.mark.parametrize(("version", "binary"), [(2.2, 0), (4.1, 0), (4.1, 1)])
def test_gmshs_values_follow_the_nodes_numbers(tmp_path, version, binary):
    import gmsh

    grid = block(pv.CellType.TETRA)
    numbers = np.random.default_rng(1).permutation(grid.n_points) + 1
    matrices = wall_stress(grid.points)[:, [0, 3, 5, 3, 1, 4, 5, 4, 2]]
    gmsh.initialize(interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.model.add("wall")
        volume = gmsh.model.addDiscreteEntity(3)
        gmsh.model.mesh.addNodes(3, volume, numbers, grid.points.ravel())
        gmsh.model.mesh.addElementsByType(volume, 4, [], numbers[grid.cells_dict[10]].ravel())
        view = gmsh.view.add("stress")
        for step, factor in enumerate([0.5, 1]):
            gmsh.view.addModelData(view, step, "wall", "NodeData", numbers, factor * matrices)
        gmsh.option.setNumber("Mesh.MshFileVersion", version)
        gmsh.option.setNumber("Mesh.Binary", binary)
        gmsh.view.write(view, str(tmp_path / "f.msh"))
    finally:
        gmsh.finalize()
    assert headline(tmp_path / "f.msh") == WALL


def test_a_time_series_gives_its_last_step_or_the_one_asked_for(tmp_path):
    grid, entries = block(), ""
    with meshio.xdmf.TimeSeriesWriter(tmp_path / "f.xdmf", data_format="XML") as series:
        series.write_points_cells(grid.points, pv.to_meshio(grid).cells)
        for time in (0.5, 1):
            series.write_data(time, as_meshio(grid, time).point_data)
            as_meshio(grid, time).write(tmp_path / f"{time}.vtu")
            entries += f'<DataSet timestep="{time}" part="0" file="{time}.vtu"/>'
    (tmp_path / "f.pvd").write_text(
        f'<VTKFile type="Collection"><Collection>{entries}</Collection></VTKFile>'
    )
    for file in (tmp_path / "f.xdmf", tmp_path / "f.pvd"):
        assert headline(file) == WALL
        assert cut(file, step=1).pm == pytest.approx(50)
        with pytest.raises(InputError, match="has 2 steps"):
            cut(file, step=3)


def test_code_asters_med_names_its_components_and_has_steps(tmp_path):
    mesh, name = as_meshio(block()), "RESU____SIGM_NOEU"
    mesh.point_data = {name: np.tile([0.0, 0, 0, 0, 7, 0], (len(mesh.points), 1))}
    mesh.write(tmp_path / "f.rmed", file_format="med")
    with h5py.File(tmp_path / "f.rmed", "r+") as file:
        field = file["CHA"][name]
        labels = ("SIXX", "SIYY", "SIZZ", "SIXY", "SIXZ", "SIYZ")
        field.attrs["NOM"] = np.bytes_("".join(f"{label:<16}" for label in labels))
        field.copy(next(iter(field)), f"{2:020}{2:020}")
        field[f"{2:020}{2:020}/NOE/MED_NO_PROFILE_INTERNAL/CO"][...] *= 2
    assert cut(tmp_path / "f.rmed").membrane["xz"] == pytest.approx(14)
    assert cut(tmp_path / "f.rmed", step=1).membrane["xz"] == pytest.approx(7)


@pytest.mark.parametrize("lost", [8, 40, 41, 200])
@pytest.mark.parametrize("binary", [False, True])
def test_a_legacy_file_that_is_cut_short_is_refused(command, tmp_path, lost, binary):
    file = FILES / "legacy.vtk"
    if binary:
        file = saved(pv.read(file), tmp_path, "whole.vtk", binary=True)
    (tmp_path / "f.vtk").write_bytes(file.read_bytes()[:-lost])
    status, _, err = command("linearize", "f.vtk", "--line", *LINE)
    assert (status, err.count("\n")) == (2, 1)


@pytest.mark.parametrize("name", ["f.vtk", "f.xdmf", "f.med", "f.msh", "f.tec", "f.avs", "f.pvd"])
def test_a_damaged_mesh_gets_one_line(command, tmp_path, name):
    (tmp_path / name).write_text("not a mesh\n")
    status, out, err = command("linearize", name, "--line", *LINE)
    assert (status, out, err.count("\n")) == (2, "", 1)


def test_a_second_zone_is_not_dropped(tmp_path):
    as_meshio(block()).write(tmp_path / "f.dat")
    text = (tmp_path / "f.dat").read_text()
    (tmp_path / "f.dat").write_text(text + text[text.index("ZONE") :])
    with pytest.raises(InputError, match="several zones"):
        cut(tmp_path / "f.dat")


@pytest.mark.parametrize("blank", [np.nan, 0, -9999, 1e30])
@pytest.mark.parametrize(
    ("cell_type", "corners"),
    [(22, 3), (23, 4), (28, 4), (24, 4), (25, 8), (29, 8), (26, 6), (27, 5)],
)
def test_stresses_at_the_corners_only(tmp_path, cell_type, corners, blank):
    grid = block(cell_type)
    stress = wall_stress(grid.points)
    stress[grid.cells.reshape(grid.n_cells, -1)[:, 1 + corners :]] = blank
    grid["S"] = stress
    line = [0, 3, 10, 3] if cell_type in (22, 23, 28) else [0, 3, 4, 10, 3, 4]
    section = cut(saved(grid, tmp_path), line, order=ABAQUS_ORDER)
    assert (section.pm, section.pm_pb) == WALL
    assert "from the corners" in " ".join(section.notes)


def test_a_true_zero_is_kept_and_a_stray_one_is_warned_of(tmp_path):
    grid = block(pv.CellType.QUADRATIC_HEXAHEDRON, (1, 1, 1))
    grid["S"] = np.outer(grid.points[:, 0] - 5, [0, 20, 0, 0, 0, 0])
    section = cut(saved(grid, tmp_path))
    assert section.pm_pb == pytest.approx(100, rel=PROBE)
    assert "from the corners" not in " ".join(section.notes)
    grid["S"] = wall_stress(grid.points) * (grid.points[:, :1] != 5)
    with pytest.warns(ResultWarning, match="4 nodes between corners"):
        cut(saved(grid, tmp_path))


def test_a_part_with_no_stress_is_warned_of(tmp_path):
    grid = block()
    grid["S"] = wall_stress(grid.points) * (grid.points[:, :1] < 5)
    with pytest.warns(ResultWarning, match="0 in part"):
        cut(saved(grid, tmp_path))


def lattice(*offsets):
    """Points in a brick, as shares of its side from its centre. z varies fastest."""
    return np.array(list(itertools.product(offsets, repeat=3)))


GAUSS = lattice(-(12**-0.5), 12**-0.5)
AS_CORNERS = [0, 4, 6, 2, 1, 5, 7, 3]
LAYOUTS = {
    "x fastest": (12, GAUSS[:, ::-1]),
    "z fastest": (12, GAUSS),
    "as the corners": (25, GAUSS[AS_CORNERS]),
    "at the nodes": (12, lattice(-0.5, 0.5)[AS_CORNERS]),
    "27 points": (25, lattice(-(0.15**0.5), 0, 0.15**0.5)[:, ::-1]),
}


def at_points(cell_type, offsets, divisions=(2, 2, 2)):
    grid = block(cell_type, divisions)
    points = grid.cell_centers().points[:, None] + offsets * 10 / divisions
    return grid, wall_stress(points)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_integration_points_in_each_usual_order(tmp_path, layout):
    grid, stress = at_points(*LAYOUTS[layout])
    grid.cell_data["S"] = stress.reshape(grid.n_cells, -1)
    assert headline(saved(grid, tmp_path), order=ABAQUS_ORDER) == WALL
    grid.clear_data()
    for column, name in enumerate(("S11", "S22", "S33")):
        grid.cell_data[name] = stress[..., column]
    assert headline(saved(grid, tmp_path)) == WALL


def test_an_array_that_is_named_for_its_elements_nodes_needs_no_neighbour(tmp_path):
    grid, stress = at_points(*LAYOUTS["at the nodes"], divisions=(1, 1, 1))
    grid.cell_data["RESU____SIGM_ELNO"] = stress.reshape(1, -1)
    assert headline(saved(grid, tmp_path), order=ABAQUS_ORDER) == WALL


def test_a_tetrahedrons_four_integration_points(tmp_path):
    grid = block(pv.CellType.QUADRATIC_TETRA)
    shares = 0.1381966 + (0.5854102 - 0.1381966) * np.eye(4)
    points = shares @ grid.points[grid.cells_dict[24][:, :4]]
    grid.cell_data["S"] = wall_stress(points).reshape(grid.n_cells, -1)
    assert headline(saved(grid, tmp_path), [0, 3, 4, 10, 3, 4], order=ABAQUS_ORDER) == WALL


@pytest.mark.parametrize(
    ("offsets", "divisions"),
    [(GAUSS, (1, 1, 1)), (GAUSS[[0, 7, 1, 6, 5, 2, 4, 3]], (2, 2, 2)), (GAUSS[:5], (2, 2, 2))],
    ids=["no neighbour", "unusual order", "unusual number"],
)
def test_integration_points_that_cannot_be_placed_are_refused(tmp_path, offsets, divisions):
    grid, stress = at_points(12, offsets, divisions)
    grid.cell_data["S"] = stress.reshape(grid.n_cells, -1)
    with pytest.raises(InputError, match="integration points"):
        cut(saved(grid, tmp_path), order=ABAQUS_ORDER)


@pytest.mark.parametrize(
    ("name", "per_mpa"),
    [("Stress [Pa]", 1e6), ("stress_ksi", 0.1450377), ("S [100 psi]", 1.450377)],
)
def test_the_unit_in_an_arrays_name_is_read(tmp_path, name, per_mpa):
    grid = block()
    grid[name] = per_mpa * wall_stress(grid.points)
    grid["Stress (deviatoric)"] = grid[name] / 2
    assert headline(saved(grid, tmp_path)) == WALL


@pytest.mark.parametrize("value", [1e308, 1e20, np.inf, np.nan])
@pytest.mark.parametrize("place", ["stress", "node", "line"])
def test_an_absurd_number_is_refused(command, tmp_path, place, value):
    grid, line = block(), list(LINE)
    grid["S"] = wall_stress(grid.points)
    if place == "stress":
        grid["S"][:, 1] = value
    elif place == "node":
        grid.points[3, 0] = value
    else:
        line[3] = value
    status, out, err = command("linearize", saved(grid, tmp_path), "--json", "--line", *line)
    assert (status, out, err.count("\n")) == (2, "", 1)


def test_a_stress_in_pascals_is_not_absurd(command, tmp_path):
    grid = block()
    grid["S"] = 1e7 * wall_stress(grid.points)
    out = command("linearize", saved(grid, tmp_path), "--json", "--line", *LINE)[1]
    assert json.loads(out)["pm"] == pytest.approx(1e9)
