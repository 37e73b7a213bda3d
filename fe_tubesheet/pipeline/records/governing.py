"""What a checker needs to see of a meshed model: its lines, their limits, and its worst section."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...analyses.vessel.results.lines import POSITIONS
from ...analyses.vessel.stresses import Columns, ModelStresses, SolvedMesh, VesselState
from ...assessment.checks import Name
from ...assessment.evidence.by_mesh import CheckedCase
from ...stress.tensor import XX, YY, ZZ, turned
from .outcome import Outcome, Record

LIMIT_COLUMNS: dict[str, str] = {
    Name.PM: "pm_limit",
    Name.PM_PB: "pm_pb_limit",
    Name.RANGE: "p_q_range_limit",
}
EVERY = 3  # of a line's points, which are saved


@dataclass(frozen=True)
class _Worst:
    """`section` counts the zone's sections, and then the lines."""

    assessed: CheckedCase
    check: str
    section: int

    @property
    def state(self) -> VesselState:
        """The listed one with the largest P+Q there, so that it has a field."""

        def p_q(state: VesselState) -> float:
            return float(np.append(state.zone.pm_pb, state.lines.pm_pb)[self.section])

        return max(self.assessed.solved.listed, key=p_q)


def limit_columns(assessed: CheckedCase, own: slice) -> Columns:
    """The allowables of some of the sections, where the study has any."""
    columns: Columns = {}
    for demand in assessed.demands:
        if demand.check in LIMIT_COLUMNS and demand.limits is not None:
            nothing = np.full(len(assessed.ranges.size), np.nan)
            limits = columns.setdefault(LIMIT_COLUMNS[demand.check], nothing)
            # A section between two metals has the lower of their limits.
            limits[demand.sections] = np.fmin(limits[demand.sections], demand.limits)
    return {
        name: np.where(np.isnan(limits), np.array(None), limits)[own]
        for name, limits in columns.items()
    }


def _worst(cases: Sequence[CheckedCase]) -> _Worst:
    """By utilisation, or with no allowable by Pm+Pb. Of equals, one with no thermal load."""
    found: list[tuple[tuple[bool, float, bool], _Worst]] = []
    for case in cases:
        for demand in case.demands:
            has_limit = demand.limits is not None
            if demand.check not in LIMIT_COLUMNS or not (has_limit or demand.check is Name.PM_PB):
                continue
            assert demand.sections is not None
            used = demand.values if demand.limits is None else demand.values / demand.limits
            rank = has_limit, round(float(used.max()), 6), not case.solved.case.strained
            found.append((rank, _Worst(case, demand.check, int(demand.sections[used.argmax()]))))
    return max(found, key=lambda each: each[0])[1]


def add_governing(
    stresses: ModelStresses, assessed: Sequence[CheckedCase], outcome: Outcome
) -> None:
    """Among the study's own load cases, in the condition that the fields are of."""
    mesh, labels = stresses.mesh, {"model": stresses.model.value}
    outcome.lists.setdefault("classification_lines", []).extend(labels | r for r in _lines(mesh))
    worst = _worst([case for case in assessed if case.assessed_case.listed])
    section, state = (*mesh.zone, *mesh.lines)[worst.section], worst.state
    labels |= {"load_case": worst.assessed.solved.case.name}
    if worst.section < len(mesh.zone):
        x, y = (float(axis[worst.section]) for axis in mesh.zone_coordinates)
        ends = np.array([[x, y, 0], [x, y, stresses.sheet.thickness]])
        along = _through_zone(stresses, state, worst.section)
    else:
        ends = np.array(section.ends)
        along = _along_line(mesh, state, worst.section - len(mesh.zone))
    place: Record = {"time": state.time, "check": str(worst.check), "part": section.part}
    place |= {"place": section.name, "heated": worst.assessed.solved.case.strained}
    outcome.lists.setdefault("governing", []).append(labels | place | _ends(ends))
    for columns in along:
        outcome.extend("governing_stress", labels, columns)


