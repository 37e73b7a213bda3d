"""The mean temperature of a fixed exchanger's shell beyond the mesh, which lags its fluid."""

import math
from itertools import pairwise

import numpy as np

from ....model.loading.loads import LoadCase
from ....model.tubesheet import Tubesheet
from .instants import HOUR

MODES = 12


class ShellWall:
    """A flat wall with a film on one face, and none on the other. `film` is in W/(mm² K).

    Each of its modes follows the fluid with a lag of its own. A wall that no fluid reaches stays
    as it starts.
    """

    def __init__(self, sheet: Tubesheet, case: LoadCase, film: float) -> None:
        self._start = sheet.metal_temperatures(case)["shell"]
        self._history: tuple[tuple[float, float], ...] = ()
        self._shares = self._lags = np.empty(0)
        if sheet.exchanger == "fixed" and film and case.shell_side_temperature:
            self._history = case.shell_side_temperature
            self._shares, self._lags = _modes(sheet, film, self._start)

    @property
    def final_temperature(self) -> float:
        return self._history[-1][1] if self._history else self._start

    def temperature(self, time: float) -> float:
        temperature = self._start
        for (start, first), (end, second) in pairwise(self._history):
            if time <= start:
                break
            if end == start:
                followed = 1 - np.exp((start - time) / self._lags)
            else:
                until = min(time, end)
                behind = np.exp((until - time) / self._lags) - np.exp((start - time) / self._lags)
                followed = (until - start - self._lags * behind) / (end - start)
            temperature += (second - first) * float(self._shares @ followed)
        return temperature


def _modes(sheet: Tubesheet, film: float, temperature: float) -> tuple[np.ndarray, np.ndarray]:
    """Returns each mode's share of the mean temperature, and its time constant [h]."""
    from scipy.optimize import brentq

    def of_metal(name: str) -> float:
        metal = sheet.metal_of("shell")
        return float((metal if metal.has(name) else sheet.material).at(name, temperature))

    shell = sheet.sides["shell"]
    conductivity = of_metal("conductivity") / 1e3
    capacity = of_metal("density") * of_metal("specific_heat") / 1e9
    # The flat wall that lags a long ramp as the cylinder does, through its metal and its film.
    inner, outer = shell.radii
    ring = outer**2 - inner**2
    depth = math.sqrt(
        3 * (outer**4 * math.log(outer / inner) / (2 * ring) - (2 * outer**2 + ring) / 8)
    )
    biot = film * depth**2 / conductivity / (ring / (2 * inner))

    def at_film(root: float) -> float:
        return root * math.sin(root) - biot * math.cos(root)

    roots = np.array([brentq(at_film, n * math.pi, (n + 0.6) * math.pi) for n in range(MODES)])
    shares = 2 * biot**2 / (roots**2 * (roots**2 + biot**2 + biot))
    shares[-1] += 1 - shares.sum()  # the modes that are left out are quicker still
    return shares, capacity * depth**2 / (conductivity * roots**2) / HOUR
