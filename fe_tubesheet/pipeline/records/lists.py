"""The results at each section and tube, for one load case by one meshed model."""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from ...analyses.vessel.estimates import Estimator
from ...analyses.vessel.stresses import Columns, ModelStresses, SolvedMesh, Stresses, VesselState
from ...assessment.basis.allowables import Allowables
from ...assessment.checks import Name
from ...assessment.evidence.by_mesh import CheckedCase, section_utilisations
from ...assessment.modes.tube_buckling import half_buckling_stress
from ...assessment.modes.tubes import bending_stresses, sector_section
from ...calibration import MIN_PM_ERROR, SMALL_VALUE
from ...fem.field import Field
from .governing import limit_columns
from .hot_spots import hot_spot_columns


def shown_pm_pb(stresses: Stresses) -> np.ndarray:
    """Returns the Pm+Pb that is reported [MPa]: RCC-MR's own, if the model uses that rule."""
    return stresses.pm_pb if stresses.pm_pb_by_rule is None else stresses.pm_pb_by_rule


def zone_p_q(mesh: SolvedMesh, state: VesselState) -> float:
    """Returns the largest P+Q in the perforated zone [MPa]."""
    return float(state.zone.pm_pb[mesh.perforated].max())


def case_lists(stresses: ModelStresses, number: int, assessed: CheckedCase) -> dict[str, Columns]:
    """Returns the lists of the load case with index `number`, over all instants of a transient."""
    mesh, solved = stresses.mesh, assessed.solved
    primary, count = solved.primary, len(mesh.zone)
    in_zone = _section_columns(
        assessed, primary.zone, [s.zone for s in solved.totals], slice(count)
    )
    on_lines = _section_columns(
        assessed, primary.lines, [s.lines for s in solved.totals], slice(count, None)
    )
    zone_list = "radial" if stresses.model.by_rcc_mr else "ligaments"
    lists = {zone_list: mesh.zone_places | in_zone | primary.zone.columns}
    if primary.zone.ligament_lines is not None:
        lists["ligament_lines"] = dict(primary.zone.ligament_lines)
    lists["lines"] = mesh.line_places | on_lines
    _add_errors(stresses, number, lists)
    if mesh.hot_spots:
        small = SMALL_VALUE * stresses.stress_scale(solved) or 1.0
        lists["hot_spots"] = hot_spot_columns(stresses, number, small)
    if mesh.tubes:
        lists["tubes"] = tube_columns(stresses, assessed)
    if solved.case.times:
        lists["transient"] = _transient(mesh, solved.totals)
    return lists


def _section_columns(
    assessed: CheckedCase, primary: Stresses, totals: list[Stresses], selection: slice
) -> Columns:
    ranges = assessed.ranges
    utilisations = section_utilisations(assessed)[selection]
    columns = {
        "pm": primary.pm,
        "pm_pb": shown_pm_pb(primary),
        "p_q": ranges.from_no_load[selection],
        "p_q_range": ranges.size[selection],
        "range_with": ranges.other_case[selection],
        "peak": np.max([state.peak for state in totals], axis=0),
    }
    if np.isfinite(utilisations).any():
        columns["utilisation"] = np.where(np.isfinite(utilisations), utilisations, np.array(None))
    return columns | limit_columns(assessed, selection)


def _add_errors(stresses: ModelStresses, number: int, lists: dict[str, Columns]) -> None:
    """Adds the relative errors of Pm and Pm+Pb to each list whose sections are on both meshes."""
    estimator = Estimator.of(stresses, number)
    second = stresses.second_mesh
    if estimator is None or second is None:
        return
    small = SMALL_VALUE * stresses.stress_scale(stresses.mesh.cases[number]) or 1.0
    other = second.cases[number].primary
    count = len(stresses.mesh.zone)
    on_second_mesh = {
        "ligaments": {"pm": other.zone.pm, "pm_pb": other.zone.pm_pb},
        "ligament_lines": other.zone.ligament_lines or {},
        "lines": {"pm": other.lines.pm, "pm_pb": other.lines.pm_pb},
    }
    for name in lists.keys() & on_second_mesh.keys():
        for column, floor in (("pm", MIN_PM_ERROR), ("pm_pb", 0.0)):
            values, others = lists[name][column], on_second_mesh[name][column]
            if len(values) == len(others):
                sections = count + np.arange(len(values)) if name == "lines" else None
                errors = estimator.stress_errors(values, others, sections, floor)
                lists[name][f"{column}_error"] = errors / np.maximum(values, small)


