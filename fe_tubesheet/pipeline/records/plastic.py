"""The records of the limit and the shakedown analyses."""

from collections.abc import Sequence

import numpy as np

from ..limits import LimitSolution
from ..shakedown import ShakedownSolution
from .outcome import Outcome, Record

LIMIT_ASSUMPTIONS = (
    "A limit analysis takes every metal as perfectly plastic, with small displacements, and raises "
    "all of a load case's pressures and bolt loads together. A limit pressure is at the yield "
    "stress, or at 1.5 S in a part that has none. The check of collapse is at 1.5 S."
)
BUNDLE_ASSUMPTIONS = (
    "In a limit analysis a tube holds its buckling or joint load as it gives way, and an expansion "
    "joint carries nothing. The elastic checks of the tubes and their joints still apply."
)
SHAKEDOWN_ASSUMPTIONS = (
    "A shakedown factor is on all of a cycle's loads, thermal and mechanical. Every metal is "
    "perfectly plastic at its yield stress in the cycle's hottest state."
)


def add_limits(solution: LimitSolution, outcomes: Sequence[Outcome]) -> None:
    """Adds each limit pressure, its curve and its mechanism to each sheet's outcome."""
    if solution.limits:
        has_bundle = solution.mesh.sheet.has_straight_tubes
        outcomes[0].assumptions += (
            [LIMIT_ASSUMPTIONS, BUNDLE_ASSUMPTIONS] if has_bundle else [LIMIT_ASSUMPTIONS]
        )
    for limit in solution.at_yield:
        case, collapse = limit.load.case, limit.collapse
        labels = {"load_case": case.name, "model": limit.load.model}
        row: Record = {"limit_pressure": limit.pressure, "limit_factor": limit.factor}
        if limit.error is not None:
            row["limit_pressure_error"] = limit.error
        row |= {"mechanism": limit.mechanism, "residual": collapse.residual}
        row["equilibrium_error"] = collapse.equilibrium_error
        by_sheet = zip(outcomes, collapse.curves, collapse.fields, strict=True)
        for outcome, (factors, deflections), field in by_sheet:
            outcome.lists.setdefault("limits", []).append(labels | row)
            pressures = factors * max(map(abs, case.pressures))
            curve = {"pressure": np.append(0, pressures), "deflection": np.append(0, deflections)}
            outcome.extend("limit_curves", labels, curve)
            outcome.fields.append((labels | {"load_case": f"{case.name}, limit"}, field))


def add_shakedown(solution: ShakedownSolution, outcomes: Sequence[Outcome]) -> None:
    """Adds each cycle's factor to each sheet's outcome, and any Bree diagram to the front's."""
    outcomes[0].assumptions.append(SHAKEDOWN_ASSUMPTIONS)
    for cycle in solution.cycles:
        found = cycle.found
        record: Record = {
            "model": found.model,
            "cycle": found.cycle,
            "factor": found.factor,
            "mechanism": found.mechanism.value,
            "place": found.place,
            "factor_error": found.error,
            "first_yield": cycle.first_yield,
            "residual": cycle.residual,
        }
        name = "shakedown"
        if cycle.condition != solution.cycles[0].condition:
            name, record = "shakedown_added", record | {"condition": cycle.condition}
        for outcome in outcomes:
            outcome.lists.setdefault(name, []).append(dict(record))
    labels = {"model": solution.cycles[0].found.model}
    outcomes[0].lists.setdefault("bree", []).extend(labels | point for point in solution.bree)
