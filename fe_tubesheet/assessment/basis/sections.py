"""The ligaments and lines of one part, which share an allowable."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ...analyses.vessel.stresses import SolvedMesh, Stresses, VesselState
from ...model.vessel.sides import MetalPart
from ..demands import Demand
from .allowables import Allowable


@dataclass(frozen=True)
class PartSections:
    """The sections at which one part's stress is linearised. Each array has one entry for each."""

    part: MetalPart
    numbers: np.ndarray  # among the zone's sections and then the lines
    names: list[str]
    at_junction: np.ndarray

    def read(self, state: VesselState, measure: Callable[[Stresses], np.ndarray]) -> np.ndarray:
        """Returns a measure of the stress on each of these sections, in one state [MPa]."""
        return np.concatenate([measure(state.zone), measure(state.lines)])[self.numbers]

    def demand(
        self,
        check: str,
        values: np.ndarray,
        limits: np.ndarray | None,
        allowable: Allowable,
        times: Sequence[float | None] | None = None,
    ) -> Demand:
        return Demand(
            check,
            self.part,
            self.names,
            values,
            limits,
            lacking=allowable.lacking,
            doubt=allowable.doubt,
            sections=self.numbers,
            times=times,
        )


def by_part(mesh: SolvedMesh) -> list[PartSections]:
    """Returns a mesh's assessed sections, grouped by the part whose allowable they have."""
    sections = (*mesh.zone, *mesh.lines)
    numbers: dict[MetalPart, list[int]] = {}
    for number, section in enumerate(sections):
        if not section.shown_only:
            numbers.setdefault(section.part, []).append(number)
        if section.borders_plate:  # so it is held to the allowables of both metals
            numbers.setdefault("plate", []).append(number)
    return [
        PartSections(
            part,
            np.array(in_part),
            [sections[number].name for number in in_part],
            np.array([sections[number].at_junction for number in in_part]),
        )
        for part, in_part in numbers.items()
    ]
