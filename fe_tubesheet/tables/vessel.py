"""The elastic results of a tubesheet's finite-element models, place by place."""

from .rows import DoubleStresses
from .shared import AtPlace, ByLoadCase, ByModel, InPlan
from .table import Column, ErrorColumn, OptionalColumn, Row, Table


class _PrimaryStresses(ByLoadCase):
    pm = Column(float, "Pm", "MPa")
    pm_error = ErrorColumn(pm)
    pm_pb = Column(float, "Pm+Pb", "MPa")
    pm_pb_error = ErrorColumn(pm_pb)


class SectionStresses(_PrimaryStresses):
    """The classified stress intensities on a ligament or a line, with their allowables."""

    p_q = Column(float, "P+Q", "MPa")
    p_q_range = Column(float, "Range of P+Q", "MPa")
    range_with = Column(str, "Other end of the range")
    peak = Column(float, "Peak", "MPa")
    utilisation = OptionalColumn(float, "Utilisation")
    pm_limit = OptionalColumn(float, "Allowable", "MPa")
    pm_pb_limit = OptionalColumn(float, "Allowable", "MPa")
    p_q_range_limit = OptionalColumn(float, "Allowable", "MPa")


class Ligament(SectionStresses, InPlan):
    """The narrowest section of one ligament.

    In the tensors, t runs from hole to hole, n is normal to the section, and z is axial. `copies`
    counts the ligaments of the whole plate that this one stands for.
    """

    ligament = Column(int, "Ligament")
    radius = Column(float, "Radius", "mm")
    angle = Column(float, "Angle", "°")
    length = Column(float, "Length", "mm")
    width = Column(float, "Width", "mm")
    copies = Column(int, "Copies")
    pm_pb_tube_side = Column(float, "Pm+Pb, tube side", "MPa")
    pm_pb_shell_side = Column(float, "Pm+Pb, shell side", "MPa")
    membrane_tt = Column(float, "Membrane σtt", "MPa")
    membrane_nn = Column(float, "Membrane σnn", "MPa")
    membrane_zz = Column(float, "Membrane σzz", "MPa")
    membrane_tn = Column(float, "Membrane σtn", "MPa")
    membrane_nz = Column(float, "Membrane σnz", "MPa")
    membrane_tz = Column(float, "Membrane σtz", "MPa")
    bending_tt = Column(float, "Bending σtt", "MPa")
    bending_nn = Column(float, "Bending σnn", "MPa")
    bending_zz = Column(float, "Bending σzz", "MPa")
    bending_tn = Column(float, "Bending σtn", "MPa")
    bending_nz = Column(float, "Bending σnz", "MPa")
    bending_tz = Column(float, "Bending σtz", "MPa")


class LigamentLine(_PrimaryStresses):
    """One of the six lines on a meshed ligament's narrowest section."""

    ligament = Column(int, "Ligament")
    line = Column(str, "Line")


class _DoubleResultants(DoubleStresses):
    """Soler's variables for sheets 1 and 2, and the forces in a tube's gap and first span."""

    w1 = Column(float, "w", "mm")
    theta1 = Column(float, "θ")
    u1 = Column(float, "U", "mm")
    v1 = Column(float, "V", "N/mm")
    mr1 = Column(float, "Mr", "N mm/mm")
    mtheta1 = Column(float, "Mθ", "N mm/mm")
    nr1 = Column(float, "Nr", "N/mm")
    ntheta1 = Column(float, "Nθ", "N/mm")
    w2 = OptionalColumn(float, "w", "mm")
    theta2 = OptionalColumn(float, "θ")
    u2 = OptionalColumn(float, "U", "mm")
    v2 = OptionalColumn(float, "V", "N/mm")
    mr2 = OptionalColumn(float, "Mr", "N mm/mm")
    mtheta2 = OptionalColumn(float, "Mθ", "N mm/mm")
    nr2 = OptionalColumn(float, "Nr", "N/mm")
    ntheta2 = OptionalColumn(float, "Nθ", "N/mm")
    span_shear = Column(float, "Shear in the span", "N")
    span_moment = Column(float, "Moment in the span", "N mm")
    span_force = Column(float, "Tension in the span", "N")
    gap_shear = OptionalColumn(float, "Shear in the gap", "N")
    gap_moment1 = OptionalColumn(float, "Moment in the gap, at sheet 1", "N mm")
    gap_moment2 = OptionalColumn(float, "Moment in the gap, at sheet 2", "N mm")
    gap_force = OptionalColumn(float, "Tension in the gap", "N")
    tube_push = Column(float, "Stress that would buckle a tube", "MPa")


