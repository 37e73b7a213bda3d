"""The factor on a cycle's loads up to which a perfectly plastic vessel does not ratchet."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....fem.nonlinear.melan import Bounded, MelanSearch, Problem
from ....fem.nonlinear.strength import PRESSURE, Ball, Interval
from ....model.loading.loads import LoadCase
from ....stress.counting import enclosing_radius
from ..stresses import SectorTubes, VesselState
from .limit_load import PlasticVessel
from .plastic_model import PlasticSheet
from .strengths import Strengths

MOST_STATES = 6  # at each point. The others are checked afterwards
ROUNDS = 3
AT_CORNER = 0.9  # of the elastic range, that a sharp corner's unbounded range is cut to


@dataclass(frozen=True)
class CycleState:
    """One state of a cycle: its `total` stresses, and its `primary` ones without the thermal load.

    If it has neither, it is unloaded.
    """

    case: LoadCase
    total: VesselState | None = None
    primary: VesselState | None = None


@dataclass(frozen=True)
class SheetCycle:
    """The states of a cycle on one sheet, with that sheet's strengths."""

    instants: Sequence[CycleState]
    strengths: Strengths
    tubes: SectorTubes | None


@dataclass(frozen=True)
class Shares:
    """The factors [-] on the mechanical load (pressures and bolts) and on the thermal load."""

    mechanical: float = 1.0
    thermal: float = 1.0

    def of(self, total: np.ndarray, primary: np.ndarray) -> np.ndarray:
        return self.thermal * total + (self.mechanical - self.thermal) * primary


@dataclass(frozen=True)
class Ratchet:
    """The factor on a cycle's loads at which one mesh starts to ratchet.

    If `is_capped`, the vessel does not ratchet up to the largest factor that was tried.
    """

    factor: float
    least: float
    is_capped: bool
    flow: dict[str, float]
    residual: float


def _metal_departures(sheet: PlasticSheet, cycle: SheetCycle, shares: Shares) -> np.ndarray:
    """Returns each instant's elastic stress less the cycle's mean, shape (instants, 6, points)."""
    stress = np.zeros((len(cycle.instants), 6, len(sheet.metal.volumes)), dtype=np.float32)
    for row, instant in zip(stress, cycle.instants, strict=True):
        if instant.total and instant.primary:
            total, primary = instant.total.gauss_stress, instant.primary.gauss_stress
            assert total is not None and primary is not None
            row[:] = sheet.metal.along_axes(shares.of(total, primary))
    return stress - stress.mean(axis=0)


def _strut_departures(sheet: PlasticSheet, cycle: SheetCycle, shares: Shares) -> list[np.ndarray]:
    if sheet.tubes is None:
        return []
    assert cycle.tubes
    tubes, vessel = cycle.tubes, sheet.vessel
    cases = [instant.case.pressures_times(shares.mechanical) for instant in cycle.instants]
    loads = np.zeros((len(cases), len(tubes.holes)))
    for row, instant in zip(loads, cycle.instants, strict=True):
        if instant.total and instant.primary:
            total, primary = instant.total.tube_loads, instant.primary.tube_loads
            assert total is not None and primary is not None
            row[:] = shares.of(total, primary)
    # A hole outside the sector takes the load of a tube at its own radius.
    radii = vessel.sheet.holes.radii
    nearest = np.searchsorted(radii[tubes.holes], radii - 1e-6).clip(max=len(tubes.holes) - 1)
    nearest[tubes.holes] = np.arange(len(tubes.holes))
    departures = [sheet.tubes.departures(cases, loads[:, nearest])]
    if sheet.shell:
        bore = np.pi * vessel.sheet.sides["shell"].radii[0] ** 2
        thrusts = [
            case.shell_side_pressure * bore
            + vessel.bundle.section.thrust(*case.pressures[:2]).sum()
            for case in cases
        ]
        departures.append(sheet.shell.departures(cases, thrusts - loads @ tubes.copies))
    return departures


