"""The checkout beside the release, whole process against whole process, on two cores.

    python benchmarks/against_release.py [NAME]...

Each runs its own copy of the study. The two take turns, and the least time of each counts.
A target is on the elapsed time. The processor time is that of all of a run's processes.
"""

import compileall
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from measure import COMMAND, measure
from release import CHECKOUT, processor_time, unpack_release

MOST_TURNS = 5
ENOUGH = 300  # seconds, after which a study takes no further turn


@dataclass(frozen=True)
class Work:
    study: str
    required: float  # times faster than the release
    settings: tuple[str, ...] = ()


WORKS = {
    "ligament_sweep": Work("ligament_sweep", 4),
    "esr": Work("esr", 2),
    "cyclic_plate": Work("cyclic_plate", 2),
    "esp_recovered": Work("pfbr", 2, ("--set=analysis.models=['esp_recovered']",)),
    "pfbr": Work("pfbr", 1.5),
}


def seconds(work: Work, root: Path) -> tuple[float, float]:
    """Elapsed, and of the processor. `python -m` finds the package where it starts."""
    with tempfile.TemporaryDirectory() as out:
        command = [*COMMAND, "run", f"studies/{work.study}.toml", "--out", out, *work.settings]
        earlier = processor_time()
        return measure(command, root).seconds, processor_time() - earlier


def compare(name: str, release: Path) -> None:
    work, started, turns = WORKS[name], time.perf_counter(), []
    while len(turns) < MOST_TURNS and time.perf_counter() - started < ENOUGH:
        turns.append(seconds(work, release) + seconds(work, CHECKOUT))
    before, busy_before, now, busy_now = (min(times) for times in zip(*turns, strict=True))
    outcome = "met" if before / now >= work.required else "MISSED"
    print(
        f"{name:<16}{before:6.1f} s, now {now:5.1f} s: {before / now:.2f} times faster "
        f"({work.required:g} required, {outcome}); "
        f"{busy_before / busy_now:.2f} times in processor time"
    )


names = sys.argv[1:] or list(WORKS)
if unknown := set(names) - set(WORKS):
    raise SystemExit(f"There is no {', '.join(sorted(unknown))}. Choose from: {', '.join(WORKS)}.")
with tempfile.TemporaryDirectory() as scratch:
    unpack_release(Path(scratch))
    for root in (Path(scratch), CHECKOUT):  # as an installation is
        compileall.compile_dir(root / "fe_tubesheet", quiet=1)
    for name in names:
        compare(name, Path(scratch))
