"""The places at which a meshed vessel's solutions are read, and the reading of one solution."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol

import numpy as np

from ....fem.field import Field
from ....fem.solution import ElasticSolution
from ....meshing.outline.profile import JUDGED_PARTS
from ....model.loading.loads import LoadCase
from ....model.options import Assessment
from ....model.vessel.sides import MetalPart
from ..loads.balance import equilibrium_error
from ..coupling import Solved
from .deflection import deflection, displacement_from_support
from .lines import Lines
from ..loads.loading import Action, Heat
from ..model import Vessel
from ..stresses import Columns, Section, SectorTubes, Solution, Span, Stresses, VesselState
from .tubes import TubeEnds, sector_tubes, tube_loads


class ZoneReader(Protocol):
    """A reader of the stresses in a model's perforated zone, from the centre outwards."""

    places: Columns
    sections: tuple[Section, ...]

    def read(self, solution: ElasticSolution, case: LoadCase) -> Stresses: ...


@dataclass(frozen=True, eq=False)
class Meshed:
    """One sheet on one mesh, with its load cases and everywhere that a solution is read."""

    vessel: Vessel
    zone: ZoneReader
    cases: Sequence[LoadCase]
    options: Assessment
    conductivity_ratio: float
    primary_only: bool = False
    keeps_stress: bool = False  # at the Gauss points, for a shakedown analysis
    with_fields: Collection[str] = ()  # the load cases whose fields are wanted

    @cached_property
    def lines(self) -> Lines:
        return Lines(self.vessel, self.options)

    @cached_property
    def tubes(self) -> SectorTubes | None:
        return sector_tubes(self.vessel)

    @cached_property
    def tube_ends(self) -> TubeEnds | None:
        return TubeEnds(self.vessel, self.tubes) if self.tubes else None

    def shown_stress(self, solution: ElasticSolution) -> np.ndarray:
        return self.vessel.canvas.at_nodes(solution.element_stress)


def read_state(vessel: Vessel, places: Meshed, action: Action, solved: Solved) -> VesselState:
    """Returns the results of one solution.

    `vessel` is that of `places`, with its springs as stiff as they are in this state.
    """
    heat, solution = action.heat, solved.solution
    displacement = displacement_from_support(vessel, solution.displacement)
    loads = turns = None
    if places.tubes and places.tube_ends:
        loads = tube_loads(vessel, places.tubes, action, solution.read(places.tube_ends.axial))
        loads += vessel.tube_stiffness[places.tubes.holes] * solved.tube_ends
        turns = solution.read(places.tube_ends.turns)
    listed = heat is None or heat.listed
    is_shown = action.case.name in places.with_fields and action.strained == action.case.strained
    return VesselState(
        zone=places.zone.read(solution, action.case),
        lines=places.lines.of_solution(solution),
        tube_loads=loads,
        deflection=deflection(vessel, displacement),
        solution=_checked(vessel, action.case, solved.axial, solution),
        temperatures=_temperatures(vessel, heat) if heat else {},
        time=action.time,
        listed=listed,
        field=_field(places, solution, displacement, heat) if listed and is_shown else None,
        tube_turns=turns,
        gauss_stress=solution.read(_gauss_stress) if places.keeps_stress else None,
    )


def _field(
    places: Meshed, solution: ElasticSolution, displacement: np.ndarray, heat: Heat | None
) -> Field:
    """Returns the field of one solution in single precision, as it will be saved."""
    vessel = places.vessel
    scalars = {"temperature": heat.nodes} if heat else {}
    stress = solution.read(places.shown_stress).astype(np.float32)
    field = vessel.canvas.of_nodes(displacement.astype(np.float32), stress, **scalars)
    return replace(field, cell_data={"perforated": vessel.core})


def _free_strain(solution: ElasticSolution) -> np.ndarray:
    strain = solution.load.expansion
    return np.zeros(1) if strain is None else strain


def _gauss_stress(solution: ElasticSolution) -> np.ndarray:
    """Returns the stress at the Gauss points [MPa].

    It leaves out the all-round pressure of an equivalent solid's holes, which cannot yield it.
    """
    body = solution.body
    load = replace(solution.load, prestress=None)
    parts = [
        body.stress(solution.displacement, load, elements) for elements in body.space.mesh.batches()
    ]
    return np.concatenate(parts, axis=1, dtype=np.float32)


def _checked(
    vessel: Vessel, case: LoadCase, axial: np.ndarray, solution: ElasticSolution
) -> Solution:
    sheet = vessel.sheet
    held_back = abs(solution.read(_free_strain)).max() * sheet.material.youngs_modulus
    scale = held_back * sheet.plate.outer_diameter * sheet.thickness
    error = equilibrium_error(vessel, case, axial, solution.displacement, solution.reactions, scale)
    energy = solution.strain_energy * vessel.sector.copies
    return Solution(solution.unknowns, solution.residual, error, energy)


def _temperatures(vessel: Vessel, heat: Heat) -> dict[MetalPart, Span]:
    values: dict[MetalPart, np.ndarray] = {}
    for number, part in JUDGED_PARTS.items():
        if (elements := vessel.surfaces.part == number).any():
            values[part] = heat.nodes[elements]
    if vessel.sheet.exchanger == "fixed":
        values["shell"] = np.append(values.get("shell", []), heat.shell)
    values["tubes"] = np.array([heat.tubes])
    return {part: Span(float(in_part.min()), float(in_part.max())) for part, in_part in values.items()}
