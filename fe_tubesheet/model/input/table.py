"""The base class of every input table, and the wording of its validation errors."""

from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar, Literal, Self, cast, get_args, get_origin

from pydantic import (
    BaseModel,
    ConfigDict,
    ModelWrapValidatorHandler,
    ValidationError,
    ValidationInfo,
    field_validator,
    model_validator,
    validate_call,
)
from pydantic_core import InitErrorDetails

from .suggestions import advice, meant_key
from .words import squeezed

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
ATTEMPTS = "attempts"  # the key of a validation's context under which its attempts are listed
MOST_UNKNOWN_KEYS = 100  # the most that are reported for one table


# Checks a public function's arguments. Its schema is slow to build, so that waits for a call.
validated = validate_call(config=ConfigDict(defer_build=True))


class ConflictError(ValueError):
    """An error between keys that disagree. Its message names the keys."""


class FaultyKeyError(Exception):
    """The signal that a check has read a key that a partial table lacks: see `partial.py`."""


@dataclass
class Attempt:
    """A record of which keys of one table passed validation, and which failed."""

    given: Mapping[str, Any]
    valid: dict[str, Any] = field(default_factory=dict)
    faulty: set[str | int | None] = field(default_factory=set)
    reached_keys: bool = True  # false if it failed sooner, as it does when a file is unreadable
    is_open: bool = True


def _attempts(info: ValidationInfo) -> list[Attempt]:
    return (info.context or {}).get(ATTEMPTS, [])


class Table(BaseModel):
    """A frozen, validated group of inputs: one table of a study file."""

    model_config: ClassVar[ConfigDict] = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @field_validator("*")
    @classmethod
    def _note_valid_key(cls, value: Any, info: ValidationInfo) -> Any:
        if attempts := _attempts(info):
            innermost = next(attempt for attempt in reversed(attempts) if attempt.is_open)
            innermost.valid[str(info.field_name)] = value
        return value

    @model_validator(mode="wrap")
    @classmethod
    def _all_faults_at_once(
        cls, given: Any, validate: ModelWrapValidatorHandler[Self], info: ValidationInfo
    ) -> Self:
        """Validates a table, and reports its unknown keys together with its other errors."""
        if not isinstance(given, Mapping):
            return validate(given)
        fields = cls.model_fields
        known = {key: value for key, value in given.items() if key in fields}
        unknown = [str(key) for key in given if key not in fields][:MOST_UNKNOWN_KEYS]
        # A key that was mistyped is not missing as well.
        meant = {meant_key(key, fields) for key in unknown} - known.keys()
        faults = [
            fault_at((key,), ValueError(f"is not a known key. {advice(key, fields)}"))
            for key in unknown
        ]
        attempt = Attempt(given, faulty={*meant})
        _attempts(info).append(attempt)
        try:
            table = validate(
                {k: _canonical_choice(v, fields[k].annotation) for k, v in known.items()}
            )
        except ValidationError as error:
            found = error.errors(include_url=False)
            attempt.faulty.update(fault["loc"][0] for fault in found if fault["loc"])
            attempt.reached_keys = all(fault["loc"] for fault in found)
            if not faults:
                raise
            others = [fault for fault in found if not meant.intersection(fault["loc"][:1])]
            faults += cast(list[InitErrorDetails], others)
        finally:
            attempt.is_open = False
        if faults:
            raise ValidationError.from_exception_data(cls.__name__, faults)
        return table

    if not TYPE_CHECKING:  # or else mypy would allow any attribute

        def __getattr__(self, name: str) -> Any:
            if name in type(self).model_fields:
                raise FaultyKeyError(name)
            return super().__getattr__(name)

    def __iter__(self) -> Generator[tuple[str, Any], None, None]:
        return ((name, getattr(self, name)) for name in type(self).model_fields)

    def model_dump(self, **options: Any) -> dict[str, Any]:
        """Returns the keys as a dictionary, as pydantic does."""
        self._read_every_key()  # pydantic would leave a partial table's faulty keys out
        return super().model_dump(**options)

    def _read_every_key(self) -> None:
        for _, value in self:
            for entry in value if isinstance(value, tuple) else (value,):
                if not isinstance(entry, Table):
                    break
                entry._read_every_key()

    def require(self, table: str, reason: str, needed: Sequence[str], *barred: str) -> None:
        """Raises a ConflictError if a `needed` key is missing, or a `barred` one is given.

        The message names the keys within `table`, and gives `reason` as what needs or bars them.
        """
        prefix = f"{table}." if table else ""
        faults = []
        if missing := [prefix + key for key in needed if getattr(self, key) is None]:
            faults.append(f"{reason} needs {listed(missing)}")
        if extra := [prefix + key for key in barred if getattr(self, key) is not None]:
            faults.append(f"{listed(extra)} cannot go with {reason}")
        if faults:
            raise ConflictError("\n".join(faults))


def listed(names: Sequence[str]) -> str:
    """Returns the names as a phrase, such as "a, b and c"."""
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def all_of(checks: Iterable[Callable[[], object]], kind: type[Exception] = ConflictError) -> None:
    """Runs every check, and then raises their errors as one, with a line for each."""
    faults = []
    for check in checks:
        try:
            check()
        except kind as error:
            faults += str(error).splitlines()
        except FaultyKeyError:
            continue
    if faults:
        raise kind("\n".join(dict.fromkeys(faults)))


def fault_at(place: tuple[str | int, ...], cause: ValueError) -> InitErrorDetails:
    """Returns pydantic's record of an error at a location."""
    return InitErrorDetails(type="value_error", loc=place, input=None, ctx={"error": cause})


def _choices(annotation: Any) -> list[Any]:
    if get_origin(annotation) is Literal:
        return list(get_args(annotation))
    return [choice for part in get_args(annotation) for choice in _choices(part)]


def _canonical_choice(value: Any, annotation: Any) -> Any:
    """Returns a choice in its declared spelling, whatever its letter case, spaces and hyphens."""
    choices = {squeezed(str(choice)): choice for choice in _choices(annotation)}

    def canonical(entry: Any) -> Any:
        if isinstance(entry, list | tuple):
            return [canonical(inner) for inner in entry]
        return choices.get(squeezed(entry), entry) if isinstance(entry, str) else entry

    return canonical(value) if choices else value


def explain(error: ValidationError) -> list[str]:
    """Returns a sentence for each error, starting with its dotted key. Entries count from 1."""
    return list(sentences(error.errors()))


def sentences(faults: Iterable[Any]) -> Iterator[str]:
    """Yields the sentences of `explain`, from pydantic's records of the faults."""
    for fault in faults:
        place = [str(part + 1) if isinstance(part, int) else part for part in fault["loc"]]
        context = fault.get("ctx", {})
        cause = context.get("error")
        if fault["type"] == "too_short" and fault["input"]:
            continue  # it is short only because its entries were refused, each in its own words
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
        for line in text.splitlines():
            sentence = f"{'.'.join(place)} {line}".strip()
            yield sentence if sentence.endswith((".", "?")) else sentence + "."
