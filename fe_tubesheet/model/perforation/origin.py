"""Finds whether a list of holes is measured from the plate's axis."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import ConvexHull, KDTree

ROUNDING = 0.01  # the rounding error that a list's coordinates may have, in pitches
# A bundle with a window is lopsided, but the smallest circle round it is still about the axis.
# It is off centre if that circle's centre is this many pitches away, or brings the outermost hole
# this many pitches in. Both err towards a needless warning.
LEAST_SHIFT, LEAST_GAIN = 0.4, 0.25
FEWEST_TO_CENTRE = 12  # holes. Fewer may be symmetric by chance


@dataclass(frozen=True)
class Offset:
    """The centre of a bundle that does not lie about the axis, in mm."""

    x: float
    y: float
    is_exact: bool  # the holes are symmetric about it

    def __str__(self) -> str:
        return f"{'' if self.is_exact else 'about '}({self.x:.7g}, {self.y:.7g}) mm"

    @property
    def as_key(self) -> str:
        return f"drilling.origin = [{self.x:.7g}, {self.y:.7g}]"


def find_offset(centres: np.ndarray, pitch: float) -> Offset | None:
    """Returns the centre of a bundle of holes (n, 2), or None if it is on the axis."""
    middle = (centres.min(axis=0) + centres.max(axis=0)) / 2
    about_middle, tolerance = centres - middle, ROUNDING * pitch
    tree = KDTree(about_middle)

    def is_symmetric(signs: list[int]) -> bool:
        return bool(
            tree.query(about_middle * signs, distance_upper_bound=tolerance)[0].max() < np.inf
        )

    if is_symmetric([-1, -1]):
        x, y = middle.round(4) + 0.0
        return Offset(x, y, True) if np.hypot(x, y) > tolerance else None
    mirrored = np.array([is_symmetric([-1, 1]), is_symmetric([1, -1])])
    centre = np.where(mirrored, middle, middle + enclosing_centre(about_middle))
    gain = np.hypot(*centres.T).max() - np.hypot(*(centres - centre).T).max()
    is_far = gain > LEAST_GAIN * pitch or np.hypot(*centre) > LEAST_SHIFT * pitch
    if is_far or (abs(middle[mirrored]) > tolerance).any():
        x, y = centre.round(2) + 0.0
        return Offset(x, y, False)
    return None


def enclosing_centre(points: np.ndarray) -> np.ndarray:
    """Returns the centre of the smallest circle round points that lie about (0, 0)."""
    from scipy.optimize import LinearConstraint, minimize

    size = abs(points).max() or 1.0
    if len(points) > 3:
        points = points[ConvexHull(points, qhull_options="QJ").vertices]
    points = points / size
    # With t = r² − |c|², "p is inside" is linear in the unknowns: 2 p·c + t ≥ |p|².
    inside = LinearConstraint(
        np.column_stack([2 * points, np.ones(len(points))]), (points**2).sum(axis=1)
    )
    best = minimize(lambda u: u[:2] @ u[:2] + u[2], [0, 0, 2], constraints=inside, tol=1e-12)
    return size * best.x[:2]


def is_from_a_corner(centres: np.ndarray, offset: Offset, plate_diameter: float) -> bool:
    """Whether the coordinates must be from a corner, so that the bundle's centre is the axis.

    That is so if the list is symmetric, lies wholly to one side of its origin, and would be off the
    plate as it is given.
    """
    to_one_side = (centres.min(axis=0) * centres.max(axis=0) >= 0).any()
    off_the_plate = np.hypot(*centres.T).max() > plate_diameter / 2
    return bool(
        offset.is_exact and len(centres) >= FEWEST_TO_CENTRE and to_one_side and off_the_plate
    )
