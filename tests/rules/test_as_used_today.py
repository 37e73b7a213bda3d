"""UHX's later edition, TEMA's fixed and packed exchangers, and what the sizes hold fixed.

The studies beside this file have values that were worked out apart from this code. The rest are
hand calculations from the same equations.
"""

import math
from pathlib import Path

import numpy as np
import pytest
from judging import (
    FACTORS,
    FIXED,
    FLANGE,
    FLOATING,
    GASKET,
    STEEL,
    STRAIGHT,
    WALL,
    checks,
    findings,
    judge,
    one,
    still_open,
    study,
)
from scipy import special

from fe_tubesheet import InputError, load_study, run
from fe_tubesheet.rules.codes.uhx_tubes import buckling_stress
from fe_tubesheet.rules.formula import evaluate
from fe_tubesheet.rules.registry import RULE_SETS
from fe_tubesheet.rules.shared.kelvin import FORMULAS, Foundation

HERE = Path(__file__).parent
DESIGN = {"tube_side_pressure": 3, "shell_side_pressure": 1}


def rows(name, **settings):
    results = run(HERE / f"{name}.toml", settings=settings)
    return {(row["model"], row["load_case"]): row for row in results.rows}, results


def sheets(tables):
    """Each load case's values on its first calculation sheet, as they last stand."""
    (model,) = tables["analysis"]["models"]
    made = findings(tables).add_rule(model)[::-1]
    return {each.assessed_case.case.name: each.calculation.values for each in made}


def test_the_bolts_do_not_relieve_a_plate_under_shell_pressure():
    later, results = rows("bolt_load_per_case")
    row = later["uhx", "shell side"]
    assert (row["bending_stress"], row["utilisation"]) == pytest.approx((229.1, 1.03), rel=4e-3)
    assert results.verdict["status"] == "fails"
    assert {c["status"] for c in results.checks if c["model"] == "tema"} == {"not_assessed"}
    older, _ = rows("bolt_load_per_case", **{"uhx.edition": 2004})
    assert older["uhx", "shell side"]["bending_stress"] == pytest.approx(173.8, rel=1e-3)


def wm1(diameter, pressure):
    return math.pi * diameter * pressure * (diameter / 4 + 2 * 5 * 3)


@pytest.mark.parametrize(
    ("sides", "tube_side", "shell_side"),
    [
        ({}, 0, 0),
        ({"channel": GASKET | FACTORS}, wm1(260, 3), 0),
        ({"shell": GASKET | FACTORS}, 0, wm1(260, 4)),
        (
            {
                "channel": {"gasket_diameter": 290} | FACTORS,
                "shell": {"gasket_diameter": 260} | FACTORS,
            },
            wm1(290, 3),
            wm1(260, 4),
        ),
    ],
    ids=["a", "b", "e", "d"],
)
def test_each_case_has_its_own_bolt_load(sides, tube_side, shell_side):
    design = {"tube_side_pressure": 3, "shell_side_pressure": 4, "tube_temperature": 60}
    design |= {"tube_side_vacuum": "FV", "shell_side_vacuum": "FV"}
    tables = study(models=["uhx"], design=design, load_case=[], **FLOATING | sides)
    both = max(tube_side, shell_side)
    wanted = {"tube side": tube_side, "shell side": shell_side, "both sides": both}
    wanted |= {"least pressures": 0, "thermal": both, "thermal, shell side": both}
    found = sheets(tables)
    assert {name: found[name]["W*"] for name in wanted} == pytest.approx(wanted)
    assert (found["least pressures"]["Ps"], found["least pressures"]["Pt"]) == (-0.101325,) * 2
    older = sheets(tables | {"uhx": {"edition": "2004"}})
    assert [older[name]["W*"] for name in wanted] == pytest.approx([both] * 6)


def test_an_edition_is_picked_by_its_year_where_the_sources_say():
    def edition(year):
        return load_study(study(uhx={"edition": year})).points[0].inputs.uhx.edition

    assert [edition(year) for year in (2001, "2004", 2010, "Later")] == ["2004"] * 2 + ["later"] * 2
    with pytest.raises(InputError, match="may have either rule"):
        edition(2007)


def test_fs_stops_at_two():
    assert rows("fs_cap")[0]["uhx", "shell side"]["utilisation"] == pytest.approx(0.838, rel=1e-3)


def test_a_hemisphere_swells_as_a_sphere():
    found, results = rows("hemisphere")
    for model in ("uhx", "en13445"):
        row = found[model, "tube side"]
        assert (row["bending_stress"], row["channel_stress"]) == pytest.approx(
            (197.2, 310.6), rel=1e-3
        )
        assert "limit switches" in row["utilisation_note"]
        assert found[model, "both"]["utilisation_note"] is None
    noted = [check for check in results.checks if check["check"] == "channel" and check["note"]]
    assert {check["load_case"] for check in noted} == {"tube side"}


