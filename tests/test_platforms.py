"""What differs between users' computers, imitated on this one."""

import csv
import errno
import itertools
import os
import stat
import subprocess
from pathlib import Path

import psutil
import pytest
from samples import QUICK_RUN, ROOT

from fe_tubesheet import InputError, ResultWarning, machine
from fe_tubesheet.study.kinds.tubesheet import TubesheetStudy
from fe_tubesheet.study.running import folder
from fe_tubesheet.study.running.point import code_digest
from fe_tubesheet.study.running.results import write_csv

OLD = {"a.csv": "old", "fields/a.vtu": "old", "gone.csv": "old", "results.json": "old"}
NEW = {"a.csv": "new", "fields/b.vtu": "new", "more.csv": "new", "results.json": "new"}
MOVES = 13  # each old file is tried and moved out; then the new ones and the manifest move in
GB = 10**9


def write(path, texts):
    for name, text in texts.items():
        (path / name).parent.mkdir(parents=True, exist_ok=True)
        (path / name).write_bytes(text.encode())


def save(path, texts):
    with folder.staged(path) as stage:
        write(stage, texts)


def contents(path):
    found = {file.relative_to(path).as_posix(): file for file in path.rglob("*") if file.is_file()}
    return {name: file.read_text() for name, file in found.items() if name != ".written"}


def refuse_moves(monkeypatch, refused, fault=PermissionError):
    """Windows moves no file that another program has open, and moves none onto it."""
    replace = os.replace

    def guarded(source, target):
        if refused(Path(source), Path(target)):
            raise fault(errno.EACCES, "The file is being used by another process", str(source))
        replace(source, target)

    monkeypatch.setattr(os, "replace", guarded)


@pytest.mark.parametrize("held", OLD)
def test_a_file_that_is_held_open_leaves_the_earlier_results_whole(tmp_path, monkeypatch, held):
    save(tmp_path, OLD)
    refuse_moves(monkeypatch, lambda *paths: tmp_path / held in paths)
    with pytest.raises(InputError, match=f"{Path(held).name} in .* Excel"):
        save(tmp_path, NEW)
    assert contents(tmp_path) == OLD


@pytest.mark.parametrize("move", range(MOVES))
def test_whichever_move_fails_all_are_undone(tmp_path, monkeypatch, move):
    save(tmp_path, OLD)
    count = itertools.count()
    refuse_moves(monkeypatch, lambda *_: next(count) == move)
    with pytest.raises(InputError, match="as they were"):
        save(tmp_path, NEW)
    assert contents(tmp_path) == OLD
    save(tmp_path, NEW)
    assert contents(tmp_path) == NEW


@pytest.mark.parametrize("move", range(MOVES))
@pytest.mark.parametrize("held", [False, True])
def test_an_interrupted_move_is_finished_or_undone(tmp_path, monkeypatch, move, held):
    save(tmp_path, OLD)
    count = itertools.count()
    failing = {move + 1} if held else set()

    def refused(*_):
        if (number := next(count)) == move:
            raise KeyboardInterrupt
        return number in failing

    refuse_moves(monkeypatch, refused)
    with pytest.raises(KeyboardInterrupt):
        save(tmp_path, NEW)
    if held:
        with pytest.warns(ResultWarning, match="as they were"):
            folder.finish_interrupted(tmp_path)
    else:
        folder.finish_interrupted(tmp_path)
    assert contents(tmp_path) == (OLD if held else NEW)


def test_after_a_held_file_the_rerun_solves_nothing_and_others_can_read_it(command, monkeypatch):
    save(Path("out"), {"results.csv": "old"})
    with monkeypatch.context() as patch:
        refuse_moves(patch, lambda *paths: Path("out/results.csv") in paths)
        status, _, err = command("run", *QUICK_RUN, "--out=out")
    assert (status, "results.csv in out cannot be replaced" in err) == (2, True)
    assert [path.name for path in Path("out").glob("[!.]*")] == ["results.csv"]
    usual = Path("out").stat().st_mode
    assert {path.stat().st_mode for path in Path("out/.points").iterdir()} == {usual}
    monkeypatch.delattr(TubesheetStudy, "solve")
    assert command("run", *QUICK_RUN, "--out=out")[0] == 0


