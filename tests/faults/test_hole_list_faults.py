"""Tables of holes as CAD programs and people write them: every row is read, or is queried."""

import warnings
from pathlib import Path

import numpy as np
import pytest
from test_drawings import circles, new, saved
from test_hole_lists import GRID, STUDY, read, table

from fe_tubesheet import InputError, load_study, run

HERE = Path(__file__).parent
HASH_ROWS = HERE / "stress" / "hash_rows.toml"
MISSING = "Holes may be missing"


def holes_of(study, **drilling):
    settings = {f"drilling.{key}": value for key, value in drilling.items()}
    with warnings.catch_warnings(action="ignore"):
        return load_study(study, settings).points[0].inputs.holes


def open_layout_checks(holes, **settings):
    """The verdict of a floating-head exchanger, and the reasons of its open layout checks."""
    with warnings.catch_warnings(action="ignore"):
        results = run(load_study(STUDY, {"drilling.holes": holes} | settings))
    checks = [c for c in results.checks if (c["check"], c["status"]) == ("layout", "not_assessed")]
    return results.verdict["status"], " ".join(check["reason"] for check in checks)


@pytest.mark.parametrize("name", ["hash_rows.csv", "hash_numbers.csv", "unit_in_cell.csv"])
def test_no_row_is_lost_to_a_hash_or_a_unit(name):
    holes = holes_of(HASH_ROWS, holes=name)
    assert holes.diameters.tolist() == [19.25] * 25
    assert holes.spacing == pytest.approx(26)


def test_a_cad_hole_table_is_read():
    holes = holes_of(HERE / "files" / "hole_table.toml")
    assert holes.diameters.tolist() == [25] * 37
    assert holes.spacing == pytest.approx(32, abs=0.01)


@pytest.mark.parametrize(
    ("header", "size"),
    [
        ("TAG,X LOC,Y LOC,SIZE", "<MOD-DIAM>19.50 THRU ALL"),
        ("HOLE,XDIM,YDIM,DESCRIPTION", "Ø19.5 THRU"),
        ("Hole,Location X,Location Y,Hole size", "⌀19.5 H11"),
        ("Nr,X-Koordinate,Y-Koordinate,Durchmesser", "19.5"),
        ("Name,Center X,Center Y,Radius", "9.75"),
        ("No,xc,yc,dia", "19.5 +0.1/-0"),
        ("No,x (mm),y (mm),Size (cm)", "1.95"),
    ],
)
def test_the_sizes_are_found_under_other_headings(tmp_path, header, size):
    rows = [[f"A{n}", x, y, size] for n, (x, y) in enumerate(GRID, 1)]
    plate, warned = read(table(tmp_path, header, rows))
    assert plate.holes.centres.tolist() == GRID
    assert plate.holes.diameters == pytest.approx(19.5)
    assert not warned


def test_a_distance_from_the_axis_is_no_size(tmp_path):
    rows = [[x, y, np.hypot(x, y)] for x, y in GRID]
    plate, warned = read(table(tmp_path, "x,y,radius", rows))
    assert plate.holes.diameters.tolist() == [19.25] * 25
    assert 'The other columns are "radius"' in warned


def test_merged_sizes_are_filled_in_and_a_blind_hole_must_be_named(tmp_path):
    rows = [[f"A{n}", x, y, ""] for n, (x, y) in enumerate(GRID, 1)]
    rows += [["B1", 76.2, 0, "M12 ↧ 20"], ["B2", -76.2, 0, ""]]
    rows[0][3] = "Ø19.5 THRU"
    path = table(tmp_path, "TAG,X LOC,Y LOC,SIZE", rows)
    with pytest.raises(InputError, match=r'row 27: .* "M12 ↧ 20".*drilling\.tie_rod_marks'):
        read(path)
    holes = read(path, tie_rod_marks=["M12 ↧ 20"])[0].holes
    assert holes.diameters.tolist() == [19.5] * 25
    assert holes.tie_rods.centres.tolist() == [[76.2, 0], [-76.2, 0]]


def test_a_list_in_metres_is_refused_with_the_unit_that_reads_it():
    study = HERE / "files" / "metre_list.toml"
    with pytest.raises(InputError, match=r'give drilling\.unit = "m"'):
        holes_of(study)
    assert len(holes_of(study, unit="m")) == 52


