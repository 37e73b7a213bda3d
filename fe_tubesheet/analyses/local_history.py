"""The strain, stress and temperature histories of surface points, for the assessment."""

from dataclasses import dataclass

import numpy as np

from ..model.vessel.sides import MetalPart

HOLES = "holes"  # the region of every hole's wall


@dataclass(frozen=True)
class Instant:
    """The end of a step. A history's first instant is the unloaded state."""

    time: float = 0.0
    leg: int = -1  # the load turns only between two legs
    share: float = 1.0  # of its leg
    stage: int = 0
    cycle: int = 0  # from 1; or 0 in a stage that comes only once
    is_turn: bool = True  # whether it ends the stay at one load
    is_solved: bool = True  # False between two of the model's own steps


@dataclass(frozen=True)
class Site:
    """The place of one surface point, with its coordinates [mm]."""

    part: MetalPart
    place: str  # one hole, fillet or line
    region: str  # its place, or all the holes: two meshes are compared region by region
    at: tuple[float, float, float]
    is_sharp: bool = False  # its linearised strain stands for a corner, whose own has no bound
    hole: tuple[float, float, float] | None = None  # the x, y and diameter of a real one


def rounded(values: np.ndarray) -> tuple[float, float, float]:
    x, y, z = np.round(values, 6) + 0.0
    return float(x), float(y), float(z)


def hole_site(at: np.ndarray, centre: np.ndarray, diameter: float) -> Site:
    x, y, size = rounded(np.append(centre, diameter))
    place = f"hole at x = {x:.4g}, y = {y:.4g} mm"
    return Site("plate", place, HOLES, rounded(at), hole=(x, y, size))


@dataclass(frozen=True)
class LocalHistory:
    """The history of the points in one part. The arrays have shape (instants, sites, ...)."""

    sites: tuple[Site, ...]
    instants: tuple[Instant, ...]
    strain: np.ndarray  # the mechanical strain's tensor
    stress: np.ndarray  # von Mises'
    temperature: np.ndarray
    plastic_strain: np.ndarray  # accumulated
    # For each site of a unit cell: the share by which its mean stress is below the plate's.
    shortfall: np.ndarray | float = 0.0

    @property
    def part(self) -> MetalPart:
        return self.sites[0].part

    def of_instants(self, name: str) -> np.ndarray:
        """Returns one attribute of every instant."""
        return np.array([getattr(instant, name) for instant in self.instants])


@dataclass(frozen=True)
class Exposure:
    """The lowest and highest temperature of a part [°C], over a ramp or a hold."""

    part: str
    coldest: float
    hottest: float
    takes_time: bool


def lasting_stress(times: np.ndarray, stress: np.ndarray) -> np.ndarray:
    """Returns the constant stress [MPa] that does the same creep damage as a varying one.

    It assumes a rupture curve of the usual slope.
    """
    exponent, hours = 8, np.diff(times)
    powers = stress.astype(float) ** exponent
    return (hours @ (powers[1:] + powers[:-1]) / 2 / (hours.sum() or 1)) ** (1 / exponent)
