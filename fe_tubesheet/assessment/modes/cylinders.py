"""The channel and the shell away from the plate: pressure, vacuum, and a fixed shell's end load."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...analyses.vessel.stresses import SectorTubes, SolvedCase, VesselState
from ...model.loading.loads import LoadCase
from ...model.options import Limits
from ...model.tubesheet import DEEPEST, Tubesheet
from ...model.vessel.corrosion import Condition
from ...parts.side import end_thrust
from ...rules.calculation import Calculation, Limit
from ...rules.shared.rim import wall_inputs
from ...rules.shared.shell import compression_limit, weld_share
from ...rules.sources import FIXED
from ..basis.allowables import Allowables
from ..basis.load_cases import Category
from ..basis.rating import rated
from ..checks import FORMULA, Check, Name, Need, Status, compared
from ..demands import Demand, Errors, judged
from ..evidence.passes import shell_bending
from .tubes import axial_demand, loads
from .walls import Wall

SHELL_PLACE = "shell between the tubesheets"
UNDER_VACUUM = (
    "It may buckle as a long cylinder. Its ends or stiffening rings may hold it: "
    "check that elsewhere, and waive this."
)


def _factor(allowables: Allowables, limits: Limits) -> float:
    return limits.test_pm if allowables.assessed_case.category is Category.TEST else limits.pm


def cylinder_formula_checks(
    allowables: Allowables, condition: Condition, limits: Limits, is_immersed: bool = False
) -> Iterator[Check]:
    """A floating head that `is_immersed` has the shell's pressure outside it."""
    sheet, case = allowables.sheet, allowables.assessed_case.case
    for name, side in sheet.walls.items():
        pressure = case.pressure(name)
        if is_immersed and name == "channel":
            pressure -= case.shell_side_pressure
        wall = Wall(
            f"{name} wall",
            sum(side.radii),
            side.wall,
            sheet.metal_of(name),
            allowables.primary(name),
            _factor(allowables, limits),
            side.buckling_chart,
            allowables.assessed_case.category is Category.TEST,
        )
        if pressure:
            need = Need(Name.HOOP, name, case.name, condition)
            yield wall.hoop(need, pressure / 2 if side.is_sphere else pressure)
        if pressure < 0:
            need = Need(Name.OUTSIDE_PRESSURE, name, case.name, condition)
            check = wall.outside_pressure(need, -pressure)
            is_open = check.status is Status.NOT_ASSESSED and check.limit is not None
            if check.status is Status.FAILED or (is_open and name == "channel"):  # it has no chart
                check = replace(check, status=Status.NOT_ASSESSED, reason=UNDER_VACUUM)
            yield check


def shell_end_load_checks(
    allowables: Allowables, condition: Condition, limits: Limits
) -> Iterator[Check]:
    """Yields the axial checks of a shell that the tubes do not strain, by statics.

    The hoop stress and the outside pressure govern such a shell, unless its own keys say otherwise.
    """
    sheet, case = allowables.sheet, allowables.assessed_case.case
    shell = sheet.walls.get("shell")
    if shell is None or sheet.exchanger == "fixed":
        return
    stress = end_thrust(sheet, "shell", case) / shell.wall_area
    if stress > 0 and shell.weld_efficiency:
        allowable = allowables.primary("shell")
        factor = shell.weld_efficiency * _factor(allowables, limits)
        wall = Wall(
            "shell wall", sum(shell.radii), shell.wall, sheet.metal_of("shell"), allowable, factor
        )
        yield wall.membrane(Need(Name.SHELL_MEMBRANE, "shell", case.name, condition), stress)
    if stress < 0 and (shell.compressive_allowable or shell.buckling_chart):
        demand = replace(_buckling_demand(stress, allowables, limits), places=["shell wall"])
        need = Need(Name.SHELL_BUCKLING, "shell", case.name, condition)
        yield judged(demand, Errors(), need, FORMULA)


def corrosion_checks(sheet: Tubesheet) -> Iterator[Check]:
    """Of a wall that its allowance all but uses up. The models keep a sliver of it."""
    for name, side in sheet.walls.items():
        loss, most = sheet.bore_allowance(name), DEEPEST * side.wall
        if loss > most:
            need = Need(Name.CORROSION, name, None, Condition.CORRODED)
            yield compared(need, FORMULA, f"{name} wall", loss, most, unit="mm")


def shell_stress(
    sheet: Tubesheet, case: LoadCase, tubes: SectorTubes, states: tuple[VesselState, ...]
) -> np.ndarray:
    """Axial, in each state. On a cut through the exchanger, it has what the tubes do not."""
    shell = sheet.sides["shell"]
    thrust = case.shell_side_pressure * math.pi * shell.radii[0] ** 2
    thrust += sheet.tube_section.thrust(case.tube_side_pressure, case.shell_side_pressure).sum()
    return (thrust - loads(states) @ tubes.copies) / shell.wall_area


def shell_demands(
    tubes: SectorTubes, solved: SolvedCase, allowables: Allowables, limits: Limits
) -> Iterator[Demand]:
    states = (solved.primary, *solved.totals)
    stress = shell_stress(allowables.sheet, solved.case, tubes, states)
    bending = shell_bending(allowables.sheet, tubes, states)
    largest, stress = abs(stress) + bending, stress - bending
    weld = weld_share(allowables.sheet)
    membrane = axial_demand(
        Name.SHELL_MEMBRANE,
        "shell",
        [SHELL_PLACE],
        largest[:1],
        largest[1:, None],
        solved,
        allowables,
        (weld.value * _factor(allowables, limits), limits.p_q_range),
    )
    # The welds' efficiency bears on the primary stress alone, which is the first place.
    yield replace(membrane, assurance=weld.assurance, assured_places=slice(1))
    at = int(stress.argmin())
    demand = _buckling_demand(float(stress[at]), allowables, limits)
    yield replace(demand, times=[states[at].time if at else None])


def shell_push_limit(allowables: Allowables, limits: Limits) -> Limit:
    """The allowed axial compression [MPa]."""
    sheet, note = rated(allowables, limits), Calculation()
    wall_inputs(sheet, "shell", note)
    return compression_limit(sheet, note.by(FIXED))


def _buckling_demand(stress: float, allowables: Allowables, limits: Limits) -> Demand:
    allowable = allowables.primary("shell")
    push = np.array([max(-stress, 0.0)])
    demand = Demand(Name.SHELL_BUCKLING, "shell", [SHELL_PLACE], push, None, allowable.lacking)
    if allowable.stress is None:
        return demand
    limit = shell_push_limit(allowables, limits)
    return replace(
        demand, limits=np.array([limit.value]), doubt=allowable.doubt, assurance=limit.assurance
    )