def test_a_shell_in_compression_fails_past_its_elastic_limit():
    row = rows("shell_buckling")[0]["uhx", "heat"]
    assert row["governing_check"] == "shell buckling"
    assert row["utilisation"] == pytest.approx(169.4 / (0.125 * 4 / 504 * 1e5), rel=2e-3)


def test_temas_effective_pressure_of_a_fixed_exchanger():
    found, results = rows("tema_fixed", **{"analysis.models": ["tema"]})
    row = found["tema", "thermal, both sides"]
    steps = {
        step["symbol"]: step["value"]
        for step in results.lists["calculation"]
        if step["load_case"] == "thermal, both sides"
    }
    assert [steps[symbol] for symbol in ("K", "Fq", "Pd", "P")] == pytest.approx(
        [0.4789, 4.196, 3.906, 2.190], rel=3e-4
    )
    assert (row["bending_thickness"], row["required_thickness"]) == pytest.approx(
        (36.5, 37.0), abs=0.05
    )


def tema_by_hand(ps, pt, mismatch, joint=None, moments=(0, 0)):
    """Of the small exchanger: G 240, ts 20, T 50, L 3000, and 37 tubes of 18 by 2."""
    k = 20 * 260 / (2 * 37 * 16)
    j = 1 / (1 + math.pi * 260 * 20 * 2e5 / (joint[0] * 3000)) if joint else 1
    fq = max(1, 0.25 + 0.2 * (300 * 20 * (240 / 50) ** 3 / (k * 3000)) ** 0.25)  # F is 0.8
    d = 1 + j * k * fq
    pd = 4 * j * 2e5 * 20 * mismatch / (220 * d)
    fs, ft = 1 - 37 * (18 / 240) ** 2, 1 - 37 * (14 / 240) ** 2
    wider = (1 - j) * (joint[1] ** 2 / 240**2 - 1) / 2 if joint else 0
    ps1 = ps * (0.4 * j * (1.5 + k * (1.5 + fs)) - wider) / d
    pt1 = pt * (1 + 0.4 * j * k * (1.5 + ft)) / d
    pbt, pbs = (6.2 * moment / (0.64 * 240**3) for moment in moments)
    x = pt1 + pbt if ps1 > 0 else pt1 - ps1 + pbt
    terms = [(ps1 - pd) / 2, ps1, pbs, (ps1 - pd - pbs) / 2, (pbs + pd) / 2, ps1 - pbs]

    def stresses(first, second, thermal):
        sums = np.array([first, second, first + second])
        heated = np.append(sums, 0) + thermal
        return np.append(sums, np.where(heated > 0, heated / 2, heated))

    p2, p3 = pt1 - ft * pt / fq, fs * ps / fq - ps1
    return {
        "P": max(map(abs, [*terms, x, (x + pd) / 2])),
        "σs": abs(260 / 80 * stresses(pt - pt1, ps1, -pd)).max(),
        "σt": abs(fq * 240**2 / (4 * 37 * 2 * 16) * stresses(p2, p3, pd)).max(),
        "Wt": math.pi * fq * max(map(abs, (p2, p3, p2 + p3))) * 240**2 / (4 * 37),
    }


@pytest.mark.parametrize("joint", [None, (2000, 400)])
@pytest.mark.parametrize(
    ("ps", "pt", "tubes"), [(1, 3, 20), (4, 0, 60), (-0.1, 2, -10), (5, 1, -10), (0, 0, 80)]
)
def test_temas_pressures_and_stresses_follow_a_hand_calculation(ps, pt, tubes, joint):
    case = {"shell_side_pressure": ps, "tube_side_pressure": pt, "tube_temperature": tubes}
    shell = WALL | ({"expansion_joint": {"stiffness": 2000, "diameter": 400}} if joint else {})
    found = sheets(study(case, models=["tema"], shell=shell, **FIXED))["case"]
    wanted = tema_by_hand(ps, pt, 1e-5 * (20 - tubes), joint)
    assert {symbol: found[symbol] for symbol in wanted} == pytest.approx(wanted)


def test_tema_adds_a_flanges_moments_to_a_fixed_sheet():
    case = {"tube_side_pressure": 3}
    found = sheets(study(case, models=["tema"], channel=GASKET | FACTORS, **FIXED))["case"]
    # About the bolts: the end force in the bore, that on the face, and the gasket's.
    bore, face = 3 * math.pi * 120**2, 3 * math.pi * (130**2 - 120**2)
    operating = bore * 40 + face * 35 + (wm1(260, 3) - bore - face) * 30
    wanted = tema_by_hand(0, 3, 0, moments=(operating, wm1(260, 3) * 30))
    assert (found["P"], found["P,shear"]) == pytest.approx(
        (wanted["P"], tema_by_hand(0, 3, 0)["P"])
    )


