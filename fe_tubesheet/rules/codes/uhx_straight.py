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


def straight_tubes(job: Job, calc: Calculation) -> None:
    """Checks the plate, tubes and cylinders. The plate and the bolts must be recorded first."""
    sheet = job.sheet
    equation = calc.by(sources.FIXED if sheet.exchanger == "fixed" else sources.FLOATING)
    foundation = _foundation(sheet, equation)
    rim_inputs(sheet, equation)
    bolt_arm(sheet, equation)
    equation("γb W", "W* ΔG/Do", "N")
    radial_growth(job, calc)
    if sheet.exchanger == "fixed":
        _shell_against_tubes(job, equation)

    restraint(sheet, equation)
    _bend(sheet, foundation, equation, "bending_stress")
    by_yield = job.options.uhx.s_ps == "2Sy"
    secondary_limit(sheet, "plate", by_yield, equation)
    equation.limit("bending", "σ", "S_PS" if calc.operating else "1.5 S", Mode.BENDING)

    span = tube_field(sheet) or calc.values["Do"]
    calc.given("4 Ap/Cp", "of the band round the outermost centres", span, "mm")
    equation("τ", "[4 Ap/Cp] Pe/(4 μ h)", "MPa", "shear_stress")
    calc.judge("shear", "τ", shear_limit(job, equation), Mode.SHEAR)

    check_tubes(job, foundation, equation)
    if yielding := _check_cylinders(sheet, by_yield, equation):
        restraint(sheet, equation, yielding)
        _bend(sheet, foundation, equation, "softened_bending_stress")
        name = "bending, with yielding cylinders"
        limit = Limit(equation(f"limit, {name}", "1.5 S", "MPa"), _without_yield(sheet, yielding))
        calc.judge(name, "σ", limit, Mode.BENDING)


def _without_yield(sheet: Tubesheet, yielding: list[SideName]) -> Assurance | None:
    """Returns an assurance of 0 if a cylinder that yields has no yield stress, or else None."""
    for name in yielding:
        if not sheet.metal_of(name).yield_stress:
            return Assurance(0.0, f"The {name} yields. Give the yield_stress of its material.")
    return None


def _foundation(sheet: Tubesheet, equation: Equations) -> Foundation:
    """Records the tubes' stiffness, Xa and the Z coefficients, and returns the Kelvin solution."""
    tube_inputs(sheet, equation.calculation)
    equation("ao", "Do/2", "mm")
    equation("Kt", "π tt (dt − tt) Et/L", "N/mm")
    equation("xs", "1 − Nt (dt/Do)²")
    equation("xt", "1 − Nt ((dt − 2 tt)/Do)²")
    xa = equation("Xa", "(24 (1 − ν*²) Nt Et tt (dt − tt) ao²/(E* L h³))^¼", column="xa")
    foundation = Foundation.of(xa, equation.calculation.values["ν*"])
    equation.read("ψ1, ψ2", f"{FORMULAS['ψ1']} and {FORMULAS['ψ2']}, at x =", xa)
    equation.read("ln Za", f"Za = {FORMULAS['Za']}", foundation.log_za)
    for symbol, value in (
        ("Zd", foundation.zd[-1]),
        ("Zv", foundation.zv),
        ("Zw", foundation.zw[-1]),
        ("Zm", foundation.zm),
    ):
        equation.read(symbol, FORMULAS[symbol], value)
    return foundation


def _shell_against_tubes(job: Job, equation: Equations) -> None:
    """Records the axial stiffnesses [N/mm], and the pressures Ps', Pt' and Pγ [MPa]."""
    sheet, calc = job.sheet, equation.calculation
    shell = sheet.sides["shell"]
    if not shell.integral:
        wall_inputs(sheet, "shell", calc)
    equation("Ks", "π ts (Ds + ts) Es/L", "N/mm")
    equation("Kst", "Ks/(Nt Kt)")
    on_shell = "xs + 2 (1 − xs) νt + (2/Kst)(Ds/Do)² νs − (ρs² − 1)/(J Kst)"
    if joint := shell.expansion_joint:
        calc.given("KJ", "shell.expansion_joint.stiffness", joint.stiffness, "N/mm")
        how = "shell.expansion_joint.diameter, or Ds"
        calc.given("DJ", how, joint.diameter or calc.values["Ds"], "mm")
        on_shell += " − (1 − J)(DJ² − Ds²)/(2 J Kst Do²)"
    equation("J", "1/(1 + Ks/KJ)" if joint else "1")
    calc.given("νt", "the tubes' Poisson's ratio", sheet.metal_of("tubes").poissons_ratio)
    equation("Ps'", f"Ps ({on_shell})", "MPa")
    equation("Pt'", "Pt (xt + 2 (1 − xt) νt + 1/(J Kst))", "MPa")
    if tube_growth(job, equation):
        equation("γ", "(εt − εs) L", "mm")
        equation("Pγ", "Nt Kt γ/(π ao²)", "MPa")
    else:
        equation("Pγ", "0", "MPa")


