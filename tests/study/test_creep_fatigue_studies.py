"""Creep-fatigue in whole studies: the verdict, the lists and the fields."""

import tomllib

import meshio
import numpy as np
import pytest
from samples import STUDIES

from fe_tubesheet import InputError, load_study, run
from fe_tubesheet.assessment.needs import needs
from fe_tubesheet.study.kinds.tubesheet.sheet_inputs import inputs_by_sheet

SHIPPED = STUDIES / "creep_fatigue.toml"
TABLES = tomllib.loads(SHIPPED.read_text(encoding="utf-8"))
PLATE = {"analysis.models": ["esp_recovered"], "mesh.refinement": 0.6}


def damage_checks(results):
    return [check for check in results.checks if check["check"] == "creep-fatigue"]


@pytest.fixture(scope="module")
def alone():
    return run(SHIPPED, settings=PLATE | {"repeat.count": 500})


def test_an_esr_plate_passes_with_room_for_its_own_error(alone):
    (check,) = damage_checks(alone)
    assert (alone.verdict["status"], check["error"] > 0.6) == ("meets", True)


def test_a_checker_can_redo_the_governing_point(alone):
    steps, cycles = (alone.lists[f"creep_fatigue_{name}"] for name in ("history", "cycles"))
    fit = TABLES["material"]["creep_fatigue"]["larson_miller"]
    time, stress, heat = (
        np.array([step[name] for step in steps if step["cycle"] == 3])[:-1]
        for name in ("time", "stress", "temperature")
    )
    parameter = np.polyval(fit["coefficients"][::-1], np.log10(stress))
    rate = (10 ** (fit["constant"] - parameter / (heat + 273.15)))[heat > 450]
    by_hand = np.diff(time[heat > 450]) @ (rate[1:] + rate[:-1]) / 2
    assert cycles[-1]["creep_damage"] == pytest.approx(by_hand, rel=1e-6)
    creep, fatigue = (
        sum(row["count"] * row[name] for row in cycles)
        for name in ("creep_damage", "fatigue_damage")
    )
    assert [row["count"] for row in cycles] == [1, 1, 1, 498]
    on_diagram = max(creep, fatigue) + min(creep, fatigue) * 0.7 / 0.3
    assert damage_checks(alone)[0]["value"] == pytest.approx(on_diagram)


def test_the_damage_is_a_field(alone):
    field = meshio.read(alone.folder / alone.fields[-1]["file"])
    highest = np.nanmax(field.cell_data["damage"][0])
    assert highest == pytest.approx(damage_checks(alone)[0]["value"], rel=1e-5)


def without(table, *keys):
    return {key: value for key, value in table.items() if key not in keys}


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (
            without(TABLES, "repeat") | {"material": without(TABLES["material"], "creep_fatigue")},
            "Creep damage is not covered",
        ),
        (without(TABLES, "repeat", "history"), "from a history"),
        (TABLES | {"history": [without(each, "hold") for each in TABLES["history"]]}, "a hold"),
        (TABLES | {"load_case": [{"name": "running", "tube_side_pressure": 4}]}, "no temperature"),
    ],
)
def test_what_is_lacking_leaves_the_check_open(tables, words):
    inputs = inputs_by_sheet(load_study(tables).points[0].inputs)["front"]
    (need,) = (need for need in needs(inputs) if need.check == "creep-fatigue")
    assert words in need.remedy


@pytest.mark.parametrize(("first", "last"), [(1, 3), (2, 1), (1, 1)])
def test_a_cycle_must_be_stages_of_the_history(first, last):
    with pytest.raises(InputError, match=r"repeat\.last_stage"):
        load_study(SHIPPED, {"repeat.first_stage": first, "repeat.last_stage": last})


def test_a_cyclic_plate_gets_a_verdict_from_its_curves():
    settings = {"material": TABLES["material"], "mesh.refinement": 0.3}
    settings |= {"plate": {"outer_diameter": 110, "hole_circle_diameter": 52}}
    settings |= {"pattern.ligament_efficiency": 0.5, "analysis.error_estimate": False}
    settings["cycle"] = {"radial_displacement": 0.012, "hold": 1, "cycles": 3, "temperature": 600}
    with pytest.raises(InputError, match=r"needs cycle\.count"):
        load_study(STUDIES / "cyclic_plate.toml", settings)
    results = run(STUDIES / "cyclic_plate.toml", settings=settings | {"cycle.count": 10**5})
    # It is nearly elastic, so an edge's equivalent strain is 2 (1 + ν)/3 of its hoop strain.
    widest = max(place["strain_range"] for place in results.lists["creep_fatigue"])
    assert widest == pytest.approx(results.rows[0]["strain_range"] * 2.6 / 3, rel=0.1)
    assert results.verdict["status"] == "fails", results.checks
