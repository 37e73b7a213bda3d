"""The shape of the metal where a cylinder meets the plate: fillets, a hub and a relief groove.

A point is (radius, height) in mm, with the height measured from the plate's face along the
cylinder.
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
    """A thickening of a cylinder's wall at the plate, which tapers on the outside.

    Attributes:
        thickness: Thickness of the whole wall at the plate's face [mm].
        length: Length over which it tapers to the plain wall [mm].
    """

    thickness: VesselWall
    length: Length


class ReliefGroove(Table):
    """A stress-relief groove in the plate's face, whose outer wall is the cylinder's bore.

    With only a radius, its section is a half circle.

    Attributes:
        radius: Radius of the groove's corners [mm].
        depth: Depth below the face [mm].
        width: Radial width [mm].
    """

    radius: Length
    depth: Length | None = absent("It is no deeper than its radius.")
    width: Length | None = absent("It has no flat floor.")

    @property
    def full_depth(self) -> float:
        return self.depth or self.radius

    @property
    def full_width(self) -> float:
        return self.width or 2 * self.radius

    def corroded(self, bore_loss: float, face_loss: float) -> "ReliefGroove":
        """Returns the groove after the bore and the face have lost these thicknesses [mm].

        Its floor and its inner wall lose as much as the face, so its depth is unchanged.
        """
        return ReliefGroove(
            radius=self.radius + min(bore_loss, face_loss),
            depth=self.full_depth,
            width=self.full_width + bore_loss + face_loss,
        )


@dataclass(frozen=True)
class Arc:
    """A circular arc, anticlockwise from `start` to `end` [rad], with the metal outside it."""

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
    """The section through a cylinder's junction with the plate.

    Attributes:
        bore: Inner radius of the wall [mm].
        outside: Outer radius of the plain wall [mm].
        fillet: Radius of the inner fillet, or 0 for a sharp corner [mm].
        outer_fillet: Radius of the outer fillet, or 0 for a sharp corner [mm].
        hub: The hub, if there is one.
        groove: The relief groove, if there is one.
    """

    bore: float
    outside: float
    fillet: float = 0.0
    outer_fillet: float = 0.0
    hub: Hub | None = None
    groove: ReliefGroove | None = None

    @property
    def inner_arcs(self) -> list[Arc]:
        """The arcs of the inner fillet or the relief groove, from the face to the bore."""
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
        """The arc of the outer fillet, from the wall or its hub to the face."""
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
        """The height at which the outer fillet meets the wall, or 0."""
        return self.outer_arc.first[1] if self.outer_arc else 0.0

    @property
    def arcs(self) -> list[Arc]:
        return self.inner_arcs + ([self.outer_arc] if self.outer_arc else [])

    @property
    def rise(self) -> float:
        """The height of the higher fillet toe, up to which the metal counts as the plate's."""
        return max(self.inner_rise, self.outer_rise, 0.0)

    @property
    def height(self) -> float:
        """The height at which the plain wall starts."""
        return max(self.rise, self.hub.length if self.hub else 0.0)

    def wall_at(self, height: float) -> tuple[float, float]:
        """Returns the inner and outer radii of the metal at a height of 0 or more."""
        inner, outer = self.bore, self.outside
        if height < self.inner_rise:
            arc = self.inner_arcs[-1]
            inner = arc.centre[0] + _other_leg(arc.radius, arc.centre[1] - height)
        if (outer_arc := self.outer_arc) and height < self.outer_rise:
            radius = outer_arc.radius
            outer = outer_arc.centre[0] - _other_leg(radius, radius - height)
        elif self.hub and height < self.hub.length:
            outer = self.foot + (self.outside - self.foot) * height / self.hub.length
        return inner, outer

    def depth_at(self, radius: float) -> float:
        """Returns the depth of the relief groove below the face at a radius, or 0."""
        if self.groove is None or not self.inner_toe < radius < self.bore:
            return 0.0
        first, last = (arc.centre[0] for arc in self.inner_arcs)
        aside = max(first - radius, radius - last, 0.0)
        return max(_other_leg(self.groove.radius, aside) - self.inner_rise, 0.0)

    def is_wetted(self, radius: np.ndarray, height: np.ndarray, tolerance: float) -> np.ndarray:
        """Whether each point lies on the inner fillet or the relief groove, within `tolerance`."""
        if not self.inner_arcs:
            return np.zeros(len(radius), dtype=bool)
        # Both surfaces are one radius from the vertical strip above their arcs' centres.
        first, last = self.inner_arcs[0], self.inner_arcs[-1]
        radial = radius - radius.clip(first.centre[0], max(last.centre[0], first.centre[0]))
        distance = np.hypot(radial, np.minimum(height - self.inner_rise, 0))
        below = (height < self.inner_rise + tolerance) | ((radial < 0) & (height < tolerance))
        return (abs(distance - last.radius) < tolerance) & below

    @property
    def wetted_area(self) -> float:
        """The area that a groove adds to the fluid's half section, or a fillet removes [mm²].

        It is negative for a fillet.
        """
        if self.groove is None:
            return -(1 - math.pi / 4) * self.fillet**2
        radius, depth = self.groove.radius, self.groove.full_depth
        floor = (self.groove.full_width - 2 * radius) * depth
        outer_half = radius * depth - (1 - math.pi / 4) * radius**2
        if depth >= radius:
            return floor + 2 * outer_half
        angle = math.acos(self.inner_rise / radius)
        return floor + outer_half + radius**2 * (2 * angle - math.sin(2 * angle)) / 4


def _other_leg(hypotenuse: float, side: float) -> float:
    return math.sqrt(max(hypotenuse**2 - side**2, 0.0))
