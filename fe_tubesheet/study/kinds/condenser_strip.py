"""The `condenser_strip` study: a strip of a rectangular tubesheet on its tubes."""

from typing import Annotated

from pydantic import Field

from ...analyses.strip import (
    BENDING_LIMIT,
    by_formula,
    required_thickness,
    solve_strip,
    stiffness_ratios,
)
from ...model.strip import Strip, StripLoadCase
from ..inputs import Analysis, Inputs, Outcome, Record, row_of
from .plate_field import plate_section


class CondenserStripStudy(Strip, Inputs):
    analysis: Analysis = Analysis()
    load_case: Annotated[tuple[StripLoadCase, ...], Field(min_length=1)]

    def check(self) -> Record:
        return {"zones": len(self.zone), "symmetry": "a strip, to a mirror plane", "memory": 6e8}

    def solve(self) -> Outcome:
        self.material.warn_if_implausible()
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
            if allowed:
                used = {"ligament stress": result.ligament_stress / (BENDING_LIMIT * allowed)}
                if of_tubes := self.tubes.material.design_stress:
                    used["tube stress"] = abs(row["tube_stress"]) / of_tubes
                check = max(used, key=used.__getitem__)
                row |= {
                    "utilisation": used[check],
                    "governing_check": check,
                    "required_thickness": required_thickness(self, case, allowed),
                }
            outcome.rows.append(row)
            labels, profile = {"load_case": case.name}, result.profile
            outcome.extend("profile", labels, profile)
            section = plate_section(
                profile["x"], 0, thickness, profile["deflection"], (0, 0), (profile["moment"], 0)
            )
            outcome.fields.append(({"model": "strip"} | labels, section))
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
