"""Every place has a ligament or an automatic line."""

import math

import numpy as np
import pytest
from samples import PRESSED, study

from fe_tubesheet import run
from fe_tubesheet.meshing.neighbours import ligament_pairs

BARE = {"channel": None, "shell": None}
RING = [[60 * math.cos(a), 60 * math.sin(a), 18] for a in np.arange(12) * math.pi / 6]


def lines(model="solid_3d", case=PRESSED, **changes):
    analysis = {"models": [model], "error_estimate": False}
    tables = study(analysis=analysis, **changes)
    return run(tables | {"load_case": [case]}).lists["lines"]


def named(records, name):
    return [record for record in records if record["line"] == name]


def test_a_ligament_is_found_by_the_gap_between_edges():
    # Two large holes 0.1 apart. Each has a nearer small one, and a fifth lies beside their gap.
    centres = np.array([[-1.05, 0], [1.05, 0], [-2.2, 0], [2.2, 0], [0, 0.8]])
    pairs = ligament_pairs(centres, np.array([1, 1, 0.1, 0.1, 0.1]), 0.4)
    assert pairs.tolist() == [[0, 1], [0, 2], [0, 4], [1, 3], [1, 4]]


def test_every_small_hole_round_a_large_one_has_its_ligament():
    turns = np.arange(60) * math.pi / 30
    rings = [radius * np.column_stack([np.cos(turns), np.sin(turns)]) for radius in (10, 11)]
    pairs = ligament_pairs(np.vstack([[0, 0], *rings]), np.array([9.3, *[0.3] * 120]), 0.4)
    assert pairs[pairs[:, 0] == 0, 1].tolist() == list(range(1, 61))


@pytest.mark.parametrize("model", ["esp_anisotropic", "solid_3d"])
def test_the_cylinders_and_the_rim_have_their_lines(model):
    channel = {"inner_diameter": 230, "outer_diameter": 240, "length": 300, "head": "hemisphere"}
    found = lines(model, channel=channel, support={"at": "shell_end"})
    assert {record["line"] for record in found} >= {
        *("channel at the plate", "channel away from the plate", "channel's head"),
        *("shell at the plate", "shell away from the plate"),
        *("rim beside the holes", "middle of the rim", "rim outside the channel"),
    }
    for name, hoop in (("channel away from the plate", 235), ("channel's head", 117.5)):
        assert [record["pm"] for record in named(found, name)] == pytest.approx(
            [hoop] * len(named(found, name)), rel=0.03
        )


def test_a_clamped_edge_has_the_thin_plates_moment():
    sizes = {"pattern": {"hole_diameter": 1}, "plate": {"thickness": 12}}
    case = PRESSED | {"tube_side_pressure": 0.1, "hole_pressure": 0}
    found = lines("esp_recovered", case, **BARE, support={"at": "clamped_edge"}, **sizes)
    (edge,) = named(found, "supported edge")
    assert edge["pm_pb"] == pytest.approx(0.75 * 0.1 * (165 / 12) ** 2, rel=0.02)


def test_a_solid_centre_has_the_thin_plates_moment():
    holes = [[x, y, 2] for x, y, _ in RING]
    sizes = {
        "pattern": {"hole_diameter": 2},
        "plate": {"thickness": 12, "hole_circle_diameter": None},
    }
    case = PRESSED | {"tube_side_pressure": 0.1, "hole_pressure": 0}
    found = lines(
        case=case,
        drilling={"holes": holes},
        **BARE,
        support={"at": "simply_supported_edge"},
        **sizes,
    )
    centre = max(record["pm_pb"] for record in named(found, "solid centre"))
    assert centre == pytest.approx(3 * 3.3 / 8 * 0.1 * (165 / 12) ** 2, rel=0.02)


@pytest.mark.parametrize("model", ["hybrid_3d", "solid_3d"])
def test_each_lane_and_window_has_its_lines(model):
    drilling = {
        "lanes": [{"width": 20}, {"width": 40, "angle": 90}],
        "windows": [{"distance": 60}, {"distance": 60, "angle": 270}],
    }
    plate = {"hole_circle_diameter": 250}
    found = lines(model, plate=plate, drilling=drilling, channel=None, support={"at": "shell_end"})
    assert all(abs(record["y"]) < 26 for record in named(found, "lane 1"))
    assert max(record["x"] for record in named(found, "lane 1")) > 90
    assert {record["x"] for record in named(found, "lane 2")} == {0}
    assert all(abs(record["y"]) > 60 for record in named(found, "window 1"))
    assert named(found, "window 1")
