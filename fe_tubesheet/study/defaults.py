"""The optional keys of a study, and the worst-case defaults that a report must state."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, get_args

from ..assessment.verdict import Verdict
from ..model.input.omitted import Declaration, Omission, declaration
from ..model.input.plausible import tables_within
from ..model.input.table import Table

# The parts whose checks depend on a table's keys, by the table's name.
PARTS_OF_TABLE = {"channel": ("channel",), "shell": ("shell",), "tubes": ("tubes", "joint")}


@dataclass(frozen=True)
class OptionalKey:
    """An optional key, at one of the places where a study may give it."""

    path: tuple[str, ...]  # the names of the tables that hold it, without list indices
    name: str
    table: type[Table]
    declared: Declaration | None


def _tables_in(annotation: Any) -> list[type[Table]]:
    if isinstance(annotation, type) and issubclass(annotation, Table):
        return [annotation]
    return [table for part in get_args(annotation) for table in _tables_in(part)]


def optional_keys(table: type[Table], path: tuple[str, ...] = ()) -> Iterator[OptionalKey]:
    """Yields every optional key of a table, and of the tables that it may hold."""
    for name, field in table.model_fields.items():
        if not field.is_required():
            yield OptionalKey(path, name, table, declaration(field))
        for inner in _tables_in(field.annotation):
            yield from optional_keys(inner, (*path, name))


def worst_values_taken(inputs: Table, verdict: Verdict) -> Iterator[str]:
    """Yields a sentence for each omitted key whose worst-case value was used in a check."""
    for prefix, table in tables_within(inputs):
        parts = PARTS_OF_TABLE.get(prefix.partition(".")[0])
        made = {
            check.subject.check
            for check in verdict.checks
            if check.value and (parts is None or check.subject.part in parts)
        }
        for name, field in type(table).model_fields.items():
            declared = declaration(field)
            if not (declared and declared.omission is Omission.WORST):
                continue
            is_given = any(getattr(table, key) is not None for key in (name, *declared.unless))
            if not is_given and made.intersection(declared.checks):
                yield f"{prefix}{name} is left out. {declared.meaning}"
