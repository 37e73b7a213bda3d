import base64
import logging
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
from samples import ROOT, STUDIES

from fe_tubesheet import AnalysisError, load_results, load_study, run
from fe_tubesheet.study.kinds.cell import CellStudy
from fe_tubesheet.study.running import runner, workers
from fe_tubesheet.validation.checks import reference_table, row

SWEEP = {
    "sweep": {"pattern.ligament_efficiency": [0.2, 0.3, 0.4, 0.5]},
    "analysis.states": ["plane_stress"],
    "mesh.refinement": 0.5,
}
STUDY = STUDIES / "ligament_sweep.toml"
NGSOLVE = [
    row(reference_table("cell_in_plane"), layout="triangular", ligament_efficiency=efficiency)[
        "plane_stress_e_ratio"
    ]
    for efficiency in (0.2, 0.3, 0.4, 0.5)
]


class Deadly(CellStudy):
    def solve(self):
        if self.pattern.efficiency == 0.3:
            os._exit(9)
        return super().solve()


def deadly_study():
    study = load_study(STUDY, SWEEP)
    for point in study.points:
        object.__setattr__(point.inputs, "__class__", Deadly)
    return study


@pytest.fixture
def solved(monkeypatch):
    """The efficiencies that this process solves. It fails at those in `solved.faults`."""
    solve = CellStudy.solve

    class Log(list):
        faults = None

    def watched(self):
        log.append(self.pattern.efficiency)
        if fault := (log.faults or {}).get(self.pattern.efficiency):
            raise fault
        return solve(self)

    log = Log()
    monkeypatch.setattr(CellStudy, "solve", watched)
    return log


def moduli(results):
    return [each["e_ratio"] for each in results.rows]


def test_a_rerun_after_an_interrupt_solves_only_what_is_missing(solved, tmp_path):
    solved.faults = {0.4: KeyboardInterrupt()}
    with pytest.raises(KeyboardInterrupt):
        run(STUDY, tmp_path, settings=SWEEP, jobs=1)
    solved.faults = None
    assert moduli(run(STUDY, tmp_path, settings=SWEEP, jobs=1)) == pytest.approx(NGSOLVE, rel=5e-3)
    assert solved == [0.2, 0.3, 0.4, 0.4, 0.5]


def test_a_changed_input_or_a_damaged_point_is_solved_anew(solved, tmp_path):
    solved.faults = {0.5: AnalysisError("no")}
    changed = SWEEP | {"material.poissons_ratio": 0.25}
    for settings in (SWEEP, changed):
        run(STUDY, tmp_path, settings=settings, jobs=1)
    assert len(solved) == 8
    for path in tmp_path.glob(".points/*/*shear.vtu"):
        path.write_text("cut short")
    run(STUDY, tmp_path, settings=changed, jobs=1)
    assert len(solved) == 12


def test_a_failed_point_is_reported_and_costs_only_itself(solved, command):
    solved.faults = {0.3: ZeroDivisionError("by a bug")}
    status, out, err = command(
        "run",
        STUDY,
        "--jobs=1",
        "--out=out",
        "--set=sweep={'pattern.ligament_efficiency'=[0.2,0.3]}",
    )
    assert (status, "Incomplete" in out, "ZeroDivisionError: by a bug" in err) == (1, True, True)
    results = load_results("out")
    assert {row["ligament_efficiency"] for row in results.rows} == {0.2}
    assert results.failures[0]["pattern.ligament_efficiency"] == 0.3


def test_a_worker_that_dies_costs_only_its_point():
    results = run(deadly_study(), jobs=2)
    assert moduli(results) == pytest.approx([NGSOLVE[0], *NGSOLVE[2:]], rel=5e-3)
    assert "worker process died" in results.failures[0]["cause"]


class Counting(CellStudy):
    def solve(self):
        outcome = super().solve()
        outcome.rows[0]["threads"] = {name: os.environ[name] for name in workers.THREAD_VARIABLES}
        return outcome


