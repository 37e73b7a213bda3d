"""Whole studies that look sound and are not, and the verdict as the user gets it.

Each utilisation is what the model gives when the missing load or place is typed in by hand, as a
study of its own, or else it is a closed form. The meshes are coarse: they hold to a few per cent.
"""

import csv
import json
import math
from pathlib import Path

import pytest
from samples import FILMS, ROOT, STUDIES, THERMAL

from fe_tubesheet import InputError, load_results, run
from fe_tubesheet.fem.nonlinear import stepping
from fe_tubesheet.fem.nonlinear.roots import NoConvergenceError

METAL = {"youngs_modulus": 200000, "poissons_ratio": 0.3}
STEEL = METAL | {"design_stress": 140}
TUBES = {"outer_diameter": 18, "wall": 2}
PLASTIC = METAL | {"plasticity": {"law": "bilinear", "yield_stress": 210, "plastic_modulus": 0}}
EDGE = {"exchanger": None, "tubes": None, "channel": None, "shell": None}
EDGE |= {"support": {"at": "simply_supported_edge"}}


def wall(outer_diameter, **more):
    return {"inner_diameter": 230, "outer_diameter": outer_diameter} | more


def plate(thickness, outer_diameter, circle=185, **more):
    return {
        "thickness": thickness,
        "outer_diameter": outer_diameter,
        "hole_circle_diameter": circle,
    } | more


def pressed(pressure, **more):
    return [{"name": "design", "tube_side_pressure": pressure} | more]


def u_tube(model="solid_3d", estimate=False, options=(), **changes):
    tables = {
        "kind": "tubesheet",
        "exchanger": "u_tube",
        "mesh": {"refinement": 1 if estimate else 0.5},
        "pattern": {"pitch": 30, "hole_diameter": 18},
        "plate": plate(22, 270),
        "material": STEEL,
        "tubes": TUBES,
        "channel": wall(270),
        "shell": wall(270),
        "load_case": pressed(2),
        "analysis": {"models": [model], "error_estimate": estimate} | dict(options),
    }
    return {name: table for name, table in (tables | changes).items() if table is not None}


def governing(results):
    return max(results.checks, key=lambda check: check["utilisation"] or 0)


COOLING = {"temperature": [20, 100, 450], "design_stress": [140, 140, 70]}
GASKET = {"gasket_diameter": 240, "gasket_width": 12, "gasket_factor": 3.75}
GASKET |= {"gasket_seating_stress": 62, "bolt_circle_diameter": 310}
FAILING = {
    "design pressures beside a listed case": (
        u_tube(
            design={"tube_side_pressure": 12, "shell_side_pressure": 10},
            load_case=pressed(10, shell_side_pressure=8),
        ),
        1.89,
        "Pm+Pb",
    ),
    "tubes hotter than the shell": (
        u_tube(
            material=STEEL | {"expansion": 1.2e-5, "by_temperature": COOLING},
            design={
                "tube_side_pressure": 5,
                "shell_side_pressure": 1,
                "tube_temperature": 450,
                "shell_temperature": 100,
            },
            load_case=None,
        ),
        1.58,
        "Pm+Pb",
    ),
    "the gasket's own bolt load": (
        u_tube(plate=plate(22, 340), channel=GASKET, shell=wall(242), load_case=pressed(1)),
        2.58,
        "Pm+Pb",
    ),
    "corroded cylinders": (
        u_tube(
            plate=plate(46, 246, corrosion_tube_side=3, corrosion_shell_side=3),
            channel=wall(246),
            shell=wall(246),
            load_case=pressed(5.5),
        ),
        1.26,
        "Pm+Pb",
    ),
    "a thin channel": (
        u_tube(
            plate=plate(60, 240),
            channel=wall(236, length=200),
            shell=wall(240),
            load_case=pressed(4.8),
            options={"junction_bending": "secondary"},
        ),
        4.8 * 233 / 6 / 140,
        "hoop stress",
    ),
    "thin tubes": (
        u_tube(
            "uhx",
            plate=plate(70, 310),
            channel=wall(310),
            shell=wall(310),
            tubes=TUBES | {"wall": 0.7},
            load_case=pressed(20),
        ),
        20 * 17.3 / 1.4 / 140,
        "tube hoop stress",
    ),
    "two large holes that have nearer small ones": (
        u_tube(
            **EDGE,
            plate=plate(25, 260, None),
            drilling={"holes": [[-27, 0, 50], [27, 0, 50], [-66, 0, 8], [66, 0, 8]]},
            load_case=pressed(3),
        ),
        2.18,
        "Pm+Pb",
    ),
    "a quench between its listed times": (
        u_tube(
            **EDGE
            | {
                "channel": {"inner_diameter": 190, "outer_diameter": 230, "length": 100},
                "support": {"at": "channel_end"},
            },
            plate=plate(60, 230, 125),
            material=METAL | THERMAL | {"design_stress": 120},
            films={
                "tube_face": "5000 W/(m^2 K)",
                "shell_face": "0 W/(m^2 K)",
                "holes": "5000 W/(m^2 K)",
            },
            load_case=pressed(
                5, tube_side_temperature=[[0, 320], [0, 20]], times=["10 min", "1 h"]
            ),
        ),
        1.42,
        "range of P+Q",
    ),
}


