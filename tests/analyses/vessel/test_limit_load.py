"""Limit loads and shakedown of whole vessels, against statics and against load taken in steps."""

import math

import numpy as np
import pytest
from samples import study

from fe_tubesheet import InputError, load_study, run

METAL = {"youngs_modulus": 200000, "poissons_ratio": 0.3, "design_stress": 100}
GASKET = {"gasket_diameter": 330, "gasket_width": 6}
TUBES = {"outer_diameter": 18, "wall": 1, "length": 3000, "span": 3000}
FLOATING = {
    "kind": "tubesheet",
    "exchanger": "floating",
    "pattern": {"pitch": 30, "hole_diameter": 18},
    "plate": {"thickness": 14, "outer_diameter": 350, "hole_circle_diameter": 270},
    "material": METAL | {"yield_stress": 150},
    "tubes": TUBES | {"joint": {"type": "welded", "fillet_leg": 2}},
    "channel": GASKET,
    "shell": GASKET,
    "load_case": [{"name": "design", "tube_side_pressure": 1}],
    "mesh": {"refinement": 0.5},
}


def of(records, **labels):
    return [r for r in records if all(r.get(key) == value for key, value in labels.items())]


def limits(tables, *models, estimate=False):
    analysis = {"models": list(models or ["esp_recovered"]), "limit_pressure": True}
    return run(tables | {"analysis": analysis | {"error_estimate": estimate}})


@pytest.mark.parametrize("model", ["esp_recovered", "solid_3d"])
def test_a_thick_sheet_beside_an_expansion_joint_collapses_when_all_its_tubes_yield(model):
    plate = {"thickness": 80, "outer_diameter": 350, "hole_circle_diameter": 125}
    case = [{"name": "design", "shell_side_pressure": 1}]
    tables = FLOATING | {"plate": plate, "load_case": case}
    tables |= {
        "exchanger": "fixed",
        "channel": {"gasket_diameter": 330, "bolt_circle_diameter": 340},
    }
    joint = {"stiffness": 1, "diameter": 340}
    tables["shell"] = {"inner_diameter": 320, "thickness": 15, "expansion_joint": joint}
    (found,) = limits(tables, model).lists["limits"]
    # The tubes hold the bore and half of the joint's annulus. The pressure outside a tube lowers
    # the pull that it yields at by as much as its hole takes from the plate's load.
    pushed = math.pi * (160**2 + (170**2 - 160**2) / 2)
    assert found["limit_pressure"] == pytest.approx(19 * 150 * math.pi * 17 / pushed, rel=0.01)
    assert found["mechanism"].startswith("tubes")


def test_tubes_that_buckle_lower_a_floating_sheets_limit_and_a_rear_takes_part():
    def limit(**changes):
        return limits(FLOATING | changes).lists["limits"][0]["limit_pressure"]

    slender, stout = limit(), limit(tubes=FLOATING["tubes"] | {"span": 300})
    assert stout > 1.05 * slender
    assert limit(rear={}) == pytest.approx(slender, rel=0.01)
    thin = FLOATING["plate"] | {"thickness": 9}
    assert 0.99 * limit(plate=thin) < limit(rear={"plate": {"thickness": 9}}) < 0.9 * slender


def test_collapse_passes_a_sheet_that_the_elastic_route_fails_and_shows_both(command):
    no_shell = {"check": "junction with the plate", "part": "shell", "reason": "It has no load."}
    tables = study(
        exchanger="u_tube",
        plate={"thickness": 20, "outer_diameter": 320, "hole_circle_diameter": 250},
        material=METAL,
        tubes={"outer_diameter": 18, "wall": 2, "joint": {"type": "welded", "fillet_leg": 2}},
        channel={"inner_diameter": 300, "outer_diameter": 320},
        shell=None,
        load_case=[{"name": "design", "tube_side_pressure": 2}],
        analysis={"models": ["esp_recovered"], "waive": [no_shell]},
        mesh={"refinement": 0.6},
    )
    elastic = run(tables)
    assert {check["check"] for check in of(elastic.checks, status="failed")} == {"Pm+Pb"}
    assert "limit_pressure = true" in of(elastic.checks, status="failed")[0]["note"]

    results = run(tables, "out", settings={"analysis.limit_pressure": True})
    (check,), (listed,) = of(results.checks, check="collapse"), results.lists["limits"]
    assert results.verdict["status"] == "meets"
    assert check["utilisation"] == pytest.approx(1.5 * 2 / listed["limit_pressure"])
    page = (results.folder / "report.html").read_text(encoding="utf-8")
    assert all(text in page for text in ("by both routes", "settled by collapse", "mechanism of"))
    assert "One check is waived." in page  # the shell's junction, and none that collapse settles
    curve = results.lists["limit_curves"]
    slope = elastic.rows[0]["deflection"] / 2
    assert curve[1]["deflection"] == pytest.approx(slope * curve[1]["pressure"], rel=0.05)
    assert (np.diff([point["pressure"] for point in curve]) >= 0).all()

    settings = {"analysis.limit_pressure": True}
    settings["load_case.1.tube_side_pressure"] = 1.1 * listed["limit_pressure"] / 1.5
    assert of(run(tables, settings=settings).checks, check="collapse")[0]["status"] == "failed"


