"""The checks, the verdict at each point of a sweep, and the code rules' calculation sheets."""

from .shared import ByLoadCase
from .table import Column, OptionalColumn, Row, Table


class CheckRow(Row):
    """One check of one part, by one model. `value` and `limit` are in the row's own `unit`."""

    sheet = OptionalColumn(str, "Sheet")
    check = Column(str, "Check")
    part = Column(str, "Part")
    place = OptionalColumn(str, "Place")
    model = OptionalColumn(str, "Model")
    load_case = OptionalColumn(str, "Load case")
    condition = OptionalColumn(str, "Condition")
    time = OptionalColumn(float, "Time", "h")
    value = OptionalColumn(float, "Value")
    limit = OptionalColumn(float, "Limit")
    unit = Column(str, "Unit")
    utilisation = OptionalColumn(float, "Utilisation")
    error = OptionalColumn(float, "Error")
    status = Column(str, "Status")
    reason = OptionalColumn(str, "Reason")
    set_aside = Column(bool, "Set aside")
    note = OptionalColumn(str, "Note")
    settled_by = OptionalColumn(str, "Settled by")


class PointVerdict(Row):
    """The verdict at one point of a sweep. Points are numbered from 1."""

    point = Column(int, "Point")
    status = Column(str, "Verdict")
    utilisation = OptionalColumn(float, "Utilisation")
    best = Column(bool, "Best")


class CalculationStep(ByLoadCase):
    """One line of a code rule's calculation. `value` is in the row's own `unit`."""

    symbol = Column(str, "Symbol")
    formula = Column(str, "Formula or input")
    value = Column(float, "Value")
    unit = Column(str, "Unit")
    paragraph = OptionalColumn(str, "Paragraph")
    sources = OptionalColumn(str, "Sources")


class CriterionRow(ByLoadCase):
    """One limit of a code rule. `value` and `limit` are in the row's own `unit`."""

    check = Column(str, "Check")
    value = Column(float, "Value")
    limit = Column(float, "Limit")
    unit = Column(str, "Unit")
    utilisation = Column(float, "Utilisation")
    note = OptionalColumn(str, "Note")


class CheckTable(Table[CheckRow], CheckRow):
    """A table of `CheckRow` rows."""


class PointVerdictTable(Table[PointVerdict], PointVerdict):
    """A table of `PointVerdict` rows."""


class CalculationTable(Table[CalculationStep], CalculationStep):
    """A table of `CalculationStep` rows."""


class CriterionTable(Table[CriterionRow], CriterionRow):
    """A table of `CriterionRow` rows."""
