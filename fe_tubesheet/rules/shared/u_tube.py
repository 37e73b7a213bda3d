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


def u_tube(job: Job, note: Calculation, bolt_load: str, by_yield: bool = False) -> None:
    """After the plate and the bolts. `bolt_load` is the symbol of the load that bends the rim."""
    sheet, find = job.sheet, note.by(sources.U_TUBE)
    rim_inputs(sheet, find)
    find("MTS", "(Do²/16)((ρs − 1)(ρs² + 1) Ps − (ρc − 1)(ρc² + 1) Pt)", MOMENT)
    restraint(sheet, find)
    _bend(find, bolt_load, "bending_stress")
    # In a test S is nearly the yield stress, and a section is fully plastic at 1.5 times that.
    limit = "1.5 S" if job.case.type == "test" else "2 S"
    find.limit("bending", "σ", limit, Mode.BENDING)

    find("τ", "Do |Ps − Pt|/(4 μ h)", "MPa", "shear_stress")
    note.judge("shear", "τ", shear_limit(job, find), Mode.SHEAR)
    find("e,shear", "Do |Ps − Pt|/(4 μ [limit, shear])", "mm", "shear_thickness")

    if sheet.cylinders:
        find("X", "6 (1 − ν*)(Do/h³)(Mp + Do² (Ps − Pt)/32)/E*")
    yielding = []
    for name in sheet.cylinders:
        secondary_limit(sheet, name, by_yield, find)
        closed_end_stress(name, find)
        if check_junction(name, find):
            find(f"softening, {name}", f"√(1.5 S{LETTER[name]}/σ{LETTER[name]})")
            yielding.append(name)
    if yielding:
        restraint(sheet, find, yielding)
        _bend(find, bolt_load, "softened_bending_stress")
        find.limit("bending, with yielding cylinders", "σ", limit, Mode.BENDING)


def _bend(find: Equations, bolt_load: str, column: str) -> None:
    find("M*", f"MTS + ωc Pt − ωs Ps + {bolt_load} ΔG/(2 π Do)", MOMENT, "moment_rim")
    find("Mp", "(M* − Do² F (Ps − Pt)/32)/(1 + F)", MOMENT, "moment_edge")
    find("Mo", "Mp + Do² (3 + ν*)(Ps − Pt)/64", MOMENT, "moment_centre")
    find("σ", "6 max(|Mp|, |Mo|)/(μ* (h − hg')²)", "MPa", column)
