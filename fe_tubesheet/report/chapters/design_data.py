"""A study's inputs as a report's design data: in the trade's words, and in the report's units."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ...model.loading.design import Design
from ...rules.registry import RULE_SETS
from ...study.running.results import Record, Results
from ..labels import CHOICES, FREE_TEXT, HEADINGS, NAMED_BY_USER, KeyPath, key_label, label, spelt
from ..report_parts import ReportTable, Units

MOST_LISTED = 24  # entries of one input. The study file at the report's end has them all
NOT_DATA = ("kind", "title", "report_units", "project", "sweep")
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
# Each of these keys says nothing at this value.
NOTHING = dict.fromkeys(
    ("groove_depth", "expanded_length", "tube_side_vacuum", "shell_side_vacuum"), 0
) | {"head": "cylinder"}
SWEPT = "swept"


@dataclass(frozen=True)
class Group:
    """One short table of names and values."""

    heading: str
    entries: list[tuple[str, str]]


def plain_number(value: float) -> str:
    """Returns a number to six digits, as an engineer writes it.

    >>> [plain_number(value) for value in (27900000.0, 2.3622047, 7.1e-6, 0.0)]
    ['27,900,000', '2.3622', '7.1×10⁻⁶', '0']
    """
    if abs(value) < 1e-300:
        return "0"
    power = math.floor(math.log10(abs(value)) + 1e-9)
    if not -4 <= power < 10:
        return f"{value / 10.0**power:.6g}×10{str(power).translate(SUPERSCRIPTS)}"
    text = f"{value:,.{max(5 - power, 0)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def _is_list_of_tables(value: Any) -> bool:
    return isinstance(value, list) and any(isinstance(entry, dict) for entry in value)


class DesignData:
    """A study's inputs, as short `groups` of names and values, and as longer `tables`."""

    def __init__(self, results: Results) -> None:
        self._study, self._units = results.study, Units(results)
        self._swept = {tuple(key.split(".")) for key in results.study["sweep"]}
        self.groups: list[Group] = []
        self.tables: list[ReportTable] = []
        self._materials: dict[str, tuple[KeyPath, Record]] = {}
        self._read()

    def _read(self) -> None:
        study = self._without_unused(self._study)
        general = {n: v for n, v in study.items() if not isinstance(v, dict | list)}
        general |= {name: study.pop(name) for name in ("support", "mesh") if name in study}
        self._add_group("General", general, [])
        order = list(HEADINGS)
        for name in sorted(study, key=lambda n: order.index(n) if n in order else -1):
            if name == "material":
                self._materials["Tubesheet"] = [name], study[name]
            elif isinstance(study[name], dict):
                self._add_group(HEADINGS.get(name, spelt(name)), study[name], [name])
            elif _is_list_of_tables(study[name]):
                self._add_table(study[name], [name])
        if sweep := self._study["sweep"]:
            entries = [
                (key_label(key), "; ".join(self._text(v, key.split("."), True) for v in values))
                for key, values in sweep.items()
            ]
            self.groups.insert(0, Group("Swept values", entries))
        self.tables[:0] = self._material_tables()

    def _without_unused(self, study: Record) -> Record:
        """Returns the study with [design]'s load cases, and without unused models' options."""
        study = {name: value for name, value in study.items() if name not in NOT_DATA}
        if self._study["kind"] != "tubesheet":
            return study
        analysis = dict(study["analysis"])
        models = set(analysis["models"])
        unused = [name for name in RULE_SETS if name not in models]
        unread = [] if "hybrid_3d" in models else ["real_rings"]
        if models <= RULE_SETS.keys():
            unused += ["mesh", "support"]
            unread += ["error_estimate", "intensity", "junction_bending", "symmetry"]
            unread += ["through_thickness_bending", "shakedown"]
        study["analysis"] = {name: v for name, v in analysis.items() if name not in unread}
        study["limits"] = study["analysis"].pop("limits")
        if "design" in study and not any(key[0] == "design" for key in self._swept):
            made = Design(**study["design"]).load_cases()
            dumped = [
                case.model_dump(mode="json", exclude_none=True)
                | {"type": "operating" if case.operating else "design"}
                for case in made
            ]
            study["load_case"] = [*study.get("load_case", []), *dumped]
        return {name: value for name, value in study.items() if name not in unused}

    def _entries(self, table: Record, path: KeyPath) -> Iterator[tuple[KeyPath, Any]]:
        """Yields a table's keys and values. A material or a list of tables gets its own table."""
        for name, value in table.items():
            key = [*path, name]
            if name in ("material", "material_at_plate") and isinstance(value, dict):
                holder = [part for part in path if part != "plate"] or ["tubesheet"]
                heading = label(holder) if name == "material" else f"{label(holder)}, at the plate"
                self._materials[heading] = key, value
            elif isinstance(value, dict):
                yield from self._entries(value, key)
            elif _is_list_of_tables(value):
                self._add_table(value, key)
            elif value not in ([], "", None, NOTHING.get(name)):
                yield key, value

    def _add_group(self, heading: str, table: Record, path: KeyPath) -> None:
        entries = [
            (label(key, len(path) or len(key) - 1), self._text(value, key))
            for key, value in self._entries(table, path)
        ]
        if entries:
            self.groups.append(Group(heading, entries))

    def _add_table(self, records: list[Record], path: KeyPath) -> None:
        """Adds a table with a row for each entry, and a column for each key that any has."""
        rows = [
            {
                label(key, len(path) + 1): self._text(value, key)
                for key, value in self._entries(record, [*path, number])
            }
            for number, record in enumerate(records[: 5 * MOST_LISTED])
        ]
        header = list(dict.fromkeys(name for row in rows for name in row))
        header.sort(key=lambda name: name != "Name")
        more = len(records) - len(rows)
        self.tables.append(
            ReportTable(
                HEADINGS.get(str(path[-1])) or label(path),
                header,
                [[row.get(name, "") for name in header] for row in rows],
                f"The study file has {more:,} more." if more else "",
                text_columns=len(header),
            )
        )

    def _material_tables(self) -> Iterator[ReportTable]:
        columns, tabled = {}, []
        for heading, (path, metal) in sorted(self._materials.items(), key=lambda m: len(m[1][0])):
            plain = {name: value for name, value in metal.items() if name != "by_temperature"}
            columns[heading] = {
                label(key, len(path)): self._text(value, key)
                for key, value in self._entries(plain, path)
            }
            if by_temperature := metal.get("by_temperature"):
                tabled.append(self._by_temperature(heading, by_temperature, path))
        names = list(dict.fromkeys(name for column in columns.values() for name in column))
        names.sort(key=lambda name: name != "Name")
        rows = [[name, *(column.get(name, "") for column in columns.values())] for name in names]
        if rows:
            is_vessel = self._study["kind"] == "tubesheet"
            note = "A part with no column is of the tubesheet's material." if is_vessel else ""
            yield ReportTable(
                "Materials", ["", *columns], rows, note, text_columns=1 + len(columns)
            )
        yield from tabled

    def _by_temperature(self, heading: str, table: Record, path: KeyPath) -> ReportTable:
        names = sorted(table, key=lambda name: name != "temperature")
        texts = [
            [self._text(value, [*path, "by_temperature", name, 0]) for value in table[name]]
            for name in names
        ]
        rows = [list(row) for row in zip(*texts, strict=True)]
        header = [label([name]) for name in names]
        return ReportTable(f"{heading}: properties by temperature", header, rows, text_columns=0)

    def _text(self, value: Any, path: KeyPath, is_swept_value: bool = False) -> str:
        named = tuple(part for part in path if isinstance(part, str))
        counted = tuple(str(part + 1) if isinstance(part, int) else part for part in path)
        if not is_swept_value and self._swept & {named, counted}:
            return SWEPT
        if isinstance(value, dict):
            names = [n if named[-1] in NAMED_BY_USER else label([n]).lower() for n in value]
            texts = [self._text(v, [*path, n], True) for n, v in value.items()]
            return ", ".join(f"{name} {text}" for name, text in zip(names, texts, strict=True))
        if isinstance(value, list):
            texts = [self._text(v, [*path, n], True) for n, v in enumerate(value[:MOST_LISTED])]
            more = f", and {len(value) - MOST_LISTED:,} more" if len(value) > MOST_LISTED else ""
            return ("; " if value and isinstance(value[0], list) else ", ").join(texts) + more
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, int):
            return f"{value:,}"
        unit = self._units.of_key(["analysis", *path] if path[0] == "limits" else path)
        size = value
        if isinstance(value, str):
            if named[-1] in FREE_TEXT:
                return value
            # A thermal property is saved as text, with its unit. Other text is one of our words.
            if not (unit and re.match(r"[-+]?\.?\d", value)):
                return CHOICES.get(value, spelt(value))
            size = float(value.split()[0])
        if unit == "h" and 0 < size < 0.1:
            size, unit = 3600 * size, "s"
        name = self._units.name(unit).replace(" ", "·")
        gap = "" if name == "°" else "\u00a0"
        return f"{plain_number(self._units.value(size, unit))}{gap}{name}".strip()
