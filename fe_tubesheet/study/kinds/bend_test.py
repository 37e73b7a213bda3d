"""The `bend_test` study: a drilled strip beside an undrilled one, and beside the formula."""

from ...analyses.bend_test import solve_bend_test
from ...analyses.cell.bending import require_bending_room, solve_bending_cell
from ...analyses.size import require_room
from ...meshing.cells.specimen import strip_period
from ...model.input.omitted import absent
from ...model.input.table import Table
from ...model.input.units import Length
from ...model.materials.material import Material
from ...model.perforation.pattern import Pattern
from ...pipeline.records.cell import formula_columns, pattern_columns
from ...pipeline.records.outcome import Outcome, Record, row_of
from ..inputs import Analysis, Inputs


class Specimen(Table):
    width: Length
    thickness: Length
    span: Length


class BendTestStudy(Inputs):
    pattern: Pattern
    material: Material
    specimen: Specimen
    analysis: Analysis = absent("Each of its keys is left out.", Analysis())

    def check(self) -> Record:
        specimen, refinement = self.specimen, self.mesh.refinement
        strip_period(self.pattern, specimen.width)
        require_bending_room(self.pattern, specimen.thickness, refinement)
        holes = round(specimen.span * specimen.width / self.pattern.cell_area)
        unknowns = round(700 * holes * max(refinement, 1) ** 3)
        return {
            "holes": holes,
            "symmetry": "an eighth",
            "unknowns": unknowns,
            "memory": require_room("The specimen", solid=unknowns),
        }

    def solve(self) -> Outcome:
        pattern = self.pattern
        specimen = self.specimen
        refinement = self.mesh.refinement
        test = solve_bend_test(
            pattern,
            self.material,
            specimen.width,
            specimen.thickness,
            specimen.span,
            refinement,
            self.analysis.error_estimate,
        )
        cell = solve_bending_cell(
            pattern, self.material, specimen.thickness, refinement=refinement, error_estimate=False
        )
        formula = formula_columns(pattern, specimen.thickness)
        row = pattern_columns(pattern) | {
            "laned": bool(pattern.omit),
            "pitch": pattern.pitch,
            "solidity": pattern.solidity,
        }
        row |= (
            row_of(test)
            | {"e_ratio": cell.e_ratio, "nu_eff": cell.nu_eff, "d_ratio": cell.d_ratio}
            | formula
        )
        row["gap"] = test.deflection_ratio - formula["d_ratio_soler_hill"]
        row["gap_anticlastic"] = test.deflection_ratio - cell.d_ratio
        return Outcome(
            rows=[row],
            fields=[({"model": "drilled", "load_case": "1 N"}, test.picture)],
            assumptions=[
                "The strip is simply supported, and loaded at mid-span. Its span is the nearest to "
                "specimen.span that holds a whole number of repeats in each half.",
                "It has a row of holes on its centre line, and its sides are free to curl. The "
                "cell's D*/D is the same plate held flat across its width.",
            ],
        )
