"""Lists of holes as drawing offices export them. All those in data/layouts are of one bundle."""

import json
import shutil
import warnings

import numpy as np
import pytest
from samples import ROOT

from fe_tubesheet import InputError, Pattern, load_study
from fe_tubesheet.model.perforation.holes import lattice
from fe_tubesheet.model.perforation.origin import find_offset

DATA = ROOT / "tests" / "data" / "layouts"
STUDY = DATA / "layout.toml"
GRID = [[25.4 * i, 25.4 * j] for i in range(-2, 3) for j in range(-2, 3)]


def read(holes, **drilling):
    """The plate, and its warnings as one text."""
    settings = {f"drilling.{key}": value for key, value in ({"holes": holes} | drilling).items()}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        plate = load_study(STUDY, settings).points[0].inputs
    return plate, " ".join(str(warning.message) for warning in caught)


def table(folder, header, rows):
    lines = [header, *(",".join(map(str, row)) for row in rows)]
    (folder / "t.csv").write_text("\n".join(lines))
    return folder / "t.csv"


@pytest.mark.parametrize(
    ("name", "keys", "tubes", "limit", "said"),
    [
        ("no_diameter.xlsx", {}, 160, 389.4, "every hole has the pattern's"),
        ("corner_origin.csv", {}, 160, 389.4, "drilling.origin = [300, 300]"),
        ("corner_origin.csv", {"origin": ["30 cm", 300]}, 160, 389.4, "mark tie rods"),
        ("off_centre.csv", {}, 160, 434.5, "drilling.origin = [12.7, 18.7]"),
        ("off_centre.csv", {"origin": [0, 0]}, 160, 434.5, ""),
        ("off_centre.csv", {"origin": [12.7, 18.7]}, 160, 389.4, ""),
        ("tie_rods.csv", {}, 160, 389.4, "mark tie rods"),
        ("layout.dxf", {}, 164, 389.4, 'gives no unit. It was read in "mm"'),
        ("layout.dxf", {"unit": "mm", "layers": "tubes"}, 164, 389.4, ""),
    ],
)
def test_each_export_gives_the_bundle_and_says_what_it_assumed(name, keys, tubes, limit, said):
    plate, warned = read(name, **keys)
    assert plate.holes.diameters.tolist() == [19.25] * tubes
    assert 2 * plate.holes.radii.max() + 19.05 == pytest.approx(limit, abs=0.05)
    assert said in warned if said else not warned


def test_the_notes_reach_every_output_and_the_saved_study_runs_alone(command, tmp_path):
    shutil.copytree(DATA, "given")
    assert "drilling.origin = [300, 300]" in command("check", "given/layout.toml")[2]
    status, out, err = command("run", "given/layout.toml", "--out", "out")
    saved = json.loads((tmp_path / "out" / "results.json").read_text(encoding="utf-8"))
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert status == 0
    for text in (out + err, " ".join(saved["warnings"]), page):
        assert "drilling.origin = [300, 300]" in text
        assert "No column gives a diameter" in text
    assert "carry no tube" in " ".join(saved["assumptions"])
    shutil.rmtree("given")
    with pytest.warns(UserWarning) as caught:
        again = load_study(saved["study"]).points[0].inputs.holes
    assert any("No column gives a diameter" in str(warning.message) for warning in caught)
    first = read("tie_rods.csv")[0].holes
    assert again.centres == pytest.approx(first.centres)
    assert again.tie_rods.centres == pytest.approx(first.tie_rods.centres)


def test_holes_with_no_diameter_have_the_patterns(tmp_path):
    plate, _ = read([[0, 0], ["1 in", 0, 10], [-25.4, 0, 10], [0, 25.4, "Tie rod"]], origin=[0, 0])
    assert plate.holes.diameters.tolist() == [19.25, 10, 10]
    assert plate.holes.tie_rods.centres.tolist() == [[0, 25.4]]
    plate, warned = read(table(tmp_path, "a,b", GRID))
    assert plate.holes.centres.tolist() == GRID
    assert "taken as x and y, from row 2" in warned


@pytest.mark.parametrize(
    ("holes", "keys", "message"),
    [
        ([[0, 0], [10, 0]], {}, "entry 2: .* overlaps that of entry 1"),
        ([[0, 0], [30]], {}, r"holes.2 must be \[x, y\]"),
        ([[0, 0], [30, 0, 0]], {}, "entry 2: has no diameter above 0"),
        ([[0, 0], [30, 0, "tie rod"]], {}, "fewer than two holes"),
        (GRID, {"unit": "in"}, "drilling.unit cannot go with holes that are not from a file"),
        ("tie_rods.csv", {"unit": "yard"}, "drilling.unit must be"),
        ("tie_rods.csv", {"layers": ["A"]}, "drilling.layers cannot go with a table"),
        ("tie_rods.csv", {"tie_rod_marks": ["ZS"]}, 'no row has "zs"'),
        ("corner_origin.csv", {"origin": [-300, -300]}, r"middle of the holes is at \(300, 300\)"),
        # With a window, its centre is only an estimate, and is not taken unasked.
        ([[x + 300, y + 300] for x, y in GRID[1:]], {}, r"cut the .* drilling.origin = \[300, 300"),
    ],
)
def test_a_list_that_cannot_be_right_is_refused_with_its_cause(holes, keys, message):
    with pytest.raises(InputError, match=message):
        read(holes, **keys)


