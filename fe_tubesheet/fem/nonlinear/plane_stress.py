"""The implicit return of von Mises' laws in plane stress.

With no stress along z, the stress follows from its deviator. Of the deviator's five modes, the
equi-biaxial one has the modulus E/3(1 − ν), and the others have 2G. Over a step, the plastic strain
is a multiple of the deviator less its back stress, and the creep strain is a multiple of the
deviator. So a point has two scalar unknowns, and each mode then follows by a division.

Arrays of modes have shape (5, points).
"""

from dataclasses import dataclass

import numpy as np

from ...model.materials.creep import Creep
from ...model.materials.law_tables import Temperatures
from ...model.materials.plasticity import Plasticity
from .flow import LEAST_HARDENING, LEAST_STRESS, creep_flow, plastic_flow
from .roots import rising_root

PRECISION = 1e-10
LAST_STEP = 1e-6  # Newton's method squares its error, so a step as small as this ends within 1e-12
# Each mode as a deviator in Mandel's notation, and as the plane stress that has that deviator.
DEVIATORS = np.vstack(
    [[1, 1, -2, 0, 0, 0] / np.sqrt(6), [1, -1, 0, 0, 0, 0] / np.sqrt(2), np.eye(6)[3:]]
)
STRESSES = np.vstack([[1, 1, 0, 0, 0, 0] * np.sqrt([1.5]), DEVIATORS[1:]])
_KIND = np.array([0, 1, 1, 1, 1])  # of each mode: equi-biaxial, or shear


def _dot(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.einsum("mn,mn->n", first, second)


@dataclass
class PlaneReturn:
    """The return mapping of all the points in one step.

    `moduli` [MPa], shape (2, points), are the equi-biaxial modulus and 2G. The tangent is
    `stiffness` on each kind of mode, less a rank-one term for each entry of `softer`.
    """

    plasticity: Plasticity | None
    elastic: np.ndarray  # the modes of the strain, if none of it flows in this step
    back_stress: np.ndarray | float
    moduli: np.ndarray
    plastic_sum: np.ndarray
    temperature: Temperatures
    multiplier: np.ndarray  # the step's plastic strain over the stress: a guess, and then found

    def yield_at(self, moduli: np.ndarray) -> None:
        """Finds the stress and the plastic strain, with the `moduli` that creep leaves."""
        of_mode = moduli[_KIND]
        self.stress, self.stiffness = of_mode * self.elastic, moduli
        self.softer: list[tuple[np.ndarray, np.ndarray]] = []
        self.plastic: np.ndarray | None = None
        if self.plasticity is None:
            return
        trial = self.stress - self.back_stress
        slope = self._find_multiplier(self.plasticity, trial, moduli)
        if slope is None:
            return
        shrink = 1 / (1 + self.multiplier * moduli)
        relative = trial * shrink[_KIND]
        self.plastic = self.multiplier * relative
        self.stress = self.stress - of_mode * self.plastic
        self.stiffness = moduli * shrink
        along = relative / (np.sqrt(_dot(relative, relative)) + LEAST_STRESS * moduli[1])
        compliance = 1.5 / np.maximum(slope, LEAST_HARDENING * self.moduli[1] / 2) - self.multiplier
        self._soften(along, np.where(self.multiplier > 0, compliance, 0))

    def _find_multiplier(
        self, law: Plasticity, trial: np.ndarray, moduli: np.ndarray
    ) -> np.ndarray | None:
        """Returns the hardening curve's slope, or None if no point yields.

        The stress falls along a curve as the plastic strain grows. A radial return along that
        curve's tangent is a step of Newton's method.
        """
        squares = 1.5 * np.array([trial[0] ** 2, _dot(trial[1:], trial[1:])])
        earlier = self.plastic_sum * (law.hardening == "isotropic")
        flowing = law.flow_stress(earlier, self.temperature)
        at = np.flatnonzero(squares[0] + squares[1] > flowing**2)
        guess = self.multiplier[at]
        self.multiplier = np.zeros(len(earlier))
        if not len(at):
            return None
        squares = squares.take(at, axis=1)
        moduli = moduli.take(at, axis=1)
        earlier = earlier[at]
        temperature = self.temperature
        slopes = np.zeros(len(self.multiplier))
        if isinstance(temperature, np.ndarray) and temperature.ndim:
            temperature = temperature[at]

        def excess(multiplier: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            shrink = 1 / (1 + multiplier * moduli)
            parts = squares * shrink**2
            stress, weights = np.sqrt(parts[0] + parts[1]), parts * shrink
            stiffness = 1.5 * _dot(weights, moduli) / (weights[0] + weights[1])
            start = stress * (1 + stiffness * multiplier / 1.5)
            step, slopes[at] = plastic_flow(law, start, stiffness, earlier, temperature)
            self.multiplier[at] = better = 1.5 * step / (start - stiffness * step)
            scale = stiffness / (1.5 + better * stiffness)
            return scale * (multiplier - better), scale

        rising_root(excess, guess, LAST_STEP)
        return slopes

    def _tangent_times(self, modes: np.ndarray) -> np.ndarray:
        product = self.stiffness[_KIND] * modes
        for weight, direction in self.softer:
            product -= weight * _dot(direction, modes) * direction
        return product

    def _soften(self, along: np.ndarray, compliance: np.ndarray) -> None:
        """Adds a compliance along one direction to the tangent, by the Sherman-Morrison formula."""
        pushed = self._tangent_times(along)
        self.softer.append((compliance / (1 + compliance * _dot(pushed, along)), pushed))

    def creep_for(
        self, law: Creep, hours: float, creep_sum: np.ndarray, secant: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Finds the stress with creep, which acts as lower secant moduli.

        `secant` is a guess at the secant shear modulus over the elastic one. Returns its true
        value, the modes of the step's creep strain, and its equivalent strain.
        """
        two_g = self.moduli[1]
        found: dict[str, np.ndarray] = {}

        def mismatch(log_secant: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            self.yield_at(self.moduli / (1 + self.moduli * (np.expm1(-log_secant) / two_g)))
            size = np.sqrt(_dot(self.stress, self.stress)) + LEAST_STRESS * two_g / 2
            step, exponent = creep_flow(
                law, np.sqrt(1.5) * size, creep_sum, hours, self.temperature
            )
            along = self.stress / size
            ratio = np.sqrt(1.5) * two_g * step / size
            found.update(step=step, along=along, compliance=ratio * (exponent - 1) / two_g)
            stiffness = _dot(self._tangent_times(along), along) * np.exp(-log_secant)
            return log_secant + np.log1p(ratio), 1 + found["compliance"] * stiffness / (1 + ratio)

        secant = np.exp(rising_root(mismatch, np.log(secant), PRECISION, high=0))
        self._soften(found["along"], found["compliance"])
        return secant, np.sqrt(1.5) * found["step"] * found["along"], found["step"]