@pytest.mark.parametrize("name", FAILING)
def test_what_is_easily_missed_fails(name):
    tables, utilisation, check = FAILING[name]
    results = run(tables)
    assert results.verdict == {
        "status": "fails",
        "utilisation": pytest.approx(utilisation, rel=0.03),
    }
    assert governing(results)["check"] == check


def test_the_rcc_mr_plate_is_judged_with_the_pressure_in_its_holes():
    gasket = {"gasket_diameter": 360}
    tables = u_tube(
        pattern={"pitch": 30, "hole_diameter": 24},
        plate=plate(85, 400, 305),
        tubes={"outer_diameter": 24, "wall": 3},
        channel=gasket,
        shell=gasket,
        load_case=pressed(20, shell_side_pressure=12),
        options={"models": ["esp_anisotropic", "solid_3d"]},
    )
    by_rule, solid = run(tables).rows
    assert by_rule["pm_pb_max"] / 210 < 1 < solid["utilisation"] < by_rule["utilisation"]


@pytest.mark.parametrize(
    "model", ["uhx", "esp_anisotropic", "esp_recovered", "hybrid_3d", "solid_3d"]
)
def test_a_sound_design_meets_its_limits(model):
    tables = u_tube(
        model,
        estimate=True,
        plate=plate(45, 340, corrosion_tube_side=1.5),
        channel=GASKET | {"bolt_load": "300 kN"},
        material=STEEL | {"yield_stress": 240, "expansion": 1.2e-5},
        design={
            "tube_side_pressure": 2,
            "shell_side_pressure": 1,
            "shell_side_vacuum": 0.1,
            "temperature": 200,
        },
        load_case=[
            *pressed(2.9, type="test"),
            {"name": "running", "tube_side_pressure": 1.5, "plate_temperature": 150},
        ],
    )
    results = run(tables)
    assert (results.verdict["status"], results.warnings) == ("meets", [])
    assert {check["condition"] for check in results.checks} == {"corroded", "new"}
    assert "bolt-up" in {check["load_case"] for check in results.checks}
    names = ["design", "running", "tube side", "shell side", "both sides"]
    assert [row["load_case"] for row in results.rows] == names


def test_a_cylinder_sized_close_to_its_hoop_stress_is_not_doubted():
    # 3.5 MPa × 233 mm/(2 × 3 mm) is 97% of the design stress.
    sizes = {"plate": plate(60, 240), "channel": wall(236), "shell": wall(240)}
    options = {"junction_bending": "secondary", "models": ["esp_recovered", "solid_3d"]}
    results = run(u_tube(estimate=True, load_case=pressed(3.5), options=options, **sizes))
    assert results.verdict == {"status": "meets", "utilisation": pytest.approx(0.971, rel=0.01)}


def test_a_margin_within_the_error_estimate_is_too_close():
    shell = {"inner_diameter": 250, "outer_diameter": 270}
    sizes = {"plate": plate(30, 270, 125), "channel": wall(246), "shell": shell}
    results = run(u_tube(estimate=True, load_case=pressed(5.9), **sizes))
    assert (results.verdict["status"], governing(results)["status"]) == ("incomplete", "too_close")


def test_corroding_a_vessel_is_solving_the_thinner_one():
    line = {"name": "mine", "start": [115, -30], "end": [135, -30]}
    through = {"name": "through", "start": [110, 0], "end": [110, 22]}
    allowances = plate(27, 270, corrosion_tube_side=3, corrosion_shell_side=2)
    both = run(u_tube("esp_recovered", plate=allowances, options={"lines": [line, through]}))
    thin = run(
        u_tube(
            "esp_recovered",
            channel={"inner_diameter": 236, "thickness": 17},
            shell={"inner_diameter": 234, "thickness": 18},
            options={"lines": [line | {"start": [118, -30]}, through]},
        )
    )
    lines = [line, through | {"end": [110, 27]}]
    new = run(u_tube("esp_recovered", plate=plate(27, 270), options={"lines": lines}))
    for name, other in (("lines", thin), ("lines_added", new)):
        found = [record["pm_pb"] for record in both.lists[name]]
        assert found == pytest.approx(
            [record["pm_pb"] for record in other.lists["lines"]], rel=1e-6
        )


