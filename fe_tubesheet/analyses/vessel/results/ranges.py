"""The range of P+Q on each section: the largest difference between two of its states."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....stress.tensor import INTENSITIES
from ..stresses import SolvedCase, VesselState

UNLOADED = "no load"


@dataclass(frozen=True)
class Ranges:
    """The ranges of P+Q [MPa], for each of the zone's sections and then each line."""

    size: np.ndarray
    from_no_load: np.ndarray  # P+Q itself
    own_state: np.ndarray  # which of the case's own states is at one end
    other_case: np.ndarray  # the name of the load case at the other end


def _membrane(state: VesselState) -> np.ndarray:
    return np.concatenate([state.zone.linear.membrane, state.lines.linear.membrane])


def ranges_of(
    solved: SolvedCase,
    cases: Sequence[SolvedCase],
    listed_only: bool = False,
    with_thermal_bending: bool = True,
) -> Ranges:
    """Returns the ranges from a case's states to any state of the `cases`, or to no load.

    A pressure test is made too seldom to count as a cycle, so no range ends at one.
    """

    def faces(result: SolvedCase) -> list[np.ndarray]:
        states = result.listed if listed_only else result.totals
        if with_thermal_bending:
            return [state.faces for state in states]
        primary = result.primary
        return [primary.faces + _membrane(state) - _membrane(primary) for state in states]

    intensity = INTENSITIES[solved.primary.zone.intensity]
    names, ends = [UNLOADED], [np.zeros_like(solved.primary.faces)]
    for other in cases:
        if "test" not in (solved.case.type, other.case.type):
            ends += faces(other)
            names += [other.case.name] * (len(ends) - len(names))
    other_ends = np.array(ends)
    # At the worse face, shape (own states, other ends, sections).
    sizes = np.array([intensity(first - other_ends).max(axis=1) for first in faces(solved)])
    return Ranges(
        size=sizes.max(axis=(0, 1)),
        from_no_load=sizes[:, 0].max(axis=0),
        # Where both ends are its own, the more stressed one.
        own_state=(sizes.max(axis=1) + 1e-6 * sizes[:, 0]).argmax(axis=0),
        other_case=np.array(names)[sizes.max(axis=0).argmax(axis=0)],
    )
