"""What must hold of the verdict on any exchanger."""

import copy

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from fe_tubesheet import InputError, run

INCH, PSI = 25.4, 0.006894757293168361
EXAMPLES = settings(max_examples=12)
METAL = {"youngs_modulus": 200000, "poissons_ratio": 0.3, "expansion": 1.2e-5, "yield_stress": 240}
TABLE = {"temperature": [20, 200, 450], "design_stress": [140, 130, 80]}


def tenths(low, high):
    return st.integers(10 * low, 10 * high).map(lambda number: number / 10)


@st.composite
def load_cases(draw, name="first"):
    case = {
        "name": name,
        "tube_side_pressure": draw(tenths(0, 9)),
        "shell_side_pressure": draw(tenths(0, 9)),
    }
    if draw(st.booleans()):
        case |= {key: draw(tenths(20, 400)) for key in ("plate_temperature", "tube_temperature")}
    return case | draw(
        st.sampled_from([{}, {}, {"type": "design"}, {"type": "operating"}, {"type": "test"}])
    )


@st.composite
def exchangers(draw):
    """About half of them fail."""
    metal = METAL | {"design_stress": 140, "by_temperature": TABLE}
    sides = {
        name: {"inner_diameter": 290, "thickness": draw(tenths(6, 20))}
        for name in ("channel", "shell")
    }
    if draw(st.booleans()):
        sides["channel"] = {"gasket_diameter": 310, "bolt_circle_diameter": 360, "gasket_width": 10}
        sides["channel"] |= {"gasket_factor": 3, "gasket_seating_stress": 30}
    return {
        "kind": "tubesheet",
        "exchanger": draw(st.sampled_from(["u_tube", "fixed", "floating"])),
        "mesh": {"refinement": 0.6},
        "pattern": {"pitch": 25, "hole_diameter": 19},
        "plate": {
            "thickness": draw(st.sampled_from([30, 58, 80])),
            "outer_diameter": 400,
            "hole_circle_diameter": 230,
        },
        "material": metal,
        "tubes": {"outer_diameter": 19, "wall": 2, "length": 4000, "span": 400, "material": metal},
        "load_case": [draw(load_cases()) | {"type": None}],
        "analysis": {"models": [draw(st.sampled_from(["uhx", "esp_recovered"]))]},
    } | sides


def verdict(tables):
    return run(tables).verdict


def assert_no_better(failing, changed):
    """What failed still does, and by as much. An exchanger that did not fail is drawn again."""
    before = verdict(failing)
    assume(before["status"] == "fails")
    after = verdict(changed)
    assert after["status"] == "fails"
    assert after["utilisation"] >= before["utilisation"] * (1 - 1e-5)


@EXAMPLES
@given(exchangers(), load_cases("second"))
def test_another_load_case_never_mends_a_failure(tables, case):
    assert_no_better(tables, tables | {"load_case": [*tables["load_case"], case]})


@EXAMPLES
@given(exchangers(), tenths(0, 3), tenths(0, 3))
def test_corrosion_never_mends_a_failure(tables, tube_side, shell_side):
    plate = tables["plate"] | {"corrosion_tube_side": tube_side, "corrosion_shell_side": shell_side}
    assert_no_better(tables, tables | {"plate": plate})


@EXAMPLES
@given(exchangers(), st.sampled_from(["tema", "en13445", "uhx", "esp_anisotropic"]))
def test_another_model_never_mends_a_failure(tables, model):
    models = list(dict.fromkeys([model, *tables["analysis"]["models"]]))
    assert_no_better(tables, tables | {"analysis": {"models": models}})


@EXAMPLES
@given(exchangers(), st.sampled_from(["plate", "shell", "tubes"]))
def test_a_part_with_no_allowable_never_meets_its_limits(tables, part):
    tables = copy.deepcopy(tables)
    (tables if part == "plate" else tables[part])["material"] = METAL
    if tables["analysis"]["models"] == ["uhx"] and (
        part != "tubes" or tables["exchanger"] != "u_tube"
    ):
        with pytest.raises(InputError, match="design_stress"):
            verdict(tables)
    else:
        assert verdict(tables)["status"] in ("incomplete", "fails")


def in_us_units(value, key=""):
    if isinstance(value, dict):
        return {name: in_us_units(entry, name) for name, entry in value.items()}
    if isinstance(value, list):
        return [in_us_units(entry, key) for entry in value]
    if not isinstance(value, int | float) or key in (
        "poissons_ratio",
        "gasket_factor",
        "refinement",
    ):
        return value
    if key.endswith("temperature"):
        return f"{1.8 * value + 32:.12g} degF"
    if key.endswith(("pressure", "stress", "modulus")):
        return f"{value / PSI:.12g} psi"
    return f"{value / 1.8:.12g} / degF" if key == "expansion" else f"{value / INCH:.12g} in"


@EXAMPLES
@given(exchangers())
def test_a_study_has_one_verdict_in_si_and_in_us_units(tables):
    metric, customary = run(tables), run(in_us_units(tables) | {"report_units": "us"})
    used = pytest.approx(metric.verdict["utilisation"], rel=1e-4)
    assert customary.verdict == {"status": metric.verdict["status"], "utilisation": used}
    assert [c["status"] for c in customary.checks] == [c["status"] for c in metric.checks]
