"""The tubes: hoop stress, outside pressure, axial and bending stress, and buckling as columns."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..analyses.vessel.stresses import SectorTubes, SolvedCase, VesselState
from ..model.corrosion import Condition
from ..model.material import Material
from ..model.options import Limits
from ..model.sides import MetalPart, TubeSection
from ..model.tubesheet import Tubesheet
from ..rules.uhx_tubes import buckling_stress
from .allowables import Allowable, Allowables
from .checks import Check, Name, Need
from .demands import Demand, times_allowable
from .duties import Category
from .walls import Wall, modulus_at

BUCKLING_SAFETY = 2.0  # within the 1.25 to 3.25 of UHX, whose factor follows its own plate theory
CLAMPED_BEAM = 4.0  # E I θ/l, the moment that turns one end. A baffle's play can only lower it
WITH_HEAT = 2.0  # design stresses, for the axial stress with the thermal load


def membrane_factor(allowables: Allowables, limits: Limits) -> float:
    """A tube is held to its design stress, and in a test to a share of its yield stress."""
    return limits.test_pm if allowables.duty.category is Category.TEST else 1.0


def pressure_checks(wall: Wall, subject: Need, excess_inside: float) -> Iterator[Check]:
    """`subject` names the load case and the condition."""
    if excess_inside:
        yield wall.hoop(replace(subject, check=Name.TUBE_HOOP), excess_inside)
    if excess_inside < 0:
        yield wall.outside_pressure(
            replace(subject, check=Name.TUBE_OUTSIDE_PRESSURE), -excess_inside
        )


def tube_formula_checks(
    allowables: Allowables, condition: Condition, limits: Limits
) -> Iterator[Check]:
    """Of the widest tube. A U-tube's axial stress follows from statics too."""
    sheet, case = allowables.sheet, allowables.duty.case
    if sheet.tubes is None:
        return
    widest = TubeSection(sheet.tube_section.diameter.max(), sheet.tubes.wall)
    wall = Wall(
        "tube wall",
        float(widest.diameter) - sheet.tubes.wall,
        sheet.tubes.wall,
        sheet.metal_of("tubes"),
        allowables.primary("tubes"),
        membrane_factor(allowables, limits),
        sheet.tubes.buckling_chart,
        allowables.duty.category is Category.TEST,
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
    """Shape (states, tubes)."""
    return np.array([state.tube_loads for state in states])


def buckling_limits(
    metal: Material, allowable: Allowable, slenderness: np.ndarray
) -> tuple[np.ndarray | None, np.ndarray | None]:
    """The allowed push; and with no yield stress to find it by, the most that it can be.

    The yield stress is then at least the allowable, and at most endless, as Euler takes it.
    """
    modulus = modulus_at(metal, allowable)

    def allowed(yield_stress: float | None) -> np.ndarray:
        return buckling_stress(slenderness, modulus, yield_stress) / BUCKLING_SAFETY

    if yield_stress := metal.yield_at(allowable.temperature):
        return allowed(yield_stress), None
    return allowed(allowable.stress) if allowable.stress else None, allowed(None)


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
    """The primary stress at each place, and then the largest with the thermal load.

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


def tube_demands(
    tubes: SectorTubes, solved: SolvedCase, allowables: Allowables, limits: Limits
) -> Iterator[Demand]:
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
    if allowables.sheet.has_straight_tubes:
        yield buckling_demand(tubes, solved, allowables)
    if first_span(allowables.sheet) and allowables.duty.category is not Category.TEST:
        yield _bending_demand(tubes, solved, allowables, limits)


def first_span(sheet: Tubesheet) -> float | None:
    """As given. Or else half the longest, as for the tubes that pass through every baffle."""
    assert sheet.tubes
    longest = sheet.tubes.span or sheet.tubes.length
    return sheet.tubes.first_span or (longest / 2 if longest else None)


def bending_stresses(
    sheet: Tubesheet, tubes: SectorTubes, states: tuple[VesselState, ...]
) -> np.ndarray:
    """At the plate, shape (states, tubes): 4 E r θ/l, as if the first support clamped the tube."""
    turns = np.array(
        [np.hypot(*state.tube_turns.T) for state in states if state.tube_turns is not None]
    )
    radius = sector_section(sheet, tubes).diameter / 2
    span = first_span(sheet)
    assert span
    return CLAMPED_BEAM * sheet.metal_of("tubes").youngs_modulus * radius * turns / span


def _bending_demand(
    tubes: SectorTubes, solved: SolvedCase, allowables: Allowables, limits: Limits
) -> Demand:
    """The plate imposes the turn, so this stress is secondary. It adds to the axial one."""
    sheet = allowables.sheet
    allowable = allowables.secondary("tubes")
    axial = abs(loads(solved.totals)) / sector_section(sheet, tubes).area
    total = axial + bending_stresses(sheet, tubes, solved.totals)
    return Demand(
        Name.TUBE_BENDING,
        "tubes",
        tube_places(tubes),
        total.max(axis=0),
        times_allowable(limits.p_q_range, allowable.stress, total.shape[1]),
        allowable.lacking,
        allowable.doubt,
        times=[solved.totals[at].time for at in total.argmax(axis=0)],
    )


def buckling_demand(tubes: SectorTubes, solved: SolvedCase, allowables: Allowables) -> Demand:
    """Where its pressures are a design case, a tube must stand them without the heat's relief."""
    sheet, duty = allowables.sheet, allowables.duty
    assert sheet.tubes and sheet.tubes.length
    states, allowable = solved.totals, allowables.secondary("tubes")
    if duty.needs_primary_checks:
        states = (*states, solved.primary)
        allowable = allowables.primary("tubes")
    section = sector_section(sheet, tubes)
    pushes = section.push(
        duty.case.tube_side_pressure, duty.case.shell_side_pressure, loads(states)
    )
    length = sheet.tubes.span_factor * (sheet.tubes.span or sheet.tubes.length)
    limits, upper = buckling_limits(sheet.metal_of("tubes"), allowable, length / section.gyration)
    return Demand(
        Name.TUBE_BUCKLING,
        "tubes",
        tube_places(tubes),
        pushes.max(axis=0),
        limits,
        lacking=f"Give {sheet.material_key('tubes')}.yield_stress: a short span yields first.",
        doubt=allowable.doubt,
        times=[
            states[at].time if states[at] is not solved.primary else None
            for at in pushes.argmax(axis=0)
        ],
        upper_limits=upper,
    )
