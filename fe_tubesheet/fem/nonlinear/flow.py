"""The equivalent plastic or creep strain of each point in one implicit step."""

import numpy as np

from ...model.materials.creep import Creep
from ...model.materials.law_tables import Temperatures
from ...model.materials.plasticity import Plasticity
from .roots import rising_root

PRECISION = 1e-12
LEAST_STRESS = 1e-14  # of the shear modulus: keeps directions and logarithms finite
LEAST_HARDENING = 1e-8  # likewise: keeps a perfectly plastic tangent positive
STEEPEST = 1e30  # stands for the infinite slope at the start of Ludwik's curve


def plastic_flow(
    law: Plasticity,
    trial: np.ndarray,
    stiffness: np.ndarray | float,
    earlier: np.ndarray,
    temperature: Temperatures = None,
) -> tuple[np.ndarray, np.ndarray]:
    """Returns the plastic strain Δp [-] of a radial return, and the hardening slope [MPa] there.

    Δp makes `trial` − `stiffness` Δp equal to the flow stress. `trial` is the von Mises trial
    stress [MPa], and `earlier` is the accumulated plastic strain before the step.
    """
    if law.hardening == "kinematic":
        earlier = np.zeros_like(earlier)
    flowing = law.flow_stress(earlier, temperature)
    excess = np.maximum(trial - flowing, 0)
    if law.law == "bilinear":
        modulus = law.constant("plastic_modulus", temperature)
        return excess / (stiffness + modulus), np.full_like(trial, modulus)
    trial = flowing + excess
    if law.law == "table":

        def overshoot(step: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            stress = law.flow_stress(earlier + step, temperature) + stiffness * step
            return stress - trial, stiffness + law.curve_slope(earlier + step, temperature)

        start = np.zeros_like(trial)
        step = rising_root(overshoot, start, PRECISION * trial, 0, excess / stiffness)
        return step, law.curve_slope(earlier + step, temperature)
    # Ludwik's strain is smooth in the stress, and not the other way round.
    k = law.constant("coefficient", temperature)
    n = law.exponent or 1
    over = trial - law.constant("yield_stress", temperature)
    bound = np.minimum(over / k, (earlier + excess / stiffness) ** (1 / n))
    y = rising_root(
        lambda y: (k * y + stiffness * (y**n - earlier) - over, k + stiffness * n * y ** (n - 1)),
        bound,
        PRECISION * (trial + stiffness * earlier),
    )
    step = np.where(excess > 0, np.maximum(y**n - earlier, 0), 0)
    return step, k / (n * y ** (n - 1) + k / STEEPEST)


def creep_flow(
    law: Creep,
    stress: np.ndarray,
    earlier: np.ndarray,
    hours: float,
    temperature: Temperatures = None,
) -> tuple[np.ndarray, np.ndarray]:
    """Returns a step's creep strain [-], and its logarithmic derivative by the stress.

    The strain is `hours` times the rate at the step's end. `stress` is von Mises' [MPa], and
    `earlier` is the accumulated creep strain before the step.
    """
    if law.law == "norton":
        b, exponent = law.norton_at(temperature)
        return hours * law.acts(temperature) * (b * stress) ** exponent, np.full_like(
            stress, exponent
        )
    # Strain hardening: the point goes on from the age at which this stress gives its strain.
    assert law.secondary
    least, strains, rates = law.blackburn(stress, temperature)

    def shortfall(age: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        primary = strains * rates * np.exp(-rates * age)
        strain = least * age - (strains * np.expm1(-rates * age)).sum(axis=0)
        rate = least + primary.sum(axis=0)
        return strain - hours * rate - earlier, rate + hours * (rates * primary).sum(axis=0)

    first = hours * (least + (strains * rates).sum(axis=0))
    age = rising_root(shortfall, np.zeros_like(stress), PRECISION * (earlier + first))
    spent = rates * age
    primary = strains * rates * np.exp(-spent)
    rate = least + primary.sum(axis=0)
    slowing = (rates * primary).sum(axis=0)

    # The derivatives of strain and rate by -ln tR, at a fixed age.
    terms = law.primary or ()
    of_strain = np.reshape([term.strain_exponent for term in terms], (-1, 1))
    of_rate = np.reshape([term.rate_exponent for term in terms], (-1, 1))
    strain_slope = law.secondary.exponent * least * age + (
        of_rate * primary * age - of_strain * strains * np.expm1(-spent)
    ).sum(axis=0)
    rate_slope = law.secondary.exponent * least + (
        primary * (of_strain + of_rate * (1 - spent))
    ).sum(axis=0)
    slope = (rate_slope + slowing / rate * strain_slope) / (rate + hours * slowing)
    return hours * law.acts(temperature) * rate, -law.log_life(stress, temperature)[1] * slope
