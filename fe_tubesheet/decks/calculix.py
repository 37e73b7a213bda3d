"""Writes the 3D model as a complete CalculiX deck that solves the same problem."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from ..analyses.vessel.model import Vessel
from ..errors import warn
from ..meshing.outline.profile import PARTS
from ..model.loading.loads import LoadCase, Stage
from .cards import comment, comments, line
from .joints import Joints
from .laws import CREEP_ABOVE_YIELD, KINEMATIC_NEEDS_NLGEOM, is_kinematic
from .sheet import SheetCards
from .steps import elastic_steps, history_laws, history_steps
from .structure import Placement


def deck(
    vessel: Vessel,
    title: str,
    cases: Sequence[LoadCase],
    history: Sequence[Stage],
    refinement: float,
) -> Iterator[str]:
    """Returns the lines of one tubesheet's deck.

    It has an elastic step for each load case and time or, with a history, inelastic steps for the
    stages. A warning is given wherever CalculiX cannot be made to solve the same problem.
    """
    if not history:
        steps = list(elastic_steps(vessel, cases, refinement))
        return _Deck(SheetCards(vessel, steps, {}, Placement())).cards(title)
    laws = history_laws(vessel, cases, history)
    steps = list(history_steps(vessel, cases, history, refinement))
    return _Deck(SheetCards(vessel, steps, laws, Placement())).cards(title)


def deck_of_both(
    vessels: Sequence[Vessel], title: str, cases: Sequence[Sequence[LoadCase]], refinement: float
) -> Iterator[str]:
    """Returns the lines of a deck of the front and rear tubesheets, each with its load cases."""
    front_steps, rear_steps = (
        list(elastic_steps(vessel, sheet_cases, refinement))
        for vessel, sheet_cases in zip(vessels, cases, strict=True)
    )
    front = SheetCards(vessels[0], front_steps, {}, Placement())
    length = sum(vessel.sheet.thickness + vessel.bundle.half_length for vessel in vessels)
    behind = Placement("REAR_", front.last_node, front.last_element, length)
    return _Deck(front, SheetCards(vessels[1], rear_steps, {}, behind)).cards(title)


@dataclass(frozen=True)
class _Deck:
    front: SheetCards
    rear: SheetCards | None = None

    @property
    def sheets(self) -> list[SheetCards]:
        return [self.front, self.rear] if self.rear else [self.front]

    @cached_property
    def joints(self) -> Joints | None:
        return Joints(self.front, self.rear) if self.rear else None

    @cached_property
    def heated(self) -> bool:
        return any(sheet.heated for sheet in self.sheets)

    @cached_property
    def kinematic(self) -> bool:
        return any(is_kinematic(law.plasticity) for law in self.front.laws.values())

    def cards(self, title: str) -> Iterator[str]:
        yield from ("*HEADING", "A tubesheet, in mm, N, MPa, degC and hours", comment(title))
        for difference in self._differences():
            warn(difference)
            yield from comments(f"WARNING: {difference}")
        for sheet in self.sheets:
            yield from sheet.structure()
        if self.joints:
            yield from self.joints.cards()
        for sheet in self.sheets:
            yield from sheet.springs(self.joints.far_ends(sheet) if self.joints else None)
        if self.heated:
            yield "*INITIAL CONDITIONS, TYPE=TEMPERATURE"
            yield f"NALL, {line(self.front.vessel.sheet.assembly_temperature)}"
        for number in range(len(self.front.steps)):
            yield from self._step(number)

    def _differences(self) -> Iterator[str]:
        for part, law in self.front.laws.items():
            if law.plasticity and law.creep and law.creep.law == "norton":
                yield f"The deck does not solve the {PARTS[part]}'s law. {CREEP_ABOVE_YIELD}"
        if self.kinematic:
            yield (
                f"{KINEMATIC_NEEDS_NLGEOM} The deck has that, so its answer includes the change "
                "of shape, and agrees with ours only while strains and deflections are small."
            )

    def _step(self, number: int) -> Iterator[str]:
        step = self.front.steps[number]
        yield comment(step.remark)
        # By default, a creep step applies its whole load at once.
        yield "*STEP, INC=10000, AMPLITUDE=RAMP" + (", NLGEOM" if self.kinematic else "")
        yield from step.procedure
        for sheet in self.sheets:
            yield from sheet.changes(number)
        yield from self._loads(number)
        for sheet in self.sheets:
            yield from sheet.printed()
        yield from ("*NODE FILE, FREQUENCY=10000", "U", "*EL FILE, FREQUENCY=10000", "S")
        yield "*END STEP"

    def _loads(self, number: int) -> Iterator[str]:
        yield "*DLOAD"
        for sheet in self.sheets:
            yield from sheet.pressures(number)
        if self.front.vessel.sheet.exchanger:
            yield "*CLOAD, OP=NEW"
            for sheet in self.sheets:
                yield from sheet.forces(number)
        if self.joints:
            yield from self.joints.forces(number)
        if self.heated:
            for sheet in self.sheets:
                yield from sheet.heat(number)
