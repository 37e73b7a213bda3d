"""The holes, ligaments and tiles of a plate's smallest symmetric sector. Lengths are in pitches.

A tile is the metal inside a triangle or square of neighbouring holes. Whole tiles are meshed
alike, from wedges; what is left, the fringe, is meshed freely.
"""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from ..model.holes import hole_centres
from ..model.pattern import Pattern

CLOSE = 1e-7


def plane_distances(points: np.ndarray, angle: float) -> np.ndarray:
    """How far points are inside the sector's two mirror planes, shape (..., 2)."""
    return points[..., :2] @ np.array([[0, np.sin(angle)], [1, -np.cos(angle)]])


def in_sector(points: np.ndarray, angle: float, margin: float = CLOSE) -> np.ndarray:
    return plane_distances(points, angle).min(axis=-1) > -margin


def left_of(vectors: np.ndarray) -> np.ndarray:
    return vectors[..., ::-1] * [-1, 1]


@dataclass(frozen=True)
class Lattice:
    pattern: Pattern
    ends: np.ndarray  # the hole centres of each ligament, shape (ligaments, 2, 2), axis outwards
    tiled: np.ndarray  # whether there is a tile on its left and its right, shape (ligaments, 2)

    @classmethod
    def of(cls, pattern: Pattern, hole_circle_diameter: float) -> "Lattice":
        angle = pattern.sector_angle
        centres = hole_centres(pattern, hole_circle_diameter) / pattern.pitch
        centres = centres[in_sector(centres, angle, margin=2)]
        holes = KDTree(centres)
        ends = centres[holes.query_pairs(1 + CLOSE, output_type="ndarray")]
        ends = ends[in_sector(ends.mean(axis=1), angle)]
        middle = ends.mean(axis=1)
        ends = ends[np.lexsort(np.round([middle[:, 1], np.hypot(*middle.T)], 7))]
        inward = np.hypot(*ends[:, 0].T) > np.hypot(*ends[:, 1].T) + CLOSE
        ends = np.where(inward[:, None, None], ends[:, ::-1], ends)

        lattice = cls(pattern, ends, np.ones((len(ends), 2), dtype=bool))
        corners = 3 if pattern.layout == "triangular" else 4
        reach = 0.5 / np.cos(angle) + CLOSE
        whole = holes.query_ball_point(lattice.tile_centres, reach, return_length=True) == corners
        # The fringe is meshed in pairs of elements, which half a ligament may not have.
        odd = lattice.tile_centres[lattice.halved & ~whole.all(axis=1)].reshape(-1, 2)
        if len(odd):
            whole &= KDTree(odd).query(lattice.tile_centres)[0] > CLOSE
        return cls(pattern, ends, whole)

    @property
    def middles(self) -> np.ndarray:
        return self.ends.mean(axis=1)

    @property
    def directions(self) -> np.ndarray:
        return self.ends[:, 1] - self.ends[:, 0]

    @property
    def halved(self) -> np.ndarray:
        """Ligaments that a mirror plane cuts across, between their holes."""
        return ~in_sector(self.ends, self.pattern.sector_angle).min(axis=1)

    @property
    def on_mirror(self) -> np.ndarray:
        """Ligaments whose two holes lie on one mirror plane."""
        distances = plane_distances(self.ends, self.pattern.sector_angle)
        return abs(distances).max(axis=1).min(axis=1) < CLOSE

    @property
    def tile_centres(self) -> np.ndarray:
        """Left and right of each ligament, shape (ligaments, 2, 2)."""
        aside = left_of(self.directions) * np.tan(self.pattern.sector_angle) / 2
        return self.middles[:, None] + np.stack([aside, -aside], axis=1)

    @property
    def holes(self) -> np.ndarray:
        """The centres of the holes that reach into the sector."""
        centres = self.ends.reshape(-1, 2)
        centres = centres[in_sector(centres, self.pattern.sector_angle)]
        return centres[np.unique(centres.round(6) + 0.0, axis=0, return_index=True)[1]]

    def wedges(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For each tile's wedges: the hole, and unit vectors along and beside its ligament."""
        ligament, side, end = np.nonzero(np.stack([self.tiled] * 2, axis=-1))
        direction = self.directions[ligament]
        hole = self.ends[ligament, end]
        along = direction * (1 - 2 * end[:, None])
        aside = left_of(direction) * (1 - 2 * side[:, None])
        inside = in_sector(hole + 0.4 * along + 0.1 * aside, self.pattern.sector_angle)
        return hole[inside], along[inside], aside[inside]
