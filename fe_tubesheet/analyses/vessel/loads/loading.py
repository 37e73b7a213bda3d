"""The loads on a meshed vessel in one state: pressures, the tubes' pull, and thermal strain."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ....fem.body import Load
from ....fem.mesh import Faces
from ....fem.space import Weights, add_rows
from ....meshing.outline.profile import CLAD_CORE, CORE, PARTS, PLATE
from ....model.loading.loads import LoadCase
from ....model.materials.material import Material
from ....model.perforation.passes import PassMap
from ....model.vessel.sides import SIDES
from ....parts.part import OUTWARD
from ..model import Vessel
from . import by_pass
from .forces import axial_loads


@dataclass(frozen=True)
class Heat:
    """A state of temperature [°C]. `time` [h] is None unless the state is a transient's."""

    time: float | None
    nodes: np.ndarray  # at each element's own nodes
    tubes: float | np.ndarray  # one for each pass, if they differ
    shell: float  # of a fixed exchanger, beyond the mesh
    listed: bool = True  # False for an instant that the study does not list
    resolved: bool = True  # False if the mesh is too coarse for the heated skin


@dataclass(frozen=True)
class Action:
    """A load case's pressures with a temperature, which strains the metal or only softens it."""

    case: LoadCase
    heat: Heat | None = None
    strained: bool = False

    @property
    def time(self) -> float | None:
        return self.heat.time if self.heat else None


@dataclass(frozen=True)
class Pressure:
    """A uniform pressure [MPa] on some faces of the mesh."""

    faces: Faces
    value: float
    on_plate_face: bool = False  # where an equivalent solid has only its share of metal


def unequal_passes(vessel: Vessel, case: LoadCase) -> PassMap | None:
    """Returns the passes, if they differ in this case and the model can tell them apart."""
    return vessel.sheet.holes.passes if vessel.solid and case.passes_differ else None


def tube_temperatures(vessel: Vessel, case: LoadCase, time: float = 0.0) -> float | np.ndarray:
    """Returns the tubes' temperature at a time [h], by pass if the passes differ [°C]."""

    def of(in_pass: LoadCase) -> float:
        return vessel.sheet.metal_temperatures(in_pass, time)["tubes"]

    if passes := unequal_passes(vessel, case):
        return np.array([of(case.in_pass(name)) for name in passes.names])
    return of(case)


def spring_temperatures(vessel: Vessel, action: Action) -> tuple[float | None, float | None]:
    """Returns the temperatures for the moduli of the tubes and the unmeshed shell [°C]."""
    sheet = vessel.sheet
    varies = any(sheet.metal_of(part).varies("youngs_modulus") for part in ("tubes", "shell"))
    if not (sheet.has_straight_tubes and varies and action.heat):
        return None, None
    case, last = action.case, (action.case.times or [0.0])[-1]
    # All the tubes take the coldest pass's modulus. It is the highest, and gives the most load.
    tubes = float(np.min(tube_temperatures(vessel, case, last)))
    return tubes, sheet.metal_temperatures(case, last)["shell"]


def pressures(vessel: Vessel, case: LoadCase) -> dict[str, Pressure]:
    """Returns the pressure on each loaded surface, by the surface's name."""
    sheet = vessel.sheet
    surfaces = vessel.surfaces
    loaded = {}
    for name in SIDES:
        loaded[f"{name}_face"] = Pressure(surfaces.faces[name], case.pressure(name), True)
        loaded[f"{name}_bore"] = Pressure(surfaces.bores[name], case.pressure(name))
    for name, force, bolt_circle in (
        load for part in sheet.parts for load in part.ring_loads(case)
    ):
        area = vessel.end_area(name, bolt_circle)
        if bolt_circle:
            loaded[f"{name}_bolts"] = Pressure(surfaces.bolts[name], force / area)
            continue
        if sheet.support.on_gasket and sheet.support.side == name:
            # The whole seat takes the support's reaction, and not one ring of nodes.
            force -= OUTWARD[name] * axial_loads(sheet, case).sum()
        loaded[f"{name}_end"] = Pressure(surfaces.ends[name], -force / area)
    if vessel.solid:
        loaded["holes"] = Pressure(vessel.solid.holes, case.pressure_in_holes)
        if step := sheet.drilling.counterbore:
            on_floor = case.pressure("channel" if step.side == "tube" else "shell")
            loaded["steps"] = Pressure(vessel.solid.steps, on_floor)
    return {name: pressure for name, pressure in loaded.items() if len(pressure.faces.element)}


def axial_pull(vessel: Vessel, parts: list[Weights], values: np.ndarray | float) -> np.ndarray:
    """Returns axial forces on each element [N], which are the weights times nodal values."""
    space = vessel.space
    forces = np.zeros(space.element_dofs.shape)
    at_nodes = np.broadcast_to(values, len(space.mesh.points))
    for elements, matrices in parts:
        pull = (matrices @ at_nodes[space.mesh.elements[elements], None])[..., 0]
        add_rows(forces[:, space.axial], elements, pull)
    return forces


