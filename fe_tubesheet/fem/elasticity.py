"""Elastic moduli, as 6x6 matrices from strain to stress."""

import numpy as np


def transversely_isotropic(
    modulus: float, nu: float, axial_modulus: float, axial_nu: float, axial_shear: float
) -> np.ndarray:
    """Returns the moduli [MPa] of a material that is isotropic in x and y.

    `axial_nu` is the contraction in the plane under a stress along z.
    """
    compliance = np.diag(1 / np.array(
        [modulus, modulus, axial_modulus, modulus / (2 * (1 + nu)), axial_shear, axial_shear]
    ))  # fmt: skip
    compliance[0, 1] = compliance[1, 0] = -nu / modulus
    compliance[:2, 2] = compliance[2, :2] = -axial_nu / axial_modulus
    return np.linalg.inv(compliance)


def isotropic(modulus: float, nu: float) -> np.ndarray:
    return transversely_isotropic(modulus, nu, modulus, nu, modulus / (2 * (1 + nu)))


def plane_stress(modulus: float, nu: float) -> np.ndarray:
    """Returns moduli [MPa] with z uncoupled, so that in-plane loads give no stress along z."""
    return transversely_isotropic(modulus, nu, modulus, 0.0, modulus / (2 * (1 + nu)))
