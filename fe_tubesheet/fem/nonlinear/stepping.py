"""Follows a history of load in steps that are as long as accuracy allows.

Plasticity is integrated by backward Euler, and creep by the second-order backward formula (BDF2).
A user's law is integrated by backward Euler throughout.
"""

import logging
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ... import progress
from ...errors import AnalysisError
from .inelastic import Control, Equilibrium, InelasticBody, Loading
from .law import dot
from .newton import Newton
from .roots import NoConvergenceError

TOLERANCE = 0.01  # on a step's relative error
CREEP_TOLERANCE = 0.02  # the loosest while time passes, since creep's errors add up
FIRST_ORDER_SHARE = 0.1  # of those tolerances, where creep is integrated by backward Euler
LEAST_STEP = 2e-3  # of the leg so far, before a load counts as past collapse
MOST_STEPS = 5000  # in a leg

log = logging.getLogger(__name__)


class CollapseError(AnalysisError):
    """The error raised when no step, however small, finds equilibrium."""


@dataclass(frozen=True)
class Leg:
    """A segment of a history, which takes the load to `end`. With no `hours`, nothing creeps."""

    end: Loading
    hours: float = 0.0
    way: Callable[[float], Loading] | None = None  # at each share of the leg, if it is not straight


@dataclass(frozen=True)
class LoadStep:
    """One converged step, which ends at `time` [h]."""

    leg: int
    share: float  # of the leg; exactly 1 at its end
    time: float
    loading: Loading
    state: Equilibrium


def _norm(body: InelasticBody, parts: Sequence[np.ndarray]) -> float:
    """Returns the L4 norm over the body, which weights strained places but not a singular one."""
    squares = body.by_element([dot(part, part) for part in parts]).ravel()
    return float(body.volumes.ravel() @ squares**2) ** 0.25


def _step_error(
    body: InelasticBody, new: Equilibrium, old: Equilibrium, older: Equilibrium, ratio: float
) -> float:
    """Returns a step's relative error: how far it departs from the line through the two before.

    It is the larger of those in the stress and in the inelastic strain.
    """

    def off(value: Callable) -> float:
        triples = zip(new.responses, old.responses, older.responses, strict=True)
        return _norm(
            body, [value(a) - value(b) - ratio * (value(b) - value(c)) for a, b, c in triples]
        )

    def size(value: Callable) -> float:
        return max(_norm(body, [value(r) for r in state.responses]) for state in (new, old))

    flow = off(lambda r: r.state.plastic + r.state.creep)
    modulus = max(law.modulus for law in body.laws)
    strain = size(lambda r: r.strain) + size(lambda r: r.state.plastic + r.state.creep) + 1e-30
    stress = max(size(lambda r: r.stress), 1e-3 * modulus * strain)
    by_stress = min(off(lambda r: r.stress), modulus * flow) if ratio else modulus * flow
    return max(by_stress / stress, flow / strain)


def _advance(
    newton: Newton,
    old: Equilibrium,
    older: Equilibrium,
    ratio: float,
    loading: Loading,
    hours: float,
) -> Equilibrium:
    """Solves one step, `ratio` times as long as the one before. That is 0 after a load reversal."""
    body, scale = newton.body, old.force_scale
    states = [response.state for response in old.responses]
    if ratio:
        if body.second_order:
            pairs, share = zip(states, older.responses, strict=True), ratio**2 / (1 + 2 * ratio)
            states = [now.creep_extrapolated(then.state, share) for now, then in pairs]
            hours *= (1 + ratio) / (1 + 2 * ratio)
        moved = old.displacement + ratio * (old.displacement - older.displacement)
        factor = old.factor + ratio * (old.factor - older.factor)
    else:
        # The first guess is elastic, for the tangent of a yielding body would overshoot unloading.
        elastic = body.elastic()
        moved = np.where(body.unknowns.number < 0, loading.held_at, old.displacement)
        start = elastic.evaluate(moved, old.factor, loading, states, 0.0, None)
        step, factor = replace(newton, body=elastic).correction(start, loading)
        moved = moved + step
        # A body that expands freely has no forces of its own to measure a residual by.
        scale = max(scale, 1e-3 * start.force_scale)
    guess = body.evaluate(moved, factor, loading, states, hours, old)
    return newton.solve(guess, loading, states, hours, scale)


