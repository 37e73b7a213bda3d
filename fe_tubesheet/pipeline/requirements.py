"""What a tubesheet must be solved for, before it can have a verdict."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from pydantic import TypeAdapter

from ..assessment.basis.assessment_inputs import AssessmentInputs
from ..assessment.basis.load_cases import hottest
from ..errors import InputError
from ..model.input.table import ConflictError
from ..model.input.units import Temperature
from ..model.materials.fatigue import LoadCycle, require_cycles
from ..model.tubesheet import Tubesheet
from ..rules.shared.gasket import with_sized_bolts
from .arguments import Cases, RequiredCase, StudySheet, distinct_cases, own_cases, require_tubesheet
from .meshes import Mesh, SheetMesh

Cycles = Sequence[LoadCycle | Mapping[str, Any]]


def assessment_inputs(
    sheet: Tubesheet, cases: Cases, design_temperature: float | None = None
) -> AssessmentInputs:
    """Returns the inputs for one sheet in those load cases, and in its study's if it has one."""
    require_tubesheet(sheet)
    inputs = AssessmentInputs(sheet, ())
    if isinstance(sheet, StudySheet):
        inputs = sheet.assessment_inputs()
    every = distinct_cases([*inputs.cases, *own_cases(sheet, cases)])
    if not every:
        raise InputError("There is no load case. Give cases.")
    design_temperature = TypeAdapter(Temperature | None).validate_python(design_temperature)
    if inputs.has_design_temperature:
        if design_temperature not in (None, inputs.design_temperature):
            raise InputError("The study has its own design.temperature. Change it by its settings.")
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
    cases: Cases | None,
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


def required_cases(sheet: Tubesheet, cases: Cases = ()) -> list[RequiredCase]:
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
