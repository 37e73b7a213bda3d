"""The plastic and creep laws at each point's own temperature, and their steps in time."""

from dataclasses import replace

import numpy as np
import pytest
from calculix import deflections
from samples import STUDIES
from test_deck_laws import exported, plate

from fe_tubesheet import InputError, Material, Pattern, load_study, run, solve_esr
from fe_tubesheet.analyses.cell.specimen import CellSpecimen
from fe_tubesheet.analyses.local_history import Instant, Site
from fe_tubesheet.analyses.surface_points import follow_points
from fe_tubesheet.fem.nonlinear.inelastic import Loading
from fe_tubesheet.fem.nonlinear.law import MaterialState
from fe_tubesheet.fem.nonlinear.mises import MisesLaw
from fe_tubesheet.fem.nonlinear.stepping import Leg, follow
from fe_tubesheet.model.materials.creep import Creep
from fe_tubesheet.model.materials.plasticity import Plasticity

BAR = np.array([1, -0.5, -0.5, 0, 0, 0])
ENDS = [100, 500]
# Each law's table, and its plain law halfway between the two rows.
PLASTIC = [
    (
        {"law": "bilinear", "hardening": "kinematic"},
        {"yield_stress": [200, 100], "plastic_modulus": [9e3, 3e3]},
        {"yield_stress": 150, "plastic_modulus": 6e3},
    ),
    (
        {"law": "ludwik", "exponent": 3, "yield_stress": 90},
        {"coefficient": [500, 300]},
        {"coefficient": 400},
    ),
    (
        {"law": "table"},
        {"curve": [[[0, 200], [0.02, 300]], [[0, 100], [0.01, 120]]]},
        {"curve": [[0, 150], [0.01, 185], [0.02, 210]]},
    ),
]


def stress_of(law, temperature=None, hours=0.0):
    strain = np.outer([4e-4, 5e-3, 0.015], BAR)
    heat = None if temperature is None else np.broadcast_to(temperature, 3)
    return law.respond(strain, MaterialState.virgin(3), hours, None, heat).stress


@pytest.mark.parametrize(("common", "table", "halfway"), PLASTIC)
def test_plasticity_between_two_rows(common, table, halfway):
    tabled = Plasticity(**common, by_temperature={"temperature": ENDS} | table)
    law = MisesLaw(2e5, 0.3, tabled.scaled(0.5), softening=((100, 1.0), (500, 0.5)))
    plain = MisesLaw(1.5e5, 0.3, Plasticity(**common, **halfway).scaled(0.5))
    assert stress_of(law, 300.0) == pytest.approx(stress_of(plain))
    assert stress_of(law, [100.0, 300, 500])[1] == pytest.approx(stress_of(plain)[1])


def test_a_tabled_law_gives_the_yield_stress():
    table = {"temperature": [20, 300, 500], "yield_stress": [200, 100, 110]}
    law = {"law": "bilinear", "plastic_modulus": 0, "by_temperature": table}
    metal = Material(youngs_modulus=2e5, poissons_ratio=0.3, plasticity=law)
    assert [metal.yield_at(at) for at in (20, 160, 500)] == [200, 150, 100]
    assert metal.first_yield == metal.plasticity.first_yield == 100


def test_nortons_rate_follows_arrhenius_and_stops_when_cold():
    table = {"temperature": [500, 600], "coefficient": [1e-18, 1e-12], "exponent": [6, 4]}
    tabled = Creep(law="norton", by_temperature=table, negligible_below=450).scaled(0.5)
    plain = Creep(law="norton", coefficient=1e-15, exponent=5).scaled(0.5)
    halfway = 2 / (1 / 773.15 + 1 / 873.15) - 273.15
    law = MisesLaw(2e5, 0.3, creep=tabled)
    assert stress_of(law, halfway, 9) == pytest.approx(
        stress_of(replace(law, creep=plain), None, 9)
    )
    assert stress_of(law, 440.0, 9) == pytest.approx(stress_of(law))


def test_blackburns_table_gives_its_plain_law_at_a_row():
    given = load_study(STUDIES / "esr_blackburn.toml").resolved["material"]["creep"]
    at, rupture = given["temperature"], given["rupture"]
    table = {"temperature": [at, at + 50], "rupture": [rupture, rupture | {"a": rupture["a"] - 1}]}
    tabled = Creep(**given | {"temperature": None, "rupture": None, "by_temperature": table})
    expected = stress_of(MisesLaw(2e5, 0.3, creep=Creep(**given)), None, 9)
    assert stress_of(MisesLaw(2e5, 0.3, creep=tabled), at, 9) == pytest.approx(expected)
    assert stress_of(MisesLaw(2e5, 0.3, creep=tabled), at + 50, 9)[1, 0] < expected[1, 0]


