"""The history of load of a vessel that yields and creeps."""

import logging
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ....fem.body import Load
from ....fem.nonlinear.inelastic import Equilibrium, InelasticBody, Loading
from ....fem.nonlinear.law import MaterialLaw, SteppedLaw
from ....fem.nonlinear.mises import MisesLaw
from ....fem.nonlinear.stepping import TOLERANCE, CollapseError, LoadStep, follow
from ....fem.nonlinear.user_law import EquivalentSolid, UserLaw
from ....meshing.outline.profile import CLAD_CORE, CORE, PARTS, PLATE
from ....meshing.outline.section import mesh_section
from ....meshing.sector import SectorSizing
from ....model.loading.loads import LoadCase
from ....model.materials.creep_fatigue import Passage
from ....model.options import Assessment
from ....model.tubesheet import Tubesheet
from ...accuracy import check_equilibrium
from ...cell.esr import base_law, equivalent_law, usual_esr
from ...ranges import warn_beyond_laws
from ..effective import smeared_pattern, thick_cell
from ..equivalent_plate import plate_constants, section_vessel
from ..loads.balance import equilibrium_error
from ..loads.heating import heat_states, peak_doubt
from ..loads.loading import Action, vessel_load
from ..model import Vessel
from ..perforated_plate import sector_vessel
from ..results.deflection import deflection, displacement_from_support
from .endings import Ending, HistoryStep, MeshHistory
from .gauges import StrainRecorder
from .limit_load import is_past_limit
from .plastic_model import LARGEST_NU
from .programme import CaseLoading, Programme
from .strengths import Strengths

STEP_TOLERANCE = 3 * TOLERANCE

log = logging.getLogger(__name__)


def equivalent_core(sheet: Tubesheet) -> tuple[MisesLaw, float, str]:
    """Returns the isotropic law of an ESR plate's core, its ESR [-], and the ESR's source.

    A ν* that is too near a half is lowered, and E*/(1 − ν*) is kept.
    """
    constants = plate_constants(sheet)
    esr, source = (
        (sheet.effective.esr, "user") if sheet.effective.esr else usual_esr(smeared_pattern(sheet))
    )
    nu = min(constants.nu, LARGEST_NU)
    e_ratio = constants.e_ratio * (1 - nu) / (1 - constants.nu)
    return equivalent_law(sheet.material, e_ratio, nu, esr, plane_stress=False), esr, source


