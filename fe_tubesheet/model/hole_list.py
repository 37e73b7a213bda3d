"""A list of holes from a table: their places, any diameters, and the rows that mark tie rods."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from pathlib import Path

import numpy as np

from ..errors import InputError
from ..files.tables import Columns, by_aliases, read_columns
from .pattern import Pattern
from .table import listed
from .table_files import in_unit, with_title_units

MM_PER = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "ft": 304.8}
MOST_NAMED = 6  # marks, layers or sizes in one sentence
_HEADINGS = {
    "x": r"(cent(re|er)|pos(ition)?)?x(coord(inate)?|pos(ition)?)?",
    "y": r"(cent(re|er)|pos(ition)?)?y(coord(inate)?|pos(ition)?)?",
    "diameter": r"(hole)?(d|dia\.?|diam\.?|diameter|ø)",
}
# These match a cell's letters alone, in lower case.
_TIE_ROD = re.compile(r"(tie(rod|bar)|rod|spacer|zuganker|tirant[ei]?)s?(holes?)?(m|mm|unc)?")
_TUBE = re.compile(r"(u?tubes?|t|rohre?|tubo)?(holes?)?|standard|std|normal|active")
_MARK_HEADING = re.compile(
    r"(hole|tube|item)?(type?|kind|mark|remarks?|notes?|comments?|description|status|use|layer)"
)
_SUMMARY = re.compile(r"(grand|sub)?totals?|summe|sum|average|mean")
_YES, _NO = ("x", "y", "yes", "true", "1", "ja"), ("", "-", "n", "no", "false", "0", "nein")


@dataclass(frozen=True)
class HoleList:
    """What a file holds, in mm."""

    holes: np.ndarray  # rows of x, y and diameter, which is NaN where the file gives none
    is_tie_rod: np.ndarray
    places: list[str]  # of each in the file, for an error
    notes: list[str]  # on what was skipped or assumed
    doubts: list[str] = field(default_factory=list)  # signs that the plate has further holes


@dataclass(frozen=True)
class FileContext:
    """What the rest of a study says of the plate whose holes a file lists. Lengths are in mm."""

    pattern: Pattern | None = None
    plate_diameter: float = math.inf
    origin: tuple[float, float] | None = None


def letters(text: str) -> str:
    return re.sub(r"[\W\d_]+", "", unicodedata.normalize("NFKC", text).casefold())


def some(names: Sequence[str]) -> str:
    """The first few, in words."""
    more = [f"{len(names) - MOST_NAMED:,} more"] if len(names) > MOST_NAMED else []
    return listed([*names[:MOST_NAMED], *more])


def read_hole_table(path: Path, unit: str | None, rod_marks: Sequence[str]) -> HoleList:
    """`unit` is that of the columns whose headings give none."""
    table, notes = _without_totals(_read(path))
    table = with_title_units(table, {} if unit else dict.fromkeys(_HEADINGS, "mm"))
    holes = np.full((len(table.rows), 3), np.nan)
    for place, name in enumerate(_HEADINGS):
        if name in table.values:
            is_bare = table.units[name] in ("", "-")
            scale = MM_PER[unit] if unit and is_bare else 1.0
            holes[:, place] = scale * in_unit(table, name, "a length", "mm")
    is_tie_rod, of_marks = _read_marks(table, [mark.strip().casefold() for mark in rod_marks])
    lacking = np.isnan(holes[:, 2]) & ~is_tie_rod
    if "diameter" in table.values and lacking.any():
        row = table.rows[lacking.argmax()]
        cell = table.unread["diameter", row][:40]
        raise InputError(
            f'{path}, row {row}: has no value under "{table.headings["diameter"]}" that is a '
            + (f'number. The cell is "{cell}".' if cell else "number.")
        )
    notes += [*table.notes, *of_marks, *_notes_on_columns(table, unit)]
    return HoleList(holes, is_tie_rod, [f"row {number}" for number in table.rows], notes)


def _read(path: Path) -> Columns:
    names, namer = list(_HEADINGS), by_aliases(_HEADINGS)
    advice = "Head them x and y, and diameter if the holes are not all the pattern's."
    table = read_columns(path, namer, advice, names, optional=["diameter"])
    for name in ("x", "y"):
        if name not in table.values:
            raise InputError(f'{path} has no column "{name}". {advice}')
    return table


def _without_totals(table: Columns) -> tuple[Columns, list[str]]:
    """The sums of a symmetric list are 0, which would be a hole on the axis."""
    kept = np.ones(len(table.rows), dtype=bool)
    for _, cells in table.texts:
        totals = {cell for cell in set(cells) if _SUMMARY.fullmatch(letters(cell))}
        kept &= [cell not in totals for cell in cells]
    if kept.all():
        return table, []
    skipped = some([str(row) for row in compress(table.rows, ~kept)])
    rest = replace(
        table,
        values={name: column[kept] for name, column in table.values.items()},
        rows=list(compress(table.rows, kept)),
        texts=[(heading, list(compress(cells, kept))) for heading, cells in table.texts],
    )
    return rest, [f"These rows of the file are totals, and were skipped: {skipped}."]


def _notes_on_columns(table: Columns, unit: str | None) -> Iterator[str]:
    if not table.is_headed and table.rows[0] > 1:
        yield (
            f"No row names the columns, so they were taken as {listed(list(table.values))}, "
            f"from row {table.rows[0]} on."
        )
    if "diameter" not in table.values:
        others = some([f'"{heading[:40]}"' for heading in table.unused] or [""])
        yield "No column gives a diameter, so every hole has the pattern's." + (
            f" The other columns are {others}." if others else ""
        )
    bare = [f'"{table.headings[name]}"' for name, own in table.units.items() if own in ("", "-")]
    if bare and not unit and set(map(str.lower, table.units.values())) - {"", "-", "mm"}:
        yield (
            f"Some columns have a unit, and {listed(bare)} none, which was taken for mm. "
            "If that is wrong, give drilling.unit."
        )


def _read_marks(table: Columns, rod_marks: list[str]) -> tuple[np.ndarray, list[str]]:
    """Which rows are tie rods, by any column that is not a place or a size."""
    is_tie_rod = np.zeros(len(table.rows), dtype=bool)
    for heading, cells in table.texts:
        marks = _rod_marks(heading, Counter(cells), rod_marks)
        is_tie_rod |= np.array([cell in marks for cell in cells], dtype=bool)
    notes = []
    if is_tie_rod.any():
        rows = [str(row) for row in np.array(table.rows)[is_tie_rod]]
        notes.append(f"These rows of the file mark tie rods, which have no tube: {some(rows)}.")
    for heading, cells in table.texts:
        of_tubes = Counter(cell for cell, rod in zip(cells, is_tie_rod, strict=True) if not rod)
        if unknown := _unknown_marks(heading, of_tubes):
            named = some([f'"{mark[:40]}" ({of_tubes[mark]:,})' for mark in unknown])
            notes.append(
                f'The column "{heading[:40]}" has marks that are not known, and their rows were '
                f"taken for tubes: {named}. Name any that carry no tube in drilling.tie_rod_marks."
            )
    found = {cell.casefold() for _, cells in table.texts for cell in cells}
    if absent := [f'"{mark}"' for mark in rod_marks if mark not in found]:
        raise InputError(f"{table.path}: no row has {listed(absent)} of drilling.tie_rod_marks.")
    return is_tie_rod, notes


def _rod_marks(heading: str, counts: Counter[str], rod_marks: list[str]) -> set[str]:
    """The cells of one column that mean a tie rod."""
    if _TIE_ROD.fullmatch(letters(heading)):  # a column of ticks
        return {cell for cell in counts if cell.casefold() in (*_YES, *rod_marks)}
    is_for_marks = _MARK_HEADING.fullmatch(letters(heading))
    marks = {cell for cell in counts if _TIE_ROD.fullmatch(letters(cell))}
    # A number of the user's is a mark only in a column of marks: it is some tube's number too.
    marks |= {c for c in counts if c.casefold() in rod_marks and (is_for_marks or letters(c))}
    # In a quarter of the rows, TR is more likely "top right".
    initials = {cell for cell in counts if letters(cell) == "tr"}
    if sum(counts[cell] for cell in initials) < 0.15 * counts.total():
        marks |= initials
    return marks


def _unknown_marks(heading: str, counts: Counter[str]) -> list[str]:
    """The cells of one column that may set their rows apart from the tubes."""
    if _TIE_ROD.fullmatch(letters(heading)):
        return [cell for cell in counts if cell.casefold() not in _NO]
    words: Counter[str] = Counter()
    for cell, count in counts.items():
        words[letters(cell)] += count
    is_for_marks = _MARK_HEADING.fullmatch(letters(heading))
    if is_for_marks and len(counts) > 1 and set(words) == {""}:  # numbers as codes
        return [cell for cell, _ in counts.most_common()[1:]]
    if len(words) < 2:
        return []
    # Under any other heading, marks are the few cells that differ from the rest.
    usual, count = words.most_common(1)[0]
    if not is_for_marks and count < 0.7 * counts.total():
        return []
    unknown = [cell for cell in counts if not _TUBE.fullmatch(letters(cell))]
    return [cell for cell in unknown if is_for_marks or letters(cell) != usual]
