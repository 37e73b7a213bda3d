"""The `cyclic_plate` study: a fully perforated plate beside one with an equivalent core."""

from dataclasses import dataclass
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from ... import progress
from ...analyses.accuracy import relative_error, second_refinement, warn_if_inaccurate
from ...analyses.cell.esr import base_law, equivalent_law, require_upright, usual_esr
from ...analyses.cell.in_plane import solve_cell
from ...analyses.cyclic_plate import Loops, cyclic_wedge, solve_cyclic_plate
from ...analyses.local_history import Exposure
from ...analyses.size import require_room
from ...assessment.checks import Name, Need
from ...assessment.evidence.by_history import past_laws
from ...assessment.evidence.unused_inputs import unusual_materials
from ...assessment.life.creep_fatigue import Assessed, creep_fatigue_check, with_errors
from ...assessment.life.damage import DamageCounter
from ...assessment.verdict import decide
from ...errors import warn
from ...fem.nonlinear.mises import MisesLaw
from ...model.input.omitted import absent, left_open
from ...model.input.table import ConflictError, Table
from ...model.input.units import Count, Length, Temperature
from ...model.materials.material import Material, Ratio
from ...model.materials.material_tests import Cycle
from ...model.perforation.drilling import Drilling
from ...model.perforation.holes import Holes, drill
from ...model.perforation.pattern import Pattern
from ...pipeline.records.cell import pattern_columns
from ...pipeline.records.creep_fatigue import add_damage, with_damage
from ...pipeline.records.outcome import Outcome, Record
from ..inputs import Analysis, Inputs

MOST_PITCHES_ACROSS = 100


class Disc(Table):
    outer_diameter: Length
    hole_circle_diameter: Length


class PlateCycle(Cycle):
    temperature: Temperature | None = left_open(
        "A study with creep-fatigue curves, or with laws that depend on it, is refused."
    )
    # In its life. Only `cycles` are computed.
    count: Annotated[Count, Field(le=10**12)] | None = left_open(
        "A study with creep-fatigue curves is refused."
    )


class CyclicAnalysis(Analysis):
    real_rings: Annotated[Count, Field(le=50)] = absent(
        "The partial model keeps two rings of real holes. No check rests on it.", 2
    )
    esr: Ratio | None = absent("The core takes the pattern's usual ESR. No check rests on it.")


@dataclass(frozen=True)
class Solved:
    loops: Loops
    second: Loops | None  # on the mesh that gives the errors


