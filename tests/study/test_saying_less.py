"""Saying less never passes more, and a worse input never lowers the utilisation that it limits.

Each exchanger is drawn from its seed with every optional input given. Its loads are then scaled to
either side of the point where it stops meeting its limits, so that each sample has a passing and a
failing case, and the failing one turns on a single check.
"""

import copy
import functools
import random

import pytest

from fe_tubesheet import InputError, load_study
from fe_tubesheet.model.input.omitted import Omission
from fe_tubesheet.study.defaults import optional_keys
from fe_tubesheet.study.kinds import inputs_of

pytestmark = pytest.mark.slow
TYPES = ("BEU", "BEM", "AES")
SAMPLES = [(kind, "uhx", seed) for kind in TYPES for seed in range(10)]
SAMPLES += [("BEU", "tema", 0), ("BEU", "en13445", 1), ("BEM", "esp_recovered", 2)]
NOT_FEATURES = [
    (*key.path, key.name)
    for key in optional_keys(inputs_of("tubesheet"))
    if key.declared.omission is not Omission.ABSENT
]


def metal(draw, expansion):
    allowable = draw.uniform(80, 140)
    return {
        "youngs_modulus": 195000,
        "poissons_ratio": 0.3,
        "design_stress": allowable,
        "design_stress_cold": allowable * draw.uniform(1, 1.2),
        "yield_stress": allowable * draw.uniform(1.12, 1.9),
        "expansion": expansion,
    }


def chart(of):
    """As 304L's, which is the lowest against its yield stress."""
    share = of["yield_stress"] / 121
    return [[1e-4, 9.75], [1e-3, min(37.9 * share, 90)], [1e-2, 56.2 * share], [0.1, 60 * share]]


def joint(draw, wall):
    weld = {
        "fillet_leg": wall * draw.uniform(0.5, 1.5),
        "groove_leg": wall * draw.uniform(0.01, 0.5),
    }
    expansion = {"efficiency": draw.uniform(0.5, 0.8), "thermal_factor": draw.uniform(0.1, 0.9)}
    return draw.choice(
        [
            {"type": "welded"} | weld,
            {"type": "expanded"} | expansion,
            {"type": "welded_and_expanded"} | weld | expansion,
        ]
    )


def exchanger(kind, model, seed):
    draw = random.Random(f"{kind} {seed}")
    wall, tube = draw.choice([0.9, 1.65, 2.77]), metal(draw, 12e-6)
    gasket = {"gasket_diameter": 385, "gasket_width": 10, "gasket_factor": 2.75}
    gasket["gasket_seating_stress"] = draw.uniform(11, 26)
    shell = {
        "inner_diameter": 360,
        "thickness": draw.uniform(8, 25),
        "material": metal(draw, 12.5e-6),
    }
    shell |= {
        "weld_efficiency": draw.choice([0.6, 0.7, 1]),
        "buckling_chart": chart(shell["material"]),
    }
    channel = {"inner_diameter": 360, "thickness": 25}
    if draw.random() < 0.4:
        bolts = {"count": 28, "size": "M20", "design_stress": 160, "design_stress_cold": 172}
        channel = gasket | {"bolt_circle_diameter": 440, "bolts": bolts}
    if kind == "AES" or model == "tema":
        channel, shell = gasket, dict(gasket)
    tables = {
        "kind": "tubesheet",
        "exchanger": kind,
        "pattern": {"pitch": 25.4, "hole_diameter": 19.25},
        "plate": {
            "thickness": draw.choice([50, 80, 140]),
            "outer_diameter": 490,
            "hole_circle_diameter": 320,
            "corrosion_shell_side": 1.5,
        },
        "material": metal(draw, 12.5e-6),
        "tubes": {
            "outer_diameter": 19.05,
            "wall": wall,
            "material": tube,
            "buckling_chart": chart(tube),
            "expanded_length": draw.uniform(10, 45),
            "joint": joint(draw, wall),
        },
        "channel": channel,
        "shell": shell,
        "design": {
            "tube_side_pressure": draw.uniform(0.1, 1),
            "shell_side_pressure": draw.uniform(0.1, 1),
            "temperature": 250,
        },
        "analysis": {"models": [model]},
        "mesh": {"refinement": 0.6},
    }
    if model == "tema":
        tables["tema"] = {"service_class": "R"}
    if kind != "BEU":
        tables["tubes"] |= {"length": 4000, "span": draw.uniform(400, 1500), "span_factor": 0.8}
    if kind == "BEM":
        tables["design"] |= {"tube_temperature": 100, "shell_temperature": draw.uniform(90, 105)}
        if draw.random() < 0.4:
            shell["expansion_joint"] = {
                "stiffness": 9e4,
                "stiffness_corroded": 5e4,
                "diameter": 560,
            }
    return tables


