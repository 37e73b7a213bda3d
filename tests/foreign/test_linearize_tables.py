"""Path tables as other programs print them. Every expected value is worked by hand."""

import json
import warnings

import pytest
from samples import ROOT

from fe_tubesheet import InputError, ResultWarning, linearize

DATA = ROOT / "tests" / "data" / "linearize"
PSI = 4.4482216152605 / 25.4**2


@pytest.fixture
def read(tmp_path):
    """Linearises a table's text. A warning is an error, unless the test expects it."""

    def call(text, name="path.txt", warns=None, **options):
        (tmp_path / name).write_text(text, encoding="utf-8")
        if warns:
            with pytest.warns(ResultWarning, match=warns):
                return linearize(tmp_path / name, **options)[0]
        with warnings.catch_warnings(action="error", category=ResultWarning):
            return linearize(tmp_path / name, **options)[0]

    return call


def sample(name):
    return (DATA / name).read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "options", "pm", "pm_pb"),
    [
        ("abaqus_xy.rpt", {"along": "y"}, 0, 200),
        ("abaqus_field.rpt", {}, 100, 150),
        ("two_word_heading.txt", {}, 105, 205),
        ("ten_components.csv", {}, 100, 100),
        ("aster_names.csv", {"order": "xx,yy,zz,xy"}, 100, 150),
        ("prpath_paged.lis", {}, 70, 830 / 9),
        ("psi.txt", {}, 4322.5 * PSI, 21572.5 * PSI),
        ("notch.csv", {}, 84, 163.2),
    ],
)
def test_each_programs_table(read, name, options, pm, pm_pb):
    section = read(sample(name), name, **options)
    assert (section.pm, section.pm_pb) == pytest.approx((pm, pm_pb))


def test_an_assumed_direction_is_stated_with_what_hangs_on_it(command):
    status, out, err = command("linearize", DATA / "abaqus_xy.rpt", "--json")
    assert status == 0
    assert "60 along x, which is assumed, 200 along y" in err
    assert any("--along" in note for note in json.loads(out)["notes"])


@pytest.mark.parametrize(("through", "warns"), [(124, None), (126, "--along")])
def test_the_direction_is_asked_for_when_it_raises_pm_pb_by_a_quarter(read, through, warns):
    section = read(f"s,sxx,syy\n0,{through},100\n1,{-through},-100", warns=warns)
    assert section.pm_pb == pytest.approx(100)


@pytest.mark.parametrize(
    ("text", "name", "along"),
    [
        (sample("abaqus_xy.rpt"), "a.rpt", None),
        (sample("abaqus_xy.rpt"), "a.rpt", "y"),
        ("X  S11  S22\n5.  0  1\n9.  0  2", "a.rpt", None),
        ("X,S11,S22\n0,0,1\n9,0,2", "a.csv", None),
        ("X,S11,S22\n5,0,1\n9,0,2", "a.csv", "y"),
        ("s,S11,S22\n5,0,1\n9,0,2", "a.csv", None),
        ("X,COOR2,S22\n0,3,1\n9,3,2", "a.csv", None),
    ],
)
def test_a_distance_is_never_a_radius(read, text, name, along):
    with pytest.raises(InputError, match="distance along the path"):
        read(text, name, axisymmetric=True, along=along)


@pytest.mark.parametrize(
    ("text", "rename"),
    [
        ("r,syy\n10,0\n20,90", {}),
        ("x,syy\n10,0\n20,90", {}),
        ("s,r,syy\n0,10,0\n10,20,90", {}),
        ("X  S22\n10.  0.\n20.  90.", {"X": "r"}),
        ("X  COOR1  COOR2  S22\n0.  10.  4.  0.\n10.  20.  4.  90.", {}),
    ],
)
def test_a_radius_weights_the_stress(read, text, rename):
    # The integral of 9 (r - 10) r from 10 to 20 is 7500, and that of r is 150.
    assert read(text, axisymmetric=True, rename=rename).pm == pytest.approx(50)


