"""The perforated plate, as EN 13445-3 and ASME UHX-11 share it. Units are mm, N and MPa."""

import math

from ...model.tubesheet import Tubesheet
from .. import sources
from ..calculation import Calculation
from ..codes.uhx_constants import RANGE, effective_constants
from ..rule_set import Job

# Keys that only some models use, and that the method of EN and UHX does.
USED_KEYS = ("plate.groove", "plate.untubed_area", "tubes.count", "effective")


def basics(job: Job, calc: Calculation) -> None:
    """Records the inputs that every rule uses, and the basic ligament efficiency μ [-]."""
    sheet, case = job.sheet, job.case
    assert sheet.tubes and sheet.material.design_stress
    calc.given("Ps", "shell_side_pressure", case.shell_side_pressure, "MPa")
    calc.given("Pt", "tube_side_pressure", case.tube_side_pressure, "MPa")
    calc.given("p", "pattern.pitch", sheet.pattern.pitch, "mm")
    calc.given("dt", "tubes.outer_diameter", sheet.tubes.outer_diameter, "mm")
    calc.given("tt", "tubes.wall", sheet.tubes.wall, "mm")
    calc.given("S", "material.design_stress", sheet.material.design_stress, "MPa")
    calc.given("h", "plate.thickness less both corrosion allowances", sheet.thickness, "mm")
    calc.by(sources.PERFORATED_PLATE)("μ", "(p − dt)/p", column="ligament_efficiency")


def groove(sheet: Tubesheet, calc: Calculation) -> None:
    """Records the depth hg' [mm] of the pass partition groove below the corroded face."""
    plate = sheet.plate
    if plate.pass_groove is None:
        calc.given("hg'", "plate.groove_depth, below the corroded face", plate.groove_depth, "mm")
        return
    calc.given("hg", "plate.pass_groove.depth", plate.pass_groove.depth, "mm")
    calc.given("ct", "plate.corrosion_tube_side", plate.corrosion_tube_side, "mm")
    calc.by(sources.PERFORATED_PLATE)("hg'", "max(hg − ct, 0)", "mm")


def outer_tube_limit(sheet: Tubesheet, calc: Calculation) -> float:
    """Records and returns the diameter Do [mm] of the outer tube limit."""
    circle = sheet.plate.hole_circle_diameter or 2 * max(map(math.hypot, *sheet.holes.places.T))
    how = "half of plate.hole_circle_diameter, or the outermost centre's radius"
    calc.given("ro", how, circle / 2, "mm")
    return calc.by(sources.PERFORATED_PLATE)("Do", "2 ro + dt", "mm")


def untubed_area(sheet: Tubesheet, diameter: float) -> float:
    """Returns the area AL [mm²] of the untubed lanes within a diameter [mm].

    Unless it is given, it is each lane's length times the distance between the rows beside it. For
    a list of holes, it is the area that their cells leave empty.
    """
    if sheet.plate.untubed_area is not None:
        return sheet.plate.untubed_area
    if sheet.drilling.holes:
        return max(sheet.zone_area - len(sheet.holes) * sheet.pattern.cell_area, 0)
    area = 0.0
    for lane in sheet.drilling.lanes:
        across = lane.across(sheet.holes.centres[lane.runs_past(sheet.holes.centres)])
        if across.min(initial=0) < 0 < across.max(initial=0):
            chord = lane.length_within(diameter)
            area += chord * (across[across > 0].min() - across[across <= 0].max())
    return area


def effective_hole(sheet: Tubesheet, calc: Calculation) -> None:
    """Records the effective hole diameter d* [mm], with credit for an expanded tube's wall."""
    tubes, equation = sheet.tubes, calc.by(sources.PERFORATED_PLATE)
    assert tubes
    calc.given("ltx", "tubes.expanded_length", tubes.expanded_length, "mm")
    if not equation("ρ", "min(ltx/h, 1)"):
        equation("d*", "dt", "mm", "effective_diameter")
        return
    metal = tubes.material_at_plate or sheet.metal_of("tubes")
    hot = "as hot as the plate"
    calc.given("EtT", f"the tubes' modulus, {hot}", metal.youngs_modulus, "MPa")
    calc.given("StT", f"the tubes' design stress, {hot}", metal.design_stress or 0, "MPa")
    equation("Et/E", "EtT/E")
    equation("St/S", "StT/S")
    equation("d*", "max(dt − 2 tt [Et/E] [St/S] ρ, dt − 2 tt)", "mm", "effective_diameter")


def perforated(job: Job, calc: Calculation) -> None:
    """Records the perforated plate's inputs, μ*, and its effective constants E* and ν*."""
    sheet, equation = job.sheet, calc.by(sources.PERFORATED_PLATE)
    basics(job, calc)
    diameter = outer_tube_limit(sheet, calc)
    calc.given("E", "material.youngs_modulus", sheet.material.youngs_modulus, "MPa")
    groove(sheet, calc)
    effective_hole(sheet, calc)
    lanes = untubed_area(sheet, diameter)
    calc.given("AL", "plate.untubed_area, or that of the lanes", lanes, "mm²")
    # The 0.9 only keeps the root real, for lanes that cover the plate.
    equation("p*", "p/√(1 − min(4 min(AL, 4 Do p)/(π Do²), 0.9))", "mm", "effective_pitch")
    efficiency = equation("μ*", "(p* − d*)/p*", column="effective_efficiency")
    if sheet.effective.e_ratio and sheet.effective.nu is not None:
        ratio, nu = sheet.effective.e_ratio, sheet.effective.nu
        constants, how = calc.by(sources.INPUT), "from [effective]"
    else:
        layout = sheet.pattern.upright().layout
        depth = sheet.thickness / sheet.pattern.pitch
        ratio, nu = effective_constants(layout, efficiency, depth)
        constants, how = equation, "the code's polynomial in μ*, at h/p"
        if not RANGE[0] - 1e-9 <= efficiency <= RANGE[1] + 1e-9:
            calc.outside(
                f"The code's curves of E* and ν* hold for μ* from {RANGE[0]} to {RANGE[1]}, and "
                f"here μ* is {efficiency:.3f}. Their nearest values are used: give [effective]."
            )
    constants.read("E*/E", how, ratio, column="e_ratio")
    constants.read("ν*", how, nu, column="nu_eff")
    equation("E*", "E [E*/E]", "MPa")


def tube_field(sheet: Tubesheet) -> float:
    """Returns the equivalent diameter 4 Ap/Cp [mm] of the outline of the outermost centres.

    It is 0 for one row of holes.
    """
    area, perimeter = sheet.holes.outline
    return 4 * area / perimeter
