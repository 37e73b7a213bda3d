"""Declarations of what it means to leave out an optional key.

Leaving out a key must never turn a failure into a pass, so each optional key takes its default from
one of the three functions here:

    cladding: Cladding | None = absent("The plate is not clad.")
    span_factor: float = worst("1, which is the highest of the code's factors.", 1.0)
    diameter: float | None = left_open("Every check under shell-side pressure is open.")

A test refuses a key that declares nothing, and docs/defaults.md is made from these sentences.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from pydantic import Field
from pydantic.fields import FieldInfo

_SCHEMA_KEY = "if_omitted"


class Omission(StrEnum):
    """The three things that leaving a key out may mean."""

    ABSENT = "absent"  # the exchanger has no such feature, or the study no such request
    WORST = "worst"  # the worst value that is plausible is taken, and the report prints it
    OPEN = "open"  # the checks that depend on it cannot pass, or the study is refused


@dataclass(frozen=True)
class Declaration:
    """A key's statement of what it means to leave it out."""

    omission: Omission
    meaning: str  # full sentences, for the manual and the report
    checks: tuple[str, ...] = ()  # the report prints a worst value if the verdict has one of these
    unless: tuple[str, ...] = ()  # keys of the same table that stand in for it


def absent(meaning: str, default: Any = None) -> Any:
    """Returns the field of a key without which a feature, or a request, is absent."""
    return _field(default, Declaration(Omission.ABSENT, meaning))


def worst(
    meaning: str, default: Any = None, *, checks: Sequence[str] = (), unless: Sequence[str] = ()
) -> Any:
    """Returns the field of a key without which the worst plausible value is taken.

    The report's design data show a `default` that is a value. For one that is None, the report
    prints `meaning` if any of the `checks` was made and none of the keys in `unless` is given.
    """
    return _field(default, Declaration(Omission.WORST, meaning, tuple(checks), tuple(unless)))


def left_open(meaning: str, default: Any = None) -> Any:
    """Returns the field of a key without which its checks are open, or the study is refused."""
    return _field(default, Declaration(Omission.OPEN, meaning))


def _field(default: Any, declared: Declaration) -> Any:
    """Returns a pydantic field, whose JSON Schema carries the declaration."""
    entry: dict[str, Any] = {"is": declared.omission.value, "meaning": declared.meaning}
    if declared.checks:
        entry["checks"] = list(declared.checks)
    if declared.unless:
        entry["unless"] = list(declared.unless)
    return Field(default, json_schema_extra={_SCHEMA_KEY: entry})


def declaration(field: FieldInfo) -> Declaration | None:
    """Returns what a key declares, or None if it declares nothing."""
    extra = field.json_schema_extra
    entry: Any = extra.get(_SCHEMA_KEY) if isinstance(extra, dict) else None
    if not entry:
        return None
    return Declaration(
        Omission(entry["is"]),
        entry["meaning"],
        tuple(entry.get("checks", ())),
        tuple(entry.get("unless", ())),
    )