def _without_singularities(departures: np.ndarray, ball: Ball, most: float) -> np.ndarray:
    """Returns the departures, cut back to the elastic range beside sharp corners.

    Every smooth surface stays within its elastic range up to the factor `most`. A point that does
    not is beside a sharp corner, where reversed plasticity is always found and is left to fatigue.
    """
    shear = departures.transpose(2, 0, 1).copy()
    shear[ball.keeps_volume, :, PRESSURE] = 0
    with np.errstate(invalid="ignore"):  # an infinite factor, times no range
        used = most * enclosing_radius(shear) / ball.radius
    return departures * np.where(used > 1, AT_CORNER / np.maximum(used, 1), 1).astype(np.float32)


def _extremes(departures: np.ndarray, ball: Ball) -> np.ndarray:
    """Returns each point's instants that lie farthest from each other, shape (states, points)."""
    count, points = len(departures), np.arange(departures.shape[2])
    if count <= MOST_STATES:
        return np.tile(np.arange(count)[:, None], len(points))
    chosen, distance = [], ball.size(departures)
    for number in range(MOST_STATES):
        chosen.append(distance.argmax(axis=0))
        to_this = ball.size(departures - departures[chosen[-1], :, points].T)
        distance = np.minimum(distance, to_this) if number else to_this
    return np.array(chosen)


def _picked(departures: np.ndarray, chosen: np.ndarray) -> np.ndarray:
    return np.take_along_axis(departures, chosen[:, None], axis=0).astype(float)


def ratchet_factor(
    vessel: PlasticVessel, cycles: Sequence[SheetCycle], shares: Shares, most: float, gap: float
) -> Ratchet:
    """Returns the ratchet limit, up to the factor `most` at which a smooth surface yields both
    ways.
    """
    forces = np.zeros(vessel.sheets[0].metal.size)
    strengths: list[Ball | Interval] = []
    departures: list[np.ndarray] = []
    metals: list[_Instants] = []
    for sheet, cycle in zip(vessel.sheets, cycles, strict=True):
        loaded = [instant.case for instant in cycle.instants if instant.total]
        for name in dict.fromkeys(case.name for case in loaded):
            named = [case for case in loaded if case.name == name]
            share = shares.mechanical * len(named) / len(cycle.instants)
            forces += share * sheet.metal.on_unknowns(sheet.loads(named[0])[0])
        cases = [instant.case.pressures_times(shares.mechanical) for instant in cycle.instants]
        ball, *of_struts = sheet.limits(cases, cycle.strengths)
        assert isinstance(ball, Ball)
        every = _without_singularities(_metal_departures(sheet, cycle, shares), ball, most)
        metals.append(_Instants(len(strengths), ball, every, _extremes(every, ball)))
        strengths += [ball, *of_struts]
        departures += [np.empty(0), *_strut_departures(sheet, cycle, shares)]

    for _ in range(ROUNDS):
        for metal in metals:
            departures[metal.part] = _picked(metal.every, metal.chosen)
        problem = Problem(forces, strengths, departures, most)
        found = MelanSearch(vessel.structure, problem).bounds(gap)
        excess = max(metal.take_in_worst(found) for metal in metals)
        if excess <= 1 + gap:
            break
    least = found.least / max(excess, 1)
    is_capped = least >= (1 - 2 * gap) * most
    if is_capped:
        factor = most
    elif excess <= 1 + gap:
        factor = found.factor
    else:
        factor = least  # a state that was left out still yields
    return Ratchet(factor, least, is_capped, vessel.flow(problem, found.state), found.residual)


@dataclass(frozen=True)
class _Instants:
    """All the instants of one sheet's metal, and those that each point takes into the search."""

    part: int
    ball: Ball
    every: np.ndarray
    chosen: np.ndarray

    def take_in_worst(self, found: Bounded) -> float:
        """Returns the share of yield that the lower bound uses, over all the instants.

        At each point, the worst instant then takes the place of the mildest that was chosen.
        """
        if len(self.chosen) == len(self.every):
            return 1.0
        steady = found.carried[self.part][:1] - found.least * _picked(self.every, self.chosen[:1])
        sizes = np.vstack(
            [self.ball.size(steady + found.least * departure) for departure in self.every]
        )
        points = np.arange(sizes.shape[1])
        mildest = np.take_along_axis(sizes, self.chosen, axis=0).argmin(axis=0)
        is_new = (self.chosen != sizes.argmax(axis=0)).all(axis=0)
        self.chosen[mildest[is_new], points[is_new]] = sizes.argmax(axis=0)[is_new]
        return float((sizes / self.ball.radius).max())
