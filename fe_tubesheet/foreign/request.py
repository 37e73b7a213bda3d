"""What the user asks of a file, and the notes that go back with the answer."""

from dataclasses import dataclass
from pathlib import Path

from ..errors import warn
from ..model.options import Linearisation
from .names import Vocabulary


@dataclass(frozen=True)
class Request:
    """The command's options."""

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
    """Warns, and gives a note that says the same, so that a saved result keeps it."""
    warn(text)
    return f"Warning: {text}"
