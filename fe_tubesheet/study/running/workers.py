"""The solving of points in this process, in worker processes or on a Dask cluster.

Each way yields a point's folder and its error, or None, as the point ends. A point that fails does
not stop the others.
"""

import gc
import logging
import math
import multiprocessing
import os
import signal
import sys
import tempfile
import threading
import time
import warnings
from collections.abc import Generator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import AbstractContextManager
from dataclasses import replace
from pathlib import Path
from typing import Any

import psutil
from threadpoolctl import threadpool_limits

from ...errors import AnalysisError, InputError
from ...machine import cores
from ..study import Point, Study
from .point import RECORDS, solve_point, source_digest

THREAD_VARIABLES = ("OMP_NUM_THREADS", "MKL_NUM_THREADS", "OPENBLAS_NUM_THREADS")
WORKER_START = 2.0  # seconds to start a worker that must import the libraries again
CLUSTER_POLL = 0.5  # seconds between counts of a cluster's workers
Tasks = Mapping[Path, Point]  # the points, by the folder that each is saved in
Finished = Generator[tuple[Path, BaseException | None], None, None]
_ONE_AT_A_TIME = threading.Lock()  # gmsh and the warning filters are global

log = logging.getLogger(__name__)


def can_fork() -> bool:
    """Whether it is safe to fork workers, which then start at once with the libraries loaded.

    Only Linux's system libraries survive a fork, and gmsh's threads do not once they have run. No
    other thread of the caller's may be running, or the child could wait for a lock that it holds.
    """
    busy = [thread for thread in threading.enumerate() if not thread.daemon]
    is_alone = busy == [threading.current_thread()]
    may_have_children = not multiprocessing.current_process().daemon
    return sys.platform == "linux" and "gmsh" not in sys.modules and is_alone and may_have_children


def forking() -> AbstractContextManager[None]:
    """Returns a context that silences Python's warning about forking while threads run.

    The package's threads only draw progress and wait for workers, and the child uses nothing that
    they lock.
    """
    return warnings.catch_warnings(action="ignore", category=DeprecationWarning)


def in_this_process(tasks: Tasks) -> Finished:
    """Solves the points one after another, in this process."""
    for target, point in tasks.items():
        try:
            solve_point(point, target)
        except Exception as error:
            yield target, error
        else:
            yield target, None


