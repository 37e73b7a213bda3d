"""Layouts from DXF drawings."""

import math

import ezdxf
import numpy as np
import pytest
from test_hole_lists import GRID, read

from fe_tubesheet import InputError
from fe_tubesheet.files import drawing

RADIUS = 19.25 / 2


def new(units=4):
    document = ezdxf.new(units=units)
    return document, document.modelspace()


def saved(document, folder, **options):
    document.saveas(folder / "d.dxf", **options)
    return folder / "d.dxf"


def circles(space, centres, radius=RADIUS, layer="TUBES"):
    for centre in centres:
        space.add_circle(centre, radius, {"layer": layer})


def ring(count, radius):
    turns = 2 * math.pi * (np.arange(count) + 0.5) / count
    return radius * np.column_stack([np.cos(turns), np.sin(turns)])


def assert_is_the_grid(plate, expected=GRID):
    assert sorted(plate.holes.centres.round(6).tolist()) == sorted(np.round(expected, 6).tolist())
    assert plate.holes.diameters == pytest.approx(19.25)


def test_nested_scaled_mirrored_and_arrayed_blocks_are_placed_by_hand_geometry(tmp_path):
    document, space = new()
    document.blocks.new("HOLE", base_point=(1, 0)).add_circle((2, 0), 0.5)
    # Twice the size: circles of diameter 2 at x = 12, 17 and 22, for the spacing is not scaled.
    row = document.blocks.new("ROW").add_blockref("HOLE", (10, 0)).set_scale(2)
    row.grid((1, 3), (0, 5))
    space.add_blockref("ROW", (0, 0), {"layer": "A"})
    space.add_blockref("ROW", (0, 7), {"layer": "B", "xscale": -1})
    space.add_blockref("ROW", (0, 0), {"layer": "C", "rotation": 90}).set_scale(3)
    turned_over = {"layer": "D", "extrusion": (0, 0, -1), "rotation": 90}
    space.add_blockref("HOLE", (4, 0), turned_over).grid((2, 2), (20, 10))
    space.add_circle((5, 6), 1, {"layer": "E", "extrusion": (0, 0, -1)})
    space.add_blockref("ROW", (0, 0), {"xscale": 2})
    found = drawing.read_drawing(saved(document, tmp_path))
    assert sorted(zip(found.layers, *found.circles.round(9).T, strict=True)) == sorted(
        [("A", x, 0, 2) for x in (12, 17, 22)]
        + [("B", -x, 7, 2) for x in (12, 17, 22)]
        + [("C", 0, 3 * x, 6) for x in (12, 17, 22)]
        + [("D", x, y, 1) for x in (-4, 16) for y in (1, 11)]
        + [("E", -5, 6, 2)]
    )
    assert found.skipped == {"ellipses, or circles that are stretched, tilted or of no size": 3}


@pytest.mark.parametrize("form", ["asc", "bin"])
def test_a_circle_may_be_arcs_a_polyline_or_an_ellipse(tmp_path, form):
    document, space = new()
    circles(space, GRID[3:])
    space.add_arc(GRID[0], RADIUS, 90, 270)
    space.add_arc(GRID[0], RADIUS, 270, 90)
    x, y = GRID[1]
    space.add_lwpolyline([(x - RADIUS, y, 1), (x + RADIUS, y, 1)], "xyb", close=True)
    space.add_ellipse(GRID[2], (0, RADIUS), 1)
    for _ in range(2):
        space.add_arc((100, 0), RADIUS, 0, 180)
    plate, warned = read(saved(document, tmp_path, fmt=form))
    assert_is_the_grid(plate)
    assert "2 arcs that close no circle" in warned


@pytest.mark.parametrize("layers", [["0"] * 4, ["TUBES", "ID", "OUTLINE", "HOLES 2"]])
def test_a_whole_drawing_gives_its_tube_holes_and_names_the_rest(tmp_path, layers):
    document, space = new()
    axis, (tubes, bores, outline, bolts) = np.array([900, 400]), layers
    circles(space, axis + GRID, layer=tubes)
    circles(space, axis + GRID[:2], layer=tubes)
    circles(space, axis + GRID, 7.4, bores)
    circles(space, axis + GRID, 10.5, bores)
    for radius in (255, 230, 82, 30):  # the edge, the bolt circle, the tube limit, a guide
        circles(space, [axis], radius, outline)
    circles(space, axis + ring(12, 230), layer=bolts)
    circles(space, [axis + GRID[6], (0, 0)], 6, "Tie-Rods")
    circles(space, [axis + np.array([76.2, 0])], layer="OLD")
    document.layers.add("OLD").freeze()
    space.add_line((0, 0), (1, 1))
    plate, warned = read(saved(document, tmp_path))
    assert_is_the_grid(plate, GRID[:6] + GRID[7:])
    assert plate.holes.tie_rods.centres == pytest.approx(np.array([GRID[6]]))
    for words in (
        "axis was taken at (900, 400)",
        "hidden layers, OLD (1)",
        "510 mm (1)",
        "drawn twice, 19.25 mm (2)",
        "14.8 mm (25)",
        "outside that of 164 mm, such as bolt holes, 19.25 mm (12)",
        "1 LINE",
    ):
        assert words in warned


