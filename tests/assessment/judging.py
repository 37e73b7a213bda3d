"""Judges a study with stresses that the test gives, so that every check has a hand calculation.

A stress is uniaxial unless the test says otherwise, so that its intensity is its size.
"""

from dataclasses import dataclass, field

import numpy as np

from fe_tubesheet.analyses.vessel import stresses as found
from fe_tubesheet.assessment.evidence.rule_sets import require_rule_inputs
from fe_tubesheet.assessment.tubesheet import Findings
from fe_tubesheet.model.vessel.corrosion import conditions, in_condition
from fe_tubesheet.stress.linearise import Linearised
from fe_tubesheet.study.kinds.tubesheet.sheet_inputs import inputs_by_sheet
from fe_tubesheet.study.study import load_study

METAL = {"youngs_modulus": 200000, "poissons_ratio": 0.3}
STEEL = METAL | {"design_stress": 100, "yield_stress": 200, "expansion": 1e-5}
# 37 holes. The cylinders' mean diameter is 260 mm, and the tubes' 16 mm.
WALL = {"inner_diameter": 240, "outer_diameter": 280}
U_TUBE = {
    "kind": "tubesheet",
    "exchanger": "u_tube",
    "pattern": {"pitch": 30, "hole_diameter": 18},
    "plate": {"thickness": 50, "outer_diameter": 360, "hole_circle_diameter": 182},
    "material": STEEL,
    "tubes": {"outer_diameter": 18, "wall": 2},
    "channel": WALL,
    "shell": WALL,
    "load_case": [{"name": "case", "tube_side_pressure": 1}],
    "analysis": {"models": ["solid_3d"]},
}
STRAIGHT = {"outer_diameter": 18, "wall": 2, "length": 3000, "span": 600}
FIXED = {"exchanger": "fixed", "tubes": STRAIGHT}
# Only the front is judged. Its rear is free of the shell, as a floating sheet must be.
FREE_REAR = {side: {"gasket_diameter": 260} for side in ("channel", "shell")}
FLOATING = {"exchanger": "floating", "tubes": STRAIGHT, "rear": FREE_REAR}
GASKET = {"gasket_diameter": 260, "bolt_circle_diameter": 320}
FACTORS = {"gasket_width": 10, "gasket_factor": 3, "gasket_seating_stress": 20}
FLANGE = GASKET | FACTORS | {"bolt_load": 3e5}  # which is enough for 3.8 MPa
# A fixed exchanger cannot meet its limits without a case of differential expansion.
GROWTH = {"name": "growth", "type": "operating", "tube_temperature": 21, "shell_temperature": 20}


def study(*cases, models=None, analysis=(), **changes):
    """A table in `changes` replaces the U-tube sheet's own, but the plate's is merged."""
    options = U_TUBE["analysis"] | dict(analysis) | ({"models": models} if models else {})
    tables = (
        U_TUBE
        | changes
        | {"analysis": options, "plate": U_TUBE["plate"] | changes.get("plate", {})}
    )
    if cases:
        tables["load_case"] = [{"name": "case"} | case for case in cases]
    return {name: table for name, table in tables.items() if table is not None}


def with_growth(tables):
    """Returns the study with the case GROWTH added, if it is of a fixed exchanger."""
    if tables["exchanger"] != "fixed":
        return tables
    return tables | {"load_case": [*tables["load_case"], GROWTH]}


@dataclass
class Stress:
    """At one place. `heat` has the thermal membrane stress at each instant."""

    pm: float = 0.0
    pb: float = 0.0
    heat: tuple = (0.0,)
    peak: float = 0.0
    heat_bending: float = 0.0
    all_round: float = 0.0  # added to all three normal stresses
    shear: float = 0.0
    by_rule: float | None = None


@dataclass
class Mesh:
    """What a model finds. `stress` is by place, or by load case and place."""

    stress: dict = field(default_factory=dict)
    tube_load: float = 0.0  # of the outer ones of two kinds of tube. The centre one has none
    tube_turn: float = 0.0
    tube_heat: tuple = (0.0,)
    change: float | None = 0.0  # on the second mesh, relative. None for no second mesh
    deflection: float = 0.0
    out_of_range: tuple = ()
    temperatures: dict = field(default_factory=dict)
    has_core: bool = False  # which ligament 1 is in
    peak_doubt: str | None = None
    lost: tuple = ()
    radii: tuple = (15, 80, 110)  # of the two ligaments and the rim


