"""A study: its file read, its settings applied, and every point of its sweep validated."""

import copy
import difflib
import itertools
import json
import math
import os
import re
import tomllib
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from ..errors import AnalysisError, InputError, warn
from ..files.text import decode, in_code_page, read_bytes
from ..model.table import explain
from . import keys
from .inputs import Inputs, Record
from .kinds import KINDS, inputs_of

LARGEST_FILE = 1_000_000
MOST_POINTS = 10_000

Source = str | os.PathLike[str] | Mapping[str, Any]


@dataclass(frozen=True)
class Point:
    swept: Record  # each swept key's value, in mm, N and MPa
    inputs: Inputs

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

    @property
    def resolved(self) -> Record:
        """The study with its defaults filled in, in mm, N and MPa. It can be run again."""
        first = self.points[0]
        sweep = {
            key: list({json.dumps(p.swept[key]): p.swept[key] for p in self.points}.values())
            for key in first.swept
        }
        return first.tables | {"sweep": sweep}

    def check(self) -> list[Record]:
        """Refuses what cannot be solved on this machine; returns facts on each point."""
        facts = []
        for point in self.points:
            with blamed_on(self.name, point.label):
                facts.append(point.inputs.check())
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
    """From a TOML file or the same tables as a mapping. `settings` replace dotted keys."""
    if isinstance(source, Mapping):
        name, folder, tables = "study", Path(), dict(source)
    else:
        name, folder, tables = str(source), Path(source).parent, _read_toml(Path(source))
    with blamed_on(name):
        tables = _plain(tables)
        for key, value in (settings or {}).items():
            keys.override(tables, key, _plain(value))
        sweep = keys.flattened(tables.pop("sweep", {}))
        _check_sweep(sweep)
        kind = _kind(tables)
    points = []
    for values in itertools.product(*sweep.values()):
        swept = dict(zip(sweep, values, strict=True))
        with blamed_on(name, describe(swept)):
            points.append(_point(kind, copy.deepcopy(tables), swept, folder))
    return Study(name, tuple(points))


def _plain(value: Any) -> Any:
    """A copy in dicts and lists alone, with keys in lower case. A caller's arrays work too."""
    if isinstance(value, Mapping):
        lowered = {keys.lowered(str(key)): _plain(entry) for key, entry in value.items()}
        if len(lowered) < len(value):
            twice = Counter(keys.lowered(str(key)) for key in value).most_common(1)[0][0]
            raise InputError(
                f'The key "{twice}" stands twice in one table, in different letter case.'
            )
        return lowered
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, BaseModel):
        return value.model_dump(mode="json", exclude_unset=True)
    if isinstance(value, list | tuple | range):
        return [_plain(entry) for entry in value]
    return value.tolist() if hasattr(value, "tolist") else value


def _read_toml(path: Path) -> Record:
    data = read_bytes(path, LARGEST_FILE)
    text, guessed = decode(path, data), in_code_page(data)
    try:
        # Text that is pasted from a page or a letter has spaces that TOML does not know.
        tables = tomllib.loads(re.sub("[\u00a0\u202f\u2009]", " ", text).replace("\u200b", ""))
    except (ValueError, RecursionError) as error:
        cause = _likely_cause(text, str(error)) + guessed * " It is not in UTF-8: save it so."
        raise InputError(f"{path}: is not valid TOML: {error}.{cause}") from None
    if guessed and (word := re.search(r"\w{0,20}[^\0-\x7f][^\s'\"]{0,20}", str(tables))):
        warn(
            f'{path} is not in UTF-8, and was read as Western European, as in "{word[0]}". '
            "If that is wrong, save it as UTF-8."
        )
    return tables


def _likely_cause(text: str, error: str) -> str:
    at = re.search(r"line (\d+)", error)
    line = text.split("\n")[int(at[1]) - 1] if at else ""
    causes = {
        r"=\s*[-+]?\d+,\d": "Write decimals with a point, not a comma.",
        r"=\s*[-+]?[\d.]+\s+[^\s#]": 'A number with its unit goes in quotes, as in "150 mm".',
        r"[“”‘’]": 'Use straight quotes: ".',
        r'".*\\': "Write a file's path with / in place of \\.",
        r"(?i)=\s*(true|false)": "Write true and false in lower case.",
    }
    return next((f" {cause}" for rule, cause in causes.items() if re.search(rule, line)), "")


def _kind(tables: Record) -> type[Inputs]:
    kind = tables.get("kind")
    if isinstance(kind, str) and kind.strip().lower() in KINDS:
        tables["kind"] = kind.strip().lower()
        return inputs_of(tables["kind"])
    choices = ", ".join(f'"{name}"' for name in KINDS)
    if kind is None:
        hint = (
            " Check that key's spelling." if difflib.get_close_matches("kind", tables, n=1) else ""
        )
        raise InputError(f"kind is missing. It must be one of {choices}.{hint}")
    raise InputError(f"kind must be one of {choices}, not {kind!r}.")


def _check_sweep(sweep: Record) -> None:
    for key, values in sweep.items():
        if key in ("kind", "title", "report_units") or key.split(".")[0] == "sweep":
            raise InputError(f"{key} cannot be swept.")
        if not isinstance(values, list) or not values:
            raise InputError(f'sweep."{key}" must be a list of one value or more.')
    if {"pattern.hole_diameter", "pattern.ligament_efficiency"} <= sweep.keys():
        raise InputError("Sweep pattern.hole_diameter or pattern.ligament_efficiency, not both.")
    count = math.prod(len(values) for values in sweep.values())
    if count > MOST_POINTS:
        raise InputError(f"The sweep has {count:,} points, and the limit is {MOST_POINTS:,}.")


def _tables(inputs: Inputs) -> Record:
    return inputs.model_dump(mode="json", exclude_none=True)


def _point(kind: type[Inputs], tables: Record, swept: Record, folder: Path) -> Point:
    for key, value in swept.items():
        keys.put(tables, key, value)
    try:
        inputs = kind.model_validate(tables, context={"folder": folder})
    except ValidationError as error:
        raise InputError("\n".join(explain(error))) from None
    resolved = _tables(inputs)
    return Point({key: keys.get(resolved, key) for key in swept}, inputs)
