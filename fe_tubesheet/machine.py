"""What this computer offers: its system libraries, its cores and its memory."""

import os
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

import psutil

from .errors import InputError

OWN_CGROUPS = Path("/proc/self/cgroup")
CGROUP_ROOT = Path("/sys/fs/cgroup")
USABLE_SHARE = 0.9  # of the memory, which leaves room for the system and for a forecast's error
# For when there is no forecast to go by.
SMALLER_MODEL = (
    "Lower mesh.refinement, but keep it above 0.5: from there down, the error estimate solves a "
    "mesh of refinement 1, unless analysis.error_estimate = false."
)


class TooLargeError(InputError):
    """A model's forecast exceeds the memory."""

    needed = 0.0  # bytes
    shortage = ""  # the message, without its advice


def install_line(purpose: str) -> str:
    """How to get the system libraries for "meshing" or "rendering"."""
    lines = Path(__file__).with_name("system-libraries.txt").read_text().splitlines()
    packages = [line.split()[1] for line in lines if line.endswith(f" {purpose}")]
    return f"On Debian or Ubuntu: sudo apt-get install {' '.join(packages)}"


def cores() -> int:
    """Those that this process may use, within a container's share."""
    from loky import cpu_count

    return cpu_count()


def threads() -> int:
    """How many this process may keep busy: a sweep's worker is told, through OpenMP's variable."""
    told = os.environ.get("OMP_NUM_THREADS", "")
    return int(told) if told.isdecimal() else os.cpu_count() or 1


def _limit_files() -> Iterator[Path]:
    """Of this process's cgroups and their ancestors: Slurm limits a job, and we run in its step.

    The root is always among them, for a container may see its own cgroup there by another name.
    """
    try:
        lines = OWN_CGROUPS.read_text(encoding="utf-8", errors="surrogateescape").splitlines()
    except OSError:
        lines = []
    for line in (*lines, "0::/", "0:memory:/"):
        controllers, _, group = line.partition(":")[2].partition(":")
        if not controllers:  # version 2
            root, name = CGROUP_ROOT, "memory.max"
        elif "memory" in controllers.split(","):  # version 1
            root, name = CGROUP_ROOT / "memory", "memory.limit_in_bytes"
        else:
            continue
        own = PurePosixPath(group.lstrip("/"))
        yield from (root / folder / name for folder in (own, *own.parents))


def memory() -> int:
    """The bytes that this process could use: the machine's, or its job's or container's limit."""
    limits = [psutil.virtual_memory().total]
    for path in _limit_files():
        try:
            limits.append(int(path.read_text()))
        except (OSError, ValueError):  # no such cgroup, or "max"
            continue
    return min(limits)


def require_memory(needed: float, what: str, way_out: str = SMALLER_MODEL) -> None:
    """Refuses what needs more bytes than there are. A study replaces `way_out` with its own."""
    available = memory()
    if needed > available:
        limited = available < psutil.virtual_memory().total
        shortage = (
            f"{what} needs about {needed / 1e9:,.1f} GB of memory, and this machine has "
            f"{available / 1e9:,.1f} GB{' for this job or container' if limited else ''}."
        )
        error = TooLargeError(f"{shortage} {way_out}")
        error.needed, error.shortage = needed, shortage
        raise error
