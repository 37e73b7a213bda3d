"""The `condenser_strip` study: a strip of a rectangular tubesheet on its tubes."""

from typing import Annotated

from pydantic import Field

from ...analyses.strip import (
    by_formula,
    required_thickness,
    solve_strip,
    stiffness_ratios,
)
from ...assessment.checks import worst_modelled
from ...assessment.straight_tubes import BENDING_LIMIT
from ...assessment.strip import case_checks, strip_verdict
from ...model.input.omitted import absent
from ...model.strip import Strip, StripLoadCase
from ...pipeline.records.outcome import Outcome, Record, row_of
from ..inputs import AssessedAnalysis, Inputs
from .plate_field import plate_section


class CondenserStripStudy(Strip, Inputs):
    analysis: AssessedAnalysis = absent("Each of its keys is left out.", AssessedAnalysis())
    load_case: Annotated[tuple[StripLoadCase, ...], Field(min_length=1)]

    def check(self) -> Record:
        return {"zones": len(self.zone), "symmetry": "a strip, to a mirror plane", "memory": 6e8}

    def solve(self) -> Outcome:
        thickness, allowed = self.plate.thickness, self.material.design_stress
        outcome = Outcome(
            assumptions=[
                "The strip bends along x alone, as a thin beam, "
                "and ends at a line of symmetry. The "
                "tubes are axial springs, with no bending, thermal or Poisson effect.",
                "A ligament's stress is 6 M/(t² h/P). "
                f"Its limit is {BENDING_LIMIT} design stresses.",
                "D*/D is from "
                + (
                    "the 3D bending cell."
                    if self.constants == "cell"
                    else "Soler and Hill's formula."
                ),
            ]
        )
        results = solve_strip(
            self,
            self.load_case,
            refinement=self.mesh.refinement,
            error_estimate=self.analysis.error_estimate,
        )
        for case, result in zip(self.load_case, results, strict=True):
            row = row_of(result) | {
                "tube_stress": result.tube_load / float(self.tubes.section.area)
            }
            worst = worst_modelled(case_checks(self, case, result))
            if allowed and worst:
                row |= {
                    "utilisation": worst.utilisation,
                    "governing_check": worst.subject.check,
                    "required_thickness": required_thickness(self, case, BENDING_LIMIT * allowed),
                }
            outcome.rows.append(row)
            labels, profile = {"load_case": case.name}, result.profile
            outcome.extend("profile", labels, profile)
            section = plate_section(
                profile["x"], 0, thickness, profile["deflection"], (0, 0), (profile["moment"], 0)
            )
            outcome.fields.append(({"model": "strip"} | labels, section))
        outcome.verdict = strip_verdict(self, self.load_case, results, self.analysis.waive)
        for zone, ratio in zip(self.zone, stiffness_ratios(self, thickness), strict=True):
            record: Record = {"zone": zone.name, "width": zone.width, "d_ratio": ratio}
            if pattern := zone.pattern:
                record |= {
                    "ligament_efficiency": pattern.least_efficiency,
                    "solidity": pattern.solidity,
                }
                record["d_ratio_soler_hill"] = by_formula(pattern, thickness)
            outcome.lists.setdefault("zones", []).append(record)
        return outcome
