"""What a tubesheet must be solved for, before it can have a verdict."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Protocol, runtime_checkable

from pydantic import TypeAdapter

from ..assessment.basis.assessment_inputs import AssessmentInputs
from ..assessment.basis.load_cases import hottest
from ..errors import InputError
from ..model.input.table import ConflictError
from ..model.loading.loads import LoadCase
from ..model.materials.fatigue import LoadCycle, require_cycles
from ..model.tubesheet import Tubesheet
from ..model.vessel.corrosion import Condition
from ..rules.shared.gasket import with_sized_bolts
from .meshes import Mesh, SheetMesh

Cycles = Sequence[LoadCycle | Mapping[str, Any]]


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


@runtime_checkable
class SaysWhatToAssess(Protocol):
    """A tubesheet that is a study's, and so has its own load cases, cycles and waivers."""

    def assessment_inputs(self) -> AssessmentInputs: ...


def distinct_cases(cases: Sequence[LoadCase]) -> tuple[LoadCase, ...]:
    """Returns each load case once, and refuses two that differ under one name."""
    by_name: dict[str, LoadCase] = {}
    for case in cases:
        if by_name.setdefault(case.name, case) != case:
            raise InputError(f'Two load cases that differ are both named "{case.name}".')
    return tuple(by_name.values())


def assessment_inputs(
    sheet: Tubesheet, cases: Sequence[LoadCase], design_temperature: float | None = None
) -> AssessmentInputs:
    """Returns the inputs for one sheet in those load cases, and in its study's if it has one."""
    inputs = AssessmentInputs(sheet, ())
    if isinstance(sheet, SaysWhatToAssess):
        inputs = sheet.assessment_inputs()
    every = distinct_cases([*inputs.cases, *cases])
    if not every:
        raise InputError("There is no load case. Give cases.")
    if design_temperature is None and inputs.has_design_temperature:
        design_temperature = inputs.design_temperature
    return replace(
        inputs,
        sheet=with_sized_bolts(sheet, every),
        cases=every,
        design_temperature=hottest(every) if design_temperature is None else design_temperature,
        has_design_temperature=design_temperature is not None,
    )


def inputs_of_mesh(
    mesh: Mesh,
    cases: Sequence[LoadCase] | None,
    design_temperature: float | None,
    error_estimate: bool,
) -> tuple[SheetMesh, AssessmentInputs]:
    """Returns a mesh ready for an inelastic analysis, and the inputs that set its strengths."""
    if not isinstance(mesh, SheetMesh):
        raise InputError("This analysis takes the mesh of a tubesheet.")
    inputs = assessment_inputs(
        mesh.sheet, mesh.cases if cases is None else cases, design_temperature
    )
    inputs = replace(inputs, options=mesh.settings.options)
    return mesh.for_cases(inputs.cases, error_estimate), inputs


def with_cycles(inputs: AssessmentInputs, cycles: Cycles) -> AssessmentInputs:
    """Returns the inputs with these cycles too, each of which must name its load cases."""
    given = TypeAdapter(tuple[LoadCycle, ...]).validate_python(cycles)
    every = (*inputs.cycles, *(cycle for cycle in given if cycle not in inputs.cycles))
    try:
        require_cycles(every, inputs.cases)
    except ConflictError as error:
        raise InputError(f"{error}.") from None
    return replace(inputs, cycles=every)


def cases_to_solve(inputs: AssessmentInputs) -> list[RequiredCase]:
    """Returns every load case of the assessment, in every condition."""
    return [
        RequiredCase(assessed.case, condition, is_added=not assessed.listed)
        for condition in inputs.conditions
        for assessed in inputs.assessed_cases
    ]


def required_cases(sheet: Tubesheet, cases: Sequence[LoadCase] = ()) -> list[RequiredCase]:
    """Returns what a mesh must be solved for, so that `assess()` leaves no load case open.

    Args:
        sheet: The tubesheet.
        cases: Its load cases.

    Returns:
        Those cases and the ones that the assessment adds, such as bolt-up. Each stands once for the
        corroded vessel and once for the new one, if they differ. Pass the list to `solve()`.

    Raises:
        InputError: There is no load case, or two have one name.
    """
    return cases_to_solve(assessment_inputs(sheet, cases))
