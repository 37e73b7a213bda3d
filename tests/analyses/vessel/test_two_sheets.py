"""Two unlike tubesheets, and the tubes' bending and credit."""

import math

import numpy as np
import pytest
from calculix import deflections
from judging import FIXED, FLOATING, GROWTH, STEEL, Mesh, judge, one
from judging import study as judged_study
from numpy.polynomial import Legendre
from samples import FILMS, THERMAL

from fe_tubesheet import InputError, export, load_study, run
from fe_tubesheet.report.output.solid import solid_views

METAL = STEEL | THERMAL
TUBES = {"outer_diameter": 18, "wall": 2, "length": 1500, "span": 300}
WALL = {"inner_diameter": 200, "thickness": 6}
SMALL = {
    "kind": "tubesheet",
    "exchanger": "fixed",
    "pattern": {"pitch": 30, "hole_diameter": 18},
    "plate": {"thickness": 16, "outer_diameter": 260, "hole_circle_diameter": 165},
    "material": METAL,
    "tubes": TUBES,
    "channel": WALL,
    "shell": WALL,
    "load_case": [
        {"name": "hot", "tube_side_pressure": 3, "shell_side_pressure": 1, "tube_temperature": 50}
    ],
    "mesh": {"refinement": 0.5},
}
GASKET = {"gasket_diameter": 220, "bolt_circle_diameter": 245, "bolt_load": 2e5}
UNLIKE = {"plate": {"thickness": 10}, "channel": GASKET}
COMPARED = ("deflection", "pm_pb_max", "p_q_max", "tube_load_max", "tube_load_min")


def solved(*models, **changes):
    analysis = {"models": list(models), "error_estimate": False, "real_rings": 1}
    return run(SMALL | {"analysis": analysis} | changes)


def of(records, **labels):
    return [r for r in records if all(r.get(key) == value for key, value in labels.items())]


@pytest.mark.parametrize(
    ("exchanger", "models"),
    [("fixed", ["uhx", "solid_3d"]), ("AEW", ["esp_recovered"])],
)
def test_a_rear_like_the_front_changes_nothing(exchanger, models):
    alone = solved(*models, exchanger=exchanger)
    both = solved(*models, exchanger=exchanger, rear={"plate": {"thickness": 16}})
    assert "sheet" not in alone.rows[0] and "sheet" not in alone.checks[0]
    for sheet in ("front", "rear"):
        for row, same in zip(alone.rows, of(both.rows, sheet=sheet), strict=True):
            names = [n for n in (*COMPARED, "bending_stress", "utilisation") if row.get(n)]
            assert [same[n] for n in names] == pytest.approx([row[n] for n in names], rel=1e-4)
    assert both.verdict["status"] == alone.verdict["status"]


def two_thin_plates(thicknesses, gaskets, edges, zone, tubes, pressure):
    """Ritz's method for two Kirchhoff plates with free edges, on one bed of tubes between them.

    It gives each one's deflection from its edge, and the tubes' load, against radius.
    """
    area, bore = math.pi * 0.3 * 2.7, math.pi * 1.2**2
    spring, density = 2e5 * area / 4000, tubes / (math.pi * zone**2)
    shapes = [Legendre.basis(2 * n, [-max(edges), max(edges)]) for n in range(16)]
    points, weights = np.polynomial.legendre.leggauss(200)

    def disc(radius):
        r = radius * (points + 1) / 2
        return r, weights * math.pi * r * radius

    def values(r, order=0):
        return np.array([shape.deriv(order)(r) for shape in shapes])

    r, w = disc(zone)
    bed = density * spring * (values(r) * w) @ values(r).T
    # With the plates still, a tube pulls with 2 ν of its bore's thrust, and its bore is unloaded.
    on_zone = density * pressure * bore * (2 * 0.3 - 1) * values(r) @ w
    bending, loads = [], []
    for thickness, gasket, edge in zip(thicknesses, gaskets, edges, strict=True):
        r, w = disc(edge)
        radial, hoop = values(r, 2), values(r, 1) / r
        energy = (radial * w) @ (radial + 0.3 * hoop).T + (hoop * w) @ (hoop + 0.3 * radial).T
        bending.append(2e5 * thickness**3 / (12 * 0.91) * energy)
        r, w = disc(gasket)
        loads.append(on_zone + pressure * (values(r) @ w - w.sum() * values(gasket)))
    matrix = np.block([[bending[0] + bed, bed], [bed, bending[1] + bed]])
    keep = np.arange(1, 2 * len(shapes))  # the pair may drift as one
    found = np.append(0, np.linalg.solve(matrix[keep][:, keep], np.concatenate(loads)[keep]))
    front, rear = np.split(found, 2)
    deflections = [
        own @ (values(0.0) - values(e)) for own, e in zip((front, rear), edges, strict=True)
    ]
    return deflections, lambda r: 0.6 * pressure * bore - spring * (front + rear) @ values(r)


