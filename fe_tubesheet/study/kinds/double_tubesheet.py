"""The `double_tubesheet` study: two closely spaced tubesheets that their tubes join."""

import math
from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from ...analyses.double_stresses import DoubleResult
from ...analyses.double_tubesheet import (
    mismatch,
    require_expansion,
    sheet_constants,
    smallest_gap,
    solve_double_tubesheet,
)
from ...assessment.checks import worst_modelled
from ...assessment.double_tubesheet import case_checks, double_verdict, governing_radius
from ...errors import warn
from ...fem.field import Field as Picture
from ...model.double import DoubleLoadCase, DoubleTubesheet
from ...model.input.omitted import absent
from ...pipeline.records.outcome import Outcome, Record, row_of
from ...rules.papers import soler
from ..inputs import AssessedAnalysis, Inputs
from .plate_field import plate_section, revolved

TUBE_ENDS = {
    "section": "A tube's end turns with the plate's section, θ, in which it is built.",
    "slope": "A tube's end turns with the plate's slope, −dw/dr, as in the paper.",
}


class DoubleTubesheetStudy(DoubleTubesheet, Inputs):
    analysis: AssessedAnalysis = absent("Each of its keys is left out.", AssessedAnalysis())
    load_case: Annotated[tuple[DoubleLoadCase, ...], Field(min_length=1)]

    def check(self) -> Record:
        require_expansion(self, self.load_case)
        holes = round(math.pi * self.radius**2 / self.pattern.cell_area)
        return {"holes": holes, "symmetry": "axisymmetric", "memory": 5e8}

    def solve(self) -> Outcome:
        cases, refinement = self.load_case, self.mesh.refinement
        results = solve_double_tubesheet(
            self, cases, refinement=refinement, error_estimate=self.analysis.error_estimate
        )
        first_sheet = self.model_copy(update={"sheet": self.sheet[:1]})
        single_results = solve_double_tubesheet(
            first_sheet, cases, refinement=refinement, error_estimate=False
        )
        outcome = Outcome(assumptions=self._assumptions())
        for case, result, single in zip(cases, results, single_results, strict=True):
            if abs(result.columns["sheet1_deflection"]) > self.sheet[0].thickness / 2:
                warn(
                    f'In load case "{case.name}" sheet 1 deflects by more '
                    "than half its thickness, which is beyond this theory."
                )
            row = row_of(result)
            row["single_sheet_rim_bending_stress"] = single.sheet1_rim_bending_stress
            if len(self.sheet) == 2:
                row |= self._spacing(case)
            outcome.rows.append(row | self._governing(case, result))
            labels = {"load_case": case.name}
            outcome.extend("radial", labels, result.radial)
            outcome.fields.append(({"model": "sheets"} | labels, self._field(result)))
        outcome.lists["sheets"] = list(self._constants())
        outcome.verdict = double_verdict(self, cases, results, self.analysis.waive)
        return outcome

    def _constants(self) -> Iterator[Record]:
        for n, constants in enumerate(sheet_constants(self), 1):
            sheet = self.sheet[n - 1]
            yield {
                "sheet": n,
                "e_ratio": constants.modulus / sheet.material.youngs_modulus,
                "nu_eff": constants.nu,
                "gz_ratio": constants.shear_modulus / sheet.material.shear_modulus,
                "constants": "user" if sheet.effective.e_ratio else "unit cell",
            }

    def _spacing(self, case: DoubleLoadCase) -> Record:
        """Returns the columns on the gap: Soler's equation 1, and the gap that this model needs.

        The tube's bending stress is in MPa, its moment in N·mm, and the gaps in mm.
        """
        tubes, apart = self.tubes, mismatch(self, case)
        modulus, section = tubes.material.youngs_modulus, tubes.section
        stress = (soler.least_gap(modulus, tubes.outer_diameter, apart, 1) / self.gap) ** 2
        row: Record = {
            "tube_bending_stress_eq1": stress,
            "tube_moment_eq1": float(2 * stress * section.inertia / section.diameter),
        }
        if allowed := self.allowable_stress:
            row |= {
                "gap_eq1": soler.least_gap(modulus, tubes.outer_diameter, apart, allowed),
                "smallest_gap": smallest_gap(self, case, allowed),
            }
        return row

    def _governing(self, case: DoubleLoadCase, result: DoubleResult) -> Record:
        worst = worst_modelled(case_checks(self, case, result))
        return {
            "utilisation": worst and worst.utilisation,
            "governing_check": worst and worst.subject.check,
            "governing_radius": governing_radius(result, worst),
        }

    def _field(self, result: DoubleResult) -> Picture:
        radial = result.radial
        sections, bottom = [], 0.0
        for n, sheet in enumerate(self.sheet, 1):
            section = plate_section(
                radial["radius"],
                bottom,
                sheet.thickness,
                deflection=radial[f"w{n}"],
                forces=(radial[f"nr{n}"], radial[f"ntheta{n}"]),
                moments=(radial[f"mr{n}"], radial[f"mtheta{n}"]),
                sway=(radial[f"u{n}"], radial[f"theta{n}"]),
            )
            sections.append(section)
            bottom += sheet.thickness + self.gap
        return revolved(sections)

    def _assumptions(self) -> list[str]:
        return [
            TUBE_ENDS[self.tube_ends],
            "A sheet's transverse shear modulus is the perforated plate's: the cell's or the "
            "user's Gz*, or E*/(2 (1 + ν*)) where the user gives only those.",
            "Tube-side pressure acts on the face outside the tubes' bores, and the other two "
            "outside the tubes. Pressure does not change a tube's length, and the shell is rigid.",
            f"The tubes' restraint at the first baffle is Fn = {self.tubes.restraint_factor:g}. "
            "Each sheet is perforated to its rim, and the two rims are not joined to each other.",
            "A ligament's stress is the sheet's over h/P, and its limit is 1.5 design stresses.",
        ]