class InelasticVessel:
    """A vessel meshed for a history: in 3D if it has a `sizing`, and otherwise as an ESR plate.

    A user's `law` replaces the laws of the plate's material.
    """

    def __init__(
        self,
        sheet: Tubesheet,
        refinement: float,
        sizing: SectorSizing | None,
        law: MaterialLaw | None = None,
    ) -> None:
        self.refinement, self._law = refinement, law
        if sizing:
            self.vessel: Vessel = sector_vessel(replace(sizing, refinement=refinement))
        else:
            self.vessel = section_vessel(
                sheet, mesh_section(sheet, refinement / 1.5), np.eye(6), True
            )
        mesh = self.vessel.space.mesh
        inside = np.linalg.norm(mesh.centres[:, :-1], axis=1) < max(
            sheet.drilled_radius * bool(sizing), sheet.equivalent_radius
        )
        self._doubt: str | None = None
        self._zone = inside & (self.vessel.surfaces.part == PLATE)

    def _laws(self, sheet: Tubesheet) -> list[SteppedLaw]:
        """Returns the law for each of the `PARTS`."""
        laws: list[SteppedLaw] = [
            base_law(sheet.metal_of(name), "generalized_plane_strain") for name in PARTS.values()
        ]
        if self._law:
            for number, name in PARTS.items():
                if sheet.material_key(name) == "material":
                    laws[number] = UserLaw(self._law)
        if not self.vessel.solid:
            core, esr, _ = equivalent_core(sheet)
            solid = EquivalentSolid(core.modulus / sheet.material.youngs_modulus, core.nu, esr)
            laws[CORE] = UserLaw(self._law, equivalent=solid) if self._law else core
            if sheet.cladding:
                all_clad = sheet.model_copy(update={"material": sheet.cladding.material})
                laws[CLAD_CORE] = equivalent_core(all_clad)[0]
        return laws

    def _loading(self, case: LoadCase) -> tuple[Loading, np.ndarray]:
        vessel, space = self.vessel, self.vessel.space
        conductivity_ratio = thick_cell(vessel.sheet).gz_ratio if case.fluids else 1.0
        states = heat_states(vessel, case, conductivity_ratio, self.refinement)
        self._doubt = self._doubt or (peak_doubt(vessel, case, states) if states else None)
        load, axial = vessel_load(
            vessel, Action(case, states[0] if states else None, case.strained)
        )
        at_rest = vessel.body.element_forces(
            np.zeros(space.size), Load(load.forces, prestress=load.prestress)
        )
        to_gauss_points = space.mesh.shape(space.mesh.gauss_points)[0].T
        loading = Loading(-space.gather(at_rest), held_at=load.held_at)
        if load.expansion is not None:
            strain = (load.expansion @ to_gauss_points)[..., None] * [1, 1, 1, 0, 0, 0]
            loading = replace(loading, free_strain=strain)
        if states:
            warming = (states[0].nodes - vessel.sheet.assembly_temperature) @ to_gauss_points
            loading = replace(loading, warming=warming)
        return loading, axial

    def history(
        self,
        cases: Mapping[str, LoadCase],
        passages: Sequence[Passage],
        recorded: Assessment | None = None,
    ) -> MeshHistory:
        """Solves the stages in turn, as far as there is equilibrium.

        If `recorded` gives the options that place the lines, the surfaces' strains are recorded
        too.
        """
        vessel, exposures = self.vessel, []
        laws = self._laws(vessel.sheet)
        body = InelasticBody(vessel.constraints(), laws, vessel.material, vessel.body.springs)
        staged = [
            cases[name] for name in dict.fromkeys(passage.stage.load_case for passage in passages)
        ]
        loadings = {case.name: CaseLoading(case, *self._loading(case)) for case in staged}
        programme = Programme(loadings, passages)
        if any(case.thermal for case in staged):
            body.temperature = vessel.sheet.assembly_temperature
            exposures = list(programme.exposures(vessel.surfaces.part, body.temperature))
        recorder = StrainRecorder(vessel, recorded, self.refinement) if recorded else None

        def result(step: LoadStep, keep: bool) -> HistoryStep:
            now = programme.instant(step)
            case, axial = programme.acting(step)
            forces = step.loading.forces
            found = self._step_result(
                body, step.state, forces, case, axial, now.stage, now.time, keep
            )
            return replace(found, cycle=now.cycle)

        steps, step = [], None
        try:
            for step in follow(body, programme.legs, tolerance=STEP_TOLERANCE / self.refinement):
                steps.append(result(step, step.share == 1))
                if recorder:
                    recorder.record(body, step, programme.instant(step))
        except CollapseError:
            if step:
                steps[-1] = result(step, True)
            unreached = programme.legs[step.leg + (step.share == 1) if step else 0].end
            # The strength of a user's law is unknown, so no limit analysis can confirm a collapse.
            collapses = self._law is None and self._is_past_limit(body, unreached)
            ending = Ending.COLLAPSE if collapses else Ending.SOLVER_FAILURE
            return MeshHistory(steps, ending, exposures)
        assert step
        warn_beyond_laws(body, step.state)
        try:
            local = list(recorder.histories()) if recorder else []
        except CollapseError:  # of a unit cell
            local = []
        return MeshHistory(steps, Ending.COMPLETE, exposures, local, self._doubt)

    def _is_past_limit(self, body: InelasticBody, loading: Loading) -> bool:
        """Whether the load is more than the metal can carry, even when it has fully hardened."""
        sheet = self.vessel.sheet
        stresses: dict[str, float] = {}
        for number, heat in zip(np.unique(body.material), body.temperatures(loading), strict=True):
            law = sheet.metal_of(PARTS[number]).plasticity
            strongest = law and law.at(None if heat is None else float(heat.min())).hardened()
            stress = strongest.first_yield if strongest else math.inf
            stresses[PARTS[number]] = max(stress, stresses.get(PARTS[number], 0.0))
        # A cylinder of the plate's own metal is counted with the plate.
        stresses = dict.fromkeys(sheet.cylinders, stresses["plate"]) | stresses
        if not (np.any(loading.forces) and min(stresses.values()) < math.inf):
            return False
        if self.vessel.core.any():
            effective = sheet.effective.model_copy(update={"esr": equivalent_core(sheet)[1]})
            sheet = sheet.model_copy(update={"effective": effective})
        vessel = replace(self.vessel, sheet=sheet)
        return is_past_limit(vessel, np.asarray(loading.forces), Strengths(stresses))

    def _step_result(
        self,
        body: InelasticBody,
        state: Equilibrium,
        forces: np.ndarray | float,
        case: LoadCase,
        axial: np.ndarray,
        stage: int,
        time: float,
        keep: bool,
    ) -> HistoryStep:
        vessel = self.vessel
        moved = displacement_from_support(vessel, state.displacement)
        reactions = vessel.space.nodal(state.internal - forces)
        error = equilibrium_error(
            vessel, case, axial, state.displacement, reactions, state.force_scale
        )
        check_equilibrium(error, "The inelastic model")
        states = [response.state for response in state.responses]
        picture = body.field(vessel.canvas, state, moved) if keep else None
        return HistoryStep(
            stage,
            time,
            case.tube_side_pressure,
            case.shell_side_pressure,
            deflection(vessel, moved).centre,
            float(body.by_element([point.plastic_sum for point in states])[self._zone].max()),
            float(body.by_element([point.creep_sum for point in states])[self._zone].max()),
            state.residual,
            error,
            picture and replace(picture, cell_data={"perforated": self._zone}),
        )
