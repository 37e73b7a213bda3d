"""A history's stages as straight legs of load, with the temperatures that they bring."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ....fem.nonlinear.inelastic import Loading
from ....fem.nonlinear.stepping import Leg, LoadStep
from ....meshing.outline.profile import PARTS
from ....model.loading.loads import LoadCase
from ....model.materials.creep_fatigue import Passage
from ...local_history import Exposure, Instant


@dataclass(frozen=True)
class CaseLoading:
    """A load case, with its loads on the mesh."""

    case: LoadCase
    loading: Loading
    axial: np.ndarray  # the forces on the whole vessel that its support must meet

    def times(self, factor: float) -> Loading:
        """Returns the loading times a factor.

        The rise in temperature is scaled with the thermal strain. In a case that has no thermal
        strain, it is as given.
        """
        warming = self.loading.warming * (abs(factor) if self.case.strained else 1.0)
        return replace(Loading().towards(self.loading, factor), warming=warming)


class Programme:
    """The legs of a history, and what acts at each step of them."""

    def __init__(self, loadings: Mapping[str, CaseLoading], passages: Sequence[Passage]) -> None:
        self._loadings = list(loadings.values())
        self.legs: list[Leg] = []
        self._passages: list[Passage] = []  # that each leg is in
        self._mixes = [np.zeros(len(loadings))]  # each load case's factor, between the legs
        self._turns: set[int] = set()  # the legs that end the stay at one load
        last = Loading()
        for passage in passages:
            stage, start = passage.stage, self._mixes[-1]
            end = loadings[stage.load_case].times(stage.factor)
            mix = stage.factor * np.array([name == stage.load_case for name in loadings])
            if not np.array_equal(mix, start):
                self._turns.add(len(self.legs) - 1)
            shares = np.arange(1, stage.steps + 1) / stage.steps
            legs = [Leg(last.towards(end, share), stage.ramp / stage.steps) for share in shares]
            self._mixes += [start + share * (mix - start) for share in shares[:-1]] + [mix]
            if stage.hold:
                legs += [Leg(end, stage.hold / stage.steps)] * stage.steps
                self._mixes += [mix] * stage.steps
            self.legs += legs
            self._passages += [passage] * len(legs)
            last = end
        self._turns.add(len(self.legs) - 1)

    def instant(self, step: LoadStep) -> Instant:
        passage = self._passages[step.leg]
        is_turn = step.share == 1 and step.leg in self._turns
        return Instant(step.time, step.leg, step.share, passage.number, passage.cycle, is_turn)

    def acting(self, step: LoadStep) -> tuple[LoadCase, np.ndarray]:
        """Returns a step's pressures as a load case, and its axial forces [N]."""
        start, end = self._mixes[step.leg : step.leg + 2]
        mix = start + step.share * (end - start)
        tube, shell, holes = mix @ [loading.case.pressures for loading in self._loadings]
        case = LoadCase(
            name="now", tube_side_pressure=tube, shell_side_pressure=shell, hole_pressure=holes
        )
        forces = [share * loading.axial for share, loading in zip(mix, self._loadings, strict=True)]
        return case, np.concatenate(forces)

    def exposures(self, part_of_element: np.ndarray, start: float) -> Iterator[Exposure]:
        """Yields each part's temperatures in each leg. `start` is the unloaded vessel's [°C]."""
        for part in np.unique(part_of_element):
            before = [start]
            for leg in self.legs:
                warming = np.asarray(leg.end.warming)
                temperatures = start + (
                    warming[part_of_element == part] if warming.ndim else warming
                )
                after = [float(temperatures.min()), float(temperatures.max())]
                reached = before + after if leg.hours else after
                yield Exposure(PARTS[part], min(reached), max(reached), leg.hours > 0)
                before = after
