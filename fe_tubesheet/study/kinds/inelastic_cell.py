"""The `inelastic_cell` study: the effective stress ratio, and the curves that it predicts."""

from typing import Self

import numpy as np
from pydantic import model_validator

from ...analyses.cell.esr import (
    EsrResult,
    PlaneState,
    base_law,
    equivalent_law,
    require_upright,
    solve_esr,
    usual_esr,
)
from ...analyses.cell.in_plane import require_cell_room
from ...analyses.cell.specimen import CellSpecimen, CellTest, SpecimenCurve
from ...decks.laws import equivalent_cards
from ...errors import warn
from ...fem.nonlinear.mises import MisesLaw
from ...model.input.omitted import absent
from ...model.input.table import ConflictError
from ...model.materials.material import Material, Ratio
from ...model.materials.material_tests import CreepTest, Relaxation, Tension
from ...model.perforation.pattern import Pattern
from ...pipeline.cell_history import law_in_test, solve_cell_test
from ...pipeline.records.cell import pattern_columns
from ...pipeline.records.outcome import Outcome, Record, row_of
from ...rules.papers import kasahara
from ..inputs import Analysis, Inputs


class EsrAnalysis(Analysis):
    state: PlaneState = absent(
        "Nothing holds the thickness: the cell is in plane stress.", "plane_stress"
    )
    esr: Ratio | None = absent("The study brings no value of its own, and the cell gives it.")


