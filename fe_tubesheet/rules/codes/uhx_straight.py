"""A plate that straight tubes support: ASME UHX-13 if it is fixed, and UHX-14 if it floats."""

import math

import numpy as np

from ...model.tubesheet import Tubesheet
from ...model.vessel.sides import SideName
from .. import sources
from ..calculation import Assurance, Calculation, Equations, Limit, Mode
from ..rule_set import Job
from ..shared.flange import bolt_arm
from ..shared.floating import floating_pressure
from ..shared.growth import radial_growth, tube_growth
from ..shared.kelvin import FORMULAS, Foundation
from ..shared.plate import tube_field
from ..shared.rim import (
    LETTER,
    check_junction,
    closed_end_stress,
    restraint,
    rim_inputs,
    secondary_limit,
    wall_inputs,
)
from ..shared.shear import shear_limit
from ..shared.shell import compression_limit, membrane_limit
from .uhx_tubes import check_tubes, tube_inputs

LEAST_SOFTENING = 0.01  # keeps a modulus above 0, in a cylinder that is far past its own limit


def straight_tubes(job: Job, note: Calculation) -> None:
    """After the plate and the bolts."""
    sheet = job.sheet
    find = note.by(sources.FIXED if sheet.exchanger == "fixed" else sources.FLOATING)
    foundation = _foundation(sheet, find)
    rim_inputs(sheet, find)
    bolt_arm(sheet, find)
    find("γb W", "W* ΔG/Do", "N")
    radial_growth(job, note)
    if sheet.exchanger == "fixed":
        _shell_against_tubes(job, find)

    restraint(sheet, find)
    _bend(sheet, foundation, find, "bending_stress")
    by_yield = job.options.uhx.s_ps == "2Sy"
    secondary_limit(sheet, "plate", by_yield, find)
    find.limit("bending", "σ", "S_PS" if note.operating else "1.5 S", Mode.BENDING)

    span = tube_field(sheet) or note.values["Do"]
    note.given("4 Ap/Cp", "of the band round the outermost centres", span, "mm")
    find("τ", "[4 Ap/Cp] Pe/(4 μ h)", "MPa", "shear_stress")
    note.judge("shear", "τ", shear_limit(job, find), Mode.SHEAR)

    check_tubes(job, foundation, find)
    if yielding := _check_cylinders(sheet, by_yield, find):
        restraint(sheet, find, yielding)
        _bend(sheet, foundation, find, "softened_bending_stress")
        name = "bending, with yielding cylinders"
        limit = Limit(find(f"limit, {name}", "1.5 S", "MPa"), _without_yield(sheet, yielding))
        note.judge(name, "σ", limit, Mode.BENDING)


def _without_yield(sheet: Tubesheet, yielding: list[SideName]) -> Assurance | None:
    """Returns that nothing is sure, if a cylinder's softening was found with no yield stress."""
    for name in yielding:
        if not sheet.metal_of(name).yield_stress:
            return Assurance(0.0, f"The {name} yields. Give the yield_stress of its material.")
    return None


def _foundation(sheet: Tubesheet, find: Equations) -> Foundation:
    tube_inputs(sheet, find.calculation)
    find("ao", "Do/2", "mm")
    find("Kt", "π tt (dt − tt) Et/L", "N/mm")
    find("xs", "1 − Nt (dt/Do)²")
    find("xt", "1 − Nt ((dt − 2 tt)/Do)²")
    xa = find("Xa", "(24 (1 − ν*²) Nt Et tt (dt − tt) ao²/(E* L h³))^¼", column="xa")
    z = Foundation.of(xa, find.calculation.values["ν*"])
    find.read("ψ1, ψ2", f"{FORMULAS['ψ1']} and {FORMULAS['ψ2']}, at x =", xa)
    find.read("ln Za", f"Za = {FORMULAS['Za']}", z.log_za)
    for symbol, value in (("Zd", z.zd[-1]), ("Zv", z.zv), ("Zw", z.zw[-1]), ("Zm", z.zm)):
        find.read(symbol, FORMULAS[symbol], value)
    return z


def _shell_against_tubes(job: Job, find: Equations) -> None:
    """The stiffnesses and the pressures that do not depend on the rim."""
    sheet, note = job.sheet, find.calculation
    shell = sheet.sides["shell"]
    if not shell.integral:
        wall_inputs(sheet, "shell", note)
    find("Ks", "π ts (Ds + ts) Es/L", "N/mm")
    find("Kst", "Ks/(Nt Kt)")
    on_shell = "xs + 2 (1 − xs) νt + (2/Kst)(Ds/Do)² νs − (ρs² − 1)/(J Kst)"
    if joint := shell.expansion_joint:
        note.given("KJ", "shell.expansion_joint.stiffness", joint.stiffness, "N/mm")
        how = "shell.expansion_joint.diameter, or Ds"
        note.given("DJ", how, joint.diameter or note.values["Ds"], "mm")
        on_shell += " − (1 − J)(DJ² − Ds²)/(2 J Kst Do²)"
    find("J", "1/(1 + Ks/KJ)" if joint else "1")
    note.given("νt", "the tubes' Poisson's ratio", sheet.metal_of("tubes").poissons_ratio)
    find("Ps'", f"Ps ({on_shell})", "MPa")
    find("Pt'", "Pt (xt + 2 (1 − xt) νt + 1/(J Kst))", "MPa")
    if tube_growth(job, find):
        find("γ", "(εt − εs) L", "mm")
        find("Pγ", "Nt Kt γ/(π ao²)", "MPa")
    else:
        find("Pγ", "0", "MPa")


