"""No run destroys the work of another, or waits without saying why."""

import logging
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from fe_tubesheet import InputError, load_results, run
from fe_tubesheet.study.kinds.cell import CellStudy

STRESS = Path(__file__).parent / "stress"
SWEEP = STRESS / "saved_points.toml"
KEY = "pattern.ligament_efficiency"
QUICK = {"analysis.states": ["plane_stress"], "analysis.error_estimate": False}
FOUR_POINTS = QUICK | {f"sweep.{KEY}": [0.2, 0.3, 0.4, 0.5]}


@pytest.fixture
def solved(monkeypatch):
    """The efficiencies that are solved. `solved.before` holds an action for each, done once."""
    solve = CellStudy.solve

    class Log(list):
        before = None

    def watched(self):
        log.before.pop(self.pattern.efficiency, lambda: None)()
        log.append(self.pattern.efficiency)
        return solve(self)

    log = Log()
    log.before = {}
    monkeypatch.setattr(CellStudy, "solve", watched)
    monkeypatch.setattr("fe_tubesheet.report.output.page.write_report", lambda *_: None)
    return log


def interrupt():
    raise KeyboardInterrupt


@pytest.mark.parametrize("between", [0.75, 0.3], ids=["another point", "one of the sweep's"])
def test_a_run_leaves_the_saved_points_of_an_interrupted_sweep(solved, tmp_path, between):
    solved.before[0.4] = interrupt
    with pytest.raises(KeyboardInterrupt):
        run(SWEEP, tmp_path, settings=FOUR_POINTS, jobs=1)
    run(SWEEP, tmp_path, settings=QUICK | {KEY: between})
    assert len(list(tmp_path.glob(".points/*"))) == 2
    solved.clear()
    assert len(run(SWEEP, tmp_path, settings=FOUR_POINTS, jobs=1).rows) == 4
    assert solved == [0.4, 0.5]
    assert [path.name for path in tmp_path.glob(".*")] == [".written"]


def test_a_folder_in_use_is_refused_and_the_first_run_ends_well(solved, command):
    out, refusals = Path("results/tiny_step"), []

    def second_runs():
        with pytest.raises(InputError, match="is in use by another run"):
            run(SWEEP, out.absolute(), settings=QUICK | {KEY: 0.75})
        refusals.append(command("run", SWEEP, "--out", out))
        refusals.append(command("size", STRESS / "tiny_step.toml"))

    solved.before[0.4] = second_runs
    assert len(run(SWEEP, out, settings=FOUR_POINTS, jobs=1).rows) == 4
    assert [(status, "is in use" in err) for status, _, err in refusals] == [(2, True)] * 2
    assert solved == [0.2, 0.3, 0.4, 0.5]


HOLDER = """
import sys
from pathlib import Path
from fe_tubesheet.study.running.lock import locked
with locked(Path(sys.argv[1])):
    print("locked", flush=True)
    sys.stdin.read()
"""


def test_a_killed_process_leaves_the_folder_free(solved, tmp_path):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", HOLDER, tmp_path], **pipes) as holder:
        assert holder.stdout.readline() == "locked\n"
        with pytest.raises(InputError, match="is in use"):
            run(SWEEP, tmp_path, settings=QUICK | {KEY: 0.75})
        holder.kill()
    run(SWEEP, tmp_path, settings=QUICK | {KEY: 0.75})
    assert len(load_results(tmp_path).rows) == 1


def test_a_disk_that_has_no_locks_still_takes_results(solved, tmp_path, monkeypatch):
    def refuse(_):
        raise OSError(37, "No locks available")

    monkeypatch.setattr("filelock.FileLock.acquire", refuse)
    assert len(run(SWEEP, tmp_path, settings=QUICK | {KEY: 0.75}).rows) == 1


@pytest.mark.slow
def test_a_scheduler_with_no_workers_says_that_it_waits_and_then_goes_on(caplog):
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": logging.CRITICAL}
    with LocalCluster(n_workers=0, threads_per_worker=1, **options) as cluster:
        first_worker = threading.Timer(60, cluster.scale, [1])  # in case nothing is said

        def on_warning(record):
            if record.levelno == logging.WARNING:
                cluster.scale(1)
            return True

        logger = logging.getLogger("fe_tubesheet.study.running.workers")
        logger.addFilter(on_warning)
        first_worker.start()
        try:
            results = run(SWEEP, settings=FOUR_POINTS, scheduler=cluster.scheduler_address)
        finally:
            first_worker.cancel()
            logger.removeFilter(on_warning)
    assert caplog.text.count("has no workers. Waiting") == 1
    assert len(results.rows) == 4