def test_workers_share_the_cores(monkeypatch):
    monkeypatch.setattr(workers, "cores", lambda: 6)
    study = load_study(STUDY, SWEEP)
    for point in study.points:
        object.__setattr__(point.inputs, "__class__", Counting)
    assert {n for row in run(study, jobs=2).rows for n in row["threads"].values()} == {"3"}


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_sweep_leaves_no_worker_and_goes_on_later(command, stop):
    arguments = [
        "run",
        STUDY,
        "--jobs=2",
        "--out=out",
        "--set=pattern.layout=square",
        "--set=analysis.error_estimate=false",
    ]
    with subprocess.Popen(
        [sys.executable, "-m", "fe_tubesheet", *arguments], stderr=subprocess.PIPE, text=True
    ) as process:
        while "point 2 of" not in (line := process.stderr.readline()):
            assert line
        children = psutil.Process(process.pid).children()
        process.send_signal(stop)
        assert "Traceback" not in process.stderr.read()
    time.sleep(0.5)
    assert not [
        child for child in children if child.is_running() and child.status() != psutil.STATUS_ZOMBIE
    ]
    assert not Path("out/results.json").exists()
    status, _, err = command(*arguments)
    assert (
        status,
        "points are saved from an earlier run" in err,
        len(load_results("out").rows),
    ) == (0, True, 24)


def test_a_cluster_gives_the_same_rows_and_survives_a_death(tmp_path):
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": logging.CRITICAL}
    with LocalCluster(
        n_workers=2, threads_per_worker=1, scheduler_kwargs={"allowed_failures": 0}, **options
    ) as cluster:
        results = run(deadly_study(), tmp_path, scheduler=cluster.scheduler_address)
    assert moduli(results) == pytest.approx([NGSOLVE[0], *NGSOLVE[2:]], rel=5e-3)
    assert "died" in results.failures[0]["cause"]
    assert all((tmp_path / field["file"]).stat().st_size for field in results.fields)


def test_help_loads_no_library():
    script = (
        "import sys; from fe_tubesheet.cli import main; main([]); "
        "assert not {'numpy', 'pydantic', 'rich'} & set(sys.modules)"
    )
    assert (
        subprocess.run([sys.executable, "-c", script], capture_output=True, check=False).returncode
        == 0
    )


@pytest.mark.parametrize(("start", "here"), [(1e9, 4), (0.0, 1)])
def test_tiny_points_go_to_new_workers_only_if_that_saves_time(solved, monkeypatch, start, here):
    handed_over = []

    def in_processes(tasks, jobs):
        handed_over.extend(tasks)
        yield from workers.in_this_process(tasks)

    monkeypatch.setattr(runner, "cores", lambda: 2)
    monkeypatch.setattr(workers, "can_fork", lambda: False)
    monkeypatch.setattr(workers, "in_processes", in_processes)
    monkeypatch.setattr(workers, "WORKER_START", start)
    assert moduli(run(STUDY, settings=SWEEP)) == pytest.approx(NGSOLVE, rel=5e-3)
    assert (solved, len(handed_over)) == ([0.2, 0.3, 0.4, 0.5], 4 - here)


FORKED = """
import sys, test_sweeps
from fe_tubesheet import run
from fe_tubesheet.report import painter

painter.cores = lambda: 2
run(test_sweeps.deadly_study(), "out", jobs=2)
assert not {"gmsh", "matplotlib"} & set(sys.modules), "this process solved or drew"
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")
def test_a_new_process_forks_its_workers_and_painters_and_survives_a_death(tmp_path):
    paths = os.pathsep.join(map(str, (ROOT, ROOT / "tests", ROOT / "tests" / "study")))
    environment = os.environ | {"PYTHONPATH": paths}
    subprocess.run([sys.executable, "-c", FORKED], cwd=tmp_path, env=environment, check=True)
    results = load_results(tmp_path / "out")
    assert moduli(results) == pytest.approx([NGSOLVE[0], *NGSOLVE[2:]], rel=5e-3)
    assert "worker process died" in results.failures[0]["cause"]
    drawn = base64.b64encode((tmp_path / "out/constants.png").read_bytes()).decode()
    assert drawn in (tmp_path / "out/report.html").read_text(encoding="utf-8")
