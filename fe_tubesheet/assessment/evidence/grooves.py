"""The requirement that a pass groove reaches the check of the plate's bending, in any model."""

from collections.abc import Sequence
from dataclasses import replace

from ...model.methods import MeshModel
from ...model.tubesheet import Tubesheet
from ...model.vessel.pass_grooves import pass_grooves
from ...rules.registry import RULE_SETS
from ..basis.assessment_inputs import AssessmentInputs
from ..checks import Check, Name
from ..verdict import SETTLED

NO_GROOVE = (
    "This model has no pass groove. Add uhx, which deducts it; or give plate.pass_groove with its "
    "width and drilling.lanes, and add solid_3d."
)


def has_groove(model: str | None, sheet: Tubesheet) -> bool:
    """Whether that model has the plate's groove, or deducts it."""
    if model in RULE_SETS:
        return "plate.groove" in RULE_SETS[model].uses(sheet)
    return model in (MeshModel.SOLID, MeshModel.HYBRID) and bool(pass_grooves(sheet))


def with_groove_required(checks: Sequence[Check], inputs: AssessmentInputs) -> list[Check]:
    """Returns the checks, with Pm+Pb left open where a model with no groove passed it."""
    sheet = inputs.sheet
    if not sheet.plate.groove:
        return list(checks)
    # Design cases stand for the pressures of the other cases.
    primary = {
        assessed_case.case.name
        for assessed_case in inputs.assessed_cases
        if assessed_case.needs_primary_checks
    }

    def required(check: Check) -> Check:
        is_bending = (check.subject.check, check.subject.part) == (Name.PM_PB, "plate")
        settles = check.status in SETTLED and check.subject.load_case in primary
        if is_bending and settles and not has_groove(check.model, sheet):
            return replace(check.open_for_lack_of(NO_GROOVE), settled_by=None)
        return check

    return [required(check) for check in checks]
