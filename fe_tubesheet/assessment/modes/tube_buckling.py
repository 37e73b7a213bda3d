"""The buckling of straight tubes as columns, under the loads that a mesh finds."""

from collections.abc import Iterator

import numpy as np

from ...analyses.vessel.stresses import SectorTubes, SolvedCase
from ...model.materials.material import Material
from ...model.tubesheet import Tubesheet
from ...model.vessel.sides import TubeSection
from ...parts.part import Part
from ...rules.codes.uhx_tubes import LEAST_SAFETY, MOST_SAFETY, buckling_stress
from ..basis.allowables import Allowable, Allowables
from ..basis.assessment_inputs import AssessmentInputs
from ..basis.load_cases import AssessedLoadCase
from ..checks import Name, Need
from ..demands import Demand
from ..failure_mode import FailureMode, MeshedCase
from .tubes import NO_TUBE_LOAD, is_straight_bundle, loads, sector_section, tube_places
from .walls import modulus_at

NEEDS_FACTOR = (
    f"It passes with a factor of safety of {LEAST_SAFETY}, and not with {MOST_SAFETY}. UHX does "
    "not give its own factor for this case. Shorten tubes.span."
)


def slenderness_of(sheet: Tubesheet, section: TubeSection) -> np.ndarray:
    """Returns each tube's effective length over its radius of gyration."""
    assert sheet.tubes and sheet.tubes.length
    return sheet.tubes.span_factor * (sheet.tubes.span or sheet.tubes.length) / section.gyration


def buckling_limits(
    metal: Material, allowable: Allowable, slenderness: np.ndarray, safety: float = MOST_SAFETY
) -> tuple[np.ndarray | None, np.ndarray | None]:
    """Returns the allowable compressive stress, and its upper bound or None [MPa].

    There is a bound only if the metal has no yield stress. That is then at least the allowable, and
    at most infinite, as Euler takes it.
    """
    modulus = modulus_at(metal, allowable)

    def allowed(yield_stress: float | None) -> np.ndarray:
        return buckling_stress(slenderness, modulus, yield_stress) / safety

    if yield_stress := metal.yield_at(allowable.temperature):
        return allowed(yield_stress), None
    return allowed(allowable.stress) if allowable.stress else None, allowed(None)


def _allowable(allowables: Allowables) -> Allowable:
    is_primary = allowables.assessed_case.needs_primary_checks
    return allowables.primary("tubes") if is_primary else allowables.secondary("tubes")


def half_buckling_stress(tubes: SectorTubes, allowables: Allowables) -> np.ndarray:
    """Returns Scr/2 of each tube [MPa]. With no yield stress, Scr is Euler's."""
    sheet, allowable = allowables.sheet, _allowable(allowables)
    metal, slenderness = (
        sheet.metal_of("tubes"),
        slenderness_of(sheet, sector_section(sheet, tubes)),
    )
    modulus, yield_stress = modulus_at(metal, allowable), metal.yield_at(allowable.temperature)
    return buckling_stress(slenderness, modulus, yield_stress) / 2


def _buckling_demand(
    tubes: SectorTubes, solved: SolvedCase, allowables: Allowables, safety: float | None
) -> Demand:
    """Returns each tube's push beside its limit. `safety` is UHX's Fs, if that is known.

    Where its pressures are a design case, a tube must stand them without the heat's relief.
    """
    sheet, assessed_case = allowables.sheet, allowables.assessed_case
    assert sheet.tubes
    states, allowable = solved.totals, _allowable(allowables)
    if assessed_case.needs_primary_checks:
        states = (*states, solved.primary)
    section = sector_section(sheet, tubes)
    pushes = section.push(
        assessed_case.case.tube_side_pressure, assessed_case.case.shell_side_pressure, loads(states)
    )
    metal, slenderness = sheet.metal_of("tubes"), slenderness_of(sheet, section)
    limits, upper = buckling_limits(metal, allowable, slenderness, safety or MOST_SAFETY)
    highest, by_euler = buckling_limits(metal, allowable, slenderness, safety or LEAST_SAFETY)
    lacking = NEEDS_FACTOR
    if upper is not None:
        lacking = f"Give {sheet.material_key('tubes')}.yield_stress: a short span yields first."
    elif not sheet.tubes.span:
        lacking = "A tube may buckle over its whole length. Give tubes.span, between supports."
    if limits is not None and highest is not None and allowable.stress:  # as in UHX
        limits, highest = np.minimum([limits, highest], allowable.stress)
    return Demand(
        Name.TUBE_BUCKLING,
        "tubes",
        tube_places(tubes),
        pushes.max(axis=0),
        limits,
        lacking=lacking,
        doubt=allowable.doubt,
        times=[
            states[at].time if states[at] is not solved.primary else None
            for at in pushes.argmax(axis=0)
        ],
        upper_limits=highest if by_euler is None else by_euler,
    )


def _needs(inputs: AssessmentInputs, case: AssessedLoadCase, part: Part) -> Iterator[Need]:
    if is_straight_bundle(part):
        yield Need(Name.TUBE_BUCKLING, "tubes", remedy=NO_TUBE_LOAD)


def _demands(case: MeshedCase) -> Iterator[Demand]:
    if case.mesh.tubes and case.allowables.sheet.has_straight_tubes:
        yield _buckling_demand(case.mesh.tubes, case.solved, case.allowables, case.buckling_factor)


MODE = FailureMode(case_needs=_needs, by_mesh=_demands)
