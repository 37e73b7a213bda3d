"""The tube-to-tubesheet joints, against each tube's load."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...model.options import Limits
from ...model.vessel.corrosion import Condition
from ...parts.part import Part
from ...rules.calculation import Assurance, Calculation
from ...rules.shared.joint import JointService, joint_limit
from ..basis.allowables import Allowables
from ..basis.assessment_inputs import AssessmentInputs
from ..basis.load_cases import AssessedLoadCase, Category
from ..basis.loosening import loosening
from ..basis.rating import rated
from ..checks import FORMULA, Check, Name, Need
from ..demands import Demand, Errors, judged
from ..failure_mode import FailureMode, MeshedCase
from .tubes import NO_TUBE_LOAD, is_straight_bundle, loads, tube_places


def joint_strengths(
    allowables: Allowables, limits: Limits, diameters: np.ndarray, with_heat: bool
) -> tuple[np.ndarray, Assurance | None]:
    """Returns the joint's strength for each tube diameter [N], and the least assurance."""
    sheet = rated(allowables, limits, operating=with_heat)
    sizes, size_of = np.unique(diameters, return_inverse=True)
    plate = sheet.material.design_stress
    tube = sheet.metal_of("tubes").design_stress
    assert sheet.tubes and plate and tube
    service, found = JointService(with_heat, loosening(allowables)), []
    for diameter in sizes:
        note = Calculation(values={"dt": diameter, "tt": sheet.tubes.wall, "St": tube, "S": plate})
        found.append(joint_limit(sheet, service, note))
    least = _least_sure([limit.assurance for limit in found])
    return np.array([limit.value for limit in found])[size_of], least


def _least_sure(assurances: list[Assurance | None]) -> Assurance | None:
    return min(filter(None, assurances), key=lambda assurance: assurance.share, default=None)


def _demand(
    allowables: Allowables,
    limits: Limits,
    places: list[str],
    diameters: np.ndarray,
    primary: np.ndarray,
    totals: np.ndarray | None = None,
) -> Demand:
    """Returns each tube's load from pressure, and then its largest with any thermal load [N]."""
    values = abs(primary) if totals is None else np.concatenate([abs(primary), totals])
    demand = Demand(Name.JOINT, "joint", places * (len(values) // len(places)), values, None)
    tube = allowables.primary("tubes")
    plate = allowables.primary("plate")
    if tube.stress is None or plate.stress is None:
        return replace(demand, lacking=(plate if tube.stress else tube).lacking, unit="N")
    strengths, assurance = joint_strengths(allowables, limits, diameters, False)
    if totals is not None:
        with_heat, hot_assurance = joint_strengths(allowables, limits, diameters, True)
        strengths = np.concatenate([strengths, with_heat])
        assurance = _least_sure([assurance, hot_assurance])
    doubt = tube.doubt or plate.doubt or doubt_at_joint(allowables)
    return replace(demand, limits=strengths, doubt=doubt, assurance=assurance, unit="N")


def doubt_at_joint(allowables: Allowables) -> str | None:
    """Returns why the allowable of another metal at the joint may be too high."""
    sheet = allowables.sheet
    assert sheet.tubes
    metals = {sheet.material_key("tubes"): sheet.metal_of("tubes")}
    if sheet.tubes.material_at_plate:
        metals = {"tubes.material_at_plate": sheet.tubes.material_at_plate}
    if sheet.cladding:
        metals["plate.cladding.material"] = sheet.cladding.material
    doubts = (allowables.primary_of(metal, key, "plate").doubt for key, metal in metals.items())
    return next(filter(None, doubts), None)


def _needs(inputs: AssessmentInputs, case: AssessedLoadCase, part: Part) -> Iterator[Need]:
    if is_straight_bundle(part):
        yield Need(Name.JOINT, "joint", remedy=NO_TUBE_LOAD)


def _straight_tube_demands(case: MeshedCase) -> Iterator[Demand]:
    tubes, solved, allowables = case.mesh.tubes, case.solved, case.allowables
    if not (tubes and allowables.sheet.has_straight_tubes):
        return
    diameters = allowables.sheet.tube_section.diameter[tubes.holes]
    totals = None
    if allowables.assessed_case.category is Category.OPERATING:
        totals = abs(loads(solved.totals)).max(axis=0)
    primary = loads((solved.primary,))[0]
    yield _demand(allowables, case.options.limits, tube_places(tubes), diameters, primary, totals)


def _u_tube_checks(
    inputs: AssessmentInputs, allowables: Allowables, condition: Condition
) -> Iterator[Check]:
    """Yields the check of a U-tube's joint, which holds the thrust on the tube's bend."""
    sheet, case, limits = allowables.sheet, allowables.assessed_case.case, inputs.options.limits
    if sheet.tubes and sheet.exchanger == "u_tube":
        section = sheet.tube_section
        thrusts = section.thrust(case.tube_side_pressure, case.shell_side_pressure)
        demand = _demand(allowables, limits, ["any tube"] * len(thrusts), section.diameter, thrusts)
        yield judged(demand, Errors(), Need(Name.JOINT, "joint", case.name, condition), FORMULA)


MODE = FailureMode(case_needs=_needs, by_mesh=_straight_tube_demands, by_formula=_u_tube_checks)
