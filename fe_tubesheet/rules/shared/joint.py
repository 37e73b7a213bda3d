"""The load that a tube-to-tubesheet joint may carry, by ASME UW-20 and Appendix A.

The symbols dt, tt, St (the tube's design stress) and S (the plate's) must be in the calculation.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ...calibration import (
    HIGHEST_YIELD_RATIO,
    MIN_EXPANDED_LENGTH,
    MIN_JOINT_EFFICIENCY,
    MIN_SEAL_WELD,
)
from ...model.tubesheet import Tubesheet
from ...model.vessel.sides import Tubes
from .. import sources
from ..calculation import Assurance, Calculation, Limit, Mode

UNDESCRIBED = (
    "The joint is not described, and is taken as the weaker of a short, plain expansion and a "
    "seal weld. Give tubes.joint."
)
NEEDS_YIELD = "An expanded joint needs the yield_stress of the plate and of the tubes."


@dataclass(frozen=True)
class JointService:
    """What a load case means for the joints."""

    with_heat: bool = False  # whether the load includes the thermal one
    loosening: str | None = None  # why heat may loosen an expanded joint


def check_joint(sheet: Tubesheet, stress: str, service: JointService, note: Calculation) -> None:
    """`stress` is the symbol of the most loaded tube's axial stress."""
    note.by(sources.JOINT_LOAD)("Wt", f"|[{stress}]| π tt (dt − tt)", "N", "joint_load")
    limit = joint_limit(sheet, service, note)
    note.judge("tube joint", "Wt", limit, Mode.PULL_OUT, "joint", "N")


def joint_limit(sheet: Tubesheet, service: JointService, note: Calculation) -> Limit:
    """Returns the allowed load [N]: the greater of the weld's and the expansion's."""
    assert sheet.tubes
    lacking = _tube_strength(sheet.tubes, note)
    if sheet.tubes.joint is None:
        limit = _undescribed(sheet, service, note)
    else:
        strengths = {}
        if sheet.tubes.joint.is_welded:
            strengths["L,welded"] = _welded(sheet, service, note)
        if sheet.tubes.joint.efficiency:
            strengths["L,expanded"] = _expanded(sheet, service, note)
        formula = f"max({', '.join(strengths)})" if len(strengths) > 1 else "".join(strengths)
        note.by(sources.OURS)("limit, tube joint", formula, "N")
        limit = _greatest(list(strengths.values()))
    return Limit(limit.value, lacking) if lacking else limit


def _greatest(limits: Sequence[Limit]) -> Limit:
    """Returns the greatest limit, of which the most that is sure of any is sure."""
    greatest = max(limits, key=lambda limit: limit.value)
    sure = max(limit.sure_value for limit in limits)
    if greatest.assurance is None or sure >= greatest.value:
        return Limit(greatest.value)
    return Limit(greatest.value, Assurance(sure / greatest.value, greatest.assurance.remedy))


def _tube_strength(tubes: Tubes, note: Calculation) -> Assurance | None:
    """Records Ft, the strength of a tube that is as hot as the plate. Returns what it lacks."""
    find, metal = note.by(sources.WELDED_JOINT), tubes.material_at_plate
    if metal and metal.design_stress:
        note.given(
            "StT", "the tubes' design stress, as hot as the plate", metal.design_stress, "MPa"
        )
    find("Sj", "min(St, StT)" if metal and metal.design_stress else "St", "MPa")
    find("Ft", "π tt (dt − tt) Sj", "N")
    if metal and not metal.design_stress:
        return Assurance(0.0, "Give tubes.material_at_plate.design_stress.")
    return None


def _undescribed(sheet: Tubesheet, service: JointService, note: Calculation) -> Limit:
    """Returns the tube's own strength, of which that of the weakest plausible joint is sure."""
    assert sheet.tubes
    ours, tube = note.by(sources.OURS), "2 Ft" if service.with_heat else "Ft"
    shortest = MIN_EXPANDED_LENGTH * min(sheet.thickness, note.values["dt"])
    _grip(sheet, sheet.tubes.expanded_length or shortest, note)
    expanded = ours("L,expanded", f"{MIN_JOINT_EFFICIENCY} ({tube}) fe [fy, at least]", "N")
    ours("af", f"{MIN_SEAL_WELD} tt", "mm")
    lacking = _weld_metal(sheet, note)
    welded = ours("L,welded", "0.55 π af (dt + 0.67 af) Sw", "N")
    most = ours("limit, tube joint", tube, "N")
    if lacking or service.loosening:
        return Limit(most, Assurance(0.0, UNDESCRIBED))
    return Limit(most, Assurance(min(expanded, welded) / most, UNDESCRIBED))


