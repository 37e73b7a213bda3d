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
    sheet = job.sheet
    keys = lacking(sheet, "tubes.length") + lacking_wall(sheet, "shell")
    keys += lacking(sheet, "tubes.material.design_stress", "shell.material.design_stress")
    return keys + (lacking_expansion(sheet, "tubes", "shell") if job.case.strained else [])


def effective_pressures(job: Job, note: Calculation) -> None:
    """P for bending and for shear, at the plate's present thickness T."""
    sheet, find = job.sheet, note.by(sources.TEMA_PRESSURES)
    _stiffnesses(job, find)
    if tube_growth(job, find):
        find("Pd", "4 J Es ts (εs − εt)/((Do − 3 ts) D)", "MPa")
    else:
        find("Pd", "0", "MPa")
    _bolting(job, find)
    find("fs", "1 − Nt (dt/G)²")
    find("ft", "1 − Nt ((dt − 2 tt)/G)²")
    joint = " − (1 − J)(Dj²/G² − 1)/2" if sheet.sides["shell"].expansion_joint else ""
    on_shell = find("Ps'", f"Ps (0.4 J (1.5 + K (1.5 + fs)){joint})/D", "MPa")
    find("Pt'", "Pt (1 + 0.4 J K (1.5 + ft))/D", "MPa")

    tube_side = "Pt'" if on_shell > 0 else "Pt' − Ps'"
    shell_side = "|Ps' − Pd|/2, |Ps'|, |PBs|, |Ps' − Pd − PBs|/2, |PBs + Pd|/2, |Ps' − PBs|"
    find("P,shell", f"max({shell_side})", "MPa")
    find("P,tube", f"max(|{tube_side} + PBt|, |{tube_side} + PBt + Pd|/2)", "MPa")
    find("P", "max(P,shell, P,tube)", "MPa", "effective_pressure")
    without_bolts = f"|Ps' − Pd|/2, |Ps'|, |Pd|/2, |{tube_side}|, |{tube_side} + Pd|/2"
    find("P,shear", f"max({without_bolts})", "MPa")


def _stiffnesses(job: Job, find: Equations) -> None:
    sheet = job.sheet
    given = job.options.tema
    note = find.calculation
    shell = sheet.sides["shell"]
    wall_inputs(sheet, "shell", note)
    tube_inputs(sheet, note)
    note.given("E", "material.youngs_modulus", sheet.material.youngs_modulus, "MPa")
    note.given("G", "tema.diameter, or Ds", given.diameter or note.values["Ds"], "mm")
    find("Do", "Ds + 2 ts", "mm")
    if given.factor:
        note.given("F", "tema.factor", given.factor)
    else:
        find("F", "min(max((17 − 100 ts/G)/15, 0.8), 1)" if shell.integral else "1")
    find("K", "Es ts (Do − ts)/(Et tt Nt (dt − tt))")
    if joint := shell.expansion_joint:
        note.given("Sj", "shell.expansion_joint.stiffness", joint.stiffness, "N/mm")
        how = "shell.expansion_joint.diameter, or G"
        note.given("Dj", how, joint.diameter or note.values["G"], "mm")
    find("J", "1/(1 + π (Do − ts) ts Es/(Sj L))" if joint else "1")
    find("Fq", "max(1, 0.25 + (F − 0.6)(300 ts Es (G/T)³/(K L E))^¼)")
    find("D", "1 + J K Fq")


def _bolting(job: Job, find: Equations) -> None:
    """PBt and PBs, from the moments of a plate that is extended as a flange."""
    sheet, note = job.sheet, find.calculation
    if flanged_side(sheet) != "channel" or not bolt_load_is_known(sheet):
        note.lacks_load = NO_BOLTING if bolts_bend_plate(sheet) else None
        find("PBt", "0", "MPa")
        find("PBs", "0", "MPa")
        return
    # The flange's own symbols would hide TEMA's G.
    bore, ours = note.values["G"], note.by(sources.OURS)
    bolt_loads(job, note)
    flange_arm(sheet, "channel", note)
    ours("Gc", "G", "mm")
    note.given("G", "tema.diameter, or Ds", bore, "mm")
    note.given("W", "bolt_load, or the largest of any load case", job.design_bolt_load, "N")
    # By statics: the end forces inside the gasket act further from the bolts than the gasket does.
    ours("M1", "Wm1 hG + (π/16) max(Pt, 0)(Gc² + Ds²) max(Gc − Ds, 0)", "N mm")
    ours("M2", "W hG", "N mm")
    find("PBt", "6.2 M1/(F² G³)", "MPa")
    find("PBs", "6.2 M2/(F² G³)", "MPa")


