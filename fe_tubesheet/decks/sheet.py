"""One tubesheet's part of a deck: its mesh, its materials, and its loads in each step."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..analyses.vessel.loads.loading import edge_growth, pressures, pulls
from ..analyses.vessel.model import Vessel
from ..fem.nonlinear.mises import MisesLaw
from .cards import comment, line
from .metals import elastic_metal, inelastic_metal
from .steps import DeckStep, meshed_metals
from .structure import Numbering, Placement, mesh_cards, set_cards, spring_cards, support_cards


@dataclass(frozen=True)
class SheetCards:
    """The cards of one tubesheet. A step's `number` counts from 0."""

    vessel: Vessel
    steps: list[DeckStep]
    laws: dict[int, MisesLaw]  # by part. An elastic deck has none
    place: Placement

    @cached_property
    def numbering(self) -> Numbering:
        return Numbering.of(self.vessel, (step.temperatures for step in self.steps))

    @cached_property
    def heated(self) -> bool:
        return any(step.action.heat for step in self.steps)

    @cached_property
    def spring_sets(self) -> list[Vessel]:
        """The vessel once for each stiffness that its springs take in the steps."""
        return list(dict.fromkeys(step.vessel for step in self.steps))

    @property
    def last_node(self) -> int:
        return self.place.nodes_before + self.numbering.size

    @property
    def last_element(self) -> int:
        """The last element number, leaving room for a spring of each stiffness at every node."""
        mesh = self.vessel.space.mesh
        return (
            self.place.elements_before
            + len(mesh.elements)
            + len(self.spring_sets) * len(mesh.points)
        )

    def structure(self) -> Iterator[str]:
        # Reduced integration is CalculiX's way round the locking of plastic flow.
        element = "C3D20R" if self.laws else "C3D20"
        yield from mesh_cards(self.vessel, self.numbering, element, self.place)
        yield from self._materials()
        yield from set_cards(self.vessel, self.steps[0].action.case, self.place)
        yield from support_cards(self.vessel, self.place)

    def springs(self, far_ends: np.ndarray | None) -> Iterator[str]:
        for number, spring_set in enumerate(self.spring_sets, 1):
            yield from spring_cards(spring_set, number, self.place, far_ends)

    def _materials(self) -> Iterator[str]:
        assembly = self.vessel.sheet.assembly_temperature
        for part, metal in meshed_metals(self.vessel).items():
            name = self.place.name_of(part)
            if self.laws:
                if self.heated and metal.varies("expansion"):
                    yield comment(f"{name}'s temperatures are scaled to give the table's strain.")
                yield from inelastic_metal(name, metal, assembly, self.laws[part])
            else:
                for variant in dict.fromkeys(step.variant for step in self.steps):
                    yield from elastic_metal(name, metal, assembly, variant)
            yield f"*SOLID SECTION, ELSET={name}, MATERIAL={name}{self.steps[0].variant.value}"

    def changes(self, number: int) -> Iterator[str]:
        """Yields a step's changes of materials and springs, which depend on the load case."""
        step = self.steps[number]
        before = self.steps[number - 1] if number else None
        if before and before.variant is not step.variant:
            for name in map(self.place.name_of, meshed_metals(self.vessel)):
                yield f"*CHANGE SOLID SECTION, ELSET={name}, MATERIAL={name}{step.variant.value}"
        present = [before.vessel] if before else self.spring_sets
        for count, spring_set in enumerate(self.spring_sets, 1):
            name = f"{self.place.prefix}SPRINGS{count}"
            if spring_set in present and spring_set is not step.vessel:
                yield from ("*MODEL CHANGE, TYPE=ELEMENT, REMOVE", name)
            elif spring_set not in present and spring_set is step.vessel:
                yield from ("*MODEL CHANGE, TYPE=ELEMENT, ADD=WITH STRAIN", name)

    def pressures(self, number: int) -> Iterator[str]:
        step = self.steps[number]
        for name, pressure in pressures(step.vessel, step.action.case).items():
            value = step.factor * pressure.value + 0.0
            yield f"{self.place.prefix}S_{name.upper()}, P, {line(value)}"

    def forces(self, number: int) -> Iterator[str]:
        """Yields a step's nodal forces from the tubes and the unmeshed shell."""
        step, space = self.steps[number], self.vessel.space
        pull = space.nodal(space.gather(pulls(step.vessel, step.action)[0]))[:, 2]
        forces = self.place.sign * step.factor * pull
        for node in np.flatnonzero(forces):
            yield line(node + self.place.nodes_before + 1, 3, forces[node])

    def heat(self, number: int) -> Iterator[str]:
        """Yields a step's temperatures, and the thermal movement of a simply supported edge."""
        step, vessel = self.steps[number], self.steps[number].vessel
        if vessel.sheet.support.at == "simply_supported_edge":
            moved = step.factor * edge_growth(vessel, step.action) + 0.0
            growth = zip(vessel.surfaces.support, moved, strict=True)
            yield from ("*BOUNDARY", *(line(node + 1, 3, 3, value) for node, value in growth))
        yield "*TEMPERATURE"
        temperatures = self.numbering.at_nodes(step.temperatures).tolist()
        for node, value in enumerate(temperatures, self.place.nodes_before + 1):
            yield f"{node}, {value:.9e}"

    def printed(self) -> Iterator[str]:
        """Yields the requests to print the displacements that give the deflection."""
        for name in ("CENTRE", "EDGE") if self.vessel.sheet.support.at == "none" else ("CENTRE",):
            yield from (f"*NODE PRINT, NSET={self.place.prefix}{name}", "U")
