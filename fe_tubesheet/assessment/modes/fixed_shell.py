"""The axial stress and the buckling of a fixed exchanger's shell, which its tubes load."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...analyses.vessel.stresses import SectorTubes, VesselState
from ...model.loading.loads import LoadCase
from ...model.tubesheet import Tubesheet
from ...parts.part import Part
from ...rules.shared.shell import weld_share
from ..basis.assessment_inputs import AssessmentInputs
from ..basis.load_cases import AssessedLoadCase
from ..checks import Name, Need
from ..demands import Demand
from ..evidence.passes import shell_bending
from ..failure_mode import FailureMode, MeshedCase
from .cylinders import SHELL_PLACE, shell_buckling_demand, wall_factor
from .tubes import NO_TUBE_LOAD, axial_demand, is_straight_bundle, loads


def _needs(inputs: AssessmentInputs, case: AssessedLoadCase, part: Part) -> Iterator[Need]:
    if is_straight_bundle(part) and inputs.sheet.exchanger == "fixed":
        yield Need(Name.SHELL_MEMBRANE, "shell", remedy=NO_TUBE_LOAD)
        yield Need(Name.SHELL_BUCKLING, "shell", remedy=NO_TUBE_LOAD)


def shell_stress(
    sheet: Tubesheet, case: LoadCase, tubes: SectorTubes, states: tuple[VesselState, ...]
) -> np.ndarray:
    """Returns the shell's axial stress in each state [MPa].

    On a cut through the exchanger, the shell carries the thrust that the tubes do not.
    """
    shell = sheet.sides["shell"]
    thrust = case.shell_side_pressure * math.pi * shell.radii[0] ** 2
    thrust += sheet.tube_section.thrust(case.tube_side_pressure, case.shell_side_pressure).sum()
    return (thrust - loads(states) @ tubes.copies) / shell.wall_area


def _demands(case: MeshedCase) -> Iterator[Demand]:
    tubes, solved = case.mesh.tubes, case.solved
    allowables, limits = case.allowables, case.options.limits
    if not (tubes and allowables.sheet.exchanger == "fixed"):
        return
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
        (weld.value * wall_factor(allowables, limits), limits.p_q_range),
    )
    # The welds' efficiency bears on the primary stress alone, which is the first place.
    yield replace(membrane, assurance=weld.assurance, assured_places=slice(1))
    at = int(stress.argmin())
    demand = shell_buckling_demand(float(stress[at]), allowables, limits)
    yield replace(demand, times=[states[at].time if at else None])


MODE = FailureMode(case_needs=_needs, by_mesh=_demands)
