"""Materials in files of their own, and properties by temperature."""

import math

import pytest
from judging import FIXED, METAL, STEEL, Mesh, Stress, checks, judge, one, still_open
from judging import study as judged_study
from samples import study

from fe_tubesheet import InputError, load_study, run

LIBRARY = """
["SA-516-70"]
youngs_modulus = "202 GPa"
poissons_ratio = 0.3
design_stress = 138
plasticity = { law = "table", curve = "curve.csv" }

["SA-240 304"]
poissons_ratio = 0.31
by_temperature = { temperature = [0, 100], youngs_modulus = ["195 GPa", "190 GPa"] }

[broken]
youngs_modulus = "2 kg"
poissons_ratio = 0.3
"""


@pytest.fixture
def metal(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib/all.toml").write_text(LIBRARY)
    (tmp_path / "lib/curve.csv").write_text("plastic strain,stress\n0,260\n0.1,400\n")
    one_metal = 'name = "Ti Gr 2"\nyoungs_modulus = 107000\npoissons_ratio = 0.32'
    (tmp_path / "ti.toml").write_text(one_metal, encoding="utf-16")

    def load(material, **settings):
        return load_study(study() | {"material": material}, settings)

    return load


def test_a_material_comes_from_its_file_and_the_results_stand_alone(metal, tmp_path):
    loaded = metal({"file": "lib\\all.toml", "name": "sa-516-70", "design_stress": 120})
    steel = loaded.points[0].inputs.material
    assert (steel.youngs_modulus, steel.design_stress, steel.first_yield) == (202000, 120, 260)
    (tmp_path / "lib/all.toml").unlink()
    assert load_study(loaded.resolved).points == loaded.points


def test_a_files_material_can_be_set_and_swept(metal):
    titanium = metal("ti.toml", **{"material.design_stress": 90}).points[0].inputs.material
    assert (titanium.name, titanium.poissons_ratio, titanium.design_stress) == ("Ti Gr 2", 0.32, 90)
    both = ["ti.toml", {"file": "lib/all.toml", "name": "SA-240 304"}]
    swept = metal("ti.toml", sweep={"material": both})
    assert [p.inputs.material.youngs_modulus for p in swept.points] == [107000, 194000]
    assert load_study(swept.resolved).points == swept.points
    with pytest.raises(InputError, match="list whole ones"):
        metal({"file": "lib/all.toml"}, sweep={"material.name": ["SA-516-70", "SA-240 304"]})


@pytest.mark.parametrize(
    ("material", "cause"),
    [
        ("SA-516-70", "No material is built in"),
        ("none.toml", "material: none.toml: cannot be read"),
        ("lib/all.toml", '"SA-240 304", "broken". Give the name of one'),
        ({"file": "lib/all.toml", "name": "SA-516-60"}, 'Not exactly one is "SA-516-60"'),
        ({"file": "ti.toml", "name": "Ti Gr 12"}, 'holds "Ti Gr 2", and not'),
        ({"file": "lib/all.toml", "name": "broken"}, "youngs_modulus .* read from lib.all.toml"),
    ],
)
def test_a_material_that_cannot_be_found_is_refused(metal, material, cause):
    with pytest.raises(InputError, match=cause):
        metal(material)


def hot_steel(**columns):
    table = {"temperature": [20, 420]} | columns
    return METAL | {"design_stress": 100, "expansion": 1e-5, "by_temperature": table}


def test_a_test_takes_the_yield_stress_at_its_own_temperature(side):
    share, status = side
    steel = hot_steel(yield_stress=[300, 200])
    for temperature, yield_stress in ({}, 300), ({"plate_temperature": 220}, 250):
        test = {"name": "test", "type": "test", "tube_side_pressure": 1} | temperature
        mesh = Mesh({("test", "ligament 1"): Stress(pm=share * 0.95 * yield_stress)})
        verdict = judge(judged_study({"tube_side_pressure": 1}, test, material=steel), mesh)
        assert one(verdict, "Pm", part="plate", load_case="test").status == status


@pytest.mark.parametrize("model", ["solid_3d", "uhx"])
def test_tubes_buckle_at_their_hot_yield_stress(model):
    def limit(steel):
        case = {"type": "design", "shell_side_pressure": 9, "tube_side_pressure": 1}
        tables = judged_study(case | {"plate_temperature": 420}, material=steel, **FIXED)
        verdict = judge(tables | {"analysis": {"models": [model]}}, Mesh(tube_load=-1000))
        return checks(verdict, "tube buckling")[0].limit

    hot = limit(hot_steel(yield_stress=[300, 120]))
    assert hot == pytest.approx(limit(STEEL | {"yield_stress": 120}))
    assert hot < 0.8 * limit(STEEL | {"yield_stress": 300})


def test_a_yield_stress_past_its_table_cannot_carry_a_pass():
    for temperature, is_open in ((420, False), (430, True)):
        design = {"tube_side_pressure": 1, "shell_side_pressure": 0, "temperature": temperature}
        tables = judged_study(material=hot_steel(yield_stress=[300, 200]), design=design)
        assert bool(still_open(judge(tables))) == is_open


def test_a_poissons_ratio_that_moves_far_from_the_models_is_left_open():
    for hot, left in ((0.32, set()), (0.33, {("unused key", "plate")})):
        case = {"type": "design", "tube_side_pressure": 1, "plate_temperature": 420}
        tables = judged_study(case, material=hot_steel(poissons_ratio=[0.3, hot]))
        assert still_open(judge(tables)) == left


def test_a_limit_pressure_falls_with_the_tabled_yield_stress():
    def limit(steel):
        case = {"name": "hot", "type": "design", "tube_side_pressure": 5, "plate_temperature": 420}
        analysis = {"models": ["esp_anisotropic"], "limit_pressure": True, "error_estimate": False}
        tables = study(material=steel, load_case=[case], analysis=analysis)
        tables |= {"mesh": {"refinement": 0.4}, "effective": {"esr": 0.45}}
        return run(tables).lists["limits"][0]["limit_pressure"]

    tabled = limit(hot_steel(yield_stress=[300, 200]) | {"yield_stress": 300})
    assert math.isclose(tabled, limit(STEEL | {"yield_stress": 200}), rel_tol=1e-6)
