"""The tubes: hoop stress, outside pressure, and axial and bending stress."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...analyses.vessel.stresses import SectorTubes, SolvedCase, VesselState
from ...calibration import SHORTEST_FIRST_SPAN
from ...model.options import Limits
from ...model.tubesheet import Tubesheet
from ...model.vessel.corrosion import Condition
from ...model.vessel.sides import MetalPart, TubeSection
from ...parts.part import Part
from ...parts.tubes import Bundle
from ..basis.allowables import Allowables
from ..basis.assessment_inputs import AssessmentInputs
from ..basis.load_cases import AssessedLoadCase, Category
from ..checks import Check, Name, Need
from ..demands import Demand, times_allowable
from ..failure_mode import A_MESH, FailureMode, MeshedCase
from .walls import Wall

CLAMPED_BEAM = 4.0  # E I θ/l, the moment that turns one end. A baffle's play can only lower it
WITH_HEAT = 2.0  # design stresses, for the axial stress with the thermal load
NO_TUBES = "The exchanger has tubes, and they are not described. Give [tubes]."
NO_EXCHANGER = (
    'Nothing says how the tubes load the plate. Give exchanger: "u_tube", "fixed" or "floating".'
)
NO_TUBE_LOAD = f"No model that was run finds this load. Add uhx, or for a transient {A_MESH}."
NEEDS_FIRST_SPAN = (
    f"It is too high with a support {SHORTEST_FIRST_SPAN:g} mm from the plate. Give "
    "tubes.first_span."
)


def is_straight_bundle(part: Part) -> bool:
    """Whether the part is a described bundle of straight tubes, whose loads a model must find."""
    return isinstance(part, Bundle) and bool(part.sheet.tubes) and part.sheet.has_straight_tubes


def _needs(inputs: AssessmentInputs, case: AssessedLoadCase, part: Part) -> Iterator[Need]:
    if not isinstance(part, Bundle):
        return
    if not inputs.sheet.tubes:
        yield Need(Name.TUBE_STRESS, "tubes", remedy=NO_TUBES)
    elif not inputs.sheet.exchanger:
        yield Need(Name.TUBE_STRESS, "tubes", remedy=NO_EXCHANGER)
    elif inputs.sheet.has_straight_tubes:
        yield Need(Name.TUBE_STRESS, "tubes", remedy=NO_TUBE_LOAD)


def membrane_factor(allowables: Allowables, limits: Limits) -> float:
    """Returns the factor on a tube's allowable: 1, or in a test a fraction of yield."""
    return limits.test_pm if allowables.assessed_case.category is Category.TEST else 1.0


def pressure_checks(wall: Wall, subject: Need, excess_inside: float) -> Iterator[Check]:
    """Yields a tube wall's checks under a net inside pressure [MPa].

    `subject` names the load case and the condition.
    """
    if excess_inside:
        yield wall.hoop(replace(subject, check=Name.TUBE_HOOP), excess_inside)
    if excess_inside < 0:
        yield wall.outside_pressure(
            replace(subject, check=Name.TUBE_OUTSIDE_PRESSURE), -excess_inside
        )


def _formula_checks(
    inputs: AssessmentInputs, allowables: Allowables, condition: Condition
) -> Iterator[Check]:
    """Yields the pressure checks of the widest tube, and a U-tube's axial stress by statics."""
    sheet, case = allowables.sheet, allowables.assessed_case.case
    if sheet.tubes is None:
        return
    widest = TubeSection(sheet.tube_section.diameter.max(), sheet.tubes.wall)
    wall = Wall(
        "tube wall",
        float(widest.diameter) - sheet.tubes.wall,
        sheet.tubes.wall,
        sheet.metal_of("tubes"),
        allowables.primary("tubes"),
        membrane_factor(allowables, inputs.options.limits),
        sheet.tubes.buckling_chart,
        allowables.assessed_case.category is Category.TEST,
    )
    axial = Need(Name.TUBE_STRESS, "tubes", case.name, condition)
    inside, outside = case.tube_side_pressure, case.shell_side_pressure
    yield from pressure_checks(wall, axial, inside - outside)
    if metal := sheet.tubes.material_at_plate:
        allowable = allowables.primary_of(metal, "tubes.material_at_plate", "plate")
        if allowable.stress and allowable.stress < (wall.allowable.stress or 0):
            at_plate = replace(wall, place="tube at the plate", metal=metal, allowable=allowable)
            yield from pressure_checks(at_plate, axial, inside - outside)
    if sheet.exchanger == "u_tube":
        yield wall.membrane(axial, float(abs(widest.thrust(inside, outside)) / widest.area))


def loads(states: tuple[VesselState, ...]) -> np.ndarray:
    """Returns each tube's axial load [N], shape (states, tubes)."""
    return np.array([state.tube_loads for state in states])


