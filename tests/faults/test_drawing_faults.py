"""Drawings as CAD programs and draughtsmen make them: their holes are read, or are queried."""

import json
import math
import warnings
from pathlib import Path

import ezdxf.path
import numpy as np
import pytest
from ezdxf.math import rational_bspline_from_arc
from test_drawings import RADIUS, assert_is_the_grid, circles, new, ring, saved
from test_hole_lists import GRID, STUDY, read

from fe_tubesheet import InputError, Pattern, load_study
from fe_tubesheet.model.perforation.holes import lattice

FILES = Path(__file__).parent / "files"
MISSING = "Holes may be missing"
PITCH = 25.4


def load(name, settings=None):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        plate = load_study(FILES / f"{name}.toml", settings).points[0].inputs
    return plate, " ".join(str(warning.message) for warning in caught)


def bundle(layout="square", diameter=380):
    return lattice(Pattern(layout=layout, pitch=PITCH, hole_diameter=19.25), diameter)


def drawn(folder, centres, note=None):
    document, space = new()
    circles(space, centres)
    if note:
        space.add_mtext(note)
    return saved(document, folder)


@pytest.mark.parametrize(
    ("name", "settings", "count", "said"),
    [
        ("frozen_inserts", {}, 61, "hidden layers, OLD_REVISION (30)"),
        ("frozen_inserts", {"drilling.layers": ["HOLES"]}, 61, "OLD_REVISION (30)"),
        ("splines", {}, 37, ""),
        ("facets", {}, 37, ""),
        ("two_views", {}, 61, "has 2 views, and that of 61 circles at [0, 0] was read"),
        ("two_views", {"drilling.origin": [0, 0]}, 61, "61 circles at [0, 0] was read"),
        ("two_views", {"drilling.origin": [676, 0]}, 61, "61 circles at [676, 0] was read"),
        ("detail_view", {}, 61, "views or details, beside the plate at [0, 0], 50 mm (3)"),
        ("code_page", {}, 61, "КРЕПЁЖ (12)"),
        ("escaped_layer", {}, 61, "ŚRUBY (12)"),
    ],
)
def test_each_drawing_gives_its_holes(name, settings, count, said):
    plate, warned = load(name, settings)
    assert plate.holes.diameters.tolist() == [25] * count
    assert plate.holes.centres.mean(axis=0) == pytest.approx([0, 0], abs=1e-3)
    assert plate.holes.spacing == pytest.approx(32, abs=1e-3)
    assert plate.holes.symmetric("auto")[0].copies == 12
    assert said in warned if said else not warned
    assert MISSING not in warned


@pytest.mark.parametrize(
    ("state", "circle_layer", "is_nested", "is_read"),
    [
        ("freeze", "TUBES", False, False),
        ("freeze", "TUBES", True, False),
        ("freeze", "0", False, False),
        ("off", "0", False, False),
        ("off", "0", True, False),
        ("off", "TUBES", False, True),
        ("off", "TUBES", True, True),
    ],
)
def test_a_block_is_hidden_as_it_is_in_cad(tmp_path, state, circle_layer, is_nested, is_read):
    document, space = new()
    circles(space, GRID)
    circles(document.blocks.new("HOLE"), [(0, 0)], layer=circle_layer)
    getattr(document.layers.add("OLD"), state)()
    holder = document.blocks.new("GROUP") if is_nested else space
    for x in (-76.2, 76.2):
        holder.add_blockref("HOLE", (x, 0), {"layer": "OLD"})
    if is_nested:
        space.add_blockref("GROUP", (0, 0), {"layer": "TUBES"})
    assert len(read(saved(document, tmp_path))[0].holes) == (27 if is_read else 25)


@pytest.mark.parametrize(
    ("version", "encoding", "layer", "form"),
    [
        ("R12", "cp1250", "Otwory płyty", "asc"),
        ("R2000", "cp932", "管穴表", "asc"),
        ("R2004", "gbk", "管孔", "asc"),
        ("R2000", "cp1253", "Οπές", "bin"),
        ("R2000", "cp1252", "Отверстия", "asc"),  # written as escape sequences
        ("R2018", "cp1251", "Löcher", "asc"),  # written in UTF-8
    ],
)
def test_a_layer_is_found_in_any_script(tmp_path, version, encoding, layer, form):
    document = ezdxf.new(version)
    document.encoding = encoding
    circles(document.modelspace(), GRID, layer=layer)
    circles(document.modelspace(), [(76.2, 0)])
    assert_is_the_grid(read(saved(document, tmp_path, fmt=form), layers=[layer], unit="mm")[0])


