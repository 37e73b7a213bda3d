"""The `cell` study: effective elastic constants of a pattern."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from ...analyses.cell.bending import require_bending_room, solve_bending_cell
from ...analyses.cell.constants import PlaneConstants
from ...analyses.cell.in_plane import require_cell_room, solve_cell
from ...model.material import Material
from ...model.options import CellState, distinct
from ...model.pattern import Pattern
from ...model.strip import Thickness
from ...model.table import ConflictError
from ...rules import kasahara, rcc_mr, soler_hill
from ..inputs import Analysis, Inputs, Outcome, Record, row_of

STRESS_RATIOS = np.linspace(-1, 1, 21).round(1)
TERMS = {"11": (0, 0), "22": (1, 1), "12": (0, 1), "66": (2, 2), "16": (0, 2), "26": (1, 2)}
State = Literal["plane_stress", "generalized_plane_strain", "bending"]


class CellAnalysis(Analysis):
    states: Annotated[tuple[State, ...], Field(min_length=1), AfterValidator(distinct)] = (
        "plane_stress",
        "generalized_plane_strain",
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
    plate: Thickness | None = None
    analysis: CellAnalysis = CellAnalysis()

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
            labels = {"state": state} | pattern_columns(self.pattern)
            cell, more = (
                self._bend() if state == "bending" else self._stretch(state, labels, outcome)
            )
            stiffness = {
                f"{'d' if state == 'bending' else 'c'}{term}": float(cell.stiffness[at])
                for term, at in TERMS.items()
            }
            outcome.rows.append(
                labels | {"solidity": self.pattern.solidity} | more | row_of(cell) | stiffness
            )
            outcome.fields += [
                ({"model": state, "load_case": name}, field) for name, field in cell.fields.items()
            ]
        return outcome

    def _bend(self) -> tuple[PlaneConstants, Record]:
        assert self.plate
        thickness, estimate = self.plate.thickness, self.analysis.error_estimate
        cell = solve_bending_cell(
            self.pattern,
            self.material,
            thickness,
            refinement=self.mesh.refinement,
            error_estimate=estimate,
        )
        return cell, formula_columns(self.pattern, thickness)

    def _stretch(
        self, state: CellState, labels: Record, outcome: Outcome
    ) -> tuple[PlaneConstants, Record]:
        estimate = self.analysis.error_estimate
        cell = solve_cell(
            self.pattern,
            self.material,
            state,
            refinement=self.mesh.refinement,
            error_estimate=estimate,
        )
        outcome.extend("multipliers", labels, cell.multipliers)
        if not self.pattern.regular:
            return cell, {}
        outcome.assumptions.append("K is computed from the cell. It is not the curve of any code.")
        k, statics = (
            cell.biaxiality_multiplier(STRESS_RATIOS),
            rcc_mr.multiplier_from_statics(STRESS_RATIOS),
        )
        outcome.extend(
            "biaxiality", labels, {"stress_ratio": STRESS_RATIOS, "k": k, "k_statics": statics}
        )
        return cell, {"k_uniaxial": float(k[10]), "k_shear": float(k[0])} | (
            self._fits() if state == "plane_stress" else {}
        )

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
