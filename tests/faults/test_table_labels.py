"""No row, scale or unit of a table is dropped or misread in silence."""

from pathlib import Path

import numpy as np
import openpyxl
import pytest

from fe_tubesheet import InputError, ResultWarning, linearize, load_study, run
from fe_tubesheet.model.hole_files.hole_table import read_hole_table
from fe_tubesheet.model.materials.fatigue import Fatigue
from fe_tubesheet.rules.life.fatigue import smooth_bar_curve

FAULTS = Path(__file__).parent
KSI = 6.894757
PLAIN = np.array([[10, 4000], [1e3, 570], [1e5, 140], [1e6, 86]])


def points_of(study, settings=None):
    return np.array(load_study(study, settings).resolved["material"]["fatigue"]["points"])


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "t.csv").write_text(text, encoding="utf-8")
        return tmp_path / "t.csv"

    return save


@pytest.fixture
def curve(saved):
    study = FAULTS / "files/curve_plain.toml"
    return lambda text: points_of(study, {"material.fatigue.curve": str(saved(text))})


@pytest.fixture
def flow_curve(saved):
    def read(text):
        law = {"material.plasticity": {"law": "table", "curve": str(saved(text))}}
        study = load_study(FAULTS / "files/curve_plain.toml", law)
        return study.resolved["material"]["plasticity"]["curve"]

    return read


@pytest.mark.parametrize("name", ["plain", "unit_power", "thousands", "reversals", "level"])
def test_each_form_of_one_curve_gives_its_points(name):
    assert points_of(FAULTS / f"files/curve_{name}.toml")[:4] == pytest.approx(PLAIN, rel=1e-5)


def test_a_titles_unit_is_read_and_its_range_is_questioned():
    assert points_of(FAULTS / "stress/curve_unit.toml")[-1] == pytest.approx([1e6, 12.5 * KSI])
    with pytest.raises(InputError, match=r'whether "Stress \[MPa\]" is an amplitude'):
        load_study(FAULTS / "files/curve_range.toml")


@pytest.mark.parametrize(
    ("head", "cycles", "stress"),
    [
        ("N;Sa [10^3 psi]", 1, KSI),
        ("N;Sa (1000 psi)", 1, KSI),
        ("N;Sa [1,000 psi]", 1, KSI),
        ("N;Sa [psi x 1000]", 1, KSI),
        ("N;Sa (×10³) [psi]", 1, KSI),
        ("N;Sa [psi] x1e3", 1, KSI),
        ("N;Sa, thousands of psi", 1, KSI),
        ("N;Sa / 10⁶ Pa", 1, 1),
        ("N;Sa [10**6 N/m²]", 1, 1),
        ("N;Sa, ksi", 1, KSI),
        ("N;Sa\n-;10³ psi", 1, KSI),
        ("N (x1000);Sa\ncycles;ksi", 1e3, KSI),
        ("Cycles in thousands;Sa", 1e3, 1),
        ("Cycles (in thousands);Sa", 1e3, 1),
        ("Thousands of cycles;Sa", 1e3, 1),
        ("Cycles x 10^3;Sa", 1e3, 1),
        ("N/1000;Sa", 1e3, 1),
        ("N [kcycles];Sa", 1e3, 1),
        ("Cycles ('000);Sa", 1e3, 1),
        ("Cycles [10²];Sa", 100, 1),
        ("2Nf;Sa", 0.5, 1),
        ("Reversals to failure (thousands);Sa", 500, 1),
        ("N;Stress range [ksi]", 1, KSI / 2),
        ("N;Δσ", 1, 0.5),
        ("Stresses in ksi\nN;Stress (range)", 1, KSI / 2),
        ("# Units: in, lbf, ksi\nN;Sa", 1, KSI),
        ("Stress in psi\nN;Sa (x1000)", 1, KSI),
        ("N;Sa\n# all in ksi", 1, KSI),
        ("N;Sa;(stress in ksi)", 1, KSI),
        ("Stress in 10^3 psi\nN;Sa [10^3 psi]", 1, KSI),
        ("Modulus in GPa, specimens x 10\nN;Sa", 1, 1),
        ("Converted from ksi\nN;Sa [MPa]", 1, 1),
        ("Smooth bar in air, to 10^6 cycles, E = 200 GPa\nN;Sa", 1, 1),
        ("Unit 2, plate 1200 x 100, temperature range 20 to 370 C\nN;Stress", 1, 1),
    ],
)
def test_a_curves_scales_and_units_are_applied(curve, head, cycles, stress):
    assert curve(f"{head}\n10;50\n200;20\n")[1] == pytest.approx([200 * cycles, 20 * stress])


