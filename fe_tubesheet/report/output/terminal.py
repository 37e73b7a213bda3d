"""Progress and tables in the terminal."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from rich import box
from rich.console import Console
from rich.progress import (
    BarColumn,
    Progress,
    ProgressColumn,
    SpinnerColumn,
    Task,
    TextColumn,
    TimeElapsedColumn,
)
from rich.table import Column
from rich.table import Table as Grid

from ...study.running.results import Results
from ...study.study import Study
from ..contents import blocks, summary
from ..report_parts import ReportTable, Summary, number

MOST_ROWS = 60
# The time left is shown once a run has gone this far.
LEAST_SECONDS = 3.0
LEAST_SHARE = 0.03
LONGEST_SILENCE = 20.0  # seconds, in a log


def _console(**options: Any) -> Console:
    return Console(markup=False, emoji=False, highlight=False, **options)


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def time_left(seconds: float) -> str:
    """Returns a rounded forecast, such as "about 2 min left"."""
    if seconds < 55:
        return f"about {5 * max(round(seconds / 5), 1)} s left"
    if seconds < 100 * 60:
        return f"about {round(seconds / 60)} min left"
    return f"about {seconds / 3600:.1f} h left"


class Pace:
    """A forecast of how much of a run is done and when it will end, from its log records."""

    def __init__(self) -> None:
        self._start = self._finish = 0.0
        self._points, self._points_done = 0, 0
        self.share: float | None = None

    def note(self, record: logging.LogRecord) -> None:
        if hasattr(record, "total"):  # of a sweep's points
            self._points = record.total
            self._points_done = getattr(record, "done", 0)
            if not self._points_done:
                self._start = record.created
            self._reach(self._points_done / (self._points or 1), record.created)
        elif hasattr(record, "starts_plan") and self._points <= 1:
            self._start, self.share = record.created, None
        elif hasattr(record, "share_done"):
            done, points = (self._points_done, self._points) if self._points > 1 else (0, 1)
            self._reach((done + record.share_done) / points, record.created)

    def _reach(self, share: float, now: float) -> None:
        self.share = share if 0 < share < 1 else None
        if self.share:
            self._finish = self._start + (now - self._start) / share

    def text(self, now: float) -> str:
        """Returns the share that is done and the time left.

        The text is empty early in a run, and has no time once the forecast is overdue.
        """
        if self.share is None or self.share < LEAST_SHARE or now - self._start < LEAST_SECONDS:
            return ""
        left = f", {time_left(self._finish - now)}" if self._finish > now else ""
        return f"{self.share:.0%} done{left}"


class _PaceColumn(ProgressColumn):
    def __init__(self, pace: Pace) -> None:
        super().__init__(Column(no_wrap=True))
        self._pace = pace

    def render(self, task: Task) -> str:
        return self._pace.text(time.time())


class _Steps(logging.Handler):
    """A live bar in a terminal. A log gets a line for each main step, and more if one is long."""

    def __init__(self, bar: Progress, pace: Pace) -> None:
        super().__init__(logging.DEBUG)
        self._bar = bar
        self._task = bar.add_task("", total=None)
        self._step = ""
        self._pace, self._printed = pace, time.time()

    def emit(self, record: logging.LogRecord) -> None:
        self._pace.note(record)
        if self._pace.share is not None:
            self._bar.update(self._task, total=1, completed=self._pace.share)
        if hasattr(record, "share_done") or hasattr(record, "starts_plan"):
            return
        text = _printable(record.getMessage())
        is_main = record.levelno >= logging.INFO
        if getattr(record, "total", 0) == 1:  # a study that is no sweep has no points to count
            self._step = ""
            return
        if is_main:
            self._step = text
        elif self._step:
            text = f"{self._step}: {text}"
        self._bar.update(self._task, description=text)
        is_due = is_main or record.created - self._printed > LONGEST_SILENCE
        # The bar has room for only the start of a warning.
        if record.levelno >= logging.WARNING or (is_due and not self._bar.console.is_terminal):
            pace = self._pace.text(record.created)
            self._printed = record.created
            self._bar.console.print(f"{text} ({pace})" if pace else text, soft_wrap=True)


@contextmanager
def progress() -> Iterator[None]:
    """Shows the package's log on standard error, as a progress bar or as lines of text."""
    console = _console(stderr=True)
    text = TextColumn(
        "{task.description}", markup=False, table_column=Column(no_wrap=True, ratio=1)
    )
    pace = Pace()
    columns = SpinnerColumn(), BarColumn(20), TimeElapsedColumn(), _PaceColumn(pace), text
    logger = logging.getLogger("fe_tubesheet")
    with Progress(
        *columns, console=console, transient=True, expand=True, disable=not console.is_terminal
    ) as bar:
        handler, level = _Steps(bar, pace), logger.level
        logger.addHandler(handler)
        logger.setLevel(logging.DEBUG)
        try:
            yield
        finally:
            logger.removeHandler(handler)
            logger.setLevel(level)


def show_table(table: ReportTable, notes: bool = True) -> None:
    grid = Grid(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for position, heading in enumerate(table.header):
        grid.add_column(
            _printable(heading), justify="left" if position < table.text_columns else "right"
        )
    for row in table.rows[:MOST_ROWS]:
        grid.add_row(*map(_printable, row))
    console = _console()
    console.print(f"\n{_printable(table.title)}", style="bold")
    # A number that is cut short to fit would be misread, so a wide table runs past the edge.
    _console(width=1000).print(grid)
    if len(table.rows) > MOST_ROWS:
        console.print(f"and {len(table.rows) - MOST_ROWS:,} more rows in the report")
    if notes and (note := f"{table.note} {table.source}".strip()):
        console.print(_printable(note), style="dim")


def show_summary(found: Summary) -> None:
    console = _console(soft_wrap=True)
    style = {True: "bold green", False: "bold red", None: "bold"}[found.passed]
    console.print(
        f"\n{_printable(found.headline)}", style="bold yellow" if found.incomplete else style
    )
    for line in found.lines:
        console.print(_printable(line))


def show(results: Results) -> None:
    """Prints the main tables, the summary, and where the report and the fields are."""
    console = _console(soft_wrap=True)
    console.print(_printable(results.study["title"]), style="bold")
    for block in blocks(results):
        if isinstance(block, ReportTable) and block.main:
            show_table(block)
    show_summary(summary(results))
    console.print(f"\nReport: {results.folder / 'report.html'}")
    if results.fields:
        console.print(f"Fields: fe-tubesheet view {results.folder}")


def show_check(study: Study) -> None:
    """Prints a study's size, its forecast of memory and its holes, without solving it."""
    from ..figures.layout import as_text  # it loads the whole tubesheet study

    facts = study.check()
    count = len(study.points)
    print(f"{study.name} is a valid {study.points[0].inputs.kind} study.")
    if count > 1:
        print(f"points: {count:,}")
    for name in dict.fromkeys(name for point in facts for name in point):
        values = sorted({point[name] for point in facts if name in point})
        if name == "memory":
            text = f"about {values[-1] / 1e9:.1f} GB"
        elif isinstance(values[0], str):
            text = "; ".join(values)
        else:
            text = " to ".join(dict.fromkeys(map(number, (values[0], values[-1]))))
        is_forecast = name.partition(",")[0] == "unknowns"
        print(f"{name}: about {text}" if is_forecast else f"{name}: {text}")
    if (holes := getattr(study.points[0].inputs, "holes", None)) is not None:
        print("", *as_text(holes), sep="\n")
