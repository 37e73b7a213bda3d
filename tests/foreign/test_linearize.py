import json

import meshio
import numpy as np
import pytest
import pyvista as pv

from fe_tubesheet import InputError, linearize

RADIUS = 140.4 + 21.5 * np.linspace(0, 1, 120) ** 1.7
PIPE = pytest.approx((69.947, 74.927), rel=2e-4)


def lame(radius):
    """Radial, hoop and axial stress of the pipe, in plane strain."""
    mean = 10 * 140.4**2 / (161.9**2 - 140.4**2)
    return (
        mean * (1 - (161.9 / radius) ** 2),
        mean * (1 + (161.9 / radius) ** 2),
        0.6 * mean + 0 * radius,
    )


def written(path, header, *columns):
    np.savetxt(path, np.column_stack(columns), delimiter=",", header=header, comments="")
    return path


def headline(*arguments, **options):
    (section,) = linearize(*arguments, **options)
    return section.pm, section.pm_pb


def test_the_command_prints_rccm01(command, tmp_path):
    (tmp_path / "p.csv").write_text("s,syy\n0,100\n1,-50\n2,-150\n")
    found = json.loads(command("linearize", "p.csv", "--json")[1])
    assert [found[name] for name in ("pm", "pm_pb", "pm_pb_start", "pm_pb_end")] == pytest.approx(
        [37.5, 162.5, 87.5, 162.5]
    )
    assert "162.50" in command("linearize", "p.csv")[1]


@pytest.mark.parametrize(
    "header",
    [
        "s,sxx,syy,szz",
        "S,SX,SY,SZ",
        "X,S11,S22,S33",
        "True distance,S.S11,S.S22,S.S33",
        "arc_length,stress_XX,stress_YY,stress_ZZ",
    ],
)
def test_each_programs_names_give_lames_pipe(tmp_path, header):
    assert headline(written(tmp_path / "p.csv", header, RADIUS, *lame(RADIUS))) == PIPE


@pytest.fixture
def slanted():
    """The pipe's points and global components, along a path that is on no axis."""
    axes = np.linalg.qr(np.random.default_rng(3).normal(size=(3, 3)))[0]
    tensors = np.einsum("ki,kn,kj->nij", axes, lame(RADIUS), axes)
    return np.outer(RADIUS, axes[0]), tensors


def test_components_are_turned_into_the_paths_frame(tmp_path, slanted):
    points, tensors = slanted
    path = written(
        tmp_path / "p.csv",
        "x,y,z,S11,S22,S33,S12,S13,S23",
        points,
        tensors[:, [0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]],
    )
    assert headline(path) == PIPE
    assert headline(path, through_thickness_bending=True)[1] == pytest.approx(79.906, rel=2e-4)
    assert headline(path, intensity="mises") == pytest.approx((61.779, 66.515), rel=2e-4)


def test_numbered_components_are_asked_for(tmp_path, slanted):
    points, tensors = slanted
    header = "Points:0,Points:1,Points:2," + ",".join(f"S:{n}" for n in range(6))
    path = written(
        tmp_path / "p.csv", header, points, tensors[:, [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]]
    )
    with pytest.raises(InputError, match="--order"):
        linearize(path)
    assert headline(path, order="xx,yy,zz,xy,yz,xz") == PIPE


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("s,sxx,vtkValidPointMask\n0,1,1\n1,0,0\n2,1,1", "row 3: the path leaves the metal"),
        ("s,sxx\n0,1\n1,nan\n2,1", 'row 3: "nan" is not a number'),
        ("s,sxx\n0,1\n2,1\n1,1\n3,1", "row 4: the path turns back"),
        ("x,y,sxx\n0,0,1\n1,1,1\n2,0,1", "row 3: is off the straight line"),
        ("s,sxx\n0,1", "has no length"),
        ("s,S1,S2,S3\n0,1,1,1\n1,1,1,1", "has no component of stress"),
        ("s,sxx,SX\n0,1,1\n1,1,1", "are the same column"),
        ("s,sxx [psi],syy\n0,1,1\n1,1,1", '"syy" has no unit'),
        ("0,1\n1,1", "give --columns"),
    ],
)
def test_a_bad_path_is_refused(command, tmp_path, text, message):
    (tmp_path / "p.csv").write_text(text)
    status, _, err = command("linearize", "p.csv")
    assert (status, message in err) == (2, True)


@pytest.fixture
def wall():
    """An axisymmetric section with x radial and z the hoop, whose axial stress is 1000/r."""
    grid = pv.RectilinearGrid(np.linspace(10, 20, 81), [0, 5], [0]).cast_to_unstructured_grid()
    grid["S"] = np.outer(1000 / grid.points[:, 0], [0, 1, 0, 0, 0, 0])
    return grid


def test_an_axisymmetric_line_is_weighted_by_radius(wall, command, tmp_path):
    wall.save(tmp_path / "f.vtu")
    status, out, _ = command(
        "linearize", "f.vtu", "--json", "--axisymmetric", "--line", 10, 2, 20, 2
    )
    assert (status, json.loads(out)["pm"]) == (0, pytest.approx(1000 / 15, rel=1e-4))
    assert headline(tmp_path / "f.vtu", lines=[[10, 0, 20, 0]])[0] == pytest.approx(
        100 * np.log(2), rel=1e-4
    )


def test_a_field_is_never_filled_or_guessed(wall, tmp_path):
    wall["S"][:, 4] = 7
    wall.save(tmp_path / "f.vtu")
    with pytest.raises(InputError, match="--order"):
        linearize(tmp_path / "f.vtu", lines=[[10, 2, 20, 2]])
    with pytest.raises(InputError, match="leaves the metal"):
        linearize(tmp_path / "f.vtu", lines=[[10, 2, 20.2, 2]], order="11,22,33,12,13,23")
    for n, name in enumerate(("11", "22", "33", "12", "13", "23")):
        wall.GetPointData().GetArray("S").SetComponentName(n, f"S{name}")
    wall.save(tmp_path / "f.vtu")
    assert linearize(tmp_path / "f.vtu", lines=[[10, 2, 20, 2]])[0].membrane["xz"] == pytest.approx(
        7
    )


def test_tetrahedra_with_an_array_for_each_component(tmp_path):
    grid = pv.ImageData(dimensions=(3, 3, 3)).triangulate()
    z = grid.points[:, 2]
    meshio.write_points_cells(
        tmp_path / "f.vtu",
        grid.points,
        {"tetra": grid.cells_dict[10]},
        point_data={"SX": 10 + 30 * (z - 1), "SY": 0 * z, "SZ": 0 * z},
    )
    assert headline(tmp_path / "f.vtu", planes=[[1, 0, 0, 1, 0, 2, 1, 2, 0]]) == pytest.approx(
        (10, 40)
    )


@pytest.mark.parametrize("name", ["f.vtu", "f.frd", "f.xlsx"])
def test_a_damaged_file_gets_one_line(command, tmp_path, name):
    (tmp_path / name).write_bytes(b"PK\x03\x04<VTKFile broken")
    status, _, err = command("linearize", name, *(["--line", 0, 0, 1, 1] * (name != "f.xlsx")))
    assert (status, err.count("\n")) == (2, 1)
