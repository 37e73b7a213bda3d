"""Fatigue usage and creep-fatigue damage, with each governing point's calculation."""

from .shared import AtPlace, ByPattern, InPlan
from .table import Column, ErrorColumn, OptionalColumn, Table


class FatiguePlace(AtPlace, InPlan):
    """The fatigue usage at the worst point of a ligament, a fillet or a line."""

    ligament = OptionalColumn(int, "Ligament")
    z = OptionalColumn(float, "z", "mm")
    surface = Column(str, "Surface")
    kf = Column(float, "Kf")
    ke = Column(float, "Ke")
    salt = Column(float, "Salt", "MPa")
    salt_error = ErrorColumn(salt)
    usage = Column(float, "Usage")
    usage_most = OptionalColumn(float, "With that error")


class FatigueState(AtPlace):
    """The total stress at a part's governing point, in one state of its cycles."""

    state = Column(str, "State")
    time = OptionalColumn(float, "Time", "h")
    occurrences = Column(float, "Occurrences")
    sxx = Column(float, "σxx", "MPa")
    syy = Column(float, "σyy", "MPa")
    szz = Column(float, "σzz", "MPa")
    sxy = Column(float, "σxy", "MPa")
    syz = Column(float, "σyz", "MPa")
    sxz = Column(float, "σxz", "MPa")
    mises = Column(float, "Von Mises stress", "MPa")


class FatiguePair(AtPlace):
    """A counted pair of states at a part's governing point."""

    from_state = Column(str, "From")
    from_time = OptionalColumn(float, "From", "h")
    to_state = Column(str, "To")
    to_time = OptionalColumn(float, "To", "h")
    count = Column(float, "n")
    total_range = Column(float, "ΔSp", "MPa")
    linear_range = Column(float, "ΔSn", "MPa")
    range_limit = OptionalColumn(float, "S_PS", "MPa")
    ke = Column(float, "Ke")
    kf = Column(float, "Kf")
    salt = Column(float, "Salt", "MPa")
    modulus = Column(float, "E", "MPa")
    on_curve = Column(float, "On the curve", "MPa")
    allowed_cycles = Column(float, "N")
    usage = Column(float, "n/N")


class FatigueCurvePoint(AtPlace):
    """A point of the fatigue curve that was used. The master curve has no `modulus`."""

    cycles = Column(float, "Cycles")
    stress = Column(float, "Stress", "MPa")
    modulus = OptionalColumn(float, "E", "MPa")


class DamagePlace(AtPlace, ByPattern, InPlan):
    """The creep and fatigue damage at the worst point of a hole, a fillet or a line."""

    z = Column(float, "z", "mm")
    surface = Column(str, "Surface")
    creep_damage = Column(float, "Dc")
    fatigue_damage = Column(float, "Df")
    utilisation = Column(float, "Utilisation")
    utilisation_most = OptionalColumn(float, "With its errors")
    strain_range = Column(float, "Strain range")
    strain_growth = Column(float, "Growth of strain")
    final_strain = Column(float, "Final strain")
    stress_error = OptionalColumn(float, "Error of the stress")
    strain_error = OptionalColumn(float, "Error of the strain")
    corner_fatigue = Column(float, "Df at the diagram's corner")
    corner_creep = Column(float, "Dc at the diagram's corner")
    hole_x = OptionalColumn(float, "x", "mm")
    hole_y = OptionalColumn(float, "y", "mm")
    hole_diameter = OptionalColumn(float, "Hole diameter", "mm")


class DamageCycle(AtPlace, ByPattern):
    """One strain range at a part's governing point. Cycle 0 has the stages that do not repeat."""

    cycle = Column(int, "Cycle")
    count = Column(int, "n")
    from_time = OptionalColumn(float, "From", "h")
    to_time = OptionalColumn(float, "To", "h")
    strain_range = Column(float, "Δε")
    temperature = Column(float, "Hottest", "°C")
    allowed_cycles = Column(float, "N")
    fatigue_damage = Column(float, "1/N")
    creep_damage = Column(float, "Σ Δt/tR")


class DamageStep(AtPlace, ByPattern):
    """One computed step at a part's governing point. `stress` is von Mises'."""

    cycle = Column(int, "Cycle")
    stage = Column(int, "Stage")
    time = Column(float, "Time", "h")
    temperature = Column(float, "Temperature", "°C")
    stress = Column(float, "Stress", "MPa")
    stress_on_curve = Column(float, "On the curve", "MPa")
    rupture_life = OptionalColumn(float, "tR", "h")
    creep_damage = Column(float, "Δt/tR")
    exx = Column(float, "εxx")
    eyy = Column(float, "εyy")
    ezz = Column(float, "εzz")
    exy = Column(float, "εxy")
    eyz = Column(float, "εyz")
    exz = Column(float, "εxz")


class FatiguePlaceTable(Table[FatiguePlace], FatiguePlace):
    """A table of `FatiguePlace` rows."""


class FatigueStateTable(Table[FatigueState], FatigueState):
    """A table of `FatigueState` rows."""


class FatiguePairTable(Table[FatiguePair], FatiguePair):
    """A table of `FatiguePair` rows."""


class FatigueCurveTable(Table[FatigueCurvePoint], FatigueCurvePoint):
    """A table of `FatigueCurvePoint` rows."""


class DamagePlaceTable(Table[DamagePlace], DamagePlace):
    """A table of `DamagePlace` rows."""


class DamageCycleTable(Table[DamageCycle], DamageCycle):
    """A table of `DamageCycle` rows."""


class DamageStepTable(Table[DamageStep], DamageStep):
    """A table of `DamageStep` rows."""
