"""Studies that leave a key out, or give one that must reach a check, and limits of the codes.

Each expected value is a hand calculation, or the result of the same exchanger described in full.
"""

import math
import re
from pathlib import Path

import pytest
from samples import ROOT

from fe_tubesheet import InputError, load_study, run

pytestmark = pytest.mark.slow
HERE = Path(__file__).parent
UHX = {"analysis.models": ["uhx"]}
BOLTS = {"count": 24, "size": "M24", "design_stress": 172, "design_stress_cold": 172}
GASKET = {"channel.gasket_factor": 3, "channel.gasket_seating_stress": 69}


def solved(name, settings=None):
    (path,) = HERE.glob(f"*/{name}.toml")
    return run(path, settings=settings, jobs=1)


def counted(results, name=None, **labels):
    return [
        check
        for check in results.checks
        if not check["set_aside"]
        and name in (None, check["check"])
        and labels.items() <= check.items()
    ]


def worst(results, name, **labels):
    return max(counted(results, name, **labels), key=lambda check: check["utilisation"] or 0)


def reasons(results):
    return " ".join(check["reason"] for check in counted(results, status="not_assessed"))


@pytest.mark.parametrize(
    ("name", "named"),
    [
        ("fixed_no_thermal", "design.tube_temperature"),
        ("bellows_no_diameter", "shell.expansion_joint.diameter"),
        ("joint_undescribed", "tubes.joint"),
        ("joint_thin_plate", "tubes.joint"),
        ("tema_test", "TEMA has no rule for a test"),
        ("tema_groove", "no pass groove"),
        ("waived_bolts", "channel.bolt_load"),
        ("joint_one_spring", "stiffness_corroded"),
        ("kettle_as_plain", "kettle"),
        ("design_bolt_load", "channel.bolts"),
        ("expanded_joint_heat", "tubes.joint.thermal_factor"),
    ],
)
def test_a_study_that_says_too_little_is_incomplete_and_names_what_to_give(name, named):
    results = solved(name)
    assert results.verdict["status"] == "incomplete"
    assert named in reasons(results)


HOT_METALS = {"design.tube_temperature": 250, "design.shell_temperature": 250}
HA_3 = [[0.001, 37.9], [0.01, 56.2]]


@pytest.mark.parametrize(
    ("name", "settings", "check", "utilisation"),
    [
        ("fixed_no_thermal", HOT_METALS | UHX, "tube buckling", 3.06),
        ("bellows_no_diameter", {"shell.expansion_joint.diameter": 540} | UHX, "bending", 1.11),
        ("vacuum_thermal", {}, "tube buckling", 1.19),
        ("fillet_metal", {}, "Pm+Pb", 172.4 / (1.5 * 97)),
        ("clad_weld", {}, "tube joint", 3062 / (0.55 * math.pi * 0.9 * 26.003 * 69)),
        ("joint_hot", {}, "tube joint", 9094 / (0.55 * math.pi * 2.8 * 27.276 * 58)),
        ("shear_test", {}, "shear", 155.4 / (0.95 * 207 / math.sqrt(3))),
        ("waived_bolts", GASKET, "Pm+Pb", 3.02),
        ("mean_fluids", {"load_case.running.tube_temperature": 35}, "range of P+Q", 1.55),
        ("tube_outside_pressure", {"tubes.buckling_chart": HA_3}, "tube outside pressure", 1.91),
        ("design_bolt_load", {"channel.bolts": BOLTS}, "flange thickness", 33.5 / 31),
        ("design_bolt_load", {"channel.bolts": BOLTS}, "shell", 1.18),
        ("expanded_joint_heat", {"tubes.joint.thermal_factor": 0.3}, "tube joint", 0.548 / 0.3),
        ("tema_least_thickness", {}, "least thickness", 19.05 / 14),
        ("tema_least_thickness", {"tema.service_class": "R"}, "least thickness", 25.4 / 14),
        ("test_shear", {}, "shear", 143.2 / 115.2),
        ("design_shear", {}, "shear", 86.1 / 68.8),
    ],
)
def test_an_unsound_exchanger_fails(name, settings, check, utilisation):
    results = solved(name, settings)
    assert results.verdict["status"] == "fails"
    assert worst(results, check)["utilisation"] == pytest.approx(utilisation, rel=0.01)


