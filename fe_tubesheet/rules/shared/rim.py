"""The solid rim with its shell and channel, as EN 13445-3 and ASME UHX share them.

A symbol of the shell ends in s, and one of the channel in c. Units are mm, N and MPa.
"""

import math
from collections.abc import Collection

from ...model.tubesheet import Tubesheet
from ...model.vessel.sides import SideName
from .. import sources
from ..calculation import Calculation, Equations, Mode

LETTER: dict[SideName, str] = {"shell": "s", "channel": "c"}
PRESSURE: dict[SideName, str] = {"shell": "Ps", "channel": "Pt"}
YIELDS = (
    "Above 1.5 S the cylinder yields: its limit switches to S_PS, so its utilisation drops, and "
    "the plate is checked again with less restraint."
)


def wall_inputs(sheet: Tubesheet, name: SideName, calc: Calculation) -> None:
    """Records a cylinder's bore D and wall t [mm], and its metal's E [MPa], ν and S [MPa]."""
    side = sheet.sides[name]
    metal = sheet.metal_of(name)
    i = LETTER[name]
    assert metal.design_stress
    calc.given(f"D{i}", f"{name}.inner_diameter", 2 * side.radii[0], "mm")
    calc.given(f"t{i}", f"the {name}'s wall", side.wall, "mm")
    calc.given(f"E{i}", f"the {name}'s modulus", metal.youngs_modulus, "MPa")
    calc.given(f"ν{i}", f"the {name}'s Poisson's ratio", metal.poissons_ratio)
    calc.given(f"S{i}", f"the {name}'s design stress", metal.design_stress, "MPa")


def rim_inputs(sheet: Tubesheet, equation: Equations) -> None:
    """Records the sizes of both sides, and the factors that stay the same if a cylinder yields."""
    calc = equation.calculation
    for name, i in LETTER.items():
        side = sheet.sides[name]
        if side.integral:
            wall_inputs(sheet, name, calc)
            equation(f"ρ{i}", f"D{i}/Do")
            equation(f"β{i}", f"(12 (1 − ν{i}²))^¼/√((D{i} + t{i}) t{i})", "1/mm")
            _require_length(sheet, name, calc)
        else:
            calc.given(f"G{i}", f"{name}.gasket_diameter", 2 * side.sealed_radius, "mm")
            equation(f"ρ{i}", f"G{i}/Do")
            equation.read(f"λ{i}", "0 on a gasketed side", 0, "MPa")
            equation.read(f"ω{i}", "0 on a gasketed side", 0, "mm²")
    calc.given("A", "plate.outer_diameter", sheet.plate.outer_diameter, "mm")
    equation("K", "A/Do")


def _require_length(sheet: Tubesheet, name: SideName, calc: Calculation) -> None:
    side = sheet.sides[name]
    least = 1.8 * math.sqrt(2 * side.radii[0] * side.wall)
    if side.length and side.length < least:
        calc.outside(
            f"The rules need the {name} to be a cylinder for 1.8 √(D t) = {least:.4g} mm, and "
            f"{name}.length is less."
        )


def restraint(sheet: Tubesheet, equation: Equations, yielding: Collection[SideName] = ()) -> None:
    """Records each cylinder's restraint of the rim, and the factor F [-].

    A cylinder that is in `yielding` has its modulus reduced.
    """
    for name, i in LETTER.items():
        if name not in sheet.cylinders:
            continue
        if name in yielding:
            equation(f"E{i}", f"E{i} [softening, {name}]", "MPa")
        equation(f"k{i}", f"β{i} E{i} t{i}³/(6 (1 − ν{i}²))", "N")
        equation(f"λ{i}", f"(6 D{i}/h³) k{i} (1 + h β{i} + (h β{i})²/2)", "MPa")
        if sheet.sides[name].is_sphere:
            sphere = equation.calculation.by(sources.HEMISPHERE)
            sphere(f"δ{i}", f"D{i}² (1 − ν{i})/(8 E{i} t{i})", "mm/MPa")
        else:
            equation(f"δ{i}", f"D{i}² (1 − ν{i}/2)/(4 E{i} t{i})", "mm/MPa")
        equation(f"ω{i}", f"ρ{i} k{i} β{i} δ{i} (1 + h β{i})", "mm²")
    equation("F", "(1 − ν*)(λs + λc + E ln(K))/E*")


def closed_end_stress(name: SideName, equation: Equations) -> None:
    """Records the axial membrane stress [MPa] of a closed cylinder under its pressure."""
    i = LETTER[name]
    equation(f"σ{i},m", f"D{i}² {PRESSURE[name]}/(4 t{i} (D{i} + t{i}))", "MPa")


def check_junction(name: SideName, equation: Equations) -> bool:
    """Checks a cylinder at its junction, and returns whether it yields in a design case.

    Its membrane stress, and the term X for the rim's rotation, must be recorded first.
    """
    calc, i = equation.calculation, LETTER[name]
    dilation = f"δ{i} {PRESSURE[name]}"
    if calc.has_radial_growth:
        dilation = f"({dilation} + a{i}² P{i}*/(E{i} t{i}))"
    sign = "+" if name == "shell" else "−"
    equation(f"σ{i},b", f"(6 k{i}/t{i}²)(β{i} {dilation} {sign} X (1 + h β{i}/2))", "MPa")
    stress = equation(f"σ{i}", f"|σ{i},m| + |σ{i},b|", "MPa", f"{name}_stress")
    yields = not calc.operating and stress > 1.5 * calc.values[f"S{i}"]
    limit = f"S_PS,{i}" if calc.operating or yields else f"1.5 S{i}"
    equation.limit(name, f"σ{i}", limit, Mode.BENDING, name, note=YIELDS if yields else None)
    return yields


def secondary_limit(sheet: Tubesheet, part: str, by_yield: bool, equation: Equations) -> None:
    """Records the limit on P+Q [MPa]: S_PS for the plate, or S_PS,s or S_PS,c for a cylinder."""
    i = {"shell": "s", "channel": "c"}.get(part, "")
    symbol = f"S_PS,{i}" if i else "S_PS"
    if yield_stress := sheet.metal_of(part).yield_stress:
        equation.calculation.given(f"Sy{i}", f"the {part}'s yield stress", yield_stress, "MPa")
    equation(symbol, f"2 Sy{i}" if by_yield else f"3 S{i}", "MPa")