def polygon(centre, sides):
    return (centre + ring(sides, RADIUS)).round(5).tolist()


def add_lines(space, centre):
    corners = polygon(centre, 24)
    for start, end in zip(corners, np.roll(corners, 1, axis=0), strict=True):
        space.add_line(start, end)
    space.add_line(corners[0], np.add(corners[0], 2))  # a leader


def add_half_splines(space, centre):
    for start in (0, 180):
        curve = rational_bspline_from_arc(centre, RADIUS, start, start + 180)
        space.add_spline().apply_construction_tool(curve)


def add_beziers(space, centre):
    outline = ezdxf.path.unit_circle(segments=4).transform(
        ezdxf.math.Matrix44.scale(RADIUS) @ ezdxf.math.Matrix44.translate(*centre, 0)
    )
    ezdxf.path.render_splines_and_polylines(space, [outline])


def add_periodic_spline(space, centre):
    # A uniform cubic B-spline passes at (4 + 2 cos θ)/6 of its control polygon's radius.
    radius = RADIUS * 6 / (4 + 2 * math.cos(2 * math.pi / 24))
    space.add_spline().set_closed([(x, y, 0) for x, y in centre + ring(24, radius)])


def add_half_ellipses(space, centre):
    for start in (0, math.pi):
        space.add_ellipse(centre, (RADIUS, 0), 1, start, start + math.pi)


def add_mirrored_polygon(space, centre):
    corners = polygon(centre * [-1, 1], 16)
    space.add_lwpolyline(corners, close=True, dxfattribs={"extrusion": (0, 0, -1)})


@pytest.mark.parametrize(
    "add_hole",
    [
        add_lines,
        add_half_splines,
        add_beziers,
        add_periodic_spline,
        add_half_ellipses,
        add_mirrored_polygon,
        lambda space, centre: space.add_lwpolyline(polygon(centre, 8), close=True),
        lambda space, centre: space.add_polyline2d(polygon(centre, 12), close=True),
        lambda space, centre: space.add_polyline3d(polygon(centre, 72), close=True),
        lambda space, centre: space.add_spline(polygon(centre, 12)),
        lambda space, centre: space.add_ellipse(centre, (RADIUS, 0), 0.998),
    ],
)
@pytest.mark.parametrize("in_block", [False, True])
def test_a_hole_may_be_any_curve_that_is_round(tmp_path, add_hole, in_block):
    document, space = new()
    add_hole(document.blocks.new("HOLE"), np.zeros(2))
    centres = np.add(GRID, [0, PITCH])
    for centre in centres:
        space.add_blockref("HOLE", centre) if in_block else add_hole(space, centre)
    plate, warned = read(saved(document, tmp_path), origin=[0, PITCH])
    assert plate.holes.diameters.tolist() == [19.25] * 25
    assert sorted(plate.holes.centres.round(2).tolist()) == GRID
    assert MISSING not in warned


@pytest.mark.parametrize(
    "add_shape",
    [
        lambda space, centre: space.add_lwpolyline(polygon(centre, 7), close=True),
        lambda space, centre: space.add_ellipse(centre, (RADIUS, 0), 0.98),
        lambda space, centre: space.add_arc(centre, RADIUS, 20, 340),
    ],
)
def test_a_shape_that_is_no_circle_is_queried_where_it_stands_for_a_hole(tmp_path, add_shape):
    for place, is_queried in [((76.2, 0), True), ((25.4, 0), False), ((200, 0), False)]:
        document, space = new()
        circles(space, GRID)
        add_shape(space, np.array(place))
        plate, warned = read(saved(document, tmp_path))
        assert_is_the_grid(plate)
        assert (MISSING in warned and "were not read (1)" in warned) == is_queried


