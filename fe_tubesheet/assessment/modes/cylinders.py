"""The channel and the shell away from the plate: pressure, vacuum, end thrust and corrosion."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...model.options import Limits
from ...model.tubesheet import DEEPEST
from ...model.vessel.corrosion import Condition
from ...parts.side import end_thrust
from ...rules.calculation import Calculation, Limit
from ...rules.shared.rim import wall_inputs
from ...rules.shared.shell import compression_limit
from ...rules.sources import FIXED
from ..basis.allowables import Allowables
from ..basis.assessment_inputs import AssessmentInputs
from ..basis.load_cases import Category
from ..basis.rating import rated
from ..checks import FORMULA, Check, Name, Need, Status, compared
from ..demands import Demand, Errors, judged
from ..failure_mode import FailureMode
from .floating_head import is_immersed
from .walls import Wall

SHELL_PLACE = "shell between the tubesheets"
UNDER_VACUUM = (
    "It may buckle as a long cylinder. Its ends or stiffening rings may hold it: "
    "check that elsewhere, and waive this."
)


def wall_factor(allowables: Allowables, limits: Limits) -> float:
    """Returns the factor on a wall's allowable for membrane stress, in service or in a test."""
    return limits.test_pm if allowables.assessed_case.category is Category.TEST else limits.pm


def _formula_checks(
    inputs: AssessmentInputs, allowables: Allowables, condition: Condition
) -> Iterator[Check]:
    yield from _pressure_checks(inputs, allowables, condition)
    if not inputs.is_rear:  # whose shell is a backing ring or a packing
        yield from _end_thrust_checks(allowables, condition, inputs.options.limits)


def _pressure_checks(
    inputs: AssessmentInputs, allowables: Allowables, condition: Condition
) -> Iterator[Check]:
    """Yields each wall's checks. An immersed floating head has the shell's pressure outside it."""
    sheet, case, limits = allowables.sheet, allowables.assessed_case.case, inputs.options.limits
    for name, side in sheet.walls.items():
        pressure = case.pressure(name)
        if is_immersed(inputs) and name == "channel":
            pressure -= case.shell_side_pressure
        wall = Wall(
            f"{name} wall",
            sum(side.radii),
            side.wall,
            sheet.metal_of(name),
            allowables.primary(name),
            wall_factor(allowables, limits),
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


def _end_thrust_checks(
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
        factor = shell.weld_efficiency * wall_factor(allowables, limits)
        wall = Wall(
            "shell wall", sum(shell.radii), shell.wall, sheet.metal_of("shell"), allowable, factor
        )
        yield wall.membrane(Need(Name.SHELL_MEMBRANE, "shell", case.name, condition), stress)
    if stress < 0 and (shell.compressive_allowable or shell.buckling_chart):
        demand = replace(shell_buckling_demand(stress, allowables, limits), places=["shell wall"])
        need = Need(Name.SHELL_BUCKLING, "shell", case.name, condition)
        yield judged(demand, Errors(), need, FORMULA)


def _corrosion_checks(inputs: AssessmentInputs) -> Iterator[Check]:
    """Yields a failure for each wall that corrosion all but uses up. The models keep a sliver."""
    sheet = inputs.sheet
    for name, side in sheet.walls.items():
        loss, most = sheet.bore_allowance(name), DEEPEST * side.wall
        if loss > most:
            need = Need(Name.CORROSION, name, None, Condition.CORRODED)
            yield compared(need, FORMULA, f"{name} wall", loss, most, unit="mm")


def shell_push_limit(allowables: Allowables, limits: Limits) -> Limit:
    """Returns the shell's allowable axial compression [MPa]."""
    sheet, note = rated(allowables, limits), Calculation()
    wall_inputs(sheet, "shell", note)
    return compression_limit(sheet, note.by(FIXED))


def shell_buckling_demand(stress: float, allowables: Allowables, limits: Limits) -> Demand:
    """Returns the demand of an axial stress [MPa] against the shell's buckling limit."""
    allowable = allowables.primary("shell")
    push = np.array([max(-stress, 0.0)])
    demand = Demand(Name.SHELL_BUCKLING, "shell", [SHELL_PLACE], push, None, allowable.lacking)
    if allowable.stress is None:
        return demand
    limit = shell_push_limit(allowables, limits)
    return replace(
        demand, limits=np.array([limit.value]), doubt=allowable.doubt, assurance=limit.assurance
    )


MODE = FailureMode(by_formula=_formula_checks, of_study=_corrosion_checks)
