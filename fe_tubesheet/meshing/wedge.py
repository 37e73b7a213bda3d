"""The block that a pattern's mesh is built from.

A wedge is the metal round a hole from the middle of a ligament to a corner of the hole's cell.
gmsh meshes one, and that is copied to the others, stretched where their shape differs.
"""

import functools
import math
from dataclasses import dataclass

import numpy as np

from ..model.perforation.pattern import Pattern
from .session import Patch, gmsh_model


def turned_by(vectors: np.ndarray, angle: np.ndarray) -> np.ndarray:
    x = vectors[..., 0]
    y = vectors[..., 1]
    c = np.cos(angle)
    s = np.sin(angle)
    return np.stack([c * x - s * y, s * x + c * y], axis=-1)


def cross(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def angle_between(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.arctan2(cross(first, second), (first * second).sum(axis=-1))


@dataclass(frozen=True)
class Wedge:
    """With the hole at the origin, and the ligament's middle at x = 1."""

    radius: float
    angle: float
    around: int  # elements along the hole's edge
    outward: int  # elements across half a ligament
    crowding: float = 1.0  # further shrinks the elements at the hole

    @classmethod
    def of(cls, pattern: Pattern, around: int, outward: int, crowding: float = 1.0) -> "Wedge":
        radius = 1 - pattern.least_efficiency
        return cls(radius, math.pi / pattern.neighbours, around, outward, crowding)

    @property
    def across(self) -> np.ndarray:
        """Element ends along a whole ligament, from 0 at one hole to 1 at the other."""
        half = _shares(self.crowding / self.radius, self.outward) / 2
        return np.concatenate([half, 1 - half[-2::-1]])

    @property
    def _neck(self) -> float:
        """A thin ligament's stress dies away within a small angle, so elements crowd there."""
        return 1 + self.angle * math.sqrt(self.radius / (2 * (1 - self.radius)))

    @property
    def aside(self) -> np.ndarray:
        """Element ends from the ligament's middle (0) to the corner (1)."""
        return _shares(self._neck, self.around)

    @functools.lru_cache(maxsize=32)  # noqa: B019
    def mesh(self) -> Patch:
        angle = self.angle
        radius = self.radius
        corner = 1 / math.cos(self.angle)
        with gmsh_model({}) as model:
            geo = model.geo
            centre = geo.addPoint(0, 0, 0)
            a, b, c, d = (
                geo.addPoint(r * math.cos(turn), r * math.sin(turn), 0)
                for r, turn in ((radius, 0), (1, 0), (corner, angle), (radius, angle))
            )
            sides = (
                (geo.addLine(a, b), self.outward, self.crowding / radius),
                (geo.addLine(b, c), self.around, self._neck),
                (geo.addLine(d, c), self.outward, self.crowding * corner / radius),
                (geo.addCircleArc(a, centre, d), self.around, self._neck),
            )
            for curve, count, spread in sides:
                geo.mesh.setTransfiniteCurve(curve, count + 1, coef=spread ** (1 / count))
            loop = geo.addCurveLoop([sides[0][0], sides[1][0], -sides[2][0], -sides[3][0]])
            surface = geo.addPlaneSurface([loop])
            geo.mesh.setTransfiniteSurface(surface)
            geo.mesh.setRecombine(2, surface)
            geo.synchronize()
            model.mesh.generate(2)
            model.mesh.setOrder(2)
            return Patch.from_gmsh(model)

    def copies(
        self, holes: np.ndarray, radii: np.ndarray, middles: np.ndarray, corners: np.ndarray
    ) -> Patch:
        """A wedge at each hole, in turn. Its nodes keep their shares of the angle and the metal."""
        x, y = self.mesh().nodes.reshape(-1, 2).T
        turn, distance = np.arctan2(y, x), np.hypot(x, y)
        outward = (distance - self.radius) / (1 / np.cos(turn) - self.radius)
        aside = np.tan(turn) / math.tan(self.angle)
        along = (middles - holes)[:, None]
        to_corner = (corners - holes)[:, None]
        edge = along * (radii / np.hypot(*(middles - holes).T))[:, None, None]
        inner = turned_by(edge, angle_between(along, to_corner) * turn / self.angle)
        outer = along + aside[:, None] * (to_corner - along)
        return Patch(
            (holes[:, None] + inner + outward[:, None] * (outer - inner)).reshape(-1, 9, 2)
        )


def _shares(spread: float, count: int) -> np.ndarray:
    return (spread ** (np.arange(count + 1) / count) - 1) / (spread - 1)
