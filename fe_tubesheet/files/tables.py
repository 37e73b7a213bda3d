"""Reads named columns of numbers from a CSV file or a workbook."""

import math
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from ..errors import InputError
from .grids import Cell, Grid, Percentage, read_grids
from .labels import is_unit, joined, number_and_unit, plain
from .labels import name_and_unit as name_and_unit
from .numbers import decimal_mark, in_figures, is_number, read_number

MOST_NOTES = 5  # in a column with no heading. More are the rows' own labels
_ABSENT = float("nan")
Namer = Callable[[str], str | None]
Row = tuple[int, list[Cell]]  # with its number in the file, from 1


@dataclass(frozen=True)
class Columns:
    """A table's columns of numbers, unconverted, by the names that a `Namer` gives them.

    Attributes:
        path: The file.
        values: The numbers of each named column, shape (rows,).
        units: Each column's unit and scale, as its heading or its cells give them, or "".
        headings: Each column's heading, as it is written.
        unused: The headings of the other columns.
        rows: The number of each row in the file, from 1.
        texts: The heading and the cells of each other column that holds anything.
        is_headed: Whether the file has a row of headings.
        titles: The lines above the table, its comments, and the notes beside it.
        unread: The cells of optional columns that hold no number, by column and row.
        notes: Warnings, which the caller must pass on.
    """

    path: Path
    values: dict[str, np.ndarray]
    units: dict[str, str]
    headings: dict[str, str]
    unused: list[str]
    rows: list[int]
    texts: list[tuple[str, list[str]]] = field(default_factory=list)
    is_headed: bool = True
    titles: list[str] = field(default_factory=list)
    unread: dict[tuple[str, int], str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def by_aliases(aliases: Mapping[str, str]) -> Namer:
    """Returns a `Namer` from a regular expression for each column's heading.

    The expressions match headings in lower case without spaces.
    """
    return lambda text: next(
        (name for name, rule in aliases.items() if re.fullmatch(rule, text)), None
    )


def _header(grid: Grid, namer: Namer) -> int | None:
    """Returns the index of the first row that names two columns, or None. Titles may precede it."""
    for position, (_, cells) in enumerate(grid.rows[:200]):
        if sum(namer(name_and_unit(cell)[0]) is not None for cell in cells) >= 2:
            return position
    return None


def read_columns(
    path: Path, namer: Namer, advice: str, order: Sequence[str] = (), optional: Sequence[str] = ()
) -> Columns:
    """Returns the columns of the table in a CSV file or a workbook.

    Args:
        path: The file.
        namer: Returns the name of the column that a heading stands for, or None.
        advice: The sentence that ends the error if no row names the columns.
        order: The names of the columns of a table that has no headings.
        optional: The columns that may be absent. They are NaN in a row that has no number.
    """
    grids, found = [], []
    for grid in read_grids(path):
        grids.append(grid)
        if (position := _header(grid, namer)) is not None:
            found.append((grid, position))
            if not grid.sheet:
                break
    if len(found) > 1:
        sheets = " and ".join(f'"{grid.sheet}"' for grid, _ in found[:2])
        raise InputError(f"{path}: the sheets {sheets} both hold such a table. Keep one.")
    if found:
        grid, position = found[0]
        header, body = grid.rows[position][1], grid.rows[position + 1 :]
        if grid.separator == " " and header[0] in ("#", "%") and body:
            header = header[len(body[-1][1]) < len(header) :]  # the mark of a comment heads nothing
        titles = _lines(grid, grid.rows[:position]) + [grid.sheet] * bool(grid.sheet)
        return columns_under(path, grid, namer, header, body, optional, titles)
    for names in (order, [name for name in order if name not in optional]) if order else ():
        for grid in grids:
            for position, (_, cells) in enumerate(grid.rows[:200]):
                filled = [cell for cell in cells if cell != ""]
                if len(filled) == len(names) and all(map(is_number, filled)):
                    body, titles = grid.rows[position:], _lines(grid, grid.rows[:position])
                    table = columns_under(path, grid, namer, list(names), body, (), titles)
                    return replace(table, is_headed=False)
    raise InputError(f"{path}: no row names the columns. {advice}")


def columns_under(
    path: Path,
    grid: Grid,
    namer: Namer,
    header: list[Cell],
    body: list[Row],
    optional: Sequence[str],
    titles: Sequence[str] = (),
) -> Columns:
    """Reads the rows of `body` under a known header. `titles` are the lines above it."""
    places: dict[str, int] = {}
    for place, cell in enumerate(header):
        name = namer(name_and_unit(cell)[0])
        if name in places:
            raise InputError(f'{path}: "{header[places[name]]}" and "{cell}" are the same column.')
        if name:
            places[name] = place
    required = [place for name, place in places.items() if name not in optional]
    units = {name: name_and_unit(header[place])[1] for name, place in places.items()}
    body = [row for row in body if row[1] != header]
    comments = [row for row in body if _is_comment(row[1], required)]
    skipped = {number for number, _ in comments}
    body = [row for row in body if row[0] not in skipped]
    if body and _is_row_of_units(body[0][1], list(places.values())):
        below = body.pop(0)[1]
        titles = [*titles, *_side_notes(header, [below], places.values())]
        for name, place in places.items():
            units[name] = joined(units[name], plain(str(_at(below, place))).strip("[]() "))
    if not body:
        raise InputError(f"{path}: has no rows under its headings.")
    _require_whole_rows(path, grid, header, body, required)
    cells, unread = {}, {}
    for name, place in places.items():
        written = [(number, _at(row, place)) for number, row in body]
        column = [_split(cell, name == "diameter") for _, cell in written]
        for at, (number, cell) in enumerate(written):
            if name in optional and not is_number(column[at][0]):
                column[at], unread[name, number] = (_ABSENT, ""), str(cell)
        units[name] = _one_unit(path, str(header[place]), units[name], written, column)
        is_percent = units[name] in ("%", "percent")
        cells[name] = [
            (number, 100 * value if is_percent and isinstance(value, Percentage) else value)
            for (number, _), (value, _) in zip(written, column, strict=True)
        ]
    return Columns(
        path,
        values=_numbers(path, cells, grid.separator == ";"),
        units=units,
        headings={name: str(header[place]) for name, place in places.items()},
        unused=[str(c) for at, c in enumerate(header) if c != "" and at not in places.values()],
        rows=[number for number, _ in body],
        texts=_texts(header, [row for _, row in body], set(places.values())),
        titles=[
            *titles,
            *_lines(grid, comments),
            *_side_notes(header, [header, *(row for _, row in body)], places.values()),
        ],
        unread=unread,
        notes=_notes_on_comments(path, body, comments, len(required)),
    )


def _require_whole_rows(
    path: Path, grid: Grid, header: list[Cell], body: list[Row], required: list[int]
) -> None:
    width = max(place for place, cell in enumerate(header) if cell != "") + 1
    for number, cells in body:
        if not grid.sheet and any(cell != "" for cell in cells[width:]):
            raise InputError(
                f"{path}, row {number}: has more values than there are headings. With decimal "
                "commas, separate the values by semicolons."
            )
        for place in required:
            if _at(cells, place) == "":
                raise InputError(f'{path}, row {number}: has no value under "{header[place]}".')


def _split(cell: Cell, is_diameter: bool = False) -> tuple[Cell, str]:
    """Returns a cell's number and unit; or the cell as it is, if it holds no number."""
    if not isinstance(cell, str) or is_number(cell):
        return cell, ""
    text, unit = number_and_unit(cell, is_diameter)
    number = in_figures(text, is_inches=unit == "in")
    return (number, unit) if is_number(number) else (cell, "")


def _one_unit(
    path: Path,
    heading: str,
    stated: str,
    written: list[tuple[int, Cell]],
    column: list[tuple[Cell, str]],
) -> str:
    """Returns a column's unit, on which its heading and all its cells must agree."""
    first = next((unit for _, unit in column if unit), "")
    if not first:
        return stated
    is_stated = stated not in ("", "-")
    expected = stated if is_stated else first
    for (number, cell), (value, unit) in zip(written, column, strict=True):
        needs_none = is_stated or value is _ABSENT or not re.search("[1-9]", str(value))
        if unit.casefold() != expected.casefold() and (unit or not needs_none):
            raise InputError(
                f'{path}, row {number}: "{cell}" stands under "{heading}", whose other values are '
                f'in "{expected}". Write the whole column in one unit, and put it in the heading.'
            )
    return expected


def _numbers(
    path: Path, columns: dict[str, list[tuple[int, Cell]]], semicolons: bool
) -> dict[str, np.ndarray]:
    """Reads every column's cells, which come with their rows, with one decimal mark."""
    by_row = [entry for row in zip(*columns.values(), strict=True) for entry in row]
    try:
        mark = decimal_mark(((n, c) for n, c in by_row if isinstance(c, str)), semicolons)
    except ValueError as error:
        raise InputError(f"{path}, {error}.") from None
    numbers = [read_number(cell, mark) if isinstance(cell, str) else cell for _, cell in by_row]
    for (number, cell), value in zip(by_row, numbers, strict=True):
        if cell is not _ABSENT and (value is None or not math.isfinite(value)):
            raise InputError(f'{path}, row {number}: "{cell}" is not a finite number.')
    return dict(zip(columns, np.reshape(np.array(numbers), (-1, len(columns))).T, strict=True))


def _at(cells: list[Cell], place: int) -> Cell:
    return cells[place] if place < len(cells) else ""


def _texts(
    header: list[Cell], body: list[list[Cell]], used: set[int]
) -> list[tuple[str, list[str]]]:
    """Returns the heading, or else the number, and the cells of each unused, non-empty column."""
    filled = {place for cells in body for place, cell in enumerate(cells) if cell != ""}
    return [
        (
            str(_at(header, place) or place + 1),
            [str(_at(cells, place)).removesuffix(".0") for cells in body],
        )
        for place in sorted(filled - used)
    ]


def _lines(grid: Grid, rows: list[Row]) -> list[str]:
    """Returns rows of free text as they were before they were split into cells."""
    separator = " " if grid.separator == " " else ", "
    return [separator.join(str(cell) for cell in cells if cell != "")[:1000] for _, cells in rows]


def _side_notes(header: list[Cell], rows: list[list[Cell]], used: Collection[int]) -> list[str]:
    """Returns the text that stands beside a table, in columns that hold little else."""
    columns: dict[int, list[Cell]] = {}
    for cells in rows:
        for place, cell in enumerate(cells):
            if cell != "" and place not in used:
                columns.setdefault(place, []).append(cell)
    return [
        str(cell)[:1000]
        for place, cells in columns.items()
        if (_at(header, place) == "" and len(cells) <= MOST_NOTES) or cells == [_at(header, place)]
        for cell in cells
        if not is_number(cell)
    ]


def _is_row_of_units(cells: list[Cell], places: list[int]) -> bool:
    if not any(re.search(r"\d", str(cell)) for cell in cells):
        return True
    named = [_at(cells, place) for place in places]
    is_data = all(is_number(_split(cell)[0]) for cell in named) or any(map(is_number, named))
    return not is_data and any(named) and all(is_unit(str(cell)) for cell in named)


def _is_comment(cells: list[Cell], required: list[int]) -> bool:
    """Whether a row is a comment or a rule. One that is only labelled "#1" is data."""
    text = "".join(map(str, cells))
    if re.match(r"#(?![A-Z/0]{3})", text):  # #N/A and #REF! are faults
        return not (required and all(is_number(_split(_at(cells, at))[0]) for at in required))
    return bool(re.match(r"```|[-=_:\s]{3,}$", text))


def _notes_on_comments(path: Path, body: list[Row], comments: list[Row], width: int) -> list[str]:
    """Returns warnings of the rows that start with # and may be either data or comments."""

    def numbers_in(cells: list[Cell]) -> int:
        return sum(is_number(_split(str(cell).lstrip("# "))[0]) for cell in cells)

    def named(rows: list[int]) -> str:
        return ", ".join(map(str, rows[:10])) + f" and {len(rows) - 10:,} more" * (len(rows) > 10)

    notes = []
    if skipped := [number for number, cells in comments if numbers_in(cells) >= max(width, 2)]:
        notes.append(
            f"{path}: these rows hold numbers but start with #, and were skipped as comments: "
            f"{named(skipped)}."
        )
    labels = {number: str(cells[0]) for number, cells in body if cells[0] != ""}
    marked = [number for number, label in labels.items() if label.startswith("#")]
    are_numbered = all(re.match(r"# ?\d", label) for label in labels.values())
    if 0 < len(marked) < len(body) and not are_numbered:
        notes.append(
            f"{path}: these rows start with # but have all their values, and were read: "
            f"{named(marked)}. Delete any that is a comment."
        )
    return notes
