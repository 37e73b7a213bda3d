"""Each kind of table, in each form that people save it in."""

import openpyxl
import pytest
from samples import STUDIES

from fe_tubesheet import InputError, linearize, load_study
from fe_tubesheet.files import grids


def layout(path):
    return load_study(STUDIES / "mixed_holes.toml", {"drilling.holes": path}).resolved["drilling"][
        "holes"
    ]


def curve(path):
    return load_study(STUDIES / "esr_table.toml", {"material.plasticity.curve": path}).resolved[
        "material"
    ]["plasticity"]["curve"]


def stresses(path):
    (section,) = linearize(path)
    return [section.length, round(section.membrane["yy"], 9)]


KINDS = {
    "layout": (layout, [["x", "y", "diameter"], [-16.25, 0.5, 19], [16.25, 0, 12.125]], None),
    "curve": (curve, [["plastic strain", "stress"], [0, 240.5], [0.002, 1250]], None),
    "path": (stresses, [["s", "syy"], [0, -100.5], [2.125, 1300.5]], [2.125, 600]),
}


def text(rows, separator=",", end="\n"):
    return "".join(separator.join(map(str, row)) + end for row in rows)


FORMS = {
    "bom": lambda rows: text(rows).encode("utf-8-sig"),
    "utf16": lambda rows: text(rows, "\t", "\r\n").encode("utf-16"),
    "code_page": lambda rows: ("Wärmetauscher, Nr. 2\r\n\r\n" + text(rows, end="\r\n")).encode(
        "cp1252"
    ),
    "decimal_commas": lambda rows: ("sep=;\n" + text(rows, ";").replace(".", ",")).encode(),
    "quoted_commas": lambda rows: text(
        [[f'"{c}"'.replace(".", ",") for c in row] for row in rows]
    ).encode(),
    "empty_rows": lambda rows: text(rows, end=",,\n,,,\n\n").encode(),
    "upper_case": lambda rows: text(rows, " , ").upper().encode(),
    "spaces": lambda rows: text(
        [[str(c).replace(" ", "_") for c in row] for row in rows], "   "
    ).encode(),
    "other_order": lambda rows: text([["note", *row[::-1]] for row in rows]).encode(),
    "minus_sign": lambda rows: text(rows).replace("-", "−").encode(),
    "full_width": lambda rows: text(rows).replace("5", "\uff15").encode(),
    "code_fence": lambda rows: f"```csv\n{text(rows)}```\n".encode(),
}


@pytest.mark.parametrize("form", [*FORMS, "xlsx"])
@pytest.mark.parametrize("kind", KINDS)
def test_a_table_reads_the_same_however_it_is_saved(tmp_path, kind, form):
    (read, rows, expected), path = (
        KINDS[kind],
        tmp_path / f"table.{'xlsx' if form == 'xlsx' else 'csv'}",
    )
    if form == "xlsx":
        book = openpyxl.Workbook()
        book.active.append(["Notes"])
        sheet = book.create_sheet("Data")
        for row in (["A title"], [], *([None, *row] for row in rows)):
            sheet.append(row)
        book.save(path)
    else:
        path.write_bytes(FORMS[form](rows))
    assert read(path) == (expected or rows[1:])


@pytest.mark.parametrize("header", ["x [in];y (in);D_in", "x;y;d\nin;in;in"])
def test_units_in_the_headings_are_converted(tmp_path, header):
    (tmp_path / "t.csv").write_text(f"{header}\n0;0;0,5\n1;0;0,5\n")
    assert layout(tmp_path / "t.csv")[1] == pytest.approx([25.4, 0, 12.7])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("s;syy\n0;1.250\n2;1.500", "may mark decimals or thousands"),
        ("s\tsyy\n0\t1,250\n2\t1,500", "may mark decimals or thousands"),
        ("s;syy\n0;1,5\n2;1.5", "decimal point .* decimal comma"),
        ("s,syy\n0,1,5\n2,1,5", "row 2: has more values than there are headings"),
        ("s,syy\n0,1\n1,\n2,1", 'row 3: has no value under "syy"'),
        ("s,syy\n0,1\n1,#N/A\n2,1", 'row 3: "#N/A" is not a number'),
        ("s,syy\n0,1\n1,1e999", "row 3: .* not a finite number"),
        ("s [kg],syy\n0,1\n1,1", "must be a length"),
        ("s,syy\n", "has no rows"),
    ],
)
def test_an_ambiguous_or_broken_table_is_refused_with_its_cause(tmp_path, content, message):
    (tmp_path / "t.csv").write_text(content)
    with pytest.raises(InputError, match=message):
        stresses(tmp_path / "t.csv")


@pytest.mark.parametrize(
    ("heading", "value", "shown"),
    [("[%]", 0.002, "0.0%"), ("[-]", 0.002, "0.0%"), ("[%]", 0.2, "0.0"), ("[%]", 0.2, '0.0"%"')],
)
def test_a_workbooks_percentage_is_what_the_cell_shows(tmp_path, heading, value, shown):
    book = openpyxl.Workbook()
    for row in ([f"plastic strain {heading}", "stress"], [0, 240], [value, 300]):
        book.active.append(row)
    book.active["A3"].number_format = shown
    book.save(tmp_path / "t.xlsx")
    assert curve(tmp_path / "t.xlsx")[1] == pytest.approx([0.002, 300])


def test_a_table_past_its_limits_is_refused(tmp_path):
    (tmp_path / "t.csv").write_text("s,syy\n" + "0,1\n" * grids.MOST_ROWS)
    with pytest.raises(InputError, match="limit of 200,000 rows"):
        stresses(tmp_path / "t.csv")
