import tomllib

import jsonschema
import pytest
from samples import PRESSURE, STEEL, STUDIES, sheet, study

import fe_tubesheet
from fe_tubesheet import load_study
from fe_tubesheet.study.schema import study_schema

PFBR = STUDIES / "pfbr.toml"
REFUSED = {
    "pattern.hole_diameter=35": "pattern.hole_diameter (35 mm) must be smaller than pattern.pitch",
    "plate.hole_circle_diameter=905": "The outermost holes cut the channel",
    "plate.hole_circle_diameter=1300": "The outermost holes cut the plate's edge",
    "plate.thicknes=100": 'plate.thicknes is not a known key. Did you mean "thickness"?',
    "plate.thickness=150 MPa": 'plate.thickness "150 MPa" is not a length',
    "plate.thickness=1,250 mm": "may mean 1250 or 1.25",
    "plate.thickness=150 blips": 'unknown unit, "blips"',
    "plate.thickness=nan": "plate.thickness must be a finite number",
    "plate.thickness=true": "plate.thickness must be a number",
    "plate.thickness=-1": "plate.thickness must be greater than 0",
    'analysis.models=["solid"]': "analysis.models.1 must be",
    "analysis.models=[]": "analysis.models needs at least 1",
    "support.at=nowhere": "support.at must be",
    "kind=plate": "kind must be one of",
    "load_case.name=same": "load_case lists 'same' twice",
    "load_case.3.name=x": "count from 1 to 2",
    "load_case.hot.hole_pressure=1": 'no entry of that list is named "hot"',
    "plate.thickness.x=1": "comes after a value",
    "mesh.refinement=20": "GB of memory, and this machine has",
    "sweep.plate.thickness=[]": "must be a list of one value or more",
    "sweep.plate.thickness=[100, -1]": "at plate.thickness = -1: plate.thickness must be greater",
    "material.youngs_modulus=213 mPa": 'unknown unit, "mPa"',
    "material.conductivity=20": "material.conductivity needs its unit",
    "support.at=none": "is out of balance by",
    "exchanger=fixed": 'support.at must be "none"',
    "load_case.1.plate_temperature=200": "temperatures need material.expansion",
    "load_case.1.times=[1]": "load_case.1 is a transient only with both",
    "drilling.lanes=[{width=900}]": "leaves fewer than two holes",
    "drilling.counterbore={diameter=33,depth=5}": "overlaps that of hole",
    "pattern.pitch=1e-2 m": "must be smaller than pattern.pitch",
    "configuration=d": 'configuration "d" has a gasketed shell',
    "history=[{load_case='net'}]": "A history needs material.plasticity",
    "plate={": "is not a TOML value",
    "plate": "--set needs KEY=VALUE",
}


@pytest.mark.parametrize(("setting", "message"), REFUSED.items())
def test_bad_input_gets_one_message(command, tmp_path, setting, message):
    status, _, err = command("run", PFBR, "--set", setting)
    assert status == 2
    assert message in err
    assert err.count("\n") == 1
    assert not list(tmp_path.iterdir())


def test_a_plate_that_nothing_holds_is_refused():
    with pytest.raises(ValueError, match=r"there is no \[channel\], so nothing holds"):
        load_study(study(channel=None))


@pytest.mark.parametrize(
    ("content", "message"),
    [(None, "cannot be read"), (b"kind = ", "TOML"), (b"\0\0\1\0\0", "not a text")],
)
def test_a_bad_file_is_named(command, tmp_path, content, message):
    if content:
        (tmp_path / "s.toml").write_bytes(content)
    status, _, err = command("check", "s.toml")
    assert (status, err.startswith("s.toml: "), message in err) == (2, True, True)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_study_reads_the_same_however_it_is_saved(tmp_path, encoding):
    text = PFBR.read_text(encoding="utf-8").replace("water-side", "Wärme")
    (tmp_path / "s.toml").write_text(text, encoding=encoding, newline="\r\n")
    title = {"title": "PFBR steam generator, Wärme tubesheet"}
    assert load_study(tmp_path / "s.toml").resolved == load_study(PFBR, title).resolved


def test_a_guessed_code_page_warns_unless_only_comments_need_it(command, tmp_path):
    for old, new, warns in (("water-side", "Łódź", True), ("# ", "# Łódź ", False)):
        text = PFBR.read_text(encoding="utf-8").replace(old, new)
        (tmp_path / "s.toml").write_text(text, encoding="cp1250")
        status, _, err = command("check", "s.toml")
        assert (status, "save it as UTF-8" in err) == (0, warns)


