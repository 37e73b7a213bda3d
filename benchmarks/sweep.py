"""A sweep of 3D models on two workers, beside one worker with one thread; and the start-up."""

import sys

from measure import COMMAND, SOLID, measure, run

SWEEP = "sweep={'plate.thickness'=[120, 130, 140, 150, 160, 170, 180, 190]}"

(one, first), (two, second) = (run("pfbr", *SOLID, SWEEP, jobs=jobs, threads=1) for jobs in (1, 2))
apart = max(abs(a["pm_pb"] / b["pm_pb"] - 1) for a, b in zip(first.rows, second.rows, strict=True))
print(
    f"one worker {one.seconds:.1f} s, two {two.seconds:.1f} s: "
    f"{one.seconds / two.seconds:.2f} times faster"
)
print(f"the results differ by {apart:.0e}")

bare, helped = (
    min(measure(command).seconds for _ in range(10))
    for command in ([sys.executable, "-c", "pass"], [*COMMAND, "--help"])
)
print(f"--help takes {helped / bare:.1f} times a bare interpreter")
