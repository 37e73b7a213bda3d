"""The perforated plate, as EN 13445-3 and ASME UHX-11 share it. Units are mm, N and MPa."""

import math

from ...model.tubesheet import Tubesheet
from .. import sources
from ..calculation import Calculation
from ..codes.uhx_constants import RANGE, effective_constants
from ..rule_set import Job

# Keys that only some models use, and that the method of EN and UHX does.
USED_KEYS = ("plate.groove", "plate.untubed_area", "tubes.count", "effective")


def basics(job: Job, note: Calculation) -> None:
    """The inputs that every rule uses, and μ."""
    sheet, case = job.sheet, job.case
    assert sheet.tubes and sheet.material.design_stress
    note.given("Ps", "shell_side_pressure", case.shell_side_pressure, "MPa")
    note.given("Pt", "tube_side_pressure", case.tube_side_pressure, "MPa")
    note.given("p", "pattern.pitch", sheet.pattern.pitch, "mm")
    note.given("dt", "tubes.outer_diameter", sheet.tubes.outer_diameter, "mm")
    note.given("tt", "tubes.wall", sheet.tubes.wall, "mm")
    note.given("S", "material.design_stress", sheet.material.design_stress, "MPa")
    note.given("h", "plate.thickness less both corrosion allowances", sheet.thickness, "mm")
    note.by(sources.PERFORATED_PLATE)("μ", "(p − dt)/p", column="ligament_efficiency")


def groove(sheet: Tubesheet, note: Calculation) -> None:
    """hg', its depth below the corroded face."""
    plate = sheet.plate
    if plate.pass_groove is None:
        note.given("hg'", "plate.groove_depth, below the corroded face", plate.groove_depth, "mm")
        return
    note.given("hg", "plate.pass_groove.depth", plate.pass_groove.depth, "mm")
    note.given("ct", "plate.corrosion_tube_side", plate.corrosion_tube_side, "mm")
    note.by(sources.PERFORATED_PLATE)("hg'", "max(hg − ct, 0)", "mm")


def outer_tube_limit(sheet: Tubesheet, note: Calculation) -> float:
    circle = sheet.plate.hole_circle_diameter or 2 * max(map(math.hypot, *sheet.holes.places.T))
    how = "half of plate.hole_circle_diameter, or the outermost centre's radius"
    note.given("ro", how, circle / 2, "mm")
    return note.by(sources.PERFORATED_PLATE)("Do", "2 ro + dt", "mm")


def untubed_area(sheet: Tubesheet, diameter: float) -> float:
    """As given; or each lane's length times the distance between the rows beside it."""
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


def effective_hole(sheet: Tubesheet, note: Calculation) -> None:
    """d*, with the help of the tube's wall where it is expanded."""
    tubes, find = sheet.tubes, note.by(sources.PERFORATED_PLATE)
    assert tubes
    note.given("ltx", "tubes.expanded_length", tubes.expanded_length, "mm")
    if not find("ρ", "min(ltx/h, 1)"):
        find("d*", "dt", "mm", "effective_diameter")
        return
    metal = tubes.material_at_plate or sheet.metal_of("tubes")
    hot = "as hot as the plate"
    note.given("EtT", f"the tubes' modulus, {hot}", metal.youngs_modulus, "MPa")
    note.given("StT", f"the tubes' design stress, {hot}", metal.design_stress or 0, "MPa")
    find("Et/E", "EtT/E")
    find("St/S", "StT/S")
    find("d*", "max(dt − 2 tt [Et/E] [St/S] ρ, dt − 2 tt)", "mm", "effective_diameter")


def perforated(job: Job, note: Calculation) -> None:
    """From the inputs to E* and ν*."""
    sheet, find = job.sheet, note.by(sources.PERFORATED_PLATE)
    basics(job, note)
    diameter = outer_tube_limit(sheet, note)
    note.given("E", "material.youngs_modulus", sheet.material.youngs_modulus, "MPa")
    groove(sheet, note)
    effective_hole(sheet, note)
    lanes = untubed_area(sheet, diameter)
    note.given("AL", "plate.untubed_area, or that of the lanes", lanes, "mm²")
    # The 0.9 only keeps the root real, for lanes that cover the plate.
    find("p*", "p/√(1 − min(4 min(AL, 4 Do p)/(π Do²), 0.9))", "mm", "effective_pitch")
    efficiency = find("μ*", "(p* − d*)/p*", column="effective_efficiency")
    if sheet.effective.e_ratio and sheet.effective.nu is not None:
        ratio, nu = sheet.effective.e_ratio, sheet.effective.nu
        constants, how = note.by(sources.INPUT), "from [effective]"
    else:
        layout = sheet.pattern.upright().layout
        depth = sheet.thickness / sheet.pattern.pitch
        ratio, nu = effective_constants(layout, efficiency, depth)
        constants, how = find, "the code's polynomial in μ*, at h/p"
        if not RANGE[0] - 1e-9 <= efficiency <= RANGE[1] + 1e-9:
            note.outside(
                f"The code's curves of E* and ν* hold for μ* from {RANGE[0]} to {RANGE[1]}, and "
                f"here μ* is {efficiency:.3f}. Their nearest values are used: give [effective]."
            )
    constants.read("E*/E", how, ratio, column="e_ratio")
    constants.read("ν*", how, nu, column="nu_eff")
    find("E*", "E [E*/E]", "MPa")


def tube_field(sheet: Tubesheet) -> float:
    """4 Ap/Cp, of the band round the outermost centres [mm]. It is 0 for one row of holes."""
    area, perimeter = sheet.holes.outline
    return 4 * area / perimeter
