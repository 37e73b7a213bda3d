"""The `cell` study: effective elastic constants of a pattern."""

from typing import Annotated

import numpy as np
from pydantic import AfterValidator, Field

from ...analyses.cell import CONSTANTS, require_cell_room, solve_cell
from ...model.material import Material
from ...model.options import CellState, distinct
from ...model.pattern import Pattern
from ...rules import kasahara, rcc_mr
from ..inputs import Analysis, Inputs, Outcome, Record, error_columns

STRESS_RATIOS = np.linspace(-1, 1, 21).round(1)


class CellAnalysis(Analysis):
    states: Annotated[tuple[CellState, ...], Field(min_length=1), AfterValidator(distinct)] = (
        "plane_stress",
        "generalized_plane_strain",
    )


class CellStudy(Inputs):
    pattern: Pattern
    material: Material
    analysis: CellAnalysis = CellAnalysis()

    def check(self, jobs: int = 1) -> Record:
        return {
            "holes": 1,
            "symmetry": f"periodic, {self.pattern.layout}",
            "unknowns": require_cell_room(self.pattern, self.mesh.refinement, jobs),
        }

    def solve(self) -> Outcome:
        pattern = self.pattern
        outcome = Outcome(
            assumptions=[
                "The pattern repeats without end. A mean stress is taken over the whole cell, "
                "the hole included. x runs along a row of holes.",
                "K is computed from the cell. It is not the curve of any code.",
            ]
        )
        for state in self.analysis.states:
            cell = solve_cell(
                pattern,
                self.material,
                state,
                refinement=self.mesh.refinement,
                error_estimate=self.analysis.error_estimate,
            )
            labels = {
                "state": state,
                "layout": pattern.layout,
                "ligament_efficiency": round(pattern.efficiency, 12),
            }
            multiplier = cell.biaxiality_multiplier(STRESS_RATIOS)
            outcome.rows.append(
                labels
                | {"solidity": pattern.solidity}
                | {name: getattr(cell, name) for name in CONSTANTS}
                | {"k_uniaxial": float(multiplier[10]), "k_shear": float(multiplier[0])}
                | (self._fits() if state == "plane_stress" else {})
                | error_columns(cell.errors)
                | {name: getattr(cell, name) for name in ("dofs", "residual", "equilibrium_error")}
            )
            outcome.extend("multipliers", labels, cell.multipliers)
            statics = rcc_mr.multiplier_from_statics(STRESS_RATIOS)
            curve = {"stress_ratio": STRESS_RATIOS, "k": multiplier, "k_statics": statics}
            outcome.extend("biaxiality", labels, curve)
            outcome.fields += [
                ({"model": state, "load_case": name}, field) for name, field in cell.fields.items()
            ]
        return outcome

    def _fits(self) -> Record:
        """Kasahara's fits, where they hold."""
        efficiency = round(self.pattern.efficiency, 12)
        if self.pattern.layout != "triangular":
            return {}
        fits = {"e_ratio_kasahara": kasahara.modulus_ratio(efficiency)}
        if (
            efficiency >= kasahara.LEAST_EFFICIENCY_FOR_NU
            and self.material.poissons_ratio == kasahara.POISSONS_RATIO
        ):
            fits["nu_eff_kasahara"] = kasahara.poissons_ratio(efficiency)
        return fits
