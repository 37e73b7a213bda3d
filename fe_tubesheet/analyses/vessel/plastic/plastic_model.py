"""One tubesheet, or two, as a perfectly plastic structure: its metal, its tubes and its shell."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from ....fem.body import Load
from ....fem.nonlinear.strength import Ball, Interval, YieldSurface
from ....fem.nonlinear.yielding import Metal, PlasticPart
from ....meshing.outline.profile import CLAD_CORE, CORE, JUDGED_PARTS, PARTS, PLATE
from ....model.loading.loads import LoadCase
from ....model.tubesheet import Tubesheet
from ....stress.tensor import XX, XZ, turned
from ...cell.strength import cell_strengths
from ..coupling import joint_motions
from ..effective import smeared_pattern
from ..equivalent_plate import plate_constants
from ..loads.loading import Action, axial_pull, spring_forces, vessel_load
from ..model import Vessel
from .strengths import Strengths
from .struts import ShellStruts, TubeStruts

EDGE = len(PARTS)  # the material of an equivalent plate's outermost band
EDGE_WIDTH = 0.45  # pitches, from the outermost holes' centres to the equivalent plate's edge
EDGE_STRENGTH = 1.5  # enough to keep a hinge out of that band
LARGEST_NU = 0.45
ZONE, RIM = "perforated zone", "rim"


def edge_band(sheet: Tubesheet) -> float:
    """Returns the width [mm] of an equivalent plate's outermost band."""
    return min(EDGE_WIDTH * sheet.pattern.pitch, sheet.equivalent_radius / 4)


def _core_surface(vessel: Vessel) -> YieldSurface:
    """Returns the core's yield surface: the unit cell's, or von Mises' times effective.esr."""
    sheet = vessel.sheet
    assert vessel.core_moduli is not None
    if esr := sheet.effective.esr:
        constants = plate_constants(sheet)
        nu = min(constants.nu, LARGEST_NU)
        modulus = sheet.material.youngs_modulus * constants.e_ratio * (1 - nu) / (1 - constants.nu)
        solid = YieldSurface.mises(modulus, nu)
        return replace(solid, axes=esr * solid.axes, compliance=esr**2 * solid.compliance)
    pattern = sheet.pattern if vessel.solid else smeared_pattern(sheet)
    strengths = cell_strengths(pattern.upright(), sheet.thickness)
    if vessel.solid is None or pattern.neighbours == 6:
        return YieldSurface.quadratic(strengths.averaged().form(), vessel.core_moduli)
    graph = vessel.solid.plan.graph
    x, y = graph.directions[vessel.core_holes[graph.pairs[:, 0]].argmax()]
    to_rows = turned(np.eye(6), np.arctan2(y, x))
    return YieldSurface.quadratic(to_rows @ strengths.form() @ to_rows.T, vessel.core_moduli)


def _surfaces(vessel: Vessel) -> list[YieldSurface]:
    metals = [vessel.sheet.metal_of(name) for name in PARTS.values()]
    surfaces = [YieldSurface.mises(m.youngs_modulus, m.poissons_ratio) for m in metals]
    if vessel.core.any():
        surfaces[CORE] = surfaces[CLAD_CORE] = _core_surface(vessel)
    return [*surfaces, _edge_surface(surfaces[CORE], vessel)]


def _edge_surface(core: YieldSurface, vessel: Vessel) -> YieldSurface:
    """Returns the outermost band's yield surface, stronger along the radius and in transverse
    shear.

    Outside the last holes' centres no ligament runs round the plate, so no hinge or shear band can
    form there.
    """
    if core.keeps_volume:
        return core
    stronger = np.ones(6)
    stronger[[XX, XZ]] = EDGE_STRENGTH
    to_axes = np.linalg.inv(core.axes) / stronger
    assert vessel.core_moduli is not None
    return YieldSurface.quadratic(to_axes.T @ to_axes, vessel.core_moduli)


def _materials(vessel: Vessel) -> np.ndarray:
    """Returns the material of each element."""
    material = np.where(vessel.core, vessel.material, vessel.surfaces.part)
    sheet = vessel.sheet
    if vessel.solid is None:
        band = sheet.equivalent_radius - edge_band(sheet)
        material[(material == CORE) & (vessel.space.mesh.centres[:, 0] > band)] = EDGE
    return material


