"""Progress reporting for long runs.

The whole run is a `plan`, and each `stage` takes a fraction of it. Each `step` takes a fraction of
the stage or step that encloses it, so no code needs to know what its own work is part of. The
fraction that is done goes to the log, as a record's `share_done`. Outside a stage, steps do
nothing.
"""

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

log = logging.getLogger(__name__)


@dataclass
class _Step:
    """A step's start, its end and its progress so far, as fractions of the whole plan."""

    start: float
    end: float
    done: float


_plan: ContextVar[_Step | None] = ContextVar("plan", default=None)
_current: ContextVar[_Step | None] = ContextVar("step", default=None)


@contextmanager
def _setting(variable: ContextVar[_Step | None], step: _Step) -> Iterator[None]:
    token = variable.set(step)
    try:
        yield
    finally:
        variable.reset(token)


def _advance(step: _Step, done: float) -> None:
    step.done = min(max(step.done, done), step.end)
    log.debug("%.0f%% done", 100 * step.done, extra={"share_done": step.done})


@contextmanager
def _part_of(outer: _Step | None, share: float) -> Iterator[None]:
    if outer is None:
        yield
        return
    end = min(outer.done + share * (outer.end - outer.start), outer.end)
    with _setting(_current, _Step(outer.done, end, outer.done)):
        yield
    _advance(outer, end)


@contextmanager
def plan() -> Iterator[None]:
    """Returns a context whose stages make up one whole run."""
    whole = _Step(0.0, 1.0, 0.0)
    log.debug("planned", extra={"starts_plan": True})
    with _setting(_plan, whole):
        yield
    _advance(whole, 1.0)


def stage(share: float) -> AbstractContextManager[None]:
    """Returns a context that covers the next fraction `share` of the plan."""
    return _part_of(_plan.get(), share)


def step(share: float) -> AbstractContextManager[None]:
    """Returns a context that covers the next fraction `share` of the current stage or step."""
    return _part_of(_current.get(), share)


def in_steps(
    work: Callable[[Item], Result], items: Sequence[Item], weights: Sequence[float] = ()
) -> list[Result]:
    """Returns the result of `work` on each item, and reports each as a step.

    The steps are in proportion to `weights`, or are equal if there are none.
    """
    results = []
    for item, share in zip(items, shares(weights or [1] * len(items)), strict=True):
        with step(share):
            results.append(work(item))
    return results


def reach(share: float) -> None:
    """Reports that the fraction `share` of the current stage or step is done."""
    if current := _current.get():
        _advance(current, current.start + share * (current.end - current.start))


def shares(weights: Sequence[float]) -> list[float]:
    """Returns the weights, scaled to add up to 1."""
    return [weight / sum(weights) for weight in weights]
