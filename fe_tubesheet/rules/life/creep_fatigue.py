"""Lives from the user's curves, and the interaction of creep and fatigue damage."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial import Polynomial

from ...calibration import TABLE_OVERRUN
from ...model.materials.creep_fatigue import CreepFatigue, LarsonMiller, RuptureCurve, StrainCurve
from ...model.materials.law_tables import KELVIN, blended, shares

LOG_LIVES = (-30, 60)  # keeps every sum of damage finite


@dataclass(frozen=True)
class Life:
    """In hours or cycles."""

    allowed: np.ndarray
    is_bound: np.ndarray  # below the data's end, or colder: the true life is longer than `allowed`
    is_above: np.ndarray  # above the data's start, where they are carried straight on


def _on_curves(
    curves: Sequence[RuptureCurve | StrainCurve],
    level: np.ndarray,
    temperature: np.ndarray,
    arrhenius: bool,
) -> Life:
    """Each curve is straight between its points on logarithmic axes."""
    at = np.log10(np.maximum(level, 1e-30))
    lives = []
    below = []
    above = []
    for curve in curves:
        life, known = np.log10(sorted(curve.points, reverse=True)).T
        # A level stretch is given a slight fall, so that its level has the shortest life.
        known -= 1e-12 * np.arange(len(known))[::-1]
        slope = (life[-1] - life[-2]) / (known[-1] - known[-2])
        lives.append(np.interp(at, known, life) + slope * np.maximum(at - known[-1], 0))
        below.append(at < known[0])
        above.append(at > known[-1])
    of_rows = shares([curve.temperature for curve in curves], temperature, arrhenius)
    return Life(
        10 ** np.clip(blended(of_rows, lives), *LOG_LIVES),
        blended(of_rows, below) > 1e-3,
        blended(of_rows, above) > 1e-3,
    )


def _by_larson_miller(fit: LarsonMiller, stress: np.ndarray, temperature: np.ndarray) -> Life:
    (least, most), coldest = fit.valid_stresses, fit.valid_temperatures[0]
    polynomial = Polynomial(fit.coefficients)
    within = np.log10(np.clip(stress, least, most))
    beyond = np.log10(np.maximum(stress, most) / most)
    parameter = polynomial(within) + polynomial.deriv()(within) * beyond
    life = parameter / (np.maximum(temperature, coldest) + KELVIN) - fit.constant
    is_bound = (stress < least) | (temperature < coldest - TABLE_OVERRUN)
    return Life(10 ** np.clip(life, *LOG_LIVES), is_bound, stress > most)


def rupture_life(data: CreepFatigue, stress: np.ndarray, temperature: np.ndarray) -> Life:
    """Hours, at a stress [MPa] and a temperature [°C]. Between curves, log tR is linear in 1/T."""
    if data.larson_miller:
        return _by_larson_miller(data.larson_miller, stress, temperature)
    assert data.rupture
    life = _on_curves(data.rupture, stress, temperature, arrhenius=True)
    is_colder = temperature < data.rupture[0].temperature - TABLE_OVERRUN
    return replace(life, is_bound=life.is_bound | is_colder)


def fatigue_life(data: CreepFatigue, strain_range: np.ndarray, temperature: np.ndarray) -> Life:
    """Cycles. Between curves, log N is linear in T. The coldest curve holds below it too."""
    return _on_curves(data.strain_range, strain_range, temperature, arrhenius=False)


def equivalent_strain(strain: np.ndarray) -> np.ndarray:
    """Of tensors (..., 6) whose shear is half of the engineering one, as in Argonne's srlife.

    It is the strain itself in a bar that keeps its volume.
    """
    normal = strain[..., :3] - strain[..., :3].mean(axis=-1, keepdims=True)
    return np.sqrt(2 / 3 * ((normal**2).sum(axis=-1) + 2 * (strain[..., 3:] ** 2).sum(axis=-1)))


def interaction(corner: tuple[float, float], fatigue: np.ndarray, creep: np.ndarray) -> np.ndarray:
    """How far the damage is along its ray from the origin to the diagram's boundary.

    The boundary runs straight from (0, 1) to the corner, and on to (1, 0).
    """
    at_fatigue, at_creep = corner
    mostly_creep = creep + fatigue * (1 - at_creep) / at_fatigue
    mostly_fatigue = fatigue + creep * (1 - at_fatigue) / at_creep
    return np.where(fatigue * at_creep <= creep * at_fatigue, mostly_creep, mostly_fatigue)
