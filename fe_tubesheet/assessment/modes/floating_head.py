"""The differences between a floating tubesheet and the stationary one that is modelled."""

from collections.abc import Iterator

from ...model.loading.loads import LoadCase
from ..basis.assessment_inputs import AssessmentInputs
from ..checks import Check, Name, Need, Status, not_assessed

WELDED_TO_SHELL = (
    "The floating tubesheet is taken as welded to the shell, as the stationary one is, and so has "
    "a restraint that it cannot have. Describe it under [rear], with a shell.gasket_diameter."
)
HEAD_UNDER_PRESSURE = (
    "The shell's pressure acts outside the floating head, and no model has that load on its "
    "junction with the plate. Check the junction elsewhere, and waive this."
)
RING_INSIDE_GASKET = (
    "The shell's pressure bends the floating tubesheet as far as its cover's gasket, and the "
    "models stop it at the backing ring. Make rear.shell.gasket_diameter at least that gasket's."
)
EDGE_PRESSURE = (
    "The shell's pressure on the floating tubesheet's edge is not modelled. It may add Ps P/h to "
    "a ligament's stress, which is more than the margin."
)


def is_immersed(inputs: AssessmentInputs) -> bool:
    """Whether this is the rear sheet of a TEMA S or T head, with the shell's fluid all round it."""
    return inputs.is_rear and inputs.sheet.exchanger == "floating"


def floating_sheet_checks(inputs: AssessmentInputs) -> Iterator[Check]:
    """Yields an open check for each feature of a floating sheet that no model has.

    With no [rear], the floating sheet is the mirror image of the one that is described.
    """
    sheet, need = inputs.sheet, Need(Name.FLOATING_SHEET, "plate")
    floats = sheet.has_straight_tubes and sheet.exchanger != "fixed"
    if not floats or (inputs.other_end and not inputs.is_rear):
        return
    if "shell" in sheet.cylinders:
        yield not_assessed(need, WELDED_TO_SHELL, place="at the shell")
    if not (is_immersed(inputs) and any(case.shell_side_pressure for case in inputs.cases)):
        return
    if "channel" in sheet.cylinders:
        yield not_assessed(need, HEAD_UNDER_PRESSURE, place="at its head")
    elif len(sheet.gaskets) == 2 and sheet.bore_radius("shell") < sheet.bore_radius("channel"):
        yield not_assessed(need, RING_INSIDE_GASKET, place="at its backing ring")


def with_edge_pressure(check: Check, inputs: AssessmentInputs, case: LoadCase) -> Check:
    """Returns a mesh's check, too close if the pressure on an immersed edge could fail it.

    At worst the ligaments carry all of that pressure, and the rim none.
    """
    is_primary = check.subject.part == "plate" and check.subject.check in (Name.PM, Name.PM_PB)
    if not (is_immersed(inputs) and is_primary and check.value is not None and check.limit):
        return check
    added = abs(case.shell_side_pressure) / inputs.sheet.pattern.efficiency
    if (
        check.status is Status.PASSED
        and check.value * (1 + (check.error or 0)) + added > check.limit
    ):
        return check.downgraded_if(EDGE_PRESSURE, Status.TOO_CLOSE)
    return check


def with_edge_pressure_at_limit(
    check: Check, rear: AssessmentInputs, case: LoadCase, allowed: float
) -> Check:
    """Returns a limit analysis's check, likewise allowing for that pressure.

    `allowed` is the plate's allowable membrane stress [MPa].
    """
    if not (is_immersed(rear) and check.status is Status.PASSED and check.utilisation):
        return check
    added = abs(case.shell_side_pressure) / rear.sheet.pattern.efficiency / allowed
    if check.utilisation * (1 + (check.error or 0)) + added > 1:
        return check.downgraded_if(EDGE_PRESSURE, Status.TOO_CLOSE)
    return check
