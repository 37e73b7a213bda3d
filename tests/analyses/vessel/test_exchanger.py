import math

import meshio
import numpy as np
import pytest
from samples import COOLED, PRESSED, PRESSURE, STUDIES, THERMAL, TRANSIENT, sheet, study

from fe_tubesheet import Pattern, run, solve_perforated_plate
from fe_tubesheet.fem.solvers import tiles
from fe_tubesheet.model.perforation.holes import lattice

BOTH = {"models": ["esp_recovered", "solid_3d"], "error_estimate": False}
COARSE = {"mesh": {"refinement": 0.5}}
TUBES = {"outer_diameter": 18, "wall": 1.5, "length": 2000}
HOLES = lattice(Pattern(pitch=30, hole_diameter=18), 125)


def solved(*cases, analysis=BOTH, **changes):
    return run(study(analysis=analysis, **changes) | {"load_case": list(cases or [PRESSED])})


def listed(holes):
    return {
        "plate": {"hole_circle_diameter": None},
        "drilling": {"holes": [[x, y, 18] for x, y in holes.tolist()]},
    }


def turned(holes, degrees):
    c, s = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return holes @ [[c, s], [-s, c]]


@pytest.mark.parametrize(
    ("changes", "name"),
    [
        ({}, "30° sector"),
        ({"pattern": {"layout": "rotated_square"}}, "45° sector"),
        ({"drilling": {"centre": "between_holes"}}, "60° sector"),
        ({"drilling": {"centre": "ligament"}}, "quarter"),
        ({"drilling": {"lanes": [{"width": 20}]}}, "quarter"),
        ({"drilling": {"windows": [{"distance": 40}]}}, "half"),
        (listed(turned(HOLES, 11).round(2)), "30° sector"),
        (listed(np.delete(HOLES, [0, 1, 8], axis=0)), "none"),
    ],
)
def test_the_smallest_symmetry_is_found(changes, name):
    assert sheet(**changes).holes.symmetric("auto")[0].name == name


def solid(model, **options):
    return solve_perforated_plate(
        model, [PRESSURE], **{"error_estimate": False, "refinement": 0.5} | options
    )[0]


@pytest.mark.parametrize(
    "changes", [{"pattern": {"layout": "rotated_triangular"}}, listed(turned(HOLES, 11))]
)
def test_turning_the_layout_changes_nothing(changes):
    upright, other = solid(sheet()), solid(sheet(**changes))
    assert (other.deflection, other.pm_pb_max) == pytest.approx(
        (upright.deflection, upright.pm_pb_max), rel=3e-3
    )


@pytest.mark.parametrize(
    "drilling",
    [
        {"windows": [{"distance": 40, "angle": 30}]},
        {"centre": "between_holes"},
        {"counterbore": {"diameter": 23, "depth": 20, "side": "shell"}},
    ],
    ids=["window", "off_centre", "stepped"],
)
def test_a_sector_and_the_whole_plate_agree_ligament_by_ligament(drilling):
    part, whole = (
        solid(sheet(drilling=drilling), symmetry=symmetry) for symmetry in ("auto", "none")
    )
    ligaments = part.lists["ligaments"]
    everywhere = np.sort(np.repeat(ligaments["pm_pb"], ligaments["copies"]))
    assert max(part.equilibrium_error, whole.equilibrium_error) < 1e-4
    np.testing.assert_allclose(everywhere, np.sort(whole.lists["ligaments"]["pm_pb"]), rtol=0.03)


def test_a_stepped_ligament_carries_its_share_on_its_true_area():
    found = solid(sheet(drilling={"counterbore": {"diameter": 24, "depth": 20}})).lists["ligaments"]
    ring = np.isclose(found["radius"], 15 * math.sqrt(3))
    metal = 6 * 30**2 * math.sqrt(3) / 4 - 3 * math.pi * 9**2
    assert abs(found["membrane_nz"][ring]) == pytest.approx(
        8 * metal / (6 * (12 * 40 + 6 * 20)), rel=2e-3
    )


def test_condensed_tiles_give_the_direct_answer_even_when_they_differ(monkeypatch):
    model = sheet(**listed(HOLES + np.random.default_rng(0).normal(0, 0.5, HOLES.shape)))
    condensed = solid(model)
    monkeypatch.setattr(tiles, "FEWEST_ALIKE", 1000)
    np.testing.assert_allclose(
        condensed.lists["ligaments"]["pm_pb"], solid(model).lists["ligaments"]["pm_pb"], rtol=1e-5
    )