@pytest.mark.parametrize("has_outlines", [False, True])
def test_views_that_differ_are_refused_until_one_is_chosen(tmp_path, has_outlines):
    document, space = new()
    whole = bundle()
    for axis, centres in [((300, 400), whole), ((300, -150), whole[whole[:, 1] < 120])]:
        circles(space, centres + axis)
        circles(space, ring(16, 238) + axis, 11)
        circles(space, [axis] * has_outlines, 255)
    circles(space, np.add(GRID[:3], (1000, 0)))  # a detail at full size
    path = saved(document, tmp_path)
    with pytest.raises(InputError, match=r"views whose holes differ: 193 circles at \[300, 400\]"):
        read(path)
    assert_is_the_grid(read(path, origin=[300, 400])[0], whole)
    assert_is_the_grid(read(path, origin=[300, -150])[0], whole[whole[:, 1] < 120])


def test_holes_beyond_the_plate_are_refused_and_not_taken_for_another_view(tmp_path):
    centres = bundle(diameter=600)
    with pytest.raises(InputError, match="cut the plate's edge"):
        read(drawn(tmp_path, centres[(abs(centres) > 1).all(axis=1)]))


@pytest.mark.parametrize("scale", [0.8, 1.06, 1.5])
def test_a_drawing_that_is_not_at_full_size_is_refused(tmp_path, scale):
    document, space = new()
    circles(space, np.multiply(GRID, scale), RADIUS * scale)
    with pytest.raises(InputError, match="full size"):
        read(saved(document, tmp_path))


def test_an_abbreviated_drawing_is_queried_until_its_count_is_given():
    plate, warned = load("abbreviated")
    assert len(plate.holes) == 60
    for words in (
        MISSING,
        "gives 138 holes, and the file has 60",
        "empty places",
        "hole_count = 60",
    ):
        assert words in warned
    assert MISSING not in load("abbreviated", {"drilling.hole_count": 60})[1]
    with pytest.raises(InputError, match="hole_count is 138, but the layout has 60"):
        load("abbreviated", {"drilling.hole_count": 138})


def test_a_layout_that_may_lack_holes_cannot_meet_its_limits(command, tmp_path):
    def verdict(study, *settings):
        command("run", study, "--out", "out", *(f"--set={setting}" for setting in settings))
        results = json.loads((tmp_path / "out" / "results.json").read_text(encoding="utf-8"))
        return results["verdict"]["status"], results["study"]

    holes = f"drilling.holes={drawn(tmp_path, bundle(), '200 HOLES')}"
    status, study = verdict(STUDY, holes)
    assert status == "incomplete"
    assert verdict(STUDY, holes, "drilling.hole_count=177")[0] == "meets"
    with pytest.warns(UserWarning) as caught:
        load_study(study)
    assert any(MISSING in str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    ("note", "count"),
    [
        ("26 HOLES", 26),
        ("25 HOLES", None),
        ("138x %%c19.25 THRU", 138),
        ("138-Ø19,25", 138),
        ("⌀19.25 THRU (138X)", 138),
        ("Ø.758 THRU 138 PLACES", 138),
        ("(1,138) TUBE HOLES 49/64 DIA", 1138),
        ("138 - 19.25 DIA HOLES", 138),
        ("NOTES\\PNO. OF TUBES: 138", 138),
        ("69 U-TUBES", 138),
        ("138 Bohrungen Ø19,25", 138),
        ("138 отв. Ø19,25", 138),
        ("48 HOLES Ø27 ON 470 PCD", None),
        ("48 HOLES EQUALLY SPACED", None),
        ("48 BOLT HOLES", None),
        ("48x M20", None),
        ("Ø19.25 HOLES ON 25.4 PITCH", None),
        ("SA-179 TUBES", None),
        ("TP 316 TUBES", None),
        ("SEE DWG 4471 TUBE LAYOUT", None),
        ("E-301 TUBESHEET 510 x 45", None),
        ("TUBES: 6000 LONG", None),
    ],
)
def test_a_note_that_gives_more_holes_than_are_drawn_is_quoted(tmp_path, note, count):
    warned = read(drawn(tmp_path, GRID, note))[1]
    assert (
        f"gives {count:,} holes, and the file has 25" in warned if count else MISSING not in warned
    )


