"""A user's name is printed as it was typed, and tells its load case from the others."""

import html
import re
from pathlib import Path

import pytest

from fe_tubesheet import load_results, run
from fe_tubesheet.report.labels import key_label
from fe_tubesheet.report.report_parts import Units

STRESS = Path(__file__).parent / "stress"
US = {"kind": "tubesheet", "report_units": "us"}


@pytest.mark.parametrize(
    ("saved", "shown"),
    [
        ("tube at x = -25.4, y = 1.27e+04 mm", "tube at x = -1, y = 500 in"),
        ("hole at x = 0, y = 50.8 mm", "hole at x = 0, y = 2 in"),
        ("hole at tube-side face, r = 254 mm", "hole at tube-side face, r = 10 in"),
        ("perforated zone at r = 12.7 mm", "perforated zone at r = 0.5 in"),
        ("r = 127 mm", "r = 5 in"),
        ("cut at 150 mm", "cut at 150 mm"),
        ("cut at r = 150 mm", "cut at r = 150 mm"),
    ],
)
def test_only_the_coordinates_of_our_own_places_are_converted(saved, shown):
    assert Units(US).place(saved) == shown
    assert Units(US | {"report_units": "si"}).place(saved) == saved


def test_a_swept_lines_name_is_kept_though_it_reads_like_a_place():
    study = US | {"sweep": {"analysis.lines.1.name": ["r = 127 mm"]}}
    assert Units(study).place("r = 127 mm") == "r = 127 mm"


def test_a_swept_key_keeps_its_load_cases_name():
    assert "Hot_Start, " in key_label("load_case.Hot_Start.tube_side_pressure")


@pytest.mark.slow
def test_a_us_report_keeps_every_name(command):
    status, out, _ = command("run", STRESS / "us_names.toml", "--out=out")
    page = html.unescape(Path("out/report.html").read_text(encoding="utf-8"))
    assert status == 0
    for start in ("cut at 150", "r = 208", "x = 50", "s = 12", "t = 40", "a = 3", "Title x = 25"):
        assert set(re.findall(rf"{start} (mm|in)\b", page + out)) == {"mm"}, start
    assert "tube at x = 0, y = 0 in" in out
    assert "tube at x = 0, y = 0 mm" in {check["place"] for check in load_results("out").checks}


@pytest.mark.parametrize(
    ("first", "second", "files"),
    [
        ("Пуск", "水压试验", ["case1_pusk", "case2_shuiyashiyan"]),
        ("Hot", "hot", ["case1_hot", "case2_hot"]),
        ("start up", "test", ["start_up", "test"]),
    ],
)
def test_a_fields_file_tells_its_load_case(first, second, files):
    settings = {"load_case.1.name": first, "load_case.2.name": second}
    settings |= {"analysis.models": ["esp_anisotropic"], "analysis.error_estimate": False}
    results = run(STRESS / "names.toml", settings=settings)
    assert {field["load_case"]: field["file"] for field in results.fields} == {
        name: f"fields/001-{word}-esp_anisotropic.vtu"
        for name, word in zip((first, second), files, strict=True)
    }


@pytest.mark.slow
def test_a_decks_steps_tell_their_load_cases(command):
    assert command("export", STRESS / "names.toml", "--out=deck.inp")[0] == 0
    headings = re.findall(r"(.*)\n\*STEP", Path("deck.inp").read_text(encoding="ascii"))
    assert headings == ["** load case 1: Pusk", "** load case 2: ShuiYaShiYan"]