def tube_columns(stresses: ModelStresses, assessed: CheckedCase) -> Columns:
    """Returns each tube's load [N] and stresses [MPa] when the axial stress is highest."""
    tubes = stresses.mesh.tubes
    assert tubes
    area = sector_section(stresses.sheet, tubes).area
    loads = np.array([state.tube_loads for state in assessed.solved.totals])
    instant = abs(loads / area).max(axis=1).argmax()
    load = loads[instant]
    columns = {
        "x": tubes.centres[:, 0],
        "y": tubes.centres[:, 1],
        "radius": stresses.sheet.holes.radii[tubes.holes],
        "copies": tubes.copies,
        "load": load,
        "stress": load / area,
    }
    bending = bending_stresses(stresses.sheet, tubes, assessed.solved.totals)
    columns["bending_stress"] = bending[instant]
    if passes := stresses.sheet.holes.passes:
        columns["pass"] = np.array(passes.names)[passes.of_holes[tubes.holes]]
    for demand in assessed.demands:
        if demand.check is Name.TUBE_BUCKLING:
            allowables = Allowables.of(
                stresses.sheet, assessed.assessed_case, assessed.solved.temperatures
            )
            fractions = demand.values / half_buckling_stress(tubes, allowables)
            margins = [1 / share if share > 1e-6 else None for share in fractions.tolist()]
            utilisations = fractions if demand.limits is None else demand.values / demand.limits
            columns |= {"buckling_utilisation": utilisations, "buckling_margin": np.array(margins)}
    return columns


def _transient(mesh: SolvedMesh, states: tuple[VesselState, ...]) -> Columns:
    """Returns a transient's results at its listed times, and then at the other solved instants."""
    ordered = sorted(states, key=lambda state: not state.listed)
    return {
        "time": np.array([state.time for state in ordered]),
        "temperature_min": np.array([state.temperatures["plate"].coldest for state in ordered]),
        "temperature_max": np.array([state.temperatures["plate"].hottest for state in ordered]),
        "deflection": np.array([state.deflection.centre for state in ordered]),
        "p_q_max": np.array([zone_p_q(mesh, state) for state in ordered]),
        "peak_max": np.array([state.zone.peak[mesh.perforated].max() for state in ordered]),
        "listed": np.array([state.listed for state in ordered]),
    }


def with_ligament_stresses(
    stresses: ModelStresses, field: Field, lists: dict[str, Columns]
) -> Field:
    """Returns the field with the number, Pm and Pm+Pb [MPa] of each element's nearest ligament.

    An element outside the perforated zone has NaN. A field with no real holes is unchanged.
    """
    if not stresses.model.has_real_holes:
        return field
    ligaments, core = lists["ligaments"], field.cell_data["perforated"]
    centres = stresses.mesh.element_centres
    assert centres is not None
    middles = np.column_stack([ligaments["x"], ligaments["y"]])
    distance, nearest = KDTree(middles).query(centres[:, :2])
    near = (distance < ligaments["length"][nearest] / 2) | core
    near &= (centres[:, 2] > 0) & (centres[:, 2] < stresses.sheet.thickness)
    shown = {"ligament": "ligament", "ligament_pm": "pm", "ligament_pm_pb": "pm_pb"}
    values = {name: np.where(near, ligaments[key][nearest], np.nan) for name, key in shown.items()}
    return replace(field, cell_data=values | {"perforated": near})