def check_shell_and_tubes(job: Job, note: Calculation) -> None:
    """The tubes are those at the bundle's edge."""
    sheet, find = job.sheet, note.by(sources.TEMA_PRESSURES)
    find("P1", "Pt − Pt'", "MPa")
    _extremes("Ps*", ["P1", "Ps'"], "− Pd", find)
    find("σs, largest", "(Do − ts) [Ps*, largest]/(4 ts)", "MPa")
    least = find("σs, least", "(Do − ts) [Ps*, least]/(4 ts)", "MPa")
    find("σs", "max(|[σs, largest]|, |[σs, least]|)", "MPa", "shell_membrane_stress")
    note.judge("shell membrane", "σs", membrane_limit(sheet, find), Mode.AXIAL, "shell")
    if least < 0:
        limit = compression_limit(sheet, find)
        note.judge("shell buckling", "σs, least", limit, Mode.BUCKLING, "shell")

    find("P2", "Pt' − ft Pt/Fq", "MPa")
    find("P3", "−(Ps' − fs Ps/Fq)", "MPa")
    _extremes("Pt*", ["P2", "P3"], "+ Pd", find)
    stress = "Fq {} G²/(4 Nt tt (dt − tt))"
    find("σt, largest", stress.format("[Pt*, largest]"), "MPa", "tube_stress_max")
    least = find("σt, least", stress.format("[Pt*, least]"), "MPa", "tube_stress_min")
    find("σt", "max(|[σt, largest]|, |[σt, least]|)", "MPa")
    find.limit("tube stress", "σt", "St", Mode.AXIAL, "tubes")
    if least < 0:
        _check_buckling(sheet, note)
    find("σt, joint", stress.format("max(|P2|, |P3|, |P2 + P3|)"), "MPa")
    check_joint(sheet, "σt, joint", JointService(loosening=job.loosening), note)


def _extremes(symbol: str, pressures: list[str], thermal: str, find: Equations) -> None:
    """Over every sum of the terms. A tension with the thermal term in it counts half."""
    sums = [" + ".join(terms) for count in (1, 2) for terms in combinations(pressures, count)]
    heated = [thermal.removeprefix("+ "), *(f"{terms} {thermal}" for terms in sums)]
    halved = [f"({terms})/2" for terms in heated]
    find(f"{symbol}, largest", f"max({', '.join(['0', *sums, *halved])})", "MPa")
    find(f"{symbol}, least", f"min({', '.join(['0', *sums, *heated])})", "MPa")


def _check_buckling(sheet: Tubesheet, note: Calculation) -> None:
    """By UHX's column, for the source has none of TEMA's own."""
    if keys := lacking(sheet, "tubes.span", "tubes.material.yield_stress"):
        remedy = f"A tube is pushed, and its buckling needs {' and '.join(keys)}."
        limit = Limit(note.values["St"], Assurance(0.0, remedy, is_gap=True))
    else:
        ours = note.by(sources.OURS)
        column_stress(sheet, note.by(sources.FIXED))
        most = ours("limit, tube buckling", f"min(Scr/{LEAST_SAFETY}, St)", "MPa")
        least = ours("Sc, at least", f"min(Scr/{MOST_SAFETY}, St)", "MPa")
        assurance = Assurance(least / most, NEEDS_UHX, is_gap=True)
        limit = Limit(most, assurance if least < most else None)
    note.judge("tube buckling", "σt, least", limit, Mode.BUCKLING, "tubes")