@pytest.mark.parametrize(
    ("head", "cause"),
    [
        ("N;Sa [103 psi]", "is no unit of one"),
        ("N;Sa [psi x 10^-3]", "or have been"),
        ("N;Sa (x1000)", "a scale but no unit"),
        ("N;Sa [MPa]\n-;ksi", "is no unit of one"),
        ("N (log);Sa", '"log" .* is not understood'),
        ("N (blocks);Sa", '"blocks" .* is not understood'),
        ("N x 10^-3;Sa", "is not understood"),
        ("N;Sa (range)", "both an amplitude and a range"),
        ("Cycles in thousands\nN;Sa", "may scale the values"),
        ("Cycles in thousands\nN;Sa [10^3 psi]", "may scale the values"),
        ("N;Sa;N x 10^3", "same column"),
        ("N;Sa;(life in thousands)", "may scale the values"),
        ("x1000\nN;Sa", "may scale the values"),
        ("N x 10^3\nN;Sa", "may scale the values"),
        ("N x 1000\nN;Sa", "may scale the values"),
        ("Stress in 10³ psi\nN;Sa", "may scale the values"),
        ("Life in reversals\nN;Sa", "speaks of reversals"),
        ("Peak-to-peak values\nN;Sa", "is an amplitude"),
        ("Maximum stress, R = 0\nN;Stress", "is an amplitude"),
        ("Stress in ksi (MPa)\nN;Sa", "names MPa and ksi"),
        ("Stress in tsi\nN;Sa", 'unknown unit "tsi"'),
        ("Units: imperial\nN;Sa", "names no known unit"),
        ("UTS up to 80 ksi\nN;Sa", "has US units"),
    ],
)
def test_words_that_could_change_a_curve_are_refused(curve, head, cause):
    with pytest.raises(InputError, match=cause):
        curve(f"{head}\n10;50\n200;20\n")


@pytest.mark.parametrize(
    "text",
    [
        "N,Sa\n10¹,50 ksi\n2×10^2,20ksi",
        "N,Sa,Unit\n10,50,ksi\n200,20,ksi",
        "# N Sa_ksi\n10 50\n200 20",
    ],
)
def test_cells_may_hold_powers_and_units(curve, text):
    assert curve(text) == pytest.approx(np.array([[10, 50 * KSI], [200, 20 * KSI]]))


@pytest.mark.parametrize("last", ["20 MPa", "20"])
def test_a_column_of_mixed_units_is_refused_with_its_cell(curve, last):
    with pytest.raises(InputError, match=f'row 3: "{last}" stands under "Sa"'):
        curve(f"N,Sa\n10,50 ksi\n200,{last}")


def test_a_point_that_is_commented_out_is_named(curve):
    with pytest.warns(ResultWarning, match="skipped as comments: 3"):
        assert len(curve("N,Sa\n10,50\n#100,30\n200,20")) == 2


@pytest.mark.parametrize(
    ("head", "strain"),
    [
        ("plastic strain [10⁻³],stress", 0.002),
        ("plastic strain (x10^-3),stress", 0.002),
        ("plastic strain %,stress", 0.02),
        ("Strain in %\nplastic strain,stress", 0.02),
        ("Strain in per cent\nplastic strain,stress", 0.02),
        ("From the 0.2% proof stress\nplastic strain,stress", 2),
    ],
)
def test_a_flow_curves_strain_is_scaled(flow_curve, head, strain):
    assert flow_curve(f"{head}\n0,240\n2,300")[1] == pytest.approx([strain, 300])