@dataclass(frozen=True)
class PlasticSheet:
    """One tubesheet's perfectly plastic parts."""

    vessel: Vessel
    metal: Metal
    tubes: TubeStruts | None
    shell: ShellStruts | None

    @property
    def struts(self) -> list[TubeStruts | ShellStruts]:
        return [group for group in (self.tubes, self.shell) if group]

    @property
    def parts(self) -> list[PlasticPart]:
        return [self.metal, *(group.struts for group in self.struts)]

    def limits(self, cases: Sequence[LoadCase], strengths: Strengths) -> list[Ball | Interval]:
        """Returns each part's admissible stresses, in a cycle through these cases."""
        stresses = np.array([strengths.yield_stress(name) for name in (*PARTS.values(), "plate")])
        return [
            self.metal.ball(stresses),
            *(group.limits(cases, strengths) for group in self.struts),
        ]

    def loads(self, case: LoadCase) -> tuple[np.ndarray, np.ndarray]:
        """Returns the forces [N] on the degrees of freedom, and the axial forces on the vessel.

        The axial forces come from the exact dimensions, for the check of equilibrium.
        """
        vessel, action = self.vessel, Action(case)
        load, axial = vessel_load(vessel, action)
        from_springs = spring_forces(vessel, action)
        forces = load.forces - sum(from_springs)
        axial = axial[: len(axial) - len(from_springs)]
        if vessel.sheet.exchanger == "fixed" and not self.shell:
            # An expansion joint gives way, and passes on only the pressure on its own annulus.
            push = sum(part.released_thrust(case) for part in vessel.sheet.parts)
            stretch = -push / vessel.bundle.shell_stiffness()
            forces = forces + axial_pull(vessel, [vessel.shell_spring], stretch)
            axial = np.append(axial, -push)
        at_rest = Load(forces, prestress=load.prestress)
        return -vessel.space.gather(
            vessel.body.element_forces(np.zeros(vessel.space.size), at_rest)
        ), axial

    def regions(self) -> dict[str, np.ndarray]:
        """Returns a mask of the elements in each region, by its name."""
        vessel, part = self.vessel, self.vessel.surfaces.part
        radius = np.linalg.norm(vessel.space.mesh.centres[:, :-1], axis=1)
        reach = max(
            vessel.sheet.drilled_radius * bool(vessel.solid), vessel.sheet.equivalent_radius
        )
        regions = {
            ZONE: (part == PLATE) & (radius < reach),
            RIM: (part == PLATE) & (radius >= reach),
        }
        return regions | {name: part == n for n, name in JUDGED_PARTS.items() if n != PLATE}


def plastic_sheets(vessels: Sequence[Vessel]) -> list[PlasticSheet]:
    """Returns the sheets as parts of one structure.

    Its unknowns are each sheet's in turn, and then those of the joints between two sheets.
    """
    unknowns = [vessel.constraints().eliminate() for vessel in vessels]
    starts = np.cumsum([0, *(of_sheet.size for of_sheet in unknowns)]).tolist()
    sheet = vessels[0].sheet
    has_shell = vessels[0].bundle.is_stayed_by_shell
    size = starts[-1]
    far_ends: list[Sequence[sparse.csr_array | None]] = [[None, None]]
    if len(vessels) > 1:
        # The first joint is held, or all would drift. The last is the shell's.
        kept = slice(1, None if has_shell else -1)
        motions = [[m[:, kept] for m in of_sheet] for of_sheet in joint_motions(vessels)]
        size += motions[0][0].shape[1]
        far_ends = [
            [
                sparse.hstack([sparse.csr_array((m.shape[0], starts[-1])), m], format="csr")
                for m in of_sheet
            ]
            for of_sheet in motions
        ]
    sheets = []
    for vessel, of_sheet, first, ends in zip(vessels, unknowns, starts, far_ends, strict=False):
        metal = Metal(vessel.space, of_sheet, _surfaces(vessel), _materials(vessel), first, size)
        tubes = TubeStruts.of(vessel, metal, ends[0]) if sheet.has_straight_tubes else None
        shell = ShellStruts.of(vessel, metal, ends[1]) if has_shell else None
        sheets.append(PlasticSheet(vessel, metal, tubes, shell))
    return sheets
