"""Another program's linearised sections, as text."""

from collections.abc import Sequence

from ...foreign.section import LinearisedSection
from ...stress.tensor import COMPONENTS
from ..report_parts import number


def as_text(sections: Sequence[LinearisedSection]) -> str:
    """Returns each section's stress intensities and components, as text for the terminal."""
    return "\n\n".join(map(_one, sections))


def _direction(axis: Sequence[float]) -> str:
    largest = max(range(3), key=lambda k: abs(axis[k]))
    if abs(axis[largest]) > 1 - 1e-9:
        return ("-" if axis[largest] < 0 else "") + "XYZ"[largest]
    return "(" + ", ".join(f"{round(value, 3) + 0.0:g}" for value in axis) + ")"


def _one(section: LinearisedSection) -> str:
    def rounded(value: float) -> str:
        return number(value if abs(value) > 1e-7 * section.peak else 0.0, 5)

    unit = f" {section.stress_unit}" if section.stress_unit else ""
    parts = {
        "membrane": section.membrane,
        "bending, start": section.bending_start,
        "bending, end": section.bending_end,
        "peak, start": section.peak_start,
        "peak, end": section.peak_end,
    }
    length = ""
    if section.length is not None:
        length = f", over a length of {number(section.length, 5)} {section.length_unit or ''}"
    bent = "has a" if section.through_thickness_bending else "has no"
    x, y, z = map(_direction, section.axes)
    lines = [
        f"Pm     {rounded(section.pm)}{unit}",
        f"Pm+Pb  {rounded(section.pm_pb)}{unit}  (start {rounded(section.pm_pb_start)}, "
        f"end {rounded(section.pm_pb_end)})",
        f"Peak   {rounded(section.peak)}{unit}  (the largest total stress)",
        f"F      {rounded(section.f)}{unit}  (total less linearised, at the worse end)",
        f"{section.stress_unit or '':<14}" + "".join(f"{name:>13}" for name in COMPONENTS),
        *(
            f"{name:<14}" + "".join(f"{rounded(value):>13}" for value in tensor.values())
            for name, tensor in parts.items()
        ),
        f"By {section.intensity.title()}{length.rstrip()}. x runs along the section, "
        f"and the stress on its planes {bent} bending part.",
        f"The section's x, y and z are the file's {x}, {y} and {z}.",
    ]
    units = {"stress": section.stress_unit}
    if section.length is not None:
        units["length"] = section.length_unit
    if unstated := [name for name, stated in units.items() if stated is None]:
        lines.append(
            f"The file states no unit of {' or '.join(unstated)}, so the result is in the "
            "file's own. --file-units names them."
        )
    return "\n".join(lines + section.notes)