def test_unlike_sheets_agree_with_two_thin_plates_on_a_shared_foundation():
    def sides(diameter):
        gasket = {"gasket_diameter": diameter, "gasket_width": 4}
        return {"channel": gasket, "shell": gasket}

    results = run(
        {
            "kind": "tubesheet",
            "exchanger": "floating",
            "pattern": {"pitch": 40, "hole_diameter": 3},
            "plate": {"thickness": 24, "outer_diameter": 1120, "hole_circle_diameter": 1000},
            "material": STEEL,
            "effective": {"e_ratio": 1, "nu": 0.3},
            "tubes": {"outer_diameter": 3, "wall": 0.3, "length": 4000},
            **sides(1100),
            "rear": {"plate": {"thickness": 15, "outer_diameter": 1060}, **sides(1040)},
            "analysis": {"models": ["esp_isotropic"], "error_estimate": False},
            "load_case": [{"name": "tube side", "tube_side_pressure": 0.05}],
        }
    )
    count = results.rows[0]["holes"]
    zone = math.sqrt(count * 40**2 * math.sqrt(0.75) / math.pi)
    deflections, load_at = two_thin_plates((24, 15), (550, 520), (560, 530), zone, count, 0.05)
    assert [row["deflection"] for row in results.rows] == pytest.approx(deflections, rel=0.02)
    assert abs(deflections[1] / deflections[0] - 1) > 0.2
    for sheet in ("front", "rear"):
        tubes = of(results.lists["tubes"], sheet=sheet)
        wanted = load_at(np.array([tube["radius"] for tube in tubes]))
        assert [tube["load"] for tube in tubes] == pytest.approx(
            wanted, abs=0.02 * abs(wanted).max()
        )


def test_each_tube_has_one_load_and_the_models_agree():
    results = solved("esp_recovered", "hybrid_3d", "solid_3d", rear=UNLIKE)
    loads = {
        (model, sheet): np.array(
            [t["load"] for t in of(results.lists["tubes"], model=model, sheet=sheet)]
        )
        for model in ("esp_recovered", "hybrid_3d", "solid_3d")
        for sheet in ("front", "rear")
    }
    solid, largest = loads["solid_3d", "front"], abs(loads["solid_3d", "front"]).max()
    assert loads["solid_3d", "rear"] == pytest.approx(solid, abs=1e-4 * largest)
    for load in loads.values():
        assert load == pytest.approx(solid, abs=0.08 * largest)
    for model in ("esp_recovered", "hybrid_3d"):
        assert loads[model, "rear"] == pytest.approx(loads[model, "front"], abs=0.01 * largest)
    assert max(row["equilibrium_error"] for row in results.rows) < 1e-3
    # The rear's bolts load the front through the tubes, so both are checked at bolt-up.
    assert {c["sheet"] for c in of(results.checks, load_case="bolt-up")} == {"front", "rear"}


@pytest.mark.parametrize("exchanger", ["AES", "AEP", "AEW"])
def test_a_floating_exchangers_tubes_hold_what_the_rear_alone_would_give_them(exchanger):
    def sides(diameter):
        return {"channel": {"gasket_diameter": diameter}, "shell": {"gasket_diameter": diameter}}

    thick = {"exchanger": exchanger, "plate": SMALL["plate"] | {"thickness": 100}}
    thick["tubes"] = TUBES | {"length": 40000}
    both = solved("esp_recovered", rear=sides(200), **thick, **sides(240))
    rear = solved("esp_recovered", **thick, **sides(200))
    # Statics alone fix the sum of the tubes' loads. On so thick a plate, they share it evenly.
    assert [row["tube_load_max"] for row in both.rows] == pytest.approx(
        [rear.rows[0]["tube_load_max"]] * 2, rel=0.03
    )
    assert max(row["equilibrium_error"] for row in both.rows) < 1e-6