@pytest.mark.skipif(os.name != "posix", reason="needs a umask")
def test_results_are_written_in_a_folder_with_the_usual_permissions(tmp_path):
    """On Windows, files keep the permissions of the folder that they were made in."""
    before = os.umask(0o002)
    try:
        with folder.staged(tmp_path) as stage:
            assert stat.S_IMODE(stage.stat().st_mode) == 0o775
    finally:
        os.umask(before)


def test_line_endings_do_not_change_the_code_and_an_edit_does(tmp_path):
    for name, text in {"lf": "a\nb\n", "crlf": "a\r\nb\r\n", "edited": "a\nc\n"}.items():
        write(tmp_path / name, {"x.py": text, "part/y.py": text})
    lf, crlf, edited = (code_digest(tmp_path / name) for name in ("lf", "crlf", "edited"))
    assert lf == crlf != edited


def test_a_windows_checkout_keeps_the_scripts_runnable(tmp_path, program):
    names = [".ci/run", "scripts/setup", "fe_tubesheet/system-libraries.txt", "README.md"]
    write(tmp_path, dict.fromkeys(names, "a\nb\n"))
    write(tmp_path, {".gitattributes": (ROOT / ".gitattributes").read_text()})
    git = [program("git"), "-c", "core.autocrlf=true", "-c", "core.safecrlf=false"]
    for words in ("init", "add .", "checkout-index --all --prefix=windows/"):
        subprocess.run([*git, *words.split()], cwd=tmp_path, check=True, capture_output=True)
    turned = [name for name in names if b"\r" in (tmp_path / "windows" / name).read_bytes()]
    assert turned == ["README.md"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig"])
def test_a_csv_with_symbols_is_marked_for_excel_and_keeps_its_columns(tmp_path, encoding):
    path, record = tmp_path / "a.csv", {"load_case": "Δp at 20 °C", "pm": "1.5"}
    write_csv(path, [record])
    assert path.read_bytes().startswith(b"\xef\xbb\xbf")
    lines = path.read_text(encoding=encoding).splitlines()
    assert next(csv.DictReader(lines)).items() >= record.items()
    assert list(csv.reader(lines))[1][:2] == list(record.values())


def test_a_csv_with_no_symbols_has_no_mark(tmp_path):
    write_csv(tmp_path / "a.csv", [{"load_case": "p", "pm": 1.5}])
    assert (tmp_path / "a.csv").read_bytes() == b"load_case,pm\r\np,1.5\r\n"


CGROUPS = {
    "slurm, version 2": (
        "0::/system.slice/slurmstepd.scope/job_7/step_0/task_0",
        {
            "system.slice/slurmstepd.scope/job_7/step_0/task_0/memory.max": "max",
            "system.slice/slurmstepd.scope/job_7/step_0/memory.max": 3 * GB,
            "system.slice/slurmstepd.scope/job_7/memory.max": 2 * GB,
            "system.slice/slurmstepd.scope/job_8/memory.max": GB,
        },
    ),
    "slurm, version 1": (
        "5:cpu,cpuacct:/other\n4:memory:/slurm/job_7/step_0\n0::/",
        {
            "memory/memory.limit_in_bytes": 2**63 - 4096,
            "memory/slurm/job_7/memory.limit_in_bytes": 2 * GB,
            "memory/other/memory.limit_in_bytes": GB,
        },
    ),
    "systemd": ("0::/user.slice/a:b.scope", {"user.slice/a:b.scope/memory.max": 2 * GB}),
    "container": ("4:memory:/docker/abc", {"memory/memory.limit_in_bytes": 2 * GB}),
}


@pytest.mark.skipif(os.name != "posix", reason="a cgroup's name has a colon")
@pytest.mark.parametrize("name", CGROUPS)
def test_a_jobs_own_cgroup_limits_its_memory(tmp_path, monkeypatch, name):
    own, limits = CGROUPS[name]
    monkeypatch.setattr(machine, "OWN_CGROUPS", tmp_path / "own")
    monkeypatch.setattr(machine, "CGROUP_ROOT", tmp_path)
    assert machine.memory() == psutil.virtual_memory().total
    write(tmp_path, {"own": own} | {file: f"{limit}\n" for file, limit in limits.items()})
    machine.require_memory(1.99 * GB, "It", "")
    with pytest.raises(InputError, match=r"2\.0 GB for this job"):
        machine.require_memory(2.01 * GB, "It", "")
