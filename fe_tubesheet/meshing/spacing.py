"""The division of a length into elements."""

import math

import numpy as np

GROWTH = 1.2  # the gradient of the element size, with the distance from the smallest element


def divisions(wanted: float, refinement: float) -> int:
    """Returns a number of elements. It is 2 or more at refinement 1, to leave room to coarsen."""
    return max(1, math.ceil(max(2, math.ceil(wanted - 1e-6)) * refinement - 1e-6))


def graded(
    length: float,
    first: float,
    last: float,
    largest: float,
    refinement: float,
    growth: float = GROWTH,
) -> np.ndarray:
    """Returns element ends from 0 to `length`, with sizes that grow from `first` and `last`."""
    x = length * (1 - np.cos(np.linspace(0, np.pi, 801))) / 2
    size = np.minimum(np.minimum(first + growth * x, last + growth * (length - x)), largest)
    count = np.concatenate([[0], np.cumsum(2 * np.diff(x) / (size[1:] + size[:-1]))])
    ends = np.linspace(0, count[-1], divisions(count[-1], refinement) + 1)
    return np.interp(ends, count, x)


def paired(ends: np.ndarray) -> np.ndarray:
    """Returns the element ends, with the longest element halved if their number is odd."""
    if len(ends) % 2:
        return ends
    longest = int(np.diff(ends).argmax())
    return np.insert(ends, longest + 1, ends[longest : longest + 2].mean())


def with_middles(ends: np.ndarray) -> np.ndarray:
    """Returns the element ends, with the middle of each element inserted between them."""
    return np.interp(np.arange(2 * len(ends) - 1) / 2, np.arange(len(ends)), ends)
