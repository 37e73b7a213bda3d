"""Reads the tables that a study names by file into the study, so that results stand alone."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ValidationInfo

from ...errors import InputError, warn
from ...files.labels import is_unit, joined, scale_in_title, split_scale, units_in_title
from ...files.tables import Columns, by_aliases, read_columns
from .table import ConflictError, listed
from .units import convert

_NO_UNIT = re.compile(r"-?|range|amplitude", re.I)
_OF_DIAMETERS = re.compile(r"^(?!.*\b(?:all|x|coord\w*|dimensions)\b).*\bdia(?:m\w*)?\b", re.I)
# Metres or pascals that pass for mm or MPa are far enough out to be refused later.
_STATES_UNITS = re.compile(
    r"(?:\bunits|(?:length|stress|strain) unit)\s*[:=](?!\W*(?:SI|metric|consistent|none)\b)"
    r"|\b(?:imperial|english|customary|US) units",
    re.I,
)


class _OrFile:
    """An annotation that tells the JSON Schema that a file's name may stand for a list."""

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        return {"anyOf": [handler(schema), {"type": "string", "description": "A file's name"}]}


OR_FILE = _OrFile()


def table_path(key: str, name: object, info: ValidationInfo) -> Path:
    """Returns the path of a file that a key names, relative to the study's folder."""
    if not isinstance(name, str | Path) or "\0" in str(name):
        raise ConflictError(f"{key} must be a file's name in quotes, not {name!r}")
    return (info.context or {}).get("folder", Path()) / str(name).replace("\\", "/")


def read_table_file(
    key: str,
    name: object,
    info: ValidationInfo,
    aliases: Mapping[str, str],
    units: Mapping[str, str],
) -> Columns:
    """Reads a material's curve. `units` has the working unit of each column that it needs."""
    path = table_path(key, name, info)
    advice = f"Head them {', '.join(aliases)}."
    try:
        table = read_columns(path, by_aliases(aliases), advice)
        for column in aliases:
            if column not in table.values:
                raise InputError(f'{path} has no column "{column}". {advice}')
        table = with_title_units(table, units)
        _require_no_other_unit(table, units)
    except InputError as error:
        raise ConflictError(f"{key}: {error}") from None
    for note in table.notes:
        warn(note)
    return table


def in_unit(table: Columns, column: str, what: str, unit: str) -> np.ndarray:
    """Returns a column in `unit`. One that states no unit is in `unit` already."""
    scaled = split_scale(table.units[column])
    start = f'{table.path}: the column "{table.headings[column]}"'
    is_bare = scaled.unit in ("", "-")
    size = 1.0 if is_bare else _size(scaled.unit, unit)
    if size is None:
        raise InputError(f'{start} must be {what}, and "{table.units[column]}" is no unit of one.')
    if is_bare and scaled.factor != 1 and unit != "mm/mm":
        raise InputError(f'{start} has a scale but no unit. Give both, as in "[10^3 {unit}]".')
    # Stresses are tabled in thousands, and strains and lengths in thousandths.
    if scaled.has_times_sign and (scaled.factor > 1) != (unit == "MPa"):
        raise InputError(
            f"{start} does not say whether its values are to be multiplied by {scaled.factor:g}, "
            f'or have been. Put the multiplier before the unit, as in "[10^-3 {unit}]".'
        )
    return table.values[column] * (scaled.factor * size)