def test_a_lopsided_layout_warns_in_an_axisymmetric_model():
    results = solved(
        analysis={"models": ["esp_anisotropic"]}, drilling={"windows": [{"distance": 10}]}
    )
    assert "far from axisymmetric" in str(results.warnings)


@pytest.mark.parametrize(
    ("row", "words"), [("30,0,18", "repeats that of row 3"), ("40,5,18", "overlaps that of row 3")]
)
def test_a_bad_hole_is_refused_with_its_row(command, tmp_path, row, words):
    (tmp_path / "holes.csv").write_text(f"x,y,diameter\n0,0,18\n30,0,18\n\n{row}\n")
    status, _, err = command(
        "check", STUDIES / "mixed_holes.toml", f"--set=drilling.holes='{tmp_path / 'holes.csv'}'"
    )
    assert (status, "holes.csv, row 5" in err, words in err) == (2, True, True)


def test_a_hemisphere_and_a_closed_cylinder_have_lames_stress():
    lines = [
        {
            "name": "head",
            "start": [95 * 0.5, -400 - 95 * 0.75**0.5],
            "end": [100 * 0.5, -400 - 100 * 0.75**0.5],
        },
        {"name": "wall", "start": [95, -200], "end": [100, -200]},
    ]
    channel = {"outer_diameter": 200, "length": 400, "head": "hemisphere"}
    results = solved(
        analysis=BOTH | {"lines": lines},
        channel=channel,
        exchanger="u_tube",
        support={"at": "none"},
    )
    # Hoop stress less the mean radial stress.
    exact = {"head": 10 * 95**2 / (100**2 - 95**2) + 10 * 0.475, "wall": 10 * 95 / 5 + 10 * 0.481}
    for record in (record for record in results.lists["lines"] if record["line"] in exact):
        assert record["pm"] == pytest.approx(exact[record["line"]], rel=0.01)
    assert max(row["equilibrium_error"] for row in results.rows) < 1e-4


def test_a_line_that_leaves_the_metal_is_refused():
    with pytest.raises(ValueError, match='"lost" leaves the metal'):
        solved(
            analysis={
                "models": ["solid_3d"],
                "lines": [{"name": "lost", "start": [0, 0, 0], "end": [0, 0, 60]}],
            },
            **COARSE,
        )


@pytest.mark.parametrize("exchanger", ["u_tube", "floating"])
def test_the_tubes_together_carry_what_statics_asks(exchanger):
    results = solved(
        PRESSED | {"shell_side_pressure": 3},
        exchanger=exchanger,
        tubes=TUBES,
        support={"at": "none"},
        **COARSE,
    )
    for model in BOTH["models"]:
        tubes = [tube for tube in results.lists["tubes"] if tube["model"] == model]
        assert sum(tube["copies"] for tube in tubes) == 19
        total = sum(tube["copies"] * tube["load"] for tube in tubes)
        assert total == pytest.approx(19 * math.pi * (10 * 7.5**2 - 3 * 9**2), rel=5e-3)


def test_hot_tubes_between_stiff_plates_push_as_two_bars_do():
    shell = {"inner_diameter": 190, "outer_diameter": 192, "length": 50}
    results = solved(
        {"name": "hot", "tube_temperature": 70},
        exchanger="fixed",
        tubes=TUBES | {"length": 40000, "span": 1500},
        shell=shell,
        support={"at": "none"},
        material=THERMAL,
        **COARSE,
    )
    area = math.pi * 16.5 * 1.5
    load = -2e5 * 1.2e-5 * 50 / (1 / area + 19 / (math.pi * 191))
    euler = math.pi**2 * 2e5 * math.pi / 64 * (18**4 - 15**4) / 1500**2
    for row in results.rows:
        assert (row["tube_load_min"], row["buckling_margin"]) == pytest.approx(
            (load, -euler / 2 / load), rel=0.01
        )


