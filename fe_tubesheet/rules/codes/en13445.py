"""EN 13445-3, as far as Celarek and Talaga give it: the U-tube method, shear, and the flange."""

from ...model.tubesheet import Tubesheet
from .. import sources
from ..calculation import Calculation, Mode
from ..lacking import lacking_plate, lacking_sides
from ..rule_set import Job, RuleOptions, RuleSet
from ..shared.flange import bolt_arm, bolt_loads, check_extension, flanged_side
from ..shared.floating import SEALED, floating_pressure
from ..shared.plate import USED_KEYS, basics, outer_tube_limit, perforated
from ..shared.shear import shear_limit
from ..shared.u_tube import u_tube

FIXED_SHEAR = (
    "We lack EN's effective pressure of a fixed exchanger. The difference between the two sides "
    "leaves out what the tubes and the shell carry, and the shear from heat. Use uhx."
)


def missing(sheet: Tubesheet, options: RuleOptions, is_heated: bool) -> list[str]:
    shear_alone = sheet.exchanger in ("fixed", "floating") and not flanged_side(sheet)
    return lacking_plate(sheet) + ([] if shear_alone else lacking_sides(sheet))


def calculate(job: Job) -> Calculation:
    sheet, note = job.sheet, Calculation()
    if sheet.exchanger == "u_tube":
        perforated(job, note)
        bolt_loads(job, note)
        bolt_arm(sheet, note.by(sources.U_TUBE))
        u_tube(job, note, "W")
    else:
        _shear_alone(job, note)
    if flanged_side(sheet):
        note.given("A", "plate.outer_diameter", sheet.plate.outer_diameter, "mm")
        note.given("ν", "material.poissons_ratio", sheet.material.poissons_ratio)
    # The paper's Dex is taken as G.
    factor = "12/(π G ((1 + ν) + (1 − ν)(G/A)²))"
    check_extension(sheet, factor, note.by(sources.CELAREK_AND_TALAGA))
    return note


def _shear_alone(job: Job, note: Calculation) -> None:
    sheet, find = job.sheet, note.by(sources.CELAREK_AND_TALAGA)
    note.unchecked = "bending"
    basics(job, note)
    outer_tube_limit(sheet, note)
    if sheet.exchanger in SEALED:
        how = "the shell's inner or gasket diameter"
        note.given("Ds", how, 2 * sheet.bore_radius("shell"), "mm")
        find("ρs", "Ds/Do")
    floating_pressure(sheet, find)
    share = 0.8 if sheet.exchanger == "fixed" else 0.85
    find("τ", "Do |Pe|/(4 μ h)", "MPa", "shear_stress")
    reason = FIXED_SHEAR if sheet.exchanger == "fixed" else None
    limit = shear_limit(job, find, share)
    note.judge("shear", "τ", limit, Mode.SHEAR, note=reason, out_of_range=reason)
    find("e,shear", "Do |Pe|/(4 μ [limit, shear])", "mm", "shear_thickness")
    if flanged_side(sheet):
        bolt_loads(job, note)


RULE_SET = RuleSet(
    "EN 13445-3",
    "The EN 13445-3 equations are from Celarek and Talaga's paper, and from two public programs "
    "for the U-tube method that ASME UHX shares.",
    missing,
    calculate,
    uses=lambda sheet: USED_KEYS if sheet.exchanger == "u_tube" else (),
)
