"""The settings with which a tubesheet is meshed, for any model and in either condition."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..analyses.accuracy import second_refinement
from ..analyses.vessel.equivalent_plate import equivalent_plate
from ..analyses.vessel.loads.forces import require_vessel
from ..analyses.vessel.loads.heating import require_thermal
from ..analyses.vessel.loads.instants import skin_depth
from ..analyses.vessel.model import Vessel
from ..analyses.vessel.perforated_plate import (
    perforated_plate,
    require_sector_room,
    sector_vessel,
    sector_work,
)
from ..analyses.vessel.states import SheetModel
from ..meshing.sector import SectorSizing
from ..model.loading.loads import LoadCase
from ..model.loading.pass_loads import as_loaded
from ..model.methods import MeshModel
from ..model.options import Assessment
from ..model.perforation.symmetry import Symmetry
from ..model.tubesheet import Tubesheet
from ..model.vessel.corrosion import Condition, in_condition, line_in_condition
from ..model.vessel.tube_credit import with_tube_walls

WORK_OF_PLATE = 10_000


log = logging.getLogger(__name__)


@dataclass(frozen=True)
class MeshSettings:
    """A tubesheet, with its corrosion allowances not yet deducted, and its mesh settings."""

    sheet: Tubesheet
    options: Assessment
    symmetry: Symmetry
    refinement: float
    error_estimate: bool
    real_rings: int | None = None  # the rings of real holes in a hybrid model

    def in_condition(self, condition: Condition) -> Tubesheet:
        """Returns the sheet as it is meshed: in this condition, with any credited tube walls."""
        return with_tube_walls(in_condition(self.sheet, condition))

    def sizing(self, model: MeshModel, condition: Condition) -> SectorSizing:
        """Returns the inputs that set the size of a 3D model's mesh."""
        rings = self.real_rings if model is MeshModel.HYBRID else None
        return SectorSizing(self.in_condition(condition), self.refinement, self.symmetry, rings)

    def work(self, model: MeshModel, condition: Condition) -> float:
        """Returns an estimate of the time to solve a model, counted in factorised 3D unknowns."""
        if not model.has_real_holes:
            return WORK_OF_PLATE * self.refinement**2
        refinements = [self.refinement, second_refinement(self.refinement)]
        sizing = self.sizing(model, condition)
        return sum(sector_work(sizing, level) for level in refinements[: 1 + self.error_estimate])

    def solid(self, cases: Sequence[LoadCase], condition: Condition) -> Vessel:
        """Returns the 3D model with every hole, meshed but not solved."""
        sizing = self.sizing(MeshModel.SOLID, condition)
        require_vessel(sizing.sheet, list(cases))
        require_thermal(sizing.sheet, cases)
        require_sector_room(sizing, cases, False)
        return sector_vessel(replace(sizing, skin=skin_depth(sizing.sheet, cases)))

    def model(
        self, model: MeshModel, cases: Sequence[LoadCase], condition: Condition
    ) -> SheetModel:
        """Returns a model of the sheet in one condition, ready to solve for these load cases."""
        lines = tuple(line_in_condition(self.sheet, condition, line) for line in self.options.lines)
        options = self.options.model_copy(update={"lines": lines})
        sheet = as_loaded(self.in_condition(condition), cases)
        if model.has_real_holes:
            sizing = replace(self.sizing(model, condition), sheet=sheet)
            return perforated_plate(sizing, cases, options, self.error_estimate)
        log.info("%s: solving", model)
        return equivalent_plate(sheet, cases, model, options, self.symmetry, self.refinement)
