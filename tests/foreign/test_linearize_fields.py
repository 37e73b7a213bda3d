"""Fields as other programs write them. Every expected value is worked by hand."""

import json
import re

import numpy as np
import pytest
import pyvista as pv
from samples import ROOT

from fe_tubesheet import InputError, ResultWarning, linearize

DATA = ROOT / "tests" / "data" / "linearize"
LINE = [0, 5, 5, 10, 5, 5]
pytestmark = pytest.mark.filterwarnings("error::fe_tubesheet.errors.ResultWarning")


def cut(file, line=LINE, **options):
    return linearize(file, lines=[line], **options)[0]


@pytest.fixture
def block(tmp_path):
    """Saves a cube of side 10 with these arrays, each the same at every point."""

    def save(arrays):
        grid = pv.RectilinearGrid([0, 10], [0, 10], [0, 10]).cast_to_unstructured_grid()
        for name, values in arrays.items():
            grid.point_data[name] = np.array([values] * 8, dtype=float)
        grid.save(tmp_path / "f.vtu")
        return tmp_path / "f.vtu"

    return save


@pytest.mark.parametrize("name", ["freecad_names.vtu", "extra_node.frd", "ten_components.vtu"])
def test_each_programs_field(command, name):
    line = ["-1.0E-09", 5, 5, 10, 5, 5]
    status, out, err = command("linearize", DATA / name, "--line", *line, "--json")
    found = json.loads(out)
    assert (status, err) == (0, "")
    assert [found[key] for key in ("pm", "pm_pb", "peak", "f")] == pytest.approx(
        [100, 150, 150, 0], abs=1e-3
    )


def test_a_plane_takes_negative_numbers_in_any_form(command):
    plane = ["-1.0E-09", "-0.", "-.1e-8", 10, 0, 0, 0, 10, 0]
    assert "Pm+Pb  150.00" in command("linearize", DATA / "extra_node.frd", "--plane", *plane)[1]


def test_shears_named_t_are_read():
    principal = np.linalg.eigvalsh([[0, 30, 50], [30, 50, 40], [50, 40, 20]])
    assert cut(DATA / "shear_named_T.vtu").pm == pytest.approx(np.ptp(principal))
    assert np.ptp(principal) == pytest.approx(146.8, abs=0.05)


def test_an_array_that_is_not_recognised_is_never_zero_in_silence(block):
    normal = {"Sxx": 0, "Syy": 0, "Szz": 0}
    with pytest.raises(InputError, match="--rename"):
        cut(block(normal | {"Schub_xy": 30}))
    assert cut(block(normal | {"Schub_xy": 30}), rename={"Schub_xy": "sxy"}).pm == pytest.approx(60)
    with pytest.warns(ResultWarning, match="not recognised: Q"):
        cut(block(normal | {"Syy": 1, "Q": 30}))
    section = cut(block(normal | {"Syy": 1, "Strain xy component": 1, "Temperature": 20}))
    assert "Taken as 0: xy, yz, xz." in section.notes
    with pytest.raises(InputError, match="same component"):
        cut(block(normal | {"stress_xx": 5}))


def test_code_asters_array_is_read_in_the_order_given(block):
    file = block({"RESU____SIGM_NOEU": [0, 0, 0, 0, 7, 0], "RESU____SIEQ_NOEU": [1] * 6})
    with pytest.raises(InputError, match="Code_Aster"):
        cut(file)
    assert cut(file, order="xx,yy,zz,xy,xz,yz").membrane["xz"] == pytest.approx(7)


def test_invariants_after_the_components_must_bear_out_their_order(block):
    # With xx = 60 and xz = 40, the principal stresses are -20, 0 and 80.
    invariants = [8400**0.5, -20, 0, 80]
    file = block({"S": [60, 0, 0, 0, 0, 40, *invariants], "S_Principal": [-20, 0, 80, 80]})
    assert cut(file).pm == pytest.approx(100)
    file = block({"S": [60, 0, 0, 0, 40, 0, *invariants]})
    with pytest.raises(InputError, match="--order"):
        cut(file)
    assert cut(file, order="xx,yy,zz,xy,xz,yz").pm == pytest.approx(100)


def test_nine_components_are_a_matrix_only_if_it_is_symmetric(block):
    assert cut(block({"stress": [60, 0, 40, 0, 0, 0, 40, 0, 0]})).pm == pytest.approx(100)
    with pytest.raises(InputError, match="--order"):
        cut(block({"stress": [60, 0, 0, 0, 0, 40, -20, 0, 80]}))


