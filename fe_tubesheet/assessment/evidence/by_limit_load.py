"""The checks of collapse: the strengths that a limit analysis takes, and the factor it needs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ...analyses.accuracy import relative_error
from ...analyses.vessel.plastic.strengths import LimitLoad
from ...calibration import MIN_PLASTIC_FACTOR_ERROR, SMEARING
from ...model.loading.loads import LoadCase
from ...model.methods import MeshModel
from ...model.tubesheet import Tubesheet
from ...model.vessel.sides import MetalPart
from ..basis.allowables import Allowables
from ..basis.assessment_inputs import AssessmentInputs
from ..basis.flow_strengths import (
    MARGIN,
    FlowStrengths,
    design_strengths,
    yield_strengths,
    yielding_parts,
)
from ..checks import Check
from ..modes.collapse import limit_check, with_smearing
from ..modes.floating_head import with_edge_pressure_at_limit


@dataclass(frozen=True)
class LimitLoadCase:
    """One load case at one set of strengths. Each sequence has an entry for each sheet."""

    cases: Sequence[LoadCase]
    strengths: Sequence[FlowStrengths]
    required_factor: float | None  # None if it is solved for its limit pressure alone
    has_limit_pressure: bool


def limit_load_cases(
    by_sheet: Sequence[AssessmentInputs], sheets: Sequence[Tubesheet], names: Sequence[str]
) -> list[LimitLoadCase]:
    """Returns what to solve, for the checks and for the limit pressures of the named cases.

    `sheets` are as they are meshed. A case is left out if a plate has no strength in it.
    """
    checked = [assessed.case.name for assessed in by_sheet[0].collapse_cases]
    return [
        case
        for name in dict.fromkeys([*names, *checked])
        for case in _at_each_strength(by_sheet, sheets, name, name in names)
        if all("plate" in flow.strengths.yield_stresses for flow in case.strengths)
    ]


def _at_each_strength(
    by_sheet: Sequence[AssessmentInputs],
    sheets: Sequence[Tubesheet],
    name: str,
    has_limit_pressure: bool,
) -> Iterator[LimitLoadCase]:
    """Yields a load case at 1.5 S for its check, and at the yield stress for its limit pressure."""
    limits = by_sheet[0].options.limits
    allowables = [
        Allowables.of(sheet, inputs.assessed_case(name))
        for sheet, inputs in zip(sheets, by_sheet, strict=True)
    ]
    cases = [of_sheet.assessed_case.case for of_sheet in allowables]
    has_allowable = all(of_sheet.primary("plate").stress for of_sheet in allowables)
    if has_allowable:
        strengths = [design_strengths(of_sheet, limits) for of_sheet in allowables]
        yield LimitLoadCase(cases, strengths, MARGIN, False)
    if has_limit_pressure or not has_allowable:
        strengths = []
        for of_sheet, inputs in zip(allowables, by_sheet, strict=True):
            parts = yielding_parts(of_sheet.sheet)
            temperatures: dict[MetalPart, float | None] = dict.fromkeys(parts, inputs.hottest)
            strengths.append(yield_strengths(of_sheet, limits, temperatures, True))
        yield LimitLoadCase(cases, strengths, None if has_allowable else 1.0, has_limit_pressure)


def factor_error(factors: Sequence[float], lower_bound: float, refinement: float) -> float | None:
    """Returns the relative error of a limit or shakedown factor, or None with no second mesh.

    `factors` are those of the two meshes, and `lower_bound` is the search's on the first.
    """
    if len(factors) < 2:
        return None
    of_mesh = float(relative_error(factors[0], factors[1], refinement))
    return max(of_mesh, MIN_PLASTIC_FACTOR_ERROR) + max(1 - lower_bound / factors[0], 0.0)


def collapse_check(
    by_sheet: Sequence[AssessmentInputs], model: MeshModel, case: LimitLoadCase, found: LimitLoad
) -> Check | None:
    """Returns the check of a limit load that was found on that model's mesh, if it has one."""
    if case.required_factor is None:
        return None
    front, strengths = by_sheet[0], FlowStrengths.together(case.strengths)
    check = limit_check(front.sheet, found, strengths, case.required_factor, front.conditions[0])
    if model is not MeshModel.SOLID:
        check = with_smearing(check, SMEARING, MeshModel.SOLID in front.meshed)
    at_rear = case.strengths[-1].strengths.yield_stress("plate") / case.required_factor
    return with_edge_pressure_at_limit(check, by_sheet[-1], found.case, at_rear)
