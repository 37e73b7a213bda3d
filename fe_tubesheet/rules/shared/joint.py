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
    """The conditions of a load case that affect the strength of the joints."""

    with_heat: bool = False  # whether the load includes the thermal one
    loosening: str | None = None  # why heat may loosen an expanded joint


def check_joint(sheet: Tubesheet, stress: str, service: JointService, calc: Calculation) -> None:
    """Checks the joint of the most loaded tube, whose axial stress has the symbol `stress`."""
    calc.by(sources.JOINT_LOAD)("Wt", f"|[{stress}]| π tt (dt − tt)", "N", "joint_load")
    limit = joint_limit(sheet, service, calc)
    calc.judge("tube joint", "Wt", limit, Mode.PULL_OUT, "joint", "N")


def joint_limit(sheet: Tubesheet, service: JointService, calc: Calculation) -> Limit:
    """Returns the allowed load [N]: the greater of the weld's and the expansion's."""
    assert sheet.tubes
    assurance = _tube_strength(sheet.tubes, calc)
    if sheet.tubes.joint is None:
        limit = _undescribed(sheet, service, calc)
    else:
        strengths = {}
        if sheet.tubes.joint.is_welded:
            strengths["L,welded"] = _welded(sheet, service, calc)
        if sheet.tubes.joint.efficiency:
            strengths["L,expanded"] = _expanded(sheet, service, calc)
        formula = f"max({', '.join(strengths)})" if len(strengths) > 1 else "".join(strengths)
        calc.by(sources.OURS)("limit, tube joint", formula, "N")
        limit = _greatest(list(strengths.values()))
    return Limit(limit.value, assurance) if assurance else limit


def _greatest(limits: Sequence[Limit]) -> Limit:
    """Returns the greatest of the limits, with the greatest of their assured values."""
    greatest = max(limits, key=lambda limit: limit.value)
    assured = max(limit.sure_value for limit in limits)
    if greatest.assurance is None or assured >= greatest.value:
        return Limit(greatest.value)
    return Limit(greatest.value, Assurance(assured / greatest.value, greatest.assurance.remedy))


def _tube_strength(tubes: Tubes, calc: Calculation) -> Assurance | None:
    """Records the strength Ft [N] of a tube that is as hot as the plate.

    Returns an assurance of 0 if an input is missing, or else None.
    """
    equation, metal = calc.by(sources.WELDED_JOINT), tubes.material_at_plate
    if metal and metal.design_stress:
        calc.given(
            "StT", "the tubes' design stress, as hot as the plate", metal.design_stress, "MPa"
        )
    equation("Sj", "min(St, StT)" if metal and metal.design_stress else "St", "MPa")
    equation("Ft", "π tt (dt − tt) Sj", "N")
    if metal and not metal.design_stress:
        return Assurance(0.0, "Give tubes.material_at_plate.design_stress.")
    return None


def _undescribed(sheet: Tubesheet, service: JointService, calc: Calculation) -> Limit:
    """Returns the tube's own strength [N], of which the weakest plausible joint's is assured."""
    assert sheet.tubes
    our_equation, tube = calc.by(sources.OURS), "2 Ft" if service.with_heat else "Ft"
    shortest = MIN_EXPANDED_LENGTH * min(sheet.thickness, calc.values["dt"])
    _expansion_factors(sheet, sheet.tubes.expanded_length or shortest, calc)
    expanded = our_equation("L,expanded", f"{MIN_JOINT_EFFICIENCY} ({tube}) fe [fy, at least]", "N")
    our_equation("af", f"{MIN_SEAL_WELD} tt", "mm")
    assurance = _weld_metal(sheet, calc)
    welded = our_equation("L,welded", "0.55 π af (dt + 0.67 af) Sw", "N")
    most = our_equation("limit, tube joint", tube, "N")
    if assurance or service.loosening:
        return Limit(most, Assurance(0.0, UNDESCRIBED))
    return Limit(most, Assurance(min(expanded, welded) / most, UNDESCRIBED))


