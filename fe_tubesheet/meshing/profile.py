"""The vessel's outline in radius and z, shared by the axisymmetric and the 3D model."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..fem.mesh import Faces, Mesh
from ..model.tubesheet import SAME_DIAMETER, Cylinder, Tubesheet
from .spacing import graded

# The stress is singular where a cylinder meets the plate, and that rules the error in deflection.
# Elements start this small there, as a share of the wall, and grow fast.
CORNER = 1 / 40


@dataclass(frozen=True)
class Surfaces:
    """Where the pressures and the support act."""

    tube_face: Faces
    channel_bore: Faces
    shell_face: Faces
    shell_bore: Faces
    support: np.ndarray  # nodes


@dataclass(frozen=True)
class Profile:
    sheet: Tubesheet
    refinement: float

    @property
    def tolerance(self) -> float:
        return SAME_DIAMETER * self.sheet.plate.outer_diameter * 0.6

    def _corner_size(self, cylinder: Cylinder) -> float:
        wall = (cylinder.outer_diameter - cylinder.inner_diameter) / 2
        return CORNER * min(wall, self.sheet.plate.thickness)

    def radii(self, start: float, first_size: float) -> np.ndarray:
        """Element ends from `start` to the plate's edge, with one at every cylinder's wall."""
        plate = self.sheet.plate
        stations = [(start, first_size), (plate.outer_diameter / 2, plate.thickness / 2)]
        if self.sheet.support.at == "clamped_edge":
            stations.append((plate.outer_diameter / 2, CORNER * plate.thickness))
        for cylinder in self.sheet.cylinders.values():
            for diameter in (cylinder.inner_diameter, cylinder.outer_diameter):
                stations.append((diameter / 2, self._corner_size(cylinder)))
        merged = [stations[0]]
        for radius, size in sorted(stations):
            if radius - merged[-1][0] < self.tolerance:
                merged[-1] = (merged[-1][0], min(size, merged[-1][1]))
            else:
                merged.append((radius, size))
        largest = min(2 * plate.thickness, plate.outer_diameter / 8)
        spans = [
            inner + graded(outer - inner, first, last, largest, self.refinement)[1:]
            for (inner, first), (outer, last) in pairwise(merged)
        ]
        return np.concatenate([[start], *spans])

    def _along(self, cylinder: Cylinder | None) -> np.ndarray:
        if cylinder is None:
            return np.empty(0)
        wall = (cylinder.outer_diameter - cylinder.inner_diameter) / 2
        decay = math.sqrt(wall * cylinder.outer_diameter / 2)  # of a cylinder's edge bending
        first = self._corner_size(cylinder)
        return graded(cylinder.length, first, decay, math.inf, self.refinement, growth=0.9)[1:]

    def levels(self) -> np.ndarray:
        """Element ends along z, with one at each face and one at mid-thickness."""
        thickness = self.sheet.plate.thickness
        half = graded(thickness / 2, CORNER * thickness, math.inf, math.inf, self.refinement)
        channel, shell = self._along(self.sheet.channel), self._along(self.sheet.shell)
        return np.concatenate([-channel[::-1], half, thickness - half[-2::-1], thickness + shell])

    def is_metal(self, radius: np.ndarray, z: np.ndarray) -> np.ndarray:
        """For cells with these centres, holes aside."""
        thickness = self.sheet.plate.thickness
        metal = (z > 0) & (z < thickness) & (radius >= 0)
        for name, cylinder in self.sheet.cylinders.items():
            in_wall = (2 * radius > cylinder.inner_diameter) & (
                2 * radius < cylinder.outer_diameter
            )
            metal |= in_wall & (z < 0 if name == "channel" else z > thickness)
        return metal

    def surfaces(self, mesh: Mesh) -> Surfaces:
        sheet, slack = self.sheet, self.tolerance
        radius, z = np.linalg.norm(mesh.points[:, :-1], axis=1), mesh.points[:, -1]
        thickness = sheet.plate.thickness
        channel, shell = sheet.bore_radius("channel"), sheet.bore_radius("shell")
        held = {"channel_end": z == z.min(), "shell_end": z == z.max()}.get(sheet.support.at)
        if held is None:
            held = (radius > sheet.plate.outer_diameter / 2 - slack) & (z >= 0) & (z <= thickness)
        return Surfaces(
            tube_face=mesh.boundary((z == 0) & (radius < channel + slack)),
            channel_bore=mesh.boundary((z <= 0) & (abs(radius - channel) < slack)),
            shell_face=mesh.boundary((z == thickness) & (radius < shell + slack)),
            shell_bore=mesh.boundary((z >= thickness) & (abs(radius - shell) < slack)),
            support=np.flatnonzero(held),
        )