class InelasticCellStudy(Inputs):
    pattern: Pattern
    material: Material
    tension: Tension | None = absent("That test is not made.")
    relaxation: Relaxation | None = absent("That test is not made.")
    creep: CreepTest | None = absent("That test is not made.")
    analysis: EsrAnalysis = absent("Each of its keys is left out.", EsrAnalysis())

    @model_validator(mode="after")
    def _tests_have_laws(self) -> Self:
        material = self.material
        if not (material.plasticity or material.creep):
            raise ConflictError(
                "An inelastic_cell study needs material.plasticity or material.creep"
            )
        for test, law in (("tension", "plasticity"), ("relaxation", "creep"), ("creep", "creep")):
            if getattr(self, test) and not getattr(material, law):
                raise ConflictError(f"[{test}] needs material.{law}")
        return self

    def check(self) -> Record:
        require_upright(self.pattern)
        unknowns, memory = require_cell_room(self.pattern, self.mesh.refinement)
        return {
            "holes": 1,
            "symmetry": f"mirror planes, {self.pattern.layout}",
            "unknowns": unknowns,
            "memory": memory,
        }

    def solve(self) -> Outcome:
        pattern = self.pattern
        material = self.material
        analysis = self.analysis
        found = self._ratios()
        esr, source = (analysis.esr, "user") if analysis.esr else usual_esr(pattern)
        if pattern.layout != "triangular":
            warn(
                "Kasahara's equation 9 is a fit for the triangular pattern. "
                "It is shown here only for comparison."
            )
        if analysis.state != "plane_stress" and not analysis.esr:
            warn("The ESR that scales the law is for plane stress. Give another as analysis.esr.")
        equivalent = equivalent_law(material, found.e_ratio, found.nu_eff, esr)
        ratios = list(found.ratios.values())
        row = pattern_columns(pattern) | row_of(found)
        row |= {
            "esr_kasahara": kasahara.effective_stress_ratio(pattern.efficiency),
            "esr_spread": (max(ratios) - min(ratios)) / float(np.mean(ratios)),
            "esr": esr,
            "esr_source": source,
        }
        row |= self._constants(found)
        row |= {"residual": 0.0, "equilibrium_error": 0.0}  # each test raises them to its own
        outcome = Outcome([row], assumptions=self._assumptions())
        outcome.texts["material.inp"] = equivalent_cards(
            equivalent,
            f"A {pattern.layout} pattern with h/P = {pattern.efficiency:.4g}, ESR = {esr:.4f}",
        )
        for name in ("tension", "relaxation", "creep"):
            if test := getattr(self, name):
                self._test(name, test, equivalent, found, outcome)
        return outcome

    def _ratios(self) -> EsrResult:
        stress, times = None, (10.0, 100.0, 1000.0)
        if test := self.creep or self.relaxation:
            times = test.times if test.times[-1] else times  # type: ignore[assignment]
            modulus = (
                self.material.youngs_modulus
                * self.pattern.efficiency
                / (1 - self.material.poissons_ratio)
            )
            stress = test.stress if isinstance(test, CreepTest) else test.strain * modulus
        return solve_esr(
            self.pattern,
            self.material,
            self.analysis.state,
            creep_stress=stress,
            creep_times=times,
            refinement=self.mesh.refinement,
            error_estimate=self.analysis.error_estimate,
        )

    def _constants(self, found: EsrResult) -> Record:
        """Kasahara's Table 1, as fitted."""
        plasticity = self.material.plasticity
        creep = self.material.creep
        row = {}
        if plasticity and found.esr_yield:
            row["yield_stress_eff"] = found.esr_yield * plasticity.first_yield
            for name in ("plastic_modulus", "coefficient"):
                if getattr(plasticity, name) and found.esr_hardening:
                    row[f"{name}_eff"] = found.esr_hardening * getattr(plasticity, name)
        if creep and creep.law == "norton" and found.esr_creep:
            row["creep_b_eff"] = creep.norton[0] / found.esr_creep
            row["creep_coefficient_eff"] = row["creep_b_eff"] ** creep.norton[1]
        return row

    def _test(
        self, name: str, test: CellTest, equivalent: MisesLaw, found: EsrResult, outcome: Outcome
    ) -> None:
        """Runs it on the cell, and on a solid of the `equivalent` law."""
        metal = law_in_test(base_law(self.material, self.analysis.state), test)
        tested = solve_cell_test(
            self.pattern, metal, test, self.mesh.refinement, self.analysis.error_estimate
        )
        cell = tested.curve
        scaled = CellSpecimen.solid(law_in_test(equivalent, test), test.stress_ratio).tested(test)
        columns = tested.columns()
        columns["stress_esr"] = tested.reported("stress", scaled)
        columns["strain_esr"] = tested.reported("strain", scaled)

        labels = pattern_columns(self.pattern) | {"test": name, "stress_ratio": test.stress_ratio}
        outcome.extend("curves", labels, columns)
        for model, curve in (("cell", cell), ("esr", scaled)):
            outcome.extend("paths", labels | {"model": model}, self._path(curve, test, found))
        for n, field in enumerate(cell.fields[tested.skipped :], 1):
            outcome.fields.append(({"model": "cell", "load_case": name, "step": n}, field))
        row = outcome.rows[0]
        row["residual"] = max(row["residual"], cell.residual)
        row["equilibrium_error"] = max(row["equilibrium_error"], cell.equilibrium_error)

    def _path(
        self, curve: SpecimenCurve, test: CellTest, found: EsrResult
    ) -> dict[str, np.ndarray]:
        """Every step. Kasahara's equivalent strain is for an equi-biaxial test."""
        path = {"strain": curve.strain, "time": curve.time, "stress": curve.stress}
        if test.stress_ratio == 1:
            modulus = found.e_ratio * self.material.youngs_modulus / (1 - found.nu_eff)
            path["equivalent_strain"] = kasahara.equivalent_strain(
                curve.strain, curve.stress, modulus
            )
        return path

    def _assumptions(self) -> list[str]:
        return [
            "Strains are small, and the metal obeys von Mises. "
            f"The cell is in {self.analysis.state.replace('_', ' ')}.",
            "The ratios are from equi-biaxial tests: "
            "the plastic ones by least squares from 0.2% to 1% "
            "of equivalent plastic strain, and Norton's from steady creep.",
            "stress_esr is an isotropic solid with the cell's E* and ν*, "
            "and the metal's laws scaled by one ESR.",
        ]
