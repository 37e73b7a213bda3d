"""The straight tubes of a fixed or floating exchanger, by ASME UHX-13."""

import numpy as np

from ...model.tubesheet import Tubesheet
from .. import sources
from ..calculation import Calculation, Equations, Mode
from ..rule_set import Job
from ..shared.joint import JointService, check_joint
from ..shared.kelvin import Foundation

LEAST_SAFETY, MOST_SAFETY = 1.25, 2  # against buckling


def tube_inputs(sheet: Tubesheet, note: Calculation) -> None:
    tubes, metal = sheet.tubes, sheet.metal_of("tubes")
    assert tubes and tubes.length and metal.design_stress
    note.takes_like_sheets = True
    note.given("Nt", "tubes.count, or the number of holes", tubes.count or len(sheet.holes))
    note.given("L", "tubes.length", tubes.length, "mm")
    note.given("Et", "the tubes' modulus", metal.youngs_modulus, "MPa")
    note.given("St", "the tubes' design stress", metal.design_stress, "MPa")


def check_tubes(job: Job, z: Foundation, find: Equations) -> None:
    """Their axial stress, their joints, and their buckling if any is pushed."""
    note = find.calculation
    values = note.values
    support = (values["Pe"] * z.zd + values["Pe Q3"] * z.zw) * values["Xa"] ** 4 / 2
    how = "Pe (Zd(x) + Q3 Zw(x)) Xa⁴/2, for x from 0 to Xa"
    find.read("Pe Ft, least", how, support.min(), "MPa")
    find.read("Pe Ft, largest", how, support.max(), "MPa")
    stress = "(Ps xs − Pt xt − [Pe Ft, {}])/(xt − xs)"
    find("σt, largest", stress.format("least"), "MPa", "tube_stress_max")
    least = find("σt, least", stress.format("largest"), "MPa", "tube_stress_min")
    find("σt", "max(|[σt, largest]|, |[σt, least]|)", "MPa")
    find.limit("tube stress", "σt", "2 St" if note.operating else "St", Mode.AXIAL, "tubes")
    # A mesh takes Fs too, and may find a push where the rule has none.
    safety = f"min(max(3.25 − 0.25 (Zd + Q3 Zw) Xa⁴, {LEAST_SAFETY}), {MOST_SAFETY})"
    note.by(sources.BUCKLING_FACTOR)("Fs", safety if "Q3" in values else f"{LEAST_SAFETY}")
    if least < 0:
        column_stress(job.sheet, find)
        find.limit("tube buckling", "σt, least", "min(Scr/Fs, St)", Mode.BUCKLING, "tubes")
    check_joint(job.sheet, "σt", JointService(note.operating, job.loosening), note)


def column_stress(sheet: Tubesheet, find: Equations) -> float:
    """Scr, at which a tube buckles over its span."""
    tubes = sheet.tubes
    metal = sheet.metal_of("tubes")
    note = find.calculation
    assert tubes and tubes.span and metal.yield_stress
    note.given("l", "tubes.span", tubes.span, "mm")
    note.given("k", "tubes.span_factor", tubes.span_factor)
    note.given("Syt", "the tubes' yield stress", metal.yield_stress, "MPa")
    find("rt", "√(dt² + (dt − 2 tt)²)/4", "mm")
    is_slender = find("s", "k l/rt") >= find("Ct", "√(2 π² Et/Syt)")
    return find("Scr", "π² Et/s²" if is_slender else "Syt (1 − s/(2 Ct))", "MPa")


def buckling_stress(
    slenderness: np.ndarray, modulus: float, yield_stress: float | None
) -> np.ndarray:
    """Scr of many tubes at once [MPa]: Euler's, or the short column's, given a yield stress.

    `slenderness` is the effective length over the radius of gyration.

    >>> buckling_stress(np.array([0.0, 200]), 200000, 250).round(1).tolist()
    [250.0, 49.3]
    """
    with np.errstate(divide="ignore"):
        euler = np.pi**2 * modulus / np.square(slenderness)
    if yield_stress is None:
        return euler
    turn = np.sqrt(2 * np.pi**2 * modulus / yield_stress)
    return np.where(slenderness >= turn, euler, yield_stress * (1 - slenderness / (2 * turn)))
