"""The result row of one load case by one meshed model."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from operator import attrgetter
from typing import Any

import numpy as np

from ...analyses.accuracy import warn_if_inaccurate
from ...analyses.vessel.estimates import Estimator
from ...analyses.vessel.results.ranges import ranges_of
from ...analyses.vessel.stresses import Columns, ModelStresses, SolvedCase, SolvedMesh, VesselState
from ...assessment.checks import Name, Status, worst
from ...assessment.evidence.by_mesh import LARGE_DEFLECTION, CheckedCase, deflects_too_far
from ...calibration import MIN_PEAK_ERROR, MIN_PM_ERROR, SMALL_VALUE, UNLISTED_EXCESS
from ...errors import warn
from ...fem.field import Field
from .lists import case_lists, shown_pm_pb, tube_columns, with_ligament_stresses, zone_p_q


@dataclass(frozen=True, kw_only=True)
class PlateResult:
    """The results of one load case by one meshed model, in mm, N and MPa.

    The attributes have the names of the result columns.
    """

    load_case: str
    model: str
    dofs: int
    deflection: float
    deflection_from_bore: float
    pm: float
    pm_pb: float
    pm_pb_modified: float | None = None
    pm_max: float
    pm_max_x: float
    pm_max_y: float
    pm_pb_max: float
    pm_pb_max_x: float
    pm_pb_max_y: float
    governing_ligament: int | None = None
    p_q_max: float
    p_q_range_max: float
    peak_max: float
    time: float | None = None
    tube_load_max: float | None = None
    tube_load_min: float | None = None
    buckling_margin: float | None = None
    utilisation: float | None = None
    governing_check: str | None = None
    governing_place: str
    residual: float
    equilibrium_error: float
    errors: dict[str, float] = field(default_factory=dict)
    lists: dict[str, Columns] = field(repr=False)
    fields: dict[float | None, Field] = field(repr=False)  # by time [h]; None if steady


@dataclass(frozen=True)
class _ZoneStresses:
    """A load case's stresses [MPa] on each section of the perforated zone, at the listed times."""

    sections: np.ndarray
    pm: np.ndarray
    pm_pb: np.ndarray
    pm_pb_modified: np.ndarray
    p_q: np.ndarray
    peak: np.ndarray
    worst: VesselState  # the state with the largest P+Q

    @classmethod
    def of(cls, mesh: SolvedMesh, solved: SolvedCase) -> "_ZoneStresses":
        perforated = mesh.perforated
        primary = solved.primary.zone
        listed = solved.listed
        return cls(
            sections=perforated,
            pm=primary.pm[perforated],
            pm_pb=shown_pm_pb(primary)[perforated],
            pm_pb_modified=primary.pm_pb[perforated],
            p_q=np.max([state.zone.pm_pb[perforated] for state in listed], axis=0),
            peak=np.max([state.zone.peak[perforated] for state in listed], axis=0),
            worst=max(listed, key=lambda state: zone_p_q(mesh, state)),
        )


def plate_results(stresses: ModelStresses, assessed: Sequence[CheckedCase]) -> list[PlateResult]:
    """Returns a result for each load case. Its stresses cover only listed cases and times."""
    listed = [case.solved for case in assessed if case.assessed_case.listed]
    return [_result(stresses, number, case, listed) for number, case in enumerate(assessed)]


def _result(
    stresses: ModelStresses, number: int, assessed: CheckedCase, listed: list[SolvedCase]
) -> PlateResult:
    mesh, solved = stresses.mesh, assessed.solved
    zone = _ZoneStresses.of(mesh, solved)
    states = (solved.primary, *solved.totals)
    name = f'{stresses.model}, load case "{solved.case.name}"'
    if deflects_too_far(stresses.sheet, solved):
        warn(f"{name}: {LARGE_DEFLECTION}")
    _warn_of_unlisted(mesh, solved, name)

    highest_pm = int(zone.pm.argmax())
    highest = int(zone.pm_pb.argmax())
    x, y = mesh.zone_coordinates
    lists = case_lists(stresses, number, assessed)
    result = PlateResult(
        load_case=solved.case.name,
        model=stresses.model.value,
        dofs=solved.primary.solution.unknowns,
        deflection=zone.worst.deflection.centre,
        deflection_from_bore=zone.worst.deflection.from_bore,
        pm=float(zone.pm[0]),
        pm_pb=float(zone.pm_pb[0]),
        pm_pb_modified=None if stresses.model.has_real_holes else float(zone.pm_pb_modified[0]),
        pm_max=float(zone.pm[highest_pm]),
        pm_max_x=float(x[highest_pm]),
        pm_max_y=float(y[highest_pm]),
        pm_pb_max=float(zone.pm_pb[highest]),
        pm_pb_max_x=float(x[highest]),
        pm_pb_max_y=float(y[highest]),
        governing_ligament=None if stresses.model.by_rcc_mr else highest + 1,
        p_q_max=float(zone.p_q.max()),
        p_q_range_max=float(ranges_of(solved, listed, listed_only=True).size[zone.sections].max()),
        peak_max=float(zone.peak.max()),
        time=zone.worst.time,
        governing_place=mesh.zone[highest].name,
        residual=max(state.solution.residual for state in states),
        equilibrium_error=max(state.solution.equilibrium_error for state in states),
        errors=_errors(stresses, number, zone),
        lists=lists | {"deflections": zone.worst.deflection.curve},
        fields={
            state.time: with_ligament_stresses(stresses, state.field, lists)
            for state in solved.listed
            if state.field
        },
    )
    if assessed.assessed_case.listed:
        warn_if_inaccurate({k: e for k, e in result.errors.items() if k != "peak_max"}, name)
    return replace(result, **_tube_extremes(stresses, assessed), **_governing_columns(assessed))


