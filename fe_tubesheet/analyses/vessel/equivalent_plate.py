"""The tubesheet as an axisymmetric solid, with an equivalent material for its perforated zone."""

import math
from collections.abc import Sequence

import numpy as np

from ...errors import InputError
from ...fem.elastic import ElasticSolution
from ...fem.skfem_space import SkfemSpace
from ...meshing.outline.section import SectionMesh, expected_unknowns, mesh_section
from ...meshing.sector import ligament_graph_of
from ...model.loading.loads import LoadCase
from ...model.methods import MeshModel
from ...model.options import Assessment
from ...model.perforation.symmetry import Symmetry
from ...model.tubesheet import Tubesheet
from ...rules.papers import rcc_mr
from ...stress.tensor import XZ, turned
from ..size import require_room
from .effective import (
    EffectiveConstants,
    effective_constants,
    smeared_pattern,
    thick_cell,
)
from .loads.forces import require_vessel
from .loads.heating import require_thermal
from .loads.instants import skin_depth
from .model import Vessel
from .results.ligaments import ligament_places, ligament_sections, ligament_stresses
from .results.reading import Meshed, ZoneReader
from .results.recovery import Through, on_hole, recovered
from .states import SheetModel
from .stresses import PointStresses, Section, Stresses
from .validity import plate_out_of_range

LARGEST_ISOTROPIC_NU = 0.499


def require_section_room(
    sheet: Tubesheet, cases: Sequence[LoadCase], refinement: float, inelastic: bool = False
) -> tuple[int, float]:
    """Returns a section's unknowns and memory [bytes], or raises if it cannot be solved here."""
    require_vessel(sheet, list(cases))
    require_thermal(sheet, cases)
    unknowns = expected_unknowns(sheet, refinement, skin_depth(sheet, cases))
    return unknowns, require_room("The equivalent plate", flat=unknowns, inelastic=inelastic)


def plate_constants(sheet: Tubesheet) -> EffectiveConstants:
    return effective_constants(
        smeared_pattern(sheet), sheet.material, sheet.thickness, sheet.effective
    )


def unstable(model: MeshModel, constants: EffectiveConstants, sheet: Tubesheet) -> str | None:
    """Returns the reason why no solid can have these constants, or None if one can."""
    if model is MeshModel.ISOTROPIC_PLATE:
        if constants.nu > LARGEST_ISOTROPIC_NU:
            return (
                f"esp_isotropic needs ν* below 0.5, as any isotropic solid does, and here it is "
                f"{constants.nu:.3f}. Use esp_anisotropic."
            )
    elif not constants.is_stable(sheet.material):
        return "The constants under [effective] describe no stable solid. Check nu and ez_ratio."
    return None


def section_vessel(
    sheet: Tubesheet, section: SectionMesh, moduli: np.ndarray, pressurised: bool
) -> Vessel:
    space = SkfemSpace(section.mesh, "axisymmetric")
    every = np.ones(len(sheet.holes), dtype=bool)
    area = math.pi * sheet.equivalent_radius**2
    return Vessel(sheet, space, section.surfaces, section.core, every, area, moduli, pressurised)


def equivalent_plate(
    sheet: Tubesheet,
    cases: Sequence[LoadCase],
    model: MeshModel,
    options: Assessment,
    symmetry: Symmetry,
    refinement: float,
    band: float = 0.0,
) -> SheetModel:
    """Returns an axisymmetric model of a tubesheet.

    The ligaments' stresses are by RCC-MR's rule, or are recovered from the unit cell. A plastic
    model needs elements that end a distance `band` [mm] inside the perforated zone's edge.
    """
    require_section_room(sheet, cases, refinement)
    constants = plate_constants(sheet)
    if reason := unstable(model, constants, sheet):
        raise InputError(reason)
    isotropic = model is MeshModel.ISOTROPIC_PLATE
    if isotropic:
        moduli = constants.isotropic(sheet.material)
    else:
        moduli = constants.anisotropic(sheet.material)

    def meshed(sheet: Tubesheet, refinement: float) -> Meshed:
        section = mesh_section(sheet, refinement, skin_depth(sheet, cases), band)
        vessel = section_vessel(sheet, section, moduli, pressurised=not model.by_rcc_mr)
        zone: ZoneReader
        if model.by_rcc_mr:
            zone = _ByRule(vessel, section, options, constants, isotropic)
        else:
            zone = _Recovered(vessel, section, options, symmetry)
        return Meshed(vessel, zone, cases, options, constants.cell.gz_ratio)

    return SheetModel(model, sheet, meshed, plate_out_of_range(sheet, constants, model))


