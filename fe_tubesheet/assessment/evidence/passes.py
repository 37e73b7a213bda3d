"""The effects of the tube-side passes on the verdict."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...analyses.vessel.stresses import SectorTubes, VesselState
from ...model.loading.loads import LoadCase
from ...model.tubesheet import Tubesheet
from ...rules.calculation import Calculation
from ..checks import Check, Name, Need, not_assessed


def rules_lack_passes(case: LoadCase) -> str | None:
    if not (case.strained and case.passes_differ):
        return None
    return (
        "The code rules cannot have passes at different temperatures, and take the hottest for "
        "them all. Use solid_3d or hybrid_3d."
    )


def beside_passes(check: Check, calculation: Calculation, case: LoadCase) -> Check:
    """Returns a rule's check, which cannot pass in a case with unequal passes.

    A failure under pressure alone stands.
    """
    reason = rules_lack_passes(case)
    if reason and (calculation.has_tube_growth or calculation.has_radial_growth):
        return check.outside((reason,))
    return check.downgraded_if(reason)


def unused_passes(sheet: Tubesheet, cases: Sequence[LoadCase]) -> Iterator[Check]:
    if sheet.drilling.passes and not any(case.pass_temperatures for case in cases):
        reason = "drilling.passes has no effect. No load case gives pass_temperatures."
        yield not_assessed(Need(Name.UNUSED_KEY, "plate"), reason, place="drilling.passes")


def shell_bending(
    sheet: Tubesheet, tubes: SectorTubes, states: Sequence[VesselState]
) -> np.ndarray:
    """Returns a fixed shell's bending stress from the tubes' net moment, by state [MPa].

    A hot pass pushes and a cold one pulls, so the shell is bent even if their loads cancel.
    """
    passes = sheet.holes.passes
    if not (passes and passes.differ) or tubes.centroids is None:
        return np.zeros(len(states))
    loads = np.array([state.tube_loads for state in states]) * tubes.copies
    moment = np.hypot(*(loads @ tubes.centroids).T)
    inner, outer = sheet.sides["shell"].radii
    return moment * (inner + outer) / 2 / (np.pi * (outer**4 - inner**4) / 4)
