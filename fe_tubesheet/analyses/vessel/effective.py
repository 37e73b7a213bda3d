"""The material of an equivalent solid plate."""

import functools
import math
from dataclasses import dataclass, field

import numpy as np

from ...fem import elasticity
from ...model.materials.material import Effective, Material
from ...model.perforation.pattern import Pattern
from ...model.tubesheet import Tubesheet
from ..cell.bending import SLENDERNESS_LIMITS, solve_bending_cell
from ..cell.constants import PlaneConstants
from ..cell.in_plane import CellResult, solve_cell

STRESS_RATIOS = np.linspace(-1, 1, 201)
LEAST_THICKNESS = 2  # in pitches, for generalized plane strain to describe bending
CELL_REFINEMENT = 0.6  # its constants are then good to 0.01%


@dataclass(frozen=True)
class EffectiveConstants:
    """The constants of an equivalent solid that is isotropic in the plate's plane.

    Ratios are to the base metal's E or G.
    """

    e_ratio: float
    nu: float
    ez_ratio: float
    gz_ratio: float
    source: str
    cell: CellResult = field(repr=False)
    plane: PlaneConstants = field(repr=False)  # before it is averaged over all directions
    curve: tuple[tuple[float, float], ...] | None = None  # the user's K

    @functools.cached_property
    def _biaxiality(self) -> np.ndarray:
        if self.curve:
            return np.transpose(self.curve)
        return np.array([STRESS_RATIOS, self.cell.biaxiality_multiplier(STRESS_RATIOS)])

    def multiplier(self, stress_ratio: np.ndarray) -> np.ndarray:
        return np.interp(stress_ratio, *self._biaxiality)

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

    def is_stable(self, metal: Material) -> bool:
        return 1 - self.nu > 2 * metal.poissons_ratio**2 * self.e_ratio / self.ez_ratio


@functools.lru_cache(maxsize=8)
def _cells(
    pattern: Pattern, nu: float, thickness: float | None
) -> tuple[CellResult, PlaneConstants]:
    metal = Material(youngs_modulus=1, poissons_ratio=nu)
    cell = solve_cell(pattern, metal, refinement=CELL_REFINEMENT, error_estimate=False)
    if thickness is None:
        return cell, cell
    return cell, solve_bending_cell(pattern, metal, thickness, error_estimate=False)


def effective_constants(
    pattern: Pattern, metal: Material, thickness: float, given: Effective | None = None
) -> EffectiveConstants:
    """Returns the user's constants, and the unit cell's for those that were not given.

    A plate that is thinner than two pitches takes its in-plane constants from the bending cell.
    """
    given = given or Effective()
    slenderness = thickness / pattern.pitch
    thin = slenderness < LEAST_THICKNESS and given.e_ratio is None
    bent = max(thickness, 1.001 * SLENDERNESS_LIMITS[0] * pattern.pitch) if thin else None
    cell, plane = _cells(pattern.upright(), metal.poissons_ratio, bent)
    # A square pattern has two shear moduli. An axisymmetric strain meets both equally often.
    bulk = plane.e_ratio / (2 * (1 - plane.nu_eff))
    shear = (plane.g_ratio + plane.g_ratio_diagonal) / (4 * (1 + metal.poissons_ratio))
    from_user = ", ".join(given.model_dump(exclude_none=True, exclude={"esr"}))
    state = f"bending at t/P = {slenderness:.3g}" if thin else "generalized plane strain"
    return EffectiveConstants(
        e_ratio=given.e_ratio or 4 * bulk * shear / (bulk + shear),
        nu=(bulk - shear) / (bulk + shear) if given.nu is None else given.nu,
        ez_ratio=given.ez_ratio or cell.ez_ratio,
        gz_ratio=given.gz_ratio or cell.gz_ratio,
        source=(f"user ({from_user}), else " if from_user else "") + f"unit cell, {state}",
        cell=cell,
        plane=plane,
        curve=given.biaxiality,
    )


def thick_cell(sheet: Tubesheet) -> CellResult:
    """Returns the plate's cell in generalized plane strain, with a row along x and E = 1."""
    return _cells(sheet.pattern.upright(), sheet.material.poissons_ratio, None)[0]


def smeared_pattern(sheet: Tubesheet) -> Pattern:
    """Returns the regular pattern with as many holes and as much metal as the perforated zone."""
    pattern, holes = sheet.pattern, sheet.holes
    if not (sheet.drilling.lanes or sheet.drilling.holes):
        return pattern
    pitch = pattern.pitch * math.sqrt(sheet.zone_area / (len(holes) * pattern.cell_area))
    diameter = float(np.sqrt(np.mean(holes.diameters**2)))
    return pattern.sized(pitch, float(np.clip(diameter, 0.006 * pitch, 0.994 * pitch)))