def _pull_of_tubes(vessel: Vessel, by_tube: np.ndarray, at_face: float, slope: float) -> np.ndarray:
    """Returns axial forces on each element, from each tube's value times a line in z."""
    forces = np.zeros(vessel.space.element_dofs.shape)
    if by_tube.any() and (at_face or slope):
        parts = zip(vessel.tube_moments, vessel.tube_values(by_tube), strict=True)
        for (elements, moments), values in parts:
            pull = values[:, None] * (at_face * moments[..., 0] + slope * moments[..., 1])
            add_rows(forces[:, vessel.space.axial], elements, pull)
    return forces


def tube_growth(
    vessel: Vessel, action: Action, z: np.ndarray | float, in_pass: int | None = None
) -> np.ndarray | float:
    """Returns the tubes' free thermal growth, from their middle to level z in the plate [mm].

    Where the passes differ, `in_pass` is the number of one.
    """
    sheet, assembly = vessel.sheet, vessel.sheet.assembly_temperature
    if not (action.heat and action.strained and sheet.has_straight_tubes):
        return 0.0
    elements = vessel.surfaces.part == PLATE
    tubes = action.heat.tubes
    if passes := unequal_passes(vessel, action.case):
        tubes = np.asarray(tubes)[in_pass]
        of_pass = elements & (passes.at(vessel.space.mesh.centres[:, :2]) == in_pass)
        elements = of_pass if of_pass.any() else elements  # the sector may have none of this pass
    plate = action.heat.nodes[elements].mean()
    strain = sheet.metal_of("tubes").thermal_strain(tubes, assembly)
    in_plate = (sheet.thickness - z) * sheet.material.thermal_strain(plate, assembly)
    return vessel.bundle.half_length * strain + in_plate


def _springs_by_pass(vessel: Vessel, passes: PassMap) -> list[list[Weights]]:
    stiffness = vessel.tube_stiffness
    springs = vessel.at_tubes(stiffness)
    shared = [by_pass.hole_weights(springs[0], vessel.gripping, passes)]
    if vessel.core.any():
        density = stiffness[vessel.core_holes].sum() / (vessel.core_area * vessel.sheet.thickness)
        in_core = by_pass.element_weights(vessel.space, vessel.base_core, passes)
        shared.append([(elements, density * matrices) for elements, matrices in in_core])
    return [list(parts) for parts in zip(*shared, strict=True)]


def spring_forces(vessel: Vessel, action: Action) -> list[np.ndarray]:
    """Returns the forces from the free growth of straight tubes and of the unmeshed shell [N]."""
    sheet = vessel.sheet
    bundle = vessel.bundle
    heat = action.heat
    forces = []
    if sheet.has_straight_tubes and (passes := unequal_passes(vessel, action.case)):
        of_tubes = np.zeros(vessel.space.element_dofs.shape)
        z = vessel.space.points[:, 2]
        for number, springs in enumerate(_springs_by_pass(vessel, passes)):
            of_tubes += axial_pull(vessel, springs, -tube_growth(vessel, action, z, number))
        forces.append(of_tubes)
    elif sheet.has_straight_tubes:
        at_face, at_back = (float(tube_growth(vessel, action, z)) for z in (0.0, sheet.thickness))
        slope = (at_back - at_face) / sheet.thickness
        forces.append(_pull_of_tubes(vessel, vessel.tube_stiffness, -at_face, -slope))
    if sheet.exchanger == "fixed":
        growth = bundle.shell_growth(action.case, vessel.spring_temperatures[1])
        if heat and action.strained:
            growth += sum(part.thermal_growth(heat.shell) for part in sheet.parts)
        forces.append(axial_pull(vessel, [vessel.shell_spring], -growth))
    return forces


def pulls(vessel: Vessel, action: Action) -> tuple[np.ndarray, list[float]]:
    """Returns the forces from the tubes and the unmeshed shell, and each spring's total [N]."""
    sheet, sums = vessel.sheet, []
    by_tube = vessel.bundle.pull(action.case) if sheet.exchanger else np.zeros(len(sheet.holes))
    forces = _pull_of_tubes(vessel, by_tube, 1.0, 0.0)
    for of_springs in spring_forces(vessel, action):
        forces += of_springs
        sums.append(float(of_springs.sum()) * vessel.sector.copies)
    return forces, sums


def _unit_pushes(vessel: Vessel, name: str, pressure: Pressure) -> np.ndarray:
    if name not in vessel.pushes:
        in_core = vessel.core[pressure.faces.element] & pressure.on_plate_face
        share = np.where(in_core, vessel.solidity, 1.0)
        vessel.pushes[name] = share[:, None] * vessel.space.face_pushes(pressure.faces)
    return vessel.pushes[name]


