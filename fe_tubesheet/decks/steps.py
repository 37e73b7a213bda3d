"""The steps of a deck: a load case at one time, or the ramp or the hold of a history's stage."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..analyses.cell.esr import base_law
from ..analyses.vessel.loads.heating import heat_states
from ..analyses.vessel.loads.loading import Action, spring_temperatures
from ..analyses.vessel.model import Vessel
from ..errors import warn
from ..fem.nonlinear.mises import MisesLaw
from ..meshing.outline.profile import PARTS
from ..model.loading.loads import LoadCase, Stage
from ..model.materials.material import Material
from .cards import line
from .metals import Variant, history_expansion

CREEP_TOLERANCE = 2e-5  # of strain, in one increment
RAMP_INCREMENTS = 100  # at the least, since CalculiX's creep is of the first order in time
HOLD_INCREMENTS = 10


@dataclass(frozen=True)
class DeckStep:
    """The loads, temperatures and solution procedure of one step."""

    remark: str
    vessel: Vessel  # with the springs of this step
    action: Action
    temperatures: np.ndarray  # at each element's own nodes
    procedure: tuple[str, ...] = ("*STATIC",)
    factor: float = 1.0
    variant: Variant = Variant.PLAIN


def meshed_metals(vessel: Vessel) -> dict[int, Material]:
    """Returns the material of each meshed part, by the part's number."""
    return {part: vessel.sheet.metal_of(PARTS[part]) for part in np.unique(vessel.surfaces.part)}


def _at_assembly(vessel: Vessel) -> np.ndarray:
    return np.broadcast_to(vessel.sheet.assembly_temperature, vessel.space.mesh.elements.shape)


def elastic_steps(
    vessel: Vessel, cases: Sequence[LoadCase], refinement: float
) -> Iterator[DeckStep]:
    """Yields a step for each steady load case, and for each listed time of a transient."""
    softens = any(metal.varies("youngs_modulus") for metal in meshed_metals(vessel).values())
    by_springs = {vessel.spring_temperatures: vessel}
    for number, case in enumerate(cases, 1):
        heats = [heat for heat in heat_states(vessel, case, 1.0, refinement) if heat.listed]
        for action in [Action(case, heat, case.strained) for heat in heats] or [Action(case)]:
            variant, temperatures = Variant.PLAIN, _at_assembly(vessel)
            if action.heat and (softens or action.strained):
                temperatures = action.heat.nodes
            if action.heat and softens:
                variant = Variant.HOT if action.strained else Variant.HOT_UNSTRAINED
            springs = spring_temperatures(vessel, action)
            by_springs.setdefault(springs, replace(vessel, spring_temperatures=springs))
            when = "" if action.time is None else f" at {action.time:g} h"
            remark = f"load case {number}{when}: {case.name}"
            yield DeckStep(remark, by_springs[springs], action, temperatures, variant=variant)


def _stage_temperatures(vessel: Vessel, action: Action, factor: float) -> np.ndarray:
    """Returns the temperatures that give `factor` times the thermal strain in the deck [°C].

    The deck has a single expansion coefficient for each metal.
    """
    assembly = vessel.sheet.assembly_temperature
    if action.heat is None:
        return _at_assembly(vessel)
    rise = action.heat.nodes - assembly
    for part, metal in meshed_metals(vessel).items():
        if metal.varies("expansion") and history_expansion(metal):
            elements = vessel.surfaces.part == part
            strain = metal.thermal_strain(action.heat.nodes[elements], assembly)
            rise[elements] = strain / history_expansion(metal)
    return assembly + factor * rise


def _creep_procedure(hours: float, first: float, increments: int) -> tuple[str, ...]:
    times = line(first * hours, hours, 1e-10 * hours, hours / increments)
    return f"*VISCO, CETOL={CREEP_TOLERANCE:g}", times


def history_laws(
    vessel: Vessel, cases: Sequence[LoadCase], history: Sequence[Stage]
) -> dict[int, MisesLaw]:
    """Returns each part's law as far as a deck can express it, and warns of what it cannot."""
    staged = [case for case in cases if any(stage.load_case == case.name for stage in history)]
    hottest = max((at for case in staged for at in case.temperatures), default=None)
    is_heated, laws = any(case.strained for case in staged), {}
    for part, metal in meshed_metals(vessel).items():
        law, name = base_law(metal), PARTS[part]
        if not any(stage.ramp or stage.hold for stage in history):
            law = replace(law, creep=None)
        if law.creep and law.creep.depends_on_temperature:
            warn(
                f"The deck does not carry the {name}'s creep against temperature. It has the law "
                "of the history's highest temperature, everywhere and at all times."
            )
            law = replace(law, creep=law.creep.at(hottest))
        is_tabled = law.softening or (law.plasticity and law.plasticity.by_temperature)
        if is_tabled and any(case.thermal and not case.strained for case in staged):
            warn(
                "The deck has no temperature in a design case or a test, so it does not read the "
                f"{name}'s tables where we do."
            )
        if not is_heated:
            law = replace(
                law, softening=(), plasticity=law.plasticity and law.plasticity.at(hottest)
            )
        laws[part] = law
    return laws


def history_steps(
    vessel: Vessel, cases: Sequence[LoadCase], history: Sequence[Stage], refinement: float
) -> Iterator[DeckStep]:
    """Yields a step for each stage's ramp, and one for its hold if any metal creeps."""
    creeps = any(metal.creep for metal in meshed_metals(vessel).values())
    actions, numbers = {}, {case.name: number for number, case in enumerate(cases, 1)}
    for case in cases:
        if any(stage.load_case == case.name for stage in history):
            heats = heat_states(vessel, case, 1.0, refinement) if case.strained else [None]
            actions[case.name] = Action(case, heats[0], case.strained)
    for number, stage in enumerate(history, 1):
        action = actions[stage.load_case]
        ramp = DeckStep(
            f"stage {number}: {stage.factor:g} times load case {numbers[stage.load_case]}: "
            f"{stage.load_case}",
            vessel,
            action,
            _stage_temperatures(vessel, action, stage.factor),
            ("*STATIC", line(0.1, 1.0, 1e-6, 0.1)),
            stage.factor,
        )
        if creeps and stage.ramp:
            ramp = replace(ramp, procedure=_creep_procedure(stage.ramp, 0.01, RAMP_INCREMENTS))
        yield ramp
        if creeps and stage.hold:
            hold = _creep_procedure(stage.hold, 1e-4, HOLD_INCREMENTS)
            yield replace(ramp, remark=f"stage {number}: hold", procedure=hold)
