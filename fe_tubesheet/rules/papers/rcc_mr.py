"""A ligament's stresses, from those of the equivalent solid plate.

RCC-MR appendix A17 as SMiRT 21 (2011), Division III, paper 787 describes it, and that paper's
modified rule. Neither was checked against the code's own text.
Stresses are in MPa, in the order (rr, θθ, zz, rθ, θz, rz) along the last axis.
"""

from collections.abc import Callable

import numpy as np

SOURCE = (
    "The RCC-MR A17 rule is as SMiRT 21 paper 787 describes it, and was not checked against the "
    "code's text."
)


def ligament_stress(plate_stress: np.ndarray, efficiency: float, ez_ratio: float) -> np.ndarray:
    """Returns the mean stress over a ligament's width [MPa].

    The plate's axial stress is divided by Ez*/E, and its other components by h/P.

    >>> ligament_stress(np.array([10.0, 10, -6, 0, 0, 1]), 0.5, 0.75).tolist()
    [20.0, 20.0, -8.0, 0.0, 0.0, 2.0]
    """
    return plate_stress / np.array([efficiency] * 2 + [ez_ratio] + [efficiency] * 3)


def hole_pressure_stress(hole_pressure: float, efficiency: float) -> np.ndarray:
    """Returns the in-plane membrane stress p (P - h)/h [MPa] from pressure in the holes.

    >>> hole_pressure_stress(10, 0.25).tolist()
    [30.0, 30.0, 0.0, 0.0, 0.0, 0.0]
    """
    return hole_pressure * (1 - efficiency) / efficiency * np.array([1.0, 1, 0, 0, 0, 0])


def membrane_plus_bending(
    surface_stress: np.ndarray, efficiency: float, multiplier: Callable[[np.ndarray], np.ndarray]
) -> np.ndarray:
    """Returns Pm+Pb = K max(|σr|, |σθ|)/(h/P) [MPa], from the linearised stress at one face.

    `multiplier` returns K from the ratio of the smaller stress to the larger. The axial stress and
    the pressure in the holes play no part.

    >>> float(membrane_plus_bending(np.array([-40.0, 20, 9, 0, 0, 0]), 0.5, lambda b: 1 - b))
    120.0
    """
    radial, hoop = surface_stress[..., 0], surface_stress[..., 1]
    larger = np.maximum(np.abs(radial), np.abs(hoop))
    ratio = radial * hoop / np.where(larger > 0, larger, 1) ** 2
    return multiplier(ratio) * larger / efficiency


def multiplier_from_statics(stress_ratio: np.ndarray) -> np.ndarray:
    """Returns the stress multiplier K [-], for stress ratios from -1 to 1.

    It follows from equilibrium on a cut along a row of holes, at the worst orientation. It neglects
    the stress along the line between the holes, so it is exact for thin ligaments.

    >>> multiplier_from_statics(np.array([-1, 0, 1])).round(3).tolist()
    [2.0, 1.155, 1.0]
    """
    ratio = np.minimum(stress_ratio, 0.5)
    return np.sqrt(4 * (1 - ratio + ratio**2) / 3)