@pytest.mark.parametrize(("unit", "size"), [("in", 25.4), ("cm", 10), ("ft", 304.8)])
def test_a_list_in_another_unit_is_refused_or_cannot_pass(tmp_path, unit, size):
    with pytest.raises(InputError, match=f'give drilling.unit = "{unit}"'):
        read(table(tmp_path, "x,y", np.divide(GRID, size)))
    path = table(tmp_path, "x,y,d", np.divide([[x, y, 19.25] for x, y in GRID], size))
    assert "Check their unit" in open_layout_checks(path)[1]
    assert not open_layout_checks(path, **{"drilling.unit": unit})[1]


def test_a_title_that_contradicts_the_rows_is_not_passed_over(tmp_path):
    assert MISSING in read(table(tmp_path, "26 tube holes\nx,y", GRID))[1]
    assert MISSING not in read(table(tmp_path, "25 tube holes\nScale 1:5\nx,y", GRID))[1]
    with pytest.raises(InputError, match='"Scale 2:1" gives a scale'):
        read(table(tmp_path, "Scale 2:1\nx,y", np.multiply(GRID, 2)))
    assert "The title names inches" in read(table(tmp_path, "In inches\nx,y", GRID), unit="mm")[1]


@pytest.mark.parametrize(("quantity", "is_queried"), [(1, False), (25, False), (26, True)])
def test_a_row_that_stands_for_several_holes_is_queried(tmp_path, quantity, is_queried):
    rows = [[x, y, quantity] for x, y in GRID]
    assert (MISSING in read(table(tmp_path, "x,y,Qty", rows))[1]) == is_queried


def test_a_list_of_half_the_holes_is_queried(tmp_path):
    path = table(tmp_path, "x,y", [[x, y] for x, y in GRID if y >= 0])
    assert "one side of the axis" in read(path, origin=[0, 0])[1]
    assert MISSING not in read(path, origin=[0, 0], hole_count=15)[1]


def test_an_absurd_row_is_named(tmp_path):
    with pytest.raises(InputError, match="row 3: has a place or a size of over"):
        holes_of(HASH_ROWS, holes="far_hole.csv")
    with pytest.raises(InputError, match="entry 26: has a place or a size of over"):
        read([*GRID, [0, 1e13, "tie rod"]])
    with pytest.raises(InputError, match=r"hole at \(7620, 0\) mm stands far from the others"):
        read(table(tmp_path, "x,y", [*GRID, [7620, 0]]))


def test_a_pile_of_equal_rows_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"row 3: the hole at \(0, 0\) repeats that of row 2"):
        read(table(tmp_path, "x,y", [[0, 0]] * 99_000))


@pytest.mark.parametrize(
    ("heading", "usual", "mark"),
    [
        ("Status", "Active", "Plugged"),
        ("Remark", "", "plugged 2019"),
        ("Plugged", "no", "yes"),
        ("Zustand", "", "gestopft"),
    ],
)
def test_a_plugged_tube_keeps_its_hole(tmp_path, heading, usual, mark):
    rows = [[x, y, 19.25, mark if n == 6 else usual] for n, (x, y) in enumerate(GRID)]
    path = table(tmp_path, f"x,y,d,{heading}", rows)
    plate, warned = read(path)
    assert len(plate.holes) == 25
    assert "plugged tubes: 8. Each keeps its hole" in warned
    assert "tie_rod_marks" not in warned
    with pytest.raises(InputError, match="plugged tube keeps its hole"):
        read(path, tie_rod_marks=[mark])


def test_a_layer_of_plugged_tubes_keeps_its_holes(tmp_path):
    document, space = new()
    circles(space, GRID[2:])
    circles(space, GRID[:2], layer="Plugged")
    path = saved(document, tmp_path)
    plate, warned = read(path, layers=["TUBES"])
    assert len(plate.holes) == 25
    assert "PLUGGED (2) are plugged tubes" in warned
    with pytest.raises(InputError, match="plugged tube keeps its hole"):
        read(path, tie_rod_marks=["Plugged"])


def test_plugged_tubes_leave_the_layout_open_only_where_tubes_stay_the_plate(tmp_path):
    centres = read("layout.dxf")[0].holes.centres
    rows = [[x, y, "Tube" if n else "Plugged"] for n, (x, y) in enumerate(centres)]
    path = table(tmp_path, "x,y,Type", rows)
    status, reason = open_layout_checks(path)
    assert status == "incomplete"
    assert "plugged tubes (1)" in reason
    waiver = {"check": "layout", "reason": "The plugged tube is whole."}
    assert open_layout_checks(path, **{"analysis.waive": [waiver]}) == ("meets", "")
    assert not open_layout_checks(path, exchanger="u_tube")[1]
