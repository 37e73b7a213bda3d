"""A double tubesheet: its stresses with their estimates, and its smallest gap."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from pydantic import PositiveFloat

from ..errors import InputError, warn
from ..model.double import DoubleLoadCase, DoubleTubesheet, Sheet
from ..model.input.table import validated
from .accuracy import check_equilibrium, relative_error, second_refinement, warn_if_inaccurate
from .coupled_plates import CoupledPlates, SheetConstants
from .double_stresses import DoubleResult, double_result
from .search import first_crossing
from .vessel.effective import effective_constants

ESTIMATED = (
    "sheet1_rim_bending_stress",
    "sheet1_centre_radial_stress",
    "tube_shear_stress",
    "tube_bending_stress",
)


def _constants_of(double: DoubleTubesheet, sheet: Sheet) -> SheetConstants:
    given, metal = sheet.effective, sheet.material
    if given.e_ratio is None or given.nu is None:
        cell = effective_constants(double.pattern, metal, sheet.thickness, given)
        return SheetConstants(
            cell.e_ratio * metal.youngs_modulus, cell.nu, cell.gz_ratio * metal.shear_modulus
        )
    modulus = given.e_ratio * metal.youngs_modulus
    if given.gz_ratio:
        return SheetConstants(modulus, given.nu, given.gz_ratio * metal.shear_modulus)
    return SheetConstants(modulus, given.nu, modulus / (2 + 2 * given.nu))


def sheet_constants(double: DoubleTubesheet) -> list[SheetConstants]:
    """Returns each sheet's effective constants: the user's, or else the unit cell's.

    A user's E* and ν* alone give an isotropic plate.
    """
    return [_constants_of(double, sheet) for sheet in double.sheet]


def require_expansion(double: DoubleTubesheet, cases: Sequence[DoubleLoadCase]) -> None:
    """Raises an InputError if a heated part has no coefficient of expansion."""
    for i, sheet in enumerate(double.sheet):
        heated = any(case.temperature_rise[i] or case.temperature_gradient[i] for case in cases)
        if heated and sheet.material.expansion is None:
            raise InputError(f"A sheet's temperature needs sheet.{i + 1}.material.expansion.")
    heated = any(case.tube_temperature_rise for case in cases)
    if heated and double.tubes.material.expansion is None:
        raise InputError("tube_temperature_rise needs tubes.material.expansion.")


def _solve(
    double: DoubleTubesheet,
    constants: Sequence[SheetConstants],
    cases: Sequence[DoubleLoadCase],
    refinement: float,
) -> list[DoubleResult]:
    plates = CoupledPlates(double, constants, refinement)
    return [double_result(plates, solution) for solution in plates.solve(cases)]


def _with_errors(
    result: DoubleResult, second: DoubleResult, sheets: int, refinement: float
) -> DoubleResult:
    """Returns the result with its errors, estimated from the result on a `second` mesh."""
    names = [*ESTIMATED, "tube_stress_intensity", "tube_push"]
    for n in range(1, sheets + 1):
        names += [f"sheet{n}_ligament_stress", f"sheet{n}_shear_stress"]
    # The error of a stress that is nearly 0 is taken relative to the stresses that matter.
    floor = 0.05 * max(second.columns["sheet1_stress"], second.tube_stress_intensity / 10, 1e-3)
    errors = {
        name: float(relative_error(result.value(name), second.value(name), refinement, floor))
        for name in names
    }
    warn_if_inaccurate(errors, f'Load case "{result.load_case}"')
    return replace(result, errors=errors)


@validated
def solve_double_tubesheet(
    double: DoubleTubesheet,
    cases: Sequence[DoubleLoadCase],
    *,
    refinement: PositiveFloat = 1.0,
    error_estimate: bool = True,
) -> list[DoubleResult]:
    """Solves two closely spaced tubesheets that their tubes join, as axisymmetric plates.

    Args:
        double: The sheets, the gap, the tubes and the edge.
        cases: The load cases.
        refinement: A factor on the number of elements.
        error_estimate: Whether to solve a second mesh, which gives each result's `errors`.

    Returns:
        A result for each load case, in order.

    Raises:
        InputError: If a load case heats a part that has no coefficient of expansion.
        AnalysisError: If the sheets are not held, or the solution is not in equilibrium.
    """
    require_expansion(double, cases)
    constants = sheet_constants(double)
    results = _solve(double, constants, cases, refinement)
    for result in results:
        check_equilibrium(result.equilibrium_error, f'Load case "{result.load_case}"')
    if not error_estimate:
        return results
    seconds = _solve(double, constants, cases, second_refinement(refinement))
    return [
        _with_errors(result, second, len(double.sheet), refinement)
        for result, second in zip(results, seconds, strict=True)
    ]


def mismatch(double: DoubleTubesheet, case: DoubleLoadCase) -> float:
    """Returns the difference [mm] in the free sheets' radial growth: Δ of Soler's equation 1."""
    first, second = (
        (sheet.material.expansion or 0) * rise
        for sheet, rise in zip(double.sheet, case.temperature_rise, strict=True)
    )
    return abs(first - second) * double.radius


def smallest_gap(double: DoubleTubesheet, case: DoubleLoadCase, allowable: float) -> float | None:
    """Returns the least gap [mm] at which the tubes' stress intensity is `allowable` [MPa].

    It is 0 if the narrowest gap that was tried will do, and None if none will.
    """
    constants = sheet_constants(double)

    def utilisation(gap: float) -> float:
        (result,) = _solve(double.model_copy(update={"gap": gap}), constants, [case], 0.5)
        return result.tube_stress_intensity / allowable

    gaps = double.tubes.outer_diameter * np.geomspace(0.01, 200, 18)
    crossing = first_crossing(utilisation, gaps)
    if crossing.starts_within and crossing.at:
        warn(
            f'In load case "{case.name}" a narrow gap meets allowable_stress, '
            f"but one of {crossing.at:.4g} mm does not."
        )
    if not crossing.starts_within and crossing.at is None:
        warn(f'In load case "{case.name}" no gap up to {gaps[-1]:.4g} mm meets allowable_stress.')
    return 0.0 if crossing.starts_within else crossing.at
