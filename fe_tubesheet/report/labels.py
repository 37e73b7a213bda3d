"""A study's keys and choices, in the trade's words."""

from collections.abc import Sequence

from .names import MODEL_NAMES

# By a key's last part, or by its last two. Any other key is shown as it is spelt, without its _.
LABELS = {
    "assembly_temperature": "Assembly temperature",
    "configuration": "UHX configuration",
    "exchanger": "Type of exchanger",
    "support.at": "Support",
    "mesh.refinement": "Mesh refinement",
    "pattern.layout": "Tube layout",
    "pitch": "Tube pitch",
    "ligament_efficiency": "Ligament efficiency, h/P",
    "pattern.angle": "Angle between rows",
    "omit": "Places left undrilled",
    "pattern.repeat": "Places in one repeat",
    "outer_diameter": "Outside diameter",
    "inner_diameter": "Inside diameter",
    "plate.thickness": "Thickness, before corrosion",
    "channel.thickness": "Wall thickness",
    "shell.thickness": "Wall thickness",
    "wall": "Wall thickness",
    "hole_circle_diameter": "Circle through the outermost tube centres",
    "corrosion": "Corrosion allowance",
    "corrosion_tube_side": "Corrosion allowance, tube side",
    "corrosion_shell_side": "Corrosion allowance, shell side",
    "groove_depth": "Pass groove's depth below the corrosion allowance",
    "untubed_area": "Untubed lanes' area",
    "drilling.centre": "On the axis",
    "drilling.origin": "Axis, in the list's coordinates",
    "between_centres": "Between the tube centres",
    "contains": "Point in the pass",
    "youngs_modulus": "Modulus of elasticity, E",
    "poissons_ratio": "Poisson's ratio, ν",
    "design_stress": "Allowable stress, S",
    "design_stress_cold": "Allowable stress at bolt-up",
    "yield_stress": "Yield stress, Sy",
    "tensile_stress": "Tensile strength, Su",
    "expansion": "Mean coefficient of expansion",
    "conductivity": "Thermal conductivity",
    "strength_factor": "Kf of smooth surfaces",
    "environment_factor": "fE of the master curve",
    "weld_factor": "Kf of welds",
    "groove_factor": "Kf of a pass groove",
    "tubes.length": "Length between the tubesheets",
    "span": "Unsupported span",
    "span_factor": "End factor for buckling, k",
    "first_span": "Span to the first support",
    "credit_wall": "Wall counted in the finite-element models",
    "tema_type": "TEMA type",
    "bolts.count": "Number",
    "bolts.design_stress": "Allowable stress, Sb",
    "bolts.design_stress_cold": "Allowable stress at bolt-up, Sa",
    "expansion_joint.stiffness": "Stiffness, new",
    "stiffness_corroded": "Stiffness, corroded",
    "thermal_factor": "Factor for unequal growth, fT",
    "service_class": "Class",
    "tubes.count": "Number of tubes",
    "gasket_diameter": "Gasket's load diameter, G",
    "gasket_factor": "Gasket factor, m",
    "gasket_seating_stress": "Gasket's seating stress, y",
    "bolt_load": "Bolt load, W",
    "fillet_radius": "Inside fillet radius",
    "outer_fillet_radius": "Outside fillet radius",
    "end_thrust": "Far end closed",
    "weld_efficiency": "Joint efficiency of the girth welds",
    "buckling_chart": "Buckling chart, A and B",
    "compressive_allowable": "Allowable axial compression",
    "design.tube_side_pressure": "Design pressure, tube side",
    "design.shell_side_pressure": "Design pressure, shell side",
    "design.temperature": "Design temperature",
    "tube_side_vacuum": "Vacuum, tube side",
    "shell_side_vacuum": "Vacuum, shell side",
    "tube_side_pressure": "Tube-side pressure",
    "shell_side_pressure": "Shell-side pressure",
    "hole_pressure": "Pressure in the holes",
    "tube_temperature": "Mean tube metal temperature",
    "shell_temperature": "Mean shell metal temperature",
    "tube_side_temperature": "Tube-side fluid",
    "shell_side_temperature": "Shell-side fluid",
    "pass_temperatures": "Fluid in pass",
    "pass_tube_temperatures": "Tube metal in pass",
    "tube_face": "Tube-side face",
    "shell_face": "Shell-side face",
    "films.holes": "In the holes",
    "error_estimate": "Error estimate from a second mesh",
    "intensity": "Stress intensity",
    "junction_bending": "Bending at a junction counts as",
    "through_thickness_bending": "Bending of the stress along a line",
    "limit_pressure": "Limit analysis",
    "shakedown": "Shakedown analysis",
    "real_rings": "Rings of real holes",
    "limits.pm": "Pm, times S",
    "limits.pm_pb": "Pm+Pb, times S",
    "p_q_range": "Range of P+Q, times S",
    "range_by_yield": "Range of P+Q held to 2 Sy",
    "principal_sum": "Sum of the principal stresses, times S",
    "limits.peak": "Peak stress, times S",
    "test_pm": "Pm in a test, times Sy",
    "test_pm_pb": "Pm+Pb in a test, times Sy",
    "s_ps": "Limit on primary plus secondary stress",
    "e_ratio": "E*/E",
    "nu": "ν*",
    "ez_ratio": "Ez*/E",
    "gz_ratio": "Gz*/G",
    "d_ratio": "D*/D",
    "esr": "Effective stress ratio",
    "biaxiality": "Stress ratio and K",
}
HEADINGS = {
    "design": "Design conditions",
    "pattern": "Tube pattern",
    "plate": "Tubesheet",
    "drilling": "Drilling",
    "tubes": "Tubes",
    "channel": "Channel",
    "shell": "Shell",
    "rear": "Rear tubesheet, where it differs",
    "films": "Film coefficients",
    "effective": "Effective constants, as given",
    "analysis": "Analysis",
    "limits": "Stress limits",
    "uhx": "ASME UHX",
    "tema": "TEMA",
    "wudt": "WUDT-UC",
    "load_case": "Load cases",
    "cycle": "Cycles",
    "history": "History of load",
    "repeat": "Repeated stages",
    "lines": "Further classification lines",
    "waive": "Waivers",
    "sheet": "Tubesheets",
    "zone": "Zones",
}
CHOICES = MODEL_NAMES | {
    "u_tube": "U-tube",
    "fixed": "Fixed tubesheets",
    "floating": "Floating head, immersed",
    "floating_externally_sealed": "Floating head, externally sealed",
    "floating_internally_sealed": "Floating tubesheet, internally sealed",
    "triangular": "Triangular, 30°",
    "rotated_triangular": "Rotated triangular, 60°",
    "square": "Square, 90°",
    "rotated_square": "Rotated square, 45°",
    "tresca": "Tresca",
    "mises": "Von Mises",
    "auto": "The smallest sector",
}
# Keys whose values are the user's own text, which is shown as it was typed.
FREE_TEXT = {
    "name",
    "reason",
    "check",
    "states",
    "load_case",
    "file_notes",
    "file_doubts",
    "layers",
    "configuration",
    "service_class",
    "tema_type",
    "size",
}
FREE_TEXT |= {"tie_rod_marks", "unit"}
_NAMED_ENTRIES = ("load_case", "cycle", "zone", "passes", "lines")
NAMED_BY_USER = {"pass_temperatures", "pass_tube_temperatures"}

