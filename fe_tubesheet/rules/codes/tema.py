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
    keys = lacking(sheet, "material.design_stress", "tubes.outer_diameter", "tubes.wall")
    keys += [] if options.tema.factor else lacking(sheet, "exchanger")
    return keys + ([] if options.tema.diameter or sheet.sides else ["tema.diameter"])


def calculate(job: Job) -> Calculation:
    sheet = job.sheet
    given = job.options.tema
    note = Calculation()
    find = note.by(sources.TEMA)
    basics(job, note)
    groove(sheet, note)
    find("T", "h − hg'", "mm")
    if is_fixed := _has_fixed_pressures(job, note):
        tema_fixed.effective_pressures(job, note)
    else:
        _gasketed_plate(job, note)
        _plain_pressures(job, note)

    packing = 0.907 if sheet.pattern.neighbours == 6 else 0.785
    find("η", f"1 − {packing}/(p/dt)²")
    find("Tb", "(F G/3) √(P/(η S))", "mm", "bending_thickness")
    find("σ", "S (Tb/T)²", "MPa", "bending_stress")
    limit = Limit(find("limit, bending", "S", "MPa"), IN_TEST if job.case.type == "test" else None)
    note.judge("bending", "σ", limit, Mode.BENDING)

    how = "tema.perimeter_diameter, or 4 area/perimeter round the outermost centres"
    note.given("DL", how, given.perimeter_diameter or tube_field(sheet), "mm")
    find("Ts", "0.31 DL (P,shear/S)/(1 − dt/p)", "mm", "shear_thickness")
    find("τ", "0.8 S Ts/T", "MPa", "shear_stress")
    note.judge("shear", "τ", shear_limit(job, find), Mode.SHEAR)
    check_least_thickness(job, note)
    if is_fixed:
        tema_fixed.check_shell_and_tubes(job, note)
    return note


def _has_fixed_pressures(job: Job, note: Calculation) -> bool:
    """A study that lacks their inputs still runs, on the pressure difference."""
    if job.sheet.exchanger != "fixed" or job.options.tema.pressure:
        return False
    if keys := tema_fixed.missing(job):
        note.unchecked = "TEMA's effective pressures"
        note.outside(
            f"TEMA's effective pressures for a fixed exchanger need {listed(keys)}. Without "
            "them, P is the difference between the two sides."
        )
    return not keys


def _gasketed_plate(job: Job, note: Calculation) -> None:
    """G and F. A gasketed plate's F is the highest, and serves for an integral one too."""
    sheet, given = job.sheet, job.options.tema
    pressed = [side for name, side in sheet.sides.items() if job.case.pressure(name)]
    sides = pressed or sheet.sides.values()
    diameter = given.diameter or 2 * max(side.sealed_radius for side in sides)
    note.given("G", "tema.diameter, or the widest that is under pressure", diameter, "mm")
    factor = given.factor or (1.25 if sheet.exchanger == "u_tube" else 1.0)
    how = "tema.factor; or a gasketed plate's, 1.25 with U-tubes and otherwise 1"
    note.by(sources.INPUT if given.factor else sources.TEMA).read("F", how, factor)


def _plain_pressures(job: Job, note: Calculation) -> None:
    """P for bending and for shear, where neither depends on the plate's thickness."""
    sheet = job.sheet
    given = job.options.tema.pressure
    find = note.by(sources.TEMA_PRESSURES)
    if given:
        note.given("P", "tema.pressure", given, "MPa")
        find("P,shear", "P", "MPa")
        note.lacks_load = _beyond_given_pressure(job, given)
        return
    note.lacks_load = NO_BOLTING if bolts_bend_plate(sheet) else None
    area = sheet.holes.outline[0]
    if sheet.exchanger == "floating_externally_sealed" and area:
        note.given("D", "plate.outer_diameter", sheet.plate.outer_diameter, "mm")
        note.given("Ap", "the area inside the outermost centres", area, "mm²")
        note.by(sources.OURS)("Dc", "√(4 Ap/π)", "mm")
        formula = "|Pt + 1.25 Ps (D² − Dc²)(D − Dc)/(D F² G²)|"
        find("P", formula, "MPa", "effective_pressure")
        find("P,shear", "|Pt + Ps (D² − Dc²)/Dc²|", "MPa")
    elif sheet.exchanger == "floating_internally_sealed":
        find("P", "|Pt|", "MPa", "effective_pressure")
        find("P,shear", "P", "MPa")
    else:
        note.by(sources.TEMA)("P", "|Ps − Pt|", "MPa")
        note.by(sources.TEMA)("P,shear", "P", "MPa")


def _beyond_given_pressure(job: Job, given: float) -> str | None:
    """The user's own P may have the bolts and the heat in it, but not every case's pressure."""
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