def _bend(sheet: Tubesheet, z: Foundation, find: Equations, column: str) -> None:
    note = find.calculation
    find("Φ", "(1 + ν*) F")
    find("Q1", "(ρs − 1 − Φ Zv)/(1 + Φ Zm)")
    find("ωs*", "ao² (ρs² − 1)(ρs − 1)/4 − ωs", "mm²")
    find("ωc*", "ao² ((ρc² + 1)(ρc − 1)/4 − (ρs − 1)/2) − ωc", "mm²")
    on_rim = "ωs* Ps − ωc* Pt + [γb W]/(2 π)"
    of_channel = _channel_restraint(sheet, note)
    from_growth = f" + {of_channel} Pc* − ωs Ps*" if note.has_radial_growth else ""
    with_growth = note.by(sources.RADIAL_GROWTH) if note.has_radial_growth else find
    with_growth("Q2", f"({on_rim}{from_growth})/(1 + Φ Zm)", "N")
    if sheet.exchanger == "fixed":
        find("QZ1", "(Zd + Q1 Zw) Xa⁴/2")
        find("QZ2", "(Zv + Q1 Zm) Xa⁴/2")
        find("U", "(Zw + (ρs − 1) Zm) Xa⁴/(1 + Φ Zm)")
        find("PW + Prim", f"−U ({on_rim})/ao²", "MPa")
        driving = "Ps' − Pt' + Pγ + [PW + Prim]"
        if note.has_radial_growth:
            with_growth("Pω", f"U (ωs Ps* − {of_channel} Pc*)/ao²", "MPa")
            driving += " + Pω"
        formula = f"J Kst ({driving})/(1 + J Kst (QZ1 + (ρs − 1) QZ2))"
        pressure = find("Pe", formula, "MPa", "effective_pressure")
    else:
        pressure = floating_pressure(sheet, find)

    # Q3 and Fm are endless where Pe is 0, and their products with Pe are not.
    edge = find("Pe Q3", "Pe Q1 + 2 Q2/ao²", "MPa")
    largest = float(np.abs(pressure * z.qv + edge * z.qm).max()) / 2
    how = "Pe times the largest |Qv(x) + Q3 Qm(x)|/2, for x from 0 to Xa"
    find.read("Pe Fm", how, math.copysign(largest, pressure or edge), "MPa")
    if abs(pressure) > 1e-9 * abs(edge):
        find("Q3", "Q1 + 2 Q2/(Pe ao²)")
        find("Fm", "[Pe Fm]/Pe")
    depth = "h" if note.operating else "(h − hg')"
    find("σ", f"1.5 ([Pe Fm]/μ*)(Do/{depth})²", "MPa", column)


def _channel_restraint(sheet: Tubesheet, note: Calculation) -> str:
    """The symbol of the ω that the channel's growth acts through.

    A sphere's ω has its small swelling under pressure in it. Heat swells it as it does a cylinder.
    """
    if not (note.has_radial_growth and sheet.sides["channel"].is_sphere):
        return "ωc"
    note.by(sources.OURS)("ωc,cyl", "ωc (2 − νc)/(1 − νc)", "mm²")
    return "ωc,cyl"


def _check_cylinders(sheet: Tubesheet, by_yield: bool, find: Equations) -> list[SideName]:
    """Gives those that yield in a design case."""
    note = find.calculation
    if "shell" in sheet.cylinders or sheet.exchanger == "fixed":
        secondary_limit(sheet, "shell", by_yield, find)
        formula = "ao² (Pe + (ρs² − 1)(Ps − Pt) + ρs² Pt)/(ts (Ds + ts))"
        stress = find("σs,m", formula, "MPa", "shell_membrane_stress")
        if note.operating:
            find.limit("shell membrane", "σs,m", "S_PS,s", Mode.AXIAL, "shell")
        else:
            note.judge("shell membrane", "σs,m", membrane_limit(sheet, find), Mode.AXIAL, "shell")
        if stress < 0:
            limit = compression_limit(sheet, find)
            note.judge("shell buckling", "σs,m", limit, Mode.BUCKLING, "shell")
    if sheet.cylinders:
        find("X", "6 (1 − ν*²)(ao/h)³ (Pe (Zv + Zm Q1) + 2 Zm Q2/ao²)/E*")
    yielding = []
    for name in sheet.cylinders:
        i = LETTER[name]
        if name == "channel":
            secondary_limit(sheet, name, by_yield, find)
            closed_end_stress(name, find)
        if check_junction(name, find):
            has_yield = sheet.metal_of(name).yield_stress
            find(f"S{i}*", f"min(Sy{i}, S_PS,{i}/2)" if has_yield else f"S_PS,{i}/2", "MPa")
            share = f"min(1.4 − 0.4 |σ{i},b|/S{i}*, 1)"
            find(f"softening, {name}", f"max({share}, {LEAST_SOFTENING})")
            yielding.append(name)
    return yielding
