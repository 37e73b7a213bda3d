"""A strip of a condenser's tubesheet, as a beam on the elastic foundation of its tubes."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from pydantic import PositiveFloat

from ..errors import warn
from ..model.input.table import validated
from ..model.materials.material import Material
from ..model.perforation.pattern import Pattern
from ..model.strip import Strip, StripLoadCase
from ..rules.papers import soler_hill
from .accuracy import check_equilibrium, estimated_errors, second_refinement, warn_if_inaccurate
from .cell.bending import SLENDERNESS_LIMITS, solve_bending_cell
from .search import Crossing, first_crossing
from .strip_beam import StripBeam

# Under these, an error is relative to them and not to the value.
ERROR_FLOORS = {
    "deflection": 1e-6,
    "ligament_stress": 1e-6,
    "tube_load": 1e-6,
    "shear_stress": 1e-3,
    "tube_push": 1e-3,
}
THICKEST = 12  # times the plate's own, in the search for its required thickness


@dataclass(frozen=True)
class StripResult:
    """The response of a condenser's strip to one load case.

    Deflection is towards the shell, and a tube's load is positive in tension. The distance x runs
    from the strip's outer edge.

    Attributes:
        load_case: The load case's name.
        deflection: The deflection of largest magnitude, with its sign [mm].
        edge_deflection: The deflection at the outer edge [mm].
        moment: The bending moment of largest magnitude, per unit width [N mm/mm].
        ligament_stress: The largest bending stress, divided by the ligament efficiency [MPa].
        ligament_stress_x: Where that stress is [mm].
        governing_zone: The name of the zone that has it.
        shear_stress: The largest mean shear stress on a ligament [MPa].
        tube_load: The axial load of largest magnitude in one tube [N].
        tube_load_x: Where that load is [mm].
        tube_push: The largest compressive stress that acts to buckle a tube [MPa].
        dofs: The number of degrees of freedom.
        residual: The unbalanced forces, relative to the load.
        equilibrium_error: The imbalance of the loads and the reactions, relative to their size.
        profile: Arrays along the strip: x, zone, deflection, moment, ligament_stress, tube_load,
            shear_stress and tube_push.
        errors: Estimated relative errors, by the result's name. Empty without an estimate.
    """

    load_case: str
    deflection: float  # the largest
    edge_deflection: float
    moment: float
    ligament_stress: float
    ligament_stress_x: float
    governing_zone: str
    shear_stress: float  # the mean on a ligament
    tube_load: float  # the largest in size
    tube_load_x: float
    tube_push: float  # the stress that would buckle a tube
    dofs: int
    residual: float
    equilibrium_error: float
    profile: dict[str, np.ndarray] = field(repr=False)
    errors: dict[str, float] = field(default_factory=dict)

    def x_of_largest(self, name: str) -> float:
        """Returns the x [mm] at which an array of `profile` has its largest magnitude."""
        return float(self.profile["x"][abs(self.profile[name]).argmax()])


def by_formula(pattern: Pattern, thickness: float) -> float:
    """Returns D*/D by Soler and Hill's formula."""
    phi = soler_hill.thickness_coefficient(thickness / pattern.pitch)
    return soler_hill.deflection_efficiency(pattern.solidity, pattern.efficiency, phi)


@functools.lru_cache(maxsize=64)
def _by_cell(pattern: Pattern, nu: float, thickness: float) -> float:
    thinnest, thickest = (pattern.pitch * limit for limit in SLENDERNESS_LIMITS)
    thickness = min(max(thickness, 1.01 * thinnest), 0.99 * thickest)
    metal = Material(youngs_modulus=1, poissons_ratio=nu)
    return solve_bending_cell(pattern, metal, thickness, error_estimate=False).d_ratio


def stiffness_ratios(strip: Strip, thickness: float) -> list[float]:
    """Returns each zone's bending stiffness over a solid plate's, D*/D."""

    def computed(pattern: Pattern) -> float:
        if strip.constants == "cell":
            return _by_cell(pattern, strip.material.poissons_ratio, thickness)
        return by_formula(pattern, thickness)

    return [
        zone.d_ratio or (computed(zone.pattern) if zone.pattern else 1.0) for zone in strip.zone
    ]


def _largest(values: np.ndarray) -> float:
    """Returns the value of largest magnitude, with its sign."""
    return float(values[abs(values).argmax()])


