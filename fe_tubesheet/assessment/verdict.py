"""The verdict, decided from the checks that an exchanger needs and the checks that were made."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from ..model.options import Waiver
from .checks import Check, Name, Need, Status, not_assessed, worst

SETTLED = (Status.PASSED, Status.WAIVED)


class VerdictStatus(StrEnum):
    """The possible verdicts, in order from the best to the worst."""

    MEETS = "meets"
    NONE = "none"
    INCOMPLETE = "incomplete"
    FAILS = "fails"


@dataclass(frozen=True)
class Verdict:
    """The overall status of a design, and the checks that it rests on.

    Attributes:
        status: "meets", "fails", "incomplete" if a check is open, or "none" with no allowable.
        utilisation: The highest share of a limit, among the checks that count.
        checks: Each has its `subject`, `model`, `status`, `utilisation` and `error`.
        set_aside: For each check, whether it is open but another model has settled it.
    """

    status: VerdictStatus
    utilisation: float | None = None
    checks: tuple[Check, ...] = ()
    set_aside: tuple[bool, ...] = ()


def decide(
    needs: Sequence[Need], made: Sequence[Check], waivers: Sequence[Waiver], asked: bool
) -> Verdict:
    """Returns the verdict on the checks that were made. A need with no check is not assessed.

    `asked` is whether the study asks for a verdict, as it does by giving an allowable stress. A
    failed check fails the design even if it does not.
    """
    attempted = {need for check in made for need in check.covers}
    missing = [not_assessed(need, need.remedy) for need in needs if need not in attempted]
    checks = _waived([*made, *missing], waivers)

    settled = {need for check in checks if check.status in SETTLED for need in check.covers}
    unsettled = set(needs) - settled
    set_aside = [
        _may_be_set_aside(check) and unsettled.isdisjoint(check.covers) for check in checks
    ]
    counted = [check for check, aside in zip(checks, set_aside, strict=True) if not aside]

    if any(check.status is Status.FAILED for check in counted):
        status = VerdictStatus.FAILS
    elif not asked:
        status = VerdictStatus.NONE
    elif counted and all(check.status in SETTLED for check in counted):
        status = VerdictStatus.MEETS
    else:
        status = VerdictStatus.INCOMPLETE
    governing = worst(check for check in counted if check.status is not Status.WAIVED)
    utilisation = governing.utilisation if governing and status is not VerdictStatus.NONE else None
    return Verdict(status, utilisation, tuple(checks), tuple(set_aside))


def _may_be_set_aside(check: Check) -> bool:
    is_gap = check.is_gap and check.status is Status.NOT_ASSESSED
    return is_gap or check.status is Status.OUT_OF_RANGE


def overall(points: Sequence[Verdict]) -> Verdict:
    """Returns the verdict on a sweep: its points' worst status and highest utilisation."""
    status = max((point.status for point in points), key=list(VerdictStatus).index)
    used = [point.utilisation for point in points if point.utilisation is not None]
    return Verdict(status, max(used, default=None))


def _names(waiver: Waiver, check: Check) -> bool:
    same_check = waiver.check.strip().casefold() == check.subject.check.casefold()
    return same_check and waiver.part in (None, check.subject.part)


def _waived(checks: list[Check], waivers: Sequence[Waiver]) -> list[Check]:
    """Returns the checks with the waivers applied.

    A waiver that matches no check is reported as an unused key, which no other waiver can excuse.
    """
    known = ", ".join(dict.fromkeys(f'"{check.subject.check}"' for check in checks))
    idle = []
    for number, waiver in enumerate(waivers, 1):
        if not any(_names(waiver, check) for check in checks):
            reason = f'No check of this study is "{waiver.check}" in that part. They are {known}.'
            need = Need(Name.UNUSED_KEY, waiver.part or "plate")
            idle.append(not_assessed(need, reason, place=f"analysis.waive.{number}"))
        checks = [
            replace(check, status=Status.WAIVED, reason=waiver.reason)
            if _names(waiver, check)
            else check
            for check in checks
        ]
    return checks + idle
