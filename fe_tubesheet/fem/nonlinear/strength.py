"""The admissible sets of a perfectly plastic point: a ball of stress, or an interval of force.

A stress has the shape (states, components, points). A limit load has one state.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import linalg

PRESSURE = 5  # the component that a solid metal carries without limit
_ROOT = np.sqrt(1 / 3)
# Columns: five stresses (xx, yy, zz, xy, yz, xz) whose von Mises stress is 1, and a pressure.
_MISES = np.array(
    [
        [_ROOT, 1 / 3, 0, 0, 0, 1],
        [-_ROOT, 1 / 3, 0, 0, 0, 1],
        [0, -2 / 3, 0, 0, 0, 1],
        [0, 0, _ROOT, 0, 0, 0],
        [0, 0, 0, _ROOT, 0, 0],
        [0, 0, 0, 0, _ROOT, 0],
    ]
)


@dataclass(frozen=True)
class YieldSurface:
    """An ellipsoid of stress, for a yield stress of 1. Along its `axes`, it is the unit ball."""

    axes: np.ndarray  # each column is a stress on the surface
    compliance: np.ndarray  # twice the elastic energy of each of those stresses
    keeps_volume: bool = False  # if so, the last axis is unbounded

    @classmethod
    def mises(cls, modulus: float, nu: float) -> Self:
        shear, bulk = modulus / (2 + 2 * nu), modulus / (3 - 6 * nu)
        axes = _MISES * [1, 1, 1, 1, 1, np.sqrt(bulk / (3 * shear))]
        return cls(axes, np.full(6, 1 / (3 * shear)), keeps_volume=True)

    @classmethod
    def plane_stress(cls, modulus: float, nu: float) -> Self:
        axes = np.zeros((6, 6))
        axes[:2, 0] = (_ROOT, -_ROOT)
        axes[:2, 1] = (1, 1)
        axes[3, 2] = _ROOT
        compliance = np.full(6, (2 + 2 * nu) / (3 * modulus))
        compliance[1] = (2 - 2 * nu) / modulus
        return cls(axes, compliance)

    @classmethod
    def quadratic(cls, form: np.ndarray, moduli: np.ndarray) -> Self:
        """Returns the surface σᵀ form σ = 1, for a solid with these elastic moduli [MPa]."""
        compliance, axes = linalg.eigh(linalg.inv(moduli), form)
        return cls(axes, compliance)


@dataclass(frozen=True)
class Ball:
    """The stresses within yield at each point, measured along the yield surface's axes."""

    radius: np.ndarray  # each point's yield stress. It is infinite where the metal stays elastic
    keeps_volume: np.ndarray  # marks the points whose pressure has no limit
    compliance: np.ndarray  # shape (components, points)

    def size(self, stress: np.ndarray) -> np.ndarray:
        """Returns the equivalent stress [MPa], shape (states, points)."""
        shear = stress[:, :PRESSURE]
        squares = np.einsum("scp,scp->sp", shear, shear)
        return np.sqrt(squares + ~self.keeps_volume * stress[:, PRESSURE] ** 2)

    def used(self, stress: np.ndarray) -> np.ndarray:
        """Returns the share of each point's strength that its worst state uses."""
        return self.size(stress).max(axis=0) / self.radius

    def nearest(self, stress: np.ndarray, softness: np.ndarray | None) -> np.ndarray:
        """Returns the nearest admissible stress. With `softness`, its elastic energy counts too."""
        give = 1.0 if softness is None else 1 + softness * self.compliance
        allowed = stress / give
        pressure = allowed[:, PRESSURE].copy()
        if softness is not None:
            allowed = stress / (give + self._flow(stress, np.asarray(give))[:, None])
        allowed /= np.maximum(self.size(allowed) / self.radius, 1)[:, None]
        allowed[:, PRESSURE, self.keeps_volume] = pressure[:, self.keeps_volume]
        return allowed

    def _flow(self, stress: np.ndarray, give: np.ndarray) -> np.ndarray:
        """Returns the plastic multiplier by Newton's method. An isotropic solid needs one step."""
        flow = np.zeros((len(stress), len(self.radius)))
        for _ in range(1 if self.keeps_volume.all() else 3):
            divisor = give + flow[:, None]
            size = self.size(stress / divisor) + 1e-30
            slope = (self.size(stress / divisor**1.5) / size) ** 2 + 1e-30
            flow = np.maximum(flow + (size / self.radius - 1) / slope, 0)
        return flow

    def dissipation(self, strain: np.ndarray, stress: np.ndarray) -> np.ndarray:
        """Returns each point's plastic work. Where there is no limit, `stress` stands in for it."""
        radius = np.where(np.isfinite(self.radius), self.radius, self.size(stress))
        by_pressure = self.keeps_volume * abs(strain[:, PRESSURE] * stress[:, PRESSURE])
        return (radius * self.size(strain) + by_pressure).mean(axis=0)


@dataclass(frozen=True)
class Interval:
    """The admissible forces [N] of struts. Each array has the shape (states, 1, points)."""

    least: np.ndarray  # a push, and so negative
    most: np.ndarray
    compliance: np.ndarray

    def used(self, force: np.ndarray) -> np.ndarray:
        return np.maximum(force / self.least, force / self.most).max(axis=(0, 1))

    def nearest(self, force: np.ndarray, softness: np.ndarray | None) -> np.ndarray:
        give = 1.0 if softness is None else 1 + softness * self.compliance
        return np.clip(force / give, self.least, self.most)

    def dissipation(self, stretch: np.ndarray, force: np.ndarray) -> np.ndarray:
        limit = np.where(stretch > 0, self.most, self.least)
        return abs(stretch * np.where(np.isfinite(limit), limit, force)).mean(axis=(0, 1))