@pytest.mark.parametrize(("wall", "factor"), [(4, 1), (4.8, 1), (8.4, 0.9), (12, 0.8), (20, 0.8)])
def test_temas_f_falls_with_the_shells_wall(wall, factor):
    shell = {"inner_diameter": 240, "thickness": wall}
    assert sheets(study(models=["tema"], shell=shell, **FIXED))["case"]["F"] == pytest.approx(
        factor
    )


def test_temas_packed_floating_heads():
    sides = {"channel": {"gasket_diameter": 260}, "shell": {"gasket_diameter": 260}}

    def pressures(exchanger):
        tables = study(DESIGN, models=["tema"], exchanger=exchanger, tubes=STRAIGHT, **sides)
        return [sheets(tables)["case"][symbol] for symbol in ("P", "P,shear")]

    field = math.sqrt(4 / math.pi * 1.5 * math.sqrt(3) * 90**2)  # a hexagon of 90 mm sides
    ring = 360**2 - field**2
    bending = 3 + 1.25 * ring * (360 - field) / (360 * 260**2)
    assert pressures("AEP") == pytest.approx([bending, 3 + ring / field**2])
    assert pressures("AEW") == [3, 3]


def test_what_tema_lacks_is_not_assessed_and_another_model_settles_it():
    flanged = {"channel": GASKET | FACTORS}
    alone = judge(study(models=["tema"], **flanged))
    assert {check.status for check in checks(alone, "bending")} == {"not_assessed"}
    assert judge(study(models=["tema", "uhx"], channel=FLANGE)).status == "meets"
    overloaded = judge(study({"tube_side_pressure": 15}, models=["tema"], **flanged))
    assert one(overloaded, "bending", load_case="case").status == "failed"


def test_tema_holds_a_pushed_tube_between_uhxs_two_factors():
    case = {"tube_temperature": 30, "shell_temperature": 20, "type": "operating"}

    def status(span):
        tubes = STRAIGHT | {"span": span}
        verdict = judge(study(case, models=["tema"], **FIXED | {"tubes": tubes}))
        return one(verdict, "tube buckling")

    euler = math.pi**2 * 2e5 * (18**2 + 14**2) / 16
    at_two, at_least = (math.sqrt(euler / (fs * status(600).value)) for fs in (2, 1.25))
    spans = (0.99 * at_two, 1.01 * at_two, 0.99 * at_least, 1.01 * at_least)
    assert [status(span).status for span in spans] == ["passed", *["not_assessed"] * 2, "failed"]


def test_s_ps_may_be_twice_the_yield_stress(side):
    share, status = side
    case = {"type": "operating", "tube_temperature": 120, "shell_temperature": 20}
    tables = study(case, models=["uhx"], uhx={"s_ps": "2 Sy"}, **FIXED)
    for name in ("bending", "shell", "channel", "shell membrane"):
        stress = one(judge(tables), name).value
        metal = STEEL | {"yield_stress": stress / (2 * share)}
        check = one(judge(tables | {"material": metal}), name)
        assert (check.utilisation, check.status) == (pytest.approx(share), status)
    with pytest.raises(InputError, match=r"uhx needs material\.yield_stress"):
        judge(study(models=["uhx"], uhx={"s_ps": "2Sy"}, material=STEEL | {"yield_stress": None}))


@pytest.mark.parametrize(("depth", "corroded"), [(5, 2), (2, 0)])
def test_a_groove_as_drawn_is_less_the_corrosion(depth, corroded):
    plate = {"corrosion_tube_side": 3, "pass_groove": {"depth": depth, "width": 10}}
    made = findings(study(models=["uhx"], plate=plate)).add_rule("uhx")
    assert [each.calculation.values["hg'"] for each in made] == [corroded, depth]
    with pytest.raises(InputError, match="not both"):
        load_study(study(plate=plate | {"groove_depth": 2}))


def test_moduli_are_those_of_each_cases_temperature_in_d_star_too():
    table = {"temperature": [20, 420], "youngs_modulus": [200000, 100000]}
    tubes = STRAIGHT | {"expanded_length": 25, "material": STEEL | {"by_temperature": table}}
    hot = {"name": "hot", "plate_temperature": 220, "tube_temperature": 420}
    design = DESIGN | {"temperature": 320}
    found = sheets(study(hot, models=["uhx"], design=design, **FIXED | {"tubes": tubes}))
    assert (found["hot"]["Et"], found["hot"]["d*"]) == pytest.approx((100000, 18 - 4 * 0.75 / 2))
    assert found["tube side"]["d*"] == pytest.approx(18 - 4 * 0.625 / 2)


