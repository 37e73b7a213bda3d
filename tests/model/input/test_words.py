"""The trade's words, all errors at once, doubtful values, and `--set` from any shell."""

import shlex
import tomllib
from pathlib import Path

import pytest
from judging import judge, still_open
from judging import study as judged_study
from samples import STUDIES, study

from fe_tubesheet import InputError, ResultWarning, load_study, run
from fe_tubesheet.model.input.suggestions import meant_key
from fe_tubesheet.study.schema import study_schema
from fe_tubesheet.study.settings import parse_setting

HERE = Path(__file__).parent
PSI = 0.006894757293168


def inputs(tables, **settings):
    return load_study(tables, settings).points[0].inputs


def errors(tables, settings=None):
    with pytest.raises(InputError) as caught:
        load_study(tables, settings).check()
    return str(caught.value).splitlines()


def test_deg_c_is_a_degree_of_temperature():
    typed, plain = (
        run(HERE / "deg_c.toml", settings=settings).verdict["utilisation"]
        for settings in ({}, {"material.conductivity": "40 W/(m K)"})
    )
    assert typed == pytest.approx(plain, rel=1e-9)
    assert typed == pytest.approx(0.522, rel=0.01)


def test_a_datasheets_spellings_are_all_read():
    loaded = load_study(HERE / "datasheet_spellings.toml")
    sheet = loaded.points[0].inputs
    assert (sheet.pattern.pitch, sheet.plate.thickness) == pytest.approx((23.8125, 44.45))
    assert sheet.tubes.wall == pytest.approx(0.083 * 25.4)
    assert sheet.material.design_stress == pytest.approx(20000 * PSI)
    assert sheet.material.expansion == pytest.approx(6.4e-6 * 1.8)
    assert list(vars(sheet.design).values())[:4] == pytest.approx([300 * PSI, 1, 0, 0.101325])
    assert loaded.doubts == []


def test_bare_numbers_in_a_us_study_stay_metric_and_are_named(command):
    status, _, err = command("check", HERE / "bare_numbers.toml")
    keys = "assembly_temperature (°C), material.expansion (1/K) and tubes.material.expansion (1/K)."
    assert status == 0 and keys in err
    results = run(HERE / "bare_numbers.toml")
    assert results.study["assembly_temperature"] == 70
    assert keys in results.warnings[0]
    assert load_study(results.study).doubts == []
    assert load_study(HERE / "bare_numbers.toml", {"report_units": "si"}).doubts == []


@pytest.mark.parametrize(
    ("key", "usual", "unusual"),
    [
        ("material.youngs_modulus", 69_000, 200),
        ("material.youngs_modulus", 410_000, 27.9e6),
        ("material.design_stress", 600, 20_000),
        ("material.expansion", 1.2e-6, 1.2e-4),
        ("material.conductivity", "390 W/m K", "2292 W/m K"),
        ("material.density", "2700 kg/m3", "7.85 kg/m3"),
        ("load_case.1.tube_side_pressure", 300, 2500),
        ("load_case.1.plate_temperature", [20, 900], [20, 1500]),
        ("tubes.wall", 0.5, 0.083),
    ],
)
def test_a_value_that_no_metal_or_vessel_has_warns_by_name(key, usual, unusual):
    tables = study(tubes={"outer_diameter": 18, "wall": 2})
    assert load_study(tables, {key: usual}).doubts == []
    with pytest.warns(ResultWarning, match=f"{key} is .* which no"):
        load_study(tables, {key: unusual})


def test_an_allowable_in_the_wrong_unit_cannot_carry_a_pass():
    path = HERE / "datasheet_spellings.toml"
    metal = {"youngs_modulus": "27.9e6 psi", "poissons_ratio": 0.3, "expansion": "6.4e-6 1/°F"}
    whole = {
        "shell.material": metal | {"design_stress": "20 ksi", "yield_stress": "38 ksi"},
        "tubes.joint": {"type": "welded", "fillet_leg": "1/8 in"},
        "channel.bolt_load": "200000 lbf",
        "design.tube_temperature": "100 °F",
        "design.shell_temperature": "100 °F",
    }
    assert run(path, settings=whole).verdict["status"] == "meets"
    results = run(path, settings=whole | {"material.design_stress": 20000})
    assert results.verdict["status"] == "incomplete"
    (check,) = (c for c in results.checks if c["status"] != "passed")
    assert (check["check"], check["place"]) == ("material property", "material.design_stress")


def test_a_pressure_that_is_often_absolute_warns():
    (doubt,) = load_study(study(), {"load_case.1.tube_side_pressure": "10 atm"}).doubts
    assert 'write "10 atm abs"' in doubt
    assert not load_study(study(), {"load_case.1.tube_side_pressure": "10 atm abs"}).doubts


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        *[(word, "u_tube") for word in ("U-tube", "U tube", "BEU", "aku", "TEMA CFU")],
        *[(word, "fixed") for word in ("BEM", "AEL", "NEN", "Fixed tubesheet")],
        *[(word, "floating") for word in ("AES", "BET", "AKT", "floating head")],
        ("AEP", "floating_externally_sealed"),
        ("AEW", "floating_internally_sealed"),
    ],
)
def test_an_exchanger_by_its_tema_type(typed, meant):
    assert inputs(study(exchanger=typed)).exchanger == meant


@pytest.mark.parametrize(("letters", "doubt"), [("BKM", "kettle"), ("NEM", "two heads")])
def test_a_type_that_the_model_does_not_quite_describe_warns(letters, doubt):
    assert doubt in load_study(study(exchanger=letters)).doubts[0]
    assert not load_study(study(exchanger="NEN")).doubts


