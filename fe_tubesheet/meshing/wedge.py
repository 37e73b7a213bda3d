"""The block that a regular pattern is built from.

A wedge is the metal round a hole between two neighbouring mirror planes: from the line to the
next hole, to the line to the corner of the hole's cell. Lengths here are in pitches.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..model.pattern import Pattern
from .session import Patch, gmsh_model


@dataclass(frozen=True)
class Wedge:
    pattern: Pattern
    around: int  # elements along the hole's edge
    outward: int  # elements across half a ligament

    @property
    def radius(self) -> float:
        return (1 - self.pattern.efficiency) / 2

    @property
    def ligament_ends(self) -> np.ndarray:
        """Element ends along a whole ligament, as distances from one hole's centre."""
        half = np.geomspace(self.radius, 0.5, self.outward + 1)
        return np.concatenate([half, 1 - half[-2::-1]])

    def mesh(self) -> Patch:
        """With the hole at the origin and its ligament along x."""
        angle, radius = self.pattern.sector_angle, self.radius
        corner = 0.5 / math.cos(angle)
        # A thin ligament's stress dies away within about this angle, so elements crowd there.
        neck = math.sqrt(self.pattern.efficiency / radius)
        with gmsh_model({}) as model:
            geo = model.geo
            centre = geo.addPoint(0, 0, 0)
            a, b, c, d = (
                geo.addPoint(r * math.cos(turn), r * math.sin(turn), 0)
                for r, turn in ((radius, 0), (0.5, 0), (corner, angle), (radius, angle))
            )
            sides = (
                (geo.addLine(a, b), self.outward, 0.5 / radius),
                (geo.addLine(b, c), self.around, 1 + angle / neck),
                (geo.addLine(d, c), self.outward, corner / radius),
                (geo.addCircleArc(a, centre, d), self.around, 1 + angle / neck),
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

    def copies(self, holes: np.ndarray, along: np.ndarray, aside: np.ndarray) -> Patch:
        """A wedge at each hole, with its ligament `along` and its metal `aside`: unit vectors."""
        frames = np.stack([along, aside], axis=1)[:, None]
        return Patch((self.mesh().nodes @ frames + holes[:, None, None]).reshape(-1, 9, 2))
