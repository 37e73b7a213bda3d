"""The main results of every kind of study, which results.csv holds.

One table has the columns of all kinds. A row has None in those of another kind or model.
"""

from .shared import Balanced, ByLoadCase, ByPattern, InPlan
from .table import Column, ErrorColumn, OptionalColumn, Row, Table


class _Common(ByLoadCase, ByPattern, Balanced):
    """Columns that several kinds of study have."""

    holes = Column(int, "Holes")
    dofs = Column(int, "Unknowns")
    solidity = Column(float, "Solidity")
    e_ratio = Column(float, "E*/E")
    e_ratio_error = ErrorColumn(e_ratio)
    nu_eff = Column(float, "ν*")
    nu_eff_error = ErrorColumn(nu_eff)
    ez_ratio = OptionalColumn(float, "Ez*/E")
    ez_ratio_error = ErrorColumn(ez_ratio)
    gz_ratio = OptionalColumn(float, "Gz*/G")
    gz_ratio_error = ErrorColumn(gz_ratio)
    deflection = Column(float, "Deflection", "mm")
    deflection_error = ErrorColumn(deflection)
    shear_stress = OptionalColumn(float, "Shear", "MPa")
    shear_stress_error = ErrorColumn(shear_stress)
    tube_push = Column(float, "Stress that would buckle a tube", "MPa")
    tube_push_error = ErrorColumn(tube_push)
    utilisation = OptionalColumn(float, "Utilisation")
    governing_check = OptionalColumn(str, "Governed by")
    required_thickness = OptionalColumn(float, "Required thickness", "mm")


class _Meshed(Row):
    """Columns of a tubesheet's finite-element models. Stresses are in the perforated zone."""

    symmetry = OptionalColumn(str, "Symmetry")
    constants = OptionalColumn(str, "From")
    intensity = Column(str, "Stress intensity")
    through_thickness_bending = Column(bool, "Bending of the stress along a line")
    time = OptionalColumn(float, "Time", "h")
    deflection_from_bore = Column(float, "Deflection from bore", "mm")
    deflection_from_bore_error = ErrorColumn(deflection_from_bore)
    pm = Column(float, "Pm, centre", "MPa")
    pm_error = ErrorColumn(pm)
    pm_pb = Column(float, "Pm+Pb, centre", "MPa")
    pm_pb_error = ErrorColumn(pm_pb)
    pm_pb_modified = OptionalColumn(float, "Pm+Pb, modified rule", "MPa")
    pm_pb_modified_error = ErrorColumn(pm_pb_modified)
    pm_max = Column(float, "Pm, largest", "MPa")
    pm_max_error = ErrorColumn(pm_max)
    pm_max_x = Column(float, "x of the largest Pm", "mm")
    pm_max_y = Column(float, "y of the largest Pm", "mm")
    pm_pb_max = Column(float, "Pm+Pb, largest", "MPa")
    pm_pb_max_error = ErrorColumn(pm_pb_max)
    pm_pb_max_x = Column(float, "x of the largest Pm+Pb", "mm")
    pm_pb_max_y = Column(float, "y of the largest Pm+Pb", "mm")
    p_q_max = Column(float, "P+Q, largest", "MPa")
    p_q_max_error = ErrorColumn(p_q_max)
    p_q_range_max = Column(float, "Range of P+Q, largest", "MPa")
    peak_max = Column(float, "Peak at a hole", "MPa")
    peak_max_error = ErrorColumn(peak_max)
    governing_ligament = OptionalColumn(int, "Governing ligament")
    governing_place = Column(str, "Governing place")
    tube_load_max = OptionalColumn(float, "Tube load, highest", "N")
    tube_load_min = OptionalColumn(float, "Tube load, lowest", "N")
    buckling_margin = OptionalColumn(float, "Buckling margin")


