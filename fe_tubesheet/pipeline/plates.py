"""The public functions that solve one meshed model of a tubesheet, without a study."""

from collections.abc import Sequence
from typing import Literal

from pydantic import PositiveFloat, PositiveInt, validate_call

from ..assessment.basis.load_cases import listed_cases
from ..assessment.evidence.by_mesh import assess_model
from ..model.loading.loads import LoadCase
from ..model.methods import MeshModel
from ..model.options import Assessment
from ..model.perforation.symmetry import Symmetry
from ..model.tubesheet import Tubesheet
from ..model.vessel.corrosion import conditions
from ..rules.shared.gasket import with_sized_bolts
from .meshed import MeshRun
from .records.rows import PlateResult, plate_results

PlateModel = Literal["esp_isotropic", "esp_anisotropic", "esp_recovered"]


def _results(run: MeshRun, model: MeshModel, cases: Sequence[LoadCase]) -> list[PlateResult]:
    condition = conditions(run.sheet)[0]
    stresses = run.stresses(model, cases, condition)
    assessed = assess_model(stresses, listed_cases(cases), condition, run.options, is_closest=True)
    return plate_results(stresses, assessed)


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
    """A result for each load case. Ligament stresses are by RCC-MR, or recovered from the cell."""
    run = MeshRun(
        with_sized_bolts(sheet, cases),
        assessment or Assessment(),
        symmetry,
        refinement,
        error_estimate,
    )
    return _results(run, MeshModel(model), cases)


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
    """A result for each load case, with every ligament linearised.

    With `real_rings`, an equivalent solid stands for the holes inside that many rings of them.
    """
    options = assessment or Assessment()
    sheet = with_sized_bolts(sheet, cases)
    run = MeshRun(sheet, options, symmetry, refinement, error_estimate, real_rings)
    return _results(run, MeshModel.HYBRID if real_rings else MeshModel.SOLID, cases)
