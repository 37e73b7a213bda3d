"""The options of a call to `linearize`, and the warnings that go back with its result."""

from dataclasses import dataclass
from pathlib import Path

from ..errors import warn
from ..model.options import Linearisation
from .names import Vocabulary


@dataclass(frozen=True)
class Request:
    """The options of one call to `linearize`."""

    path: Path  # or a name for a mesh in memory, which only messages use
    method: Linearisation
    vocabulary: Vocabulary
    axisymmetric: bool
    order: str | None
    field: str | None
    step: int | None
    columns: str | None
    along: str | None


def warning(text: str) -> str:
    """Issues a warning, and returns the same text as a note, so that a saved result keeps it."""
    warn(text)
    return f"Warning: {text}"
