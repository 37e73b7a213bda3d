"""Rows that are moved for a lane, and places that tie rods take."""

import math

import numpy as np
import pytest
from samples import sheet
from test_hole_lists import GRID, read
from test_meshing import assert_meshes

from fe_tubesheet.model.perforation.holes import along
from fe_tubesheet.rules.shared.plate import untubed_area

WIDE = {
    "plate": {"outer_diameter": 700, "hole_circle_diameter": 560},
    "channel": {"inner_diameter": 620, "outer_diameter": 680, "length": 80},
    "shell": None,
}


def drilled(layout="triangular", **drilling):
    return sheet(pattern={"layout": layout}, drilling=drilling, **WIDE)


def rows(plate, angle=0):
    return np.unique(along(plate.holes.centres, angle + 90).round(6))


@pytest.mark.parametrize(
    ("layout", "angle", "spacing"),
    [
        ("triangular", 0, 30 * math.sqrt(0.75)),
        ("triangular", 90, 15),
        ("rotated_triangular", 0, 15),
        ("square", 90, 30),
        ("rotated_square", 0, 30 / math.sqrt(2)),
    ],
)
def test_a_lane_has_its_drawn_width_and_the_rules_see_it(layout, angle, spacing):
    plate = drilled(layout, lanes=[{"between_centres": 75, "angle": angle}])
    half = np.arange(37.5, 279, spacing)
    assert rows(plate, angle) == pytest.approx([*-half[::-1], *half])
    assert plate.holes.spacing == pytest.approx(30)
    assert plate.holes.symmetric("auto")[0].name == "quarter"
    assert untubed_area(plate, 578) == pytest.approx(75 * 578)


def test_width_still_leaves_rows_out():
    assert np.diff(rows(drilled(lanes=[{"width": 75}]))).max() == pytest.approx(120 * 0.75**0.5)


def test_lanes_may_cross_or_stand_off_the_axis():
    lanes = [{"between_centres": 50, "offset": 40}, {"between_centres": 44, "angle": 90}]
    plate = drilled("square", lanes=lanes)
    x, y = np.meshgrid(np.arange(22, 300, 30), [*range(65, 300, 30), *range(15, -300, -30)])
    assert len(plate.holes) == 2 * (np.hypot(x, y) <= 280).sum()
    assert {15, 65} <= set(rows(plate))
    assert {-22, 22} <= set(rows(plate, 90))


def test_parallel_lanes_keep_their_widths_and_say_how_far_they_gave_way():
    lanes = [{"between_centres": 50, "offset": 90, "angle": angle} for angle in (0, 180)]
    with pytest.warns(UserWarning, match="50 mm between centres at an offset of 85 mm"):
        found = rows(drilled("square", lanes=lanes))
    assert found[abs(found) < 120].tolist() == [-110, -60, -30, 0, 30, 60, 110]


@pytest.mark.parametrize(
    ("drilling", "message"),
    [
        ({"lanes": [{"between_centres": 29.9}]}, "at least pattern.pitch"),
        ({"lanes": [{"between_centres": 40, "width": 9}]}, "exactly one of width and"),
        ({"lanes": [{"between_centres": 40, "angle": 45}]}, "not run along the pattern's rows"),
        ({"lanes": [{"between_centres": 40, "offset": 270}]}, "no row on one side"),
        ({"lanes": [{"between_centres": 40, "angle": a} for a in (0, 60)]}, "at right angles"),
        ({"lanes": [{"between_centres": 40, "offset": y} for y in (0, 39)]}, "overlap"),
        ({"lanes": [{"between_centres": 40}], "holes": GRID}, "has its lanes already"),
        ({"origin": [1, 1]}, "drilling.origin cannot go with"),
        ({"tie_rods": [[29, 0], [31, 0]]}, "entries 1 and 2 are nearest the same tube"),
        ({"tie_rods": [[311, 0]]}, "outside channel.inner_diameter"),
    ],
)
def test_what_cannot_be_drilled_is_refused(drilling, message):
    with pytest.raises(ValueError, match=message):
        drilled(**drilling)


def test_each_tie_rod_takes_the_nearest_place_and_mirrored_ones_stay_mirrored():
    rods = [[x, y] for x in (-75, 75) for y in (-58, 58)]  # midway between two columns
    whole, plate = drilled("square"), drilled("square", tie_rods=rods)
    assert plate.holes.tie_rods.centres.tolist() == [[x, y] for x in (-60, 60) for y in (-60, 60)]
    assert len(plate.holes) == len(plate.tube_section.diameter) == len(whole.holes) - 4
    assert plate.equivalent_radius == pytest.approx(whole.equivalent_radius)


@pytest.mark.parametrize("place", [0, 6])  # at a corner of the bundle, and within it
def test_a_tie_rod_earns_no_untubed_area_and_never_takes_a_second_tube(place):
    others = GRID[:place] + GRID[place + 1 :]
    for holes in (GRID, others, [*others, [*GRID[place], "tie rod"]]):
        plate, warned = read(holes, tie_rods=[GRID[place]], origin=[0, 0])
        assert plate.holes.centres.tolist() == others
        assert untubed_area(plate, 160) == pytest.approx(0, abs=1e-6)
        assert ("replace none" in warned) == (holes is others)


@pytest.mark.parametrize(("width", "rings"), [(38, None), (75, 1)])
def test_moved_rows_and_tie_rods_mesh(width, rings):
    rods = [[x, y] for x in (-100, 100) for y in (-70, 70)]
    tables = WIDE | {"plate": {"outer_diameter": 700, "hole_circle_diameter": 400}}
    drilling = {"lanes": [{"between_centres": width}], "tie_rods": rods}
    assert_meshes(sheet(drilling=drilling, **tables), 0.5, rings)
