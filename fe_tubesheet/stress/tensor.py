"""Stress tensors, stored as (xx, yy, zz, xy, yz, xz) along the last axis."""

import numpy as np

COMPONENTS = ("xx", "yy", "zz", "xy", "yz", "xz")
XX, YY, ZZ, XY, YZ, XZ = range(6)
_MATRIX = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])


def tresca(stress: np.ndarray) -> np.ndarray:
    """Returns the Tresca intensity, the largest difference between principal stresses.

    It is computed from the deviator's invariants, for stress (..., 6) in any unit.
    """
    equivalent = mises(stress.astype(float))
    scaled = stress / np.where(equivalent > 0, equivalent, 1)[..., None]
    xx, yy, zz = np.moveaxis(scaled[..., :3] - scaled[..., :3].mean(axis=-1, keepdims=True), -1, 0)
    xy, yz, xz = np.moveaxis(scaled[..., 3:], -1, 0)
    third_invariant = xx * yy * zz + 2 * xy * yz * xz - xx * yz**2 - yy * xz**2 - zz * xy**2
    lode_angle = np.arcsin(np.clip(13.5 * third_invariant, -1, 1)) / 3
    return 2 / np.sqrt(3) * equivalent * np.cos(lode_angle)


def mises(stress: np.ndarray) -> np.ndarray:
    """Returns the von Mises equivalent stress of stress (..., 6), in the same unit."""
    normal = stress[..., :3] - stress[..., :3].mean(axis=-1, keepdims=True)
    return np.sqrt(1.5 * (normal**2).sum(axis=-1) + 3 * (stress[..., 3:] ** 2).sum(axis=-1))


INTENSITIES = {"tresca": tresca, "mises": mises}


def turned(stress: np.ndarray, angle: np.ndarray | float) -> np.ndarray:
    """Returns the components in a frame that is rotated about z by `angle` [rad]."""
    c, s = np.cos(angle), np.sin(angle)
    xx, yy, zz, xy, yz, xz = np.moveaxis(stress, -1, 0)
    components = (
        c * c * xx + s * s * yy + 2 * c * s * xy,
        s * s * xx + c * c * yy - 2 * c * s * xy,
        zz,
        c * s * (yy - xx) + (c * c - s * s) * xy,
        c * yz - s * xz,
        c * xz + s * yz,
    )
    return np.stack(np.broadcast_arrays(*components), axis=-1)


def mirrored(stress: np.ndarray, axis: int) -> np.ndarray:
    """Returns the stress in the mirror image, where `axis` is the mirror's normal."""
    return np.where(on_plane(axis) & (np.arange(6) != axis), -stress, stress)


def on_plane(axis: int) -> np.ndarray:
    """Returns a mask (6,) of the three components that act on the plane normal to `axis`."""
    return np.isin(np.arange(6), _MATRIX[axis])


def as_matrix(stress: np.ndarray) -> np.ndarray:
    """Returns stress (..., 6) as symmetric matrices (..., 3, 3)."""
    return stress[..., _MATRIX]


def in_frame(stress: np.ndarray, axes: np.ndarray) -> np.ndarray:
    """Returns the components in the frame whose unit vectors are the rows of `axes` (..., 3, 3)."""
    matrix = axes @ as_matrix(stress) @ np.swapaxes(axes, -1, -2)
    return matrix[..., [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]]
