"""The angles at which the partitions between unequal passes meet the channel.

The wall's thermal stress is largest a little to either side of a partition, where the metal has
nearly reached its own fluid's temperature. Evenly spaced lines would step over that place.
"""

import numpy as np

from ..model import Vessel

BESIDE = np.radians([-11, -8, -5, -3, -1.5, 0, 1.5, 3, 5, 8, 11])
STEPS = 3600  # round the sector, at which the pass is looked up


def partition_angles(vessel: Vessel) -> np.ndarray:
    """Returns the angles at and beside each partition, within the sector [rad]."""
    sheet = vessel.sheet
    sector = vessel.sector
    passes = vessel.sheet.holes.passes
    if not (vessel.solid and passes and passes.differ):
        return np.empty(0)
    step = sector.span / STEPS
    # It starts and ends half a step outside, to find a partition where a whole turn closes.
    angles = sector.start + step * (np.arange(-1, STEPS) + 0.5)
    bore = sheet.bore_radius("channel") * np.column_stack([np.cos(angles), np.sin(angles)])
    changes = angles[1:][np.diff(passes.groups[passes.at(bore)]) != 0] - step / 2
    turns = (changes[:, None] + BESIDE - sector.start).ravel() % (2 * np.pi)
    return sector.start + turns[turns <= sector.span]
