"""The material of an equivalent solid plate."""

from dataclasses import dataclass, field

import numpy as np

from ..errors import warn
from ..fem import elasticity
from ..model.material import Material
from ..model.tubesheet import Tubesheet
from .cell import solve_cell

STRESS_RATIOS = np.linspace(-1, 1, 201)
LEAST_THICKNESS = 2  # in pitches, for generalized plane strain to describe bending


@dataclass(frozen=True)
class EffectiveConstants:
    """Isotropic in the plate's plane. Ratios are to the base metal's E or G."""

    e_ratio: float
    nu: float
    ez_ratio: float
    gz_ratio: float
    source: str
    biaxiality: np.ndarray = field(repr=False)  # rows of stress ratio and K

    def multiplier(self, stress_ratio: np.ndarray) -> np.ndarray:
        return np.interp(stress_ratio, *self.biaxiality.T)

    def isotropic(self, metal: Material) -> np.ndarray:
        return elasticity.isotropic(self.e_ratio * metal.youngs_modulus, self.nu)

    def anisotropic(self, metal: Material) -> np.ndarray:
        return elasticity.transversely_isotropic(
            self.e_ratio * metal.youngs_modulus,
            self.nu,
            self.ez_ratio * metal.youngs_modulus,
            metal.poissons_ratio,
            self.gz_ratio * metal.shear_modulus,
        )


def effective_constants(sheet: Tubesheet) -> EffectiveConstants:
    """The user's constants, and the unit cell's in generalized plane strain for the others."""
    cell = solve_cell(sheet.pattern, sheet.material, error_estimate=False)
    given = sheet.effective
    # A square pattern has two shear moduli. An axisymmetric strain meets both equally often.
    bulk = cell.e_ratio / (2 * (1 - cell.nu_eff))
    shear = (cell.g_ratio + cell.g_ratio_diagonal) / (4 * (1 + sheet.material.poissons_ratio))
    if given.e_ratio is None:
        _warn_outside_range(sheet)
    from_user = ", ".join(given.model_dump(exclude_none=True))
    return EffectiveConstants(
        e_ratio=given.e_ratio or 4 * bulk * shear / (bulk + shear),
        nu=(bulk - shear) / (bulk + shear) if given.nu is None else given.nu,
        ez_ratio=given.ez_ratio or cell.ez_ratio,
        gz_ratio=given.gz_ratio or cell.gz_ratio,
        source=(f"user ({from_user}), else " if from_user else "")
        + "unit cell, generalized plane strain",
        biaxiality=np.array(given.biaxiality)
        if given.biaxiality
        else np.column_stack([STRESS_RATIOS, cell.biaxiality_multiplier(STRESS_RATIOS)]),
    )


def _warn_outside_range(sheet: Tubesheet) -> None:
    slenderness = sheet.plate.thickness / sheet.pattern.pitch
    if slenderness < LEAST_THICKNESS:
        warn(
            f"The equivalent plate uses a thick plate's constants, which hold for t/P from "
            f"{LEAST_THICKNESS}; here t/P is {slenderness:.2g}. Check it against solid_3d."
        )
