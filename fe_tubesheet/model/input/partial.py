"""Finds every fault of a table in one round, and not only those that stop its validation.

Pydantic looks for conflicts between keys only once every key is valid. So when validation fails,
the valid keys are put in a *partial* table, and its validators are called on that. Reading a
faulty key there raises `FaultyKeyError`, which skips that one check. A conflict whose own inputs
are valid is thus reported, and no check needs to declare what it reads.
"""

import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar, get_args

from pydantic import ValidationError

from .table import ATTEMPTS, Attempt, Table, fault_at, sentences

Kind = TypeVar("Kind", bound=Table)
Location = tuple[str | int, ...]
MOST_FAULTS = 1000  # past which the search for further ones is not worth its time
_KEY = re.compile(r"[a-z_][a-z0-9_]*(?:\.[a-z0-9_]+)*")


class Unread:
    """A placeholder for a value that could not be read, and whose fault is reported elsewhere."""


@dataclass(frozen=True)
class Validated(Generic[Kind]):
    """A table and its faults. With any fault the table is partial, or None if nothing is valid."""

    table: Kind | None
    faults: list[str]


def validate(kind: type[Kind], given: Mapping[str, Any], **context: Any) -> Validated[Kind]:
    """Returns the table that these keys make, or a sentence for every fault in them."""
    context[ATTEMPTS] = []
    try:
        return Validated(kind.model_validate(given, context=context), [])
    except ValidationError as error:
        search = _Search(error.errors(include_url=False), context)
    with warnings.catch_warnings(action="ignore"):
        table = search.partial(kind, given, ()) if len(search.faults) <= MOST_FAULTS else None
    faults = [fault for fault in search.faults if not isinstance(fault["input"], Unread)]
    return Validated(table, list(dict.fromkeys(sentences(faults))))


class _Search:
    """A search for conflicts, which builds partial tables from the innermost outwards."""

    def __init__(self, faults: list[Any], context: dict[str, Any]) -> None:
        self.faults = faults
        self._context = context
        self._attempts: dict[int, Attempt] = {id(a.given): a for a in context[ATTEMPTS]}

    def partial(self, kind: type[Kind], given: Mapping[str, Any], at: Location) -> Kind | None:
        attempt = self._attempts.get(id(given))
        if attempt is None or not attempt.reached_keys:
            self._look_past_file(kind, given, at)
            return None
        table = kind.model_construct(**attempt.valid)
        for key in (key for key in kind.model_fields if key in attempt.faulty):
            inner = self._inner(kind.model_fields[key].annotation, given.get(key), (*at, key))
            if inner is None:
                vars(table).pop(key, None)
            else:
                vars(table)[key] = inner
        return self._without_conflicts(table, at)

    def _inner(self, annotation: Any, given: Any, at: Location) -> Any:
        """Returns what is valid of a faulty key that holds a table or a list of them, or None."""
        kind = next(_table_kinds(annotation), None)
        if kind and isinstance(given, Mapping) and not _is_list(annotation):
            return self.partial(kind, given, at)
        if kind and isinstance(given, list) and _is_list(annotation) and given:
            if any(fault["loc"] == at for fault in self.faults if fault["type"] != "too_short"):
                return None  # the list itself is wrong, as when it is too long
            entries = [self._inner(kind, entry, (*at, n)) for n, entry in enumerate(given)]
            return tuple(_unknown(kind) if entry is None else entry for entry in entries)
        return None

    def _without_conflicts(self, table: Kind, at: Location) -> Kind | None:
        """Returns the table without the keys that conflict, or None if a conflict names none.

        A check may wait for another to pass, so the search goes on while it takes keys away.
        """
        while errors := list(_conflicts(table)):
            self.faults += [fault_at(at, error) for error in errors]
            reduced = table
            for key in _named_keys(errors):
                reduced = _without(reduced, key)
            if reduced is table:
                return None if at else table
            table = reduced
        return table

    def _look_past_file(self, kind: type[Table], given: Mapping[str, Any], at: Location) -> None:
        """Adds the faults of a table's other keys, when a file that it names could not be read."""
        errors = [f["ctx"]["error"] for f in self.faults if f["loc"] == at and _has_cause(f)]
        named = {key[-1] for key in _named_keys(errors) if len(key) > 1} & given.keys()
        if not named:
            return
        try:
            others = {key: value for key, value in given.items() if key not in named}
            kind.model_validate(others, context=self._context)
        except ValidationError as error:
            self.faults += [
                {**fault, "loc": (*at, *fault["loc"])}
                for fault in error.errors()
                if fault["loc"] and fault["loc"][0] not in named
            ]


def _has_cause(fault: Any) -> bool:
    return "error" in fault.get("ctx", {})


def _table_kinds(annotation: Any) -> Iterator[type[Table]]:
    if isinstance(annotation, type) and issubclass(annotation, Table):
        yield annotation
    for part in get_args(annotation):
        yield from _table_kinds(part)


def _is_list(annotation: Any) -> bool:
    return any(part is Ellipsis or _is_list(part) for part in get_args(annotation))


def _unknown(kind: type[Table]) -> Table:
    """Returns a table of which no key can be read."""
    table = kind.model_construct()
    vars(table).clear()
    return table


def _conflicts(table: Table) -> Iterator[ValueError]:
    for validator in type(table).__pydantic_decorators__.model_validators.values():
        if validator.info.mode == "after":
            try:
                validator.func(table)
            except ValueError as error:
                yield error
            except Exception:  # it needs a faulty key, or relies on a check that was skipped
                continue


def _named_keys(errors: Iterable[Exception]) -> list[list[str]]:
    """Returns each word of the messages that could be a key, split at its dots."""
    text = " ".join(map(str, errors))
    return [word.split(".") for word in dict.fromkeys(_KEY.findall(text))]


def _without(table: Kind, key: list[str]) -> Kind:
    """Returns a copy in which that key cannot be read, or the same table if it has no such key.

    A message may spell the key from a table further out.
    """
    while key and key[0] not in type(table).model_fields:
        key = key[1:]
    if not key or key[0] not in vars(table):
        return table
    value = vars(table)[key[0]]
    if isinstance(value, Table):  # the bare name of a table, such as "plate", is only a word
        inner = _without(value, key[1:])
        return table if inner is value else table.model_copy(update={key[0]: inner})
    reduced = table.model_copy()
    del vars(reduced)[key[0]]
    return reduced