FIELD_REPORT = """\
********************************************************************************
Field Output Report, written Fri Apr 27 10:07:54 2012

Source 1
---------

   ODB: C:/work/nozzle 2.odb
   Step: Pressure
   Frame: Increment      1: Step Time =    1.000

Loc 1 : Nodal values from source 1

Output sorted by column "Node Label".

Field Output reported at nodes for part: PART-1-1
   Computation algorithm: EXTRAPOLATE_COMPUTE_AVERAGE
   Averaged at nodes

            Node     COORD.COOR1     COORD.COOR2         S.Mises           S.S11           S.S22
           Label          @Loc 1          @Loc 1          @Loc 1          @Loc 1          @Loc 1
------------------------------------------------------------------------------------------------
               3            500.              0.            150.            150.              0.
               4            500.             20.             50.             50.              0.
              17            500.             10.            100.            100.    -46.3233E-12


  Minimum                   500.              0.             50.             50.    -46.3233E-12
      At Node                 17               3               4               4              17

  Maximum                   500.             20.            150.            150.              0.
      At Node                 17               4               3               3               4

           Total         1.5E+03             30.            300.            300.    -46.3233E-12
"""
WRAPPED = """
                                    S:S11      Stress
                X             (Avg: 75%)         yy

                0.                 0.            150.
               20.                 0.             50.
"""
TABLE_FOR_EACH_CURVE = """
                X               S22

                0.             150.
               20.              50.

                X               S11

                0.               0.
               20.               0.
"""
ANSYS_PAGE = """\
1
 ***** ANSYS - ENGINEERING ANALYSIS SYSTEM  RELEASE 19.2     *****
 00000000          VERSION=WINDOWS x64   10:22:01  JAN 01, 2020 CP=      0.547

 24 inch nozzle, case 2

 PRINT ALONG PATH DEFINED BY LPATH COMMAND.  DSYS=   0

          ***** PATH VARIABLE SUMMARY *****

     S           {}
  {}
"""
ANSYS = "".join(
    ANSYS_PAGE.format(*page)
    for page in [
        ("SX          SY", "0.0000    -0.12345E-12  150.00"),
        ("SX          SY", "20.000     0.12345E-12  50.000"),
        ("SZ          SXY", "0.0000     0.12345E-012-0.12345E-012"),
        ("SZ          SXY", "20.000    -0.12345E-12-0.12345E-12"),
    ]
)
ASTER = """\
#
#ASTER 14.04.00 CONCEPT tab CALCULE LE 01/02/2024 A 10:11:12 DE TYPE
#TABLE_SDASTER
 INTITULE NOEUD RESU NOM_CHAM  NUME_ORDRE INST ABSC_CURV COOR_X COOR_Y SIXX SIYY SIZZ SIXY
 wall     N1    res  SIGM_NOEU 1 0.0E+00 0.0E+00 5.0E+02 0.0E+00 0.0E+00 1.5E+02 0.0E+00 0.0E+00
 wall     N9    res  SIGM_NOEU 1 0.0E+00 2.0E+01 5.2E+02 0.0E+00 0.0E+00 5.0E+01 0.0E+00 0.0E+00
"""
FORMS = {
    "field report": FIELD_REPORT,
    "a table for each curve": TABLE_FOR_EACH_CURVE,
    "pages of ANSYS": ANSYS,
    "Code_Aster": ASTER,
    "single spaces": "True distance S11 S22\n0 0 150\n20 0 50",
    "unknown two words": "s   Gauge no   S22   S11\n0   7   150   0\n20   8   50   0",
    "row of units": "s    sxx   syy\nmm   MPa   MPa\n---------\n0    0    150\n20   0    50",
    "remarks": "# s syy\n0 150\n# the middle\n10 100\n\n20 50\n",
    "rows numbered": "       s     syy\n1      0     150\n2     20      50",
    "FreeCAD": '"arc_length","Stress yy component","von Mises Stress"\n0,150,150\n20,50,50',
    "ParaView on Code_Aster": "arc_length,RESU____SIGM_NOEU_SIYY\n0,150\n20,50",
    "one coordinate": "s,y,sxx\n0,7,150\n20,27,50",
}


