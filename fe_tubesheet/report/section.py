"""Another program's linearised sections, as text."""

from collections.abc import Sequence

from ..foreign.section import Section
from ..stress.tensor import COMPONENTS
from .blocks import number


def as_text(sections: Sequence[Section]) -> str:
    return "\n\n".join(map(_one, sections))


def _one(section: Section) -> str:
    def rounded(value: float) -> str:
        return number(value if abs(value) > 1e-9 * section.peak else 0.0, 5)

    parts = {
        "membrane": section.membrane,
        "bending, start": section.bending_start,
        "bending, end": section.bending_end,
    }
    bent = "has a" if section.through_thickness_bending else "has no"
    lines = [
        f"Pm     {rounded(section.pm)}",
        f"Pm+Pb  {rounded(section.pm_pb)}  (start {rounded(section.pm_pb_start)}, "
        f"end {rounded(section.pm_pb_end)})",
        f"Peak   {rounded(section.peak)}",
        " " * 14 + "".join(f"{name:>13}" for name in COMPONENTS),
        *(
            f"{name:<14}" + "".join(f"{rounded(value):>13}" for value in tensor.values())
            for name, tensor in parts.items()
        ),
        f"By {section.intensity.title()}, "
        f"over a length of {number(section.length, 5)}. x runs along the section, "
        f"and the stress on its planes {bent} bending part.",
    ]
    return "\n".join(lines + section.notes)
