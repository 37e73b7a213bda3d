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
    """The side whose bolts go through the plate."""
    if sheet.configuration in ("c", "f") or not sheet.cylinders:
        return None
    return next((name for name, side in sheet.sides.items() if side.bolt_circle_diameter), None)


def bolt_loads(job: Job, note: Calculation) -> None:
    """W, and the part of it that operation needs: Wm1c and Wm1s for a side, and Wm1 for both."""
    sheet, case = job.sheet, job.case
    if not bolt_load_is_known(sheet):
        note.given("W", "0, with no bolts that bend the plate", 0, "N")
        note.values |= {"Wm1": 0.0, "Wm1c": 0.0, "Wm1s": 0.0}
        return
    for name in sheet.gaskets:
        _operating_load(sheet, name, note)
    if given_bolt_load(sheet) is not None:
        how = "the largest bolt_load"
        for name, side in sheet.gaskets.items():
            if isinstance(side.bolts, SizedBolts):
                _design_bolt_load(side.bolts, name, note)
                how = "the largest W,bolts or bolt_load"
    elif isinstance(case, BoltedCase):
        how = "the largest max(WA, Wop) of any load case"
    else:
        how = "the largest WA or Wop"
    find = note.by(sources.CELAREK_AND_TALAGA)
    find.read("W", how, bolt_load(sheet, case), "N")
    find("Wm1", larger([f"Wm1{LETTER[name]}" for name in sheet.gaskets]), "N")


def _design_bolt_load(bolts: SizedBolts, name: SideName, note: Calculation) -> None:
    find = note.by(sources.DESIGN_BOLT_LOAD)
    note.given("Sa,bolts", f"{name}.bolts.design_stress_cold", bolts.cold_stress, "MPa")
    note.given("Sb,bolts", f"{name}.bolts.design_stress", bolts.design_stress, "MPa")
    note.given("Ab", f"{name}.bolts.count times their root area", bolts.area, "mm²")
    how = "the largest Wop/Sb,bolts or WA/Sa,bolts of any load case in service"
    find.read("Am", how, bolts.required_area, "mm²")
    find("W,bolts", "(Am + Ab) Sa,bolts/2", "N")


def larger(symbols: list[str]) -> str:
    """The formula for the largest of them, which is 0 if there are none."""
    return f"max({', '.join(symbols)})" if len(symbols) > 1 else "".join(symbols) or "0"


def _operating_load(sheet: Tubesheet, name: SideName, note: Calculation) -> None:
    side, symbol = sheet.sides[name], f"Wm1{LETTER[name]}"
    find = note.by(sources.CELAREK_AND_TALAGA)
    given = given_bolt_load(sheet)
    factors = side.gasket_width, side.gasket_factor, side.gasket_seating_stress
    if given is not None and not all(factors):
        note.given(symbol, "all of bolt_load, as the gasket's factors are not given", given, "N")
        return
    find("P", f"max({PRESSURE[name]}, 0)", "MPa")
    note.given("G", f"{name}.gasket_diameter", 2 * side.sealed_radius, "mm")
    if not (side.gasket_width and side.gasket_factor and side.gasket_seating_stress):
        find(symbol, "π G² P/4", "N")
        return
    note.given("w", f"{name}.gasket_width", side.gasket_width, "mm")
    note.given("m", f"{name}.gasket_factor", side.gasket_factor)
    note.given("y", f"{name}.gasket_seating_stress", side.gasket_seating_stress, "MPa")
    find("b0", "w/2", "mm", "gasket_basic_width")
    find("b", "min(b0, 2.52 √(b0))", "mm", "gasket_effective_width")
    find("WA", "π b G y", "N", "bolt_load_assembly")
    find("H", "π G² P/4", "N", "end_force")
    find("HG", "2 π G b m P", "N", "gasket_force")
    find("Wop", "H + HG", "N", "bolt_load_operating")
    find(symbol, "Wop", "N")


def bolt_arm(sheet: Tubesheet, find: Equations) -> None:
    """ΔG: the couple of a unit bolt load on the rim, as a difference of diameters."""
    note = find.calculation
    for name, side in sheet.gaskets.items():
        note.given(f"G{LETTER[name]}", f"{name}.gasket_diameter", 2 * side.sealed_radius, "mm")
        if sheet.cylinders:
            how = f"{name}.bolt_circle_diameter; G1 in configurations c and f"
            note.given("C", how, side.bolt_circle_diameter or 0, "mm")
    ends = [f"G{LETTER[name]}" if name in sheet.gaskets else "C" for name in ("channel", "shell")]
    find("ΔG", " − ".join(ends) if sheet.gaskets else "0", "mm")


def flange_arm(sheet: Tubesheet, name: SideName, note: Calculation) -> None:
    """hG. The sources do not give the flange's moments, so each is a bolt load times this arm."""
    side = sheet.sides[name]
    note.given("G", f"{name}.gasket_diameter", 2 * side.sealed_radius, "mm")
    note.given("C", f"{name}.bolt_circle_diameter", side.bolt_circle_diameter or 0, "mm")
    note.by(sources.OURS)("hG", "(C − G)/2", "mm")


def check_extension(sheet: Tubesheet, factor: str, find: Equations) -> None:
    """The flange's thickness, if the plate is one. `factor` is the code's formula for c."""
    name = flanged_side(sheet)
    note = find.calculation
    metal = sheet.material
    if name is None:
        return
    flange_arm(sheet, name, note)
    cold = metal.design_stress_cold or note.values["S"]
    note.given("Sa", "material.design_stress_cold, or S", cold, "MPa")
    find("c", factor, "1/mm")
    find("e,fl,a", "√(c W hG/Sa)", "mm")
    find("e,fl,op", "√(c Wm1 hG/S)", "mm")
    find("e,fl", "max(e,fl,a, e,fl,op)", "mm", "thickness_flange")
    find.limit("flange thickness", "e,fl", "h", Mode.FLANGE, unit="mm")
