"""Pm, Pm+Pb, the range of P+Q and the peak stress of every section, against the design stress."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...meshing.profile import PLATE
from ...model.loads import LoadCase
from ...model.options import Assessment
from ...stress.tensor import INTENSITIES
from .ligaments import paint
from .lines import Lines
from .model import Vessel
from .readings import Reading, Zone, read_cases
from .result import PlateResult
from .sections import Columns, Stresses

CHECKS = {"pm": "Pm", "pm_pb": "Pm+Pb", "p_q_range": "range of P+Q", "peak": "peak stress"}
UNLOADED = "no load"


@dataclass(frozen=True)
class Verdict:
    utilisation: float
    check: str
    place: str


def assess(
    vessel: Vessel,
    zone: Zone,
    cases: Sequence[LoadCase],
    model: str,
    options: Assessment,
    across: float,
    refinement: float,
) -> list[PlateResult]:
    lines = Lines(vessel, options)
    readings = read_cases(vessel, zone, lines, cases, across, refinement)
    in_zone, on_lines = (
        _categories([[getattr(r, part) for r in case] for case in readings], cases, options)
        for part in ("zone", "lines")
    )
    return [
        _result(vessel, zone, lines, model, options, *parts)
        for parts in zip(readings, in_zone, on_lines, strict=True)
    ]


def _categories(
    stresses: list[list[Stresses]], cases: Sequence[LoadCase], options: Assessment
) -> list[Columns]:
    """For each case. Its range is the largest to any other state, the unloaded one included."""
    intensity, totals = INTENSITIES[options.intensity], [case[1:] or case for case in stresses]
    faces = [np.array([state.linear.faces for state in states]) for states in totals]
    every = np.concatenate([np.zeros_like(faces[0][:1]), *faces])
    names = np.array(
        [UNLOADED, *(case.name for case, own in zip(cases, faces, strict=True) for _ in own)]
    )
    found = []
    for (primary, *_), states, own in zip(stresses, totals, faces, strict=True):
        ranges = np.max([intensity(state - every).max(axis=1) for state in own], axis=0)
        found.append(
            {
                "pm": primary.pm,
                "pm_pb": primary.pm_pb,
                "p_q": ranges[0],
                "p_q_range": ranges.max(axis=0),
                "range_with": names[ranges.argmax(axis=0)],
                "peak": np.max([state.peak for state in states], axis=0),
            }
        )
    return found


def _design_stress(vessel: Vessel, readings: list[Reading], part: str, cells: np.ndarray) -> float:
    """At the highest temperature that those cells reach; NaN if the metal has none."""
    heats = [reading.action.heat.nodes[cells].max() for reading in readings if reading.action.heat]
    return vessel.sheet.metal_of(part).at("design_stress", max(heats, default=None)) or np.nan


def _verdicts(
    columns: Columns, allowed: np.ndarray, places: Sequence[str], options: Assessment
) -> list[Verdict]:
    """Adds each section's utilisation to its columns, and gives the worst of each check."""
    known = np.isfinite(allowed)
    if not known.any():
        return []
    used = {
        name: np.where(known, columns[name] / (limit * allowed), 0)
        for name, limit in options.limits
        if limit
    }
    columns["utilisation"] = np.where(known, np.max(list(used.values()), axis=0), None)  # type: ignore[call-overload]
    return [Verdict(float(v.max()), CHECKS[name], places[v.argmax()]) for name, v in used.items()]


def _zone_places(places: Columns) -> list[str]:
    if "ligament" in places:
        return [f"ligament {number}" for number in places["ligament"]]
    return [f"perforated zone at r = {radius:.4g} mm" for radius in places["radius"]]


def _tubes(
    vessel: Vessel, readings: list[Reading]
) -> tuple[dict[str, Any], Columns, list[Verdict]]:
    """Columns for the row, the list of tubes at the worst time, and their verdicts."""
    totals = [reading.tubes for reading in readings[1:] or readings if reading.tubes]
    worst, primary = max(totals, key=lambda tubes: abs(tubes["stress"]).max()), readings[0].tubes
    assert primary

    def verdict(used: np.ndarray, check: str) -> Verdict:
        x, y = (worst[axis][used.argmax()] for axis in "xy")
        return Verdict(float(used.max()), check, f"tube at x = {x:.4g}, y = {y:.4g} mm")

    loads = np.array([tubes["load"] for tubes in totals])
    row: dict[str, Any] = {"tube_load_max": float(loads.max()), "tube_load_min": float(loads.min())}
    verdicts, heats = [], [reading.action.heat.tubes for reading in readings if reading.action.heat]
    if allowed := vessel.sheet.metal_of("tubes").at("design_stress", max(heats, default=None)):
        used = np.maximum(abs(primary["stress"]), abs(worst["stress"]) / 2) / allowed
        verdicts.append(verdict(used, "tube stress"))
    if "buckling_utilisation" in worst:
        used = np.max([tubes["buckling_utilisation"] for tubes in totals], axis=0)
        margins = [1 / share if share > 1e-6 else None for share in used.tolist()]
        worst = worst | {"buckling_utilisation": used, "buckling_margin": np.array(margins)}
        row["buckling_margin"] = margins[used.argmax()]
        verdicts.append(verdict(used, "tube buckling"))
    return row, worst, verdicts