def _weld_metal(sheet: Tubesheet, calc: Calculation) -> Assurance | None:
    """Records Sw [MPa], the least design stress of the metals at the weld.

    Returns an assurance of 0 if an input is missing, or else None.
    """
    equation = calc.by(sources.WELDED_JOINT)
    clad = sheet.cladding.material if sheet.cladding and sheet.cladding.side == "tube" else None
    if clad and clad.design_stress:
        calc.given("S,clad", "the cladding's design stress", clad.design_stress, "MPa")
        calc.by(sources.WELD_ON_CLADDING)("Sw", "min(Sj, S, S,clad)", "MPa")
        return None
    equation("Sw", "min(Sj, S)", "MPa")
    if clad:
        remedy = "The tubes are welded to the cladding. Give plate.cladding.material.design_stress."
        return Assurance(0.0, remedy)
    return None


def _welded(sheet: Tubesheet, service: JointService, calc: Calculation) -> Limit:
    """Returns the allowed load [N] of the weld, by UW-20."""
    assert sheet.tubes and sheet.tubes.joint
    joint, equation = sheet.tubes.joint, calc.by(sources.WELDED_JOINT)
    calc.given("af", "tubes.joint.fillet_leg", joint.fillet_leg or 0, "mm")
    calc.given("ag", "tubes.joint.groove_leg", joint.groove_leg or 0, "mm")
    assurance = _weld_metal(sheet, calc)
    equation("Ff", "0.55 π af (dt + 0.67 af) Sw", "N")
    equation("Fg", "0.85 π ag (dt + 0.67 ag) Sw", "N")
    if service.with_heat:
        # UW-20 doubles the load, but not for a weld alone whose throat is thinner than the wall.
        throat = calc.by(sources.OURS)("throat", "max(ag, (af + ag)/√(2))", "mm")
        is_expanded = joint.type != "welded" and sheet.tubes.expanded_length
        if is_expanded or throat > sheet.tubes.wall or math.isclose(throat, sheet.tubes.wall):
            doubled = calc.by(sources.WELD_WITH_HEAT)("L,welded", "2 min(Ff + Fg, Ft)", "N")
            return Limit(doubled, assurance)
    return Limit(equation("L,welded", "min(Ff + Fg, Ft)", "N"), assurance)


def _expanded(sheet: Tubesheet, service: JointService, calc: Calculation) -> Limit:
    """Returns the allowed load [N] of the expansion, by Appendix A."""
    assert sheet.tubes and sheet.tubes.joint and sheet.tubes.joint.efficiency
    joint, tube = sheet.tubes.joint, "2 Ft" if service.with_heat else "Ft"
    calc.given("fr", "tubes.joint.efficiency", sheet.tubes.joint.efficiency)
    calc.given("fT", "tubes.joint.thermal_factor, or at most 1", joint.thermal_factor or 1)
    _expansion_factors(sheet, sheet.tubes.expanded_length, calc)
    load = calc.by(sources.EXPANDED_JOINT)("L,expanded", f"{tube} fr fe fy fT", "N")
    if service.loosening and not joint.thermal_factor:
        return Limit(load, Assurance(0.0, service.loosening))
    fraction = calc.values["fy, at least"] / calc.values["fy"]
    return Limit(load, Assurance(fraction, NEEDS_YIELD) if fraction < 1 else None)


def _expansion_factors(sheet: Tubesheet, length: float, calc: Calculation) -> None:
    """Records the factors fe and fy [-] for an expanded length [mm], and a lower bound on fy."""
    equation, our_equation = calc.by(sources.EXPANDED_JOINT), calc.by(sources.OURS)
    calc.given("le", "the expanded length, within the plate", min(length, sheet.thickness), "mm")
    equation("fe", "min(le/dt, 1)")
    plate, tube = sheet.material, sheet.metal_of("tubes")
    if plate.yield_stress:
        calc.given("Sy", "the plate's yield stress", plate.yield_stress, "MPa")
    if tube.yield_stress:
        calc.given("Syt", "the tubes' yield stress", tube.yield_stress, "MPa")
    is_known = plate.yield_stress and tube.yield_stress
    ratio = equation("fy", "min(Sy/Syt, 1)" if is_known else "1")
    if is_known or tube == plate:
        calc.values["fy, at least"] = ratio
        return
    softest = "Sy" if plate.yield_stress else "S"
    hardest = "Syt" if tube.yield_stress else f"({HIGHEST_YIELD_RATIO} St)"
    our_equation("fy, at least", f"min({softest}/{hardest}, 1)")
