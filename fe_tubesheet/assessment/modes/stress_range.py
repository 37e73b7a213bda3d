"""Stress with the thermal load: the range of P+Q, and the peak stress if the study limits it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...analyses.vessel.results.ranges import ranges_of
from ...analyses.vessel.stresses import SolvedMesh
from ...model.materials.fatigue import LoadCycle, occurrences
from ...model.materials.material import ROOM_TEMPERATURE, Material
from ...parts.part import Part
from ..basis.allowables import range_limit
from ..basis.assessment_inputs import AssessmentInputs
from ..basis.load_cases import AssessedLoadCase, Category
from ..basis.sections import by_part
from ..checks import Name, Need
from ..demands import Demand, times_allowable
from ..failure_mode import A_MESH, FailureMode, MeshedCase

MOST_YIELD_RATIO = 0.8  # Sy/Su, for the simplified elastic-plastic rules
SIMPLIFIED = (
    "The range of P+Q is not within its limit, and is shown without its thermal bending, as the "
    "simplified elastic-plastic rules take it. They rest on the checks of fatigue and ratcheting."
)


def _may_yield_in_cycles(metal: Material, mesh: SolvedMesh, cycles: Sequence[LoadCycle]) -> bool:
    """Whether the study gives what the simplified elastic-plastic rules need."""
    cold = metal.yield_at(ROOM_TEMPERATURE)
    if not (metal.fatigue and cold and metal.tensile_stress):
        return False
    heated = {solved.case.name for solved in mesh.cases if solved.case.strained}
    is_counted = bool(cycles) and heated <= occurrences(cycles).keys()
    return is_counted and cold <= MOST_YIELD_RATIO * metal.tensile_stress


def _needs(inputs: AssessmentInputs, case: AssessedLoadCase, part: Part) -> Iterator[Need]:
    if not part.is_meshed:
        return
    if case.case.strained:
        remedy = f"No rule that was run has this thermal load. Add {A_MESH}."
        yield Need(Name.RANGE, part.name, remedy=remedy)
    if inputs.options.limits.peak and case.category is not Category.TEST:
        yield Need(Name.PEAK, part.name, remedy=f"analysis.limits.peak is given. Add {A_MESH}.")


def _demands(case: MeshedCase) -> Iterator[Demand]:
    """Yields each part's range and peak. A pressure test is too rare to count as a cycle."""
    mesh, solved, ranges = case.mesh, case.solved, case.ranges
    allowables, limits = case.allowables, case.options.limits
    if allowables.assessed_case.category is Category.TEST:
        return
    for sections in by_part(mesh):
        allowable = allowables.secondary(sections.part)
        count = len(sections.numbers)
        times = [solved.totals[state].time for state in ranges.own_state[sections.numbers]]
        sizes = ranges.size[sections.numbers]
        limit = range_limit(allowables, sections.part, limits)
        demand = sections.demand(
            Name.RANGE, sizes, times_allowable(1, limit, count), allowable, times
        )
        if limit is None and limits.range_by_yield:
            key = allowables.sheet.material_key(sections.part)
            demand = replace(demand, lacking=f"Give {key}.yield_stress.")
        yield demand
        if _may_yield_in_cycles(allowables.sheet.metal_of(sections.part), mesh, case.cycles):
            unbent = ranges_of(solved, mesh.cases, with_thermal_bending=False).size[
                sections.numbers
            ]
            yield replace(demand, values=unbent, note=SIMPLIFIED, is_second_way=True)
        if limits.peak is None:
            continue
        peaks = np.array(
            [sections.read(state, lambda stresses: stresses.peak) for state in solved.totals]
        )
        times = [solved.totals[state].time for state in peaks.argmax(axis=0)]
        allowed = times_allowable(limits.peak, allowable.stress, count)
        peak = sections.demand(Name.PEAK, peaks.max(axis=0), allowed, allowable, times)
        yield replace(peak, doubt=peak.doubt or solved.peak_doubt)


MODE = FailureMode(case_needs=_needs, by_mesh=_demands)
