"""Picks a field of a result folder, and has a child process show it.

VTK ends its process when it finds no way to render, so it never runs in the caller's.
"""

import json
import math
import os
import re
import subprocess
import sys
import tempfile
from dataclasses import asdict, dataclass
from pathlib import Path

from ..errors import AnalysisError, InputError
from ..machine import install_line
from ..study.results import Record, Results
from .blocks import Units

BAD_INPUT = 2
REAL_HOLES = ("solid_3d", "hybrid_3d")


@dataclass(frozen=True)
class Choice:
    """What to show. `deform` is a scale, or True for one that makes the shape plain to see."""

    field: str | None = None
    model: str | None = None
    case: str | None = None
    point: int | None = None
    step: int | None = None
    deform: float | None = None
    whole: bool = False
    clip: str | None = None  # such as "z=75"
    ligament: int | None = None

    @property
    def plane(self) -> tuple[int, float] | None:
        """The axis that `clip` cuts across, and where."""
        if self.clip is None:
            return None
        found = re.fullmatch(r"\s*([xyz])\s*=\s*([-+]?(?:\d+\.?\d*|\.\d+))\s*", self.clip.lower())
        if not found:
            raise InputError(
                f'--clip must be an axis and a place in mm, such as z=75, not "{self.clip}".'
            )
        return "xyz".index(found[1]), float(found[2])


def choose(results: Results, choice: Choice) -> Record:
    """The first field that fits, at its last step, from the 3D model if there is one."""
    records = results.fields
    if not records:
        raise InputError(f"{results.folder} has no fields: its study solves none.")
    wanted = {
        "point": choice.point,
        "model": choice.model,
        "load_case": choice.case,
        "step": choice.step,
    }
    for name, value in wanted.items():
        if value is not None:
            there = dict.fromkeys(str(record[name]) for record in records if name in record)
            records = [record for record in records if record.get(name) == value]
            if not records:
                what = name.replace("_", " ")
                raise InputError(f'There is no {what} "{value}". Choose from: {", ".join(there)}.')
    first = min(records, key=lambda record: [record.get("model") != name for name in REAL_HOLES])
    return [record for record in records if same_but(record, first, "step")][-1]


def same_but(record: Record, other: Record, name: str) -> bool:
    """Whether they are of the same point, model and load case, apart from any one of those."""
    return all(
        record.get(key) == other.get(key) for key in ("point", "model", "load_case") if key != name
    )


def caption(results: Results, record: Record) -> str:
    step = "step" in record and f"step {record['step']}" + (
        f" at {record['time']:g} h" if "time" in record else ""
    )
    swept = Units(results).point(record, results.study["sweep"])
    return ", ".join(
        filter(None, [record.get("model"), record.get("load_case"), step or "", swept])
    )


def list_fields(results: Results, choice: Choice) -> str:
    from .scene import Scene

    names = Scene(results, choose(results, choice)).names
    lines = [f"point {record['point']}: {caption(results, record)}" for record in results.fields]
    return "\n".join([*lines, f"fields: {', '.join(names)}"])


def has_screen() -> bool:
    return sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))


def view(results: Results, choice: Choice, screenshot: Path | None = None) -> Path | None:
    """Opens a window, or writes a picture and returns its path. With no screen it always does."""
    _ = choose(results, choice), choice.plane
    if choice.deform is not None and not math.isfinite(choice.deform):
        raise InputError(f"--deform must be a finite number, not {choice.deform}.")
    if screenshot is None and not has_screen():
        screenshot = results.folder / "view.png"
    if screenshot and screenshot.suffix.lower() != ".png":
        raise InputError(f"{screenshot}: a screenshot's name must end in .png.")
    if screenshot and not screenshot.parent.is_dir():
        raise InputError(f"{screenshot}: there is no folder {screenshot.parent}.")
    with tempfile.TemporaryDirectory() as scratch:
        picture = Path(scratch, "view.png")
        order = [str(results.folder), asdict(choice), screenshot and str(picture)]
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
