"""The cells of a CSV file or a workbook, before anything is known of their meaning."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from ..errors import InputError
from .text import decode, read_bytes

LARGEST_FILE = 20_000_000
MOST_ROWS = 200_000
MOST_COLUMNS = 200
Cell = str | float


class Percentage(float):
    """A cell that a workbook shows as 0.2% and holds as 0.002."""


@dataclass(frozen=True)
class Grid:
    """One way to read a file: a sheet of a workbook, or text split at one separator."""

    rows: list[tuple[int, list[Cell]]]  # with their numbers from 1, and no empty ones
    sheet: str = ""
    separator: str = ""


def read_grids(path: Path) -> Iterator[Grid]:
    """Yields a grid for each sheet of a workbook, or for each possible separator of a text file."""
    data = read_bytes(path, LARGEST_FILE)
    if data.startswith(b"PK\x03\x04"):
        yield from _sheets(path, data)
        return
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: is an old or encrypted workbook. Save it as .xlsx or CSV.")
    text = decode(path, data)
    _require_few_rows(path, text.count("\n"))
    for separator in ";\t,|":
        if separator in text:
            reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
            try:
                rows = [(reader.line_num, list[Cell](map(str.strip, row))) for row in reader]
            except csv.Error as error:
                raise InputError(f"{path}, row {reader.line_num}: {error}.") from None
            yield Grid(_filled(rows), separator=separator)
    # A unit in brackets belongs to the heading before it.
    words = re.compile(r"\S+(?:\s+[\[(][^\d\])][^\])]*[\])])?")
    rows = [(n, words.findall(line)) for n, line in enumerate(text.split("\n"), 1)]
    yield Grid(_filled(rows), separator=" ")


def _filled(rows: list[tuple[int, list[Cell]]]) -> list[tuple[int, list[Cell]]]:
    return [(number, cells) for number, cells in rows if any(cell != "" for cell in cells)]


def _require_few_rows(path: Path, count: int) -> None:
    if count > MOST_ROWS:
        raise InputError(f"{path}: has more than the limit of {MOST_ROWS:,} rows.")


def _cell(cell: Any) -> Cell:
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool):
        is_scaled = "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or "")  # not as text
        return Percentage(value) if is_scaled else float(value)
    return "" if value is None else str(value).strip()


def _sheets(path: Path, data: bytes) -> list[Grid]:
    import openpyxl

    grids = []
    try:
        if (
            sum(p.file_size for p in zipfile.ZipFile(io.BytesIO(data)).infolist())
            > 5 * LARGEST_FILE
        ):
            raise InputError(f"{path}: unpacks to more than {5 * LARGEST_FILE / 1e6:g} MB.")
        with warnings.catch_warnings(action="ignore"):  # of styles, which mean nothing here
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # some programs state too few rows
                values = sheet.iter_rows(max_col=MOST_COLUMNS)
                rows = [
                    (number, [_cell(cell) for cell in row])
                    for number, row in enumerate(islice(values, MOST_ROWS + 1), 1)
                    if any(cell.value is not None for cell in row)
                ]
                _require_few_rows(path, rows[-1][0] if rows else 0)
                grids.append(Grid(_filled(rows), sheet=sheet.title))
    except InputError:
        raise
    except Exception:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError(f"{path}: is damaged, or is not an .xlsx workbook.") from None
    return grids