def test_a_design_cases_temperature_picks_its_modulus_and_strains_nothing():
    table = {"temperature": [20, 420], "youngs_modulus": [2e5, 1e5]}
    cases = [
        *pressed(2),
        *pressed(2, name="hot", type="design", plate_temperature=220, channel_temperature=220),
    ]
    cold, hot = run(
        u_tube("esp_recovered", material=STEEL | {"by_temperature": table}, load_case=cases)
    ).rows
    assert (hot["deflection"], hot["p_q_max"]) == pytest.approx(
        (cold["deflection"] / 0.75, cold["p_q_max"]), rel=1e-5
    )


@pytest.mark.parametrize("model", ["esp_recovered", "solid_3d"])
@pytest.mark.parametrize("faces", [520, [520, 320]])
def test_a_simply_supported_plate_expands_and_bows_freely(model, faces):
    case = [{"name": "hot", "plate_temperature": faces}]
    results = run(u_tube(model, **EDGE, material=STEEL | THERMAL, load_case=case, mesh={}))
    assert max(record["p_q"] for record in results.lists["lines"]) < 0.005 * 2e5 * 1.2e-5 * 500


def test_a_channel_with_a_yield_stress_yields_in_a_limit_analysis():
    channel = wall(240, length=150, material=METAL | {"yield_stress": 210})
    changes = EDGE | {"channel": channel, "support": {"at": "channel_end"}, "plate": plate(30, 240)}
    tables = u_tube(
        "esp_anisotropic", material=PLASTIC, options={"limit_pressure": True}, **changes
    )
    (limit,) = run(tables).lists["limits"]
    # Between the open cylinder's own limit, and that of one whose length cannot change.
    assert 1 < limit["limit_pressure"] / (210 * math.log(240 / 230)) < 1.01 * 2 / math.sqrt(3)


def test_a_solvers_failure_is_no_collapse(monkeypatch):
    advance = stepping._advance

    def gives_up(newton, old, older, ratio, loading, hours):
        if newton.control is None and old.displacement.any():
            raise NoConvergenceError
        return advance(newton, old, older, ratio, loading, hours)

    monkeypatch.setattr(stepping, "_advance", gives_up)
    history = [{"load_case": "design", "steps": 2}]
    metal = PLASTIC | {"design_stress": 140}
    results = run(u_tube("esp_recovered", material=metal, history=history))
    (collapse,) = (
        c for c in results.checks if (c["check"], c["load_case"]) == ("collapse", "history")
    )
    assert (results.lists["history_end"][0]["collapsed"], collapse["status"]) == (
        False,
        "not_assessed",
    )
    assert "solver stopped" in str(results.warnings)


def holes(diameter=18, pitch=30):
    places = [
        (pitch * (i + j / 2), pitch * j * 0.75**0.5) for i in range(-4, 5) for j in range(-4, 5)
    ]
    listed = [[x, y, diameter] for x, y in places if math.hypot(x, y) < 3.1 * pitch]
    return {"plate": plate(40, 270, None), "drilling": {"holes": listed}}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (holes(), None),
        (holes(22), "the holes are 22 mm"),
        (holes(pitch=27), "the thinnest ligament is 9 mm"),
        ({"pattern": {"layout": "square", "pitch": 30, "hole_diameter": 18}}, "square pattern"),
        ({"drilling": {"lanes": [{"width": 20}]}}, "untubed"),
        ({"drilling": {"counterbore": {"diameter": 20, "depth": 5}}}, "counterbore"),
        ({"plate": plate(40, 270, 110)}, "13 holes are too few"),
    ],
)
def test_an_equivalent_plate_knows_its_range(changes, words):
    results = run(
        u_tube("esp_recovered", True, load_case=pressed(1), mesh={"refinement": 0.6}, **changes)
    )
    assert results.verdict["status"] == ("incomplete" if words else "meets")
    reasons = {check["reason"] for check in results.checks if check["model"] == "esp_recovered"}
    assert all(words in reason for reason in reasons) if words else reasons == {None}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"channel": wall(270, thickness=30)}, "leave a wall of 20 mm"),
        ({"channel": {"inner_diameter": 230, "thickness": 30}}, "plus two walls"),
        ({"channel": wall(270, corrosion=20)}, "channel.corrosion"),
        (
            {"options": {"waive": [{"check": "Pm", "reason": " "}]}},
            "waive.1.reason must not be empty",
        ),
        ({"load_case": pressed(1, type="hydrotest")}, "load_case.1.type"),
        (
            {
                "load_case": pressed(
                    1, type="test", tube_side_temperature=[[0, 9], [1, 90]], times=[1]
                ),
                "films": FILMS,
            },
            "is a transient",
        ),
    ],
)
def test_a_bad_new_key_is_refused_by_name(changes, words):
    with pytest.raises(InputError, match=words):
        run(u_tube(**changes))


