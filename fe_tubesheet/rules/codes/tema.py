"""TEMA's thickness for bending and for shear, and the pressure of each kind of exchanger."""

from ...model.input.table import listed
from ...model.tubesheet import Tubesheet
from .. import sources
from ..calculation import Assurance, Calculation, Limit, Mode
from ..lacking import lacking
from ..rule_set import Job, RuleOptions, RuleSet
from ..shared.gasket import bolts_bend_plate
from ..shared.plate import basics, groove, tube_field
from ..shared.shear import shear_limit
from . import tema_fixed
from .tema_thickness import check_least_thickness

NO_BOLTING = (
    "The bolts bend the plate, and we lack TEMA's equations for that here. Add uhx or a "
    "finite-element model, or give your own pressure as tema.pressure."
)
IN_TEST = Assurance(
    1 / 1.5,
    "TEMA has no rule for a test, and its formula for bending already counts on a plastic reserve "
    "of 1.5. Add uhx or a finite-element model.",
    is_gap=True,
)


def missing(sheet: Tubesheet, options: RuleOptions, is_heated: bool) -> list[str]:
    """Returns the keys that TEMA needs and the study lacks."""
    keys = lacking(sheet, "material.design_stress", "tubes.outer_diameter", "tubes.wall")
    keys += [] if options.tema.factor else lacking(sheet, "exchanger")
    return keys + ([] if options.tema.diameter or sheet.sides else ["tema.diameter"])


def calculate(job: Job) -> Calculation:
    """Returns the TEMA calculation of one load case."""
    sheet = job.sheet
    given = job.options.tema
    calc = Calculation()
    equation = calc.by(sources.TEMA)
    basics(job, calc)
    groove(sheet, calc)
    equation("T", "h − hg'", "mm")
    if is_fixed := _has_fixed_pressures(job, calc):
        tema_fixed.effective_pressures(job, calc)
    else:
        _gasketed_plate(job, calc)
        _plain_pressures(job, calc)

    packing = 0.907 if sheet.pattern.neighbours == 6 else 0.785
    equation("η", f"1 − {packing}/(p/dt)²")
    equation("Tb", "(F G/3) √(P/(η S))", "mm", "bending_thickness")
    equation("σ", "S (Tb/T)²", "MPa", "bending_stress")
    limit = Limit(
        equation("limit, bending", "S", "MPa"), IN_TEST if job.case.type == "test" else None
    )
    calc.judge("bending", "σ", limit, Mode.BENDING)

    how = "tema.perimeter_diameter, or 4 area/perimeter round the outermost centres"
    calc.given("DL", how, given.perimeter_diameter or tube_field(sheet), "mm")
    equation("Ts", "0.31 DL (P,shear/S)/(1 − dt/p)", "mm", "shear_thickness")
    equation("τ", "0.8 S Ts/T", "MPa", "shear_stress")
    calc.judge("shear", "τ", shear_limit(job, equation), Mode.SHEAR)
    check_least_thickness(job, calc)
    if is_fixed:
        tema_fixed.check_shell_and_tubes(job, calc)
    return calc


def _has_fixed_pressures(job: Job, calc: Calculation) -> bool:
    """Whether TEMA's effective pressures for a fixed exchanger apply and have their inputs.

    A study that lacks the inputs still runs, on the pressure difference, and is marked as out of
    range.
    """
    if job.sheet.exchanger != "fixed" or job.options.tema.pressure:
        return False
    if keys := tema_fixed.missing(job):
        calc.unchecked = "TEMA's effective pressures"
        calc.outside(
            f"TEMA's effective pressures for a fixed exchanger need {listed(keys)}. Without "
            "them, P is the difference between the two sides."
        )
    return not keys


def _gasketed_plate(job: Job, calc: Calculation) -> None:
    """Records G [mm] and F [-]. A gasketed plate's F is the highest, so it serves any plate."""
    sheet, given = job.sheet, job.options.tema
    pressurised = [side for name, side in sheet.sides.items() if job.case.pressure(name)]
    sides = pressurised or sheet.sides.values()
    diameter = given.diameter or 2 * max(side.sealed_radius for side in sides)
    calc.given("G", "tema.diameter, or the widest that is under pressure", diameter, "mm")
    factor = given.factor or (1.25 if sheet.exchanger == "u_tube" else 1.0)
    how = "tema.factor; or a gasketed plate's, 1.25 with U-tubes and otherwise 1"
    calc.by(sources.INPUT if given.factor else sources.TEMA).read("F", how, factor)


def _plain_pressures(job: Job, calc: Calculation) -> None:
    """Records P [MPa] for bending and for shear, where neither depends on the thickness."""
    sheet = job.sheet
    given = job.options.tema.pressure
    equation = calc.by(sources.TEMA_PRESSURES)
    if given:
        calc.given("P", "tema.pressure", given, "MPa")
        equation("P,shear", "P", "MPa")
        calc.lacks_load = _beyond_given_pressure(job, given)
        return
    calc.lacks_load = NO_BOLTING if bolts_bend_plate(sheet) else None
    area = sheet.holes.outline[0]
    if sheet.exchanger == "floating_externally_sealed" and area:
        calc.given("D", "plate.outer_diameter", sheet.plate.outer_diameter, "mm")
        calc.given("Ap", "the area inside the outermost centres", area, "mm²")
        calc.by(sources.OURS)("Dc", "√(4 Ap/π)", "mm")
        formula = "|Pt + 1.25 Ps (D² − Dc²)(D − Dc)/(D F² G²)|"
        equation("P", formula, "MPa", "effective_pressure")
        equation("P,shear", "|Pt + Ps (D² − Dc²)/Dc²|", "MPa")
    elif sheet.exchanger == "floating_internally_sealed":
        equation("P", "|Pt|", "MPa", "effective_pressure")
        equation("P,shear", "P", "MPa")
    else:
        calc.by(sources.TEMA)("P", "|Ps − Pt|", "MPa")
        calc.by(sources.TEMA)("P,shear", "P", "MPa")


def _beyond_given_pressure(job: Job, given: float) -> str | None:
    """Returns why `tema.pressure` does not cover this load case, or None if it does.

    The user's pressure may include the bolts and the heat, but it cannot stand for a test or for a
    larger pressure difference.
    """
    case = job.case
    is_difference = job.sheet.exchanger in (None, "u_tube", "floating")
    if case.type == "test":
        return "tema.pressure is a design pressure, and says nothing of a test."
    if is_difference and given < abs(case.shell_side_pressure - case.tube_side_pressure):
        return "tema.pressure is less than the difference between the two sides."
    return None


RULE_SET = RuleSet(
    "TEMA",
    "The TEMA equations are from published calculation sheets, and those of fixed and packed "
    "exchangers from one public program (GianFossi/LancioNET10).",
    missing,
    calculate,
    uses=lambda _: ("plate.groove",),
)