def heated(pressure, rise, **changes):
    """A thick cylinder's end plate, with a steady pressure and a gradient that comes and goes."""
    law = {"law": "bilinear", "yield_stress": 240, "plastic_modulus": 0}
    hot = {"plate_temperature": [20 + rise, 20 - rise], "channel_temperature": 20}
    tables = study(
        pattern={"hole_diameter": 12},
        plate={"thickness": 20, "outer_diameter": 300, "hole_circle_diameter": 185},
        material=METAL | {"expansion": 1.2e-5, "plasticity": law},
        channel={"inner_diameter": 240, "outer_diameter": 300, "fillet_radius": 10},
        shell=None,
        load_case=[
            {"name": "cold", "tube_side_pressure": pressure},
            {"name": "hot", "tube_side_pressure": pressure} | hot,
        ],
        cycle=[{"name": "heat", "states": ["cold", "hot"], "count": 10}],
        analysis={"models": ["esp_recovered"], "shakedown": True, "error_estimate": False},
        mesh={"refinement": 0.4},
    )
    return tables | changes


def test_stepping_through_the_cycles_shakes_down_below_the_factor_and_not_above():
    tables = heated(9, 20, effective={"esr": 0.65})
    results = run(tables)
    (found,) = results.lists["shakedown"]
    assert found["mechanism"] == "ratcheting"

    def steps_of_deflection(share):
        factor = share * found["factor"]
        history = [{"load_case": name, "factor": factor} for name in ["cold", "hot"] * 12]
        analysis = {"models": ["esp_recovered"], "error_estimate": False, "limit_pressure": False}
        moments = run(tables | {"history": history, "analysis": analysis}).lists["history"]
        ends = {moment["stage"]: moment["deflection"] for moment in moments}
        return np.diff([ends[stage] for stage in range(2, 25, 2)])

    below, above = steps_of_deflection(0.95), steps_of_deflection(1.05)
    assert below[-1] < 0.1 * below[0] and below[-1] < 0.1 * above[-1]
    assert above[-1] > 0.9 * above[-2]

    bree = results.lists["bree"]
    limit = limits(tables | {"cycle": []}).lists["limits"][0]["limit_factor"]
    assert (bree[0]["mechanical"], bree[0]["thermal"]) == (pytest.approx(limit, rel=0.02), 0)
    assert bree[-1]["mechanism"] == "reversed plasticity"
    assert bree[-1]["thermal"] == pytest.approx(2 * bree[-1]["elastic_thermal"])


def test_one_load_that_comes_and_goes_shakes_down_to_twice_its_first_yield_or_its_limit():
    cycles = [{"name": name, "states": ["no load", "cold"], "count": 5} for name in "ab"]
    tables = heated(7, 0, cycle=cycles, analysis={"models": ["esp_recovered"], "shakedown": True})
    results = run(tables)
    limit = limits(tables | {"cycle": []}).lists["limits"][0]["limit_factor"]
    assert [r["cycle"] for r in results.lists["shakedown"]] == ["a", "b", "all cycles together"]
    for found in results.lists["shakedown"]:
        assert found["factor"] == pytest.approx(min(2 * found["first_yield"], limit), rel=0.01)
    for share, status in ((0.75, "passed"), (1.3, "failed")):
        settings = {"load_case.1.tube_side_pressure": 7 * share * found["factor"]}
        settings["cycle"] = cycles[:1]
        assert of(run(tables, settings=settings).checks, check="shakedown")[0]["status"] == status


@pytest.mark.parametrize(
    ("changes", "cause"),
    [({"cycle": []}, r"needs a \[\[cycle"), ({"material": METAL | {"expansion": 1e-5}}, "yield_")],
)
def test_shakedown_needs_a_cycle_and_a_yield_stress(changes, cause):
    with pytest.raises(InputError, match=cause):
        load_study(heated(1, 1, **changes))
