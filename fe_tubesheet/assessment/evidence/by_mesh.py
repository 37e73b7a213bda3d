"""The checks that a finite-element model makes, with their error estimates."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...analyses.vessel.estimates import Estimator
from ...analyses.vessel.results.ranges import Ranges, ranges_of
from ...analyses.vessel.stresses import ModelStresses, SolvedCase
from ...calibration import MIN_PEAK_ERROR, MIN_PM_ERROR
from ...model.materials.fatigue import LoadCycle
from ...model.options import Assessment
from ...model.tubesheet import Tubesheet
from ...model.vessel.corrosion import Condition
from ..basis.allowables import Allowables
from ..basis.load_cases import AssessedLoadCase
from ..basis.plate_error import excess, shortfall
from ..checks import NO_ESTIMATE, Check, Name, Need, Status, not_assessed
from ..demands import Demand, Errors, judged
from ..failure_mode import MeshedCase
from ..modes.registry import FAILURE_MODES

LARGE_DEFLECTION = (
    "The plate deflects by more than half its thickness, which is beyond a small-deflection "
    "analysis. Check the loads and their units."
)


@dataclass(frozen=True)
class CheckedCase:
    """One model's checks of one load case, with the demands that they come from."""

    assessed_case: AssessedLoadCase
    solved: SolvedCase
    ranges: Ranges
    demands: tuple[Demand, ...]
    checks: tuple[Check, ...]


def deflects_too_far(sheet: Tubesheet, solved: SolvedCase) -> bool:
    farthest = max(abs(state.deflection.from_bore) for state in (solved.primary, *solved.totals))
    return farthest > sheet.thickness / 2


def assess_model(
    stresses: ModelStresses,
    assessed_cases: Sequence[AssessedLoadCase],
    condition: Condition,
    options: Assessment,
    is_closest: bool,
    cycles: Sequence[LoadCycle] = (),
    buckling_factors: Mapping[str, float] | None = None,
) -> list[CheckedCase]:
    """Returns one model's checks of each load case, in the order of the solved cases.

    If the model `is_closest` to the real holes among the study's, it leaves room for what it may
    miss of them. `buckling_factors` has UHX's Fs for each load case in which it is known.
    """
    assessed = []
    for number, (assessed_case, solved) in enumerate(
        zip(assessed_cases, stresses.mesh.cases, strict=True)
    ):
        allowables = Allowables.of(stresses.sheet, assessed_case, solved.temperatures)
        ranges = ranges_of(solved, stresses.mesh.cases)
        safety = (buckling_factors or {}).get(assessed_case.case.name)
        case = MeshedCase(stresses.mesh, solved, ranges, allowables, options, cycles, safety)
        demands = _demands(case)
        errors = _errors(stresses, number, case, demands)
        too_far = LARGE_DEFLECTION if deflects_too_far(stresses.sheet, solved) else None

        kept: list[tuple[Demand, Check]] = []
        for demand, of_mesh in zip(demands, errors, strict=True):
            need = Need(demand.check, demand.part, assessed_case.case.name, condition)
            low_by = shortfall(stresses, demand) if is_closest else 0.0
            all_errors = Errors(of_mesh, low_by, excess(stresses, demand))
            check = judged(demand, all_errors, need, stresses.model)
            check = check.downgraded_if(allowables.doubt or too_far)
            check = check.downgraded_if(
                NO_ESTIMATE if of_mesh is None else None, Status.NOT_ASSESSED
            )
            if demand.is_after_collapse:
                kept[-1] = kept[-1][0], replace(kept[-1][1], after_collapse=check)
            elif not demand.is_second_way:
                kept.append((demand, check))
            elif kept[-1][1].status in (Status.FAILED, Status.TOO_CLOSE):
                kept[-1] = demand, check
        checks = tuple(check.outside(stresses.out_of_range) for _, check in kept)
        assessed.append(
            CheckedCase(assessed_case, solved, ranges, tuple(d for d, _ in kept), checks)
        )
    return assessed


def _demands(case: MeshedCase) -> tuple[Demand, ...]:
    return tuple(demand for mode in FAILURE_MODES for demand in mode.by_mesh(case))


def _errors(
    stresses: ModelStresses, number: int, case: MeshedCase, demands: Sequence[Demand]
) -> list[np.ndarray | None]:
    """Returns the errors of each demand's values, from the same demand on the second mesh."""
    second = stresses.second_mesh
    estimator = Estimator.of(stresses, number)
    if second is None or estimator is None:
        return [None] * len(demands)
    solved = second.cases[number]
    others = _demands(
        replace(case, mesh=second, solved=solved, ranges=ranges_of(solved, second.cases))
    )
    errors: list[np.ndarray | None] = []
    for demand, other in zip(demands, others, strict=True):
        floor = MIN_PEAK_ERROR if demand.check is Name.PEAK else 0.0
        if (demand.check, demand.part) == (Name.PM, "plate"):
            floor = MIN_PM_ERROR
        errors.append(estimator.stress_errors(demand.values, other.values, demand.sections, floor))
    return errors


def lost_line_checks(stresses: ModelStresses, condition: Condition) -> Iterator[Check]:
    """Yields an open check for each automatic line that the mesh could not place."""
    for section in stresses.mesh.lost_lines:
        reason = "The mesh has no metal along all of this automatic line. Raise mesh.refinement."
        need = Need(Name.LINE, section.part, None, condition)
        check = not_assessed(need, reason, stresses.model, section.name)
        yield check.outside(stresses.out_of_range)


def section_utilisations(assessed: CheckedCase) -> np.ndarray:
    """Returns each section's highest utilisation, or NaN where it has no limit.

    The zone's sections come first, and then the lines.
    """
    used = np.full(len(assessed.ranges.size), np.nan)
    for demand in assessed.demands:
        if demand.sections is not None and demand.limits is not None:
            used[demand.sections] = np.fmax(used[demand.sections], demand.values / demand.limits)
    return used
