"""The base of every input table, and the wording of what is wrong with one."""

import difflib
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Literal, get_args, get_origin

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

_WORDING = {
    "missing": "is missing",
    "greater_than": "must be greater than {gt:g}, not {input}",
    "greater_than_equal": "must be at least {ge:g}, not {input}",
    "less_than": "must be less than {lt:g}, not {input}",
    "less_than_equal": "must be at most {le:g}, not {input}",
    "literal_error": "must be {expected}, not {input!r}",
    "model_type": "must be a table of keys, not {input!r}",
    "tuple_type": "must be a list, not {input!r}",
    "too_short": "needs at least {min_length} entry or entries",
    "string_type": "must be text in quotes, not {input!r}",
    "string_too_short": "must not be empty",
    "too_long": "takes at most {max_length} entries",
    "int_type": "must be a whole number, not {input!r}",
    "bool_type": "must be true or false, not {input!r}",
}


class ConflictError(ValueError):
    """Keys that disagree. The message names them itself."""


class _UnknownKeyError(ValueError):
    def __init__(self, key: str, known: list[str]) -> None:
        near = difflib.get_close_matches(key.lower(), known, n=1)
        advice = f'Did you mean "{near[0]}"?' if near else f"The keys here are {', '.join(known)}"
        super().__init__(f"is not a known key. {advice}")
        self.key = key


class Table(BaseModel):
    """A frozen, validated group of inputs: one table of a study file."""

    model_config: ClassVar[ConfigDict] = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        for key in given:
            if key not in cls.model_fields:
                raise _UnknownKeyError(str(key), list(cls.model_fields))
        return {
            key: _lowered(value) if _is_choice(cls.model_fields[key].annotation) else value
            for key, value in given.items()
        }

    def require(self, table: str, reason: str, needed: Sequence[str], *barred: str) -> None:
        """Refuses missing keys, and keys that would have no effect."""
        prefix = f"{table}." if table else ""
        if missing := [prefix + key for key in needed if getattr(self, key) is None]:
            raise ConflictError(f"{reason} needs {listed(missing)}")
        if extra := [prefix + key for key in barred if getattr(self, key) is not None]:
            raise ConflictError(f"{listed(extra)} cannot go with {reason}")


def listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def _is_choice(annotation: Any) -> bool:
    return get_origin(annotation) is Literal or any(map(_is_choice, get_args(annotation)))


def _lowered(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_lowered(entry) for entry in value]
    return value.strip().lower() if isinstance(value, str) else value


def explain(error: ValidationError) -> list[str]:
    """A sentence for each fault, starting with its dotted key. List entries count from 1."""
    faults = error.errors()
    sentences = []
    for fault in faults:
        place = [str(part + 1) if isinstance(part, int) else part for part in fault["loc"]]
        context = fault.get("ctx", {})
        cause = context.get("error")
        if fault["type"] == "too_short" and fault["input"]:
            continue  # it is short only because its entries were refused, each in its own words
        if isinstance(cause, _UnknownKeyError):
            place.append(cause.key)
        if isinstance(cause, ConflictError):
            # It names its keys from its own table, which may lie inside another.
            inner = [n for n, part in enumerate(place) if f"{part}." in str(cause)]
            place = [".".join(place[: inner[0]]) + ":"] if inner and inner[0] else []
        if cause is not None:
            text = str(cause)
        elif fault["type"] in _WORDING:
            text = _WORDING[fault["type"]].format(input=fault["input"], **context)
        else:
            text = f"is not valid: {fault['msg']}"
        sentence = f"{'.'.join(place)} {text}".strip()
        sentences.append(sentence if sentence.endswith((".", "?")) else sentence + ".")
    return sentences
