"""The resources of this computer: its system libraries, its cores and its memory."""

import os
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

import psutil

from .errors import InputError

OWN_CGROUPS = Path("/proc/self/cgroup")
CGROUP_ROOT = Path("/sys/fs/cgroup")
USABLE_SHARE = 0.9  # the rest of the memory is for the system and for a forecast's error
# The advice to give when there is no forecast of the memory that other options would need.
SMALLER_MODEL = (
    "Lower mesh.refinement, but keep it above 0.5: from there down, the error estimate solves a "
    "mesh of refinement 1, unless analysis.error_estimate = false."
)


class TooLargeError(InputError):
    """Raised when a model is forecast to need more memory than there is."""

    needed = 0.0  # bytes
    shortage = ""  # the message, without its advice


def install_line(purpose: str) -> str:
    """Returns the advice on installing the system libraries for "meshing" or "rendering"."""
    lines = Path(__file__).with_name("system-libraries.txt").read_text().splitlines()
    packages = [line.split()[1] for line in lines if line.endswith(f" {purpose}")]
    return f"On Debian or Ubuntu: sudo apt-get install {' '.join(packages)}"


def cores() -> int:
    """Returns the number of cores that this process may use, within any container's quota."""
    from loky import cpu_count

    return cpu_count()


def threads() -> int:
    """Returns the number of threads to use. A sweep sets it for its workers by OMP_NUM_THREADS."""
    setting = os.environ.get("OMP_NUM_THREADS", "")
    return int(setting) if setting.isdecimal() else os.cpu_count() or 1


def _limit_files() -> Iterator[Path]:
    """Yields the files that hold the memory limits of this process's cgroups and their ancestors.

    Slurm limits a job, and the process runs in one of the job's steps. The root is always included,
    because a container may see its own cgroup there under another name.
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
        path = PurePosixPath(group.lstrip("/"))
        yield from (root / folder / name for folder in (path, *path.parents))


def memory() -> int:
    """Returns the memory [bytes] of the machine, or the limit of its job or container if lower."""
    limits = [psutil.virtual_memory().total]
    for path in _limit_files():
        try:
            limits.append(int(path.read_text()))
        except (OSError, ValueError):  # no such cgroup, or "max"
            continue
    return min(limits)


def require_memory(needed: float, what: str, way_out: str = SMALLER_MODEL) -> None:
    """Raises a TooLargeError if `needed` [bytes] exceeds the memory.

    The message starts with `what` and ends with `way_out`, which a study replaces with its own
    advice.
    """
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
