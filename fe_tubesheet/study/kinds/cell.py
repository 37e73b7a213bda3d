"""The `cell` study: effective elastic constants of a pattern."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from ...analyses.cell.bending import require_bending_room, solve_bending_cell
from ...analyses.cell.constants import PlaneConstants
from ...analyses.cell.in_plane import require_cell_room, solve_cell
from ...model.input.omitted import absent
from ...model.input.table import ConflictError
from ...model.materials.material import Material
from ...model.options import CellState, distinct
from ...model.perforation.pattern import Pattern
from ...model.strip import Thickness
from ...pipeline.records.outcome import Outcome, Record, row_of
from ...rules.papers import kasahara, rcc_mr, soler_hill
from ..inputs import Analysis, Inputs

STRESS_RATIOS = np.linspace(-1, 1, 21).round(1)
TERMS = {"11": (0, 0), "22": (1, 1), "12": (0, 1), "66": (2, 2), "16": (0, 2), "26": (1, 2)}
ON_K = "K is computed from the cell. It is not the curve of any code."
State = Literal["plane_stress", "generalized_plane_strain", "bending"]


class CellAnalysis(Analysis):
    states: Annotated[tuple[State, ...], Field(min_length=1), AfterValidator(distinct)] = absent(
        "Neither plane state is left out.",
        (
            "plane_stress",
            "generalized_plane_strain",
        ),
    )


def pattern_columns(pattern: Pattern) -> Record:
    return {"layout": pattern.layout, "ligament_efficiency": round(pattern.efficiency, 12)}


def formula_columns(pattern: Pattern, thickness: float) -> Record:
    """Soler and Hill's D*/D, with its bounds for a very thin and a very thick plate."""
    phi = soler_hill.thickness_coefficient(thickness / pattern.pitch)
    columns = {"thickness_to_pitch": round(thickness / pattern.pitch, 12), "phi": phi}
    columns["lambda"] = soler_hill.exponent(pattern.efficiency, phi)
    for suffix, value in (("", phi), ("_thin", soler_hill.THIN), ("_thick", soler_hill.THICK)):
        columns[f"d_ratio_soler_hill{suffix}"] = soler_hill.deflection_efficiency(
            pattern.solidity, pattern.efficiency, value
        )
    return columns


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
            if state == "bending":
                self._bend(outcome)
            else:
                self._stretch(state, outcome)
        return outcome

    def _labels(self, state: State) -> Record:
        return {"state": state} | pattern_columns(self.pattern)

    def _add(self, state: State, cell: PlaneConstants, further: Record, outcome: Outcome) -> None:
        """The cell's row, with `further` columns, and its fields."""
        row = self._labels(state) | {"solidity": self.pattern.solidity} | further | row_of(cell)
        letter = "d" if state == "bending" else "c"
        for term, at in TERMS.items():
            row[f"{letter}{term}"] = float(cell.stiffness[at])
        outcome.rows.append(row)
        for name, field in cell.fields.items():
            outcome.fields.append(({"model": state, "load_case": name}, field))

    def _bend(self, outcome: Outcome) -> None:
        assert self.plate
        cell = solve_bending_cell(
            self.pattern,
            self.material,
            self.plate.thickness,
            refinement=self.mesh.refinement,
            error_estimate=self.analysis.error_estimate,
        )
        self._add("bending", cell, formula_columns(self.pattern, self.plate.thickness), outcome)

    def _stretch(self, state: CellState, outcome: Outcome) -> None:
        cell = solve_cell(
            self.pattern,
            self.material,
            state,
            refinement=self.mesh.refinement,
            error_estimate=self.analysis.error_estimate,
        )
        outcome.extend("multipliers", self._labels(state), cell.multipliers)
        further: Record = {}
        if self.pattern.regular:
            outcome.assumptions.append(ON_K)
            k = cell.biaxiality_multiplier(STRESS_RATIOS)
            statics = rcc_mr.multiplier_from_statics(STRESS_RATIOS)
            curve = {"stress_ratio": STRESS_RATIOS, "k": k, "k_statics": statics}
            outcome.extend("biaxiality", self._labels(state), curve)
            further["k_uniaxial"] = float(np.interp(0, STRESS_RATIOS, k))
            further["k_shear"] = float(np.interp(-1, STRESS_RATIOS, k))
            if state == "plane_stress":
                further |= self._fits()
        self._add(state, cell, further, outcome)

    def _fits(self) -> Record:
        """Kasahara's fits, where they hold."""
        efficiency = round(self.pattern.efficiency, 12)
        if self.pattern.neighbours != 6:
            return {}
        fits = {"e_ratio_kasahara": kasahara.modulus_ratio(efficiency)}
        if (
            efficiency >= kasahara.LEAST_EFFICIENCY_FOR_NU
            and self.material.poissons_ratio == kasahara.POISSONS_RATIO
        ):
            fits["nu_eff_kasahara"] = kasahara.poissons_ratio(efficiency)
        return fits
