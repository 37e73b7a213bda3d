"""Primary stress, from pressure and bolt load: Pm, Pm+Pb and the sum of the principal stresses."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...analyses.vessel.stresses import SolvedCase, Stresses
from ...model.options import Assessment, Limits
from ...parts.part import Part
from ..basis.allowables import Allowables
from ..basis.assessment_inputs import AssessmentInputs
from ..basis.load_cases import AssessedLoadCase, Category
from ..basis.sections import PartSections, by_part
from ..checks import Name, Need
from ..demands import Demand, times_allowable
from ..failure_mode import A_MESH, FailureMode, MeshedCase

TEST_KNEE = 0.67  # of the yield stress: above this Pm, a test is allowed less bending
AFTER_COLLAPSE = "The limit analysis shows that the junction's bending is not primary stress."


def pm_pb(stresses: Stresses) -> np.ndarray:
    """Returns Pm+Pb on each section [MPa].

    RCC-MR's rule has no hole pressure or axial stress, so the tensor's value counts if it is
    larger.
    """
    if stresses.pm_pb_by_rule is None:
        return stresses.pm_pb
    return np.maximum(stresses.pm_pb, stresses.pm_pb_by_rule)


def _principal_sum(tensor: np.ndarray) -> np.ndarray:
    """Returns the sum of the principal stresses, or 0 if that is compressive [MPa]."""
    return np.maximum(tensor[..., :3].sum(axis=-1), 0)


def bending_limit_in_test(pm: np.ndarray, limits: Limits) -> np.ndarray:
    """Returns a test's limit on Pm+Pb. Both it and `pm` are in yield stresses.

    The formula is meant to be that of ASME VIII-2, and is not verified against it.

    >>> bending_limit_in_test(np.array([0.5, 0.9]), Limits()).round(2).tolist()
    [1.43, 1.08]
    """
    reduced = limits.test_pm_pb + 1 - 1.5 * np.minimum(pm, limits.test_pm)
    return np.where(pm <= TEST_KNEE, limits.test_pm_pb, np.maximum(reduced, limits.test_pm))


def _needs(inputs: AssessmentInputs, case: AssessedLoadCase, part: Part) -> Iterator[Need]:
    if part.is_meshed and case.needs_primary_checks:
        remedy = f"No model that was run checks it. Add uhx, or {A_MESH}."
        yield Need(Name.PM, part.name, remedy=remedy)
        yield Need(Name.PM_PB, part.name, remedy=remedy)
        if case.category is not Category.TEST:
            yield Need(Name.PRINCIPAL_SUM, part.name, remedy=remedy)


def _demands(case: MeshedCase) -> Iterator[Demand]:
    for sections in by_part(case.mesh):
        yield from _part_demands(sections, case.solved, case.allowables, case.options)


def _part_demands(
    sections: PartSections, solved: SolvedCase, allowables: Allowables, options: Assessment
) -> Iterator[Demand]:
    """Yields one part's demands. A junction's membrane stress, PL, has the limit of Pm+Pb."""
    state, limits = solved.primary, options.limits
    allowable = allowables.primary(sections.part)
    local = sections.at_junction
    unbent = local & (options.junction_bending == "secondary")

    def demand(check: Name, values: np.ndarray, factors: np.ndarray | float) -> Demand:
        allowed = times_allowable(factors, allowable.stress, len(values))
        return sections.demand(check, values, allowed, allowable)

    pm = sections.read(state, lambda stresses: stresses.pm)
    with_bending = np.where(unbent, pm, sections.read(state, pm_pb))
    if allowables.assessed_case.category is Category.TEST:
        general = np.where(unbent, 0, pm) / (allowable.stress or np.inf)
        yield demand(Name.PM, pm, np.where(local, limits.test_pm_pb, limits.test_pm))
        yield demand(Name.PM_PB, with_bending, bending_limit_in_test(general, limits))
        return
    yield demand(Name.PM, pm, np.where(local, limits.pm_pb, limits.pm))
    yield demand(Name.PM_PB, with_bending, limits.pm_pb)
    of_membrane = sections.read(state, lambda stresses: _principal_sum(stresses.linear.membrane))
    at_faces = sections.read(
        state, lambda stresses: _principal_sum(stresses.linear.faces).max(axis=0)
    )
    yield demand(Name.PRINCIPAL_SUM, np.where(unbent, of_membrane, at_faces), limits.principal_sum)
    if local.any():
        values = np.where(local, of_membrane, at_faces)
        yield replace(
            demand(Name.PRINCIPAL_SUM, values, limits.principal_sum),
            note=AFTER_COLLAPSE,
            is_after_collapse=True,
        )


MODE = FailureMode(case_needs=_needs, by_mesh=_demands)
