"""The tubesheet in 3D: a symmetric sector with its real holes, or only the outer rings of them."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np
from scipy import sparse

from ...errors import warn
from ...fem.solution import ElasticSolution
from ...fem.space import Space
from ...meshing.sector import SectorSizing, mesh_sector
from ...model.loading.loads import LoadCase
from ...model.methods import MeshModel
from ...model.options import Assessment
from ...model.tubesheet import Tubesheet
from ...stress.linearise import Linearised
from ...stress.tensor import turned
from ..accuracy import second_refinement
from ..size import SectorSize, require_bytes, require_room, sector_memory
from .effective import effective_constants, thick_cell
from .loads.forces import require_vessel
from .loads.heating import require_thermal
from .loads.instants import expected_states, skin_depth
from .model import Vessel
from .outline import outline_study
from .results.ligaments import RealLigaments, ligament_places, ligament_sections, ligament_stresses
from .results.reading import Meshed
from .results.recovery import Through, recovered
from .results.scatter import interpolation
from .states import SheetModel
from .stresses import Stresses
from .validity import core_out_of_range

# Where a quadratic cell's stress is best.
SAMPLED = 0.5 + np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) / np.sqrt(12)
FINER_FOR_ESTIMATE = (
    ", for the error estimate. It needs this finer mesh, since none is coarser than the first; "
    "set analysis.error_estimate = false for a quick look"
)

log = logging.getLogger(__name__)


def require_sector_room(
    sizing: SectorSizing,
    cases: Sequence[LoadCase],
    error_estimate: bool,
    inelastic: bool = False,
    coupled: bool = False,
) -> tuple[int, float]:
    """Returns a sector's unknowns and memory [bytes], or raises if it is too large to solve.

    A sheet that is `coupled` to another solves each of its states.
    """
    sheet, refinement = sizing.sheet, sizing.refinement
    sizing = replace(sizing, skin=skin_depth(sheet, cases))
    finest = max(refinement, second_refinement(refinement)) if error_estimate else refinement
    what = f"The 3D model of {len(sheet.holes):,} holes"
    if finest > refinement:
        what += ", on the finer mesh that analysis.error_estimate asks for"
    unknowns = sum(sizing.unknowns())
    finer = replace(sizing, refinement=finest)
    largest = sum(finer.unknowns())
    if inelastic:
        return unknowns, require_room(what, solid=largest, inelastic=True)
    states = sum(map(expected_states, cases))
    loads = states if coupled else min(_independent_loads(sheet, cases), states)
    conducts = any(case.fluids for case in cases)
    size = SectorSize(largest, finer.factorised_unknowns(), states, loads, conducts)
    return unknowns, require_bytes(what, largest, sector_memory(size))


def _independent_loads(sheet: Tubesheet, cases: Sequence[LoadCase]) -> int:
    """Returns the expected number of independent loads: pressures, bolts and temperatures."""
    mechanical = min(len({case.pressures for case in cases}), 2) + bool(sheet.gaskets)
    heats = {tuple(case.temperatures): expected_states(case) - 1 for case in cases if case.thermal}
    if sheet.material.varies("youngs_modulus"):  # the pressures act anew at each temperature
        mechanical *= 1 + len(heats)
    return mechanical + sum(heats.values())


def sector_work(sizing: SectorSizing, refinement: float) -> float:
    """Returns a measure of the time to solve a sector: mainly its factorised unknowns."""
    sizing = replace(sizing, refinement=refinement)
    return sizing.factorised_unknowns() + sum(sizing.unknowns()) / 8


def _core_moduli(sizing: SectorSizing) -> np.ndarray:
    """Returns the core's moduli [MPa], anisotropic in the plane and aligned with the rows."""
    sheet = sizing.sheet
    graph = sizing.graph
    metal = sizing.sheet.material
    constants = effective_constants(sheet.pattern, metal, sheet.thickness, sheet.effective)
    if sheet.effective.e_ratio:
        return constants.anisotropic(metal)
    plane = constants.plane
    moduli = replace(constants, e_ratio=plane.e_ratio, nu=plane.nu_eff).anisotropic(metal)
    moduli[3, 3] = plane.g_ratio * metal.shear_modulus
    x, y = graph.directions[sizing.core[graph.pairs[:, 0]].argmax()]
    turn = turned(np.eye(6), -np.arctan2(y, x))
    return turn.T @ moduli @ turn


