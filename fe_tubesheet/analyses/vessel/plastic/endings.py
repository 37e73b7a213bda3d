"""The results of a history of load. These records are all that the assessment sees of one."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

from ....fem.field import Field
from ....model.tubesheet import Tubesheet
from ....model.vessel.corrosion import Condition
from ...local_history import Exposure, LocalHistory


class Ending(Enum):
    """How a history ends."""

    COMPLETE = auto()
    COLLAPSE = auto()  # a limit analysis confirms that the next load cannot be carried
    SOLVER_FAILURE = auto()
    UNCONFIRMED = auto()  # it is complete, but not on the mesh that gives its error


@dataclass(frozen=True)
class HistoryEnd:
    """How one model's history ends, and why that model may be out of its range."""

    model: str
    ending: Ending
    out_of_range: tuple[str, ...] = ()


@dataclass(frozen=True)
class HistoryStep:
    """One converged step. It has a field if it ends a part of a stage, or the whole history."""

    stage: int
    time: float  # [h]
    tube_side_pressure: float  # [MPa]
    shell_side_pressure: float
    deflection: float  # of the centre [mm]
    plastic_strain: float  # the largest in the plate's perforated zone
    creep_strain: float
    residual: float
    equilibrium_error: float
    field: Field | None
    cycle: int = 0  # from 1; or 0 in a stage that comes only once


@dataclass(frozen=True)
class MeshHistory:
    """A history on one mesh, as far as it is in equilibrium."""

    steps: Sequence[HistoryStep]
    ending: Ending
    exposures: Sequence[Exposure] = ()  # none, if the history has no temperature
    local: Sequence[LocalHistory] = ()
    doubt: str | None = None  # why the model cannot see the thermal stress at a surface


@dataclass(frozen=True)
class ModelHistory:
    """A history of one model in one condition, on its mesh and on the second one for the errors."""

    model: str  # "esp_esr" or "solid_3d"
    sheet: Tubesheet  # as it is meshed
    condition: Condition
    refinement: float
    first: MeshHistory
    second: MeshHistory | None = None
    out_of_range: tuple[str, ...] = ()
    further_cycles: int = 0  # of a repeat, after those that are solved
    user_law: str | None = None  # the name of its class
