"""The results of a study, and the files that hold them."""

import csv
import json
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...errors import InputError
from ...tables import Tables
from .folder import INDEX, finish_interrupted

FORMAT_VERSION = 2
Record = dict[str, Any]
_PARTS = ("study", "versions", "warnings", "assumptions", "rows", "fields", "failures")


@dataclass
class Results:
    """The records of a study, as they are saved. The public subclass lists the attributes."""

    study: Record = field(repr=False)
    versions: dict[str, str] = field(repr=False)
    warnings: list[str]
    assumptions: list[str] = field(repr=False)
    rows: list[Record]
    fields: list[Record] = field(repr=False)
    lists: dict[str, list[Record]] = field(repr=False)
    folder: Path
    failures: list[Record] = field(default_factory=list)  # a sweep's points that have no rows
    verdict: Record = field(default_factory=lambda: {"status": "none", "utilisation": None})
    format_version: int = field(default=FORMAT_VERSION, repr=False)
    source: Record | None = field(default=None, repr=False)  # the study's file, as it was typed

    @property
    def tables(self) -> Tables:
        """The rows, the lists and the index of the fields, as typed tables."""
        return Tables.from_records(self.rows, self.lists, self.fields)

    @property
    def checks(self) -> list[Record]:
        """The checks on which the verdict rests."""
        return self.lists.get("checks", [])

    @property
    def verdicts(self) -> list[Record]:
        """The verdict at each point of a sweep."""
        return self.lists.get("verdicts", [])


def column_names(records: list[Record]) -> list[str]:
    return list(dict.fromkeys(name for record in records for name in record))


def _cell(value: Any) -> Any:
    if isinstance(value, bool):
        return str(value).lower()
    # A spreadsheet would run such text as a formula.
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return "'" + value
    return value


def write_csv(path: Path, records: list[Record]) -> None:
    """In UTF-8. Excel knows that only by a byte-order mark, so a file with symbols has one.

    A script that expects no mark reads it as part of the first column's name. That column is
    therefore given again at the end, so that every column keeps both its name and its place.
    """
    names = column_names(records)
    columns = [[name, *(record.get(name) for record in records)] for name in names]
    has_symbols = False
    for column in columns:
        end = 1 if set(map(type, column[1:])) <= {float, int} else None  # numbers need no care
        has_symbols |= any(isinstance(text, str) and not text.isascii() for text in column[:end])
        column[:end] = map(_cell, column[:end])
    if has_symbols:
        columns.append(columns[0])
    with path.open("w", newline="", encoding="utf-8-sig" if has_symbols else "utf-8") as file:
        csv.writer(file).writerows(zip(*columns, strict=True) if columns else [[]])


def write_results(results: Results) -> None:
    content: Record = {"format_version": FORMAT_VERSION, "verdict": results.verdict}
    content["source"] = results.source
    content |= {name: getattr(results, name) for name in _PARTS}
    content |= {"lists": list(results.lists), "checks": []} | results.lists
    # One line for each record keeps the file both readable and quick to write.
    parts = [
        f'"{name}": ' + _lines(value) if isinstance(value, list) else f'"{name}": {_json(value)}'
        for name, value in content.items()
    ]
    (results.folder / INDEX).write_text("{\n" + ",\n".join(parts) + "\n}\n", encoding="utf-8")
    for name, records in ({"results": results.rows} | results.lists).items():
        write_csv(results.folder / f"{name}.csv", records)


_json = json.JSONEncoder(allow_nan=False, check_circular=False).encode


def _lines(records: list[Any]) -> str:
    return "[\n " + ",\n ".join(map(_json, records)) + "\n]" if records else "[]"


def read_results(folder: str | os.PathLike[str]) -> Results:
    folder = Path(folder)
    folder = folder.parent if folder.name == INDEX else folder
    finish_interrupted(folder)
    path = folder / INDEX
    try:
        content = json.loads(path.read_text(encoding="utf-8"))
        if content["format_version"] > FORMAT_VERSION:
            raise InputError(f"{path} is from a later fe-tubesheet. Upgrade to open it.")
        lists = {name: content[name] for name in content["lists"]}
        parts = {name: content[name] for name in (*_PARTS, "format_version")}
        if content["format_version"] > 1:  # format 1 saved no verdict and no checks
            parts["verdict"] = content["verdict"]
        return Results(**parts, lists=lists, folder=folder, source=content.get("source"))
    except OSError as error:
        raise InputError(
            f"{path} cannot be read: {error.strerror}. Give the folder that `run` wrote."
        ) from None
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, RecursionError):
        raise InputError(f"{path} is damaged, or is not from fe-tubesheet.") from None
