"""A deck solves our problem in CalculiX, or the export warns that it cannot."""

import warnings

import numpy as np
import pytest
from calculix import deflections
from samples import PRESSED, ROOT, STUDIES, study

from fe_tubesheet import ResultWarning, export, load_study, run
from fe_tubesheet.decks import steps
from fe_tubesheet.decks.laws import equivalent_cards
from fe_tubesheet.fem.nonlinear.mises import MisesLaw
from fe_tubesheet.model.materials.creep import Creep
from fe_tubesheet.model.materials.plasticity import Plasticity

FILES = ROOT / "tests" / "deck_studies"
SMALLER = {"plate.outer_diameter": 110, "mesh.refinement": 0.1}
COARSE = {
    "analysis": {"models": ["solid_3d"], "error_estimate": False, "limit_pressure": False},
    "mesh": {"refinement": 0.3},
}
TABLE = {"temperature": [20, 500], "youngs_modulus": [2.1e5, 1.5e5], "expansion": [1e-5, 1.6e-5]}
HOT = {"name": "hot", "plate_temperature": [300, 250], "channel_temperature": 400}
HOT |= {"shell_temperature": 50, "tube_temperature": 200}
BILINEAR = {"law": "bilinear", "yield_stress": 120, "plastic_modulus": 8000}
LUDWIK = {"law": "ludwik", "yield_stress": 120, "coefficient": 400, "exponent": 3}
NORTON = {"law": "norton", "coefficient": 3e-13, "exponent": 5}


def plate(name, pressure, **settings):
    given = {key.replace("__", "."): value for key, value in settings.items()}
    given["load_case.1.tube_side_pressure"] = pressure
    return load_study(FILES / f"{name}.toml", SMALLER | given)


