"""Absurd input is refused in a few words, and what is only unusual is not."""

from pathlib import Path

import pytest

from fe_tubesheet import InputError, load_study
from fe_tubesheet.study.kinds.tubesheet import TubesheetStudy

STRESS = Path(__file__).parent / "stress"
COOLER = STRESS / "tiny_step.toml"
ENDINGS = {
    "deep header": ("[" + "a." * 400_000 + "a]", "over 20 tables deep"),
    "deep quoted key": ('"a".' * 200_000 + "a = 1", "over 20 tables deep"),
    "deep list": ("x = " + "[" * 400 + "]" * 400, "over 20 deep"),
    "deeper list": ("x = " + "[" * 90_000 + "]" * 90_000, "over 20 deep"),
    "deep inline table": ("x = " + "{a = " * 200 + "1" + "}" * 200, "over 20 deep"),
    "long integer": ("real_rings = 0x" + "f" * 9000, "hundreds of digits"),
    "longer integer": ("real_rings = " + "9" * 9000, "thousands of digits"),
    "long key": ("k" * 900_000 + " = 1", "is not a known key"),
    "many keys": ("".join(f"k{n} = 1\n" for n in range(5000)), "more faults"),
    "many empty cases": ("[[load_case]]\n" * 2000, "more faults"),
    "many swept keys": ("[sweep]\n" + "".join(f"k{n} = [1]\n" for n in range(101)), "limit is 100"),
    "many bad points": ("[sweep]\nplate.thickness = [" + "-1," * 9999 + "]", "were examined"),
}
SETTINGS = {
    "deep key": ("a." * 3000 + "a=1", "over 20 tables deep"),
    "deep list": ("x=" + "[" * 3000 + "]" * 3000, "--set x: Tables or lists are over 20 deep"),
    "deep list of words": ("x=" + "[" * 300 + "a" + "]" * 300, "over 20 deep"),
    "huge entry": (f"load_case.{'9' * 5000}.name=a", "count from 1 to 2"),
    "tiny number": ("pattern.pitch=1e-320", "too small to calculate with"),
    "tiny wall": ("tubes.wall=1e-9", "millions of times beyond"),
    "huge strength": ("material.design_stress=1e29", "millions of times beyond"),
    "tiny modulus": ("material.youngs_modulus=9e-13", "millions of times beyond"),
    "no letter": ("title=\udcff", "no letter"),
}


def assert_refused(outcome, message):
    status, _, err = outcome
    assert (status, message in err) == (2, True), err[:500]
    assert len(err) < 20_000


def test_a_deep_table_gets_one_sentence(command):
    status, _, err = command("check", STRESS / "deep_table.toml")
    assert (status, err.count("\n"), "over 20 tables deep" in err) == (2, 1, True)


@pytest.mark.parametrize("name", ENDINGS)
def test_an_absurd_file_is_refused(command, name):
    ending, message = ENDINGS[name]
    Path("study.toml").write_text(COOLER.read_text() + ending)
    assert_refused(command("check", "study.toml"), message)


def test_a_deep_material_file_is_refused(command):
    Path("steel.toml").write_text("name = " + "[" * 300 + "]" * 300)
    setting = f"material={Path('steel.toml').absolute().as_posix()}"
    assert_refused(command("check", COOLER, "--set", setting), "over 20 deep")


@pytest.mark.parametrize("name", SETTINGS)
def test_an_absurd_setting_is_refused(command, name):
    setting, message = SETTINGS[name]
    assert_refused(command("check", COOLER, "--set", setting), message)


def test_a_mapping_that_holds_itself_or_an_endless_sweep_is_refused():
    tables = {"kind": "cell"}
    tables["pattern"] = tables
    with pytest.raises(InputError, match="over 20 deep"):
        load_study(tables)
    with pytest.raises(InputError, match="more than 500,000 entries"):
        load_study(COOLER, {"sweep.plate.thickness": range(10**30)})


def test_a_modulus_in_pascals_is_a_slip_and_not_absurd(command):
    status, _, err = command("check", COOLER, "--set=material.youngs_modulus=2e11")
    assert (status, "which no metal has" in err) == (0, True)


@pytest.mark.parametrize("modulus", [1.1e-12, 1e-6, 1e15])
def test_a_modulus_may_stand_for_an_absent_or_a_rigid_part(modulus):
    with pytest.warns(UserWarning, match="which no metal has"):
        study = load_study(COOLER, {"material.youngs_modulus": modulus})
    assert study.points[0].inputs.material.youngs_modulus == modulus


def test_a_vanishing_allowance_is_none():
    study = load_study(COOLER, {"plate.corrosion_shell_side": 1e-143})
    assert study.points[0].inputs.plate.corrosion_shell_side == 0


def test_a_hairline_groove_is_refused(command):
    groove = "--set=plate.pass_groove={depth=3, width=1e-9}"
    outcome = command("check", COOLER, groove, "--set=drilling.lanes=[{width=40}]")
    assert_refused(outcome, "under a hundredth of pattern.pitch")


@pytest.mark.parametrize("step", ["1e-30", "4e-8", "47000", "1e30"])
def test_an_absurd_step_is_refused(command, step):
    assert_refused(command("size", COOLER, "--step", step), "out of all proportion")
    assert not Path("results").exists()


@pytest.mark.parametrize("step", ["5e-8", "46000"])
def test_a_step_within_the_limits_is_taken(command, step):
    status, out, _ = command("size", COOLER, "--step", step)
    assert status in (0, 3)
    assert "in steps of" in out


def test_a_deep_key_cannot_be_varied(command):
    assert_refused(command("size", COOLER, "--vary", "a." * 3000), "--vary needs a key")


@pytest.mark.parametrize(("start", "is_cut_short"), [(1e-6, True), (1.6, False)])
def test_a_search_that_ends_at_its_reach_says_so(command, start, is_cut_short):
    key = "load_case.1.tube_side_pressure"
    settings = [f"--set={key}={start}", "--set=channel.bolt_load=250 kN"]
    _, _, err = command("size", COOLER, "--vary", key, *settings)
    assert ("a larger one may pass too" in err) == is_cut_short


def test_arithmetic_that_breaks_down_gives_a_message(command, monkeypatch):
    monkeypatch.setattr(TubesheetStudy, "solve", lambda _: 1 / 0)
    status, _, err = command("run", COOLER)
    assert (status, "The calculation broke down" in err) == (1, True)