def _warn_of_unlisted(mesh: SolvedMesh, solved: SolvedCase, name: str) -> None:
    """Warns if a transient's P+Q is notably larger at an instant that is not listed."""
    highest = max(solved.totals, key=lambda state: zone_p_q(mesh, state))
    shown = max(zone_p_q(mesh, state) for state in solved.listed)
    if highest.time is not None and zone_p_q(mesh, highest) > UNLISTED_EXCESS * shown + 1e-3:
        warn(
            f"{name}: P+Q is largest at {3600 * highest.time:.3g} s, which is not among its times. "
            "The checks have that instant. List it to have its row and its field."
        )


def _tube_extremes(stresses: ModelStresses, assessed: CheckedCase) -> dict[str, Any]:
    if stresses.mesh.tubes is None:
        return {}
    loads = np.array([state.tube_loads for state in assessed.solved.listed])
    columns: dict[str, Any] = {
        "tube_load_max": float(loads.max()),
        "tube_load_min": float(loads.min()),
    }
    margins = tube_columns(stresses, assessed).get("buckling_margin", np.empty(0)).tolist()
    columns["buckling_margin"] = min(filter(None, margins), default=None)
    return columns


def _governing_columns(assessed: CheckedCase) -> dict[str, Any]:
    """Returns the columns of the governing check.

    If the plate has no allowable stress, only a failed check can govern, since other parts that
    pass say nothing about the whole.
    """
    checks = assessed.checks
    if not any(
        check.subject.check == Name.PM and check.subject.part == "plate" and check.limit
        for check in checks
    ):
        checks = tuple(check for check in checks if check.status is Status.FAILED)
    governing = worst(checks)
    if governing is None:
        return {}
    return {
        "utilisation": governing.utilisation,
        "governing_check": str(governing.subject.check),
        "governing_place": governing.place,
    }


def _errors(stresses: ModelStresses, number: int, zone: _ZoneStresses) -> dict[str, float]:
    """Returns the relative discretisation error of each column [-], if there is a second mesh.

    The error of a maximum allows for any section that could become the largest on a finer mesh.
    """
    estimator = Estimator.of(stresses, number)
    second = stresses.second_mesh
    if estimator is None or second is None:
        return {}
    solved = stresses.mesh.cases[number]
    other = _ZoneStresses.of(second, second.cases[number])
    errors = {}

    small = SMALL_VALUE * max(state.deflection.farthest for state in solved.listed)
    first, on_second_mesh = zone.worst.deflection, other.worst.deflection
    for column, name in (("deflection", "centre"), ("deflection_from_bore", "from_bore")):
        error = estimator.deflection_error(first, on_second_mesh, attrgetter(name))
        errors[column] = _relative_error(error, getattr(first, name), small)

    small = SMALL_VALUE * stresses.stress_scale(solved)
    at_centre = {"pm": MIN_PM_ERROR, "pm_pb": 0.0}
    if not stresses.model.has_real_holes:
        at_centre["pm_pb_modified"] = 0.0
    for name, floor in at_centre.items():
        value = getattr(zone, name)[:1]
        other_value = getattr(other, name)[:1]
        (error,) = estimator.stress_errors(value, other_value, floor=floor)
        errors[name] = _relative_error(error, value[0], small)
    for name, floor in {
        "pm": MIN_PM_ERROR,
        "pm_pb": 0.0,
        "p_q": 0.0,
        "peak": MIN_PEAK_ERROR,
    }.items():
        values = getattr(zone, name)
        highest = values + estimator.stress_errors(values, getattr(other, name), floor=floor)
        errors[f"{name}_max"] = _relative_error(highest.max() - values.max(), values.max(), small)
    return errors


def _relative_error(error: float, value: float, small: float) -> float:
    return float(error / (max(abs(value), small) or 1))