BY_RULE = [STUDIES / "two_pass.toml", "--set=analysis.models=['en13445']", "--out=out"]


@pytest.mark.parametrize(
    ("setting", "status", "headline"),
    [
        ("title=Sound", "meets", "Meets its limits: the highest utilisation is 0.879."),
        ("plate.thickness=30", "fails", "Does not meet its limits"),
        ("shell.bolt_load=2e5", "incomplete", "Incomplete"),
    ],
)
def test_only_meets_says_so_and_strict_exits_with_3_otherwise(command, setting, status, headline):
    code, out, _ = command("run", *BY_RULE, f"--set={setting}")
    page = Path("out/report.html").read_text(encoding="utf-8")
    saved = json.loads(Path("out/results.json").read_text(encoding="utf-8"))
    assert (code, saved["verdict"]["status"]) == (0, status)
    assert (load_results("out").verdict, load_results("out").checks) == (
        saved["verdict"],
        saved["checks"],
    )
    for text in (out, page):
        assert (headline in text, "tube hoop stress" in text) == (True, True)
        assert ("Meets its limits" in text) == (status == "meets")
    assert command("run", *BY_RULE, f"--set={setting}", "--strict")[0] == (
        0 if status == "meets" else 3
    )


def test_a_study_with_no_limit_has_no_verdict(command):
    cell = [
        STUDIES / "ligament_sweep.toml",
        "--set=sweep={}",
        "--set=pattern.ligament_efficiency=0.5",
    ]
    assert command("run", *cell, "--out=out", "--strict")[0] == 3
    saved = json.loads(Path("out/results.json").read_text(encoding="utf-8"))
    assert (saved["verdict"], saved["checks"]) == ({"status": "none", "utilisation": None}, [])


def test_a_waiver_is_printed_and_its_reason_stays_text(command):
    waiver = "[{check = 'bolt load', reason = '=<b>By the flange maker</b>'}]"
    no_factors = "{gasket_diameter = 530, bolt_circle_diameter = 595, bolt_load = 5e5}"
    _, out, _ = command(
        "run", *BY_RULE, f"--set=shell={no_factors}", f"--set=analysis.waive={waiver}"
    )
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert ("Meets its limits" in out, "By the flange maker" in out) == (True, True)
    assert ("&lt;b&gt;By the flange maker" in page, "<b>By" in page) == (True, False)
    with open("out/checks.csv", encoding="utf-8", newline="") as file:
        assert {row["reason"][:2] for row in csv.DictReader(file) if row["status"] == "waived"} == {
            "'="
        }


def test_a_sweep_has_a_verdict_for_each_point_and_the_worst_as_its_own(command):
    _, out, _ = command("run", *BY_RULE, "--jobs=1", "--set=sweep.plate.thickness=[70, 30]")
    results = load_results("out")
    assert [(each["plate.thickness"], each["status"]) for each in results.verdicts] == [
        (70, "meets"),
        (30, "fails"),
    ]
    assert results.verdict == {"status": "fails", "utilisation": results.verdicts[1]["utilisation"]}
    assert "Meets its limits" not in out


def test_a_sweep_with_a_failed_point_never_meets_its_limits(command):
    study = [
        STUDIES / "flanged_tubesheet.toml",
        "--set=design.tube_side_pressure=0.1",
        "--set=design.shell_side_pressure=0",
    ]
    sweep = ["--set=load_case=[]", "--set=sweep.wudt.flange_bore=[1426, 5000]", "--jobs=1"]
    code, out, _ = command("run", *study, *sweep, "--out=out", "--strict")
    results = load_results("out")
    assert (code, [each["status"] for each in results.verdicts]) == (1, ["meets", "incomplete"])
    assert (results.verdict["status"], "Meets its limits" in out) == ("incomplete", False)


def test_a_format_1_folder_is_shown_as_having_no_saved_checks():
    results = load_results(ROOT / "tests" / "released" / "format_1")
    assert (results.checks, results.verdict["status"]) == ([], "none")
    assert "No saved checks" in results._repr_html_()
