"""The search for the leanest value that passes: the least size, or the largest load.

Values are whole numbers of steps. The lean side is that of smaller sizes or larger loads, and the
safe side is the other.

A verdict need not be monotonic, since a thicker plate resists pressure better but has more thermal
stress. So a quick model is scanned over the whole range, and a slow model starts from its answer.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise

from .trials import UNSOLVED, Trial, Trials

REACH = 3.0  # the scan's range on the safe side, as a ratio to the leanest pass or the start
FARTHEST = 1000.0  # the search's range on the lean side, as a ratio to the start
HOPELESS = 2.5  # a rising utilisation above this ends the scan on the lean side
MOST_JUMPS = 8


@dataclass(frozen=True)
class Search:
    """A search over one set of trials. `seeks_least` is true for a size, and false for a load."""

    trials: Trials
    seeks_least: bool
    passes: Callable[[Trial], bool] = lambda trial: trial.meets

    def _leaner(self, steps: int, ratio: float) -> int:
        """Returns `steps` made leaner by a ratio, or safer if that is below 1, by at least 1."""
        moved = steps / ratio if self.seeks_least else steps * ratio
        return max(round(moved), steps + 1) if moved > steps else min(round(moved), steps - 1)

    def _leanest_first(self) -> list[int]:
        """Returns the numbers of steps that were tried, the leanest first."""
        return sorted(self.trials.made, reverse=not self.seeks_least)

    def _leanest_pass(self) -> int | None:
        return next((n for n in self._leanest_first() if self.passes(self.trials.made[n])), None)

    def _walk(self, start: int, ratio: float, reach: float) -> Iterator[tuple[int, Trial]]:
        steps = self._leaner(start, ratio)
        while steps >= 1 and max(steps / start, start / steps) <= reach:
            yield steps, self.trials.at(steps)
            steps = self._leaner(steps, ratio)

    def scan(self, start: int, ratio: float) -> None:
        """Tries values that differ by `ratio`, from `start` to the lean and to the safe side."""
        before = self.trials.at(start)
        for _, trial in self._walk(start, ratio, FARTHEST):
            if trial.status == UNSOLVED or trial.load > max(HOPELESS, 1.001 * before.load):
                break
            before = trial
        before = self.trials.at(start)
        for steps, trial in self._walk(start, 1 / ratio, FARTHEST):
            origin = self._leanest_holding() or start
            is_far = max(steps / origin, origin / steps) * ratio > REACH
            is_hopeful = not self._leanest_holding() and trial.load < 0.95 * before.load
            if (is_far and not is_hopeful) or trial.status == before.status == UNSOLVED:
                break
            before = trial
        self._bisect_near_best()

    def _leanest_holding(self) -> int | None:
        """Returns the leanest number of steps tried at which no check exceeds its limit."""
        return next((n for n in self._leanest_first() if self.trials.made[n].holds), None)

    def _bisect_near_best(self) -> None:
        """Bisects beside the least utilised trial if none holds, in case a narrow range does."""
        made = self.trials.made
        for _ in range(MOST_JUMPS):
            order = sorted(made)
            at = min(range(len(order)), key=lambda n: made[order[n]].load)
            if self._leanest_holding() or not 0 < at < len(order) - 1:
                return
            other = max(order[at - 1], order[at + 1], key=lambda n: abs(n - order[at]))
            if abs(other - order[at]) < 2:
                return
            self.trials.at((other + order[at]) // 2)

    def _ratio_to_limit(self, load: float) -> float:
        """Returns the ratio, from 0.6 to 1.6, that would bring a utilisation to 1.

        Bending stress is proportional to the load, and to 1/t².
        """
        power = 0.5 if self.seeks_least else 1.0
        return min(max(max(load, 1e-9) ** -power, 0.6), 1.6)

    def approach(self, guess: int) -> None:
        """Tries values from a guess onward, until one passes and a leaner one does not."""
        steps, trial, direction = guess, self.trials.at(guess), 1
        for count in range(1, MOST_JUMPS + 1):
            if self.passes(trial) or (trial.load <= 1 and count > 2):
                break  # any check that is still open is not open for lack of strength
            ratio = min(self._ratio_to_limit(trial.load), 1 / (1 + 0.03 * (count - 1) + 1e-9))
            other = self._leaner(steps, ratio**direction)
            if other < 1:
                break
            if self.passes(self.trials.at(other)) or self.trials.at(other).load <= trial.load:
                steps, trial = other, self.trials.at(other)
            elif direction < 0:
                self._bisect_near_best()
                break
            else:
                direction = -1
        count = 0
        while (found := self._leanest_pass()) and found == self._leanest_first()[0]:
            ratio = max(
                self._ratio_to_limit(self.trials.at(found).load), 1 + 0.02 * count**2 + 1e-9
            )
            other, count = max(self._leaner(found, ratio), 1), count + 1
            if other == found or max(other / guess, guess / other) > FARTHEST:
                break
            self.trials.at(other)

    def _narrowed(self, passing: int, failing: int) -> tuple[int, int]:
        """Returns a passing and a failing number of steps that are neighbours.

        It interpolates the utilisation, but bisects at every third trial, since that may jump.
        """
        count = 0
        while abs(passing - failing) > 1:
            low = self.trials.at(passing).load
            high = self.trials.at(failing).load
            share, count = 0.5, count + 1
            if 0 < low <= 1 < high < math.inf and count % 3:
                share = math.log(low) / math.log(low / high)
            between = round(passing * (failing / passing) ** share)
            between = min(max(between, min(passing, failing) + 1), max(passing, failing) - 1)
            if self.passes(self.trials.at(between)):
                passing = between
            else:
                failing = between
        return passing, failing

    def leanest(self) -> int | None:
        """Returns the leanest number of steps that passes, or None if no trial has passed.

        Call it after `scan` or `approach`. The next leaner step, if any was tried, does not pass.
        """
        found, order = self._leanest_pass(), self._leanest_first()
        if found is None or found == order[0]:
            return found
        return self._narrowed(found, order[order.index(found) - 1])[0]

    def first_relapse(self, found: int) -> Trial | None:
        """Returns the first trial on the safe side of the answer that does not pass, if any."""
        order = self._leanest_first()
        beyond = order[order.index(found) :]
        for passing, steps in pairwise(beyond):
            if not self.passes(self.trials.at(steps)):
                return self.trials.at(self._narrowed(passing, steps)[1])
        return None

    def is_at_its_reach(self, found: int) -> bool:
        """Whether the search stopped at this answer, though leaner values exist and may pass."""
        return found == self._leanest_first()[0] and (found > 1 or not self.seeks_least)

    def nearest_miss(self) -> Trial:
        """Returns the trial whose utilisation exceeds 1 by the least."""
        return min(self.trials.made.values(), key=lambda trial: max(trial.load, 1))

    def safest_tried(self) -> float:
        """Returns the largest size, or the smallest load, that was tried, in the key's unit."""
        return self.trials.value(self._leanest_first()[-1])
