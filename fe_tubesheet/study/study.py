"""A study: its file read, its settings applied, and every point of its sweep validated."""

import copy
import difflib
import itertools
import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..errors import AnalysisError, InputError, warn
from ..model.input.partial import Validated, validate
from ..model.input.words import squeezed
from ..pipeline.records.outcome import Record
from . import keys
from .carried import as_typed, is_report, study_in_report
from .doubts import doubts
from .faults import Faults
from .inputs import Inputs
from .kinds import KINDS, inputs_of
from .library import borrow_materials, name_files, with_source
from .sweep import point_count, positions, take_sweep
from .toml import plain, read_toml

Source = str | os.PathLike[str] | Mapping[str, Any]


@dataclass(frozen=True)
class Point:
    swept: Record  # each swept key's value, in mm, N and MPa
    inputs: Inputs
    doubts: tuple[str, ...] = field(default=(), compare=False)  # about what was typed

    @property
    def columns(self) -> Record:
        """The swept values, with a table or a list as JSON text so that a row stays flat."""
        return {
            key: json.dumps(value) if isinstance(value, dict | list) else value
            for key, value in self.swept.items()
        }

    @property
    def tables(self) -> Record:
        return _tables(self.inputs)

    @property
    def label(self) -> str:
        return describe(self.swept)


@dataclass(frozen=True)
class Study:
    """Made by `load_study`. A study with no sweep has one point."""

    name: str
    points: tuple[Point, ...]
    source: Record | None = field(default=None, compare=False, repr=False)  # its file, as typed

    @property
    def resolved(self) -> Record:
        """The study with its defaults filled in, in mm, N and MPa. It can be run again."""
        first = self.points[0]
        sweep = {
            key: list({json.dumps(p.swept[key]): p.swept[key] for p in self.points}.values())
            for key in first.swept
        }
        return first.tables | {"sweep": sweep}

    @property
    def doubts(self) -> list[str]:
        """Of all the points, each once."""
        return list(dict.fromkeys(doubt for point in self.points for doubt in point.doubts))

    def check(self) -> list[Record]:
        """Refuses what cannot be solved on this machine; returns facts on each point."""
        faults, facts = Faults(self.name), []
        for point in self.points:
            facts.append(faults.check(point.label, point.inputs))
            if faults.is_enough:
                break
        if faults:
            raise faults.error(len(self.points))
        return facts


def describe(swept: Record) -> str:
    return ", ".join(
        f"{key} = {value:g}" if isinstance(value, float) else f"{key} = {str(value)[:200]}"
        for key, value in swept.items()
    )


@contextmanager
def blamed_on(name: str, point: str = "") -> Iterator[None]:
    """Starts each line of an error with the study's name and the sweep's point."""
    place = f"{name}, at {point}" if point else name
    try:
        yield
    except (InputError, AnalysisError) as error:
        lines = (f"{place}: {line}" for line in str(error).splitlines())
        raise type(error)("\n".join(lines)) from None


def load_study(source: Source, settings: Mapping[str, Any] | None = None) -> Study:
    """From a TOML file, a report, or the tables as a mapping. `settings` replace dotted keys."""
    typed = None
    if isinstance(source, Mapping):
        name, folder, tables = "study", Path(), dict(source)
    elif is_report(Path(source)):
        name = str(source)
        folder = Path(source).parent
        tables = study_in_report(Path(source))
    else:
        name = str(source)
        folder = Path(source).parent
        tables = read_toml(Path(source))
        with blamed_on(name):
            typed = as_typed(Path(source), settings or {})
    of_study: list[str] = []
    with blamed_on(name):
        tables = _with_settings(plain(tables), settings or {}, of_study)
    sweep = take_sweep(tables, of_study)
    try:
        kind = _kind(tables)
    except InputError as error:
        raise Faults(name, [*of_study, str(error)]).error() from None
    study = Study(name, _points(kind, tables, sweep, folder, Faults(name, of_study)), typed)
    for doubt in study.doubts:
        warn(doubt)
    return study


def _kind(tables: Record) -> type[Inputs]:
    kind = tables.get("kind")
    for name in KINDS:
        if isinstance(kind, str) and squeezed(kind) == squeezed(name):
            tables["kind"] = name
            return inputs_of(name)
    choices = ", ".join(f'"{name}"' for name in KINDS)
    if kind is None:
        hint = (
            " Check that key's spelling." if difflib.get_close_matches("kind", tables, n=1) else ""
        )
        raise InputError(f"kind is missing. It must be one of {choices}.{hint}")
    raise InputError(f"kind must be one of {choices}, not {kind!r}.")


def _with_settings(tables: Record, settings: Mapping[str, Any], faults: list[str]) -> Record:
    """Returns the tables with each setting made. One that cannot be made is added to `faults`."""
    for key, value in settings.items():
        changed = copy.deepcopy(tables)
        try:
            name_files(changed)
            keys.override(changed, key, plain(value, key))
        except InputError as error:
            faults.append(str(error))
        else:
            tables = changed
    return tables


def _tables(inputs: Inputs) -> Record:
    return inputs.model_dump(mode="json", exclude_none=True)


def _points(
    kind: type[Inputs], tables: Record, sweep: dict[str, list], folder: Path, faults: Faults
) -> tuple[Point, ...]:
    """Returns every point of the sweep, or refuses the study with all the faults that it has."""
    points: dict[tuple[int, ...], Point] = {}
    for position in positions(sweep):
        swept = {key: sweep[key][at] for key, at in zip(sweep, position, strict=True)}
        given, label = copy.deepcopy(tables), describe(swept)
        found = _validated(kind, given, swept, folder)
        faults.add(label, found.faults)
        if found.table and faults:
            faults.check_partial(label, found.table)
        elif found.table:
            points[position] = _point(found.table, given, swept)
        if faults.is_enough:
            break
    if faults:
        for point in itertools.takewhile(lambda _: not faults.is_enough, points.values()):
            faults.check_partial(point.label, point.inputs)
        raise faults.error(point_count(sweep))
    return tuple(points[position] for position in sorted(points))


def _validated(
    kind: type[Inputs], tables: Record, swept: Record, folder: Path
) -> Validated[Inputs]:
    """Puts the swept values and the libraries' materials into the tables, and validates them."""
    faults = []
    for key, value in swept.items():
        name_files(tables)
        try:
            keys.put(tables, key, value)
        except InputError as error:
            faults.append(str(error))
    borrowed = borrow_materials(tables, folder, swept, faults)
    found = validate(kind, tables, folder=folder)
    return Validated(found.table, faults + [with_source(each, borrowed) for each in found.faults])


def _point(inputs: Inputs, tables: Record, swept: Record) -> Point:
    resolved = _tables(inputs)
    values = {key: keys.get(resolved, key) for key in swept}
    return Point(values, inputs, tuple(doubts(inputs, tables, resolved)))
