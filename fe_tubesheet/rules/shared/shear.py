"""The limit on a plate's nominal shear stress, which must stay under its yield stress in shear."""

from ...model.materials.material import Material
from .. import sources
from ..calculation import Assurance, Equations, Limit
from ..rule_set import Job

SHARE_OF_DESIGN_STRESS = 0.8
SHARE_OF_YIELD = 0.533  # of recent editions of UHX. Metal yields in shear at 0.577 Sy


def allowed_shear(metal: Material, key: str, share: float = SHARE_OF_DESIGN_STRESS) -> Limit:
    """Returns min(`share` S, 0.533 Sy) of a metal that has a design stress [MPa].

    With no yield stress, only the part that holds for Sy = S is sure. `key` is the metal's.

    >>> steel = Material(youngs_modulus=2e5, poissons_ratio=0.3, design_stress=116)
    >>> round(allowed_shear(steel.model_copy(update={"yield_stress": 129}), "material").value, 1)
    68.8
    """
    assert metal.design_stress
    by_design_stress = share * metal.design_stress
    if metal.yield_stress:
        return Limit(min(by_design_stress, SHARE_OF_YIELD * metal.yield_stress))
    remedy = f"The limit on shear is also {SHARE_OF_YIELD} Sy. Give {key}.yield_stress."
    return Limit(by_design_stress, Assurance(SHARE_OF_YIELD / share, remedy))


def shear_limit(job: Job, find: Equations, share: float = SHARE_OF_DESIGN_STRESS) -> Limit:
    """Returns that limit [MPa], and records it as the symbol `limit, shear`."""
    note, metal, symbol = find.calculation, job.sheet.material, "limit, shear"
    if job.case.type == "test":
        # S stands for the test's share of the yield stress, and von Mises' rule gives the shear.
        return Limit(note.by(sources.OURS)(symbol, "S/√(3)", "MPa"))
    if metal.yield_stress:
        note.given("Sy", "the plate's yield stress", metal.yield_stress, "MPa")
        note.by(sources.SHEAR_UNDER_YIELD)(symbol, f"min({share} S, {SHARE_OF_YIELD} Sy)", "MPa")
    else:
        find(symbol, f"{share} S", "MPa")
    return allowed_shear(metal, "material", share)
