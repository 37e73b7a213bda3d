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
    """Returns the times at which the slope of a fluid's temperature changes [h]."""
    return sorted({0.0, *(time for history in case.fluids.values() for time, _ in history)})


def _changes(case: LoadCase) -> list[tuple[float, float]]:
    """Returns the start and the end of each ramp [h]. A step starts and ends at once."""
    return [
        (start, end)
        for history in case.fluids.values()
        for (start, first), (end, second) in pairwise(history)
        if first != second
    ]


def _diffusivity(sheet: Tubesheet) -> float:
    """Returns the thermal diffusivity of the plate's metal [mm²/h]."""
    metal = sheet.material
    temperature = metal.by_temperature and metal.by_temperature.temperature[0]
    capacity = metal.at("density", temperature) * metal.at("specific_heat", temperature)
    return HOUR * 1e6 * metal.at("conductivity", temperature) / capacity


def _soaking_time(sheet: Tubesheet) -> float:
    """Returns about how long heat takes to cross the thinnest section [h].

    A step's linearised stress is largest from a quarter of this time on.
    """
    ligament = sheet.pattern.pitch - sheet.pattern.diameter
    thinnest = min(ligament, sheet.thickness, *(side.wall for side in sheet.cylinders.values()))
    return 0.2 * thinnest**2 / _diffusivity(sheet)


def skin_depth(sheet: Tubesheet, cases: Sequence[LoadCase]) -> float:
    """Returns about a third of the depth that the quickest change reaches when it matters [mm]."""
    ages = []
    for case in cases:
        for start, end in _changes(case):
            ages.append(max(end - start, _soaking_time(sheet) / 4))
            ages += [time - start for time in case.times or () if time > start]
    if not ages:
        return math.inf
    return max(math.sqrt(_diffusivity(sheet) * min(ages)) / 2, 1e-4 * sheet.thickness)


def _stops(sheet: Tubesheet, case: LoadCase) -> list[float]:
    """Returns the listed times, the kinks, and the end of the first response to each change [h]."""
    assert case.times
    stops = {*case.times, *kinks(case)}
    stops.add(max(stops) + LONGEST)
    for start, end in _changes(case):
        age = max(end - start, _soaking_time(sheet))
        if not any(end < stop <= end + 1.5 * age for stop in stops):
            stops.add(end + age)
    return sorted(stops)


def integration_instants(sheet: Tubesheet, case: LoadCase, refinement: float) -> list[float]:
    """Returns the times to step through [h]. Steps grow with the time since a kink."""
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
    """Returns the first, the last and the listed states, and enough to bound the rest.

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
        if any(_departure(start, temperatures(between), end) > allowed for between in passed):
            kept.append(passed[-1])
            passed = []
        passed.append(heat)
        if heat.listed:
            kept.append(heat)
            passed = []
    return kept + passed[-1:]


def _departure(start: np.ndarray, between: np.ndarray, end: np.ndarray) -> float:
    """Returns the largest difference from the nearest state between `start` and `end` [K]."""
    line = end - start
    share = np.clip((between - start) @ line / (line @ line or 1), 0, 1)
    return float(abs(between - start - share * line).max())
