"""What a report is made of. The terminal shows its main tables, and the page shows everything."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from ..study.running.results import Record, Results
from ..study.schema import unit_of
from .names import MODEL_NAMES
from .places import line_names, location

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
Part = Literal["verdict", "mesh", "results", "sheet"]


@dataclass(frozen=True)
class ReportTable:
    title: str
    header: list[str]
    rows: list[list[str]]
    note: str = ""
    main: bool = False  # shown in the terminal too
    part: Part = "results"
    text_columns: int = 1
    source: str = ""  # for the terminal. The page has all its sources in one section


@dataclass(frozen=True)
class Plot:
    name: str  # of its PNG file
    caption: str
    draw: Callable[["Figure"], None]
    size: tuple[float, float] = (9, 4)
    part: Part = "results"
    ruled: bool = False  # a grid of panels, in fixed margins: fitting them would double its time


@dataclass(frozen=True)
class Paragraphs:
    title: str
    sentences: list[str]
    part: Part = "results"


@dataclass(frozen=True)
class Summary:
    """`passed` is None where there is no limit to meet, or the verdict is `incomplete`."""

    passed: bool | None
    headline: str
    lines: list[str]
    incomplete: bool = False


Block = ReportTable | Plot | Paragraphs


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
    if abs(value) < 1e-300:
        return "0"
    if not 1e-3 <= abs(value) < 1e9:
        return f"{value:.{digits - 1}e}"
    return f"{value:,.{max(0, digits - 1 - math.floor(math.log10(abs(value))))}f}"


def percent(share: float | None, signed: bool = False) -> str:
    if share is None:
        return ""
    if signed:
        return f"{share:+.1%}"
    if share < 1e-5:
        return "<0.001%"
    return f"{100 * share:.2g}%" if share < 0.1 else f"{share:.0%}"


def gap(value: float | None, reference: float | None) -> str:
    return percent(value / reference - 1, signed=True) if value is not None and reference else ""


class Units:
    """Turns the results' mm, N and MPa into the units that the study reports in."""

    def __init__(self, results: Results | Record) -> None:
        """From results, or from a study's own tables."""
        study = results.study if isinstance(results, Results) else results
        self._table = _US if study["report_units"] == "us" else {}
        self._kind = study["kind"]
        self._line_names = line_names(study)

    def of_key(self, key: str | Sequence[str | int]) -> str:
        """The unit of one of the study's keys."""
        unit = unit_of(self._kind, key.split(".") if isinstance(key, str) else key)
        return _SPELT.get(unit, unit)

    def given(self, value: Any, unit: str) -> str:
        """An input, with no more digits than it needs."""
        if isinstance(value, float):
            return f"{self.value(value, unit):.8g}"
        return str(value).lower() if isinstance(value, bool) else str(value)

    def point(self, record: Record, keys: Iterable[str]) -> str:
        """A sweep's values, in words."""
        units = {key: self.of_key(key) if isinstance(record[key], float) else "" for key in keys}
        return ", ".join(
            f"{key} = {self.given(record[key], u)} {self.name(u)}".strip()
            for key, u in units.items()
        )

    def quantity(self, value: Any, unit: str) -> str:
        return f"{self.text(value, unit)} {self.name(unit)}"

    def place(self, text: str) -> str:
        """Returns a result's place with its coordinates in these units. A name is never changed."""
        at = location(text) if self._table and text not in self._line_names else None
        if at is None:
            return text
        pairs = (f"{axis} = {self.value(mm, 'mm'):.4g}" for axis, mm in at.coordinates.items())
        return f"{at.words}{', '.join(pairs)} {self.name('mm')}"

    def name(self, unit: str) -> str:
        return self._table.get(unit, (unit, 1))[0]

    def label(self, text: str, unit: str) -> str:
        return f"{text} [{self.name(unit)}]" if unit else text

    def value(self, value: Any, unit: str) -> Any:
        if value is None or isinstance(value, str) or unit not in self._table:
            return value
        converted = value / self._table[unit][1]
        return converted + 32 if unit == "°C" else converted

    def text(self, value: Any, unit: str) -> str:
        return number(self.value(value, unit))

    def column(self, records: Iterable[Record], name: str, unit: str = "") -> list[Any]:
        return [self.value(record.get(name), unit) for record in records]

    def table(
        self, title: str, records: list[Record], columns: dict[str, tuple[str, str]], **more: Any
    ) -> ReportTable:
        """`columns` gives a heading and a unit for each name. Empty columns are left out."""
        shown = {
            name: column
            for name, column in columns.items()
            if any(record.get(name) is not None for record in records)
        }

        def cell(name: str, value: Any, unit: str) -> str:
            if unit.startswith("="):  # as the user gave it
                return "" if value is None else self.given(value, unit[1:])
            if unit in ("%", "±%"):
                return percent(value, signed=unit == "±%")
            is_place = isinstance(value, str) and name.endswith("place")
            return self.place(value) if is_place else self.text(value, unit)

        if "model" in shown:
            records = [r | {"model": MODEL_NAMES.get(r["model"], r["model"])} for r in records]
        return ReportTable(
            title,
            [
                self.label(text, "" if "%" in unit else unit.lstrip("="))
                for text, unit in shown.values()
            ],
            [[cell(name, r.get(name), unit) for name, (_, unit) in shown.items()] for r in records],
            **more,
        )


