"""Groups of columns that several tables have."""

from .table import Column, OptionalColumn, Row


class ByModel(Row):
    """The model that gave a result.

    `sheet` is "front" or "rear" if the study describes both tubesheets. `condition` is "corroded"
    or "new", and only the checks and the tables whose names end in `_added` have it.
    """

    sheet = OptionalColumn(str, "Sheet")
    model = Column(str, "Model")
    condition = OptionalColumn(str, "Condition")


class ByLoadCase(ByModel):
    """The model and the load case that gave a result."""

    load_case = Column(str, "Load case")


class ByPattern(Row):
    """The pattern of holes that gave a result."""

    layout = Column(str, "Layout")
    ligament_efficiency = Column(float, "h/P")


class AtPlace(ByModel):
    """A named place in a part of the exchanger."""

    part = Column(str, "Part")
    place = Column(str, "Place")


class InPlan(Row):
    """A point's coordinates in the plane of the plate, from its axis."""

    x = Column(float, "x", "mm")
    y = Column(float, "y", "mm")


class Balanced(Row):
    """How closely a solution meets its equations and balances its loads, both relative."""

    residual = Column(float, "Residual")
    equilibrium_error = Column(float, "Equilibrium error")
