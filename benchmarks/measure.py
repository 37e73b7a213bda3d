"""Time of a whole process, and the peak memory of it or of its largest worker."""

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from fe_tubesheet import Results, load_results

STUDIES = Path(__file__).parents[1] / "studies"
COMMAND = [sys.executable, "-m", "fe_tubesheet"]
SOLID = ["analysis.models=['solid_3d']", "analysis.error_estimate=false"]


@dataclass(frozen=True)
class Cost:
    seconds: float
    gigabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:7.2f} s {self.gigabytes:6.2f} GB"

    def __truediv__(self, other: "Cost") -> str:
        return (
            f"time {self.seconds / other.seconds:.2f}, "
            f"memory {self.gigabytes / other.gigabytes:.2f}"
        )


def measure(command: list[str], folder: Path | None = None, threads: int = 2) -> Cost:
    names = ("OMP_NUM_THREADS", "MKL_NUM_THREADS", "OPENBLAS_NUM_THREADS")
    environment = os.environ | dict.fromkeys(names, str(threads))
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        child = subprocess.Popen(command, cwd=folder, env=environment, stdout=output, stderr=output)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        if status:
            output.seek(0)
            raise SystemExit(f"{' '.join(command)} failed:\n{output.read()[-2000:]}")
    return Cost(seconds, usage.ru_maxrss * 1024 / 1e9)


def run(study: str, *settings: str, jobs: int = 2, threads: int = 2) -> tuple[Cost, Results]:
    with tempfile.TemporaryDirectory() as out:
        options = [f"--set={setting}" for setting in settings]
        command = [*COMMAND, "run", str(STUDIES / f"{study}.toml"), "--out", out, *options]
        return measure([*command, f"--jobs={jobs}"], threads=threads), load_results(out)