def _weld_metal(sheet: Tubesheet, note: Calculation) -> Assurance | None:
    """Records Sw, the least design stress of the metals at the weld. Returns what it lacks."""
    find = note.by(sources.WELDED_JOINT)
    clad = sheet.cladding.material if sheet.cladding and sheet.cladding.side == "tube" else None
    if clad and clad.design_stress:
        note.given("S,clad", "the cladding's design stress", clad.design_stress, "MPa")
        note.by(sources.WELD_ON_CLADDING)("Sw", "min(Sj, S, S,clad)", "MPa")
        return None
    find("Sw", "min(Sj, S)", "MPa")
    if clad:
        remedy = "The tubes are welded to the cladding. Give plate.cladding.material.design_stress."
        return Assurance(0.0, remedy)
    return None


def _welded(sheet: Tubesheet, service: JointService, note: Calculation) -> Limit:
    assert sheet.tubes and sheet.tubes.joint
    joint, find = sheet.tubes.joint, note.by(sources.WELDED_JOINT)
    note.given("af", "tubes.joint.fillet_leg", joint.fillet_leg or 0, "mm")
    note.given("ag", "tubes.joint.groove_leg", joint.groove_leg or 0, "mm")
    lacking = _weld_metal(sheet, note)
    find("Ff", "0.55 π af (dt + 0.67 af) Sw", "N")
    find("Fg", "0.85 π ag (dt + 0.67 ag) Sw", "N")
    if service.with_heat:
        # UW-20 doubles the load, but not for a weld alone whose throat is thinner than the wall.
        throat = note.by(sources.OURS)("throat", "max(ag, (af + ag)/√(2))", "mm")
        is_expanded = joint.type != "welded" and sheet.tubes.expanded_length
        if is_expanded or throat > sheet.tubes.wall or math.isclose(throat, sheet.tubes.wall):
            doubled = note.by(sources.WELD_WITH_HEAT)("L,welded", "2 min(Ff + Fg, Ft)", "N")
            return Limit(doubled, lacking)
    return Limit(find("L,welded", "min(Ff + Fg, Ft)", "N"), lacking)


def _expanded(sheet: Tubesheet, service: JointService, note: Calculation) -> Limit:
    assert sheet.tubes and sheet.tubes.joint and sheet.tubes.joint.efficiency
    joint, tube = sheet.tubes.joint, "2 Ft" if service.with_heat else "Ft"
    note.given("fr", "tubes.joint.efficiency", sheet.tubes.joint.efficiency)
    note.given("fT", "tubes.joint.thermal_factor, or at most 1", joint.thermal_factor or 1)
    _grip(sheet, sheet.tubes.expanded_length, note)
    load = note.by(sources.EXPANDED_JOINT)("L,expanded", f"{tube} fr fe fy fT", "N")
    if service.loosening and not joint.thermal_factor:
        return Limit(load, Assurance(0.0, service.loosening))
    share = note.values["fy, at least"] / note.values["fy"]
    return Limit(load, Assurance(share, NEEDS_YIELD) if share < 1 else None)


def _grip(sheet: Tubesheet, length: float, note: Calculation) -> None:
    """Records fe for that expanded length, fy, and the least that fy can be."""
    find, ours = note.by(sources.EXPANDED_JOINT), note.by(sources.OURS)
    note.given("le", "the expanded length, within the plate", min(length, sheet.thickness), "mm")
    find("fe", "min(le/dt, 1)")
    plate, tube = sheet.material, sheet.metal_of("tubes")
    if plate.yield_stress:
        note.given("Sy", "the plate's yield stress", plate.yield_stress, "MPa")
    if tube.yield_stress:
        note.given("Syt", "the tubes' yield stress", tube.yield_stress, "MPa")
    is_known = plate.yield_stress and tube.yield_stress
    ratio = find("fy", "min(Sy/Syt, 1)" if is_known else "1")
    if is_known or tube == plate:
        note.values["fy, at least"] = ratio
        return
    softest = "Sy" if plate.yield_stress else "S"
    hardest = "Syt" if tube.yield_stress else f"({HIGHEST_YIELD_RATIO} St)"
    ours("fy, at least", f"min({softest}/{hardest}, 1)")