def test_units_are_converted():
    settings = {"plate.thickness": "6 in", "load_case.net.tube_side_pressure": "1450.377 psi"}
    resolved = load_study(PFBR, settings | {"material.youngs_modulus": "2e5 N/mm2"}).resolved
    assert resolved["plate"]["thickness"] == pytest.approx(152.4)
    assert resolved["material"]["youngs_modulus"] == pytest.approx(2e5)
    assert [c["tube_side_pressure"] for c in resolved["load_case"]] == pytest.approx([10, 18.6])


def test_a_sweep_takes_every_combination_and_can_be_run_again():
    sweep = {"pattern": {"ligament_efficiency": [0.3, 0.4]}, "plate.thickness": ["1 in", 50, 60]}
    loaded = load_study(PFBR, {"sweep": sweep})
    assert len(loaded.points) == 6
    assert loaded.points[3].swept == {"pattern.ligament_efficiency": 0.4, "plate.thickness": 25.4}
    assert load_study(loaded.resolved).points == loaded.points


def test_setting_a_swept_key_ends_its_sweep():
    loaded = load_study(STUDIES / "ligament_sweep.toml", {"pattern.hole_diameter": 20})
    assert [point.inputs.pattern.efficiency for point in loaded.points] == pytest.approx([0.2] * 2)


def test_a_huge_sweep_is_refused_at_once():
    keys = ("plate.thickness", "channel.length", "shell.length")
    with pytest.raises(ValueError, match="1,000,000,000 points"):
        load_study(PFBR, {"sweep": dict.fromkeys(keys, range(1, 1001))})


def test_check_gives_holes_symmetry_and_size(command):
    status, out, _ = command("check", PFBR)
    assert status == 0
    assert all(text in out for text in ("holes: 547", "30° sector", "unknowns, solid_3d: about"))
    assert sum(bin(ord(letter) - 0x2800).count("1") for letter in out if letter >= "\u2800") == 547


def test_keys_choices_and_units_read_the_same_in_any_letter_case(tmp_path):
    text = PFBR.read_text(encoding="utf-8")
    for word in ("[plate]", "thickness", 'tubesheet"\ntitle', "channel_end", "solid_3d", "GPa"):
        text = text.replace(word, word.upper())
    (tmp_path / "s.toml").write_text(text.replace("= 32.2", '=\u00a0"32.2"'), encoding="utf-8")
    assert load_study(tmp_path / "s.toml").resolved == load_study(PFBR).resolved


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("a = 32,2", "with a point"),
        ("a = 3/4 in", "goes in quotes"),
        ("a = BEM", "A word goes in quotes"),
        ('a = "1 3/4""', "in single quotes"),
        ("a = 150 mm", "goes in quotes"),
        ("a = “x”", "straight quotes"),
    ],
)
def test_a_slip_in_the_toml_gets_its_likely_cause(tmp_path, line, cause):
    (tmp_path / "s.toml").write_text(f"{line}\n", encoding="utf-8")
    with pytest.raises(ValueError, match=f"line 1.*{cause}"):
        load_study(tmp_path / "s.toml")


@pytest.mark.parametrize("path", sorted(STUDIES.glob("*.toml")), ids=lambda path: path.stem)
def test_a_shipped_study_fits_the_schema_and_resolves_to_itself(path):
    jsonschema.validate(tomllib.loads(path.read_text(encoding="utf-8")), study_schema())
    loaded = load_study(path)
    assert load_study(loaded.resolved).points == loaded.points


def test_the_schema_refuses_an_unknown_key():
    with pytest.raises(jsonschema.ValidationError, match="thicknes"):
        jsonschema.validate(study(plate={"thicknes": 1}), study_schema())


def test_a_misspelt_argument_is_refused_and_not_taken_for_the_default():
    with pytest.raises(ValueError, match="esp_isotropic"):
        fe_tubesheet.solve_equivalent_plate(sheet(), [PRESSURE], "esp_isotropc")
    with pytest.raises(ValueError, match="plane_stress"):
        fe_tubesheet.solve_cell(sheet().pattern, STEEL, "plain stress")
    with pytest.raises(ValueError, match="uhx"):
        fe_tubesheet.apply_rules(sheet(), [PRESSURE], "asme")
    with pytest.raises(ValueError, match="greater than 0"):
        fe_tubesheet.solve_bending_cell(sheet().pattern, STEEL, -1)