def _ends(ends: np.ndarray) -> Record:
    return {
        f"{end}_{axis}": round(float(value), 6) + 0.0
        for end, point in zip(("start", "end"), ends, strict=True)
        for axis, value in zip("xyz", point, strict=True)
    }


def _lines(mesh: SolvedMesh) -> Iterator[Record]:
    """The first place of each, and how many it has."""
    names = [line.name for line in mesh.lines]
    for name in dict.fromkeys(names):
        line = mesh.lines[names.index(name)]
        record: Record = {"line": name, "part": line.part, "places": names.count(name)}
        yield record | _ends(np.array(line.ends))


def _columns(
    component: str, shares: np.ndarray, length: float, total: np.ndarray | None, linear: np.ndarray
) -> Columns:
    """`linear` has the membrane stress, and then the linearised stress at both ends."""
    membrane, start, end = linear
    return {
        "component": np.full(len(shares), component),
        "distance": length * shares,
        "total": np.full(len(shares), None) if total is None else total,
        "membrane": np.full(len(shares), membrane),
        "linearised": start + shares * (end - start),
    }


def _along_line(mesh: SolvedMesh, state: VesselState, line: int) -> Iterator[Columns]:
    """The two normal stresses that act across it."""
    section = mesh.lines[line]
    linear = state.lines.linear
    count = len(POSITIONS)
    total = state.lines.total.stress[line * count : (line + 1) * count : EVERY]
    parts = np.vstack([linear.membrane[line], linear.faces[:, line]])
    step = np.subtract(section.ends[1], section.ends[0])
    third = "Radial" if abs(step[2]) > 0.999 * section.length else "Meridional"
    for name, axis in ((third, ZZ), ("Hoop", YY)):
        shares = (POSITIONS[::EVERY] + 1) / 2
        yield _columns(name, shares, section.length, total[:, axis], parts[:, axis])


def _through_zone(stresses: ModelStresses, state: VesselState, number: int) -> Iterator[Columns]:
    """A real ligament has the total stress at its section's nodes. Any other has none."""
    linear, thickness = state.zone.linear, stresses.sheet.thickness
    parts = np.vstack([linear.membrane[number], linear.faces[:, number]])
    names = {"Normal to the ligament's section": YY, "From hole to hole": XX}
    if stresses.model.by_rcc_mr:
        names = {"Radial, in the ligaments": XX, "Hoop, in the ligaments": YY}
    shares, total = _on_ligament(stresses, state, number)
    for name, axis in names.items():
        own = None if total is None else total[:, axis]
        yield _columns(name, shares, thickness, own, parts[:, axis])


def _on_ligament(
    stresses: ModelStresses, state: VesselState, number: int
) -> tuple[np.ndarray, np.ndarray | None]:
    """Each node's share of the thickness, and its stress in the ligament's frame."""
    field, places = state.field, stresses.mesh.zone_places
    if field is None or not stresses.model.has_real_holes:
        return np.array([0.0, 1.0]), None
    angle = np.radians(places["angle"][number])
    thickness = stresses.sheet.thickness
    offset = field.points[:, :2] - [places["x"][number], places["y"][number]]
    along = offset @ [np.cos(angle), np.sin(angle)]
    aside = offset @ [-np.sin(angle), np.cos(angle)]
    slack = 1e-4 * stresses.sheet.pattern.pitch
    z = field.points[:, 2]
    on_section = (abs(aside) < slack) & (abs(along) < places["width"][number] / 2 + slack)
    on_section &= (z > -slack) & (z < thickness + slack)
    if "perforated" in field.cell_data and stresses.model.value == "hybrid_3d":
        on_section[field.cells[field.cell_data["perforated"].astype(bool)]] = False
    nodes = np.flatnonzero(on_section)
    if len(nodes) < 6:
        return np.array([0.0, 1.0]), None
    nodes = nodes[z[nodes].argsort()]
    return z[nodes] / thickness, turned(field.stress[nodes].astype(float), angle)
