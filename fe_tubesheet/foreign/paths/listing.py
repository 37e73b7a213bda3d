"""A printed report, such as Abaqus's or ANSYS's, as one table.

Its rows may run over several pages, and its columns may be spread over several tables.
"""

import re
from itertools import groupby
from pathlib import Path

from ...errors import InputError
from ...files.grids import Cell
from ...files.labels import is_unit
from ...files.numbers import is_number
from ..names import Vocabulary, is_label, without_unit
from .headings import Span, headings, words
from .printed import Line, Listing, Row, commented_rows, whole_row

# A wide negative number leaves no space after the one before it.
_FORTRAN = r"\d*\.\d*(?:[eEdD][-+]\d{2,3})?"
_CELL = re.compile(rf"-?{_FORTRAN}(?=(?:-{_FORTRAN})+(?!\S))|\S+")
_NO_VALUE = re.compile(r"[-+]?(nan|inf)|novalue|\*+|#[A-Z/0]{3}.*", re.I)
_SUMMARY = re.compile(r"\s*(minimum|maximum|total|at (node|element)|int pt\s+\d)", re.I)
_RULER = re.compile(r"[-=_\s]{3,}")
_STATE = re.compile(r"\s*(ODB:|Step:|Frame:|LOAD STEP=|TIME=)\s*(.*?)\s*")


def read_listing(path: Path, lines: list[Line], vocabulary: Vocabulary) -> Listing | None:
    """Returns the report's table, or None for a table with separators or with no headings."""
    if not _is_spaced(lines, vocabulary):
        return None
    tables, free_text = _tables(path, lines, vocabulary)
    if not tables:
        return None
    remarks = _one_state(path, lines)
    header, rows = _with_units_joined(*_side_by_side(path, tables))
    notes = [f"From {'; '.join(remarks)}."] if remarks else []
    notes += commented_rows(path, free_text, max(2, len(header) - 1))
    titles = [text for _, text in free_text if text.strip() and not _STATE.fullmatch(text)]
    return Listing(header, rows, titles, notes)


def split_row(text: str) -> list[str]:
    """Returns a row's cells, even where Fortran has left no space between two numbers."""
    return _CELL.findall(text)


def _with_units_joined(header: list[str], rows: list[Row]) -> tuple[list[str], list[Row]]:
    """Joins a column of units that has no heading, as in "20 ksi", to the numbers before it."""
    for at in range(len(header) - 1, 0, -1):
        if not header[at] and all(is_unit(str(cells[at])) for _, cells in rows):
            del header[at]
            for _, cells in rows:
                cells[at - 1 : at + 1] = [f"{cells[at - 1]} {cells[at]}"]
    return header, rows


def _meaning(heading: str, vocabulary: Vocabulary) -> str | None:
    name = without_unit(heading)
    return "label" if is_label(name) else vocabulary.meaning(name)


def _is_spaced(lines: list[Line], vocabulary: Vocabulary) -> bool:
    """Whether only spaces separate the headings and the values."""
    for _, text in lines:
        if _is_row(text):
            return not re.search(r"[;\t|]|,(?!\d)", text)
        cells = re.split(r"[;\t|,]", text)
        named = sum(_meaning(cell.strip(), vocabulary) is not None for cell in cells)
        if named >= 2 and "VALUES ARE IN" not in text:  # ANSYS's title lists X,Y,Z
            return False
    return False


def _is_row(text: str) -> bool:
    if "=" in text or "@Loc" in text or _SUMMARY.match(text):
        return False
    cells = split_row(text)
    if len(cells) < 2:
        return False
    is_labelled = re.fullmatch(r"#\d+", cells[0]) and all(map(is_number, cells[1:]))
    if text.lstrip()[0] in "#%" and not (is_labelled or _NO_VALUE.fullmatch(cells[0])):
        return False
    numbers = sum(map(is_number, cells))
    if text.lstrip().startswith("***") and not numbers:
        return False
    faults = sum(bool(_NO_VALUE.fullmatch(cell)) for cell in cells)
    words_first = not (is_labelled or is_number(cells[0])) and numbers + faults < 2
    return 2 * (numbers + faults) >= len(cells) and not words_first


