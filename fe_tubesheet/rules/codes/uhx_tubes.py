"""The straight tubes of a fixed or floating exchanger, by ASME UHX-13."""

import numpy as np

from ...model.tubesheet import Tubesheet
from .. import sources
from ..calculation import Calculation, Equations, Mode
from ..rule_set import Job
from ..shared.joint import JointService, check_joint
from ..shared.kelvin import Foundation

LEAST_SAFETY, MOST_SAFETY = 1.25, 2  # against buckling


def tube_inputs(sheet: Tubesheet, calc: Calculation) -> None:
    """Records the tubes' number Nt, length L [mm], modulus Et and design stress St [MPa]."""
    tubes, metal = sheet.tubes, sheet.metal_of("tubes")
    assert tubes and tubes.length and metal.design_stress
    calc.takes_like_sheets = True
    calc.given("Nt", "tubes.count, or the number of holes", tubes.count or len(sheet.holes))
    calc.given("L", "tubes.length", tubes.length, "mm")
    calc.given("Et", "the tubes' modulus", metal.youngs_modulus, "MPa")
    calc.given("St", "the tubes' design stress", metal.design_stress, "MPa")


def check_tubes(job: Job, z: Foundation, equation: Equations) -> None:
    """Checks the tubes' axial stress, their joints, and their buckling if any is in compression."""
    calc = equation.calculation
    values = calc.values
    support = (values["Pe"] * z.zd + values["Pe Q3"] * z.zw) * values["Xa"] ** 4 / 2
    how = "Pe (Zd(x) + Q3 Zw(x)) Xa⁴/2, for x from 0 to Xa"
    equation.read("Pe Ft, least", how, support.min(), "MPa")
    equation.read("Pe Ft, largest", how, support.max(), "MPa")
    stress = "(Ps xs − Pt xt − [Pe Ft, {}])/(xt − xs)"
    equation("σt, largest", stress.format("least"), "MPa", "tube_stress_max")
    least = equation("σt, least", stress.format("largest"), "MPa", "tube_stress_min")
    equation("σt", "max(|[σt, largest]|, |[σt, least]|)", "MPa")
    equation.limit("tube stress", "σt", "2 St" if calc.operating else "St", Mode.AXIAL, "tubes")
    # A meshed model uses Fs too, and may find compression where the rule has none.
    safety = f"min(max(3.25 − 0.25 (Zd + Q3 Zw) Xa⁴, {LEAST_SAFETY}), {MOST_SAFETY})"
    calc.by(sources.BUCKLING_FACTOR)("Fs", safety if "Q3" in values else f"{LEAST_SAFETY}")
    if least < 0:
        column_stress(job.sheet, equation)
        equation.limit("tube buckling", "σt, least", "min(Scr/Fs, St)", Mode.BUCKLING, "tubes")
    check_joint(job.sheet, "σt", JointService(calc.operating, job.loosening), calc)


def column_stress(sheet: Tubesheet, equation: Equations) -> float:
    """Records and returns the stress Scr [MPa] at which a tube buckles over its span."""
    tubes = sheet.tubes
    metal = sheet.metal_of("tubes")
    calc = equation.calculation
    assert tubes and tubes.span and metal.yield_stress
    calc.given("l", "tubes.span", tubes.span, "mm")
    calc.given("k", "tubes.span_factor", tubes.span_factor)
    calc.given("Syt", "the tubes' yield stress", metal.yield_stress, "MPa")
    equation("rt", "√(dt² + (dt − 2 tt)²)/4", "mm")
    is_slender = equation("s", "k l/rt") >= equation("Ct", "√(2 π² Et/Syt)")
    return equation("Scr", "π² Et/s²" if is_slender else "Syt (1 − s/(2 Ct))", "MPa")


def buckling_stress(
    slenderness: np.ndarray, modulus: float, yield_stress: float | None
) -> np.ndarray:
    """Returns the buckling stress Scr [MPa] of tubes, by the column formulas of UHX-13.

    `slenderness` is the effective length over the radius of gyration. With no yield stress the
    result is Euler's, even for a short column.

    >>> buckling_stress(np.array([0.0, 200]), 200000, 250).round(1).tolist()
    [250.0, 49.3]
    """
    with np.errstate(divide="ignore"):
        euler = np.pi**2 * modulus / np.square(slenderness)
    if yield_stress is None:
        return euler
    transition = np.sqrt(2 * np.pi**2 * modulus / yield_stress)
    return np.where(
        slenderness >= transition, euler, yield_stress * (1 - slenderness / (2 * transition))
    )