def test_one_stress_for_each_cell_is_warned_of():
    with pytest.warns(ResultWarning, match="only one stress for each element"):
        assert cut(DATA / "cell_stress.vtu").pm_pb == pytest.approx(100 * (1 - 1 / 2**2))


def test_touching_bodies():
    file = DATA / "two_bodies.frd"
    with pytest.raises(InputError, match=r"two bodies .* differ by up to 95"):
        cut(file, [0, 5, 10, 10, 5, 10])
    with pytest.raises(InputError, match="two bodies"):
        linearize(file, planes=[[0, 0, 10, 10, 0, 10, 0, 10, 10]])
    with pytest.warns(ResultWarning, match="share no nodes"):
        cut(file, [5, 5, 0, 5, 5, 20])
    assert cut(file, [0, 5, 10.01, 10, 5, 10.01]).pm == pytest.approx(100)
    assert cut(file, [0, 5, 9.99, 10, 5, 9.99]).pm == pytest.approx(5)
    for line in ([5, 5, 0, 5, 5, 10], [5, 5, 10, 5, 5, 20]):  # each ends on the other body
        with pytest.warns(ResultWarning, match="metal beyond"):
            assert cut(file, line).f == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(
    ("other", "outcome"),
    [(98.5, None), (97.5, ResultWarning), (76, ResultWarning), (74, InputError)],
)
def test_a_small_difference_between_bodies_warns_and_a_large_one_is_refused(
    tmp_path, other, outcome
):
    text = (DATA / "two_bodies.frd").read_text().replace("5.00000E+00", f"{other:.5E}")
    (tmp_path / "f.frd").write_text(text)
    if outcome:
        with pytest.raises(outcome, match="two bodies"):
            cut(tmp_path / "f.frd", [0, 5, 10, 10, 5, 10])
    else:
        with pytest.warns(ResultWarning, match="share no nodes"):
            assert other <= cut(tmp_path / "f.frd", [0, 5, 10, 10, 5, 10]).pm + 1e-9 <= 100.001


@pytest.mark.parametrize("before_positive", [" ", ""])
@pytest.mark.parametrize("digits", ["", "0"])
def test_a_frds_exponents_have_two_digits_or_three(tmp_path, before_positive, digits):
    text = (DATA / "extra_node.frd").read_text().replace(" 5.00000E+01", "-5.00000E+01")
    text = re.sub(r" (?=\d\.\d{5}E)", before_positive, text).replace("E+", f"E+{digits}")
    (tmp_path / "f.frd").write_bytes(text.replace("\n", "\r\n").encode())
    section = cut(tmp_path / "f.frd")
    assert (section.pm, section.pm_pb, section.length) == pytest.approx((50, 150, 10))


def test_a_frds_nan_and_its_modes_are_not_taken_for_stresses(tmp_path):
    text = (DATA / "extra_node.frd").read_text()
    (tmp_path / "f.frd").write_text(text.replace(" 1.50000E+02", "         NaN", 1))
    with pytest.raises(InputError, match="has no stress"):
        cut(tmp_path / "f.frd")
    title = "  100CL  101 1.00000E+02           8                     2    1MODAL      1\n"
    (tmp_path / "f.frd").write_text(text.replace(" -4", title + " -4"))
    with pytest.warns(ResultWarning, match="a mode's stresses"):
        cut(tmp_path / "f.frd")


def test_a_notchs_peak_is_read_at_the_surface(tmp_path):
    grid = pv.RectilinearGrid([0, 1, 10], [0, 10], [0, 10]).cast_to_unstructured_grid()
    axial = np.interp(grid.points[:, 0], [0, 1, 10], [300, 120, 20])
    grid["S"] = np.outer(axial, [0, 1, 0, 0, 0, 0])
    grid.save(tmp_path / "f.vtu")
    section = cut(tmp_path / "f.vtu")
    assert (section.peak, section.peak_start["yy"]) == pytest.approx((300, 136.8), rel=1e-4)


def test_a_section_that_stops_inside_the_wall_is_warned_of():
    assert cut(DATA / "extra_node.frd", [0, 5, 5, 9.85, 5, 5]).pm == pytest.approx(100.75)
    with pytest.warns(ResultWarning, match="metal beyond its end"):
        cut(DATA / "extra_node.frd", [0, 5, 5, 9.75, 5, 5])


def test_a_skewed_plane_is_warned_of():
    with pytest.warns(ResultWarning, match="not a rectangle"):
        linearize(DATA / "extra_node.frd", planes=[[0, 0, 5, 10, 1.1, 5, 0, 5, 5]])
    (section,) = linearize(DATA / "extra_node.frd", planes=[[0, 0, 5, 10, 0.9, 5, 0, 5, 5]])
    assert section.pm == pytest.approx(100)
