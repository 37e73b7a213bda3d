"""The formatting of a deck's lines. Its units are mm, N, MPa, °C and hours."""

import textwrap
from collections.abc import Iterator

import numpy as np
from anyascii import anyascii

COMMENT_WIDTH = 120


def comment(text: str) -> str:
    """Returns one comment line in plain ASCII, so that nothing in it can be read as a keyword."""
    plain = anyascii(text)
    printable = "".join(letter if letter.isprintable() else " " for letter in plain)
    return "** " + printable[:COMMENT_WIDTH]


def comments(text: str) -> list[str]:
    """Returns a long text as several comment lines."""
    return [comment(part) for part in textwrap.wrap(anyascii(text), COMMENT_WIDTH)]


def line(*values: float | np.integer) -> str:
    """Returns a data line of integers and floats."""
    # CalculiX reads no more than 20 characters of a number, and needs a point in some.
    return ", ".join(str(v) if isinstance(v, int | np.integer) else f"{v:.11e}" for v in values)


def members(numbers: np.ndarray) -> Iterator[str]:
    """Yields the data lines of a node or element set, from indices that count from 0."""
    return (line(*numbers[first : first + 10] + 1) for first in range(0, len(numbers), 10))
