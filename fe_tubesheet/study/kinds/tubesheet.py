"""The `tubesheet` study: one plate by several models, side by side."""

import logging
import math
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from ...analyses.effective import EffectiveConstants, effective_constants
from ...analyses.equivalent_plate import require_section_room, solve_equivalent_plate, unstable
from ...analyses.perforated_plate import require_sector_room, solve_perforated_plate
from ...analyses.vessel import PlateResult
from ...errors import InputError, warn
from ...model.options import Linearisation, distinct
from ...model.table import ConflictError
from ...model.tubesheet import LoadCase, Tubesheet
from ..inputs import Analysis, Inputs, Outcome, Record, error_columns

Model = Literal["esp_isotropic", "esp_anisotropic", "solid_3d"]
SUPPORTS = {
    "channel_end": "The channel's far end is held axially, and is free radially.",
    "shell_end": "The shell's far end is held axially, and is free radially.",
    "simply_supported_edge": "The plate's edge is held axially, and is free to turn.",
    "clamped_edge": "The plate's edge is held in every direction.",
}

log = logging.getLogger(__name__)


class TubesheetAnalysis(Analysis, Linearisation):
    models: Annotated[tuple[Model, ...], Field(min_length=1), AfterValidator(distinct)] = (
        "esp_anisotropic",
        "solid_3d",
    )


class TubesheetStudy(Tubesheet, Inputs):
    analysis: TubesheetAnalysis = TubesheetAnalysis()
    load_case: Annotated[tuple[LoadCase, ...], Field(min_length=1)]

    @model_validator(mode="after")
    def _cases_are_named_apart(self) -> Self:
        try:
            distinct([case.name for case in self.load_case])
        except ValueError as error:
            raise ConflictError(f"load_case {error}. Give each its own name") from None
        return self

    def check(self, jobs: int = 1) -> Record:
        analysis, refinement = self.analysis, self.mesh.refinement
        facts: Record = {
            "holes": self.holes,
            "symmetry": f"{math.degrees(self.pattern.sector_angle):.0f}° sector",
            "ligament efficiency": round(self.pattern.efficiency, 4),
        }
        for model in analysis.models:
            facts[f"unknowns, {model}"] = (
                require_sector_room(self, refinement, analysis.error_estimate, jobs)
                if model == "solid_3d"
                else require_section_room(self, refinement, jobs)
            )
        return facts

    def solve(self) -> Outcome:
        analysis = self.analysis
        outcome = Outcome(assumptions=self._assumptions())
        self.material.warn_if_implausible()
        constants = None if analysis.models == ("solid_3d",) else effective_constants(self)
        rows = []
        for model in analysis.models:
            for result in self._solve_model(model, constants):
                labels = {"load_case": result.load_case, "model": result.model}
                rows.append(labels | self._row(result, None if model == "solid_3d" else constants))
                for name, columns in result.lists.items():
                    outcome.extend(name, labels, columns)
                outcome.fields.append((labels, result.field))
        names = [case.name for case in self.load_case]
        outcome.rows = sorted(rows, key=lambda row: names.index(row["load_case"]))
        return outcome

    def _solve_model(self, model: Model, constants: EffectiveConstants | None) -> list[PlateResult]:
        analysis = self.analysis
        if model == "solid_3d":
            return solve_perforated_plate(
                self,
                self.load_case,
                linearisation=analysis,
                refinement=self.mesh.refinement,
                error_estimate=analysis.error_estimate,
            )
        assert constants is not None
        if reason := unstable(model, constants, self):
            if model != "esp_isotropic" or len(analysis.models) == 1:
                raise InputError(reason)
            warn(f"{reason} It is left out of the results.")
            return []
        log.info("%s", model)
        return solve_equivalent_plate(
            self,
            self.load_case,
            model,
            constants=constants,
            linearisation=analysis,
            refinement=self.mesh.refinement,
            error_estimate=analysis.error_estimate,
        )

    def _row(self, result: PlateResult, constants: EffectiveConstants | None) -> Record:
        row: Record = {"holes": self.holes}
        for name in ("dofs", "deflection", "deflection_from_bore", "pm", "pm_pb", "pm_pb_modified"):
            row[name] = getattr(result, name)
        for name in ("pm_max", "pm_pb_max"):
            x, y = getattr(result, f"{name}_at")
            row |= {name: getattr(result, name), f"{name}_x": x, f"{name}_y": y}
        row |= {"governing_ligament": result.governing_ligament} | error_columns(result.errors)
        row |= {
            "residual": result.residual,
            "equilibrium_error": result.equilibrium_error,
            "intensity": self.analysis.intensity,
            "through_thickness_bending": self.analysis.through_thickness_bending,
        }
        if constants:
            row |= {"constants": constants.source, "e_ratio": constants.e_ratio}
            row |= {"nu_eff": constants.nu}
            if result.model != "esp_isotropic":
                row |= {"ez_ratio": constants.ez_ratio, "gz_ratio": constants.gz_ratio}
        return row

    def _assumptions(self) -> list[str]:
        analysis = self.analysis
        bent = "has a" if analysis.through_thickness_bending else "has no"
        notes = [
            SUPPORTS[self.support.at],
            "A side's pressure acts on the metal of that face inside its cylinder's bore, and on "
            "that bore. Tubes add neither stiffness nor load.",
            f"Intensities are by {analysis.intensity.title()}, from linearised tensors. "
            f"Through-thickness stress {bent} bending part.",
        ]
        if analysis.models != ("solid_3d",):
            curve = "the study's own" if self.effective.biaxiality else "computed from the cell"
            notes.append(
                "The RCC-MR A17 rule is as SMiRT 21 paper 787 describes it, and was not checked "
                f"against the code's text. Its multiplier K is {curve}. Its Pm+Pb is the largest "
                "in-plane stress whichever intensity is chosen."
            )
        return notes
