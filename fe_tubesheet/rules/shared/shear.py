"""The limit on a plate's nominal shear stress, which must stay under its yield stress in shear."""

from ...model.materials.material import Material
from .. import sources
from ..calculation import Assurance, Equations, Limit
from ..rule_set import Job

DESIGN_STRESS_FACTOR = 0.8
YIELD_FACTOR = 0.533  # of recent editions of UHX. Metal yields in shear at 0.577 Sy


def allowed_shear(metal: Material, key: str, factor: float = DESIGN_STRESS_FACTOR) -> Limit:
    """Returns the allowable shear stress min(`factor` S, 0.533 Sy) [MPa].

    The metal must have a design stress. If it has no yield stress, only the limit for Sy = S is
    assured. `key` is the metal's key in the study.

    >>> steel = Material(youngs_modulus=2e5, poissons_ratio=0.3, design_stress=116)
    >>> round(allowed_shear(steel.model_copy(update={"yield_stress": 129}), "material").value, 1)
    68.8
    """
    assert metal.design_stress
    by_design_stress = factor * metal.design_stress
    if metal.yield_stress:
        return Limit(min(by_design_stress, YIELD_FACTOR * metal.yield_stress))
    remedy = f"The limit on shear is also {YIELD_FACTOR} Sy. Give {key}.yield_stress."
    return Limit(by_design_stress, Assurance(YIELD_FACTOR / factor, remedy))


def shear_limit(job: Job, equation: Equations, factor: float = DESIGN_STRESS_FACTOR) -> Limit:
    """Returns the plate's allowable shear stress [MPa], and records it as `limit, shear`."""
    calc, metal, symbol = equation.calculation, job.sheet.material, "limit, shear"
    if job.case.type == "test":
        # S stands for the test's fraction of the yield stress, and von Mises' rule gives the shear.
        return Limit(calc.by(sources.OURS)(symbol, "S/√(3)", "MPa"))
    if metal.yield_stress:
        calc.given("Sy", "the plate's yield stress", metal.yield_stress, "MPa")
        calc.by(sources.SHEAR_UNDER_YIELD)(symbol, f"min({factor} S, {YIELD_FACTOR} Sy)", "MPa")
    else:
        equation(symbol, f"{factor} S", "MPa")
    return allowed_shear(metal, "material", factor)