def test_heat_is_secondary_and_ranges_span_the_cases():
    hot = PRESSED | {"name": "hot", "plate_temperature": [120, 20]}
    back = {"name": "back", "tube_side_pressure": -5}
    results = solved(
        PRESSED,
        hot,
        back,
        material=THERMAL | {"design_stress": 100},
        analysis=BOTH | {"limits": {"pm_pb": 0.01}},
        **COARSE,
    )
    for model in BOTH["models"]:
        cold, heated, reverse = (row for row in results.rows if row["model"] == model)
        assert heated["pm_pb_max"] == pytest.approx(cold["pm_pb_max"], rel=1e-5)
        assert heated["p_q_max"] > 2 * cold["p_q_max"]
        assert reverse["p_q_range_max"] >= 1.5 * cold["pm_pb_max"] * (1 - 1e-5)
        worst = max(
            r["pm_pb"]
            for name in ("ligaments", "lines")
            for r in results.lists[name]
            if (r["model"], r["load_case"]) == (model, "pressed")
        )
        assert (cold["utilisation"], cold["governing_check"]) == (pytest.approx(worst), "Pm+Pb")


def test_a_hot_plate_has_its_tables_modulus_and_design_stress():
    table = {
        "temperature": [20, 420],
        "youngs_modulus": [2e5, 1e5],
        "design_stress": [100, 60],
        "expansion": [0, 0],
    }
    results = solved(
        PRESSED,
        PRESSED | {"name": "hot", "plate_temperature": 220},
        material={"design_stress": 100, "by_temperature": table},
        **COARSE,
    )
    for cold, hot in zip(results.rows[:2], results.rows[2:], strict=True):
        assert hot["deflection"] == pytest.approx(cold["deflection"] / 0.75, rel=1e-5)
    # The cold case is a design case, and has the allowable of the hottest temperature too.
    assert {c["limit"] for c in results.checks if c["check"] == "Pm+Pb"} == {1.5 * 80}


def temperatures(results, field):
    mesh = meshio.read(results.folder / field["file"])
    return mesh.points, mesh.point_data["temperature"]


BARE = {"channel": None, "shell": None, "support": {"at": "simply_supported_edge"}}


def test_steady_conduction_follows_kirchhoffs_transform():
    table = {"temperature": [0, 400], "conductivity": ["20 W/(m K)", "60 W/(m K)"]}
    films = {"tube_face": "1e9 W/(m^2 K)", "shell_face": "1e9 W/(m^2 K)", "holes": "0 W/(m^2 K)"}
    case = {"name": "steady", "tube_side_temperature": 0, "shell_side_temperature": 400}
    results = solved(
        case, material=THERMAL | {"by_temperature": table}, films=films, **BARE, **COARSE
    )
    for field in results.fields:
        points, found = temperatures(results, field)
        np.testing.assert_allclose(found, 200 * (np.sqrt(1 + 8 * points[:, 2] / 60) - 1), atol=2)


def test_a_good_conductor_cools_as_one_lump():
    films = dict.fromkeys(TRANSIENT["films"], "1000 W/(m^2 K)")
    results = solved(
        COOLED, material=THERMAL | {"conductivity": "1e6 W/(m K)"}, films=films, **BARE
    )
    face = math.pi * (165**2 - 19 * 9**2)
    lag = 4e6 * face * 60e-3 / (1000 * (face + 19 * math.pi * 18 * 60))
    for field in results.fields:
        assert temperatures(results, field)[1].mean() == pytest.approx(
            20 + 100 * math.exp(-3600 * field["time"] / lag), abs=0.05
        )


def test_a_plate_that_bends_between_its_tubes_warns():
    # By hand, (4 D*/k)^(1/4) is 1.1 pitches for the thin plate and 4.5 for the thick one.
    for thickness, warns in ((9, True), (60, False)):
        results = solved(
            analysis={"models": ["esp_recovered"], "error_estimate": False},
            exchanger="fixed",
            tubes=TUBES,
            plate={"thickness": thickness},
            support={"at": "none"},
        )
        assert ("dies away" in str(results.warnings)) == warns


def test_a_table_of_design_stress_needs_a_temperature_to_be_looked_up_by():
    metal = THERMAL | {"by_temperature": {"temperature": [20, 400], "design_stress": [140, 70]}}
    results = solved(PRESSED, analysis={"models": ["esp_recovered"]}, material=metal)
    assert results.verdict["status"] == "incomplete"
    assert all("design.temperature" in check["reason"] for check in results.checks)
