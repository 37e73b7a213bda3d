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


def wall_inputs(sheet: Tubesheet, name: SideName, note: Calculation) -> None:
    side = sheet.sides[name]
    metal = sheet.metal_of(name)
    i = LETTER[name]
    assert metal.design_stress
    note.given(f"D{i}", f"{name}.inner_diameter", 2 * side.radii[0], "mm")
    note.given(f"t{i}", f"the {name}'s wall", side.wall, "mm")
    note.given(f"E{i}", f"the {name}'s modulus", metal.youngs_modulus, "MPa")
    note.given(f"ν{i}", f"the {name}'s Poisson's ratio", metal.poissons_ratio)
    note.given(f"S{i}", f"the {name}'s design stress", metal.design_stress, "MPa")


def rim_inputs(sheet: Tubesheet, find: Equations) -> None:
    """The sides' sizes, and what does not change when a cylinder yields."""
    note = find.calculation
    for name, i in LETTER.items():
        side = sheet.sides[name]
        if side.integral:
            wall_inputs(sheet, name, note)
            find(f"ρ{i}", f"D{i}/Do")
            find(f"β{i}", f"(12 (1 − ν{i}²))^¼/√((D{i} + t{i}) t{i})", "1/mm")
            _require_length(sheet, name, note)
        else:
            note.given(f"G{i}", f"{name}.gasket_diameter", 2 * side.sealed_radius, "mm")
            find(f"ρ{i}", f"G{i}/Do")
            find.read(f"λ{i}", "0 on a gasketed side", 0, "MPa")
            find.read(f"ω{i}", "0 on a gasketed side", 0, "mm²")
    note.given("A", "plate.outer_diameter", sheet.plate.outer_diameter, "mm")
    find("K", "A/Do")


def _require_length(sheet: Tubesheet, name: SideName, note: Calculation) -> None:
    side = sheet.sides[name]
    least = 1.8 * math.sqrt(2 * side.radii[0] * side.wall)
    if side.length and side.length < least:
        note.outside(
            f"The rules need the {name} to be a cylinder for 1.8 √(D t) = {least:.4g} mm, and "
            f"{name}.length is less."
        )


def restraint(sheet: Tubesheet, find: Equations, yielding: Collection[SideName] = ()) -> None:
    """How each cylinder holds the rim, and F. One that is `yielding` has its modulus reduced."""
    for name, i in LETTER.items():
        if name not in sheet.cylinders:
            continue
        if name in yielding:
            find(f"E{i}", f"E{i} [softening, {name}]", "MPa")
        find(f"k{i}", f"β{i} E{i} t{i}³/(6 (1 − ν{i}²))", "N")
        find(f"λ{i}", f"(6 D{i}/h³) k{i} (1 + h β{i} + (h β{i})²/2)", "MPa")
        if sheet.sides[name].is_sphere:
            sphere = find.calculation.by(sources.HEMISPHERE)
            sphere(f"δ{i}", f"D{i}² (1 − ν{i})/(8 E{i} t{i})", "mm/MPa")
        else:
            find(f"δ{i}", f"D{i}² (1 − ν{i}/2)/(4 E{i} t{i})", "mm/MPa")
        find(f"ω{i}", f"ρ{i} k{i} β{i} δ{i} (1 + h β{i})", "mm²")
    find("F", "(1 − ν*)(λs + λc + E ln(K))/E*")


def closed_end_stress(name: SideName, find: Equations) -> None:
    i = LETTER[name]
    find(f"σ{i},m", f"D{i}² {PRESSURE[name]}/(4 t{i} (D{i} + t{i}))", "MPa")


def check_junction(name: SideName, find: Equations) -> bool:
    """From the membrane stress and X, the rim's turn. Says if it yields in a design case."""
    note, i = find.calculation, LETTER[name]
    swelling = f"δ{i} {PRESSURE[name]}"
    if note.has_radial_growth:
        swelling = f"({swelling} + a{i}² P{i}*/(E{i} t{i}))"
    sign = "+" if name == "shell" else "−"
    find(f"σ{i},b", f"(6 k{i}/t{i}²)(β{i} {swelling} {sign} X (1 + h β{i}/2))", "MPa")
    stress = find(f"σ{i}", f"|σ{i},m| + |σ{i},b|", "MPa", f"{name}_stress")
    yields = not note.operating and stress > 1.5 * note.values[f"S{i}"]
    limit = f"S_PS,{i}" if note.operating or yields else f"1.5 S{i}"
    find.limit(name, f"σ{i}", limit, Mode.BENDING, name, note=YIELDS if yields else None)
    return yields


def secondary_limit(sheet: Tubesheet, part: str, by_yield: bool, find: Equations) -> None:
    """S_PS of the plate, or S_PS,s and S_PS,c of a cylinder."""
    i = {"shell": "s", "channel": "c"}.get(part, "")
    symbol = f"S_PS,{i}" if i else "S_PS"
    if yield_stress := sheet.metal_of(part).yield_stress:
        find.calculation.given(f"Sy{i}", f"the {part}'s yield stress", yield_stress, "MPa")
    find(symbol, f"2 Sy{i}" if by_yield else f"3 S{i}", "MPa")
