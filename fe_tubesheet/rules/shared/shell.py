"""The limits on a shell's axial stress: by its girth welds, and against buckling.

The shell's symbols must be in the calculation already.
"""

from ...calibration import UNEXAMINED_WELD_EFFICIENCY
from ...model.tubesheet import Tubesheet
from .. import sources
from ..calculation import Assurance, Equations, Limit
from .external_pressure import chart_value, least_b

NEEDS_EFFICIENCY = Assurance(
    UNEXAMINED_WELD_EFFICIENCY,
    "The girth welds are taken as one-sided butt welds with no radiography. Give "
    "shell.weld_efficiency.",
)
NEEDS_CHART = (
    "The limit shown is the elastic one, which the material's chart lowers. Give "
    "shell.buckling_chart or shell.compressive_allowable."
)


def weld_share(sheet: Tubesheet) -> Limit:
    """Returns the joint efficiency [-] of the shell's girth welds, as a limit."""
    efficiency = sheet.sides["shell"].weld_efficiency
    return Limit(efficiency) if efficiency else Limit(1.0, NEEDS_EFFICIENCY)


def membrane_limit(sheet: Tubesheet, equation: Equations) -> Limit:
    """Records and returns the limit [MPa] on the axial membrane stress in a design case."""
    efficiency = weld_share(sheet)
    equation.calculation.given("Ew", "shell.weld_efficiency, or at most 1", efficiency.value)
    return Limit(equation("limit, shell membrane", "Ew Ss", "MPa"), efficiency.assurance)


def compression_limit(sheet: Tubesheet, equation: Equations) -> Limit:
    """Records and returns the allowable axial compressive stress B [MPa].

    With no chart or given allowable it is the elastic limit, of which only a part is assured.
    """
    shell = sheet.sides["shell"]
    calc = equation.calculation
    symbol = "limit, shell buckling"
    factor = equation("A,s", "0.125 ts/(Ds/2 + ts)")
    elastic = equation("B,el", "A,s Es/2", "MPa")
    limits = ["B,el"]
    if shell.compressive_allowable:
        calc.given("B,given", "shell.compressive_allowable", shell.compressive_allowable, "MPa")
        limits.append("B,given")
    if shell.buckling_chart:
        value = chart_value(shell.buckling_chart, factor)
        calc.given("B,chart", "shell.buckling_chart, at A,s", value, "MPa")
        limits.append("B,chart")
    if len(limits) > 1:
        return Limit(equation(symbol, f"min({', '.join(limits)})", "MPa"))
    least = least_b(elastic, calc.values["Ss"], sheet.metal_of("shell").yield_stress)
    calc.by(sources.OURS).read(
        "B, at least", "the least that a chart plausibly gives", least, "MPa"
    )
    return Limit(equation(symbol, "B,el", "MPa"), Assurance(least / elastic, NEEDS_CHART))
