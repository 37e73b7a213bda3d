"""Where the command's own process starts and ends."""

import gc
import os

from .cli import main


def start() -> int:
    # The libraries load some 300,000 objects that last as long as the process. Searching them
    # for garbage, again and again and then at the exit, would be a fifth of a small run.
    gc.set_threshold(2000, 10, 1000)
    # After each call, the solvers' idle threads would spin for about 0.1 s on cores that others
    # need. The libraries read these as they load: in milliseconds, and as a power of 2 cycles.
    os.environ.setdefault("KMP_BLOCKTIME", "1")
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "18")
    try:
        return main()
    finally:
        gc.freeze()


if __name__ == "__main__":
    raise SystemExit(start())