def test_a_unit_cell_refuses_a_table():
    table = {"temperature": ENDS, "yield_stress": [200, 100]}
    law = {"law": "bilinear", "plastic_modulus": 0, "by_temperature": table}
    with pytest.raises(InputError, match="no temperature"):
        solve_esr(
            Pattern(pitch=30, hole_diameter=18),
            Material(youngs_modulus=2e5, poissons_ratio=0.3, plasticity=law),
        )


def test_a_surface_point_relaxes_as_the_closed_form_does():
    """With the rate A σ^n, σ^(1-n) = σ0^(1-n) + (n - 1) 3G A t. The life is taken as σ^-6."""
    law = MisesLaw(1.3e5, 0.3, creep=Creep(law="norton", coefficient=1e-15, exponent=5))
    times = [0, 0, *np.geomspace(4, 1000, 9)]
    instants = [Instant(time, min(n, 2)) for n, time in enumerate(times)]
    strain = np.array([0, *[1e-3] * 10])[:, None, None] * BAR
    site = Site("plate", "", "", (0, 0, 0))
    found = follow_points(law, [site], instants, strain, np.zeros((11, 1)))
    last = (150.0**-4 + 4 * 1.5e5 * 1e-15 * 1000) ** -0.25
    assert found.stress[-1, 0] == pytest.approx(last, rel=0.005)
    powers, hours = found.stress[:, 0] ** 6, np.diff(found.of_instants("time"))
    exact = (150**2 - last**2) / (2 * 1.5e5 * 1e-15)
    assert hours @ (powers[1:] + powers[:-1]) / 2 == pytest.approx(exact, rel=0.02)


@pytest.mark.parametrize("rises", [True, False])
def test_creep_in_a_ramp_does_not_depend_on_the_tolerance_asked_for(rises):
    """Either way, the creep strain is A σ^n t/(n + 1)."""
    creep = Creep(law="norton", coefficient=1e-15, exponent=5)
    body = CellSpecimen.solid(MisesLaw(1.5e5, 0.3, creep=creep, plane_stress=True), 0).body
    full = Loading(np.append(np.zeros(18), [100, 0]))
    legs = [Leg(full, 1000)] if rises else [Leg(full), Leg(Loading(), 1000)]
    *_, last = follow(body, legs, tolerance=0.3)
    assert last.state.responses[0].state.creep_sum[0] == pytest.approx(1e-2 / 6, rel=0.08)


HEAT = {"material__expansion": 1.8e-5, "load_case__1__plate_temperature": [500, 300]}


def test_a_simply_supported_edge_is_free_to_grow_thicker():
    source = plate("curve300", 0, **HEAT | {"load_case__1__plate_temperature": 500})
    assert run(source).lists["history_end"][0]["plastic_strain"] == 0


def test_calculix_agrees_on_tables_of_temperature(tmp_path, program):
    table = {"temperature": [20, 600], "yield_stress": [260, 60], "plastic_modulus": [12e3, 6e3]}
    moduli = {"temperature": [20, 600], "youngs_modulus": [2e5, 1e5], "expansion": [1e-6, 2e-6]}
    source = plate(
        "curve300",
        35,
        material__plasticity={"law": "bilinear", "by_temperature": table},
        material__by_temperature=moduli,
        load_case__1__plate_temperature=[500, 300],
        mesh__refinement=0.4,
    )
    results, (_, said) = run(source), exported(source, tmp_path)
    ours = results.lists["history_end"][0]["deflection"]
    assert (ours > 1.1 * results.rows[0]["deflection"], said) == (True, "")
    assert ours == pytest.approx(deflections(tmp_path, program("ccx"))[-1], rel=0.02)


def test_a_deck_warns_that_it_has_no_table_of_creep(tmp_path):
    creep = {"law": "norton", "exponent": 5}
    creep["by_temperature"] = {"temperature": [300, 500], "coefficient": [1e-18, 1e-15]}
    source = plate("creep_small_coefficient", 5, material__creep=creep, **HEAT)
    text, said = exported(source, tmp_path)
    assert "does not carry the plate's creep" in said
    assert float(text.split("*CREEP\n")[1].split(",")[0]) == pytest.approx(1e-15, abs=1e-20)
