"""Membrane and bending parts of a stress tensor over a section.

Each component is linearised by itself, in the section's frame. Intensities come last.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..model.options import Intensity
from .tensor import INTENSITIES, YY, on_plane


@dataclass(frozen=True)
class Linearised:
    """The membrane and bending stress tensors of one or more sections.

    `membrane` has shape (..., 6). `bending` has shape (2, ..., 6), for the section's start and end.
    """

    membrane: np.ndarray
    bending: np.ndarray

    @classmethod
    def from_moments(cls, stress: np.ndarray, section: np.ndarray) -> "Linearised":
        """Returns the linear stress that has the given force and moment.

        `stress` (2, ..., 6) holds ∫σ and ∫σζ, and `section` (3, ...) holds ∫1, ∫ζ and ∫ζ². The
        position ζ runs from -1 to 1.
        """
        area, first, second = section[..., None]
        centroid = first / area
        slope = (stress[1] - centroid * stress[0]) / (second - centroid * first)
        return cls(stress[0] / area, np.stack([(-1 - centroid) * slope, (1 - centroid) * slope]))

    @classmethod
    def joined(cls, parts: Sequence["Linearised"]) -> "Linearised":
        """Returns the parts concatenated along the axis of the sections, the last but one."""
        membrane = np.concatenate([part.membrane for part in parts], axis=-2)
        return cls(membrane, np.concatenate([part.bending for part in parts], axis=-2))

    def apply(self, linear: Callable[[np.ndarray], np.ndarray]) -> "Linearised":
        """Returns the result of a linear map on both the membrane and the bending stress."""
        return Linearised(linear(self.membrane), linear(self.bending))

    def __getitem__(self, sections: np.ndarray) -> "Linearised":
        return self.apply(lambda part: part[..., sections, :])

    def plus(self, uniform: np.ndarray) -> "Linearised":
        """Returns the stress with a uniform stress added to its membrane part."""
        return Linearised(self.membrane + uniform, self.bending)

    @property
    def faces(self) -> np.ndarray:
        """Membrane plus bending stress (2, ..., 6) at the section's start and end."""
        return self.membrane + self.bending

    def pm(self, intensity: Intensity = "tresca") -> np.ndarray:
        """Returns the intensity of the membrane stress, Pm."""
        return INTENSITIES[intensity](self.membrane)

    def pm_pb_faces(self, intensity: Intensity = "tresca") -> np.ndarray:
        """Returns Pm+Pb (2, ...) at the section's start and end."""
        return INTENSITIES[intensity](self.faces)

    def pm_pb(self, intensity: Intensity = "tresca") -> np.ndarray:
        """Returns Pm+Pb at the end where it is larger."""
        return self.pm_pb_faces(intensity).max(axis=0)

    def bent(self, axis: int, through_thickness_bending: bool) -> "Linearised":
        """Returns the stress with or without bending in the components that act along `axis`.

        `axis` runs along the section, so those components are the through-thickness stress and the
        two transverse shears.
        """
        if through_thickness_bending:
            return self
        return Linearised(self.membrane, np.where(on_plane(axis), 0.0, self.bending))


def linearise(
    position: np.ndarray, weight: np.ndarray, stress: np.ndarray, radius: np.ndarray | None = None
) -> Linearised:
    """Linearises stress (..., n, 6) at the points of a quadrature rule, from -1 to 1.

    In a body of revolution, all but the hoop stress, yy, act on an area that grows with `radius`.
    """
    powers = weight * position ** np.arange(3)[:, None]
    unweighted = Linearised.from_moments(
        np.moveaxis(powers[:2] @ stress, -2, 0), powers.sum(axis=1)
    )
    if radius is None or not np.ptp(radius):
        return unweighted
    weighted = linearise(position, weight * radius, stress)
    hoop = np.arange(6) == YY
    return Linearised(
        np.where(hoop, unweighted.membrane, weighted.membrane),
        np.where(hoop, unweighted.bending, weighted.bending),
    )


def simpson(distance: np.ndarray) -> np.ndarray:
    """Returns Simpson's weights for the nodes of a row of quadratic elements.

    `distance` gives the nodes in order: end, middle, end, and so on.
    """
    length = np.diff(distance[::2]) / 6
    weight = np.zeros(len(distance))
    weight[1::2] = 4 * length
    weight[:-1:2] += length
    weight[2::2] += length
    return weight


def linearise_quadratic(
    distance: np.ndarray, stress: np.ndarray, radius: np.ndarray | None = None
) -> Linearised:
    """Linearises stress (..., n, 6) at the nodes of a row of quadratic elements."""
    position = 2 * (distance - distance[0]) / (distance[-1] - distance[0]) - 1
    return linearise(position, simpson(distance), stress, radius)


def linearise_path(
    distance: np.ndarray, stress: np.ndarray, radius: np.ndarray | None = None
) -> Linearised:
    """Linearises a table of stresses (n, 6) at rising distances, linear between its rows.

    The integrals are exact. The trapezoid rule on stress times distance would not be.
    """
    row = np.arange(2 * len(distance) - 1)

    def with_midpoints(values: np.ndarray) -> np.ndarray:
        return (values[row // 2] + values[(row + 1) // 2]) / 2

    return linearise_quadratic(
        with_midpoints(distance),
        with_midpoints(stress),
        None if radius is None else with_midpoints(radius),
    )
