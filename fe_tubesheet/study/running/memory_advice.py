"""Advice on the settings that bring a study within the machine's memory."""

import json
import math
import warnings
from collections.abc import Iterator, Sequence

from ...errors import InputError
from ...machine import USABLE_SHARE, memory
from ...model.input.table import FaultyKeyError, listed
from ...pipeline.records.outcome import Record
from ..inputs import Inputs

REFINEMENT, ESTIMATE, MODELS = "mesh.refinement", "analysis.error_estimate", "analysis.models"
# All are above 0.5. At 0.5 or less, the error estimate's second mesh is finer, and not coarser.
REFINEMENTS = (50, 20, 10, 6, 4, 3, 2, 1.5, 1.2, 1, 0.9, 0.8, 0.7, 0.6, 0.55)
NOTHING_FITS = "No coarser mesh fits: check the sizes and their units, or use more memory."


def memory_advice(points: Sequence[Inputs]) -> str:
    """Returns sentences on why these points are too large, and on settings with which all fit.

    The largest point must come first.
    """
    with warnings.catch_warnings(action="ignore"):
        try:
            causes = points[0].causes_of_size()
            ways = list(_remedies(points))
        except FaultyKeyError:  # the advice depends on a faulty key, which is reported too
            return ""
    options = [
        f"{listed([f'{key} = {json.dumps(value)}' for key, value in settings.items()])} "
        f"({needed / 1e9:.1f} GB{_drawback(settings)})"
        for settings, needed in ways
    ]
    advice = f"It fits with {'; or with '.join(options)}." if ways else NOTHING_FITS
    return f"{advice} It is large because {'; '.join(causes)}." if causes else advice


def _drawback(settings: Record) -> str:
    return ", but no check on a mesh can then pass" if ESTIMATE in settings else ""


def _remedies(points: Sequence[Inputs]) -> Iterator[tuple[Record, float]]:
    """Yields the settings of each remedy, at the finest mesh that fits, and its memory [bytes]."""
    largest = points[0]
    current, analysis = largest.mesh.refinement, getattr(largest, "analysis", None)
    coarser: list[Record] = [
        {REFINEMENT: value}
        for value in REFINEMENTS
        if value < current or current <= 0.5 < value < 1
    ]
    if current <= 0.5:
        coarser = coarser[-2:]  # the nearest to what was asked for
    found = _first_that_fits(points, coarser)
    yield from found
    if getattr(analysis, "error_estimate", False) and current <= 0.5:
        yield from _first_that_fits(points, [{ESTIMATE: False}])
    for models in largest.smaller_models():
        ways = [{MODELS: models} | mesh for mesh in ([{}] if found else [{}, *coarser])]
        if fitting := _first_that_fits(points, ways):
            yield from fitting
            return
        if found:
            return  # the next models are another kind of analysis, and so a last resort


def _first_that_fits(points: Sequence[Inputs], ways: list[Record]) -> list[tuple[Record, float]]:
    for settings in ways:
        needs = []
        for inputs in points:
            needs.append(_forecast(inputs, settings))
            if needs[-1] > USABLE_SHARE * memory():
                break
        else:
            return [(settings, max(needs))]
    return []


def _forecast(inputs: Inputs, settings: Record) -> float:
    """Returns the memory [bytes] that a point needs with these settings, or inf if refused."""
    for key, value in settings.items():
        table, name = key.split(".")
        changed = getattr(inputs, table).model_copy(update={name: value})
        inputs = inputs.model_copy(update={table: changed})
    try:
        return inputs.forecast()["memory"]
    except InputError:
        return math.inf
