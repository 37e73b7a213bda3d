"""Draws the report's figures in other processes, which load matplotlib while this one solves.

That only saves time. A figure that they leave undrawn is drawn by the page itself, which then
meets the error that stopped them.

It is kept because loading matplotlib and drawing take about a fifth of the processor time of a
short run: 1.1 of 5.2 s for studies/u_tube.toml, and 2.0 of 11.4 s for studies/pfbr.toml.
"""

import multiprocessing
import os
import signal
import sys
from contextlib import redirect_stderr, suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Any

import psutil

from ..machine import cores
from ..study.running.results import Results
from ..study.running.workers import can_fork, forking
from .contents import blocks
from .figures.pictures import as_png, save
from .report_parts import Plot

MOST_PAINTERS = 4


def _save_in_turn(plots: list[Plot], folder: Path, taken: Any) -> None:
    """Saves plots until none is left. `taken` counts those that any process has begun."""
    while True:
        with taken.get_lock():
            number, taken.value = taken.value, taken.value + 1
        if number >= len(plots):
            return
        save(plots[number], folder)


def _bare_axes(figure: Any) -> None:
    figure.subplots()


def _paint(orders: Connection, parents_end: Connection, count: int) -> None:
    parents_end.close()  # so that the parent's death ends the wait for its results
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with open(os.devnull, "w") as nowhere, redirect_stderr(nowhere), suppress(Exception):
        as_png(Plot("", "", _bare_axes, (3, 2), ruled=True))  # loads the fonts
        context = multiprocessing.get_context("fork")
        taken, results = context.Value("i", 0), orders.recv()
        plots = [block for block in blocks(results) if isinstance(block, Plot)]
        plots.sort(key=lambda plot: plot.ruled)  # the slow ones first, so that all end together
        work = plots, results.folder, taken
        for _ in range(min(count, len(plots)) - 1):
            context.Process(target=_save_in_turn, args=work).start()  # it is joined at the exit
        _save_in_turn(*work)


def _stop(pid: int | None) -> None:
    first = psutil.Process(pid)
    for process in (*first.children(), first):
        with suppress(psutil.NoSuchProcess):
            process.kill()


def _started() -> tuple[BaseProcess, Connection] | None:
    if "matplotlib" in sys.modules or not can_fork() or (count := cores()) < 2:
        return None
    context = multiprocessing.get_context("fork")
    its_end, our_end = context.Pipe(duplex=False)
    process = context.Process(target=_paint, args=(its_end, our_end, min(count, MOST_PAINTERS)))
    with its_end, forking(), suppress(OSError):  # the system may allow no further process
        process.start()
        return process, our_end
    return None


class Painter:
    """The processes that draw one run's figures. It does nothing if none could be forked."""

    def __init__(self) -> None:
        self._started = _started()

    def begin(self, results: Results) -> None:
        if self._started:
            _, orders = self._started
            with suppress(BrokenPipeError):
                orders.send(results)

    def wait(self) -> None:
        """Returns when the figures that it has begun are in the results' folder."""
        if self._started:
            process, _ = self._started
            process.join()

    def close(self) -> None:
        if self._started:
            process, orders = self._started
            orders.close()
            if process.is_alive():
                _stop(process.pid)
            process.join()
