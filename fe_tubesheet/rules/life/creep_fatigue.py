"""Rupture and fatigue lives from the user's curves, and the creep-fatigue interaction."""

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
    """Allowed lives, in hours or cycles, with marks on those that lie outside the data."""

    allowed: np.ndarray
    is_bound: np.ndarray  # below the data's lowest level or temperature, so the life is longer
    is_above: np.ndarray  # above the data's highest level, so the life is extrapolated


def _on_curves(
    curves: Sequence[RuptureCurve | StrainCurve],
    level: np.ndarray,
    temperature: np.ndarray,
    arrhenius: bool,
) -> Life:
    """Returns the lives at stresses or strain ranges, by log-log interpolation of the curves."""
    log_level = np.log10(np.maximum(level, 1e-30))
    lives = []
    below = []
    above = []
    for curve in curves:
        life, log_levels = np.log10(sorted(curve.points, reverse=True)).T
        # A plateau is given a slight slope, so that its level has the shortest life.
        log_levels -= 1e-12 * np.arange(len(log_levels))[::-1]
        slope = (life[-1] - life[-2]) / (log_levels[-1] - log_levels[-2])
        lives.append(
            np.interp(log_level, log_levels, life)
            + slope * np.maximum(log_level - log_levels[-1], 0)
        )
        below.append(log_level < log_levels[0])
        above.append(log_level > log_levels[-1])
    weights = shares([curve.temperature for curve in curves], temperature, arrhenius)
    return Life(
        10 ** np.clip(blended(weights, lives), *LOG_LIVES),
        blended(weights, below) > 1e-3,
        blended(weights, above) > 1e-3,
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
    """Returns the time to rupture [h] at a stress [MPa] and a temperature [°C].

    Between the user's curves, log tR is linear in 1/T. Values outside the data are marked.
    """
    if data.larson_miller:
        return _by_larson_miller(data.larson_miller, stress, temperature)
    assert data.rupture
    life = _on_curves(data.rupture, stress, temperature, arrhenius=True)
    is_colder = temperature < data.rupture[0].temperature - TABLE_OVERRUN
    return replace(life, is_bound=life.is_bound | is_colder)


def fatigue_life(data: CreepFatigue, strain_range: np.ndarray, temperature: np.ndarray) -> Life:
    """Returns the allowed cycles at a strain range [-] and a temperature [°C].

    Between the user's curves, log N is linear in T. The coldest curve also holds below its
    temperature.
    """
    return _on_curves(data.strain_range, strain_range, temperature, arrhenius=False)


def equivalent_strain(strain: np.ndarray) -> np.ndarray:
    """Returns the von Mises equivalent strain [-] of tensors (..., 6), as in Argonne's srlife.

    The shears are tensor shears, which are half of the engineering ones. In a bar that keeps its
    volume, the result is the axial strain.
    """
    normal = strain[..., :3] - strain[..., :3].mean(axis=-1, keepdims=True)
    return np.sqrt(2 / 3 * ((normal**2).sum(axis=-1) + 2 * (strain[..., 3:] ** 2).sum(axis=-1)))


def interaction(corner: tuple[float, float], fatigue: np.ndarray, creep: np.ndarray) -> np.ndarray:
    """Returns the utilisation [-] of the creep-fatigue interaction diagram.

    This is the distance of the damage from the origin, over that of the boundary along the same
    ray. The boundary runs straight from (0, 1) to `corner`, which is (fatigue, creep), and on to
    (1, 0).
    """
    at_fatigue, at_creep = corner
    mostly_creep = creep + fatigue * (1 - at_creep) / at_fatigue
    mostly_fatigue = fatigue + creep * (1 - at_fatigue) / at_creep
    return np.where(fatigue * at_creep <= creep * at_fatigue, mostly_creep, mostly_fatigue)
