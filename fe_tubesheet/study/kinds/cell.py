"""The `cell` study: effective elastic constants of a pattern."""

from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from ...analyses.cell.bending import require_bending_room
from ...analyses.cell.in_plane import require_cell_room
from ...model.input.omitted import absent
from ...model.input.table import ConflictError
from ...model.materials.material import Material
from ...model.options import distinct
from ...model.perforation.pattern import Pattern
from ...model.strip import Thickness
from ...pipeline.meshes import CellMesh, CellModel
from ...pipeline.records.cell import add_cell
from ...pipeline.records.outcome import Outcome, Record
from ...pipeline.solutions import solve_cell_mesh
from ..inputs import Analysis, Inputs


class CellAnalysis(Analysis):
    states: Annotated[tuple[CellModel, ...], Field(min_length=1), AfterValidator(distinct)] = (
        absent("Neither plane state is left out.", ("plane_stress", "generalized_plane_strain"))
    )


class CellStudy(Inputs):
    pattern: Pattern
    material: Material
    plate: Thickness | None = absent("The cell is not solved in bending.")
    analysis: CellAnalysis = absent("Each of its keys is left out.", CellAnalysis())

    @model_validator(mode="after")
    def _bending_has_a_thickness(self) -> Self:
        if "bending" in self.analysis.states and self.plate is None:
            raise ConflictError('The state "bending" needs plate.thickness')
        return self

    def check(self) -> Record:
        sizes = [
            require_bending_room(self.pattern, self.plate.thickness, self.mesh.refinement)
            if state == "bending" and self.plate
            else require_cell_room(self.pattern, self.mesh.refinement)
            for state in self.analysis.states
        ]
        unknowns, memory = max(sizes)
        holes = int(self.pattern.drilled.sum())
        return {
            "holes": holes,
            "symmetry": f"periodic, {self.pattern.layout}",
            "unknowns": unknowns,
            "memory": memory,
        }

    def solve(self) -> Outcome:
        outcome = Outcome(
            assumptions=[
                "The pattern repeats without end. A mean stress or moment is taken over the whole "
                "cell, the holes included."
            ]
        )
        for state in self.analysis.states:
            thickness = self.plate.thickness if self.plate and state == "bending" else None
            mesh = CellMesh(self.pattern, state, self.mesh.refinement, self.material, thickness)
            add_cell(solve_cell_mesh(mesh, self.material, self.analysis.error_estimate), outcome)
        return outcome
