"""The base of every input table, and the wording of what is wrong with one."""

import difflib
from collections.abc import Mapping
from typing import Any, ClassVar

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
        if isinstance(given, Mapping):
            for key in given:
                if key not in cls.model_fields:
                    raise _UnknownKeyError(str(key), list(cls.model_fields))
        return given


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
            place = []
        if cause is not None:
            text = str(cause)
        elif fault["type"] in _WORDING:
            text = _WORDING[fault["type"]].format(input=fault["input"], **context)
        else:
            text = f"is not valid: {fault['msg']}"
        sentence = f"{'.'.join(place)} {text}".strip()
        sentences.append(sentence if sentence.endswith((".", "?")) else sentence + ".")
    return sentences
