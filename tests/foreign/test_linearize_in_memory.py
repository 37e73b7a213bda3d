"""Fields in memory, checked against Lamé's thick cylinder."""

from types import SimpleNamespace

import meshio
import numpy as np
import pytest
import pyvista as pv

from fe_tubesheet import InputError, linearize

pytestmark = pytest.mark.filterwarnings("error::fe_tubesheet.errors.ResultWarning")
INNER, OUTER, PRESSURE = 100.0, 150.0, 10.0
MEAN = PRESSURE * INNER**2 / (OUTER**2 - INNER**2)
HOOP_MEMBRANE = PRESSURE * INNER / (OUTER - INNER)
SHEAR = 3.0  # a uniform stress between r and z, whose sign a wrong mirror would change


def lame(points):
    radius, angle = np.hypot(*points.T[:2]), np.arctan2(points[:, 1], points[:, 0])
    half_difference = MEAN * OUTER**2 / radius**2
    cos, sin = half_difference * np.cos(2 * angle), half_difference * np.sin(2 * angle)
    shears = SHEAR * np.sin(angle), SHEAR * np.cos(angle)
    return np.column_stack([MEAN - cos, MEAN + cos, radius / 10, -sin, *shears])


def cylinder(degrees, **field_data):
    r, angle, z = np.meshgrid(np.linspace(INNER, OUTER, 41), np.radians(degrees), [0.0, 20.0])
    grid = pv.StructuredGrid(r * np.cos(angle), r * np.sin(angle), z).cast_to_unstructured_grid()
    grid["stress"] = lame(grid.points)
    for name in ("displacement", "tresca", "mises"):
        grid[name] = np.zeros(grid.n_points)
    grid.field_data.update({name: [value] for name, value in field_data.items()})
    return grid


def sector():
    return cylinder(np.linspace(15, 45, 61), sector_angle=30.0, sector_start=15.0)


def radial_line(degrees):
    direction = np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
    return [*INNER * direction, 10, *OUTER * direction, 10]


def test_every_kind_of_object_gives_the_files_result_and_is_not_changed(tmp_path):
    grid = cylinder(np.linspace(0, 30, 61))
    grid.save(tmp_path / "wall.vtu")
    before, mesh = grid.copy(), meshio.read(tmp_path / "wall.vtu")
    expected = linearize(tmp_path / "wall.vtu", lines=[radial_line(10)])
    assert expected[0].membrane["yy"] == pytest.approx(HOOP_MEMBRANE, rel=1e-3)
    for source in (grid, mesh, pv.MultiBlock([grid]), SimpleNamespace(to_pyvista=lambda: grid)):
        assert linearize(source, lines=[radial_line(10)]) == expected
    assert grid == before
    assert mesh.point_data.keys() == set(before.point_data)
    assert np.array_equal(mesh.point_data["stress"], before["stress"])


@pytest.mark.parametrize("degrees", [20, 45, 55, 100, 200, -10])
@pytest.mark.parametrize("is_axisymmetric", [False, True])
def test_a_radial_line_at_any_angle(degrees, is_axisymmetric):
    grid = cylinder([0], axisymmetric=1) if is_axisymmetric else sector()
    (section,) = linearize(grid, lines=[radial_line(degrees)])
    assert section.axisymmetric == is_axisymmetric
    x, y, z = np.array(section.axes)[:, 2]
    hoop, axial, shear = ("yy", "zz", "xz") if abs(z) > 0.5 else ("zz", "yy", "xy")
    assert section.membrane[hoop] == pytest.approx(HOOP_MEMBRANE, rel=1e-3)
    assert section.membrane[shear] * (x + y + z) == pytest.approx(SHEAR, rel=1e-3)
    weighted = 2 / 3 * (OUTER**3 - INNER**3) / (OUTER**2 - INNER**2) / 10
    assert section.membrane[axial] == pytest.approx(weighted if is_axisymmetric else 12.5, rel=1e-4)


@pytest.mark.parametrize("grid", [sector(), cylinder([0], axisymmetric=1)])
def test_a_chord_across_several_mirror_images(grid):
    half = np.sqrt(OUTER**2 - 110**2)
    (section,) = linearize(grid, lines=[[-half, -110, 10, half, -110, 10]])
    x = half * (np.arange(1000) + 0.5 - 500) / 500
    expected = lame(np.column_stack([x, np.full(1000, -110)])).mean(axis=0)
    assert list(section.membrane.values()) == pytest.approx(expected, abs=0.01)
    assert not section.axisymmetric


def test_a_meshio_mesh_keeps_its_symmetry():
    mesh = pv.to_meshio(sector())
    mesh.field_data = {"sector_angle": np.array([30.0]), "sector_start": np.array([15.0])}
    (section,) = linearize(mesh, lines=[radial_line(0)])
    assert section.membrane["yy"] == pytest.approx(HOOP_MEMBRANE, rel=1e-3)


def test_a_grid_that_was_moved_is_not_mirrored():
    with pytest.raises(InputError, match="leaves the metal"):
        linearize(sector().translate([1, 0, 0]), lines=[radial_line(100)])


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ([1, 2], "not a list"),
        (None, "not a NoneType"),
        (pv.UnstructuredGrid(), "no elements"),
        (pv.ImageData(dimensions=(2, 2, 2)), "has no stress"),
        (cylinder([0, 50], sector_angle=50.0), "must divide 180"),
    ],
)
def test_what_cannot_be_linearised_is_refused(source, message):
    with pytest.raises(InputError, match=message):
        linearize(source, lines=[radial_line(0)])
