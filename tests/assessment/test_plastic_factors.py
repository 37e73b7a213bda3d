"""The cases, the strengths and the margins of limit and shakedown analyses."""

from dataclasses import replace

import pytest
from judging import FIXED, FLANGE, FLOATING, METAL, STEEL, Mesh, model_stresses, study

from fe_tubesheet import load_study
from fe_tubesheet.analyses.accuracy import change_factor
from fe_tubesheet.analyses.vessel.plastic.strengths import LimitLoad, Strengths
from fe_tubesheet.assessment.basis.flow_strengths import FlowStrengths
from fe_tubesheet.assessment.evidence import by_limit_load, by_shakedown
from fe_tubesheet.assessment.life.cycles import History
from fe_tubesheet.assessment.modes.shakedown import Mechanism, ShakedownFactor
from fe_tubesheet.model.materials.fatigue import NO_LOAD, LoadCycle
from fe_tubesheet.model.methods import MeshModel
from fe_tubesheet.model.vessel.corrosion import Condition
from fe_tubesheet.study.kinds.tubesheet.sheet_inputs import inputs_by_sheet

ONLY_YIELD = METAL | {"yield_stress": 200}
ONLY_ALLOWABLE = METAL | {"design_stress": 100, "expansion": 1e-5}
TABLE = {"temperature": [20, 400], "design_stress": [100, 50], "yield_stress": [200, 100]}
SOFTENING = METAL | {"expansion": 1e-5, "by_temperature": TABLE}
COLD = {"name": "cold", "type": "operating", "plate_temperature": 20}
HOT = {"name": "hot", "type": "operating", "plate_temperature": 400}


def sheets_of(tables):
    return list(inputs_by_sheet(load_study(tables).points[0].inputs).values())


def flow(stress):
    return FlowStrengths(Strengths({"plate": stress}, 1.5))


def limit_cases(materials, names):
    """Returns the plate's flow stress, the required factor and the purpose of each solve."""
    by_sheet = [sheets_of(study(material=material))[0] for material in materials]
    by_sheet = [replace(inputs, limit_cases=inputs.cases) for inputs in by_sheet]
    cases = by_limit_load.limit_load_cases(by_sheet, [inputs.sheet for inputs in by_sheet], names)
    return [
        (
            case.strengths[0].strengths.yield_stress("plate"),
            case.required_factor,
            case.has_limit_pressure,
        )
        for case in cases
    ]


@pytest.mark.parametrize(
    ("materials", "names", "expected"),
    [
        ([STEEL], [], [(150, 1.5, False)]),
        ([STEEL], ["case"], [(150, 1.5, False), (200, None, True)]),
        ([ONLY_ALLOWABLE], ["case"], [(150, 1.5, False), (150, None, True)]),
        ([ONLY_YIELD], [], [(200, 1.0, False)]),
        ([STEEL, ONLY_YIELD], ["case"], [(200, 1.0, True)]),
        ([STEEL, METAL], ["case"], []),
    ],
)
def test_collapse_is_checked_at_one_and_a_half_allowables_or_else_at_yield(
    materials, names, expected
):
    assert limit_cases(materials, names) == expected


def test_a_factors_error_adds_the_searchs_gap_to_the_meshs_change():
    error = by_limit_load.factor_error
    assert error([2.0], 2.0, 1.0) is None
    assert error([2.0, 2.0], 2.1, 1.0) == pytest.approx(0.01)
    assert error([2.0, 2.0], 1.9, 1.0) == pytest.approx(0.01 + 0.05)
    assert error([2.0, 2.2], 1.9, 1.0) == pytest.approx(0.1 * change_factor(1.0) + 0.05)


@pytest.mark.parametrize(
    ("factors", "lower_bound", "mechanism", "error"),
    [
        ([2.0, 2.0], 2.0, Mechanism.RATCHETING, 0.01),
        ([2.0, 2.0], 2.0, Mechanism.REVERSED, 0.03),
        ([2.0, 2.0], 1.9, Mechanism.REVERSED, 0.06),
        ([2.0], 2.0, Mechanism.REVERSED, None),
    ],
)
def test_reversed_plasticity_has_an_error_of_at_least_3_percent(
    factors, lower_bound, mechanism, error
):
    assert by_shakedown.shakedown_error(factors, lower_bound, 1.0, mechanism) == pytest.approx(
        error
    )


def collapse(by_sheet, model, factor, required=1.5):
    """Returns the check of an exact factor. The last sheet flows at 150 MPa, and a front at 300."""
    cases = [inputs.cases[0] for inputs in by_sheet]
    strengths = [flow(300), flow(150)][-len(by_sheet) :]
    case = by_limit_load.LimitLoadCase(cases, strengths, required, False)
    return by_limit_load.collapse_check(
        by_sheet, model, case, LimitLoad(model, cases[0], factor, 0.0)
    )


