"""The pressure that bends a floating exchanger's plate. It follows from statics."""

from ...model.tubesheet import Tubesheet
from ..calculation import Equations

SEALED = ("floating_externally_sealed", "floating_internally_sealed")
_PRESSURES = dict(zip(SEALED, ("Ps (1 − ρs²) − Pt", "(Ps − Pt)(1 − ρs²)"), strict=True))


def floating_pressure(sheet: Tubesheet, equation: Equations) -> float:
    """Records and returns the effective pressure Pe [MPa]."""
    formula = _PRESSURES.get(sheet.exchanger or "", "Ps − Pt")
    return equation("Pe", formula, "MPa", "effective_pressure")
