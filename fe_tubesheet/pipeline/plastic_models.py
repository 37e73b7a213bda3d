"""The meshes of a limit or a shakedown analysis."""

from collections.abc import Sequence
from dataclasses import replace

from .. import progress
from ..analyses.accuracy import second_refinement
from ..analyses.vessel.equivalent_plate import equivalent_plate
from ..analyses.vessel.perforated_plate import perforated_plate
from ..analyses.vessel.plastic.plastic_model import edge_band
from ..analyses.vessel.states import SheetModel
from ..assessment.modes.collapse import ESR_PLATE
from ..calibration import PLASTIC_MESH_COARSENING
from ..model.loading.loads import LoadCase
from ..model.loading.pass_loads import as_loaded
from ..model.methods import MeshModel
from ..model.options import Assessment
from ..model.vessel.corrosion import Condition
from .mesh_settings import MeshSettings
from .meshes import SheetMesh


def plastic_name(model: MeshModel) -> str:
    """Returns the name of a model when it yields. Every equivalent plate's is `esp_esr`."""
    return model.value if model.has_real_holes else ESR_PLATE


def plastic_models(meshed: Sequence[MeshModel]) -> list[MeshModel]:
    """Returns the models with real holes, after one plate for all the equivalent ones."""
    chosen = [model for model in meshed if model.has_real_holes]
    return chosen if len(chosen) == len(meshed) else [MeshModel.RECOVERED_PLATE, *chosen]


def plastic_model(mesh: SheetMesh, cases: Sequence[LoadCase], condition: Condition) -> SheetModel:
    """Returns the model of one sheet, with none of the user's lines."""
    settings, options = mesh.settings, Assessment()
    sheet = as_loaded(settings.in_condition(condition), cases)
    if mesh.model.has_real_holes:
        sizing = replace(settings.sizing(mesh.model, condition), sheet=sheet)
        return perforated_plate(sizing, cases, options, settings.error_estimate)
    plate = equivalent_plate(
        sheet,
        cases,
        MeshModel.RECOVERED_PLATE,
        options,
        settings.symmetry,
        settings.refinement,
        edge_band(sheet),
    )
    return replace(
        plate, meshed=lambda sheet, fine: plate.meshed(sheet, PLASTIC_MESH_COARSENING * fine)
    )


def refinements(settings: MeshSettings) -> list[float]:
    """Returns the mesh's own refinement, and that of the second mesh if errors are estimated."""
    if settings.error_estimate:
        return [settings.refinement, second_refinement(settings.refinement)]
    return [settings.refinement]


def mesh_shares(settings: MeshSettings) -> list[float]:
    """Returns the share of the work that each of the `refinements` takes."""
    return progress.shares([refinement**3 for refinement in refinements(settings)])