def follow(
    body: InelasticBody,
    legs: Sequence[Leg],
    control: Control | None = None,
    tolerance: float = TOLERANCE,
    creep_tolerance: float = CREEP_TOLERANCE,
) -> Iterator[LoadStep]:
    """Yields every converged step.

    If the load is too high, it raises `CollapseError` after the last one.
    """
    start, time, state = Loading(), 0.0, body.virgin()
    older = state
    last = 0.0
    before = Leg(start)
    with body.solver() as solver:
        newton = Newton(body, solver, control)
        for number, leg in enumerate(legs):
            stride = _collinear_ratio(
                before, leg, start, legs[number - 2].end if number > 1 else Loading()
            )
            last = 0.0 if leg.way else last * stride
            creeps = leg.hours > 0 and any(law.creep for law in body.laws)
            allowed = min(tolerance, creep_tolerance) if creeps else tolerance
            if creeps and not body.second_order:
                allowed *= FIRST_ORDER_SHARE
            share, length = 0.0, min(1.0, 2 * last) if last else 1.0
            if creeps and not last:
                length = _first_length(body, state, start, leg.hours, allowed)
            for _ in range(MOST_STEPS):
                end = 1.0 if share + 1.05 * length >= 1 else min(share + length, (1 + share) / 2)
                length = end - share
                loading = leg.way(end) if leg.way else start.towards(leg.end, end)
                ratio = length / last if last else 0.0
                try:
                    new = _advance(newton, state, older, ratio, loading, length * leg.hours)
                except NoConvergenceError:
                    if length < (
                        1e-12 if leg.hours and not share else LEAST_STEP * max(share, 0.01)
                    ):
                        raise CollapseError("No smaller step finds equilibrium.") from None
                    length /= 4
                    continue
                excess = _step_error(body, new, state, older, ratio) / allowed
                if excess > 2 and length > max(1e-12, LEAST_STEP * share):
                    length *= max(0.1, 0.9 / (np.sqrt(excess) if ratio else excess))
                    continue
                older, state, share, last = state, new, end, length
                log.debug("leg %d of %d, %.0f%%", number + 1, len(legs), 100 * share)
                progress.reach((number + share) / len(legs))
                yield LoadStep(number, share, time + share * leg.hours, loading, state)
                if share == 1:
                    break
                length *= float(np.clip(0.95 / np.sqrt(excess + 1e-9), 0.6, 2))
            else:
                raise AnalysisError(f"A leg of the load takes more than {MOST_STEPS:,} steps.")
            start, time, before = leg.end, time + leg.hours, leg


def _first_length(
    body: InelasticBody, state: Equilibrium, loading: Loading, hours: float, tolerance: float
) -> float:
    """Returns the share of a leg over which the metal creeps little at its initial rate.

    An implicit step sees only the rate at its end, which is zero once the metal is unloaded or
    cold.
    """
    states = [response.state for response in state.responses]
    length = 1.0
    while length > 1e-10:
        held = body.evaluate(
            state.displacement, state.factor, loading, states, length * hours, None
        )
        excess = _step_error(body, held, state, state, 0.0) / tolerance
        if excess <= 1:
            break
        length /= 1.5 * excess
    return length


def _collinear_ratio(before: Leg, leg: Leg, start: Loading, earlier: Loading) -> float:
    """Returns the previous leg's length over this one's if both lie on one line, or else 0."""

    def change(hours: float, first: Loading, last: Loading) -> list[np.ndarray]:
        pairs = zip(vars(first).values(), vars(last).values(), strict=True)
        return [np.array(hours), *(np.subtract(b, a) for a, b in pairs)]

    old = change(before.hours, earlier, start)
    new = change(leg.hours, start, leg.end)
    stride = next(
        (abs(a).max() / abs(b).max() for a, b in zip(old, new, strict=True) if b.any()), 0
    )
    straight = all(np.allclose(a, stride * b, 1e-9, 0) for a, b in zip(old, new, strict=True))
    return float(stride) if straight else 0.0