class CyclicPlateStudy(Inputs):
    pattern: Pattern
    plate: Disc
    material: Material
    cycle: PlateCycle
    analysis: CyclicAnalysis = absent("Each of its keys is left out.", CyclicAnalysis())

    @property
    def holes(self) -> Holes:
        return drill(self.pattern, self.plate.hole_circle_diameter, Drilling())

    @model_validator(mode="after")
    def _whole(self) -> Self:
        plate = self.plate
        pattern = self.pattern
        law = self.material.plasticity
        require_upright(pattern)
        if not 2 <= plate.hole_circle_diameter / pattern.pitch <= MOST_PITCHES_ACROSS:
            raise ConflictError(
                "plate.hole_circle_diameter must be from 2 "
                f"to {MOST_PITCHES_ACROSS} times pattern.pitch"
            )
        if (
            2 * self.holes.radii.max() + pattern.diameter + 0.02 * pattern.pitch
            > plate.outer_diameter
        ):
            raise ConflictError(
                "The outermost holes cut the plate's edge: plate.outer_diameter is too small"
            )
        if self.cycle.radial_displacement > 0.01 * plate.outer_diameter:
            raise ConflictError(
                "cycle.radial_displacement must be under 1% "
                "of plate.outer_diameter, for small strains"
            )
        if law is None and self.material.creep is None:
            raise ConflictError("A cyclic_plate study needs material.plasticity or material.creep")
        creep, cycle = self.material.creep, self.cycle
        if (law and law.by_temperature) or (creep and creep.depends_on_temperature):
            cycle.require("cycle", "a law that depends on the temperature", ["temperature"])
        if self.material.creep_fatigue:
            cycle.require("cycle", "material.creep_fatigue", ["temperature", "count"])
        elif cycle.count:
            raise ConflictError("cycle.count needs the curves of material.creep_fatigue")
        if cycle.count and cycle.count < cycle.cycles:
            raise ConflictError("cycle.count must be at least cycle.cycles, which are computed")
        return self

    def _past_laws(self) -> str | None:
        at, cycle = self.cycle.temperature, self.cycle
        if at is None:
            return None
        exposure = Exposure("plate", at, at, bool(cycle.hold or cycle.hold_in_compression))
        return next(past_laws(self.material, "material", exposure), None)

    def _assess(self, full: Loops, second: Loops | None, outcome: Outcome) -> list[Assessed]:
        """The fully perforated plate's creep-fatigue, which is the verdict's one check."""
        assert full.edges and self.cycle.count
        further = self.cycle.count - self.cycle.cycles
        other = (
            DamageCounter(second.edges, self.material, further) if second and second.edges else None
        )
        counter = DamageCounter(full.edges, self.material, further)
        assessed = [with_errors(counter, other, self.mesh.refinement)]
        add_damage(pattern_columns(self.pattern) | {"model": "full"}, assessed, outcome)
        need = Need(Name.CREEP_FATIGUE, "plate")
        check = creep_fatigue_check(
            need, "full", assessed, "material", other is not None, "cycle.cycles"
        )
        made = [check.downgraded_if(self._past_laws()), *unusual_materials(self)]
        outcome.verdict = decide([need], made, (), asked=True)
        return assessed

    def check(self) -> Record:
        wedge = cyclic_wedge(self.pattern, self.mesh.refinement)
        unknowns = 12 * len(self.holes) * wedge.around * wedge.outward
        facts = {
            "holes": len(self.holes),
            "symmetry": self.holes.symmetric("auto")[0].name,
            "unknowns": unknowns,
        }
        return facts | {"memory": require_room("The plate", flat=unknowns, inelastic=True)}

    def _warn_of_laws(self) -> None:
        plasticity = self.material.plasticity
        if plasticity and plasticity.hardening == "isotropic":
            warn(
                "Isotropic hardening widens the elastic range with every cycle. "
                "A cyclic load usually needs kinematic hardening."
            )
        if doubt := self._past_laws():
            warn(doubt)

    def _solved(self, laws: tuple[MisesLaw, MisesLaw], real_rings: int | None) -> Solved:
        def on_mesh(refinement: float) -> Loops:
            return solve_cyclic_plate(
                self.pattern,
                self.holes,
                self.plate.outer_diameter / 2,
                laws,
                self.cycle,
                real_rings,
                refinement,
                self.cycle.temperature,
                with_edges=bool(self.material.creep_fatigue and not real_rings),
            )

        refinement = self.mesh.refinement
        if not self.analysis.error_estimate:
            return Solved(on_mesh(refinement), None)
        both = [refinement, second_refinement(refinement)]
        return Solved(*progress.in_steps(on_mesh, both, [each**2 for each in both]))

    def _add(
        self, model: str, solved: Solved, place: np.ndarray, further: Record, outcome: Outcome
    ) -> None:
        """The model's row, with `further` columns, its loops at `place`, and its fields."""
        loops, second = solved.loops, solved.second
        at = loops.nearest(place)
        labels = pattern_columns(self.pattern) | {"model": model}
        row: Record = labels | {
            "holes": loops.real_holes,
            "x": round(place[0], 9),
            "y": round(place[1], 9) + 0.0,
            "strain_range": loops.strain_range_at(place),
            "stress_range": float(loops.ranges(loops.stress)[at]),
        }
        row |= further
        assessed = self._assess(loops, second, outcome) if loops.edges else []
        if second:
            other = second.strain_range_at(place)
            error = float(relative_error(row["strain_range"], other, self.mesh.refinement))
            warn_if_inaccurate({"strain_range": error}, f"The {model} plate")
            row["strain_range_error"] = error
        row |= {
            "seconds": loops.seconds,
            "dofs": loops.dofs,
            "residual": loops.residual,
            "equilibrium_error": loops.equilibrium_error,
        }
        outcome.rows.append(row)
        history = {
            "cycle": loops.cycle,
            "time": loops.time,
            "strain": loops.strain[:, at],
            "stress": loops.stress[:, at],
            "rim_stress": loops.rim_stress,
        }
        outcome.extend("loops", labels, history)
        fields = with_damage([field for _, field in loops.fields], assessed)
        for n, (time, _) in enumerate(loops.fields):
            instant = {"step": n + 1, "time": float(np.round(time, 9))}
            outcome.fields.append(({"model": model, "load_case": "cycles"} | instant, fields[n]))

    def solve(self) -> Outcome:
        self._warn_of_laws()
        material, analysis = self.material, self.analysis
        cell = solve_cell(self.pattern, material, "plane_stress", error_estimate=False)
        esr, source = (analysis.esr, "user") if analysis.esr else usual_esr(self.pattern)
        laws = base_law(material), equivalent_law(material, cell.e_ratio, cell.nu_eff, esr)
        outcome = Outcome(
            assumptions=[
                "The plate is thin, in plane stress. "
                "Its edge moves radially too quickly for creep, and is then held.",
                "The core is an isotropic solid with the cell's E* and ν*, "
                f"and the metal's laws scaled by the ESR ({source}).",
                "The loops are of hoop stress and strain, where the outermost "
                "holes' strain range is largest in the full plate's last cycle.",
            ]
        )

        with progress.stage(0.6):
            full = self._solved(laws, None)
        place = full.loops.places[full.loops.ranges(full.loops.strain).argmax()]
        self._add("full", full, place, {}, outcome)

        with progress.stage(0.35):
            partial = self._solved(laws, analysis.real_rings)
        if partial.loops.real_holes == full.loops.real_holes:
            warn("No hole is inside analysis.real_rings rings, so the partial plate has no core.")
        ratio = partial.loops.strain_range_at(place) / full.loops.strain_range_at(place)
        beside_full = {
            "strain_range_difference": ratio - 1,
            "time_saved": 1 - partial.loops.seconds / full.loops.seconds,
            "esr": esr,
        }
        self._add("partial", partial, place, beside_full, outcome)
        return outcome
