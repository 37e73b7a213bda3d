"""The mirror planes of a set of holes, and the sector between two of them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.spatial import KDTree

Symmetry = Literal["auto", "quarter", "half", "none"]
_MIRRORS = {"auto": (6, 4, 3, 2, 1), "quarter": (2,), "half": (1,), "none": ()}
_NAMES = {0: "none", 1: "half", 2: "quarter"}


@dataclass(frozen=True)
class Sector:
    """The sector of a plate between two neighbouring mirror planes.

    Attributes:
        mirrors: Number of mirror planes through the axis. With 0, the sector is the whole plate.
        start: Angle of the first plane from x [rad].
    """

    mirrors: int
    start: float = 0.0

    @property
    def copies(self) -> int:
        """The number of sectors in the whole plate."""
        return 2 * self.mirrors or 1

    @property
    def span(self) -> float:
        """The angle between the sector's sides [rad]."""
        return 2 * math.pi / self.copies

    @property
    def name(self) -> str:
        return _NAMES.get(self.mirrors) or f"{math.degrees(self.span):.0f}° sector"

    @property
    def angles(self) -> list[float]:
        """The angles of the two sides from x [rad]. A whole plate has none."""
        return [self.start, self.start + self.span] if self.mirrors else []

    @property
    def inward(self) -> np.ndarray:
        """The inward unit normals of the sides, shape (sides, 2)."""
        normals = [[-math.sin(angle), math.cos(angle)] for angle in self.angles]
        if normals:
            normals[1] = [-part for part in normals[1]]  # the sector lies clockwise from this side
        return np.reshape(normals, (-1, 2))

    def depth(self, points: np.ndarray) -> np.ndarray:
        """Returns the distance of points inside each side, shape (..., sides) [mm]."""
        return points[..., :2] @ self.inward.T

    def mirror_distances(self, points: np.ndarray) -> np.ndarray:
        """Returns the signed distance of points from every mirror plane, (..., mirrors) [mm]."""
        angles = self.start + self.span * np.arange(self.mirrors)
        return points @ np.array([-np.sin(angles), np.cos(angles)])

    def contains(self, points: np.ndarray, margin: float) -> np.ndarray:
        """Whether each point is inside the sector, or less than `margin` outside it [mm]."""
        return self.depth(points).min(axis=-1, initial=np.inf) > -margin

    def images(self) -> np.ndarray:
        """Returns the matrices that map the sector onto its copies, shape (copies, 2, 2)."""
        if not self.mirrors:
            return np.eye(2)[None]
        turn = 2 * self.span * np.arange(self.mirrors)
        c, s = np.cos(turn), np.sin(turn)
        rotations = [[c, s], [-s, c]]
        c = np.cos(turn + 2 * self.start)
        s = np.sin(turn + 2 * self.start)
        reflections = [[c, s], [s, -c]]
        return np.moveaxis(np.concatenate([rotations, reflections], axis=2), 2, 0)


def _symmetrised(
    sector: Sector, holes: KDTree, diameters: np.ndarray, tolerance: float
) -> np.ndarray | None:
    """Returns each centre as the mean of its images, or None if the holes lack that symmetry."""
    symmetric = np.zeros_like(holes.data)
    for image in sector.images()[::-1]:
        distance, twin = holes.query(holes.data @ image, distance_upper_bound=tolerance)
        if np.isinf(distance).any() or abs(diameters[twin] - diameters).max() > 1e-6 * tolerance:
            return None
        symmetric += holes.data[twin] @ image.T / sector.copies
    return symmetric


def find_sector(
    centres: np.ndarray,
    diameters: np.ndarray,
    tolerance: float,
    wanted: Symmetry,
    keeps_loads: Callable[[np.ndarray], bool] | None = None,
) -> tuple[Sector, np.ndarray]:
    """Returns the smallest sector that is `wanted`, and the centres made exactly symmetric.

    A centre may be up to `tolerance` [mm] from its mirror image. `keeps_loads` says whether the
    loads are unchanged by one of a sector's `images`.
    """
    radius = np.hypot(*centres.T)
    angle = np.arctan2(centres[:, 1], centres[:, 0])
    # Any mirror takes the outermost hole to another at its radius. Round angles are tried first.
    between = (angle[radius.argmax()] + angle[radius > radius.max() - tolerance]) / 2
    tree = KDTree(centres)
    for mirrors in _MIRRORS[wanted]:
        span = math.pi / mirrors
        round_angles = np.arange(0, span - 1e-9, math.pi / 12)
        for start in [*round_angles, *np.unique(between % span)[:24]]:
            sector = Sector(mirrors, float(start))
            symmetric = _symmetrised(sector, tree, diameters, tolerance)
            if symmetric is None:
                continue
            if keeps_loads is None or all(map(keeps_loads, sector.images())):
                return sector, symmetric
    return Sector(0), centres
