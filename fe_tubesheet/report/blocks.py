"""What a report is made of. The terminal shows its main tables, and the page shows everything."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ..study.results import Record, Results

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_DETAILED_POINTS = 6  # a longer sweep is shown as a whole, and not point by point
# Each unit of the results, and its US counterpart with that one's size.
_US = {
    "mm": ("in", 25.4),
    "mm²": ("in²", 25.4**2),
    "MPa": ("psi", 0.006894757293168),
    "N": ("lbf", 4.4482216152605),
    "N/mm": ("lbf/in", 4.4482216152605 / 25.4),
    "N mm": ("lbf in", 4.4482216152605 * 25.4),
    "N mm/mm": ("lbf in/in", 4.4482216152605),
}


@dataclass(frozen=True)
class Table:
    title: str
    header: list[str]
    rows: list[list[str]]
    note: str = ""
    main: bool = False


@dataclass(frozen=True)
class Plot:
    name: str  # of its PNG file
    caption: str
    draw: Callable[["Figure"], None]
    size: tuple[float, float] = (9, 4)


Block = Table | Plot


def number(value: Any, digits: int = 4) -> str:
    """Text for a table, with no exponent at an engineer's usual sizes."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return f"{value:,}"
    if not isinstance(value, float):
        return str(value)
    if value == 0:
        return "0"
    if not 1e-3 <= abs(value) < 1e9:
        return f"{value:.{digits - 1}e}"
    return f"{value:,.{max(0, digits - 1 - math.floor(math.log10(abs(value))))}f}"


def percent(share: float | None, signed: bool = False) -> str:
    if share is None:
        return ""
    return f"{share:+.1%}" if signed else f"{100 * share:.2g}%" if share < 0.1 else f"{share:.0%}"


def gap(value: float | None, reference: float | None) -> str:
    return percent(value / reference - 1, signed=True) if value is not None and reference else ""


class Units:
    """Turns the results' mm, N and MPa into the units that the study reports in."""

    def __init__(self, results: Results) -> None:
        self._table = _US if results.study["report_units"] == "us" else {}

    def name(self, unit: str) -> str:
        return self._table.get(unit, (unit, 1))[0]

    def label(self, text: str, unit: str) -> str:
        return f"{text} [{self.name(unit)}]" if unit else text

    def value(self, value: Any, unit: str) -> Any:
        return value / self._table[unit][1] if value is not None and unit in self._table else value

    def text(self, value: Any, unit: str) -> str:
        return number(self.value(value, unit))

    def column(self, records: Iterable[Record], name: str, unit: str = "") -> list[Any]:
        return [self.value(record.get(name), unit) for record in records]

    def table(
        self, title: str, records: list[Record], columns: dict[str, tuple[str, str]], **more: Any
    ) -> Table:
        """`columns` gives a heading and a unit for each name. Empty columns are left out."""
        shown = {
            name: column
            for name, column in columns.items()
            if any(record.get(name) is not None for record in records)
        }

        def cell(value: Any, unit: str) -> str:
            if unit == "as given" and isinstance(value, float):
                return f"{value:g}"
            return percent(value) if unit == "%" else self.text(value, unit)

        return Table(
            title,
            [self.label(text, "" if u in ("%", "as given") else u) for text, u in shown.values()],
            [[cell(r.get(name), unit) for name, (_, unit) in shown.items()] for r in records],
            **more,
        )


def swept_columns(results: Results, *shown_anyway: str) -> dict[str, tuple[str, str]]:
    return {key: (key, "as given") for key in results.study["sweep"] if key not in shown_anyway}


def grouped(records: Iterable[Record], names: Sequence[str]) -> dict[tuple[Any, ...], list[Record]]:
    """By the values of the named columns, in the order in which they first come."""
    groups: dict[tuple[Any, ...], list[Record]] = {}
    for record in records:
        groups.setdefault(tuple(record.get(name) for name in names), []).append(record)
    return groups


def matching(records: Iterable[Record], like: Record, names: Sequence[str]) -> list[Record]:
    return [r for r in records if all(r.get(name) == like.get(name) for name in names)]


def words(values: Iterable[Any]) -> str:
    return ", ".join(f"{v:g}" if isinstance(v, float) else str(v) for v in values if v is not None)