def _result(
    vessel: Vessel,
    zone: Zone,
    lines: Lines,
    model: str,
    options: Assessment,
    readings: list[Reading],
    in_zone: Columns,
    on_lines: Columns,
) -> PlateResult:
    sheet, primary, states = vessel.sheet, readings[0], readings[1:] or readings
    p_q = [state.zone.linear.pm_pb(options.intensity)[zone.assessed].max() for state in states]
    worst, places = states[int(np.argmax(p_q))], _zone_places(zone.places)
    plate = _design_stress(vessel, readings, "plate", vessel.surfaces.part == PLATE)
    verdicts = _verdicts(in_zone, np.where(zone.assessed, plate, np.nan), places, options)
    allowed = [
        _design_stress(vessel, readings, *line)
        for line in zip(lines.parts, lines.cells, strict=True)
    ]
    verdicts += _verdicts(on_lines, np.array(allowed), lines.places["line"].tolist(), options)
    listed = zone.places | in_zone | primary.zone.columns
    lists = {"deflections": worst.deflection.curve, zone.list_name: listed} | primary.zone.lists
    lists["lines"] = lines.places | on_lines
    row: dict[str, Any] = {}
    if primary.tubes:
        row, lists["tubes"], of_tubes = _tubes(vessel, readings)
        # Without a design stress for the plate, tubes that hold say nothing of the whole.
        verdicts += [each for each in of_tubes if verdicts or each.utilisation > 1]
    if primary.action.case.times:
        lists["transient"] = _transient(vessel, zone, states, p_q)
    assessed = np.flatnonzero(zone.assessed)
    for name in ("pm", "pm_pb"):
        at = assessed[in_zone[name][assessed].argmax()]
        x, y = (
            (zone.places["x"][at], zone.places["y"][at])
            if "x" in zone.places
            else (zone.places["radius"][at], 0)
        )
        row |= {
            name: in_zone[name][0],
            f"{name}_max": in_zone[name][at],
            f"{name}_max_x": x,
            f"{name}_max_y": y,
        }
    row |= {f"{name}_max": in_zone[name][assessed].max() for name in ("p_q", "p_q_range", "peak")}
    if "pm_pb_modified" in listed or not vessel.solid:
        row["pm_pb_modified"] = listed.get("pm_pb_modified", listed["pm_pb"])[0]
    governing = max(verdicts, key=lambda verdict: verdict.utilisation, default=None)
    painted = (
        paint(vessel.solid, sheet.thickness, listed)
        if vessel.solid
        else {"perforated": vessel.core}
    )
    free = max(abs(state.deflection.displacement).max() for state in states)
    return PlateResult(
        **{name: value if value is None else float(value) for name, value in row.items()},  # type: ignore[arg-type]
        load_case=primary.action.case.name,
        model=model,
        dofs=primary.unknowns,
        deflection=worst.deflection.centre,
        deflection_from_bore=worst.deflection.from_bore,
        governing_ligament=int(at) + 1 if "ligament" in zone.places else None,
        time=worst.action.heat and worst.action.heat.time,
        utilisation=governing and governing.utilisation,
        governing_check=governing and governing.check,
        governing_place=governing.place if governing else places[at],
        residual=max(reading.residual for reading in readings),
        equilibrium_error=max(reading.equilibrium_error for reading in readings),
        lists=lists,
        fields={
            s.action.heat and s.action.heat.time: replace(s.field, cell_data=painted)
            for s in states
        },
        _energy=primary.energy,
        _sizes=(
            free,
            max(
                row["pm_pb_max"],
                row["p_q_max"],
                1e-3 * sheet.material.youngs_modulus * free / sheet.plate.outer_diameter,
            ),
        ),
    )


def _transient(vessel: Vessel, zone: Zone, states: list[Reading], p_q: list[float]) -> Columns:
    heats = [state.action.heat for state in states if state.action.heat]
    plate = [heat.nodes[vessel.surfaces.part == PLATE] for heat in heats]
    return {
        "time": np.array([heat.time for heat in heats]),
        "temperature_min": np.array([nodes.min() for nodes in plate]),
        "temperature_max": np.array([nodes.max() for nodes in plate]),
        "deflection": np.array([state.deflection.centre for state in states]),
        "p_q_max": np.array(p_q),
        "peak_max": np.array([state.zone.peak[zone.assessed].max() for state in states]),
    }
