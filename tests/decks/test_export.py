import pytest
from calculix import deflections
from samples import PRESSED, STUDIES, TRANSIENT, study

from fe_tubesheet import export, linearize, run

SOLID = {
    "analysis": {"models": ["solid_3d"], "error_estimate": False, "limit_pressure": False},
    "mesh": {"refinement": 0.5},
}
BARE = {"channel": None, "shell": None, "support": {"at": "simply_supported_edge"}}
TABLE = {"temperature": [20, 300], "youngs_modulus": [2e5, 1.7e5], "expansion": [1.1e-5, 1.3e-5]}
PLASTIC = {"plasticity": {"law": "bilinear", "yield_stress": 120, "plastic_modulus": 20000}}
CASES = {
    "elastic": study(**SOLID) | {"title": "*STEP\n=1+1 <script>"},
    "thermal": study(
        **SOLID,
        films=TRANSIENT["films"],
        material=TRANSIENT["material"] | {"by_temperature": TABLE},
    )
    | {"load_case": [PRESSED | {"tube_side_temperature": 250, "shell_side_temperature": 50}]},
    "hot_edge": study(**SOLID, **BARE, material={"expansion": 1.2e-5})
    | {"load_case": [PRESSED | {"plate_temperature": [420, 400]}]},
    "plastic": study(**SOLID, **BARE, material=PLASTIC, plate={"outer_diameter": 190})
    | {"load_case": [PRESSED | {"tube_side_pressure": 45}], "history": [{"load_case": "pressed"}]},
    "tubed": study(
        **SOLID,
        tubes={"outer_diameter": 18, "wall": 2, "length": 1000},
        support={"at": "none"},
        drilling={"lanes": [{"width": 20}]},
    )
    | {"exchanger": "fixed", "load_case": [PRESSED | {"shell_side_pressure": 4}]},
}


def by_calculix(tables, folder, ccx):
    export(tables, folder / "deck.inp")
    return deflections(folder, ccx)[-1]


@pytest.mark.parametrize("name", CASES)
def test_calculix_runs_the_deck_and_agrees_on_deflection(name, tmp_path, program):
    results = run(CASES[name])
    ours = results.lists["history_end"][0] if name == "plastic" else results.rows[0]
    if name == "plastic":
        assert ours["deflection"] > 1.3 * results.rows[0]["deflection"]
    assert ours["deflection"] == pytest.approx(
        by_calculix(CASES[name], tmp_path, program("ccx")), rel=2e-3
    )


def test_calculixs_field_and_ours_give_the_ligaments_stress(tmp_path, program):
    tables = CASES["elastic"] | {"mesh": {"refinement": 1}}
    results = run(tables)
    by_calculix(tables, tmp_path, program("ccx"))
    for file in (tmp_path / "deck.frd", results.folder / results.fields[0]["file"]):
        (section,) = linearize(file, planes=[[9, 0, 0, 9, 0, 60, 21, 0, 0]])
        assert (section.pm, section.pm_pb) == pytest.approx(
            (results.rows[0]["pm"], results.rows[0]["pm_pb"]), rel=0.03
        )
        with pytest.raises(ValueError, match="leaves the metal"):
            linearize(file, lines=[[0, 0, 30, 21, 0, 30]])
    (tmp_path / "short.frd").write_bytes((tmp_path / "deck.frd").read_bytes()[:50000])
    with pytest.raises(ValueError, match="cut short"):
        linearize(tmp_path / "short.frd", lines=[[9, 0, 0, 9, 0, 60]])


@pytest.mark.parametrize(
    ("name", "more", "message"),
    [
        ("esr", [], 'Only a "tubesheet" study'),
        ("pfbr", ["--set=sweep.plate.thickness=[90,99]"], "one point"),
    ],
)
def test_what_has_no_one_solid_model_is_refused(command, tmp_path, name, more, message):
    status, _, err = command(
        "export", STUDIES / f"{name}.toml", "--format=calculix", "--out=a.inp", *more
    )
    assert (status, message in err, list(tmp_path.iterdir())) == (2, True, [])
