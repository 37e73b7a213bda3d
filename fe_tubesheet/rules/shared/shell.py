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
    """The share of its design stress that the shell's girth welds have."""
    efficiency = sheet.sides["shell"].weld_efficiency
    return Limit(efficiency) if efficiency else Limit(1.0, NEEDS_EFFICIENCY)


def membrane_limit(sheet: Tubesheet, find: Equations) -> Limit:
    """In a design case."""
    share = weld_share(sheet)
    find.calculation.given("Ew", "shell.weld_efficiency, or at most 1", share.value)
    return Limit(find("limit, shell membrane", "Ew Ss", "MPa"), share.assurance)


def compression_limit(sheet: Tubesheet, find: Equations) -> Limit:
    """Returns B [MPa]. With no chart it is the elastic limit, of which only a part is sure."""
    shell = sheet.sides["shell"]
    note = find.calculation
    symbol = "limit, shell buckling"
    factor = find("A,s", "0.125 ts/(Ds/2 + ts)")
    elastic = find("B,el", "A,s Es/2", "MPa")
    limits = ["B,el"]
    if shell.compressive_allowable:
        note.given("B,given", "shell.compressive_allowable", shell.compressive_allowable, "MPa")
        limits.append("B,given")
    if shell.buckling_chart:
        value = chart_value(shell.buckling_chart, factor)
        note.given("B,chart", "shell.buckling_chart, at A,s", value, "MPa")
        limits.append("B,chart")
    if len(limits) > 1:
        return Limit(find(symbol, f"min({', '.join(limits)})", "MPa"))
    least = least_b(elastic, note.values["Ss"], sheet.metal_of("shell").yield_stress)
    note.by(sources.OURS).read(
        "B, at least", "the least that a chart plausibly gives", least, "MPa"
    )
    return Limit(find(symbol, "B,el", "MPa"), Assurance(least / elastic, NEEDS_CHART))
