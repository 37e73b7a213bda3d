"""The failure modes of a tubesheet. Their order is that of the checks in a report."""

from ..failure_mode import FailureMode
from . import (
    collapse,
    creep_fatigue,
    cylinders,
    fatigue,
    fixed_shell,
    gasket,
    joints,
    primary,
    ratcheting,
    shakedown,
    stress_range,
    tube_buckling,
    tubes,
)

FAILURE_MODES: list[FailureMode] = [
    primary.MODE,
    stress_range.MODE,
    cylinders.MODE,
    gasket.MODE,
    tubes.MODE,
    tube_buckling.MODE,
    joints.MODE,
    fixed_shell.MODE,
    fatigue.MODE,
    ratcheting.MODE,
    fatigue.IN_CLADDING,
    shakedown.MODE,
    creep_fatigue.MODE,
    collapse.MODE,
]
