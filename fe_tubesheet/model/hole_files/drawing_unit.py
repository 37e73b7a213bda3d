"""Chooses the unit of a drawing, and refuses one that is not drawn at full size."""

from pathlib import Path

from ...errors import InputError
from ..perforation.pattern import Pattern
from .hole_list import MM_PER, fitting_unit


def choose_unit(
    path: Path,
    given: str | None,
    in_header: str | None,
    spacing: float,
    size: float,
    pattern: Pattern | None,
) -> tuple[str, list[str]]:
    """Returns the drawing's unit, and any warnings about it.

    `spacing` and `size` are those of its usual circles, as drawn. The pattern's pitch tests the
    header's unit, which is often a template's.
    """
    notes = []
    unit = given or in_header
    fitting = fitting_unit(spacing, pattern.pitch) if pattern else "mm"
    spacing_mm = spacing * MM_PER[unit or fitting]
    # Inches are 2.54 cm, so a guess must fit closely.
    largest_ratio = 2.0 if unit else 1.2
    if pattern and abs(size / spacing / (1 - pattern.efficiency) - 1) < 0.01:
        largest_ratio = 1.05  # the holes and the pitch are in proportion, so any misfit is a scale
    if pattern and not given and not 1 / largest_ratio < spacing_mm / pattern.pitch < largest_ratio:
        stated = f'gives its unit as "{unit}"' if unit else "gives no unit"
        raise InputError(
            f"{path}: {stated}, and its circles are {spacing:.5g} units apart, where "
            f"pattern.pitch is {pattern.pitch:g} mm. Give the true one as drilling.unit, and "
            "draw the layout at full size."
        )
    if unit is None:
        notes.append(
            f'The drawing gives no unit. It was read in "{fitting}", which puts its holes '
            f"{spacing_mm:.5g} mm apart. Give drilling.unit to confirm or change that."
        )
    elif in_header not in (None, unit):
        notes.append(
            f'The drawing gives its unit as "{in_header}", and was read in "{unit}", '
            "as drilling.unit asks."
        )
    return unit or fitting, notes