def test_a_layout_by_its_angle():
    layouts = {30: "triangular", "60°": "rotated_triangular", "90 deg": "square"}
    layouts |= {"45": "rotated_square", "Rotated Square (45°)": "rotated_square"}
    for typed, meant in layouts.items():
        assert inputs(study(pattern={"layout": typed})).pattern.layout == meant
    for typed in ("square 30°", 50, "30 mm"):
        assert "pattern.layout must be" in errors(study(pattern={"layout": typed}))[0]


def test_all_errors_of_the_keys_come_at_once():
    tables = study(
        plate={"thicknes": 1, "colour": "red", "outer_diameter": "3 kg"},
        material={"poisons_ratio": 0.3, "youngs_modulus": -1},
        titel="x",
    )
    del tables["material"]["poissons_ratio"]
    keys = [line.split()[1] for line in errors(tables)]
    assert sorted(keys) == [
        *("material.poisons_ratio", "material.youngs_modulus"),
        *("plate.colour", "plate.outer_diameter", "plate.thicknes", "titel"),
    ]


def test_all_conflicts_between_keys_come_at_once():
    tables = study(
        plate={"groove_depth": 70},
        channel={"outer_diameter": 100},
        shell={"outer_diameter": 400},
        tubes={"outer_diameter": 8, "wall": 1},
        load_case=[],
    )
    causes = ["groove_depth", "channel.inner", "shell.outer", "does not fit", "needs a load_case"]
    assert [any(cause in line for line in errors(tables)) for cause in causes] == [True] * 5


def test_all_that_the_models_lack_comes_at_once():
    hot = [{"name": "hot", "tube_side_pressure": 1, "plate_temperature": 200}]
    tables = study(exchanger="fixed", load_case=hot, analysis={"models": ["uhx", "solid_3d"]})
    found = " ".join(errors(tables))
    for cause in ("uhx needs", 'support.at must be "none"', "tubes.length", "material.expansion"):
        assert cause in found


def test_a_key_of_another_quantity_is_never_suggested():
    (line,) = errors(HERE / "wrong_suggestions.toml")
    assert "outer_tube_limit" in line and "Did you mean" not in line
    schema = study_schema()
    tables = [set(table["properties"]) for table in schema["$defs"].values()]
    alike = [{"wall", "thickness"}, {"allowable_stress", "design_stress"}]
    alike += [{"nu", "poissons_ratio"}, {"modulus", "youngs_modulus"}, {"check", "checked"}]
    for key in set().union(*tables):
        for known in (table for table in tables if key not in table):
            meant = meant_key(key, known)
            is_plural = meant and key.removesuffix("s") == meant.removesuffix("s")
            assert meant is None or is_plural or {key, meant} in alike, (key, meant)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("youngs_modulous", "youngs_modulus"),
        ("Young's modulus", "youngs_modulus"),
        ("allowable_stress", "design_stress"),
        ("desing_stress", "design_stress"),
        ("rupture_stress", None),
        ("design_pressure", None),
        ("shear_modulus", None),
    ],
)
def test_a_slip_or_another_name_is_put_right(typed, meant):
    assert meant_key(typed, study_schema()["$defs"]["Material"]["properties"]) == meant


def in_cmd(line):
    """As a program gets it from cmd.exe: double quotes group and vanish, and single ones stay."""
    words = shlex.shlex(line, posix=True)
    words.quotes, words.escape, words.whitespace_split = '"', "", True
    (word,) = words
    return word


@pytest.mark.parametrize(
    ("line", "toml"),
    [
        ("'sweep={}'", "{}"),
        ('\'analysis.models=["uhx","tema"]\'', '["uhx", "tema"]'),
        ('analysis.models=["uhx"]', '["uhx"]'),
        ("analysis.models='[\"uhx\"]'", '["uhx"]'),
        ('plate.thickness="6 in"', '"6 in"'),
        ("'plate.thickness=\"1-3/4 in\"'", '"1-3/4 in"'),
        ('"sweep={plate.thickness=[120, 7 in,8 in]}"', '{plate.thickness=[120, "7 in", "8 in"]}'),
        ('drilling.lanes=[{width="2 in",angle=90}]', '[{width="2 in",angle=90}]'),
        ("\"history=[{load_case='a, b'}]\"", "[{load_case='a, b'}]"),
    ],
)
def test_set_survives_cmd_exe(line, toml):
    key, value = parse_setting(in_cmd(line))
    assert (key[0].isalpha(), value) == (True, tomllib.loads(f"v = {toml}")["v"])


def test_a_comma_that_lost_its_quotes_is_not_taken_for_two_values():
    with pytest.raises(InputError, match="20,000 psi may be one value or two"):
        parse_setting(in_cmd('sweep.material.design_stress=["20,000 psi"]'))


def test_no_shipped_study_has_a_doubtful_value():
    assert [doubt for path in STUDIES.glob("*.toml") for doubt in load_study(path).doubts] == []


def test_holes_that_seem_off_the_axis_hold_back_a_pass_until_that_is_confirmed():
    holes = [[30 * i + 9, 30 * j + 6] for i in range(-2, 3) for j in range(-2, 3)]
    pattern = {"layout": "square", "pitch": 30, "hole_diameter": 18}
    tables = judged_study(pattern=pattern, plate={"hole_circle_diameter": None})
    for origin, left in ((None, {("layout", "plate")}), ([0, 0], set()), ([9, 6], set())):
        drilling = {"holes": holes, "origin": origin}
        assert still_open(judge(tables | {"drilling": drilling})) == left