KeyPath = Sequence[str | int]


def spelt(key: str) -> str:
    """Returns a key with spaces for its underscores, and with a capital first letter."""
    words = key.replace("_", " ")
    return words[:1].upper() + words[1:]


def _is_key(part: str) -> bool:
    """Whether this part of a dotted key, in place of an entry's name, is a table of every entry."""
    return part in ("rear", "pattern", *NAMED_BY_USER)


def label(path: KeyPath, after: int = 0) -> str:
    """Returns a key's label, such as "Hub, thickness".

    The first `after` parts of the key are left out, because a heading shows them.
    """
    parts = []
    for number, part in enumerate(path):
        before = str(path[number - 1]) if number else ""
        if number < after:
            continue
        if isinstance(part, int):
            parts.append(str(part + 1))
        elif before in NAMED_BY_USER:
            parts[-1] += f" {part}"
        elif before in _NAMED_ENTRIES and number < len(path) - 1 and not _is_key(part):
            parts.append(part)  # a swept key picks an entry by the user's name for it
        else:
            text = LABELS.get(f"{before}.{part}") or LABELS.get(part) or spelt(part)
            is_symbol = text[:2] in ("Kf", "Pm", "E*", "Ez", "Gz", "UH", "Po")
            parts.append(text if not parts or is_symbol else text[:1].lower() + text[1:])
    return ", ".join(parts)


def key_label(key: str) -> str:
    """Returns a dotted key's label, such as "Tubesheet: thickness, before corrosion"."""
    first, *rest = path = key.split(".")
    if not rest or first not in HEADINGS:
        return label(path)
    text = label(path, 1)
    if text.startswith(f"{rest[0]},"):  # it starts with the user's name
        return f"{HEADINGS[first]}: {text}"
    return f"{HEADINGS[first]}: {text[:1].lower()}{text[1:]}"
