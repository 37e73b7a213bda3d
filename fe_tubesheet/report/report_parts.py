"""The blocks that a report is made of, and the formatting of their numbers and units."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from ..study.running.results import Record, Results
from ..study.schema import unit_of
from ..tables.rows import Result
from ..tables.table import AnyColumn, Column, Row
from .columns import Rows, RowType, Shown, Style, formatted, has_values, shown
from .names import MODEL_NAMES
from .places import line_names, location

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Each unit of the results, and its US counterpart with that one's size.
_US = {
    "mm": ("in", 25.4),
    "mm²": ("in²", 25.4**2),
    "MPa": ("psi", 0.006894757293168),
    "N": ("lbf", 4.4482216152605),
    "N/mm": ("lbf/in", 4.4482216152605 / 25.4),
    "N mm": ("lbf in", 4.4482216152605 * 25.4),
    "N mm/mm": ("lbf in/in", 4.4482216152605),
    "1/mm": ("1/in", 1 / 25.4),
    "mm/MPa": ("in/psi", 25.4 / 0.006894757293168),
    "°C": ("°F", 1 / 1.8),
    "K": ("°F", 1 / 1.8),
    "1/K": ("1/°F", 1.8),
    "W/(m·K)": ("Btu/(h·ft·°F)", 1.730734666),
    "W/(m²·K)": ("Btu/(h·ft²·°F)", 5.678263341),
    "kg/m³": ("lb/in³", 27679.90471),
    "J/(kg·K)": ("Btu/(lb·°F)", 4186.8),
}
_SPELT = {"degC": "°C", "delta_degC": "K", "hour": "h", "mm^2": "mm²", "degree": "°", "mm/mm": ""}
_SPELT |= {"W/(m K)": "W/(m·K)", "W/(m^2 K)": "W/(m²·K)", "kg/m^3": "kg/m³", "J/(kg K)": "J/(kg·K)"}
ChapterName = Literal["verdict", "mesh", "results", "sheet"]


@dataclass(frozen=True)
class ReportTable:
    """A table of text. Its first `text_columns` name the rows, and `part` is its chapter."""

    title: str
    header: list[str]
    rows: list[list[str]]
    note: str = ""
    main: bool = False  # shown in the terminal too
    part: ChapterName = "results"
    text_columns: int = 1
    source: str = ""  # for the terminal. The page has all its sources in one section


@dataclass(frozen=True)
class Plot:
    """A figure that is drawn when it is needed. `size` is its width and height [in]."""

    name: str  # of its PNG file
    caption: str
    draw: Callable[["Figure"], None]
    size: tuple[float, float] = (9, 4)
    part: ChapterName = "results"
    ruled: bool = False  # a grid of panels, in fixed margins: fitting them would double its time


@dataclass(frozen=True)
class Paragraphs:
    """Text under a heading."""

    title: str
    sentences: list[str]
    part: ChapterName = "results"


@dataclass(frozen=True)
class Summary:
    """A headline and its supporting lines.

    `passed` is None if there is no limit to meet, or if the verdict is `incomplete`.
    """

    passed: bool | None
    headline: str
    lines: list[str]
    incomplete: bool = False


Block = ReportTable | Plot | Paragraphs


def number(value: Any, digits: int = 4) -> str:
    """Returns a value as text for a table, with no exponent at an engineer's usual sizes."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return f"{value:,}"
    if not isinstance(value, float):
        return str(value)
    if abs(value) < 1e-300:
        return "0"
    if not 1e-3 <= abs(value) < 1e9:
        return f"{value:.{digits - 1}e}"
    return f"{value:,.{max(0, digits - 1 - math.floor(math.log10(abs(value))))}f}"


def percent(share: float | None, signed: bool = False) -> str:
    """Returns a fraction as a percentage, or an empty text for None."""
    if share is None:
        return ""
    if signed:
        return f"{share:+.1%}"
    if share < 1e-5:
        return "<0.001%"
    return f"{100 * share:.2g}%" if share < 0.1 else f"{share:.0%}"


