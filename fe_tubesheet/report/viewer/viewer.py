"""Shows a field of a result folder, in a child process.

VTK ends its process when it finds no way to render, so it never runs in the caller's.
"""

import json
import math
import os
import subprocess
import sys
import tempfile
from dataclasses import asdict
from pathlib import Path

from ...errors import AnalysisError, InputError
from ...machine import install_line
from ...study.running.results import Results
from .field_selection import FieldSelection, caption, choose

BAD_INPUT = 2


def list_fields(results: Results, selection: FieldSelection) -> str:
    """Returns a line for each saved field, and the names of the selected one's arrays."""
    from .scene import Scene

    names = Scene(results, choose(results, selection)).names
    lines = [f"point {field.point}: {caption(results, field)}" for field in results.tables.fields]
    return "\n".join([*lines, f"fields: {', '.join(names)}"])


def has_screen() -> bool:
    return sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))


def view(
    results: Results, selection: FieldSelection, screenshot: Path | None = None
) -> Path | None:
    """Opens a window, or writes a picture and returns its path. With no screen it always does."""
    _ = choose(results, selection), selection.plane(results)
    if selection.deform is not None and not math.isfinite(selection.deform):
        raise InputError(f"--deform must be a finite number, not {selection.deform}.")
    if screenshot is None and not has_screen():
        screenshot = results.folder / "view.png"
    if screenshot and screenshot.suffix.lower() != ".png":
        raise InputError(f"{screenshot}: a screenshot's name must end in .png.")
    if screenshot and not screenshot.parent.is_dir():
        raise InputError(f"{screenshot}: there is no folder {screenshot.parent}.")
    with tempfile.TemporaryDirectory() as scratch:
        picture = Path(scratch, "view.png")
        order = [str(results.folder), asdict(selection), screenshot and str(picture)]
        child = subprocess.run(
            [sys.executable, "-P", "-m", f"{__package__}.window", json.dumps(order)],
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            env=os.environ | {"PYTHONIOENCODING": "utf-8"},
        )
        if child.returncode == BAD_INPUT:
            raise InputError(child.stdout.strip())
        if child.returncode:
            last = child.stderr.strip().rpartition("\n")[2][-200:] or f"status {child.returncode}"
            raise AnalysisError(f"PyVista could not render ({last}). {install_line('rendering')}")
        if screenshot:
            screenshot.write_bytes(picture.read_bytes())
    return screenshot