@pytest.mark.parametrize(
    ("head", "cause"),
    [
        ("plastic strain x 1000,stress", "or have been"),
        ("Engineering stress\nplastic strain,stress", "not of true stress"),
    ],
)
def test_a_doubtful_flow_curve_is_refused(flow_curve, head, cause):
    with pytest.raises(InputError, match=cause):
        flow_curve(f"{head}\n0,240\n2,300")


@pytest.mark.parametrize(
    ("cell", "diameter"),
    [
        ("19.25 mm", 19.25),
        ("Ø25.00 THRU", 25),
        ("%%c25", 25),
        ("⌀1 1/4 in THRU ALL", 31.75),
        ("1¼″", 31.75),
    ],
)
def test_a_diameter_may_be_a_callout(saved, cell, diameter):
    holes = read_hole_table(saved(f"x,y,d\n0,0,{cell}\n40,0,{cell}"), None, []).holes
    assert holes[1] == pytest.approx([40, 0, diameter])


def test_a_blind_hole_is_refused_with_its_cell(saved):
    with pytest.raises(InputError, match=r'row 3: .*"Ø25 x 10 DEEP"'):
        read_hole_table(saved("x,y,d\n0,0,Ø25\n40,0,Ø25 x 10 DEEP"), None, [])


@pytest.mark.parametrize(
    ("labels", "is_doubtful"),
    [(["#1", "#2"], False), (["", "#1 sleeved"], False), (["1", "#2"], True)],
)
def test_a_row_that_is_labelled_with_a_hash_is_read(saved, labels, is_doubtful):
    text = f"Tube,x,y,d\n{labels[0]},0,0,19\n# a comment\n{labels[1]},40,0,19"
    found = read_hole_table(saved(text), None, [])
    assert len(found.holes) == 2
    assert any("start with #" in note for note in found.notes) == is_doubtful


def test_a_titles_units_reach_holes_and_paths(saved):
    holes = read_hole_table(saved("All dimensions in inches\nx,y,d\n0,0,1\n2,0,1"), None, []).holes
    assert holes[1] == pytest.approx([50.8, 0, 25.4])
    (section,) = linearize(saved("Lengths in m, stresses in kPa\ns,syy\n0,2000\n0.01,2000"))
    assert (section.length, section.pm) == pytest.approx((10, 2))


def test_a_workbooks_side_note_or_sheet_may_give_the_unit(tmp_path):
    for title, note in (("Curve", "stresses in ksi"), ("Sa in ksi", None)):
        book = openpyxl.Workbook()
        book.active.title = title
        for row in (["N", "Sa"], [10, 50], [200, 20, None, note]):
            book.active.append(row)
        book.save(tmp_path / "t.xlsx")
        settings = {"material.fatigue.curve": str(tmp_path / "t.xlsx")}
        found = points_of(FAULTS / "files/curve_plain.toml", settings)
        assert found[1] == pytest.approx([200, 20 * KSI])


def test_other_quantities_and_marks_give_a_path_no_unit(saved):
    (section,) = linearize(saved("Pressure in bar\ns,syy,kind,time\n0,50,M,1000\n10,50,M,1000"))
    assert (section.length, section.pm) == pytest.approx((10, 50))


def test_a_titles_unit_for_diameters_is_not_taken_for_the_coordinates(saved):
    with pytest.raises(InputError, match='gives the diameters a unit, and "x" has none'):
        read_hole_table(saved("Diameters in inches\nx,y,d\n0,0,1\n40,0,1"), None, [])


def test_a_level_stretch_has_its_shortest_life():
    level = [*PLAIN.tolist(), [1e8, 86]]
    life = smooth_bar_curve(Fatigue(curve=level, modulus=200e3, steel="carbon"))
    assert life.cycles(np.array([86, 85.9]) / 200e3) == pytest.approx([1e6, np.inf], rel=1e-2)
    assert life.longest_life == pytest.approx(1e8)


@pytest.mark.slow
def test_a_usage_over_one_is_not_blamed_on_the_curves_end():
    checks = run(FAULTS / "files/curve_plain.toml").checks
    (check,) = (c for c in checks if (c["check"], c["part"]) == ("fatigue", "plate"))
    assert check["value"] > 1
    assert check["status"] in ("failed", "too_close")
    assert "Extend the curve" not in (check["reason"] or "")
