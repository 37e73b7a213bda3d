import csv
import json
import subprocess
import sys
from pathlib import Path

import meshio
import pytest
from samples import QUICK_RUN, ROOT, SMALL_RUN, STUDIES, study

import fe_tubesheet
from fe_tubesheet import AnalysisError, InputError, ResultWarning, load_results, run
from fe_tubesheet.study.kinds.tubesheet import TubesheetStudy
from fe_tubesheet.study.running import folder


def files(path):
    return {file: file.read_bytes() for file in Path(path).rglob("*") if file.is_file()}


def read_csv(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_a_run_writes_the_whole_folder(command):
    status, out, _ = command("run", *SMALL_RUN)
    assert status == 0
    assert all(text in out for text in ("Isotropic plate", "Anisotropic plate", "governs"))
    saved = json.loads(Path("results/pfbr/results.json").read_text())
    assert (saved["format_version"], saved["study"]["plate"]["thickness"]) == (2, 60)
    assert "gmsh" in saved["versions"]
    table = read_csv("results/pfbr/results.csv")
    assert [float(row["pm_pb"]) for row in table] == [row["pm_pb"] for row in saved["rows"]]
    assert len(table) == 6
    assert {"load_case", "model", "x", "y", "pm", "pm_pb"} <= saved["ligaments"][0].keys()
    assert len(read_csv("results/pfbr/ligaments.csv")) == len(saved["ligaments"])
    field = meshio.read(Path("results/pfbr", saved["fields"][-1]["file"]))
    assert field.point_data["displacement"][:, 2].max() > saved["rows"][-1]["deflection"] > 0
    figures = {path.stem for path in Path("results/pfbr").glob("*.png")}
    assert figures >= {"layout", "section", "mesh", "governing", "radius_1_2", "ligaments_1_2"}
    assert Path("results/pfbr/report.html").read_text().count("data:image/png") == len(figures)


def test_a_cell_sweep_has_its_swept_columns_on_any_number_of_jobs(command):
    sweep = "--set=sweep.pattern.ligament_efficiency=[0.2, 0.5]"
    for jobs in (1, 2):
        arguments = STUDIES / "ligament_sweep.toml", sweep, "--out", jobs, "--jobs", jobs
        assert command("run", *arguments)[0] == 0
    one, two = load_results("1").rows, load_results("2").rows
    assert [row["pattern.ligament_efficiency"] for row in one] == [0.2, 0.2, 0.5, 0.5] * 2
    assert [row["e_ratio"] for row in two] == pytest.approx([row["e_ratio"] for row in one])
    assert one[-1]["e_ratio"] == pytest.approx(0.63, abs=3e-4)  # Slot, Table B.2


def test_warnings_reach_the_terminal_the_results_and_the_report(command):
    _, _, err = command("run", *QUICK_RUN, "--set=pattern.layout=square", "--out=out")
    for text in (err, Path("out/report.html").read_text(), str(load_results("out").warnings)):
        assert "not meant for a square pattern" in text


def test_an_impossible_isotropic_plate_is_left_out_or_refused():
    thin = study(pattern={"hole_diameter": 27}, analysis={"models": ["esp_isotropic"]})
    with pytest.raises(InputError, match="Use esp_anisotropic"):
        run(thin)
    with pytest.warns(ResultWarning, match="left out"):
        both = run(thin, settings={"analysis.models": ["esp_isotropic", "esp_anisotropic"]})
    assert [row["model"] for row in both.rows] == ["esp_anisotropic"]


def test_users_text_stays_text(command, tmp_path):
    names = "--set=load_case.1.name='=1+1'", r"--set=load_case.2.name='../../$\x$ [/b]<i>'"
    status, out, _ = command("run", *QUICK_RUN, "--set=title=<script>", *names, "--out=a/b/out")
    page = Path("a/b/out/report.html").read_text()
    assert (status, "[/b]<i>" in out, "<i>" in page) == (0, True, False)
    assert "<h1>&lt;script&gt;</h1>" in page
    assert read_csv("a/b/out/results.csv")[0]["load_case"] == "'=1+1"
    assert files(tmp_path).keys() == files(tmp_path / "a/b/out").keys()


@pytest.mark.parametrize(
    ("fault", "status"), [(AnalysisError("no"), 1), (KeyboardInterrupt(), 130)]
)
def test_a_failed_run_leaves_earlier_results_whole(command, monkeypatch, fault, status):
    def fail(_):
        raise fault

    command("run", *QUICK_RUN, "--out=out")
    before = files("out")
    monkeypatch.setattr(TubesheetStudy, "solve", fail)
    assert command("run", *QUICK_RUN, "--out=out", "--set=plate.thickness=70")[0] == status
    assert files("out") == before


@pytest.mark.parametrize(("moves", "thickness"), [(0, 60), (3, 70)])
def test_a_kill_in_mid_write_leaves_whole_results(command, moves, thickness):
    command("run", *QUICK_RUN, "--out=out")
    script = f"""
import itertools, os, sys
from fe_tubesheet.cli import main
count = itertools.count()
def die(event, arguments):
    parts = str(arguments[1]).split(os.sep) if event == "os.rename" else []
    if "out" in parts and ".points" not in parts and next(count) == {moves}:
        os._exit(9)
sys.addaudithook(die)
main(sys.argv[1:])
"""
    arguments = ["run", *QUICK_RUN, "--out=out", "--set=plate.thickness=70"]
    assert subprocess.run([sys.executable, "-c", script, *arguments], check=False).returncode == 9
    results = load_results("out")
    assert results.study["plate"]["thickness"] == thickness
    assert float(read_csv("out/results.csv")[0]["pm"]) == results.rows[0]["pm"]
    assert meshio.read(Path("out", results.fields[0]["file"])).points[:, 2].max() == thickness + 100


def test_a_rerun_removes_its_own_files_and_keeps_the_users(tmp_path):
    (tmp_path / "report.html").write_text("mine")
    with pytest.warns(ResultWarning, match="kept as"), folder.staged(tmp_path) as stage:
        (stage / "report.html").write_text("first")
        (stage / "old.csv").write_text("first")
    with folder.staged(tmp_path) as stage:
        (stage / "report.html").write_text("second")
    left = {path.name: path.read_text() for path in tmp_path.glob("[!.]*")}
    assert left == {"report.html": "second", "report.kept-1.html": "mine"}


def test_new_lists_writes_and_never_overwrites(command):
    assert "PFBR steam generator" in command("new")[1]
    assert command("new", "pfbr")[0] == 0
    assert Path("pfbr.toml").read_bytes() == (STUDIES / "pfbr.toml").read_bytes()
    assert command("new", "pfbr")[0] == 2
    assert 'Did you mean "pfbr"' in command("new", "pbfr")[2]


def test_a_missing_system_library_gets_the_install_line(command, monkeypatch, tmp_path):
    (tmp_path / "gmsh.py").write_text("raise OSError('libGLU.so.1: cannot open shared object')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "gmsh", raising=False)
    status, _, err = command("run", *SMALL_RUN, '--set=analysis.models=["solid_3d"]')
    assert (status, "apt-get install libglu1-mesa" in err) == (1, True)


def test_every_public_name_is_there():
    assert all(callable(getattr(fe_tubesheet, name)) for name in fe_tubesheet.__all__)


@pytest.mark.parametrize(
    "saved", sorted((ROOT / "tests" / "released").glob("format_*")), ids=lambda path: path.name
)
def test_a_released_folder_opens_whole_and_its_study_still_runs(saved, command):
    written, results = json.loads((saved / "results.json").read_text()), load_results(saved)
    assert results.rows == written["rows"]
    assert results.lists == {name: written[name] for name in written["lists"]}
    assert command("view", saved, "--screenshot", "view.png")[0] == 0
    again = run(results.study)
    for name, records in ({"rows": results.rows} | results.lists).items():
        assert records[0].keys() <= ({"rows": again.rows} | again.lists)[name][0].keys()
    assert again.rows[0]["deflection"] == pytest.approx(results.rows[0]["deflection"], rel=0.02)
