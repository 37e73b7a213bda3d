"""The block that a pattern's mesh is built from.

A wedge is the metal around a hole, from the middle of a ligament to a corner of the hole's cell.
gmsh meshes one, and that is copied to the others, stretched where their shape differs.
"""

import functools
import math
from dataclasses import dataclass

import numpy as np

from ..model.perforation.pattern import Pattern
from .session import Patch, gmsh_model


def rotated(vectors: np.ndarray, angle: np.ndarray) -> np.ndarray:
    """Returns plane vectors (..., 2) rotated anticlockwise by `angle` [rad]."""
    x = vectors[..., 0]
    y = vectors[..., 1]
    c = np.cos(angle)
    s = np.sin(angle)
    return np.stack([c * x - s * y, s * x + c * y], axis=-1)


def angle_between(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Returns the anticlockwise angle [rad] from the first plane vectors to the second."""
    cross = first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]
    return np.arctan2(cross, (first * second).sum(axis=-1))


@dataclass(frozen=True)
class Wedge:
    """The reference wedge, with the hole at the origin and the ligament's middle at x = 1."""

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
        """The element ends along a whole ligament, from 0 at one hole to 1 at the other."""
        half = _geometric_ends(self.crowding / self.radius, self.outward) / 2
        return np.concatenate([half, 1 - half[-2::-1]])

    @property
    def _angular_grading(self) -> float:
        """The grading towards a ligament, whose stress dies away within a small angle if thin."""
        return 1 + self.angle * math.sqrt(self.radius / (2 * (1 - self.radius)))

    @property
    def along_side(self) -> np.ndarray:
        """The element ends from the ligament's middle (0) to the corner (1)."""
        return _geometric_ends(self._angular_grading, self.around)

    @functools.lru_cache(maxsize=32)  # noqa: B019
    def mesh(self) -> Patch:
        angle = self.angle
        radius = self.radius
        corner = 1 / math.cos(self.angle)
        with gmsh_model({}) as model:
            geo = model.geo
            centre = geo.addPoint(0, 0, 0)
            a, b, c, d = (
                geo.addPoint(r * math.cos(polar_angle), r * math.sin(polar_angle), 0)
                for r, polar_angle in ((radius, 0), (1, 0), (corner, angle), (radius, angle))
            )
            sides = (
                (geo.addLine(a, b), self.outward, self.crowding / radius),
                (geo.addLine(b, c), self.around, self._angular_grading),
                (geo.addLine(d, c), self.outward, self.crowding * corner / radius),
                (geo.addCircleArc(a, centre, d), self.around, self._angular_grading),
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
        """Returns a wedge at each of the holes, in order.

        A node keeps its fraction of the wedge's angle, and of the distance across the metal.
        """
        x, y = self.mesh().nodes.reshape(-1, 2).T
        polar_angle, distance = np.arctan2(y, x), np.hypot(x, y)
        outward = (distance - self.radius) / (1 / np.cos(polar_angle) - self.radius)
        along_side = np.tan(polar_angle) / math.tan(self.angle)
        along = (middles - holes)[:, None]
        to_corner = (corners - holes)[:, None]
        edge = along * (radii / np.hypot(*(middles - holes).T))[:, None, None]
        inner = rotated(edge, angle_between(along, to_corner) * polar_angle / self.angle)
        outer = along + along_side[:, None] * (to_corner - along)
        return Patch(
            (holes[:, None] + inner + outward[:, None] * (outer - inner)).reshape(-1, 9, 2)
        )


def _geometric_ends(spread: float, count: int) -> np.ndarray:
    """Returns the ends, from 0 to 1, of elements that grow by a total ratio of about `spread`."""
    return (spread ** (np.arange(count + 1) / count) - 1) / (spread - 1)
