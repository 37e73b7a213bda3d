"""The inputs and the results of a limit analysis."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from ....fem.field import Field
from ....model.loading.loads import LoadCase

STRUTS = ("tubes", "length of the shell")  # their names in a mechanism


@dataclass(frozen=True)
class Strengths:
    """The yield stresses [MPa] of the parts, and the limiting forces [N] of the tubes and the
    shell.

    A part with no entry in `yield_stresses` never yields. A tube's limits are given by hole.
    """

    yield_stresses: Mapping[str, float]
    factor: float = 1.0  # on the load, at which a tube's hoop stress takes its share of the metal
    tube_buckling: np.ndarray | float = math.inf
    joint: np.ndarray | float = math.inf
    shell_pull: float = math.inf
    shell_push: float = math.inf

    def yield_stress(self, part: str) -> float:
        return self.yield_stresses.get(part, math.inf)


@dataclass(frozen=True)
class Collapse:
    """The limit load on one mesh, as a factor on a load case's pressures and bolt load."""

    factor: float
    least: float  # that a field of stress in equilibrium and within yield shows to be carried
    flow: Mapping[str, float]  # each part's share of the mechanism's plastic work
    residual: float
    equilibrium_error: float
    # For each sheet: the way there as factors and deflections, and the mechanism.
    curves: tuple[tuple[np.ndarray, np.ndarray], ...] = ()
    fields: tuple[Field, ...] = field(default=(), repr=False)

    @property
    def mechanism(self) -> str:
        """The shares of the plastic work in words, such as "perforated zone 71%, channel 24%"."""
        shares = sorted(self.flow.items(), key=lambda item: -item[1])
        return ", ".join(f"{part} {share:.0%}" for part, share in shares if share >= 0.02)


@dataclass(frozen=True)
class LimitLoad:
    """The limit load of one model, with the error from a second mesh."""

    model: str
    case: LoadCase
    factor: float
    error: float | None  # the share by which the factor may be too high or too low
    out_of_range: tuple[str, ...] = ()
    flow: Mapping[str, float] = field(default_factory=dict)
