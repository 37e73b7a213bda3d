"""Finds the path tables in a file, with the reader of whichever program wrote it."""

import re
from dataclasses import dataclass

from ...errors import InputError
from ...files.grids import Cell, Grid
from ...files.tables import Columns, columns_under, read_columns
from ...model.input.table_files import with_title_units
from ..names import is_state, without_unit
from ..request import Request, warning
from .abaqus import read_abaqus
from .aster import read_aster
from .comsol import read_comsol
from .listing import read_listing
from .printed import Line, Listing

ADVICE = (
    "Head the place s, or x, y and z, and the stresses sxx, syy, szz, sxy, syz and sxz (or SX, "
    "S11, S.S11 and so on), or say what your headings are with --rename. For a table with no "
    "headings, give --columns."
)
POSITIONS = tuple("srxyz")
_SUMMARY = re.compile(
    r"(grand |sub-?)?totals?|sum(me)?|gesamt|average|avg|mean|m(in|ax)(imum)?|membrane|bending",
    re.I,
)


@dataclass(frozen=True)
class PathTable:
    """The columns of one path. `listing` is the printed report that they are from, if any."""

    columns: Columns
    notes: list[str]
    listing: Listing | None


def read_path_tables(lines: list[Line], request: Request) -> list[PathTable]:
    """Returns each path of the request's file, whose text is `lines`."""
    path = request.path
    if reports := read_abaqus(lines, request):
        return [_table(listing, request) for listing in reports]
    listing = read_comsol(lines, request) or read_aster(path, lines)
    return [_table(listing or read_listing(path, lines, request.vocabulary), request)]


def _table(listing: Listing | None, request: Request) -> PathTable:
    path, meaning = request.path, request.vocabulary.meaning
    order = [name.strip() for name in request.columns.split(",")] if request.columns else []
    if listing is None or (order and not _names_two(listing.header, request)):
        listing, table = None, read_columns(path, meaning, ADVICE, order)
    else:
        grid = Grid(listing.rows, separator=listing.separator)
        header = _with_distance(listing.header, request)
        table = columns_under(path, grid, meaning, header, listing.rows, (), listing.titles)
    if not table.values:
        raise InputError(f"{path}: no row names the columns. {ADVICE}")
    _require_one_state(table, request)
    _require_no_summary(table)

    warnings = list(table.notes)
    if order and table.is_headed:
        warnings.append(f"{path}: has headings, so --columns is not used. --rename changes them.")
    if request.step is not None and not (listing and listing.has_steps):
        warnings.append(f"{path}: --step does not apply to this kind of file, and is not used.")
    warnings += [
        f"{path}: column {heading} has no heading, and is not used."
        for heading, _ in table.texts
        if heading != "1" and heading not in table.unused  # the first may number the rows
    ]
    units = {name: "mm" if name in POSITIONS else "MPa" for name in table.values}
    notes = [*(listing.notes if listing else []), *map(warning, warnings)]
    return PathTable(with_title_units(table, units), notes, listing)


def _names_two(header: list[str], request: Request) -> bool:
    return sum(request.vocabulary.meaning(without_unit(name)) is not None for name in header) >= 2


def _with_distance(header: list[str], request: Request) -> list[Cell]:
    """Returns the header, with the X of an Abaqus XY report renamed to "distance"."""
    meanings = [request.vocabulary.meaning(without_unit(name)) for name in header]
    has_abaqus_names = any(re.search(r"S[123]{2}|COOR[123]", name) for name in header)
    is_abaqus = has_abaqus_names or request.path.suffix.lower() == ".rpt"
    is_alone = "Y" not in header and "Z" not in header and "s" not in meanings
    if is_abaqus and header[0] == "X" and meanings[0] == "x" and is_alone:
        return ["distance", *header[1:]]
    return [*header]


def _require_no_summary(table: Columns) -> None:
    """Raises an InputError if the last row holds totals or maxima, and is no point of the path."""
    for _, cells in table.texts:
        if len(set(cells)) > 1 and _SUMMARY.fullmatch(cells[-1].strip(" .:")):
            raise InputError(
                f'{table.path}, row {table.rows[-1]}: "{cells[-1]}" looks like a summary, and not '
                "a point of the path. Delete the row, or label it otherwise if it is a point."
            )


def _require_one_state(table: Columns, request: Request) -> None:
    """Raises an InputError if the rows belong to several instants or paths.

    Sorted by position, they would pass for one jagged path.
    """
    for heading, cells in table.texts:
        name = without_unit(heading)
        stated = list(dict.fromkeys(filter(None, cells)))
        if is_state(name) and len(stated) > 1 and not request.vocabulary.is_renamed(name):
            raise InputError(
                f'{table.path}, row {table.rows[cells.index(stated[1])]}: "{heading}" has more '
                f"than one value: {stated[0]} and {stated[1]}. Keep one path at one instant in a "
                f'file, or give --rename "{heading}=ignore" if it is one.'
            )