def sector_section(sheet: Tubesheet, tubes: SectorTubes) -> TubeSection:
    assert sheet.tubes
    return TubeSection(sheet.tube_section.diameter[tubes.holes], sheet.tubes.wall)


def tube_places(tubes: SectorTubes) -> list[str]:
    return [f"tube at x = {x:.4g}, y = {y:.4g} mm" for x, y in tubes.centres.round(6) + 0.0]


def axial_demand(
    check: Name,
    part: MetalPart,
    places: list[str],
    primary: np.ndarray,
    totals: np.ndarray,
    solved: SolvedCase,
    allowables: Allowables,
    factors: tuple[float, float],
) -> Demand:
    """Returns each place's primary axial stress, and then its largest with heat [MPa].

    `totals` has shape (states, places). `factors` are on the two allowables.
    """
    first = allowables.primary(part)
    second = allowables.secondary(part)
    limits = None
    if first.stress and second.stress:
        limits = np.repeat([factors[0] * first.stress, factors[1] * second.stress], len(places))
    times = [None] * len(places) + [solved.totals[at].time for at in abs(totals).argmax(axis=0)]
    values = np.concatenate([abs(primary), abs(totals).max(axis=0)])
    doubt = first.doubt or second.doubt
    return Demand(check, part, places * 2, values, limits, first.lacking, doubt, times=times)


def _demands(case: MeshedCase) -> Iterator[Demand]:
    tubes, solved = case.mesh.tubes, case.solved
    allowables, limits = case.allowables, case.options.limits
    if tubes is None:
        return
    area = sector_section(allowables.sheet, tubes).area
    yield axial_demand(
        Name.TUBE_STRESS,
        "tubes",
        tube_places(tubes),
        loads((solved.primary,))[0] / area,
        loads(solved.totals) / area,
        solved,
        allowables,
        (membrane_factor(allowables, limits), WITH_HEAT),
    )
    if allowables.assessed_case.category is not Category.TEST:
        yield _bending_demand(tubes, solved, allowables, limits)


def first_span(sheet: Tubesheet) -> float:
    """Returns the length from the plate to the first support [mm].

    By default it is half the longest span, as for tubes that pass through every baffle. With no
    span either, it is the shortest that is plausible.
    """
    tubes = sheet.tubes
    assert tubes
    if tubes.first_span or tubes.span:
        return tubes.first_span or (tubes.span or 0) / 2
    return min(SHORTEST_FIRST_SPAN, (tubes.length or math.inf) / 2)


def _turns(sheet: Tubesheet, tubes: SectorTubes, state: VesselState) -> np.ndarray:
    """Returns the angle of each tube's end to the baffles [radians].

    Unequal passes tilt a floating sheet. The models share that tilt between the two sheets, where
    in truth the shell holds the stationary one and the floating one takes it all.
    """
    turns = state.tube_turns
    assert turns is not None
    floats = sheet.has_straight_tubes and sheet.exchanger != "fixed"
    if not floats or tubes.mean_image is None:
        return np.hypot(*turns.T)
    tilt = np.average(turns, axis=0, weights=tubes.copies) @ tubes.mean_image
    return np.maximum(np.hypot(*(turns + tilt).T), np.hypot(*(turns - tilt).T))


def bending_stresses(
    sheet: Tubesheet, tubes: SectorTubes, states: tuple[VesselState, ...]
) -> np.ndarray:
    """Returns the tubes' bending stress at the plate [MPa], shape (states, tubes).

    It is 4 E r θ/l, as if the first support clamped the tube.
    """
    turns = np.array([_turns(sheet, tubes, state) for state in states])
    radius = sector_section(sheet, tubes).diameter / 2
    return (
        CLAMPED_BEAM * sheet.metal_of("tubes").youngs_modulus * radius * turns / first_span(sheet)
    )


def _bending_demand(
    tubes: SectorTubes, solved: SolvedCase, allowables: Allowables, limits: Limits
) -> Demand:
    """Returns bending plus axial stress. The plate imposes the turn, so it is secondary."""
    sheet = allowables.sheet
    allowable = allowables.secondary("tubes")
    axial = abs(loads(solved.totals)) / sector_section(sheet, tubes).area
    total = axial + bending_stresses(sheet, tubes, solved.totals)
    demand = Demand(
        Name.TUBE_BENDING,
        "tubes",
        tube_places(tubes),
        total.max(axis=0),
        times_allowable(limits.p_q_range, allowable.stress, total.shape[1]),
        allowable.lacking,
        allowable.doubt,
        times=[solved.totals[at].time for at in total.argmax(axis=0)],
    )
    assert sheet.tubes
    if sheet.tubes.first_span or sheet.tubes.span or demand.limits is None:
        return demand
    # The span may be any longer, so the tube cannot fail for certain.
    return replace(demand, lacking=NEEDS_FIRST_SPAN, upper_limits=np.full(total.shape[1], np.inf))


MODE = FailureMode(case_needs=_needs, by_mesh=_demands, by_formula=_formula_checks)
