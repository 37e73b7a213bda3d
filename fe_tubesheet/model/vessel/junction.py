"""The shape of the metal where a cylinder meets the plate: fillets, a hub and a relief groove.

A point is (radius, height), with the height measured from the plate's face along the cylinder.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..input.omitted import absent
from ..input.table import Table
from ..input.units import Length, VesselWall

Point = tuple[float, float]
QUARTER = math.pi / 2


class Hub(Table):
    """The wall is `thickness` thick at the face, and tapers outside to its own over `length`."""

    thickness: VesselWall
    length: Length


class ReliefGroove(Table):
    """In the face, with the bore as its outer wall. By default it is a half circle."""

    radius: Length
    depth: Length | None = absent("It is no deeper than its radius.")
    width: Length | None = absent("It has no flat floor.")

    @property
    def full_depth(self) -> float:
        return self.depth or self.radius

    @property
    def full_width(self) -> float:
        return self.width or 2 * self.radius

    def corroded(self, of_bore: float, of_face: float) -> "ReliefGroove":
        """Its floor and its inner wall lose what the face does, so it is as deep as it was."""
        return ReliefGroove(
            radius=self.radius + min(of_bore, of_face),
            depth=self.full_depth,
            width=self.full_width + of_bore + of_face,
        )


@dataclass(frozen=True)
class Arc:
    """Anticlockwise from the angle `start` to `end`, with the metal outside it."""

    centre: Point
    radius: float
    start: float
    end: float

    def at(self, angle: float) -> Point:
        radius, height = self.centre
        return radius + self.radius * math.cos(angle), height + self.radius * math.sin(angle)

    @property
    def first(self) -> Point:
        return self.at(self.start)

    @property
    def last(self) -> Point:
        return self.at(self.end)

    def points(self, count: int) -> list[Point]:
        return [self.at(angle) for angle in np.linspace(self.start, self.end, count)]


@dataclass(frozen=True)
class Junction:
    """A radius of 0 is a sharp corner."""

    bore: float
    outside: float  # the radius of the plain wall
    fillet: float = 0.0
    outer_fillet: float = 0.0
    hub: Hub | None = None
    groove: ReliefGroove | None = None

    @property
    def inner_arcs(self) -> list[Arc]:
        """From the face to the bore."""
        if self.fillet:
            return [Arc((self.bore - self.fillet, self.fillet), self.fillet, -QUARTER, 0)]
        if self.groove is None:
            return []
        radius, height = self.groove.radius, self.inner_rise
        lip = -2 * QUARTER + math.asin(max(height, 0) / radius)
        return [
            Arc((self.bore - self.groove.full_width + radius, height), radius, lip, -QUARTER),
            Arc((self.bore - radius, height), radius, -QUARTER, 0),
        ]

    @property
    def inner_toe(self) -> float:
        """The radius at which the flat face ends."""
        return self.inner_arcs[0].first[0] if self.inner_arcs else self.bore

    @property
    def inner_rise(self) -> float:
        """The height at which the straight bore starts. In a deep groove it is below the face."""
        return self.groove.radius - self.groove.full_depth if self.groove else self.fillet

    @property
    def foot(self) -> float:
        """The radius at which the wall's outside would meet the face, with no fillet."""
        return self.bore + self.hub.thickness if self.hub else self.outside

    @property
    def outer_arc(self) -> Arc | None:
        """From the wall or its hub to the face."""
        if not self.outer_fillet:
            return None
        taper = math.atan2(self.foot - self.outside, self.hub.length) if self.hub else 0.0
        toe = self.foot + self.outer_fillet * math.tan((QUARTER - taper) / 2)
        return Arc((toe, self.outer_fillet), self.outer_fillet, taper - 2 * QUARTER, -QUARTER)

    @property
    def outer_toe(self) -> float:
        """The radius at which the flat face starts again."""
        return self.outer_arc.last[0] if self.outer_arc else self.foot

    @property
    def outer_rise(self) -> float:
        return self.outer_arc.first[1] if self.outer_arc else 0.0

    @property
    def arcs(self) -> list[Arc]:
        return self.inner_arcs + ([self.outer_arc] if self.outer_arc else [])

    @property
    def rise(self) -> float:
        """The height of the farther toe. The plate's metal reaches that far."""
        return max(self.inner_rise, self.outer_rise, 0.0)

    @property
    def height(self) -> float:
        """At which the plain wall starts."""
        return max(self.rise, self.hub.length if self.hub else 0.0)

    def wall_at(self, height: float) -> tuple[float, float]:
        """The radii between which there is metal, at or beyond the face."""
        inner, outer = self.bore, self.outside
        if height < self.inner_rise:
            arc = self.inner_arcs[-1]
            inner = arc.centre[0] + _other_side(arc.radius, arc.centre[1] - height)
        if (outer_arc := self.outer_arc) and height < self.outer_rise:
            radius = outer_arc.radius
            outer = outer_arc.centre[0] - _other_side(radius, radius - height)
        elif self.hub and height < self.hub.length:
            outer = self.foot + (self.outside - self.foot) * height / self.hub.length
        return inner, outer

    def depth_at(self, radius: float) -> float:
        """Of the relief groove, below the face."""
        if self.groove is None or not self.inner_toe < radius < self.bore:
            return 0.0
        first, last = (arc.centre[0] for arc in self.inner_arcs)
        aside = max(first - radius, radius - last, 0.0)
        return max(_other_side(self.groove.radius, aside) - self.inner_rise, 0.0)

    def is_wetted(self, radius: np.ndarray, height: np.ndarray, slack: float) -> np.ndarray:
        """Whether points of the metal lie on the inner fillet or the relief groove."""
        if not self.inner_arcs:
            return np.zeros(len(radius), dtype=bool)
        # Either is a set distance from the strip that rises from between its arcs' centres.
        first, last = self.inner_arcs[0], self.inner_arcs[-1]
        aside = radius - radius.clip(first.centre[0], max(last.centre[0], first.centre[0]))
        distance = np.hypot(aside, np.minimum(height - self.inner_rise, 0))
        below = (height < self.inner_rise + slack) | ((aside < 0) & (height < slack))
        return (abs(distance - last.radius) < slack) & below

    @property
    def wetted_area(self) -> float:
        """What the fillet or the groove adds to the fluid's section, on one side of the axis."""
        if self.groove is None:
            return -(1 - math.pi / 4) * self.fillet**2
        radius, depth = self.groove.radius, self.groove.full_depth
        floor = (self.groove.full_width - 2 * radius) * depth
        outer_half = radius * depth - (1 - math.pi / 4) * radius**2
        if depth >= radius:
            return floor + 2 * outer_half
        angle = math.acos(self.inner_rise / radius)
        return floor + outer_half + radius**2 * (2 * angle - math.sin(2 * angle)) / 4


def _other_side(hypotenuse: float, side: float) -> float:
    return math.sqrt(max(hypotenuse**2 - side**2, 0.0))
