"""Counts the cycles of a stress tensor at many points at once, by pairing its states.

The pairing is RCC-M's, as Code_Aster has it. Each state starts with its number of occurrences.
The most damaging pair that has occurrences left is counted for the smaller of its two numbers,
which is subtracted from both. This repeats until no pair is left.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

LEFT_OUT = -1  # in place of a state's group
LEAST_REVERSAL = 0.02  # a reversal below this fraction of a transient's range is no cycle
# From (xx, yy, zz, xy, yz, xz) to five coordinates in which distance is the von Mises stress.
_DEVIATOR = np.zeros((6, 5))
_DEVIATOR[:3, 0] = 1, -0.5, -0.5
_DEVIATOR[:3, 1] = np.array([0, 1, -1]) * np.sqrt(0.75)
_DEVIATOR[3:, 2:] = np.sqrt(3) * np.eye(3)


@dataclass(frozen=True)
class Pairs:
    """The counted cycles at each point: the two states of each pair, and its number of cycles.

    `first`, `second` and `count` have shape (points, pairs), with the most damaging pair first. A
    count of 0 only pads its row.
    """

    first: np.ndarray
    second: np.ndarray
    count: np.ndarray
    uncounted: np.ndarray  # an upper bound (points,) on the cycles too small to be paired

    def pick(self, values: np.ndarray) -> np.ndarray:
        """Returns the entries (points, pairs) that the pairs have in (points, states, states)."""
        return values[np.arange(len(self.count))[:, None], self.first, self.second]


def deviators(stress: np.ndarray) -> np.ndarray:
    """Returns stress (..., 6) as five coordinates, in which distance is the von Mises stress."""
    return stress @ _DEVIATOR


def enclosing_radius(states: np.ndarray) -> np.ndarray:
    """Returns the radius of the smallest ball around each point's states.

    `states` has shape (points, states, coordinates). The search starts from two distant states, and
    then takes Bădoiu and Clarkson's steps. The radius is never too small, and is within about 1% of
    the true one.

    >>> enclosing_radius(np.array([[[1, 0], [-0.5, 0.866], [-0.5, -0.866]]])).round(2).tolist()
    [1.0]
    """

    def farthest(candidates: np.ndarray, centre: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        squares = ((candidates - centre[:, None]) ** 2).sum(axis=2)
        return candidates[np.arange(len(candidates)), squares.argmax(axis=1)], np.sqrt(
            squares.max(axis=1)
        )

    first, _ = farthest(states, states.mean(axis=1))
    second, distance = farthest(states, first)
    centre = (first + second) / 2
    radius = farthest(states, centre)[1]
    # Only a ball that may be among the largest is worth shrinking.
    refined = np.flatnonzero(
        (radius > 0.5025 * distance) & (radius > 0.4 * distance.max(initial=0))
    )
    candidates, centre = states[refined], centre[refined]
    for step in range(4, 100) if len(refined) else ():
        outermost, outermost_distance = farthest(candidates, centre)
        radius[refined] = np.minimum(radius[refined], outermost_distance)
        centre = centre + (outermost - centre) / step
    return radius


def mises_ranges(stress: np.ndarray) -> np.ndarray:
    """Returns the von Mises range (points, n, n) between every two states (points, n, 6)."""
    coordinates = (stress - stress[:, :1]) @ _DEVIATOR
    squares = (coordinates**2).sum(axis=2)
    distances = coordinates @ (-2 * coordinates).swapaxes(1, 2)
    distances += squares[:, :, None]
    distances += squares[:, None]
    return np.sqrt(distances.clip(min=0, out=distances), out=distances)


def state_groups(
    stress: np.ndarray, severity: np.ndarray, transients: Sequence[slice]
) -> np.ndarray:
    """Returns the groups for `pair_states`, with one for each peak and valley of a transient.

    The instants between them are left out, except any that is the transient's most damaging partner
    of some state. Such an instant joins its nearest peak or valley, which is reached once.
    """
    groups = np.tile(np.arange(stress.shape[1]), (len(stress), 1))
    for transient in transients:
        nearest, is_kept = _nearest_reversals(stress[:, transient])
        np.put_along_axis(is_kept, severity[:, transient].argmax(axis=1), True, axis=1)
        groups[:, transient] = np.where(is_kept, transient.start + nearest, LEFT_OUT)
    return groups


def _nearest_reversals(stress: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Returns the index of each instant's nearest peak or valley, and whether it is one itself.

    The stress is projected on the direction of its own largest range.
    """
    ranges = mises_ranges(stress)
    points, count = np.arange(len(stress)), stress.shape[1]
    start, end = np.divmod(ranges.reshape(len(stress), -1).argmax(axis=1), count)
    coordinates = stress @ _DEVIATOR
    along = np.einsum(
        "pnk,pk->pn", coordinates, coordinates[points, end] - coordinates[points, start]
    )
    turns = _turning_points(along, LEAST_REVERSAL * np.ptp(along, axis=1))
    instants = np.arange(count)
    before = np.maximum.accumulate(np.where(turns, instants, 0), axis=1)
    after = np.minimum.accumulate(np.where(turns, instants, count)[:, ::-1], axis=1)[:, ::-1]
    after = np.where(after < count, after, before)
    from_before, to_after = (abs(along - along[points[:, None], at]) for at in (before, after))
    return np.cumsum(turns, axis=1) - 1 + (to_after < from_before), turns