class _ByRule(Row):
    """Columns of a tubesheet's code rules. Each rule fills only some of them."""

    bending_stress = OptionalColumn(float, "Bending", "MPa")
    softened_bending_stress = OptionalColumn(float, "Bending, with a yielded junction", "MPa")
    allowed_pressure = OptionalColumn(float, "Allowed pressure, both sides scaled", "MPa")
    allowed_tube_side_pressure = OptionalColumn(float, "Tube side, shell side held", "MPa")
    allowed_shell_side_pressure = OptionalColumn(float, "Shell side, tube side held", "MPa")
    unchecked = OptionalColumn(str, "Not checked")
    utilisation_note = OptionalColumn(str, "Note")
    effective_diameter = OptionalColumn(float, "d*", "mm")
    effective_pitch = OptionalColumn(float, "p*", "mm")
    effective_efficiency = OptionalColumn(float, "μ*")
    effective_pressure = OptionalColumn(float, "Effective pressure", "MPa")
    e_ratio_cell = OptionalColumn(float, "Cell E*/E")
    nu_eff_cell = OptionalColumn(float, "Cell ν*")
    xa = OptionalColumn(float, "Xa")
    moment_rim = OptionalColumn(float, "Moment on the rim", "N mm/mm")
    moment_edge = OptionalColumn(float, "Moment at the edge", "N mm/mm")
    moment_centre = OptionalColumn(float, "Moment at the centre", "N mm/mm")
    bending_thickness = OptionalColumn(float, "Thickness for bending", "mm")
    shear_thickness = OptionalColumn(float, "Thickness for shear", "mm")
    channel_stress = OptionalColumn(float, "Channel stress", "MPa")
    shell_stress = OptionalColumn(float, "Shell stress", "MPa")
    shell_membrane_stress = OptionalColumn(float, "Shell membrane stress", "MPa")
    tube_stress_max = OptionalColumn(float, "Tube stress, highest", "MPa")
    tube_stress_min = OptionalColumn(float, "Tube stress, lowest", "MPa")
    joint_load = OptionalColumn(float, "Joint load", "N")
    gasket_basic_width = OptionalColumn(float, "Basic gasket width", "mm")
    gasket_effective_width = OptionalColumn(float, "Effective gasket width", "mm")
    bolt_load_assembly = OptionalColumn(float, "Bolt load, assembly", "N")
    end_force = OptionalColumn(float, "End force of the pressure", "N")
    gasket_force = OptionalColumn(float, "Gasket force", "N")
    bolt_load_operating = OptionalColumn(float, "Bolt load, operation", "N")
    thickness_flange = OptionalColumn(float, "Thickness at the flange", "mm")
    thickness_bundle = OptionalColumn(float, "Thickness in the bundle", "mm")
    thickness_outside = OptionalColumn(float, "Thickness outside the bundle", "mm")


class _Cell(Row):
    """Columns of a `cell` study. Stiffnesses are relative to the undrilled plate's along x."""

    state = Column(str, "State")
    g_ratio = Column(float, "G*/G")
    g_ratio_error = ErrorColumn(g_ratio)
    e_ratio_y = Column(float, "E*/E along y")
    e_ratio_y_error = ErrorColumn(e_ratio_y)
    gz_ratio_y = Column(float, "Gz*/G along y")
    gz_ratio_y_error = ErrorColumn(gz_ratio_y)
    e_ratio_diagonal = Column(float, "E*/E at 45°")
    e_ratio_diagonal_error = ErrorColumn(e_ratio_diagonal)
    nu_eff_diagonal = Column(float, "ν* at 45°")
    nu_eff_diagonal_error = ErrorColumn(nu_eff_diagonal)
    g_ratio_diagonal = Column(float, "G*/G at 45°")
    g_ratio_diagonal_error = ErrorColumn(g_ratio_diagonal)
    e_ratio_kasahara = OptionalColumn(float, "E*/E, eq. 3")
    nu_eff_kasahara = OptionalColumn(float, "ν*, eq. 4")
    scf_pitch_line = Column(float, "Hoop stress on the pitch line, 1:1")
    scf_pitch_line_error = ErrorColumn(scf_pitch_line)
    scf_equibiaxial = Column(float, "Peak, 1:1")
    scf_equibiaxial_error = ErrorColumn(scf_equibiaxial)
    k_uniaxial = OptionalColumn(float, "K, 1:0")
    k_shear = OptionalColumn(float, "K, 1:-1")
    c11 = Column(float, "C11/C")
    c22 = Column(float, "C22/C")
    c12 = Column(float, "C12/C")
    c66 = Column(float, "C66/C")
    c16 = Column(float, "C16/C")
    c26 = Column(float, "C26/C")


