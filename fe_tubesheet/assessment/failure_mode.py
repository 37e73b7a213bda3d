"""The interface of a failure mode: the checks that it needs, and how each is made.

A mode is one module in modes/, and one line in modes/registry.py. A need that no check covers
keeps the verdict incomplete, so a mode cannot be skipped without notice.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from ..analyses.vessel.results.ranges import Ranges
from ..analyses.vessel.stresses import SolvedCase, SolvedMesh
from ..model.materials.fatigue import LoadCycle
from ..model.options import Assessment
from ..model.vessel.corrosion import Condition
from ..parts.part import Part
from .basis.allowables import Allowables
from .basis.assessment_inputs import AssessmentInputs
from .basis.load_cases import AssessedLoadCase
from .checks import Check, Need
from .demands import Demand
from .life.fatigue import FatigueModel

A_MESH = "a finite-element model to analysis.models"  # to follow "Add" in a need's remedy


@dataclass(frozen=True)
class MeshedCase:
    """One load case as one mesh solved it, with what is needed to set its limits.

    Attributes:
        ranges: The range of P+Q on each section, from this case to any other.
        buckling_factor: UHX's factor of safety on a tube's buckling, Fs, if it is known.
    """

    mesh: SolvedMesh
    solved: SolvedCase
    ranges: Ranges
    allowables: Allowables
    options: Assessment
    cycles: Sequence[LoadCycle]
    buckling_factor: float | None


def _nothing(*_: object) -> tuple[()]:
    return ()


@dataclass(frozen=True)
class FailureMode:
    """One way in which an exchanger may fail. A mode gives only the functions that apply to it.

    Attributes:
        case_needs: Lists what a part needs in one load case. It is called for every part, and the
            caller adds the load case and the condition to each need.
        cycle_needs: Lists what the study's cycles need in one condition, corroded or new.
        study_needs: Lists what the study needs once.
        by_mesh: Returns values beside their limits, for one load case. It is called on both meshes
            to estimate their errors, and must return the same demands in the same order on each.
        by_formula: Returns closed-form checks of one listed load case in one condition. These are
            always made, and so need no entry among the needs.
        of_study: Returns closed-form checks that are made once for the study.
        of_cycles: Returns the checks that one model makes of the cycles in one condition.
    """

    case_needs: Callable[[AssessmentInputs, AssessedLoadCase, Part], Iterable[Need]] = _nothing
    cycle_needs: Callable[[AssessmentInputs, Condition], Iterable[Need]] = _nothing
    study_needs: Callable[[AssessmentInputs], Iterable[Need]] = _nothing
    by_mesh: Callable[[MeshedCase], Iterable[Demand]] = _nothing
    by_formula: Callable[[AssessmentInputs, Allowables, Condition], Iterable[Check]] = _nothing
    of_study: Callable[[AssessmentInputs], Iterable[Check]] = _nothing
    of_cycles: Callable[[AssessmentInputs, FatigueModel, Condition], Iterable[Check]] = _nothing


def cycle_needs_of_parts(check: str, inputs: AssessmentInputs, condition: Condition) -> list[Need]:
    """Returns the need for a check of the study's cycles in each meshed part."""
    remedy = f"The study has cycles. Add {A_MESH}."
    return [
        Need(check, part.name, None, condition, remedy)
        for part in inputs.sheet.parts
        if part.is_meshed
    ]
