"""Every setting that a refusal for memory offers is accepted when it is followed."""

import re
from pathlib import Path
from types import SimpleNamespace

import pytest
from samples import STUDIES

STRESS = Path(__file__).parent / "stress"
LOWER, FEW_HOLES = STRESS / "lower_refinement.toml", STRESS / "few_holes_memory.toml"
LARGE = ["plate.hole_circle_diameter=2500", "plate.outer_diameter=2900", "pattern.layout=square"]
LARGE += ["channel.inner_diameter=2600", "channel.outer_diameter=2700"]
LARGE += ["shell.inner_diameter=2800", "shell.outer_diameter=2900"]


@pytest.fixture
def check(command, monkeypatch):
    """Runs `check` on a machine with so many GB."""

    def call(study, gigabytes, settings):
        total = SimpleNamespace(total=int(gigabytes * 1e9))
        monkeypatch.setattr("psutil.virtual_memory", lambda: total)
        monkeypatch.setattr("fe_tubesheet.machine._limit_files", list)
        status, _, err = command("check", study, *(f"--set={each}" for each in settings))
        return status, err

    return call


@pytest.mark.parametrize(
    ("study", "gigabytes", "settings", "offered"),
    [
        (LOWER, 16, [], "analysis.error_estimate = false"),
        (LOWER, 16, ["mesh.refinement=0.1"], "mesh.refinement = 0."),
        (LOWER, 16, ["sweep.plate.thickness=[50, 80]"], "mesh.refinement = 0."),
        (FEW_HOLES, 25.3, [], "mesh.refinement = 0."),
        (FEW_HOLES, 2, [], "esp_recovered"),
        (STUDIES / "pfbr.toml", 3, LARGE, "hybrid_3d"),
        (STUDIES / "laned_cell.toml", 8, ["mesh.refinement=100"], "mesh.refinement = "),
    ],
)
def test_the_advice_works(check, study, gigabytes, settings, offered):
    status, err = check(study, gigabytes, settings)
    assert (status, offered in err, err.count("GB of memory")) == (2, True, 1), err
    for way in re.findall(r"(?:It fits|or) with (.*?) \(", err):
        assert check(study, gigabytes, [*settings, *way.split(" and ")])[0] == 0, way


def test_the_refusal_says_what_makes_a_small_exchanger_large(check):
    _, err = check(FEW_HOLES, 25.3, [])
    assert "no plane of symmetry" in err
    assert "shell.relief_groove" in err


def test_nothing_is_offered_if_nothing_fits(check):
    status, err = check(FEW_HOLES, 0.3, [])
    assert (status, "It fits" in err, "No coarser mesh fits" in err) == (2, False, True)