def exported(source, folder):
    """The deck's text, and the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ResultWarning)
        export(source, folder / "deck.inp")
    said = " ".join(str(each.message) for each in caught if each.category is ResultWarning)
    return (folder / "deck.inp").read_text(), said


LAWS = {
    # The stage takes no time, so the creep must not reach the deck. Where the metal yields this
    # far, the two programs' elements need a finer mesh to agree.
    "bilinear": ("creep_with_plastic", 35, {"history.1.hold": 0, "mesh.refinement": 0.6}),
    "kinematic": ("kinematic", 35, {}),
    "ludwik": ("curve300", 35, {"material__plasticity": LUDWIK}),
    "table": ("curve300", 45, {}),
    "norton": ("creep_small_coefficient", 20, {}),
}


@pytest.mark.parametrize("law", LAWS)
def test_calculix_agrees_on_each_law(law, tmp_path, program):
    name, pressure, settings = LAWS[law]
    source = plate(name, pressure, **settings)
    results, (_, said) = run(source), exported(source, tmp_path)
    ours = results.lists["history_end"][0]["deflection"]
    assert abs(ours) > 1.1 * results.rows[0]["deflection"]
    assert ours == pytest.approx(deflections(tmp_path, program("ccx"))[-1], rel=0.015)
    assert ("NLGEOM" in said) if law == "kinematic" else not said


def test_a_load_that_rises_while_the_metal_creeps_is_a_ramp(tmp_path, program, monkeypatch):
    """Applied at once, it would creep twice as far. A linear law needs few increments."""
    monkeypatch.setattr(steps, "RAMP_INCREMENTS", 25)
    linear = {"law": "norton", "coefficient": 1e-8, "exponent": 1}
    stage = {"load_case": "p", "ramp": 500, "steps": 4}
    source = plate("creep_small_coefficient", 10, material__creep=linear, history=[stage])
    results = run(source)
    exported(source, tmp_path)
    ours = results.lists["history_end"][0]["deflection"]
    assert ours > 1.2 * results.rows[0]["deflection"]
    assert ours == pytest.approx(deflections(tmp_path, program("ccx"))[-1], rel=0.02)


def test_a_case_with_no_temperature_has_the_plain_modulus(tmp_path, program):
    source = plate("modulus_table", 3)
    assert not exported(source, tmp_path)[1]
    ours = run(source).rows[0]["deflection"]
    assert deflections(tmp_path, program("ccx")) == pytest.approx([ours], rel=1e-3)


def test_each_case_has_its_own_moduli_springs_and_junction_temperatures(tmp_path, program):
    warm = PRESSED | {"name": "warm", "type": "design", "plate_temperature": 400}
    source = study(
        **COARSE,
        material={"by_temperature": TABLE | {"poissons_ratio": [0.28, 0.35]}},
        tubes={"outer_diameter": 18, "wall": 2, "length": 1000},
        support={"at": "none"},
    ) | {"exchanger": "fixed", "load_case": [warm, PRESSED, HOT, warm | {"name": "again"}]}
    assert not exported(source, tmp_path)[1]
    ours = [row["deflection"] for row in run(source).rows]
    assert deflections(tmp_path, program("ccx")) == pytest.approx(ours, rel=1e-3)


def test_a_stages_factor_scales_the_thermal_strain_of_a_table(tmp_path, program):
    material = {"by_temperature": TABLE, "plasticity": BILINEAR}
    source = study(**COARSE, material=material)
    source |= {"load_case": [HOT], "history": [{"load_case": "hot", "factor": 0.1}]}
    exported(source, tmp_path)
    ours = run(source).lists["history_end"][0]["deflection"]
    assert deflections(tmp_path, program("ccx")) == pytest.approx([ours], rel=0.01)


def test_a_cylinder_creeps_though_the_plate_does_not(tmp_path):
    steel = {"youngs_modulus": 2e5, "poissons_ratio": 0.3, "creep": NORTON}
    source = study(**COARSE, material={"plasticity": BILINEAR}, channel={"material": steel})
    text, said = exported(source | {"history": [{"load_case": "pressure", "hold": 9}]}, tmp_path)
    assert ("*VISCO" in text, said) == (True, "")


def test_creep_with_plasticity_warns_on_the_screen_and_in_the_deck(command):
    status, _, err = command("export", FILES / "creep_with_plastic.toml", "--out=deck.inp")
    assert (status, "does not solve the plate's law" in err) == (0, True)
    with open("deck.inp") as deck:
        assert "** WARNING: The deck does not solve" in deck.read()


def test_a_materials_name_stays_a_comment(tmp_path):
    text, _ = exported(plate("modulus_table", 3, material__name="316L\n*STEP µ"), tmp_path)
    assert "\n** PLATE: 316L *STEP u\n" in text


def test_blackburns_law_warns(tmp_path):
    creep = load_study(STUDIES / "esr_blackburn.toml").resolved["material"]["creep"]
    source = plate("creep_small_coefficient", 6, material__creep=creep)
    assert "Blackburn's law has no keyword" in exported(source, tmp_path)[1]


@pytest.mark.parametrize(("points", "warns"), [(199, False), (200, False), (600, True)])
def test_a_long_curve_is_thinned_and_warns_if_that_changes_it(tmp_path, points, warns):
    stairs = [[n / 1000, 100 * 1.03 ** (n // 2)] for n in range(points)]
    source = plate("curve300", 1, material__plasticity={"law": "table", "curve": stairs})
    text, said = exported(source, tmp_path)
    cards = np.loadtxt(text.split("*PLASTIC\n")[1].split("*")[0].splitlines(), delimiter=",")
    strains, stresses = np.transpose(stairs)
    kept = np.allclose(np.interp(strains, cards[:, 1], cards[:, 0]), stresses, rtol=0.005)
    assert (len(cards) <= 200, kept, "200 points" in said) == (True, not warns, warns)


def test_a_cells_cards_say_where_calculix_misreads_them():
    plasticity = Plasticity(**BILINEAR, hardening="kinematic")
    law = MisesLaw(2e5, 0.3, plasticity, Creep(**NORTON | {"coefficient": 9e-21}))
    cards = equivalent_cards(law, "")
    assert all(words in cards for words in ("NLGEOM", "stress above yield", "below 1e-20"))
    assert "CalculiX" not in equivalent_cards(
        MisesLaw(2e5, 0.3, None, Creep(**NORTON | {"coefficient": 1.1e-20})), ""
    )