def _stresses(given, instant, scale):
    membrane, bending = np.zeros((len(given), 6)), np.zeros((2, len(given), 6))
    total = np.zeros((len(given), 1, 6))
    for n, each in enumerate(given):
        heat = 0.0 if instant is None else each.heat[min(instant, len(each.heat) - 1)]
        membrane[n, :3] = each.all_round
        membrane[n, 3] = each.shear
        membrane[n, 1] += each.pm + heat
        bending[:, n, 1] = -each.pb, each.pb
        total[n, 0, 1] = each.peak + heat
        if instant is not None:
            bending[:, n, 1] += np.array([-1, 1]) * each.heat_bending
    by_rule = None
    if any(each.by_rule for each in given):
        by_rule = scale * np.array([each.by_rule or 0.0 for each in given])
    linear = Linearised(scale * membrane, scale * bending)
    return found.Stresses(linear, found.PointStresses.of_each(scale * total), "tresca", by_rule)


def _solved_mesh(inputs, mesh, scale):
    sheet = inputs.sheet
    zone = (found.Section("ligament 1", in_core=mesh.has_core), found.Section("ligament 2"))
    zone += (found.Section("rim", shown_only=True),)
    lines = [found.Section(line.name, from_user=True) for line in inputs.options.lines]
    for name in sheet.cylinders:
        lines += [
            found.Section(f"{name} junction", name, True, length=20, sharp_ends=(True, False)),
            found.Section(f"{name} wall", name),
        ]
    tubes = None
    if sheet.tubes and sheet.exchanger:
        tubes = found.SectorTubes(
            np.array([0, 1]), np.array([[0.0, 0], [30, 0]]), np.array([1, 36])
        )

    def state(case, instant):
        def at(section):
            return mesh.stress.get(
                (case.name, section.name), mesh.stress.get(section.name, Stress())
            )

        heat = 0.0 if instant is None else mesh.tube_heat[min(instant, len(mesh.tube_heat) - 1)]
        return found.VesselState(
            _stresses([at(section) for section in zone], instant, scale),
            _stresses([at(section) for section in lines], instant, scale),
            scale * np.array([0, mesh.tube_load + heat]),
            found.Deflection(0.0, mesh.deflection * (instant is None), 0.0, {}),
            found.Solution(1, 0.0, 0.0, 1.0),
            {part: found.Span(*span) for part, span in mesh.temperatures.items()},
            time=case.times[instant or 0] if case.times else None,
            tube_turns=scale * np.array([[0, 0], [0.6, 0.8]]) * mesh.tube_turn,
        )

    cases = []
    for case in (assessed_case.case for assessed_case in inputs.assessed_cases):
        primary = state(case, None)
        heated = [state(case, n) for n in range(len(case.times or [0]) * case.strained)]
        cases.append(found.SolvedCase(case, primary, tuple(heated or [primary]), mesh.peak_doubt))
    places = {"radius": np.array(mesh.radii)}
    lost = tuple(map(found.Section, mesh.lost))
    return found.SolvedMesh(zone, tuple(lines), tubes, tuple(cases), places, lost_lines=lost)


def model_stresses(inputs, model, mesh, condition):
    second = None if mesh.change is None else _solved_mesh(inputs, mesh, 1 + mesh.change)
    sheet = in_condition(inputs.sheet, condition)
    first = _solved_mesh(inputs, mesh, 1.0)
    return found.ModelStresses(model, sheet, 1.0, first, second, mesh.out_of_range)


def findings(tables, mesh=None, **by_model):
    keys = load_study(tables).points[0].inputs
    inputs, options = inputs_by_sheet(keys)["front"], keys.analysis
    require_rule_inputs(keys, inputs.assessed_cases, options.rules, inputs.rule_options)
    made = Findings(inputs)
    for name in options.rules:
        made.add_rule(name)
    for model in options.meshed:
        for condition in conditions(keys):
            own = by_model.get(model, mesh or Mesh())
            stresses = model_stresses(inputs, model, own, condition)
            made.add_mesh(stresses, condition)
            made.add_cycles(stresses, condition)
    return made


def judge(tables, mesh=None, **by_model):
    return findings(tables, mesh, **by_model).verdict()


def checks(verdict, name=None, **labels):
    """`labels` are any of part, load_case, condition, model, place and status."""

    def fits(check):
        own = vars(check) | vars(check.subject)
        return all(own[key] == value for key, value in labels.items())

    return [c for c in verdict.checks if name in (None, c.subject.check) and fits(c)]


def one(verdict, name, **labels):
    (check,) = checks(verdict, name, **labels)
    return check


def still_open(verdict):
    """The names and parts of the checks that keep the verdict from being "meets"."""
    return {
        (check.subject.check, check.subject.part)
        for check, aside in zip(verdict.checks, verdict.set_aside, strict=True)
        if not aside and check.status not in ("passed", "waived")
    }