def row_ends(x, y):
    rows = y.round(3)
    return np.array([abs(a) > abs(x[rows == b]).max() - 1 for a, b in zip(x, rows, strict=True)])


ABBREVIATED = {
    "outer ring": lambda x, y: np.hypot(x, y) > 160,
    "ends of the rows": row_ends,
    "ends of the rows, and a lane": lambda x, y: (row_ends(x, y) | (abs(y) < 30)) & (abs(y) > 1),
    "top and bottom rows": lambda x, y: abs(y) > 120,
    "two crossing rows": lambda x, y: (abs(y) < 1) | (abs(x) < 14),
    "one row left out": lambda x, y: (abs(y) > 1) | (abs(x) > 140),
    "half": lambda x, y: x > -1,
    "quarter": lambda x, y: (x > 1) & (y > 1),
    "three quarters": lambda x, y: (x > -1) | (y > -1),
}
WHOLE = {
    "full": lambda x, y: x == x,
    "a lane": lambda x, y: abs(y) > 1,
    "a wide lane": lambda x, y: abs(y) > 30,
    "crossing lanes": lambda x, y: (abs(y) > 1) & (abs(x) > 14),
    "wide crossing lanes": lambda x, y: (abs(y) > 30) & (abs(x) > 30),
    "a half lane": lambda x, y: (abs(y) > 1) & ((abs(x) > 14) | (y < 0)),
    "lanes in an H": lambda x, y: (abs(abs(y) - 97) > 12) & ((abs(x) > 14) | (abs(y) > 97)),
    "two windows": lambda x, y: abs(y) < 90,
    "undrawn tie rods": lambda x, y: np.hypot(abs(x) - 76, abs(y) - 96) > 13,
}


@pytest.mark.parametrize("layout", ["triangular", "square"])
@pytest.mark.parametrize("name", [*ABBREVIATED, *WHOLE])
def test_empty_areas_are_queried_and_lanes_are_not(tmp_path, layout, name):
    centres = bundle(layout)
    kept = (ABBREVIATED | WHOLE)[name](*centres.T)
    warned = read(drawn(tmp_path, centres[kept]), origin=[0, 0])[1]
    assert (MISSING in warned) == (name in ABBREVIATED)


@pytest.mark.parametrize(("empty", "is_queried"), [(3, False), (4, True)])
def test_up_to_three_places_side_by_side_may_be_empty(tmp_path, empty, is_queried):
    x, y = (centres := bundle()).T
    kept = (abs(y) > 1) | (x < -1) | (x > (empty - 0.5) * PITCH)
    assert (MISSING in read(drawn(tmp_path, centres[kept]))[1]) == is_queried


@pytest.mark.parametrize("mark", ["point", "cross"])
@pytest.mark.parametrize(("beyond", "is_queried"), [(3, False), (4, True)])
def test_centre_marks_without_holes_are_queried(tmp_path, mark, beyond, is_queried):
    document, space = new()
    circles(space, GRID)
    for x, y in [*GRID, *((76.2, PITCH * row) for row in range(-2, beyond - 2))]:
        if mark == "point":
            space.add_point((x, y))
        else:
            space.add_line((x - 3, y), (x + 3, y), {"layer": "CENTRE"})
            space.add_line((x, y - 3), (x, y + 3), {"layer": "CENTRE"})
    warned = read(saved(document, tmp_path))[1]
    assert "pattern at 4 places" in warned if is_queried else MISSING not in warned


@pytest.mark.parametrize(("outline", "is_queried"), [(300, False), (305, True)])
def test_a_small_patch_of_holes_in_a_large_outline_is_queried(tmp_path, outline, is_queried):
    document, space = new()
    circles(space, GRID)  # 120.85 mm across
    circles(space, [(0, 0)], outline / 2)
    assert (MISSING in read(saved(document, tmp_path))[1]) == is_queried


def test_a_broken_letter_in_a_layers_name_can_be_printed(tmp_path):
    path = drawn(tmp_path, GRID)
    path.write_text(path.read_text(encoding="utf-8").replace("TUBES", r"A\U+D800"), "utf-8")
    with pytest.raises(InputError, match="are on A\ufffd"):
        read(path, layers=["B"])
