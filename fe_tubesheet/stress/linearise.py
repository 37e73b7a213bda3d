"""Membrane and bending parts of a stress tensor over a section.

Each component is linearised by itself, in the section's frame. Intensities come last.
"""

from dataclasses import dataclass

import numpy as np

from ..model.options import Intensity
from .tensor import INTENSITIES, on_plane


@dataclass(frozen=True)
class Linearised:
    """Tensors of shape (..., 6). The bending part is the one at the section's end."""

    membrane: np.ndarray
    bending: np.ndarray

    @property
    def faces(self) -> np.ndarray:
        """Membrane plus bending at the section's start and end, shape (2, ..., 6)."""
        return np.stack([self.membrane - self.bending, self.membrane + self.bending])

    def pm(self, intensity: Intensity = "tresca") -> np.ndarray:
        return INTENSITIES[intensity](self.membrane)

    def pm_pb_faces(self, intensity: Intensity = "tresca") -> np.ndarray:
        return INTENSITIES[intensity](self.faces)

    def pm_pb(self, intensity: Intensity = "tresca") -> np.ndarray:
        return self.pm_pb_faces(intensity).max(axis=0)

    def bent(self, axis: int, through_thickness_bending: bool) -> "Linearised":
        """With or without a bending part in the stresses that act along `axis`, the section's.

        Those are the through-thickness stress and the two transverse shears.
        """
        if through_thickness_bending:
            return self
        return Linearised(self.membrane, np.where(on_plane(axis), 0.0, self.bending))


def linearise(position: np.ndarray, weight: np.ndarray, stress: np.ndarray) -> Linearised:
    """From a quadrature rule: positions from -1 to 1, their weights, and stress (..., n, 6)."""
    share = weight / weight.sum()
    return Linearised(share @ stress, 3 * (share * position) @ stress)


def linearise_quadratic(distance: np.ndarray, stress: np.ndarray) -> Linearised:
    """Along the nodes of a row of quadratic elements: end, middle, end, middle, ... end."""
    length = np.diff(distance[::2])
    weight = np.zeros(len(distance))
    weight[1::2] = 4 * length
    weight[:-1:2] += length
    weight[2::2] += length
    position = 2 * (distance - distance[0]) / (distance[-1] - distance[0]) - 1
    return linearise(position, weight, stress)


def linearise_path(distance: np.ndarray, stress: np.ndarray) -> Linearised:
    """Along a table of stresses (n, 6) at rising distances, taken as linear between its rows.

    The integrals are exact. The trapezoid rule on stress times distance would not be.
    """
    row = np.arange(2 * len(distance) - 1)
    before, after = row // 2, (row + 1) // 2
    return linearise_quadratic(
        (distance[before] + distance[after]) / 2, (stress[before] + stress[after]) / 2
    )
