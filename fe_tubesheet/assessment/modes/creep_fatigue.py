"""Creep-fatigue. Its checks come from a history of load, in evidence/by_history.py."""

from ..evidence.by_history import creep_fatigue_needs
from ..failure_mode import FailureMode

MODE = FailureMode(study_needs=creep_fatigue_needs)
