"""Fatigue and creep-fatigue must have every factor and notch, and the right metal."""

from pathlib import Path

import pytest
from samples import ROOT

from fe_tubesheet import run

pytestmark = pytest.mark.slow
FAULTS = Path(__file__).parent
QUICK = {"analysis.error_estimate": False, "repeat.computed": 1}
ESR_PLATE = {"analysis.models": ["esp_recovered"]}


def checks_of(results, name, part="plate"):
    return [c for c in results.checks if (c["check"], c["part"]) == (name, part)]


@pytest.mark.parametrize(
    ("settings", "cycles", "status"),
    [({}, 20_000, "fails"), ({"material.fatigue.environment_factor": 1}, 80_100, "meets")],
)
def test_the_master_curve_has_its_factors(settings, cycles, status):
    """ΔS = 278.2 MPa, and fMT = 179/202."""
    results = run(FAULTS / "codes/master_curve.toml", settings=settings)
    (check,) = checks_of(results, "fatigue", "channel")
    assert check["value"] == pytest.approx(50_000 / cycles, rel=0.01)
    assert results.verdict["status"] == status
    assert any(f"fE = {80_100 // cycles} " in note for note in results.assumptions)


def test_a_tubes_wall_earns_no_credit_in_creep_fatigue():
    credited, drilled = (
        run(FAULTS / "verdict/creep_credit.toml", settings=QUICK | {"tubes.credit_wall": credit})
        for credit in (True, False)
    )
    (first,), (second,) = (checks_of(results, "creep-fatigue") for results in (credited, drilled))
    assert first["value"] == pytest.approx(second["value"])
    assert first["value"] > 1


def test_creep_fatigue_cannot_pass_on_a_mesh_without_the_groove():
    results = run(FAULTS / "verdict/creep_groove.toml", settings={"repeat.count": 1})
    (check,) = checks_of(results, "creep-fatigue")
    assert (results.verdict["status"], check["status"]) == ("incomplete", "out_of_range")
    assert "plate.groove_depth" in check["reason"]


def test_creep_fatigue_is_assessed_new_as_well_as_corroded():
    def by_condition(settings):
        results = run(ROOT / "studies/creep_fatigue.toml", settings=QUICK | ESR_PLATE | settings)
        return {check["condition"]: check["value"] for check in checks_of(results, "creep-fatigue")}

    coarse = {"mesh.refinement": 0.5}
    both = by_condition(coarse | {"plate.corrosion_tube_side": 2})
    assert both["new"] == pytest.approx(by_condition(coarse)["new"])
    assert both["corroded"] > both["new"]


def test_a_fillet_and_a_hub_take_the_plates_curve():
    def usages(channel_curve, **junction):
        metal = {"youngs_modulus": 2e5, "poissons_ratio": 0.3, "design_stress": 160}
        settings = ESR_PLATE | {
            "material.fatigue": {"curve": "carbon_steel"},
            "channel.material": metal | {"fatigue": {"curve": channel_curve}},
            "load_case.pressure.tube_side_pressure": 6,
            "cycle": [{"name": "on and off", "states": ["no load", "pressure"], "count": 1e6}],
        }
        results = run(ROOT / "tests/data/fillet.toml", settings=settings | junction)
        return {(r["part"], r["place"]): r["usage"] for r in results.lists["fatigue"]}

    hub = {"channel.hub": {"thickness": 20.5, "length": 40}, "plate.outer_diameter": 541}
    for junction, line in (({}, "channel at the plate"), (hub, "channel at the hub's end")):
        carbon, mixed = (usages(curve, **junction) for curve in ("carbon_steel", "austenitic"))
        assert mixed["plate", "channel fillet"] == carbon["plate", "channel fillet"] > 0
        assert ("channel", "channel fillet") not in mixed
        assert mixed["plate", line] == pytest.approx(carbon["channel", line])
        assert mixed["plate", line] > mixed["channel", line]
