"""The functions that mesh, solve and check one model of a tubesheet in one call."""

from collections.abc import Sequence
from typing import Literal

from pydantic import PositiveFloat, PositiveInt, validate_call

from ..assessment.basis.load_cases import listed_cases
from ..assessment.evidence.by_mesh import assess_model
from ..model.loading.loads import LoadCase
from ..model.options import Assessment
from ..model.perforation.symmetry import Symmetry
from ..model.tubesheet import Tubesheet
from .meshes import Mesh, mesh
from .records.rows import PlateResult, plate_results
from .solutions import SheetSolution, solve

PlateModel = Literal["esp_isotropic", "esp_anisotropic", "esp_recovered"]


def _results(meshed: Mesh, error_estimate: bool) -> list[PlateResult]:
    solution = solve(meshed, error_estimate=error_estimate)
    assert isinstance(solution, SheetSolution)
    ((condition, (stresses,)),) = solution.stresses.items()
    options = solution.mesh.settings.options
    checked = assess_model(
        stresses, listed_cases(solution.cases), condition, options, is_closest=True
    )
    return plate_results(stresses, checked)


@validate_call
def solve_equivalent_plate(
    sheet: Tubesheet,
    cases: Sequence[LoadCase],
    model: PlateModel = "esp_anisotropic",
    *,
    assessment: Assessment | None = None,
    symmetry: Symmetry = "auto",
    refinement: PositiveFloat = 1.0,
    error_estimate: bool = True,
) -> list[PlateResult]:
    """Solves the corroded tubesheet as an axisymmetric equivalent solid plate.

    Args:
        sheet: The tubesheet.
        cases: Its load cases.
        model: "esp_isotropic" or "esp_anisotropic", whose ligament stresses are by RCC-MR; or
            "esp_recovered", whose are recovered from the unit cell.
        assessment: How stresses are linearised, and their limits.
        symmetry: The sector whose ligaments are listed.
        refinement: The number of elements along each direction, relative to the usual one.
        error_estimate: Whether to solve a second mesh, for the errors.

    Returns:
        A result for each load case, in mm, N and MPa. Its `utilisation` is not a verdict.

    Raises:
        InputError: A load case lacks an input, or no solid can have the plate's constants.
    """
    meshed = mesh(
        sheet, model, cases=cases, assessment=assessment, symmetry=symmetry, refinement=refinement
    )
    return _results(meshed, error_estimate)


@validate_call
def solve_perforated_plate(
    sheet: Tubesheet,
    cases: Sequence[LoadCase],
    *,
    real_rings: PositiveInt | None = None,
    assessment: Assessment | None = None,
    symmetry: Symmetry = "auto",
    refinement: PositiveFloat = 1.0,
    error_estimate: bool = True,
) -> list[PlateResult]:
    """Solves the corroded tubesheet in 3D with its real holes, and linearises every ligament.

    Args:
        sheet: The tubesheet.
        cases: Its load cases.
        real_rings: If given, an equivalent solid stands for the holes inside this many rings.
        assessment: How stresses are linearised, and their limits.
        symmetry: The sector to mesh. By default it is the smallest.
        refinement: The number of elements along each direction, relative to the usual one.
        error_estimate: Whether to solve a second mesh, for the errors.

    Returns:
        A result for each load case, in mm, N and MPa. Its `utilisation` is not a verdict.

    Raises:
        InputError: A load case lacks an input, or the model would not fit in memory.
    """
    meshed = mesh(
        sheet,
        "hybrid_3d" if real_rings else "solid_3d",
        cases=cases,
        real_rings=real_rings or 1,
        assessment=assessment,
        symmetry=symmetry,
        refinement=refinement,
    )
    return _results(meshed, error_estimate)
