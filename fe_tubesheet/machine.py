"""What this computer offers: its system libraries, its cores and its memory."""

import os
from pathlib import Path

import psutil

from .errors import InputError

# A container's limit is often far below the memory that the kernel reports.
CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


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


def memory() -> int:
    """The bytes that this process could use."""
    limits = [psutil.virtual_memory().total]
    for name in CONTAINER_LIMITS:
        try:
            limits.append(int(Path(name).read_text()))
        except (OSError, ValueError):
            continue
    return min(limits)


def require_memory(needed: float, what: str, way_out: str) -> None:
    if needed > memory():
        raise InputError(
            f"{what} needs about {needed / 1e9:,.1f} GB of memory, and this machine has "
            f"{memory() / 1e9:,.1f} GB. {way_out}"
        )