@pytest.mark.parametrize(
    ("model", "factor", "status"),
    [
        ("solid_3d", 1.51, "passed"),
        ("solid_3d", 1.49, "failed"),
        ("esp_anisotropic", 1.58, "passed"),
        ("esp_anisotropic", 1.57, "too_close"),
    ],
)
def test_an_equivalent_solid_must_clear_collapse_by_5_percent(model, factor, status):
    """1.5 × 1.05 = 1.575."""
    check = collapse(sheets_of(study(models=[model])), MeshModel(model), factor)
    assert check.status == status


def test_a_limit_pressure_alone_has_no_check():
    assert collapse(sheets_of(study()), MeshModel.SOLID, 2.0, required=None) is None


@pytest.mark.parametrize(("utilisation", "status"), [(0.89, "passed"), (0.91, "too_close")])
def test_the_pressure_on_a_floating_edge_counts_against_the_rears_allowable(utilisation, status):
    """Ps P/h = 4 × 30/12 = 10 MPa, which is a tenth of 150/1.5."""
    by_sheet = sheets_of(study({"shell_side_pressure": 4}, **FLOATING))
    assert collapse(by_sheet, MeshModel.SOLID, 1.5 / utilisation).status == status


@pytest.mark.parametrize(
    ("model", "status"), [("solid_3d", "passed"), ("esp_anisotropic", "too_close")]
)
def test_only_real_holes_shake_down_with_a_margin_of_1_percent(model, status):
    (inputs,) = sheets_of(study(models=[model]))
    factor = ShakedownFactor(model, "start", 1.01, 0.0, Mechanism.RATCHETING, "plate")
    check = by_shakedown.cycle_check(
        inputs, MeshModel(model), inputs.sheet, factor, [flow(200)], Condition.NEW
    )
    assert check.status == status


@pytest.mark.parametrize(
    ("states", "names"),
    [([NO_LOAD, "hot"], ["hot", "bolt-up"]), (["cold", "hot"], ["cold", "hot"])],
)
def test_bolt_up_stands_for_a_cycles_state_of_no_load(states, names):
    (inputs,) = sheets_of(study(COLD, HOT, {"tube_side_pressure": 1}, channel=FLANGE))
    vacuum = inputs.cases[-1].model_copy(update={"name": "vacuum", "tube_side_pressure": -0.1})
    cycle = LoadCycle(name="start", states=states, count=10)
    inputs = replace(inputs, cycles=(cycle,), added_cases=(vacuum,))
    assert [case.name for case in by_shakedown.cycle_cases(inputs)] == names


def cycle_strengths(tables, states, mesh=None):
    inputs = replace(sheets_of(tables)[0], design_temperature=20)
    stresses = model_stresses(inputs, MeshModel.SOLID, mesh or Mesh(), Condition.NEW)
    history = History.of(stresses.mesh, [LoadCycle(name="start", states=states, count=10)])
    return by_shakedown.cycle_strengths(inputs, inputs.sheet, history)


def test_a_cycle_yields_as_at_its_hottest_and_keeps_the_meshs_doubt():
    mesh = Mesh(peak_doubt="The skin is too thin.")
    found = cycle_strengths(study(COLD, HOT, material=SOFTENING), ["cold", "hot"], mesh)
    assert found.strengths.yield_stress("plate") == pytest.approx(100)
    assert found.doubt == "The skin is too thin."


def test_an_allowable_does_not_stand_for_the_yield_stress_in_shakedown():
    found = cycle_strengths(study(COLD, HOT, material=ONLY_ALLOWABLE), ["cold", "hot"])
    assert "The plate never yields" in found.lacking[0]


@pytest.mark.parametrize("states", [["cold", "hot", "test"], ["test", "hot", "cold"]])
def test_a_joint_has_the_strength_of_the_hottest_case_in_service(states):
    """The allowable at 400 °C is half of that at 20 °C."""
    cold = COLD | {"tube_temperature": 20, "shell_temperature": 20}
    hot = HOT | {"tube_temperature": 400, "shell_temperature": 400}
    test = {"name": "test", "type": "test", "tube_side_pressure": 1}
    tables = study(cold, hot, test, material=SOFTENING, **FIXED)
    when_cold = cycle_strengths(tables, [NO_LOAD, "cold"]).strengths.joint
    assert cycle_strengths(tables, states).strengths.joint == pytest.approx(when_cold / 2)
