"""The grooves for the pass partitions: one along the middle of each lane, in the tube-side face."""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from ..input.table import ConflictError
from ..perforation.lanes import Lane, along

if TYPE_CHECKING:
    from ..tubesheet import Tubesheet

MIN_LAND = 0.01  # the least metal between a groove and a hole, in pitches
MIN_DEPTH = 1e-3  # in plate thicknesses. A groove that corrosion leaves shallower is ignored


@dataclass(frozen=True)
class GrooveBand:
    """The rectangle that a pass groove covers in plan.

    Attributes:
        lane: The number of its lane, from 1.
        angle: Its direction, from x [°].
        offset: Distance of its centre line to the left of the plate's axis [mm].
        width: Width [mm].
        start: Position of one end along that direction [mm].
        end: Position of the other end [mm].
    """

    lane: int
    angle: float
    offset: float
    width: float
    start: float
    end: float

    def at(self, distance: np.ndarray | float, aside: np.ndarray | float = 0.0) -> np.ndarray:
        """Returns points (..., 2) at `distance` along the centre line and `aside` to its left."""
        forward = along(np.eye(2), self.angle)
        left = along(np.eye(2), self.angle + 90)
        return np.multiply.outer(distance, forward) + np.multiply.outer(self.offset + aside, left)

    @property
    def corners(self) -> np.ndarray:
        ends = np.array([self.start, self.end, self.end, self.start])
        return self.at(ends, np.array([-1, -1, 1, 1]) * self.width / 2)

    def outside(self, points: np.ndarray) -> np.ndarray:
        """Returns the signed distance of points from the groove, negative inside it [mm]."""
        aside = abs(along(points, self.angle + 90) - self.offset) - self.width / 2
        distance = along(points, self.angle)
        beyond = np.maximum(self.start - distance, distance - self.end)
        within = np.minimum(np.maximum(aside, beyond), 0)
        return np.hypot(np.maximum(aside, 0), np.maximum(beyond, 0)) + within

    def image(self, matrix: np.ndarray) -> "GrooveBand":
        """Returns the groove after a rotation or a reflection by a matrix (2, 2)."""
        x, y = along(np.eye(2), self.angle) @ matrix
        offset = self.offset * float(np.sign(np.linalg.det(matrix)))
        return replace(self, angle=math.degrees(math.atan2(y, x)), offset=offset)

    def scaled(self, factor: float) -> "GrooveBand":
        sizes = (self.offset, self.width, self.start, self.end)
        return GrooveBand(self.lane, self.angle, *(factor * size for size in sizes))


def _grooves_as_drawn(sheet: "Tubesheet") -> list[GrooveBand]:
    groove, lanes = sheet.plate.pass_groove, sheet.drilling.lanes
    if groove is None or groove.width is None:
        return []
    far = sheet.plate.outer_diameter
    bands = [
        GrooveBand(
            number,
            lane.angle,
            _centre_offset(sheet, lane),
            groove.width,
            -far if lane.start is None else lane.start,
            far if lane.end is None else lane.end,
        )
        for number, lane in enumerate(lanes, 1)
    ]
    return [_extended(sheet, band, bands) for band in bands]


def _centre_offset(sheet: "Tubesheet", lane: Lane) -> float:
    """Returns the offset that is midway between the holes on the lane's two sides [mm]."""
    beside = lane.runs_past(sheet.holes.centres)
    aside = lane.across(sheet.holes.centres)[beside]
    radii = sheet.holes.diameters[beside] / 2
    left = (aside - radii)[aside > 0]
    right = (aside + radii)[aside <= 0]
    if not (len(left) and len(right)):
        return lane.offset
    return round(lane.offset + float(left.min() + right.max()) / 2, 9)


def _extended(sheet: "Tubesheet", band: GrooveBand, bands: list[GrooveBand]) -> GrooveBand:
    """Returns the groove with each end extended to the next groove, or else to the rim.

    A lane may stop short of the partition or the channel that its own partition meets. An end is
    not extended if a hole is in the way.
    """
    far = sheet.plate.outer_diameter
    crossings = []
    for other in bands:
        slope = float(along(along(np.eye(2), band.angle), other.angle + 90))
        if abs(slope) > 1e-6:
            crossings.append((other.offset - along(band.at(0.0), other.angle + 90)) / slope)
    slack = band.width / 2
    start = max((at for at in crossings if at < band.start + slack), default=-far)
    end = min((at for at in crossings if at > band.end - slack), default=far)
    if _land(sheet, longer := replace(band, start=max(float(start), -far))).min() > 0:
        band = longer
    if _land(sheet, longer := replace(band, end=min(float(end), far))).min() > 0:
        band = longer
    return band


def _land(sheet: "Tubesheet", band: GrooveBand) -> np.ndarray:
    """Returns the width of metal between the groove and each hole, less the minimum [mm]."""
    holes = sheet.holes
    return band.outside(holes.centres) - sheet.mouths(holes) / 2 - MIN_LAND * sheet.pattern.pitch


def pass_grooves(sheet: "Tubesheet") -> tuple[GrooveBand, ...]:
    """Returns the grooves of a 3D model. One needs a lane, a width and a depth after corrosion."""
    return (
        tuple(_grooves_as_drawn(sheet)) if sheet.plate.groove > MIN_DEPTH * sheet.thickness else ()
    )


def require_grooves_in_lanes(sheet: "Tubesheet") -> None:
    """Raises a ConflictError if a groove is too narrow to mesh, or reaches a hole."""
    for band in _grooves_as_drawn(sheet):
        if band.width < sheet.pattern.pitch / 100:
            raise ConflictError(
                f"plate.pass_groove.width ({band.width:g} mm) is under a hundredth of "
                "pattern.pitch. Check its unit"
            )
        land = _land(sheet, band)
        if land.min() < 0:
            x, y = sheet.holes.centres[land.argmin()]
            raise ConflictError(
                f"plate.pass_groove.width ({band.width:g} mm) reaches the hole at ({x:.4g}, "
                f"{y:.4g}): drilling.lanes.{band.lane} has room for "
                f"{max(band.width + 2 * land.min(), 0):.3g} mm"
            )
