"""The functions that mesh, solve and check one model of a tubesheet in one call."""

from collections.abc import Sequence
from typing import Literal

from pydantic import PositiveFloat, PositiveInt

from ..assessment.basis.load_cases import listed_cases
from ..assessment.evidence.by_mesh import assess_model
from ..errors import InputError
from ..model.input.table import validated
from ..model.loading.loads import LoadCase
from ..model.methods import MeshModel
from ..model.options import Assessment
from ..model.perforation.symmetry import Symmetry
from ..model.tubesheet import Tubesheet
from ..model.vessel.corrosion import conditions
from .arguments import RequiredCase
from .mesh_settings import MeshSettings
from .meshes import SheetMesh
from .records.rows import PlateResult, plate_results
from .solutions import solve_sheets

PlateModel = Literal["esp_isotropic", "esp_anisotropic", "esp_recovered"]


def _results(
    settings: MeshSettings, model: MeshModel, cases: Sequence[LoadCase]
) -> list[PlateResult]:
    """Solves exactly these load cases, whatever else a study's tubesheet has."""
    if not cases:
        return []
    if len({case.name for case in cases}) < len(cases):
        raise InputError("Each load case needs a name of its own.")
    condition = conditions(settings.sheet)[0]
    mesh = SheetMesh(settings, model, condition).for_cases(cases, settings.error_estimate)
    solution = solve_sheets([mesh], [[RequiredCase(case, condition) for case in cases]])
    (stresses,), options = solution.stresses[condition], settings.options
    checked = assess_model(
        stresses, listed_cases(solution.cases), condition, options, is_closest=True
    )
    return plate_results(stresses, checked)


@validated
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
    settings = MeshSettings(sheet, assessment or Assessment(), symmetry, refinement, error_estimate)
    return _results(settings, MeshModel(model), cases)


@validated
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
    options = assessment or Assessment()
    settings = MeshSettings(sheet, options, symmetry, refinement, error_estimate, real_rings)
    return _results(settings, MeshModel.HYBRID if real_rings else MeshModel.SOLID, cases)
