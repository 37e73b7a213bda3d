"""The states that a study's cycles go through, as one mesh has solved them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...analyses.vessel.stresses import SolvedCase, SolvedMesh, VesselState
from ...model.loading.loads import BoltedCase
from ...model.materials.fatigue import NO_LOAD, LoadCycle, occurrences


@dataclass(frozen=True)
class Visit:
    """A state that the cycles reach: one instant of one load case, or no stress at all."""

    name: str
    occurrences: float
    solved: SolvedCase | None = None
    state: VesselState | None = None

    @property
    def time(self) -> float | None:
        return self.state.time if self.state else None


@dataclass(frozen=True)
class History:
    """The states that the cycles reach, on one mesh."""

    mesh: SolvedMesh
    visits: tuple[Visit, ...]

    @classmethod
    def of(cls, mesh: SolvedMesh, cycles: Sequence[LoadCycle]) -> "History":
        """Returns the history of these cycles.

        A transient brings every instant that was solved. With no load, the bolts stay tight.
        """
        solved = {result.case.name: result for result in mesh.cases}
        bolted = (result for result in mesh.cases if isinstance(result.case, BoltedCase))
        if bolt_up := next((result for result in bolted if not any(result.case.pressures)), None):
            solved.setdefault(NO_LOAD, bolt_up)
        visits = []
        for name, count in occurrences(cycles).items():
            if name in solved:
                visits += [Visit(name, count, solved[name], state) for state in solved[name].totals]
            else:
                visits.append(Visit(name, count))
        return cls(mesh, tuple(visits))

    @property
    def cases(self) -> list[SolvedCase]:
        return list({v.name: v.solved for v in self.visits if v.solved}.values())

    @property
    def has_groove(self) -> bool:
        """Whether the mesh has a pass groove."""
        return any(line.starts_in_groove for line in self.mesh.lines)

    @cached_property
    def transients(self) -> list[slice]:
        """The slice of the visits for each load case that has more than one."""
        names = [visit.name for visit in self.visits]
        several = [name for name in dict.fromkeys(names) if names.count(name) > 1]
        return [slice(names.index(name), names.index(name) + names.count(name)) for name in several]

    def stress(self, read: Callable[[VesselState], np.ndarray]) -> np.ndarray:
        """Returns the stress that `read` gives in every visit, shape (places, visits, 6)."""
        found = [read(visit.state) if visit.state else None for visit in self.visits]
        nothing = np.zeros_like(read(self.mesh.cases[0].primary))
        return np.stack([nothing if tensors is None else tensors for tensors in found], axis=1)

    @cached_property
    def faces(self) -> np.ndarray:
        """P+Q at both ends of each section [MPa], shape (2, sections, visits, 6)."""
        stress = self.stress(lambda state: state.faces.reshape(-1, 6))
        return stress.reshape(2, -1, *stress.shape[1:])
