"""The grooves for the pass partitions: one along the middle of each lane, in the tube-side face."""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from ..input.table import ConflictError
from ..perforation.lanes import Lane, along

if TYPE_CHECKING:
    from ..tubesheet import Tubesheet

LEAST_LAND = 0.01  # of the pitch, between a groove and a hole
SHALLOWEST = 1e-3  # of the plate's thickness: a groove that corrosion leaves shallower is gone


@dataclass(frozen=True)
class GrooveBand:
    """A groove in plan. It runs at `angle` degrees from `start` to `end`, `offset` to the left."""

    lane: int  # counted from 1
    angle: float
    offset: float
    width: float
    start: float
    end: float

    def at(self, distance: np.ndarray | float, aside: np.ndarray | float = 0.0) -> np.ndarray:
        """Points on its middle, or to the left of that."""
        forward = along(np.eye(2), self.angle)
        left = along(np.eye(2), self.angle + 90)
        return np.multiply.outer(distance, forward) + np.multiply.outer(self.offset + aside, left)

    @property
    def corners(self) -> np.ndarray:
        ends = np.array([self.start, self.end, self.end, self.start])
        return self.at(ends, np.array([-1, -1, 1, 1]) * self.width / 2)

    def outside(self, points: np.ndarray) -> np.ndarray:
        """How far points are outside it. Inside, that is negative."""
        aside = abs(along(points, self.angle + 90) - self.offset) - self.width / 2
        distance = along(points, self.angle)
        beyond = np.maximum(self.start - distance, distance - self.end)
        within = np.minimum(np.maximum(aside, beyond), 0)
        return np.hypot(np.maximum(aside, 0), np.maximum(beyond, 0)) + within

    def image(self, matrix: np.ndarray) -> "GrooveBand":
        """Turned or reflected."""
        x, y = along(np.eye(2), self.angle) @ matrix
        offset = self.offset * float(np.sign(np.linalg.det(matrix)))
        return replace(self, angle=math.degrees(math.atan2(y, x)), offset=offset)

    def scaled(self, factor: float) -> "GrooveBand":
        sizes = (self.offset, self.width, self.start, self.end)
        return GrooveBand(self.lane, self.angle, *(factor * size for size in sizes))


def _drawn(sheet: "Tubesheet") -> list[GrooveBand]:
    groove, lanes = sheet.plate.pass_groove, sheet.drilling.lanes
    if groove is None or groove.width is None:
        return []
    far = sheet.plate.outer_diameter
    strips = [
        GrooveBand(
            number,
            lane.angle,
            _middle(sheet, lane),
            groove.width,
            -far if lane.start is None else lane.start,
            far if lane.end is None else lane.end,
        )
        for number, lane in enumerate(lanes, 1)
    ]
    return [_joined_up(sheet, strip, strips) for strip in strips]


def _middle(sheet: "Tubesheet", lane: Lane) -> float:
    """The offset that is midway between the holes on the lane's two sides."""
    beside = lane.runs_past(sheet.holes.centres)
    aside = lane.across(sheet.holes.centres)[beside]
    radii = sheet.holes.diameters[beside] / 2
    left = (aside - radii)[aside > 0]
    right = (aside + radii)[aside <= 0]
    if not (len(left) and len(right)):
        return lane.offset
    return round(lane.offset + float(left.min() + right.max()) / 2, 9)


def _joined_up(sheet: "Tubesheet", strip: GrooveBand, strips: list[GrooveBand]) -> GrooveBand:
    """A lane may stop short of what its partition meets: another partition, or the channel.

    So each end runs on to the next groove, or else to the rim, if no hole is in the way.
    """
    far = sheet.plate.outer_diameter
    crossings = []
    for other in strips:
        slope = float(along(along(np.eye(2), strip.angle), other.angle + 90))
        if abs(slope) > 1e-6:
            crossings.append((other.offset - along(strip.at(0.0), other.angle + 90)) / slope)
    slack = strip.width / 2
    start = max((at for at in crossings if at < strip.start + slack), default=-far)
    end = min((at for at in crossings if at > strip.end - slack), default=far)
    if _land(sheet, longer := replace(strip, start=max(float(start), -far))).min() > 0:
        strip = longer
    if _land(sheet, longer := replace(strip, end=min(float(end), far))).min() > 0:
        strip = longer
    return strip


def _land(sheet: "Tubesheet", strip: GrooveBand) -> np.ndarray:
    """Between the groove and each hole, beyond the least."""
    holes = sheet.holes
    return strip.outside(holes.centres) - sheet.mouths(holes) / 2 - LEAST_LAND * sheet.pattern.pitch


def pass_grooves(sheet: "Tubesheet") -> tuple[GrooveBand, ...]:
    """Those that a 3D model has: none without a width or a lane, or once corroded away."""
    return tuple(_drawn(sheet)) if sheet.plate.groove > SHALLOWEST * sheet.thickness else ()


def require_grooves_in_lanes(sheet: "Tubesheet") -> None:
    for strip in _drawn(sheet):
        if strip.width < sheet.pattern.pitch / 100:
            raise ConflictError(
                f"plate.pass_groove.width ({strip.width:g} mm) is under a hundredth of "
                "pattern.pitch. Check its unit"
            )
        land = _land(sheet, strip)
        if land.min() < 0:
            x, y = sheet.holes.centres[land.argmin()]
            raise ConflictError(
                f"plate.pass_groove.width ({strip.width:g} mm) reaches the hole at ({x:.4g}, "
                f"{y:.4g}): drilling.lanes.{strip.lane} has room for "
                f"{max(strip.width + 2 * land.min(), 0):.3g} mm"
            )