def test_bolt_holes_are_known_by_their_ring_or_left_out_by_layer(tmp_path):
    document, space = new()
    circles(space, GRID)
    circles(space, ring(8, 200), layer="OTHER")
    path = saved(document, tmp_path)
    for keys, words in [({}, "ring of bolt holes"), ({"layers": ["tubes"]}, "layers, OTHER (8)")]:
        plate, warned = read(path, **keys)
        assert_is_the_grid(plate)
        assert words in warned
    with pytest.raises(InputError, match=r'layer "TUBE" .* TUBES \(25\) and OTHER \(8\)'):
        read(path, layers=["TUBE"])


def test_a_ring_of_tubes_and_a_large_hole_are_kept(tmp_path):
    document, space = new()
    circles(space, [*ring(12, 50), *ring(18, 75), *ring(24, 100)])
    circles(space, [(0, 0)], 30)
    plate, warned = read(saved(document, tmp_path))
    assert len(plate.holes) == 55
    assert "Circles of 60 mm (1) were taken for tube holes" in warned


@pytest.mark.parametrize(
    ("header", "scale", "keys", "said"),
    [
        (1, 25.4, {}, ""),
        (6, 1000, {}, ""),
        (0, 25.4, {}, 'gives no unit. It was read in "in"'),
        (1, 1, {"unit": "mm"}, 'gives its unit as "in", and was read in "mm"'),
    ],
)
def test_a_drawing_is_read_in_its_unit(tmp_path, header, scale, keys, said):
    document, space = new(header)
    circles(space, np.divide(GRID, scale), RADIUS / scale)
    plate, warned = read(saved(document, tmp_path), **keys)
    assert_is_the_grid(plate)
    assert said in warned if said else not warned


@pytest.mark.parametrize(("header", "scale"), [(4, 25.4), (1, 1), (0, 5), (4, 2)])
def test_a_unit_or_a_scale_that_belies_the_pitch_is_refused(tmp_path, header, scale):
    document, space = new(header)
    circles(space, np.divide(GRID, scale), RADIUS / scale)
    with pytest.raises(InputError, match=r"units apart.*drilling\.unit"):
        read(saved(document, tmp_path))


def nested(depth, copies):
    document, space = new()
    document.blocks.new("B0").add_circle((0, 0), 1)
    for level in range(1, depth):
        block = document.blocks.new(f"B{level}")
        for n in range(copies):
            block.add_blockref(f"B{level - 1}", (n, 0))
    return document, space.add_blockref(f"B{depth - 1}", (0, 0))


def test_a_drawing_is_read_up_to_its_limits_and_refused_past_them(tmp_path, monkeypatch):
    def count(document):
        return len(drawing.read_drawing(saved(document, tmp_path)).circles)

    assert count(nested(20, 1)[0]) == 1
    with pytest.raises(InputError, match="deeper than the limit of 20"):
        count(nested(21, 1)[0])
    document, insert = nested(1, 1)
    insert.grid((500, 1000), (3, 3))
    assert count(document) == 500_000
    document.modelspace().add_circle((0, 0), 1)
    for too_many in (document, nested(19, 10)[0]):
        with pytest.raises(InputError, match="limit of 500,000 circles"):
            count(too_many)
    document.blocks["B0"].add_blockref("B0", (0, 0))
    with pytest.raises(InputError, match="contains itself"):
        count(document)
    monkeypatch.setattr(drawing, "MOST_DRAWN", 5)
    assert count(nested(2, 3)[0]) == 3
    for form in ("asc", "bin"):
        with pytest.raises(InputError, match="limit of 5 circles, arcs and inserts"):
            drawing.read_drawing(saved(nested(2, 4)[0], tmp_path, fmt=form))
    monkeypatch.setattr(drawing, "LARGEST_DRAWING", 1000)
    with pytest.raises(InputError, match="larger than the limit"):
        count(document)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("x,y\n0,0\n", "is not a DXF"),
        ("", "has no circles|is not a DXF"),
        ("AC1032", "is a DWG"),
        ("0\nSECTION\n2\nENTITIES\n0\nCIRCLE\n10\n1\n20\n1\n40\n2\n", "is damaged"),
        ("0\nSECTION\n2\nENTITIES\n0\nCIRCLE\n10\nnan\n20\n1\n0\nENDSEC\n0\nEOF\n", "usable"),
        ("0\nSECTION\n2\nENTITIES\n0\nPOINT\n10\n1\n20\n1\n0\nENDSEC\n0\nEOF\n", "has 1 POINT"),
    ],
)
def test_a_file_that_holds_no_layout_is_refused(tmp_path, content, message):
    (tmp_path / "d.dxf").write_text(content)
    with pytest.raises(InputError, match=message):
        read(tmp_path / "d.dxf")