class _Bending(Row):
    """Columns of a cell in bending and of a `bend_test` study, with Soler and Hill's formula."""

    thickness_to_pitch = Column(float, "t/P")
    d_ratio = Column(float, "D*/D")
    d_ratio_error = ErrorColumn(d_ratio)
    d_ratio_y = Column(float, "D*/D along y")
    d_ratio_y_error = ErrorColumn(d_ratio_y)
    d11 = Column(float, "D11/D")
    d22 = Column(float, "D22/D")
    d12 = Column(float, "D12/D")
    d66 = Column(float, "D66/D")
    d16 = Column(float, "D16/D")
    d26 = Column(float, "D26/D")
    phi = Column(float, "φ")
    lambda_ = Column(float, "λ")
    d_ratio_soler_hill = Column(float, "Formula")
    d_ratio_soler_hill_thin = Column(float, "Formula, very thin")
    d_ratio_soler_hill_thick = Column(float, "Formula, very thick")
    laned = Column(bool, "Laned")
    pitch = Column(float, "Pitch", "mm")
    span = Column(float, "Span", "mm")
    deflection_undrilled = Column(float, "Deflection, undrilled", "mm")
    deflection_ratio = Column(float, "Deflection ratio")
    deflection_ratio_error = ErrorColumn(deflection_ratio)
    gap = Column(float, "Gap")
    gap_anticlastic = Column(float, "Anticlastic")


class _Inelastic(InPlan):
    """Columns of an `inelastic_cell` and of a `cyclic_plate` study."""

    esr = Column(float, "Effective stress ratio")
    esr_source = Column(str, "From")
    esr_elastic = Column(float, "γ*/γ")
    esr_elastic_error = ErrorColumn(esr_elastic)
    esr_yield = OptionalColumn(float, "σp*/σp")
    esr_yield_error = ErrorColumn(esr_yield)
    esr_hardening = OptionalColumn(float, "H*/H, K*/K")
    esr_hardening_error = ErrorColumn(esr_hardening)
    esr_creep = OptionalColumn(float, "B/B*")
    esr_creep_error = ErrorColumn(esr_creep)
    esr_kasahara = Column(float, "Equation 9")
    esr_spread = Column(float, "Spread")
    yield_stress_eff = OptionalColumn(float, "σp*", "MPa")
    plastic_modulus_eff = OptionalColumn(float, "H*", "MPa")
    coefficient_eff = OptionalColumn(float, "K*", "MPa")
    creep_b_eff = OptionalColumn(float, "B*, in MPa and h")
    creep_coefficient_eff = OptionalColumn(float, "Norton's coefficient, in MPa and h")
    strain_range = Column(float, "Strain range")
    strain_range_error = ErrorColumn(strain_range)
    stress_range = Column(float, "Stress range", "MPa")
    strain_range_difference = OptionalColumn(float, "Difference")
    seconds = Column(float, "Seconds")
    time_saved = OptionalColumn(float, "Time saved")


class _Strip(Row):
    """Columns of a `condenser_strip` study. Each value is the largest along the strip."""

    edge_deflection = Column(float, "Deflection at the edge", "mm")
    moment = Column(float, "Moment", "N mm/mm")
    ligament_stress = Column(float, "Ligament stress", "MPa")
    ligament_stress_error = ErrorColumn(ligament_stress)
    ligament_stress_x = Column(float, "x of the largest ligament stress", "mm")
    governing_zone = Column(str, "In zone")
    tube_load = Column(float, "Tube load", "N")
    tube_load_error = ErrorColumn(tube_load)
    tube_load_x = Column(float, "x of the largest tube load", "mm")
    tube_stress = Column(float, "Tube stress", "MPa")


