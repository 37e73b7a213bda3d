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
    """Returns the keys that EN 13445-3 needs and the study lacks."""
    shear_alone = sheet.exchanger in ("fixed", "floating") and not flanged_side(sheet)
    return lacking_plate(sheet) + ([] if shear_alone else lacking_sides(sheet))


def calculate(job: Job) -> Calculation:
    """Returns the EN 13445-3 calculation of one load case."""
    sheet, calc = job.sheet, Calculation()
    if sheet.exchanger == "u_tube":
        perforated(job, calc)
        bolt_loads(job, calc)
        bolt_arm(sheet, calc.by(sources.U_TUBE))
        u_tube(job, calc, "W")
    else:
        _check_shear_only(job, calc)
    if flanged_side(sheet):
        calc.given("A", "plate.outer_diameter", sheet.plate.outer_diameter, "mm")
        calc.given("ν", "material.poissons_ratio", sheet.material.poissons_ratio)
    # The paper's Dex is taken as G.
    factor = "12/(π G ((1 + ν) + (1 − ν)(G/A)²))"
    check_extension(sheet, factor, calc.by(sources.CELAREK_AND_TALAGA))
    return calc


def _check_shear_only(job: Job, calc: Calculation) -> None:
    """Checks a plate with straight tubes in shear only, since the source lacks its bending."""
    sheet, equation = job.sheet, calc.by(sources.CELAREK_AND_TALAGA)
    calc.unchecked = "bending"
    basics(job, calc)
    outer_tube_limit(sheet, calc)
    if sheet.exchanger in SEALED:
        how = "the shell's inner or gasket diameter"
        calc.given("Ds", how, 2 * sheet.bore_radius("shell"), "mm")
        equation("ρs", "Ds/Do")
    floating_pressure(sheet, equation)
    shear_factor = 0.8 if sheet.exchanger == "fixed" else 0.85
    equation("τ", "Do |Pe|/(4 μ h)", "MPa", "shear_stress")
    reason = FIXED_SHEAR if sheet.exchanger == "fixed" else None
    limit = shear_limit(job, equation, shear_factor)
    calc.judge("shear", "τ", limit, Mode.SHEAR, note=reason, out_of_range=reason)
    equation("e,shear", "Do |Pe|/(4 μ [limit, shear])", "mm", "shear_thickness")
    if flanged_side(sheet):
        bolt_loads(job, calc)


RULE_SET = RuleSet(
    "EN 13445-3",
    "The EN 13445-3 equations are from Celarek and Talaga's paper, and from two public programs "
    "for the U-tube method that ASME UHX shares.",
    missing,
    calculate,
    uses=lambda sheet: USED_KEYS if sheet.exchanger == "u_tube" else (),
)