def test_radial_growth_follows_uhxs_mean_temperatures():
    case = {"plate_temperature": 200, "shell_temperature": 80, "channel_temperature": 260}
    found = sheets(study(case, models=["uhx"], **FIXED))["case"]
    # Tr is 180, Ts* 130 and Tc* 220.
    hoop = 2e5 * 20 / 120 * 1e-5
    assert (found["Ps*"], found["Pc*"]) == pytest.approx((-50 * hoop, 40 * hoop))


def test_uhx_alone_leaves_room_for_what_its_radial_growth_leaves_out():
    def verdict(share, models=("uhx",)):
        case = {"type": "operating", "plate_temperature": 20, "channel_temperature": 120}
        stress = one(judge(study(case, models=["uhx"], **FLOATING)), "channel").value
        channel = WALL | {"material": STEEL | {"design_stress": stress / (3 * share)}}
        return judge(study(case, models=list(models), channel=channel, **FLOATING))

    assert [still_open(verdict(share)) for share in (0.64, 0.66)] == [set(), {("channel",) * 2}]
    assert verdict(0.66, ["uhx", "solid_3d"]).status == "meets"
    assert verdict(1.01, ["uhx", "solid_3d"]).status == "fails"


def test_each_sides_allowed_pressure_holds_the_other():
    def design(**pressures):
        case = {"name": "design", "tube_side_pressure": 9, "shell_side_pressure": 2} | pressures
        return rows("allowed_pressure", load_case=[case])[0]["uhx", "design"]

    row = design()
    assert row["allowed_pressure"] == pytest.approx(34.18, rel=1e-3)
    assert design(tube_side_pressure=34.18)["utilisation"] > 1.1
    for key in ("tube_side_pressure", "shell_side_pressure"):
        assert design(**{key: row[f"allowed_{key}"]})["utilisation"] == pytest.approx(1, rel=1e-5)


def test_the_report_says_what_its_sizes_hold_and_where_each_step_is_from(command):
    _, out, _ = command("run", HERE / "hemisphere.toml", "--out=out")
    assert "it is not either side's rating" in " ".join(out.split())
    steps = run(HERE / "hemisphere.toml").lists["calculation"]
    origin = {(s["model"], s["symbol"]): (s["paragraph"], s["sources"]) for s in steps}
    assert origin["uhx", "Mp"] == ("UHX-12", "two")
    assert origin["en13445", "Mp"] == (None, "two")
    assert origin["uhx", "δc"] == (None, "memory")
    assert origin["uhx", "p"] == (None, "input")


def test_each_name_runs_its_own_rule_set():
    modules = {name: rule.calculate.__module__ for name, rule in RULE_SETS.items()}
    assert modules == {name: f"fe_tubesheet.rules.codes.{name}" for name in RULE_SETS}


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("a − b c²/2", 2 - 3 * 16 / 2),
        ("−a²", -4),
        ("(a + b)(c − 1)/(a b)", 15 / 6),
        ("2 |a − c| + min(a, b, c) √(c)", 8),
        ("(c²)^¼ ln(c)/ln(a) + π", 4 + math.pi),
        ("[a/b] σs,m* a", 70),
    ],
)
def test_a_formula_is_worked_out_as_an_engineer_reads_it(formula, value):
    values = {"a": 2, "b": 3, "c": 4, "a/b": 5, "σs,m*": 7}
    assert evaluate(formula, values) == pytest.approx(value)
    with pytest.raises(ValueError, match="two ways"):
        evaluate("a/b c", values)


def test_the_formulas_that_are_also_code_agree_with_it():
    values = {"x": 5.0, "Xa": 5.0, "ν*": 0.3}
    values |= {"ber": special.ber(5), "bei": special.bei(5)}
    values |= {"ber'": special.berp(5), "bei'": special.beip(5)}
    for symbol, formula in FORMULAS.items():
        values[symbol] = evaluate(formula, values)
    z = Foundation.of(5.0, 0.3)
    assert [values[s] for s in ("Zd", "Zv", "Zw", "Zm")] == pytest.approx(
        [z.zd[-1], z.zv, z.zw[-1], z.zm]
    )
    for span in (300, 1500):  # a short column and a slender one
        tubes = STRAIGHT | {"span": span}
        case = {"shell_side_pressure": 3}
        found = sheets(study(case, models=["uhx"], **FLOATING | {"tubes": tubes}))["case"]
        assert found["Scr"] == pytest.approx(buckling_stress(np.array(found["s"]), 2e5, 200))
    found = sheets(study(DESIGN, models=["uhx"], channel=GASKET | FACTORS))["case"]
    assert found["Wop"] == pytest.approx(found["W"])