class DoubleStresses(Row):
    """The sizes of a double tubesheet's stresses: at one radius, or the largest along it."""

    sheet1_stress = Column(float, "Sheet stress", "MPa")
    sheet2_stress = OptionalColumn(float, "Sheet stress", "MPa")
    tube_shear_stress = Column(float, "Tube shear", "MPa")
    tube_shear_stress_error = ErrorColumn(tube_shear_stress)
    tube_bending_stress = Column(float, "Tube bending", "MPa")
    tube_bending_stress_error = ErrorColumn(tube_bending_stress)
    tube_axial_stress = Column(float, "Tube axial", "MPa")
    tube_stress_intensity = Column(float, "Tube stress intensity", "MPa")
    tube_stress_intensity_error = ErrorColumn(tube_stress_intensity)


class _Double(DoubleStresses):
    """Columns of a `double_tubesheet` study. Equation 1 is Soler's."""

    sheet1_rim_bending_stress = Column(float, "Sheet 1, rim bending", "MPa")
    sheet1_rim_bending_stress_error = ErrorColumn(sheet1_rim_bending_stress)
    sheet1_centre_radial_stress = Column(float, "Sheet 1, centre radial", "MPa")
    sheet1_centre_radial_stress_error = ErrorColumn(sheet1_centre_radial_stress)
    sheet1_ligament_stress = Column(float, "Ligament, sheet 1", "MPa")
    sheet1_ligament_stress_error = ErrorColumn(sheet1_ligament_stress)
    sheet1_shear_stress = Column(float, "Sheet 1, shear", "MPa")
    sheet1_shear_stress_error = ErrorColumn(sheet1_shear_stress)
    sheet1_deflection = Column(float, "Sheet 1, deflection", "mm")
    sheet1_rim_moment = Column(float, "Sheet 1, rim moment", "N mm/mm")
    sheet1_rim_shear = Column(float, "Sheet 1, rim shear", "N/mm")
    sheet2_rim_bending_stress = OptionalColumn(float, "Sheet 2, rim bending", "MPa")
    sheet2_centre_radial_stress = OptionalColumn(float, "Sheet 2, centre radial", "MPa")
    sheet2_ligament_stress = OptionalColumn(float, "Ligament, sheet 2", "MPa")
    sheet2_ligament_stress_error = ErrorColumn(sheet2_ligament_stress)
    sheet2_shear_stress = OptionalColumn(float, "Sheet 2, shear", "MPa")
    sheet2_shear_stress_error = ErrorColumn(sheet2_shear_stress)
    sheet2_deflection = OptionalColumn(float, "Sheet 2, deflection", "mm")
    sheet2_rim_moment = OptionalColumn(float, "Sheet 2, rim moment", "N mm/mm")
    sheet2_rim_shear = OptionalColumn(float, "Sheet 2, rim shear", "N/mm")
    single_sheet_rim_bending_stress = Column(float, "Rim bending, one sheet alone", "MPa")
    tube_shear_force = OptionalColumn(float, "Tube shear force", "N")
    tube_moment = OptionalColumn(float, "Tube moment", "N mm")
    tube_bending_stress_eq1 = OptionalColumn(float, "Tube bending by eq. 1", "MPa")
    tube_moment_eq1 = OptionalColumn(float, "Tube moment by eq. 1", "N mm")
    gap_eq1 = OptionalColumn(float, "Gap by eq. 1", "mm")
    smallest_gap = OptionalColumn(float, "Smallest gap", "mm")
    governing_radius = Column(float, "Governing radius", "mm")


class Result(_Common, _Meshed, _ByRule, _Cell, _Bending, _Inelastic, _Strip, _Double):
    """The main results of one model in one load case or state, at one point of a sweep."""


class ResultTable(Table[Result], Result):
    """A table of `Result` rows."""
