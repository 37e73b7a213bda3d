"""Reads a table of holes: their places, any diameters, and the rows that mark tie rods."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress
from pathlib import Path

import numpy as np

from ...errors import InputError
from ...files.labels import has_diameter_sign, name_and_unit, units_in_title
from ...files.numbers import is_number
from ...files.tables import Columns, by_aliases, read_columns
from ..input.table import listed
from ..input.table_files import in_unit, refuse_title, with_title_units
from ..perforation.missing_holes import stated_counts
from ..perforation.pattern import Pattern
from .hole_list import MM_PER, HoleList, letters, some, usual_spacing
from .hole_marks import read_marks

_PLACE = r"(cent(re|er)|pos(ition)?|loc(ation)?|[ck]oord(inate)?|dim(ension)?|value|axis)\.?"
_HEADINGS = {
    "x": rf"(hole|tube)?({_PLACE})?x({_PLACE}|c)?",
    "y": rf"(hole|tube)?({_PLACE})?y({_PLACE}|c)?",
    "diameter": r"(hole)?(d|dia\.?|diam\.?|diameter|ø)",
}
# These give the holes' size only where no column is headed as their diameter.
_SIZE = re.compile(
    r"(hole|drill)?size|drill(dia\.?|diameter)?|(bohrungs?|loch)?durchmesser|diamètre|di[aá]metro"
    r"|диаметр|[⌀∅φ]"
)
_RADIUS = re.compile(r"(hole)?(r|rad\.?|radius)")
_QUANTITY = re.compile(r"qty|quantity|count|anzahl|(no|number)of(holes|tubes)")
_SUMMARY = re.compile(r"(grand|sub)?totals?|summe|sum|average|mean")
_DRAWING_SCALE = re.compile(r"(scale|ma(ß|ss)stab)\W*(?!1 ?: ?1\b)[\d.,]+ ?: ?\d", re.I)
_TAG = re.compile(r"([A-Z]{1,2})\d+")  # of a CAD hole table, where each size has its letter


def read_hole_table(
    path: Path, unit: str | None, rod_marks: Sequence[str], pattern: Pattern | None = None
) -> HoleList:
    """Returns a table's holes [mm]. `unit` is that of the columns whose headings give none."""
    table, notes = _without_totals(_read(path))
    table = with_title_units(table, {} if unit else dict.fromkeys(_HEADINGS, "mm"))
    table = _with_merged_sizes(table)
    holes = np.full((len(table.rows), 3), np.nan)
    for place, name in enumerate(_HEADINGS):
        if name in table.values:
            is_bare = table.units[name] in ("", "-")
            scale = MM_PER[unit] if unit and is_bare else 1.0
            with np.errstate(over="ignore"):  # such a row is refused with the overlapping ones
                holes[:, place] = scale * in_unit(table, name, "a length", "mm")
    marks = read_marks(table, rod_marks)
    if "diameter" in table.values:
        _require_sizes(table, np.isnan(holes[:, 2]) & ~marks.is_tie_rod)
    _require_full_size(table, holes, pattern)
    notes += [*table.notes, *marks.notes, *_notes_on_columns(table, unit)]
    doubts = list(_quantities(table))
    if pattern:
        doubts += stated_counts(table.titles, pattern.diameter, len(holes))
    places = [f"row {number}" for number in table.rows]
    return HoleList(holes, marks.is_tie_rod, places, notes, doubts, int(marks.is_plugged.sum()))


def _read(path: Path) -> Columns:
    names = list(_HEADINGS)
    advice = "Head them x and y, and diameter if the holes are not all the pattern's."
    table = read_columns(path, by_aliases(_HEADINGS), advice, names, optional=["diameter"])
    for name in ("x", "y"):
        if name not in table.values:
            raise InputError(f'{path} has no column "{name}". {advice}')
    if "diameter" in table.values or not (heading := _size_heading(table)):
        return table
    aliases = _HEADINGS | {"diameter": re.escape(heading)}
    sized = read_columns(path, by_aliases(aliases), advice, optional=["diameter"])
    if not _RADIUS.fullmatch(heading):
        return sized
    radii = sized.values["diameter"]
    if np.nanmin(radii) < np.nanmax(radii) > usual_spacing(_centres(sized)):
        return table  # they are distances from the axis
    return replace(sized, values=sized.values | {"diameter": 2 * radii})