def _start_worker(parent: int, threads: dict[str, str]) -> None:
    """Sets up a worker, which leaves Ctrl-C to its parent and exits if the parent is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # A forked worker has its parent's environment, libraries and terminal.
    os.environ.update(threads)
    threadpool_limits(int(threads["OPENBLAS_NUM_THREADS"]))
    gc.freeze()  # or else loky's garbage collection scans every library's objects
    logging.disable(logging.INFO)
    sys.stdout, sys.stderr = sys.__stdout__, sys.__stderr__

    def watch() -> None:
        while os.getppid() == parent and psutil.pid_exists(parent):
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def in_processes(tasks: Tasks, jobs: int) -> Finished:
    """Solves the points in `jobs` worker processes.

    Each worker is a pool of its own, because a pool that loses a worker fails all of its tasks.
    """
    from loky import BrokenProcessPool, ProcessPoolExecutor

    threads = dict.fromkeys(THREAD_VARIABLES, str(max(cores() // jobs, 1)))
    context = multiprocessing.get_context("fork") if can_fork() else None
    waiting = list(tasks)[::-1]
    idle: list[Any] = []
    running: dict[Future[None], tuple[Path, Any]] = {}
    try:
        while waiting or running:
            while waiting and len(running) < jobs:
                pool = (
                    idle.pop()
                    if idle
                    else ProcessPoolExecutor(
                        1,
                        context=context,
                        initializer=_start_worker,
                        initargs=(os.getpid(), threads),
                        env=threads,
                    )
                )
                target = waiting.pop()
                try:
                    with forking():
                        running[pool.submit(solve_point, tasks[target], target)] = target, pool
                except BrokenProcessPool:  # it died while idle
                    waiting.append(target)
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                (target, pool), error = running.pop(future), future.exception()
                if isinstance(error, BrokenProcessPool):
                    pool.shutdown(kill_workers=True)
                    error = AnalysisError(
                        "Its worker process died, as one does when memory runs out. "
                        "With --jobs 1, it has all the memory to itself."
                    )
                else:
                    idle.append(pool)
                yield target, error
    finally:
        for pool in (*idle, *(pool for _, pool in running.values())):
            pool.shutdown(kill_workers=True)


def where_quickest(tasks: Tasks, jobs: int) -> Finished:
    """Solves quick points in this process, until starting workers would save time on the rest."""
    started, waiting = time.perf_counter(), dict(tasks)
    for done, (target, error) in enumerate(in_this_process(tasks), 1):
        yield target, error
        del waiting[target]
        per_point = (time.perf_counter() - started) / done
        if per_point * (len(waiting) - math.ceil(len(waiting) / jobs)) > WORKER_START:
            yield from in_processes(waiting, jobs)
            return


def _solve_remotely(point: Point, digest: str) -> dict[str, bytes]:
    """Solves a point, and returns its files by name, since a cluster may have no shared disk."""
    if digest != source_digest():
        raise AnalysisError("The cluster's worker has another version of fe-tubesheet.")
    with _ONE_AT_A_TIME, tempfile.TemporaryDirectory() as scratch:
        Study("On the cluster's worker", (replace(point, swept={}),)).check()
        solve_point(point, Path(scratch, "point"))
        return {path.name: path.read_bytes() for path in Path(scratch, "point").iterdir()}


def _wait_for_workers(client: Any, address: str) -> int:
    """Returns the number of the scheduler's workers. If it has none, logs that and waits."""
    if count := len(client.nthreads()):
        return count
    log.warning(
        "The Dask scheduler at %s has no workers. Waiting for one to join; Ctrl-C stops the run.",
        address,
    )
    while not (count := len(client.nthreads())):
        time.sleep(CLUSTER_POLL)
    log.info("a worker has joined")
    return count


def _any_point_ends(finished: Any) -> bool:
    """Whether a point ends before it is time to count the workers again."""
    deadline = time.monotonic() + CLUSTER_POLL
    while not finished.has_ready() and time.monotonic() < deadline:
        time.sleep(0.01)
    return finished.has_ready()


def on_cluster(tasks: Tasks, address: str) -> Finished:
    """Solves the points on the Dask cluster whose scheduler is at `address`."""
    try:
        from distributed import Client, KilledWorker, as_completed
    except ImportError:
        raise InputError(
            '--scheduler needs Dask. Install this package with its extra "cluster".'
        ) from None
    try:
        client = Client(address, timeout=15, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address}: {error}.") from None
    with client:
        waiting = list(tasks)[::-1]
        finished = as_completed(loop=client.loop)
        running: dict[Any, Path] = {}
        while waiting or running:
            # One point a worker, so that a worker's death is blamed on the point that caused it.
            workers = (
                len(client.nthreads())
                if finished.has_ready()
                else _wait_for_workers(client, address)
            )
            while waiting and len(running) < workers:
                target = waiting.pop()
                future = client.submit(_solve_remotely, tasks[target], source_digest(), pure=False)
                running[future] = target
                finished.add(future)
            if not _any_point_ends(finished):
                continue  # workers may have joined or left
            future = next(finished)
            target = running.pop(future)
            try:
                files = future.result()
            except KilledWorker:
                yield (
                    target,
                    AnalysisError(
                        "The workers that tried it died, as they do when memory runs out."
                    ),
                )
            except Exception as failure:
                yield target, failure
            else:
                target.mkdir(parents=True, exist_ok=True)
                # The records are written last, since they mark the point as complete.
                for name in sorted(files, key=lambda name: name == RECORDS):
                    (target / Path(name).name).write_bytes(files[name])
                yield target, None