@pytest.mark.parametrize("form", FORMS)
def test_a_wall_reads_the_same_in_each_form(read, form):
    section = read(FORMS[form], warns="Gauge no" if "unknown" in form else None)
    assert (section.pm, section.pm_pb_start, section.pm_pb_end, section.length) == pytest.approx(
        (100, 150, 50, 20)
    )


def test_wrapped_headings_are_joined(read):
    section = read(WRAPPED)
    assert (section.pm, section.pm_pb) == pytest.approx((100, 150))
    assert "Taken as 0: zz, xy, yz, xz." in section.notes


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (FIELD_REPORT + FIELD_REPORT.replace("Pressure", "Heat"), "starts a second result"),
        (FIELD_REPORT + FIELD_REPORT.replace("150.", "151."), "two stresses at one place"),
        (2 * sample("abaqus_xy.rpt"), "turns back"),
        (TABLE_FOR_EACH_CURVE.replace("20.               0.", "21.  0."), "not of one path"),
        (TABLE_FOR_EACH_CURVE + "  30.  0.", "other rows"),
        (TABLE_FOR_EACH_CURVE.replace("S11", "Hoop"), "--rename"),
        ("X  S11  S22\n0.  1.  2.\n1.  NoValue  2.\n2.  1.  2.", '"NoValue" is not a number'),
        ("s  sxx  syy\n0  1  2\n1  1  2\n2  *******  *******", "is not a number"),
        ("s  sxx  syy\n0  1  2\n1  2\n2  1  2", "row 3: has 2 values"),
        ("s  sxx  syy\n0  1  2\n1  1  2\n2", "row 4: is not a whole row"),
        ("s  sxx  syy\n0  1  2\n1  1  2\n2  n/a  n/a", "row 4: is not a whole row"),
        ("s  syy\n0  1\n1  1\n\n2", "row 5: is not a whole row"),
        ("at  s  syy\nbore  0  1\nmid  1  1\nface  2  n/a", "row 4: is not a whole row"),
        ("s  syy\nmm  membrane\n0  1\n1  1", "must be a stress"),
        ("Wall depth S11 S22 S33\n0 1 2 3\n1 1 2 3", "cannot be matched with headings"),
        ("s,syy,S:0,S:1\n0,1,1,1\n1,1,1,1", "has two stresses"),
        ("s,S:0,S:1,S:3\n0,1,1,1\n1,1,1,1", "lacks some"),
        ("s," + ",".join(f"S:{n}" for n in range(9)) + "\n0,0,9,0,0,0,0,0,0,9" * 2, "no names"),
    ],
)
def test_a_report_that_could_be_misread_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    "name",
    [
        "hoop",
        "Hoop at max temp",
        "S33_pressure",
        "S_theta_zz",
        "Stt",
        "Shear 1",
        "S33_Path-1",
        "sigma_t",
    ],
)
def test_a_stress_that_is_not_recognised_is_asked_for(read, name):
    text = f"s,syy,{name}\n0,50,120\n1,50,120"
    with pytest.raises(InputError, match="--rename"):
        read(text)
    assert read(text, rename={name: "szz"}).pm == pytest.approx(120)
    assert read(text, rename={name: "ignore"}).pm == pytest.approx(50)


def test_curves_are_named_on_the_command_line(command, tmp_path):
    (tmp_path / "a.rpt").write_text(TABLE_FOR_EACH_CURVE.replace("S22", "XYData-1"))
    assert "XYData-1" in command("linearize", "a.rpt")[2]
    assert "Pm+Pb  150.00" in command("linearize", "a.rpt", "--rename", "XYData-1=S22")[1]
    assert command("linearize", "a.rpt", "--rename", "XYData-1=hoop")[0] == 2


