"""Lanes between passes, and the rows of a pattern moved apart to make them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np
from pydantic import model_validator

from ..input.omitted import absent, left_open
from ..input.table import ConflictError, Table
from ..input.units import Angle, Distance, Length
from .pattern import Pattern

SAME_ANGLE = 1e-6  # degrees


class Lane(Table):
    """An untubed lane between passes. It has either a `width` or a `between_centres`.

    Attributes:
        width: Width of the band in which holes are left out, judged by their centres [mm].
        angle: The lane's direction, from x [°].
        offset: Distance of its centre line to the left of the plate's axis [mm].
        between_centres: Distance to which the rows on either side are moved apart [mm].
        start: Where a partial lane starts, measured from the axis in its direction [mm].
        end: Where a partial lane ends, measured likewise [mm].
    """

    width: Length | None = left_open("The study is refused, unless it gives between_centres.")
    angle: Angle = absent("The lane is not turned from x.", 0.0)
    offset: Distance = absent("The lane runs through the axis.", 0.0)
    between_centres: Length | None = left_open("The study is refused, unless it gives width.")
    start: Distance | None = absent("The lane does not stop short.")
    end: Distance | None = absent("The lane does not stop short.")

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        if (self.width is None) == (self.between_centres is None):
            raise ValueError("needs exactly one of width and between_centres")
        if self.between_centres and (self.start, self.end) != (None, None):
            raise ValueError(
                "moves whole rows with between_centres, so it cannot have a start or an end. "
                "Give it a width"
            )
        if self.start is not None and self.end is not None and self.start >= self.end:
            raise ValueError(f"must start ({self.start:g} mm) before its end ({self.end:g} mm)")
        return self

    def across(self, points: np.ndarray) -> np.ndarray:
        """Returns the distance of each point to the left of the lane's centre line [mm]."""
        return along(points, self.angle + 90) - self.offset

    def length_within(self, diameter: float) -> float:
        """Returns the length of the centre line inside a circle about the axis [mm]."""
        half = math.sqrt(max(diameter**2 - 4 * self.offset**2, 0)) / 2
        start = -half if self.start is None else max(self.start, -half)
        end = half if self.end is None else min(self.end, half)
        return max(end - start, 0.0)

    def runs_past(self, points: np.ndarray) -> np.ndarray:
        """Whether each point lies between the lane's start and its end, at any distance from it."""
        start = -math.inf if self.start is None else self.start
        end = math.inf if self.end is None else self.end
        distance = along(points, self.angle)
        return (distance > start - 1e-6) & (distance < end + 1e-6)


@dataclass(frozen=True)
class _Gap:
    """A lane, measured along the normal that it shares with those parallel to it."""

    middle: float
    width: float


def along(centres: np.ndarray, degrees: float) -> np.ndarray:
    """Returns the component of each point (..., 2) in the direction that is `degrees` from x."""
    return centres @ [math.cos(math.radians(degrees)), math.sin(math.radians(degrees))]


def check_moving_lanes(lanes: Sequence[Lane], pattern: Pattern, circle_diameter: float) -> None:
    """Refuses lanes with `between_centres` that cannot be made by moving the pattern's rows."""
    moving = {n: lane for n, lane in enumerate(lanes, 1) if lane.between_centres}
    for number, lane in moving.items():
        key = f"drilling.lanes.{number}"
        width = lane.between_centres or 0
        if width < pattern.pitch * (1 - 1e-9):
            raise ConflictError(
                f"{key}.between_centres ({width:g} mm) must be at least pattern.pitch "
                f"({pattern.pitch:g} mm): it is from centre to centre of the rows beside the lane"
            )
        if abs(lane.offset) + width / 2 > circle_diameter / 2:
            raise ConflictError(
                f"{key} leaves no row on one side, within plate.hole_circle_diameter"
            )
        if _row_spacing(pattern, lane.angle) is None:
            raise ConflictError(
                f"{key}.angle ({lane.angle:g}°) does not run along the pattern's rows, so they "
                "cannot be moved. Give the lane a width, or list the holes"
            )
        if abs(math.remainder(lane.angle - next(iter(moving.values())).angle, 90)) > SAME_ANGLE:
            raise ConflictError(
                "drilling.lanes with between_centres must be parallel or at right angles"
            )


def _row_spacing(pattern: Pattern, angle: float) -> float | None:
    """Returns the spacing of the rows that run at `angle` [mm], or None if there are none."""
    across = abs(along(pattern.neighbour_steps, angle + 90)) / pattern.pitch
    least = across[across > 1e-6].min()
    if least < 0.499 or abs(across / least - np.round(across / least)).max() > 1e-6:
        return None
    return float(least * pattern.pitch)


def move_rows(places: np.ndarray, pattern: Pattern, lanes: Sequence[Lane]) -> np.ndarray:
    """Returns the lattice points (n, 2), moved apart at each lane that has `between_centres`."""
    remaining = [lane for lane in lanes if lane.between_centres]
    while remaining:
        angle = remaining[0].angle
        parallel = [lane for lane in remaining if abs(math.remainder(lane.angle - angle, 180)) < 1]
        remaining = [lane for lane in remaining if lane not in parallel]
        gaps = [
            _Gap(
                lane.offset * math.cos(math.radians(lane.angle - angle)), lane.between_centres or 0
            )
            for lane in parallel
        ]
        spacing = _row_spacing(pattern, angle)
        assert spacing
        places = _split_rows(places, angle + 90, spacing, sorted(gaps, key=lambda gap: gap.middle))
    return places


def _split_rows(places: np.ndarray, normal: float, spacing: float, gaps: list[_Gap]) -> np.ndarray:
    """Returns the lattice points, moved apart at parallel lanes.

    One row is duplicated at each lane, so that the lane's two sides mirror each other.
    """
    across = along(places, normal)
    first = across[abs(across - gaps[0].middle).round(6).argmin()]
    row = np.round((across - first) / spacing)
    # A whole number of rows lies between two lanes. The lanes keep their widths, and shift.
    split_rows, middles = [0], [gaps[0].middle]
    for before, gap in pairwise(gaps):
        halves = (before.width + gap.width) / 2
        if gap.middle - before.middle < halves * (1 - 1e-9):
            raise ConflictError("drilling.lanes overlap: leave room for a row between them")
        rows = max(round((gap.middle - middles[-1] - halves) / spacing), 0)
        split_rows.append(split_rows[-1] + rows)
        middles.append(middles[-1] + halves + rows * spacing)
    errors = np.subtract(middles, [gap.middle for gap in gaps])
    shift = gaps[0].middle - gaps[0].width / 2 - first - (errors.max() + errors.min()) / 2
    shifts = shift + np.cumsum([0, *(gap.width for gap in gaps)])
    bands = pairwise([-math.inf, *split_rows, math.inf])
    direction = along(np.eye(2), normal)
    return np.vstack(
        [
            places[(row >= low) & (row <= high)] + moved * direction
            for (low, high), moved in zip(bands, shifts, strict=True)
        ]
    )
