"""The pass grooves of a 3D model's sector."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..model.perforation.lanes import along
from ..model.perforation.symmetry import Sector
from ..model.tubesheet import Tubesheet
from ..model.vessel.pass_grooves import GrooveBand, pass_grooves


@dataclass(frozen=True)
class Grooves:
    """The pass partition grooves of a plate. Lengths are in mm.

    They are straight out to the radius `straight`, and then follow the rim's elements to the radius
    `reach`.
    """

    strips: tuple[GrooveBand, ...]
    depth: float  # in the base metal
    straight: float
    reach: float

    @classmethod
    def of(cls, sheet: Tubesheet, sector: Sector) -> "Grooves":
        """Returns the grooves with all their mirror images, so that the sector has every one."""
        strips: list[GrooveBand] = []
        for strip in (s.image(image) for image in sector.images() for s in pass_grooves(sheet)):
            if not any(
                abs(other.outside(strip.corners)).max() < 1e-6 * strip.width for other in strips
            ):
                strips.append(strip)
        reach = sheet.clear_radius if sheet.is_shaped else sheet.flat_radius("channel")
        # With no channel, nothing says where the partition ends, and a groove needs an end.
        if sheet.channel is None:
            reach = min(
                sheet.clear_radius, (sheet.drilled_radius + sheet.plate.outer_diameter / 2) / 2
            )
        return cls(tuple(strips), sheet.plate.groove, min(sheet.clear_radius, reach), reach)

    @cached_property
    def _tolerance(self) -> float:
        return 1e-6 * self.reach

    def covers(self, points: np.ndarray) -> np.ndarray:
        """Returns a mask of the points (n, 2) that are in a groove, or on its edge."""
        if not self.strips:
            return np.zeros(len(points), dtype=bool)
        radius = np.hypot(*points.T)
        inside = points * (self.straight / np.maximum(radius, self.straight))[:, None]
        outside = np.min([strip.outside(inside) for strip in self.strips], axis=0)
        return (outside < self._tolerance) & (radius < self.reach + 2 * self._tolerance)

    def length_along(self, angle: float) -> float:
        """Returns the length [mm] in grooves of the ray from the axis at `angle` [rad]."""
        direction = np.array([np.cos(angle), np.sin(angle)])
        radii = [0, self.straight, self.reach]
        for strip in self.strips:
            for turn, levels in (
                (0, [strip.start, strip.end]),
                (90, [strip.offset - strip.width / 2, strip.offset + strip.width / 2]),
            ):
                if abs(slope := float(along(direction, strip.angle + turn))) > 1e-9:
                    radii += [level / slope for level in levels]
        ends = np.unique(np.clip(radii, 0, self.reach))
        return float(np.diff(ends) @ self.covers(np.outer((ends[1:] + ends[:-1]) / 2, direction)))