def sector_vessel(sizing: SectorSizing) -> Vessel:
    sheet, solid = sizing.sheet, mesh_sector(sizing)
    holes = solid.plan.core_holes
    moduli = _core_moduli(sizing) if holes.any() else None
    area = (
        float(Space(solid.plan.mesh, "plane").volumes()[solid.plan.core].sum())
        * solid.plan.graph.sector.copies
    )
    return Vessel(
        sheet,
        Space(solid.mesh, "solid"),
        solid.surfaces,
        solid.core,
        holes,
        area,
        moduli,
        True,
        solid,
    )


def perforated_plate(
    sizing: SectorSizing, cases: Sequence[LoadCase], options: Assessment, error_estimate: bool
) -> SheetModel:
    """Returns a 3D model of a tubesheet.

    If the sizing has `real_rings`, an equivalent solid stands for the holes inside them.
    """
    sheet = sizing.sheet
    require_vessel(sheet, list(cases))
    require_thermal(sheet, cases)
    require_sector_room(sizing, cases, error_estimate)
    model = MeshModel.HYBRID if sizing.real_rings else MeshModel.SOLID
    if sizing.symmetry not in ("auto", "none") and not sizing.graph.sector.mirrors:
        what = "holes and their passes' temperatures" if sheet.drilling.passes else "holes"
        warn(
            f'The {what} do not have the symmetry "{sizing.symmetry}", '
            "so the whole plate is solved."
        )

    def meshed(sheet: Tubesheet, refinement: float) -> Meshed:
        log.info(
            "%s: %s holes at refinement %g%s",
            model,
            f"{len(sheet.holes):,}",
            refinement,
            FINER_FOR_ESTIMATE if refinement > sizing.refinement else "",
        )
        vessel = sector_vessel(
            replace(sizing, sheet=sheet, refinement=refinement, skin=skin_depth(sheet, cases))
        )
        conductivity_ratio = thick_cell(sheet).gz_ratio if vessel.core.any() else 1.0
        return Meshed(vessel, _Ligaments(vessel, options), cases, options, conductivity_ratio)

    out_of_range = core_out_of_range(sheet) if sizing.core.any() else []
    outline = partial(outline_study, sheet, cases, sizing.refinement)
    return SheetModel(model, sheet, meshed, out_of_range, outline, partial(sector_work, sizing))


class _Ligaments:
    """Ligament stresses: linearised in real ligaments, and recovered in an equivalent core."""

    def __init__(self, vessel: Vessel, options: Assessment) -> None:
        assert vessel.solid
        self._vessel, self._options = vessel, options
        self._real = RealLigaments(vessel.sheet, vessel.solid, options)
        self.places = ligament_places(vessel.solid.plan.graph, vessel.sheet.pattern.pitch)
        sections = ligament_sections(self.places)
        self._inner = np.setdiff1d(np.arange(len(sections)), self._real.chosen)
        in_core = set(self._inner.tolist())
        self.sections = tuple(replace(s, in_core=n in in_core) for n, s in enumerate(sections))
        self._inner_places = {name: values[self._inner] for name, values in self.places.items()}

    def read(self, solution: ElasticSolution, case: LoadCase) -> Stresses:
        linear, total, lines = self._real.read(solution)
        real, inner = self._real.chosen, self._inner
        if len(inner):
            through = Through.from_table(solution.read(self._in_core))
            inner_linear, inner_total = recovered(self._vessel, through, self._inner_places, case)
            order = np.argsort(np.concatenate([real, inner]))
            linear = Linearised.joined([linear, inner_linear])[order]
            total = total.renumbered(real).joined(inner_total.renumbered(inner))
        return ligament_stresses(linear, total, self._options, lines)

    @cached_property
    def _to_inner(self) -> sparse.csr_array:
        """The matrix that interpolates from the core's sampled points to its ligaments."""
        assert self._vessel.solid
        plan, core = self._vessel.solid.plan.mesh, self._vessel.solid.plan.core
        known = plan.interpolate(plan.points, np.flatnonzero(core), SAMPLED).reshape(-1, 2)
        areas = np.repeat(Space(plan, "plane").volumes()[core].sum(axis=1), len(SAMPLED))
        wanted = np.column_stack([self._inner_places["x"], self._inner_places["y"]])
        return interpolation(known, wanted, 0.8 * self._vessel.sheet.pattern.pitch, areas)

    def _in_core(self, solution: ElasticSolution) -> np.ndarray:
        """Returns the table of the core's stress at its ligaments, each in its own frame."""
        assert self._vessel.solid
        columns = self._vessel.base_core.reshape(self._vessel.solid.plan.core.sum(), -1)
        table = Through.sampled(solution, columns, SAMPLED).table
        at_ligaments = np.array([self._to_inner @ part for part in table])
        return turned(at_ligaments, np.radians(self._inner_places["angle"]))
