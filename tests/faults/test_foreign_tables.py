"""Other programs' tables that were misread or refused.

Unless a test says otherwise, the wall is 10 long, with syy from 160 to 40 and szz = 40.
By hand, Pm is 100 and Pm+Pb is 160.
"""

import json
from pathlib import Path

import pytest

from fe_tubesheet import InputError, ResultWarning, linearize

FILES = Path(__file__).parent / "files"
ABAQUS, ANSYS, ASTER, COMSOL = (
    (FILES / name).read_text(encoding="utf-8")
    for name in ("abaqus_linearised.rpt", "ansys_prsect.lis", "aster_types.resu", "comsol_line.txt")
)
PSI = 4.4482216152605 / 25.4**2
pytestmark = pytest.mark.filterwarnings("error::fe_tubesheet.errors.ResultWarning")


@pytest.fixture
def read_all(tmp_path):
    def call(text, **options):
        (tmp_path / "path.txt").write_text(text, encoding="utf-8")
        return linearize(tmp_path / "path.txt", **options)

    return call


@pytest.fixture
def read(read_all):
    def call(text, **options):
        (section,) = read_all(text, **options)
        return section

    return call


@pytest.mark.parametrize(
    ("name", "length", "units"),
    [
        ("abaqus_linearised.rpt", 10, (None, None)),
        ("aster_types.resu", 10, (None, None)),
        ("ansys_prsect.lis", None, (None, None)),
        ("comsol_line.txt", 10, ("mm", "MPa")),
    ],
)
def test_each_programs_table_gives_the_wall(command, name, length, units):
    status, out, err = command("linearize", FILES / name, "--json")
    found = json.loads(out)
    assert (status, err) == (0, "")
    assert (found["pm"], found["pm_pb"], found["length"]) == pytest.approx((100, 160, length))
    assert (found["length_unit"], found["stress_unit"]) == units
    assert "Pm+Pb  160.00" in command("linearize", FILES / name)[1]


def test_a_power_of_ten_in_a_unit():
    assert linearize(FILES / "unit_power.csv")[0].pm_pb == pytest.approx(137.90, abs=0.005)


@pytest.mark.parametrize(
    "text",
    [
        "s [in]  syy [10³ psi]\n0  20\n1  10",
        "s [in] syy [10^3 psi]\n0 20\n1 10",
        "s (in) syy (1000 psi)\n0 20\n1 10",
        "s     syy\nin    10^3 psi\n0     20\n1     10",
        "s     syy\n[in]  [10³ psi]\n0     20\n1     10",
        "Stresses in ksi, lengths in inches\n\ns  syy\n0  20\n1  10",
        "Stresses in ksi, lengths in inches\ns  syy\n0  20\n1  10",
        "# Units: in, ksi\n# s syy\n0 20\n1 10",
        "s  syy\n0  20\n1  10\n\nAll stresses are in ksi and all lengths in inches.",
        "s      syy\n0 in   20 ksi\n1 in   10 ksi",
        "s [in],syy [ksi]\n0,20\n1,10",
    ],
)
def test_a_printed_tables_units_are_read_wherever_they_stand(read, text):
    section = read(text)
    assert (section.pm_pb, section.length) == pytest.approx((20_000 * PSI, 25.4))


@pytest.mark.parametrize(
    "text",
    [
        "Stresses x1000\n\ns  syy\n0  20\n1  10",
        "s  syy\n0  20\n1  10\n\nStresses are in thousands",
        ASTER.replace("#TITRE WALL", "#TITRE WALL, STRESSES x1000"),
    ],
)
def test_a_scale_in_a_printed_title_is_not_ignored(read, text):
    with pytest.raises(InputError, match="may scale the values"):
        read(text)


@pytest.mark.parametrize("row", ["# 5  300", "#5  300", "% 5  300"])
def test_a_row_that_is_commented_out_is_named(read, row):
    with pytest.warns(ResultWarning, match=r"skipped as comments: 3\."):
        assert read(f"s  syy\n0  160\n{row}\n10  40").pm == pytest.approx(100)


def test_rows_that_are_labelled_with_a_hash_are_read(read):
    assert read("node  s  syy\n#1  0  0\n#2  5  200\n#3  10  0").pm == pytest.approx(100)


def test_a_column_with_no_heading_is_warned_of(read):
    with pytest.warns(ResultWarning, match="column 2 has no heading"):
        read("s,,syy\n0,-90,160\n10,-90,40")