def _bend(sheet: Tubesheet, z: Foundation, equation: Equations, column: str) -> None:
    """Records the effective pressure Pe and the largest bending stress σ [MPa]."""
    calc = equation.calculation
    equation("Φ", "(1 + ν*) F")
    equation("Q1", "(ρs − 1 − Φ Zv)/(1 + Φ Zm)")
    equation("ωs*", "ao² (ρs² − 1)(ρs − 1)/4 − ωs", "mm²")
    equation("ωc*", "ao² ((ρc² + 1)(ρc − 1)/4 − (ρs − 1)/2) − ωc", "mm²")
    on_rim = "ωs* Ps − ωc* Pt + [γb W]/(2 π)"
    channel_omega = _channel_restraint(sheet, calc)
    from_growth = f" + {channel_omega} Pc* − ωs Ps*" if calc.has_radial_growth else ""
    with_growth = calc.by(sources.RADIAL_GROWTH) if calc.has_radial_growth else equation
    with_growth("Q2", f"({on_rim}{from_growth})/(1 + Φ Zm)", "N")
    if sheet.exchanger == "fixed":
        equation("QZ1", "(Zd + Q1 Zw) Xa⁴/2")
        equation("QZ2", "(Zv + Q1 Zm) Xa⁴/2")
        equation("U", "(Zw + (ρs − 1) Zm) Xa⁴/(1 + Φ Zm)")
        equation("PW + Prim", f"−U ({on_rim})/ao²", "MPa")
        driving = "Ps' − Pt' + Pγ + [PW + Prim]"
        if calc.has_radial_growth:
            with_growth("Pω", f"U (ωs Ps* − {channel_omega} Pc*)/ao²", "MPa")
            driving += " + Pω"
        formula = f"J Kst ({driving})/(1 + J Kst (QZ1 + (ρs − 1) QZ2))"
        pressure = equation("Pe", formula, "MPa", "effective_pressure")
    else:
        pressure = floating_pressure(sheet, equation)

    # Q3 and Fm are infinite where Pe is 0, and their products with Pe are not.
    edge = equation("Pe Q3", "Pe Q1 + 2 Q2/ao²", "MPa")
    largest = float(np.abs(pressure * z.qv + edge * z.qm).max()) / 2
    how = "Pe times the largest |Qv(x) + Q3 Qm(x)|/2, for x from 0 to Xa"
    equation.read("Pe Fm", how, math.copysign(largest, pressure or edge), "MPa")
    if abs(pressure) > 1e-9 * abs(edge):
        equation("Q3", "Q1 + 2 Q2/(Pe ao²)")
        equation("Fm", "[Pe Fm]/Pe")
    depth = "h" if calc.operating else "(h − hg')"
    equation("σ", f"1.5 ([Pe Fm]/μ*)(Do/{depth})²", "MPa", column)


def _channel_restraint(sheet: Tubesheet, calc: Calculation) -> str:
    """Returns the symbol of the coefficient ω through which the channel's expansion acts.

    A sphere's ω includes its smaller dilation under pressure, but heat dilates it as much as a
    cylinder.
    """
    if not (calc.has_radial_growth and sheet.sides["channel"].is_sphere):
        return "ωc"
    calc.by(sources.OURS)("ωc,cyl", "ωc (2 − νc)/(1 − νc)", "mm²")
    return "ωc,cyl"


def _check_cylinders(sheet: Tubesheet, by_yield: bool, equation: Equations) -> list[SideName]:
    """Checks the shell and the channel, and returns those that yield in a design case."""
    calc = equation.calculation
    if "shell" in sheet.cylinders or sheet.exchanger == "fixed":
        secondary_limit(sheet, "shell", by_yield, equation)
        formula = "ao² (Pe + (ρs² − 1)(Ps − Pt) + ρs² Pt)/(ts (Ds + ts))"
        stress = equation("σs,m", formula, "MPa", "shell_membrane_stress")
        if calc.operating:
            equation.limit("shell membrane", "σs,m", "S_PS,s", Mode.AXIAL, "shell")
        else:
            calc.judge(
                "shell membrane", "σs,m", membrane_limit(sheet, equation), Mode.AXIAL, "shell"
            )
        if stress < 0:
            limit = compression_limit(sheet, equation)
            calc.judge("shell buckling", "σs,m", limit, Mode.BUCKLING, "shell")
    if sheet.cylinders:
        equation("X", "6 (1 − ν*²)(ao/h)³ (Pe (Zv + Zm Q1) + 2 Zm Q2/ao²)/E*")
    yielding = []
    for name in sheet.cylinders:
        i = LETTER[name]
        if name == "channel":
            secondary_limit(sheet, name, by_yield, equation)
            closed_end_stress(name, equation)
        if check_junction(name, equation):
            has_yield = sheet.metal_of(name).yield_stress
            equation(f"S{i}*", f"min(Sy{i}, S_PS,{i}/2)" if has_yield else f"S_PS,{i}/2", "MPa")
            softening = f"min(1.4 − 0.4 |σ{i},b|/S{i}*, 1)"
            equation(f"softening, {name}", f"max({softening}, {LEAST_SOFTENING})")
            yielding.append(name)
    return yielding
