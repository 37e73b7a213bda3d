"""Reads the marks in a table of holes, which tell tie rods and plugged tubes from other tubes."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from ...errors import InputError
from ...files.tables import Columns
from ..input.table import listed
from .hole_list import letters, some

# These match a cell's letters alone, in lower case.
_TIE_ROD = re.compile(r"(tie(rod|bar)|rod|spacer|zuganker|tirant[ei]?)s?(holes?)?(m|mm|unc)?")
_TUBE = re.compile(r"(u?tubes?|t|rohre?|tubo)?(holes?)?|standard|std|normal|active")
_MARK_HEADING = re.compile(
    r"(hole|tube|item)?(type?|kind|mark|remarks?|notes?|comments?|description|status|use|layer)"
)
_YES, _NO = ("x", "y", "yes", "true", "1", "ja"), ("", "-", "n", "no", "false", "0", "nein")
_PLUGGED = re.compile(
    r"(?<!un)(?<!not)(?<!no)plug|blanked|gestopft|stopfen|verschlossen|bouché|tappat|taponad|заглуш"
)
PLUGGED_ADVICE = (
    "Each keeps its hole, and is analysed as a sound tube, because plugs are not modelled. Leave "
    "them in the file, and do not give them as tie rods."
)


@dataclass(frozen=True)
class Marks:
    """The rows of a table that are marked as tie rods or plugged tubes, with notes on them."""

    is_tie_rod: np.ndarray
    is_plugged: np.ndarray
    notes: list[str]


def means_plugged(mark: str) -> bool:
    return bool(_PLUGGED.search(letters(mark)))


def read_marks(table: Columns, rod_marks: Sequence[str]) -> Marks:
    """Reads every cell that is not a place or a size. `rod_marks` are the user's own for rods."""
    rod_marks = [mark.strip().casefold() for mark in rod_marks]
    # The callout of a blind or tapped hole stands in place of a diameter.
    callouts = [table.unread.get(("diameter", row), "") for row in table.rows]
    columns = [*table.texts, ("", callouts)]
    is_tie_rod, is_plugged = np.zeros((2, len(table.rows)), dtype=bool)
    for heading, cells in columns:
        rods = _rod_marks(heading, Counter(cells), rod_marks)
        is_tie_rod |= [cell in rods for cell in cells]
        plugs = _plug_marks(heading, set(cells))
        is_plugged |= [cell in plugs for cell in cells]
    found = {cell.casefold() for _, cells in columns for cell in cells}
    if absent := [f'"{mark}"' for mark in rod_marks if mark not in found]:
        raise InputError(f"{table.path}: no row has {listed(absent)} of drilling.tie_rod_marks.")

    def rows(chosen: np.ndarray) -> str:
        return some([str(row) for row in np.array(table.rows)[chosen]])

    if (both := is_tie_rod & is_plugged).any():
        raise InputError(
            f"{table.path}: these rows mark both a plugged tube and a tie rod: {rows(both)}. A "
            "plugged tube keeps its hole, so take its mark out of drilling.tie_rod_marks, or "
            "correct the rows."
        )
    notes = []
    if is_tie_rod.any():
        notes.append(
            f"These rows of the file mark tie rods, which have no tube: {rows(is_tie_rod)}."
        )
    if is_plugged.any():
        notes.append(f"These rows mark plugged tubes: {rows(is_plugged)}. {PLUGGED_ADVICE}")
    for heading, cells in table.texts:
        tube_marks = Counter(compress(cells, ~(is_tie_rod | is_plugged)))
        if unknown := _unknown_marks(heading, tube_marks):
            named = some([f'"{mark[:40]}" ({tube_marks[mark]:,})' for mark in unknown])
            notes.append(
                f'The column "{heading[:40]}" has marks that are not known, and their rows were '
                f"taken for tubes: {named}. Name a mark in drilling.tie_rod_marks only if its "
                "holes are blind, for they become solid metal. Delete the rows of bolt holes."
            )
    return Marks(is_tie_rod, is_plugged, notes)


def _plug_marks(heading: str, cells: set[str]) -> set[str]:
    """Returns the cells of one column that mean a plugged tube."""
    if means_plugged(heading):  # a column of ticks or dates
        return {cell for cell in cells if cell.casefold() not in _NO}
    return set(filter(means_plugged, cells))


def _rod_marks(heading: str, counts: Counter[str], rod_marks: Sequence[str]) -> set[str]:
    """Returns the cells of one column that mean a tie rod."""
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
    """Returns the cells of one column that may set their rows apart from the tubes."""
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