def _centres(table: Columns) -> np.ndarray:
    return np.column_stack([table.values["x"], table.values["y"]])


def _size_heading(table: Columns) -> str | None:
    """Returns the name of a column of sizes, of radii, or of callouts such as "Ø25 THRU"."""
    for heading, cells in table.texts:
        name = name_and_unit(heading)[0]
        filled = [cell for cell in cells[:1000] if cell]
        is_sizes = _SIZE.fullmatch(name) and any(re.search(r"\d", cell) for cell in filled)
        is_radii = _RADIUS.fullmatch(name) and any(map(is_number, filled))
        # A remark on a few rows is no column of callouts.
        is_callouts = 2 * sum(map(has_diameter_sign, filled)) > len(cells[:1000])
        if is_sizes or is_radii or is_callouts:
            return name
    return None


def _with_merged_sizes(table: Columns) -> Columns:
    """Fills in the sizes of a CAD hole table that gives one for all the tags of a letter."""
    tags = next((cells for _, cells in table.texts if all(map(_TAG.fullmatch, cells))), None)
    if tags is None or "diameter" not in table.values:
        return table
    sizes, unread = table.values["diameter"].copy(), dict(table.unread)
    for n in range(1, len(sizes)):
        cell, above = ("diameter", table.rows[n]), ("diameter", table.rows[n - 1])
        if unread.get(cell) == "" and letters(tags[n]) == letters(tags[n - 1]):
            sizes[n], unread[cell] = sizes[n - 1], unread.get(above, "")
    return replace(table, values=table.values | {"diameter": sizes}, unread=unread)


def _require_sizes(table: Columns, is_lacking: np.ndarray) -> None:
    if not is_lacking.any():
        return
    row = table.rows[is_lacking.argmax()]
    fault = f'{table.path}, row {row}: has no value under "{table.headings["diameter"]}" that is a'
    if cell := table.unread["diameter", row][:80]:
        raise InputError(
            f'{fault} number. The cell is "{cell}". Write the diameter alone if the hole goes '
            "through. If it is a tie rod's blind hole, name that text in drilling.tie_rod_marks."
        )
    raise InputError(f"{fault} number.")


def _require_full_size(table: Columns, holes: np.ndarray, pattern: Pattern | None) -> None:
    """Refuses a table whose title gives a drawing's scale, unless its holes are a pitch apart."""
    if pattern and any(map(_DRAWING_SCALE.search, table.titles)):
        spacing, pitch = usual_spacing(holes[:, :2]), pattern.pitch
        if abs(spacing / pitch - 1) > 0.05:
            fault = (
                f"gives a scale, and the holes are {spacing:.4g} mm apart, where pattern.pitch "
                f"is {pitch:g} mm. List them at full size, and take the scale out of the title"
            )
            refuse_title(table, _DRAWING_SCALE.search, fault)


def _quantities(table: Columns) -> Iterator[str]:
    """Yields a sentence for a column by which one row stands for several holes."""
    for heading, cells in table.texts:
        if _QUANTITY.fullmatch(letters(heading)):
            # A CAD table may repeat in each row the number of holes of that size.
            counts = Counter(int(cell) for cell in cells if re.fullmatch(r"[0-9]{1,6}", cell))
            if any(count > rows for count, rows in counts.items()):
                yield f'The column "{heading[:40]}" counts more holes than there are rows for.'


def _without_totals(table: Columns) -> tuple[Columns, list[str]]:
    """Drops rows of totals. A symmetric list sums to 0, which would be a hole on the axis."""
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
    bare = [
        f'"{table.headings[name]}"' for name, stated in table.units.items() if stated in ("", "-")
    ]
    if bare and not unit and set(map(str.lower, table.units.values())) - {"", "-", "mm"}:
        yield (
            f"Some columns have a unit, and {listed(bare)} none, which was taken for mm. "
            "If that is wrong, give drilling.unit."
        )
    named = [found.unit for title in table.titles for found in units_in_title(title)]
    if bare and unit and any(other.lower() != unit for other in named):
        yield (
            f"The title names {some(list(dict.fromkeys(named)))}, and the table was read in "
            f'"{unit}", as drilling.unit asks.'
        )
