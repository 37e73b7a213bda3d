"""The faults of all of a study's points, gathered into one error."""

import time
import warnings
from collections.abc import Iterable

from ..errors import AnalysisError, InputError
from ..machine import TooLargeError
from ..pipeline.records.outcome import Record
from .inputs import Inputs
from .running.memory_advice import memory_advice

MOST_SHOWN = 50
LONGEST_SENTENCE = 1500  # characters
# After the first fault, a long sweep is examined only this far, so that the error comes quickly.
MOST_EXAMINATIONS = 200  # validations of a point's keys, or checks of its models' inputs
MOST_SECONDS = 5.0


class Faults:
    """The faults found so far in a study. A fault that several points share is reported once."""

    def __init__(self, name: str, study_faults: Iterable[str] = ()) -> None:
        self._name = name
        self._study_faults = list(study_faults)
        self._labels_by_fault: dict[str, list[str]] = {}  # the labels of the points with each fault
        self._too_large: list[tuple[TooLargeError, str, Inputs]] = []
        self._labels: set[str] = set()  # the labels of the points that were examined
        self._examinations = 0
        self._first_found: float | None = None

    def __bool__(self) -> bool:
        return bool(self._study_faults or self._labels_by_fault or self._too_large)

    @property
    def is_enough(self) -> bool:
        """Whether a fault was found, and the search for more has reached its limit."""
        if not self:
            return False
        self._first_found = self._first_found or time.monotonic()
        is_late = time.monotonic() - self._first_found > MOST_SECONDS
        return is_late or self._examinations >= MOST_EXAMINATIONS

    def add(self, label: str, sentences: Iterable[str]) -> None:
        """Records that the point with this label was examined, and the faults that it has."""
        self._labels.add(label)
        self._examinations += bool(self)
        for sentence in sentences:
            self._labels_by_fault.setdefault(sentence, []).append(label)

    def check(self, label: str, inputs: Inputs) -> Record:
        """Checks a point, and records its faults. Returns its facts, or nothing if it has any."""
        self.add(label, ())
        try:
            return inputs.check()
        except TooLargeError as error:
            self._too_large.append((error, label, inputs))
        except InputError as error:
            self.add(label, str(error).splitlines())
            self._check_size(label, inputs)
        except AnalysisError as error:
            raise AnalysisError(f"{self._place(label)}: {error}") from None
        return {}

    def check_partial(self, label: str, inputs: Inputs) -> None:
        """Records the inputs that a point's models lack, as far as its valid keys show."""
        with warnings.catch_warnings(action="ignore"):
            try:
                self.check(label, inputs)
            except Exception:  # it needs a faulty key, whose fault is already recorded
                self._check_size(label, inputs)

    def _check_size(self, label: str, inputs: Inputs) -> None:
        try:
            inputs.forecast()
        except TooLargeError as error:
            self._too_large.append((error, label, inputs))
        except Exception:  # the size depends on a fault that is already recorded
            return

    def _place(self, label: str) -> str:
        return f"{self._name}, at {label}" if label else self._name

    def _line(self, sentence: str, labels: list[str]) -> str:
        if len(sentence) > LONGEST_SENTENCE:
            sentence = f"{sentence[: LONGEST_SENTENCE // 2]} ... {sentence[-200:]}"
        count = len(set(labels))
        if count == 1:
            return f"{self._place(labels[0])}: {sentence}"
        if count in (0, len(self._labels)):
            return f"{self._name}: {sentence}"
        return f"{self._place(labels[0])} and at {count - 1} more of its points: {sentence}"

    def error(self, points: int = 0) -> InputError:
        """Returns an error with a line for each fault. `points` is the size of the sweep."""
        lines = [self._line(sentence, []) for sentence in dict.fromkeys(self._study_faults)]
        lines += [
            self._line(sentence, labels) for sentence, labels in self._labels_by_fault.items()
        ]
        if len(lines) > MOST_SHOWN:
            lines[MOST_SHOWN:] = [f"{self._name}: and {len(lines) - MOST_SHOWN:,} more faults."]
        if self._too_large:
            self._too_large.sort(key=lambda found: -found[0].needed)
            error, label, _ = self._too_large[0]
            advice = memory_advice([inputs for _, _, inputs in self._too_large])
            lines.append(f"{self._place(label)}: {error.shortage} {advice}".strip())
        if self.is_enough and len(self._labels) < points:
            lines.append(
                f"{self._name}: only {len(self._labels):,} of the {points:,} points were examined."
            )
        return InputError("\n".join(lines))
