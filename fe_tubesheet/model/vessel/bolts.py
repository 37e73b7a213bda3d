"""The bolts of a gasketed side, and the root area of their thread. Units are mm and MPa."""

import math
import re
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from ..input.omitted import absent, left_open
from ..input.table import ConflictError, Table
from ..input.units import Area, Count, Strength, convert
from ..input.units.quantity import INCH

# The coarse pitch of ISO 261, by diameter. It is 6 from M64.
METRIC_PITCHES = {10: 1.5, 12: 1.75, 14: 2, 16: 2, 18: 2.5, 20: 2.5, 22: 2.5, 24: 3, 27: 3, 30: 3.5}
METRIC_PITCHES |= {33: 3.5, 36: 4, 39: 4, 42: 4.5, 45: 4.5, 48: 5, 52: 5, 56: 5.5, 60: 5.5}
# Threads to the inch, by the diameter in sixteenths. Flange bolts have 8 from 1 in.
INCH_THREADS = {6: 16, 8: 13, 9: 12, 10: 11, 12: 10, 14: 9}
_METRIC = re.compile(r"m ?(\d{1,3})(?: ?[x×] ?(\d(?:\.\d+)?))?")
_IN_INCHES = re.compile(r'.*(in|inch|inches|"|″)')
_NO_SIZE = 'must be a thread such as "M24", "M36x3" or "1 1/8 in". For another, give root_area'


def thread_root_area(size: str) -> float:
    """Returns the area at the root of one bolt's thread, which is less than its stress area.

    >>> [round(thread_root_area(size)) for size in ("M24", "M30x3", "3/4 in")]
    [324, 544, 195]
    """
    text = size.strip().lower()
    if match := _METRIC.fullmatch(text):
        diameter = int(match[1])
        pitch = float(match[2] or METRIC_PITCHES.get(diameter, 6 if diameter >= 64 else 0))
        if 0 < pitch < diameter / 4:
            return math.pi / 4 * (diameter - 1.2269 * pitch) ** 2  # ISO's minor diameter
    elif _IN_INCHES.fullmatch(text):
        inches = convert(text, "a length", "mm") / INCH
        threads = 8 if 0.999 < inches < 10 else INCH_THREADS.get(round(16 * inches))
        if threads and math.isclose(16 * inches, round(16 * inches), abs_tol=0.01):
            return math.pi / 4 * (INCH * (inches - 1.3 / threads)) ** 2
    raise ValueError(_NO_SIZE)


def _require_thread(size: str) -> str:
    thread_root_area(size)
    return size


class Bolts(Table):
    """The bolts of a flange.

    Attributes:
        count: Number of bolts.
        size: The thread, such as "M24", "M36x3" or "1 1/8 in".
        root_area: Area of one bolt at the root of its thread [mm²].
        design_stress: Allowable stress at the design temperature, Sb [MPa].
        design_stress_cold: Allowable stress at ambient temperature, Sa [MPa].
    """

    count: Annotated[Count, Field(le=1000)]
    size: Annotated[str, Field(max_length=40), AfterValidator(_require_thread)] | None = left_open(
        "The study is refused, unless it gives root_area."
    )
    root_area: Annotated[Area, Field(gt=0)] | None = absent("It is that of the standard thread.")
    design_stress: Strength
    design_stress_cold: Strength | None = left_open(
        "Sa is taken as design_stress, which it may exceed, so the checks at bolt-up are open."
    )

    @model_validator(mode="after")
    def _check_root_area(self) -> Self:
        if not (self.size or self.root_area):
            raise ConflictError("bolts.size or bolts.root_area must be given")
        standard = thread_root_area(self.size) if self.size else None
        if standard and self.root_area and not math.isclose(self.root_area, standard, rel_tol=0.15):
            raise ConflictError(
                f"bolts.root_area is {self.root_area:g} mm², and that of one {self.size} bolt is "
                f"{standard:.0f} mm²"
            )
        return self

    @property
    def area(self) -> float:
        """The total root area of the bolts, Ab [mm²]."""
        return self.count * (self.root_area or thread_root_area(self.size or ""))

    @property
    def cold_stress(self) -> float:
        """The allowable stress at bolt-up, Sa, which is never taken as less than Sb [MPa]."""
        return max(self.design_stress_cold or 0.0, self.design_stress)


class SizedBolts(Bolts):
    """Bolts with the area that the study's load cases require. A study file cannot give this."""

    required_area: float  # Am [mm²]

    @property
    def design_load(self) -> float:
        """The design bolt load, W = (Am + Ab) Sa/2, by ASME VIII-1, Appendix 2 [N]."""
        return (self.required_area + self.area) * self.cold_stress / 2
