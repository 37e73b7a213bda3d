"""`size` finds the leanest value that meets its limits, whatever the verdict does beyond it."""

import json
import math
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import STUDIES

from fe_tubesheet import run
from fe_tubesheet.study.sizing import trials as trials_module
from fe_tubesheet.study.sizing.search import Search
from fe_tubesheet.study.sizing.trials import Trial, Trials

TWO_PASS = STUDIES / "two_pass.toml"
BY_RULE = ["--set=analysis.models=[en13445]", "--set=drilling={}"]
SMALL = {
    "plate.hole_circle_diameter": 140,
    "plate.outer_diameter": 300,
    "drilling": {},
    "channel": {"inner_diameter": 190, "outer_diameter": 215},
    "shell": {"gasket_diameter": 215, "bolt_circle_diameter": 260, "bolt_load": 1e5}
    | {"gasket_width": 6, "gasket_factor": 2.75, "gasket_seating_stress": 26},
    "mesh.refinement": 0.55,
}


def status(study=TWO_PASS, **given):
    return run(study, settings={"analysis.models": ["en13445"], "drilling": {}} | given).verdict


class Made(Trials):
    """Bending that falls as 1/t², and a thermal stress that rises with t."""

    def _load_or_solve(self, steps):
        thin, thick = self.tables["window"]
        load = max((thin / steps) ** 2, steps / thick)
        return Trial(steps, "meets" if load <= 1 else "fails", load, load=load)


@settings(max_examples=200)
@given(st.integers(3, 400), st.floats(1.05, 6), st.floats(0.3, 4))
def test_a_window_of_passes_is_found_from_either_side(thin, width, start):
    thick, start = thin * width, max(round(start * thin), 1)
    search = Search(Made({"window": (thin, thick)}, "t", 1, Path()), seeks_least=True)
    search.scan(start, 1.3)
    assert search.leanest() == thin
    if relapse := search.first_relapse(thin):
        assert relapse.value == math.floor(thick) + 1
    assert relapse or width > 2.2

    slow = Search(Made({"window": (thin, 3 * thin)}, "t", 1, Path()), seeks_least=True)
    slow.approach(round(thin * (1 + (start / thin - 1) / 20)))
    assert slow.leanest() == thin and len(slow.trials.made) <= 5


@pytest.mark.parametrize(
    ("key", "options", "leaner"),
    [
        ("plate.thickness", [], -1),
        ("plate.thickness", ["--step=1/8 in"], -3.175),
        ("design.tube_side_pressure", ["--step=1 bar"], 0.1),
        ("material.design_stress", [], -1),
    ],
)
def test_the_answer_meets_its_limits_and_one_step_further_does_not(command, key, options, leaner):
    code, out, _ = command("size", TWO_PASS, *BY_RULE, "--vary", key, *options, "--json")
    found = json.loads(out)
    assert (code, found["key"], found["step"]) == (0, key, pytest.approx(abs(leaner)))
    assert found["value"] / leaner == pytest.approx(round(found["value"] / leaner))
    at_answer = status(**{key: found["value"]})
    assert at_answer == {"status": "meets", "utilisation": pytest.approx(found["utilisation"])}
    assert status(**{key: found["value"] + leaner})["status"] != "meets"


def test_the_plate_guides_3d_and_the_formula_stands_beside_them(command):
    def toml(value):
        if isinstance(value, dict):
            return "{" + ", ".join(f"{key}={own}" for key, own in value.items()) + "}"
        return value

    options = [f"--set={key}={toml(value)}" for key, value in SMALL.items()]
    options += ["--set=analysis.models=[solid_3d]", "--set=plate.thickness=20", "--step=4"]
    found = json.loads(command("size", TWO_PASS, *options, "--json")[1])
    by_model = {each["model"]: each["value"] for each in found["models"]}
    assert list(by_model) == ["esp_recovered", "uhx", "solid_3d"]
    area = math.pi * (150**2 - 19 * 10**2)
    saved = 7.85e-6 * area * (by_model["uhx"] - found["value"])
    assert found["mass_saved"] == pytest.approx(saved)
    _, out, err = command("size", TWO_PASS, *options)
    assert f"The least plate.thickness that meets its limits is {found['value']:g} mm" in out
    assert f"solid_3d at plate.thickness = {found['value'] - 4:g}: meets" not in err
    assert f"solid_3d at plate.thickness = {found['value'] - 4:g}: " in err


def test_where_no_value_passes_the_check_that_prevents_it_is_named(command):
    code, out, _ = command("size", TWO_PASS, *BY_RULE, "--set=tubes.wall=0.3")
    assert code == 3 and "No plate.thickness" in out and "tube outside pressure of the tubes" in out


def test_an_interrupted_search_keeps_its_finished_trials(command, monkeypatch):
    solved, solve = [], trials_module._solved

    def counted(point, value):
        if len(solved) == 4 and not Path("again").exists():
            raise KeyboardInterrupt
        solved.append(value)
        return solve(point, value)

    monkeypatch.setattr(trials_module, "_solved", counted)
    assert command("size", TWO_PASS, *BY_RULE)[0] == 130
    Path("again").touch()
    assert command("size", TWO_PASS, *BY_RULE)[0] == 0
    assert len(solved) == len(set(solved)) > 4


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([TWO_PASS, "--vary=plate.thicknes"], "plate.thicknes has none"),
        ([TWO_PASS, "--vary=title"], "needs a key that has a number"),
        ([TWO_PASS, "--step=3 kg"], "--step 3 kg"),
        ([TWO_PASS, "--step=0"], "more than 0"),
        ([TWO_PASS, *BY_RULE, "--vary=assembly_temperature"], "has no effect"),
        ([TWO_PASS, "--set=sweep.plate.thickness=[60, 70]"], "Drop the sweep"),
        ([STUDIES / "laned_cell.toml", "--set=sweep={}", "--vary=pattern.pitch"], "has a verdict"),
    ],
)
def test_what_cannot_be_sized_is_refused(command, arguments, cause):
    code, _, err = command("size", *arguments)
    assert code == 2 and cause in err


def test_a_sweep_names_its_best_passing_point(command):
    sweep = "--set=sweep.plate.thickness=[70, 30, 50]"
    out = command("run", TWO_PASS, *BY_RULE, sweep, "--jobs=1")[1]
    assert "Of 3 points, 2 meet their limits. The best is the thinnest: point 3" in out
