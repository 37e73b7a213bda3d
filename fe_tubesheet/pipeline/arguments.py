"""Checks the tubesheet and the load cases that a step is given, as a study's are checked."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar, runtime_checkable

from ..assessment.basis.assessment_inputs import AssessmentInputs
from ..errors import InputError
from ..model.input.table import ConflictError
from ..model.loading.loads import LoadCase
from ..model.loading.pass_loads import require_pass_temperatures
from ..model.options import Assessment
from ..model.tubesheet import Tubesheet
from ..model.vessel.corrosion import Condition

Found = TypeVar("Found")


@dataclass(frozen=True)
class RequiredCase:
    """A load case in one condition of the vessel, as `solve()` takes it.

    Attributes:
        case: The load case.
        condition: "corroded" or "new".
        is_added: Whether the assessment adds it by itself, as it does bolt-up.
    """

    case: LoadCase
    condition: Condition
    is_added: bool = False

    @property
    def name(self) -> str:
        """The load case's name."""
        return self.case.name


Cases = Sequence[LoadCase | RequiredCase | Mapping[str, Any]]


@runtime_checkable
class StudySheet(Protocol):
    """A tubesheet that is a study's, and so has its own load cases, limits, rules and waivers."""

    def assessment_inputs(self) -> AssessmentInputs: ...

    def assessment_options(self) -> Assessment: ...

    def rule_names(self) -> Sequence[str]: ...


def as_list(given: Any) -> list[Any]:
    """Returns a list or a tuple as a list, and any one thing as a list of it."""
    return list(given) if isinstance(given, list | tuple) else [given]


def named(by_name: Mapping[str, Found], name: str, kind: str) -> Found:
    """Returns the entry of that name, or raises a KeyError that lists the names."""
    if name not in by_name:
        raise KeyError(f'There is no {kind} "{name}". Choose from: {", ".join(by_name)}.')
    return by_name[name]


def require_backend(backend: str) -> None:
    """Raises an InputError unless it names one of the two back ends."""
    if backend not in ("auto", "skfem"):
        raise InputError(f'backend must be "auto" or "skfem", not {backend!r}.')


def require_tubesheet(sheet: object) -> None:
    """Raises an InputError unless it is a tubesheet that `model_copy` has not left unchecked."""
    if not isinstance(sheet, Tubesheet):
        raise InputError("This takes a Tubesheet. A study's is load_study(...).points[0].inputs.")
    for key in sorted(sheet.model_fields_set):
        if key not in type(sheet).model_fields or isinstance(getattr(sheet, key), dict):
            raise InputError(f"model_copy did not validate {key}. Make a new Tubesheet instead.")


def distinct_cases(cases: Sequence[LoadCase]) -> tuple[LoadCase, ...]:
    """Returns each load case once, and refuses two that differ under one name."""
    by_name: dict[str, LoadCase] = {}
    for case in cases:
        if by_name.setdefault(case.name, case) != case:
            raise InputError(f'Two load cases that differ are both named "{case.name}".')
    return tuple(by_name.values())


def own_cases(sheet: Tubesheet, cases: Cases) -> tuple[LoadCase, ...]:
    """Returns the user's own load cases, without those that `required_cases()` added."""
    own = distinct_cases(
        [
            case.case if isinstance(case, RequiredCase) else LoadCase.model_validate(case)
            for case in as_list(cases)
            if not (isinstance(case, RequiredCase) and case.is_added)
        ]
    )
    if any(case.rear for case in own):
        raise InputError("A load case's rear needs two tubesheets, which only run() solves.")
    try:
        require_pass_temperatures(sheet, own)
    except ConflictError as error:
        raise InputError(f"{error}.") from None
    return own
