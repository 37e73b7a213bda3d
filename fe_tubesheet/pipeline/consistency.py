"""Refuses to judge a tubesheet by the solution of another one, or of other loads."""

from dataclasses import replace
from typing import Any

from ..analyses.vessel.stresses import ModelStresses
from ..assessment.basis.assessment_inputs import AssessmentInputs
from ..errors import InputError
from ..model.loading.pass_loads import as_loaded
from ..model.tubesheet import Tubesheet
from ..model.vessel.corrosion import Condition
from ..rules.shared.gasket import given_bolt_load
from .history import HistorySolution
from .limits import LimitSolution
from .meshes import SheetMesh
from .shakedown import ShakedownSolution
from .solutions import SheetSolution

# The keys that set limits, and change no elastic stress.
STRENGTH_KEYS = {
    *("design_stress", "design_stress_cold", "yield_stress", "tensile_stress", "fatigue"),
    *("weld_efficiency", "compressive_allowable", "buckling_chart", "joint"),
}


def require_same_problem(
    solution: SheetSolution | LimitSolution | ShakedownSolution | HistorySolution,
    inputs: AssessmentInputs,
) -> None:
    """Raises an InputError unless the solution is of the tubesheet and loads that are judged."""
    mesh = solution.mesh
    is_elastic = isinstance(solution, SheetSolution)
    # A tube's wall is credited by its allowable, which then shapes the mesh.
    is_credited = bool(inputs.sheet.tubes and inputs.sheet.tubes.credit_wall)
    ignored = STRENGTH_KEYS if is_elastic and not is_credited else set()
    solved, judged = _described(mesh.sheet, ignored), _described(inputs.sheet, ignored)
    differing = [key for key in solved if solved[key] != judged[key]]
    if isinstance(solution, SheetSolution):
        options = mesh.settings.options
        differing += [
            key
            for key in ("intensity", "through_thickness_bending", "lines")
            if getattr(options, key) != getattr(inputs.options, key)
        ]
        cases = [each.case for found in solution.stresses.values() for each in found[0].mesh.cases]
    else:
        if solution.inputs.design_temperature != inputs.design_temperature:
            differing.append("design_temperature")
        if solution.inputs.options.limits != inputs.options.limits:
            differing.append("limits")
        cases = [assessed.case for assessed in solution.inputs.assessed_cases]
    # One residual stress must serve for all the cycles, so they cannot be solved apart.
    if isinstance(solution, ShakedownSolution) and any(
        cycle not in solution.inputs.cycles for cycle in inputs.cycles
    ):
        differing.append("cycles")
    if isinstance(solution, HistorySolution):
        asked = solution.inputs
        differing += [k for k in ("history", "repeat") if getattr(asked, k) != getattr(inputs, k)]
        if asked.options.lines != inputs.options.lines:
            differing.append("lines")
    wanted = [assessed.case for assessed in inputs.assessed_cases]
    differing += [f'load case "{case.name}"' for case in cases if case not in wanted]
    if differing:
        raise InputError(
            f"The solution by {mesh.model} differs from what is assessed in its {differing[0]}. "
            "Solve it again with the same inputs."
        )


def _described(sheet: Tubesheet, ignored: set[str]) -> dict[str, Any]:
    """Returns a tubesheet's own keys and its bolt load, without the `ignored` ones at any depth."""

    def kept(value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        return {key: kept(entry) for key, entry in value.items() if key not in ignored}

    keys = kept(sheet.model_dump(include=set(Tubesheet.model_fields)))
    return keys | {"bolt load": given_bolt_load(sheet)}


def with_sheet(
    stresses: ModelStresses, sheet: Tubesheet, mesh: SheetMesh, condition: Condition
) -> ModelStresses:
    """Returns the stresses as those of `sheet`, whose allowables may differ from the mesh's."""
    if _described(sheet, set()) == _described(mesh.sheet, set()):
        return stresses
    as_meshed = replace(mesh.settings, sheet=sheet).in_condition(condition)
    cases = [solved.case for solved in stresses.mesh.cases]
    return replace(stresses, sheet=as_loaded(as_meshed, cases))
