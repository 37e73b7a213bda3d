"""How an inelastic analysis ends. These records are all that the assessment sees of one."""

from dataclasses import dataclass
from enum import Enum, auto


class Ending(Enum):
    COMPLETE = auto()
    COLLAPSE = auto()  # a limit analysis confirms that the next load cannot be carried
    SOLVER_FAILURE = auto()
    UNCONFIRMED = auto()  # it is complete, but not on the mesh that gives its error


@dataclass(frozen=True)
class HistoryEnd:
    model: str
    ending: Ending
    out_of_range: tuple[str, ...] = ()