@pytest.mark.parametrize("exchanger", ["fixed", "floating"])
def test_calculix_agrees_on_the_deck_of_unlike_sheets(exchanger, tmp_path, program):
    rear = UNLIKE | {"material": {"youngs_modulus": 1.1e5, "expansion": 17e-6}}
    hot = SMALL["load_case"][0] | {"plate_temperature": 60, "rear": {"plate_temperature": 40}}
    tables = SMALL | {
        "exchanger": exchanger,
        "plate": SMALL["plate"] | {"hole_circle_diameter": 130},
        "rear": rear,
        "load_case": [hot, {"name": "shell side", "shell_side_pressure": 2}],
        "mesh": {"refinement": 0.7},
        "analysis": {"models": ["solid_3d"], "error_estimate": False},
    }
    export(tables, tmp_path / "deck.inp")
    front, behind = deflections(tmp_path, program("ccx"), "", "REAR_")
    rows = run(tables).rows
    assert front == pytest.approx([row["deflection"] for row in of(rows, sheet="front")], rel=0.005)
    assert -behind == pytest.approx([r["deflection"] for r in of(rows, sheet="rear")], rel=0.005)
    assert abs(behind / front + 1).min() > 0.2


def test_the_rear_has_its_own_temperatures_in_a_transient_too():
    step = [[0, 20], [0, 120]]
    case = {"name": "up", "tube_side_temperature": step, "tube_temperature": 20, "times": ["5 s"]}
    case["rear"] = {"tube_side_temperature": [[0, 20], [0, 60]]}
    results = solved("esp_recovered", films=FILMS, rear={}, load_case=[case])
    front, rear = (of(results.lists["transient"], sheet=sheet) for sheet in ("front", "rear"))
    assert [state["time"] for state in front] == [state["time"] for state in rear]
    assert [s["temperature_max"] - 20 for s in rear] == pytest.approx(
        [0.4 * (s["temperature_max"] - 20) for s in front], abs=0.05
    )
    assert [state["listed"] for state in rear].count(True) == 1


@pytest.mark.parametrize(
    ("exchanger", "rear", "like"),
    [
        ("fixed", {"shell": {"outer_diameter": 212}}, True),
        ("fixed", {"plate": {"thickness": 17}}, False),
        ("fixed", {"material": {"design_stress": 120}}, False),
        ("fixed", {"channel": GASKET}, False),
        ("floating", {"channel": GASKET, "plate": {"outer_diameter": 250}}, True),
        ("floating", {"plate": {"corrosion_tube_side": 1}}, False),
    ],
)
def test_uhx_takes_like_sheets_only(exchanger, rear, like):
    case = [{"name": "design", "tube_side_pressure": 0.1}]
    results = solved("uhx", exchanger=exchanger, rear=rear, load_case=case)
    bending = of(results.checks, check="bending", load_case="design")
    assert {check["sheet"] for check in bending} == {"front", "rear"}
    assert {check["status"] == "out_of_range" for check in bending} == {not like}
    assert ("takes two like tubesheets" in str(results.warnings)) != like


def test_a_weak_rear_fails_the_exchanger_and_is_named(command):
    analysis = {"models": ["esp_recovered"]}
    cases = [{"name": "design", "tube_side_pressure": 1}, GROWTH]
    tables = SMALL | {"analysis": analysis, "load_case": cases}
    tables["plate"] = SMALL["plate"] | {"thickness": 60}
    results = run(tables | {"rear": {"material": {"design_stress": 2}}}, out="out")
    assert {check["status"] for check in of(results.checks, sheet="front")} == {"passed"}
    assert results.verdict["status"] == "fails"
    assert {check["part"] for check in of(results.checks, status="failed")} == {"plate"}
    assert "Rear sheet. Load case" in (results.folder / "report.html").read_text(encoding="utf-8")
    assert "rear sheet, esp_recovered" in command("view", "out", "--list")[1]


def test_the_report_draws_each_sheet_in_its_worst_load_case():
    cases = [{"name": "low", "tube_side_pressure": 1}, {"name": "high", "tube_side_pressure": 3}]
    views = solid_views(solved("esp_recovered", rear={"plate": {"thickness": 10}}, load_case=cases))
    assert [view["caption"] for view in views] == [
        f"{sheet} sheet, Recovered plate, high" for sheet in ("front", "rear")
    ]