def test_one_of_two_stresses_is_chosen_by_its_name(read):
    text = "s,R_SIGM_NOEU_SIYY,R_SIEF_NOEU_SIYY\n0,10,20\n1,10,20"
    assert read(text, field="R_SIEF_NOEU").pm == pytest.approx(20)


@pytest.mark.parametrize(("mises", "warns"), [(105, None), (106, "components give 100")])
def test_the_tables_own_mises_checks_its_components(read, mises, warns):
    assert read(f"s,syy,Mises\n0,100,{mises}\n1,100,100", warns=warns).pm == pytest.approx(100)


def test_integration_points_and_an_idle_option_are_warned_of(read):
    read("Element Label,Int Pt,COOR1,COOR2,S22\n1,1,2,0,5\n1,2,8,0,5", warns="stop short")
    read("s,syy\n0,1\n1,1", columns="s,szz", warns="--columns is not used")
    read("s,syy\n0,1\n1,1", step=2, warns="--step does not apply")


def test_the_peak_is_the_total_less_the_linearised_stress(command):
    found = json.loads(command("linearize", DATA / "notch.csv", "--json")[1])
    assert (found["peak"], found["f"]) == pytest.approx((300, 136.8))
    assert (found["peak_start"]["yy"], found["peak_end"]["yy"]) == pytest.approx((136.8, 15.2))
    assert "136.80" in command("linearize", DATA / "notch.csv")[1]


def test_units_are_printed_and_converted(command):
    assert "Pm     29.803 MPa" in command("linearize", DATA / "psi.txt")[1]
    out = command("linearize", DATA / "psi.txt", "--units", "us")[1]
    assert "Pm     4,322.5 psi" in out
    assert "0.37500 in" in out


def test_a_unit_is_never_guessed(command, read):
    assert "states no unit" in command("linearize", DATA / "notch.csv")[1]
    assert "--file-units" in command("linearize", DATA / "notch.csv", "--units", "us")[2]
    section = read(sample("notch.csv"), file_units="in,psi")
    assert (section.stress_unit, section.length) == ("MPa", pytest.approx(254))
    assert (section.f, section.membrane["yy"]) == pytest.approx((136.8 * PSI, 84 * PSI))
    with pytest.raises(InputError, match="unit of length and a unit of stress"):
        read(sample("notch.csv"), file_units="MPa,mm")


@pytest.mark.parametrize(("stress", "warns"), [(9900, None), (10100, "No metal carries")])
def test_a_stress_beyond_any_metals_is_warned_of(read, stress, warns):
    assert read(f"s,syy [MPa]\n0,{stress}\n1,{stress}", warns=warns).pm == pytest.approx(stress)


@pytest.mark.parametrize(
    "text",
    [
        "s [in],hoop [psi]\nin,-\n0,1000\n1,1000",
        "s  hoop\ninch  lbf/in2\n0  1000\n1  1000",
    ],
)
def test_a_renamed_column_keeps_its_unit(read, text):
    section = read(text, rename={"hoop [psi]": "szz"})
    assert (section.pm, section.length) == pytest.approx((1000 * PSI, 25.4))


def test_a_misspelt_rename_is_refused(read):
    with pytest.raises(InputError, match='has no "S2" for --rename'):
        read("s,syy\n0,1\n1,1", rename={"S2": "szz"})


def test_columns_that_may_be_components_or_in_other_axes_are_warned_of(read):
    read("s,S1,S2,S3,S12\n0,1,150,3,4\n9,1,50,3,4", warns="left out as principal")
    read("XG,YG,SX,SY\n0,10,0,150\n0,30,0,50", warns="other axes")
    assert read("XG,YG,SX,SY\n0,10,0,150\n0,30,0,50", along="x").pm_pb == pytest.approx(150)