def _tables(
    path: Path, lines: list[Line], vocabulary: Vocabulary
) -> tuple[dict[tuple[str, ...], list[Row]], list[Line]]:
    """Returns the rows under each set of headings, from all of its pages, and the other lines."""

    def known(heading: str) -> bool:
        return _meaning(heading, vocabulary) is not None

    tables: dict[tuple[str, ...], list[Row]] = {}
    header: tuple[str, ...] = ()
    above: list[Line] = []
    used: set[int] = set()
    for is_row, group in groupby(lines, key=lambda line: _is_row(line[1])):
        block = list(group)
        if not is_row:
            above = block
            if header:
                _require_no_broken_row(path, tables[header][-1][1], block)
            continue
        numbers = [number for number, _ in _last_paragraph(above)]
        paragraph = [text for _, text in _last_paragraph(above)]
        found, depth = headings(paragraph, _spans(block[0][1]), known)
        if found:
            header = tuple(found)
            used.update(numbers[-depth:])
        elif not header and not any(sum(map(known, words(text))) >= 2 for text in paragraph):
            continue  # a title with numbers in it
        elif not header or any(text.lstrip()[0] not in "#%" for text in paragraph):
            raise InputError(
                f"{path}, row {block[0][0]}: its {len(_spans(block[0][1]))} values cannot be "
                "matched with headings above them. Give each column a heading, with two spaces "
                "between headings, or save the table as CSV."
            )
        tables.setdefault(header, []).extend(
            whole_row(path, number, split_row(text), len(header)) for number, text in block
        )
        used.update(number for number, _ in block)
    return tables, [line for line in lines if line[0] not in used]


def _require_no_broken_row(path: Path, last_row: list[Cell], below: list[Line]) -> None:
    """Raises an InputError if the text below a table starts with a cut or garbled row.

    Such a row would otherwise pass for a footer.
    """
    filled = [(number, text) for number, text in below if text.strip()[:1] not in ("", "#", "%")]
    if not filled:
        return
    number, text = filled[0]
    cells = split_row(text)
    if text.rstrip() == "1" and len(filled) > 2:  # ANSYS starts a page with a line printer's mark
        return
    if _SUMMARY.match(text) and is_number(last_row[0]):
        return
    as_wide = len(cells) == len(last_row) and any(map(is_number, cells)) and "=" not in text
    if is_number(cells[0]) or as_wide:
        raise InputError(f"{path}, row {number}: is not a whole row of numbers.")


def _last_paragraph(lines: list[Line]) -> list[Line]:
    paragraph: list[Line] = []
    for number, text in reversed(lines):
        if text.strip() and not _RULER.fullmatch(text):
            paragraph.insert(0, (number, text))
        elif paragraph and not _only_units(paragraph):
            break
    return paragraph


def _only_units(paragraph: list[Line]) -> bool:
    return all(word[0] in "[(" for _, text in paragraph for word in text.split())


def _spans(row: str) -> list[Span]:
    return [cell.span() for cell in _CELL.finditer(row)]


def _one_state(path: Path, lines: list[Line]) -> list[str]:
    """Returns the report's statements of its step and frame, and refuses a second result.

    Abaqus appends to a report by default, so a file may hold several results.
    """
    states: dict[str, str] = {}
    for number, text in lines:
        if found := _STATE.fullmatch(text):
            value = " ".join(found[2].split())
            if states.setdefault(found[1], value) != value:
                raise InputError(
                    f'{path}, row {number}: "{found[1]} {value}" starts a second result, after '
                    f'"{found[1]} {states[found[1]]}". Keep one result in a file.'
                )
    return [f"{key} {value}" for key, value in states.items()]


def _side_by_side(
    path: Path, tables: dict[tuple[str, ...], list[Row]]
) -> tuple[list[str], list[Row]]:
    """Joins tables of different columns. Any columns that they share must have equal values."""
    (first, rows), *others = tables.items()
    header = list(first)
    for more, more_rows in others:
        shared = [(header.index(name), at) for at, name in enumerate(more) if name in header]
        added = [at for at, name in enumerate(more) if name not in header]
        if not shared or len(more_rows) != len(rows):
            raise InputError(
                f"{path}, row {more_rows[0][0]}: starts a table with other rows than the one at "
                f"row {rows[0][0]}. Keep one path in a file."
            )
        for (number, cells), (other, more_cells) in zip(rows, more_rows, strict=True):
            for here, there in shared:
                if cells[here] != more_cells[there]:
                    raise InputError(
                        f'{path}: rows {number} and {other} differ under "{header[here]}", so '
                        "their tables are not of one path. Keep one path in a file."
                    )
            cells.extend(more_cells[at] for at in added)
        header.extend(more[at] for at in added)
    return header, rows
