"""The effective stress ratio: a perforated plate's flow constants over the base metal's."""

import functools
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
from pydantic import PositiveFloat

from ...errors import InputError, ResultWarning, warn
from ...fem.nonlinear.mises import MisesLaw
from ...model.input.table import validated
from ...model.materials.creep import Creep
from ...model.materials.material import Material
from ...model.perforation.pattern import Pattern
from ...rules.papers import kasahara
from ..accuracy import estimated_errors, second_refinement, warn_if_inaccurate
from .in_plane import require_cell_room, solve_cell
from .specimen import CellSpecimen, holds

PlaneState = Literal["plane_stress", "generalized_plane_strain"]
RATIOS = ("esr_elastic", "esr_yield", "esr_hardening", "esr_creep")
FITTED_STRAINS = (0.002, 0.01)  # equivalent plastic strain
STEADY = 150  # elastic strains of creep, by which the stresses have settled
STEADY_TOLERANCE = 0.3  # of the steps: the steady state does not depend on the way to it
TYPICAL_EXPONENT = 5  # equation 9 is nearest the steady creep of this one


@dataclass(frozen=True)
class EsrResult:
    """The ratios of Kasahara's Table 2 [-]. A ratio is None where the metal has no such law.

    Attributes:
        e_ratio: E*/E of the cell.
        nu_eff: ν* of the cell.
        esr_elastic: The ratio of the equi-biaxial moduli, E/(1 − ν).
        esr_yield: The ratio of the yield stresses.
        esr_hardening: The ratio of the hardening above yield. It is None for a level curve.
        esr_creep: The ratio of the stresses that give the same creep.
        dofs: The number of unknowns of the elastic cell.
        errors: The estimated relative error of each ratio, by its name.
    """

    e_ratio: float
    nu_eff: float
    esr_elastic: float
    esr_yield: float | None
    esr_hardening: float | None
    esr_creep: float | None
    dofs: int
    errors: dict[str, float] = field(default_factory=dict)

    @property
    def ratios(self) -> dict[str, float]:
        return {name: getattr(self, name) for name in RATIOS if getattr(self, name) is not None}


def base_law(material: Material, state: PlaneState = "plane_stress") -> MisesLaw:
    """Returns the law of the unperforated metal."""
    plane_stress = state == "plane_stress"
    return MisesLaw(
        material.youngs_modulus,
        material.poissons_ratio,
        material.plasticity,
        material.creep,
        plane_stress,
        _softening(material),
    )


def _softening(material: Material) -> tuple[tuple[float, float], ...]:
    table = material.by_temperature
    if table is None or table.youngs_modulus is None:
        return ()
    rows = zip(table.temperature, table.youngs_modulus, strict=True)
    return tuple((at, modulus / material.youngs_modulus) for at, modulus in rows)


def equivalent_law(
    material: Material, e_ratio: float, nu: float, esr: float, plane_stress: bool = True
) -> MisesLaw:
    """Returns the law of the equivalent solid, whose flow stresses are `esr` times the metal's."""
    plasticity, creep = material.plasticity, material.creep
    return MisesLaw(
        e_ratio * material.youngs_modulus,
        nu,
        plasticity and plasticity.scaled(esr),
        creep and creep.scaled(esr),
        plane_stress,
        _softening(material),
    )


def require_upright(pattern: Pattern) -> None:
    """Raises an `InputError` unless the pattern is triangular or square, and has every hole."""
    if pattern.layout not in ("triangular", "square") or pattern.omit:
        raise InputError(
            'Past yield, pattern.layout must be "triangular" or "square", with no pattern.omit.'
        )


def require_one_temperature(material: Material) -> None:
    """Raises an `InputError` if a law has a table of temperatures, which a cell cannot read."""
    for name in ("plasticity", "creep"):
        if getattr(getattr(material, name), "by_temperature", None):
            raise InputError(
                f"A unit cell has no temperature to read material.{name}.by_temperature at. "
                "Give the law at one temperature."
            )


@functools.lru_cache(maxsize=8)
def usual_esr(pattern: Pattern) -> tuple[float, str]:
    """Returns the default ESR [-] and its source.

    It is Kasahara's equation 9, or the cell's own value for a pattern that the equation does not
    cover.
    """
    if pattern.neighbours == 6:
        return kasahara.effective_stress_ratio(pattern.efficiency), "Kasahara's equation 9"
    ratio = steady_ratio(
        pattern.upright(), MisesLaw(2e5, 0.3, plane_stress=True), TYPICAL_EXPONENT, 1.0
    )
    return ratio, f"unit cell, steady creep with exponent {TYPICAL_EXPONENT}"


