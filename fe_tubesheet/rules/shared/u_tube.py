"""The U-tube tubesheet, whose method EN 13445-3 and ASME UHX-12 share."""

from .. import sources
from ..calculation import MOMENT, Calculation, Equations, Mode
from ..rule_set import Job
from .rim import (
    LETTER,
    check_junction,
    closed_end_stress,
    restraint,
    rim_inputs,
    secondary_limit,
)
from .shear import shear_limit


def u_tube(job: Job, calc: Calculation, bolt_load: str, by_yield: bool = False) -> None:
    """Checks the plate and its cylinders. The plate and the bolts must be recorded first.

    `bolt_load` is the symbol of the load that bends the rim. `by_yield` takes S_PS as 2 Sy.
    """
    sheet, equation = job.sheet, calc.by(sources.U_TUBE)
    rim_inputs(sheet, equation)
    equation("MTS", "(Do²/16)((ρs − 1)(ρs² + 1) Ps − (ρc − 1)(ρc² + 1) Pt)", MOMENT)
    restraint(sheet, equation)
    _bend(equation, bolt_load, "bending_stress")
    # In a test S is nearly the yield stress, and a section is fully plastic at 1.5 times that.
    limit = "1.5 S" if job.case.type == "test" else "2 S"
    equation.limit("bending", "σ", limit, Mode.BENDING)

    equation("τ", "Do |Ps − Pt|/(4 μ h)", "MPa", "shear_stress")
    calc.judge("shear", "τ", shear_limit(job, equation), Mode.SHEAR)
    equation("e,shear", "Do |Ps − Pt|/(4 μ [limit, shear])", "mm", "shear_thickness")

    if sheet.cylinders:
        equation("X", "6 (1 − ν*)(Do/h³)(Mp + Do² (Ps − Pt)/32)/E*")
    yielding = []
    for name in sheet.cylinders:
        secondary_limit(sheet, name, by_yield, equation)
        closed_end_stress(name, equation)
        if check_junction(name, equation):
            equation(f"softening, {name}", f"√(1.5 S{LETTER[name]}/σ{LETTER[name]})")
            yielding.append(name)
    if yielding:
        restraint(sheet, equation, yielding)
        _bend(equation, bolt_load, "softened_bending_stress")
        equation.limit("bending, with yielding cylinders", "σ", limit, Mode.BENDING)


def _bend(equation: Equations, bolt_load: str, column: str) -> None:
    """Records the plate's moments [N mm/mm] and its largest bending stress σ [MPa]."""
    equation("M*", f"MTS + ωc Pt − ωs Ps + {bolt_load} ΔG/(2 π Do)", MOMENT, "moment_rim")
    equation("Mp", "(M* − Do² F (Ps − Pt)/32)/(1 + F)", MOMENT, "moment_edge")
    equation("Mo", "Mp + Do² (3 + ν*)(Ps − Pt)/64", MOMENT, "moment_centre")
    equation("σ", "6 max(|Mp|, |Mo|)/(μ* (h − hg')²)", "MPa", column)
