"""The records of a meshed model's classification lines, their limits and its governing section."""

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
POINT_STRIDE = 3  # every third point of a line is saved


@dataclass(frozen=True)
class _GoverningSection:
    """The governing section, with its load case and check.

    `section` is an index into the perforated zone's sections, followed by the lines.
    """

    assessed: CheckedCase
    check: str
    section: int

    @property
    def state(self) -> VesselState:
        """The listed state with the largest P+Q at the section. Only listed states have a field."""

        def p_q(state: VesselState) -> float:
            return float(np.append(state.zone.pm_pb, state.lines.pm_pb)[self.section])

        return max(self.assessed.solved.listed, key=p_q)


def limit_columns(assessed: CheckedCase, selection: slice) -> Columns:
    """Returns the stress limits [MPa] of a slice of the sections, where the study has any."""
    columns: Columns = {}
    for demand in assessed.demands:
        if demand.check in LIMIT_COLUMNS and demand.limits is not None:
            nothing = np.full(len(assessed.ranges.size), np.nan)
            limits = columns.setdefault(LIMIT_COLUMNS[demand.check], nothing)
            # A section between two metals has the lower of their limits.
            limits[demand.sections] = np.fmin(limits[demand.sections], demand.limits)
    return {
        name: np.where(np.isnan(limits), np.array(None), limits)[selection]
        for name, limits in columns.items()
    }


def _governing_section(cases: Sequence[CheckedCase]) -> _GoverningSection:
    """Returns the section with the highest utilisation, or with no allowable the largest Pm+Pb.

    In a tie, a load case with no thermal load is preferred.
    """
    found: list[tuple[tuple[bool, float, bool], _GoverningSection]] = []
    for case in cases:
        for demand in case.demands:
            has_limit = demand.limits is not None
            if demand.check not in LIMIT_COLUMNS or not (has_limit or demand.check is Name.PM_PB):
                continue
            assert demand.sections is not None
            used = demand.values if demand.limits is None else demand.values / demand.limits
            rank = has_limit, round(float(used.max()), 6), not case.solved.case.strained
            found.append(
                (rank, _GoverningSection(case, demand.check, int(demand.sections[used.argmax()])))
            )
    return max(found, key=lambda candidate: candidate[0])[1]


def add_governing(
    stresses: ModelStresses, assessed: Sequence[CheckedCase], outcome: Outcome
) -> None:
    """Adds the classification lines, and the governing section with the stress along it.

    The section is chosen among the listed load cases, in the condition that the fields show.
    """
    mesh, labels = stresses.mesh, {"model": stresses.model.value}
    outcome.lists.setdefault("classification_lines", []).extend(labels | r for r in _lines(mesh))
    worst = _governing_section([case for case in assessed if case.assessed_case.listed])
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
    """Yields a record for each named line, with its first place and its number of places."""
    names = [line.name for line in mesh.lines]
    for name in dict.fromkeys(names):
        line = mesh.lines[names.index(name)]
        record: Record = {"line": name, "part": line.part, "places": names.count(name)}
        yield record | _ends(np.array(line.ends))


def _columns(
    component: str,
    fractions: np.ndarray,
    length: float,
    total: np.ndarray | None,
    linear: np.ndarray,
) -> Columns:
    """Returns the total, membrane and linearised values of one stress along a section [MPa].

    `fractions` are the points' positions, as fractions of the `length` [mm]. `linear` holds the
    membrane stress, and then the linearised stress at each end.
    """
    membrane, start, end = linear
    return {
        "component": np.full(len(fractions), component),
        "distance": length * fractions,
        "total": np.full(len(fractions), None) if total is None else total,
        "membrane": np.full(len(fractions), membrane),
        "linearised": start + fractions * (end - start),
    }


def _along_line(mesh: SolvedMesh, state: VesselState, line: int) -> Iterator[Columns]:
    """Yields the columns of the two normal stresses that act across a classification line."""
    section = mesh.lines[line]
    linear = state.lines.linear
    count = len(POSITIONS)
    total = state.lines.total.stress[line * count : (line + 1) * count : POINT_STRIDE]
    parts = np.vstack([linear.membrane[line], linear.faces[:, line]])
    step = np.subtract(section.ends[1], section.ends[0])
    third = "Radial" if abs(step[2]) > 0.999 * section.length else "Meridional"
    for name, axis in ((third, ZZ), ("Hoop", YY)):
        fractions = (POSITIONS[::POINT_STRIDE] + 1) / 2
        yield _columns(name, fractions, section.length, total[:, axis], parts[:, axis])


def _through_zone(stresses: ModelStresses, state: VesselState, number: int) -> Iterator[Columns]:
    """Yields the columns of two normal stresses through a section of the perforated zone.

    Only a ligament between real holes has a total stress, which is given at its section's nodes.
    """
    linear, thickness = state.zone.linear, stresses.sheet.thickness
    parts = np.vstack([linear.membrane[number], linear.faces[:, number]])
    names = {"Normal to the ligament's section": YY, "From hole to hole": XX}
    if stresses.model.by_rcc_mr:
        names = {"Radial, in the ligaments": XX, "Hoop, in the ligaments": YY}
    fractions, total = _on_ligament(stresses, state, number)
    for name, axis in names.items():
        component = None if total is None else total[:, axis]
        yield _columns(name, fractions, thickness, component, parts[:, axis])


def _on_ligament(
    stresses: ModelStresses, state: VesselState, number: int
) -> tuple[np.ndarray, np.ndarray | None]:
    """Returns the nodes on a ligament's section: z/thickness, and the stress in its frame [MPa].

    If the ligament is not meshed, it returns the two faces and None.
    """
    field, places = state.field, stresses.mesh.zone_places
    if field is None or not stresses.model.has_real_holes:
        return np.array([0.0, 1.0]), None
    angle = np.radians(places["angle"][number])
    thickness = stresses.sheet.thickness
    offset = field.points[:, :2] - [places["x"][number], places["y"][number]]
    along = offset @ [np.cos(angle), np.sin(angle)]
    aside = offset @ [-np.sin(angle), np.cos(angle)]
    tolerance = 1e-4 * stresses.sheet.pattern.pitch
    z = field.points[:, 2]
    on_section = (abs(aside) < tolerance) & (abs(along) < places["width"][number] / 2 + tolerance)
    on_section &= (z > -tolerance) & (z < thickness + tolerance)
    if "perforated" in field.cell_data and stresses.model.value == "hybrid_3d":
        on_section[field.cells[field.cell_data["perforated"].astype(bool)]] = False
    nodes = np.flatnonzero(on_section)
    if len(nodes) < 6:
        return np.array([0.0, 1.0]), None
    nodes = nodes[z[nodes].argsort()]
    return z[nodes] / thickness, turned(field.stress[nodes].astype(float), angle)
