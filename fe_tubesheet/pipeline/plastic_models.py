"""The meshes of a `tubesheet` study's limit and shakedown analyses."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from .. import progress
from ..analyses.accuracy import relative_error, second_refinement
from ..analyses.vessel.equivalent_plate import equivalent_plate
from ..analyses.vessel.perforated_plate import perforated_plate
from ..analyses.vessel.plastic.plastic_model import edge_band
from ..analyses.vessel.states import SheetModel
from ..assessment.modes.collapse import ESR_PLATE
from ..calibration import MIN_PLASTIC_FACTOR_ERROR, PLASTIC_MESH_COARSENING
from ..model.loading.loads import LoadCase
from ..model.loading.pass_loads import as_loaded
from ..model.methods import MeshModel
from ..model.options import Assessment
from ..model.vessel.corrosion import Condition
from .meshed import MeshRun


@dataclass(frozen=True)
class PlasticModel:
    """Every equivalent plate of a study has the one plastic model, `esp_esr`."""

    elastic: MeshModel
    beside_solid: bool  # whether it has an equivalent solid, and solid_3d is solved too

    @property
    def name(self) -> str:
        return self.elastic.value if self.elastic.has_real_holes else ESR_PLATE

    @property
    def work(self) -> float:
        """Roughly, beside that of the other models."""
        return 20 if self.elastic.has_real_holes else 1

    def of_sheet(self, run: MeshRun, cases: Sequence[LoadCase], condition: Condition) -> SheetModel:
        sheet = as_loaded(run.in_condition(condition), cases)
        options = Assessment()
        if self.elastic.has_real_holes:
            sizing = replace(run.sizing(self.elastic, condition), sheet=sheet)
            return perforated_plate(sizing, cases, options, run.error_estimate)
        plate = equivalent_plate(
            sheet, cases, self.elastic, options, run.symmetry, run.refinement, edge_band(sheet)
        )
        return replace(
            plate, meshed=lambda own, fine: plate.meshed(own, PLASTIC_MESH_COARSENING * fine)
        )


def plastic_models(meshed: Sequence[MeshModel]) -> list[PlasticModel]:
    chosen = [model for model in meshed if model.has_real_holes]
    if len(chosen) < len(meshed):
        chosen.insert(0, MeshModel.RECOVERED_PLATE)
    has_solid = MeshModel.SOLID in meshed
    return [PlasticModel(model, has_solid and model is not MeshModel.SOLID) for model in chosen]


def refinements(run: MeshRun) -> list[float]:
    """The study's own, and that which gives the errors."""
    if run.error_estimate:
        return [run.refinement, second_refinement(run.refinement)]
    return [run.refinement]


def mesh_shares(run: MeshRun) -> list[float]:
    """Of the work, for each of the `refinements`."""
    return progress.shares([refinement**3 for refinement in refinements(run)])


def factor_error(factors: Sequence[float], least: float, refinement: float) -> float | None:
    """From the second mesh, and from what the search's lower bound leaves open on the first."""
    if len(factors) < 2:
        return None
    of_mesh = max(
        float(relative_error(factors[0], factors[1], refinement)), MIN_PLASTIC_FACTOR_ERROR
    )
    return of_mesh + max(1 - least / factors[0], 0.0)