@pytest.mark.parametrize(
    ("name", "check", "labels", "utilisation"),
    [
        ("junction_membrane", "Pm", {"part": "shell"}, 105.0 / 138),
        ("welded_joint_heat", "tube joint", {}, 9184 / (2 * math.pi * 1.65 * 17.4 * 92)),
        ("en_fixed_shear", "shear", {}, 0.56),
        ("mesh_buckling_factor", "tube buckling", {"model": "esp_recovered"}, 44.7 * 1.384 / 75.4),
    ],
)
def test_an_exchanger_that_the_code_passes_meets_its_limits(name, check, labels, utilisation):
    results = solved(name)
    assert results.verdict["status"] == "meets"
    found = worst(results, check, **labels)
    assert found["utilisation"] == pytest.approx(utilisation, abs=0.011)


@pytest.mark.parametrize(
    "path", sorted((ROOT / "tests/everyday").glob("*.toml")), ids=lambda p: p.stem
)
def test_an_everyday_exchanger_meets_its_limits_by_uhx(path):
    stated = float(re.search(r"passes it at (\d\.\d+)", path.read_text())[1])
    verdict = load_study(path).points[0].inputs.judge()
    assert (verdict.status, verdict.utilisation) == ("meets", pytest.approx(stated, abs=0.006))


def test_a_mesh_has_uhxs_buckling_factor_whether_or_not_the_study_lists_uhx():
    results = solved("mesh_buckling_factor", {"analysis.models": ["esp_recovered"]})
    assert worst(results, "tube buckling")["limit"] == pytest.approx(75.4 / 1.384, rel=0.01)


def test_a_tube_with_no_chart_fails_above_the_highest_that_a_chart_could_give():
    results = solved("tube_outside_pressure")
    assert worst(results, "tube outside pressure")["status"] == "failed"


def test_the_films_set_the_tubes_temperature():
    """6000 W/(m² K) on a bore of 14.83 mm, against 120 on 19.05 mm, from 30 and 110 °C."""
    by_hand = 30 + 80 * 120 * 19.05 / (120 * 19.05 + 6000 * 14.83)
    found, typed = (
        worst(solved("mean_fluids", settings), "range of P+Q")
        for settings in ({}, {"load_case.running.tube_temperature": by_hand})
    )
    assert (found["status"], found["value"]) == ("failed", pytest.approx(typed["value"]))


def test_a_joint_has_its_own_stiffness_in_each_condition():
    def buckling(**joint):
        settings = {f"shell.expansion_joint.{key}": value for key, value in joint.items()}
        results = solved("joint_one_spring", settings)
        checks = counted(results, "tube buckling")
        # The reference is of the cases that have rows.
        checks = [check for check in checks if "least pressures" not in check["load_case"]]
        return [
            max(check["utilisation"] for check in checks if check["condition"] == condition)
            for condition in ("corroded", "new")
        ]

    corroded, new = buckling(stiffness=138500, stiffness_corroded=62200)
    assert corroded == pytest.approx(buckling(stiffness_corroded=62200)[0])
    assert new == pytest.approx(1.10, abs=0.01)
    with pytest.raises(InputError, match="must not be more than its stiffness"):
        buckling(stiffness_corroded=138500)


def test_a_kettle_stays_open_in_a_saved_study_and_under_any_waiver():
    saved = solved("kettle_as_plain").study
    saved["analysis"]["waive"] = [{"check": "shell membrane", "reason": "Elsewhere."}]
    assert run(saved).verdict["status"] == "incomplete"
    assert solved("kettle_as_plain", {"exchanger": "NEN"}).verdict["status"] == "meets"


def test_two_unlike_heads_need_the_rear_sheet():
    results = solved("kettle_as_plain", {"exchanger": "NEM"})
    assert [check["check"] for check in counted(results, status="not_assessed")] == [
        "second tubesheet"
    ]
    assert solved("kettle_as_plain", {"exchanger": "NEM", "rear": {}}).verdict["status"] == "meets"


def test_a_rear_head_of_type_n_must_be_integral():
    bonnet = {"exchanger": "BEN", "shell.expansion_joint.stiffness_corroded": 62200, "rear": {}}
    assert "rear.channel" in reasons(solved("joint_one_spring", bonnet))


def test_a_strip_must_say_how_its_edge_is_held():
    edge = {"rotational_stiffness": "1e5 lbf"}
    results = run(ROOT / "studies/condenser_strip.toml", settings={"edge": edge})
    assert (results.verdict["status"], "edge.support" in reasons(results)) == ("incomplete", True)


def test_differential_expansion_is_given_whole_or_waived():
    waiver = [{"check": "differential expansion", "reason": "It runs cold."}]
    assert solved("fixed_no_thermal", UHX | {"analysis.waive": waiver}).verdict["status"] == "meets"
    warm = {"design.shell_temperature": 30}
    half = solved("fixed_no_thermal", UHX | warm)
    assert half.verdict["status"] == "incomplete"
    assert "both tube_temperature and shell_temperature" in reasons(half)
    whole = solved("fixed_no_thermal", UHX | warm | {"design.tube_temperature": 30})
    assert whole.verdict["status"] == "meets"