class RadialStation(SectionStresses, _DoubleResultants):
    """One radius of an equivalent plate or of a double tubesheet. Each has its own columns."""

    radius = Column(float, "Radius", "mm")
    zone = Column(str, "Zone")
    pm_pb_modified = Column(float, "Pm+Pb, modified rule", "MPa")
    membrane_radial = Column(float, "Membrane, radial", "MPa")
    membrane_hoop = Column(float, "Membrane, hoop", "MPa")
    membrane_axial = Column(float, "Membrane, axial", "MPa")
    membrane_shear = Column(float, "Membrane, shear", "MPa")
    bending_radial = Column(float, "Bending, radial", "MPa")
    bending_hoop = Column(float, "Bending, hoop", "MPa")
    bending_axial = Column(float, "Bending, axial", "MPa")
    bending_shear = Column(float, "Bending, shear", "MPa")


class LineStresses(SectionStresses, InPlan):
    """One stress classification line at one angle. The coordinates are those of its middle."""

    line = Column(str, "Line")
    z = Column(float, "z", "mm")


class HotSpotPeak(ByLoadCase, InPlan):
    """The peak stress on a fillet or a relief groove. A sharp corner has None."""

    place = Column(str, "Place")
    peak = OptionalColumn(float, "Peak", "MPa")
    peak_error = ErrorColumn(peak)
    z = Column(float, "z", "mm")
    time = OptionalColumn(float, "Time", "h")
    note = OptionalColumn(str, "Note")


class TubeLoad(ByLoadCase, InPlan):
    """The load on one tube, positive in tension, at the instant with the most stressed tube."""

    radius = Column(float, "Radius", "mm")
    copies = Column(int, "Copies")
    pass_ = OptionalColumn(str, "Pass")
    load = Column(float, "Tube load", "N")
    stress = Column(float, "Axial stress", "MPa")
    bending_stress = Column(float, "Bending stress", "MPa")
    buckling_utilisation = OptionalColumn(float, "Buckling utilisation")
    buckling_margin = OptionalColumn(float, "Buckling margin")


class DeflectionPoint(ByLoadCase):
    """The axial displacement at mid-thickness, at one radius."""

    radius = Column(float, "Radius", "mm")
    deflection = Column(float, "Deflection", "mm")


class TransientInstant(ByLoadCase):
    """One solved instant of a transient. It is `listed` if it is among the load case's times."""

    time = Column(float, "Time", "h")
    temperature_min = Column(float, "Temperature, lowest", "°C")
    temperature_max = Column(float, "Temperature, highest", "°C")
    deflection = Column(float, "Deflection", "mm")
    p_q_max = Column(float, "P+Q", "MPa")
    peak_max = Column(float, "Peak at a hole", "MPa")
    listed = OptionalColumn(bool, "Listed")  # a folder of format 1 has only the listed ones


class LineEnds(Row):
    """The two ends of a straight line. z is from the corroded tube-side face."""

    start_x = Column(float, "From x", "mm")
    start_y = Column(float, "From y", "mm")
    start_z = Column(float, "From z", "mm")
    end_x = Column(float, "To x", "mm")
    end_y = Column(float, "To y", "mm")
    end_z = Column(float, "To z", "mm")


class ClassificationLine(ByModel, LineEnds):
    """The first place of a stress classification line, and how many places it has."""

    line = Column(str, "Line")
    part = Column(str, "Part")
    places = Column(int, "Places")


class GoverningSection(ByLoadCase, AtPlace, LineEnds):
    """The ligament or line that governs a model, among the study's own load cases."""

    check = Column(str, "Check")
    time = OptionalColumn(float, "Time", "h")
    heated = Column(bool, "With a thermal load")


class GoverningStress(ByLoadCase):
    """One component of stress at one point of the governing section."""

    component = Column(str, "Component")
    distance = Column(float, "From A to B", "mm")
    total = OptionalColumn(float, "Total", "MPa")
    membrane = Column(float, "Membrane", "MPa")
    linearised = Column(float, "Membrane + bending", "MPa")


class LigamentTable(Table[Ligament], Ligament):
    """A table of `Ligament` rows."""


class LigamentLineTable(Table[LigamentLine], LigamentLine):
    """A table of `LigamentLine` rows."""


class RadialStationTable(Table[RadialStation], RadialStation):
    """A table of `RadialStation` rows."""


class LineTable(Table[LineStresses], LineStresses):
    """A table of `LineStresses` rows."""


class HotSpotTable(Table[HotSpotPeak], HotSpotPeak):
    """A table of `HotSpotPeak` rows."""


class TubeLoadTable(Table[TubeLoad], TubeLoad):
    """A table of `TubeLoad` rows."""


class DeflectionTable(Table[DeflectionPoint], DeflectionPoint):
    """A table of `DeflectionPoint` rows."""


class TransientTable(Table[TransientInstant], TransientInstant):
    """A table of `TransientInstant` rows."""


class ClassificationLineTable(Table[ClassificationLine], ClassificationLine):
    """A table of `ClassificationLine` rows."""


class GoverningSectionTable(Table[GoverningSection], GoverningSection):
    """A table of `GoverningSection` rows."""


class GoverningStressTable(Table[GoverningStress], GoverningStress):
    """A table of `GoverningStress` rows."""
