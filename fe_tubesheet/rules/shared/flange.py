"""Bolt loads, and a tubesheet that is extended as a flange, by EN 13445-3 and by ASME UHX-9."""

from ...model.loading.loads import BoltedCase
from ...model.tubesheet import Tubesheet
from ...model.vessel.bolts import SizedBolts
from ...model.vessel.sides import SideName
from .. import sources
from ..calculation import Calculation, Equations, Mode
from ..rule_set import Job
from .gasket import bolt_load, bolt_load_is_known, given_bolt_load
from .rim import LETTER, PRESSURE


def flanged_side(sheet: Tubesheet) -> SideName | None:
    """Returns the side whose bolts pass through the plate, or None if the plate is no flange."""
    if sheet.configuration in ("c", "f") or not sheet.cylinders:
        return None
    return next((name for name, side in sheet.sides.items() if side.bolt_circle_diameter), None)


def bolt_loads(job: Job, calc: Calculation) -> None:
    """Records the bolt load W and the operating bolt loads [N].

    Those are Wm1c for the channel, Wm1s for the shell, and Wm1 for the larger of the two.
    """
    sheet, case = job.sheet, job.case
    if not bolt_load_is_known(sheet):
        calc.given("W", "0, with no bolts that bend the plate", 0, "N")
        calc.values |= {"Wm1": 0.0, "Wm1c": 0.0, "Wm1s": 0.0}
        return
    for name in sheet.gaskets:
        _operating_load(sheet, name, calc)
    if given_bolt_load(sheet) is not None:
        how = "the largest bolt_load"
        for name, side in sheet.gaskets.items():
            if isinstance(side.bolts, SizedBolts):
                _design_bolt_load(side.bolts, name, calc)
                how = "the largest W,bolts or bolt_load"
    elif isinstance(case, BoltedCase):
        how = "the largest max(WA, Wop) of any load case"
    else:
        how = "the largest WA or Wop"
    equation = calc.by(sources.CELAREK_AND_TALAGA)
    equation.read("W", how, bolt_load(sheet, case), "N")
    equation("Wm1", larger([f"Wm1{LETTER[name]}" for name in sheet.gaskets]), "N")


def _design_bolt_load(bolts: SizedBolts, name: SideName, calc: Calculation) -> None:
    equation = calc.by(sources.DESIGN_BOLT_LOAD)
    calc.given("Sa,bolts", f"{name}.bolts.design_stress_cold", bolts.cold_stress, "MPa")
    calc.given("Sb,bolts", f"{name}.bolts.design_stress", bolts.design_stress, "MPa")
    calc.given("Ab", f"{name}.bolts.count times their root area", bolts.area, "mm²")
    how = "the largest Wop/Sb,bolts or WA/Sa,bolts of any load case in service"
    equation.read("Am", how, bolts.required_area, "mm²")
    equation("W,bolts", "(Am + Ab) Sa,bolts/2", "N")


def larger(symbols: list[str]) -> str:
    """Returns the formula for the largest of the symbols, or "0" if there are none."""
    return f"max({', '.join(symbols)})" if len(symbols) > 1 else "".join(symbols) or "0"


def _operating_load(sheet: Tubesheet, name: SideName, calc: Calculation) -> None:
    side, symbol = sheet.sides[name], f"Wm1{LETTER[name]}"
    equation = calc.by(sources.CELAREK_AND_TALAGA)
    given = given_bolt_load(sheet)
    factors = side.gasket_width, side.gasket_factor, side.gasket_seating_stress
    if given is not None and not all(factors):
        calc.given(symbol, "all of bolt_load, as the gasket's factors are not given", given, "N")
        return
    equation("P", f"max({PRESSURE[name]}, 0)", "MPa")
    calc.given("G", f"{name}.gasket_diameter", 2 * side.sealed_radius, "mm")
    if not (side.gasket_width and side.gasket_factor and side.gasket_seating_stress):
        equation(symbol, "π G² P/4", "N")
        return
    calc.given("w", f"{name}.gasket_width", side.gasket_width, "mm")
    calc.given("m", f"{name}.gasket_factor", side.gasket_factor)
    calc.given("y", f"{name}.gasket_seating_stress", side.gasket_seating_stress, "MPa")
    equation("b0", "w/2", "mm", "gasket_basic_width")
    equation("b", "min(b0, 2.52 √(b0))", "mm", "gasket_effective_width")
    equation("WA", "π b G y", "N", "bolt_load_assembly")
    equation("H", "π G² P/4", "N", "end_force")
    equation("HG", "2 π G b m P", "N", "gasket_force")
    equation("Wop", "H + HG", "N", "bolt_load_operating")
    equation(symbol, "Wop", "N")


def bolt_arm(sheet: Tubesheet, equation: Equations) -> None:
    """Records ΔG [mm], the difference between the diameters at which the bolt load acts."""
    calc = equation.calculation
    for name, side in sheet.gaskets.items():
        calc.given(f"G{LETTER[name]}", f"{name}.gasket_diameter", 2 * side.sealed_radius, "mm")
        if sheet.cylinders:
            how = f"{name}.bolt_circle_diameter; G1 in configurations c and f"
            calc.given("C", how, side.bolt_circle_diameter or 0, "mm")
    ends = [f"G{LETTER[name]}" if name in sheet.gaskets else "C" for name in ("channel", "shell")]
    equation("ΔG", " − ".join(ends) if sheet.gaskets else "0", "mm")


def flange_arm(sheet: Tubesheet, name: SideName, calc: Calculation) -> None:
    """Records the bolts' lever arm hG [mm].

    The sources do not give the flange's moments, so each is taken as a bolt load times this arm.
    """
    side = sheet.sides[name]
    calc.given("G", f"{name}.gasket_diameter", 2 * side.sealed_radius, "mm")
    calc.given("C", f"{name}.bolt_circle_diameter", side.bolt_circle_diameter or 0, "mm")
    calc.by(sources.OURS)("hG", "(C − G)/2", "mm")


def check_extension(sheet: Tubesheet, factor: str, equation: Equations) -> None:
    """Checks the thickness of a plate extended as a flange. `factor` is the formula for c."""
    name = flanged_side(sheet)
    calc = equation.calculation
    metal = sheet.material
    if name is None:
        return
    flange_arm(sheet, name, calc)
    cold = metal.design_stress_cold or calc.values["S"]
    calc.given("Sa", "material.design_stress_cold, or S", cold, "MPa")
    equation("c", factor, "1/mm")
    equation("e,fl,a", "√(c W hG/Sa)", "mm")
    equation("e,fl,op", "√(c Wm1 hG/S)", "mm")
    equation("e,fl", "max(e,fl,a, e,fl,op)", "mm", "thickness_flange")
    equation.limit("flange thickness", "e,fl", "h", Mode.FLANGE, unit="mm")
