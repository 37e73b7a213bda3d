"""The sizes of the rim's free elements.

Each size is of a pair of elements, before it is split.
"""

import math
from collections.abc import Callable

import numpy as np

from ...model.vessel.junction import Point
from ...model.vessel.sides import SideName
from .profile import Profile

# At refinement 1.
ON_ARC = 0.27  # of its radius
IN_THIN_METAL = 0.9  # of a wall, or of what a groove leaves
GROWTH = 0.8  # with the distance from a smooth place
CORNER_GROWTH = 1.8
MOST_IN_SKIN = 25  # pairs along a wetted surface
COARSEST = 0.5  # the refinement below which elements would cut across an arc


class RimSizes:
    """A field of element sizes, which grow with the distance from each of some points."""

    def __init__(self, profile: Profile) -> None:
        self._profile = profile
        self._fineness = max(profile.refinement, COARSEST)
        self._places: list[tuple[float, float, float, float]] = []  # radius, z, size and growth

    def _add(self, point: Point, size: float, growth: float = GROWTH) -> None:
        self._places.append((*point, size / self._fineness, growth / self._fineness))

    def add_corner(self, point: Point, first_element: float) -> None:
        self._add(point, 4 * first_element, CORNER_GROWTH)

    def add_curve(self, start: Point, end: Point, is_joint: bool) -> None:
        """Adds a size for a curve: about its length at a joint, and a few times that elsewhere."""
        middle = ((start[0] + end[0]) / 2, (start[1] + end[1]) / 2)
        length = math.dist(start, end)
        self._places.append((*middle, length * (1.2 if is_joint else 4), CORNER_GROWTH))

    def add_side(self, name: SideName, cut: float) -> None:
        profile, sheet = self._profile, self._profile.sheet
        wetted = [(cut, 0.0), (sheet.bore_radius(name), 0.0)]
        if name in sheet.cylinders:
            junction = sheet.cylinders[name].junction
            curved = [point for arc in junction.inner_arcs for point in arc.points(9)]
            wetted[1:] = [(junction.inner_toe, 0.0), *curved, (junction.bore, junction.rise)]
            self._add_junction(name)
        if math.isfinite(profile.skin):
            points = np.array(wetted)
            along = np.append(0, np.cumsum(np.hypot(*np.diff(points, axis=0).T)))
            size = max(4 * profile.skin, along[-1] / MOST_IN_SKIN)
            for at in np.linspace(0, along[-1], 4 * MOST_IN_SKIN):
                radius, height = (float(np.interp(at, along, values)) for values in points.T)
                self._add((radius, profile.z_of(name, height)), size, CORNER_GROWTH)

    def _add_junction(self, name: SideName) -> None:
        profile, sheet = self._profile, self._profile.sheet
        side = sheet.cylinders[name]
        junction = side.junction
        under_grooves = sheet.thickness - sum(sheet.relief_depths)
        for arc in junction.arcs:
            for radius, height in arc.points(33):
                inner, outer = junction.wall_at(max(height, 0))
                metal = min(outer - inner, under_grooves + abs(height - min(arc.last[1], 0)))
                if junction.groove and height < 0:
                    metal = under_grooves + junction.groove.full_depth + height
                    metal = min(metal, sheet.plate.outer_diameter / 2 - radius)
                size = min(ON_ARC * arc.radius, IN_THIN_METAL * metal)
                self._add((radius, profile.z_of(name, height)), size)
        for height in np.linspace(min(junction.inner_rise, 0), junction.rise, 33):
            inner, outer = junction.wall_at(max(height, 0))
            middle = (inner + outer) / 2, profile.z_of(name, height)
            self._add(middle, IN_THIN_METAL * (outer - inner))
        for corner in sheet.sharp_corners(name).values():
            if corner[1] == 0:
                self.add_corner(
                    (corner[0], profile.z_of(name, 0.0)), profile.corner_size(side.wall)
                )

    def callback(self, scale: float) -> Callable[..., float]:
        """Returns the size function for gmsh, with every size multiplied by `scale`."""
        sheet = self._profile.sheet
        radii, levels, sizes, growths = np.transpose(self._places).copy()
        largest = min(sheet.thickness, sheet.plate.outer_diameter / 4) / self._fineness

        def size(_dim: int, _tag: int, radius: float, z: float, _z: float, _size: float) -> float:
            wanted = sizes + growths * np.hypot(radii - radius, levels - z)
            return scale * min(float(wanted.min()), largest)

        return size
