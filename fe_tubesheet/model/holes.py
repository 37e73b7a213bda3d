"""Which holes a plate has."""

import functools
import math
from dataclasses import dataclass

import numpy as np
from scipy.spatial import ConvexHull, KDTree, QhullError

from .drilling import Drilling
from .pattern import Pattern
from .symmetry import Sector, Symmetry, find_sector


@dataclass(frozen=True, eq=False)
class Holes:
    centres: np.ndarray
    diameters: np.ndarray

    def __len__(self) -> int:
        return len(self.centres)

    @property
    def areas(self) -> np.ndarray:
        return math.pi * self.diameters**2 / 4

    @property
    def radii(self) -> np.ndarray:
        """Of the centres, from the axis."""
        return np.hypot(*self.centres.T)

    @functools.cached_property
    def spacing(self) -> np.ndarray:
        """From each centre to the nearest other."""
        return KDTree(self.centres).query(self.centres, 2)[0][:, 1]

    @functools.cached_property
    def outline(self) -> tuple[float, float]:
        """The area and the perimeter of the tightest band round the centres."""
        try:
            hull = ConvexHull(self.centres)
        except QhullError:  # they are in one row
            return 0.0, 2 * float(np.hypot(*np.ptp(self.centres, axis=0)))
        return float(hull.volume), float(hull.area)

    @property
    def lopsidedness(self) -> float:
        """The largest of the first three harmonics of the holes' area, as a share of it."""
        place = self.centres @ [1, 1j] / self.radii.max()
        return max(
            float(abs(self.areas @ place**n) / (self.areas @ abs(place) ** n)) for n in (1, 2, 3)
        )

    @functools.lru_cache(maxsize=8)  # noqa: B019
    def symmetric(self, wanted: Symmetry) -> tuple[Sector, "Holes"]:
        gap = float((self.spacing - self.diameters).clip(self.spacing / 200).min())
        slack = min(0.005 * float(self.spacing.min()), 0.02 * gap)
        sector, centres = find_sector(self.centres, self.diameters, slack, wanted)
        return sector, Holes(centres, self.diameters)


def lattice(pattern: Pattern, circle_diameter: float, centre: str = "hole") -> np.ndarray:
    """The places inside a circle, shape (places, 2). One on the circle counts."""
    first, second = pattern.neighbour_steps[:2]
    shift = {"hole": 0 * first, "ligament": first / 2}.get(
        centre, (first + second) / (3 if pattern.neighbours == 6 else 2)
    )
    reach = int(0.6 * circle_diameter / pattern.pitch) + 2
    counts = np.mgrid[-reach : reach + 1, -reach : reach + 1].reshape(2, -1).T
    places = counts[:, ::-1] @ np.array([first, second]) - shift
    return places[np.hypot(*places.T) <= circle_diameter / 2 * (1 + 1e-9)]


def along(centres: np.ndarray, degrees: float) -> np.ndarray:
    return centres @ [math.cos(math.radians(degrees)), math.sin(math.radians(degrees))]


@functools.lru_cache(maxsize=8)
def drill(pattern: Pattern, circle_diameter: float | None, drilling: Drilling) -> Holes:
    if drilling.holes:
        centres, diameters = np.array(drilling.holes)[:, :2], np.array(drilling.holes)[:, 2]
    else:
        centres = lattice(pattern, circle_diameter or 0, drilling.centre)
        diameters = np.full(len(centres), pattern.diameter)
    kept, slack = np.ones(len(centres), dtype=bool), 1e-6 * pattern.pitch
    for lane in drilling.lanes:
        kept &= abs(along(centres, lane.angle + 90) - lane.offset) > lane.width / 2 - slack
    for window in drilling.windows:
        kept &= along(centres, window.angle) < window.distance + slack
    return Holes(centres[kept], diameters[kept])