def test_what_the_rear_leaves_out_is_the_fronts():
    def rear(**tables):
        return load_study(SMALL | {"rear": tables}).points[0].inputs.sheets["rear"]

    assert (rear(channel=GASKET).channel.has_wall, rear(shell=GASKET).shell.wall) == (False, 6)
    assert rear(channel={"outer_diameter": 220}).channel.wall == 10
    soft = rear(material={"youngs_modulus": 1e5})
    assert (soft.material.design_stress, soft.metal_of("tubes").youngs_modulus) == (100, 2e5)
    other = {"name": "Ti", "youngs_modulus": 1e5, "poissons_ratio": 0.32}
    assert rear(material=other).material.design_stress is None
    loaded = load_study(SMALL | {"rear": UNLIKE}, {"sweep.plate.outer_diameter": [260, 280]})
    assert load_study(loaded.resolved).points[1].inputs.sheets["rear"].plate.outer_diameter == 280


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"rear": {}, "exchanger": "u_tube"}, "rear is for a fixed or a floating"),
        ({"rear": {"plate": {"outer_diameter": 190}}}, "At the rear, channel"),
        ({"rear": {"plate": {"hole_circle_diameter": 100}}}, "not a known key"),
        ({"rear": {"plate": {"thickness": "2 kg"}}}, "rear.plate.thickness"),
        ({"rear": {"shell": {"inner_diameter": 210}}}, "a cone is not modelled"),
        ({"rear": {"channel": {"gasket_diameter": 220}}}, "At the rear: .*bolt_circle_diameter"),
        ({"load_case": [{"name": "a", "rear": {"plate_temperature": 90}}]}, r"needs \[rear\]"),
        ({"rear": {}, "load_case": [{"name": "a", "rear": {"plate_temperature": 90}}]}, "front's"),
    ],
)
def test_a_rear_that_cannot_be_is_refused(changes, cause):
    with pytest.raises(InputError, match=cause):
        load_study(SMALL | changes).check()


def test_a_tube_bends_as_a_beam_that_the_plate_turns(side):
    share, status = side
    # 4 E r θ/l, over half of the span of 600 mm, with 40 MPa of axial stress.
    turn = (300 * share - 40) / (4 * 2e5 * 9 / 300)
    verdict = judge(judged_study(**FLOATING), Mesh(tube_load=40 * math.pi * 32, tube_turn=turn))
    check = one(verdict, "tube bending")
    assert (check.utilisation, check.status) == (pytest.approx(share), status)
    longer = FIXED | {"tubes": FIXED["tubes"] | {"first_span": 600}}
    found = one(judge(judged_study(**longer), Mesh(tube_turn=0.01)), "tube bending")
    assert found.value == pytest.approx(4 * 2e5 * 9 * 0.01 / 600)


def test_a_tube_with_no_span_is_bent_at_200_mm_and_cannot_fail(side):
    share, status = side
    turn = 300 * share / (4 * 2e5 * 9 / 200)
    check = one(judge(judged_study(), Mesh(tube_turn=turn)), "tube bending")
    expected = {"passed": "passed", "failed": "not_assessed"}[status]
    assert (check.utilisation, check.status) == (pytest.approx(share), expected)
    assert one(judge(judged_study(), Mesh(tube_turn=1)), "tube bending").status == "not_assessed"


@pytest.mark.parametrize("model", ["esp_isotropic", "solid_3d"])
def test_the_tubes_turn_with_a_simply_supported_plates_slope(model):
    results = solved(
        model,
        exchanger="u_tube",
        pattern={"pitch": 60, "hole_diameter": 3},
        plate={"thickness": 20, "outer_diameter": 400, "hole_circle_diameter": 250},
        tubes={"outer_diameter": 3, "wall": 0.3, "first_span": 100},
        channel=None,
        shell=None,
        support={"at": "simply_supported_edge"},
        load_case=[{"name": "design", "tube_side_pressure": 1}],
    )
    rigidity, radii = (
        2e5 * 20**3 / (12 * 0.91),
        np.array([t["radius"] for t in results.lists["tubes"]]),
    )
    slope = radii * (3.3 / 1.3 * 200**2 - radii**2) / (16 * rigidity)  # Timoshenko's
    wanted = 4 * 2e5 * 1.5 * slope / 100
    found = [tube["bending_stress"] for tube in results.lists["tubes"]]
    assert found == pytest.approx(wanted, abs=0.03 * wanted.max())


def test_a_credited_wall_leaves_holes_of_d_star():
    soft = METAL | {"youngs_modulus": 1e5, "design_stress": 80}
    tubes = TUBES | {"expanded_length": 12, "material": soft}
    credited = solved("uhx", "esp_recovered", tubes=tubes | {"credit_wall": True})
    d_star = 18 - 2 * 2 * 0.5 * 0.8 * 0.75
    drilled = solved("esp_recovered", tubes=tubes, pattern={"pitch": 30, "hole_diameter": d_star})
    assert credited.rows[0]["effective_diameter"] == pytest.approx(d_star)
    assert [credited.rows[1][n] for n in COMPARED] == pytest.approx(
        [drilled.rows[0][n] for n in COMPARED]
    )
    with pytest.raises(InputError, match=r"credit_wall needs tubes\.expanded_length"):
        load_study(SMALL | {"tubes": TUBES | {"credit_wall": True}})
