"""A tubesheet past yield: limit pressures, shakedown and the history of load."""

from .shared import Balanced, ByLoadCase, ByModel
from .table import Column, ErrorColumn, Table


class LimitPressure(ByLoadCase, Balanced):
    """The load at which a perfectly plastic model collapses."""

    mechanism = Column(str, "Plastic work of the mechanism")
    limit_pressure = Column(float, "Limit pressure", "MPa")
    limit_pressure_error = ErrorColumn(limit_pressure)
    limit_factor = Column(float, "Times the load case")


class LimitCurvePoint(ByLoadCase):
    """A point of the load-deflection curve that ends at the limit pressure."""

    pressure = Column(float, "Pressure", "MPa")
    deflection = Column(float, "Deflection", "mm")


class ShakedownRow(ByModel):
    """The factors on a cycle's loads at which it first yields, and stops shaking down."""

    cycle = Column(str, "Cycle")
    mechanism = Column(str, "Ended by")
    place = Column(str, "Place")
    first_yield = Column(float, "First yield")
    factor = Column(float, "Shakedown factor")
    factor_error = ErrorColumn(factor)
    residual = Column(float, "Residual")


class BreePoint(ByModel):
    """A point on the shakedown boundary of the Bree diagram, and one on its elastic boundary."""

    cycle = Column(str, "Cycle")
    mechanism = Column(str, "Ended by")
    mechanical = Column(float, "Factor on the pressures and bolt load")
    thermal = Column(float, "Factor on the thermal load")
    elastic_mechanical = Column(float, "Elastic factor on the pressures and bolt load")
    elastic_thermal = Column(float, "Elastic factor on the thermal load")


class HistoryStep(ByModel, Balanced):
    """One converged step of a history of load. Strains are the largest in the perforated zone."""

    stage = Column(int, "Stage")
    cycle = Column(int, "Cycle")
    time = Column(float, "Time", "h")
    tube_side_pressure = Column(float, "Tube-side pressure", "MPa")
    shell_side_pressure = Column(float, "Shell-side pressure", "MPa")
    deflection = Column(float, "Deflection", "mm")
    plastic_strain = Column(float, "Plastic strain")
    creep_strain = Column(float, "Creep strain")


class LastStep(HistoryStep):
    """The last converged step of a history of load, and how the history ended."""

    collapsed = Column(bool, "Collapsed")
    complete = Column(bool, "Complete")
    deflection_error = ErrorColumn(HistoryStep.deflection)


class LimitPressureTable(Table[LimitPressure], LimitPressure):
    """A table of `LimitPressure` rows."""


class LimitCurveTable(Table[LimitCurvePoint], LimitCurvePoint):
    """A table of `LimitCurvePoint` rows."""


class ShakedownTable(Table[ShakedownRow], ShakedownRow):
    """A table of `ShakedownRow` rows."""


class BreeTable(Table[BreePoint], BreePoint):
    """A table of `BreePoint` rows."""


class HistoryStepTable(Table[HistoryStep], HistoryStep):
    """A table of `HistoryStep` rows."""


class LastStepTable(Table[LastStep], LastStep):
    """A table of `LastStep` rows."""
