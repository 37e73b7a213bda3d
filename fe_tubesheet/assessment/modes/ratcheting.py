"""Ratcheting under the study's cycles, on every section: Bree's limits, and RCC-MR's diagram."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from ...analyses.vessel.stresses import SolvedMesh
from ...model.options import Assessment
from ...model.vessel.corrosion import Condition
from ...rules.life import ratchet
from ...stress.tensor import INTENSITIES
from ..basis.allowables import Allowable, Allowables
from ..basis.assessment_inputs import AssessmentInputs
from ..basis.plate_error import excess, shortfall
from ..basis.sections import PartSections, by_part
from ..checks import NO_ESTIMATE, Check, Name, Need, Status
from ..demands import Demand, Errors, judged, times_allowable
from ..failure_mode import FailureMode, cycle_needs_of_parts
from ..life.cycles import History
from ..life.fatigue import FatigueModel
from ..life.unmeshed import unmeshed_groove
from .primary import pm_pb


@dataclass(frozen=True)
class RatchetStresses:
    """The largest primary stresses and the thermal range on one part's sections [MPa]."""

    sections: PartSections
    pm: np.ndarray
    pm_pb: np.ndarray
    thermal_range: np.ndarray


def _thermal_ranges(history: History, options: Assessment) -> np.ndarray:
    """Returns the largest range of linearised thermal stress, at the worse face [MPa]."""
    nothing = np.zeros_like(history.mesh.cases[0].primary.faces)
    thermal = np.array(
        [
            v.state.faces - v.solved.primary.faces if v.state and v.solved else nothing
            for v in history.visits
        ]
    )
    intensity = INTENSITIES[options.intensity]
    return np.max(
        [intensity(thermal[n:] - first).max(axis=(0, 1)) for n, first in enumerate(thermal)], 0
    )


def ratchet_stresses(history: History, options: Assessment) -> Iterator[RatchetStresses]:
    mesh: SolvedMesh = history.mesh
    ranges = _thermal_ranges(history, options)
    primaries = [c.primary for c in history.cases]
    for sections in by_part(mesh):
        pm = np.max(
            [sections.read(state, lambda stresses: stresses.pm) for state in primaries], axis=0
        )
        with_bending = np.max([sections.read(state, pm_pb) for state in primaries], axis=0)
        is_secondary = sections.at_junction & (options.junction_bending == "secondary")
        yield RatchetStresses(
            sections, pm, np.where(is_secondary, pm, with_bending), ranges[sections.numbers]
        )


def ratchet_demands(
    history: History, allowables: Mapping[str, Allowables], options: Assessment
) -> Iterator[Demand]:
    """Yields the yield stress that Bree needs, and the design stress that the diagram needs."""
    of_cases = [allowables[solved.case.name] for solved in history.cases]
    sheet = of_cases[0].sheet
    for found in ratchet_stresses(history, options):
        sections, part = found.sections, found.sections.part
        of_part = [of_case.secondary(part) for of_case in of_cases]
        weakest = min(of_part, key=lambda allowable: allowable.stress or 0)
        doubt = next(filter(None, (allowable.doubt for allowable in of_part)), None)

        yields = [sheet.metal_of(part).yield_at(allowable.temperature) for allowable in of_part]
        lacking = f"Give {sheet.material_key(part)}.yield_stress."
        yield_stress = Allowable(min(filter(None, yields), default=None), None, lacking, doubt)
        for check, needed, allowable in (
            (Name.RATCHET, _bree(found, bool(history.transients)), yield_stress),
            (Name.EFFICIENCY, _efficiency(found), weakest),
        ):
            limits = times_allowable(1, allowable.stress, len(needed))
            yield sections.demand(check, needed, limits, allowable)


def _bree(found: RatchetStresses, is_transient: bool) -> np.ndarray:
    """Returns the yield stress that each section needs to stay within Bree's limits [MPa].

    In a transient the profile may be a parabola, of which only the bending part is known.
    """
    needed = ratchet.needed_yield_stress(found.pm, found.thermal_range)
    if is_transient:
        at_surface = found.thermal_range / ratchet.PARABOLA_LINEARISED
        needed = np.maximum(needed, ratchet.needed_yield_stress(found.pm, at_surface, True))
    return needed


def _efficiency(found: RatchetStresses) -> np.ndarray:
    """Returns the design stress that the diagram needs, or the 3 Sm rule if less [MPa]."""
    by_diagram = np.maximum(
        ratchet.effective_primary_stress(found.pm, found.thermal_range) / ratchet.MEMBRANE_LIMIT,
        ratchet.effective_primary_stress(found.pm_pb, found.thermal_range) / ratchet.BENDING_LIMIT,
    )
    return np.minimum(by_diagram, (found.pm_pb + found.thermal_range) / ratchet.ELASTIC_LIMIT)


def _needs(inputs: AssessmentInputs, condition: Condition) -> Iterator[Need]:
    if inputs.cycles_are_heated:
        yield from cycle_needs_of_parts(Name.RATCHET, inputs, condition)
        yield from cycle_needs_of_parts(Name.EFFICIENCY, inputs, condition)


def _checks(inputs: AssessmentInputs, model: FatigueModel, condition: Condition) -> Iterator[Check]:
    if not inputs.cycles_are_heated:
        return
    stresses = model.stresses
    demands = list(ratchet_demands(model.history, model.allowables, inputs.options))
    others = model.second and list(ratchet_demands(model.second, model.allowables, inputs.options))
    for number, demand in enumerate(demands):
        of_mesh = None
        if others:
            arguments = demand.values, others[number].values, demand.sections
            of_mesh = np.max(
                [estimator.stress_errors(*arguments) for estimator in model.estimators], axis=0
            )
        low_by = shortfall(stresses, demand) if model.is_closest else 0.0
        need = Need(demand.check, demand.part, None, condition)
        check = judged(
            demand, Errors(of_mesh, low_by, excess(stresses, demand)), need, stresses.model
        )
        if demand.part == "plate":
            check = check.downgraded_if(unmeshed_groove(stresses.sheet, model.history.has_groove))
        yield check.downgraded_if(None if others else NO_ESTIMATE, Status.NOT_ASSESSED)


MODE = FailureMode(cycle_needs=_needs, of_cycles=_checks)
