"""Picks the reader for a file, and linearises its sections."""

import math
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Literal

from ..errors import InputError
from ..model.options import Intensity, Linearisation
from .field import StressField
from .path import linearise_table
from .section import Section


def linearize(
    file: str | os.PathLike[str],
    *,
    lines: Sequence[Sequence[float]] = (),
    planes: Sequence[Sequence[float]] = (),
    axisymmetric: bool = False,
    intensity: Intensity = "tresca",
    through_thickness_bending: bool = False,
    order: str | None = None,
    field: str | None = None,
    step: int | None = None,
    columns: str | None = None,
    along: Literal["x", "y", "z"] | None = None,
) -> list[Section]:
    """A path table's one section; or a VTU or .frd file's, on each line and then each plane.

    A line is the coordinates of its two ends. A plane is those of a corner, of the corner across
    the thickness from it, and of the one across the width.
    """
    path, options = (
        Path(file),
        Linearisation(intensity=intensity, through_thickness_bending=through_thickness_bending),
    )
    if path.suffix.lower() not in (".vtu", ".frd"):
        if lines or planes:
            raise InputError(
                f"{path} is read as a path table. --line and --plane are for a .vtu or a .frd file."
            )
        return [linearise_table(path, options, axisymmetric, order, columns, along)]
    if not (lines or planes):
        raise InputError(f"{path} is a field. Say where to cut it, with --line or --plane.")
    for name, given, counts in (("line", lines, (4, 6)), ("plane", planes, (9,))):
        if any(len(each) not in counts or not all(map(math.isfinite, each)) for each in given):
            raise InputError(
                f"--{name} takes {' or '.join(map(str, counts))} finite numbers: "
                "its points' coordinates."
            )
    stress = StressField(path, field, order, step)
    return [stress.section(each, options, axisymmetric) for each in (*lines, *planes)]