class Units:
    """A converter from the results' mm, N and MPa to the units that the study reports in."""

    def __init__(self, results: Results | Record) -> None:
        """Takes the choice of units from results, or from a resolved study."""
        study = results.study if isinstance(results, Results) else results
        self._table = _US if study["report_units"] == "us" else {}
        self._kind = study["kind"]
        self._line_names = line_names(study)

    def of_key(self, key: str | Sequence[str | int]) -> str:
        """Returns the unit of one of the study's keys."""
        unit = unit_of(self._kind, key.split(".") if isinstance(key, str) else key)
        return _SPELT.get(unit, unit)

    def given(self, value: Any, unit: str) -> str:
        """Returns an input as text, with no more digits than it needs."""
        if isinstance(value, float):
            return f"{self.value(value, unit):.8g}"
        return str(value).lower() if isinstance(value, bool) else str(value)

    def point(self, row: Row, swept: Iterable[Shown[Row]]) -> str:
        """Returns a row's swept values as text, such as "plate.thickness = 50 mm"."""
        texts = []
        for column in swept:
            value = column.of(row)
            unit = column.unit if isinstance(value, float) else ""
            texts.append(f"{column.name} = {self.given(value, unit)} {self.name(unit)}".strip())
        return ", ".join(texts)

    def quantity(self, value: Any, unit: str) -> str:
        """Returns a converted value as text, followed by its unit."""
        return f"{self.text(value, unit)} {self.name(unit)}"

    def place(self, text: str) -> str:
        """Returns a result's place with its coordinates in these units. A name is never changed."""
        at = location(text) if self._table and text not in self._line_names else None
        if at is None:
            return text
        pairs = (f"{axis} = {self.value(mm, 'mm'):.4g}" for axis, mm in at.coordinates.items())
        return f"{at.words}{', '.join(pairs)} {self.name('mm')}"

    def name(self, unit: str) -> str:
        """Returns the report's unit that replaces a unit of the results."""
        return self._table.get(unit, (unit, 1))[0]

    def label(self, text: str, unit: str) -> str:
        """Returns the text followed by the report's unit in square brackets, if it has one."""
        return f"{text} [{self.name(unit)}]" if unit else text

    def value(self, value: Any, unit: str) -> Any:
        """Returns a number or an array in the report's units. Text and None are unchanged."""
        if value is None or isinstance(value, str) or unit not in self._table:
            return value
        converted = value / self._table[unit][1]
        return converted + 32 if unit == "°C" else converted

    def text(self, value: Any, unit: str) -> str:
        """Returns a converted value as text, without its unit."""
        return number(self.value(value, unit))

    def reading(self, row: Row, column: Column[Any]) -> str:
        """Returns a row's value in one column, as text with its unit."""
        return self.quantity(column.of(row), column.unit)

    def heading(self, column: AnyColumn[Any]) -> str:
        """Returns a column's label with its unit, for a table's header or a plot's axis."""
        return self.label(column.label, column.unit)

    def column(self, rows: Iterable[RowType], column: AnyColumn[RowType]) -> list[Any]:
        """Returns the rows' values in one column, in the report's units."""
        return [self.value(column.of(row), column.unit) for row in rows]

    def curve(
        self, rows: Sequence[RowType], x: AnyColumn[RowType], y: AnyColumn[RowType]
    ) -> tuple[list[Any], list[Any]]:
        """Returns the values of two columns, to plot one against the other."""
        return self.column(rows, x), self.column(rows, y)

    def _cell(self, value: Any, column: Shown[Any]) -> str:
        match column.style:
            case _ if value is None:
                return ""
            case Style.GIVEN:
                return self.given(value, column.unit)
            case Style.PERCENT | Style.SIGNED_PERCENT:
                return percent(value, signed=column.style is Style.SIGNED_PERCENT)
            case Style.PLACE:
                return self.place(value)
            case Style.MODEL:
                return MODEL_NAMES.get(value, value)
        return self.text(value, column.unit)

    def table(
        self,
        title: str,
        rows: Rows[RowType],
        columns: Iterable[AnyColumn[RowType]],
        **options: Any,
    ) -> ReportTable:
        """Returns the rows as a table of text, without the columns that have no values.

        The `options` are further fields of `ReportTable`.
        """
        # A swept key such as `load_case` may also be a result's column, which is shown once.
        distinct = {column.name or id(column): column for column in columns}.values()
        filled = [shown(column) for column in distinct if has_values(rows, column)]
        cells = [[self._cell(column.of(row), column) for column in filled] for row in rows]
        return ReportTable(title, list(map(self.heading, filled)), cells, **options)


def swept_columns(results: Results, *left_out: str) -> list[Shown[Row]]:
    """Returns a column for each swept key of the study, apart from the keys `left_out`."""
    units = Units(results)
    return [
        shown(Column(object, key, units.of_key(key), name=key), style=Style.GIVEN)
        for key in results.study["sweep"]
        if key not in left_out
    ]


def at_first_point(subject: str, results: Results) -> str:
    """Returns the start of the caption of a figure that shows only a sweep's first point."""
    return f"{subject}, at the sweep's first point" if results.study["sweep"] else subject


def balance_table(
    results: Results,
    rows: Rows[Result],
    labels: Sequence[AnyColumn[Result]],
    estimated: Iterable[Column[Any]],
) -> ReportTable:
    """Returns the table of each mesh's size and equilibrium, and of the `estimated` errors."""
    errors = [shown(column.error, column.label) for column in estimated if column.error]
    balance = [formatted(column, ".1e") for column in (Result.residual, Result.equilibrium_error)]
    has_errors = any(has_values(rows, error) for error in errors)
    return Units(results).table(
        "Mesh, equilibrium and error estimates",
        rows,
        [*labels, Result.holes, Result.symmetry, Result.dofs, *balance, *errors],
        note="A percentage is the estimated error of that result, from a second mesh."
        if has_errors
        else "",
        part="mesh",
        text_columns=len(labels),
    )


def words(values: Iterable[Any]) -> str:
    """Returns the values that are not None, separated by commas."""
    return ", ".join(f"{v:g}" if isinstance(v, float) else str(v) for v in values if v is not None)
