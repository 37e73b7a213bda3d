"""Fits for the triangular pattern in plane stress.

Kasahara, Kawasaki, Wakai and Takasho, "A general determination method of non-linear equivalent
material properties for perforated plates", SMiRT 19 (2007).
"""

import numpy as np

from ...errors import warn

POISSONS_RATIO = 0.3  # the base metal of the fits
LEAST_EFFICIENCY_FOR_NU = 0.2


def modulus_ratio(ligament_efficiency: float) -> float:
    """Returns the effective modulus ratio E*/E [-], for 0 <= h/P <= 1. Equation 3.

    >>> round(modulus_ratio(0.5), 4)
    0.5275
    """
    eta = ligament_efficiency
    return -1.50 * eta**3 + 2.14 * eta**2 + 0.360 * eta


def poissons_ratio(ligament_efficiency: float) -> float:
    """Returns the effective Poisson's ratio ν* [-]. Equation 4.

    It holds for h/P from 0.2 and a base metal with ν = 0.3.

    >>> round(poissons_ratio(0.5), 4)
    0.3204
    """
    eta = ligament_efficiency
    if eta < LEAST_EFFICIENCY_FOR_NU:
        warn(f"Kasahara's equation 4 holds from h/P = 0.2, and is used at {eta:g}.")
    return POISSONS_RATIO / (-1.48 * eta**4 + 5.37 * eta**3 - 7.21 * eta**2 + 4.32 * eta)


def effective_stress_ratio(ligament_efficiency: float) -> float:
    """Returns the ratio of a perforated plate's flow stress to its base metal's [-].

    Equi-biaxial loads, 0 <= h/P <= 1. Equation 9.

    >>> round(effective_stress_ratio(0.5), 3)
    0.554
    """
    eta = ligament_efficiency
    return -1.69 * eta**4 + 2.60 * eta**3 - 1.16 * eta**2 + 1.25 * eta


def equivalent_strain(strain: np.ndarray, stress: np.ndarray, biaxial_modulus: float) -> np.ndarray:
    """Returns the von Mises plastic or creep strain [-] of an equi-biaxial test. Equation 8.

    `stress` and `biaxial_modulus`, which is E*/(1 − ν*), are in MPa.

    >>> equivalent_strain(np.array([0.002]), np.array([100.0]), 200000).tolist()
    [0.003]
    """
    return 2 * (strain - stress / biaxial_modulus)
