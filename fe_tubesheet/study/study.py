"""The loading of a study: reading its file, applying settings, and validating every point."""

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
    """One point of a study's sweep, with its validated inputs."""

    swept: Record  # each swept key's value, in mm, N and MPa
    inputs: Inputs
    doubts: tuple[str, ...] = field(default=(), compare=False)  # warnings about the inputs

    @property
    def columns(self) -> Record:
        """The swept values as result columns. A table or a list becomes JSON text."""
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
    """A validated study, as `load_study` returns it. A study with no sweep has one point."""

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
        """The warnings about the inputs of all the points, without repeats."""
        return list(dict.fromkeys(doubt for point in self.points for doubt in point.doubts))

    def check(self) -> list[Record]:
        """Returns facts about each point, or raises an InputError if any cannot be solved here."""
        faults, facts = Faults(self.name), []
        for point in self.points:
            facts.append(faults.check(point.label, point.inputs))
            if faults.is_enough:
                break
        if faults:
            raise faults.error(len(self.points))
        return facts


def describe(swept: Record) -> str:
    """Returns the label of a point, such as "plate.thickness = 120"."""
    return ", ".join(
        f"{key} = {value:g}" if isinstance(value, float) else f"{key} = {str(value)[:200]}"
        for key, value in swept.items()
    )


@contextmanager
def blamed_on(name: str, point: str = "") -> Iterator[None]:
    """Prefixes each line of an error in the block with the study's name and the point's label."""
    place = f"{name}, at {point}" if point else name
    try:
        yield
    except (InputError, AnalysisError) as error:
        lines = (f"{place}: {line}" for line in str(error).splitlines())
        raise type(error)("\n".join(lines)) from None


def load_study(source: Source, settings: Mapping[str, Any] | None = None) -> Study:
    """Reads a study and validates every point of its sweep, without solving it.

    A `ResultWarning` is issued for each input that is valid, but may not be what was meant.

    Args:
        source: The path of a TOML study file or of a report.html, or a study's tables as a
            mapping. A number with no unit is in mm, N, MPa, °C or hours. Files that the study
            names are relative to its folder, or for a mapping to the working directory.
        settings: Values that replace the study's, by dotted key, such as
            `{"plate.thickness": "5 in"}`. A key that is set is no longer swept.

    Returns:
        The study, which `run` accepts. Its `points` hold the inputs of each point of the sweep, and
        `resolved` holds its tables with the defaults filled in, in mm, N and MPa. Its `check()`
        finds whether the models have the inputs and the memory that they need.

    Raises:
        InputError: A file cannot be read, or a key is missing, unknown, out of range or in conflict
            with another. The message has a line for each fault.
    """
    typed = None
    if isinstance(source, Mapping):
        name, folder, tables = "study", Path(), dict(source)
    else:
        name, path = str(source), Path(source)
        folder = path.parent
        if is_report(path):
            tables = study_in_report(path)
        else:
            tables = read_toml(path)
            with blamed_on(name):
                typed = as_typed(path, settings or {})
    study_faults: list[str] = []
    with blamed_on(name):
        tables = _with_settings(plain(tables), settings or {}, study_faults)
    sweep = take_sweep(tables, study_faults)
    try:
        kind = _kind(tables)
    except InputError as error:
        raise Faults(name, [*study_faults, str(error)]).error() from None
    study = Study(name, _points(kind, tables, sweep, folder, Faults(name, study_faults)), typed)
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
    """Returns the tables with the settings applied. One that cannot be is added to `faults`."""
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
    """Returns every point of the sweep, or raises an InputError that lists all their faults."""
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
    return Validated(found.table, faults + [with_source(fault, borrowed) for fault in found.faults])


def _point(inputs: Inputs, tables: Record, swept: Record) -> Point:
    resolved = _tables(inputs)
    values = {key: keys.get(resolved, key) for key in swept}
    return Point(values, inputs, tuple(doubts(inputs, tables, resolved)))