@pytest.mark.parametrize("heading", ["INST", "NUME_ORDRE", "Time [s]", "Load case"])
def test_rows_of_several_instants_are_refused(read, heading):
    text = f"s,{heading},syy\n0,1,80\n0,2,160\n10,1,20\n10,2,40"
    with pytest.raises(InputError, match="more than one"):
        read(text)
    assert read(text.replace(",2,", ",1,")).length == 10


@pytest.mark.parametrize("label", ["Total", "MAX", "Average:"])
def test_a_summary_is_not_taken_for_the_paths_end(read, label):
    with pytest.raises(InputError, match=r"row 4: .* looks like a summary"):
        read(f"point,s,syy\nbore,0,160\nface,10,40\n{label},10,200")


def test_a_column_of_remarks_is_no_doubtful_stress(read):
    assert read("s,syy,Remarks\n0,160,bore\n5,100,mean\n10,40,").pm == pytest.approx(100)


def separated(text, separator):
    lines = text.splitlines()
    return "\n".join(line if line[0] == "#" else separator.join(line.split()) for line in lines)


COMSOL_CSV = """\
% Model,wall.mph
% Version,COMSOL 6.2.0.290
% Length unit,m
% X,Y,solid.sGpxx (MPa),solid.sGpyy (MPa),solid.sGpzz (MPa),solid.mises (MPa)
0.005,0,0,100,40,87.2
0,0,0,160,40,144.2
0.01,0,0,40,40,40
"""
COMSOL_GRAPH = """\
% Version:            COMSOL 6.1.0.252
% Length unit:        mm
% cln1x                  Stress tensor, y component (N/m^2) Stress tensor, zz-component (N/m^2)
0                        1.6E8                    4E7
10                       4E7                      4E7
"""
COMSOL_TIMES = """\
% Length unit:        mm
% x        y        solid.sy (MPa) @ t=0.5 solid.sy (MPa) @ t=1
0          0        80       160
10         0        20       40
"""
COMSOL_AXISYMMETRIC = """\
% Length unit:        mm
% r        z        solid.sr (MPa)  solid.sphi (MPa)  solid.sz (MPa)  solid.srz (MPa)
10         3        0        0        0       0
20         3        0        30       90      0
"""
FORMS = {
    "Aster with commas": separated(ASTER, ","),
    "Aster with semicolons": separated(ASTER, " ; "),
    "Aster with tabs": separated(ASTER, "\t"),
    "Aster with a title of two words": ASTER.replace(" WALL     ", " WALL 2   "),
    "COMSOL as CSV, out of order": COMSOL_CSV,
    "COMSOL's line graph": COMSOL_GRAPH,
    "COMSOL at one time": COMSOL.replace("(N/m^2)         ", "(N/m^2) @ t=1 "),
    "COMSOL's second component": COMSOL.replace("solid.s", "comp2.solid2.s"),
    "Abaqus from Windows": ABAQUS.replace("wall.odb", "D:/m/in/x1000.odb").replace("\n", "\r\n"),
}


@pytest.mark.parametrize("form", FORMS)
def test_the_wall_in_other_forms(read, form):
    section = read(FORMS[form])
    assert (section.pm, section.pm_pb, section.length) == pytest.approx((100, 160, 10))


def test_comsols_names_can_still_be_renamed(read):
    rename = {f"solid.{name}": name for name in ("sx", "sy", "sz", "sxy")}
    assert read(COMSOL, rename=rename).pm == pytest.approx(100)


def test_one_of_comsols_times_is_chosen(read):
    with pytest.raises(InputError, match=r"--step, from 1: t=0\.5; t=1"):
        read(COMSOL_TIMES)
    assert [read(COMSOL_TIMES, step=step).pm for step in (1, 2)] == pytest.approx([50, 100])


def test_comsols_axisymmetric_axes(read):
    # The integral of 9 (r - 10) r from 10 to 20 is 7500, and that of r is 150.
    membrane = read(COMSOL_AXISYMMETRIC, axisymmetric=True).membrane
    assert (membrane["yy"], membrane["zz"]) == pytest.approx((15, 50))


def test_a_comsol_file_with_fewer_rows_than_it_states_is_warned_of(read):
    with pytest.warns(ResultWarning, match="states 5 nodes, and has 4 rows"):
        read("\n".join(COMSOL.splitlines()[:-1]))


