"""Fits for the triangular pattern in plane stress.

Kasahara, Kawasaki, Wakai and Takasho, "A general determination method of non-linear equivalent
material properties for perforated plates", SMiRT 19 (2007).
"""

from ..errors import warn

POISSONS_RATIO = 0.3  # the base metal of the fits
LEAST_EFFICIENCY_FOR_NU = 0.2


def modulus_ratio(ligament_efficiency: float) -> float:
    """E*/E [-], for 0 <= h/P <= 1. Equation 3.

    >>> round(modulus_ratio(0.5), 4)
    0.5275
    """
    eta = ligament_efficiency
    return -1.50 * eta**3 + 2.14 * eta**2 + 0.360 * eta


def poissons_ratio(ligament_efficiency: float) -> float:
    """ν* [-], for h/P from 0.2 and a base metal with ν = 0.3. Equation 4.

    >>> round(poissons_ratio(0.5), 4)
    0.3204
    """
    eta = ligament_efficiency
    if eta < LEAST_EFFICIENCY_FOR_NU:
        warn(f"Kasahara's equation 4 holds from h/P = 0.2, and is used at {eta:g}.")
    return POISSONS_RATIO / (-1.48 * eta**4 + 5.37 * eta**3 - 7.21 * eta**2 + 4.32 * eta)