def swept_columns(results: Results, *shown_anyway: str) -> dict[str, tuple[str, str]]:
    units = Units(results)
    return {
        key: (key, f"={units.of_key(key)}")
        for key in results.study["sweep"]
        if key not in shown_anyway
    }


def at_first_point(subject: str, results: Results) -> str:
    """The start of a caption, for a figure that shows one point."""
    return f"{subject}, at the sweep's first point" if results.study["sweep"] else subject


def unitless(headings: dict[str, str]) -> dict[str, tuple[str, str]]:
    """As the columns of `Units.table`."""
    return {name: (text, "") for name, text in headings.items()}


def balance_table(
    results: Results, rows: list[Record], labels: dict[str, tuple[str, str]], **errors: str
) -> ReportTable:
    """The mesh's size and checks. `errors` names the columns that have an estimate."""
    columns = {
        "holes": "Holes",
        "symmetry": "Symmetry",
        "dofs": "Unknowns",
        "residual": "Residual",
        "equilibrium_error": "Equilibrium error",
    }
    checks = [
        row | {name: f"{row[name]:.1e}" for name in ("residual", "equilibrium_error")}
        for row in rows
    ]
    return Units(results).table(
        "Mesh, equilibrium and error estimates",
        checks,
        labels
        | {name: (text, "") for name, text in columns.items()}
        | {f"{name}_error": (text, "%") for name, text in errors.items()},
        note="A percentage is the estimated error of that result, from a second mesh."
        if any(row.get(f"{name}_error") is not None for row in rows for name in errors)
        else "",
        part="mesh",
        text_columns=len(labels),
    )


def grouped(records: Iterable[Record], names: Sequence[str]) -> dict[tuple[Any, ...], list[Record]]:
    """By the values of the named columns, in the order in which they first come."""
    groups: dict[tuple[Any, ...], list[Record]] = {}
    for record in records:
        groups.setdefault(tuple(record.get(name) for name in names), []).append(record)
    return groups


def detailed_points(records: Iterable[Record], swept: Iterable[str]) -> list[list[Record]]:
    """The records of each point of a sweep that is shown on its own."""
    return list(grouped(records, list(swept)).values())[:MOST_DETAILED_POINTS]


def matching(records: Iterable[Record], like: Record, names: Sequence[str]) -> list[Record]:
    return [r for r in records if all(r.get(name) == like.get(name) for name in names)]


def words(values: Iterable[Any]) -> str:
    return ", ".join(f"{v:g}" if isinstance(v, float) else str(v) for v in values if v is not None)
