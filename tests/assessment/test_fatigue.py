"""Fatigue and ratcheting against published cases, brute force and hand calculations."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from judging import (
    GASKET,
    METAL,
    STEEL,
    Mesh,
    Stress,
    checks,
    findings,
    judge,
    model_stresses,
    one,
    still_open,
    study,
)
from scipy.spatial.transform import Rotation

from fe_tubesheet import InputError, load_study
from fe_tubesheet.model.materials.fatigue import Fatigue
from fe_tubesheet.model.vessel.tube_credit import with_tube_walls
from fe_tubesheet.rules.life import fatigue as rule
from fe_tubesheet.rules.life import ratchet
from fe_tubesheet.stress.counting import mises_ranges, pair_states, state_groups
from fe_tubesheet.stress.tensor import as_matrix, in_frame


def uniaxial(values):
    return np.array(values, dtype=float)[None, :, None] * [0, 1, 0, 0, 0, 0]


def counted(stress, occurrences, groups=None):
    """The ranges and their counts at one point."""
    ranges = mises_ranges(stress)
    groups = np.arange(stress.shape[1])[None] if groups is None else groups
    pairs = pair_states(ranges, groups, np.array(occurrences, dtype=float), 1e-3)
    return list(zip(pairs.pick(ranges)[0].round(6).tolist(), pairs.count[0].tolist(), strict=True))


# Code_Aster's RCCM01: σyy at x = 0, 1 and 2, in transient I and then II.
FIRST = [(90, 100, 110), (0, 100, -90), (100, -50, -100), (0, 0, 0)]
RCCM01 = np.array([*FIRST, (90, 100, 90), (0, 100, -90), (100, -50, -100)])


@pytest.mark.parametrize(
    ("sm", "counts", "end", "ke", "salt", "usage"),
    [
        (200, (1, 1), 0, 1, 50, 2.9e-4),
        (200, (1, 1), 2, 1, 105, 4.9e-4),
        (200, (10, 1), 0, 1, 50, 2.0e-3),
        (200, (10, 1), 2, 1, 105, 3.19e-3),
        (50, (10, 1), 0, 1, 50, 2.0e-3),
        (50, (10, 1), 2, 3.266667, 343, 8.30467e-3),
    ],
)
def test_code_asters_cases(sm, counts, end, ke, salt, usage):
    membrane = (RCCM01[:, 0] + 2 * RCCM01[:, 1] + RCCM01[:, 2]) / 4
    linear = membrane + (end - 1) * (RCCM01[:, 2] - RCCM01[:, 0]) / 2
    stresses = {
        (f"s{n}", "ligament 1"): Stress(pm=p_q, peak=total)
        for n, (p_q, total) in enumerate(zip(linear, RCCM01[:, end], strict=True))
    }
    own = {"curve": [[1e2, 5e3], [1e6, 0.5]], "modulus": 2e5, "steel": "low_alloy"}  # N = 5e5/Salt
    tables = study(
        *({"name": f"s{n}"} for n in range(7)),
        material=METAL | {"design_stress": sm, "fatigue": own},
        cycle=[
            {"name": "I", "states": ["s0", "s1", "s2", "s3"], "count": counts[0]},
            {"name": "II", "states": ["s4", "s5", "s6"], "count": counts[1]},
        ],
    )
    found = usages(tables, Mesh(stresses))["ligament 1"]
    assert (found.ke, found.salt, found.usage) == pytest.approx((ke, salt, usage), rel=1e-5)


def usages(tables, mesh):
    made = findings(tables, mesh)
    (model,), (condition,) = made.inputs.meshed, made.inputs.conditions
    found = made.add_cycles(model_stresses(made.inputs, model, mesh, condition), condition)
    return {each.place: each for each in sorted(found, key=lambda each: each.salt)}


@pytest.mark.parametrize(
    ("name", "amplitudes"),
    [
        ("carbon_steel", (1413, 572, 262)),
        ("high_strength_steel", (1207, 538, 303)),
        ("austenitic", (1978, 745, 368)),
    ],
)
def test_a_curve_follows_section_iiis_table_and_only_falls(name, amplitudes):
    curve = rule.smooth_bar_curve(Fatigue(curve=name))
    found = curve.cycles(np.array(amplitudes) / 6.894757 / 28300)
    assert found == pytest.approx([100, 1000, 10000], rel=0.12)
    lives = curve.cycles(np.geomspace(curve.least * (1 + 1e-9), curve.most, 300))
    assert (np.diff(np.log10(lives)) < 0.02).all() and lives[0] > 1e10 and 5 < lives[-1] < 20
    # The austenitic curve has its pole at s = 12.5.
    assert np.isinf(curve.cycles(curve.least * np.array([0, 0.5, 12.5 / 13.6, 0.999]))).all()


def test_between_the_ferritic_curves_log_n_is_linear_in_the_tensile_strength():
    lives = [
        rule.smooth_bar_curve(Fatigue(curve="carbon_steel"), su).cycles(np.array(1.5e-3))
        for su in (None, 552, 672.5, 793)
    ]
    strong = rule.smooth_bar_curve(Fatigue(curve="high_strength_steel")).cycles(np.array(1.5e-3))
    wanted = np.array([lives[0], lives[0], math.sqrt(lives[0] * strong), strong])
    assert np.array(lives) == pytest.approx(wanted)


def test_pairing_does_at_least_the_damage_of_astm_e1049s_rainflow():
    found = counted(uniaxial([-2, 1, -3, 5, -1, 3, -4, 4]), [1] * 8)
    assert [count for _, count in found] == [1] * 4
    damage = np.cumsum([size**3 for size, _ in found])
    assert damage[:2] == pytest.approx([9**3, 9**3 + 7**3])
    assert (damage >= np.cumsum(np.array([9, 7, 4, 3]) ** 3) - 1e-6).all()


def test_a_transients_cycles_do_not_depend_on_how_many_instants_it_has():
    turns = [0, 80, 20, 50, -40]
    for steps in (1, 3, 12):
        path = np.interp(np.arange(4 * steps + 1) / steps, range(5), turns)
        stress = uniaxial([*path, 100])
        groups = state_groups(stress, mises_ranges(stress), [slice(0, len(path))])
        assert counted(stress, [5] * (len(path) + 1), groups) == [(140, 5), (80, 5), (30, 5)]


def mises_by_eigenvalues(stress):
    a, b, c = np.linalg.eigvalsh(as_matrix(stress))
    return math.sqrt(((a - b) ** 2 + (b - c) ** 2 + (c - a) ** 2) / 2)


@pytest.mark.parametrize("seed", range(5))
def test_turning_principal_directions_against_a_brute_force_search(seed):
    random = np.random.default_rng(seed)
    stress, occurrences = random.normal(0, 100, (1, 7, 6)), random.integers(1, 50, 7)
    left, wanted = occurrences.astype(float), []
    while pairs := [p for p in itertools.combinations(range(7), 2) if left[list(p)].all()]:
        size, ends = max(
            (mises_by_eigenvalues(stress[0, i] - stress[0, j]), [i, j]) for i, j in pairs
        )
        wanted.append((size, left[ends].min()))
        left[ends] -= wanted[-1][1]
    assert np.array(counted(stress, occurrences)) == pytest.approx(np.array(wanted))
    turned = in_frame(stress, Rotation.random(random_state=seed).as_matrix())
    assert np.array(counted(turned, occurrences)) == pytest.approx(np.array(wanted))
    # As one transient, the same states still give their largest range.
    groups = state_groups(stress, mises_ranges(stress), [slice(0, 7)])
    assert counted(stress, [1] * 7, groups)[0][0] == pytest.approx(wanted[0][0])


OWN = {"curve": [[10, 2000], [1e7, 20]], "modulus": 2e5, "steel": "carbon"}  # N = 10 (2000/Salt)³
ON_OFF = {"name": "on and off", "states": ["no load", "case"]}
HOT = {"type": "operating", "plate_temperature": 100}


def cycled(count, *cases, fatigue=OWN, metal=STEEL, **changes):
    material = metal | {"fatigue": fatigue}
    return study(*cases, material=material, cycle=[ON_OFF | {"count": count}], **changes)


def hole(peak, **more):
    return Mesh({("case", "ligament 1"): Stress(peak=peak, **more)})


@pytest.mark.parametrize(
    ("share", "status"), [(0.92, "passed"), (1, "too_close"), (1.09, "failed")]
)
def test_usage_is_held_to_one_with_the_error_of_its_stress(share, status):
    # Salt is 200 MPa, for 10,000 cycles. The least error of a peak, 2.5%, is 7.7% of life.
    verdict = judge(cycled(share * 1e4), hole(400))
    check = one(verdict, "fatigue", part="plate")
    assert (check.utilisation, check.status) == (pytest.approx(share), status)
    assert verdict.status == {"passed": "meets", "failed": "fails"}.get(status, "incomplete")


def test_a_cycle_split_in_two_does_the_same_damage():
    halves = cycled(1) | {"cycle": [ON_OFF | {"count": 2500, "name": n} for n in "ab"]}
    assert one(judge(halves, hole(400)), "fatigue", part="plate").value == pytest.approx(0.5)


def test_kf_ke_and_the_hot_modulus_raise_the_usage():
    def usage(stress, **changes):
        return usages(cycled(100, HOT, **changes), stress)["ligament 1"].usage

    assert usage(hole(400), fatigue=OWN | {"strength_factor": 2}) == pytest.approx(0.08)
    assert usage(hole(400, pb=450)) == pytest.approx(0.01 * 2**3)  # Ke = 1 + 2 (450/300 − 1)
    assert usage(hole(400, pb=2000)) == pytest.approx(0.01 * 5**3)
    table = {"temperature": [20, 100], "youngs_modulus": [2e5, 1e5]}
    assert usage(hole(400), metal=STEEL | {"by_temperature": table}) == pytest.approx(0.08)


def test_a_sharp_junction_goes_by_its_linearised_stress_and_never_by_its_peak():
    mesh = Mesh({("case", "shell junction"): Stress(pm=100, pb=-50, peak=1e6)})

    def found(**keys):
        return usages(cycled(1, fatigue=OWN | keys), mesh)["shell junction"]

    assert (found().salt, found(weld_factor=1.5).salt) == pytest.approx((4 * 75, 1.5 * 75))
    # The worked example of the master curve: 100 and 50 MPa in a wall of 20 mm.
    dry = 1.436e5 * (200 / 202) ** (1 / 0.3195)
    for keys, divisor in (
        ({"master_curve": True, "environment_factor": 1}, 1),
        ({"master_curve": True}, 4),
        ({"master_curve": 2}, 4),
        ({"master_curve": 2, "environment_factor": 1}, 2),
        ({"master_curve": 6}, 6),
    ):
        assert 1 / found(**keys).usage == pytest.approx(dry / divisor, rel=1e-3)
    factors = rule.mean_stress_factor(np.array([-10, 40, 90]), np.array([300, 150, 180]), 200)
    assert factors == pytest.approx([1, 1, 0.5 ** (1 / 3.6)])


@pytest.mark.parametrize(
    ("within", "beyond", "cause"),
    [
        ((cycled(1), hole(3990)), (cycled(1), hole(4010)), "above the fatigue curve"),
        ((cycled(0.9e7), hole(30)), (cycled(1.1e7), hole(30)), "curve ends at"),
        (
            (cycled(1, HOT | {"plate_temperature": 371}), hole(1)),
            (cycled(1, HOT | {"plate_temperature": 372}), hole(1)),
            "holds up to 371",
        ),
        ((cycled(1), Mesh()), (cycled(1), Mesh(peak_doubt="The skin is thin.")), "skin"),
    ],
)
def test_a_curve_used_beyond_its_range_cannot_pass(within, beyond, cause):
    assert one(judge(*within), "fatigue", part="plate").status == "passed"
    check = one(judge(*beyond), "fatigue", part="plate")
    assert check.status == "out_of_range" and cause in check.reason


def test_cycles_that_nothing_assesses_keep_the_verdict_open():
    everywhere = {("fatigue", part) for part in ("plate", "channel", "shell")}
    assert still_open(judge(cycled(1, fatigue=None))) == everywhere
    assert still_open(judge(cycled(1, models=["uhx"]))) == everywhere
    assert everywhere <= still_open(judge(cycled(1), Mesh(change=None)))
    no_yield = judge(cycled(1, HOT, metal=STEEL | {"yield_stress": None}))
    assert {name for name, _ in still_open(no_yield)} == {"thermal ratchet"}


def test_with_no_load_the_bolts_stay_tight():
    tables = cycled(1, channel=GASKET | {"bolt_load": 1e6})
    mesh = Mesh(
        {("case", "ligament 1"): Stress(peak=100), ("bolt-up", "ligament 1"): Stress(peak=-300)}
    )
    assert usages(tables, mesh)["ligament 1"].salt == pytest.approx(200)


@pytest.mark.parametrize(("x", "y"), [(0.25, 4), (0.5, 2), (0.75, 1)])
def test_brees_lines(x, y, side):
    share, status = side
    stress = Stress(pm=200 * x * share, heat_bending=200 * y * share)
    check = one(
        judge(cycled(1, HOT), Mesh({"ligament 1": stress})), "thermal ratchet", part="plate"
    )
    assert (check.utilisation, check.status) == (pytest.approx(share), status)


def test_the_parabolic_line_and_a_wall_with_no_pressure():
    x = np.array([0.3, 0.5, 0.8])
    y = np.array([1 / (0.1224 + 0.9944 * 0.09), 1 / (0.1224 + 0.9944 * 0.25), 1.04])
    assert ratchet.needed_yield_stress(x, y, is_parabolic=True) == pytest.approx(1)
    assert ratchet.needed_yield_stress(np.zeros(1), np.array([9.0])) == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(
    ("pm", "pb", "heat"),
    [
        (130 / 3, 0, 9 * 130 / 3),  # SR = 9, so v = 1/3, against 1.3 Sm
        (0, 195 * (1.093 - 0.926 * 4 / 9), 2 * 195 * (1.093 - 0.926 * 4 / 9)),  # SR = 2
        (150, 0, 150),  # over the diagram, and at 3 Sm
    ],
)
def test_the_efficiency_diagram(pm, pb, heat, side):
    share, status = side
    mesh = Mesh({"ligament 1": Stress(pm=pm * share, pb=pb * share, heat_bending=heat * share)})
    check = one(judge(cycled(1, HOT), mesh), "efficiency diagram", part="plate")
    assert (check.utilisation, check.status) == (pytest.approx(share), status)


def test_a_range_over_three_sm_goes_by_the_simplified_rules_if_the_study_has_what_they_need():
    ductile, over = STEEL | {"tensile_stress": 250}, Stress(pm=20, heat_bending=400, peak=420)

    def verdict(stress=over, count=10, cases=(HOT,), metal=ductile):
        return judge(cycled(count, *cases, metal=metal), Mesh({("case", "ligament 1"): stress}))

    check = one(verdict(), "range of P+Q", part="plate")
    assert (verdict().status, check.value) == (
        "meets",
        pytest.approx(20),
    ) and "simplified" in check.note
    assert one(verdict(Stress(heat_bending=290)), "range of P+Q", part="plate").note is None
    failures = {
        "range of P+Q": [
            verdict(metal=STEEL),
            verdict(metal=STEEL | {"tensile_stress": 249}),
            verdict(cases=(HOT, HOT | {"name": "in no cycle"})),
            verdict(Stress(heat=(310,))),
        ],
        "fatigue": [verdict(count=2000)],
        "thermal ratchet": [verdict(Stress(pm=99, heat_bending=420))],
    }
    for name, verdicts in failures.items():
        assert all(checks(each, name, status="failed") for each in verdicts), name


def test_the_range_may_be_held_to_twice_the_yield_stress(side):
    tables = study(HOT, analysis={"limits": {"range_by_yield": True}})
    mesh = Mesh({"ligament 1": Stress(heat=(400 * side[0],))})
    assert one(judge(tables, mesh), "range of P+Q", part="plate").status == side[1]


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        (cycled(-5), "cycle.1.count must be greater than 0"),
        (cycled(1, {"name": "other"}), 'cycle.1 \\("on and off"\\) has the state "case"'),
        (cycled(1) | {"cycle": [ON_OFF | {"count": 1, "states": []}]}, "cycle.1.states needs"),
        (cycled(1) | {"cycle": [ON_OFF | {"count": 1, "states": ["case"]}]}, "one steady state"),
        (cycled(1, fatigue=OWN | {"curve": [[10, 90], [99, 95]]}), "fatigue.curve must fall"),
        (cycled(1, fatigue={"curve": OWN["curve"]}), "needs material.fatigue.modulus"),
        (cycled(1, fatigue={"curve": "mild"}), "material.fatigue.curve must be"),
    ],
)
def test_a_cycle_or_a_curve_that_cannot_be_is_refused(tables, cause):
    with pytest.raises(InputError, match=cause):
        load_study(tables)


def test_a_curve_from_a_file_is_kept_with_the_study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sn.csv").write_text("Cycles;Sa [ksi]\n10;100\n1000000;12,5\n")
    loaded = load_study(cycled(1, fatigue=OWN | {"curve": "sn.csv"}))
    assert loaded.resolved["material"]["fatigue"]["points"][1] == pytest.approx(
        [1e6, 86.184], rel=1e-4
    )
    assert load_study(loaded.resolved).points == loaded.points


def test_a_curve_in_psi_is_not_taken_for_one_in_mpa():
    own = {"modulus": "30e6 psi", "steel": "carbon"}
    load_study(cycled(1, fatigue=own | {"curve": [[10, "580000 psi"], [1e6, "12500 psi"]]}))
    with pytest.raises(InputError, match=r"12500 MPa at 1e\+06 cycles.*strain of 6\.0%"):
        load_study(cycled(1, fatigue=own | {"curve": [[10, 580000], [1e6, 12500]]}))


@pytest.mark.parametrize(("credit", "kf"), [(False, 1), (True, (12 + 2 * 2 * 0.5) / 12)])
def test_a_tubes_wall_earns_no_credit_at_the_holes(credit, kf):
    tubes = {"outer_diameter": 18, "wall": 2, "expanded_length": 25, "credit_wall": credit}
    made = findings(cycled(1) | {"tubes": tubes})
    (model,), (condition,) = made.inputs.meshed, made.inputs.conditions
    mesh = Mesh(dict.fromkeys(("ligament 1", "shell wall"), Stress(peak=200)))
    stresses = model_stresses(made.inputs, model, mesh, condition)
    stresses = replace(stresses, sheet=with_tube_walls(stresses.sheet))
    salts = {each.place: each.salt for each in made.add_cycles(stresses, condition)}
    assert (salts["ligament 1"], salts["shell wall"]) == pytest.approx((100 * kf, 100))


def test_an_environment_factor_needs_the_master_curve():
    with pytest.raises(InputError, match="for the master_curve alone"):
        load_study(cycled(1, fatigue=OWN | {"environment_factor": 10}))


@pytest.mark.parametrize(
    ("curve", "stress", "count", "harsher", "kinder", "key"),
    [
        # Section III's tables: at 1,413 MPa carbon steel lasts 100 cycles, and high-strength less.
        (
            "carbon_steel",
            hole(2800),
            85,
            {"tensile_stress": 800},
            {"tensile_stress": 450},
            "tensile",
        ),
        # At 140 MPa it is carbon steel that has the shorter life, of about 1e5 cycles.
        (
            "high_strength_steel",
            hole(280),
            2e5,
            {"tensile_stress": 450},
            {"tensile_stress": 800},
            "tensile",
        ),
    ],
)
def test_a_ferritic_curve_with_no_tensile_stress_must_pass_as_either(
    curve, stress, count, harsher, kinder, key
):
    def check(metal):
        tables = cycled(count, fatigue={"curve": curve}, metal=STEEL | metal)
        return one(judge(tables, stress), "fatigue", part="plate")

    assert [check(metal).status for metal in (kinder, harsher, {})] == [
        "passed",
        "failed",
        "not_assessed",
    ]
    assert f"material.{key}" in check({}).reason


def test_a_carbon_steel_curve_with_no_steel_must_pass_with_a_low_alloys_ke():
    def check(**steel):
        # Ke is 2 for carbon steel and 3 for low-alloy, so Salt is 400 or 600 MPa.
        fatigue, metal = {"curve": "carbon_steel"} | steel, STEEL | {"tensile_stress": 450}
        tables = cycled(1500, fatigue=fatigue, metal=metal)
        return one(judge(tables, hole(400, pb=450)), "fatigue", part="plate")

    assert (check(steel="carbon").status, check(steel="low_alloy").status) == ("passed", "failed")
    assert check().status == "not_assessed" and "material.fatigue.steel" in check().reason


def test_no_steel_extends_a_built_in_curve_to_a_higher_temperature():
    assert (
        rule.steel_of(Fatigue(curve="carbon_steel", steel="austenitic")).highest_temperature == 371
    )


@pytest.mark.parametrize(
    ("changes", "case", "names", "words"),
    [
        (
            {"drilling": {"counterbore": {"diameter": 20, "depth": 5, "side": "tube"}}},
            HOT,
            ["fatigue"],
            "drilling.counterbore",
        ),
        (
            {"plate": {"groove_depth": 5}},
            HOT,
            ["fatigue", "thermal ratchet", "efficiency diagram"],
            "plate.groove_depth",
        ),
        ({}, {"type": "design", "plate_temperature": [200, 100]}, ["fatigue"], "cause no stress"),
    ],
)
def test_what_is_given_and_not_modelled_keeps_the_cycles_checks_open(changes, case, names, words):
    plain, given = judge(cycled(1, HOT)), judge(cycled(1, case, **changes))
    for name in names:
        assert one(plain, name, part="plate").status == "passed"
        check = one(given, name, part="plate")
        assert check.status == "out_of_range" and words in check.reason
