"""A fixed-tubesheet exchanger by TEMA: the effective pressures, and the shell, tubes and joints."""

from itertools import combinations

from ...model.tubesheet import Tubesheet
from .. import sources
from ..calculation import Assurance, Calculation, Equations, Limit, Mode
from ..lacking import lacking, lacking_expansion, lacking_wall
from ..rule_set import Job
from ..shared.flange import bolt_loads, flange_arm, flanged_side
from ..shared.gasket import bolt_load_is_known, bolts_bend_plate
from ..shared.growth import tube_growth
from ..shared.joint import JointService, check_joint
from ..shared.rim import wall_inputs
from ..shared.shell import compression_limit, membrane_limit
from .uhx_tubes import LEAST_SAFETY, MOST_SAFETY, column_stress, tube_inputs

NO_BOLTING = (
    "The bolts bend the plate, and TEMA has their moment only for a plate that is extended as the "
    "channel's flange, with a known bolt load. Add uhx or a finite-element model."
)
NEEDS_UHX = (
    f"We lack TEMA's factor against buckling, which is from {LEAST_SAFETY} to {MOST_SAFETY}. "
    "Add uhx or a finite-element model."
)


def missing(job: Job) -> list[str]:
    """Returns the keys that the effective pressures need and the study lacks."""
    sheet = job.sheet
    keys = lacking(sheet, "tubes.length") + lacking_wall(sheet, "shell")
    keys += lacking(sheet, "tubes.material.design_stress", "shell.material.design_stress")
    return keys + (lacking_expansion(sheet, "tubes", "shell") if job.case.strained else [])


def effective_pressures(job: Job, calc: Calculation) -> None:
    """Records TEMA's effective pressures P [MPa] for bending and shear, at the thickness T."""
    sheet, equation = job.sheet, calc.by(sources.TEMA_PRESSURES)
    _stiffnesses(job, equation)
    if tube_growth(job, equation):
        equation("Pd", "4 J Es ts (εs − εt)/((Do − 3 ts) D)", "MPa")
    else:
        equation("Pd", "0", "MPa")
    _bolting(job, equation)
    equation("fs", "1 − Nt (dt/G)²")
    equation("ft", "1 − Nt ((dt − 2 tt)/G)²")
    joint = " − (1 − J)(Dj²/G² − 1)/2" if sheet.sides["shell"].expansion_joint else ""
    on_shell = equation("Ps'", f"Ps (0.4 J (1.5 + K (1.5 + fs)){joint})/D", "MPa")
    equation("Pt'", "Pt (1 + 0.4 J K (1.5 + ft))/D", "MPa")

    tube_side = "Pt'" if on_shell > 0 else "Pt' − Ps'"
    shell_side = "|Ps' − Pd|/2, |Ps'|, |PBs|, |Ps' − Pd − PBs|/2, |PBs + Pd|/2, |Ps' − PBs|"
    equation("P,shell", f"max({shell_side})", "MPa")
    equation("P,tube", f"max(|{tube_side} + PBt|, |{tube_side} + PBt + Pd|/2)", "MPa")
    equation("P", "max(P,shell, P,tube)", "MPa", "effective_pressure")
    without_bolts = f"|Ps' − Pd|/2, |Ps'|, |Pd|/2, |{tube_side}|, |{tube_side} + Pd|/2"
    equation("P,shear", f"max({without_bolts})", "MPa")


def _stiffnesses(job: Job, equation: Equations) -> None:
    """Records TEMA's factors F, K, J and Fq [-], and their inputs."""
    sheet = job.sheet
    given = job.options.tema
    calc = equation.calculation
    shell = sheet.sides["shell"]
    wall_inputs(sheet, "shell", calc)
    tube_inputs(sheet, calc)
    calc.given("E", "material.youngs_modulus", sheet.material.youngs_modulus, "MPa")
    calc.given("G", "tema.diameter, or Ds", given.diameter or calc.values["Ds"], "mm")
    equation("Do", "Ds + 2 ts", "mm")
    if given.factor:
        calc.given("F", "tema.factor", given.factor)
    else:
        equation("F", "min(max((17 − 100 ts/G)/15, 0.8), 1)" if shell.integral else "1")
    equation("K", "Es ts (Do − ts)/(Et tt Nt (dt − tt))")
    if joint := shell.expansion_joint:
        calc.given("Sj", "shell.expansion_joint.stiffness", joint.stiffness, "N/mm")
        how = "shell.expansion_joint.diameter, or G"
        calc.given("Dj", how, joint.diameter or calc.values["G"], "mm")
    equation("J", "1/(1 + π (Do − ts) ts Es/(Sj L))" if joint else "1")
    equation("Fq", "max(1, 0.25 + (F − 0.6)(300 ts Es (G/T)³/(K L E))^¼)")
    equation("D", "1 + J K Fq")


