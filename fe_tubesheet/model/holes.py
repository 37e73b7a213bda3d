"""Which holes a plate has: the lattice points inside a circle, with one at the centre."""

import math

import numpy as np

from .pattern import Pattern


def _rows(pattern: Pattern, circle_diameter: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each row's y, its first hole's x and its number of holes, in pitches."""
    radius = circle_diameter / (2 * pattern.pitch) * (1 + 1e-9)  # a centre on the circle counts
    shift, rise = math.cos(2 * pattern.sector_angle), math.sin(2 * pattern.sector_angle)
    row = np.arange(-int(radius / rise), int(radius / rise) + 1)
    reach = np.sqrt(np.maximum(radius**2 - (row * rise) ** 2, 0))
    first, last = np.ceil(-reach - row * shift), np.floor(reach - row * shift)
    count = (last - first + 1).astype(int)
    return (row * rise)[count > 0], (first + row * shift)[count > 0], count[count > 0]


def hole_count(pattern: Pattern, circle_diameter: float) -> int:
    return int(_rows(pattern, circle_diameter)[2].sum())


def outermost_centre(pattern: Pattern, circle_diameter: float) -> float:
    """The radius of the centres that are farthest from the axis."""
    y, x, _ = _rows(pattern, circle_diameter)
    return float(np.hypot(x, y).max() * pattern.pitch)


def hole_centres(pattern: Pattern, circle_diameter: float) -> np.ndarray:
    """Shape (holes, 2)."""
    rows = [
        np.column_stack([x + np.arange(count), np.full(count, y)])
        for y, x, count in zip(*_rows(pattern, circle_diameter), strict=True)
    ]
    return np.vstack(rows) * pattern.pitch