def test_a_joint_with_no_diameter_has_no_least_thickness(command):
    study = HERE / "verdict/bellows_no_diameter.toml"
    settings = ["--set", "analysis.models=[uhx]", "--step", "1"]
    _, out, err = command("size", study, *settings)
    assert "shell.expansion_joint.diameter" in out + err
    assert "that meets its limits is" not in out
    _, out, _ = command("size", study, *settings, "--set", "shell.expansion_joint.diameter=540")
    assert "that meets its limits is 28 mm" in out


def test_a_waiver_of_the_groove_or_of_the_gasket_supplies_no_value():
    def waiving(*names):
        return {"analysis.waive": [{"check": name, "reason": "Elsewhere."} for name in names]}

    grooved = {"analysis.models": ["esp_recovered"], "channel.bolt_load": "500 kN"}
    results = solved("tema_groove", grooved | waiving("unused key"))
    assert (results.verdict["status"], "no pass groove" in reasons(results)) == ("incomplete", True)
    results = solved("design_bolt_load", {"channel.bolt_load": "200 kN"} | waiving("bolt load"))
    assert (results.verdict["status"], "real one" in reasons(results)) == ("incomplete", True)


def test_the_bolts_give_the_design_bolt_load_and_must_have_the_area():
    """Am = 520,248/172, and Ab = 24 × 324.3."""
    results = solved("design_bolt_load", {"channel.bolts": BOLTS})
    steps = {step["symbol"]: step["value"] for step in results.lists["calculation"]}
    assert [steps[symbol] for symbol in ("Am", "Ab", "W")] == pytest.approx(
        [3025, 7783, 929_479], rel=1e-3
    )
    for count, status in ((10, "passed"), (9, "failed")):
        results = solved("design_bolt_load", {"channel.bolts": BOLTS | {"count": count}})
        assert worst(results, "bolt area")["status"] == status


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"channel.bolts": BOLTS | {"size": "24"}}, "channel.bolts.size must be a thread"),
        ({"channel.bolts": BOLTS | {"size": "M25"}}, "channel.bolts.size must be a thread"),
        ({"channel.bolts": BOLTS, "channel.bolt_load": 1e6}, "bolt_load cannot go with"),
        ({"shell.bolts": BOLTS}, "shell.bolts cannot go with an integral shell"),
    ],
)
def test_bolts_that_are_not_whole_are_refused(settings, cause):
    with pytest.raises(InputError, match=cause):
        solved("design_bolt_load", settings)


@pytest.mark.parametrize(
    ("size", "area"),
    [("M16", 144.1), ("m 36 x 3", 820.4), ("M64x3", 2858), ('1 1/8"', 469.7), ("7/8 in", 270.3)],
)
def test_a_threads_root_area_is_the_tabled_one(size, area):
    """TEMA's table has 0.728 in² for 1 1/8 in, and 0.419 for 7/8."""
    settings = {"channel.bolts": BOLTS | {"size": size, "count": 1}}
    assert worst(solved("design_bolt_load", settings), "bolt area")["limit"] == pytest.approx(
        area, rel=0.002
    )


def test_a_plate_with_room_for_the_heaviest_bolts_needs_none_to_be_given():
    """A bolt of 35 mm fits, so Ab is at most 16,540 mm² and W is 3.68 times the least."""
    thick = {"plate.thickness": 90, "shell.thickness": 25}
    results = solved("design_bolt_load", thick)
    assert results.verdict["status"] == "meets"
    assert "3.68 times" in worst(results, "bending", load_case="bolt-up")["note"]


@pytest.mark.parametrize(
    ("thickness", "service_class", "status"),
    [
        (19.05, "C", "passed"),
        (19, "B", "failed"),
        (25.3, "R", "failed"),
        (25.3, None, "not_assessed"),
        ("1 in", None, "passed"),
    ],
)
def test_temas_least_thickness_is_that_of_its_class(thickness, service_class, status):
    settings = {"plate.thickness": thickness, "tema": {"service_class": service_class}}
    assert worst(solved("tema_least_thickness", settings), "least thickness")["status"] == status


def test_temas_least_thickness_is_for_joints_that_may_be_expanded():
    welded = {"tubes.joint": {"type": "welded", "fillet_leg": 2}}
    assert not counted(solved("tema_least_thickness", welded), "least thickness")
    unknown = {"tubes": {"outer_diameter": 25.4, "wall": 2.11}}
    assert (
        worst(solved("tema_least_thickness", unknown), "least thickness")["status"]
        == "not_assessed"
    )