def judged(tables):
    inputs = load_study(tables).points[0].inputs
    inputs.check()
    return inputs.judge()


def loaded(tables, factor):
    pressures = {k: v * factor for k, v in tables["design"].items() if k.endswith("pressure")}
    return tables | {"design": tables["design"] | pressures}


@functools.cache
def either_side_of_its_limit(kind, model, seed):
    """Returns a study that meets its limits, and one with a tenth more pressure that does not."""
    tables, low, high = exchanger(kind, model, seed), 0.05, 100.0
    while high > 1.1 * low:
        middle = (low * high) ** 0.5
        low, high = (
            (middle, high) if judged(loaded(tables, middle)).status == "meets" else (low, middle)
        )
    return loaded(tables, low), loaded(tables, high)


def holder_of(tables, path):
    """Returns the table that has that key, or None."""
    for name in path[:-1]:
        tables = tables.get(name, {})
    return tables if path[-1] in tables else None


def status_without(tables, path):
    tables = copy.deepcopy(tables)
    del holder_of(tables, path)[path[-1]]
    try:
        return judged(tables).status
    except InputError:
        return "refused"


@pytest.mark.parametrize(("kind", "model", "seed"), SAMPLES)
def test_leaving_out_a_key_that_is_not_a_feature_never_makes_a_pass(kind, model, seed):
    passing, failing = either_side_of_its_limit(kind, model, seed)
    assert judged(passing).status == "meets"
    assert judged(failing).status != "meets"
    given = [path for path in NOT_FEATURES if holder_of(failing, path)]
    assert len(given) > 15
    assert [path for path in given if status_without(failing, path) == "meets"] == []


def test_the_samples_fail_in_many_ways():
    failed = {
        check.subject.check
        for sample in SAMPLES
        for check in judged(either_side_of_its_limit(*sample)[1]).checks
        if check.status == "failed"
    }
    assert failed >= {"bending", "tube joint", "tube outside pressure", "hoop stress"}


# Each input, and the parts or the checks whose limits it sets. A thinner wall is also more flexible
# and so may draw less load, which leaves only its closed forms to depend on it alone. So too the
# plate's allowable changes the tubes' loads, through d*.
LIMITED_BY = {
    "material.design_stress": ("plate",),
    "material.design_stress_cold": ("plate",),
    "material.yield_stress": ("plate", "joint"),
    "plate.thickness": ("flange thickness", "least thickness"),
    "tubes.material.design_stress": ("tube hoop stress", "tube outside pressure", "tube stress"),
    "tubes.material.yield_stress": ("tubes",),
    "tubes.wall": ("tube hoop stress", "tube outside pressure"),
    "tubes.joint.fillet_leg": ("joint",),
    "tubes.joint.groove_leg": ("joint",),
    "tubes.joint.efficiency": ("joint",),
    "tubes.joint.thermal_factor": ("joint",),
    "shell.material.design_stress": ("shell",),
    "shell.material.yield_stress": ("shell",),
    "shell.thickness": ("hoop stress",),
    "shell.weld_efficiency": ("shell",),
    "channel.bolts.design_stress": ("bolt area",),
}


def utilisations(verdict, limited):
    """Returns the highest of each of those checks, over its load cases."""
    highest = {}
    for check in verdict.checks:
        subject = check.subject
        if check.utilisation and (subject.part in limited or subject.check in limited):
            # UHX holds a cylinder to 1.5 S until it yields, and then to 3 S.
            has_yielded = (check.note or "").startswith("Above 1.5 S")
            used = check.utilisation * (2 if has_yielded else 1)
            key = subject.check, subject.part
            highest[key] = max(highest.get(key, 0), used)
    return highest


@pytest.mark.parametrize(("kind", "model", "seed"), SAMPLES)
def test_a_worse_input_never_lowers_a_utilisation_that_it_limits(kind, model, seed):
    tables = either_side_of_its_limit(kind, model, seed)[seed % 2]
    before, raised, lowered = judged(tables), [], []
    for key, limited in LIMITED_BY.items():
        path, weaker = key.split("."), copy.deepcopy(tables)
        if holder := holder_of(weaker, path):
            holder[path[-1]] *= 0.9
            old, new = utilisations(before, limited), utilisations(judged(weaker), limited)
            raised += [(key, name) for name in old if new[name] > old[name] * 1.001]
            lowered += [(key, name) for name in old if new[name] < old[name] * (1 - 1e-9)]
    assert lowered == []
    assert len(raised) >= 4
