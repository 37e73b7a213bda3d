"""The curves of unit cells, cyclic plates and condenser strips, and their constants."""

from .shared import ByPattern
from .table import Column, ErrorColumn, OptionalColumn, Row, Table


class Multiplier(ByPattern):
    """The hoop stress at one angle round a cell's hole, for each unit mean stress."""

    state = Column(str, "State")
    angle = Column(float, "Angle from the row", "°")
    equibiaxial = Column(float, "Equi-biaxial")
    uniaxial_x = Column(float, "Tension along a row")
    uniaxial_y = Column(float, "Tension across the rows")
    shear = Column(float, "Shear")


class BiaxialityPoint(ByPattern):
    """The biaxiality multiplier K at one ratio of the principal stresses."""

    state = Column(str, "State")
    stress_ratio = Column(float, "σ2/σ1")
    k = Column(float, "K")
    k_statics = Column(float, "K from the statics of a cut")


class _SpecimenState(ByPattern):
    test = Column(str, "Test")
    stress_ratio = Column(float, "σy/σx")
    time = Column(float, "Time", "h")
    strain = Column(float, "Mean strain")
    stress = Column(float, "Mean stress", "MPa")


class CurvePoint(_SpecimenState):
    """An inelastic cell at a strain or time that its test asks for, beside the ESR's solid."""

    strain_error = ErrorColumn(_SpecimenState.strain)
    stress_error = ErrorColumn(_SpecimenState.stress)
    strain_esr = OptionalColumn(float, "By ESR")
    stress_esr = OptionalColumn(float, "By ESR", "MPa")


class PathStep(_SpecimenState):
    """One step of an inelastic cell's test. `model` is "cell" or "esr"."""

    model = Column(str, "Model")
    equivalent_strain = OptionalColumn(float, "Equivalent strain")


class LoopStep(ByPattern):
    """One step of a cyclic plate: the hoop stress and strain at its outermost hole."""

    model = Column(str, "Model")
    cycle = Column(int, "Cycle")
    time = Column(float, "Time", "h")
    strain = Column(float, "Strain")
    stress = Column(float, "Stress", "MPa")
    rim_stress = Column(float, "Radial stress on the edge", "MPa")


class StripStation(Row):
    """One place along a condenser's strip, measured from its edge."""

    load_case = Column(str, "Load case")
    x = Column(float, "x", "mm")
    zone = Column(str, "Zone")
    deflection = Column(float, "Deflection", "mm")
    moment = Column(float, "Moment", "N mm/mm")
    ligament_stress = Column(float, "Ligament stress", "MPa")
    shear_stress = Column(float, "Shear", "MPa")
    tube_load = Column(float, "Tube load", "N")
    tube_push = Column(float, "Stress that would buckle a tube", "MPa")


class StripZone(Row):
    """The bending stiffness of one zone of a condenser's strip. An undrilled one has no pattern."""

    zone = Column(str, "Zone")
    width = Column(float, "Width", "mm")
    d_ratio = Column(float, "D*/D used")
    ligament_efficiency = OptionalColumn(float, "h/P")
    solidity = OptionalColumn(float, "Solidity")
    d_ratio_soler_hill = OptionalColumn(float, "By the formula")


class SheetConstants(Row):
    """The effective elastic constants of one sheet of a double tubesheet."""

    sheet = Column(int, "Sheet")
    e_ratio = Column(float, "E*/E")
    nu_eff = Column(float, "ν*")
    gz_ratio = Column(float, "Gz*/G")
    constants = Column(str, "From")


class MultiplierTable(Table[Multiplier], Multiplier):
    """A table of `Multiplier` rows."""


class BiaxialityTable(Table[BiaxialityPoint], BiaxialityPoint):
    """A table of `BiaxialityPoint` rows."""


class CurveTable(Table[CurvePoint], CurvePoint):
    """A table of `CurvePoint` rows."""


class PathStepTable(Table[PathStep], PathStep):
    """A table of `PathStep` rows."""


class LoopStepTable(Table[LoopStep], LoopStep):
    """A table of `LoopStep` rows."""


class StripStationTable(Table[StripStation], StripStation):
    """A table of `StripStation` rows."""


class StripZoneTable(Table[StripZone], StripZone):
    """A table of `StripZone` rows."""


class SheetConstantsTable(Table[SheetConstants], SheetConstants):
    """A table of `SheetConstants` rows."""