def _bolting(job: Job, equation: Equations) -> None:
    """Records the equivalent bolting pressures PBt and PBs [MPa] of a flanged plate."""
    sheet, calc = job.sheet, equation.calculation
    if flanged_side(sheet) != "channel" or not bolt_load_is_known(sheet):
        calc.lacks_load = NO_BOLTING if bolts_bend_plate(sheet) else None
        equation("PBt", "0", "MPa")
        equation("PBs", "0", "MPa")
        return
    # The flange's own symbols would hide TEMA's G.
    bore, our_equation = calc.values["G"], calc.by(sources.OURS)
    bolt_loads(job, calc)
    flange_arm(sheet, "channel", calc)
    our_equation("Gc", "G", "mm")
    calc.given("G", "tema.diameter, or Ds", bore, "mm")
    calc.given("W", "bolt_load, or the largest of any load case", job.design_bolt_load, "N")
    # By statics: the end forces inside the gasket act further from the bolts than the gasket does.
    our_equation("M1", "Wm1 hG + (π/16) max(Pt, 0)(Gc² + Ds²) max(Gc − Ds, 0)", "N mm")
    our_equation("M2", "W hG", "N mm")
    equation("PBt", "6.2 M1/(F² G³)", "MPa")
    equation("PBs", "6.2 M2/(F² G³)", "MPa")


def check_shell_and_tubes(job: Job, calc: Calculation) -> None:
    """Checks the axial stress in the shell, and the tubes and joints at the bundle's edge."""
    sheet, equation = job.sheet, calc.by(sources.TEMA_PRESSURES)
    equation("P1", "Pt − Pt'", "MPa")
    _extremes("Ps*", ["P1", "Ps'"], "− Pd", equation)
    equation("σs, largest", "(Do − ts) [Ps*, largest]/(4 ts)", "MPa")
    least = equation("σs, least", "(Do − ts) [Ps*, least]/(4 ts)", "MPa")
    equation("σs", "max(|[σs, largest]|, |[σs, least]|)", "MPa", "shell_membrane_stress")
    calc.judge("shell membrane", "σs", membrane_limit(sheet, equation), Mode.AXIAL, "shell")
    if least < 0:
        limit = compression_limit(sheet, equation)
        calc.judge("shell buckling", "σs, least", limit, Mode.BUCKLING, "shell")

    equation("P2", "Pt' − ft Pt/Fq", "MPa")
    equation("P3", "−(Ps' − fs Ps/Fq)", "MPa")
    _extremes("Pt*", ["P2", "P3"], "+ Pd", equation)
    stress = "Fq {} G²/(4 Nt tt (dt − tt))"
    equation("σt, largest", stress.format("[Pt*, largest]"), "MPa", "tube_stress_max")
    least = equation("σt, least", stress.format("[Pt*, least]"), "MPa", "tube_stress_min")
    equation("σt", "max(|[σt, largest]|, |[σt, least]|)", "MPa")
    equation.limit("tube stress", "σt", "St", Mode.AXIAL, "tubes")
    if least < 0:
        _check_buckling(sheet, calc)
    equation("σt, joint", stress.format("max(|P2|, |P3|, |P2 + P3|)"), "MPa")
    check_joint(sheet, "σt, joint", JointService(loosening=job.loosening), calc)


def _extremes(symbol: str, pressures: list[str], thermal: str, equation: Equations) -> None:
    """Records the largest and least of all sums of the pressures and the thermal term [MPa].

    A tensile sum that includes the thermal term counts half.
    """
    sums = [" + ".join(terms) for count in (1, 2) for terms in combinations(pressures, count)]
    heated = [thermal.removeprefix("+ "), *(f"{terms} {thermal}" for terms in sums)]
    halved = [f"({terms})/2" for terms in heated]
    equation(f"{symbol}, largest", f"max({', '.join(['0', *sums, *halved])})", "MPa")
    equation(f"{symbol}, least", f"min({', '.join(['0', *sums, *heated])})", "MPa")


def _check_buckling(sheet: Tubesheet, calc: Calculation) -> None:
    """Checks tube buckling by UHX's column formula, since the source lacks TEMA's own."""
    if keys := lacking(sheet, "tubes.span", "tubes.material.yield_stress"):
        remedy = f"A tube is pushed, and its buckling needs {' and '.join(keys)}."
        limit = Limit(calc.values["St"], Assurance(0.0, remedy, is_gap=True))
    else:
        our_equation = calc.by(sources.OURS)
        column_stress(sheet, calc.by(sources.FIXED))
        most = our_equation("limit, tube buckling", f"min(Scr/{LEAST_SAFETY}, St)", "MPa")
        least = our_equation("Sc, at least", f"min(Scr/{MOST_SAFETY}, St)", "MPa")
        assurance = Assurance(least / most, NEEDS_UHX, is_gap=True)
        limit = Limit(most, assurance if least < most else None)
    calc.judge("tube buckling", "σt, least", limit, Mode.BUCKLING, "tubes")