@pytest.mark.parametrize("layout", ["triangular", "square", "rotated_square"])
@pytest.mark.parametrize("pitches", [9.3, 16, 41.5])
@pytest.mark.parametrize("cut", [0.4, 0.7])
def test_a_window_is_no_offset_and_does_not_hide_one(layout, pitches, cut):
    centres = lattice(Pattern(layout=layout, pitch=25, hole_diameter=19), 25 * pitches)
    centres = centres[centres[:, 1] < cut * 12.5 * pitches]
    if pitches > 10:  # some fifty holes may fit two centres equally well, and are then queried
        assert find_offset(centres, 25) is None
    for shift in ([3, 0], [0, 25], [0, -25], [400, 400]):
        found = find_offset(centres + shift, 25)
        assert [found.x, found.y] == pytest.approx(shift, abs=25 * 0.6)  # "about"


@pytest.mark.parametrize(
    ("heading", "usual", "mark", "keys", "tubes", "said"),
    [
        ("Type", "Tube", "TIE-ROD M12", {}, 24, "mark tie rods"),
        ("Art", "Rohr", "Zuganker", {}, 24, "mark tie rods"),
        ("No.", "7", "TR1", {}, 24, "mark tie rods"),
        ("Tie rod?", "", "x", {}, 24, "mark tie rods"),
        ("Type", "1", "2", {"tie_rod_marks": ["2"]}, 24, "mark tie rods"),
        ("Type", "Tube", "ZS", {"tie_rod_marks": "zs"}, 24, "mark tie rods"),
        ("Type", "Tube", "Plugged", {}, 25, "mark plugged tubes: 8. Each keeps its hole"),
        ("Type", "Tube", "Sleeved", {}, 25, 'taken for tubes: "Sleeved" (1)'),
        ("Type", "1", "2", {}, 25, 'taken for tubes: "2" (1)'),
        ("Tie rod", "no", "maybe", {}, 25, 'taken for tubes: "maybe" (1)'),
        ("Uwagi", "", "near a tie rod", {}, 25, 'taken for tubes: "near a tie rod" (1)'),
        ("Row", "1", "2", {}, 25, ""),
    ],
)
def test_a_mark_is_understood_or_named(tmp_path, heading, usual, mark, keys, tubes, said):
    rows = [[x, y, 19.25, mark if n == 6 else usual] for n, (x, y) in enumerate(GRID)]
    plate, warned = read(table(tmp_path, f"x,y,d,{heading}", rows), **keys)
    assert len(plate.holes) == tubes
    assert (GRID[6] in plate.holes.centres.tolist()) == (tubes == 25)
    assert said in warned if said else not warned


def test_only_a_tie_rods_row_may_lack_its_diameter(tmp_path):
    rows = [[x, y, 19.25, "tube"] for x, y in GRID]
    rows[3][2:] = "M12", "tie rod"
    assert len(read(table(tmp_path, "x,y,d,type", rows))[0].holes) == 24
    rows[4][2] = ""
    with pytest.raises(InputError, match='row 6: has no value under "d"'):
        read(table(tmp_path, "x,y,d,type", rows))


def test_a_row_of_totals_is_no_hole_on_the_axis(tmp_path):
    rows = [[n, x, y] for n, (x, y) in enumerate(GRID) if y] + [["Total:", 0, 0]]
    plate, warned = read(table(tmp_path, "No.,x,y", rows))
    assert len(plate.holes) == 20
    assert "totals, and were skipped: 22" in warned


def test_a_list_in_inches_that_does_not_say_so_is_not_taken_in_silence(tmp_path):
    rows = [[x / 25.4, y / 25.4, 0.75] for x, y in GRID]
    assert "Check their unit" in read(table(tmp_path, "x,y,d", rows))[1]
    assert '"d" none' in read(table(tmp_path, "x [in],y [in],d", rows))[1]
    plate, warned = read(table(tmp_path, "x [in],y,d", rows), unit="in")
    assert plate.holes.centres == pytest.approx(np.array(GRID))
    assert plate.holes.diameters == pytest.approx(19.05)
    assert not warned