def _turning_points(values: np.ndarray, least: np.ndarray) -> np.ndarray:
    """Returns a mask of the first instant, and of each extreme before a reversal over `least`."""
    points = np.arange(len(values))
    turns = np.zeros(values.shape, dtype=bool)
    extreme = np.zeros(len(values), dtype=int)
    direction = np.zeros(len(values))
    for instant in range(1, values.shape[1]):
        change = values[:, instant] - values[points, extreme]
        continues = direction * change > 0
        turns_back = ~continues & (abs(change) > least)
        turns[points[turns_back], extreme[turns_back]] = True
        direction = np.where(turns_back, np.sign(change), direction)
        extreme = np.where(continues | turns_back, instant, extreme)
    turns[points, extreme] = True
    return turns


def pair_states(
    severity: np.ndarray, groups: np.ndarray, occurrences: np.ndarray, least: float = 0.0
) -> Pairs:
    """Returns the cycles at each point. Pairs whose severity is at most `least` are not counted.

    `severity` (points, states, states) rises with a pair's damage. States with the same number in
    `groups` (points, states) count as one, at whichever of them does most damage. That number is
    the index of one of them. `occurrences` are given for each state.
    """
    total, count = groups.shape
    points = np.arange(total)
    remaining = np.zeros((total, count + 1))  # the last column is for the states left out
    remaining[points[:, None], groups] = occurrences
    remaining[:, LEFT_OUT] = 0
    is_in = groups != LEFT_OUT
    may_pair = (groups[:, :, None] != groups[:, None]) & is_in[:, :, None] & is_in[:, None]
    open_pairs = severity.astype(np.float32) * may_pair
    found = [np.zeros((3, total))]
    while True:
        worst = open_pairs.reshape(len(points), count**2).argmax(axis=1)
        first, second = np.divmod(worst, count)
        continues = open_pairs[np.arange(len(points)), first, second] > least
        if not continues.any():
            break
        if not continues.all():
            open_pairs = open_pairs[continues]
            points = points[continues]
            first = first[continues]
            second = second[continues]
        ends = groups[points, first], groups[points, second]
        times = np.minimum(remaining[points, ends[0]], remaining[points, ends[1]])
        for end in ends:
            remaining[points, end] -= times
        found.append(np.zeros((3, total)))
        found[-1][:, points] = np.minimum(first, second), np.maximum(first, second), times
        is_spent = remaining[points[:, None], groups[points]] <= 0
        is_end = (groups[points] == ends[0][:, None]) | (groups[points] == ends[1][:, None])
        row, state = np.nonzero(is_spent & is_end)
        open_pairs[row, state] = 0
        open_pairs[row, :, state] = 0
    first, second, times = np.stack(found[1:] or found, axis=2)
    uncounted = np.minimum(remaining.sum(axis=1) / 2, remaining.sum(axis=1) - remaining.max(axis=1))
    return Pairs(first.astype(int), second.astype(int), times, uncounted)