@validated
def solve_esr(
    pattern: Pattern,
    material: Material,
    state: PlaneState = "plane_stress",
    *,
    creep_stress: float | None = None,
    creep_times: Sequence[float] = (10, 100, 1000),
    refinement: PositiveFloat = 1.0,
    error_estimate: bool = True,
) -> EsrResult:
    """Computes the effective stress ratios for yield and creep, from equi-biaxial cell tests.

    A perforated plate flows as its metal does, at that ratio times the metal's stress.

    Args:
        pattern: A triangular or square pattern, with no holes omitted.
        material: The metal, with its `plasticity`, its `creep` or both at one temperature.
        state: "plane_stress" for a thin plate, or "generalized_plane_strain" for a thick one.
        creep_stress: The mean stress [MPa] at which the ratio of Blackburn's law is fitted, since
            that law has no steady state. By default it is 100 MPa times the ligament efficiency.
        creep_times: The times [h] at which that ratio is fitted.
        refinement: The number of elements along each direction, relative to the usual one.
        error_estimate: Whether to solve a second mesh, for the errors.

    Returns:
        The ratios `esr_elastic`, `esr_yield`, `esr_hardening` and `esr_creep` [-], with `e_ratio`,
        `nu_eff`, `dofs` and `errors`. A ratio is None where the metal has no such law.

    Raises:
        InputError: The pattern is not one of those, a law has a table of temperatures, or the metal
            hardly creeps at that stress and those times.
        AnalysisError: A solve missed its residual or its equilibrium.
    """
    require_upright(pattern)
    require_cell_room(pattern, refinement)
    require_one_temperature(material)
    law = base_law(material, state)

    def solve(refinement: float) -> EsrResult:
        cell = solve_cell(pattern, material, state, refinement=refinement, error_estimate=False)
        biaxial = cell.e_ratio * law.modulus / (1 - cell.nu_eff)
        at_yield, hardening = _plastic_ratios(
            pattern, replace(law, creep=None), biaxial, refinement
        )
        creep, creeping = None, replace(law, plasticity=None)
        if law.creep and law.creep.law == "norton":
            creep = steady_ratio(pattern, creeping, law.creep.norton[1], refinement)
        elif law.creep:
            stress = creep_stress or 100 * pattern.efficiency
            creep = _fitted_creep_ratio(pattern, creeping, stress, creep_times, refinement)
        elastic = biaxial * (1 - law.nu) / law.modulus
        return EsrResult(cell.e_ratio, cell.nu_eff, elastic, at_yield, hardening, creep, cell.dofs)

    result = solve(refinement)
    if not error_estimate:
        return result
    second = solve(second_refinement(refinement))
    errors = estimated_errors(result, second, dict.fromkeys(result.ratios, 0.0), refinement)
    warn_if_inaccurate(errors, f"The ESR at h/P = {pattern.efficiency:.4g}")
    return replace(result, errors=errors)


def _plastic_ratios(
    pattern: Pattern, law: MisesLaw, biaxial: float, refinement: float
) -> tuple[float | None, float | None]:
    """Returns a and b of σ* = a σp + b (σ − σp), by least squares at equal plastic strain."""
    if law.plasticity is None:
        return None, None
    plastic = np.linspace(*FITTED_STRAINS, 9)
    base = law.plasticity.flow_stress(plastic)
    first = law.plasticity.first_yield
    strains = plastic / 2 + pattern.efficiency * base / biaxial
    specimen = CellSpecimen.cell(pattern, law, 1, refinement)
    # The user did not ask for this test, so it must not warn.
    with warnings.catch_warnings(action="ignore", category=ResultWarning):
        curve = specimen.strained(strains.tolist(), [0] * len(strains))
    stress = curve.stress[curve.reported]
    plastic = kasahara.equivalent_strain(curve.strain[curve.reported], stress, biaxial).clip(0)
    if law.plasticity.curve and 0 < law.plasticity.curve[-1][0] < FITTED_STRAINS[1]:
        warn(
            f"The ESR is fitted up to a plastic strain of {FITTED_STRAINS[1]}, "
            "and the curve ends before that."
        )
    base = law.plasticity.flow_stress(plastic)
    if np.ptp(base) < 1e-3 * first:
        return float(stress[-1] / base[-1]), None
    a, b = np.linalg.lstsq(np.column_stack([np.full(len(base), first), base - first]), stress)[0]
    return float(a), float(b)


def steady_ratio(pattern: Pattern, law: MisesLaw, exponent: float, refinement: float) -> float:
    """Returns B/B*, the stress at which the cell creeps as fast as the metal at a unit stress."""
    creep = Creep(law="norton", b=1, exponent=exponent)
    specimen = CellSpecimen.cell(pattern, replace(law, modulus=1e5, creep=creep), 1, refinement)
    specimen = replace(specimen, tolerance=STEADY_TOLERANCE, creep_tolerance=STEADY_TOLERANCE)
    curve = specimen.strained([STEADY / 2e5], [STEADY / 1e5])
    return float(curve.stress[-1])


def _fitted_creep_ratio(
    pattern: Pattern, law: MisesLaw, stress: float, times: Sequence[float], refinement: float
) -> float:
    """Returns the ratio that best fits the cell's creep at a mean stress [MPa] and times [h]."""
    from scipy.optimize import minimize_scalar

    creep = law.creep
    assert creep
    curve = CellSpecimen.cell(pattern, law, 1, refinement).stressed(stress, holds(times))
    (first, *later), hours = curve.strain[curve.reported], curve.time[curve.reported][1:]
    crept = 2 * (np.array(later) - first)
    if not len(crept) or crept.min() < 1e-9 * first:
        raise InputError(
            "The metal hardly creeps at this stress and these times, so no ESR can be fitted."
        )

    def misfit(ratio: float) -> float:
        return float((np.log(creep.strain(np.array(stress / ratio), hours) / crept) ** 2).sum())

    return float(
        minimize_scalar(misfit, bounds=(pattern.efficiency / 4, 1.5), options={"xatol": 1e-7}).x
    )