def with_title_units(table: Columns, units: Mapping[str, str]) -> Columns:
    """Gives each column that states no unit the one that a title, or a column of units, states.

    `units` has the working unit of each column, which tells a length from a stress. A title that
    scales the values, or whose units are unknown, is refused.
    """
    table = replace(table, titles=list(dict.fromkeys(table.titles)))
    titles = [*table.titles, *_columns_of_units(table)]
    named = {
        found.unit for text in titles for found in units_in_title(text) if not found.is_of_a_value
    }
    scaled = [unit for unit in table.units.values() if split_scale(unit).factor != 1]
    refuse_title(
        table,
        lambda title: scale_in_title(title, apart_from=scaled),
        'may scale the values. Put the scale in its column\'s heading, as in "[10^3 psi]", '
        "and take it out of the title",
    )
    found = dict(table.units)
    for column in _without_unit(table, units):
        refuse_title(
            table, _unknown_units, 'names no known unit. Put it in each heading, as in "[in]"'
        )
        if units[column] == "mm":
            refuse_title(
                table,
                _has_unit_of_diameters_alone,
                f'gives the diameters a unit, and "{table.headings[column]}" has none. Put one in '
                "each heading",
            )
        stated = {
            float(f"{size:.9g}"): unit
            for unit in sorted(named)
            if (size := _size_in_title(table, unit, units[column]))
        }
        if len(stated) > 1:
            raise InputError(
                f"{table.path}: names {listed(list(stated.values()))}, and the column "
                f'"{table.headings[column]}" has no unit. Put one unit in its heading.'
            )
        found[column] = joined(found[column], *stated.values())
    return replace(table, units=found)


def refuse_title(table: Columns, find: Callable[[str], object], fault: str) -> None:
    """Refuses a table if `find` is true of one of its titles. `fault` ends the sentence."""
    for title in table.titles:
        if find(title):
            raise InputError(f'{table.path}: the line "{title[:100]}" {fault}.')


def _columns_of_units(table: Columns) -> Iterator[str]:
    """Yields, as titles, the cells of any column that holds the others' unit."""
    for heading, cells in table.texts:
        distinct = sorted(set(cells) - {""})[:20]
        if re.search(r"(?i)units|unit$|einheit", heading):
            yield from (f"({cell})" for cell in distinct)
        elif all(map(is_unit, distinct)):
            yield from distinct  # without brackets, a mark such as "M" or "in" is no unit


def _has_unit_of_diameters_alone(title: str) -> bool:
    return bool(_OF_DIAMETERS.search(title)) and any(
        not named.is_of_a_value and _size(named.unit, "mm") not in (None, 1)
        for named in units_in_title(title)
    )


def _without_unit(table: Columns, units: Mapping[str, str]) -> list[str]:
    stated = {column: table.units[column] for column in units if column in table.units}
    # A dash is a strain's own unit.
    return [
        column
        for column, unit in stated.items()
        if _NO_UNIT.fullmatch(split_scale(unit).unit) and (unit, units[column]) != ("-", "mm/mm")
    ]


def _size(given: str, unit: str) -> float | None:
    """Returns the size of `given` in `unit`, or None if it is no unit of that quantity."""
    if re.match(r"[\d.,/^*×]|[xe] ?[-+]?\d", given, re.I):  # it would become part of the number
        return None
    # Pint knows the full names only in lower case.
    given = re.sub(r"(?i)per cent|[a-z]{6,}", lambda word: word[0].lower().replace(" ", ""), given)
    try:
        return convert(f"1 {given}", "", unit)
    except ValueError:
        return None


def _size_in_title(table: Columns, given: str, unit: str) -> float | None:
    sizes = {known: _size(given, known) for known in ("mm", "MPa", "mm/mm")}
    if not any(sizes.values()):
        raise InputError(
            f'{table.path}: its title has the unknown unit "{given}". Put a unit such as mm, in, '
            "MPa or ksi in each heading."
        )
    return sizes[unit]


def _unknown_units(title: str) -> bool:
    return bool(_STATES_UNITS.search(title)) and not units_in_title(title)


def _require_no_other_unit(table: Columns, units: Mapping[str, str]) -> None:
    """Refuses stresses with no unit under a title in US units, such as "UTS up to 80 ksi"."""
    for column in _without_unit(table, units):
        if units[column] == "MPa":
            refuse_title(
                table,
                lambda title: any("si" in named.unit.lower() for named in units_in_title(title)),
                f'has US units, and the column "{table.headings[column]}" has none. Put its unit '
                'in its heading, as in "[ksi]" or "[MPa]"',
            )
