"""The report's columns, and the grouping and selection of rows."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any, TypeVar

from ..tables.table import AnyColumn, Column, ErrorColumn, Row, Source, Table

MOST_DETAILED_POINTS = 6  # a longer sweep is shown as a whole, and not point by point

RowType = TypeVar("RowType")
SavedRow = TypeVar("SavedRow", bound=Row)
Rows = Iterable[RowType]  # a list or a table, which can be read more than once


class Style(Enum):
    """The way in which a column's values are written."""

    NUMBER = auto()
    GIVEN = auto()  # an input, with the digits that the user gave
    PERCENT = auto()
    SIGNED_PERCENT = auto()
    PLACE = auto()  # with its coordinates in the report's units
    MODEL = auto()  # by its title


@dataclass(frozen=True)
class Shown(AnyColumn[Source]):
    """A column of the report, whose `value` may be computed from several saved ones."""

    label: str
    value: Callable[[Source], Any]
    unit: str = ""
    style: Style = Style.NUMBER
    name: str = ""  # of the saved column, if it shows one

    def of(self, row: Source) -> Any:
        return self.value(row)


def shown(column: AnyColumn[Any], label: str = "", style: Style | None = None) -> Shown[Any]:
    """Returns a column as the report shows it, with another label or style if one is given."""
    if not isinstance(column, Shown):
        column = Shown(column.label, column.of, column.unit, _usual_style(column), column.name)
    return replace(column, label=label or column.label, style=style or column.style)


def _usual_style(column: AnyColumn[Any]) -> Style:
    if isinstance(column, ErrorColumn):
        return Style.PERCENT
    return {"place": Style.PLACE, "model": Style.MODEL}.get(column.name, Style.NUMBER)


def computed(column: Column[Any], value: Callable[[RowType], Any]) -> Shown[RowType]:
    """Returns a column that has a saved column's heading and unit, and values of its own."""
    return replace(shown(column), value=value)


def formatted(column: Column[Any], specification: str) -> Shown[Row]:
    """Returns a column whose numbers are written in this format, such as ".1e"."""
    return computed(column, lambda row: format(column.of(row), specification))


def has_values(rows: Iterable[RowType], column: AnyColumn[RowType]) -> bool:
    """Whether any of the rows has a value in this column."""
    return any(column.of(row) is not None for row in rows)


def largest(rows: Iterable[RowType], column: AnyColumn[RowType]) -> float | None:
    """Returns the largest value in a column, or None if it has none."""
    return max((value for value in map(column.of, rows) if value is not None), default=None)


def grouped(
    rows: Iterable[SavedRow], *columns: AnyColumn[SavedRow]
) -> dict[tuple[Any, ...], list[SavedRow]]:
    """Returns the rows by their values in these columns, in the order of first appearance."""
    groups: dict[tuple[Any, ...], list[SavedRow]] = {}
    for row in rows:
        groups.setdefault(tuple([column.of(row) for column in columns]), []).append(row)
    return groups


def first_of_each(rows: Iterable[SavedRow], *columns: AnyColumn[SavedRow]) -> list[SavedRow]:
    """Returns the first row of each group that has the same values in these columns."""
    return [group[0] for group in grouped(rows, *columns).values()]


def detailed_points(rows: Iterable[SavedRow], swept: Iterable[Shown[Row]]) -> list[list[SavedRow]]:
    """Returns the rows of each of a sweep's first points, which the report shows one by one."""
    return list(grouped(rows, *swept).values())[:MOST_DETAILED_POINTS]


def matching(rows: Iterable[SavedRow], like: Row, *columns: AnyColumn[Row]) -> list[SavedRow]:
    """Returns the rows that have the same values as `like` in these saved columns."""
    wanted = {column.name: column.of(like) for column in columns}
    if isinstance(rows, Table):  # which is several times faster, since it makes no unwanted rows
        return list(rows.where(**wanted))
    return [row for row in rows if all(column.of(row) == wanted[column.name] for column in columns)]