def test_each_of_several_reports_is_a_section(read_all):
    second = ABAQUS.replace("'WALL'", "'HUB'").replace("Step-1", "Heat")
    sections = read_all(ABAQUS + second)
    assert [section.pm for section in sections] == pytest.approx([100, 100])
    assert "'WALL', from ODB: wall.odb; Step: Step-1" in " ".join(sections[0].notes)
    assert "'HUB', from ODB: wall.odb; Step: Heat" in " ".join(sections[1].notes)
    sections = read_all(ANSYS + ANSYS.replace(" 100 ", " 110 "))
    assert [section.pm_pb for section in sections] == pytest.approx([160, 170])


@pytest.mark.parametrize(("membrane", "warns"), [(103, False), (104, True)])
def test_abaqus_own_result_is_compared(read, membrane, warns):
    text = ABAQUS.replace("Stress              0          100", f"Stress   0   {membrane}")
    if warns:
        with pytest.warns(ResultWarning, match="own linearised stresses differ"):
            read(text)
    else:
        assert read(text).pm == pytest.approx(100)


def test_abaqus_radii_are_those_of_the_lines_ends(read):
    # The integral of (160 - 12 s)(200 + s) from 0 to 10 is 204,000, and that of 200 + s is 2,050.
    assert read(ABAQUS, axisymmetric=True).pm == pytest.approx(204_000 / 2050)


def test_ansys_bending_along_an_assumed_direction_is_warned_of(read):
    text = ANSYS.replace(" I           0          60", " I    -20.00-60.00").replace(
        " O           0         -60", " O     20.00    60.00"
    )
    text = text.replace(" O     20.00", " O    -20.00").replace(" I    -20.00", " I     20.00")
    with pytest.warns(ResultWarning, match=r"as ANSYS lists it, Pm\+Pb is 180"):
        assert read(text).pm_pb == pytest.approx(160)
    assert read(text, along="z").pm_pb == pytest.approx(180)
    assert read(text.replace("THE GLOBAL COORDINATE", "SECTION COORDINATES")).pm_pb == 160


def test_ansys_takes_units_and_has_no_length(read):
    section = read(ANSYS, file_units="in,ksi", units="us")
    assert (section.pm, section.length) == (pytest.approx(100_000), None)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (ABAQUS[: ABAQUS.index("         7.5")], {}, "should have 5 rows"),
        (ABAQUS.replace("130", ""), {}, "has 4 values"),
        (ABAQUS.replace("S11", "X"), {}, "already linearised"),
        (ANSYS[: ANSYS.index("** TOTAL")], {}, "TOTAL stress is missing"),
        (ANSYS.replace(" 60 ", " ***** ", 1), {}, "not a whole row"),
        (ANSYS.replace(" 60 ", " 1E308 ", 1), {}, "not a whole row"),
        (ANSYS, {"axisymmetric": True}, "Leave out --axisymmetric"),
        (ASTER + ASTER, {}, "second table"),
        (ASTER.replace("1.30000E+02", "-"), {}, "is not a number"),
        (COMSOL + COMSOL, {}, "second table"),
        (COMSOL.replace("1.300000E+08", "NaN"), {}, "is not a number"),
        (COMSOL_CSV + "0.005,0,0,90,40,78.1\n", {}, "two stresses at one place"),
    ],
)
def test_a_report_that_could_be_misread_is_refused(read, text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


@pytest.mark.parametrize(
    "text",
    [
        (FILES.parent / "stress" / "overflow.csv").read_text(),
        "s,syy\n0,1\n1,1e400",
        "s,syy\n0,1\n1,-inf",
        "s,syy\n-1e308,1\n1e308,1",
        "s,syy\n0,1\n1e-200,1",
        "s,syy\n0,1\n1,2e15",
        "s,syy [1e99 GPa]\n0,1\n1,1",
        "s [1e99 m],syy\n0,1\n1,1",
    ],
)
@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_an_absurd_table_is_refused_in_one_line(command, tmp_path, text, flags):
    (tmp_path / "p.csv").write_text(text)
    status, out, err = command("linearize", "p.csv", *flags)
    assert (status, out, err.count("\n")) == (2, "", 1)


def test_the_largest_number_that_is_read(read):
    assert read("s,syy\n0,1e15\n1e15,1e15").pm == pytest.approx(1e15)
