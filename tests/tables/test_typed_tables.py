"""Typed tables give back their records, and declare every column that a study writes."""

import numpy as np
import pytest
from samples import ROOT, undeclared_columns

from fe_tubesheet import load_results
from fe_tubesheet.tables import Tables

ROWS = [
    {"plate.thickness": 50.0, "model": "solid_3d", "pm_pb_max": 120.0, "dofs": 900, "own": "a"},
    {"plate.thickness": 60.0, "model": "uhx", "pm_pb_max": None, "dofs": None, "own": "b"},
]
LISTS = {
    "tubes": [{"load": 2.0, "pass": "inlet", "copies": 4}, {"load": -3.0, "copies": 2}],
    "of_a_later_release": [{"new": 1}],
}
TABLES = Tables.from_records(ROWS, LISTS)


def test_the_records_come_back_with_swept_and_undeclared_columns():
    assert TABLES.to_records() == (ROWS, LISTS)
    assert TABLES.rows["plate.thickness"].tolist() == [50, 60]
    assert TABLES.rows["own"].tolist() == ["a", "b"]


def test_a_missing_value_is_nan_in_a_column_and_none_in_a_row():
    np.testing.assert_array_equal(TABLES.rows.pm_pb_max, [120, np.nan])
    np.testing.assert_array_equal(TABLES.rows.dofs, [900, np.nan])
    assert [row.pm_pb_max for row in TABLES.rows] == [120, None]
    assert TABLES.tubes.pass_.tolist() == ["inlet", None]
    assert TABLES.tubes.copies.dtype == int


def test_a_list_that_the_study_lacks_is_an_empty_table():
    assert not TABLES.ligaments
    assert TABLES.ligaments.where(model="solid_3d").pm_pb.shape == (0,)


def test_rows_are_selected_by_value_by_mask_and_by_number():
    assert TABLES.rows.where(model="uhx").to_records() == ROWS[1:]
    assert TABLES.rows.where(**{"plate.thickness": 50}).to_records() == ROWS[:1]
    assert TABLES.tubes.where(pass_="inlet") == TABLES.tubes[TABLES.tubes.load > 0]
    assert TABLES.tubes[TABLES.tubes.load.argmin()].copies == 2
    with pytest.raises(KeyError, match=r'no column "modle"\. Choose from: plate\.thickness, model'):
        TABLES.rows.where(modle="uhx")


def test_nothing_changes_a_table():
    with pytest.raises(ValueError, match="read-only"):
        TABLES.tubes.load[0] = 0
    for holder, name in ((TABLES, "tubes"), (TABLES.tubes, "load"), (TABLES.tubes[0], "load")):
        with pytest.raises(AttributeError):
            setattr(holder, name, 0)
    TABLES.tubes.to_records()[0]["load"] = 0
    assert TABLES.tubes[0].load == 2


def test_a_column_declares_its_type_label_and_unit():
    column = TABLES.ligaments.columns()["pm_pb"]
    assert (column.type, column.label, column.unit) == (float, "Pm+Pb", "MPa")


@pytest.mark.parametrize("folder", ["format_1", "format_2"])
def test_a_released_folder_opens_as_tables(folder):
    results = load_results(ROOT / "tests" / "released" / folder)
    assert results.tables.ligaments.pm_pb.max() == results.rows[0]["pm_pb_max"]
    assert results.tables.to_records() == (results.rows, results.lists)
    assert undeclared_columns(results) == set()