def _stations(section: SectionMesh) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Returns the radial stations' indices, their radii [mm], and whether each is perforated.

    The indices count three places in each column of elements. The zone's edge appears twice, once
    for each material.
    """
    mesh, first = section.mesh, section.columns[:, 0]
    perforated = section.core[first]
    kept = np.ones((len(first), 3), dtype=bool)
    kept[:-1, 2] = perforated[:-1] != perforated[1:]
    at = np.flatnonzero(kept)
    return at, mesh.points[mesh.elements[first][:, [0, 4, 1]], 0].ravel()[at], perforated[at // 3]


def _through(section: SectionMesh, solution: ElasticSolution) -> Through:
    table = Through.sampled(solution, section.columns, np.array([[0], [0.5], [1]])).table
    # Transverse shear ripples within a quadratic element. Its linear part is the accurate one.
    smooth = table[..., XZ].reshape(6, -1, 3) @ np.array([[4, 1, -2], [4, 4, 4], [-2, 1, 4]]) / 6
    table[..., XZ] = smooth.reshape(6, -1)
    table[:, 0, XZ] = 0  # on the axis
    return Through.from_table(table[:, _stations(section)[0]])


class _ByRule:
    """Ligament stresses at every radius, by RCC-MR's rule and by the modified rule.

    The solid rim's stresses are not scaled.
    """

    def __init__(
        self,
        vessel: Vessel,
        section: SectionMesh,
        options: Assessment,
        constants: EffectiveConstants,
        isotropic: bool,
    ) -> None:
        self._sheet = vessel.sheet
        self._section = section
        self._options = options
        self._constants = constants
        self._ez_ratio = constants.e_ratio if isotropic else constants.ez_ratio
        _, radii, self._perforated = _stations(section)
        self.places = {"radius": radii, "zone": np.where(self._perforated, "perforated", "rim")}
        self.sections = tuple(
            Section(f"perforated zone at r = {radius:.4g} mm", shown_only=not perforated)
            for radius, perforated in zip(radii, self._perforated, strict=True)
        )

    def read(self, solution: ElasticSolution, case: LoadCase) -> Stresses:
        perforated = self._perforated
        efficiency = self._sheet.pattern.efficiency
        intensity = self._options.intensity
        through = _through(self._section, solution)
        plate = through.linear.bent(2, self._options.through_thickness_bending)

        def in_ligament(stress: np.ndarray) -> np.ndarray:
            scaled = rcc_mr.ligament_stress(stress, efficiency, self._ez_ratio)
            return np.where(perforated[:, None], scaled, stress)

        from_holes = rcc_mr.hole_pressure_stress(case.pressure_in_holes, efficiency)
        linear = plate.apply(in_ligament).plus(perforated[:, None] * from_holes)
        by_rule = rcc_mr.membrane_plus_bending(plate.faces, efficiency, self._constants.multiplier)
        columns = {"pm_pb_modified": linear.pm_pb(intensity)} | {
            f"{part}_{name}": tensor[:, index]
            for part, tensor in (("membrane", plate.membrane), ("bending", plate.bending[1]))
            for name, index in (("radial", 0), ("hoop", 1), ("axial", 2), ("shear", XZ))
        }
        return Stresses(
            linear,
            self._total(through, case.pressure_in_holes),
            intensity,
            pm_pb_by_rule=np.where(perforated, by_rule.max(axis=0), plate.pm_pb(intensity)),
            columns=columns,
        )

    def _total(self, through: Through, pressure: float) -> PointStresses:
        """Returns the total stress round a hole whose row may run in any direction.

        The rim has the plate's own stress.
        """
        pattern = self._sheet.pattern
        zone = self._perforated
        rim = ~self._perforated
        # The rule's plate does not feel the holes' pressure, so all of it goes to the ligaments.
        elastic = through.levels[:, zone] + pressure * np.array([1, 1, pattern.solidity, 0, 0, 0])
        turns = np.linspace(0, math.pi / pattern.neighbours, 3)[:, None, None]
        on_holes = on_hole(
            thick_cell(self._sheet), turned(elastic, turns).reshape(9, -1, 6), pressure
        )
        in_zone = PointStresses.of_each(on_holes).renumbered(np.flatnonzero(zone))
        in_rim = PointStresses.of_each(through.levels[:, rim].swapaxes(0, 1))
        return in_zone.joined(in_rim.renumbered(np.flatnonzero(rim)))


class _Recovered:
    """Stresses recovered from the unit cell, for each ligament at its true place and direction."""

    def __init__(
        self, vessel: Vessel, section: SectionMesh, options: Assessment, symmetry: Symmetry
    ) -> None:
        self._vessel = vessel
        self._section = section
        self._options = options
        self.places = ligament_places(
            ligament_graph_of(vessel.sheet, symmetry), vessel.sheet.pattern.pitch
        )
        self.sections = ligament_sections(self.places)

    def read(self, solution: ElasticSolution, case: LoadCase) -> Stresses:
        places = self.places
        _, radius, zone = _stations(self._section)
        known = _through(self._section, solution).table[:, zone]
        table = np.apply_along_axis(
            lambda row: np.interp(places["radius"], radius[zone], row), 1, known
        )
        turn = np.radians(places["angle"]) - np.arctan2(places["y"], places["x"])
        through = Through.from_table(turned(table, turn))
        linear, total = recovered(self._vessel, through, places, case)
        return ligament_stresses(linear, total, self._options)
