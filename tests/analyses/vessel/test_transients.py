"""A transient is judged at every instant, and not only at those that the study lists."""

import math

import meshio
import numpy as np
import pytest
from samples import FILMS, THERMAL, sheet, study

from fe_tubesheet import LoadCase, run
from fe_tubesheet.analyses.vessel.loads.shell_lag import ShellWall

STEEL = THERMAL | {"design_stress": 140, "yield_stress": 210}
WALL = {"inner_diameter": 230, "outer_diameter": 260, "length": None}
FIXED = {
    "exchanger": "fixed",
    "plate": {"thickness": 50, "outer_diameter": 260, "hole_circle_diameter": 185},
    "tubes": {"outer_diameter": 18, "wall": 1.5, "length": 6000, "span": 600},
    "channel": WALL,
    "shell": WALL,
    "support": {"at": "none"},
}
RAMP = [[0, 20], ["60 s", 140]]


def solved(case, model="esp_recovered", films=FILMS, refinement=0.5, **changes):
    analysis = {"models": [model], "error_estimate": False}
    tables = study(
        material=STEEL, films=films, analysis=analysis, mesh={"refinement": refinement}, **changes
    )
    return run(tables | {"load_case": [{"name": "transient"} | case]})


def ranges(results):
    return [check["value"] for check in results.checks if check["check"] == "range of P+Q"]


@pytest.mark.parametrize(
    "history",
    [[[0, 220], [0, 20]], [[0, 20], ["100 s", 200], ["130 s", 200], ["150 s", 60]]],
    ids=["step", "up_and_down"],
)
def test_any_listed_times_give_the_range_of_very_many(history):
    many = (np.union1d(np.geomspace(0.5, 3000, 40), np.arange(100, 200, 5)) / 3600).tolist()
    expected = ranges(solved({"tube_side_temperature": history, "times": many}))
    for times in (["1 s"], ["5 h"]):
        results = solved({"tube_side_temperature": history, "times": times})
        assert ranges(results) == pytest.approx(expected, rel=0.03)
        assert "not among its times" in str(results.warnings)
        assert (len(results.rows), len(results.fields)) == (1, 1)


def test_a_transients_start_is_one_of_its_states():
    steady = {"tube_side_temperature": 20, "shell_side_temperature": 300}
    slowly = steady | {"shell_side_temperature": [[0, 300], ["100 h", 20]], "times": ["200 h"]}
    assert ranges(solved(slowly)) == pytest.approx(ranges(solved(steady)), rel=0.01)


def test_a_thin_shell_lags_a_ramp_as_one_lump():
    model = sheet(material=STEEL | {"conductivity": "1e5 W/(m K)"}, **FIXED)
    case = LoadCase(name="up", shell_side_temperature=RAMP, times=[1])
    lag = 4e6 * (130**2 - 115**2) / (2 * 115) / 1000 / 500
    at_end = 140 - 2 * lag * (1 - math.exp(-60 / lag))
    wall = ShellWall(model, case, 500e-6)
    assert wall.temperature(60 / 3600) == pytest.approx(at_end, abs=0.01)
    assert wall.temperature(160 / 3600) == pytest.approx(
        140 - (140 - at_end) * math.exp(-100 / lag), abs=0.01
    )


@pytest.mark.parametrize("film", [500, 20000])
def test_an_unmeshed_shell_lags_as_a_meshed_one_does(film):
    case = {"tube_side_temperature": RAMP, "shell_side_temperature": RAMP, "times": ["60 s"]}
    films = dict.fromkeys(FILMS, f"{film} W/(m^2 K)")
    short, long = (
        solved(
            case, films=films, refinement=1, **FIXED | {"shell": WALL | {"length": length}}
        ).rows[0]
        for length in (None, 2700)
    )
    assert short["tube_load_min"] == pytest.approx(long["tube_load_min"], rel=0.03)


def test_a_shell_that_no_fluid_reaches_stays_as_it_starts():
    (row,) = solved({"tube_side_temperature": RAMP, "times": ["60 s"]}, **FIXED).rows
    # The hot tubes and the cold shell as two bars. The plate gives way by a few per cent.
    tube, shell = math.pi * 16.5 * 1.5, math.pi * 245 * 15
    load = -2e5 * 1.2e-5 * 120 / (1 / tube + 37 / shell)
    assert row["tube_load_min"] == pytest.approx(load, rel=0.05)


def test_the_metal_stays_within_its_fluids_temperatures():
    films = {"tube_face": "1e8 W/(m^2 K)", "shell_face": "1 W/(m^2 K)", "holes": "1e8 W/(m^2 K)"}
    case = {"tube_side_temperature": [[0, 120], [0, 20]], "times": ["0.01 s", "0.1 s"]}
    bare = {"channel": None, "shell": None, "support": {"at": "simply_supported_edge"}}
    results = solved(case, "solid_3d", films, **bare)
    for field in results.fields:
        found = meshio.read(results.folder / field["file"]).point_data["temperature"]
        assert 20 - 1e-3 <= found.min() <= found.max() <= 120 + 1e-3
    assert "too coarse for the skin" in str(results.warnings)
