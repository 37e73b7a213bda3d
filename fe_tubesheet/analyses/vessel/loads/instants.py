"""The instants of a transient: those that conduction steps through, and those that may be worst.

Times are in hours, as in the study.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from ....model.loading.loads import LoadCase
from ....model.tubesheet import Tubesheet
from .loading import Heat

HOUR = 3600.0  # seconds
STEPS = 6  # for each fourfold growth of the time since the fluids last changed course
LONGEST = 4.0**6  # hours after the fluids' last change, if the metal has not settled before
# How far a state may lie off the straight line between two that are kept: a share of the largest
# difference of temperature in the vessel so far, and at least this many kelvins.
DEPARTURE = 0.01
LEAST_DEPARTURE = 0.2
USUAL_UNLISTED = 20  # states of one transient, for the forecast of memory


def expected_states(case: LoadCase) -> int:
    if case.times:
        return 1 + len(case.times) + USUAL_UNLISTED
    return 2 if case.strained else 1


def kinks(case: LoadCase) -> list[float]:
    """The times at which a fluid's temperature changes course."""
    return sorted({0.0, *(time for history in case.fluids.values() for time, _ in history)})


def _changes(case: LoadCase) -> list[tuple[float, float]]:
    """The start and the end of each ramp. A step starts and ends at once."""
    return [
        (start, end)
        for history in case.fluids.values()
        for (start, first), (end, second) in pairwise(history)
        if first != second
    ]


def _diffusivity(sheet: Tubesheet) -> float:
    """Of the plate's metal, in mm²/h."""
    metal = sheet.material
    temperature = metal.by_temperature and metal.by_temperature.temperature[0]
    capacity = metal.at("density", temperature) * metal.at("specific_heat", temperature)
    return HOUR * 1e6 * metal.at("conductivity", temperature) / capacity


def _soaking_time(sheet: Tubesheet) -> float:
    """About how long heat takes to cross the thinnest section.

    A step's linearised stress is largest from a quarter of this time on.
    """
    ligament = sheet.pattern.pitch - sheet.pattern.diameter
    thinnest = min(ligament, sheet.thickness, *(side.wall for side in sheet.cylinders.values()))
    return 0.2 * thinnest**2 / _diffusivity(sheet)


def skin_depth(sheet: Tubesheet, cases: Sequence[LoadCase]) -> float:
    """About a third of the depth to which the quickest change has spread when it matters."""
    ages = []
    for case in cases:
        for start, end in _changes(case):
            ages.append(max(end - start, _soaking_time(sheet) / 4))
            ages += [time - start for time in case.times or () if time > start]
    if not ages:
        return math.inf
    return max(math.sqrt(_diffusivity(sheet) * min(ages)) / 2, 1e-4 * sheet.thickness)


def _stops(sheet: Tubesheet, case: LoadCase) -> list[float]:
    """The listed times, the kinks, and the end of the metal's first answer to each change."""
    assert case.times
    stops = {*case.times, *kinks(case)}
    stops.add(max(stops) + LONGEST)
    for start, end in _changes(case):
        age = max(end - start, _soaking_time(sheet))
        if not any(end < stop <= end + 1.5 * age for stop in stops):
            stops.add(end + age)
    return sorted(stops)


def integration_instants(sheet: Tubesheet, case: LoadCase, refinement: float) -> list[float]:
    """In runs of equal steps, which grow with the time since the last kink."""
    instants, every_kink = [0.0], kinks(case)
    for start, end in pairwise(_stops(sheet, case)):
        kink = max(kink for kink in every_kink if kink <= start)
        ages = [0.0, end - kink]
        if start > kink:
            runs = max(math.ceil(math.log((end - kink) / (start - kink), 4) - 1e-9), 1)
            ages = np.geomspace(start - kink, end - kink, runs + 1).tolist()
        for young, old in pairwise(ages):
            share = min((old - young) / (3 * young), 1.4) if young else 1.4
            count = math.ceil(STEPS * refinement * share)
            instants += (kink + np.linspace(young, old, count + 1)[1:]).tolist()
        instants[-1] = end
    return instants


def turning_points(history: Iterable[Heat], with_tubes: bool) -> list[Heat]:
    """The first state, the last, the listed ones, and enough others to outline the rest.

    Stress is linear in temperature, and an intensity is convex in stress. So a state that lies
    between two others is no worse than both, and needs no solving.
    """

    def temperatures(heat: Heat) -> np.ndarray:
        return np.hstack([heat.nodes, heat.tubes, heat.shell]) if with_tubes else heat.nodes

    states = iter(history)
    kept = [next(states)]
    passed: list[Heat] = []  # since the last that is kept
    spread = 0.0
    for heat in states:
        spread = max(spread, float(np.ptp(temperatures(heat))))
        allowed = max(DEPARTURE * spread, LEAST_DEPARTURE)
        start, end = temperatures(kept[-1]), temperatures(heat)
        if any(_departure(start, temperatures(each), end) > allowed for each in passed):
            kept.append(passed[-1])
            passed = []
        passed.append(heat)
        if heat.listed:
            kept.append(heat)
            passed = []
    return kept + passed[-1:]


def _departure(start: np.ndarray, between: np.ndarray, end: np.ndarray) -> float:
    """The largest difference from the nearest state on the line from `start` to `end`."""
    line = end - start
    share = np.clip((between - start) @ line / (line @ line or 1), 0, 1)
    return float(abs(between - start - share * line).max())
