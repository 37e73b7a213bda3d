"""ASME UHX-12, 13 and 14: U-tube, fixed and floating tubesheets."""

from ...errors import InputError
from ...model.loading.loads import BoltedCase
from ...model.tubesheet import Tubesheet
from .. import sources
from ..calculation import Calculation
from ..lacking import lacking, lacking_expansion, lacking_plate, lacking_sides, lacking_wall
from ..rule_set import Job, RuleOptions, RuleSet
from ..shared.flange import bolt_arm, bolt_loads, check_extension, larger
from ..shared.gasket import bolt_load_is_known
from ..shared.plate import USED_KEYS, perforated
from ..shared.rim import LETTER
from ..shared.u_tube import u_tube
from .uhx_straight import straight_tubes


def missing(sheet: Tubesheet, options: RuleOptions, is_heated: bool) -> list[str]:
    """Returns the keys that UHX needs and the study lacks."""
    keys = lacking_plate(sheet) + lacking_sides(sheet)
    with_secondary_limit = [f"{name}.material" for name in sheet.cylinders]
    if sheet.has_straight_tubes:
        keys += lacking(sheet, "tubes.length", "tubes.span")
        keys += lacking(sheet, "tubes.material.design_stress", "tubes.material.yield_stress")
        with_secondary_limit.append("material")
    if sheet.exchanger == "fixed":
        if "channel" in sheet.cylinders and "shell" in sheet.gaskets:
            raise InputError(
                "UHX has no fixed tubesheet with a gasketed shell and an integral channel."
            )
        keys += lacking_wall(sheet, "shell") + lacking(sheet, "shell.material.design_stress")
        keys += lacking_expansion(sheet, "tubes", "shell") if is_heated else []
        with_secondary_limit.append("shell.material")
    if options.uhx.s_ps == "2Sy":
        keys += lacking(sheet, *(f"{metal}.yield_stress" for metal in with_secondary_limit))
    return keys


def calculate(job: Job) -> Calculation:
    """Returns the UHX calculation of one load case."""
    sheet = job.sheet
    calc = Calculation(is_asme=True, operating=sheet.has_straight_tubes and job.case.operating)
    perforated(job, calc)
    bolt_loads(job, calc)
    _bolt_load_of_case(job, calc)
    if sheet.has_straight_tubes:
        straight_tubes(job, calc)
    else:
        bolt_arm(sheet, calc.by(sources.U_TUBE))
        u_tube(job, calc, "W*", by_yield=job.options.uhx.s_ps == "2Sy")
    check_extension(sheet, "1.9/G", calc.by(sources.FLANGED_EXTENSION))
    return calc


def _bolt_load_of_case(job: Job, calc: Calculation) -> None:
    """Records the effective bolt load W* [N].

    Bolts can relieve the plate, so the later editions count only the load that a case must have.
    """
    sheet = job.sheet
    case = job.case
    equation = calc.by(sources.BOLT_LOAD_OF_CASE)
    if isinstance(case, BoltedCase) or not bolt_load_is_known(sheet):
        equation("W*", "W", "N")
    elif job.options.uhx.edition == "2004" or calc.operating or case.type == "operating":
        how = "bolt_load, or the largest WA or Wop of any load case"
        equation.read("W*", how, job.design_bolt_load, "N")
    else:
        pressurised = [name for name in sheet.gaskets if case.pressure(name) > 0]
        equation("W*", larger([f"Wm1{LETTER[name]}" for name in pressurised]), "N")


def assumptions(sheet: Tubesheet, options: RuleOptions) -> list[str]:
    """Returns sentences for the report on the bolt load and on S_PS."""
    notes = []
    if sheet.gaskets and options.uhx.edition == "2004":
        notes.append("UHX takes one bolt load in every case, as its edition of 2004 does.")
    elif sheet.gaskets:
        notes.append("UHX takes each case's own bolt load W*, as its later editions do.")
    if sheet.has_straight_tubes or sheet.cylinders:
        notes.append(f"In UHX, S_PS is taken as {'2 Sy' if options.uhx.s_ps == '2Sy' else '3 S'}.")
    return notes


RULE_SET = RuleSet(
    "ASME UHX",
    "The ASME UHX equations are from two public programs: GianFossi/LancioNET10, after the "
    "editions of 2000 to 2004, and thepvguy/calctoys, after a later one.",
    missing,
    calculate,
    uses=lambda _: USED_KEYS,
    relaxes=lambda sheet: sheet.has_straight_tubes,
    assumptions=assumptions,
)
