"""A study's faults are all reported at once, and none is made up."""

import tomllib
from pathlib import Path

import pytest

from fe_tubesheet import InputError, load_study

COOLER = Path(__file__).parent / "stress" / "tiny_step.toml"
PLASTIC = {"law": "table", "curve": "absent.csv"}
# No two of these share a key, so each must be reported beside any other.
FAULTS = {
    "value": ({"material.poissons_ratio": 7}, "material.poissons_ratio must be at most"),
    "key": ({"plate.colour": "red"}, "plate.colour is not a known key"),
    "unit": ({"load_case.1.tube_side_pressure": "3 mm"}, '"3 mm" is not a pressure'),
    "in a table": ({"tubes.wall": 12}, "tubes.wall (12 mm) must be thinner"),
    "in an entry": ({"load_case.2.times": [1]}, "load_case.2 is a transient only with"),
    "between tables": ({"plate.hole_circle_diameter": 340}, "The outermost holes cut the"),
    "of the study": ({"analysis.shakedown": True}, "analysis.shakedown needs a [[cycle]]"),
    "names": ({"load_case.2.name": "design"}, "load_case lists 'design' twice"),
    "library": ({"tubes.material": "absent.toml"}, "absent.toml: cannot be read"),
    "table file": ({"material.plasticity": PLASTIC}, "absent.csv: cannot be read"),
    "setting": ({"load_case.9.name": "x"}, "the entries count from 1 to 2"),
    "sweep": ({"sweep.title": ["a"]}, "title cannot be swept"),
    "swept value": ({"sweep.assembly_temperature": [20, -400]}, "at assembly_temperature = -400"),
}


def faults(settings, study=COOLER):
    with pytest.raises(InputError) as refusal:
        load_study(study, settings).check()
    return str(refusal.value).splitlines()


def assert_each_once(lines, expected):
    assert [sum(text in line for line in lines) for text in expected] == [1] * len(expected), lines
    assert len(lines) == len(expected), lines


@pytest.mark.parametrize("first", FAULTS)
def test_any_two_faults_come_together(first):
    for second in FAULTS:
        pair = [FAULTS[name] for name in dict.fromkeys([first, second])]
        assert_each_once(faults(pair[0][0] | pair[-1][0]), [text for _, text in pair])


def test_all_the_faults_come_together():
    settings = {key: value for given, _ in FAULTS.values() for key, value in given.items()}
    assert_each_once(faults(settings), [text for _, text in FAULTS.values()])


def test_a_conflict_is_found_beside_a_bad_value_in_its_own_table():
    lines = faults({"tubes.wall": 12, "tubes.length": -1})
    assert_each_once(lines, ["tubes.length must be greater", "tubes.wall (12 mm) must be thinner"])


def test_a_conflict_waits_for_a_key_that_it_needs():
    lines = faults({"tubes.wall": 12, "tubes.outer_diameter": "wide"})
    assert_each_once(lines, ['tubes.outer_diameter "wide" is not a length'])


def test_a_mistyped_key_is_not_taken_as_left_out():
    tables = tomllib.loads(COOLER.read_text())
    tables["channel"]["gasket_diamter"] = tables["channel"].pop("gasket_diameter")
    assert_each_once(faults({}, tables), ['Did you mean "gasket_diameter"'])


def test_what_a_model_lacks_and_its_size_come_with_the_other_faults():
    tables = tomllib.loads(COOLER.read_text())
    del tables["material"]["design_stress"]
    settings = {"analysis.models": ["uhx", "solid_3d"], "mesh.refinement": 100, "title": 3}
    settings |= {"support.at": "clamped_edge", "shell.length": 100, "channel.bolt_load": 1e5}
    lines = faults(settings | {"tubes.joint.efficiency": 0.5}, tables)
    expected = ["title must be text", "tubes.joint.efficiency cannot go", "GB of memory"]
    assert_each_once(lines, [*expected, "uhx needs material.design_stress"])


@pytest.mark.parametrize("key", ["design.tube_side_pressure", "load_case.2.shell_side_pressure"])
def test_a_bad_load_hides_neither_a_conflict_nor_a_missing_input(key):
    tables = tomllib.loads(COOLER.read_text())
    del tables["material"]["design_stress"]
    tables["design"] = {"tube_side_pressure": 1.6, "shell_side_pressure": 2.5}
    lines = faults({key: "high", "support.at": "channel_end"}, tables)
    assert_each_once(lines, ['"high" is not a', "nothing holds", "needs material.design_stress"])


@pytest.mark.parametrize(
    ("settings", "other"),
    [
        ({"material.plasticity": PLASTIC | {"hardening": "soft"}}, "hardening must be"),
        ({"drilling": {"holes": "absent.csv", "lanes": [{"width": -1}]}}, "width must be greater"),
    ],
)
def test_an_unreadable_file_does_not_hide_the_rest_of_its_table(settings, other):
    assert_each_once(faults(settings), ["absent.csv: cannot be read", other])


def test_each_bad_value_of_a_long_sweep_is_named():
    sweep = {"plate.thickness": [*range(30, 60), -1], "tubes.wall": [-2, *range(1, 9)]}
    lines = faults({"sweep": sweep})
    assert_each_once(lines[:2], ["plate.thickness must be greater", "tubes.wall must be greater"])