def _result(strip: Strip, beam: StripBeam, thickness: float, case: StripLoadCase) -> StripResult:
    solution = beam.solve(case)
    zones = [strip.zone[number] for number in beam.zone]
    efficiencies = [zone.pattern.least_efficiency if zone.pattern else 1 for zone in strip.zone]
    efficiency = np.array(efficiencies)[beam.zone]
    has_tubes = np.array([zone.pattern is not None for zone in zones])

    stress = 6 * abs(solution.moment) / (thickness**2 * efficiency)
    shear = solution.shear / (thickness * efficiency)
    load = np.where(has_tubes, -beam.tube_stiffness * solution.deflection, 0.0) + 0.0
    push = strip.tubes.section.push(case.tube_side_pressure, case.shell_side_pressure, load)
    push = np.where(has_tubes, push, 0.0)
    return StripResult(
        case.name,
        deflection=_largest(solution.deflection),
        edge_deflection=float(solution.deflection[0]),
        moment=_largest(solution.moment),
        ligament_stress=float(stress.max()),
        ligament_stress_x=float(beam.x[stress.argmax()]),
        governing_zone=zones[stress.argmax()].name,
        shear_stress=float(shear.max()),
        tube_load=_largest(load),
        tube_load_x=float(beam.x[abs(load).argmax()]),
        tube_push=float(push.max()),
        dofs=beam.size,
        residual=solution.residual,
        equilibrium_error=solution.equilibrium_error,
        profile={
            "x": beam.x,
            "zone": np.array([zone.name for zone in zones]),
            "deflection": solution.deflection,
            "moment": solution.moment,
            "ligament_stress": stress,
            "tube_load": load,
            "shear_stress": shear,
            "tube_push": push,
        },
    )


@validated
def solve_strip(
    strip: Strip,
    cases: Sequence[StripLoadCase],
    *,
    refinement: PositiveFloat = 1.0,
    error_estimate: bool = True,
) -> list[StripResult]:
    """Solves a strip of a condenser's tubesheet as a beam on the foundation of its tubes.

    Args:
        strip: The plate, its zones, its tubes and its edge.
        cases: The load cases.
        refinement: A factor on the number of elements.
        error_estimate: Whether to solve a second mesh, which gives each result's `errors`.

    Returns:
        A result for each load case, in order.

    Raises:
        InputError: If the strip is too long for its thickness.
        AnalysisError: If the strip is not held, or the solution is not in equilibrium.
    """
    thickness = strip.plate.thickness
    ratios = stiffness_ratios(strip, thickness)
    beam = StripBeam(strip, thickness, ratios, refinement)
    results = []
    for case in cases:
        what = f'Load case "{case.name}"'
        result = _result(strip, beam, thickness, case)
        check_equilibrium(result.equilibrium_error, what)
        if error_estimate:
            second_beam = StripBeam(strip, thickness, ratios, second_refinement(refinement))
            second = _result(strip, second_beam, thickness, case)
            errors = estimated_errors(result, second, ERROR_FLOORS, refinement)
            warn_if_inaccurate(errors, what)
            result = replace(result, errors=errors)
        results.append(result)
    return results


def required_thickness(strip: Strip, case: StripLoadCase, limit: float) -> float | None:
    """Returns the least thickness [mm] above which the ligament stress is within `limit` [MPa].

    It is None if no thickness that was tried will do. D*/D changes only a little with thickness, so
    it is recomputed just once, near the answer.
    """
    trials = strip.plate.thickness * np.geomspace(THICKEST, 0.02, 24)

    def search(constants_at: float) -> Crossing:
        ratios = stiffness_ratios(strip, constants_at)

        def utilisation(thickness: float) -> float:
            beam = StripBeam(strip, thickness, ratios, 1.0)
            return _result(strip, beam, thickness, case).ligament_stress / limit

        return first_crossing(utilisation, trials)

    crossing = search(strip.plate.thickness)
    if crossing.starts_within and crossing.at:
        crossing = search(float(f"{crossing.at:.2g}"))  # rounded, so that load cases share a cell
    if not crossing.starts_within:
        warn(
            f'In load case "{case.name}" no thickness up to {THICKEST} times plate.thickness '
            "meets the limit."
        )
        return None
    return crossing.at or 0.0
