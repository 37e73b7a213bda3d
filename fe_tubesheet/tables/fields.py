"""The index of the fields that a result folder holds as VTU files."""

from .table import Column, OptionalColumn, Row, Table


class FieldFile(Row):
    """One saved field. `file` is relative to the result folder.

    Its mesh stands for the whole model, for an `axisymmetric` one, or for one mirrored sector.
    """

    file = Column(str, "File")
    point = Column(int, "Point")
    sheet = OptionalColumn(str, "Sheet")
    model = Column(str, "Model")
    load_case = Column(str, "Load case")
    step = OptionalColumn(int, "Step")
    time = OptionalColumn(float, "Time", "h")
    axisymmetric = OptionalColumn(bool, "Axisymmetric")
    sector_start = OptionalColumn(float, "Start of the sector", "°")
    sector_angle = OptionalColumn(float, "Angle of the sector", "°")


class FieldFileTable(Table[FieldFile], FieldFile):
    """A table of `FieldFile` rows."""