def vessel_load(vessel: Vessel, action: Action) -> tuple[Load, np.ndarray]:
    """Returns the load, and the axial forces that the support and the springs must meet [N]."""
    forces, from_springs = pulls(vessel, action)
    for name, pressure in pressures(vessel, action.case).items():
        if pressure.value:
            pushes = pressure.value * _unit_pushes(vessel, name, pressure)
            add_rows(forces, pressure.faces.element, pushes)
    axial = axial_loads(vessel.sheet, action.case)
    if vessel.sheet.support.on_gasket:  # its reaction is among the pressures
        axial = np.append(axial, -axial.sum())
    softening = _softening(vessel, action.heat)
    expansion = _expansion(vessel, action, softening)
    held_at = np.zeros(vessel.space.size)
    held_at[vessel.space.node_dofs[vessel.surfaces.support, -1]] = edge_growth(vessel, action)
    load = Load(forces, expansion, softening, prestress(vessel, action.case), held_at)
    return load, np.concatenate([axial, from_springs])


def edge_growth(vessel: Vessel, action: Action) -> np.ndarray:
    """Returns the prescribed axial displacement of each node of the support [mm].

    A simply supported edge is held from face to face, and must still be free to grow thicker.
    """
    sheet = vessel.sheet
    mesh = vessel.space.mesh
    held = vessel.surfaces.support
    if not (action.heat and action.strained and sheet.support.at == "simply_supported_edge"):
        return np.zeros(len(held))
    in_plate = vessel.surfaces.part == PLATE
    temperature = np.zeros(len(mesh.points))
    temperature[mesh.elements[in_plate]] = action.heat.nodes[in_plate]
    strain = sheet.material.thermal_strain(temperature[held], sheet.assembly_temperature)
    z = mesh.points[held, -1]
    if not unequal_passes(vessel, action.case):
        return _thickening(z, strain, sheet.thickness)
    # The edge is thicker beside a hot pass, so each column of nodes has its own growth.
    column = np.unique(mesh.points[held, :2].round(6) + 0.0, axis=0, return_inverse=True)[1].ravel()
    growth = np.empty(len(held))
    for number in range(column.max() + 1):
        in_column = column == number
        growth[in_column] = _thickening(z[in_column], strain[in_column], sheet.thickness)
    return growth


def _thickening(z: np.ndarray, strain: np.ndarray, thickness: float) -> np.ndarray:
    """Returns each node's movement from mid-thickness, under each level's mean strain [mm]."""
    levels, level = np.unique(z.round(9), return_inverse=True)
    mean = np.bincount(level, strain) / np.bincount(level)
    growth = np.append(0, np.cumsum(np.diff(levels) * (mean[1:] + mean[:-1]) / 2))
    return (growth - np.interp(thickness / 2, levels, growth))[level]


def _by_metal(
    vessel: Vessel, heat: Heat, value: Callable[[Material, np.ndarray], np.ndarray]
) -> np.ndarray:
    values = np.empty(heat.nodes.shape)
    for number in np.unique(vessel.material):
        elements = vessel.material == number
        values[elements] = value(vessel.sheet.metal_of(PARTS[number]), heat.nodes[elements])
    return values


def _softening(vessel: Vessel, heat: Heat | None) -> np.ndarray | None:
    metals = [vessel.sheet.metal_of(name) for name in PARTS.values()]
    if not (heat and any(metal.varies("youngs_modulus") for metal in metals)):
        return None
    return _by_metal(
        vessel, heat, lambda metal, at: metal.at("youngs_modulus", at) / metal.youngs_modulus
    )


def _pore_pressure(vessel: Vessel, case: LoadCase) -> float:
    return case.pressure_in_holes if vessel.core_pressurised and vessel.core.any() else 0.0


def prestress(vessel: Vessel, case: LoadCase) -> np.ndarray | None:
    """Returns the stress with which hole pressure shrinks the core [MPa], shape (metals, 6).

    Pressure in the holes is that pressure on all sides, and a mean tension without it. The first
    part shrinks the core evenly, with this stress. The second is elastic as usual.
    """
    pressure = _pore_pressure(vessel, case)
    if not pressure:
        return None
    stress = np.zeros((len(PARTS), 6))
    stress[[CORE, CLAD_CORE], :3] = -pressure * np.array([1, 1, vessel.solidity])
    return stress


def _expansion(vessel: Vessel, action: Action, softening: np.ndarray | None) -> np.ndarray | None:
    sheet = vessel.sheet
    pressure = _pore_pressure(vessel, action.case)
    strain = None
    if action.heat and action.strained:
        assembly = sheet.assembly_temperature
        strain = _by_metal(
            vessel, action.heat, lambda metal, at: metal.thermal_strain(at, assembly)
        )
    if not pressure:
        return strain
    modulus = sheet.material.youngs_modulus * (1 if softening is None else softening)
    in_core = vessel.core[:, None] * np.full(vessel.space.mesh.elements.shape, pressure)
    shrinkage = in_core * (1 - 2 * sheet.material.poissons_ratio) / modulus
    return -shrinkage if strain is None else strain - shrinkage
