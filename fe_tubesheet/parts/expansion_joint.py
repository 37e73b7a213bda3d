"""The expansion joint of a fixed exchanger's shell, which is modelled as an axial spring."""

import math
from collections.abc import Iterator

from ..model.input.table import ConflictError
from ..model.loading.loads import LoadCase
from ..model.tubesheet import Tubesheet
from ..model.vessel import sides
from .part import ConflictCheck, MissingKey
from .side import SidePart

NEEDS_DIAMETER = (
    "The pressure's thrust on the joint is not known. Give shell.expansion_joint.diameter, "
    "which is inside its crests, and so is more than the shell's bore."
)
NEEDS_CORRODED_STIFFNESS = (
    "The shell corrodes, and its joint has one stiffness. Give the new joint's as "
    "shell.expansion_joint.stiffness, and give stiffness_corroded. For a joint that does "
    "not corrode, give the same for both."
)


class ExpansionJoint(SidePart):
    """A joint midway along the shell, so that half of it belongs to each tubesheet."""

    releases_shell = True

    @property
    def is_present(self) -> bool:
        return super().is_present and self.side.expansion_joint is not None

    @property
    def joint(self) -> sides.ExpansionJoint:
        """The table of the joint's own keys."""
        assert self.side.expansion_joint
        return self.side.expansion_joint

    def conflicts(self) -> list[ConflictCheck]:
        return [self._require_fixed_shell]

    def _require_fixed_shell(self) -> None:
        if (self.name, self.sheet.exchanger) != ("shell", "fixed"):
            raise ConflictError(
                f"{self.name}.expansion_joint is for a fixed exchanger's shell only"
            )

    def missing_keys(self) -> Iterator[MissingKey]:
        if not self.side.has_wall:
            return
        if (self.joint.diameter or 0) <= 2 * self.side.radii[0]:
            yield MissingKey(NEEDS_DIAMETER, lambda case: bool(case.shell_side_pressure))
        if self.sheet.bore_allowance(self.name) and self.joint.stiffness_corroded is None:
            yield MissingKey(NEEDS_CORRODED_STIFFNESS)

    @property
    def corrodes(self) -> bool:
        return self.joint.stiffness_corroded not in (None, self.joint.stiffness)

    def corroded(self, sheet: Tubesheet) -> Tubesheet:
        if not self.corrodes:
            return sheet
        softer = self.joint.model_copy(update={"stiffness": self.joint.stiffness_corroded})
        side = sheet.sides[self.name].model_copy(update={"expansion_joint": softer})
        return sheet.model_copy(update={self.name: side})

    def shell_flexibility(self, temperature: float | None) -> float:
        return 0.5 / self.joint.stiffness

    @property
    def annulus(self) -> float:
        """The area between the shell's bore and the joint's crests, or 0 if not known [mm²]."""
        if self.joint.diameter is None:
            return 0.0
        return math.pi * self.joint.diameter**2 / 4 - math.pi * self.side.radii[0] ** 2

    def pressure_growth(self, case: LoadCase, temperature: float | None) -> float:
        return case.shell_side_pressure * self.annulus / (4 * self.joint.stiffness)

    def released_thrust(self, case: LoadCase) -> float:
        return case.shell_side_pressure * max(self.annulus, 0.0) / 2
