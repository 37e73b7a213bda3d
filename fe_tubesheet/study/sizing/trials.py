"""The trials of a search for a size. Each is saved as soon as it ends."""

import json
import logging
import math
import warnings
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path

from ...assessment.checks import Check, Status
from ...assessment.verdict import Verdict, VerdictStatus
from ...errors import AnalysisError, InputError, ResultWarning
from ...pipeline.records.outcome import Record
from ..running.folder import replaced
from ..running.point import explained_arithmetic, fingerprint
from ..study import Point, load_study

UNSOLVED = "unsolved"  # the status of a value that gives invalid inputs, or a failed analysis
OPEN = (Status.NOT_ASSESSED, Status.OUT_OF_RANGE)

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Trial:
    """The study's verdict at one value of the key that is varied."""

    value: float
    status: str
    utilisation: float | None = None
    governing_check: str | None = None  # or the check that keeps it from meeting its limits
    part: str | None = None
    load_case: str | None = None
    reason: str | None = None
    # The highest utilisation plus its error [-], even of a model out of range. It guides a search.
    load: float = math.inf
    total: float = 0.0  # the sum of all utilisations, which shows whether the key has any effect
    warnings: list[str] = field(default_factory=list)

    @property
    def meets(self) -> bool:
        return self.status == VerdictStatus.MEETS

    @property
    def holds(self) -> bool:
        """Whether every check that was made is within its limit, even if others are open."""
        return self.load <= 1 and self.status != VerdictStatus.FAILS


def _governing_check(checks: Sequence[Check]) -> Check | None:
    """Returns the worst failed check, or else the worst open one, or else the worst that passes."""

    def severity(check: Check) -> tuple[int, float]:
        rank = [Status.PASSED, Status.TOO_CLOSE, *OPEN, Status.FAILED].index(check.status)
        return rank, check.utilisation or 0.0

    return max(checks, key=severity, default=None)


def _trial_from_verdict(value: float, verdict: Verdict, messages: list[str]) -> Trial:
    pairs = zip(verdict.checks, verdict.set_aside, strict=True)
    counted = [check for check, aside in pairs if not aside and check.status is not Status.WAIVED]
    loads = [(c.utilisation or 0.0) * (1 + (c.error or 0.0)) for c in counted]
    check = _governing_check(counted)
    if check is None:
        return Trial(value, verdict.status.value, load=0.0, warnings=messages)
    return Trial(
        value,
        verdict.status.value,
        verdict.utilisation,
        str(check.subject.check),
        check.subject.part,
        check.subject.load_case,
        check.reason,
        float(max(loads)),
        float(sum(c.utilisation or 0.0 for c in verdict.checks)),
        messages,
    )


@dataclass(frozen=True)
class Trials:
    """The trials by one set of models, at whole numbers of steps.

    If `models` is empty, the study's own models are used.
    """

    tables: Record
    key: str
    step: float  # negative for a key that is negative, such as a vacuum
    folder: Path
    models: tuple[str, ...] = ()
    made: dict[int, Trial] = field(default_factory=dict)

    def value(self, steps: int) -> float:
        """Returns the key's value at a number of steps, in the key's unit."""
        value = steps * self.step
        return value if isinstance(value, int) else float(f"{value:.12g}")

    def point(self, steps: int) -> Point:
        settings: Record = {"analysis.models": list(self.models)} if self.models else {}
        with warnings.catch_warnings(action="ignore", category=ResultWarning):
            return load_study(self.tables, settings | {self.key: self.value(steps)}).points[0]

    def at(self, steps: int) -> Trial:
        """Returns the trial at a number of steps, and solves it if that is not yet done."""
        if steps not in self.made:
            trial = self.made[steps] = self._load_or_solve(steps)
            used = "" if trial.utilisation is None else f", {trial.utilisation:.3f}"
            models = " and ".join(self.models) or "the study"
            log.info("%s at %s = %g: %s%s", models, self.key, trial.value, trial.status, used)
        return self.made[steps]

    def _load_or_solve(self, steps: int) -> Trial:
        """Returns the saved trial at a number of steps, or else solves and saves it."""
        value = self.value(steps)
        try:
            point = self.point(steps)
        except InputError as error:
            return _unsolved(value, error)
        path = self.folder / f"{fingerprint(point)}.json"
        try:
            return Trial(**json.loads(path.read_text(encoding="utf-8")) | {"value": value})
        except (OSError, ValueError, TypeError):
            pass
        try:
            with explained_arithmetic():
                trial = _solved(point, value)
        except (InputError, AnalysisError) as error:
            return _unsolved(value, error)
        with replaced(path) as partial:
            partial.write_text(json.dumps(asdict(trial)), encoding="utf-8")
        return trial


def _unsolved(value: float, error: Exception) -> Trial:
    return Trial(value, UNSOLVED, reason=str(error).splitlines()[0].removeprefix("study: "))


def _solved(point: Point, value: float) -> Trial:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ResultWarning)
        point.inputs.check()
        verdict = point.inputs.judge()
    messages = (str(w.message) for w in caught if issubclass(w.category, ResultWarning))
    return _trial_from_verdict(value, verdict, list(dict.fromkeys(messages)))
